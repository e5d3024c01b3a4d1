//! The gains that can be reached, and the best of them for a linear goal.
//!
//! Method: the bargain's program with no logarithms. A sum gets a column for each gain, and a least
//! gain one free column. The search rounds a deal and multipliers, and `proof::goal` judges them.
//! Cost: about that of a margin.

use super::exclusions::Exclusions;
use super::incumbent::{Incumbent, Negotiation};
use super::statement::BargainProgram;
use super::{Deal, gainers};
use crate::control::Control;
use crate::error::Result;
use crate::formulation::{ColumnRole, Rounding, RowRole};
use crate::lp::ProgramRow;
use crate::lp::Scaled;
use crate::lp::exact::Optimum;
use crate::lp::search::{
    Depth, Ending, Evidence, Method, Point, Room, Search, TieBreak, Ties, thinned,
};
use crate::model::{Multipliers, Policy};
use crate::number::Rational;
use crate::proof::bounds::{side_by_side, within_share};
use crate::proof::goal::GainGoal;
use crate::proof::{Bounds, Game};

/// The error of the floats at which a deal is first tried that only has to show a gain.
const ROUGH_ERROR: f64 = 1e-3;
/// What a row keeps back while ties are broken, as a share of its size, so that rounding does not break it.
const ROUNDING_ROOM: f64 = 1e-11;
/// A value under this share of its row is the rounding of a 0.
const DUST_SHARE: f64 = 1e-8;

/// When a search may stop.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Enough {
    /// At any deal that earns more than 0.
    Positive,
    /// With bounds that are within one part in this many.
    OnePartIn(u64),
    Exact,
}

/// The best deal and the best multipliers found, each with the bound that it proves.
#[derive(Default)]
pub(super) struct Reach {
    pub deal: Option<(Rational, Deal)>,
    pub upper: Option<(Rational, Multipliers)>,
    pub is_settled: bool,
}

impl Reach {
    pub fn bounds(&self) -> Option<Bounds> {
        let ((lower, _), (upper, _)) = self.deal.as_ref().zip(self.upper.as_ref())?;
        Some(Bounds {
            lower: lower.clone(),
            upper: upper.clone(),
        })
    }
}

/// A bargain of which it is known who can gain.
pub(super) struct Frontier<'a> {
    pub game: Game<'a>,
    /// Its deal is one in which all gain who can.
    pub gainers: Incumbent,
    /// They are used if they leave out all who cannot gain.
    exclusions: Option<&'a Exclusions<'a>>,
}

impl<'a> Frontier<'a> {
    /// Finds who can gain, and most often at once the best deal for the goal of `first`, which must show
    /// that they do. The outcome is an ending if there is no deal, or no time.
    pub fn open(
        game: Game<'a>,
        exclusions: &'a Exclusions<'a>,
        first: Option<(&GainGoal, Enough)>,
        control: &Control,
    ) -> Result<Result<(Self, Reach), Negotiation>> {
        let mut frontier = Self {
            game,
            gainers: Incumbent::new(exclusions.proof()),
            exclusions: Some(exclusions),
        };
        let may_gain = frontier.gainers.may_gain.clone();
        if exclusions.leave_room() && may_gain.contains(&true) {
            control.phase("finding who can gain");
            let any_gain = GainGoal::Least(sizes(game, &may_gain));
            let (goal, enough) = first.unwrap_or((&any_gain, Enough::Positive));
            let reach =
                frontier.search(goal, enough, first.is_some(), frontier.exclusions, control)?;
            if frontier
                .gainers
                .improve_deal(game, reach.deal.as_ref().map(|(_, deal)| deal.clone()))
            {
                return Ok(Ok((
                    frontier,
                    if first.is_some() {
                        reach
                    } else {
                        Reach::default()
                    },
                )));
            }
        }

        Ok(match gainers::decide(game, exclusions.proof(), control)? {
            Negotiation::Found(decided) if decided.deal.is_some() => {
                let exclusions = frontier
                    .exclusions
                    .filter(|own| own.leave_room() && decided.may_gain == may_gain);
                Ok((
                    Self {
                        game,
                        gainers: *decided,
                        exclusions,
                    },
                    Reach::default(),
                ))
            }
            ending => Err(ending),
        })
    }

