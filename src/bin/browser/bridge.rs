//! Sends requests to the engine, one of the user's at a time.

use crate::browser::{Attempt, new_id};
use crate::state::{Remedy, STATE, set_if_changed};
use crate::web_worker::{Failure, WebWorker};
use icesonde::screen::{Action, Export, Request};
use js_sys::{Array, Uint8Array};
use std::cell::RefCell;
use std::collections::VecDeque;
use wasm_bindgen::prelude::*;

#[derive(Default)]
struct Bridge {
    engine: Option<WebWorker>,
    has_loaded: bool,
    /// Ready, and with no request of the user's in hand.
    is_free: bool,
    waiting: VecDeque<(Request, Vec<JsValue>)>,
}

thread_local! {
    static BRIDGE: RefCell<Bridge> = RefCell::default();
}

/// The worker's program describes the messages.
fn message(request: &Request, attachments: Vec<JsValue>) -> Array {
    let request = postcard::to_stdvec(request).unwrap_throw();
    let mut message = Array::of2(&Uint8Array::from(request.as_slice()), &new_id().into());
    message.extend(attachments);
    message
}

impl Bridge {
    fn post_next(&mut self) {
        if self.is_free
            && let Some((request, attachments)) = self.waiting.pop_front()
        {
            if let Some(engine) = &self.engine {
                engine.post(&message(&request, attachments));
            }
            self.is_free = false;
        }
        set_if_changed(STATE.busy, self.engine.is_some() && !self.is_free);
    }
}

/// Of a drag's or a pan's many requests, only the latest is worth answering.
fn replaces(new: &Request, old: &Request) -> bool {
    match (new, old) {
        (Request::Act(Action::Window(_)), Request::Act(Action::Window(_))) => true,
        (Request::Act(Action::Set(new)), Request::Act(Action::Set(old))) => new.continues_drag(old),
        _ => false,
    }
}

pub fn send_with(request: Request, attachments: Vec<JsValue>) {
    BRIDGE.with_borrow_mut(|bridge| {
        if let Some((last, _)) = bridge.waiting.back()
            && replaces(&request, last)
        {
            bridge.waiting.pop_back();
        }
        bridge.waiting.push_back((request, attachments));
        bridge.post_next();
    });
}

pub fn send(request: Request) {
    send_with(request, Vec::new());
}

pub fn act(action: Action) {
    send(Request::Act(action));
}

/// For a message about work that the browser may not keep.
pub fn export_remedy() -> Remedy {
    Remedy::new("Export the project file", || {
        act(Action::Export(Export::Project))
    })
}

pub fn has_loaded() -> bool {
    BRIDGE.with_borrow(|bridge| bridge.has_loaded)
}

/// A solver's answer does not wait behind the user's requests.
pub fn pass_on_answer(answer: &Uint8Array) {
    BRIDGE.with_borrow(|bridge| {
        if let Some(engine) = &bridge.engine {
            engine.hand_over(&message(&Request::Done, vec![answer.into()]), answer);
        }
    });
}

/// What the page does when the engine speaks.
#[derive(Clone, Copy)]
pub struct Listener {
    pub on_loaded: fn(),
    /// Takes a reply's bytes and its attachments.
    pub on_reply: fn(&[u8], &mut dyn Iterator<Item = JsValue>),
    pub on_failure: fn(Failure),
}

fn received(message: &Array, listener: Listener) {
    let mut parts = message.iter();
    let reply = parts.next();
    let ends_request = parts.next().is_none_or(|flag| flag.is_truthy());
    match reply {
        Some(reply) => {
            (listener.on_reply)(&reply.unchecked_into::<Uint8Array>().to_vec(), &mut parts)
        }
        None => (listener.on_loaded)(),
    }
    BRIDGE.with_borrow_mut(|bridge| {
        bridge.has_loaded = true;
        bridge.is_free |= ends_request;
        bridge.post_next();
    });
}

/// An engine that crashed takes the waiting requests with it. If it never loaded, they wait for the next one.
fn failed(failure: Failure, listener: Listener) {
    BRIDGE.with_borrow_mut(|bridge| {
        if bridge.has_loaded {
            bridge.waiting.clear();
        }
        (bridge.engine, bridge.has_loaded, bridge.is_free) = (None, false, false);
        bridge.post_next();
    });
    (listener.on_failure)(failure);
}

/// Starts an engine, unless there is one. It gets these requests before any that wait.
pub fn connect(listener: Listener, first: Vec<(Request, Vec<JsValue>)>) -> Attempt {
    if BRIDGE.with_borrow(|bridge| bridge.engine.is_some()) {
        return Ok(());
    }
    let engine = WebWorker::start(
        "engine",
        move |message| received(message, listener),
        move |failure| failed(failure, listener),
    )?;
    BRIDGE.with_borrow_mut(|bridge| {
        bridge.engine = Some(engine);
        for request in first.into_iter().rev() {
            bridge.waiting.push_front(request);
        }
        bridge.post_next();
    });
    Ok(())
}
