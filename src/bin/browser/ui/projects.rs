//! The Projects dialog: open, rename, copy and delete what this browser has stored.

use super::home::file_input;
use crate::browser::{Attempt, attempt, cause, new_id};
use crate::state::{STATE, close_dialog, tell};
use crate::storage::{self, Record, StoredProject};
use crate::{autosave, bridge, persistence};
use icesonde::engine::EXAMPLE_ID;
use icesonde::screen::{Action, TextSetting, Tone, setting};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

/// Stores a project under another name, and with `as_copy` under another id.
async fn store_as(id: String, name: String, as_copy: bool) -> Attempt {
    let StoredProject { record, blobs } =
        storage::load(&id).await?.ok_or("it is no longer stored")?;
    let document = js_sys::JSON::parse(&record.json)?;
    js_sys::Reflect::set(&document, &"name".into(), &name.as_str().into())?;
    let changed = StoredProject {
        record: Record {
            id: if as_copy { new_id() } else { id },
            name,
            json: js_sys::JSON::stringify(&document)?.into(),
            revision: new_id(),
            ..record.clone()
        },
        blobs,
    };
    let written = storage::save(&changed, |stored| stored == record.revision).await?;
    written
        .then_some(())
        .ok_or_else(|| "another tab has just changed it".into())
}

fn confirm_deletion(name: &str) -> bool {
    let question = format!("Delete \"{name}\" from this device? This cannot be undone.");
    window().confirm_with_message(&question) == Ok(true)
}

fn project(record: Record, refresh: Trigger) -> impl IntoView {
    let is_open = autosave::open_id().as_ref() == Some(&record.id);
    let id = StoredValue::new(record.id);
    let name = StoredValue::new(record.name);
    let then_refresh = move |what, task: std::pin::Pin<Box<dyn Future<Output = Attempt>>>| {
        attempt(what, async move { task.await.map(|()| refresh.notify()) })
    };
    let rename = move |event| {
        name.set_value(event_target_value(&event));
        match is_open {
            true => bridge::act(Action::typed(
                &TextSetting::new(setting::ProjectName),
                name.get_value(),
            )),
            false => then_refresh(
                "The project could not be renamed",
                Box::pin(store_as(id.get_value(), name.get_value(), false)),
            ),
        }
    };
    let open = move |_| {
        attempt(
            "The project could not be opened",
            autosave::open(id.get_value()),
        );
        close_dialog();
    };
    let copy = move |_| {
        then_refresh(
            "The project could not be copied",
            Box::pin(store_as(
                id.get_value(),
                format!("{} (copy)", name.get_value()),
                true,
            )),
        )
    };
    let delete = move |_| {
        if confirm_deletion(&name.get_value()) {
            then_refresh(
                "The project could not be deleted",
                Box::pin(autosave::delete(id.get_value())),
            );
        }
    };
    let when = String::from(
        js_sys::Date::new(&record.updated_ms.into()).to_locale_string("en-GB", &JsValue::UNDEFINED),
    );
    view! {
        <li>
            <span class="box"><input type="text" aria-label="Project name" placeholder="Untitled" prop:value=name.get_value() on:change=rename /></span>
            <div class="buttons">
                <button disabled=is_open on:click=open>{if is_open { "In use" } else { "Open" }}</button>
                <button on:click=copy>"Copy"</button>
                <button on:click=delete>"Delete"</button>
                <span class="note">{when}</span>
            </div>
        </li>
    }
}

fn unreadable(cause: &str) -> String {
    format!("The browser's storage could not be read: {cause}.")
}

/// An example that was only looked at is left out, since it is on the first screen already.
async fn users_projects() -> Result<Vec<Record>, String> {
    let stored = storage::list().await;
    // What could not be stored is listed even if storage cannot be read, so that it can be opened and exported.
    let mut records: Vec<Record> = autosave::unwritten()
        .into_iter()
        .map(|one| one.record)
        .collect();
    match stored {
        Ok(mut stored) => {
            stored.retain(|one| records.iter().all(|newer| newer.id != one.id));
            records.extend(stored);
        }
        Err(error) if records.is_empty() => return Err(cause(&error)),
        Err(error) => tell(Tone::Error, unreadable(&cause(&error))),
    }
    let open_id = autosave::open_id();
    records.retain(|record| {
        !record.id.starts_with(EXAMPLE_ID) || open_id.as_ref() == Some(&record.id)
    });
    Ok(records)
}

fn list(listed: Option<Result<Vec<Record>, String>>, refresh: Trigger) -> AnyView {
    match listed {
        None => view! { <span hidden aria-busy="true" /> }.into_any(),
        Some(Ok(records)) if records.is_empty() => {
            view! { <p class="note">"No project is stored on this device yet."</p> }.into_any()
        }
        Some(Ok(records)) => {
            let items = records.into_iter().map(|record| project(record, refresh));
            view! { <ul class="projects">{items.collect_view()}</ul> }.into_any()
        }
        Some(Err(cause)) => {
            view! { <p class="note error" role="alert">{unreadable(&cause)}</p> }.into_any()
        }
    }
}

pub fn projects() -> impl IntoView {
    let refresh = Trigger::new();
    let listed = RwSignal::new(None);
    Effect::new(move || {
        refresh.track();
        leptos::task::spawn_local(
            async move { drop(listed.try_set(Some(users_projects().await))) },
        );
    });
    let start_new = |_| {
        close_dialog();
        autosave::close();
    };
    view! {
        <div class="buttons">
            <button class="strong" on:click=start_new>"New project"</button>
            <label class="button">"Open a project file"{file_input()}</label>
        </div>
        {move || list(listed.get(), refresh)}
        {|| STATE.may_be_cleared.get().then(|| view! { <p class="note warning">{persistence::advice()}</p> })}
    }
}
