//! The tables of entities and of plans.

use super::ReadOptions;
use super::assets::StoreColumn;
use super::table::{Cell, ColumnSums, Commodities, Field, Summary, Table, TableText};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::model::{Draft, parse_flag};
use crate::number::Rational;

const ENTITY_FIELDS: [Field; 13] = [
    Field::text("name"),
    Field::amounts("demand"),
    Field::amounts("supply"),
    Field::amounts("shortage_price"),
    Field::amount("standalone_cost"),
    Field::amount("weight"),
    Field::aside("owner"),
    Field::aside("x"),
    Field::aside("y"),
    Field::group("storage"),
    Field::unguarded_amounts("peak_price"),
    Field::text("relay"),
    Field::amounts("surplus_price"),
];
/// The fields at the end of that list, which only a network has.
const NETWORK_FIELDS: usize = 2;

const PLAN_FIELDS: [Field; 4] = [
    Field::text("entity"),
    Field::text("plan"),
    Field::amount("cost"),
    Field::amounts("output"),
];

/// Columns of one field, each with its commodity.
type ByCommodity = Vec<(usize, usize)>;

/// Where the fields of an entity lie.
struct EntityColumns {
    name: usize,
    demand: ByCommodity,
    supply: ByCommodity,
    shortage_price: ByCommodity,
    surplus_price: ByCommodity,
    peak_price: ByCommodity,
    storage: Vec<StoreColumn>,
    standalone_cost: Option<usize>,
    weight: Option<usize>,
    relay: Option<usize>,
    owner: Option<usize>,
    position: Option<[usize; 2]>,
}

impl Table {
    pub fn of_entities(
        text: TableText,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let count = ENTITY_FIELDS.len()
            - if options.plain_links {
                NETWORK_FIELDS
            } else {
                0
            };
        let mut table = Self::new(text, &ENTITY_FIELDS[..count], 1, options, notes)?;
        table.drop_false_positions(notes);
        Ok(table)
    }

    pub fn of_plans(
        text: TableText,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        Self::new(text, &PLAN_FIELDS, 1, options, notes)
    }

    /// Whether a table of entities has a column that is about a commodity.
    pub fn sets_amounts(&self, commodities: &Commodities) -> Result<bool> {
        let columns = self.in_header(self.entity_columns(commodities))?;
        let amounts = [
            &columns.demand,
            &columns.supply,
            &columns.shortage_price,
            &columns.surplus_price,
        ];
        Ok(amounts.iter().any(|own| !own.is_empty()) || !columns.storage.is_empty())
    }

    /// Columns named `x` and `y` are positions only if both are there, and hold numbers alone.
    fn drop_false_positions(&mut self, notes: &mut Vec<String>) {
        let axes = ["x", "y"].map(|axis| self.columns.position(axis));
        let hold_numbers = |axes: [usize; 2]| {
            let read = |cells: &[Cell<'_>]| {
                axes.iter()
                    .try_for_each(|axis| self.layout.notation.number(&cells[*axis]).map(drop))
            };
            self.layout.each_row_of(&self.text, read).is_ok()
        };

        match axes {
            [None, None] => {}
            [Some(x), Some(y)] if hold_numbers([x, y]) => {}
            _ => {
                notes.push(
                    self.source
                        .note("ignored `x` and `y`, since a position needs a number in both"),
                );
                self.columns
                    .0
                    .retain(|column| !["x", "y"].contains(&column.field));
            }
        }
    }

    /// The commodities that a table of entities names.
    pub fn commodities(&self) -> Result<Commodities> {
        let mut commodities = Commodities::default();
        for field in ["demand", "supply"] {
            self.in_header(commodities.collect(&self.columns, field))?;
        }
        Ok(commodities)
    }

    fn entity_columns(&self, commodities: &Commodities) -> Result<EntityColumns> {
        let columns = &self.columns;
        let prices = |field| match columns.shared_and_named(field, commodities)? {
            (Some(shared), named) if named.is_empty() => Ok((0..commodities.names.len().max(1))
                .map(|each| (shared, each))
                .collect()),
            _ => columns.by_commodity(field, commodities),
        };

        Ok(EntityColumns {
            name: self.required("name"),
            demand: columns.by_commodity("demand", commodities)?,
            supply: columns.by_commodity("supply", commodities)?,
            shortage_price: prices("shortage_price")?,
            surplus_price: prices("surplus_price")?,
            peak_price: prices("peak_price")?,
            storage: self.store_columns(commodities)?,
            standalone_cost: columns.position("standalone_cost"),
            weight: columns.position("weight"),
            relay: columns.position("relay"),
            owner: columns.position("owner"),
            position: columns
                .position("x")
                .zip(columns.position("y"))
                .map(Into::into),
        })
    }

    /// Reads a table of entities. `enter` gives the entity that a row's name stands for.
    pub fn fill_entities(
        &self,
        commodities: &Commodities,
        draft: &mut Draft,
        mut enter: impl FnMut(&mut Draft, &str) -> Result<usize>,
    ) -> Result<()> {
        let columns = self.in_header(self.entity_columns(commodities))?;
        let filled = self.layout.each_row_of(&self.text, |cells| {
            let entity = enter(draft, cells[columns.name].name())?;
            let first = draft.pair(entity, 0);
            for (columns, rates) in [
                (&columns.demand, &mut draft.demand),
                (&columns.supply, &mut draft.supply),
            ] {
                for (column, commodity) in columns {
                    if let Some(rate) = self.layout.amount(cells, *column)? {
                        rates[first + commodity] = rate;
                    }
                }
            }
            self.fill_details(&columns, cells, entity, draft)
        });
        filled.map_err(|error| self.source.blame(error))
    }

