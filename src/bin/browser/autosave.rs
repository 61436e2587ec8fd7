//! Keeps the open project stored, and never overwrites what another tab has changed.

use crate::browser::{Attempt, cause, local_item, new_id, set_local_item, set_tab_item, tab_item};
use crate::state::{STATE, Stored, tell, tell_with, withdraw};
use crate::storage::{self, Blobs, Record, StoredProject};
use crate::{bridge, persistence};
use icesonde::screen::{Request, Save, Tone};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::RefCell;
use std::collections::HashMap;
use std::time::Duration;
use wasm_bindgen::JsValue;

/// A change of view alone is stored after this pause, so that a drag is not stored at every frame.
const VIEW_PAUSE: Duration = Duration::from_millis(300);
/// A project that could not be stored is tried again after this pause, and at each change.
const RETRY_PAUSE: Duration = Duration::from_secs(10);
const NOT_STORED: &str = "The browser could not store this project";
/// The item, in the tab's storage and in that of all tabs, with the open project's id. It is empty if there is none.
const OPEN_ITEM: &str = "open";

#[derive(Default)]
struct Autosave {
    /// The open project, from which a crashed engine is restarted even where nothing can be stored.
    open: Option<StoredProject>,
    /// The latest state of each project that is still to be written. It stays here until that has succeeded.
    unwritten: Vec<StoredProject>,
    is_writing: bool,
    retry: Option<TimeoutHandle>,
    /// The revision of each project as this tab last read or wrote it.
    revisions: HashMap<String, String>,
}

thread_local! {
    static AUTOSAVE: RefCell<Autosave> = RefCell::default();
}

impl Autosave {
    fn drop_unwritten(&mut self, id: &str) {
        self.unwritten.retain(|project| project.record.id != id);
    }

    /// The engine sends each file once, so the others that the record needs are taken from the open project.
    fn queue(&mut self, record: Record, mut blobs: Blobs) {
        if let Some(before) = self.open.take() {
            blobs.extend(
                before
                    .blobs
                    .into_iter()
                    .filter(|(key, _)| record.keys.contains(key)),
            );
        }
        self.drop_unwritten(&record.id);
        let project = StoredProject { record, blobs };
        self.unwritten.push(project.clone());
        self.open = Some(project);
    }
}

fn known_revision(id: &str) -> Option<String> {
    AUTOSAVE.with_borrow(|autosave| autosave.revisions.get(id).cloned())
}

fn note_revision(record: &Record) {
    AUTOSAVE.with_borrow_mut(|autosave| {
        autosave
            .revisions
            .insert(record.id.clone(), record.revision.clone())
    });
}

pub fn open_id() -> Option<String> {
    AUTOSAVE.with_borrow(|autosave| Some(autosave.open.as_ref()?.record.id.clone()))
}

/// The project of this tab, or else the one last used in any.
pub fn last_id() -> Option<String> {
    tab_item(OPEN_ITEM)
        .or_else(|| local_item(OPEN_ITEM))
        .filter(|id| !id.is_empty())
}

fn note_open(id: &str) {
    // Without these stores a reload starts at the first screen, and the project is still under Projects.
    drop(set_tab_item(OPEN_ITEM, id));
    drop(set_local_item(OPEN_ITEM, id));
}

/// What gives the open project to the engine.
pub fn request_to_reopen() -> Option<(Request, Vec<JsValue>)> {
    let StoredProject { record, blobs } = AUTOSAVE.with_borrow(|autosave| autosave.open.clone())?;
    let Record {
        id, json, mut keys, ..
    } = record;
    keys.retain(|key| blobs.contains_key(key));
    let files = keys.iter().map(|key| JsValue::from(&blobs[key])).collect();
    Some((Request::Open { id, json, keys }, files))
}

/// The projects whose latest state is in this tab alone.
pub fn unwritten() -> Vec<StoredProject> {
    AUTOSAVE.with_borrow(|autosave| autosave.unwritten.clone())
}

async fn load_latest(id: &str) -> Attempt<Option<StoredProject>> {
    if let Some(project) = unwritten().into_iter().find(|one| one.record.id == id) {
        return Ok(Some(project));
    }
    let project = storage::load(id).await?;
    Ok(project.inspect(|project| note_revision(&project.record)))
}

pub async fn open(id: String) -> Attempt {
    STATE.loading.set(true);
    let loaded = load_latest(&id).await;
    STATE.loading.set(false);
    let Some(project) = loaded? else {
        note_open("");
        return Err("it is no longer in this browser's storage".into());
    };
    note_open(&id);
    AUTOSAVE.with_borrow_mut(|autosave| autosave.open = Some(project));
    show_if_all_stored();
    if let Some((request, files)) = request_to_reopen() {
        bridge::send_with(request, files);
    }
    Ok(())
}

