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
        _ => gcd((sum.unsigned_abs() % u128::from(common)) as u64, common),
    };
    let sum = if again == 1 {
        sum
    } else {
        sum / i128::from(again)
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

#[inline]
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
            Repr::Big(big) => Rational(Repr::Big(Box::new(-&**big))),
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
struct Tally {
    top: i128,
    bottom: u64,
}

impl Tally {
    const ZERO: Self = Self { top: 0, bottom: 1 };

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

impl<T: std::borrow::Borrow<Rational>> Sum<T> for Rational {
    /// Terms that do not fit the tally are added in a balanced tree: with unrelated denominators,
    /// adding from left to right takes quadratic time.
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        let mut tally = Tally::ZERO;
        let mut partial = Vec::<Rational>::new();
        let mut count = 0_usize;
        for term in terms {
            if let Some(more) = term.borrow().small().and_then(|small| tally.plus(small)) {
                tally = more;
                continue;
            }
            let mut total = std::mem::replace(&mut tally, Tally::ZERO).value() + term.borrow();
            count += 1;
            for _ in 0..count.trailing_zeros() {
                total += partial.pop().unwrap_or_default();
            }
            partial.push(total);
        }
        partial
            .iter()
            .rev()
            .fold(tally.value(), |sum, part| sum + part)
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
            Rational::new(top, (rng.random::<u64>() >> rng.random_range(0..64)).max(1))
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
        }
    }
}
