//! The web worker. One copy is the page's engine; the others invert.
//!
//! A message is an array. `[bytes]` is a job, answered by `[bytes]`. `[request, spare id, attachments…]` is for the
//! engine, answered by `[reply, whether that ends a request of the user's, attachments…]`. An empty array says ready.

use icesonde::engine::Engine;
use icesonde::formats::Limits;
use icesonde::inversion::Runner;
use icesonde::screen::{Request, solve_job};
use icesonde::{Error, Result};
use js_sys::{Array, Date, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, DedicatedWorkerGlobalScope, File, FileReaderSync, MessageEvent};

/// While results arrive, each screen is followed by a pause this many times as long as it took, within these limits.
const PAUSE_IN_DRAWINGS: f64 = 4.0;
const LEAST_PAUSE_MS: f64 = 300.0;
const MOST_PAUSE_MS: f64 = 2000.0;

fn bytes(attachment: JsValue) -> Result<Vec<u8>> {
    let Some(blob) = attachment.dyn_ref::<Blob>() else {
        return Ok(attachment
            .dyn_into::<Uint8Array>()
            .map_or(Vec::new(), |array| array.to_vec()));
    };
    let name = blob
        .dyn_ref::<File>()
        .map_or("A stored file".into(), File::name);
    Limits::PAGE.check_size(&name, blob.size() as u64)?;
    let buffer = FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(blob));
    let unreadable = |_| Error::Read {
        file: name,
        place: String::new(),
        cause: "the browser could not read it. Is it a folder, or was it moved?".into(),
    };
    buffer
        .map(|buffer| Uint8Array::new(&buffer).to_vec())
        .map_err(unreadable)
}

#[wasm_bindgen]
extern "C" {
    /// An array that holds a view of the bytes, and no copy. The view becomes empty if wasm's memory grows.
    #[wasm_bindgen(js_namespace = Array, js_name = of)]
    fn view_in_array(bytes: &[u8]) -> Array;
}

fn blob(bytes: &[u8]) -> std::result::Result<Blob, JsValue> {
    let quick = Blob::new_with_u8_array_sequence(&view_in_array(bytes)).ok();
    let whole = quick.filter(|blob| blob.size() as usize == bytes.len());
    whole.map_or_else(
        || Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes))),
        Ok,
    )
}

#[derive(Default)]
struct State {
    engine: Engine,
    runner: Runner,
    next_redraw_ms: f64,
}

impl State {
    fn answer(&mut self, message: &Array) -> std::result::Result<Array, JsValue> {
        if message.length() == 1 {
            let solved = bytes(message.get(0))
                .ok()
                .and_then(|job| solve_job(&mut self.runner, &job))
                .ok_or("a job could not be read")?;
            return Ok(Array::of1(&Uint8Array::from(solved.as_slice())));
        }
        let request: Request = postcard::from_bytes(&Uint8Array::from(message.get(0)).to_vec())
            .map_err(|error| error.to_string())?;
        let (is_answer, start) = (matches!(request, Request::Done), Date::now());
        let attached = message.iter().skip(2).map(bytes).collect();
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
        let packed = postcard::to_stdvec(&reply).map_err(|error| error.to_string())?;
        let answer = Array::of2(&Uint8Array::from(packed.as_slice()), &(!is_answer).into());
        for (i, attachment) in attachments.iter().enumerate() {
            // Files go as blobs, which the page can store and offer without copying them.
            let is_job = i + reply.jobs >= attachments.len();
            answer.push(&if is_job {
                Uint8Array::from(attachment.as_slice()).into()
            } else {
                blob(attachment)?.into()
            });
        }
        Ok(answer)
    }
}

fn main() {
    console_error_panic_hook::set_once();
    let scope: DedicatedWorkerGlobalScope = js_sys::global().unchecked_into();
    let (mut state, sender) = (State::default(), scope.clone());
    // An error thrown here reaches the page, which replaces the worker.
    let listener = move |event: MessageEvent| {
        let answer = state.answer(&event.data().unchecked_into())?;
        let buffers = answer
            .iter()
            .filter_map(|part| Some(part.dyn_into::<Uint8Array>().ok()?.buffer()));
        sender.post_message_with_transfer(&answer, &buffers.collect::<Array>())
    };
    let listener =
        Closure::<dyn FnMut(MessageEvent) -> std::result::Result<(), JsValue>>::new(listener)
            .into_js_value();
    scope.set_onmessage(Some(listener.unchecked_ref()));
    scope.post_message(&Array::new()).unwrap_throw();
}
