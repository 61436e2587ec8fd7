//! The web worker. One copy is the page's engine; the others invert.
//!
//! A message is an array. `[bytes]` is a job, answered by `[bytes]`. `[request, spare id, attachments…]` is for the
//! engine, answered by `[reply, whether that ends a request of the user's, attachments…]`. An empty array says ready.

mod bytes;
mod discard;

use icesonde::engine::Engine;
use icesonde::inversion::Runner;
use icesonde::screen::{Reply, Request, solve_job};
use js_sys::{Array, Date, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

/// While results arrive, each screen is followed by a pause this many times as long as it took, within these limits.
const PAUSE_IN_DRAWINGS: f64 = 4.0;
const LEAST_PAUSE_MS: f64 = 300.0;
const MOST_PAUSE_MS: f64 = 2000.0;

type Attempt<T = ()> = Result<T, JsValue>;

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

/// Byte arrays are handed over, and not copied.
fn post(message: &Array) -> Attempt {
    let buffers = message
        .iter()
        .filter_map(|part| Some(part.dyn_into::<Uint8Array>().ok()?.buffer()));
    scope().post_message_with_transfer(message, &buffers.collect::<Array>())
}

fn message_of(reply: &Reply, ends_request: bool) -> Attempt<Array> {
    let packed = postcard::to_stdvec(reply).map_err(|error| error.to_string())?;
    Ok(Array::of2(
        &Uint8Array::from(packed.as_slice()),
        &ends_request.into(),
    ))
}

#[derive(Default)]
struct State {
    engine: Engine,
    runner: Runner,
    next_redraw_ms: f64,
}

impl State {
    fn solve(&mut self, job: &[u8]) -> Attempt {
        let solved = solve_job(&mut self.runner, job).ok_or("a job could not be read")?;
        post(&Array::of1(&Uint8Array::from(solved.as_slice())))
    }

    fn serve(&mut self, request: &[u8], message: &Array) -> Attempt {
        let request: Request = postcard::from_bytes(request).map_err(|error| error.to_string())?;
        let (is_answer, start) = (matches!(request, Request::Done), Date::now());
        let attached: Vec<_> = message.iter().skip(2).map(bytes::of_attachment).collect();
        if let Request::Files(names) = &request
            && let Some(screen) = self.engine.preview(names, &attached)
        {
            let first_look = Reply {
                screen: Some(screen),
                ..Reply::default()
            };
            post(&message_of(&first_look, false)?)?;
        }
        let (reply, attachments) = self.engine.handle(
            request,
            attached,
            &message.get(1).as_string().unwrap_or_default(),
            start > self.next_redraw_ms,
        );
        if reply.screen.is_some() {
            self.next_redraw_ms = Date::now()
                + (PAUSE_IN_DRAWINGS * (Date::now() - start)).clamp(LEAST_PAUSE_MS, MOST_PAUSE_MS);
        }
        let answer = message_of(&reply, !is_answer)?;
        for (i, attachment) in attachments.iter().enumerate() {
            // Files go as blobs, which the page can store and offer without copying them.
            let is_job = i + reply.jobs >= attachments.len();
            answer.push(&if is_job {
                Uint8Array::from(attachment.as_slice()).into()
            } else {
                bytes::blob(attachment)?.into()
            });
        }
        post(&answer)
    }
}

fn main() {
    console_error_panic_hook::set_once();
    let mut state = State::default();
    // An error thrown here reaches the page, which replaces the worker.
    let listener = move |event: MessageEvent| {
        let message: Array = event.data().unchecked_into();
        let first = bytes::of_array(message.get(0));
        match message.length() {
            1 => state.solve(&first),
            _ => state.serve(&first, &message),
        }
    };
    let listener = Closure::<dyn FnMut(MessageEvent) -> Attempt>::new(listener).into_js_value();
    scope().set_onmessage(Some(listener.unchecked_ref()));
    post(&Array::new()).unwrap_throw();
}
