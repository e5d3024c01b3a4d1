//! Economies that are derived from a model: a component, a coalition, or the model with other links.
//!
//! A part remembers where each of its entities and links came from, so it can follow the whole from
//! row to row.

use std::collections::BTreeMap;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::economy::{Relays, Topology};
use super::provenance::Provenance;
use super::values::{PairPrices, Values};
use super::{Address, Investment};
use super::{EVERYONE, Model, Names, Network, Policy, Prices, Term};

/// A link of a part: the link of the whole whose terms it has, and its ends in the part.
pub(super) type LinkOrigin = (usize, u32, u32);

pub(crate) struct Part {
    pub model: Model,
    /// The number in the whole of each of its entities.
    pub members: Vec<usize>,
    links: Vec<LinkOrigin>,
    /// A link of the whole whose capacity it leaves out.
    lifted: Option<usize>,
    /// The whole's position of each of its investments.
    investments: Vec<usize>,
    /// What `model` was cut from. A list that a row shares with these need not be cut again.
    source: Values,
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
        for (from, to) in self
            .values
            .network
            .list()
            .ends
            .iter()
            .copied()
            .chain(ties)
            .chain(self.network().list().schedule_ties())
        {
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

        let mut links = vec![Vec::new(); groups.len()];
        for (link, &(from, to)) in self.network().list().ends.iter().enumerate() {
            let (inside, from, to) = match (from, place.get(from as usize), place.get(to as usize))
            {
                (EVERYONE, ..) => (0..groups.len(), from, to),
                (_, Some(&Some((group, from))), Some(&Some((other, to)))) if group == other => {
                    (group..group + 1, from, to)
                }
                _ => continue,
            };
            for own in &mut links[inside] {
                own.push((link, from, to));
            }
        }

        let undirected = self.network().is_undirected();
        let part = |(members, links): (Vec<usize>, _)| {
            Part::new(
                self,
                self.topology_of(&members),
                members,
                links,
                undirected,
                None,
            )
        };
        groups.into_iter().zip(links).map(part).collect()
    }

    /// Every entity, with these links, which work one way each.
    pub(super) fn relinked(&self, links: Vec<LinkOrigin>) -> Part {
        Part::new(
            self,
            self.topology.clone(),
            (0..self.entity_count()).collect(),
            links,
            false,
            None,
        )
    }

    /// The same economy with one more plain link, which works one way.
    pub(crate) fn with_new_link(&self, from: usize, to: usize) -> Part {
        // A link past the end of the list has no terms.
        let new = (self.network().list().ends.len(), from as u32, to as u32);
        self.relinked(self.network().directed_links().chain([new]).collect())
    }

    /// The same economy with no limit on one link, which is in no schedule.
    pub(crate) fn with_unlimited_link(&self, link: usize) -> Part {
        let links = self
            .network()
            .list()
            .ends
            .iter()
            .enumerate()
            .map(|(link, (from, to))| (link, *from, *to))
            .collect();
        Part::new(
            self,
            self.topology.clone(),
            (0..self.entity_count()).collect(),
            links,
            self.network().is_undirected(),
            Some(link),
        )
    }

    fn topology_of(&self, members: &[usize]) -> Arc<Topology> {
        let mut entities = Names::default();
        let mut plan_start = vec![0];
        for member in members {
            entities
                .push("entity", self.entity_name(*member))
                .expect("the names were valid in the whole");
            plan_start.push(plan_start[plan_start.len() - 1] + self.plans(*member).len() as u32);
        }

        let details = members
            .iter()
            .enumerate()
            .filter_map(|(at, member)| Some((at, self.details(*member)?.clone())));
        Arc::new(Topology {
            commodities: self.topology.commodities.clone(),
            entities: Arc::new(entities),
            plan_start,
            details: details.collect(),
            relays: Relays {
                by_default: false,
                stated: members
                    .iter()
                    .map(|member| Some(self.relays(*member)))
                    .collect(),
            },
            all_pairs: self.topology.all_pairs,
            // What is built is in the values already, and `investing` adds what may yet be.
            investments: Vec::new(),
            dropped_stores: Vec::new(),
            peak_prices: self.topology.peak_prices.clone(),
        })
    }
}

impl Part {
    fn new(
        whole: &Model,
        topology: Arc<Topology>,
        members: Vec<usize>,
        links: Vec<LinkOrigin>,
        undirected: bool,
        lifted: Option<usize>,
    ) -> Self {
        let model = Model {
            topology,
            values: whole.values.clone(),
            provenance: Provenance::default(),
        };
        let mut part = Self {
            model,
            members,
            links,
            lifted,
            source: whole.values.clone(),
            investments: Vec::new(),
        };
        part.model.values = part.cut(whole, undirected, false);
        part
    }

    /// The part under the numbers of `whole`, which is a row of the model that it was cut from.
    pub fn under(&self, whole: &Model) -> Model {
        Model {
            topology: self.model.topology.clone(),
            values: self.cut(whole, self.model.network().is_undirected(), true),
            provenance: Provenance::default(),
        }
    }

