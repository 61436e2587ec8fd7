//! The one modal dialog, and the simpler things that it shows.

use super::buttons::{closing_button, project_file_button};
use super::icons::{Icon, icon_button};
use super::projects::projects;
use super::share::share;
use crate::browser::{attempt, has_share_sheet};
use crate::opening::fetch_project;
use crate::state::{Dialog, STATE, close_dialog};
use leptos::prelude::*;

fn export() -> impl IntoView {
    let sheet = has_share_sheet().then(|| view! {
        <div class="field toggle">
            <label for="sheet">"Send with the share sheet"</label>
            <input id="sheet" type="checkbox" prop:checked=STATE.to_share_sheet on:change=|event| STATE.to_share_sheet.set(event_target_checked(&event)) />
            <p>"In place of a download, for files that the browser lets through."</p>
        </div>
    });
    let exports = STATE.screen.with_untracked(|screen| screen.exports.clone());
    view! {
        <div class="stack">{exports.into_iter().map(closing_button).collect_view()}</div>
        <p class="note">"The project file holds the raw files, settings and results. Keep it as the real record: a browser may clear its storage."</p>
        <div class="stack">{project_file_button()}</div>
        {sheet}
        <p class="note">"Each figure has its own button for PNG, SVG and the numbers behind it."</p>
    }
}

fn help() -> impl IntoView {
    let topics = [
        (
            "Invert",
            "Drop, open or paste a file, and it is inverted at once. The result is provisional until you confirm the set-up in the card above it: instrument, orientation, height and water. The File view says how it was read.",
        ),
        (
            "Calibrate",
            "Record a ladder over drilled level ice, or drill holes along the track. Give the thickness on the Calibrate tab, and save. A real GEM-2 needs this: uncalibrated, it can be 0.2 m off.",
        ),
        (
            "Read a section",
            "Amber lines bound the 68 % interval, and a red strip along the axis marks poor fits. The buttons above it switch to conductivity or porosity. Drag to pan; pinch, or Ctrl and the wheel, to zoom; tap to open a station.",
        ),
        (
            "Read an interval",
            "Intervals are 68 %. A value is unresolved if its interval spans more than a factor of 1.5, or reaches its upper bound. The conductivity of ice under 0.5 m is never resolved.",
        ),
        (
            "Add other data",
            "Drop drill holes, snow probes, GNSS stations or cores beside the survey. They are listed under \"Use with\", where a second instrument can be ticked for a joint inversion.",
        ),
        (
            "Keep and share",
            "Projects save themselves on this device. Export the project file for the record. Share makes a link or QR code that holds the data themselves.",
        ),
        (
            "Work offline",
            "Once the list of data sets says \"Ready for use offline\", no network is needed. Install the page from the browser's menu to have it as an app.",
        ),
        (
            "On an iPad or iPhone",
            "Install first: Share, then Add to Home Screen. The app has storage of its own, and starts empty. Open its icon with a network, and wait there for \"Ready for use offline\". Bring projects over as project files. A Safari tab loses its projects after seven days without a visit.",
        ),
        (
            "Keys",
            "Ctrl+Z undoes and Ctrl+Shift+Z redoes. On a section, the arrows pan, + and - zoom, and Enter opens the station in the middle.",
        ),
    ];
    view! { {topics.map(|(title, text)| view! { <h3>{title}</h3><p>{text}</p> })}<p class="note">{format!("Icesonde {}", icesonde::VERSION)}</p> }
}

fn fetch(address: String) -> impl IntoView {
    let is_web = address.starts_with("https://") || address.starts_with("http://");
    let shown = address.clone();
    let agree = move |_| {
        close_dialog();
        attempt(
            "The project could not be fetched",
            fetch_project(address.clone()),
        );
    };
    view! {
        <p>{if is_web { "This link points to a project file on a server, which will see your request. Nothing has been fetched yet." } else { "This link is damaged: it does not point to a web address." }}</p>
        <p class="address">{shown}</p>
        <div class="buttons"><button class="strong" disabled=!is_web on:click=agree>"Fetch and open"</button><button on:click=|_| close_dialog()>"Not now"</button></div>
    }
}

pub fn dialog() -> impl IntoView {
    let element = NodeRef::<leptos::html::Dialog>::new();
    Effect::new(
        move || match (element.get(), STATE.dialog.read().is_some()) {
            (Some(element), true) if !element.open() => drop(element.show_modal()),
            (Some(element), false) => element.close(),
            _ => {}
        },
    );
    let content = |dialog| {
        let (title, body) = match dialog {
            Dialog::Projects => ("Projects", projects().into_any()),
            Dialog::Export => ("Export", export().into_any()),
            Dialog::Help => ("Help", help().into_any()),
            Dialog::Share(link) => ("Share", share(link).into_any()),
            Dialog::Fetch(address) => ("Open a hosted project?", fetch(address).into_any()),
        };
        view! { <div class="heading"><h2 id="dialog-title">{title}</h2>{icon_button(Icon::Close, "Close", close_dialog)}</div>{body} }
    };
    view! { <dialog node_ref=element aria-labelledby="dialog-title" on:cancel=|_: web_sys::Event| close_dialog()>{move || STATE.dialog.get().map(content)}</dialog> }
}
