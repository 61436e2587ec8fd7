//! The solvers. Each works on an [`Objective`], in x = ln(value + shift) of the free parameters.

mod banded;
mod catalogue;
mod interface;
mod intervals;
mod lateral;
mod marquardt;
mod most_squares;
mod normal;
mod objective;
mod posterior;
mod propagation;
mod response;
mod search;
mod smooth;

pub(super) use interface::pick_interface;
pub use intervals::Intervals;
pub(super) use lateral::{Chain, lateral};
pub use marquardt::{Marquardt, Termination};
pub use normal::Normal;
pub use objective::Objective;
pub use posterior::{Posterior, sample};
pub use propagation::{Propagation, SurveySlopes, Variance};
pub(super) use search::{Minimum, Search};
pub(super) use smooth::smooth;
