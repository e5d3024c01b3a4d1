//! Operators and ordering. Word-sized operands go through 128-bit products, which cannot overflow.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::{Rational, Repr, gcd};

/// Knuth's addition, which cancels before it multiplies.
#[inline]
fn add_small((top, bottom): (i64, u64), (other_top, other_bottom): (i64, u64)) -> Rational {
    let common = gcd(bottom, other_bottom);
    let rest = bottom / common;
    let other_rest = other_bottom / common;
    let sum = i128::from(top) * i128::from(other_rest) + i128::from(other_top) * i128::from(rest);
    let again = match common {
        1 => 1,
        _ => gcd(
            u64::try_from(sum.unsigned_abs())
                .unwrap_or_else(|_| (sum.unsigned_abs() % u128::from(common)) as u64),
            common,
        ),
    };

    // A division of 128 bits is a call, and far slower.
    let sum = match i64::try_from(sum) {
        Ok(word) => (word / again as i64).into(),
        Err(_) => sum / i128::from(again),
    };
    Rational::reduced(sum, u128::from(rest) * u128::from(other_bottom / again))
}

#[inline]
fn multiply_small((top, bottom): (i64, u64), (other_top, other_bottom): (i64, u64)) -> Rational {
    let across = gcd(top.unsigned_abs(), other_bottom);
    let back = gcd(other_top.unsigned_abs(), bottom);
    Rational::reduced(
        i128::from(top / across as i64) * i128::from(other_top / back as i64),
        u128::from(bottom / back) * u128::from(other_bottom / across),
    )
}

fn add(left: &Rational, right: &Rational) -> Rational {
    match (left.small(), right.small()) {
        (Some((0, _)), _) => right.clone(),
        (_, Some((0, _))) => left.clone(),
        (Some(left), Some(right)) => add_small(left, right),
        _ => Rational::from_big(&*left.big() + &*right.big()),
    }
}

fn subtract(left: &Rational, right: &Rational) -> Rational {
    match (left.small(), right.small()) {
        (Some((0, _)), _) => -right,
        (_, Some((0, _))) => left.clone(),
        (Some(left), Some((top, bottom))) => add_small(left, (-top, bottom)),
        _ if left == right => Rational::ZERO,
        _ => Rational::from_big(&*left.big() - &*right.big()),
    }
}

fn multiply(left: &Rational, right: &Rational) -> Rational {
    match (left.small(), right.small()) {
        (Some((0, _)), _) | (_, Some((0, _))) => Rational::ZERO,
        (Some((1, 1)), _) => right.clone(),
        (_, Some((1, 1))) => left.clone(),
        (Some((-1, 1)), _) => -right,
        (_, Some((-1, 1))) => -left,
        (Some(left), Some(right)) => multiply_small(left, right),
        _ => Rational::from_big(&*left.big() * &*right.big()),
    }
}

fn divide(left: &Rational, right: &Rational) -> Rational {
    assert!(!right.is_zero(), "division by zero");
    match (left.small(), right.small()) {
        (_, Some((1 | -1, 1))) => multiply(left, right),
        (Some(left), Some((top, bottom))) => {
            multiply_small(left, (top.signum() * bottom as i64, top.unsigned_abs()))
        }
        _ => Rational::from_big(&*left.big() / &*right.big()),
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $function:ident) => {
        operator!($name, $method, $function, Rational, Rational);
        operator!($name, $method, $function, Rational, &Rational);
        operator!($name, $method, $function, &Rational, Rational);
        operator!($name, $method, $function, &Rational, &Rational);
    };
    ($name:ident, $method:ident, $function:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Rational;
            #[inline]
            fn $method(self, right: $right) -> Rational {
                $function(&self, &right)
            }
        }
    };
}
operator!(Add, add, add);
operator!(Sub, sub, subtract);
operator!(Mul, mul, multiply);
operator!(Div, div, divide);

impl<T: std::borrow::Borrow<Rational>> AddAssign<T> for Rational {
    fn add_assign(&mut self, right: T) {
        *self = add(self, right.borrow());
    }
}

impl<T: std::borrow::Borrow<Rational>> SubAssign<T> for Rational {
    fn sub_assign(&mut self, right: T) {
        *self = subtract(self, right.borrow());
    }
}

impl Neg for &Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        match &self.0 {
            Repr::Small(top, bottom) => Rational(Repr::Small(-top, *bottom)),
            Repr::Big(big) => Rational(Repr::Big((-&**big).into())),
        }
    }
}

impl Neg for Rational {
    type Output = Rational;
    fn neg(self) -> Rational {
        -&self
    }
}

/// A sum of word-sized terms over their common denominator. It is reduced only when read, since
/// most terms of a model share a few denominators and a gcd costs more than all the rest.
#[derive(Debug, Clone)]
struct RunningSum {
    top: i128,
    bottom: u64,
}

impl Default for RunningSum {
    fn default() -> Self {
        Self { top: 0, bottom: 1 }
    }
}

