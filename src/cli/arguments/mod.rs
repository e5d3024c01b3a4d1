//! The commands and their flags.
//!
//! | module | job |
//! | --- | --- |
//! | `commands` | The list of commands |
//! | `files` | The flags of `import` and `export` |
//! | `questions` | The flags of each command that asks a question |
//! | `shared` | Flags that several commands take |
//! | `values` | Parsers of the values of flags |

mod commands;
mod files;
mod questions;
mod shared;
mod values;

pub use commands::{Arguments, Command};
pub use files::{ExportFlags, ExportTarget, ImportFlags};
pub use questions::{
    CheckFlags, DesignFlags, NashFlags, PolicyFlags, RegionFlags, ReportFlags, ShareFlags,
    ShortfallFlags, SimulateFlags, VerifyFlags,
};
pub use shared::{
    Input, Limit, Output, PolicyExtras, Question, Reading, Scenarios, ShortageFlags, Solving,
    Stores, Terms,
};
