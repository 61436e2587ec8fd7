//! One way in which a survey may have been measured or written.

use super::Unsaid;
use crate::Keyed;
use crate::earth::Unit;
use crate::forward::Orientation;
use crate::ice::typical;
use crate::numeric::text::short;
use crate::project::Dataset;
use crate::survey::{EmLog, Instrument};

/// The sleds of Hunkeler et al. (2015) for a GEM-2, and of King and Haas in the Lincoln Sea for an EM31.
const GEM2_SLED_M: f64 = 0.18;
const SLED_M: f64 = 0.15;
/// On a strap, at the hip.
const CARRIED_M: f64 = 1.0;
/// Practical salinities of about 31 and 6 at the freezing point.
const ARCTIC_S_M: f64 = 2.5;
const BRACKISH_S_M: f64 = 0.55;

#[derive(Clone, Debug, PartialEq)]
pub enum Alternative {
    Instrument(String),
    Orientation(Orientation),
    Height(f64),
    /// `None` is the typical water, which has a wider error than one that is given.
    Water(Option<f64>),
    /// Of the readings.
    Unit(Unit),
    WithoutChannel(String),
}

/// The built-in instruments that would write the same columns as this one, itself included.
fn look_alikes(name: &str) -> impl Iterator<Item = Alternative> {
    let shape =
        |name: &str| Some(Instrument::named(name).ok()?).map(|one| (one.pairs.len(), one.for_ice));
    let own = shape(name);
    let alike = Instrument::NAMES
        .into_iter()
        .filter(move |other| shape(other) == own);
    alike.map(|other| Alternative::Instrument(other.into()))
}

impl Alternative {
    /// The usual answers to a question, with the data set's own after them if it is none of those.
    pub fn answers(unsaid: Unsaid, log: &EmLog, dataset: &Dataset) -> Vec<Self> {
        let sled_m = if log.instrument == "gem2" {
            GEM2_SLED_M
        } else {
            SLED_M
        };
        let mut answers: Vec<Self> = match unsaid {
            Unsaid::Instrument => look_alikes(log.instrument).collect(),
            Unsaid::Orientation => [Orientation::Hcp, Orientation::Vcp]
                .map(Self::Orientation)
                .into(),
            Unsaid::Height => [0.0, sled_m, CARRIED_M].map(Self::Height).into(),
            Unsaid::Water => [None, Some(ARCTIC_S_M), Some(BRACKISH_S_M)]
                .map(Self::Water)
                .into(),
        };
        let own = Self::in_force(unsaid, log, dataset);
        if !answers.contains(&own) {
            answers.push(own);
        }
        answers
    }

    /// The answer that the result rests on now.
    pub fn in_force(unsaid: Unsaid, log: &EmLog, dataset: &Dataset) -> Self {
        let (sensor, instrument) = (&dataset.sensor, dataset.sensor.instrument(log).ok());
        match unsaid {
            Unsaid::Instrument => {
                Self::Instrument(instrument.map_or(log.instrument.into(), |one| one.name))
            }
            Unsaid::Orientation => {
                let built_in = instrument.and_then(|one| Some(one.pairs.first()?.orientation));
                let given = sensor.orientation.or(log.orientation).or(built_in);
                Self::Orientation(given.unwrap_or(Orientation::Hcp))
            }
            Unsaid::Height => Self::Height(sensor.height_m.unwrap_or(0.0)),
            Unsaid::Water => Self::Water(dataset.inversion.water_s_m),
        }
    }

    pub fn apply_to(&self, dataset: &mut Dataset) {
        let sensor = &mut dataset.sensor;
        match self {
            Self::Instrument(name) => {
                sensor.instrument = Some(name.clone());
                (sensor.custom, sensor.spacing_m) = (None, None);
            }
            Self::Orientation(orientation) => sensor.orientation = Some(*orientation),
            Self::Height(height_m) => sensor.height_m = Some(*height_m),
            Self::Water(water_s_m) => dataset.inversion.water_s_m = *water_s_m,
            Self::Unit(unit) => dataset.read.unit = Some(*unit),
            Self::WithoutChannel(name) => _ = sensor.channels.insert(name.clone(), false),
        }
    }

    /// On a button among its rivals.
    pub fn label(&self) -> String {
        match self {
            Self::Instrument(name) => Instrument::title(name).into(),
            Self::Orientation(Orientation::Hcp) => "Flat, HCP".into(),
            Self::Orientation(Orientation::Vcp) => "On its side, VCP".into(),
            Self::Orientation(other) => other.key().to_uppercase(),
            Self::Height(0.0) => "On the snow".into(),
            Self::Height(height_m @ (SLED_M | GEM2_SLED_M)) => format!("Sled, {height_m} m"),
            Self::Height(CARRIED_M) => format!("Carried, {CARRIED_M} m"),
            Self::Height(height_m) => format!("{} m", short(*height_m)),
            Self::Water(None) => format!("Usual, {} S/m", typical::WATER_S_M),
            Self::Water(Some(ARCTIC_S_M)) => format!("Arctic, {ARCTIC_S_M} S/m"),
            Self::Water(Some(BRACKISH_S_M)) => format!("Baltic, {BRACKISH_S_M} S/m"),
            Self::Water(Some(water_s_m)) => format!("{} S/m", short(*water_s_m)),
            Self::Unit(unit) => unit.label().into(),
            Self::WithoutChannel(name) => format!("Without {name}"),
        }
    }

    /// To follow "with".
    pub fn phrase(&self) -> String {
        match self {
            Self::Instrument(name) => format!("the {}", Instrument::title(name)),
            Self::Orientation(orientation) => format!("{} coils", orientation.key().to_uppercase()),
            Self::Height(height_m) => format!("a height of {} m", short(*height_m)),
            Self::Water(water_s_m) => format!(
                "water of {} S/m",
                short(water_s_m.unwrap_or(typical::WATER_S_M))
            ),
            Self::Unit(unit) => format!("readings in {}", unit.label()),
            Self::WithoutChannel(name) => format!("{name} switched off"),
        }
    }

    pub fn phrases(changes: &[Self]) -> String {
        changes
            .iter()
            .map(Self::phrase)
            .collect::<Vec<_>>()
            .join(" and ")
    }

    /// What it would put right.
    pub(super) fn cause(&self) -> &'static str {
        match self {
            Self::Instrument(_) => "the instrument",
            Self::Orientation(_) => "the orientation",
            Self::Height(_) => "the sensor's height",
            Self::Water(_) => "the water",
            Self::Unit(_) => "the readings' unit",
            Self::WithoutChannel(_) => "one bad channel",
        }
    }

    pub fn flag(&self) -> String {
        match self {
            Self::Instrument(name) => format!("--instrument {name}"),
            Self::Orientation(orientation) => format!("--orientation {}", orientation.key()),
            Self::Height(height_m) => format!("--height {height_m}"),
            Self::Water(water_s_m) => {
                format!("--water {}", water_s_m.unwrap_or(typical::WATER_S_M))
            }
            Self::Unit(unit) => format!("--unit {}", unit.key()),
            Self::WithoutChannel(name) => format!("--skip {name}"),
        }
    }
}
