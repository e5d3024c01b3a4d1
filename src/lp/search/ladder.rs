//! The rungs from floats to a proof.

use std::time::Duration;

use super::face::Face;
use super::pacing::ProofClock;
use super::path::Followed;
use super::{Evidence, Point, Room};
use super::{Fallback, Method};
use crate::Control;
use crate::error::{Error, Result};
use crate::lp::exact::{self, Optimum, Outcome};
use crate::lp::simplex::{RevisedSimplex, Stop};
use crate::lp::{Estimate, HANDOVER_ERROR, Program, Scaled, well_scaled};

/// A guess at the basis that needs more exact pivots than this is left to crossover.
const CENTRED_PIVOTS: usize = 10;

/// Which rungs are used.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// Only the path, for an attempt that its caller can do without.
    Attempt,
    /// As many as it takes.
    Proof,
    /// Only an exact optimum will do.
    Exact,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// The evidence holds the chosen optimum, with its proof.
    Settled,
    Infeasible,
    Unbounded,
    /// Time ran out, or an attempt failed.
    Open,
}

#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub method: Method,
    pub fallback: Option<Fallback>,
    pub depth: Depth,
    /// The error at which the first proof is tried.
    pub first_target: f64,
    /// If rough bounds are of use when time runs out: how long stating the program took, which
    /// foretells how long a proof will.
    pub stating_time: Option<Duration>,
    pub control: &'a Control,
}

/// What came of offering a point to the evidence.
pub(super) enum Reception {
    /// It proves the objective, and so does the choice that its ties lead to.
    Proved,
    Unproved,
    /// The choice has these values in the program's own units, and did not survive rounding.
    Spoilt(Vec<f64>),
}

impl Depth {
    pub fn of(is_exact: bool) -> Self {
        if is_exact { Self::Exact } else { Self::Proof }
    }
}

impl<'a> Search<'a> {
    pub fn new(method: Method, depth: Depth, first_target: f64, control: &'a Control) -> Self {
        Self {
            method,
            fallback: None,
            depth,
            first_target,
            stating_time: None,
            control,
        }
    }

    /// # Errors
    /// If the work would not fit in memory, or the evidence refuses an exact optimum.
    pub fn run(self, program: &Program, evidence: &mut dyn Evidence) -> Result<Ending> {
        let room = evidence.room();
        if self.method == Method::Simplex || program.columns.is_empty() {
            return self.by_simplex(program, None, evidence);
        }

        // The path must stop early enough for its last point to be proved within the limit.
        let (clock, sooner) = ProofClock::new(self.control, self.stating_time);
        let mut scaled = match self.method {
            Method::Direct => Scaled::new(program),
            _ if program.has_logarithms() => Scaled::new(program),
            _ => well_scaled(program, &sooner),
        };
        if self.method == Method::Direct {
            // This method takes every column to be 0 or more.
            scaled.shift_free_column();
            if self.depth != Depth::Exact {
                room.bend(&mut scaled);
            }
        }

        let on_path = Search {
            control: &sooner,
            ..self
        };
        let (last, centre) = match on_path.follow(&scaled, clock, evidence)? {
            Followed::Ended(ending) => return Ok(ending),
            Followed::TooDense(method) => {
                drop(scaled);
                return Search { method, ..self }.run(program, evidence);
            }
            Followed::Lost if evidence.is_infeasible()? => return Ok(Ending::Infeasible),
            Followed::Lost => (None, None),
            // Choosing again in floats would take as long, and end the same.
            Followed::Chosen(values, last) => {
                drop(scaled);
                return Search {
                    depth: Depth::Exact,
                    ..self
                }
                .by_simplex(program, Some((values, last)), evidence);
            }
            Followed::Near(last, centre) => (Some(last), centre),
        };

        if let Some(start) = centre {
            // Logarithms keep their point inside, where a vertex would leave some gain at 0.
            let is_only_way = program.is_small() || program.has_logarithms();
            let pivots = if is_only_way {
                usize::MAX
            } else {
                CENTRED_PIVOTS
            };
            match exact::solve_within(program, start, pivots, self.control) {
                Outcome::Unfinished if !is_only_way => {}
                outcome => return self.conclude(program, outcome, evidence),
            }
        }
        let last = last.map(|last| (scaled.float_values(&last.values), last));
        drop(scaled);
        self.by_simplex(program, last, evidence)
    }

    /// `last` is a point of the path, with its values in the program's own units.
    fn by_simplex(
        self,
        program: &Program,
        last: Option<(Vec<f64>, Estimate)>,
        evidence: &mut dyn Evidence,
    ) -> Result<Ending> {
        self.control.phase("simplex");
        let scaled = Scaled::new(program);
        let mut simplex = RevisedSimplex::new(&scaled);
        let stop = match last {
            Some((values, last)) => {
                let values = scaled.by_column(&values);
                simplex.cross_over(&scaled, &Estimate { values, ..last }, self.control)
            }
            None => simplex.optimise(self.control),
        };
        self.finish(&scaled, &mut simplex, stop, evidence)
    }

