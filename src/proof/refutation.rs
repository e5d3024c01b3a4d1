//! How a check fails.

/// The first claim of a result that does not follow from its evidence.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{claim}: {why}")]
#[non_exhaustive]
pub struct Refutation {
    /// The field that makes the claim, such as `margin.lower`.
    pub claim: String,
    /// What is wrong with it.
    pub why: String,
}

pub(super) type Checked<T = ()> = Result<T, Refutation>;

pub(super) fn refute(claim: &str, why: impl AsRef<str>) -> Refutation {
    Refutation {
        claim: crate::error::printable(claim),
        why: crate::error::printable(why.as_ref()),
    }
}

/// Refutes `claim`, with a formatted reason, unless the condition holds.
macro_rules! require {
    ($holds:expr, $claim:expr, $($why:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err($crate::proof::refute($claim, format!($($why)+)));
        }
    };
}
pub(super) use require;

/// What a check has found that a true result leaves open. Only the first of each kind is kept.
#[derive(Debug, Default)]
pub(crate) struct Caveats(Vec<(&'static str, String)>);

impl Caveats {
    pub(super) fn add(&mut self, kind: &'static str, sentence: impl FnOnce() -> String) {
        if self.0.iter().all(|(known, _)| *known != kind) {
            self.0.push((kind, sentence()));
        }
    }

    /// The first that is about a rule which has changed since the result was made.
    pub(super) fn outdated(&self) -> Option<&str> {
        self.0
            .iter()
            .find(|(kind, _)| ["waste", "weightless"].contains(kind))
            .map(|(_, sentence)| sentence.as_str())
    }

    pub(super) fn sentences(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(_, sentence)| sentence.clone())
    }
}