    /// The best deal for a goal. If it `is_shown`, its ties are broken.
    pub fn best(
        &self,
        goal: &GainGoal,
        enough: Enough,
        is_shown: bool,
        control: &Control,
    ) -> Result<Reach> {
        if let Some(exclusions) = self.exclusions {
            let attempt = self.search(goal, enough, is_shown, Some(exclusions), control)?;
            if attempt.is_settled || control.expired() {
                return Ok(attempt);
            }
        }
        self.search(goal, enough, is_shown, None, control)
    }

    /// With `exclusions` this is only an attempt, in floats.
    fn search(
        &self,
        goal: &GainGoal,
        enough: Enough,
        is_shown: bool,
        exclusions: Option<&'a Exclusions<'a>>,
        control: &Control,
    ) -> Result<Reach> {
        let statement = &state(self.game, goal, exclusions)?;
        let program = &statement.formulation.program;
        let depth = match (exclusions, enough == Enough::Exact || program.is_small()) {
            (Some(_), true) => return Ok(Reach::default()),
            (Some(_), false) => Depth::Attempt,
            (None, is_exact) => Depth::of(is_exact),
        };
        let target = match enough {
            Enough::Positive => ROUGH_ERROR,
            Enough::OnePartIn(parts) => 0.1 / parts as f64,
            Enough::Exact => 0.0,
        };

        let mut evidence = GoalEvidence {
            statement,
            goal,
            enough,
            is_shown,
            control,
            reach: Reach::default(),
        };
        let search = Search::new(
            Method::Interior,
            depth,
            target.max(crate::lp::HANDOVER_ERROR),
            control,
        );
        let is_settled = search.run(program, &mut evidence)? == Ending::Settled;
        Ok(Reach {
            is_settled,
            ..evidence.reach
        })
    }
}

/// Yardsticks of about the size of each entity's costs.
fn sizes(game: Game<'_>, may_gain: &[bool]) -> Vec<Bounds> {
    let size = |(cost, may): (&Rational, &bool)| match may {
        true => Rational::ONE.times_power_of_two(cost.exponent()),
        false => Rational::ZERO,
    };
    game.standalone_costs
        .iter()
        .zip(may_gain)
        .map(size)
        .map(Bounds::exactly)
        .collect()
}

fn state<'a>(
    game: Game<'a>,
    goal: &GainGoal,
    exclusions: Option<&'a Exclusions<'a>>,
) -> Result<BargainProgram<'a>> {
    let mut statement =
        BargainProgram::new(game, &vec![false; game.model.entity_count()], exclusions)?;
    let budgets = statement
        .budgets
        .iter()
        .enumerate()
        .filter_map(|(entity, row)| Some((entity, (*row)?)));
    match goal {
        GainGoal::Sum(factors) => {
            for (entity, row) in budgets.filter(|(entity, _)| factors[*entity].is_positive()) {
                statement.formulation.add_column(
                    ColumnRole::Amount,
                    factors[entity].clone(),
                    vec![(row, Rational::ONE)],
                );
            }
        }
        GainGoal::Least(yardsticks) => {
            statement.formulation.add_parameter(
                budgets
                    .map(|(entity, row)| (row, yardsticks[entity].lower.clone()))
                    .collect(),
            );
        }
    }
    Ok(statement)
}

struct GoalEvidence<'a> {
    statement: &'a BargainProgram<'a>,
    goal: &'a GainGoal,
    enough: Enough,
    is_shown: bool,
    control: &'a Control,
    reach: Reach,
}

