//! A plain model's policy, stated as mean rates and not as probabilities.
//!
//! Rates that keep within each producer's output are those of a policy: divide each by that output.
//! With numbers of a thousand digits that division costs more than the solve, so it is left out.
//! Every number is multiplied by one `scale`, their common denominator, which also keeps sums cheap.

use crate::model::{Flow, Model, PlanShare};
use crate::number::Rational;

/// What each pair receives, times `scale`. `None` if no policy has these plans and rates.
pub(crate) fn received(
    model: &Model,
    plans: &[PlanShare],
    flows: &[Flow],
    scale: &Rational,
) -> Option<Vec<Rational>> {
    let mut idle_time = vec![scale.clone(); model.entity_count()];
    let mut spare: Vec<_> = model
        .supplies()
        .iter()
        .map(|supply| supply * scale)
        .collect();
    for share in plans {
        idle_time[share.entity] -= &share.probability;
        for (commodity, rate) in model.plans(share.entity)[share.plan].output() {
            spare[model.pair(share.entity, commodity)] += rate * &share.probability;
        }
    }

    let mut received = vec![Rational::ZERO; model.pair_count()];
    for flow in flows {
        spare[model.pair(flow.from, flow.commodity)] -= &flow.rate;
        received[model.pair(flow.to, flow.commodity)] += &flow.rate;
    }

    let stated = plans
        .iter()
        .map(|share| &share.probability)
        .chain(flows.iter().map(|flow| &flow.rate));
    let is_valid = !stated
        .chain(&idle_time)
        .chain(&spare)
        .any(Rational::is_negative)
        && flows.iter().all(|flow| model.may_serve(flow.from, flow.to));
    is_valid.then_some(received)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{EntityBuilder, PlanBuilder};

    #[test]
    fn rates_must_keep_within_time_output_and_links() {
        let maker = EntityBuilder::new("a")
            .supply(1)
            .plan(PlanBuilder::default().output(4));
        let builder = Model::builder()
            .entity(maker)
            .entity(EntityBuilder::new("b"))
            .entity(EntityBuilder::new("c"));
        let model = builder.link("a", "b").build().unwrap();
        let tenths = |time: i32, to: usize, rate: i32| {
            let share = PlanShare {
                entity: 0,
                plan: 0,
                probability: time.into(),
            };
            let flow = Flow {
                link: None,
                from: 0,
                to,
                commodity: 0,
                rate: rate.into(),
            };
            received(&model, &[share], &[flow], &10.into())
        };

        assert_eq!(
            tenths(5, 1, 30),
            Some([0, 30, 0].map(Rational::from).into())
        );
        for (time, to, rate) in [(5, 1, 31), (11, 1, 30), (5, 2, 30), (5, 1, -1), (-1, 1, 1)] {
            assert_eq!(tenths(time, to, rate), None);
        }
    }
}
