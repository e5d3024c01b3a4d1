//! What the graph formats have in common: nodes and edges with named attributes.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::ImportOptions;
use crate::error::{Error, Result, list, quote};
use crate::io::read::says_infinity;
use crate::model::{LinkList, Names, TERM_NAMES, Term, parse_amount, parse_number};
use crate::number::Rational;

/// Attributes past this many are not listed.
const MOST_ATTRIBUTES: usize = 200;

/// Where a node's name came from. A later source wins.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum Naming {
    #[default]
    Default,
    Drawing,
    Name,
    Label,
}

#[derive(Clone, Default)]
pub(super) struct GraphNode {
    pub label: Option<Box<str>>,
    naming: Naming,
    /// Most nodes have none of these.
    pub numbers: Option<Box<Numbers>>,
    /// A frame that a drawing puts round other nodes. It is no entity.
    pub is_group: bool,
}

#[derive(Clone, Default)]
pub(super) struct Numbers {
    pub demand: Option<Rational>,
    pub supply: Option<Rational>,
    /// Longitude and latitude, which win, and then x and y.
    pub positions: [[Option<Rational>; 2]; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
    Both,
}

impl Direction {
    pub fn of(directed: bool) -> Self {
        if directed { Self::Forward } else { Self::Both }
    }
}

pub(super) struct Graph<'o> {
    pub options: &'o ImportOptions,
    pub ids: Names,
    pub nodes: Vec<GraphNode>,
    /// The edges as written, with the terms that were asked for.
    pub edges: LinkList,
    pub directions: Vec<Direction>,
    pub all_relay: bool,
    /// Source, sink and rate, if the file's own traffic is asked for.
    pub traffic: Vec<(usize, usize, Rational)>,
    /// Attributes of the whole graph that look like traffic, and were not asked for.
    pub unused_traffic: Vec<String>,
    /// Remarks on how the file was understood.
    pub remarks: Vec<String>,
    unused_of_nodes: BTreeSet<String>,
    /// Each with whether all its values are numbers.
    unused_of_edges: BTreeMap<String, bool>,
    found_terms: [bool; 3],
}

/// How igraph, R and Python write a value that is missing.
fn is_absent(text: &str) -> bool {
    text.is_empty()
        || ["nan", "-nan", "na", "none", "null"]
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word))
}

impl GraphNode {
    pub fn set_label(&mut self, label: &str, naming: Naming) {
        let label = label.trim();
        if !label.is_empty() && (self.label.is_none() || naming > self.naming) {
            self.label = Some(label.into());
            self.naming = naming;
        }
    }

    /// Demotes its name, so that this node can be the default of others.
    pub fn as_default(&self) -> Self {
        Self {
            naming: Naming::Default,
            ..self.clone()
        }
    }

    pub fn set_position(&mut self, rank: usize, axis: usize, text: &str) -> bool {
        let Ok(place) = parse_number(text.trim()) else {
            return is_absent(text.trim());
        };
        self.numbers.get_or_insert_default().positions[rank][axis] = Some(place);
        true
    }

    /// Returns whether the attribute is of use.
    pub fn set(&mut self, attribute: &str, text: &str) -> Result<bool> {
        let is = |names: &[&str]| {
            names
                .iter()
                .any(|name| attribute.trim().eq_ignore_ascii_case(name))
        };

        let amount = || {
            (!is_absent(text.trim()))
                .then(|| parse_amount(text))
                .transpose()
        };
        match () {
            () if is(&["label"]) => self.set_label(text, Naming::Label),
            () if is(&["name"]) => self.set_label(text, Naming::Name),
            () if is(&["demand"]) => self.numbers.get_or_insert_default().demand = amount()?,
            () if is(&["supply"]) => self.numbers.get_or_insert_default().supply = amount()?,
            () if is(&["longitude", "lon", "lng", "long"]) => {
                return Ok(self.set_position(0, 0, text));
            }
            () if is(&["latitude", "lat"]) => return Ok(self.set_position(0, 1, text)),
            () if is(&["x"]) => return Ok(self.set_position(1, 0, text)),
            () if is(&["y"]) => return Ok(self.set_position(1, 1, text)),
            () => return Ok(false),
        }
        Ok(true)
    }
}

