//! Decides exactly whether a deal exists, and who can gain in one.
//!
//! Method: raise the least gain of the candidates as far as it goes. If it is above 0 they can all
//! gain at once. If it is below 0, the prices prove infeasibility. If it is 0, the prices prove
//! that those with a priced budget cannot gain; they stop being candidates, and the solve is
//! repeated. The exact solver's prices lie inside the optimal face, so one round usually finds all.

use super::incumbent::{Incumbent, Negotiation};
use super::{Deal, Obstacle};
use crate::Control;
use crate::error::Result;
use crate::formulation::{Formulation, Request, Rounding, needs};
use crate::lp::exact::Optimum;
use crate::lp::search::{Depth, Evidence, Method, Point, Search};
use crate::model::{Multipliers, Policy};
use crate::number::{Rational, ZERO};
use crate::proof::{Cause, Game};
use crate::solve::{ParametricDemand, SolveOptions, Wanted, highest_parameter};

/// The error at which a clear loss, or a deal in which all gain, is sought in floats.
const CLEAR_ERROR: f64 = 1e-8;

pub(super) enum Serving {
    Possible(Policy),
    Impossible(Negotiation),
    OutOfTime,
}

/// Whether every queue can get its demand plus `eps1`, whatever it costs.
pub(super) fn service(game: Game<'_>, control: &Control) -> Result<Serving> {
    let model = game.model;
    if model.queues().next().is_none() {
        return Ok(Serving::Possible(Policy::default()));
    }

    let base = needs(model, game.eps1)
        .into_iter()
        .map(Option::unwrap_or_default)
        .collect();
    let options = SolveOptions {
        control: control.clone(),
        ..SolveOptions::default()
    };
    let bracket = highest_parameter(
        model,
        &ParametricDemand::even(model, base),
        Wanted::Policy,
        &options,
    )?;

    Ok(match bracket.bounds() {
        Some(bounds) if !bounds.lower.is_negative() => Serving::Possible(bracket.policy),
        Some(bounds) if bounds.upper.is_negative() => {
            let is_short = |entity: &usize| {
                bracket.prices.demand[model.pairs_of(*entity)]
                    .iter()
                    .any(Rational::is_positive)
            };
            let entities = (0..model.entity_count()).filter(is_short).collect();
            let multipliers = Multipliers {
                prices: bracket.prices,
                ..Multipliers::zero(model)
            };

            Serving::Impossible(Negotiation::Blocked(
                Obstacle {
                    cause: Cause::Demand,
                    entities,
                    multipliers,
                    policy: None,
                }
                .into(),
            ))
        }
        _ => Serving::OutOfTime,
    })
}

/// Someone with a gain weight must lose, though `policy` meets the demand.
pub(super) fn loss(multipliers: Multipliers, policy: Policy) -> Negotiation {
    let weights = &multipliers.gain_weights;
    let entities = (0..weights.len())
        .filter(|entity| weights[*entity].is_positive())
        .collect();
    Negotiation::Blocked(
        Obstacle {
            cause: Cause::Loss,
            entities,
            multipliers,
            policy: Some(policy),
        }
        .into(),
    )
}

/// What one round shows.
enum Round {
    /// These multipliers prove that someone must lose.
    Loss(Multipliers),
    /// All the candidates gain in this deal.
    Gain(Box<Incumbent>),
    /// These prove that some of them cannot. The deal leaves nobody worse off than alone.
    NoGain(Multipliers, Option<Deal>),
}

/// The program of one round, whose last rows are the entities' budgets.
struct LeastGain<'a> {
    game: Game<'a>,
    formulation: &'a Formulation,
    no_gain: &'a Multipliers,
    found: Option<Round>,
}

fn least_gain_program(game: Game<'_>, candidates: &[bool]) -> Result<Formulation> {
    let model = game.model;
    let mut formulation = Formulation::new(
        model,
        Request::new(model, &needs(model, game.eps1)).with_sales(),
    )?;
    let mut entries = Vec::new();
    for (entity, cost) in game.standalone_costs.iter().enumerate() {
        let row = formulation.add_budget(entity, cost - game.eps2);
        // Each gain is measured in its own entity's unit of cost.
        let unit = Rational::ONE.times_power_of_two(formulation.program.rows[row].unit);
        entries.extend(candidates[entity].then_some((row, unit)));
    }
    formulation.add_parameter(entries);
    Ok(formulation)
}

