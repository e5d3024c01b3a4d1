//! Each question as a linear program that is stated plainly: one constraint for each line of the mathematics.
//!
//! No solver uses it. It is what other tools are given, as LP, MPS or a certificate, and it depends on the
//! model and its rows alone. Every variable is at least 0, unless [`PlainProgram::least`] says otherwise.
//!
//! | module | job |
//! | --- | --- |
//! | `row` | The variables and constraints of one row of the table |
//! | `names` | What each is called |

mod names;
mod row;

use std::collections::BTreeMap;

use super::goal::GainGoal;
use super::horizon::{RunPlace, Scenario};
use super::investment::{Goal, whole_box};
use super::{Game, Market};
use crate::model::{Address, Arc, Model, StoreField};
use crate::number::{Rational, ZERO};
pub(crate) use names::KEY;

/// What is made greatest or least.
pub(crate) enum Purpose<'a> {
    Margin,
    Scale,
    /// The least objective of a goal. Investments are variables only if it `builds`.
    Plan {
        goal: Goal<'a>,
        builds: bool,
    },
    Bargain {
        game: Game<'a>,
        transfers: bool,
        goal: GainGoal,
    },
}

/// Pairs are numbered as in the model. Those from `Plan` on belong to one row of the table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Quantity {
    /// The margin, the scale or the least gain.
    Parameter,
    Gain(usize),
    Built(usize),
    /// Of a period and a commodity.
    Peak(usize, usize),
    /// After a row, of a pair's store.
    Level(usize, usize),
    /// Of an entity, and its plan.
    Plan(usize, usize),
    /// Of a schedule, and its mode.
    Mode(usize, usize),
    /// What a pair serves its own demand.
    Own(usize),
    /// Of a commodity.
    Sent(Arc, usize),
    /// Over a link between everybody, from a pair.
    IntoPool(usize, usize),
    /// What arrives over such a link, at a pair.
    OutOfPool(usize, usize),
    /// The supply and output that are used, where nothing else may be thrown away.
    Used(usize),
    Sold(usize),
    Bought(usize),
    Unserved(usize),
    /// Into a store, from what its entity holds.
    Taken(usize),
    /// Into a store, from outside.
    Filled(usize),
    Given(usize),
    /// From a store whose size falls.
    Lost(usize),
}

/// What a constraint says. A result holds the prices of those up to `Budget`. The rest are limits, whose rents follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Requirement {
    Queue(usize),
    Stock(usize),
    /// The level of a pair's store, which is the one at this place among the stores.
    Store(usize, usize),
    /// Of a commodity.
    UnderPeak(usize),
    /// Of an entity, or with transfers of the component that it is first in.
    Gain(usize),
    LeastGain(usize),
    Allowance,
    Budget,
    Output(usize),
    Capacity(Arc, Option<usize>),
    /// Of a link and a commodity.
    Pool(usize, usize),
    Purchase(usize),
    Charging(usize),
    Discharging(usize),
    Loss(usize),
    Time(usize),
    Schedule(usize),
    Size(usize, usize),
    Most(usize),
}

/// Variables by their number in the whole program, each with its factor.
pub(crate) type LinearForm = Vec<(usize, Rational)>;

pub(crate) struct Constraint {
    pub line: Requirement,
    pub terms: LinearForm,
    pub bound: Rational,
    pub is_equation: bool,
}

impl Constraint {
    /// Whether the terms are at least the bound. In all others they are at most that.
    pub fn is_floor(&self) -> bool {
        matches!(self.line, Requirement::Queue(_))
    }
}

/// A stretch of the program. Each limit comes before any limit on the variables that widen it.
#[derive(Default)]
pub(crate) struct Segment {
    /// The row of the table, if it belongs to one.
    pub row: Option<usize>,
    /// The number of its first variable.
    pub first: usize,
    /// Each with its factor in the objective.
    pub variables: Vec<(Quantity, Rational)>,
    pub constraints: Vec<Constraint>,
}

impl Segment {
    fn add(&mut self, variable: Quantity, objective: Rational) -> usize {
        self.variables.push((variable, objective));
        self.first + self.variables.len() - 1
    }

    /// A constraint that says nothing is left out.
    fn require(
        &mut self,
        line: Requirement,
        mut terms: LinearForm,
        bound: Rational,
        is_equation: bool,
    ) {
        terms.retain(|(_, factor)| !factor.is_zero());
        if !terms.is_empty() {
            self.constraints.push(Constraint {
                line,
                terms,
                bound,
                is_equation,
            });
        }
    }
}

pub(crate) struct PlainProgram<'a> {
    pub rows: &'a [Scenario],
    pub purpose: Purpose<'a>,
    pub places: Vec<RunPlace>,
    /// The variables that several rows share. They come first, and their limits last.
    pub shared: Segment,
    first_built: usize,
    first_level: usize,
    peaks: BTreeMap<(usize, usize), usize>,
}

