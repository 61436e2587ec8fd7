//! The column on the left: data sets, saved calibrations, and the state of storage.

use super::drawer::{Drawer, Drawers};
use super::home::file_input;
use super::icons::{Icon, icon, icon_button};
use crate::bridge::act;
use crate::state::{Dialog, STATE, Stored, screen_part};
use crate::theme;
use icesonde::screen::{Action, Button, Entry};
use leptos::prelude::*;

/// Closes the drawer, which would hide what the action shows.
fn go(drawers: Drawers, action: Action) {
    drawers.close_all();
    act(action);
}

fn data_set(entry: Entry, drawers: Drawers) -> impl IntoView {
    let select = move |_| go(drawers, Action::Select(Some(entry.id)));
    view! {
        <li>
            <button class="quiet entry" aria-current=entry.selected.then_some("true") on:click=select>
                <strong>{entry.name}</strong><span>{entry.detail}</span>
            </button>
        </li>
    }
}

fn campaign(button: Button, drawers: Drawers) -> impl IntoView {
    let open = move |_| go(drawers, button.action.clone());
    view! { <button class:strong=button.strong aria-current=button.strong.then_some("true") on:click=open>{button.label}</button> }
}

fn calibration(index: usize, name: String, drawers: Drawers) -> impl IntoView {
    let forget = move || {
        let question = "Forget this calibration? Projects that hold it keep it.";
        if window().confirm_with_message(question) == Ok(true) {
            act(Action::ForgetCalibration(index));
        }
    };
    view! {
        <li>
            <button class="quiet entry" on:click=move |_| go(drawers, Action::AddCalibration(index))>
                <strong>{name}</strong><span>"Tap to add to this project"</span>
            </button>
            {icon_button(Icon::Close, "Forget this calibration", forget)}
        </li>
    }
}

fn saved_calibrations(names: Vec<String>, drawers: Drawers) -> Option<impl IntoView> {
    if names.is_empty() {
        return None;
    }
    let items = names
        .into_iter()
        .enumerate()
        .map(|(index, name)| calibration(index, name, drawers));
    Some(view! { <h2>"Saved calibrations"</h2><ul>{items.collect_view()}</ul> })
}

fn foot(drawers: Drawers) -> impl IntoView {
    let open = move |dialog: Dialog| {
        move |_| {
            drawers.close_all();
            STATE.dialog.set(Some(dialog.clone()));
        }
    };
    let other_theme = || {
        if STATE.dark.get() {
            "Light theme"
        } else {
            "Dark theme"
        }
    };
    let stored = || match STATE.stored.get() {
        Stored::Nothing => "",
        Stored::Saving => "Saving…",
        Stored::Saved => "Saved on this device",
        Stored::Failed => "Not saved: export the project file",
    };
    view! {
        <div class="foot">
            <button class="quiet" on:click=open(Dialog::Projects)>{icon(Icon::Projects)}"Projects"</button>
            <button class="quiet" on:click=open(Dialog::Help)>{icon(Icon::Help)}"Help"</button>
            <button class="quiet" on:click=|_| theme::switch()>{icon(Icon::Theme)}{other_theme}</button>
            <p id="stored" class:doubt=|| STATE.stored.get() == Stored::Failed>{stored}</p>
            <p id="offline">{|| STATE.offline_ready.get().then_some("Ready for use offline")}</p>
        </div>
    }
}

pub fn sidebar(drawers: Drawers) -> impl IntoView {
    let entries = screen_part(|screen| screen.datasets.clone());
    let whole = screen_part(|screen| screen.campaign.clone());
    let calibrations = screen_part(|screen| screen.calibrations.clone());
    view! {
        <nav aria-label="Data sets" class:open=move || drawers.is_open(Drawer::Data)>
            <h2>"Data sets"</h2>
            {move || whole.get().map(|button| campaign(button, drawers))}
            <ul>{move || entries.get().into_iter().map(|entry| data_set(entry, drawers)).collect_view()}</ul>
            <label class="button" on:change=move |_| drawers.close_all()>
                {icon(Icon::Plus)}"Add files"{file_input()}
            </label>
            <button on:click=move |_| go(drawers, Action::Plan)>"Plan a survey"</button>
            <button on:click=move |_| go(drawers, Action::Select(None))>"Examples"</button>
            {move || saved_calibrations(calibrations.get(), drawers)}
            {foot(drawers)}
        </nav>
    }
}
