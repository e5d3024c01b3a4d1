//! Drives a simulator of one's own from a coopnet policy: `cargo run --example sample_policy`.

use coopnet::simulate::Sampler;
use rand::SeedableRng;

const SLOTS: u32 = 200_000;

fn main() -> coopnet::Result<()> {
    let model = coopnet::io::parse_model(coopnet::example("plants")?.text)?;
    let solution = coopnet::policy(&model, &Default::default())?;
    let margin = solution
        .check
        .margin
        .map_or(0.0, |margin| margin.lower.to_f64());
    let sampler = Sampler::new(&model, &solution.policy);

    let mut rng = rand::rngs::StdRng::seed_from_u64(1);
    let mut delivered = vec![vec![0.0; model.commodity_count()]; model.entity_count()];
    for producer in (0..SLOTS).flat_map(|_| 0..model.entity_count()) {
        let plan = sampler
            .plan(producer, &mut rng)
            .map(|plan| &model.plans(producer)[plan]);
        let free = (0..model.commodity_count())
            .map(|commodity| (commodity, model.supply(producer, commodity)));
        for (commodity, amount) in free.chain(plan.into_iter().flat_map(|plan| plan.output())) {
            if let Some(consumer) = sampler.consumer(producer, commodity, &mut rng) {
                delivered[consumer][commodity] += amount.to_f64();
            }
        }
    }

    for (entity, amounts) in delivered.iter().enumerate() {
        for (commodity, amount) in amounts.iter().enumerate() {
            let rate = amount / f64::from(SLOTS);
            let promised = model.demand(entity, commodity).to_f64() + margin;
            println!(
                "{} gets {rate:.2} {}; promised {promised:.2}",
                model.entity_name(entity),
                model.commodity_name(commodity)
            );
            assert!(
                rate > 0.98 * promised,
                "the policy did not keep its promise"
            );
        }
    }
    Ok(())
}
