//! Starts the engine, carries out its replies, and starts another if it crashes.

use crate::browser::{attempt, cause, local_item, set_local_item, text_blob};
use crate::download::offer;
use crate::state::{Dialog, Remedy, STATE, Stored, tell, tell_with, withdraw};
use crate::storage::Blobs;
use crate::web_worker::Failure;
use crate::{autosave, bridge, opening, pool};
use icesonde::drawing::report;
use icesonde::screen::{Block, Reply, Request, Tone};
use leptos::prelude::*;
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

/// The name in local storage of the mappings, instruments and calibrations that all projects share.
pub const SAVED_ITEMS: &str = "kit";
/// Crashes this close together are taken to have one cause. It is long enough to reopen a large project.
const SAME_CAUSE_MS: f64 = 15_000.0;
const NOT_LOADED: &str = "Icesonde's engine could not be loaded";

thread_local! {
    static CRASH_TIMES_MS: RefCell<Vec<f64>> = RefCell::default();
}

fn start_request() -> Request {
    Request::Start {
        workers: pool::size(),
        saved_items: local_item(SAVED_ITEMS),
    }
}

pub fn send_saved_items() {
    bridge::send(start_request());
}

/// With the open project, if there is one.
pub fn start_engine() {
    let listener = bridge::Listener {
        on_loaded: loaded,
        on_reply: received,
        on_failure: failed,
    };
    let mut first = vec![(start_request(), Vec::new())];
    first.extend(autosave::request_to_reopen());
    if let Err(error) = bridge::connect(listener, first) {
        let why = cause(&error);
        tell(
            Tone::Error,
            format!("This browser cannot start a worker, which Icesonde needs: {why}."),
        );
    }
}

fn loaded() {
    withdraw(NOT_LOADED);
    opening::take_link_from_address();
}

fn advice_on_reloading() -> &'static str {
    match STATE.stored.get_untracked() {
        Stored::Nothing | Stored::Saved => "It is safe to reload the page.",
        Stored::Saving | Stored::Failed => {
            "Your latest work is not stored, so do not reload the page before you have exported it."
        }
    }
}

fn offer_to_start_again(text: String) {
    let remedy = Remedy::new("Try again", start_engine);
    tell_with(
        remedy,
        Tone::Error,
        format!("{text} {}", advice_on_reloading()),
    );
}

fn failed(failure: Failure) {
    pool::abandon();
    STATE.screen.update(|screen| screen.progress = None);
    match failure {
        Failure::Crashed => crashed(),
        Failure::NotLoaded(why) => {
            offer_to_start_again(format!("{NOT_LOADED} ({why}). Check the connection."))
        }
    }
}

/// The first crash is put down to the last step, the second to the project, and the third to the engine itself.
fn crashed() {
    let now = js_sys::Date::now();
    let recent_crashes = CRASH_TIMES_MS.with_borrow_mut(|times| {
        times.retain(|&time| now - time < SAME_CAUSE_MS);
        times.push(now);
        times.len()
    });
    match recent_crashes {
        1 => {
            start_engine();
            tell(
                Tone::Warning,
                "The engine crashed or ran out of memory. It was restarted with your project as it stood before that step.",
            );
        }
        2 => {
            autosave::close();
            start_engine();
            tell(
                Tone::Error,
                "This project crashes the engine, so it was closed. It is intact under Projects.",
            );
        }
        _ => offer_to_start_again("The engine keeps crashing.".into()),
    }
}

fn received(bytes: &[u8], attachments: &mut dyn Iterator<Item = JsValue>) {
    match postcard::from_bytes(bytes) {
        Ok(reply) => carry_out(reply, attachments),
        Err(error) => tell_with(
            bridge::export_remedy(),
            Tone::Error,
            format!(
                "The engine's answer could not be read ({error}). {}",
                advice_on_reloading()
            ),
        ),
    }
}

fn keep_saved_items(json: String) {
    attempt(
        "The mapping, instrument or calibration could not be kept for other projects",
        async move { set_local_item(SAVED_ITEMS, &json) },
    );
}

fn offer_report(name: String, blocks: Vec<Block>) {
    attempt("The report could not be made", async move {
        let html = text_blob(&report(&name, &blocks))?;
        offer(html, format!("{name} report.html"), "text/html");
        Ok(())
    });
}

/// The attachments are the files to store, then the download, then the jobs.
fn carry_out(reply: Reply, attachments: &mut dyn Iterator<Item = JsValue>) {
    if let Some(save) = reply.save {
        let files = attachments
            .take(save.attached.len())
            .map(JsCast::unchecked_into);
        let blobs: Blobs = save.attached.iter().cloned().zip(files).collect();
        autosave::keep(save, blobs);
    }
    if let Some((name, media_type)) = reply.download
        && let Some(blob) = attachments.next()
    {
        offer(blob.unchecked_into(), name, &media_type);
    }
    if reply.abandon {
        pool::abandon();
    }
    pool::run(attachments);
    if let Some(screen) = reply.screen {
        STATE.screen.set(screen);
    }
    for (tone, text) in reply.messages {
        tell(tone, text);
    }
    if let Some(json) = reply.saved_items {
        keep_saved_items(json);
    }
    if let Some(share) = reply.share {
        STATE.dialog.set(Some(Dialog::Share(share)));
    }
    if let Some((name, blocks)) = reply.report {
        offer_report(name, blocks);
    }
}
