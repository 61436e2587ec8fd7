//! The page. It draws what the engine describes, relays jobs to the workers, and keeps projects in the browser.
//!
//! Imports point one way. From the top: `start` and `ui`; `plot`, `replies` and `opening`; `pool` and `autosave`;
//! `persistence`; `bridge`; and under all of them what wraps the browser, and `state`.

mod autosave;
mod bridge;
mod browser;
mod download;
mod frames;
mod offline;
mod opening;
mod persistence;
mod plot;
mod pool;
mod replies;
mod start;
mod state;
mod storage;
mod theme;
mod ui;
mod web_worker;

fn main() {
    console_error_panic_hook::set_once();
    leptos::mount::mount_to_body(|| {
        start::start();
        ui::shell()
    });
}
