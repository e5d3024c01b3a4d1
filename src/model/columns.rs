//! Building a large model from whole columns of numbers.

use std::fmt::Write;

use super::{Draft, EVERYONE, Model, Names, TERM_NAMES, Term, checked_amount};
use crate::error::{Error, Result};
use crate::number::Rational;

/// A model by position and not by name. An empty list is an absent field.
///
/// ```
/// let mut columns = coopnet::ModelColumns::default();
/// columns.entities = 2;
/// columns.demand = vec![3.into(), 1.into()];
/// columns.supply = vec![2.into(), 3.into()];
/// columns.links = vec![(1, 0)];
/// assert_eq!(columns.build()?.entity_name(1), "1");
/// # Ok::<(), coopnet::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ModelColumns {
    /// The number of entities.
    pub entities: usize,
    /// Their names. By default each is named by its position, from 0.
    pub names: Vec<String>,
    /// The names of the commodities. By default there is one.
    pub commodities: Vec<String>,
    /// One for each entity and commodity, in entity order and then commodity order.
    pub demand: Vec<Rational>,
    /// In the same order.
    pub supply: Vec<Rational>,
    /// In the same order.
    pub shortage_price: Vec<Option<Rational>>,
    /// In the same order.
    pub surplus_price: Vec<Option<Rational>>,
    /// Each plan's entity, its cost, and its output of each commodity.
    pub plans: Vec<(usize, Rational, Vec<Rational>)>,
    /// The positions of each link's producer and consumer.
    pub links: Vec<(u32, u32)>,
    /// Adds the complete graph after `links`. It counts as one more link in the terms.
    pub link_all: bool,
    /// One for each link.
    pub capacity: Vec<Option<Rational>>,
    /// One for each link.
    pub efficiency: Vec<Option<Rational>>,
    /// One for each link.
    pub cost: Vec<Option<Rational>>,
    /// Whether each entity relays.
    pub relay: Vec<bool>,
    /// Each entity's bargaining weight.
    pub weight: Vec<Rational>,
    /// The price of the highest total rate of purchase, by commodity.
    pub peak_price: Vec<Rational>,
    /// Whether every link works both ways.
    pub undirected: bool,
}

fn check_length(field: &str, length: usize, wanted: usize) -> Result<()> {
    if length == 0 || length == wanted {
        return Ok(());
    }
    Err(Error::invalid(format!("it has {length} values"), format!("give {wanted}")).at(field))
}

impl ModelColumns {
    /// Checks the columns and makes the model.
    ///
    /// # Errors
    /// On a column of the wrong length, a negative number, or a link to no entity.
    pub fn build(mut self) -> Result<Model> {
        let mut commodities = Names::default();
        for name in &self.commodities {
            commodities.push("commodity", name)?;
        }
        let mut draft = Draft::new(commodities)?;
        draft.undirected = self.undirected;

        self.add_entities(&mut draft)?;
        self.add_amounts(&mut draft)?;
        check_length("peak_price", self.peak_price.len(), draft.commodities.len())?;
        for (commodity, price) in self.peak_price.iter().enumerate() {
            draft
                .set_peak_price(commodity, price.clone())
                .map_err(|error| error.at("peak_price"))?;
        }
        self.add_plans(&mut draft)?;
        self.add_links(&mut draft)?;
        draft.finish()
    }

    fn add_entities(&self, draft: &mut Draft) -> Result<()> {
        check_length("names", self.names.len(), self.entities)?;
        check_length("relay", self.relay.len(), self.entities)?;
        draft.reserve(self.entities)?;
        draft.relays.stated = self.relay.iter().copied().map(Some).collect();

        let mut position = String::new();
        for entity in 0..self.entities {
            position.clear();
            _ = write!(position, "{entity}");
            draft.add_entity(self.names.get(entity).unwrap_or(&position))?;
        }
        check_length("weight", self.weight.len(), self.entities)?;
        for (entity, weight) in self.weight.iter().enumerate() {
            draft
                .set_weight(entity, weight.clone())
                .map_err(|error| error.at(format!("weight[{entity}]")))?;
        }
        Ok(())
    }

    fn add_amounts(&mut self, draft: &mut Draft) -> Result<()> {
        let each = draft.commodities.len();
        let pairs = self.entities * each;
        let checked = |field: &str, pair: usize, amount| {
            checked_amount(amount).map_err(|error| error.at(format!("{field}[{}]", pair / each)))
        };

        for (field, given, rates) in [
            ("demand", &mut self.demand, &mut draft.demand),
            ("supply", &mut self.supply, &mut draft.supply),
        ] {
            check_length(field, given.len(), pairs)?;
            for (pair, rate) in given.drain(..).enumerate() {
                rates[pair] = checked(field, pair, rate)?;
            }
        }

        for (field, given) in [
            ("shortage_price", &mut self.shortage_price),
            ("surplus_price", &mut self.surplus_price),
        ] {
            check_length(field, given.len(), pairs)?;
            for (pair, price) in given
                .drain(..)
                .enumerate()
                .filter_map(|(pair, price)| Some((pair, price?)))
            {
                let prices = if field == "shortage_price" {
                    &mut draft.shortage_price
                } else {
                    &mut draft.surplus_price
                };
                prices.set(pair, checked(field, pair, price)?);
            }
        }
        Ok(())
    }

    fn add_plans(&mut self, draft: &mut Draft) -> Result<()> {
        for (plan, (entity, cost, output)) in self.plans.drain(..).enumerate() {
            let add = || {
                if entity >= self.entities {
                    return Err(Error::invalid(
                        "there is no entity at that position",
                        format!("use positions under {}", self.entities),
                    ));
                }
                check_length("output", output.len(), draft.commodities.len())?;
                let output = output
                    .into_iter()
                    .map(checked_amount)
                    .collect::<Result<Vec<_>>>()?;
                draft.add_plan(
                    entity,
                    None,
                    checked_amount(cost)?,
                    output.into_iter().enumerate().collect(),
                )
            };
            add().map_err(|error| error.at(format!("plans[{plan}]")))?;
        }
        Ok(())
    }

    fn add_links(self, draft: &mut Draft) -> Result<()> {
        if let Some(link) = self
            .links
            .iter()
            .position(|(from, to)| *from.max(to) as usize >= self.entities)
        {
            let remedy = format!("use positions under {}", self.entities);
            return Err(
                Error::invalid("there is no entity at that position", remedy)
                    .at(format!("links[{link}]")),
            );
        }

        let count = self.links.len() + usize::from(self.link_all);
        let columns = [self.capacity, self.efficiency, self.cost];
        for (field, column) in TERM_NAMES.iter().zip(&columns) {
            check_length(field, column.len(), count)?;
        }
        if !self.link_all && columns.iter().all(Vec::is_empty) {
            draft.links.ends = self.links;
            return Ok(());
        }

        let mut columns = columns.map(Vec::into_iter);
        let pool = self.link_all.then_some((EVERYONE, EVERYONE));
        for (link, ends) in self.links.into_iter().chain(pool).enumerate() {
            let mut terms: [Term; 3] = Default::default();
            for ((term, column), field) in terms.iter_mut().zip(&mut columns).zip(TERM_NAMES) {
                let number = column.next().flatten().map(checked_amount).transpose();
                *term = number
                    .map_err(|error| error.at(format!("{field}[{link}]")))?
                    .into();
            }
            draft
                .add_link_between(ends, terms)
                .map_err(|error| error.at(format!("links[{link}]")))?;
        }
        Ok(())
    }
}
