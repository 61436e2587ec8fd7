//! A figure as an SVG file, with its text as text.

use super::layout::Area;
use super::pen::{Anchor, Paint, Surface, TYPE_FAMILY, TYPE_SIZE};
use super::png::png;
use super::print::{Print, Sheet};
use super::raster::Raster;
use super::theme::Colour;
use crate::formats::html::escape;
use crate::screen::{Figure, Point};
use base64::prelude::{BASE64_STANDARD, Engine};

const NAMESPACES: &str =
    r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
/// From the middle of a line of text to its baseline. Drawing programs ignore SVG's own way to centre it.
const BASELINE_DROP: f64 = 0.35 * TYPE_SIZE;

/// XML has no way to write these characters, and a viewer refuses a whole SVG file that holds one.
fn is_unwritable(letter: char) -> bool {
    (letter.is_control() && !matches!(letter, '\t' | '\n' | '\r'))
        || matches!(letter, '\u{fffe}' | '\u{ffff}')
}

/// To a tenth, which of a pixel is a fortieth of a millimetre in print.
fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

fn attributes(paint: Paint) -> String {
    let coloured = |what: &str, colour: Colour| match colour.opacity {
        1.0 => format!(r#"{what}="{}""#, colour.hex()),
        opacity => format!(r#"{what}="{}" {what}-opacity="{opacity}""#, colour.hex()),
    };
    let line = |colour, width| {
        let stroke = coloured("stroke", colour);
        format!(r#"fill="none" {stroke} stroke-width="{width}""#)
    };
    let [dash, gap] = Paint::DASH;
    match paint {
        Paint::Fill(colour) => coloured("fill", colour),
        Paint::Line(colour, width) => line(colour, width),
        Paint::Dashes(colour, width) => {
            format!(r#"{} stroke-dasharray="{dash} {gap}""#, line(colour, width))
        }
    }
}

fn path_data(piece: &[Point]) -> String {
    let written = |&[x, y]: &Point| format!("{} {}", tenths(x), tenths(y));
    let points: Vec<String> = piece.iter().map(written).collect();
    format!("M{}", points.join(" "))
}

/// The elements that have been drawn.
#[derive(Default)]
pub(super) struct Svg(String);

impl Svg {
    /// `size` holds the root's width and height.
    pub fn document(self, [width, height]: Point, size: &str) -> String {
        format!(
            "<svg {NAMESPACES} {size} viewBox=\"0 0 {} {}\" stroke-linejoin=\"round\" \
             font-family=\"{TYPE_FAMILY}\" font-size=\"{TYPE_SIZE}\">\n{}</svg>\n",
            tenths(width),
            tenths(height),
            self.0
        )
    }
}

impl Surface for Svg {
    fn paths(&mut self, pieces: &[Vec<Point>], paint: Paint) {
        let data = pieces.iter().map(|piece| path_data(piece));
        self.0 += &match paint {
            // Each by itself, so that they are darker where many lie together.
            Paint::Line(colour, _) if colour.opacity < 1.0 => {
                let paths: String = data.map(|data| format!(r#"<path d="{data}"/>"#)).collect();
                format!("<g {}>{paths}</g>\n", attributes(paint))
            }
            _ => {
                let data: String = data.collect();
                format!("<path {} d=\"{data}\"/>\n", attributes(paint))
            }
        };
    }

    fn circles(&mut self, centres: &[Point], radius: f64, paint: Paint) {
        let circle = |centre: &Point| {
            let ([x, y], radius) = (centre.map(tenths), tenths(radius));
            format!(r#"<circle cx="{x}" cy="{y}" r="{radius}"/>"#)
        };
        let circles: String = centres.iter().map(circle).collect();
        self.0 += &format!("<g {}>{circles}</g>\n", attributes(paint));
    }

    fn text(&mut self, text: &str, at: Point, anchor: Anchor, colour: Colour) {
        let [x, y] = at.map(tenths);
        let placing = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.into(),
            Anchor::End => r#" text-anchor="end""#.into(),
            Anchor::Upright => format!(r#" text-anchor="middle" transform="rotate(-90 {x} {y})""#),
        };
        self.0 += &format!(
            "<text x=\"{x}\" y=\"{}\"{placing} {}>{}</text>\n",
            tenths(y + BASELINE_DROP),
            attributes(Paint::Fill(colour)),
            escape(&text.replace(is_unwritable, "\u{fffd}"))
        );
    }

    fn image(&mut self, raster: &Raster, area: Area) {
        let [x, y, width, height] = [area.left, area.top, area.width(), area.height()].map(tenths);
        self.0 += &format!(
            "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" \
             image-rendering=\"optimizeSpeed\" xlink:href=\"data:image/png;base64,{}\"/>\n",
            BASE64_STANDARD.encode(png(raster))
        );
    }
}

/// A document that needs no other file.
pub fn svg(figure: &Figure, print: &Print) -> String {
    let (sheet, mut svg) = (Sheet::new(figure, print), Svg::default());
    sheet.draw(&mut svg);
    let [width, height] = sheet.size.map(|side| tenths(side / Print::PIXELS_PER_MM));
    svg.document(
        sheet.size,
        &format!(r#"width="{width}mm" height="{height}mm""#),
    )
}
