//! From a raw log to a survey that is ready to invert, and the methods that need no inversion.

pub mod calibrate;
pub mod distribution;
pub mod exponential;
mod filters;
mod floe;
mod geodesy;
pub mod nearest;
mod path;
mod pipeline;
pub mod platelet;
mod settings;

pub use filters::stack_heights;
pub(crate) use geodesy::Plane;
pub use path::{Locator, usual_gap_m};
pub use pipeline::{SupportingData, flag_stretches, run};
pub(crate) use settings::stations_of;
pub use settings::{Processing, Stretch};
