//! The native half of the Python package. It converts values and calls the library, which does all
//! the mathematics and all the validation. Results cross as the command line's JSON.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[path = "../../src/cli/allocator.rs"]
mod allocator;
mod answer;
mod call;
#[path = "../../src/cli/mod.rs"]
mod cli;
mod convert;
mod model;
mod options;
mod questions;
mod running;
mod sampler;
mod stepper;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        answer::Answer, model::Model, questions::ask, questions::margins, sampler::Sampler,
        stepper::Stepper,
    };

    /// Runs the command line, and returns its exit code.
    #[pyfunction]
    fn main(py: Python<'_>, words: Vec<std::ffi::OsString>) -> u8 {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        crate::allocator::prepare();
        py.detach(|| crate::cli::run(words))
    }

    /// The text of a built-in model.
    #[pyfunction]
    fn example(name: &str) -> crate::convert::Outcome<&'static str> {
        Ok(coopnet::example(name)?.text)
    }

    /// The table that goes with a built-in model, as CSV.
    #[pyfunction]
    fn example_rows(name: &str) -> crate::convert::Outcome<&'static str> {
        Ok(coopnet::example(name)?.table()?)
    }

    /// The names of the built-in models.
    #[pyfunction]
    fn examples() -> Vec<&'static str> {
        coopnet::examples()
            .iter()
            .map(|example| example.name)
            .collect()
    }
}
