//! The saved document, and everything that follows from it. Page, worker and command line all come through here.

pub mod anisotropy;
pub mod appraisal;
pub mod archive;
pub mod cross_check;
mod describe;
mod document;
pub mod examples;
pub mod link;
pub mod readings;
pub mod results;
pub mod synthetic;
mod workspace;

pub use describe::{assumptions, describe_sensor, settings_lines};
pub use document::{Dataset, IceSettings, Planner, Project, Tab, View};
pub(crate) use document::{json, versioned};
pub use workspace::{Files, Processed, Workspace};
