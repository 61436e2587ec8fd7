//! Confirms a set-up, and remembers it for the next file of its kind.

use crate::engine::state::Engine;
use crate::project::Dataset;
use crate::project::campaign::edited_together;
use crate::project::set_up::{CrewSetUp, kind_of_file};

impl Engine {
    fn open_kind(&self) -> Option<String> {
        kind_of_file(&self.workspace, self.project.selected()?)
    }

    pub(super) fn confirm_set_up(&mut self) {
        let (mut project, together) = (
            self.project.clone(),
            edited_together(&self.workspace, &self.project),
        );
        for dataset in &mut project.datasets {
            dataset.unconfirmed &= !together.contains(&dataset.id);
        }
        if let Some((kind, dataset)) = self.open_kind().zip(project.selected()) {
            self.saved_items
                .set_ups
                .insert(kind, CrewSetUp::of(&self.workspace, dataset));
        }
        self.commit(project);
    }

    pub(super) fn forget_set_up(&mut self) {
        if let Some(kind) = self.open_kind() {
            self.saved_items.set_ups.remove(&kind);
        }
    }

    /// Gives a new data set the set-up that was confirmed for its kind, or else makes it provisional. True if there was one.
    pub(super) fn apply_known_set_up(&self, dataset: &mut Dataset) -> bool {
        let kind = kind_of_file(&self.workspace, dataset);
        let may_be_em = kind.is_some() || self.workspace.import(dataset).is_err();
        let known = kind.and_then(|kind| self.saved_items.set_ups.get(&kind));
        match known {
            Some(known) => known.apply_to(dataset),
            None => dataset.unconfirmed = may_be_em,
        }
        known.is_some()
    }
}
