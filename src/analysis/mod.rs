//! What is worked out from inversions, or by way of them. The page and the command line only show it.

pub mod anisotropy;
pub mod appraisal;
pub mod better_model;
pub mod budget;
pub mod cross_check;
pub mod digest;
pub mod layer_count;
pub mod planning;
pub mod porosity;
pub mod ridges;
pub mod self_calibration;
pub mod sensitivity;
pub mod shelf_map;
pub mod statistics;
pub mod summary;
pub mod synthetic;
pub mod uncertainty;
pub mod weights;
