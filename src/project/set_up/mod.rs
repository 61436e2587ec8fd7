//! How a survey was measured, as far as its file does not say: what is open, what each answer would do, and which
//! answer explains a poor fit.

mod alternative;
mod diagnosis;
mod remembered;
mod trials;
mod unsaid;

pub use alternative::Alternative;
pub use diagnosis::Diagnosis;
pub use remembered::{CrewSetUp, kind_of_file};
pub use trials::{Agreement, Consequence, Trials};
pub use unsaid::{Unsaid, provisional_sentence};
