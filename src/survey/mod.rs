//! What a file holds once it is read: EM stations, DC soundings, cores, points along a track, calibrations.

mod calibration;
mod channel;
mod data;
mod dc;
mod doubts;
mod em;
mod instrument;
mod log;
mod sensor;
mod series;
mod track;

pub use calibration::{Calibration, Coefficients, Measured, Terms};
pub use channel::{ByComponent, Channel, Component, Reading};
pub use data::{Data, PointKind, Points};
pub use dc::{DcReading, DcSounding, Reduction};
pub use em::{Bin, ChannelInfo, CoilPair, EmSurvey, FileColumn, USABLE_HEIGHTS_M};
pub use instrument::{Instrument, PairSpec, Scale};
pub use log::{EmLog, Evidence, LogChannel};
pub use sensor::Sensor;
pub use series::Series;
pub use track::{Field, Flag, Flags, Track};
