//! The section: its layers, what is drawn over them, and the strips along its axis.

use super::colouring::Colouring;
use super::columns::{Column, strip};
use super::plot::SectionPlot;
use super::sensitivity::Contours;
use super::strata::{has_probed_snow, strata};
use crate::earth::LayerRole;
use crate::inversion::{Fit, ModelKind, Status};
use crate::numeric::statistics::quantile;
use crate::numeric::text::grouped;
use crate::screen::{Axis, Figure, Ink, Panel, Shape};
use crate::survey::Field;

/// On a wide and on a narrow screen. Under a headline, the first still fits a window 800 pixels high.
const HEIGHTS: [f64; 2] = [320.0; 2];
/// The air above the highest ice, as a share of the depth that is shown.
const SKY_ROOM: f64 = 0.06;
/// The axis suits the whole survey, but grows to this many times the depth of the keels and holes in view. The deepest
/// few may be cut off, or they would flatten all else.
const KEEL_ROOM: f64 = 1.15;
const SHOWN_SHARE: f64 = 0.97;
/// The upper end of a porosity scale that all layers share.
const SHARED_POROSITY_PERCENT: f64 = 25.0;

impl SectionPlot<'_> {
    pub fn figure(&self) -> Figure {
        let mut panel = self.section_panel(self.along.label);
        self.add_cursor(&mut panel);
        Figure {
            heights: HEIGHTS,
            ..Figure::single("Section", panel)
        }
    }

    pub fn section_panel(&self, x_label: &str) -> Panel {
        let strata = strata(self.results.plan);
        let columns = self.columns(&strata);
        let mut panel = self.panel(x_label, self.depth_axis(&columns));
        let contours = if self.shows_sensitivity {
            self.contours(&columns)
        } else {
            Contours::default()
        };
        if self.results.plan.kind == ModelKind::Smooth {
            self.add_image(&mut panel, &strata, &columns, &contours);
        } else {
            self.add_layers(&mut panel, &strata, &columns);
            self.add_intervals(&mut panel, &strata, &columns);
        }
        if self.shows_sensitivity {
            self.add_contours(&mut panel, &columns, &contours);
        }
        self.add_comparisons(&mut panel, &columns);
        self.add_strips(&mut panel, &columns);
        panel.remark = self.remark(&panel, &columns);
        panel
    }

    fn depth_axis(&self, columns: &[Column]) -> Axis {
        let (label, usual_m) = ("Depth (m)", self.scales.depth_m);
        if let Some(top_m) = self.scales.log_top_m {
            return Axis::new(label, [top_m, usual_m], true, 0.0).down();
        }
        if self.results.plan.kind == ModelKind::Smooth {
            return Axis::exact(label, (0.0, usual_m)).down();
        }
        let found = columns.iter().filter_map(|column| column.found.as_ref());
        let bases_m = found
            .clone()
            .filter_map(|(_, tops_m)| tops_m.last().copied());
        let holes_m = self.holes().into_iter().map(|hole| hole.base_m);
        let deep_m = [
            quantile(bases_m, SHOWN_SHARE),
            quantile(holes_m, SHOWN_SHARE),
        ];
        let bottom_m =
            (deep_m.iter().flatten().map(|deep_m| KEEL_ROOM * deep_m)).fold(usual_m, f64::max);
        let highest_m = found.map(|(_, tops_m)| tops_m[0]).fold(0.0, f64::min);
        Axis::exact(label, (highest_m - SKY_ROOM * bottom_m, bottom_m)).down()
    }

    /// The name and the unit of what the colour scales show.
    pub(super) fn coloured_quantity(&self) -> (&'static str, &'static str) {
        match self.colouring {
            Colouring::Porosity(_) => ("Porosity", "%"),
            _ if self.results.plan.surveys.is_empty() => ("Resistivity", "Ω m"),
            _ => ("Conductivity", "S/m"),
        }
    }

    /// For layers without a meaning of their own. What conducts is dark.
    pub(super) fn shared_scale(&self) -> Axis {
        let ((name, unit), (low, high)) = (self.coloured_quantity(), self.scales.conductivity_s_m);
        let label = format!("{name} ({unit})");
        match self.colouring {
            Colouring::Porosity(_) => Axis::exact(label, (0.0, SHARED_POROSITY_PERCENT)),
            _ if self.results.plan.surveys.is_empty() => {
                Axis::new(label, [low.recip(), high.recip()], true, 0.0).down()
            }
            _ => Axis::new(label, [low, high], true, 0.0),
        }
    }

    fn add_strips(&self, panel: &mut Panel, columns: &[Column]) {
        let fit = |row| self.results.station(row).fit();
        let is_poor = |row| fit(row).is_poor() || fit(row).status == Status::Failed;
        let is_rough = |row| fit(row).status == Status::NearRidge;
        let poor = strip(columns, |column| column.share(is_poor));
        let rough = strip(columns, |column| column.share(is_rough));
        for (name, ink, points) in [
            ("Poor fit", Ink::Poor, poor),
            ("Near a ridge", Ink::Muted, rough),
        ] {
            if !points.is_empty() {
                panel.add(name, ink, Shape::Strip, points);
            }
        }
    }

    fn remark(&self, panel: &Panel, columns: &[Column]) -> String {
        let (plan, mut sentences) = (self.results.plan, Vec::new());
        if !panel.layer_colours.is_empty() {
            let name = self.coloured_quantity().0.to_lowercase();
            sentences.push(format!("Colours are {name}, on a scale for each layer."));
        }
        if (panel.marks.iter())
            .any(|mark| mark.ink == Ink::Unresolved && mark.shape == Shape::Strip)
        {
            sentences.push(
                "Where a level is unresolved, trust only the changes along the track: all stations share a large error.".into(),
            );
        }
        if plan.survey().is_some() && plan.layout().roles().first() == Some(&LayerRole::Ice) {
            sentences.push(if has_probed_snow(plan) {
                "Snow is drawn where it was probed, and elsewhere counts as ice.".into()
            } else {
                "The ice includes any snow on it.".into()
            });
        }
        if panel
            .marks
            .iter()
            .filter(|mark| mark.ink == Ink::Interval)
            .count()
            > 1
        {
            sentences.push("Each interval is that of one layer's own thickness.".into());
        } else if plan.kind != ModelKind::Smooth && plan.layers_drilled_as(Field::Drilled).len() > 1
        {
            sentences.push(
                "The interval is that of the total thickness; the layers above are less certain."
                    .into(),
            );
        }
        if columns.iter().any(|column| column.rows.len() > 1) {
            let stations: usize = columns.iter().map(|column| column.rows.len()).sum();
            sentences.push(format!(
                "Each column shows the median of about {} stations, which hides narrower keels.",
                grouped(stations.div_ceil(columns.len()))
            ));
        }
        if panel.marks.iter().any(|mark| mark.ink == Ink::Poor) {
            sentences.push(format!(
                "A poor fit has a misfit above {} times the errors.",
                Fit::POOR_RMS
            ));
        }
        sentences.join(" ")
    }
}
