//! The data with each model's curve through them, and the residuals.

use super::curves::{DataCurve, EmAxis, Placed, spacing_label};
use super::plot::{DrawnModel, SoundingPlot};
use crate::figures::lines::BREAK;
use crate::inversion::{Acquisition, Setup, Site};
use crate::screen::{Action, Axis, Ink, Mark, Panel, Point, Shape, Stroke, Tap};

/// The legend has room for so many curves.
const MOST_NAMED_CURVES: usize = 4;
/// The residuals' axis reaches at least this many errors each way, so that a good fit looks good.
const LEAST_RESIDUAL_AXIS: f64 = 2.5;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum DataKind {
    Dc,
    Em(EmAxis),
}

impl DataKind {
    /// DC data are logarithms.
    fn point(self, x: f64, value: f64) -> Point {
        match self {
            Self::Dc => [x, value.exp()],
            Self::Em(_) => [x, value],
        }
    }

    fn axes(self, setup: &Setup, points: &[Point]) -> (Axis, Axis) {
        let (x_label, y_label) = match self {
            Self::Dc => {
                let arrays = setup.acquisitions.iter().flat_map(|part| match part {
                    Acquisition::Dc { electrodes, .. } => electrodes.as_slice(),
                    Acquisition::Em { .. } => &[],
                });
                (spacing_label(arrays), "Apparent resistivity (Ω m)")
            }
            Self::Em(axis) => (axis.label().into(), "Response (ppm)"),
        };
        let is_x_log = self != Self::Em(EmAxis::Height);
        (
            Axis::new(x_label, points.iter().map(|&[x, _]| x), is_x_log, 0.06),
            Axis::new(
                y_label,
                points.iter().map(|&[_, y]| y),
                self == Self::Dc,
                0.08,
            ),
        )
    }

    fn observed(self, site: &Site, placed: Placed) -> Option<Point> {
        Some(self.point(placed.x, site.data[placed.datum].observed.get()?))
    }

    /// A curve's readings with their error bars, and as rings those that are left out.
    fn reading_marks(self, site: &Site, curve: &DataCurve, name: &str, ink: Ink) -> Vec<Mark> {
        let (mut bars, mut dots, mut rings) = (Vec::new(), Vec::new(), Vec::new());
        for &placed in &curve.data {
            match site.data[placed.datum].used() {
                Some((observed, noise)) => {
                    bars.extend(
                        [observed - noise, observed + noise].map(|end| self.point(placed.x, end)),
                    );
                    dots.push(self.point(placed.x, observed));
                }
                None => rings.extend(self.observed(site, placed)),
            }
        }
        let mut marks = vec![
            Mark::new("", ink, Shape::Sticks, bars),
            Mark::new(name, ink, Shape::Dots, dots),
        ];
        if !rings.is_empty() {
            marks.push(Mark::new("Left out", Ink::Muted, Shape::Rings, rings));
        }
        marks
    }
}

/// Four curves have an ink each; other numbers take two inks in turn. The first two series are the models'.
fn curve_ink(number: usize, count: usize) -> Ink {
    match count {
        1 => Ink::Text,
        4 => Ink::Series(2 + number),
        _ => Ink::Series(2 + number % 2),
    }
}

impl SoundingPlot<'_> {
    /// Each model's response along a curve.
    fn response_marks(&self, kind: DataKind, curve: &DataCurve, curve_ink: Ink) -> Vec<Mark> {
        let (mut problem, pieces) = match &curve.dense {
            Some(dense) => (self.setup.problem_of(&dense.acquisition), &dense.pieces[..]),
            None => (self.setup.problem(), std::slice::from_ref(&curve.data)),
        };
        // A line through arrays of many shapes would zigzag.
        let is_line = (curve.dense.is_some() || kind != DataKind::Dc)
            && pieces.iter().any(|piece| piece.len() > 1);
        let mark = |drawn: &DrawnModel| {
            let predicted = problem.predicted(&drawn.model);
            let shape = if is_line {
                Shape::Line(Stroke::Bold)
            } else {
                Shape::Rings
            };
            // Without readings, the responses themselves have to tell the curves apart.
            let (name, ink) = match (&self.site, kind) {
                (Some(_), _) => ("", drawn.ink),
                (None, DataKind::Dc) => (curve.name.as_str(), drawn.ink),
                (None, DataKind::Em(_)) => (curve.name.as_str(), curve_ink),
            };
            let point = |placed: &Placed| kind.point(placed.x, predicted[placed.datum]);
            let points = (pieces.iter()).flat_map(|piece| piece.iter().map(point).chain([BREAK]));
            Mark::new(name, ink, shape, points)
        };
        self.models.iter().map(mark).collect()
    }

    fn tap_targets(&self, kind: DataKind, curves: &[DataCurve]) -> Vec<(Point, Action)> {
        let target = |&placed: &Placed| {
            let point = kind.observed(self.site.as_ref()?, placed)?;
            Some((point, self.taps.get(placed.datum)?.clone()))
        };
        curves
            .iter()
            .flat_map(|curve| &curve.data)
            .filter_map(target)
            .collect()
    }

    pub(super) fn data_panel(&self, kind: DataKind, curves: &[DataCurve]) -> Panel {
        let (mut responses, mut readings) = (Vec::new(), Vec::new());
        // The axes follow the data and the first model, so that they stand still while another is dragged.
        let mut steady: Vec<Point> = Vec::new();
        for (number, curve) in curves.iter().enumerate() {
            let ink = curve_ink(number, curves.len());
            let marks = self.response_marks(kind, curve, ink);
            if let Some(first) = marks.first() {
                steady.extend(&first.points);
            }
            responses.extend(marks);
            if let Some(site) = &self.site {
                let name = if number < MOST_NAMED_CURVES {
                    &curve.name
                } else {
                    ""
                };
                readings.extend(kind.reading_marks(site, curve, name, ink));
            }
        }
        steady.extend(readings.iter().flat_map(|mark| &mark.points));
        let (x, y) = kind.axes(self.setup, &steady);
        Panel {
            marks: [responses, readings].concat(),
            tap: Tap::Nearest(self.tap_targets(kind, curves)),
            ..Panel::new(x, y)
        }
    }

    /// The last model's residuals, in units of the errors.
    pub(super) fn residual_panel(&self, site: &Site, curves: &[DataCurve], x: Axis) -> Panel {
        let predicted = self
            .models
            .last()
            .map(|drawn| self.setup.problem().predicted(&drawn.model));
        let residual = |placed: &Placed| {
            let (observed, noise) = site.data[placed.datum].used()?;
            Some([
                placed.x,
                (observed - predicted.as_ref()?[placed.datum]) / noise,
            ])
        };
        let mark = |(number, curve): (usize, &DataCurve)| {
            let ink = curve_ink(number, curves.len());
            Mark::new("", ink, Shape::Dots, curve.data.iter().filter_map(residual))
        };
        let marks: Vec<Mark> = curves.iter().enumerate().map(mark).collect();
        let sizes = marks
            .iter()
            .flat_map(|mark| &mark.points)
            .map(|[_, y]| y.abs());
        let largest = sizes.fold(LEAST_RESIDUAL_AXIS, f64::max);
        let zero = x.ends().map(|x| [x, 0.0]);
        let mut panel = Panel::new(
            x,
            Axis::new("Residual (σ)", [-largest, largest], false, 0.1),
        );
        panel.add("", Ink::Muted, Shape::Line(Stroke::Dashed), zero);
        panel.marks.extend(marks);
        panel
    }
}
