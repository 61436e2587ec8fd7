//! What a section is drawn from.

use super::colouring::Colouring;
use super::scales::Scales;
use crate::figures::along::Along;
use crate::figures::lines::thinned;
use crate::inversion::Results;
use crate::process::exponential::Curve;
use crate::screen::{Axis, Ink, Panel, Point, Shape, Stroke, Tap};
use std::ops::Range;

pub struct SectionPlot<'a> {
    pub results: Results<'a>,
    pub along: Along<'a>,
    pub window: (f64, f64),
    pub scales: Scales,
    pub colouring: Colouring,
    pub shows_sensitivity: bool,
    pub exponential: Option<&'a Curve>,
    /// The open station, once the user has moved from the first.
    pub cursor: Option<usize>,
}

impl SectionPlot<'_> {
    pub fn rows_in_view(&self) -> Range<usize> {
        self.along.rows(self.window)
    }

    /// A line through a value of each station in view.
    pub fn line(&self, value: impl Fn(usize) -> Option<f64>) -> Vec<Point> {
        thinned(self.rows_in_view(), |row| self.along.place(row), value)
    }

    /// An empty panel that pans and zooms with the others, and opens the station that is tapped.
    pub(super) fn panel(&self, x_label: &str, y: Axis) -> Panel {
        let (plan, mut x) = (self.results.plan, Axis::exact(x_label, self.window));
        if plan.survey().is_none() {
            x.names = (0..plan.rows()).map(|row| plan.row_name(row)).collect();
        }
        Panel {
            tap: Tap::Station,
            zoom: Some(self.along.whole()),
            ..Panel::new(x, y)
        }
    }

    pub(super) fn add_cursor(&self, panel: &mut Panel) {
        if let Some(row) = self.cursor {
            let ends = panel.y.ends().map(|y| [self.along.place(row), y]);
            panel.add("", Ink::Cursor, Shape::Line(Stroke::Dashed), ends);
        }
    }
}
