//! A figure's canvas: painting it, saving it, and what touching it does.

mod canvas;
mod gestures;
mod repaint;
mod save;
mod surface;
mod zoom;

pub use save::{FileKind, PrintChoice, save};
pub use surface::{can_zoom, surface};
pub use zoom::Zoom;