impl<'o> Graph<'o> {
    pub fn new(options: &'o ImportOptions) -> Self {
        Self {
            options,
            ids: Names::default(),
            nodes: Vec::new(),
            edges: LinkList::default(),
            directions: Vec::new(),
            all_relay: false,
            traffic: Vec::new(),
            unused_traffic: Vec::new(),
            remarks: Vec::new(),
            unused_of_nodes: BTreeSet::new(),
            unused_of_edges: BTreeMap::new(),
            found_terms: [false; 3],
        }
    }

    pub fn add_node(&mut self, id: &str, node: GraphNode) -> Result<usize> {
        let position = self.ids.push("node", id)?;
        self.nodes.push(node);
        Ok(position)
    }

    /// Nodes with the ids 1 to `count`.
    pub fn add_numbered_nodes(&mut self, count: &str) -> Result<()> {
        const BYTES_A_NODE: usize = 400;
        let count: usize = count.parse().map_err(|_| {
            Error::syntax(
                format!("{} is not a count of nodes", quote(count)),
                "write a whole number",
            )
        })?;
        if count > crate::limits::PAIRS {
            return Err(Error::limit(
                format!("the nodes pass the limit of {}", crate::limits::PAIRS),
                "split the graph",
            ));
        }
        crate::memory::require(count * BYTES_A_NODE, "the graph")?;
        (1..=count).try_for_each(|id| {
            self.add_node(&id.to_string(), GraphNode::default())
                .map(drop)
        })
    }

    /// The node that is counted as `number`, from 1.
    pub fn numbered(&self, number: &str) -> Result<usize> {
        let node = number
            .parse::<usize>()
            .ok()
            .filter(|node| (1..=self.nodes.len()).contains(node));
        let remedy = || format!("use a number from 1 to {}", self.nodes.len());
        node.map(|node| node - 1)
            .ok_or_else(|| Error::syntax(format!("there is no node {}", quote(number)), remedy()))
    }

    pub fn set_node_attribute(&mut self, node: usize, attribute: &str, text: &str) -> Result<()> {
        if !self.nodes[node].set(attribute, text)? {
            self.leave_node_attribute(attribute);
        }
        Ok(())
    }

    pub fn leave_node_attribute(&mut self, attribute: &str) {
        if self.unused_of_nodes.len() < MOST_ATTRIBUTES && !self.unused_of_nodes.contains(attribute)
        {
            self.unused_of_nodes.insert(attribute.into());
        }
    }

    pub fn add_edge(&mut self, from: usize, to: usize, direction: Direction) {
        self.edges.push_plain(from as u32, to as u32);
        self.directions.push(direction);
    }

    pub fn set_direction(&mut self, direction: Direction) {
        if let Some(last) = self.directions.last_mut() {
            *last = direction;
        }
    }

    /// Follows the arrowheads that a drawing gives the last edge, at its source and at its target.
    pub fn follow_arrows(&mut self, at_source: bool, at_target: bool) -> Result<()> {
        if !at_source && !at_target && !self.options.undirected {
            let remedy = "draw one, or make every link work both ways with {}";
            return Err(Error::needing(
                crate::ErrorKind::Ambiguous,
                "the edge is drawn with no arrow",
                remedy,
                &[crate::Setting::named("undirected")],
            ));
        }
        self.set_direction(match (at_source, at_target) {
            (false, true) => Direction::Forward,
            (true, false) => Direction::Backward,
            _ => Direction::Both,
        });
        Ok(())
    }

    fn sources(&self) -> [Option<&'o str>; 3] {
        [
            &self.options.capacity_from,
            &self.options.efficiency_from,
            &self.options.cost_from,
        ]
        .map(Option::as_deref)
    }

    /// Whether an attribute of edges is asked for as a term.
    pub fn is_term(&self, attribute: &str) -> bool {
        self.sources()
            .into_iter()
            .flatten()
            .any(|source| source.eq_ignore_ascii_case(attribute.trim()))
    }

