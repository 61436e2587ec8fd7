//! The ways in which data come to the page: files, pasted cells, a link, and a project on a server.

use crate::browser::{Attempt, text_blob};
use crate::state::{Dialog, STATE, close_dialog};
use crate::{bridge, pool};
use icesonde::screen::Request;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, FileList, ReferrerPolicy, RequestCredentials, RequestInit, Response};

/// Begins the fragment of a link to a project file on a server.
pub const HOSTED: &str = "open=";

pub fn open_files(list: Option<FileList>) {
    let Some(list) = list.filter(|list| list.length() > 0) else {
        return;
    };
    let files: Vec<File> = (0..list.length()).filter_map(|i| list.get(i)).collect();
    let names = files.iter().map(File::name).collect();
    STATE.messages.set(Vec::new());
    close_dialog();
    bridge::send_with(
        Request::Files(names),
        files.into_iter().map(JsValue::from).collect(),
    );
    pool::prepare();
}

pub fn open_pasted(text: &str) {
    if let Some(blob) = text_blob(text).ok().filter(|_| !text.trim().is_empty()) {
        bridge::send_with(Request::Files(vec!["pasted.csv".into()]), vec![blob.into()]);
    }
}

/// True if the address holds a link.
pub fn follow_link() -> bool {
    let location = window().location();
    let hash = location.hash().unwrap_or_default();
    let Some(fragment) = hash
        .strip_prefix('#')
        .filter(|fragment| !fragment.is_empty())
    else {
        return false;
    };
    match fragment.strip_prefix(HOSTED) {
        Some(address) => STATE.dialog.set(Some(Dialog::Fetch(
            js_sys::decode_uri_component(address).map_or(address.into(), String::from),
        ))),
        None => bridge::send(Request::Link(fragment.into())),
    }
    // Until then the link stays, so that it is not lost with a reload after a broken download.
    if bridge::has_loaded() {
        take_link_from_address();
    }
    true
}

/// So that a reload does not open a second copy.
pub fn take_link_from_address() {
    let location = window().location();
    let plain = location.pathname().unwrap_or_default() + &location.search().unwrap_or_default();
    drop(
        window()
            .history()
            .and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(&plain))),
    );
}

/// The only request that the app ever makes to another origin, and only once the user has agreed.
pub async fn fetch_project(address: String) -> Attempt {
    let options = RequestInit::new();
    options.set_credentials(RequestCredentials::Omit);
    options.set_referrer_policy(ReferrerPolicy::NoReferrer);
    let fetched = JsFuture::from(window().fetch_with_str_and_init(&address, &options)).await;
    let response: Response = fetched
        .map_err(
            |_| "there is no network, or its server does not allow other sites to read it (CORS)",
        )?
        .unchecked_into();
    if !response.ok() {
        return Err(format!("its server answered {}", response.status()).into());
    }
    bridge::send_with(
        Request::Hosted(address),
        vec![JsFuture::from(response.blob()?).await?],
    );
    Ok(())
}
