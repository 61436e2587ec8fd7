//! The state that a screen is built from, to read only.

use super::memo::Memo;
use super::saved_items::SavedItems;
use crate::Error;
use crate::formats::{self, Limits, Preview};
use crate::inversion::Results;
use crate::project::campaign::Campaign;
use crate::project::{Dataset, Project, Workspace};

/// An inversion, as far as it has come.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    pub results: Results<'a>,
    /// How many of its jobs have been answered. The results change only when this does.
    pub answers: usize,
    pub stations_done: usize,
    pub is_complete: bool,
    pub is_paused: bool,
}

#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub project: &'a Project,
    pub workspace: &'a Workspace,
    /// The run of the data set on screen.
    pub progress: Option<Progress<'a>>,
    /// Why that data set has no run, where the workspace cannot say.
    pub refusal: Option<&'a Error>,
    pub saved_items: &'a SavedItems,
    pub campaign: &'a Campaign,
    pub memo: &'a Memo,
}

/// The top of a data set's table, if it has one.
pub fn preview(workspace: &Workspace, dataset: &Dataset) -> Option<Preview> {
    formats::preview(
        &dataset.name,
        workspace.bytes(dataset).ok()?,
        &dataset.read,
        Limits::PAGE,
    )
}
