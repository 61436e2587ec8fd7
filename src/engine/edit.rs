//! Changes of settings, and what follows from them.

use crate::Result;
use crate::engine::share::counts_raw_stations;
use crate::engine::state::Engine;
use crate::inversion::{ModelKind, Quantity, Settings};
use crate::numeric::text::counted;
use crate::project::campaign::edited_together;
use crate::project::{Dataset, Project};
use crate::screen::{Action, Change, Tone};
use crate::survey::Instrument;
use crate::views::saved_items::mapping_key;
use crate::views::snapshot::preview;

impl Engine {
    /// Changes settings, and keeps a changed column mapping or instrument among the saved items.
    pub(super) fn edit(&mut self, action: &Action) -> Result<()> {
        let before = self.project.selected().cloned();
        let mut edited = self.edited(&self.project, action)?;
        if let Some(before) = &before {
            self.read_unread_files_alike(before, &mut edited);
        }
        self.commit(edited);
        if let (Some(before), Some(now)) = (before, self.project.selected().cloned()) {
            self.remember_mapping(&before, &now);
            if let Some(instrument) = now.sensor.custom {
                self.remember_instrument(before.sensor.custom.as_ref(), instrument);
            }
        }
        Ok(())
    }

    /// An answer or a mapping for a file that could not be read holds for the other unread files with its header.
    fn read_unread_files_alike(&mut self, before: &Dataset, project: &mut Project) {
        let Some(read) = project
            .dataset(before.id)
            .map(|now| now.read.clone())
            .filter(|read| *read != before.read)
        else {
            return;
        };
        let unread_header = |dataset: &Dataset| {
            self.workspace.import(dataset).err()?;
            preview(&self.workspace, dataset).as_ref().map(mapping_key)
        };
        let (header, mut count) = (unread_header(before), 0);
        for other in &mut project.datasets {
            if header.is_some() && other.read == before.read && unread_header(other) == header {
                other.read = read.clone();
                count += 1;
            }
        }
        if count > 0 {
            let others = counted(count, "other file");
            self.tell(
                Tone::Good,
                format!("That holds for {others} with the same header too."),
            );
        }
    }

    /// The project after an action that changes settings.
    pub(super) fn edited(&self, project: &Project, action: &Action) -> Result<Project> {
        match action {
            Action::Set(change) if project.view.campaign => self.changed_for_all(project, change),
            Action::Set(change) => self.changed(project, change),
            Action::Several(actions) => {
                actions.iter().try_fold(project.clone(), |project, action| {
                    self.edited(&project, action)
                })
            }
            _ => Ok(project.clone()),
        }
    }

    /// In a campaign, for each survey of the open one's kind.
    fn changed_for_all(&self, before: &Project, change: &Change) -> Result<Project> {
        let mut after = before.clone();
        for id in edited_together(&self.workspace, before) {
            after.view.dataset = Some(id);
            after = self.changed(&after, change)?;
        }
        after.view.dataset = before.view.dataset;
        Ok(after)
    }

    fn changed(&self, before: &Project, change: &Change) -> Result<Project> {
        let mut after = change.applied_to(before)?;
        if let Some(start) = self.with_new_column_as_recognised(before, &after) {
            after = change.applied_to(&start)?;
        }
        follow_up(before, &mut after);
        Ok(after)
    }

    /// The first change to a property of a column starts from all that was recognised of it. If `after` maps a
    /// column that `before` does not, this gives that starting point.
    fn with_new_column_as_recognised(&self, before: &Project, after: &Project) -> Option<Project> {
        let dataset = before.selected()?;
        let mut mapped = after.selected()?.read.columns.keys();
        let name = mapped.find(|name| !dataset.read.columns.contains_key(*name))?;
        let preview = preview(&self.workspace, dataset)?;
        let recognised = preview.columns[preview.labels.iter().position(|own| own == name)?];
        let mut start = before.clone();
        let columns = &mut start.datasets[before.place_of(dataset.id)?].read.columns;
        columns.insert(name.clone(), recognised);
        Some(start)
    }

    fn remember_mapping(&mut self, before: &Dataset, now: &Dataset) {
        let is_changed = before.read != now.read || before.sensor != now.sensor;
        let is_mapped = |dataset: &Dataset| !dataset.read.columns.is_empty();
        if is_changed
            && (is_mapped(before) || is_mapped(now))
            && let Some(preview) = preview(&self.workspace, now)
        {
            let (mappings, key) = (&mut self.saved_items.mappings, mapping_key(&preview));
            if is_mapped(now) {
                mappings.insert(key, (now.read.clone(), now.sensor.clone()));
            } else {
                mappings.remove(&key);
            }
        }
    }

    /// It replaces a saved one of the same name, and itself under an earlier name.
    fn remember_instrument(&mut self, before: Option<&Instrument>, now: Instrument) {
        if before == Some(&now) {
            return;
        }
        let renamed = before.filter(|before| before.pairs == now.pairs);
        let saved = &mut self.saved_items.instruments;
        saved.retain(|known| known.name != now.name && Some(known) != renamed);
        saved.push(now);
    }
}

/// Forgets what was set for another model, since layer 2 of one is not layer 2 of another. True if the model changed.
fn follow_model(before: &Settings, after: &mut Settings) -> bool {
    if (before.model, before.layers) == (after.model, after.layers) {
        return false;
    }
    after
        .parameters
        .retain(|name, _| name == Quantity::SENSOR_HEIGHT);
    for sounding in after.soundings.values_mut() {
        sounding.parameters.clear();
    }
    if before.model != after.model {
        after.layers = None;
        after.lateral &= after.model != Some(ModelKind::Smooth);
    }
    true
}

/// Forgets what a change has made meaningless.
fn follow_up(before: &Project, after: &mut Project) {
    let mut is_other_model = false;
    if let Some(old) = before.selected()
        && let Some(place) = after.place_of(old.id)
    {
        is_other_model = follow_model(&old.inversion, &mut after.datasets[place].inversion);
    }
    if is_other_model || before.view.row != after.view.row {
        after.view.trial.clear();
    }
    if (before.planner.model, before.planner.layers) != (after.planner.model, after.planner.layers)
    {
        after.planner.values.clear();
    }
    if counts_raw_stations(before.view.tab) != counts_raw_stations(after.view.tab) {
        after.view.window = None;
    }
}
