//! Long numbers repeat: the prices of an exact optimum are equal along each of its trees.

use hashbrown::HashMap;

use super::Rational;

/// `work`, done once for each distinct long number, and once for a run of equal short ones.
pub(crate) fn remembering<T: Clone>(work: impl Fn(&Rational) -> T) -> impl FnMut(&Rational) -> T {
    let mut long = HashMap::new();
    let mut last: Option<(Rational, T)> = None;

    move |number| {
        if number.small().is_none() {
            return long
                .entry(number.clone())
                .or_insert_with(|| work(number))
                .clone();
        }
        last.take_if(|(known, _)| known != number);
        last.get_or_insert_with(|| (number.clone(), work(number)))
            .1
            .clone()
    }
}
