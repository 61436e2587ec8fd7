//! A web worker, which is either the engine or a solver of jobs.

use crate::browser::{Attempt, build_folder, listen, property};
use js_sys::{Array, Uint8Array};
use std::cell::Cell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker, WorkerOptions};

/// A worker that is ended when it is dropped, and is then heard no more.
pub struct WebWorker {
    worker: Worker,
    is_alive: Rc<Cell<bool>>,
}

/// Why a worker is of no more use.
pub enum Failure {
    /// It never became ready, so no work of ours is the cause. Holds the browser's reason.
    NotLoaded(String),
    Crashed,
}

impl WebWorker {
    /// The first message, an empty one, says that the worker is ready; any sent to it before would be lost.
    /// The name tells the workers apart in the browser's developer tools and in the tests.
    pub fn start(
        name: &str,
        on_message: impl Fn(&Array) + 'static,
        on_failure: impl Fn(Failure) + 'static,
    ) -> Attempt<Self> {
        let options = WorkerOptions::new();
        options.set_name(name);
        // From this page's own build, so that an update never pairs it with a newer worker.
        let worker = Worker::new_with_options(&(build_folder() + "worker_loader.js"), &options)?;
        let is_ready = Rc::new(Cell::new(false));
        let is_alive = Rc::new(Cell::new(true));

        let (is_heard, has_spoken) = (is_alive.clone(), is_ready.clone());
        listen(&worker, "message", move |event: MessageEvent| {
            has_spoken.set(true);
            if is_heard.get() {
                on_message(event.data().unchecked_ref());
            }
        });
        let is_heard = is_alive.clone();
        listen(&worker, "error", move |event: Event| {
            event.prevent_default();
            // Only the first error counts: a worker that has failed throws again at each message that waits for it.
            if is_heard.replace(false) {
                on_failure(if is_ready.get() {
                    Failure::Crashed
                } else {
                    let reason = property(&event, "message").as_string();
                    Failure::NotLoaded(reason.unwrap_or("its script did not arrive".into()))
                });
            }
        });
        Ok(Self { worker, is_alive })
    }

    pub fn post(&self, message: &Array) {
        self.worker.post_message(message).unwrap_throw();
    }

    /// Moves one of the message's arrays to the worker, and leaves it empty here. A copy would stay with its message until
    /// the worker collects its garbage, which it seldom does.
    pub fn hand_over(&self, message: &Array, bytes: &Uint8Array) {
        let moved = Array::of1(&bytes.buffer());
        (self.worker.post_message_with_transfer(message, &moved)).unwrap_throw();
    }
}

impl Drop for WebWorker {
    fn drop(&mut self) {
        self.is_alive.set(false);
        self.worker.terminate();
    }
}