impl RunningSum {
    /// `None` if the sum does not fit.
    #[inline]
    fn plus(&self, (top, bottom): (i64, u64)) -> Option<Self> {
        let (own, common) = match self.bottom.is_multiple_of(bottom) {
            true => (self.top, self.bottom),
            false => {
                let growth = bottom / gcd(self.bottom, bottom);
                (
                    self.top.checked_mul(growth.into())?,
                    self.bottom.checked_mul(growth)?,
                )
            }
        };
        Some(Self {
            top: own.checked_add(i128::from(top) * i128::from(common / bottom))?,
            bottom: common,
        })
    }

    fn value(&self) -> Rational {
        match i64::try_from(self.top) {
            Ok(top) => Rational::new(top, self.bottom),
            Err(_) => Rational::from_parts(self.top.into(), self.bottom.into()),
        }
    }
}

/// A running sum. Terms that do not fit the tally are added in a balanced tree: with unrelated
/// denominators, adding from left to right takes quadratic time.
#[derive(Debug, Clone, Default)]
pub(crate) struct Total {
    tally: RunningSum,
    partial: Vec<Rational>,
    count: usize,
}

impl Total {
    #[inline]
    pub fn add(&mut self, term: &Rational) {
        match term.small().and_then(|small| self.tally.plus(small)) {
            Some(more) => self.tally = more,
            None => self.carry(term),
        }
    }

    /// Adds a product without reducing it, where its parts fit a word.
    #[inline]
    pub fn add_product(&mut self, left: &Rational, right: &Rational) {
        let unreduced = || {
            let (left, right) = left.small().zip(right.small())?;
            Some((left.0.checked_mul(right.0)?, left.1.checked_mul(right.1)?))
        };
        match unreduced().and_then(|product| self.tally.plus(product)) {
            Some(more) => self.tally = more,
            None => self.add(&(left * right)),
        }
    }

    fn carry(&mut self, term: &Rational) {
        let mut total = std::mem::take(&mut self.tally).value() + term;
        self.count += 1;
        for _ in 0..self.count.trailing_zeros() {
            total += self.partial.pop().unwrap_or_default();
        }
        self.partial.push(total);
    }

    pub fn value(&self) -> Rational {
        self.partial
            .iter()
            .rev()
            .fold(self.tally.value(), |sum, part| sum + part)
    }
}

impl<T: std::borrow::Borrow<Rational>> Sum<T> for Rational {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        let mut total = Total::default();
        terms.for_each(|term| total.add(term.borrow()));
        total.value()
    }
}

#[inline(never)]
fn compare_big(left: &Rational, right: &Rational) -> Ordering {
    if left == right {
        Ordering::Equal
    } else {
        left.big().cmp(&right.big())
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.small(), other.small()) {
            (Some((top, bottom)), Some((other_top, other_bottom))) => {
                let left = i128::from(top) * i128::from(other_bottom);
                left.cmp(&(i128::from(other_top) * i128::from(bottom)))
            }
            _ => compare_big(self, other),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng};

    #[test]
    fn word_arithmetic_agrees_with_big_integers() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut draw = || {
            let top = rng.random::<i64>() >> rng.random_range(0..64);
            let any = (rng.random::<u64>() >> rng.random_range(0..64)).max(1);
            let decimal = 5_u64.pow(rng.random_range(0..20)) << rng.random_range(0..19);
            let bottom = if rng.random() { any } else { decimal };
            let drawn = Rational::new(top, bottom);
            assert_eq!(drawn, Rational::from_parts(top.into(), bottom.into()));
            drawn
        };

        for _ in 0..20_000 {
            let left = draw();
            let right = draw();
            let big_left = left.big().into_owned();
            let big_right = right.big().into_owned();
            assert_eq!(&left + &right, Rational::from_big(&big_left + &big_right));
            assert_eq!(&left - &right, Rational::from_big(&big_left - &big_right));
            assert_eq!(&left * &right, Rational::from_big(&big_left * &big_right));
            assert_eq!(left.cmp(&right), big_left.cmp(&big_right));
            if !right.is_zero() {
                assert_eq!(&left / &right, Rational::from_big(big_left / big_right));
            }
        }

        let extreme =
            [Rational::new(1, i64::MAX as u64)]
                .into_iter()
                .chain(vec![Rational::from(i64::MAX); 9]);
        let lists = (0..300).map(|length| (0..length % 40).map(|_| draw()).collect::<Vec<_>>());

        for terms in lists.chain([extreme.collect()]) {
            let plain = terms.iter().fold(Rational::ZERO, |sum, term| sum + term);
            assert_eq!(terms.iter().sum::<Rational>(), plain);
            let mut squares = Total::default();
            terms
                .iter()
                .for_each(|term| squares.add_product(term, term));
            assert_eq!(
                squares.value(),
                terms
                    .iter()
                    .fold(Rational::ZERO, |sum, term| sum + term * term)
            );
        }
    }
}
