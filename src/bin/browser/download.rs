//! Hands a file to the user.

use crate::browser::{Attempt, attempt, has_share_sheet, property};
use crate::state::{Remedy, STATE, tell_with};
use icesonde::screen::Tone;
use js_sys::{Array, Reflect};
use leptos::prelude::*;
use std::time::Duration;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, File, FilePropertyBag, HtmlAnchorElement, ShareData, Url};

/// No event says that a download has begun, so its address is kept for longer than that can take.
const ADDRESS_LIFE: Duration = Duration::from_secs(60);
const NOT_SAVED: &str = "The file could not be saved";

enum Sharing {
    /// Also if the user closed the sheet.
    Offered,
    /// The sheet opens only within some seconds of a tap, and the file took longer to make.
    NeedsTap,
    Refused,
}

async fn offer_in_share_sheet(file: &File) -> Attempt<Sharing> {
    let data = ShareData::new();
    Reflect::set(&data, &"files".into(), &Array::of1(file))?;
    let navigator = window().navigator();
    if !navigator.can_share_with_data(&data) {
        return Ok(Sharing::Refused);
    }
    // Chrome refuses some kinds of file with the same error as it does a late call.
    let follows_tap = property(&property(&navigator, "userActivation"), "isActive").is_truthy();
    let refusal = JsFuture::from(navigator.share_with_data(&data)).await.err();
    Ok(match refusal.map(|error| property(&error, "name")) {
        Some(name) if name == "NotAllowedError" && !follows_tap => Sharing::NeedsTap,
        Some(name) if name != "AbortError" => Sharing::Refused,
        _ => Sharing::Offered,
    })
}

fn ask_for_tap(file: File) {
    let text = format!("{} is ready.", file.name());
    let send = move || {
        let file = file.clone();
        attempt(NOT_SAVED, async move {
            match offer_in_share_sheet(&file).await? {
                Sharing::Offered => Ok(()),
                Sharing::NeedsTap | Sharing::Refused => download(&file),
            }
        })
    };
    tell_with(Remedy::new("Send…", send), Tone::Plain, text);
}

fn download(file: &File) -> Attempt {
    let address = Url::create_object_url_with_blob(file)?;
    let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&address);
    link.set_download(&file.name());
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&address)), ADDRESS_LIFE);
    Ok(())
}

/// By the share sheet if that was asked for and the browser allows it, and otherwise as a download.
pub fn offer(blob: Blob, name: String, media_type: &str) {
    let wants_sheet = STATE.to_share_sheet.get_untracked() && has_share_sheet();
    let options = FilePropertyBag::new();
    options.set_type(media_type);
    attempt(NOT_SAVED, async move {
        let file = File::new_with_blob_sequence_and_options(&Array::of1(&blob), &name, &options)?;
        if !wants_sheet {
            return download(&file);
        }
        match offer_in_share_sheet(&file).await? {
            Sharing::Offered => {}
            Sharing::NeedsTap => ask_for_tap(file),
            Sharing::Refused => download(&file)?,
        }
        Ok(())
    });
}
