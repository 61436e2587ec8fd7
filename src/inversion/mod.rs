//! From readings to models with their intervals.
//!
//! A [`Plan`] turns a survey and the user's [`Settings`] into [`Job`]s, which a [`Runner`] solves on any thread or
//! worker. The solvers in [`solve`] know only a [`Problem`], never whether it is DC, EM or both.

mod job;
mod plan;
mod presets;
pub mod problem;
mod results;
mod sensitivity;
mod settings;
mod setup;
pub mod solve;

pub use job::{Job, Runner};
pub use plan::{EmPart, Inputs, Partner, Plan, Subject};
pub use presets::Quantity;
pub use problem::Problem;
pub use results::{Estimate, Fit, Outcome, Status};
pub use sensitivity::{CONTOURS, contour_depths};
pub use settings::{Choice, ModelKind, Own, Settings};
pub use setup::{Earth, Effort, EmPair, Method, Setup, Site, Smoothing, Source};
