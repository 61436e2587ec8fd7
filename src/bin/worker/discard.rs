//! Frees a buffer at once.

use js_sys::{Array, ArrayBuffer};
use wasm_bindgen::JsValue;
use web_sys::{MessageChannel, MessagePort};

thread_local! {
    /// A port whose other end is closed.
    static NOWHERE: Option<MessagePort> = MessageChannel::new().ok().map(|channel| {
        channel.port2().close();
        channel.port1()
    });
}

/// Leaves the buffer empty. Left to the garbage collector, a long survey's jobs pile up to over 100 MB, and Chromium
/// holds on to a buffer from a message even after `ArrayBuffer.transfer`. If this fails, the collector still frees it.
pub fn discard(buffer: &ArrayBuffer) {
    NOWHERE.with(|port| {
        if let Some(port) = port {
            drop(port.post_message_with_transferable(&JsValue::NULL, &Array::of1(buffer)));
        }
    });
}
