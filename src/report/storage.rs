//! What the stores did, in words.

use super::words::{Block, at_least, proved};
use crate::Bounds;
use crate::share::Bill;
use crate::shortfall::Adequacy;

pub(super) const FORESIGHT: &str = "The whole table is taken as known in advance, so a real \
                                    controller of the stores may do worse.";

pub(super) fn in_shortfall(found: &Adequacy) -> Vec<Block> {
    let Some(bare) = &found.without_storage else {
        return Vec::new();
    };
    if bare.unserved.upper.is_zero() {
        return vec!["The stores are not needed for that.".into()];
    }

    let total = &found.together.unserved;
    let saved = format!(
        "With no stores {} would be unserved, so they save {}.",
        proved(&bare.unserved),
        saving(&bare.unserved, total)
    );
    let lines = [
        Some(saved),
        initial_part(found.starting_empty.as_ref(), total),
        Some(FORESIGHT.into()),
    ];
    lines.into_iter().flatten().map(Block::from).collect()
}

pub(super) fn in_bill(bill: &Bill) -> Vec<Block> {
    let total = &bill.total_cost;
    let saved = bill.cost_without_storage.as_ref().map(|bare| {
        format!(
            "With no stores the total would be {}, so they save {}.",
            proved(bare),
            saving(bare, total)
        )
    });
    let lines = [
        saved,
        initial_part(bill.cost_starting_empty.as_ref(), total),
        bill.has_stores.then(|| FORESIGHT.into()),
    ];
    lines.into_iter().flatten().map(Block::from).collect()
}

fn saving(without: &Bounds, with: &Bounds) -> String {
    at_least(&(&without.lower - &with.upper).positive_part())
}

/// What using up the initial charge saves, if anything.
pub(super) fn initial_part(if_empty: Option<&Bounds>, total: &Bounds) -> Option<String> {
    let if_empty = if_empty.filter(|own| own.lower > total.upper)?;
    Some(format!(
        "Using up their `initial` charge saves {} of that: from an empty start the total would be {}.",
        saving(if_empty, total),
        proved(if_empty)
    ))
}
