//! The links as they were written, with their terms.
//!
//! A *link* is one entry of that list, numbered from 0. An *arc* is one direction of a link between
//! two different entities. A *pool* is a link from everyone to everyone.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::{LinkTerm, Schedule};

use super::links::Links;
use super::terms::{LinkTerms, TermColumn};
use crate::number::{ONE, Rational, ZERO};

/// Both ends of a pool.
pub(crate) const EVERYONE: u32 = u32::MAX;

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct LinkList {
    /// The producer and the consumer of each link.
    pub ends: Vec<(u32, u32)>,
    pub capacity: TermColumn,
    pub efficiency: TermColumn,
    pub cost: TermColumn,
    /// Those that have a name.
    pub names: BTreeMap<usize, Box<str>>,
    pub schedules: Vec<Schedule>,
    /// The schedule of each link that is in one.
    pub scheduled: BTreeMap<usize, usize>,
    /// The links that are pools.
    pools: Vec<usize>,
}

/// One direction of a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Arc {
    pub link: usize,
    pub from: usize,
    pub to: usize,
}

impl LinkList {
    #[inline]
    pub fn push_plain(&mut self, from: u32, to: u32) {
        if from == EVERYONE {
            self.pools.push(self.ends.len());
        }
        self.ends.push((from, to));
    }

    #[inline]
    pub fn push(&mut self, from: u32, to: u32, [capacity, efficiency, cost]: LinkTerms) {
        let link = self.ends.len();
        self.push_plain(from, to);
        self.capacity.set(link, capacity);
        self.efficiency.set(link, efficiency);
        self.cost.set(link, cost);
    }

    pub fn append(&mut self, other: Self) {
        let first = self.ends.len();
        self.pools
            .extend(other.pools.iter().map(|link| first + link));
        self.ends.extend(other.ends);
        self.names.extend(
            other
                .names
                .into_iter()
                .map(|(link, name)| (first + link, name)),
        );
        self.capacity.append(first, other.capacity);
        self.efficiency.append(first, other.efficiency);
        self.cost.append(first, other.cost);
    }

    pub fn columns(&self) -> [&TermColumn; 3] {
        [&self.capacity, &self.efficiency, &self.cost]
    }

    pub fn column_mut(&mut self, term: LinkTerm) -> &mut TermColumn {
        match term {
            LinkTerm::Capacity => &mut self.capacity,
            LinkTerm::Efficiency => &mut self.efficiency,
            LinkTerm::Cost => &mut self.cost,
        }
    }

    /// Names the last link, unless the name is empty.
    pub fn name_last(&mut self, name: &str) {
        if !name.is_empty() {
            self.names.insert(self.ends.len() - 1, name.into());
        }
    }

    /// A list with a link for each entry: the link here whose name, terms and modes it gets, and its ends.
    pub fn select(&self, links: &[(usize, u32, u32)]) -> Self {
        let Self {
            ends: _,
            capacity: _,
            efficiency: _,
            cost: _,
            names,
            schedules,
            scheduled,
            pools: _,
        } = self;
        let mut list = Self::default();
        let mut copies = BTreeMap::<_, Vec<_>>::new();
        for (at, &(link, from, to)) in links.iter().enumerate() {
            list.push(from, to, self.terms(link));
            list.names
                .extend(names.get(&link).map(|name| (at, name.clone())));
            if let Some(schedule) = scheduled.get(&link) {
                list.scheduled.insert(at, *schedule);
                copies.entry(link).or_default().push(at);
            }
        }

        if !copies.is_empty() {
            list.schedules = schedules.clone();
            for mode in list
                .schedules
                .iter_mut()
                .flat_map(|schedule| &mut schedule.modes)
            {
                *mode = mode
                    .iter()
                    .filter_map(|link| copies.get(link))
                    .flatten()
                    .copied()
                    .collect();
            }
        }
        list
    }

    /// Pairs of entities that join all the senders of each schedule, which cannot be solved apart.
    pub fn schedule_ties(&self) -> impl Iterator<Item = (u32, u32)> {
        let mut firsts = vec![None; self.schedules.len()];
        self.scheduled.iter().map(move |(link, schedule)| {
            (
                *firsts[*schedule].get_or_insert(self.ends[*link].0),
                self.ends[*link].0,
            )
        })
    }

