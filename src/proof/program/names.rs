//! The names of variables and constraints. No format can hold every name of a model, so they are numbered from 1.

use std::fmt::{Display, Formatter, Result};

use super::{PlainProgram, Purpose, Quantity, Requirement};
use crate::error::shorten;

/// How to read the names.
pub(crate) const KEY: [&str; 7] = [
    "Names end in numbers: ENTITY_COMMODITY unless said otherwise, and _tROW over several rows.",
    "x_FROM_TO_COMMODITY_LINK is sent over a link. own is what an entity serves itself.",
    "to_pool and from_pool go over a link between everybody, whose number ends their names.",
    "zeta_ENTITY_PLAN and theta_SCHEDULE_MODE are shares of the slots.",
    "A store has taken from its entity, filled from outside, given back, and a level.",
    "built_INVESTMENT is an amount, and peak_PERIOD_COMMODITY a highest rate of purchase.",
    "queue meets a demand, and output keeps what is used within what is held.",
];
const NAME_LENGTH: usize = 50;

/// A word, some positions from 0, and a row of the table.
pub(crate) struct Identifier(&'static str, [Option<usize>; 4], Option<usize>);

impl Display for Identifier {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let mut digits = itoa::Buffer::new();
        out.write_str(self.0)?;
        for (joint, position) in self.1.iter().map(|own| ("_", own)).chain([("_t", &self.2)]) {
            if let Some(position) = position {
                out.write_str(joint)?;
                out.write_str(digits.format(position + 1))?;
            }
        }
        Ok(())
    }
}

impl PlainProgram<'_> {
    fn name(&self, word: &'static str, positions: &[usize], row: Option<usize>) -> Identifier {
        Identifier(
            word,
            std::array::from_fn(|at| positions.get(at).copied()),
            row.filter(|_| self.rows.len() > 1),
        )
    }

    fn name_of_pair(&self, word: &'static str, pair: usize, row: Option<usize>) -> Identifier {
        self.name(word, &<[usize; 2]>::from(self.model().split(pair)), row)
    }

    pub fn variable_name(&self, variable: Quantity, row: Option<usize>) -> Identifier {
        let of_pair = |word, pair| self.name_of_pair(word, pair, row);
        let in_pool = |word, link: usize, pair| {
            let (entity, commodity) = self.model().split(pair);
            self.name(word, &[entity, commodity, link], row)
        };
        match variable {
            Quantity::Parameter => match self.purpose {
                Purpose::Margin => self.name("margin", &[], None),
                Purpose::Scale => self.name("scale", &[], None),
                _ => self.name("least_gain", &[], None),
            },
            Quantity::Gain(entity) => self.name("gain", &[entity], None),
            Quantity::Built(investment) => self.name("built", &[investment], None),
            Quantity::Peak(period, commodity) => self.name("peak", &[period, commodity], None),
            Quantity::Level(row, pair) => self.name_of_pair("level", pair, Some(row)),
            Quantity::Plan(entity, plan) => self.name("zeta", &[entity, plan], row),
            Quantity::Mode(schedule, mode) => self.name("theta", &[schedule, mode], row),
            Quantity::Sent(arc, commodity) => {
                self.name("x", &[arc.from, arc.to, commodity, arc.link], row)
            }
            Quantity::IntoPool(link, pair) => in_pool("to_pool", link, pair),
            Quantity::OutOfPool(link, pair) => in_pool("from_pool", link, pair),
            Quantity::Own(pair) => of_pair("own", pair),
            Quantity::Used(pair) => of_pair("used", pair),
            Quantity::Sold(pair) => of_pair("sold", pair),
            Quantity::Bought(pair) => of_pair("bought", pair),
            Quantity::Unserved(pair) => of_pair("unserved", pair),
            Quantity::Taken(pair) => of_pair("taken", pair),
            Quantity::Filled(pair) => of_pair("filled", pair),
            Quantity::Given(pair) => of_pair("given", pair),
            Quantity::Lost(pair) => of_pair("lost", pair),
        }
    }

    pub fn line_name(&self, line: Requirement, row: Option<usize>) -> Identifier {
        let of_pair = |word, pair| self.name_of_pair(word, pair, row);
        match line {
            Requirement::Queue(pair) => of_pair("queue", pair),
            Requirement::Stock(pair) => of_pair("output", pair),
            Requirement::Store(pair, _) => of_pair("store", pair),
            Requirement::Output(pair) => of_pair("supply", pair),
            Requirement::Purchase(pair) => of_pair("purchase", pair),
            Requirement::Charging(pair) => of_pair("charging", pair),
            Requirement::Discharging(pair) => of_pair("discharging", pair),
            Requirement::Loss(pair) => of_pair("loss", pair),
            Requirement::Size(row, pair) => self.name_of_pair("size", pair, Some(row)),
            Requirement::UnderPeak(commodity) => self.name("under_peak", &[commodity], row),
            Requirement::Gain(entity) => self.name("cost_alone", &[entity], None),
            Requirement::LeastGain(entity) => self.name("yardstick", &[entity], None),
            Requirement::Allowance => self.name("allowance", &[], None),
            Requirement::Budget => self.name("budget", &[], None),
            Requirement::Capacity(arc, None) => self.name("capacity", &[arc.link, arc.from], row),
            Requirement::Capacity(arc, Some(commodity)) => {
                self.name("capacity", &[arc.link, arc.from, commodity], row)
            }
            Requirement::Pool(link, commodity) => self.name("pool", &[commodity, link], row),
            Requirement::Time(entity) => self.name("time", &[entity], row),
            Requirement::Schedule(schedule) => self.name("schedule", &[schedule], row),
            Requirement::Most(investment) => self.name("most", &[investment], None),
        }
    }

    /// Which name of the model each number stands for, one a line.
    pub fn numbers(&self) -> impl Iterator<Item = String> {
        let model = self.model();
        let named = |kind: &'static str| {
            move |(at, name): (usize, &str)| {
                format!("{kind} {}: {}", at + 1, shorten(name, NAME_LENGTH))
            }
        };
        let links = model
            .network()
            .list()
            .names
            .iter()
            .map(|(link, name)| (*link, &**name));
        model
            .commodity_names()
            .iter()
            .enumerate()
            .map(named("commodity"))
            .chain(model.entity_names().iter().enumerate().map(named("entity")))
            .chain(links.map(named("link")))
            .chain(
                model
                    .schedules()
                    .iter()
                    .map(|own| own.name())
                    .enumerate()
                    .map(named("schedule")),
            )
            .chain(
                self.investments()
                    .iter()
                    .map(|own| own.name())
                    .enumerate()
                    .map(named("investment")),
            )
    }
}
