//! The bounds behind every answer, and the checker of saved results.
//!
//! This module depends on the model and on rational arithmetic alone. It never imports a solver,
//! and a test fails if it does.

pub(crate) mod bounds;
mod claims;
mod evidence;
pub(crate) mod record;
mod verify_nash;
mod verify_policy;

pub use claims::{Bounds, Cause, Status, Verdict};
pub use record::SavedResult;

use crate::error::{Error, Result};
use crate::model::{Model, Policy};
use record::{Options, Saved};

/// The first claim of a result that does not follow from its evidence.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{claim}: {why}")]
#[non_exhaustive]
pub struct Refutation {
    /// The field that makes the claim, such as `margin.lower`.
    pub claim: String,
    /// What is wrong with it.
    pub why: String,
}

type Checked<T = ()> = Result<T, Refutation>;

fn refute(claim: &str, why: impl AsRef<str>) -> Refutation {
    Refutation {
        claim: claim.into(),
        why: crate::error::printable(why.as_ref()),
    }
}

/// Refutes `claim`, with a formatted reason, unless the condition holds.
macro_rules! require {
    ($holds:expr, $claim:expr, $($why:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err($crate::proof::refute($claim, format!($($why)+)));
        }
    };
}
use require;

/// Rechecks every claim in the saved output of `policy` or `nash`, in rational arithmetic.
///
/// `model` is the model as it was read; the result records the options that changed the question.
///
/// ```
/// use coopnet::io::{parse_model, parse_result, write_solution};
/// let model = parse_model("entities: [{name: a, demand: 2, supply: 3}]")?;
/// let mut json = Vec::new();
/// write_solution(&mut json, &model, &coopnet::policy(&model, &Default::default())?)?;
/// let saved = parse_result(&String::from_utf8_lossy(&json))?;
/// assert!(coopnet::verify(&model, &saved).is_ok());
///
/// let other = parse_model("entities: [{name: a, demand: 4, supply: 3}]")?;
/// assert_eq!(coopnet::verify(&other, &saved).unwrap_err().claim, "margin.lower");
/// # Ok::<(), coopnet::Error>(())
/// ```
///
/// # Errors
/// The first claim that does not follow.
pub fn verify(model: &Model, result: &SavedResult) -> Result<(), Refutation> {
    match &result.0 {
        Saved::Policy(record) => {
            let model = record
                .options
                .as_ref()
                .map_or(Ok(model.clone()), |options| vary(model, options))?;
            verify_policy::verify(&model, record)
        }
        Saved::Nash(record) => verify_nash::verify(&vary(model, &record.options)?, record),
    }
}

fn vary(model: &Model, options: &Options) -> Checked<Model> {
    let model = if options.undirected {
        model.undirected()
    } else {
        model.clone()
    };
    let model = if options.all_pairs {
        model.all_pairs()
    } else {
        model
    };
    match &options.demand {
        Some(demand) => model
            .with_demand(demand.clone())
            .map_err(|error| refute("options.demand", error.cause())),
        None => Ok(model),
    }
}

impl SavedResult {
    /// The saved policy, in terms of `model`. Its other claims are not checked.
    ///
    /// # Errors
    /// If there is no policy, or it names what the model does not have.
    pub fn policy(&self, model: &Model) -> Result<Policy> {
        let record = match &self.0 {
            Saved::Policy(record) => &record.policy,
            Saved::Nash(record) => &record.policy,
        };
        let record = record.as_ref().ok_or_else(|| {
            Error::invalid(
                "the result holds no policy",
                "save one from a feasible model",
            )
        })?;
        evidence::policy(model, record).map_err(|mismatch| {
            let remedy = "use the model, and any --undirected, that the policy was made with";
            Error::invalid(
                format!("the policy does not fit the model: {}", mismatch.why),
                remedy,
            )
            .at(mismatch.claim)
        })
    }

    /// The options recorded with the result, as JSON cut to one line, if any of them changes the question.
    pub fn options(&self) -> Option<String> {
        let options = match &self.0 {
            Saved::Policy(record) => record.options.as_ref()?,
            Saved::Nash(record) => &record.options,
        };
        serde_json::to_string(options)
            .ok()
            .filter(|text| text != "{}")
            .map(|text| crate::error::shorten(&text, 200))
    }
}
