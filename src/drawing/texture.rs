//! The marks by which a layer's material is known without its colour.

use super::layout::Area;
use super::pen::{Paint, Pen};
use super::theme::rgb;
use crate::screen::{Material, Point};
use std::f64::consts::PI;

/// One sign, strewn over a layer.
struct Texture {
    /// About the origin, within a radius of one.
    sign: &'static [Point],
    radius: f64,
    spacing: f64,
    paint: Paint,
}

const BLADE: &[Point] = &[[-1.0, 0.0], [1.0, 0.0]];
const BLOCK: &[Point] = &[
    [-0.85, -0.5],
    [0.85, -0.5],
    [0.85, 0.5],
    [-0.85, 0.5],
    [-0.85, -0.5],
];

fn texture(material: Material) -> Option<Texture> {
    let (sign, radius, spacing, colour, width) = match material {
        Material::Slush => (BLADE, 0.9, 5.0, 0xeef4f7, 1.4),
        Material::Platelets => (BLADE, 3.8, 10.0, 0xe4f4fa, 1.2),
        Material::Rubble => (BLOCK, 5.0, 12.0, 0xeaf5fc, 1.2),
        Material::Sail => (BLOCK, 3.6, 9.0, 0x86aed0, 1.0),
        Material::Snow | Material::Ice | Material::Water => return None,
    };
    Some(Texture {
        sign,
        radius,
        spacing,
        paint: Paint::Line(rgb(colour), width),
    })
}

/// From 0 to 1, without a pattern that the eye finds, and the same at every drawing.
fn scatter(column: u32, row: u32, which: u32) -> f64 {
    // Odd constants that mix the bits well, as in MurmurHash3's last step.
    let mut bits = (column << 16 | row << 2 | which).wrapping_mul(0x85eb_ca6b);
    bits = (bits ^ bits >> 13).wrapping_mul(0xc2b2_ae35);
    f64::from(bits ^ bits >> 16) / f64::from(u32::MAX)
}

/// `fits` says whether the layer has room for a sign of a radius at a point.
pub(super) fn draw_texture(
    pen: &mut Pen,
    material: Material,
    area: Area,
    fits: &dyn Fn(Point, f64) -> bool,
) {
    let Some(Texture {
        sign,
        radius,
        spacing,
        paint,
    }) = texture(material)
    else {
        return;
    };
    let [columns, rows] = [area.width(), area.height()].map(|side| (side / spacing).ceil() as u32);
    let mut signs = Vec::new();
    for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
        let off = |which| 0.3 + 0.4 * scatter(column, row, which);
        let stagger = 0.5 * f64::from(row % 2);
        let x = area.left + spacing * (f64::from(column) + stagger + off(0));
        let y = area.top + spacing * (f64::from(row) + off(1));
        if fits([x, y], radius) {
            let (sin, cos) = (PI * scatter(column, row, 2)).sin_cos();
            let turned = |&[a, b]: &Point| {
                [
                    x + radius * (a * cos - b * sin),
                    y + radius * (a * sin + b * cos),
                ]
            };
            signs.push(sign.iter().map(turned).collect());
        }
    }
    pen.paths(&signs, paint);
}
