//! Which of a project's data sets make up its campaign, and their rows as far as they are known.

use super::{Row, Survey};
use crate::project::set_up::{kind_of_file, provisional_sentence};
use crate::project::{Dataset, Project, Workspace};
use crate::survey::Data;
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Default)]
pub struct Campaign {
    /// By [`Workspace::fingerprint`], so that a change of settings outdates only the surveys that it touches.
    pub surveys: HashMap<String, Result<Arc<Survey>, String>>,
    pub is_paused: bool,
}

/// The data sets that hold readings, or cannot be read.
pub fn members<'a>(workspace: &Workspace, project: &'a Project) -> Vec<&'a Dataset> {
    let is_member = |dataset: &&Dataset| {
        let import = workspace.import(dataset);
        import.map_or(true, |import| {
            matches!(import.data, Data::Em(_) | Data::Dc(_))
        })
    };
    project.datasets.iter().filter(is_member).collect()
}

/// The EM surveys, grouped by their kind of file. A group shares its settings.
pub fn kinds<'a>(workspace: &Workspace, project: &'a Project) -> Vec<Vec<&'a Dataset>> {
    let mut groups: Vec<(String, Vec<&Dataset>)> = Vec::new();
    for dataset in &project.datasets {
        let Some(kind) = kind_of_file(workspace, dataset) else {
            continue;
        };
        match groups.iter_mut().find(|(own, _)| *own == kind) {
            Some((_, group)) => group.push(dataset),
            None => groups.push((kind, vec![dataset])),
        }
    }
    groups.into_iter().map(|(_, group)| group).collect()
}

/// The data sets that a change of settings is for: the selected one, and in the campaign all of its kind.
pub fn edited_together(workspace: &Workspace, project: &Project) -> Vec<u32> {
    let is_selected = |dataset: &&Dataset| Some(dataset.id) == project.view.dataset;
    let groups = if project.view.campaign {
        kinds(workspace, project)
    } else {
        Vec::new()
    };
    match groups.iter().find(|group| group.iter().any(is_selected)) {
        Some(group) => group.iter().map(|dataset| dataset.id).collect(),
        None => project.view.dataset.into_iter().collect(),
    }
}

impl Campaign {
    /// `None` while it waits to be inverted.
    pub fn row(&self, workspace: &Workspace, project: &Project, dataset: &Dataset) -> Option<Row> {
        Some(Row {
            file: dataset.name.clone(),
            survey: self
                .surveys
                .get(&Workspace::fingerprint(project, dataset))?
                .clone(),
            is_provisional: provisional_sentence(workspace, dataset).is_some(),
            is_synthetic: dataset.synthetic,
        })
    }
}
