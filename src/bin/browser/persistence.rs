//! Whether the browser promises to keep our storage, and what the user is told if it does not.

use crate::bridge::export_remedy;
use crate::browser::{property, set_tab_item, tab_item};
use crate::state::{STATE, tell_with};
use icesonde::engine::EXAMPLE_ID;
use icesonde::screen::Tone;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Once;
use wasm_bindgen_futures::JsFuture;

/// The item in the tab's storage that says that it has been warned.
const WARNED_ITEM: &str = "warned";

/// WebKit, which is every browser on an iPad, clears a site that goes unvisited, unless it is installed as an app.
fn clears_after_a_week() -> bool {
    let navigator = window().navigator();
    property(&navigator, "vendor") == "Apple Computer, Inc."
        && !property(&navigator, "standalone").is_truthy()
}

pub fn advice() -> &'static str {
    if clears_after_a_week() {
        "This browser deletes stored projects after seven days without a visit. Export the project file, or add Icesonde to the Home Screen or Dock. That app starts empty: open it online, and then open the file in it."
    } else {
        "This browser has not promised to keep stored projects, and may delete them when the device is short of space. Export the project file, or install Icesonde from the browser's menu."
    }
}

async fn is_granted() -> bool {
    let navigator = window().navigator();
    if !property(&property(&navigator, "storage"), "persist").is_function() {
        return false;
    }
    match navigator.storage().persist() {
        Ok(answer) => JsFuture::from(answer)
            .await
            .is_ok_and(|yes| yes.is_truthy()),
        Err(_) => false,
    }
}

/// Asks once, when work of the user's own has been stored.
pub fn ask_for(project_id: &str) {
    static ASKED: Once = Once::new();
    if !project_id.starts_with(EXAMPLE_ID) {
        ASKED.call_once(|| spawn_local(ask()));
    }
}

async fn ask() {
    if is_granted().await {
        return;
    }
    STATE.may_be_cleared.set(true);
    // Elsewhere a refusal is usual and a loss is rare, so the note under Projects is enough.
    if clears_after_a_week() && tab_item(WARNED_ITEM).is_none() {
        drop(set_tab_item(WARNED_ITEM, "yes"));
        tell_with(export_remedy(), Tone::Warning, advice());
    }
}
