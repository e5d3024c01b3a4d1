//! The scene as SVG, with its legend, and as data for the script.

use std::fmt::Write;

use super::Position;
use super::labels::LabelSpace;
use super::layout::{FEW_NODES, Placement, WIDTH};
use super::scene::{Scene, Shade};
use super::view::{View, name, shape, view};
use crate::explain::Explanation;
use crate::model::Model;
use crate::report::chart::{bars, escape, fitted, text_width};
use crate::report::words::count;

pub(in crate::report) const SCRIPT: &str = include_str!("network.js");

/// Orange to blue, which colour-blind readers can follow. The short also have a shape of their own.
const SCALE: [(Shade, &str, &str); 6] = [
    (Shade::FarShort, "#a63603", "short by 25% or more"),
    (Shade::Short, "#fd9d4c", "short by under 25%"),
    (Shade::JustMet, "#ffffff", "just met"),
    (Shade::Spare, "#9ecae1", "under 25% to spare"),
    (Shade::Ample, "#3f8fce", "25% or more to spare"),
    (Shade::NoDemand, "#c4c4c4", "no demand"),
];
const MOST_LABELS: usize = 150;
const MOST_LABELLED_EDGES: usize = 40;
const NAME_WIDTH: f64 = 140.0;
const LINE_HEIGHT: f64 = 16.0;
/// The size of the figures on a link, beside that of a name.
const AMOUNT_SIZE: f64 = 0.85;
/// Views hold about this many nodes and edges in all, which keeps the page small.
const MOST_MARKS: usize = 60_000;
/// The share of an edge's length at which its arrow stands.
const ARROW_AT: f64 = 0.58;

/// A line with an arrowhead part of the way along. The script draws the same.
fn arrow(from: Position, to: Position, head: f64) -> String {
    let along = [to[0] - from[0], to[1] - from[1]];
    let length = along[0].hypot(along[1]).max(f64::EPSILON);
    let [dx, dy] = along.map(|part| part / length * head.min(length / 5.0));
    let [x, y] = [0, 1].map(|axis| from[axis] + ARROW_AT * along[axis]);
    let line = format!("M{:.1} {:.1}L{:.1} {:.1}", from[0], from[1], to[0], to[1]);
    if head == 0.0 {
        line
    } else {
        format!(
            "{line}M{:.1} {:.1}L{x:.1} {y:.1}L{:.1} {:.1}",
            x - dx - dy / 2.0,
            y - dy + dx / 2.0,
            x - dx + dy / 2.0,
            y - dy - dx / 2.0
        )
    }
}

fn labels(
    scene: &Scene,
    layout: &Placement,
    view: &View,
    names: &[String],
    order: &[usize],
) -> String {
    let mut room = LabelSpace::new(scene, layout);
    let mut svg = String::new();
    let mut write = |[x, y]: Position, class: &str, text: &str| {
        _ = write!(
            svg,
            "<text x='{x:.0}' y='{:.0}' class='{class}'>{}</text>",
            y + 4.0,
            escape(text)
        )
    };
    let is_few = layout.is_columns || scene.nodes.len() <= FEW_NODES;

    for node in order.iter().take(MOST_LABELS) {
        let name = fitted(&names[*node], NAME_WIDTH);
        let amounts = Some(&view.nodes[*node].label).filter(|label| is_few && !label.is_empty());
        let two_lines = amounts.and_then(|amounts| {
            Some((
                room.beside_node(
                    *node,
                    [
                        text_width(&name).max(0.8 * text_width(amounts)) / 2.0,
                        LINE_HEIGHT,
                    ],
                    true,
                )?,
                amounts,
            ))
        });

        match two_lines {
            Some(([x, y], amounts)) => {
                write([x, y - LINE_HEIGHT / 2.0], "name", &name);
                write([x, y + LINE_HEIGHT / 2.0], "amount", amounts);
            }
            None => room
                .beside_node(*node, [text_width(&name) / 2.0, LINE_HEIGHT / 2.0], is_few)
                .into_iter()
                .for_each(|centre| write(centre, "name", &name)),
        }
    }

    for (edge, mark) in view
        .edges
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, mark)| scene.edges.len() <= MOST_LABELLED_EDGES && !mark.label.is_empty())
    {
        // A link's name goes above its figures, which keeps the label narrow.
        let lines: Vec<_> = mark.label.lines().collect();
        let width = lines
            .iter()
            .map(|line| AMOUNT_SIZE * text_width(line))
            .fold(0.0, f64::max);
        let height = LINE_HEIGHT * lines.len() as f64;
        if let Some([x, y]) = room.beside_edge(edge, [width / 2.0, height / 2.0]) {
            for (at, line) in lines.into_iter().enumerate() {
                write(
                    [x, y + (at as f64 + 0.5) * LINE_HEIGHT - height / 2.0],
                    "amount",
                    line,
                );
            }
        }
    }

    svg
}