    #[inline]
    fn fill_details(
        &self,
        columns: &EntityColumns,
        cells: &[Cell<'_>],
        entity: usize,
        draft: &mut Draft,
    ) -> Result<()> {
        let layout = &self.layout;
        for (column, commodity) in &columns.shortage_price {
            if let Some(price) = layout.amount(cells, *column)? {
                draft
                    .shortage_price
                    .set(draft.pair(entity, *commodity), price);
            }
        }

        for (column, commodity) in &columns.surplus_price {
            if let Some(price) = layout.amount(cells, *column)? {
                draft
                    .surplus_price
                    .set(draft.pair(entity, *commodity), price);
            }
        }
        for (column, commodity) in &columns.peak_price {
            if let Some(price) = layout.amount(cells, *column)? {
                draft.set_peak_price(*commodity, price)?;
            }
        }
        if !columns.storage.is_empty() {
            self.fill_storage(&columns.storage, cells, entity, draft)?;
        }

        let optional =
            |column: Option<usize>| column.map_or(Ok(None), |at| layout.amount(cells, at));
        if let Some(cost) = optional(columns.standalone_cost)? {
            draft.details(entity).standalone_cost = Some(cost);
        }
        if let Some(weight) = optional(columns.weight)? {
            draft.set_weight(entity, weight)?;
        }

        let filled = |column: Option<usize>| column.filter(|at| !cells[*at].text.is_empty());
        if let Some(column) = filled(columns.relay) {
            let relays =
                parse_flag(&cells[column].text).map_err(|error| layout.in_column(error, column))?;
            draft.set_relay(entity, relays);
        }
        if let Some(column) = filled(columns.owner) {
            draft.set_owner(entity, cells[column].name())?;
        }
        for (axis, column) in columns.position.into_iter().flatten().enumerate() {
            if let Some(place) = layout.notation.number(&cells[column])? {
                draft.details(entity).position[axis] = Some(place);
            }
        }
        Ok(())
    }

    pub fn fill_plans(&self, commodities: &Commodities, draft: &mut Draft) -> Result<()> {
        let outputs = self.in_header(self.columns.by_commodity("output", commodities))?;
        let owner = self.required("entity");
        let name = self.columns.position("plan");
        let cost = self.columns.position("cost");

        let filled = self.layout.each_row_of(&self.text, |cells| {
            let entity = draft.entities.require("entity", cells[owner].name())?;
            let name = name
                .map(|column| cells[column].name())
                .filter(|name| !name.is_empty());
            let cost = cost.map_or(Ok(None), |column| self.layout.amount(cells, column))?;

            let mut output = Vec::new();
            for (column, commodity) in &outputs {
                output.extend(
                    self.layout
                        .amount(cells, *column)?
                        .map(|rate| (*commodity, rate)),
                );
            }
            draft.add_plan(entity, name, cost.unwrap_or_default(), output)
        });
        filled.map_err(|error| self.source.blame(error))
    }
}

/// A spreadsheet's sum or average, first or last, would silently become one more entity.
pub(super) fn refuse_summary_row(draft: &Draft) -> Result<()> {
    /// Summaries lie within this many rows of either end.
    const END_ROWS: usize = 5;

    let count = draft.entities.len();
    let ends = (0..count.min(END_ROWS)).chain(count.saturating_sub(END_ROWS).max(END_ROWS)..count);
    let is_linked = |entity: u32| {
        draft
            .links
            .ends
            .iter()
            .any(|(from, to)| *from == entity || *to == entity)
    };
    let named =
        ends.filter_map(|entity| Some((entity, Summary::named(draft.entities.get(entity))?)));
    let suspects: Vec<_> = named
        .filter(|(entity, _)| !is_linked(*entity as u32))
        .collect();

    let each = draft.commodities.len();
    for (entity, kind) in &suspects {
        let describes = |rates: &[Rational]| {
            let mut others = ColumnSums::EMPTY;
            let totals = rates
                .chunks(each)
                .map(|own| own.iter().map(Rational::to_f64).sum::<f64>());
            for (_, total) in totals
                .clone()
                .enumerate()
                .filter(|(other, _)| suspects.iter().all(|(suspect, _)| suspect != other))
            {
                others.add(total);
            }
            others.count > 1
                && totals
                    .clone()
                    .nth(*entity)
                    .is_some_and(|own| own > 0.0 && kind.describes(own, &others))
        };

        if describes(&draft.demand) || describes(&draft.supply) {
            let verb = if *kind == Summary::Total {
                "adds up"
            } else {
                "summarises"
            };
            let cause = format!(
                "the row {} {verb} the others",
                quote(draft.entities.get(*entity))
            );
            return Err(Error::new(
                ErrorKind::Ambiguous,
                cause,
                "delete it, or rename it if it is an entity",
            ));
        }
    }
    Ok(())
}
