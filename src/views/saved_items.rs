//! What a browser keeps across projects: column mappings, the user's instruments, calibrations and set-ups.

use crate::Result;
use crate::formats::{Preview, ReadOptions};
use crate::project::set_up::CrewSetUp;
use crate::survey::{Instrument, Sensor};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const FORMAT_VERSION: u64 = 2;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SavedItems {
    /// By [`mapping_key`].
    pub mappings: BTreeMap<String, (ReadOptions, Sensor)>,
    pub instruments: Vec<Instrument>,
    /// Names and calibration files.
    pub calibrations: Vec<(String, String)>,
    /// By [`crate::project::set_up::kind_of_file`].
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub set_ups: BTreeMap<String, CrewSetUp>,
}

/// A table's header, joined with tabs.
pub fn mapping_key(table: &Preview) -> String {
    table.header.join("\t")
}

impl SavedItems {
    pub fn from_json(text: &str) -> Result<Self> {
        let what = "store of mappings, instruments and calibrations";
        let stored = crate::project::versioned::<Self>(what, text, FORMAT_VERSION)?;
        let mut items = stored.content;
        if stored.version < 2 {
            for (read, _) in items.mappings.values_mut() {
                read.never_ask = true;
            }
        }
        Ok(items)
    }

    pub fn to_json(&self) -> String {
        let mut value = crate::project::json(self);
        value["version"] = FORMAT_VERSION.into();
        value.to_string()
    }
}
