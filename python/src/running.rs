//! Runs work without the GIL, and lets Ctrl-C end it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use coopnet::Control;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::convert::{Failure, Outcome};

/// How often Python gets to handle its signals.
const POLL: Duration = Duration::from_millis(50);
const MOST_THREADS: usize = 1024;

/// Pools of the usual size that no call is using, each with the process that made it. A call has a
/// pool to itself, so that it never waits out its time limit behind the work of another.
static IDLE: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());

fn take_pool(threads: Option<usize>) -> Outcome<ThreadPool> {
    if threads.is_some_and(|threads| !(1..=MOST_THREADS).contains(&threads)) {
        return Err(Failure::input(
            "threads",
            "it is out of range",
            "use 1 to 1024",
        ));
    }
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    while let Some((process, pool)) = idle.pop_if(|_| threads.is_none()) {
        if process == std::process::id() {
            return Ok(pool);
        }
        // A forked child has none of its parent's threads, so dropping their pool would wait for ever.
        std::mem::forget(pool);
    }
    let built = ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .build();
    built.map_err(|error| Failure::input("threads", error.to_string(), "use fewer"))
}

fn give_back(pool: ThreadPool) {
    IDLE.lock()
        .unwrap_or_else(PoisonError::into_inner)
        .push((std::process::id(), pool));
}

/// For short work. All work needs a pool of this process, since rayon's own does not survive a fork.
pub fn pooled<T: Send>(py: Python<'_>, work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    let pool = take_pool(None)?;
    let found = py.detach(|| pool.install(work));
    give_back(pool);
    found
}

/// After a signal this returns at once, and the work ends by itself at its next look at the clock.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(Control) -> Outcome<T> + Send + 'static,
) -> Outcome<T> {
    let cancelled = Arc::new(AtomicBool::new(false));
    let control = Control::default().cancel_on(cancelled.clone());
    let (sender, receiver) = mpsc::channel();
    let pool = take_pool(threads)?;
    pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(control)))));

    let ended = py.detach(move || -> PyResult<_> {
        loop {
            if let Ok(ended) = receiver.recv_timeout(POLL) {
                return Ok(ended);
            }
            Python::attach(|py| py.check_signals())
                .inspect_err(|_| cancelled.store(true, Ordering::Relaxed))?;
        }
    })?;

    if threads.is_none() {
        give_back(pool);
    }
    ended.unwrap_or_else(|panic| resume_unwind(panic))
}
