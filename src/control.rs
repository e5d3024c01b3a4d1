//! Time limits and progress reports for long calls.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// What a long call is doing now.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The phase, in a few words.
    pub phase: &'static str,
    /// The search's current lower and upper estimates. They are not proved.
    pub bounds: Option<(f64, f64)>,
    /// The share of the phase that is done, if that is known.
    pub done: Option<f64>,
}

type Observer = Arc<dyn Fn(Progress) + Send + Sync>;

/// A deadline and an observer. The default has neither.
///
/// Parallel work runs on the current [rayon](https://docs.rs/rayon) thread pool.
#[derive(Clone, Default)]
pub struct Control {
    deadline: Option<Instant>,
    observer: Option<Observer>,
}

impl Control {
    /// Ends the search `limit` from now. The bounds proved by then are still returned.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.deadline = Instant::now().checked_add(limit);
        self
    }

    /// Calls `observer` as the work advances, possibly from several threads.
    #[must_use]
    pub fn observe(mut self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// The same deadline with no observer, for the many small solves inside one phase.
    pub(crate) fn quiet(&self) -> Self {
        Self {
            deadline: self.deadline,
            observer: None,
        }
    }

    pub(crate) fn remaining(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn expired(&self) -> bool {
        self.remaining().is_some_and(|left| left.is_zero())
    }

    pub(crate) fn phase(&self, phase: &'static str) {
        self.tell(Progress {
            phase,
            bounds: None,
            done: None,
        });
    }

    pub(crate) fn bounds(&self, phase: &'static str, lower: f64, upper: f64) {
        self.tell(Progress {
            phase,
            bounds: Some((lower, upper)),
            done: None,
        });
    }

    pub(crate) fn share(&self, phase: &'static str, done: f64) {
        self.tell(Progress {
            phase,
            bounds: None,
            done: Some(done),
        });
    }

    fn tell(&self, progress: Progress) {
        if let Some(observer) = &self.observer {
            observer(progress);
        }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Control")
            .field("deadline", &self.deadline)
            .finish_non_exhaustive()
    }
}