fn marks(scene: &Scene, layout: &Placement, view: &View, names: &[String]) -> String {
    let mut svg = String::from("<g id='edges'>");
    for (edge, mark) in scene.edges.iter().zip(&view.edges) {
        let [from, to] = if mark.form.starts_with('-') {
            [edge.ends[1], edge.ends[0]]
        } else {
            edge.ends
        };

        let path = arrow(
            layout.points[from],
            layout.points[to],
            if mark.class.ends_with("open") {
                0.0
            } else {
                layout.radius.min(8.0)
            },
        );
        let title = escape(&format!(
            "{} to {}: {}",
            names[from], names[to], mark.details
        ));

        _ = write!(
            svg,
            "<path class='{}' stroke-width='{}' d='{path}'><title>{title}</title></path>",
            mark.class,
            mark.form.trim_start_matches('-')
        );
    }

    svg += "</g><g id='nodes'>";
    for (([x, y], mark), name) in layout.points.iter().zip(&view.nodes).zip(names) {
        let title = escape(&format!("{name}: {}", mark.details));
        _ = write!(
            svg,
            "<path class='{}' transform='translate({x:.1} {y:.1})' \
             d='{}'><title>{title}</title></path>",
            mark.class, mark.form
        );
    }
    svg + "</g>"
}

fn legend(views: &[View]) -> String {
    let classes: std::collections::HashSet<_> = views
        .iter()
        .flat_map(|view| view.nodes.iter().chain(&view.edges))
        .flat_map(|mark| mark.class.split(' '))
        .collect();
    let key = |class: &str, path: &str, text: &str| {
        format!(
            "<li><svg viewBox='-12 -9 24 18' width='24' height='18'><path class='{class}' \
             d='{path}'/></svg>{text}</li>"
        )
    };

    let nodes = SCALE.map(|(standing, _, text)| {
        (
            format!("s{}", standing as usize),
            shape(standing, 6.0),
            text,
        )
    });
    let edges = [
        ("used", "carries goods; wider is more"),
        ("full", "at its capacity"),
        ("binding", "full under every best policy"),
        ("idle", "carries none"),
    ];

    let keys = nodes
        .into_iter()
        .chain([(
            "tight".into(),
            shape(Shade::Spare, 6.0),
            "in the bottleneck",
        )])
        .chain(edges.map(|(class, text)| (class.into(), "M-11 0H11".into(), text)));
    let keys: String = keys
        .filter(|(class, ..)| classes.contains(class.as_str()))
        .map(|(class, path, text)| key(&class, &path, text))
        .collect();

    let colours: String = SCALE
        .iter()
        .map(|(standing, colour, _)| format!(".s{}{{fill:{colour}}}", *standing as usize))
        .collect();
    format!("<style>{colours}</style><ul class='legend'>{keys}</ul>")
}

/// How all demands fare, where not all are drawn.
fn overview(scene: &Scene) -> String {
    let rows = SCALE.map(|(standing, _, text)| {
        (
            text.to_string(),
            vec![
                scene
                    .standings
                    .iter()
                    .filter(|own| **own == standing)
                    .count() as f64,
            ],
        )
    });

    let title = "How the demands of the whole model fare";
    crate::report::markup::chart(|paper| bars(paper, title, &["demands"], &rows), title)
}

/// What `network.js` is given.
#[derive(serde::Serialize)]
#[serde(rename_all = "camelCase")]
struct ScriptData<'a> {
    /// By node, where the name that is drawn has been cut.
    long_names: std::collections::BTreeMap<usize, &'a str>,
    width: f64,
    height: f64,
    radius: f64,
    is_columns: bool,
    names: &'a [String],
    /// The nodes, as they get their turn at a label.
    order: &'a [usize],
    views: &'a [View],
    points: Vec<[f64; 2]>,
    ends: Vec<[usize; 2]>,
}

