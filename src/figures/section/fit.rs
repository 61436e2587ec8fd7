//! The misfit and the readings, on the section's axis.

use super::plot::SectionPlot;
use crate::figures::channels::{channel_mark, channel_marks};
use crate::inversion::Fit;
use crate::screen::{Axis, Figure, Ink, Mark, Panel, Shape, Stroke};
use crate::survey::{Channel, EmSurvey};

/// The misfit's axis reaches at least this far, which keeps the line of poor fits in sight.
const LEAST_MISFIT_AXIS: f64 = 1.25 * Fit::POOR_RMS;
/// Up to so many stations are dots; more are a line.
const MOST_MISFIT_DOTS: usize = 60;
/// With more stations in view than this, readings and predictions cannot be told apart.
const MOST_DOTS: usize = 250;

impl SectionPlot<'_> {
    /// It follows the section's zoom, and has none of its own.
    pub fn fit_figure(&self) -> Figure {
        let (title, height, mut panels) = match self.results.plan.survey() {
            Some(survey) => (
                "Misfit and readings",
                280.0,
                vec![
                    self.misfit_panel("").band(0.0, 0.27),
                    self.channel_panel(survey).band(0.27, 1.0),
                ],
            ),
            None => ("Misfit", 140.0, vec![self.misfit_panel(self.along.label)]),
        };
        for panel in &mut panels {
            panel.zoom = None;
            self.add_cursor(panel);
        }
        Figure {
            title: title.into(),
            heights: [height; 2],
            panels,
        }
    }

    fn misfit_panel(&self, x_label: &str) -> Panel {
        let misfits = self.line(|row| self.results.station(row).fit().rms.get());
        let top = misfits
            .iter()
            .map(|&[_, misfit]| misfit)
            .fold(LEAST_MISFIT_AXIS, f64::max);
        let mut panel = self.panel(x_label, Axis::exact("Misfit", (0.0, 1.05 * top)));
        let limit = [
            [self.window.0, Fit::POOR_RMS],
            [self.window.1, Fit::POOR_RMS],
        ];
        panel.add("", Ink::Muted, Shape::Line(Stroke::Dashed), limit);
        let shape = if self.rows_in_view().len() > MOST_MISFIT_DOTS {
            Shape::Line(Stroke::Thin)
        } else {
            Shape::Dots
        };
        panel.add("", Ink::Text, shape, misfits);
        panel
    }

    fn channel_panel(&self, survey: &EmSurvey) -> Panel {
        let (y, marks) = channel_marks(survey, self.rows_in_view(), &self.along);
        Panel {
            marks: self.fitted_marks().unwrap_or(marks),
            ..self.panel(self.along.label, y)
        }
    }

    /// The readings as specks and the 2D model's predictions as lines. `None` if there are none in view, or too many.
    fn fitted_marks(&self) -> Option<Vec<Mark>> {
        let (part, rows) = (self.results.plan.surveys.first()?, self.rows_in_view());
        if rows.len() > MOST_DOTS {
            return None;
        }
        let mut marks = Vec::new();
        for (coil, &pair) in part.pairs.iter().enumerate() {
            for channel in Channel::both_of(pair)
                .into_iter()
                .filter(|&channel| part.survey.is_used(channel))
            {
                let predicted = self.line(|row| {
                    self.results
                        .crossings()
                        .predicted_ppm(row, coil, channel.component)
                });
                let readings = self.line(|row| part.survey.value(row, channel));
                let style = channel_mark(&part.survey, channel, rows.clone(), &self.along);
                marks.push(Mark::new(
                    "",
                    style.ink,
                    Shape::Shaded(Vec::new()),
                    readings,
                ));
                marks.push(Mark {
                    points: predicted,
                    ..style
                });
            }
        }
        let has_fit = |mark: &Mark| {
            matches!(mark.shape, Shape::Line(_))
                && mark.points.iter().any(|point| point[1].is_finite())
        };
        marks.iter().any(has_fit).then_some(marks)
    }
}