    /// Gives the last edge the weight 1, which GEXF and Pajek leave unwritten.
    pub fn set_default_weight(&mut self) -> Result<()> {
        if self.is_term("weight") {
            self.set_edge_attribute("weight", "1")
        } else {
            Ok(())
        }
    }

    /// Sets an attribute of the last edge.
    pub fn set_edge_attribute(&mut self, attribute: &str, text: &str) -> Result<()> {
        let text = text.trim();
        if !self.is_term(attribute) {
            let is_number = || is_absent(text) || text.parse::<f64>().is_ok();
            let has_room = self.unused_of_edges.len() < MOST_ATTRIBUTES;
            match self.unused_of_edges.get_mut(attribute) {
                Some(numeric) => *numeric = *numeric && is_number(),
                None if has_room => _ = self.unused_of_edges.insert(attribute.into(), is_number()),
                None => {}
            }
            return Ok(());
        }

        for (term, source) in self.sources().into_iter().enumerate() {
            if source.is_some_and(|source| source.eq_ignore_ascii_case(attribute.trim())) {
                let has_value = !(is_absent(text) || term == 0 && says_infinity(text));
                self.set_term(
                    term,
                    has_value.then(|| parse_amount(text)).transpose()?.into(),
                );
            }
        }
        Ok(())
    }

    /// Sets one of [`TERM_NAMES`] on the last edge.
    pub fn set_term(&mut self, term: usize, value: Term) {
        let edge = self.directions.len() - 1;
        self.found_terms[term] = true;
        [
            &mut self.edges.capacity,
            &mut self.edges.efficiency,
            &mut self.edges.cost,
        ][term]
            .set(edge, value);
    }

    /// Fails if no edge has an attribute that was asked for.
    pub fn check_terms(&self) -> Result<()> {
        for (term, source) in self.sources().into_iter().enumerate() {
            if let Some(source) = source.filter(|_| !self.found_terms[term]) {
                if self.unused_of_edges.is_empty() {
                    return Err(Error::invalid(
                        format!(
                            "the edges have no attribute {}, nor any other",
                            quote(source)
                        ),
                        format!("leave the {} out", TERM_NAMES[term]),
                    ));
                }
                return Err(Error::unknown(
                    "edge attribute",
                    source,
                    self.unused_of_edges.keys().map(String::as_str),
                ));
            }
        }
        Ok(())
    }

    /// Each node's label where it is unique, or else its id.
    pub fn names(&self) -> Vec<&str> {
        let labels = self
            .nodes
            .iter()
            .map(|node| node.label.as_deref().filter(|_| !node.is_group));
        let mut seen = HashSet::new();
        let shared: HashSet<_> = labels
            .clone()
            .flatten()
            .filter(|label| !seen.insert(*label))
            .collect();

        let chosen = labels.zip(self.ids.iter());
        let names: Vec<_> = chosen
            .map(|(label, id)| label.filter(|label| !shared.contains(label)).unwrap_or(id))
            .collect();
        let distinct = seen.is_empty() || names.iter().collect::<HashSet<_>>().len() == names.len();
        if distinct {
            names
        } else {
            self.ids.iter().collect()
        }
    }

    /// The attributes that were left out, in words.
    pub fn left_out(&self) -> String {
        const SHOWN: usize = 12;
        let of_edges = |numeric: bool| {
            self.unused_of_edges
                .iter()
                .filter(|(_, own)| **own == numeric)
                .map(|(name, _)| quote(name))
                .collect()
        };
        let groups: [(&str, Vec<String>); 4] = [
            (
                "of the graph, traffic",
                self.unused_traffic.iter().map(|name| quote(name)).collect(),
            ),
            (
                "of nodes",
                self.unused_of_nodes
                    .iter()
                    .map(|name| quote(name))
                    .collect(),
            ),
            ("of edges", of_edges(false)),
            ("of edges, numeric", of_edges(true)),
        ];

        let used = groups.into_iter().filter(|(_, names)| !names.is_empty());
        let parts: Vec<_> = used
            .map(|(kind, names)| format!("{} ({kind})", list(names.into_iter(), SHOWN)))
            .collect();
        if parts.is_empty() {
            "no attribute was left out".into()
        } else {
            format!("attributes left out: {}", parts.join("; "))
        }
    }
}
