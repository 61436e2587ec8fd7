//! Inverts a campaign's surveys one after another, and keeps only a row of each in memory.

use crate::Result;
use crate::engine::state::Engine;
use crate::project::campaign::{Bundle, Row, Survey, members};
use crate::project::{self, Dataset, Workspace, archive};
use crate::screen::sentence;
use std::sync::Arc;

impl Engine {
    fn members(&self) -> Vec<Dataset> {
        members(&self.workspace, &self.project)
            .into_iter()
            .cloned()
            .collect()
    }

    /// The open survey's plan stays, since its set-up is on screen.
    fn release(&self, dataset: &Dataset) {
        if self.project.view.dataset != Some(dataset.id) {
            self.workspace.release(dataset.id);
        }
    }

    /// `None` while the workers are at it.
    fn invert_member(&mut self, dataset: &Dataset, fingerprint: String) -> Result<Option<Survey>> {
        let plan = self.workspace.plan(&self.project, dataset)?;
        if self
            .runs
            .progress(dataset.id)
            .is_some_and(|progress| progress.is_paused)
        {
            self.runs.set_paused(dataset.id, false);
        }
        self.runs
            .begin(dataset.id, fingerprint, plan, &mut self.workspace.files)?;
        let finished = self
            .runs
            .progress(dataset.id)
            .filter(|progress| progress.is_complete);
        Ok(finished
            .map(|progress| Survey::new(&self.workspace, &self.project, dataset, progress.results)))
    }

    /// Takes the rows that are ready, and starts on the first that is not.
    pub(super) fn advance_campaign(&mut self) {
        let waiting = if self.campaign.is_paused {
            Vec::new()
        } else {
            self.members()
        };
        for dataset in waiting {
            let fingerprint = Workspace::fingerprint(&self.project, &dataset);
            if self.campaign.surveys.contains_key(&fingerprint) {
                continue;
            }
            let survey = match self.invert_member(&dataset, fingerprint.clone()) {
                Ok(None) => return,
                Ok(Some(survey)) => Ok(Arc::new(survey)),
                Err(error) => Err(sentence(&error)),
            };
            self.campaign.surveys.insert(fingerprint, survey);
            self.runs.keep(|id, _| id != dataset.id);
            self.release(&dataset);
        }
        self.runs.stop();
    }

    pub(super) fn campaign_rows(&self) -> Result<Vec<Row>> {
        let row = |dataset| self.campaign.row(&self.workspace, &self.project, dataset);
        let rows: Option<Vec<Row>> = members(&self.workspace, &self.project)
            .into_iter()
            .map(row)
            .collect();
        rows.ok_or_else(|| invalid!("not every survey has been inverted yet"))
    }

    pub(super) fn campaign_bundle(&self) -> Result<Vec<u8>> {
        let (rows, mut bundle) = (self.campaign_rows()?, Bundle::default());
        for (dataset, row) in self.members().iter().zip(&rows) {
            let Ok(survey) = &row.survey else {
                continue;
            };
            let plan = self.workspace.plan(&self.project, dataset)?;
            let stored = self
                .workspace
                .files
                .get(&Workspace::fingerprint(&self.project, dataset));
            let run = stored.and_then(|bytes| archive::unpack_results(bytes, &plan));
            let run = run.ok_or_else(|| {
                invalid!("the results of {} are missing. Open it once", dataset.name)
            })?;
            let settings = project::settings_lines(&self.workspace, &self.project, dataset, &plan);
            bundle.add(&dataset.name, survey, run.results(&plan), &settings)?;
            self.release(dataset);
        }
        bundle.finish(&rows)
    }
}
