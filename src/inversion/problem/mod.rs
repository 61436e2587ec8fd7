//! What a solver needs of the physics.

mod build;
mod definition;
mod departed;
mod layered;
mod recent_arrays;
mod shelf;
mod table;

pub use definition::{Problem, jacobian_error};
pub use departed::DepartedEm;
pub use table::Scope;
pub(super) use table::Table;
