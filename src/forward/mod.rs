//! Responses of a layered earth, and their derivatives.

mod dc;
mod electrodes;
mod fdem;
mod hankel;

pub use dc::{DcOperator, dc_response};
pub use electrodes::{Array, Electrodes};
pub use fdem::{Coil, FdemOperator, Orientation, fdem_response};

/// How densely the wavenumber axis is sampled. Both settings meet the tolerances in docs/validation.md.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accuracy {
    /// Few nodes, for inversion.
    Survey,
    /// Many nodes over a wide range, for single responses of any model.
    Fine,
}
