//! Files to models, and models and results to files.
//!
//! | module | job |
//! | --- | --- |
//! | `read` | Files to models, scenarios and saved results |
//! | `write` | Models and answers to files |

mod read;
mod write;

pub use read::*;
pub use write::*;

/// A JSON Schema of the model format, for editors.
pub const MODEL_SCHEMA: &str = include_str!("model.schema.json");
