//! Bytes of a known encoding to text, by the WHATWG Encoding Standard. What is malformed becomes U+FFFD, and a
//! byte-order mark is not looked for.

use encoding_rs::Encoding;

#[cfg(not(all(target_arch = "wasm32", feature = "worker")))]
pub(super) fn decoded(encoding: &'static Encoding, bytes: &[u8]) -> String {
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

/// A browser has the standard's tables already. Our own copy of them would add 130 kB to the download.
#[cfg(all(target_arch = "wasm32", feature = "worker"))]
pub(super) fn decoded(encoding: &'static Encoding, bytes: &[u8]) -> String {
    if bytes.is_empty() {
        return String::new();
    }
    let options = web_sys::TextDecoderOptions::new();
    drop(js_sys::Reflect::set(
        &options,
        &"ignoreBOM".into(),
        &true.into(),
    ));
    web_sys::TextDecoder::new_with_label_and_options(encoding.name(), &options)
        .and_then(|decoder| decoder.decode_with_u8_array(bytes))
        // A browser refuses only the standard's "replacement" encoding, in which any text is this one character.
        .unwrap_or_else(|_| char::REPLACEMENT_CHARACTER.into())
}
