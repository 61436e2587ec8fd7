//! The tabs: for each, the middle of the screen and the settings beside it.

pub mod anisotropy;
pub mod calibrate;
pub mod clean;
pub mod exponential;
pub mod file;
pub mod overview;
pub mod planner;
mod platelet_site;
pub mod porosity;
pub mod section;
pub mod set_up;
pub mod share;
pub mod shelf;
pub mod sounding;
pub mod table;
pub mod uncertainty;
