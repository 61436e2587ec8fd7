//! Figures and the report, drawn without a browser. The page draws the same figures on a canvas.

mod axes;
mod bands;
mod clip;
pub mod layout;
mod lines;
mod marks;
mod panel;
mod pen;
mod png;
mod print;
mod raster;
mod report;
mod sketch;
mod svg;
mod texture;
mod theme;

pub use clip::in_slabs;
pub use panel::draw_figure;
pub use pen::{Anchor, Paint, Surface, TYPE_FAMILY, TYPE_SIZE};
pub use png::{PNG_HEADER_BYTES, resolution_chunk};
pub use print::{Print, Sheet};
pub use raster::Raster;
pub use report::report;
pub use sketch::sketch;
pub use svg::svg;
pub use theme::{Colour, Theme};
