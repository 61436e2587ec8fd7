//! A file for each command: its own flags, and what it does.

pub mod anisotropy;
pub mod calibrate;
pub mod forward;
pub mod inspect;
pub mod invert;
pub mod plan;
pub mod platelet;
pub mod posterior;
mod profile;
pub mod run;
pub mod shelf_map;
pub mod summary;
pub mod thickness;
