//! The trials of candidate links, each of which also bounds those that share an end with it.

use super::{Remedies, Remedy};
use crate::Control;
use crate::error::Result;
use crate::model::Model;
use crate::number::Rational;
use crate::proof::Bounds;
use crate::solve::Unserved;
use crate::solve::shortlist::{Contenders, LinkChange, Shortlist};

pub(super) const PHASE: &str = "trying links";
pub(super) const SHOWN: usize = 5;

/// A change, with the most that it can save.
pub(super) struct Candidate {
    pub link: Option<usize>,
    pub from: usize,
    pub to: usize,
    pub most_saved: Rational,
}

impl Candidate {
    pub fn change(&self) -> LinkChange {
        LinkChange {
            link: self.link,
            from: self.from,
            to: self.to,
        }
    }
}

/// A new link, and the most that it can save beyond the change that is being tried.
pub(super) struct Rival {
    position: usize,
    from: usize,
    to: usize,
    lead: Rational,
}

/// Adds one row to each rival's lead, and drops those whose lead passes `most`. No link need carry
/// more than all the output, since none into a relay gains.
pub(super) fn add_leads(
    rivals: &mut Vec<Rival>,
    weight: &Rational,
    model: &Model,
    found: &Unserved,
    most: &Rational,
) {
    let Some(prices) = found.prices.first() else {
        return;
    };
    for commodity in 0..model.commodity_count() {
        if rivals.is_empty() {
            return;
        }
        let outputs = (0..model.entity_count()).map(|entity| model.peak_output(entity, commodity));
        let carried = weight * outputs.sum::<Rational>();
        rivals.retain_mut(|rival| {
            let on_arrival = prices.on_arrival(model, rival.to, commodity);
            let at_sender = &prices.stock[model.pair(rival.from, commodity)];
            if on_arrival > at_sender {
                rival.lead += (on_arrival - at_sender) * &carried;
            }
            rival.lead < *most
        });
    }
}

/// Solves again with a change, and keeps only the rivals whose lead it has bounded.
/// `None` if time ran out.
type Retrial<'a> = dyn FnMut(LinkChange, &mut Vec<Rival>) -> Result<Option<Bounds>> + 'a;

pub(super) struct Trials<'a> {
    pub unserved: &'a mut Retrial<'a>,
    pub allowed: usize,
    pub total: &'a Bounds,
    pub control: &'a Control,
}

/// One list in the making. Its outcome is minus what is left unserved, so that higher is better.
struct LinkRanking<'r, 'a> {
    trials: &'r mut Trials<'a>,
    candidates: Vec<Candidate>,
    tried: usize,
}

fn negated(bounds: Bounds) -> Bounds {
    Bounds {
        lower: -bounds.upper,
        upper: -bounds.lower,
    }
}

impl LinkRanking<'_, '_> {
    /// What a change must be able to save to reach the list.
    fn saving_to_beat(&self, list: &Shortlist) -> Rational {
        list.last_place()
            .map_or(Rational::ZERO, |last| &self.trials.total.upper + last)
    }
}

impl Contenders for LinkRanking<'_, '_> {
    fn most_promising(&mut self, list: &Shortlist) -> Option<LinkChange> {
        let least = self.saving_to_beat(list);
        self.candidates
            .retain(|candidate| candidate.most_saved > least);
        let highest = (0..self.candidates.len())
            .rev()
            .max_by_key(|at| &self.candidates[*at].most_saved)?;
        Some(self.candidates.remove(highest).change())
    }

    fn confirm(&mut self, change: LinkChange) -> Result<Option<Bounds>> {
        self.trials
            .control
            .share(PHASE, self.tried as f64 / self.trials.allowed as f64);
        self.tried += 1;

        // A trial's prices say most of the links that share an end with it.
        let is_rival = |other: &Candidate| {
            other.link.is_none() && (other.from == change.from || other.to == change.to)
        };
        let rivals = self
            .candidates
            .iter()
            .enumerate()
            .filter(|(_, other)| is_rival(other));
        let mut rivals: Vec<_> = rivals
            .map(|(position, other)| Rival {
                position,
                from: other.from,
                to: other.to,
                lead: Rational::ZERO,
            })
            .collect();
        let Some(unserved) = (self.trials.unserved)(change, &mut rivals)? else {
            return Ok(None);
        };

        for Rival { position, lead, .. } in rivals {
            let most_saved = &mut self.candidates[position].most_saved;
            *most_saved =
                (&self.trials.total.upper - &unserved.lower + lead).min(std::mem::take(most_saved));
        }
        Ok(Some(negated(unserved)))
    }
}

impl Trials<'_> {
    /// No candidate that is left out can save more than `left_out`.
    pub fn rank(&mut self, mut candidates: Vec<Candidate>, left_out: Rational) -> Result<Remedies> {
        candidates.sort_by(|one, other| other.most_saved.cmp(&one.most_saved));
        let (present, allowed) = (-&self.total.lower, self.allowed);
        let mut ranking = LinkRanking {
            trials: self,
            candidates,
            tried: 0,
        };
        let list = Shortlist::search(&mut ranking, &present, SHOWN, allowed)?;

        let remedy = |(LinkChange { link, from, to }, outcome)| Remedy {
            link,
            from,
            to,
            unserved: negated(outcome),
        };
        Ok(Remedies {
            exhaustive: !list.was_cut_short && left_out <= ranking.saving_to_beat(&list),
            best: list.best.into_iter().map(remedy).collect(),
        })
    }
}
