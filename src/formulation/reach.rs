//! Where goods can get to, whatever their amounts.

use crate::adjacency::Adjacency;
use crate::model::Model;
use crate::number::Rational;

/// Every way over a link that a commodity can take, from pair to pair. Past the pairs, each pool
/// has a node for each commodity. `is_open` is asked of each link's sender and cost.
pub(super) fn routes(model: &Model, is_open: impl Fn(usize, &Rational) -> bool) -> Vec<(u32, u32)> {
    let network = model.network();
    let is_usable = |link: usize, from: usize, commodity: usize| {
        network.carries(link, commodity) && is_open(from, network.cost(link, commodity))
    };
    let pair = |entity: usize, commodity: usize| model.pair(entity, commodity) as u32;
    let mut routes = Vec::new();

    for commodity in 0..model.commodity_count() {
        let arcs = network
            .arcs()
            .filter(|arc| is_usable(arc.link, arc.from, commodity));
        routes.extend(arcs.map(|arc| (pair(arc.from, commodity), pair(arc.to, commodity))));

        let pool = (model.pair_count() + commodity) as u32;
        for link in network.pools() {
            for entity in 0..model.entity_count() {
                routes.extend(
                    is_usable(link, entity, commodity).then_some((pair(entity, commodity), pool)),
                );
                routes.push((pool, pair(entity, commodity)));
            }
        }
    }
    routes
}

/// The nodes that can be reached from the `marked` pairs.
pub(super) fn spread(
    model: &Model,
    mut marked: Vec<bool>,
    routes: impl Iterator<Item = (u32, u32)> + Clone,
) -> Vec<bool> {
    marked.resize(model.pair_count() + model.commodity_count(), false);
    let graph = Adjacency::from_pairs(marked.len(), routes);
    let mut pending: Vec<_> = (0..marked.len()).filter(|node| marked[*node]).collect();

    while let Some(node) = pending.pop() {
        let fresh = graph
            .of(node)
            .iter()
            .map(|next| *next as usize)
            .filter(|next| !std::mem::replace(&mut marked[*next], true));
        pending.extend(fresh);
    }
    marked
}

/// Whether what arrives at a node can go on from there.
pub(super) fn passes_on(model: &Model, node: u32) -> bool {
    node as usize >= model.pair_count() || model.relays(model.split(node as usize).0)
}

fn makers(model: &Model) -> Vec<bool> {
    let makes = |(entity, commodity)| model.peak_output(entity, commodity).is_positive();
    (0..model.pair_count())
        .map(|pair| makes(model.split(pair)))
        .collect()
}

/// For each pair, whether any policy lets it hold anything.
pub(crate) fn can_hold(model: &Model) -> Vec<bool> {
    let routes = routes(model, |_, _| true);
    spread(
        model,
        makers(model),
        routes.into_iter().filter(|(_, to)| passes_on(model, *to)),
    )
}

/// For each pair, whether anything can arrive from another entity.
pub(crate) fn has_supplier(model: &Model) -> Vec<bool> {
    let holds = can_hold(model);
    let pairs = model.pair_count();
    let mut holders = vec![0_usize; model.commodity_count()];
    for pair in (0..pairs).filter(|pair| holds[*pair]) {
        holders[model.split(pair).1] += 1;
    }

    let mut supplied = vec![false; pairs];
    for (from, to) in routes(model, |_, _| true)
        .into_iter()
        .map(|(from, to)| (from as usize, to as usize))
        .filter(|(_, to)| *to < pairs)
    {
        supplied[to] |=
            holds[from] && (from < pairs || holders[from - pairs] > usize::from(holds[to]));
    }
    supplied
}