impl<'a> PlainProgram<'a> {
    /// Nothing is built in `rows` that the program may build. Unless it is a plan, there is one, with no stores.
    pub fn new(rows: &'a [Scenario], purpose: Purpose<'a>) -> Self {
        let mut program = Self {
            rows,
            purpose,
            places: Vec::new(),
            shared: Segment::default(),
            first_built: 0,
            first_level: 0,
            peaks: BTreeMap::new(),
        };
        let (model, market, investments) =
            (program.model(), program.market(), program.investments());
        program.places = RunPlace::of_rows(rows, market);

        let shared = &mut program.shared;
        match &program.purpose {
            Purpose::Margin | Purpose::Scale => _ = shared.add(Quantity::Parameter, Rational::ONE),
            Purpose::Bargain { goal, .. } => {
                for entity in 0..model.entity_count() {
                    let factor = if let GainGoal::Sum(factors) = goal {
                        &factors[entity]
                    } else {
                        &ZERO
                    };
                    shared.add(Quantity::Gain(entity), factor.clone());
                }
                if let GainGoal::Least(_) = goal {
                    shared.add(Quantity::Parameter, Rational::ONE);
                }
            }
            Purpose::Plan { .. } => {}
        }

        program.first_built = shared.variables.len();
        for (at, investment) in investments.iter().enumerate() {
            shared.add(
                Quantity::Built(at),
                investment.cost() * market.cost_weight(),
            );
        }
        for row in rows.iter().filter(|row| row.has_peak(market)) {
            for commodity in
                (0..model.commodity_count()).filter(|own| model.peak_price(*own).is_positive())
            {
                let add = || {
                    shared.add(
                        Quantity::Peak(row.period, commodity),
                        model.peak_price(commodity).clone(),
                    )
                };
                program
                    .peaks
                    .entry((row.period, commodity))
                    .or_insert_with(add);
            }
        }
        program.first_level = shared.variables.len();
        for at in 0..rows.len() {
            model
                .stores()
                .keys()
                .for_each(|pair| _ = shared.add(Quantity::Level(at, *pair), Rational::ZERO));
        }
        program
    }

    pub fn model(&self) -> &'a Model {
        &self.rows[0].model
    }

    pub fn market(&self) -> Market<'a> {
        match &self.purpose {
            Purpose::Plan { goal, .. } => goal.market(),
            Purpose::Bargain { game, .. } => Market::Closed(game.eps1),
            Purpose::Margin | Purpose::Scale => Market::Closed(&ZERO),
        }
    }

    pub fn maximises(&self) -> bool {
        !matches!(self.purpose, Purpose::Plan { .. })
    }

    pub fn investments(&self) -> &'a [crate::model::Investment] {
        match self.purpose {
            Purpose::Plan { builds: true, .. } => self.model().investments(),
            _ => &[],
        }
    }

    pub fn allowance(&self) -> Option<&'a Rational> {
        if let Purpose::Plan { goal, .. } = self.purpose {
            goal.allowance()
        } else {
            None
        }
    }

    pub fn is_whole(&self, variable: Quantity) -> bool {
        matches!(variable, Quantity::Built(at) if self.investments()[at].is_whole())
    }

    /// A variable's lower bound, if it has one.
    pub fn least(&self, variable: Quantity) -> Option<&'a Rational> {
        match (variable, &self.purpose) {
            (Quantity::Parameter, _) => None,
            (Quantity::Gain(_), Purpose::Bargain { game, .. }) => Some(game.eps2),
            _ => Some(&ZERO),
        }
    }

    /// The number of an investment's variable.
    pub fn built(&self, investment: usize) -> usize {
        self.first_built + investment
    }

    fn level(&self, row: usize, store: usize) -> usize {
        self.first_level + row * self.model().stores().len() + store
    }

    /// What the investments add to each address in a row, as terms of a limit.
    fn additions(&self, model: &Model) -> hashbrown::HashMap<Address, LinearForm> {
        let mut additions = hashbrown::HashMap::<_, LinearForm>::new();
        for investment in 0..self.investments().len() {
            for (address, amount) in model.additions(investment) {
                additions
                    .entry(address)
                    .or_default()
                    .push((self.built(investment), -amount));
            }
        }
        additions
    }

    /// Visits the section of each row, and then the limits on the shared variables. Only one is held at a time.
    pub fn each_section<E>(
        &self,
        mut visit: impl FnMut(&Segment) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut first = self.shared.variables.len();
        let mut given_up = LinearForm::new();
        for (at, row) in self.rows.iter().enumerate() {
            let section = row::state(self, at, first);
            let variables = (first..).zip(&section.variables);
            let unserved = variables.filter(|(_, (variable, _))| {
                self.allowance().is_some() && matches!(variable, Quantity::Unserved(_))
            });
            given_up.extend(unserved.map(|(number, _)| (number, row.weight.clone())));
            first += section.variables.len();
            visit(&section)?;
        }
        visit(&self.last_section(first, given_up))
    }

    fn last_section(&self, first: usize, given_up: LinearForm) -> Segment {
        let mut section = Segment {
            first,
            ..Segment::default()
        };
        if let Some(allowance) = self.allowance() {
            section.require(Requirement::Allowance, given_up, allowance.clone(), false);
        }
        let investments = self.investments();
        if let Purpose::Plan {
            goal: Goal::Unserved(budget),
            ..
        } = self.purpose
        {
            let costs = investments
                .iter()
                .enumerate()
                .map(|(at, own)| (self.built(at), own.cost().clone()));
            section.require(Requirement::Budget, costs.collect(), budget.clone(), false);
        }

        for (at, row) in self
            .rows
            .iter()
            .enumerate()
            .filter(|_| self.model().has_storage())
        {
            let mut additions = self.additions(&row.model);
            for (own, (pair, store)) in row.model.stores().iter().enumerate() {
                let mut terms = additions
                    .remove(&Address::Store(*pair as u32, StoreField::Size))
                    .unwrap_or_default();
                terms.push((self.level(at, own), Rational::ONE));
                section.require(
                    Requirement::Size(at, *pair),
                    terms,
                    store.size.clone(),
                    false,
                );
            }
        }
        for (at, (_, most)) in whole_box(investments).into_iter().enumerate() {
            if let Some(most) = most {
                section.require(
                    Requirement::Most(at),
                    vec![(self.built(at), Rational::ONE)],
                    most,
                    false,
                );
            }
        }
        section
    }
}
