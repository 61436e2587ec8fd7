//! Bytes to text.

use super::codec::decoded;
use crate::formats::input::Input;
use crate::formats::report::Report;
use crate::{Result, Topic};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

pub(in crate::formats) fn text<'a>(
    input: &Input,
    bytes: &'a [u8],
    report: &mut Report,
) -> Result<Cow<'a, str>> {
    if bytes.starts_with(&[0xd0, 0xcf, 0x11, 0xe0]) {
        return Err(input.refuse(
            "this is an old Excel workbook (.xls), or a locked one. Save it as .xlsx or CSV",
        ));
    }
    let named = input.options.encoding.as_ref().map(|label| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| input.refuse(format!("\"{label}\" is not a known text encoding")))
    });
    let named_encoding = named.transpose()?;
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (encoding, &bytes[length..]),
        None => (named_encoding.unwrap_or_else(|| unmarked(bytes)), bytes),
    };
    if named_encoding.is_none_or(|named| named == encoding) {
        report.follow(Topic::Encoding);
    }
    let text = match (encoding == UTF_8, std::str::from_utf8(body)) {
        (true, Ok(text)) => Cow::Borrowed(text),
        (true, Err(_)) => {
            report.assume(
                "The file is not UTF-8, so other bytes were read as Windows-1252. Numbers are not affected; \
                 if names look wrong, give the encoding (--encoding).",
            );
            let pieces = body.utf8_chunks().flat_map(|chunk| {
                [
                    Cow::Borrowed(chunk.valid()),
                    decoded(WINDOWS_1252, chunk.invalid()).into(),
                ]
            });
            Cow::Owned(pieces.collect())
        }
        (false, _) => decoded(encoding, body).into(),
    };
    if text.trim().is_empty() {
        Err(input.refuse("the file is empty"))
    } else if looks_binary(text.as_bytes()) {
        Err(input.refuse(
            "this is not text, an .xlsx workbook or an EM31 log. Export it as CSV from the instrument's program",
        ))
    } else {
        Ok(text)
    }
}

/// Whether control characters make up more than a fiftieth of the start, beyond the few that any text may have.
/// Random bytes have a twelfth.
fn looks_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(4096)];
    let is_control = |byte: &&u8| matches!(byte, 0..9 | 14..27);
    start.iter().filter(is_control).count() > 8 + start.len() / 50
}

/// The bytes of a binary file that an editor has shown as Windows-1252 and saved as text.
pub(in crate::formats) fn original_bytes(text: &str) -> Vec<u8> {
    let all_bytes: Vec<u8> = (0..=255).collect();
    let shown = decoded(WINDOWS_1252, &all_bytes);
    let byte = |c: char| match c.is_ascii() {
        true => c as u8,
        false => shown.chars().position(|own| own == c).unwrap_or(0) as u8,
    };
    text.chars().map(byte).collect()
}

/// UTF-16 without a byte-order mark shows as a zero in every other byte.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(400)];
    let zeros = |offset: usize| {
        start
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    match (zeros(0), zeros(1)) {
        (0, odd) if odd > start.len() / 3 => UTF_16LE,
        (even, 0) if even > start.len() / 3 => UTF_16BE,
        _ => UTF_8,
    }
}

/// Full-width and typographic characters as their plain forms.
pub(in crate::formats) fn plain(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        '\u{2212}' | '\u{2010}'..='\u{2014}' => '-',
        '\u{a0}' | '\u{2009}' | '\u{202f}' | '\u{3000}' | '\0' | '\u{feff}' => ' ',
        _ => c,
    }
}

/// Lines with their numbers from 1, whatever ends them.
#[derive(Clone)]
pub(in crate::formats) struct Lines<'a> {
    pub rest: &'a str,
    pub number: usize,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            number: 0,
        }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = (usize, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        if self.rest.is_empty() {
            return None;
        }
        let end = memchr::memchr2(b'\n', b'\r', self.rest.as_bytes()).unwrap_or(self.rest.len());
        let (line, rest) = self.rest.split_at(end);
        self.rest = rest
            .strip_prefix("\r\n")
            .unwrap_or(rest.get(1..).unwrap_or_default());
        self.number += 1;
        Some((self.number, line))
    }
}
