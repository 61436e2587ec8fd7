//! The plots, made from results or from a survey. They know nothing of the project or the engine.

pub mod along;
pub mod calibration;
pub mod campaign;
pub mod channels;
pub mod lines;
pub mod section;
pub mod sounding;
pub mod track;
