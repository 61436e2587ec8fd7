//! A transect: the stitched section, and the misfit and the readings along it.

mod colouring;
mod columns;
mod comparisons;
mod figure;
mod fit;
mod image;
mod layers;
mod plot;
mod scales;
mod sensitivity;
mod strata;

pub use colouring::Colouring;
pub use plot::SectionPlot;
pub use scales::Scales;