pub fn close() {
    AUTOSAVE.with_borrow_mut(|autosave| autosave.open = None);
    note_open("");
    show_if_all_stored();
    bridge::send(Request::New);
}

pub async fn delete(id: String) -> Attempt {
    AUTOSAVE.with_borrow_mut(|autosave| autosave.drop_unwritten(&id));
    if open_id().as_ref() == Some(&id) {
        close();
    }
    show_if_all_stored();
    storage::delete(&id).await
}

/// Takes the project as the engine now has it, with the files that are new.
pub fn keep(save: Save, new_blobs: Blobs) {
    let record = Record {
        id: save.id,
        name: save.name,
        json: save.json,
        revision: save.revision,
        keys: save.keys,
        updated_ms: js_sys::Date::now(),
    };
    note_open(&record.id);
    let is_view_alone =
        new_blobs.is_empty() && known_revision(&record.id).as_ref() == Some(&record.revision);
    AUTOSAVE.with_borrow_mut(|autosave| autosave.queue(record, new_blobs));
    if STATE.stored.get_untracked() != Stored::Failed {
        STATE.stored.set(Stored::Saving);
    }
    let pause = if is_view_alone {
        VIEW_PAUSE
    } else {
        Duration::ZERO
    };
    set_timeout(write_now, pause);
}

fn show_if_all_stored() {
    if AUTOSAVE.with_borrow(|autosave| autosave.unwritten.is_empty()) {
        withdraw(NOT_STORED);
        STATE.stored.set(match open_id() {
            Some(_) => Stored::Saved,
            None => Stored::Nothing,
        });
    }
}

/// Stores whatever is not stored yet, without waiting for a pause to end.
pub fn write_now() {
    if AUTOSAVE.with_borrow(|autosave| !autosave.is_writing && !autosave.unwritten.is_empty()) {
        AUTOSAVE.with_borrow_mut(|autosave| autosave.is_writing = true);
        spawn_local(write_all());
    }
}

async fn write_all() {
    let mut failed: Vec<Record> = Vec::new();
    let mut awaits_copy = false;
    while let Some(project) = unwritten()
        .into_iter()
        .rfind(|one| !failed.contains(&one.record))
    {
        match write(&project).await {
            Ok(true) => AUTOSAVE.with_borrow_mut(|autosave| {
                autosave
                    .unwritten
                    .retain(|one| one.record != project.record)
            }),
            Ok(false) => awaits_copy |= go_on_with_copy(project),
            Err(error) => {
                report_failure(&error);
                failed.push(project.record);
            }
        }
    }
    AUTOSAVE.with_borrow_mut(|autosave| {
        autosave.is_writing = false;
        if let Some(retry) = autosave.retry.take() {
            retry.clear();
        }
        if !autosave.unwritten.is_empty() {
            autosave.retry = set_timeout_with_handle(write_now, RETRY_PAUSE).ok();
        }
    });
    if !awaits_copy {
        show_if_all_stored();
    }
}

/// False if another tab has changed the project, and this one has too.
async fn write(project: &StoredProject) -> Attempt<bool> {
    let record = &project.record;
    let known = known_revision(&record.id);
    let is_ours = |stored: &str| {
        known.as_deref().is_none_or(|known| known == stored) || stored == record.revision
    };
    if !storage::save(project, is_ours).await? {
        // A tab that has only looked has nothing to add to the other's work.
        return Ok(known.as_ref() == Some(&record.revision));
    }
    note_revision(record);
    persistence::ask_for(&record.id);
    Ok(true)
}

/// True if the copy is still to come from the engine, which makes that of the open project.
fn go_on_with_copy(mut project: StoredProject) -> bool {
    tell(
        Tone::Warning,
        "Another tab has changed this project, so this tab goes on with a copy. Both are under Projects.",
    );
    let is_open = open_id().as_ref() == Some(&project.record.id);
    AUTOSAVE.with_borrow_mut(|autosave| autosave.drop_unwritten(&project.record.id));
    if is_open {
        bridge::send(Request::Fork(new_id()));
    } else {
        project.record.id = new_id();
        AUTOSAVE.with_borrow_mut(|autosave| autosave.unwritten.push(project));
    }
    is_open
}

/// Only the first of a series of failures is reported.
fn report_failure(error: &JsValue) {
    if STATE.stored.get_untracked() == Stored::Failed {
        return;
    }
    STATE.stored.set(Stored::Failed);
    let why = match storage::is_full(error) {
        true => "its storage is full".into(),
        false => cause(error),
    };
    tell_with(
        bridge::export_remedy(),
        Tone::Error,
        format!(
            "{NOT_STORED}: {why}. Your work is still open, and storing it is tried again. Export it before you reload or close the page."
        ),
    );
}
