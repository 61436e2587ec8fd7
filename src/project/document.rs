//! The project: settings and view, as JSON. The raw files are kept beside it and never changed.

use crate::Result;
use crate::analysis::planning::Planner;
use crate::analysis::porosity::PorosityLaws;
use crate::formats::ReadOptions;
use crate::ice::archie::Archie;
use crate::ice::core::CoreLaws;
use crate::inversion::{Errors, Settings};
use crate::process::Processing;
use crate::process::calibrate::KnownIce;
use crate::process::exponential::Exponential;
use crate::survey::Sensor;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::BTreeMap;

/// Values equal to their default are not written, so the defaults are part of the format too: a new default needs
/// a new version, and a step in [`Project::from_json`] that gives older projects the old value.
const FORMAT_VERSION: u64 = 2;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Project {
    pub name: String,
    pub datasets: Vec<Dataset>,
    pub planner: Planner,
    pub view: View,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Dataset {
    pub id: u32,
    /// The file's name, and the key of its bytes.
    pub name: String,
    pub file: String,
    pub synthetic: bool,
    pub about: String,
    pub read: ReadOptions,
    pub sensor: Sensor,
    /// Whether the user has yet to confirm what the file does not say. Until then its result is provisional.
    pub unconfirmed: bool,
    /// The data sets that this one draws on. What each is for follows from what it holds.
    pub uses: Vec<u32>,
    pub processing: Processing,
    pub inversion: Settings,
    pub known: KnownIce,
    pub exponential: Exponential,
    pub ice: IceSettings,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct IceSettings {
    pub archie: Archie,
    pub platelet_exponent: Option<f64>,
    pub laws: CoreLaws,
    /// Which core of a table, by name.
    pub core: Option<String>,
    pub drilled_m: Option<f64>,
    pub reference_percent: Option<f64>,
}

impl IceSettings {
    pub const PLATELET_EXPONENT: f64 = 2.0;

    pub fn porosity_laws(&self) -> Result<PorosityLaws> {
        self.archie.check()?;
        let exponent = self.platelet_exponent.unwrap_or(Self::PLATELET_EXPONENT);
        let platelet_exponent =
            crate::error::within("the platelet layer's exponent", exponent, 1.0, 5.0, "")?;
        Ok(PorosityLaws {
            ice: self.archie,
            platelet_exponent,
        })
    }
}

keyed_enum! {
    Tab {
        Section = "section", "Section";
        Sounding = "sounding", "Sounding";
        Uncertainty = "uncertainty", "Uncertainty";
        Clean = "clean", "Clean";
        Calibrate = "calibrate", "Calibrate";
        Exponential = "exponential", "Exponential";
        Ice = "ice", "Porosity";
        Core = "core", "Anisotropy";
        Shelf = "shelf", "Shelf";
        Overview = "overview", "Overview";
        Table = "table", "Table";
        File = "file", "File";
        SetUp = "set-up", "Set-up";
        Share = "share", "Share";
    }
}

/// What is on screen. It is saved and shared, but not undone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct View {
    /// `None` shows the first screen, or the planner.
    pub dataset: Option<u32>,
    pub planning: bool,
    /// Shows all surveys at once. The settings are then those of `dataset`, and of every survey of its kind.
    pub campaign: bool,
    pub tab: Option<Tab>,
    /// The open station or sounding, from 0.
    pub row: usize,
    /// The visible part of the track.
    pub window: Option<(f64, f64)>,
    /// Values dragged or typed over the fitted model, by result column.
    pub trial: BTreeMap<String, f64>,
    /// Small choices of what to show: a channel, a colour, a page of a table.
    pub choices: BTreeMap<String, String>,
}

impl View {
    /// All surveys, with the settings of this one's kind.
    pub fn of_campaign(id: u32) -> Self {
        Self {
            campaign: true,
            ..Self::of_dataset(id)
        }
    }

    /// A data set as it first opens.
    pub fn of_dataset(id: u32) -> Self {
        Self {
            dataset: Some(id),
            ..Self::default()
        }
    }
}

/// Removes what equals the default, at every depth.
fn prune(value: &mut Value, default: &Value) {
    if let (Value::Object(fields), Value::Object(defaults)) = (value, default) {
        fields.retain(|key, field| defaults.get(key) != Some(field) && !field.is_null());
        fields.iter_mut().for_each(|(key, field)| {
            prune(
                field,
                defaults
                    .get(key)
                    .unwrap_or(&Value::Object(Default::default())),
            )
        });
    }
}

pub(crate) fn json(value: &impl Serialize) -> Value {
    serde_json::to_value(value).unwrap_or_default()
}

/// What was stored, and the version of its format.
pub(crate) struct Stored<T> {
    pub version: u64,
    pub content: T,
}

/// Reads JSON that carries a version, and refuses one from the future before looking at the rest.
pub(crate) fn versioned<T: serde::de::DeserializeOwned>(
    what: &str,
    text: &str,
    newest: u64,
) -> Result<Stored<T>> {
    let damaged = |error: serde_json::Error| invalid!("the {what} is damaged: {error}");
    let mut value: Value = serde_json::from_str(text).map_err(damaged)?;
    let version = value
        .as_object_mut()
        .and_then(|fields| fields.remove("version")?.as_u64());
    let version = version.ok_or_else(|| invalid!("the {what} is damaged: it has no version"))?;
    ensure!(
        version <= newest,
        "the {what} is of version {version}, from a newer Icesonde. Update to open it"
    );
    let content = serde_json::from_value(value).map_err(damaged)?;
    Ok(Stored { version, content })
}

impl Dataset {
    /// The settings that are not defaults.
    pub fn to_json(&self) -> Value {
        let mut value = json(self);
        prune(&mut value, &json(&Self::default()));
        value
    }

    /// States what version 1 did without saying, so that its projects keep their numbers.
    fn migrate_from_version_1(&mut self) {
        self.inversion.errors = Errors::Noise;
        self.read.never_ask = true;
    }
}

impl Project {
    pub fn to_json(&self) -> String {
        let mut value = json(self);
        prune(&mut value, &json(&Self::default()));
        value["datasets"] = self.datasets.iter().map(Dataset::to_json).collect();
        value["version"] = FORMAT_VERSION.into();
        value.to_string()
    }

    pub fn from_json(text: &str) -> Result<Self> {
        let stored = versioned::<Self>("project", text, FORMAT_VERSION)?;
        let mut project = stored.content;
        if stored.version < 2 {
            for dataset in &mut project.datasets {
                dataset.migrate_from_version_1();
            }
            if project.view.planning || project.planner != Planner::default() {
                project.planner.errors = Errors::Noise;
            }
        }
        let distinct = project
            .datasets
            .iter()
            .enumerate()
            .all(|(i, one)| project.place_of(one.id) == Some(i) && one.id < u32::MAX / 2);
        ensure!(
            distinct,
            "the project is damaged: its data sets are not numbered apart"
        );
        Ok(project)
    }

    pub fn place_of(&self, id: u32) -> Option<usize> {
        self.datasets.iter().position(|dataset| dataset.id == id)
    }

    pub fn dataset(&self, id: u32) -> Option<&Dataset> {
        self.datasets.iter().find(|dataset| dataset.id == id)
    }

    pub fn selected(&self) -> Option<&Dataset> {
        self.dataset(self.view.dataset?)
    }

    pub fn used_by<'a>(&'a self, dataset: &'a Dataset) -> impl Iterator<Item = &'a Dataset> {
        dataset
            .uses
            .iter()
            .filter(|&&id| id != dataset.id)
            .filter_map(|&id| self.dataset(id))
    }

    /// Adds a data set under a new number, and gives that.
    pub fn add(&mut self, dataset: Dataset) -> u32 {
        let id = self
            .datasets
            .iter()
            .map(|dataset| dataset.id)
            .max()
            .unwrap_or(0)
            + 1;
        self.datasets.push(Dataset { id, ..dataset });
        id
    }

    pub fn remove(&mut self, id: u32) {
        self.datasets.retain(|dataset| dataset.id != id);
        self.datasets
            .iter_mut()
            .for_each(|dataset| dataset.uses.retain(|&used| used != id));
    }
}
