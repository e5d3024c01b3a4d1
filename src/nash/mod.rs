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
//! | `frontier`, `rules` | The same for goals that are linear in the gains, and the rules that have one |
//! | `slopes` | How the log product moves with each number |

mod bargain;
mod components;
mod exclusions;
mod frontier;
mod gainers;
mod grid;
mod incumbent;
mod product;
mod question;
mod rules;
mod slopes;
pub(crate) mod standalone;
mod statement;
mod transfers;

pub use bargain::{Bargain, Deal, NashOptions, Obstacle, Transfer};
pub(crate) use question::{most_total_gain, pairs_of_gains};
pub use question::{nash, nash_over};
