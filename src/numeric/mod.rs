//! Mathematics that knows nothing of ice.

mod expansion;
pub mod lanes;
pub mod matrix;
mod maybe;
mod parallel;
mod patch;
mod patchwork;
pub mod random;
mod scalar;
mod sequences;
pub mod statistics;
pub mod text;

pub use maybe::Maybe;
pub use parallel::{both, on_every_thread, side_by_side};
pub use patchwork::Patchwork;
pub use scalar::{bisect, minimise_scalar};
pub use sequences::{interpolate, linear_steps, log_steps, sort_by_number};
