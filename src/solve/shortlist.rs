//! The search for the single changes to a network that help most.
//!
//! Method: best-first branch and bound. The question bounds what each change could give, and names the
//! most promising. Solving again with it confirms its outcome, and may tighten the other bounds. The
//! search ends when no bound reaches the list.

use crate::error::Result;
use crate::model::{Model, Part};
use crate::number::Rational;
use crate::proof::Bounds;

/// A new link, or no limit on one that is there.
#[derive(Clone, Copy)]
pub(crate) struct LinkChange {
    /// The link whose limit is lifted, or `None` for a new one.
    pub link: Option<usize>,
    pub from: usize,
    pub to: usize,
}

impl LinkChange {
    pub fn applied(self, model: &Model) -> Part {
        self.link.map_or_else(
            || model.with_new_link(self.from, self.to),
            |link| model.with_unlimited_link(link),
        )
    }
}

/// What a question gives to the search.
pub(crate) trait Contenders {
    /// The untried change with the highest bound, if that could still reach the list.
    fn most_promising(&mut self, list: &Shortlist) -> Option<LinkChange>;

    /// Solves again with that change. A higher outcome is better. `None` if time ran out.
    fn confirm(&mut self, change: LinkChange) -> Result<Option<Bounds>>;

    /// Whether two changes are so alike that only the better is listed.
    fn are_alike(&self, _one: LinkChange, _other: LinkChange) -> bool {
        false
    }
}

/// The best changes that are confirmed to help.
pub(crate) struct Shortlist {
    /// Best first, each with its outcome.
    pub best: Vec<(LinkChange, Bounds)>,
    length: usize,
    /// Whether it stopped with some change still able to reach the list.
    pub was_cut_short: bool,
}

impl Shortlist {
    /// Tries at most `allowed` changes. One is listed only if it is proved to beat `present`.
    pub fn search(
        contenders: &mut dyn Contenders,
        present: &Rational,
        length: usize,
        allowed: usize,
    ) -> Result<Self> {
        let mut list = Self {
            best: Vec::new(),
            length,
            was_cut_short: false,
        };
        let mut tried = 0;
        while let Some(change) = contenders.most_promising(&list) {
            let outcome = if tried < allowed {
                contenders.confirm(change)?
            } else {
                None
            };
            let Some(outcome) = outcome else {
                list.was_cut_short = true;
                break;
            };
            tried += 1;

            let is_outdone = |(other, own): &(LinkChange, Bounds)| {
                contenders.are_alike(change, *other) && own.lower >= outcome.lower
            };
            if outcome.lower > *present && !list.best.iter().any(is_outdone) {
                list.best
                    .retain(|(other, _)| !contenders.are_alike(change, *other));
                let rank = list
                    .best
                    .partition_point(|(_, own)| own.lower >= outcome.lower);
                list.best.insert(rank, (change, outcome));
                list.best.truncate(length);
            }
        }
        Ok(list)
    }

    /// The outcome that a change must beat to be listed, once the list is full.
    pub fn last_place(&self) -> Option<&Rational> {
        self.best
            .get(self.length - 1)
            .map(|(_, outcome)| &outcome.upper)
    }
}
