//! A section's cells as coloured pixels.

use super::theme::{Colour, ColourMap};
use crate::screen::{Axis, Image, Panel, Shape};

/// For each step of [`Image::fading`]. The last is faint, but still shows its hue.
const OPACITIES: [u8; 4] = [255, 235, 190, 140];
/// Cells from this one up lie along the colour axis.
const FIRST_COLOUR: u8 = Image::GREY + 1;

pub(super) fn image_of(panel: &Panel) -> Option<&Image> {
    panel.marks.iter().find_map(|mark| match &mark.shape {
        Shape::Image(image) => Some(image),
        _ => None,
    })
}

/// The colour of every value that a cell can have.
fn palette(axis: &Axis) -> Vec<Colour> {
    let colour = |cell: u8| match cell.checked_sub(FIRST_COLOUR) {
        Some(step) => {
            ColourMap::Section.colour(axis, f64::from(step) / f64::from(u8::MAX - FIRST_COLOUR))
        }
        None => Colour::GREY,
    };
    (0..=u8::MAX).map(colour).collect()
}

/// Pixels that fill a panel's area. There is at least one.
pub struct Raster {
    pub width: usize,
    pub height: usize,
    /// Red, green, blue and opacity, row by row from the top.
    pub rgba: Vec<u8>,
}

impl Raster {
    /// `None` if the panel has no image, or one without cells.
    pub(super) fn of_panel(panel: &Panel) -> Option<Self> {
        let image = image_of(panel)?;
        let palette = palette(panel.colours.as_ref()?);
        let height = image
            .cells
            .len()
            .checked_div(image.width)
            .filter(|&rows| rows > 0)?;
        let mut rgba = vec![0; 4 * image.width * height];
        let cells = image.cells.iter().zip(&image.fading);
        for (pixel, (&cell, &fading)) in rgba.chunks_exact_mut(4).zip(cells) {
            if cell != Image::EMPTY {
                let [_, red, green, blue] = palette[usize::from(cell)].rgb.to_be_bytes();
                let opacity = OPACITIES[usize::from(fading).min(OPACITIES.len() - 1)];
                pixel.copy_from_slice(&[red, green, blue, opacity]);
            }
        }
        Some(Self {
            width: image.width,
            height,
            rgba,
        })
    }
}
