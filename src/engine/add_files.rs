//! How files come into the project, and which surveys they serve.

use crate::engine::state::Engine;
use crate::formats::{self, Limits, Preview};
use crate::numeric::text::counted;
use crate::project::{Dataset, Files, Project, View, archive};
use crate::screen::{Tone, sentence};
use crate::survey::{Data, Field};
use crate::views::saved_items::mapping_key;
use crate::views::snapshot::preview;
use crate::views::supporting::serves;
use crate::{Error, Result};

/// A larger file is taken for data without a trial, since reading it twice would be felt.
const MOST_TRIED_BYTES: usize = 1_000_000;

/// So many surveys in one drop open as a campaign. Two are more often a ladder and its transect.
const FEWEST_IN_A_CAMPAIGN: usize = 3;

pub(super) struct NewFile {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl NewFile {
    fn may_be_data(&self) -> bool {
        let read = || formats::read(&self.name, &self.bytes, &Default::default(), Limits::PAGE);
        self.bytes.len() > MOST_TRIED_BYTES || !matches!(read(), Err(Error::Read { .. }))
    }
}

/// What became of a file that the project keeps.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// It has readings to invert.
    Survey,
    /// It cannot be read until the user answers a question.
    Question,
    /// It is read, and may be of use to a survey.
    Supporting,
    /// It is a table whose columns the user has to set.
    Unmapped,
    /// It is no table at all. Only a campaign keeps it, for its row.
    Unreadable,
}

struct Added {
    id: u32,
    kind: Kind,
    /// Why it cannot be read.
    error: Option<Error>,
    has_known_set_up: bool,
}

fn first_of(added: &[Added], kind: Kind) -> Option<u32> {
    added.iter().find(|one| one.kind == kind).map(|one| one.id)
}

impl Engine {
    /// Opens each project file, and adds the other files to the project.
    pub(super) fn take_files(&mut self, files: Vec<(String, Result<Vec<u8>>)>) {
        let mut incoming = Vec::new();
        for (name, bytes) in files {
            match bytes {
                Ok(bytes) if archive::recognises(&bytes) => {
                    match archive::read(&name, &bytes, Limits::PAGE) {
                        Ok((project, files)) => self.replace(project, files),
                        Err(error) => self.tell(Tone::Error, sentence(&error)),
                    }
                }
                Ok(bytes) => incoming.push(NewFile { name, bytes }),
                Err(error) => self.tell(Tone::Error, sentence(&error)),
            }
        }
        // One's own data do not belong in an example that was only looked at.
        if self.is_untouched_example() && incoming.iter().any(NewFile::may_be_data) {
            self.replace(Project::default(), Files::new());
        }
        self.add_files(incoming);
    }

    pub(super) fn add_files(&mut self, incoming: Vec<NewFile>) {
        let mut project = self.project.clone();
        let mut added: Vec<Added> = incoming
            .into_iter()
            .map(|file| self.add_file(&mut project, file))
            .collect();
        if added.iter().any(|one| one.has_known_set_up) {
            self.tell(
                Tone::Good,
                "The set-up is the one that was last confirmed for such a file on this device.",
            );
        }
        let surveys: Vec<u32> = added
            .iter()
            .filter(|one| one.kind == Kind::Survey)
            .map(|one| one.id)
            .collect();
        if surveys.len() >= FEWEST_IN_A_CAMPAIGN || (project.view.campaign && !surveys.is_empty()) {
            self.link_campaign(&mut project, &surveys, &added);
            project.view = View::of_campaign(surveys[0]);
        } else {
            self.refuse_unread(&mut project, &mut added);
            if let Some(id) = self.link_and_choose(&mut project, &added) {
                project.view = View::of_dataset(id);
            }
        }
        if project.name.is_empty()
            && let Some(dataset) = project.selected()
        {
            project.name = stem(&dataset.name).into();
        }
        self.commit(project);
    }

    fn add_file(&mut self, project: &mut Project, NewFile { name, bytes }: NewFile) -> Added {
        let mut dataset = Dataset {
            name,
            file: self.workspace.store(bytes),
            ..Dataset::default()
        };
        let preview = preview(&self.workspace, &dataset);
        if let Some(preview) = &preview {
            self.apply_saved_mapping(&mut dataset, preview);
        }
        let (place, id) = (project.datasets.len(), project.add(dataset));
        let dataset = &mut project.datasets[place];
        let import = self.workspace.import(dataset);
        let kind = match &import {
            Ok(import) if matches!(import.data, Data::Em(_) | Data::Dc(_)) => Kind::Survey,
            Ok(_) => Kind::Supporting,
            Err(Error::Ambiguous { .. }) => Kind::Question,
            Err(_) if preview.is_some() => Kind::Unmapped,
            Err(_) => Kind::Unreadable,
        };
        // For what is or may turn out to be an EM survey. The stored default is off, so that saved projects keep their results.
        dataset.inversion.hole_priors = import
            .as_ref()
            .map_or(true, |import| matches!(import.data, Data::Em(_)));
        Added {
            id,
            kind,
            error: import.err(),
            has_known_set_up: self.apply_known_set_up(dataset),
        }
    }

