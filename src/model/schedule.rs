//! Links that take turns: the activation sets of Tassiulas and Ephremides (1992).

/// Modes, of which at most one is on in a slot. A link of any of them sends only while one that
/// holds it is on.
#[derive(Debug, Clone, PartialEq)]
pub struct Schedule {
    pub(super) name: Box<str>,
    pub(super) modes: Vec<Vec<usize>>,
}

impl Schedule {
    /// The schedule's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each mode's links, by their positions in the model, in rising order.
    pub fn modes(&self) -> &[Vec<usize>] {
        &self.modes
    }
}
