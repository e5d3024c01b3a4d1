//! What a link limits, loses and costs.

use serde::{Deserialize, Serialize};

use std::collections::BTreeMap;

use crate::number::Rational;

/// One term of a link, as written.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum Term {
    #[default]
    Absent,
    /// One number for all commodities. A capacity is then shared among them.
    All(Rational),
    /// Numbers for some commodities, in commodity order.
    Each(Vec<(usize, Rational)>),
}

impl From<Option<Rational>> for Term {
    fn from(number: Option<Rational>) -> Self {
        number.map_or(Self::Absent, Self::All)
    }
}

impl Term {
    /// The number that applies to one commodity.
    pub fn of(&self, commodity: usize) -> Option<&Rational> {
        match self {
            Self::Absent => None,
            Self::All(number) => Some(number),
            Self::Each(numbers) => numbers
                .iter()
                .find(|(own, _)| *own == commodity)
                .map(|(_, number)| number),
        }
    }

    /// The same with another number for one of `count` commodities.
    pub fn with(self, commodity: usize, number: Rational, count: usize) -> Self {
        let of = |other: usize| {
            if other == commodity {
                Some(&number)
            } else {
                self.of(other)
            }
        };
        Self::Each(
            (0..count)
                .filter_map(|other| Some((other, of(other)?.clone())))
                .collect(),
        )
    }
}

/// The capacity, the efficiency and the cost of a link.
pub(crate) type LinkTerms = [Term; 3];

/// The fields of [`LinkTerms`], in their order.
pub(crate) const TERM_NAMES: [&str; 3] = ["capacity", "efficiency", "cost"];

/// One term of every link. Links past its end have none, so plain links take no room.
#[derive(Debug, Clone, Default)]
pub(crate) struct TermColumn {
    /// A negative number stands for none.
    for_all: Vec<Rational>,
    for_each: BTreeMap<u32, Vec<(usize, Rational)>>,
}

impl PartialEq for TermColumn {
    fn eq(&self, other: &Self) -> bool {
        let links = self.for_all.len().max(other.for_all.len());
        self.for_each == other.for_each
            && (0..links).all(|link| self.for_all(link) == other.for_all(link))
    }
}

impl TermColumn {
    /// Whether the same links and commodities have a number in both.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        let named = |(link, numbers): (&u32, &Vec<(usize, Rational)>)| {
            (
                *link,
                numbers
                    .iter()
                    .map(|(commodity, _)| *commodity)
                    .collect::<Vec<_>>(),
            )
        };
        let links = self.for_all.len().max(other.for_all.len());
        (0..links).all(|link| self.for_all(link).is_some() == other.for_all(link).is_some())
            && self
                .for_each
                .iter()
                .map(named)
                .eq(other.for_each.iter().map(named))
    }

    /// Makes every number 0.
    pub fn set_to_zero(&mut self) {
        let named = self
            .for_each
            .values_mut()
            .flatten()
            .map(|(_, number)| number);
        for number in self
            .for_all
            .iter_mut()
            .filter(|number| !number.is_negative())
            .chain(named)
        {
            *number = Rational::ZERO;
        }
    }

    /// Takes the larger of each two numbers. The columns have one shape.
    pub fn raise_to(&mut self, other: &Self) {
        let named = self
            .for_each
            .values_mut()
            .flatten()
            .zip(other.for_each.values().flatten());
        let named = named.map(|((_, own), (_, other))| (own, other));
        for (own, other) in self
            .for_all
            .iter_mut()
            .zip(&other.for_all)
            .chain(named)
            .filter(|(own, other)| **own < **other)
        {
            own.clone_from(other);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.for_all.is_empty() && self.for_each.is_empty()
    }

    #[inline]
    pub fn set(&mut self, link: usize, term: Term) {
        match term {
            Term::Absent => self.clear(link),
            Term::All(number) if link == self.for_all.len() && self.for_each.is_empty() => {
                self.for_all.push(number)
            }
            Term::All(number) => {
                self.clear(link);
                self.for_all
                    .resize(self.for_all.len().max(link + 1), Rational::from(-1));
                self.for_all[link] = number;
            }
            Term::Each(numbers) => {
                self.clear(link);
                self.for_each.insert(link as u32, numbers);
            }
        }
    }

    #[inline]
    fn clear(&mut self, link: usize) {
        if let Some(number) = self.for_all.get_mut(link) {
            *number = Rational::from(-1);
        }
        if !self.for_each.is_empty() {
            self.for_each.remove(&(link as u32));
        }
    }

    /// Adds the terms of links that are numbered from `first` here, and from 0 in `other`.
    pub fn append(&mut self, first: usize, other: Self) {
        if !other.for_all.is_empty() {
            self.for_all.resize(first, Rational::from(-1));
            self.for_all.extend(other.for_all);
        }
        self.for_each.extend(
            other
                .for_each
                .into_iter()
                .map(|(link, each)| (link + first as u32, each)),
        );
    }

    pub fn reserve(&mut self, links: usize) {
        self.for_all.reserve(links);
    }

    #[inline]
    pub fn for_all(&self, link: usize) -> Option<&Rational> {
        self.for_all
            .get(link)
            .filter(|number| !number.is_negative())
    }

    #[inline]
    pub fn for_each(&self, link: usize) -> &[(usize, Rational)] {
        self.for_each.get(&(link as u32)).map_or(&[], Vec::as_slice)
    }

    /// The number that applies to one commodity.
    #[inline]
    pub fn of(&self, link: usize, commodity: usize) -> Option<&Rational> {
        let named = || {
            self.for_each(link)
                .iter()
                .find(|(own, _)| *own == commodity)
        };
        self.for_all(link)
            .or_else(|| named().map(|(_, number)| number))
    }

    pub fn term(&self, link: usize) -> Term {
        match self.for_each(link) {
            [] => self.for_all(link).cloned().into(),
            numbers => Term::Each(numbers.to_vec()),
        }
    }

    /// Every number that is written.
    pub fn numbers(&self) -> impl Iterator<Item = &Rational> + Clone {
        let named = self.for_each.values().flatten().map(|(_, number)| number);
        self.for_all
            .iter()
            .filter(|number| !number.is_negative())
            .chain(named)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum LinkTerm {
    Capacity,
    Efficiency,
    Cost,
}

impl LinkTerm {
    pub const ALL: [Self; 3] = [Self::Capacity, Self::Efficiency, Self::Cost];

    pub fn name(self) -> &'static str {
        super::TERM_NAMES[self as usize]
    }
}
