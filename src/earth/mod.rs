//! Layered models, their parameters, and units.

mod layers;
mod parameter;
mod unit;

pub use layers::{LayeredEarth, Layout};
pub use parameter::{Parameter, Prior};
pub use unit::{Dimension, Unit};
