//! A *view* is the style and the words of every node and edge, for one commodity.

use serde::Serialize;

use super::scene::{Edge, NodeFigures, Scene, SceneNode, Shade};
use crate::model::Model;
use crate::report::words::{self, float};

/// How a node or an edge looks.
#[derive(Serialize)]
pub(super) struct Mark {
    pub class: String,
    /// A node's shape; or for an edge its width, negative if its arrow points back, as text.
    pub form: String,
    /// Beside it, and on hover.
    pub label: String,
    pub details: String,
}

#[derive(Serialize)]
pub(super) struct View {
    pub commodity: String,
    pub nodes: Vec<Mark>,
    pub edges: Vec<Mark>,
}

/// A link counts as full from this share of its capacity, which allows for rounding.
const FULL_SHARE: f64 = 1.0 - 1e-6;
/// Characters of a link's name in its label.
const LINK_NAME_LENGTH: usize = 16;

fn figure_of(amount: f64) -> String {
    float(amount, 4)
}

pub(super) fn name(model: &Model, node: &SceneNode) -> String {
    node.entity
        .map_or("everyone".into(), |entity| words::entity(model, entity))
}

pub(super) fn shape(standing: Shade, size: f64) -> String {
    let [side, wide, across] = [0.8, 1.25, 2.0].map(|factor| format!("{:.1}", factor * size));
    match standing {
        Shade::FarShort | Shade::Short => format!("M-{wide}-{side}H{wide}L0 {wide}Z"),
        Shade::NoDemand => format!("M-{side}-{side}H{side}V{side}H-{side}Z"),
        _ => format!("M-{size:.1} 0a1 1 0 0 0 {across} 0a1 1 0 0 0-{across} 0"),
    }
}

fn node_mark(model: &Model, node: &SceneNode, commodity: usize, radius: f64) -> Mark {
    let Some(NodeFigures {
        demand,
        supply,
        slack,
        standing,
        is_bottleneck,
    }) = node.amounts.get(commodity)
    else {
        return Mark {
            class: "hub".into(),
            form: shape(Shade::JustMet, radius),
            label: String::new(),
            details: "a pool: everyone may serve everyone".into(),
        };
    };

    let amounts = [("needs", demand), ("has", supply)]
        .into_iter()
        .filter(|(_, amount)| **amount > 0.0);
    let label = amounts
        .map(|(verb, amount)| format!("{verb} {}", figure_of(*amount)))
        .collect::<Vec<_>>()
        .join(", ");
    let fares = match standing {
        Shade::NoDemand => None,
        Shade::FarShort | Shade::Short => Some(format!("short by {}", figure_of(-slack))),
        _ => Some(format!("{} to spare", figure_of(*slack))),
    };

    let relays = node.entity.is_some_and(|entity| model.relays(entity));
    let details = [
        (!label.is_empty()).then(|| label.clone()),
        fares,
        is_bottleneck.then(|| "in the bottleneck".into()),
        relays.then(|| "relays".into()),
    ];
    let class = format!(
        "s{}{}",
        *standing as usize,
        if *is_bottleneck { " tight" } else { "" }
    );

    Mark {
        class,
        form: shape(*standing, radius),
        label,
        details: details.into_iter().flatten().collect::<Vec<_>>().join("; "),
    }
}

fn edge_mark(edge: &Edge, commodity: usize, heaviest: f64, radius: f64) -> Mark {
    let loads = edge.loads[commodity];
    let side = if loads[0] == loads[1] {
        usize::from(!edge.is_open[0])
    } else {
        usize::from(loads[1] > loads[0])
    };
    let capacity = Some(edge.capacities[commodity][side]).filter(|capacity| capacity.is_finite());
    let label = figure_of(loads[side])
        + &capacity
            .map(|capacity| format!(" of {}", figure_of(capacity)))
            .unwrap_or_default();
    let back =
        (loads[1 - side] > 0.0).then(|| format!(", and {} back", figure_of(loads[1 - side])));

    let is_full = |load: f64| capacity.is_some_and(|capacity| load >= capacity * FULL_SHARE);
    let all: f64 = edge.loads.iter().map(|own| own[side]).sum();
    let others = if edge.is_shared {
        all - loads[side]
    } else {
        0.0
    };

    let class = match () {
        () if edge.is_binding => "binding",
        () if others > 0.0 && is_full(all) => "full",
        () if loads[side] == 0.0 => {
            if edge.is_open == [true; 2] {
                "idle open"
            } else {
                "idle"
            }
        }
        () if is_full(loads[side]) => "full",
        () => "used",
    };

    let width = (0.6 + radius / 14.0) * (1.0 + 2.2 * (loads[side] / heaviest).sqrt());
    let form = format!("{:.1}", if side == 0 { width } else { -width });
    let mut details = format!("carries {label}{}", back.unwrap_or_default());
    let mut label = label;
    if others > 0.0 {
        details += &format!("; other commodities take {}", figure_of(others));
        label += &format!("\nothers take {}", figure_of(others));
    }

    // The modes of a schedule go by their links' names, so those must be found in the picture.
    for (name, share) in &edge.turns {
        let time = share.map_or("takes turns".into(), |share| {
            format!("is on {}% of the time", float(100.0 * share, 3))
        });
        details += &format!(
            "; link {} {time}",
            words::abridged(name, words::NAME_LENGTH)
        );
    }
    let names = edge
        .turns
        .iter()
        .map(|(name, _)| words::abridged(name, LINK_NAME_LENGTH));
    if let Some(names) = names.reduce(|one, other| one + ", " + &other) {
        label = format!("{names}\n{label}");
    }

    Mark {
        class: class.into(),
        form,
        label: if loads[side] > 0.0 || capacity.is_some() {
            label
        } else {
            String::new()
        },
        details,
    }
}

pub(super) fn view(model: &Model, scene: &Scene, commodity: usize, radius: f64) -> View {
    let heaviest = scene
        .edges
        .iter()
        .flat_map(|edge| edge.loads[commodity])
        .fold(f64::MIN_POSITIVE, f64::max);

    View {
        commodity: words::commodity(model, commodity),
        nodes: scene
            .nodes
            .iter()
            .map(|node| node_mark(model, node, commodity, radius))
            .collect(),
        edges: scene
            .edges
            .iter()
            .map(|edge| edge_mark(edge, commodity, heaviest, radius))
            .collect(),
    }
}
