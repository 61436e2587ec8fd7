//! The middle of the page when a data set is open: its title, its tabs, their content, and the progress of a run.

use super::blocks::blocks;
use crate::bridge::act;
use crate::frames::deferred;
use crate::pool;
use crate::state::{STATE, screen_part};
use icesonde::numeric::text::grouped;
use icesonde::screen::Button;
use leptos::prelude::*;
use std::sync::Arc;

/// Buttons of which one is open. Each stays in place while its label does, and so keeps the focus.
fn switcher(class: &'static str, name: &'static str, buttons: Memo<Vec<Button>>) -> impl IntoView {
    let labels = move || {
        buttons
            .read()
            .iter()
            .map(|button| button.label.clone())
            .collect::<Vec<_>>()
    };
    let one = move |label: String| {
        let text = label.clone();
        let own = Memo::new(move |_| {
            buttons
                .read()
                .iter()
                .find(|button| button.label == label)
                .cloned()
        });
        let current = move || own.get().is_some_and(|own| own.strong).then_some("page");
        let open = move |_| {
            if let Some(own) = own.get_untracked() {
                act(own.action);
            }
        };
        view! { <button aria-current=current on:click=open>{text}</button> }
    };
    view! {
        <div class=class role="group" aria-label=name hidden=move || buttons.read().len().lt(&2)>
            <For each=labels key=String::clone children=one />
        </div>
    }
}

fn tag(text: String) -> impl IntoView {
    view! { <span class="tag">{text}</span> }
}

fn content() -> AnyView {
    blocks(Arc::new(|read| {
        STATE.screen.with(|screen| read(&screen.main))
    }))
}

fn progress_bar() -> impl IntoView {
    let done = screen_part(|screen| screen.progress.map_or(0, |(done, _)| done));
    let all = screen_part(|screen| screen.progress.map_or(0, |(_, all)| all));
    let activity = screen_part(|screen| screen.activity.clone());
    let text = move || {
        let count =
            (all.get() > 0).then(|| format!("{} of {}", grouped(done.get()), grouped(all.get())));
        let parts = [Some(activity.get()).filter(|text| !text.is_empty()), count];
        parts.into_iter().flatten().collect::<Vec<_>>().join(": ")
    };
    view! {
        <div class="progress">
            <progress aria-label="Inversion" max=all value=done />
            <span>{text}</span>
            <button on:click=|_| pool::cancel()>"Cancel"</button>
        </div>
    }
}

pub fn workbench() -> impl IntoView {
    let tags = screen_part(|screen| screen.tags.clone());
    let is_running = screen_part(|screen| screen.progress.is_some());
    view! {
        <div class="title">
            <h1>{screen_part(|screen| screen.title.clone())}</h1>
            {move || tags.get().into_iter().map(tag).collect_view()}
        </div>
        <div class="views">
            {switcher("steps", "Steps", screen_part(|screen| screen.steps.clone()))}
            {switcher("tabs", "Views", screen_part(|screen| screen.tabs.clone()))}
        </div>
        <div class="content">{deferred(content)}</div>
        {move || is_running.get().then(progress_bar)}
    }
}
