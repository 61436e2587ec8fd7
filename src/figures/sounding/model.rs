//! The models against depth, with handles to drag their layers by.

use super::plot::SoundingPlot;
use crate::earth::{Layer, Model, ParameterName};
use crate::figures::lines::{BREAK, DepthStep, log_depths_m, steps};
use crate::ice::shelf::{GRADED_LAYERS, Shelf};
use crate::inversion::ModelKind;
use crate::numeric::statistics::extent;
use crate::screen::{Axis, Handle, Ink, Mark, Panel, Point, Shape, Stroke, TextSetting};

/// The depth axis over the depth of the last interface: room to see the half-space, and to drag into it.
const DEPTH_ROOM: f64 = 1.7;
const SMOOTH_DEPTH_ROOM: f64 = 1.05;
const PLANNED_DEPTH_ROOM: f64 = 1.2;
const LEAST_PLANNED_DEPTH_M: f64 = 8.0;
const HALF_SPACE_DEPTH_M: f64 = 1.0;
/// The other axis reaches this factor beyond a fitted model's values.
const VALUE_ROOM: f64 = 5.0;
/// In the planner it reaches this factor beyond them, and at least from ice to water.
const PLANNED_VALUE_ROOM: f64 = 2.0;
const PLANNED_VALUES: (f64, f64) = (0.005, 10.0);
/// EM cannot tell a lower conductivity from zero, so the axis does not follow it further.
const LEAST_SEEN_S_M: f64 = 3e-3;

fn shelf_line(shelf: &Shelf, model: &Model) -> Vec<Point> {
    let Some(values) = model.shelf_values() else {
        return Vec::new();
    };
    let profile = shelf.profile(&values, GRADED_LAYERS / 2);
    let points = profile.resistivity_ohm_m.into_iter().zip(profile.depth_m);
    points.map(Point::from).collect()
}

/// A thickness is dragged by its layer's base, and a conductivity by its side. Other parameters have no handle.
fn handle(layers: &[DepthStep], parameter: ParameterName, setting: &TextSetting) -> Option<Handle> {
    let setting = setting.clone();
    match parameter {
        ParameterName::Thickness(layer) => {
            let (own, below) = (layers[layer], layers[layer + 1]);
            Some(Handle {
                ends: [[own.value, own.bottom_m], [below.value, own.bottom_m]],
                moves_x: false,
                offset: own.top_m,
                setting,
            })
        }
        ParameterName::Conductivity(layer) => Some(Handle {
            ends: layers[layer].ends(),
            moves_x: true,
            offset: 0.0,
            setting,
        }),
        _ => None,
    }
}

