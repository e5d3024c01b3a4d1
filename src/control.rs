//! Time limits and progress reports for long calls.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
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

/// What a limit is measured by.
#[derive(Debug, Clone)]
enum Clock {
    /// The time since the limit was set.
    Wall(Instant),
    /// The looks that have been taken at the limit, each of which counts a millisecond.
    Steps(Arc<AtomicU64>),
}

/// A deadline and an observer. The default has neither.
///
/// Parallel work runs on the current [rayon](https://docs.rs/rayon) thread pool.
#[derive(Clone, Default)]
pub struct Control {
    /// The clock, and the reading at which the search must end.
    deadline: Option<(Clock, Duration)>,
    observer: Option<Observer>,
    cancelled: Option<Arc<AtomicBool>>,
    /// Whether the work is only an aside to another answer.
    is_aside: bool,
}

impl Control {
    /// Ends the search `limit` from now. The bounds proved by then are still returned.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        let now = Instant::now();
        self.deadline = now.checked_add(limit).map(|_| (Clock::Wall(now), limit));
        self
    }

    /// Ends the search after `steps` steps, in place of a time limit. A step is a pivot, an iteration
    /// or a row. On one thread the answer is then the same on any machine, though not in every release.
    #[must_use]
    pub fn step_limit(mut self, steps: u64) -> Self {
        self.deadline = Some((Clock::Steps(Arc::default()), Duration::from_millis(steps)));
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
        let mut sooner = self.clone();
        if let Some((_, end)) = &mut sooner.deadline {
            *end = end.saturating_sub(reserve);
        }
        sooner
    }

    /// The same deadline with no observer, for the many small solves inside one phase.
    pub(crate) fn quiet(&self) -> Self {
        Self {
            observer: None,
            ..self.clone()
        }
    }

    /// For work that the answer can do without. It gets a quarter of the time that is left, and on a large
    /// model it takes no way that may be slow.
    pub(crate) fn aside(&self) -> Self {
        let left = self.remaining().unwrap_or_default();
        Self {
            is_aside: true,
            ..self.sooner_by(left - left / 4)
        }
    }

    /// Whether slow ways are ruled out for a model of this many pairs.
    pub(crate) fn is_hasty(&self, pairs: usize) -> bool {
        /// Up to this size, even exact solves take a moment.
        const FEW_PAIRS: usize = 100;
        self.is_aside && pairs > FEW_PAIRS
    }

    /// The reading of the limit's clock. With no limit it stands at 0.
    pub(crate) fn elapsed(&self) -> Duration {
        match &self.deadline {
            None => Duration::ZERO,
            Some((Clock::Wall(start), _)) => start.elapsed(),
            Some((Clock::Steps(steps), _)) => Duration::from_millis(steps.load(Ordering::Relaxed)),
        }
    }

    pub(crate) fn remaining(&self) -> Option<Duration> {
        let (_, end) = self.deadline.as_ref()?;
        Some(end.saturating_sub(self.elapsed()))
    }

    pub(crate) fn can_expire(&self) -> bool {
        self.deadline.is_some() || self.cancelled.is_some()
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancelled
            .as_ref()
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Whether the search must end. Every loop asks once a step.
    pub(crate) fn expired(&self) -> bool {
        if let Some((Clock::Steps(steps), _)) = &self.deadline {
            steps.fetch_add(1, Ordering::Relaxed);
        }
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
