//! One survey of a campaign.

use crate::analysis::better_model::better_model;
use crate::analysis::digest::Digest;
use crate::inversion::Results;
use crate::project::findings::{better_model_sentence, poor_fits_sentence};
use crate::project::set_up::Diagnosis;
use crate::project::{Dataset, Project, Workspace};
use std::sync::Arc;

/// A survey that has been inverted.
#[derive(Clone, Debug, PartialEq)]
pub struct Survey {
    pub digest: Digest,
    /// What a reader should know before quoting it.
    pub cautions: Vec<String>,
    /// Whether they point to a wrong setting or model.
    pub is_suspect: bool,
}

impl Survey {
    pub fn new(
        workspace: &Workspace,
        project: &Project,
        dataset: &Dataset,
        results: Results,
    ) -> Self {
        let digest = Digest::new(results);
        let poor_fits = digest.thickness.as_ref().and_then(poor_fits_sentence);
        let faults = [
            digest
                .thickness
                .is_none()
                .then_some("No station has a thickness.".into()),
            Diagnosis::new(workspace, project, dataset, results).map(|found| found.sentence()),
            better_model(results).map(|better| better_model_sentence(better, results.plan.kind)),
        ];
        Self {
            digest,
            is_suspect: faults.iter().any(Option::is_some),
            cautions: poor_fits
                .into_iter()
                .chain(faults.into_iter().flatten())
                .collect(),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub file: String,
    /// Or why there is none.
    pub survey: Result<Arc<Survey>, String>,
    pub is_provisional: bool,
    pub is_synthetic: bool,
}

impl Row {
    pub fn digest(&self) -> Option<&Digest> {
        self.survey.as_ref().ok().map(|survey| &survey.digest)
    }

    pub fn cautions(&self) -> &[String] {
        match &self.survey {
            Ok(survey) => &survey.cautions,
            Err(cause) => std::slice::from_ref(cause),
        }
    }

    pub fn note(&self) -> String {
        let labels = [
            (self.is_synthetic, "Synthetic."),
            (self.is_provisional, "Provisional."),
        ];
        let labels = labels
            .into_iter()
            .filter(|&(applies, _)| applies)
            .map(|(_, label)| label);
        labels
            .chain(self.cautions().iter().map(String::as_str))
            .collect::<Vec<_>>()
            .join(" ")
    }
}
