mod control;
mod error;
pub mod io;
mod limits;
mod memory;
mod model;
mod number;

pub use control::{Control, Progress};
pub use error::{Error, ErrorKind, Result};
pub use model::{EntityBuilder, Model, ModelBuilder, Plan, PlanBuilder, PlanShare, Policy, Price, Service};
pub use number::{NumberError, Rational};
