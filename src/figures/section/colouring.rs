//! What a section's colours stand for.

use crate::analysis::porosity::PorosityLaws;

#[derive(Clone, Copy)]
pub enum Colouring {
    /// Each layer as what it is made of. Layers without a meaning of their own share one scale of conductivity.
    Usual,
    /// Each fitted layer on a scale of its own.
    Conductivity,
    Porosity(PorosityLaws),
}

impl Colouring {
    /// A section has room for so many scales.
    pub const MOST_SCALES: usize = 3;
}