    /// The rungs from a basis on, for a caller that keeps one from program to program.
    pub fn finish(
        self,
        scaled: &Scaled<'_>,
        simplex: &mut RevisedSimplex,
        stop: Stop,
        evidence: &mut dyn Evidence,
    ) -> Result<Ending> {
        match stop {
            Stop::OutOfTime => return Ok(Ending::Open),
            Stop::Infeasible(_) if evidence.is_infeasible()? => return Ok(Ending::Infeasible),
            Stop::Optimal if self.rounds() && self.try_vertex(scaled, simplex, evidence)? => {
                return Ok(Ending::Settled);
            }
            _ if self.depth == Depth::Attempt => return Ok(Ending::Open),
            _ => {}
        }
        // Floats have not settled it, so rationals take over from their basis.
        let outcome = simplex.finish_exactly(scaled, stop, self.control);
        self.conclude(scaled.program, outcome, evidence)
    }

    /// Rounded bounds cannot end an exact search, so they are of use to it only if time runs out.
    pub(super) fn rounds(self) -> bool {
        self.depth != Depth::Exact || self.stating_time.is_some() && self.control.can_expire()
    }

    /// With room a vertex survives rounding. Without, it may round to itself.
    fn try_vertex(
        self,
        scaled: &Scaled<'_>,
        simplex: &mut RevisedSimplex,
        evidence: &mut dyn Evidence,
    ) -> Result<bool> {
        let vertex = simplex.estimate(scaled);
        let room = evidence.room().rows;
        let roomy =
            (!room.is_empty()).then(|| simplex.values_with_room(&vertex, &scaled.by_row(&room)));

        // A long program is rarely rounded twice, and its amounts are shown. A row's is one of thousands.
        let mut tries: Vec<_> = roomy.into_iter().chain([vertex.values.clone()]).collect();
        if self.method == Method::Direct {
            tries.reverse();
        }
        for values in tries {
            let point = Point {
                scaled,
                estimate: &vertex,
                error: 0.0,
                is_last: true,
                project: &mut |_| values.clone(),
                values: None,
            };
            if let Reception::Proved = self.offer(point, evidence)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn offer(
        self,
        mut point: Point<'_>,
        evidence: &mut dyn Evidence,
    ) -> Result<Reception> {
        if !evidence.try_point(&mut point)? || self.depth == Depth::Exact {
            return Ok(Reception::Unproved);
        }
        let Some(ties) = evidence.ties() else {
            return Ok(Reception::Proved);
        };

        let is_vertex = point.error == 0.0;
        // Only on the long programs is a point near enough to tell which bounds hold exactly.
        let is_sharp = self.method == Method::Direct || is_vertex;
        let (scaled, estimate) = (point.scaled, point.estimate);
        let face = Face::near(scaled, estimate, point.values(), is_sharp);
        let room = evidence.room().rows;
        let Some(values) = ties.choose(scaled.program, face, !is_vertex, &room, self.control)?
        else {
            return Ok(Reception::Unproved);
        };

        let plain = scaled.has_floor().then(|| Scaled::new(scaled.program));
        let scaled = plain.as_ref().unwrap_or(scaled);
        Ok(
            match evidence.try_choice(scaled, &scaled.by_column(&values))? {
                true => Reception::Proved,
                false if is_sharp => Reception::Spoilt(values),
                false => Reception::Unproved,
            },
        )
    }

    fn conclude(
        self,
        program: &Program,
        outcome: Outcome,
        evidence: &mut dyn Evidence,
    ) -> Result<Ending> {
        let mut optimum = match outcome {
            Outcome::Optimal(optimum) => optimum,
            Outcome::Infeasible => return Ok(Ending::Infeasible),
            Outcome::Unbounded => return Ok(Ending::Unbounded),
            Outcome::Unfinished if self.control.expired() => return Ok(Ending::Open),
            Outcome::Unfinished => return Err(Error::unproved("the exact solve did not end")),
        };

        // Exact prices mark the optimal face exactly, so this choice needs no second try.
        let mut ending = Ending::Settled;
        if let Some(ties) = evidence.ties() {
            match ties.choose(
                program,
                Face::of_optimum(program, &optimum),
                false,
                &[],
                self.control,
            )? {
                Some(values) => optimum.values = values,
                None if self.control.expired() => ending = Ending::Open,
                None => return Err(Error::unproved("no optimum was chosen")),
            }
        }
        self.control.phase("proving");
        match evidence.take_optimum(&optimum)? {
            true => Ok(ending),
            false => Err(Error::unproved(
                "the exact optimum does not prove its own value",
            )),
        }
    }
}

impl Room {
    fn bend(&self, scaled: &mut Scaled<'_>) {
        let rooms = scaled.by_row(&self.rows);
        for (bound, room) in scaled.bound.iter_mut().zip(rooms) {
            *bound -= room;
        }
        for (column, share) in &self.discounts {
            scaled.objective[*column] *= 1.0 - share;
        }
    }
}

/// Keeps the optimum itself, for a caller that needs no other proof.
impl Evidence for Option<Optimum> {
    fn try_point(&mut self, _: &mut Point<'_>) -> Result<bool> {
        Ok(false)
    }

    fn take_optimum(&mut self, optimum: &Optimum) -> Result<bool> {
        *self = Some(optimum.clone());
        Ok(true)
    }
}

/// The exact optimum of a network's program. `None` if it has none, or time ran out.
pub(crate) fn solve_exactly(program: &Program, control: &Control) -> Result<Option<Optimum>> {
    let mut optimum = None;
    Search::new(Method::Interior, Depth::Exact, HANDOVER_ERROR, control)
        .run(program, &mut optimum)?;
    Ok(optimum)
}
