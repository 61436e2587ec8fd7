//! The groups of flags that commands share, each with the settings that it stands for.

pub mod coils;
pub mod export;
pub mod figure;
pub mod ice;
pub mod input;
pub mod model;
pub mod pair;
pub mod parameters;
pub mod processing;
pub mod read;
pub mod sensor;
pub mod station;
pub mod values;
