//! A traffic matrix as commodities: one for each source, which has more of it than its links can carry.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use super::graph::Graph;
use crate::error::list;
use crate::error::{Error, ErrorKind, Result, Setting, quote};
use crate::io::read::document::{Document, Value};
use crate::io::read::table::Summary;
use crate::io::read::table::{Cell, Field, Layout, Table, TableText, field_name};
use crate::model::{Draft, Names};
use crate::number::Rational;
use std::collections::HashSet;

const FIELDS: [Field; 3] = [
    Field::text("from"),
    Field::text("to"),
    Field::amount("rate"),
];

/// Source, sink and rate, by node.
type Entries = Vec<(usize, usize, Rational)>;

pub(super) struct Traffic {
    pub commodities: Names,
    /// By source and sink.
    rates: BTreeMap<(usize, usize), Rational>,
}

/// Reads a map of sources to maps of sinks to rates, under the `graph` of a node-link file.
pub(super) fn from_attributes(document: &Document<'_>, graph: &mut Graph<'_>) -> Result<()> {
    let is_map = |value: &Value<'_>| matches!(value, Value::Map(_));
    for (key, sources) in document
        .root
        .get("graph")
        .into_iter()
        .flat_map(|attributes| attributes.entries())
    {
        let name = document.name(key)?;
        if graph.options.traffic_from.as_deref() != Some(name) {
            let is_traffic = sources.entries().any(|(source, sinks)| {
                is_map(&sinks.value) && source.as_text().and_then(|id| graph.ids.find(id)).is_some()
            });
            graph.unused_traffic.extend(is_traffic.then(|| name.into()));
            continue;
        }

        for (source, sinks) in sources.entries() {
            if !is_map(&sinks.value) {
                return Err(document.expected(
                    sinks,
                    "a rate for each sink",
                    r#"{"0": {"1": 195}}"#,
                ));
            }
            for (sink, rate) in sinks.entries() {
                let [from, to] = [source, sink].map(|end| {
                    graph
                        .ids
                        .require("node", document.name(end)?)
                        .map_err(|error| document.locate(end, error))
                });
                graph.traffic.push((from?, to?, document.amount(rate)?));
            }
        }
    }
    Ok(())
}

