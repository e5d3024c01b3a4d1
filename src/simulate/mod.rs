//! Runs a policy slot by slot, and sets the run beside the static answer.
//!
//! Nothing here is proved: every figure of a run is measured in floating point.
//!
//! | module | job |
//! | --- | --- |
//! | `alias` | Many small discrete distributions, stored end to end, each drawn from in constant time |
//! | `backpressure` | Backpressure, on demand that travels against the links |
//! | `gains` | The gains of a run and their product H, each with a 95% interval |
//! | `network` | How goods move over links with terms |
//! | `options` | What to run, and how |
//! | `outcome` | What a run measured |
//! | `question` | The two calls: a built-in rule, and a policy of the caller's own |
//! | `recorder` | What is measured of one replication, whichever way its slots are run |
//! | `requests` | Demand on its way to whoever can serve it |
//! | `router` | Who serves a request: the policy as an event simulator needs it |
//! | `routes` | The ways that a rule of the user's may send goods, and the limits on them |
//! | `rules` | What a policy sees, and the built-in policies |
//! | `run` | One replication of X(t) = max(X(t-1) - M(t), 0) + A(t) |
//! | `sampler` | Draws from a stationary policy |
//! | `setup` | What every replication of a run shares |
//! | `sources` | Random amounts with given means: arrivals, and supply |
//! | `statistics` | From replications to a mean, its confidence interval and a trend |
//! | `steady` | A stationary policy by turns, in place of draws |
//! | `stepper` | A simulation that its caller advances, one slot at a time |
//! | `study` | The static side of a run, and the report that sets the two side by side |
//! | `theorems` | Bounds on the mean backlog: as the paper prints them, and as their proofs give them |
//! | `turns` | Taking turns: each goes to the choice that is furthest behind its share |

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
