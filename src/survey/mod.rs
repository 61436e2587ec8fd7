//! What a file holds once it is read: EM stations, DC soundings, cores, points along a track, calibrations.

mod calibration;
mod dc;
mod em;
mod instrument;
mod sensor;
mod track;

pub use calibration::{Calibration, Coefficients};
pub use dc::{DcReading, DcSounding, Reduction};
pub use em::{EmLog, EmSurvey, LogChannel, Pair, Part};
pub use instrument::{Instrument, PairSpec, Scale};
pub use sensor::Sensor;
pub use track::{Field, Flag, Flags, Track};

use crate::earth::LayeredEarth;
use crate::ice::core::Core;

keyed_enum! {
    /// What a table of points measures.
    PointKind {
        DrillHoles = "drill-holes", "Drill holes";
        Snow = "snow", "Snow depths";
        Gnss = "gnss", "GNSS positions";
        Thickness = "thickness", "Thickness product";
        Profile = "profile", "Profile against depth";
    }
}

/// Measurements at points: along a track, or down a hole.
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    pub kind: PointKind,
    pub track: Track,
    /// A thickness product's thicknesses in m, by the channel that gave them.
    pub channels: Vec<(String, Vec<f64>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Data {
    Em(EmLog),
    Dc(Vec<DcSounding>),
    Cores(Vec<Core>),
    Points(Points),
    Calibration(Calibration),
    /// Layered models from another program, by name.
    Models(Vec<(String, LayeredEarth)>),
}

impl Data {
    pub fn label(&self) -> &'static str {
        match self {
            Self::Em(_) => "EM survey",
            Self::Dc(_) => "DC soundings",
            Self::Cores(_) => "Ice cores",
            Self::Points(points) => crate::Keyed::label(points.kind),
            Self::Calibration(_) => "Calibration",
            Self::Models(_) => "Layered models",
        }
    }
}
