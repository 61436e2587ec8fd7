//! A figure for paper: at a chosen width, with type of 8 pt whatever that is, and with its caption.

use super::layout::{Area, height, text_width};
use super::panel::draw_panels;
use super::pen::{Anchor, Medium, Pen, Surface};
use super::theme::Theme;
use crate::Result;
use crate::error::within;
use crate::screen::{Figure, Point};

const CAPTION_MARGIN: f64 = 8.0;
const CAPTION_LINE: f64 = 15.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Print {
    width_mm: f64,
    /// The settings that the caption states. `None` for no caption.
    settings: Option<String>,
}

impl Default for Print {
    fn default() -> Self {
        Self {
            width_mm: Self::DOUBLE_COLUMN_MM,
            settings: None,
        }
    }
}

impl Print {
    pub const SINGLE_COLUMN_MM: f64 = 85.0;
    pub const DOUBLE_COLUMN_MM: f64 = 180.0;
    /// Of the layout's pixels, which makes its type 8.2 pt.
    pub const PIXELS_PER_MM: f64 = 750.0 / 180.0;

    /// # Errors
    /// If the width leaves no room for axes, or is wider than a page.
    pub fn new(width_mm: f64, settings: Option<String>) -> Result<Self> {
        Ok(Self {
            width_mm: within("a figure's width", width_mm, 70.0, 300.0, "mm")?,
            settings,
        })
    }
}

/// Lines of at most a width. A word longer than that, such as a file's name, is cut into pieces.
fn wrapped(text: &str, width: f64) -> Vec<String> {
    /// Running text has narrower letters than a legend may have.
    const PROSE: f64 = 0.88;
    let most = (width / (PROSE * text_width("n"))) as usize;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        for piece in word.chars().collect::<Vec<char>>().chunks(most) {
            match lines.last_mut() {
                Some(line) if line.chars().count() + piece.len() < most => {
                    line.push(' ');
                    line.extend(piece);
                }
                _ => lines.push(piece.iter().collect()),
            }
        }
    }
    lines
}

/// A figure laid out for print.
pub struct Sheet<'a> {
    figure: &'a Figure,
    caption: Vec<String>,
    /// Width and height, in the layout's pixels.
    pub size: Point,
}

impl<'a> Sheet<'a> {
    pub fn new(figure: &'a Figure, print: &Print) -> Self {
        let width = print.width_mm * Print::PIXELS_PER_MM;
        let caption = print.settings.as_ref().map_or(Vec::new(), |settings| {
            let text = format!("{}. {} {settings}", figure.title, figure.remarks());
            wrapped(&text, width - 2.0 * CAPTION_MARGIN)
        });
        let caption_height = match caption.len() {
            0 => 0.0,
            lines => CAPTION_LINE * lines as f64 + CAPTION_MARGIN,
        };
        Self {
            figure,
            caption,
            size: [width, height(figure, width) + caption_height],
        }
    }

    /// In the light theme.
    pub fn draw(&self, surface: &mut dyn Surface) {
        let (theme, [width, _]) = (Theme::LIGHT, self.size);
        let mut pen = Pen {
            surface,
            theme,
            medium: Medium::Paper,
        };
        let whole = Area::between([0.0, 0.0], self.size);
        pen.rectangle(whole.grown(1.0), theme.paper());
        draw_panels(&mut pen, self.figure, width);
        let mut y = height(self.figure, width) - CAPTION_LINE / 4.0;
        for line in &self.caption {
            y += CAPTION_LINE;
            pen.text(line, [CAPTION_MARGIN, y], Anchor::Start);
        }
    }
}
