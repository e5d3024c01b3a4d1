//! Runs a policy slot by slot, and sets the run beside the static answer.
//!
//! Nothing here is proved: every figure of a run is measured in floating point.

mod alias;
mod backpressure;
mod gains;
mod network;
mod options;
mod outcome;
mod question;
mod recorder;
mod requests;
mod router;
mod routes;
mod rules;
mod run;
mod sampler;
mod setup;
mod sources;
mod statistics;
mod steady;
mod stepper;
mod study;
mod theorems;
mod turns;

pub use options::{Rule, SimulateOptions};
pub use outcome::{Moment, QueueMeans, Simulation};
pub use question::{simulate, simulate_with};
pub use router::{Router, routing};
pub use routes::Route;
pub use rules::{DynamicPolicy, State};
pub use sampler::Sampler;
pub use sources::{Process, Recording};
pub use steady::{SteadyRouter, SteadySampler};
pub use stepper::{Action, Stepper};
pub use theorems::BacklogBound;

/// The random generator of a run. It implements `rand::Rng`.
pub type Generator = rand_xoshiro::Xoshiro256PlusPlus;
