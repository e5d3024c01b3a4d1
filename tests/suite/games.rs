//! The Shapley value and the nucleolus of published cost games. Costs are in the order of the groups' bits.

use coopnet::Rational;
use coopnet::share::CostTable;

use crate::economies::number;

fn table(costs: &str) -> CostTable {
    let groups = costs.split_whitespace().map(number);
    CostTable::new([Rational::ZERO].into_iter().chain(groups).collect()).unwrap()
}

/// The published figures have two decimals, and are rounded so that they add up.
#[track_caller]
fn assert_published(pays: &[Rational], published: [f64; 6]) {
    let mut pairs = pays.iter().zip(published);
    assert!(
        pays.len() == 6 && pairs.all(|(own, other)| (own.to_f64() - other).abs() < 0.006),
        "{pays:?}"
    );
}

/// The Tennessee Valley Authority's dams, from Ransmeier (1942), as the R package CoopGame quotes them.
#[test]
fn the_tennessee_valley() {
    let game = table("163520 140826 301607 250096 378821 367370 412584");
    assert_eq!(
        game.shapley(),
        ["117829", "100756.5", "193998.5"].map(number)
    );
    assert_eq!(
        game.nucleolus(&Default::default()).unwrap(),
        ["116234", "93540", "202810"].map(number)
    );
}

/// Water supply in Skåne, from Young, Okada and Hashimoto (1982), as the coopgame project quotes it.
#[test]
fn the_towns_of_skane() {
    let game = table(
        "21.95 17.08 34.69 10.91 32.86 22.96 40.74 15.88 37.83 25.00 43.22 26.79 48.74 27.26 \
         48.95 20.81 42.76 37.89 55.50 31.45 53.40 42.55 60.25 31.10 53.05 45.81 64.03 42.01 \
         63.96 48.07 69.76 21.98 43.93 39.06 56.67 32.89 54.84 44.94 62.72 37.86 59.81 46.98 \
         65.20 48.77 70.72 49.24 70.93 39.41 61.36 56.49 74.10 50.32 72.27 59.35 77.42 51.46 \
         73.41 64.41 83.00 56.61 73.97 66.46 83.82",
    );
    assert_published(&game.shapley(), [20.01, 10.71, 6.61, 10.37, 16.94, 19.18]);
    assert_published(
        &game.nucleolus(&Default::default()).unwrap(),
        [20.35, 12.06, 5.00, 8.61, 18.32, 19.49],
    );
}