    /// `may_keep` says that `self.model` holds an earlier cut.
    fn cut(&self, whole: &Model, undirected: bool, may_keep: bool) -> Values {
        let Values {
            demand,
            supply,
            shortage_price,
            surplus_price,
            plans,
            network,
            stores,
            yields,
            built: _,
            load: _,
        } = &whole.values;
        let is_everyone = self.members.len() == whole.entity_count();
        let pairs = || {
            self.members
                .iter()
                .flat_map(|member| whole.pairs_of(*member))
        };

        // A list of the whole serves as it is, or as it was cut before, or is cut now.
        macro_rules! choose {
            ($field:ident, $cut:expr) => {
                if is_everyone {
                    $field.clone()
                } else if may_keep && Arc::ptr_eq($field, &self.source.$field) {
                    self.model.values.$field.clone()
                } else {
                    Arc::new($cut)
                }
            };
        }
        let prices = |prices: &PairPrices| {
            let mut own = PairPrices::default();
            for (at, price) in pairs()
                .enumerate()
                .filter_map(|(at, pair)| Some((at, prices.get(pair)?)))
            {
                own.set(at, price.clone());
            }
            own
        };

        let network = if may_keep && Arc::ptr_eq(network, &self.source.network) {
            self.model.values.network.clone()
        } else {
            let mut list = network.list().select(&self.links);
            if let Some(link) = self.lifted {
                list.capacity.set(link, Term::Absent);
            }
            Arc::new(Network::new(self.members.len(), list, undirected))
        };

        Values {
            demand: choose!(demand, pairs().map(|pair| demand[pair].clone()).collect()),
            supply: choose!(supply, pairs().map(|pair| supply[pair].clone()).collect()),
            shortage_price: choose!(shortage_price, prices(shortage_price)),
            surplus_price: choose!(surplus_price, prices(surplus_price)),
            plans: choose!(
                plans,
                self.members
                    .iter()
                    .flat_map(|member| whole.plans(*member))
                    .cloned()
                    .collect()
            ),
            stores: choose!(
                stores,
                pairs()
                    .enumerate()
                    .filter_map(|(at, pair)| Some((at, stores.get(&pair)?.clone())))
                    .collect::<BTreeMap<_, _>>()
            ),
            network,
            yields: match self.investments.is_empty() {
                true => self.model.values.yields.clone(),
                false => Arc::new(
                    self.investments
                        .iter()
                        .map(|at| yields[*at].clone())
                        .collect(),
                ),
            },
            built: None,
            load: None,
        }
    }

    /// The link of the whole that one of its links came from.
    pub fn source_of(&self, link: usize) -> usize {
        self.links[link].0
    }

    /// Adds a policy of the part to one of the whole, which [`Policy::sort`] then puts in order.
    /// Neither has shares of service yet.
    pub fn lift_policy(&self, mut policy: Policy, whole: &mut Policy) {
        for share in &mut policy.plans {
            share.entity = self.members[share.entity];
        }
        for flow in &mut policy.flows {
            flow.from = self.members[flow.from];
            flow.to = self.members[flow.to];
            flow.link = flow.link.map(|link| self.source_of(link));
        }

        // A part keeps every schedule and mode in its place, even with none of its links.
        whole.modes.extend(policy.modes);
        whole.plans.extend(policy.plans);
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

impl Part {
    /// The same part, with each investment of the whole that adds only to what it holds.
    pub fn investing(mut self, whole: &Model) -> Self {
        let own_pair = |pair: u32| {
            let (entity, commodity) = whole.split(pair as usize);
            Some(
                self.model
                    .pair(self.members.binary_search(&entity).ok()?, commodity)
                    as u32,
            )
        };
        let own_address = |address: Address| {
            Some(match address {
                Address::Supply(pair) => Address::Supply(own_pair(pair)?),
                Address::Store(pair, field) => Address::Store(own_pair(pair)?, field),
                Address::Link(link, term, commodity) => Address::Link(
                    self.links
                        .binary_search_by_key(&(link as usize), |origin| origin.0)
                        .ok()? as u32,
                    term,
                    commodity,
                ),
                _ => return None,
            })
        };
        let inside = whole
            .investments()
            .iter()
            .enumerate()
            .filter_map(|(at, investment)| {
                let adds = investment
                    .adds
                    .iter()
                    .map(|(address, amount)| Some((own_address(*address)?, amount.clone())));
                Some((
                    at,
                    Investment {
                        adds: adds.collect::<Option<_>>()?,
                        ..investment.clone()
                    },
                ))
            });
        let (positions, investments) = inside.unzip();

        self.investments = positions;
        Arc::make_mut(&mut self.model.topology).investments = investments;
        self.model.values = self.cut(whole, self.model.network().is_undirected(), true);
        self
    }
}
