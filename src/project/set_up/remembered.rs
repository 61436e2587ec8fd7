//! A crew's set-up, as a device remembers it for the next file of the same kind.

use super::Unsaid;
use crate::Keyed;
use crate::project::{Dataset, Workspace};
use crate::survey::{Data, Sensor};
use serde::{Deserialize, Serialize};

/// The same for logs of one format with the same channels, which leave the same things unsaid. `None` for anything
/// but an EM survey.
pub fn kind_of_file(workspace: &Workspace, dataset: &Dataset) -> Option<String> {
    let import = workspace.import(dataset).ok()?;
    let Data::Em(log) = &import.data else {
        return None;
    };
    let channels = log.channels.iter().map(|channel| channel.name.as_str());
    let unsaid = Unsaid::ALL
        .iter()
        .filter(|unsaid| unsaid.is_left_open_by(log));
    let parts = [import.format, log.instrument]
        .into_iter()
        .chain(channels)
        .chain(unsaid.map(|one| one.key()));
    Some(parts.collect::<Vec<_>>().join("\t"))
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CrewSetUp {
    sensor: Sensor,
    water_s_m: Option<f64>,
}

impl CrewSetUp {
    /// Without what belongs to that one file: channels that were switched off, and what overruled its own record.
    pub fn of(workspace: &Workspace, dataset: &Dataset) -> Self {
        let (own, unsaid) = (&dataset.sensor, Unsaid::of(workspace, dataset));
        Self {
            sensor: Sensor {
                orientation: own
                    .orientation
                    .filter(|_| unsaid.contains(&Unsaid::Orientation)),
                height_m: own.height_m.filter(|_| unsaid.contains(&Unsaid::Height)),
                channels: Default::default(),
                ..own.clone()
            },
            water_s_m: dataset.inversion.water_s_m,
        }
    }

    pub fn apply_to(&self, dataset: &mut Dataset) {
        dataset.sensor = Sensor {
            channels: std::mem::take(&mut dataset.sensor.channels),
            ..self.sensor.clone()
        };
        dataset.inversion.water_s_m = self.water_s_m;
        dataset.unconfirmed = false;
    }
}
