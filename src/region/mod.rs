//! The sustainability region on two axes, with every other demand held as it is.
//!
//! `axis` says what an axis measures, `slice` traces a polygon, and `polygon` is its geometry.
//!
//! | module | job |
//! | --- | --- |
//! | `gains` | The gains that two entities can reach, and where each rule's deal lies among them |
//! | `question` | The region with the model's links, and with none |

mod axis;
mod gains;
mod polygon;
mod question;
mod slice;

pub use axis::Axis;
pub use gains::{GainRegion, gain_region};
pub use question::{Region, region};
