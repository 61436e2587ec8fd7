//! A whole figure, and each panel of it: axes, marks, strips, colour bars, legend and grips.

use super::axes::{draw_axes, draw_colour_bar};
use super::layout::{Area, LegendEntry, Placed, STRIP_HEIGHT, height, place};
use super::marks::{Ground, box_outline, draw_mark};
use super::pen::{Anchor, Medium, Paint, Pen, Surface};
use super::raster::{Raster, image_of};
use super::theme::{ColourMap, Theme};
use crate::screen::{Figure, Ink, Panel, Point, Shape};

/// From the start of a legend's entry to its name. The sample stands between them.
const NAME_INDENT: f64 = 20.0;
const GRIP_RADIUS: f64 = 7.0;
const GRIP_HOLE_RADIUS: f64 = 4.8;
const COLOUR_BAR_GAP: f64 = 16.0;
/// However few stations of a column are marked, the strip is this high there.
const LEAST_STRIP_HEIGHT: f64 = 2.0;

fn draw_legend_entry(pen: &mut Pen, entry: &LegendEntry, panel: &Panel) {
    let ([x, y], mark) = (entry.start, entry.mark);
    let ground = Ground {
        area: Area::between([x - 1.0, y - 7.0], [x + NAME_INDENT, y + 7.0]),
        theme: pen.theme,
        panel,
    };
    let swatch = |half: f64| Area::between([x + 1.0, y - half], [x + 16.0, y + half]);
    let sample = match mark.shape {
        Shape::Line(_) | Shape::Sticks => vec![[x, y], [x + 16.0, y]],
        Shape::Boxes => vec![[x + 2.0, y - 5.0], [x + 14.0, y + 5.0]],
        Shape::Band => [0, 3, 1, 2].map(|i| swatch(6.0).corners()[i]).into(),
        _ => vec![[x + 9.0, y]],
    };
    match (&mark.shape, mark.ink) {
        (Shape::Strip, ink) => pen.rectangle(swatch(3.0), pen.theme.ink(ink)),
        (Shape::Band, Ink::Material(_)) => {
            draw_mark(pen, mark, &sample, &ground);
            let mut frame = swatch(6.0).corners();
            frame.push(frame[0]);
            pen.paths(&[frame], Paint::Line(pen.theme.ink(Ink::Muted), 1.0));
        }
        _ => draw_mark(pen, mark, &sample, &ground),
    }
    pen.text(&entry.name, [x + NAME_INDENT, y], Anchor::Start);
}

fn draw_grips(pen: &mut Pen, placed: &Placed) {
    let handles = placed.panel.handles.iter();
    let centres: Vec<Point> = (handles.filter_map(|handle| placed.handle_line(handle)))
        .map(Area::centre)
        .collect();
    pen.circles(&centres, GRIP_RADIUS, Paint::Fill(pen.theme.ink(Ink::Text)));
    pen.circles(&centres, GRIP_HOLE_RADIUS, Paint::Fill(pen.theme.paper()));
}

/// One under the other, between the panel's area and its axis.
fn draw_strips(pen: &mut Pen, placed: &Placed) {
    let strips = (placed.panel.marks.iter()).filter(|mark| mark.shape == Shape::Strip);
    let mut foot = placed.area.bottom;
    for strip in strips {
        foot += STRIP_HEIGHT;
        let stretch = |two: &[Point]| {
            let [left, right] = [two[0], two[1]].map(|[x, _]| placed.screen_x(x));
            let (left, right) = (left.max(placed.area.left), right.min(placed.area.right));
            let high = (two[0][1] * (STRIP_HEIGHT - 1.0)).max(LEAST_STRIP_HEIGHT);
            (left <= right).then(|| box_outline(Area::between([left, foot - high], [right, foot])))
        };
        let outlines: Vec<Vec<Point>> = strip.points.chunks_exact(2).filter_map(stretch).collect();
        pen.paths(&outlines, Paint::Fill(pen.theme.ink(strip.ink)));
    }
}

fn draw_colour_bars(pen: &mut Pen, placed: &Placed) {
    let (panel, area) = (placed.panel, placed.area);
    if let Some(axis) = &panel.colours {
        let map = if panel.is_section() {
            ColourMap::Section
        } else {
            ColourMap::Dots
        };
        draw_colour_bar(pen, axis, map, area);
    }
    let each = (area.height() + COLOUR_BAR_GAP) / panel.layer_colours.len() as f64;
    for (layer, axis) in panel.layer_colours.iter().enumerate() {
        let top = area.top + each * layer as f64;
        let beside = Area {
            top,
            bottom: top + each - COLOUR_BAR_GAP,
            ..area
        };
        draw_colour_bar(pen, axis, ColourMap::Layer(layer), beside);
    }
}

/// All that is inside the axes.
pub(super) fn draw_marks(pen: &mut Pen, placed: &Placed) {
    let panel = placed.panel;
    let mut ground = Ground {
        area: placed.area,
        theme: pen.theme,
        panel,
    };
    if panel.is_section() {
        // Ice is pale in both themes, so the lines over it are dark in both, and an image fades toward white.
        ground.theme = Theme::LIGHT;
        let behind = match image_of(panel) {
            Some(_) => Theme::LIGHT.paper(),
            None => pen.theme.grid(),
        };
        pen.rectangle(placed.area, behind);
    }
    if let Some(raster) = Raster::of_panel(panel) {
        pen.surface.image(&raster, placed.area);
    }
    for mark in &panel.marks {
        if mark.ink != Ink::Cursor || pen.medium == Medium::Screen {
            let points = mark.points.iter();
            let points: Vec<Point> = points.map(|&at| placed.screen_from_data(at)).collect();
            draw_mark(pen, mark, &points, &ground);
        }
    }
}

pub(super) fn draw_panels(pen: &mut Pen, figure: &Figure, width: f64) {
    for placed in &place(figure, width) {
        if placed.panel.is_section() {
            draw_marks(pen, placed);
            draw_strips(pen, placed);
            draw_axes(pen, placed, false);
        } else {
            draw_axes(pen, placed, true);
            draw_marks(pen, placed);
            draw_strips(pen, placed);
        }
        draw_colour_bars(pen, placed);
        for entry in &placed.legend {
            draw_legend_entry(pen, entry, placed.panel);
        }
        if pen.medium == Medium::Screen {
            draw_grips(pen, placed);
        }
    }
}

/// For the screen, at a width in CSS pixels.
pub fn draw_figure(surface: &mut dyn Surface, figure: &Figure, width: f64, theme: Theme) {
    let mut pen = Pen {
        surface,
        theme,
        medium: Medium::Screen,
    };
    let whole = Area::between([0.0, 0.0], [width, height(figure, width)]);
    pen.rectangle(whole.grown(1.0), theme.paper());
    draw_panels(&mut pen, figure, width);
}
