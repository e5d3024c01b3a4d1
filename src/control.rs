//! Time limits and progress reports for long calls.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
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
    /// Steps of an iterative method since the last report.
    pub steps: usize,
    /// Rounds of its inner solver since the last report.
    pub rounds: usize,
    /// The rows of a table that are done, if the phase goes through one.
    pub rows: Option<usize>,
}

impl Progress {
    fn of(phase: &'static str) -> Self {
        Self {
            phase,
            bounds: None,
            done: None,
            steps: 0,
            rounds: 0,
            rows: None,
        }
    }
}

type Observer = Arc<dyn Fn(Progress) + Send + Sync>;

/// A deadline and an observer. The default has neither.
///
/// Parallel work runs on the current [rayon](https://docs.rs/rayon) thread pool.
#[derive(Clone, Default)]
pub struct Control {
    deadline: Option<Instant>,
    observer: Option<Observer>,
    cancelled: Option<Arc<AtomicBool>>,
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

    /// Once `flag` is set, from any thread, the call ends as it would at its time limit.
    #[must_use]
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancelled = Some(flag);
        self
    }

    /// A deadline earlier by `reserve`, which is left for the work that follows a search.
    pub(crate) fn sooner_by(&self, reserve: Duration) -> Self {
        let sooner = |deadline: Instant| deadline.checked_sub(reserve).unwrap_or_else(Instant::now);
        Self {
            deadline: self.deadline.map(sooner),
            ..self.clone()
        }
    }

    /// The same deadline with no observer, for the many small solves inside one phase.
    pub(crate) fn quiet(&self) -> Self {
        Self {
            observer: None,
            ..self.clone()
        }
    }

    pub(crate) fn remaining(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn can_expire(&self) -> bool {
        self.deadline.is_some() || self.cancelled.is_some()
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancelled
            .as_ref()
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(crate) fn expired(&self) -> bool {
        self.is_cancelled() || self.remaining().is_some_and(|left| left.is_zero())
    }

    pub(crate) fn phase(&self, phase: &'static str) {
        self.tell(Progress::of(phase));
    }

    pub(crate) fn bounds(&self, phase: &'static str, lower: f64, upper: f64) {
        self.tell(Progress {
            bounds: Some((lower, upper)),
            ..Progress::of(phase)
        });
    }

    pub(crate) fn share(&self, phase: &'static str, done: f64) {
        self.tell(Progress {
            done: Some(done),
            ..Progress::of(phase)
        });
    }

    pub(crate) fn rows(&self, phase: &'static str, rows: usize) {
        self.tell(Progress {
            rows: Some(rows),
            ..Progress::of(phase)
        });
    }

    pub(crate) fn work(&self, phase: &'static str, steps: usize, rounds: usize) {
        self.tell(Progress {
            steps,
            rounds,
            ..Progress::of(phase)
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
