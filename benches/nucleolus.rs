//! Our exact nucleolus beside that of the coopgame crate, on one table: `cargo bench --bench nucleolus`.

use std::time::Instant;

use coopgame::ExplicitGame;
use coopnet::Rational;
use coopnet::share::CostTable;
use coopnet::simulate::Generator;
use rand::{RngExt, SeedableRng};

const HOURS: usize = 200;
/// In cents.
const BUYING_PRICE: i64 = 30;
const SELLING_PRICE: i64 = 8;

/// What each group of houses pays for its net demand, hour by hour.
fn street(players: usize, seed: u64) -> Vec<i64> {
    let mut rng = Generator::seed_from_u64(seed);
    let mut costs = vec![0; 1 << players];
    for _ in 0..HOURS {
        let mut nets = vec![0];
        for _ in 0..players {
            let own: i64 = rng.random_range(-200..=250);
            nets.extend(nets.clone().into_iter().map(|net| net + own));
        }
        for (cost, net) in costs.iter_mut().zip(nets) {
            *cost += net * if net > 0 { BUYING_PRICE } else { SELLING_PRICE };
        }
    }
    costs
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("| players | seed | s | coopgame s | ratio |\n| --- | --- | --- | --- | --- |");
    for (players, seed) in [16, 20]
        .into_iter()
        .flat_map(|players| (1..=3).map(move |seed| (players, seed)))
    {
        let costs = street(players, seed);
        let table = CostTable::new(
            costs
                .iter()
                .map(|cost| Rational::new(*cost, 10_000))
                .collect(),
        )?;
        let started = Instant::now();
        let ours = table.nucleolus(&Default::default())?;
        let our_seconds = started.elapsed().as_secs_f64();

        // The crate takes values, which are costs with the other sign.
        let values: Vec<_> = costs[1..]
            .iter()
            .map(|cost| -*cost as f64 / 10_000.0)
            .collect();
        let game = ExplicitGame::from_binary(&values)?;
        let started = Instant::now();
        let theirs = coopgame::nucleolus::nucleolus(&game)?.into_allocation();
        let their_seconds = started.elapsed().as_secs_f64();

        assert!(
            ours.iter()
                .zip(theirs)
                .all(|(pays, value)| (pays.to_f64() + value).abs() < 1e-5),
            "the two disagree"
        );
        let ratio = their_seconds / our_seconds;
        println!("| {players} | {seed} | {our_seconds:.3} | {their_seconds:.3} | {ratio:.1} |");
    }
    Ok(())
}
