//! The frame: the bar on top, data sets on the left, plots in the middle, settings on the right.

use super::blocks::blocks;
use super::dialogs::dialog;
use super::drawer::{Drawer, Drawers};
use super::header::header;
use super::home::home;
use super::messages::messages;
use super::sidebar::sidebar;
use super::workbench::workbench;
use crate::frames::deferred;
use crate::state::{STATE, screen_part, set_if_changed};
use leptos::html::Main;
use leptos::prelude::*;
use std::sync::Arc;
use std::time::Duration;
use web_sys::KeyboardEvent;

/// Another data set or tab is shown from its top.
fn scroll_up_on_new_view(main: NodeRef<Main>) {
    let view = screen_part(|screen| {
        let open_tab = screen.tabs.iter().find(|tab| tab.strong);
        (screen.title.clone(), open_tab.map(|tab| tab.label.clone()))
    });
    Effect::new(move || {
        view.track();
        if let Some(main) = main.get() {
            main.set_scroll_top(0);
        }
    });
}

fn middle(drawers: Drawers) -> impl IntoView {
    let main = NodeRef::<Main>::new();
    scroll_up_on_new_view(main);
    let is_home = screen_part(|screen| screen.title.is_empty());
    let is_running = screen_part(|screen| screen.progress.is_some());
    let is_busy = move || STATE.busy.get() || STATE.loading.get() || is_running.get();
    view! {
        <main node_ref=main aria-busy=move || is_busy().to_string() on:pointerdown=move |_| drawers.close(Drawer::Data)>
            {move || if is_home.get() { home().into_any() } else { workbench().into_any() }}
        </main>
    }
}

fn settings(drawers: Drawers) -> impl IntoView {
    let has_any = screen_part(|screen| !screen.side.is_empty());
    let content = || {
        blocks(Arc::new(|read| {
            STATE.screen.with(|screen| read(&screen.side))
        }))
    };
    view! {
        <aside aria-label="Settings" hidden=move || !has_any.get() class:open=move || drawers.is_open(Drawer::Settings)>
            {move || has_any.get().then(|| deferred(content))}
        </aside>
    }
}

/// Whether the engine has been busy for long enough to show it. Starting an animation costs a frame, which each step of
/// a drag would have to wait for.
fn has_waited() -> RwSignal<bool> {
    const PATIENCE: Duration = Duration::from_millis(250);
    let has_waited = RwSignal::new(false);
    Effect::new(move |timer: Option<Option<TimeoutHandle>>| {
        if let Some(timer) = timer.flatten() {
            timer.clear();
        }
        set_if_changed(has_waited, false);
        let start = || set_timeout_with_handle(move || has_waited.set(true), PATIENCE).ok();
        STATE.busy.get().then(start).flatten()
    });
    has_waited
}

pub fn shell() -> impl IntoView {
    let drawers = Drawers::default();
    let on_key = move |event: KeyboardEvent| {
        if event.key() == "Escape" {
            drawers.close_all();
        }
    };
    view! {
        <div class="app" class:busy=STATE.busy class:waiting=has_waited() on:keydown=on_key>
            {header(drawers)}
            {sidebar(drawers)}
            {middle(drawers)}
            {settings(drawers)}
            {messages()}
            {dialog()}
        </div>
    }
}