    /// Tells why each file could not be read, and takes out those that no setting can mend.
    fn refuse_unread(&mut self, project: &mut Project, added: &mut Vec<Added>) {
        for one in added.iter() {
            match (one.kind, &one.error) {
                (Kind::Unmapped, Some(error)) => {
                    let remedy =
                        "It is in the list of data sets: open it there to set its columns.";
                    self.tell(Tone::Error, format!("{} {remedy}", sentence(error)));
                }
                (Kind::Unreadable, Some(error)) => {
                    self.tell(Tone::Error, sentence(error));
                    project.remove(one.id);
                }
                _ => {}
            }
        }
        added.retain(|one| one.kind != Kind::Unreadable);
    }

    /// Gives each survey the calibrations, and the points whose positions say where they belong. A distance along a track
    /// does not say which track.
    fn link_campaign(&mut self, project: &mut Project, surveys: &[u32], added: &[Added]) {
        for other in added.iter().filter(|one| one.kind == Kind::Supporting) {
            let Some(dataset) = project.dataset(other.id).cloned() else {
                continue;
            };
            let import = self.workspace.import(&dataset);
            let is_calibration =
                import.is_ok_and(|import| matches!(import.data, Data::Calibration(_)));
            let mut users = 0;
            for &survey in surveys {
                let is_placed =
                    self.has_places(project, survey) && self.has_places(project, other.id);
                if is_calibration || is_placed {
                    users += usize::from(self.try_link(project, survey, other.id) == Some(Ok(())));
                    self.workspace.release(survey);
                }
            }
            match users {
                0 => self.tell(
                    Tone::Warning,
                    format!(
                        "{} is not in use. Open its survey, and tick it under \"Use with\".",
                        dataset.name
                    ),
                ),
                _ => self.tell(
                    Tone::Good,
                    format!("{} is used by {}.", dataset.name, counted(users, "survey")),
                ),
            }
        }
    }

    fn has_places(&self, project: &Project, id: u32) -> bool {
        let import = project
            .dataset(id)
            .and_then(|dataset| self.workspace.import(dataset).ok());
        import.is_some_and(|import| match &import.data {
            Data::Em(log) => log.track.has(Field::Latitude),
            Data::Points(points) => points.track.has(Field::Latitude),
            _ => false,
        })
    }

    fn apply_saved_mapping(&mut self, dataset: &mut Dataset, preview: &Preview) {
        if let Some(saved) = self.saved_items.mappings.get(&mapping_key(preview)) {
            (dataset.read, dataset.sensor) = saved.clone();
            let name = &dataset.name;
            self.tell(
                Tone::Good,
                format!("{name}: read with the columns and instrument that you set for this header before."),
            );
        }
    }

    /// Offers the new files to the surveys that came with them, or else to the open one. Gives the data set to show,
    /// unless the open one should stay.
    fn link_and_choose(&mut self, project: &mut Project, added: &[Added]) -> Option<u32> {
        let ids: Vec<u32> = added.iter().map(|one| one.id).collect();
        let question = added.iter().rfind(|one| one.kind == Kind::Question);
        if let Some(main) = question.map(|one| one.id).or(first_of(added, Kind::Survey)) {
            for &survey in &ids {
                self.link(project, survey, &ids);
            }
            return Some(main);
        }
        let is_in_use = project
            .view
            .dataset
            .is_some_and(|open| self.link(project, open, &ids));
        let unused = first_of(added, Kind::Supporting).filter(|_| !is_in_use);
        unused.or(ids
            .first()
            .copied()
            .filter(|_| project.selected().is_none()))
    }

    /// Lets a survey use each of the offered data sets that serves it and does not break it. True if any does.
    pub(super) fn link(&mut self, project: &mut Project, survey: u32, offered: &[u32]) -> bool {
        let mut is_linked = false;
        for &other in offered {
            let Some(linked) = self.try_link(project, survey, other) else {
                continue;
            };
            let [user, name] =
                [survey, other].map(|id| project.dataset(id).map_or("", |dataset| &dataset.name));
            match &linked {
                Ok(()) => self.tell(Tone::Good, format!("{user} now uses {name}.")),
                Err(error) => self.tell(
                    Tone::Warning,
                    format!("{name} is not in use. {}", sentence(error)),
                ),
            }
            is_linked |= linked.is_ok();
        }
        is_linked
    }

    /// `None` if the other data set is of no use to the survey.
    fn try_link(&self, project: &mut Project, survey: u32, other: u32) -> Option<Result<()>> {
        let import = |id| self.workspace.import(project.dataset(id)?).ok();
        if !serves(&import(other)?.data, &import(survey)?.data) {
            return None;
        }
        let place = project.place_of(survey)?;
        project.datasets[place].uses.push(other);
        let planned = self
            .workspace
            .plan(project, &project.datasets[place])
            .map(drop);
        if planned.is_err() {
            project.datasets[place].uses.pop();
        }
        Some(planned)
    }
}

/// A file's name without its extension.
pub(super) fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}
