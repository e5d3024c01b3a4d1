//! The links as they were written, with their terms.
//!
//! A *link* is one entry of that list, numbered from 0. An *arc* is one direction of a link between
//! two different entities. A *pool* is a link from everyone to everyone.

use std::sync::OnceLock;

use super::links::Links;
use super::terms::{LinkTerms, TermColumn};
use crate::number::{ONE, Rational, ZERO};

/// Both ends of a pool.
pub(crate) const EVERYONE: u32 = u32::MAX;

#[derive(Debug, Clone, Default)]
pub(crate) struct LinkList {
    /// The producer and the consumer of each link.
    pub ends: Vec<(u32, u32)>,
    pub capacity: TermColumn,
    pub efficiency: TermColumn,
    pub cost: TermColumn,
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
        self.capacity.append(first, other.capacity);
        self.efficiency.append(first, other.efficiency);
        self.cost.append(first, other.cost);
    }

    pub fn columns(&self) -> [&TermColumn; 3] {
        [&self.capacity, &self.efficiency, &self.cost]
    }

    pub fn terms(&self, link: usize) -> LinkTerms {
        self.columns().map(|column| column.term(link))
    }

    pub fn has_terms(&self) -> bool {
        self.columns().iter().any(|column| !column.is_empty())
    }

    pub fn without_terms(&self) -> Self {
        Self {
            ends: self.ends.clone(),
            pools: self.pools.clone(),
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
}

impl Network {
    pub fn new(entities: usize, list: LinkList, undirected: bool) -> Self {
        Self {
            list: list.into(),
            entities,
            undirected,
            neighbours: OnceLock::new(),
        }
    }

    pub fn both_ways(&self) -> Self {
        Self {
            list: self.list.clone(),
            entities: self.entities,
            undirected: true,
            neighbours: OnceLock::new(),
        }
    }

    pub fn list(&self) -> &LinkList {
        &self.list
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
        let directions = 1 + usize::from(self.undirected);
        let listed = self
            .list
            .ends
            .iter()
            .enumerate()
            .flat_map(move |(link, &(from, to))| {
                let both = [(from, to), (to, from)].map(|(from, to)| Arc {
                    link,
                    from: from as usize,
                    to: to as usize,
                });
                both.into_iter().take(directions)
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
        if !self.list.has_terms() && !other.list.has_terms() {
            return self.neighbours() == other.neighbours();
        }
        let own = self
            .directed_links()
            .map(|(link, from, to)| (from, to, self.list.terms(link)));
        own.eq(other
            .directed_links()
            .map(|(link, from, to)| (from, to, other.list.terms(link))))
    }
}
