//! Some of a model's entities as an economy of their own: a component, or a coalition.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::economy::Relays;
use super::{EVERYONE, LinkList, Model, Names, Network, Policy, Prices};

/// An economy cut from a larger one, with the links between its members.
pub(crate) struct Part {
    pub model: Model,
    /// The number in the whole of each of its entities, and of each of its links.
    pub members: Vec<usize>,
    links: Vec<usize>,
}

impl Model {
    /// The members of each weakly connected component, in model order.
    pub(crate) fn components(&self) -> Vec<Vec<usize>> {
        self.components_joining([])
    }

    /// The same, if each of the `ties` joined two entities too.
    pub(crate) fn components_joining(
        &self,
        ties: impl IntoIterator<Item = (u32, u32)>,
    ) -> Vec<Vec<usize>> {
        let count = self.entity_count();
        let mut sets = UnionFind::<u32>::new(count);
        for (from, to) in self.network.list().ends.iter().copied().chain(ties) {
            if from == EVERYONE {
                return vec![(0..count).collect()];
            }
            sets.union(from, to);
        }

        let mut components: Vec<Vec<usize>> = Vec::new();
        let mut position = vec![None; count];
        for (entity, root) in sets.into_labeling().into_iter().enumerate() {
            let component = *position[root as usize].get_or_insert(components.len());
            components.resize_with(components.len().max(component + 1), Vec::new);
            components[component].push(entity);
        }
        components
    }

    /// One part for each of the disjoint `groups`, whose members are in model order.
    pub(crate) fn parts(&self, groups: Vec<Vec<usize>>) -> Vec<Part> {
        let mut place = vec![None; self.entity_count()];
        for (group, members) in groups.iter().enumerate() {
            for (member, at) in members.iter().zip(0_u32..) {
                place[*member] = Some((group, at));
            }
        }

        let whole = self.network.list();
        let mut links = vec![(LinkList::default(), Vec::new()); groups.len()];
        for (link, &(from, to)) in whole.ends.iter().enumerate() {
            let (inside, from, to) = match (from, place.get(from as usize), place.get(to as usize))
            {
                (EVERYONE, ..) => (0..groups.len(), from, to),
                (_, Some(&Some((group, from))), Some(&Some((other, to)))) if group == other => {
                    (group..group + 1, from, to)
                }
                _ => continue,
            };
            for (list, numbers) in &mut links[inside] {
                list.push(from, to, whole.terms(link));
                numbers.push(link);
            }
        }

        let part = |(members, (list, links)): (Vec<usize>, _)| Part {
            model: self.restricted(&members, list),
            members,
            links,
        };
        groups.into_iter().zip(links).map(part).collect()
    }

    fn restricted(&self, members: &[usize], list: LinkList) -> Self {
        let pairs = members.iter().flat_map(|member| self.pairs_of(*member));
        let mut names = Names::default();
        let mut plans = Vec::new();
        let mut plan_start = vec![0];
        for member in members {
            names
                .push("entity", self.entity_name(*member))
                .expect("the names were valid in the whole");
            plans.extend_from_slice(self.plans(*member));
            plan_start.push(plans.len() as u32);
        }

        let details = members
            .iter()
            .enumerate()
            .filter_map(|(at, member)| Some((at, self.details(*member)?.clone())));
        let stated = members
            .iter()
            .map(|member| Some(self.relays(*member)))
            .collect();

        Self {
            entities: Arc::new(names),
            demand: Arc::new(
                pairs
                    .clone()
                    .map(|pair| self.demand[pair].clone())
                    .collect(),
            ),
            supply: Arc::new(pairs.map(|pair| self.supply[pair].clone()).collect()),
            plans: Arc::new(plans),
            plan_start: Arc::new(plan_start),
            details: Arc::new(details.collect()),
            network: Arc::new(Network::new(
                members.len(),
                list,
                self.network.is_undirected(),
            )),
            relays: Arc::new(Relays {
                by_default: false,
                stated,
            }),
            ..self.clone()
        }
    }
}

impl Part {
    /// The part under the demands and supplies of `whole`.
    pub fn with_rates_of(&self, whole: &Model) -> Model {
        let pairs = self
            .members
            .iter()
            .flat_map(|member| whole.pairs_of(*member));
        let demand = pairs
            .clone()
            .map(|pair| whole.demand[pair].clone())
            .collect();
        self.model.with_rates(
            demand,
            Some(pairs.map(|pair| whole.supply[pair].clone()).collect()),
        )
    }

    /// Adds a policy of the part to one of the whole, which [`Policy::sort`] then puts in order.
    pub fn lift_policy(&self, mut policy: Policy, whole: &mut Policy) {
        for share in &mut policy.plans {
            share.entity = self.members[share.entity];
        }
        for service in &mut policy.service {
            service.from = self.members[service.from];
            service.to = self.members[service.to];
        }
        for flow in &mut policy.flows {
            flow.from = self.members[flow.from];
            flow.to = self.members[flow.to];
            flow.link = flow.link.map(|link| self.links[link]);
        }
        whole.plans.extend(policy.plans);
        whole.service.extend(policy.service);
        whole.flows.extend(policy.flows);
    }

    pub fn lift_prices(&self, prices: Prices, whole: &mut Prices) {
        self.lift(prices.demand, &mut whole.demand);
        self.lift(prices.stock, &mut whole.stock);
    }

    /// Puts values, as many for each member, in their places among those of the whole.
    pub fn lift<T>(&self, values: Vec<T>, whole: &mut [T]) {
        let each = values.len() / self.members.len();
        for (at, value) in values.into_iter().enumerate() {
            whole[self.members[at / each] * each + at % each] = value;
        }
    }
}
