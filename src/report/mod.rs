//! Answers as text and pictures for people. The wording and layout may change between releases;
//! programs should read the JSON that [`io`](crate::io) writes.
//!
//! | module | job |
//! | --- | --- |
//! | `bargain` | A bargain, in words |
//! | `bill` | A bill, in words |
//! | `chart` | The parts that SVG pictures share: text, frames, axes and legends |
//! | `contents` | The questions behind a report |
//! | `design` | A design, as a decision |
//! | `explanation` | An explanation and a region, in words |
//! | `markup` | Lines, tables and charts as HTML |
//! | `money` | Money as on a bill: a fixed number of decimals, and rounded lines that add up |
//! | `network` | The picture of the graph: what each entity needs and has, and what each link carries |
//! | `opening` | The first lines of the report: a few sentences that a planner would repeat, with short figures |
//! | `page` | One page with the whole answer |
//! | `pictures` | The region and a run, as SVG |
//! | `queues` | Backlog and pools, in words |
//! | `remedies` | What would raise the margin, in words |
//! | `shortfall` | Unserved demand, in a planner's words |
//! | `simulation` | A run beside the static answer, in words |
//! | `slopes` | The numbers that matter most, in words |
//! | `statement` | What each member can check of a bill: its amounts, its money, the peaks, and what was built |
//! | `storage` | What the stores did, in words |
//! | `story` | The one solution that a page leads with: a design, or else a bill |
//! | `timeline` | Charts over the rows of a table, as SVG |
//! | `verdict` | The verdict, the margin and the policy, in words |
//! | `words` | Names, numbers and tables as people read them |

mod bargain;
mod bill;
mod chart;
mod contents;
mod design;
mod explanation;
mod markup;
mod money;
mod network;
mod opening;
mod page;
mod pictures;
mod queues;
mod remedies;
mod shortfall;
mod simulation;
mod slopes;
mod statement;
mod storage;
mod story;
mod timeline;
mod verdict;
mod words;

pub use bargain::{describe_bargain, describe_bargain_row, describe_gain_region, describe_leavers};
pub use bill::describe_bill;
pub use contents::Report;
pub use design::describe_design;
pub use explanation::{describe_explanation, describe_region};
pub use pictures::{draw_gain_region, draw_region, draw_simulation};
pub use shortfall::describe_shortfall;
pub use simulation::describe_simulation;
pub use story::Planning;
pub use verdict::{describe_batch, describe_check, describe_solution, describe_verification};
