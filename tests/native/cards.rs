//! The pictures on the examples' cards are those of their results.
//!
//! `ICESONDE_RENEW_CARDS=1 cargo test cards` draws them anew.

use crate::driver::Page;
use crate::support::*;
use base64::prelude::{BASE64_STANDARD, Engine};
use icesonde::Keyed;
use icesonde::drawing::sketch;
use icesonde::project::Tab;
use icesonde::project::examples::Example;
use icesonde::screen::{Action, setting};
use miniz_oxide::inflate::decompress_to_vec_zlib;

/// Processors round differently, and that moves a fit by far less than these: pixels of a card, and levels of colour.
const PIXELS: f64 = 1.0;
const MEAN_LEVELS: f64 = 1.0;

/// The first figure that the example opens with, or its section if it opens with none.
fn drawn(example: Example) -> String {
    let mut page = Page::new();
    page.act(Action::Example(example));
    if page.figures().is_empty() {
        page.act(Action::set(setting::OpenTab, Tab::Section));
    }
    sketch(page.figures()[0])
}

/// An SVG file taken apart.
#[derive(Default)]
struct Picture {
    /// All but the numbers.
    words: Vec<String>,
    numbers: Vec<f64>,
    pixels: Vec<u8>,
}

impl Picture {
    fn new(svg: &str) -> Self {
        let mut picture = Self::default();
        for part in svg.split('"') {
            if let Some(png) = part.strip_prefix("data:image/png;base64,") {
                picture.pixels = pixels(&BASE64_STANDARD.decode(png).unwrap());
                continue;
            }
            for word in part.split([' ', 'M']) {
                match word.parse() {
                    Ok(number) => picture.numbers.push(number),
                    Err(_) => picture.words.push(word.into()),
                }
            }
        }
        picture
    }

    fn is_like(&self, other: &Self) -> bool {
        let mut numbers = self.numbers.iter().zip(&other.numbers);
        let pixels = self.pixels.iter().zip(&other.pixels);
        let levels: f64 = pixels.map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
        self.words == other.words
            && (self.numbers.len(), self.pixels.len()) == (other.numbers.len(), other.pixels.len())
            && numbers.all(|(a, b)| (a - b).abs() <= PIXELS)
            && levels <= MEAN_LEVELS * self.pixels.len() as f64
    }
}

fn pixels(png: &[u8]) -> Vec<u8> {
    let start = png.windows(4).position(|kind| kind == b"IDAT").unwrap();
    let length = u32::from_be_bytes(png[start - 4..start].try_into().unwrap());
    decompress_to_vec_zlib(&png[start + 4..][..length as usize]).unwrap()
}

fn file(example: Example) -> String {
    format!("assets/site/examples/{}.svg", example.key())
}

#[test]
fn every_card_shows_its_examples_result() {
    let mut stale = Vec::new();
    for &example in Example::ALL {
        let picture = drawn(example);
        if std::env::var_os("ICESONDE_RENEW_CARDS").is_some() {
            std::fs::write(path(&file(example)), &picture).unwrap();
        }
        if !Picture::new(&picture).is_like(&Picture::new(&text(&file(example)))) {
            stale.push(example.key());
        }
    }
    assert!(
        stale.is_empty(),
        "{stale:?} have changed: look at them after ICESONDE_RENEW_CARDS=1 cargo test cards"
    );
}

#[test]
fn a_card_of_another_result_is_told_apart() {
    let mut page = Page::new();
    page.act(Action::Example(Example::Table1));
    page.act(Action::set(setting::OpenTab, Tab::Section));
    page.fill("Sensor height", "0.1");
    let stored = Picture::new(&text(&file(Example::Table1)));
    assert!(!Picture::new(&sketch(page.figures()[0])).is_like(&stored));
}
