//! Small things that the browser does for us.

use crate::state::tell;
use icesonde::screen::Tone;
use js_sys::{Array, Reflect};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, Event, EventTarget};

pub type Attempt<T = ()> = Result<T, JsValue>;

pub fn property(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or(JsValue::UNDEFINED)
}

/// The browser's own words for what went wrong. Only their first sentence: Safari's second advises a reload, which
/// would lose any work that is not stored.
pub fn cause(error: &JsValue) -> String {
    let words = [
        property(error, "message"),
        property(error, "name"),
        error.clone(),
    ];
    let text = words
        .iter()
        .filter_map(JsValue::as_string)
        .find(|text| !text.is_empty());
    text.map_or("no reason given".into(), |text| {
        let first = text.split(". ").next().unwrap_or_default();
        first.trim_end_matches('.').into()
    })
}

/// Runs a task, and tells the user if it fails.
pub fn attempt(what: &'static str, task: impl Future<Output = Attempt> + 'static) {
    spawn_local(async move {
        if let Err(error) = task.await {
            tell(Tone::Error, format!("{what}: {}.", cause(&error)));
        }
    });
}

/// Listens for as long as the target lives.
pub fn listen<E: JsCast>(target: &EventTarget, name: &str, mut listener: impl FnMut(E) + 'static) {
    let listener =
        Closure::<dyn FnMut(Event)>::new(move |event: Event| listener(event.unchecked_into()))
            .into_js_value();
    target
        .add_event_listener_with_callback(name, listener.unchecked_ref())
        .unwrap_throw();
}

/// The folder of this page's own build, with its slash.
pub fn build_folder() -> String {
    let root = document().document_element();
    root.and_then(|root| root.get_attribute("data-build"))
        .unwrap_or_default()
}

/// Several sites may share an origin, so what we store is named after our folder.
pub fn scoped(name: &str) -> String {
    let path = window().location().pathname().unwrap_or_default();
    format!("icesonde:{}:{name}", path.trim_end_matches("index.html"))
}

/// An item that all tabs share. `None` too where storage is switched off.
pub fn local_item(name: &str) -> Option<String> {
    window()
        .local_storage()
        .ok()??
        .get_item(&scoped(name))
        .ok()?
}

pub fn set_local_item(name: &str, value: &str) -> Attempt {
    let store = window()
        .local_storage()
        .ok()
        .flatten()
        .ok_or("storage is switched off")?;
    store.set_item(&scoped(name), value)
}

/// An item of this tab alone.
pub fn tab_item(name: &str) -> Option<String> {
    window()
        .session_storage()
        .ok()??
        .get_item(&scoped(name))
        .ok()?
}

pub fn set_tab_item(name: &str, value: &str) -> Attempt {
    let store = window()
        .session_storage()
        .ok()
        .flatten()
        .ok_or("storage is switched off")?;
    store.set_item(&scoped(name), value)
}

/// The time and 48 random bits, so that two tabs never make the same.
pub fn new_id() -> String {
    format!(
        "{:x}-{:x}",
        js_sys::Date::now() as u64,
        (js_sys::Math::random() * 2_f64.powi(48)) as u64
    )
}

pub fn has_share_sheet() -> bool {
    property(&window().navigator(), "canShare").is_function()
}

pub fn text_blob(text: &str) -> Attempt<Blob> {
    Blob::new_with_str_sequence(&Array::of1(&text.into()))
}
