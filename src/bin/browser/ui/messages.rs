//! News, warnings and errors that stand over the page, and the offer of an update.

use super::buttons::project_file_button;
use super::icons::{Icon, icon_button};
use crate::offline;
use crate::state::{Message, Remedy, STATE, Stored, dismiss};
use icesonde::screen::Tone;
use leptos::prelude::*;

pub fn tone_class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "note",
        Tone::Good => "note good",
        Tone::Warning => "note warning",
        Tone::Error => "note error",
    }
}

fn message(
    Message {
        id,
        tone,
        text,
        remedy,
    }: Message,
) -> impl IntoView {
    let button = |Remedy { label, apply }| {
        let press = move |_| {
            dismiss(id);
            apply();
        };
        view! { <button class="strong" on:click=press>{label}</button> }
    };
    view! {
        <div class=tone_class(tone)>
            <span>{text}</span>
            {remedy.map(button)}
            {icon_button(Icon::Close, "Dismiss", move || dismiss(id))}
        </div>
    }
}

fn update_offer() -> impl IntoView {
    let would_lose_work = || matches!(STATE.stored.get(), Stored::Saving | Stored::Failed);
    let is_unstored = || STATE.stored.get() == Stored::Failed;
    let text = move || match is_unstored() {
        true => {
            "A new version is ready, but your work is not stored. Export it, and then close every tab of Icesonde."
        }
        false => "A new version is ready. Your work stays as it is.",
    };
    view! {
        <div class="note good">
            <span>{text}</span>
            {move || is_unstored().then(project_file_button)}
            <button class="strong" disabled=would_lose_work on:click=|_| offline::update()>"Update now"</button>
            <button on:click=|_| STATE.update_waiting.set(false)>"Later"</button>
        </div>
    }
}

pub fn messages() -> impl IntoView {
    view! {
        <div class="messages" role="status">
            {move || STATE.messages.get().into_iter().map(message).collect_view()}
            {move || STATE.update_waiting.get().then(update_offer)}
        </div>
    }
}
