//! Does what the user asks.

use crate::engine::add_files::NewFile;
use crate::engine::gestures;
use crate::engine::state::{EXAMPLE_ID, Engine};
use crate::project::View;
use crate::project::examples::Example;
use crate::screen::Action;
use crate::views::context::Context;
use crate::{Keyed, Result};

impl Engine {
    pub(super) fn act(&mut self, action: Action) -> Result<()> {
        let continues_drag = self.follow_drag(&action);
        match action {
            // A whole drag is one step to undo.
            Action::Set(..) if continues_drag => {
                self.project = self.edited(&self.project, &action)?
            }
            Action::Set(..) | Action::Several(_) => self.edit(&action)?,
            Action::Select(dataset) => {
                self.project.view = View {
                    dataset,
                    ..View::default()
                }
            }
            Action::Plan => {
                self.project.view = View {
                    planning: true,
                    ..View::default()
                }
            }
            Action::Campaign(id) => self.project.view = View::of_campaign(id),
            Action::ConfirmSetUp => self.confirm_set_up(),
            Action::ForgetSetUp => self.forget_set_up(),
            Action::Remove(id) => self.remove(id),
            Action::Undo => self.undo(),
            Action::Redo => self.redo(),
            Action::Cancel => self.set_paused(true),
            Action::Resume => self.set_paused(false),
            Action::Example(example) => self.open_example(example)?,
            Action::Window(window) => {
                self.project.view.window =
                    window.filter(|(low, high)| low < high && (high - low).is_finite())
            }
            Action::OpenAt(place) => {
                self.act_in_context(|context| Ok(gestures::open_at(context, place)))?
            }
            Action::Brush(from, to) => {
                self.act_in_context(|context| gestures::brush(context, from, to))?
            }
            Action::SaveCalibration => self.save_calibration()?,
            Action::SaveFittedCalibration => self.save_fitted_calibration()?,
            Action::AddCalibration(index) => self.add_saved_calibration(index),
            Action::ForgetCalibration(index) => self.forget_calibration(index),
            Action::CopyExponential => self.copy_exponential()?,
            Action::MakeSynthetic => self.make_synthetic()?,
            Action::Export(export) => self.export(export)?,
            Action::Share { in_view } => self.share(in_view)?,
        }
        Ok(())
    }

    /// Notes the action for the next, and says whether it goes on with the drag of the last.
    fn follow_drag(&mut self, action: &Action) -> bool {
        let earlier = self.last_change.take();
        let Action::Set(change) = action else {
            return false;
        };
        self.last_change = Some(change.clone());
        earlier.is_some_and(|earlier| change.continues_drag(&earlier))
    }

    fn act_in_context(&mut self, make: impl FnOnce(&Context) -> Result<Action>) -> Result<()> {
        let Some(context) = self.context() else {
            return Ok(());
        };
        let action = make(&context)?;
        self.act(action)
    }

    fn remove(&mut self, id: u32) {
        let mut project = self.project.clone();
        project.remove(id);
        project.view = View {
            dataset: project.datasets.first().map(|dataset| dataset.id),
            ..View::default()
        };
        self.commit(project);
    }

    fn undo(&mut self) {
        if let Some(earlier) = self.undo.pop() {
            self.redo
                .push(std::mem::replace(&mut self.project, earlier));
        }
    }

    fn redo(&mut self) {
        if let Some(later) = self.redo.pop() {
            self.undo.push(std::mem::replace(&mut self.project, later));
        }
    }

    fn set_paused(&mut self, is_paused: bool) {
        if self.project.view.campaign {
            self.campaign.is_paused = is_paused;
        } else if let Some(id) = self.project.view.dataset {
            self.runs.set_paused(id, is_paused);
        }
    }

    fn open_example(&mut self, example: Example) -> Result<()> {
        let (project, files) = example.open()?;
        self.replace(project, files);
        self.id = format!("{EXAMPLE_ID}{}", example.key());
        Ok(())
    }

    fn add_saved_calibration(&mut self, index: usize) {
        if let Some((name, text)) = self.saved_items.calibrations.get(index).cloned() {
            self.add_files(vec![NewFile {
                name,
                bytes: text.into_bytes(),
            }]);
        }
    }

    fn forget_calibration(&mut self, index: usize) {
        if index < self.saved_items.calibrations.len() {
            self.saved_items.calibrations.remove(index);
        }
    }
}