fn from_table(path: &Path, graph: &Graph<'_>, notes: &mut Vec<String>) -> Result<Entries> {
    let options = &graph.options.read;
    let text = TableText::read(path, "traffic", options, notes)?;
    let names = graph.names();
    let positions: HashMap<_, _> = names.iter().copied().zip(0..).collect();
    let find = |name: &str| {
        positions
            .get(name)
            .copied()
            .or_else(|| graph.ids.find(name))
    };
    let node =
        |name: &str| find(name).ok_or_else(|| Error::unknown("node", name, names.iter().copied()));

    let is_list =
        |cells: &[Cell<'_>]| usize::from(cells.iter().any(|cell| field_name(&cell.text) == "to"));
    // A matrix may end in a column of totals, or in a separator.
    let is_margin =
        |name: &str| find(name).is_none() && (name.is_empty() || Summary::named(name).is_some());
    let width = |cells: &[Cell<'_>]| {
        cells
            .iter()
            .rposition(|cell| !is_margin(cell.name()))
            .map_or(0, |last| last + 1)
    };
    let is_matrix = |cells: &[Cell<'_>]| {
        let sinks = cells.get(1..width(cells)).unwrap_or_default();
        let known = sinks
            .iter()
            .filter(|cell| find(cell.name()).is_some())
            .count();
        usize::from(known > 1 && 2 * known > sinks.len())
    };
    let header = |score| Layout::find(&text.text, &text.source, options, score);
    let matrix = if header(&is_list as &dyn Fn(&[Cell<'_>]) -> usize)?.is_some() {
        None
    } else {
        header(&is_matrix)?
    };

    let mut entries = Vec::new();
    let mut pairs = HashSet::new();
    let mut add = |source: usize, sink: usize, rate: Rational| match source == sink
        || rate.is_zero()
        || pairs.insert((source, sink))
    {
        true => {
            entries.push((source, sink, rate));
            Ok(())
        }
        false => Err(given_twice(names[source], names[sink])),
    };
    let Some(mut layout) = matrix else {
        let table = Table::new(text, &FIELDS, FIELDS.len(), options, notes)?;
        let [from, to, rate] = FIELDS.map(|field| table.required(field.name));
        let read = table.layout.each_row_of(&table.text, |cells| {
            let rate = table.layout.amount(cells, rate)?.ok_or_else(|| {
                Error::invalid("the rate is empty", "give one, or delete the line")
            })?;
            add(node(cells[from].name())?, node(cells[to].name())?, rate)
        });
        return read
            .map(|()| entries)
            .map_err(|error| table.source.blame(error));
    };

    // With a name in its corner the matrix has no column of sources, and its rows follow the header's order.
    let first = usize::from(find(layout.header[0].name()).is_none());
    let end = width(&layout.header);
    let sinks = layout.header[first..end]
        .iter()
        .map(|cell| node(cell.name()))
        .collect::<Result<Vec<_>>>();
    let sinks = sinks.map_err(|error| text.source.blame(error.on_line(layout.header_line)))?;
    let columns: Vec<_> = (first..end).collect();
    let mut totals: Vec<_> = layout.header[end..]
        .iter()
        .map(Cell::name)
        .filter(|name| !name.is_empty())
        .map(|name| format!("column {}", quote(name)))
        .collect();
    text.refuse_flaws(layout.header_line, |_| true)?;
    layout.study(&text.text[layout.body.0..], layout.body.1, &columns)?;

    let mut rows = 0;
    let read = layout.each_row_of(&text.text, |cells| {
        if first == 1 && !cells[0].name().is_empty() && is_margin(cells[0].name()) {
            totals.push(format!("row {}", quote(cells[0].name())));
            return Ok(());
        }
        let in_order = || {
            sinks.get(rows).copied().ok_or_else(|| {
                Error::invalid(
                    "the matrix has more rows than columns",
                    "start each row with its source",
                )
            })
        };
        let source = if first == 1 {
            node(cells[0].name())?
        } else {
            in_order()?
        };
        rows += 1;
        for (column, sink) in columns.iter().zip(&sinks) {
            layout
                .amount(cells, *column)?
                .map_or(Ok(()), |rate| add(source, *sink, rate))?;
        }
        Ok(())
    });
    notes.push(
        text.source
            .note("read a matrix, with a row for each source and a column for each sink"),
    );
    if !totals.is_empty() {
        notes.push(text.source.note(&format!(
            "left out the {}, which names no node and sums up others",
            list(totals.into_iter(), 4)
        )));
    }
    read.map(|()| entries)
        .map_err(|error| text.source.blame(error))
}

fn given_twice(source: &str, sink: &str) -> Error {
    let cause = format!(
        "the traffic from {} to {} is given twice",
        quote(source),
        quote(sink)
    );
    Error::new(
        ErrorKind::Repeated,
        cause,
        "add the two up, or keep one; a table holds the traffic of one time",
    )
}

impl Traffic {
    /// `None` unless some is asked for. `has_table` says that a table gives the entities rates, prices or stores.
    pub fn read(
        graph: &mut Graph<'_>,
        has_table: bool,
        notes: &mut Vec<String>,
    ) -> Result<Option<Self>> {
        let options = graph.options;
        let entries = match (&options.traffic, &options.traffic_from) {
            (None, None) => return Ok(None),
            (Some(path), None) => {
                from_table(path, graph, notes).map_err(|error| error.in_file(path))?
            }
            (None, Some(name)) if graph.traffic.is_empty() => {
                return Err(Error::invalid(
                    format!("the graph has no traffic under {}", quote(name)),
                    "name an attribute of a node-link graph that maps each source to its sinks \
                     and rates",
                ));
            }
            (None, Some(_)) => std::mem::take(&mut graph.traffic),
            (Some(_), Some(_)) => {
                return Err(Error::needing(
                    ErrorKind::Invalid,
                    "the traffic is given twice",
                    "leave out {} or {}",
                    &["traffic", "traffic_from"].map(Setting::named),
                ));
            }
        };

        let has_rates = graph
            .nodes
            .iter()
            .filter_map(|node| node.numbers.as_deref())
            .any(|own| own.demand.is_some() || own.supply.is_some());
        if has_rates
            || has_table
            || !options.each_demand.is_zero()
            || !options.each_supply.is_zero()
        {
            return Err(Error::invalid(
                "traffic sets every demand and supply, and the nodes are given rates, prices or stores too",
                "leave those out; a table of entities may give `relay`, `owner`, `weight` and positions",
            ));
        }

        let names = graph.names();
        let mut rates = BTreeMap::new();
        for (source, sink, rate) in entries
            .into_iter()
            .filter(|(source, sink, rate)| source != sink && rate.is_positive())
        {
            if rates.insert((source, sink), rate).is_some() {
                return Err(given_twice(names[source], names[sink]));
            }
        }

        let mut sources: Vec<_> = rates.keys().map(|(source, _)| *source).collect();
        sources.dedup();
        let mut commodities = Names::default();
        for source in sources {
            commodities.push("commodity", names[source])?;
        }
        if rates.is_empty() {
            return Err(Error::invalid(
                "the traffic has no rate above 0 between two nodes",
                "check the table",
            ));
        }

        graph.all_relay = true;
        Ok(Some(Self { commodities, rates }))
    }

    /// `draft` has its links. Returns a remark.
    pub fn fill(self, entities: &[Option<u32>], draft: &mut Draft) -> Result<String> {
        let entity = |node: usize| {
            entities[node]
                .map(|entity| entity as usize)
                .ok_or_else(|| Error::invalid("the traffic names a group", "name its members"))
        };

        // For each entity, the most that its links can carry away, if they have a limit.
        let mut reach = vec![Some(Rational::ZERO); draft.entities.len()];
        for (link, (from, to)) in draft
            .links
            .ends
            .iter()
            .enumerate()
            .filter(|(_, (from, to))| from != to)
        {
            for sender in [Some(from), draft.undirected.then_some(to)]
                .into_iter()
                .flatten()
            {
                let own = &mut reach[*sender as usize];
                *own = own
                    .take()
                    .zip(draft.links.capacity.for_all(link))
                    .map(|(sum, capacity)| sum + capacity);
            }
        }

        for ((source, sink), rate) in &self.rates {
            let (source, sink) = (entity(*source)?, entity(*sink)?);
            let name = draft.entities.get(source);
            let Some(reach) = &reach[source] else {
                let cause = format!(
                    "a link out of {} has no capacity, so no supply there is more than its links \
                     can carry",
                    quote(name)
                );
                return Err(Error::needing(
                    ErrorKind::Invalid,
                    cause,
                    "give {} or {}",
                    &["capacity_from", "each_capacity"].map(Setting::named),
                ));
            };

            let commodity = self.commodities.require("commodity", name)?;
            let [at_source, at_sink] = [source, sink].map(|entity| draft.pair(entity, commodity));
            draft.supply[at_source] = reach + reach + Rational::ONE;
            draft.demand[at_sink] = rate.clone();
        }
        Ok(format!(
            "the traffic has {} pairs, and became one commodity for each of its {} sources; every \
             entity relays",
            self.rates.len(),
            self.commodities.len()
        ))
    }
}