    /// Whether two rows' links differ only in how large their capacities are, outside any schedule.
    pub fn differs_in_sizes_from(&self, other: &Self) -> bool {
        let is_same_turn =
            |link: &usize| self.capacity.for_all(*link) == other.capacity.for_all(*link);
        (&self.efficiency, &self.cost) == (&other.efficiency, &other.cost)
            && self.capacity.has_shape_of(&other.capacity)
            && self.scheduled.keys().all(is_same_turn)
    }

    pub fn terms(&self, link: usize) -> LinkTerms {
        self.columns().map(|column| column.term(link))
    }

    pub fn has_terms(&self) -> bool {
        self.columns().iter().any(|column| !column.is_empty())
    }

    /// Whether a link has no capacity, efficiency or cost.
    pub fn is_plain(&self, link: usize) -> bool {
        let lacks =
            |term: &&TermColumn| term.for_all(link).is_none() && term.for_each(link).is_empty();
        self.columns().iter().all(lacks)
    }

    pub fn without_terms(&self) -> Self {
        Self {
            ends: self.ends.clone(),
            pools: self.pools.clone(),
            names: self.names.clone(),
            ..Self::default()
        }
    }

    /// Whether some commodity gains on the way.
    pub fn gains(&self, link: usize) -> bool {
        let named = self
            .efficiency
            .for_each(link)
            .iter()
            .map(|(_, number)| number);
        named
            .chain(self.efficiency.for_all(link))
            .any(|efficiency| *efficiency > ONE)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Network {
    list: std::sync::Arc<LinkList>,
    entities: usize,
    undirected: bool,
    /// Worked out on first use, since a flow on the arcs does not need it.
    neighbours: OnceLock<Links>,
    /// The first link between each two listed neighbours, in their order.
    first_links: OnceLock<Vec<u32>>,
}

impl Network {
    pub fn new(entities: usize, list: LinkList, undirected: bool) -> Self {
        Self {
            list: list.into(),
            entities,
            undirected,
            neighbours: OnceLock::new(),
            first_links: OnceLock::new(),
        }
    }

    pub fn both_ways(&self) -> Self {
        Self {
            list: self.list.clone(),
            entities: self.entities,
            undirected: true,
            neighbours: OnceLock::new(),
            first_links: OnceLock::new(),
        }
    }

    pub fn list(&self) -> &LinkList {
        &self.list
    }

    /// For changing terms. The ends must stay as they are.
    pub fn list_mut(&mut self) -> &mut LinkList {
        std::sync::Arc::make_mut(&mut self.list)
    }

    pub fn is_undirected(&self) -> bool {
        self.undirected
    }

    /// Who may serve whom, whatever the terms.
    pub fn neighbours(&self) -> &Links {
        self.neighbours.get_or_init(|| {
            let written = self.list.ends.iter().copied();
            match (self.list.pools.is_empty(), self.undirected) {
                (false, _) => Links::All,
                (true, false) => Links::from_pairs(self.entities, written),
                (true, true) => Links::from_pairs(
                    self.entities,
                    written.clone().chain(written.map(|(from, to)| (to, from))),
                ),
            }
        })
    }

    /// The link over which `from` serves its neighbour `to`: a pool, or else the first that joins
    /// them. `None` if they are one entity.
    pub fn link_between(&self, from: usize, to: usize) -> Option<usize> {
        match self.neighbours() {
            _ if from == to => None,
            Links::All => Some(self.list.pools[0]),
            Links::Listed(consumers) => {
                let link = self.first_links().get(consumers.place(from, to as u32))?;
                Some(*link as usize)
            }
        }
    }

    /// The table behind [`Self::link_between`], which is made on first use.
    pub fn first_links(&self) -> &[u32] {
        self.first_links.get_or_init(|| {
            let Links::Listed(consumers) = self.neighbours() else {
                return Vec::new();
            };
            let mut first_links = vec![u32::MAX; consumers.targets.len()];
            for arc in self.arcs() {
                let first = &mut first_links[consumers.place(arc.from, arc.to as u32)];
                *first = (arc.link as u32).min(*first);
            }
            first_links
        })
    }

    /// The pools that one node can stand for. A pool with a gain is not among them, since an
    /// entity could then gain by serving itself through it; [`Self::arcs`] spells that one out.
    pub fn pools(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.list
            .pools
            .iter()
            .copied()
            .filter(|link| !self.list.gains(*link))
    }

    /// Every arc that is not in one of the [`Self::pools`].
    pub fn arcs(&self) -> impl Iterator<Item = Arc> + Clone + '_ {
        // Where links work both ways, the last bit of a place is the direction.
        let both = usize::from(self.undirected);
        let listed = (0..self.list.ends.len() << both).map(move |place| {
            let link = place >> both;
            let (from, to) = self.list.ends[link];
            let (from, to) = if place & both == 0 {
                (from, to)
            } else {
                (to, from)
            };
            Arc {
                link,
                from: from as usize,
                to: to as usize,
            }
        });

        let count = self.entities;
        let gainful = self
            .list
            .pools
            .iter()
            .copied()
            .filter(|link| self.list.gains(*link));
        let spelt = gainful.flat_map(move |link| {
            (0..count * count).map(move |at| Arc {
                link,
                from: at / count,
                to: at % count,
            })
        });
        listed.chain(spelt).filter(|arc| arc.from != arc.to)
    }

    /// The directions of one link that is no pool.
    pub fn arcs_of(&self, link: usize) -> impl Iterator<Item = Arc> + use<> {
        let (from, to) = self.list.ends[link];
        let both = [(from, to), (to, from)].map(|(from, to)| Arc {
            link,
            from: from as usize,
            to: to as usize,
        });
        both.into_iter().take(1 + usize::from(self.undirected))
    }

    /// An upper bound on the arcs, with two for each entity in each pool.
    pub fn arc_count(&self) -> usize {
        let each = |link: &usize| {
            if self.list.gains(*link) {
                self.entities
            } else {
                2
            }
        };
        let pooled = self
            .list
            .pools
            .iter()
            .map(each)
            .sum::<usize>()
            .saturating_mul(self.entities);
        pooled.saturating_add(self.list.ends.len() * (1 + usize::from(self.undirected)))
    }

    pub fn has_arc(&self, Arc { link, from, to }: Arc) -> bool {
        let ends = (from as u32, to as u32);
        let joins = |own: &(u32, u32)| {
            own.0 == EVERYONE || *own == ends || self.undirected && (own.1, own.0) == ends
        };
        from != to && self.list.ends.get(link).is_some_and(joins)
    }

    /// The most of one commodity that a link can carry, if that is all it carries.
    #[inline]
    pub fn capacity(&self, link: usize, commodity: usize) -> Option<&Rational> {
        self.list.capacity.of(link, commodity)
    }

    #[inline]
    pub fn efficiency(&self, link: usize, commodity: usize) -> &Rational {
        self.list.efficiency.of(link, commodity).unwrap_or(&ONE)
    }

    #[inline]
    pub fn cost(&self, link: usize, commodity: usize) -> &Rational {
        self.list.cost.of(link, commodity).unwrap_or(&ZERO)
    }

    /// Whether any of a commodity can arrive over a link.
    pub fn carries(&self, link: usize, commodity: usize) -> bool {
        !self
            .capacity(link, commodity)
            .is_some_and(Rational::is_zero)
            && self.efficiency(link, commodity).is_positive()
    }

    /// Whether more can arrive over some link than was sent.
    pub fn gains(&self) -> bool {
        self.list
            .efficiency
            .numbers()
            .any(|efficiency| *efficiency > ONE)
    }

    /// Whether all that is sent arrives, and no more.
    pub fn conserves(&self) -> bool {
        self.list
            .efficiency
            .numbers()
            .all(|efficiency| *efficiency == ONE)
    }

    /// Each direction of each link, as a table without `undirected` would list them.
    pub fn directed_links(&self) -> impl Iterator<Item = (usize, u32, u32)> + Clone + '_ {
        self.list
            .ends
            .iter()
            .enumerate()
            .flat_map(|(link, &(from, to))| {
                let back = (self.undirected && from != to).then_some((link, to, from));
                [(link, from, to)].into_iter().chain(back)
            })
    }
}

impl PartialEq for Network {
    /// Plain links are equal if they join the same entities, in whatever order they were written.
    fn eq(&self, other: &Self) -> bool {
        let has_places = |list: &LinkList| list.has_terms() || !list.names.is_empty();
        if !has_places(&self.list) && !has_places(&other.list) {
            return self.neighbours() == other.neighbours();
        }
        if self.undirected == other.undirected {
            return self.list == other.list;
        }
        let [own, others] = [self, other].map(|network| {
            network
                .list
                .select(&network.directed_links().collect::<Vec<_>>())
        });
        own == others
    }
}
