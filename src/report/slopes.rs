//! The numbers that matter most, in words.

use super::words::{Block, ShownTable, float};
use crate::error::shorten;
use crate::slopes::{SlopeTrial, Slopes};

const DIGITS: usize = 4;
const ADDRESS_LENGTH: usize = 60;

/// `answer` names what the slopes are of.
pub(super) fn slope_blocks(slopes: &Slopes, answer: &str) -> Vec<Block> {
    if slopes.trials.is_empty() {
        let line = match slopes.each.iter().all(|own| own.slope == 0.0) {
            true => format!("At these prices, no number moves {answer}."),
            false => "No slope was confirmed; --json has them all.".into(),
        };
        return vec![line.into()];
    }

    let signed = |change: f64| {
        format!(
            "{}{}",
            if change > 0.0 { "+" } else { "" },
            float(change, DIGITS)
        )
    };
    let row = |trial: &SlopeTrial| {
        let [less, more] = trial
            .changes
            .map(|change| change.map_or("-".into(), signed));
        let remark = if trial.has_kink() { "kink" } else { "" };
        let own = &trial.slope;
        vec![
            shorten(&own.address, ADDRESS_LENGTH),
            float(own.value, 7),
            float(own.slope, DIGITS),
            less,
            more,
            remark.into(),
        ]
    };
    let header = ["number", "value", "slope", "1% less", "1% more", ""];
    let mut blocks = vec![
        "".into(),
        format!("What moves {answer} most, each confirmed by solving again:").into(),
        Block::Table(ShownTable::new(
            &header,
            1..5,
            slopes.trials.iter().map(row),
            usize::MAX,
        )),
    ];
    if slopes.trials.iter().any(SlopeTrial::has_kink) {
        blocks.push("At a kink or a sharp bend, the slope does not hold on both sides. A dash is a side with no such answer.".into());
    }
    blocks
}
