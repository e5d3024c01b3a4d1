//! A graph file to a model.

use std::path::Path;

use super::graph::{Direction, Graph};
use super::traffic::Traffic;
use super::{
    GraphFormat, ImportOptions, dimacs, edge_list, format, gexf, graphml, matrix_market, node_link,
    pajek,
};
use crate::error::count;
use crate::error::{Error, Result, list, quote};
use crate::io::read::table::{Commodities, Table, TableText};
use crate::io::read::{DOCUMENT_GROWTH, Loaded, extension, note, text};
use crate::model::Term;
use crate::model::{Draft, LinkTerms, checked_amount};

/// Makes a model from a graph file. The last of the notes says what was read.
///
/// # Errors
/// If a file cannot be read, is not well formed, or could mean two graphs.
pub fn import_graph(path: impl AsRef<Path>, options: &ImportOptions) -> Result<Loaded> {
    import(path.as_ref(), options).map_err(|error| error.in_file(path.as_ref()))
}

fn import(path: &Path, options: &ImportOptions) -> Result<Loaded> {
    let mut notes = Vec::new();
    let mut graph = read(path, options, &mut notes)?;
    graph.check_terms()?;
    notes.extend(graph.remarks.drain(..).map(|remark| note(path, &remark)));

    let table = options.entities.as_deref().map(|table| {
        let text = TableText::read(table, "entities", &options.read, &mut notes)?;
        let mut table = Table::of_entities(text, &options.read, &mut notes)?;
        let names = graph.names();
        table.drop_footnotes(
            |name| graph.ids.find(name).is_some() || names.contains(&name),
            &mut notes,
        );
        Ok::<_, Error>(table)
    });
    let table = table.transpose()?;
    let commodities = table
        .as_ref()
        .map(Table::commodities)
        .transpose()?
        .unwrap_or_default();
    let sets_amounts = table
        .as_ref()
        .map(|table| table.sets_amounts(&commodities))
        .transpose()?;
    let traffic = Traffic::read(&mut graph, sets_amounts == Some(true), &mut notes)?;
    let mut draft = Draft::new(
        traffic
            .as_ref()
            .map_or(commodities.names.clone(), |traffic| {
                traffic.commodities.clone()
            }),
    )?;
    let mut remarks = Vec::new();
    let entities = add_entities(&graph, &mut draft, &mut remarks)?;
    if let Some(table) = table {
        fill_from_table(
            &table,
            &commodities,
            &graph,
            &entities,
            &mut draft,
            &mut remarks,
        )?;
    }
    let [one_way, two_way] = add_links(&graph, &entities, &mut draft)?;

    if let Some(traffic) = traffic {
        remarks.push(traffic.fill(&entities, &mut draft)?);
    }

    let links = match (one_way, two_way) {
        (_, 0) => count(one_way, "directed link", "directed links"),
        (0, _) => count(two_way, "undirected link", "undirected links"),
        _ => format!(
            "{} links, {one_way} directed and {two_way} undirected",
            one_way + two_way
        ),
    };
    remarks.push(format!(
        "read {} and {links}; {}",
        count(draft.entities.len(), "entity", "entities"),
        graph.left_out()
    ));
    notes.extend(remarks.iter().map(|remark| note(path, remark)));

    Ok(Loaded {
        model: draft.finish()?,
        notes,
    })
}

fn read<'o>(path: &Path, options: &'o ImportOptions, notes: &mut Vec<String>) -> Result<Graph<'o>> {
    if let Some(foreign) = format::foreign_folder(path) {
        return Err(foreign);
    }
    let bytes = text::read_bytes(path, DOCUMENT_GROWTH)?;
    let table = TableText::of_bytes(bytes, path, "links", &options.read, notes)?;
    let format = match options.format {
        _ if table.source.sheet.is_some() => GraphFormat::EdgeList,
        Some(format) => format,
        None => format::detect(&table.text, &extension(path))?,
    };
    if format != GraphFormat::EdgeList && (options.header.is_some() || options.columns.is_some()) {
        return Err(Error::invalid(
            "only an edge list has a header and columns",
            "leave those options out",
        ));
    }

    let mut graph = Graph::new(options);
    let text = &table.text;
    match format {
        GraphFormat::GraphMl => graphml::read(text, &mut graph),
        GraphFormat::Gexf => gexf::read(text, &mut graph),
        GraphFormat::Gml => node_link::from_gml(text, &mut graph),
        GraphFormat::NodeLink => node_link::from_json(text, &mut graph),
        GraphFormat::Pajek => pajek::read(text, &mut graph),
        GraphFormat::MatrixMarket => matrix_market::read(text, &mut graph),
        GraphFormat::Dimacs => dimacs::read(text, &mut graph),
        GraphFormat::EdgeList => {
            edge_list::read(&table, &mut graph).map_err(|error| table.source.blame(error))
        }
    }?;
    Ok(graph)
}

