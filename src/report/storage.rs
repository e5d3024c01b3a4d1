//! What the stores did, in words.

use super::words::{Block, at_least, proved};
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

    let saved = (&bare.unserved.lower - &found.together.unserved.upper).positive_part();
    vec![
        format!(
            "With no stores {} would be unserved, so they save {}.",
            proved(&bare.unserved),
            at_least(&saved)
        )
        .into(),
        FORESIGHT.into(),
    ]
}

pub(super) fn in_bill(bill: &Bill) -> Vec<Block> {
    let saved = bill.cost_without_storage.as_ref().map(|bare| {
        let saved = (&bare.lower - &bill.total_cost.upper).positive_part();
        format!(
            "With no stores the total would be {}, so they save {}.",
            proved(bare),
            at_least(&saved)
        )
    });
    saved
        .into_iter()
        .chain(bill.schedule.is_some().then(|| FORESIGHT.into()))
        .map(Block::from)
        .collect()
}
