//! What a result depends on and a file may not say.

use crate::Keyed;
use crate::inversion::Settings;
use crate::project::{Dataset, Workspace};
use crate::survey::{Data, EmLog, Evidence, Field};

keyed_enum! {
    Unsaid {
        Instrument = "instrument", "Instrument";
        Orientation = "orientation", "Orientation";
        Height = "height", "Height";
        Water = "water", "Water";
    }
}

impl Unsaid {
    /// No file gives its water.
    pub(super) fn is_left_open_by(self, log: &EmLog) -> bool {
        let mut channels = log.channels.iter();
        match self {
            Self::Instrument => log.evidence != Evidence::Sure,
            Self::Orientation => {
                log.orientation.is_none() && channels.all(|channel| channel.orientation.is_none())
            }
            Self::Height => {
                !log.track.has(Field::Height) && channels.all(|channel| channel.height_m.is_none())
            }
            Self::Water => true,
        }
    }

    /// Whether or not the user has answered them. Empty for anything but an EM survey.
    pub fn of(workspace: &Workspace, dataset: &Dataset) -> Vec<Self> {
        let import = workspace.import(dataset);
        let Ok(Data::Em(log)) = import.as_ref().map(|import| &import.data) else {
            return Vec::new();
        };
        let is_for_ice = dataset.sensor.instrument(log).is_ok_and(|one| one.for_ice);
        let model = dataset
            .inversion
            .model
            .unwrap_or(Settings::usual_model(is_for_ice));
        let matters = |&unsaid: &Self| unsaid != Self::Water || model.preset().is_some();
        let open = Self::ALL
            .iter()
            .copied()
            .filter(|unsaid| unsaid.is_left_open_by(log));
        open.filter(matters).collect()
    }
}

/// `None` unless the data set's result is provisional.
pub fn provisional_sentence(workspace: &Workspace, dataset: &Dataset) -> Option<String> {
    if !dataset.unconfirmed {
        return None;
    }
    let words: Vec<&str> = Unsaid::of(workspace, dataset)
        .into_iter()
        .map(Keyed::key)
        .collect();
    let list = match words.split_last()? {
        (only, []) => only.to_string(),
        (last, others) => format!("{} or {last}", others.join(", ")),
    };
    Some(format!(
        "Provisional: the file does not give the {list}, and nobody has confirmed the set-up."
    ))
}
