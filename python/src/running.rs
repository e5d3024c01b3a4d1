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

/// A forked child has none of its parent's threads, so the usual pool is kept with its process.
fn pool(threads: Option<usize>) -> Outcome<Arc<ThreadPool>> {
    static USUAL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let new = |threads: usize| {
        let built = ThreadPoolBuilder::new().num_threads(threads).build();
        built
            .map(Arc::new)
            .map_err(|error| Failure::input("threads", error.to_string(), "use fewer"))
    };

    let mut usual = USUAL.lock().unwrap_or_else(PoisonError::into_inner);
    match (threads, &*usual) {
        (Some(threads @ 1..=MOST_THREADS), _) => new(threads),
        (Some(_), _) => Err(Failure::input(
            "threads",
            "it is out of range",
            "use 1 to 1024",
        )),
        (None, Some((process, pool))) if *process == std::process::id() => Ok(pool.clone()),
        (None, _) => {
            let pool = new(0)?;
            // Dropping the parent's pool would wait on locks that no thread here will release.
            std::mem::forget(usual.replace((std::process::id(), pool.clone())));
            Ok(pool)
        }
    }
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
    let pool = pool(threads)?;
    pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(control)))));

    py.detach(move || {
        loop {
            if let Ok(ended) = receiver.recv_timeout(POLL) {
                return ended.unwrap_or_else(|panic| resume_unwind(panic));
            }
            Python::attach(|py| py.check_signals())
                .inspect_err(|_| cancelled.store(true, Ordering::Relaxed))?;
        }
    })
}
