//! Bytes to text, and text to numbers.

mod codec;
pub(super) mod decode;
pub(super) mod number;
