//! What Nash bargaining gives each entity.
//!
//! Components bargain apart. Most need one solve: `exclusions` sets aside those who plainly cannot
//! gain, and `product` maximises the product for the rest. If that is not proved, `gainers` decides
//! exactly who can gain, and `product` runs again.
//!
//! | module | job |
//! | --- | --- |
//! | `bargain`, `question` | Plain data, and the call |
//! | `standalone` | What each entity pays alone |
//! | `components`, `incumbent` | Solving apart, and the best deal and bound so far |
//! | `exclusions`, `gainers` | Who can gain |
//! | `statement`, `product`, `grid` | The program, its search in floats, and its refinement in rationals |
//! | `transfers` | The same with side payments |

mod bargain;
mod components;
mod exclusions;
mod gainers;
mod grid;
mod incumbent;
mod product;
mod question;
pub(crate) mod standalone;
mod statement;
mod transfers;

pub use bargain::{Bargain, Deal, NashOptions, Obstacle, Transfer};
pub use question::nash;
