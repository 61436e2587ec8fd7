//! One data set with the files that go with it, for a program that has no screen: the command line, or a user's own.

use super::describe::{assumptions, settings_lines};
use super::document::{Dataset, Project};
use super::workspace::{Fetch, Files, Processed, Workspace};
use crate::Result;
use crate::formats::{Import, Limits, ReadOptions};
use crate::inversion::Plan;
use crate::process::Processing;
use crate::survey::{Data, Sensor};
use std::sync::Arc;

/// A smooth model has too many parameters to list them all in a refusal.
const MOST_LISTED: usize = 41;

pub struct Study {
    pub workspace: Workspace,
    pub project: Project,
    /// The main data set's place in the project.
    main: usize,
}

impl Study {
    /// Reads the main file.
    pub fn new(name: String, bytes: Vec<u8>, read: ReadOptions) -> Result<Self> {
        let mut study = Self {
            workspace: Workspace::new(Files::new(), Limits::COMMAND_LINE),
            project: Project::default(),
            main: 0,
        };
        study.store(name, bytes, read);
        study.import()?;
        Ok(study)
    }

    /// About one data set of a saved project.
    pub fn of_project(workspace: Workspace, project: Project, id: u32) -> Result<Self> {
        let main = project
            .place_of(id)
            .ok_or_else(|| invalid!("the project has no data set {id}"))?;
        Ok(Self {
            workspace,
            project,
            main,
        })
    }

    fn store(&mut self, name: String, bytes: Vec<u8>, read: ReadOptions) -> u32 {
        let file = self.workspace.store(bytes);
        self.project.add(Dataset {
            name,
            file,
            read,
            ..Dataset::default()
        })
    }

    /// Reads a further file. What it is used for follows from what it holds.
    pub fn add(&mut self, name: String, bytes: Vec<u8>, read: ReadOptions) -> Result<Arc<Import>> {
        let place = self.project.datasets.len();
        let id = self.store(name, bytes, read);
        self.main_mut().uses.push(id);
        self.workspace.import(&self.project.datasets[place])
    }

    /// Frees the memory of the main file's bytes, for a caller who can fetch them again.
    pub fn set_main_aside(&mut self, fetch: Fetch) {
        self.workspace
            .set_aside(&self.project.datasets[self.main].file, fetch);
    }

    pub fn main(&self) -> &Dataset {
        &self.project.datasets[self.main]
    }

    pub fn main_mut(&mut self) -> &mut Dataset {
        &mut self.project.datasets[self.main]
    }

    fn holds(&self, dataset: &Dataset, is_wanted: fn(&Data) -> bool) -> bool {
        self.workspace
            .import(dataset)
            .is_ok_and(|import| is_wanted(&import.data))
    }

    /// In a joint inversion this need not be the main file.
    pub fn first_em_survey(&self) -> Option<&Dataset> {
        let mut all = std::iter::once(self.main()).chain(self.project.used_by(self.main()));
        all.find(|dataset| self.holds(dataset, |data| matches!(data, Data::Em(_))))
    }

    /// Gives the first EM survey its sensor, its processing and the calibrations among the files. Channels may be
    /// named as in the file. Does nothing if there is no EM survey.
    pub fn set_sensor(&mut self, sensor: Sensor, processing: Processing) -> Result<()> {
        let Some(place) = self
            .first_em_survey()
            .and_then(|survey| self.project.place_of(survey.id))
        else {
            return Ok(());
        };
        let is_calibration =
            |dataset: &&Dataset| self.holds(dataset, |data| matches!(data, Data::Calibration(_)));
        let calibrations: Vec<u32> = self
            .project
            .used_by(self.main())
            .filter(is_calibration)
            .map(|dataset| dataset.id)
            .collect();
        let dataset = &mut self.project.datasets[place];
        dataset.sensor = sensor;
        dataset.processing = processing;
        if place != self.main {
            dataset.uses.extend(calibrations);
        }
        if !dataset.sensor.channels.is_empty() {
            let survey = self.workspace.raw(dataset)?;
            for (name, is_used) in std::mem::take(&mut dataset.sensor.channels) {
                let ours = survey.name(survey.channel(&name)?);
                dataset.sensor.channels.insert(ours.into(), is_used);
            }
        }
        Ok(())
    }

    pub fn import(&self) -> Result<Arc<Import>> {
        self.workspace.import(self.main())
    }

    pub fn processed(&self) -> Result<Arc<Processed>> {
        self.workspace.processed(&self.project, self.main())
    }

    /// Settings for parameters that the model lacks are passed over, as a project keeps those of an earlier model.
    pub fn plan(&self) -> Result<Arc<Plan>> {
        self.workspace.plan(&self.project, self.main())
    }

    /// Refuses settings for parameters that the model lacks.
    pub fn checked_plan(&self) -> Result<Arc<Plan>> {
        let plan = self.plan()?;
        if let Some(name) = plan.unknown.first() {
            let known = plan.quantities.iter().take(MOST_LISTED);
            let names: Vec<&str> = known.map(|quantity| quantity.name.as_str()).collect();
            return Err(invalid!(
                "this model has no parameter {name}; it has {}",
                names.join(", ")
            ));
        }
        Ok(plan)
    }

    pub fn assumptions(&self, plan: &Plan) -> Vec<String> {
        assumptions(&self.workspace, &self.project, self.main(), plan)
    }

    pub fn settings_lines(&self, plan: &Plan) -> Vec<String> {
        settings_lines(&self.workspace, &self.project, self.main(), plan)
    }
}
