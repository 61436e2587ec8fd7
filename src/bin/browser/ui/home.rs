//! The first screen, and the button that opens files.

use super::icons::{Icon, icon};
use crate::bridge::act;
use crate::opening::{open_files, open_pasted};
use icesonde::Keyed;
use icesonde::project::examples::Example;
use icesonde::screen::Action;
use leptos::prelude::*;
use web_sys::{HtmlInputElement, HtmlTextAreaElement};

/// It has no `accept`, since iPads grey out extensions that they do not know.
pub fn file_input() -> impl IntoView {
    let chosen = |event| {
        let input = event_target::<HtmlInputElement>(&event);
        open_files(input.files());
        input.set_value("");
    };
    view! { <input type="file" multiple class="unseen" on:change=chosen /> }
}

fn cards(examples: &'static [Example]) -> impl IntoView {
    let card = |&example: &Example| {
        view! {
            <button class="card" on:click=move |_| act(Action::Example(example))>
                <img src=format!("examples/{}.svg", example.key()) alt="" width="300" height="120" />
                <strong>{example.label()}</strong>
                <span>{example.summary()}</span>
                <span class="tag">{if example.is_synthetic() { "Synthetic" } else { "Published data" }}</span>
            </button>
        }
    };
    view! { <div class="cards">{examples.iter().map(card).collect_view()}</div> }
}

pub fn home() -> impl IntoView {
    let pasted = |event| {
        let area = event_target::<HtmlTextAreaElement>(&event);
        if area.value().trim().contains('\n') {
            open_pasted(&area.value());
            area.set_value("");
        }
    };
    view! {
        <div class="home">
            <h1>"Thickness, conductivity and porosity of floating ice, from your EM and DC soundings."</h1>
            <div class="drop">
                <label>
                    {icon(Icon::Upload)}
                    <strong>"Drop files here, or tap to open"</strong>
                    <span>"GEM-2 and EM31 logs, DC tables, drill holes, cores, projects. Nothing leaves this device."</span>
                    {file_input()}
                </label>
                <textarea rows="1" aria-label="Paste cells from a spreadsheet" placeholder="…or paste spreadsheet cells" on:input=pasted />
            </div>
            <div class="heading">
                <h2>"Try an example"</h2>
                <button on:click=|_| act(Action::Plan)>"Plan a survey"</button>
            </div>
            {cards(&Example::ALL[..5])}
            <h2>"Guided tasks"</h2>
            {cards(&Example::ALL[5..12])}
            <h2>"The experiments of Hunkeler et al. (2016)"</h2>
            {cards(&Example::ALL[12..])}
        </div>
    }
}