/// Returns the entity of each node that is one.
fn add_entities(
    graph: &Graph<'_>,
    draft: &mut Draft,
    remarks: &mut Vec<String>,
) -> Result<Vec<Option<u32>>> {
    draft.reserve(graph.nodes.len())?;
    draft.relays.by_default = graph.all_relay;
    let each_demand = checked_amount(graph.options.each_demand.clone())?;
    let each_supply = checked_amount(graph.options.each_supply.clone())?;

    let mut entities = Vec::with_capacity(graph.nodes.len());
    let mut renamed = 0;
    for (node, name) in graph.nodes.iter().zip(graph.names()) {
        if node.is_group {
            entities.push(None);
            continue;
        }
        let entity = draft.add_entity(name)?;
        entities.push(Some(entity as u32));
        renamed += usize::from(node.label.as_deref().is_some_and(|label| label != name));

        let numbers = node.numbers.as_deref();
        let pairs = draft.pair(entity, 0)..draft.pair(entity + 1, 0);
        draft.demand[pairs.clone()].fill(
            numbers
                .and_then(|own| own.demand.as_ref())
                .unwrap_or(&each_demand)
                .clone(),
        );
        draft.supply[pairs].fill(
            numbers
                .and_then(|own| own.supply.as_ref())
                .unwrap_or(&each_supply)
                .clone(),
        );

        if let Some(position) = numbers.and_then(|own| {
            own.positions
                .iter()
                .find(|axes| axes.iter().all(Option::is_some))
        }) {
            draft.details(entity).position = position.clone();
        }
    }

    remarks.extend(
        (renamed > 0)
            .then(|| format!("{renamed} nodes go by their ids, as their labels are not unique")),
    );
    let groups = entities.len() - draft.entities.len();
    remarks.extend(
        (groups > 0)
            .then(|| format!("groups are not entities, so {groups} of the nodes were left out")),
    );
    Ok(entities)
}

fn fill_from_table(
    table: &Table,
    commodities: &Commodities,
    graph: &Graph<'_>,
    entities: &[Option<u32>],
    draft: &mut Draft,
    remarks: &mut Vec<String>,
) -> Result<()> {
    let mut listed = vec![false; draft.entities.len()];
    table.fill_entities(commodities, draft, |draft, name| {
        let by_id = |error| {
            graph
                .ids
                .find(name)
                .and_then(|node| Some(entities[node]? as usize))
                .ok_or(error)
        };
        let entity = draft.entities.require("node", name).or_else(by_id)?;
        match std::mem::replace(&mut listed[entity], true) {
            true => Err(Error::repeated("node", name)),
            false => Ok(entity),
        }
    })?;

    let missing: Vec<_> = draft
        .entities
        .iter()
        .zip(listed)
        .filter(|(_, listed)| !listed)
        .collect();
    if !missing.is_empty() {
        let names = list(missing.into_iter().map(|(name, _)| quote(name)), 5);
        remarks.push(format!("the table of entities has no row for {names}"));
    }
    Ok(())
}

/// Returns how many edges work one way, and how many both.
fn add_links(graph: &Graph<'_>, entities: &[Option<u32>], draft: &mut Draft) -> Result<[usize; 2]> {
    let is_two_way =
        |direction: &Direction| graph.options.undirected || *direction == Direction::Both;
    let two_way = graph
        .directions
        .iter()
        .filter(|direction| is_two_way(direction))
        .count();
    draft.undirected = two_way > 0 && two_way == graph.directions.len();
    let has_terms = graph.edges.has_terms();

    for (edge, (&(source, target), direction)) in
        graph.edges.ends.iter().zip(&graph.directions).enumerate()
    {
        let entity = |node: u32| {
            let cause = || {
                format!(
                    "an edge ends at the group {}",
                    quote(graph.ids.get(node as usize))
                )
            };
            entities[node as usize]
                .ok_or_else(|| Error::invalid(cause(), "draw it to the members that it stands for"))
        };
        let mut ends = (entity(source)?, entity(target)?);
        if *direction == Direction::Backward {
            ends = (ends.1, ends.0);
        }

        // An entity serves itself freely, whatever a loop says.
        let mut terms = if has_terms && source != target {
            graph.edges.terms(edge)
        } else {
            LinkTerms::default()
        };
        if terms[0] == Term::Absent && source != target {
            terms[0] = graph
                .options
                .each_capacity
                .clone()
                .map(checked_amount)
                .transpose()?
                .into();
        }

        let back =
            (is_two_way(direction) && !draft.undirected).then(|| ((ends.1, ends.0), terms.clone()));
        for (ends, terms) in [(ends, terms)].into_iter().chain(back) {
            draft
                .add_link_between(ends, terms)
                .map_err(|error| error.at(format!("edge {}", edge + 1)))?;
        }
    }
    Ok([graph.directions.len() - two_way, two_way])
}
