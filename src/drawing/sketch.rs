//! A figure as a small picture without axes or text, for an example's card.

use super::layout::{Area, Placed};
use super::panel::draw_marks;
use super::pen::{Medium, Pen};
use super::svg::Svg;
use super::theme::Theme;
use crate::screen::{Figure, Image, Panel, Point, Shape, Stroke};

const SIZE: Point = [300.0, 120.0];
/// Around a plot. A section fills the picture.
const MARGIN: f64 = 8.0;
/// A mark keeps about this many places, and an image this many cells each way.
const PLACES: usize = 60;
const CELLS: [usize; 2] = [75, 30];

/// Some of the groups of `size` points, with both ends of each unbroken piece.
fn thinned(points: &[Point], size: usize) -> Vec<Point> {
    let groups: Vec<&[Point]> = points.chunks_exact(size).collect();
    let every = groups.len().div_ceil(PLACES);
    let is_break = |i: usize| groups.get(i).is_none_or(|group| group[0][0].is_nan());
    let is_kept =
        |&i: &usize| i.is_multiple_of(every) || is_break(i) || is_break(i + 1) || is_break(i - 1);
    let kept = (0..groups.len()).filter(is_kept);
    kept.flat_map(|i| groups[i]).copied().collect()
}

fn shrunk(image: &Image) -> Image {
    let ([across, down], height) = (CELLS, image.cells.len() / image.width.max(1));
    let place =
        |i: usize| i / across * height / down * image.width + i % across * image.width / across;
    let pick = |all: &[u8]| {
        let places = (0..across * down).map(place);
        places.filter_map(|i| all.get(i).copied()).collect()
    };
    Image {
        width: across,
        cells: pick(&image.cells),
        fading: pick(&image.fading),
    }
}

fn simplified(panel: &Panel) -> Panel {
    let mut panel = panel.clone();
    (panel.marks).retain(|mark| mark.shape != Shape::Line(Stroke::Faint));
    for mark in &mut panel.marks {
        match &mut mark.shape {
            Shape::Image(image) => *image = shrunk(image),
            Shape::Band | Shape::Sticks => mark.points = thinned(&mark.points, 2),
            Shape::Line(_) | Shape::Dots => mark.points = thinned(&mark.points, 1),
            _ => {}
        }
    }
    panel
}

/// The figure's top row of panels, as SVG.
pub fn sketch(figure: &Figure) -> String {
    let (mut svg, [width, height]) = (Svg::default(), SIZE);
    let mut pen = Pen {
        surface: &mut svg,
        theme: Theme::LIGHT,
        medium: Medium::Sketch,
    };
    pen.rectangle(Area::between([0.0, 0.0], SIZE), Theme::LIGHT.grid());
    for panel in &figure.panels {
        let [left, top, right, _] = panel.frames[0];
        if top == 0.0 {
            let margin = if panel.is_section() { 0.0 } else { MARGIN };
            let area = Area::between([left * width, 0.0], [right * width, height]);
            draw_marks(
                &mut pen,
                &Placed::bare(&simplified(panel), area.grown(-margin)),
            );
        }
    }
    svg.document(SIZE, &format!(r#"width="{width}" height="{height}""#))
}
