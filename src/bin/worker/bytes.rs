//! Bytes between JavaScript and wasm. A survey has tens of megabytes, so no copy is kept longer than it is needed.

use crate::discard::discard;
use icesonde::formats::Limits;
use icesonde::{Error, Result};
use js_sys::{Array, ArrayBuffer, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, File, FileReaderSync};

/// A blob is made in parts of this size, so that the browser can take one away while the next is copied.
const BLOB_PART: usize = 1 << 20;

#[wasm_bindgen]
extern "C" {
    /// An array that holds a view of the bytes, and no copy. The view becomes empty if wasm's memory grows.
    #[wasm_bindgen(js_namespace = Array, js_name = of)]
    fn view_in_array(bytes: &[u8]) -> Array;
}

fn take(buffer: ArrayBuffer) -> Vec<u8> {
    let bytes = Uint8Array::new(&buffer).to_vec();
    discard(&buffer);
    bytes
}

/// Empties the array.
pub fn of_array(array: JsValue) -> Vec<u8> {
    let array = array.dyn_into::<Uint8Array>();
    array.map_or(Vec::new(), |array| take(array.buffer()))
}

pub fn of_attachment(attachment: JsValue) -> Result<Vec<u8>> {
    let Some(blob) = attachment.dyn_ref::<Blob>() else {
        return Ok(of_array(attachment));
    };
    let name = blob
        .dyn_ref::<File>()
        .map_or("A stored file".into(), File::name);
    Limits::PAGE.check_size(&name, blob.size() as u64)?;
    let buffer = FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(blob));
    buffer.map(take).map_err(|_| Error::Read {
        file: name,
        place: String::new(),
        cause: "the browser could not read it. Is it a folder, or was it moved?".into(),
    })
}

fn blob_part(bytes: &[u8]) -> std::result::Result<Blob, JsValue> {
    let quick = Blob::new_with_u8_array_sequence(&view_in_array(bytes)).ok();
    let whole = quick.filter(|blob| blob.size() as usize == bytes.len());
    whole.map_or_else(
        || Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes))),
        Ok,
    )
}

pub fn blob(bytes: &[u8]) -> std::result::Result<Blob, JsValue> {
    let parts = Array::new();
    for part in bytes.chunks(BLOB_PART) {
        parts.push(&blob_part(part)?.into());
    }
    Blob::new_with_blob_sequence(&parts)
}
