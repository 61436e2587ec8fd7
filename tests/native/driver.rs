//! Drives the page's engine as the browser does.

use crate::support::Csv;
use icesonde::engine::Engine;
use icesonde::inversion::Runner;
use icesonde::screen::{
    Action, Block, Button, Control, Export, Figure, Reply, Request, Screen, Tone, solve_job,
};
use std::sync::Arc;

#[derive(Default)]
pub struct Page {
    engine: Engine,
    runner: Runner,
    pub jobs: Vec<Arc<Vec<u8>>>,
    pub screen: Screen,
    pub reply: Reply,
    pub download: Vec<u8>,
}

fn flatten(blocks: &[Block]) -> Vec<&Block> {
    blocks
        .iter()
        .flat_map(|block| {
            if let Block::Row(inner) | Block::Fold(_, _, inner) | Block::Card(_, inner) = block {
                flatten(inner)
            } else {
                vec![block]
            }
        })
        .collect()
}

impl Page {
    pub fn new() -> Self {
        Self::with_saved_items(None)
    }

    pub fn with_saved_items(saved_items: Option<String>) -> Self {
        let mut page = Self::default();
        page.send(
            Request::Start {
                workers: 2,
                saved_items,
            },
            Vec::new(),
        );
        page
    }

    pub fn send(&mut self, request: Request, attached: Vec<Vec<u8>>) {
        let is_answer = matches!(request, Request::Done);
        let (reply, mut attachments) =
            self.engine
                .handle(request, attached.into_iter().map(Ok).collect(), "id", false);
        self.jobs
            .extend(attachments.drain(attachments.len() - reply.jobs..));
        self.download = reply
            .download
            .as_ref()
            .map_or(std::mem::take(&mut self.download), |_| {
                attachments.last().unwrap().to_vec()
            });
        self.screen = reply
            .screen
            .clone()
            .unwrap_or(std::mem::take(&mut self.screen));
        if !is_answer {
            self.reply = reply;
        }
    }

    /// Answers the newest job first, which is the least helpful order.
    pub fn work(&mut self) {
        while let Some(job) = self.jobs.pop() {
            let answer = solve_job(&mut self.runner, &job).unwrap();
            self.send(Request::Done, vec![answer]);
        }
    }

    pub fn act(&mut self, action: Action) {
        self.send(Request::Act(action), Vec::new());
        self.work();
    }

    pub fn drop_files(&mut self, files: &[(&str, &[u8])]) {
        self.send(
            Request::Files(files.iter().map(|file| file.0.into()).collect()),
            files.iter().map(|file| file.1.into()).collect(),
        );
        self.work();
    }

    pub fn blocks(&self) -> Vec<&Block> {
        [flatten(&self.screen.main), flatten(&self.screen.side)].concat()
    }

    pub fn figures(&self) -> Vec<&Figure> {
        self.blocks()
            .into_iter()
            .filter_map(|block| {
                if let Block::Figure(figure) = block {
                    Some(figure)
                } else {
                    None
                }
            })
            .collect()
    }

    pub fn control(&self, label: &str) -> Control {
        let found = self.blocks().into_iter().find_map(|block| {
            if let Block::Field(field) = block {
                (field.label == label).then_some(field)
            } else {
                None
            }
        });
        found
            .unwrap_or_else(|| panic!("there is no field {label}"))
            .control
            .clone()
    }

    pub fn action(&self, label: &str, text: &str) -> Action {
        match self.control(label) {
            Control::Text { setting, .. } => Action::typed(&setting, text.into()),
            Control::Toggle(_, action) => action,
            Control::Choice(options) => {
                options
                    .into_iter()
                    .find(|option| option.label.starts_with(text))
                    .unwrap()
                    .action
            }
        }
    }

    pub fn fill(&mut self, label: &str, text: &str) {
        self.act(self.action(label, text));
    }

    /// Those of every step, which it opens in turn.
    pub fn all_tabs(&mut self) -> Vec<Button> {
        let mut tabs = self.screen.tabs.clone();
        for step in self
            .screen
            .steps
            .clone()
            .into_iter()
            .filter(|step| !step.strong)
        {
            self.act(step.action);
            tabs.extend(self.screen.tabs.clone());
        }
        tabs
    }

    pub fn button(&self, label: &str) -> Option<Button> {
        let buttons = self.blocks().into_iter().flat_map(|block| match block {
            Block::Buttons(buttons) => buttons.clone(),
            Block::Answers(all) => all.answers.iter().map(|one| one.button.clone()).collect(),
            _ => Vec::new(),
        });
        buttons
            .chain(self.screen.campaign.clone())
            .find(|button| button.label == label)
    }

    /// A button on the screen, or else the tab of this name.
    #[track_caller]
    pub fn press(&mut self, label: &str) {
        let button = self
            .button(label)
            .or_else(|| self.all_tabs().into_iter().find(|tab| tab.label == label));
        self.act(
            button
                .unwrap_or_else(|| panic!("there is no button {label}"))
                .action,
        );
    }

    /// The notes in the middle of the screen.
    pub fn notes(&self) -> String {
        let notes = flatten(&self.screen.main)
            .into_iter()
            .filter_map(|block| match block {
                Block::Note(_, text) => Some(text.as_str()),
                _ => None,
            });
        notes.collect::<Vec<_>>().join("\n")
    }

    pub fn download(&mut self, export: Export) -> Vec<u8> {
        self.act(Action::Export(export));
        self.download.clone()
    }

    pub fn results(&mut self) -> Csv {
        self.act(Action::Export(Export::Results));
        Csv::new(std::str::from_utf8(&self.download).unwrap())
    }

    pub fn project_file(&mut self) -> Vec<u8> {
        self.download(Export::Project)
    }

    /// Opens a file, and counts the jobs that it asks of the workers at once.
    pub fn jobs_to_open(&mut self, name: &str, bytes: &[u8]) -> usize {
        self.drop_files(&[(name, bytes)]);
        self.reply.jobs
    }

    pub fn errors(&self) -> Vec<&String> {
        let notes = self.blocks().into_iter().filter_map(|block| {
            if let Block::Note(Tone::Error, text) = block {
                Some(text)
            } else {
                None
            }
        });
        notes
            .chain(
                self.reply
                    .messages
                    .iter()
                    .filter(|message| message.0 == Tone::Error)
                    .map(|message| &message.1),
            )
            .collect()
    }
}
