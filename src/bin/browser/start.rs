//! What happens when the page opens: the engine, the theme, a link or the last project, and the window's events.

use crate::browser::{attempt, listen, property, scoped};
use crate::opening::{follow_link, open_files, open_pasted};
use crate::state::{STATE, Stored};
use crate::{autosave, bridge, offline, replies, theme};
use icesonde::screen::Action;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{ClipboardEvent, DragEvent, Element, Event, KeyboardEvent};

/// In a text box, pasting and undoing are the browser's business.
fn is_typing(event: &Event) -> bool {
    let element = event
        .target()
        .and_then(|target| target.dyn_into::<Element>().ok());
    element.is_some_and(|element| element.matches("input[type=text], textarea") == Ok(true))
}

fn on_drop(event: DragEvent) {
    event.prevent_default();
    open_files(event.data_transfer().and_then(|data| data.files()));
}

fn on_paste(event: ClipboardEvent) {
    let Some(data) = event.clipboard_data().filter(|_| !is_typing(&event)) else {
        return;
    };
    if data.files().is_some_and(|files| files.length() > 0) {
        open_files(data.files());
    } else if let Ok(text) = data.get_data("text/plain") {
        open_pasted(&text);
    }
}

fn on_key(event: KeyboardEvent) {
    if !(event.ctrl_key() || event.meta_key()) || is_typing(&event) {
        return;
    }
    let action = match event.key().to_lowercase().as_str() {
        "z" if !event.shift_key() => Action::Undo,
        "z" | "y" => Action::Redo,
        _ => return,
    };
    event.prevent_default();
    bridge::act(action);
}

/// Another tab has written to local storage.
fn on_storage(event: Event) {
    if property(&event, "key") == scoped(replies::SAVED_ITEMS) {
        replies::send_saved_items();
    }
}

/// Has the browser ask before work that could not be stored is lost.
fn on_leaving(event: Event) {
    if STATE.stored.get_untracked() == Stored::Failed {
        event.prevent_default();
    }
}

fn listen_to_window() {
    let window = window();
    listen(&window, "hashchange", |_: Event| _ = follow_link());
    listen(&window, "dragover", |event: Event| event.prevent_default());
    listen(&window, "drop", on_drop);
    listen(&window, "paste", on_paste);
    listen(&window, "keydown", on_key);
    listen(&window, "storage", on_storage);
    listen(&window, "beforeunload", on_leaving);
    // iOS ends a hidden page without a word, and may take its storage away until it is shown again.
    listen(&document(), "visibilitychange", |_: Event| {
        autosave::write_now()
    });
    listen(&window, "pagehide", |_: Event| autosave::write_now());
}

pub fn start() {
    std::sync::LazyLock::force(&STATE);
    if let Some(notice) = document().get_element_by_id("loading") {
        notice.remove();
    }
    theme::follow();
    replies::start_engine();
    offline::register();
    if !follow_link()
        && let Some(id) = autosave::last_id()
    {
        attempt("The last project could not be opened", autosave::open(id));
    }
    listen_to_window();
}
