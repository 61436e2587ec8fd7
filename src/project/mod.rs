//! The saved document, and everything that follows from it. Page, worker and command line all come through here.

pub mod archive;

pub mod campaign;
mod describe;
mod document;
pub mod examples;
pub mod findings;
pub mod link;
mod priors;
pub mod readings;
pub mod results;
pub mod ridges;
pub mod set_up;
mod study;
pub mod tables;

mod workspace;
mod zip_writer;

pub use describe::{assumptions, describe_sensor, doubts, sensor_sentences, settings_lines};
pub use document::{Dataset, IceSettings, Project, Tab, View};
pub(crate) use document::{json, versioned};
pub use study::Study;
pub use workspace::{Files, FittedCalibration, Processed, Workspace};
