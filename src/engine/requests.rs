//! Answers the page's requests.

use crate::Result;
use crate::engine::state::Engine;
use crate::formats::Limits;
use crate::project::{Files, Project, archive, link};
use crate::screen::{Reply, Request, Save, Screen, Tone, sentence};

use crate::views::page::screen;
use crate::views::saved_items::SavedItems;

use std::sync::Arc;

impl Engine {
    /// Gives the reply and its attachments. A worker's answer brings a new screen only if `redraw`, or if it is the last.
    pub fn handle(
        &mut self,
        request: Request,
        attached: Vec<Result<Vec<u8>>>,
        spare_id: &str,
        redraw: bool,
    ) -> (Reply, Vec<Arc<Vec<u8>>>) {
        self.spare_id = spare_id.into();
        let activity = self.runs.activity();
        let mut attachments = Vec::new();
        let changed = match request {
            Request::Done => attached
                .iter()
                .flatten()
                .any(|answer| self.runs.receive(answer)),
            other => {
                if let Err(error) = self.serve(other, attached) {
                    self.tell(Tone::Error, sentence(&error));
                }
                self.settle();
                true
            }
        };
        if changed && self.project.view.campaign {
            self.runs.store_results(&mut self.workspace.files);
            self.advance_campaign();
        }
        if changed || redraw || self.runs.activity() != activity {
            self.reply.screen = Some(Screen {
                can_undo: !self.undo.is_empty(),
                can_redo: !self.redo.is_empty(),
                activity: self.runs.activity().into(),
                ..screen(self.snapshot())
            });
        }
        // After the screen, whose working memory the packed results can then reuse: wasm's memory never shrinks.
        if changed {
            self.runs.store_results(&mut self.workspace.files);
            self.reply.save = self.save(&mut attachments);
        }
        self.reply.saved_items = self.changed_items();
        let jobs = self.runs.dispatch();
        self.reply.jobs = jobs.len();
        self.reply.abandon = std::mem::take(&mut self.runs.abandoned);
        attachments.extend(self.download.take().into_iter().chain(jobs).map(Arc::new));
        (std::mem::take(&mut self.reply), attachments)
    }

    /// The saved items, if the browser has to store them anew.
    fn changed_items(&mut self) -> Option<String> {
        let stored = self.stored_items.as_mut()?;
        if *stored == self.saved_items {
            return None;
        }
        stored.clone_from(&self.saved_items);
        Some(stored.to_json())
    }

    fn start(&mut self, workers: usize, saved_items: Option<&str>) -> Result<()> {
        self.runs.workers = workers;
        self.stored_items = None;
        self.saved_items = saved_items.map_or(Ok(SavedItems::default()), SavedItems::from_json)?;
        self.stored_items = Some(self.saved_items.clone());
        Ok(())
    }

    fn open_stored(
        &mut self,
        id: String,
        json: String,
        keys: Vec<String>,
        attached: Vec<Result<Vec<u8>>>,
    ) -> Result<()> {
        let mut files = Files::new();
        for (key, bytes) in keys.iter().zip(attached) {
            files.insert(key.clone(), Arc::new(bytes?));
        }
        self.replace(Project::from_json(&json)?, files);
        self.saved = Some(Save {
            id: id.clone(),
            name: self.project.name.clone(),
            json,
            revision: String::new(),
            keys,
            attached: Vec::new(),
        });
        self.id = id;
        Ok(())
    }

    fn serve(&mut self, request: Request, attached: Vec<Result<Vec<u8>>>) -> Result<()> {
        match request {
            Request::Start {
                workers,
                saved_items,
            } => self.start(workers, saved_items.as_deref())?,
            Request::Open { id, json, keys } => self.open_stored(id, json, keys, attached)?,
            Request::New => self.replace(Project::default(), Files::new()),
            Request::Fork(id) => {
                self.project.name += " (copy)";
                (self.id, self.saved) = (id, None);
            }
            Request::Files(names) => self.take_files(names.into_iter().zip(attached).collect()),
            Request::Link(fragment) => {
                let (project, files) = link::read(&fragment)?;
                self.replace(project, files);
                self.tell(
                    Tone::Good,
                    "The link has opened as a project of its own. Your earlier work is under Projects.",
                );
            }
            Request::Hosted(address) => {
                for bytes in attached {
                    let (project, files) = archive::read(&address, &bytes?, Limits::PAGE)?;
                    self.replace(project, files);
                }
            }
            Request::Act(action) => self.act(action)?,
            Request::Done => {}
        }
        Ok(())
    }
}
