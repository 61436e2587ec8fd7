//! What the user can do.

use super::change::{Change, TextSetting};
use super::setting::TypedSetting;
use crate::project::examples::Example;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Export {
    Results,
    ResultsWithSettings,
    Awi,
    GeoJson,
    Ridges,
    Readings,
    Exponential,
    /// From a ladder or from drill holes alone.
    Calibration,
    /// From the inversion of a survey.
    FittedCalibration,
    Project,
    Report,
    /// A row for each survey.
    CampaignTable,
    /// That table with every survey's results.
    CampaignBundle,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Action {
    Set(Box<Change>),
    Several(Vec<Action>),
    /// A data set, or with `None` the first screen.
    Select(Option<u32>),
    Plan,
    /// All surveys at once, with the settings of this one's kind.
    Campaign(u32),
    /// Ends a provisional result, and remembers the set-up for files of its kind.
    ConfirmSetUp,
    ForgetSetUp,
    Remove(u32),
    Undo,
    Redo,
    Cancel,
    Resume,
    Example(Example),
    /// Opens the station nearest this place along the track.
    OpenAt(f64),
    Window(Option<(f64, f64)>),
    Brush(f64, f64),
    SaveCalibration,
    /// Keeps the calibration that the inversion has fitted.
    SaveFittedCalibration,
    /// Adds or forgets one of the calibrations that this browser keeps.
    AddCalibration(usize),
    ForgetCalibration(usize),
    CopyExponential,
    MakeSynthetic,
    Export(Export),
    /// Makes a link, to the whole data set or to the stations in view.
    Share {
        in_view: bool,
    },
}

impl Action {
    pub fn set<S: TypedSetting>(setting: S, value: impl Into<S::Value>) -> Self {
        Self::Set(Box::new(Change::to_value(setting, &value.into())))
    }

    /// Unsets or empties a setting.
    pub fn clear<S: TypedSetting<Value: Default>>(setting: S) -> Self {
        Self::Set(Box::new(Change::to_value(setting, &S::Value::default())))
    }

    /// Gives a setting what the user typed. Empty text restores its default.
    pub fn typed(setting: &TextSetting, text: String) -> Self {
        Self::Set(Box::new(Change::to_text(setting, text, false)))
    }

    /// One step of a drag.
    pub fn dragged(setting: &TextSetting, text: String) -> Self {
        Self::Set(Box::new(Change::to_text(setting, text, true)))
    }
}