impl GoalEvidence<'_> {
    fn floor(&self, policy: Policy) -> Option<(Rational, Deal)> {
        let deal = self.statement.deal(policy)?;
        let is_fair = deal
            .gains
            .iter()
            .all(|gain| gain >= self.statement.game.eps2);
        is_fair.then(|| (self.goal.floor(&deal.gains), deal))
    }

    fn rounded_floor(&self, scaled: &Scaled<'_>, values: &[f64]) -> Option<(Rational, Deal)> {
        self.floor(self.statement.formulation.rounded_policy(
            self.statement.game.model,
            scaled,
            values,
        ))
    }

    fn ceiling(
        &self,
        price: impl Fn(usize) -> Rational,
        rounding: Rounding,
    ) -> Option<(Rational, Multipliers)> {
        let statement = self.statement;
        // A gain that counts in a sum must cost at least its factor, however the price was rounded.
        let covering = |row: usize| match (self.goal, statement.formulation.rows[row]) {
            (GainGoal::Sum(factors), RowRole::Budget(entity))
                if statement.budgets[entity] == Some(row) =>
            {
                price(row).max(factors[entity].clone())
            }
            _ => price(row),
        };
        let multipliers = statement.multipliers(covering, rounding);
        Some((
            self.goal.ceiling(statement.game, &multipliers)?,
            multipliers,
        ))
    }

    fn is_enough(&self, lower: &Rational) -> bool {
        match (self.enough, &self.reach.upper) {
            (Enough::Positive, _) => lower.is_positive(),
            (Enough::OnePartIn(parts), Some((upper, _))) => {
                within_share(lower, upper, &Rational::new(1, parts))
            }
            (_, upper) => upper.as_ref().is_some_and(|(upper, _)| upper == lower),
        }
    }

    fn keep(
        &mut self,
        floor: Option<(Rational, Deal)>,
        ceiling: Option<(Rational, Multipliers)>,
    ) -> bool {
        let Reach { deal, upper, .. } = &mut self.reach;
        *deal = deal
            .take()
            .into_iter()
            .chain(floor)
            .max_by(|one, other| one.0.cmp(&other.0));
        *upper = ceiling
            .into_iter()
            .chain(upper.take())
            .min_by(|one, other| one.0.cmp(&other.0));
        self.reach
            .deal
            .as_ref()
            .is_some_and(|(lower, _)| self.is_enough(lower))
    }
}

impl Evidence for GoalEvidence<'_> {
    fn try_point(&mut self, point: &mut Point<'_>) -> Result<bool> {
        let (scaled, estimate) = (point.scaled, point.estimate);
        let values = point.values();
        let is_last_choice = self.is_shown && matches!(self.goal, GainGoal::Sum(_));
        let thin = is_last_choice
            .then(|| thinned(scaled, estimate, values, self.control))
            .transpose()?
            .flatten();

        let (floor, ceiling) = side_by_side(
            self.statement.game.model,
            || {
                thin.and_then(|thin| self.rounded_floor(scaled, &thin))
                    .or_else(|| self.rounded_floor(scaled, values))
            },
            || {
                self.ceiling(
                    |row| scaled.exact_price(row, estimate.tight_price(row)),
                    Rounding::Up,
                )
            },
        );
        Ok(self.keep(floor, ceiling))
    }

    fn take_optimum(&mut self, optimum: &Optimum) -> Result<bool> {
        let policy = self
            .statement
            .formulation
            .exact_policy(self.statement.game.model, &optimum.values);
        let (floor, ceiling) = (
            self.floor(policy),
            self.ceiling(|row| optimum.prices[row].clone(), Rounding::None),
        );
        self.reach.deal = None;
        Ok(self.keep(floor, ceiling))
    }

    fn room(&self) -> Room {
        let formulation = &self.statement.formulation;
        let room = |(row, role): (&ProgramRow, &RowRole)| {
            let can_break = row.bound.is_negative()
                || matches!(role, RowRole::Budget(_)) && row.bound.is_positive();
            f64::from(can_break) * ROUNDING_ROOM * f64::from(row.unit).exp2()
        };
        Room {
            rows: formulation
                .program
                .rows
                .iter()
                .zip(&formulation.rows)
                .map(room)
                .collect(),
            ..Room::default()
        }
    }

    /// After the least gain comes the sum of the gains.
    fn ties(&self) -> Option<Ties> {
        let goals = vec![TieBreak::Most(self.statement.formulation.savings())];
        let is_vertex_wanted =
            self.enough == Enough::Exact || self.statement.formulation.program.is_small();
        (self.is_shown && (is_vertex_wanted || matches!(self.goal, GainGoal::Least(_)))).then(
            || Ties {
                goals,
                ..Ties::default()
            },
        )
    }

    fn try_choice(&mut self, scaled: &Scaled<'_>, values: &[f64]) -> Result<bool> {
        let chosen = self.rounded_floor(scaled, &scaled.without_dust(values, DUST_SHARE));
        let Some(chosen) = chosen.filter(|(lower, _)| self.is_enough(lower)) else {
            return Ok(false);
        };
        self.reach.deal = Some(chosen);
        Ok(true)
    }
}
