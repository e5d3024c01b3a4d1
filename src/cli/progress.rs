//! The status line of a terminal, and the time of each phase.

use std::collections::BTreeMap;
use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use coopnet::{Control, Progress};

const QUIET_START: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(200);
const MEGABYTE: f64 = (1 << 20) as f64;
const CLEAR: &str = "\r\x1b[K";

struct Log {
    times: Vec<(&'static str, Duration)>,
    /// For each phase that iterates, its steps and the rounds of its inner solver.
    work: BTreeMap<&'static str, (usize, usize)>,
    phase: &'static str,
    since: Instant,
    detail: String,
    /// Whether the status line is on the screen, and whether it may be.
    shown: bool,
    allowed: bool,
}

impl Log {
    fn enter(&mut self, phase: &'static str) {
        let spent = std::mem::replace(&mut self.since, Instant::now()).elapsed();
        match self.times.iter_mut().find(|(name, _)| *name == self.phase) {
            Some((_, total)) => *total += spent,
            None => self.times.push((self.phase, spent)),
        }
        if std::mem::replace(&mut self.phase, phase) != phase {
            self.detail.clear();
        }
    }

    fn clear(&mut self) {
        if std::mem::take(&mut self.shown) {
            _ = write!(std::io::stderr(), "{CLEAR}");
        }
    }
}

#[derive(Clone)]
pub struct Monitor {
    log: Arc<Mutex<Log>>,
    start: Instant,
}

impl Monitor {
    pub fn start() -> Self {
        let start = Instant::now();
        let allowed = std::io::stderr().is_terminal();
        let log = Log {
            times: Vec::new(),
            work: BTreeMap::new(),
            phase: "reading",
            since: start,
            detail: String::new(),
            shown: false,
            allowed,
        };
        let monitor = Self {
            log: Arc::new(Mutex::new(log)),
            start,
        };
        if allowed {
            let ticker = monitor.clone();
            _ = std::thread::Builder::new().spawn(move || ticker.tick());
        }
        monitor
    }

    fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn tick(&self) {
        std::thread::sleep(QUIET_START);
        loop {
            let mut log = self.log();
            if !log.allowed {
                return;
            }
            log.shown = true;
            _ = write!(
                std::io::stderr(),
                "{CLEAR}{:.0} s: {}{}",
                self.start.elapsed().as_secs_f64(),
                log.phase,
                log.detail
            );
            drop(log);
            std::thread::sleep(TICK);
        }
    }

    fn observe(&self, progress: Progress) {
        let mut log = self.log();
        log.enter(progress.phase);
        if progress.steps > 0 {
            let (steps, rounds) = log.work.entry(progress.phase).or_default();
            *steps += progress.steps;
            *rounds += progress.rounds;
        }

        match (progress.bounds, progress.done) {
            _ if !log.allowed => {}
            (Some((lower, upper)), _) if lower.is_finite() => {
                log.detail = format!(", between {lower:.6e} and {upper:.6e}")
            }
            (Some((_, upper)), _) => log.detail = format!(", at most {upper:.6e}"),
            (None, Some(done)) => log.detail = format!(", {:.0}%", 100.0 * done),
            (None, None) => progress
                .rows
                .into_iter()
                .for_each(|rows| log.detail = format!(", {rows} done")),
        }
    }

    pub fn enter(&self, phase: &'static str) {
        self.log().enter(phase);
    }

    /// The time limit counts from the start of the process.
    pub fn control(&self, limit: Option<Duration>) -> Control {
        let observer = self.clone();
        let control = Control::default().observe(move |progress| observer.observe(progress));
        limit.into_iter().fold(control, |control, limit| {
            control.time_limit(limit.saturating_sub(self.start.elapsed()))
        })
    }

    /// Prints a message on a line of its own.
    pub fn say(&self, message: &str) {
        let mut log = self.log();
        log.clear();
        _ = writeln!(std::io::stderr(), "{message}");
    }

    /// Takes the status line away for good if results will go to the same screen.
    pub fn start_writing(&self) {
        let mut log = self.log();
        log.enter("writing");
        if std::io::stdout().is_terminal() {
            log.allowed = false;
        }
        log.clear();
    }

    pub fn finish(&self, verbose: bool) {
        let mut log = self.log();
        log.enter("done");
        log.allowed = false;
        log.clear();

        let total = [("total", self.start.elapsed())];
        for (phase, time) in log.times.iter().chain(&total).filter(|_| verbose) {
            let work = match log.work.get(phase) {
                None => String::new(),
                Some((steps, 0)) => format!(": {steps} steps"),
                Some((steps, rounds)) => format!(": {steps} steps, {rounds} inner rounds"),
            };
            _ = writeln!(
                std::io::stderr(),
                "{:9.3} s  {phase}{work}",
                time.as_secs_f64()
            );
        }

        if let Some(bytes) = verbose.then(coopnet::peak_memory).flatten() {
            _ = writeln!(
                std::io::stderr(),
                "{:8.1} MB  peak memory",
                bytes as f64 / MEGABYTE
            );
        }
    }
}
