//! Edges of an XML file that come before their nodes.

use super::graph::{Direction, Graph};
use crate::error::Result;
use crate::io::read::text::place;
use crate::io::read::xml::Element;

/// Edges whose nodes come later in the file: each one's number, ends and offset.
#[derive(Default)]
pub(super) struct EarlyEdges(Vec<(usize, [Box<str>; 2], usize)>);

impl EarlyEdges {
    pub fn add_edge(
        &mut self,
        graph: &mut Graph<'_>,
        element: &Element<'_>,
        direction: Direction,
    ) -> Result<()> {
        let ends = [element.require("source")?, element.require("target")?];
        let nodes = graph.ids.find(&ends[0]).zip(graph.ids.find(&ends[1]));
        if nodes.is_none() {
            self.0
                .push((graph.directions.len(), ends.map(Into::into), element.offset));
        }
        let (from, to) = nodes.unwrap_or_default();
        graph.add_edge(from, to, direction);
        Ok(())
    }

    pub fn connect(self, graph: &mut Graph<'_>, text: &str) -> Result<()> {
        for (edge, ends, offset) in self.0 {
            let [from, to] = ends.map(|id| {
                graph
                    .ids
                    .require("node", &id)
                    .map_err(|error| error.at(place(text, offset)))
            });
            graph.edges.ends[edge] = (from? as u32, to? as u32);
        }
        Ok(())
    }
}
