//! Responses of a layered earth, and their derivatives.

mod accuracy;
mod coil;
mod dc;
mod electrodes;
mod fdem;
mod hankel;
pub mod profile;

pub use accuracy::Accuracy;
pub use coil::{Coil, Orientation};
pub use dc::{DcOperator, dc_response};
pub use electrodes::{Array, Electrodes};
pub use fdem::{FdemOperator, fdem_response};
