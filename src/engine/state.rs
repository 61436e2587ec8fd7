//! What the engine holds: the project, its data, its results and its history.

use crate::Result;
use crate::engine::runs::Runs;
use crate::formats::Limits;
use crate::project::campaign::Campaign;
use crate::project::{Files, Project, View, Workspace};
use crate::screen::{Change, Reply, Save, Tone};
use crate::views::context::Context;
use crate::views::memo::Memo;
use crate::views::saved_items::SavedItems;
use crate::views::snapshot::Snapshot;
use std::collections::HashMap;
use std::sync::Arc;

const MOST_UNDOS: usize = 100;
/// An example is stored under a fixed id until it is changed, so that looking at examples leaves no heap of copies.
pub const EXAMPLE_ID: &str = "example-";

pub struct Engine {
    pub(super) project: Project,
    pub(super) workspace: Workspace,
    pub(super) saved_items: SavedItems,
    pub(super) runs: Runs,
    pub(super) campaign: Campaign,
    pub(super) memo: Memo,
    pub(super) reply: Reply,
    pub(super) download: Option<Vec<u8>>,
    /// Why the selected data set has no run, where the workspace cannot say.
    pub(super) refusal: Option<crate::Error>,
    pub(super) undo: Vec<Project>,
    pub(super) redo: Vec<Project>,
    pub(super) id: String,
    /// An id that the page offers with each request, in case it begins a new project.
    pub(super) spare_id: String,
    pub(super) saved: Option<Save>,
    /// The saved items as the browser has them; `None` if they could not be read, and so must not be overwritten.
    pub(super) stored_items: Option<SavedItems>,
    /// The last action, if it changed one setting: the next may go on with its drag.
    pub(super) last_change: Option<Box<Change>>,
}

impl Default for Engine {
    fn default() -> Self {
        Self {
            project: Project::default(),
            workspace: Workspace::new(Files::new(), Limits::PAGE),
            saved_items: SavedItems::default(),
            runs: Runs::default(),
            campaign: Campaign::default(),
            memo: Memo::default(),
            reply: Reply::default(),
            download: None,
            refusal: None,
            undo: Vec::new(),
            redo: Vec::new(),
            id: String::new(),
            spare_id: String::new(),
            saved: None,
            stored_items: None,
            last_change: None,
        }
    }
}

impl Engine {
    pub(super) fn tell(&mut self, tone: Tone, text: impl Into<String>) {
        self.reply.messages.push((tone, text.into()));
    }

    pub(super) fn snapshot(&self) -> Snapshot<'_> {
        Snapshot {
            project: &self.project,
            workspace: &self.workspace,
            progress: self
                .project
                .selected()
                .and_then(|dataset| self.runs.progress(dataset.id)),
            refusal: self.refusal.as_ref(),
            saved_items: &self.saved_items,
            campaign: &self.campaign,
            memo: &self.memo,
        }
    }

    pub(super) fn context(&self) -> Option<Context<'_>> {
        Context::of_selected(self.snapshot())
    }

    pub(super) fn is_untouched_example(&self) -> bool {
        self.id.starts_with(EXAMPLE_ID)
    }

    /// Puts another project in this one's place, under an id of its own. The old one stays in storage.
    pub(super) fn replace(&mut self, project: Project, files: Files) {
        self.runs.keep(|_, _| false);
        self.project = project;
        self.workspace = Workspace::new(files, Limits::PAGE);
        self.id.clone_from(&self.spare_id);
        self.saved = None;
        self.undo.clear();
        self.redo.clear();
        self.memo = Memo::default();
        self.campaign = Campaign::default();
    }

    /// Makes a change that can be undone, unless it is one of view alone.
    pub(super) fn commit(&mut self, project: Project) {
        let before = std::mem::replace(&mut self.project, project);
        let now = &self.project;
        if before.name != now.name
            || before.datasets != now.datasets
            || before.planner != now.planner
        {
            self.undo.push(before);
            self.undo
                .drain(..self.undo.len().saturating_sub(MOST_UNDOS));
            self.redo.clear();
            if self.is_untouched_example() || self.id.is_empty() {
                (self.id, self.saved) = (self.spare_id.clone(), None);
            }
        }
    }

    /// Drops results that no longer belong to the settings, and starts the run that is now wanted.
    pub(super) fn settle(&mut self) {
        self.drop_what_is_stale();
        if self.project.view.campaign {
            self.advance_campaign();
        } else {
            self.refusal = self.begin_run().err();
        }
    }

    /// A raw file stays for as long as undo or redo could bring its data set back.
    fn drop_what_is_stale(&mut self) {
        let project = &self.project;
        let fingerprints: HashMap<u32, String> = project
            .datasets
            .iter()
            .map(|dataset| (dataset.id, Workspace::fingerprint(project, dataset)))
            .collect();
        self.runs
            .keep(|id, fingerprint| fingerprints.get(&id).is_some_and(|own| own == fingerprint));
        self.campaign
            .surveys
            .retain(|key, _| fingerprints.values().any(|own| own == key));
        let history = [project].into_iter().chain(&self.undo).chain(&self.redo);
        let raw_files = history
            .flat_map(|one| &one.datasets)
            .map(|dataset| &dataset.file);
        let wanted = raw_files.chain(fingerprints.values());
        self.workspace
            .files
            .retain(|key, _| wanted.clone().any(|own| own == key));
        self.workspace.tidy(project);
    }

    /// A data set without a plan just has no run: its tabs say why.
    fn begin_run(&mut self) -> Result<()> {
        if let Some(dataset) = self.project.selected()
            && let Ok(plan) = self.workspace.plan(&self.project, dataset)
        {
            let fingerprint = Workspace::fingerprint(&self.project, dataset);
            return self
                .runs
                .begin(dataset.id, fingerprint, plan, &mut self.workspace.files);
        }
        self.runs.stop();
        Ok(())
    }

    /// The raw files and finished results of the project as it stands.
    pub(super) fn files(&self) -> Files {
        let keys = self.project.datasets.iter().flat_map(|dataset| {
            [
                dataset.file.clone(),
                Workspace::fingerprint(&self.project, dataset),
            ]
        });
        keys.filter_map(|key| Some((key.clone(), self.workspace.files.get(&key)?.clone())))
            .collect()
    }

    /// A checksum of the project without its view.
    fn revision(&self) -> String {
        let content = Project {
            view: View::default(),
            ..self.project.clone()
        };
        format!("{:08x}", crc32fast::hash(content.to_json().as_bytes()))
    }

    /// What the browser has to store, if anything has changed. Files that it does not have yet are attached.
    pub(super) fn save(&mut self, attachments: &mut Vec<Arc<Vec<u8>>>) -> Option<Save> {
        if self.saved.is_none()
            && self.project.datasets.is_empty()
            && self.project.planner == Default::default()
        {
            return None;
        }
        let (files, json) = (self.files(), self.project.to_json());
        let keys: Vec<String> = files.keys().cloned().collect();
        if self
            .saved
            .as_ref()
            .is_some_and(|saved| saved.json == json && saved.keys == keys)
        {
            return None;
        }
        let is_new = |key: &String| {
            self.saved
                .as_ref()
                .is_none_or(|saved| !saved.keys.contains(key))
        };
        let attached: Vec<String> = keys.iter().filter(|key| is_new(key)).cloned().collect();
        attachments.extend(attached.iter().map(|key| files[key].clone()));

        self.saved = Some(Save {
            id: self.id.clone(),
            name: self.project.name.clone(),
            json,
            revision: self.revision(),
            keys,
            attached,
        });
        self.saved.clone()
    }
}