impl SoundingPlot<'_> {
    pub(super) fn model_panel(&self) -> Panel {
        match (
            self.models.first().zip(self.models.last()),
            &self.setup.shelf,
        ) {
            (None, _) => Panel::new(Axis::linear("", []), Axis::linear("", [])),
            (Some(_), Some(shelf)) => self.shelf_panel(shelf),
            (Some((first, last)), None) => self.layers_panel(&first.model, &last.model),
        }
    }

    fn family_mark(&self, name: &str, line: impl Fn(&Model) -> Vec<Point>) -> Mark {
        let lines = self
            .family
            .iter()
            .flat_map(|model| line(model).into_iter().chain([BREAK]));
        Mark::new(name, Ink::Muted, Shape::Line(Stroke::Faint), lines)
    }

    fn model_marks(&self, line: impl Fn(&Model) -> Vec<Point>) -> impl Iterator<Item = Mark> {
        self.models.iter().map(move |drawn| {
            Mark::new(
                drawn.name,
                drawn.ink,
                Shape::Line(Stroke::Bold),
                line(&drawn.model),
            )
        })
    }

    fn shelf_panel(&self, shelf: &Shelf) -> Panel {
        let line = |model: &Model| shelf_line(shelf, model);
        let mut marks = vec![self.family_mark("", line)];
        marks.extend(self.model_marks(line));
        Panel::around(("Resistivity (Ω m)", true), ("Depth (m)", false), marks).downward()
    }

    fn layers_panel(&self, first: &Model, dragged: &Model) -> Panel {
        let depths = self.depth_axis(first);
        let [_, depth_m] = depths.ends();
        let line = |model: &Model| steps(self.layers(model, depth_m));
        let mut panel = Panel::new(self.value_axis(first), depths.down());
        let family_name = if self.family.is_empty() {
            ""
        } else {
            "Fit as well"
        };
        panel.marks.push(self.family_mark(family_name, line));
        if !self.intervals.is_empty() {
            panel
                .marks
                .push(self.interval_mark(&self.layers(first, depth_m)));
        }
        panel.marks.extend(self.model_marks(line));
        let layers = self.layers(dragged, depth_m);
        for (quantity, setting) in &self.drag_targets {
            panel
                .handles
                .extend(handle(&layers, quantity.parameter, setting));
        }
        panel
    }

    fn shows_resistivity(&self) -> bool {
        self.plan.surveys.is_empty()
    }

    fn shown(&self, conductivity_s_m: f64) -> f64 {
        if self.shows_resistivity() {
            conductivity_s_m.recip()
        } else {
            conductivity_s_m
        }
    }

    /// The planner's model is dragged itself, so there the axes grow in jumps and otherwise stand still.
    fn is_planned(&self) -> bool {
        self.site.is_none()
    }

    fn depth_axis(&self, model: &Model) -> Axis {
        let log_ends_m = (model.depths().next().zip(model.depths().last()))
            .filter(|_| !self.is_planned())
            .and_then(|(first_m, last_m)| log_depths_m(self.plan, first_m, last_m));
        match log_ends_m {
            Some(ends_m) => Axis::new("Depth (m)", ends_m, true, 0.0),
            None => Axis::exact("Depth (m)", (0.0, self.depth_shown_m(model))),
        }
    }

    fn depth_shown_m(&self, model: &Model) -> f64 {
        let total_m = model.depths().last().unwrap_or(0.0);
        if self.is_planned() {
            let power_of_two = (PLANNED_DEPTH_ROOM * total_m).log2().ceil().exp2();
            power_of_two.max(LEAST_PLANNED_DEPTH_M)
        } else if total_m <= 0.0 {
            HALF_SPACE_DEPTH_M
        } else if self.plan.kind == ModelKind::Smooth {
            SMOOTH_DEPTH_ROOM * total_m
        } else {
            DEPTH_ROOM * total_m
        }
    }

    fn value_axis(&self, model: &Model) -> Axis {
        let (label, least_s_m) = if self.shows_resistivity() {
            ("Resistivity (Ω m)", 0.0)
        } else {
            ("Conductivity (S/m)", LEAST_SEEN_S_M)
        };
        let values = model
            .conductivities()
            .iter()
            .map(|value| self.shown(value.max(least_s_m)));
        let ends = extent(values).map(|(least, most)| {
            if self.is_planned() {
                let low = (least / PLANNED_VALUE_ROOM).min(PLANNED_VALUES.0);
                let high = (most * PLANNED_VALUE_ROOM).max(PLANNED_VALUES.1);
                [low.log10().floor(), high.log10().ceil()].map(|decade| 10_f64.powf(decade))
            } else {
                [least / VALUE_ROOM, most * VALUE_ROOM]
            }
        });
        Axis::new(label, ends.into_iter().flatten(), true, 0.0)
    }

    /// A model's layers, cut off at a depth.
    fn layers(&self, model: &Model, depth_m: f64) -> Vec<DepthStep> {
        let step = |layer: Layer| DepthStep {
            value: self.shown(layer.conductivity_s_m),
            top_m: layer.top_m,
            bottom_m: layer
                .bottom_m
                .unwrap_or(depth_m)
                .min(depth_m)
                .max(layer.top_m),
        };
        model.layers().into_iter().map(step).collect()
    }

    fn interval_mark(&self, layers: &[DepthStep]) -> Mark {
        let corners = self
            .intervals
            .iter()
            .zip(layers)
            .flat_map(|(interval, layer)| {
                [
                    [self.shown(interval.low), layer.top_m],
                    [self.shown(interval.high), layer.bottom_m],
                ]
            });
        Mark::new("68 % interval", Ink::Muted, Shape::Boxes, corners)
    }
}
