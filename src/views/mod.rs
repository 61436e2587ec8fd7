//! The tabs, the settings beside them and the printable report, built from a snapshot that they only read.

mod assumptions;
pub(crate) mod brush;
mod campaign;
mod caption;
pub(crate) mod context;
mod estimates;
mod exports;
mod figure_file;
mod findings;
mod form;
mod headline;
pub(crate) mod memo;
pub(crate) mod page;
mod paging;
pub(crate) mod preview;
mod question;
pub(crate) mod report;
mod ridges;
pub(crate) mod saved_items;
pub mod section_view;
mod set_up;
mod side;
pub(crate) mod snapshot;
mod station;
mod steps;
pub(crate) mod supporting;
mod tabs;
mod track_map;

pub use figure_file::{FigureName, figure_file};
pub use report::report;