impl LeastGain<'_> {
    fn multipliers(&self, price: impl Fn(usize) -> Rational, rounding: Rounding) -> Multipliers {
        let (model, rows) = (self.game.model, self.formulation.rows.len());
        let gain_weights: Vec<_> = (rows - model.entity_count()..rows).map(&price).collect();
        let prices =
            self.formulation
                .prices(model, price, |entity| Some(&gain_weights[entity]), rounding);
        Multipliers {
            gain_weights,
            prices,
        }
    }

    /// The deal as the incumbent, and whether all who may gain do.
    fn incumbent(&self, policy: Policy) -> (Box<Incumbent>, bool) {
        let mut best = Incumbent::new(self.no_gain.clone());
        let all_gain = best.improve_deal(self.game, Deal::of(self.game, policy));
        (best.into(), all_gain)
    }
}

impl Evidence for LeastGain<'_> {
    /// Only a least gain of exactly 0 needs the exact solve. Either sign survives rounding.
    fn try_point(&mut self, point: &mut Point<'_>) -> Result<bool> {
        let (scaled, estimate) = (point.scaled, point.estimate);
        let proof = self.multipliers(
            |row| scaled.exact_price(row, estimate.tight_price(row)),
            Rounding::Up,
        );
        self.found = if self
            .game
            .most_weighted_gain(&proof)
            .is_some_and(|most| most.is_negative())
        {
            Some(Round::Loss(proof))
        } else {
            let (best, all_gain) = self.incumbent(self.formulation.rounded_policy(
                self.game.model,
                scaled,
                point.values(),
            ));
            all_gain.then_some(Round::Gain(best))
        };
        Ok(self.found.is_some())
    }

    fn take_optimum(&mut self, optimum: &Optimum) -> Result<bool> {
        let least_gain = optimum.values.last().unwrap_or(&ZERO);
        let proof = self.multipliers(|row| optimum.prices[row].clone(), Rounding::None);
        let policy = || {
            self.formulation
                .exact_policy(self.game.model, &optimum.values)
        };
        self.found = Some(if least_gain.is_negative() {
            Round::Loss(proof)
        } else if least_gain.is_positive() || self.game.eps2.is_positive() {
            Round::Gain(self.incumbent(policy()).0)
        } else {
            Round::NoGain(proof, Deal::of(self.game, policy()))
        });
        Ok(true)
    }
}

/// `no_gain` proves that some cannot gain. What is found holds no deal only if time ran out.
pub(super) fn decide(
    game: Game<'_>,
    mut no_gain: Multipliers,
    control: &Control,
) -> Result<Negotiation> {
    let served = match service(game, control)? {
        Serving::Possible(policy) => policy,
        Serving::Impossible(blocked) => return Ok(blocked),
        Serving::OutOfTime => return Ok(Incumbent::new(no_gain).into()),
    };

    // The first round covers everyone, since that is what proves a loss.
    let mut candidates = vec![true; game.model.entity_count()];
    loop {
        control.phase("finding who can gain");
        let formulation = &least_gain_program(game, &candidates)?;
        let mut evidence = LeastGain {
            game,
            formulation,
            no_gain: &no_gain,
            found: None,
        };
        let depth = Depth::of(formulation.program.is_small());
        Search::new(Method::Interior, depth, CLEAR_ERROR, control)
            .run(&formulation.program, &mut evidence)?;

        let (proof, deal) = match evidence.found {
            None => return Ok(Incumbent::new(no_gain).into()),
            Some(Round::Loss(proof)) => return Ok(loss(proof, served)),
            Some(Round::Gain(best)) => return Ok(Negotiation::Found(best)),
            Some(Round::NoGain(proof, deal)) => (proof, deal),
        };

        // S is convex and scales with its multipliers, so a sum of such proofs is one too.
        no_gain.add(&Rational::ONE, &proof);
        candidates = no_gain.gain_weights.iter().map(Rational::is_zero).collect();
        if !candidates.contains(&true) {
            let mut best = Incumbent::new(no_gain);
            best.improve_deal(game, deal);
            return Ok(best.into());
        }
    }
}
