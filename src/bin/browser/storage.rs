//! Projects in IndexedDB, version 1. Store `projects` holds a [`Record`] under each id, and store `files` a blob
//! under each `id/key`, or an array buffer where the browser refuses blobs. A project is written in one transaction, so
//! it is stored whole or not at all.

use crate::browser::{Attempt, listen, property, scoped};
use js_sys::{Array, ArrayBuffer, Promise};
use leptos::prelude::window;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, Event, EventTarget, IdbDatabase, IdbKeyRange, IdbObjectStore, IdbRequest, IdbTransaction,
    IdbTransactionMode,
};

const DATABASE_VERSION: u32 = 1;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub id: String,
    pub name: String,
    pub json: String,
    pub revision: String,
    pub keys: Vec<String>,
    pub updated_ms: f64,
}

/// A project's files, by their keys.
pub type Blobs = HashMap<String, Blob>;

#[derive(Clone)]
pub struct StoredProject {
    pub record: Record,
    pub blobs: Blobs,
}

fn file_key(id: &str, key: &str) -> JsValue {
    format!("{id}/{key}").into()
}

/// Waits for one event, or fails with the target's error at another.
async fn event(target: &EventTarget, good: &str, bad: &str) -> Attempt {
    let promise = Promise::new(&mut |resolve, reject| {
        listen(target, good, move |_: Event| {
            drop(resolve.call0(&JsValue::NULL))
        });
        let failed = target.clone();
        listen(target, bad, move |_: Event| {
            drop(reject.call1(&JsValue::NULL, &property(&failed, "error")))
        });
    });
    JsFuture::from(promise).await.map(drop)
}

async fn result(request: &IdbRequest) -> Attempt<JsValue> {
    event(request, "success", "error").await?;
    request.result()
}

/// Creates the stores on first use.
async fn open_database() -> Attempt<IdbDatabase> {
    let factory = window()
        .indexed_db()?
        .ok_or("this browser has no storage")?;
    let opening = factory.open_with_u32(&scoped("projects"), DATABASE_VERSION)?;
    let request = opening.clone();
    listen(&opening, "upgradeneeded", move |_: Event| {
        // If this fails, so does the first transaction, and that is reported.
        if let Ok(database) = request.result().map(IdbDatabase::unchecked_from_js) {
            drop(database.create_object_store("projects"));
            drop(database.create_object_store("files"));
        }
    });
    Ok(result(&opening).await?.unchecked_into())
}

struct Transaction {
    whole: IdbTransaction,
    projects: IdbObjectStore,
    files: IdbObjectStore,
}

impl Transaction {
    async fn begin(mode: IdbTransactionMode) -> Attempt<Self> {
        let database = open_database().await?;
        let stores = Array::of2(&"projects".into(), &"files".into());
        let whole = database.transaction_with_str_sequence_and_mode(&stores, mode);
        // The connection closes when the transaction has ended.
        database.close();
        let whole = whole?;
        Ok(Self {
            projects: whole.object_store("projects")?,
            files: whole.object_store("files")?,
            whole,
        })
    }

    async fn record(&self, id: &str) -> Attempt<Option<Record>> {
        serde_wasm_bindgen::from_value(result(&self.projects.get(&id.into())?).await?)
            .map_err(|_| "its stored record is damaged".into())
    }

    /// Makes the changes, all or none.
    async fn finish(&self, change: impl FnOnce(&Self) -> Attempt) -> Attempt {
        if let Err(error) = change(self) {
            self.whole.abort()?;
            return Err(error);
        }
        event(&self.whole, "complete", "abort").await
    }
}

/// Newest first. A damaged record is listed too, so that it is never lost unseen.
pub async fn list() -> Attempt<Vec<Record>> {
    let projects = Transaction::begin(IdbTransactionMode::Readonly)
        .await?
        .projects;
    let ids = result(&projects.get_all_keys()?).await?;
    let values = result(&projects.get_all()?).await?;
    let record = |(id, value): (JsValue, JsValue)| {
        serde_wasm_bindgen::from_value(value).unwrap_or_else(|_| Record {
            id: id.as_string().unwrap_or_default(),
            name: "A damaged project".into(),
            ..Record::default()
        })
    };
    let mut records: Vec<Record> = Array::from(&ids)
        .iter()
        .zip(Array::from(&values).iter())
        .map(record)
        .collect();
    records.sort_by(|a, b| b.updated_ms.total_cmp(&a.updated_ms));
    Ok(records)
}

/// A file that is missing is left out, and the engine says so.
pub async fn load(id: &str) -> Attempt<Option<StoredProject>> {
    let transaction = Transaction::begin(IdbTransactionMode::Readonly).await?;
    let Some(record) = transaction.record(id).await? else {
        return Ok(None);
    };
    let mut blobs = Blobs::new();
    for key in &record.keys {
        let found = result(&transaction.files.get(&file_key(id, key))?).await?;
        if found.is_instance_of::<ArrayBuffer>() {
            let blob = Blob::new_with_buffer_source_sequence(&Array::of1(&found))?;
            blobs.insert(key.clone(), blob);
        } else if let Ok(blob) = found.dyn_into() {
            blobs.insert(key.clone(), blob);
        }
    }
    Ok(Some(StoredProject { record, blobs }))
}

/// Writes unless the stored project has a revision that `may_replace` refuses. True if it wrote.
pub async fn save(project: &StoredProject, may_replace: impl Fn(&str) -> bool) -> Attempt<bool> {
    let StoredProject { record, blobs } = project;
    let mut files: Vec<_> = blobs.iter().map(|(key, blob)| (key, blob.into())).collect();
    match write(record, &files, &may_replace).await {
        // Safari's private tabs refuse blobs. Their bytes cost a copy, so they are only the second choice.
        Err(error) if !is_full(&error) => {
            for (key, file) in &mut files {
                *file = JsFuture::from(blobs[*key].array_buffer()).await?;
            }
            write(record, &files, &may_replace).await
        }
        written => written,
    }
}

pub fn is_full(error: &JsValue) -> bool {
    property(error, "name") == "QuotaExceededError"
}

async fn write(
    record: &Record,
    files: &[(&String, JsValue)],
    may_replace: impl Fn(&str) -> bool,
) -> Attempt<bool> {
    let transaction = Transaction::begin(IdbTransactionMode::Readwrite).await?;
    let old_keys = match transaction.record(&record.id).await? {
        Some(before) if !may_replace(&before.revision) => return Ok(false),
        Some(before) => before.keys,
        None => Vec::new(),
    };
    let change = |stores: &Transaction| {
        for key in old_keys.iter().filter(|key| !record.keys.contains(key)) {
            stores.files.delete(&file_key(&record.id, key))?;
        }
        for (key, file) in files.iter().filter(|(key, _)| !old_keys.contains(key)) {
            stores
                .files
                .put_with_key(file, &file_key(&record.id, key))?;
        }
        let value = serde_wasm_bindgen::to_value(record)?;
        stores
            .projects
            .put_with_key(&value, &record.id.as_str().into())?;
        Ok(())
    };
    transaction.finish(change).await?;
    Ok(true)
}

pub async fn delete(id: &str) -> Attempt {
    let its_files = IdbKeyRange::bound(&file_key(id, ""), &file_key(id, "\u{ffff}"))?;
    let change = |stores: &Transaction| {
        stores.files.delete(&its_files)?;
        stores.projects.delete(&id.into())?;
        Ok(())
    };
    let transaction = Transaction::begin(IdbTransactionMode::Readwrite).await?;
    transaction.finish(change).await
}