/// The picture with its controls, legend and caption, as HTML.
pub(in crate::report) fn figure(
    model: &Model,
    explanation: &Explanation,
    solution: Option<&crate::DispatchRow>,
    buys: bool,
) -> String {
    let scene = Scene::new(model, explanation, solution);
    let layout = Placement::new(model, &scene);
    let names: Vec<_> = scene.nodes.iter().map(|node| name(model, node)).collect();
    let tightest = explanation
        .check
        .bottleneck
        .iter()
        .max_by_key(|queue| &queue.price)
        .map_or(0, |queue| queue.commodity);
    let commodities = [tightest]
        .into_iter()
        .chain((0..model.commodity_count()).filter(|commodity| *commodity != tightest));
    let most_views = MOST_MARKS.div_ceil(scene.nodes.len() + scene.edges.len());
    let views: Vec<_> = commodities
        .take(most_views)
        .map(|commodity| view(model, &scene, commodity, layout.radius))
        .collect();

    let urgency = |node: usize| {
        scene.nodes[node].amounts.get(tightest).map(|own| {
            (
                !own.is_bottleneck,
                own.slack >= 0.0,
                std::cmp::Reverse((own.demand + own.supply).to_bits()),
            )
        })
    };
    let mut order: Vec<_> = (0..names.len()).collect();
    order.sort_by_key(|node| urgency(*node));

    let full_name = |node: &super::scene::SceneNode| {
        node.entity
            .map(|entity| model.entity_name(entity))
            .filter(|name| name.len() > crate::report::words::NAME_LENGTH)
    };
    let long_names: std::collections::BTreeMap<_, _> = scene
        .nodes
        .iter()
        .enumerate()
        .filter_map(|(at, node)| Some((at, full_name(node)?)))
        .collect();
    let rounded = |point: &[f64; 2]| point.map(|coordinate| (coordinate * 100.0).round() / 100.0);
    let data = ScriptData {
        long_names,
        width: WIDTH,
        height: layout.height,
        radius: layout.radius,
        is_columns: layout.is_columns,
        names: &names,
        order: &order,
        views: &views,
        points: layout.points.iter().map(rounded).collect(),
        ends: scene.edges.iter().map(|edge| edge.ends).collect(),
    };
    let data = serde_json::to_string(&data).expect("plain data can be written");

    let drawn = scene
        .nodes
        .iter()
        .filter(|node| node.entity.is_some())
        .count();
    let left_out = model.entity_count() - drawn;
    let policy = match explanation.is_balanced {
        _ if solution.is_some() => "the solution that this page leads with.",
        true => "the balanced policy, which leaves each demand as much to spare as it can.",
        false => "the best policy found in time. A better one may leave less short.",
    };
    let remarks = [
        buys.then(|| "What is short here is bought from outside.".into()),
        Some(format!("Loads and slack are those of {policy}")),
        (model.commodity_count() > 1).then(|| {
            "One commodity is shown at a time. A capacity may be shared with the others.".into()
        }),
        (!model.schedules().is_empty() && solution.is_none()).then(|| {
            "A link that takes turns is shown with what it can carry in its share of the time."
                .into()
        }),
        (views.len() < model.commodity_count())
            .then(|| format!("There is room for {} of the commodities.", views.len())),
        (left_out > 0).then(|| {
            format!(
                "Only a neighbourhood of the bottleneck is drawn. Left out: {}.",
                count(left_out, "entity", "entities")
            )
        }),
        (scene.edges_left_out > 0).then(|| {
            format!(
                "Left out: the {} that carry least.",
                count(scene.edges_left_out, "link", "links")
            )
        }),
    ];

    let options: String = views
        .iter()
        .map(|view| format!("<option>{}</option>", escape(&view.commodity)))
        .collect();
    let choice = (model.commodity_count() > 1).then(|| {
        format!(
            "<label>Commodity <select id='commodity' autocomplete='off' \
             disabled>{options}</select></label>"
        )
    });

    format!(
        "{}<figure id='map' class='{}'><div class='bar'>{}<span id='controls' hidden>\
         <input id='search' type='search' autocomplete='off' placeholder='Find an entity' \
         aria-label='Find an entity'>\
         <button id='in' aria-label='Zoom in'>+</button>\
         <button id='out' aria-label='Zoom out'>−</button>\
         <button id='whole'>Whole</button></span></div>\
         <svg id='graph' viewBox='0 0 {WIDTH} {:.0}' role='img' \
         aria-label='The graph, with slack and loads'>{}<g id='labels'>{}</g></svg>\
         <p id='details' role='status'></p><ul id='links'></ul>\
         {}<figcaption>{}</figcaption></figure>\n\
         <script type='application/json' id='scene'>{}</script>\n",
        if left_out > 0 {
            overview(&scene)
        } else {
            String::new()
        },
        if drawn > MOST_LABELS {
            "dense"
        } else {
            "sparse"
        },
        choice.unwrap_or_default(),
        layout.height,
        marks(&scene, &layout, &views[0], &names),
        labels(&scene, &layout, &views[0], &names, &order),
        legend(&views),
        remarks
            .into_iter()
            .flatten()
            .collect::<Vec<String>>()
            .join(" "),
        data.replace('<', "\\u003c"),
    )
}
