//! What is drawn over the section to compare it with: other solutions, the exponential, snow and drill holes.

use super::columns::{Column, line};
use super::plot::SectionPlot;
use super::strata::{has_probed_snow, surface_m};
use crate::figures::lines::stride;
use crate::inversion::StationResult;
use crate::screen::{Ink, Panel, Point, Shape, Stroke};
use crate::survey::Field;

/// More dots or rings than this would hide the section.
const MOST_DOTS: usize = 150;
const MOST_SHAFTS: usize = 40;

/// Where the main layer would end by the second solution.
fn second_base_m(station: StationResult) -> Option<f64> {
    let thickness_m = station.fit().second_m.get()?;
    let layer = station.model()?.layers()[station.setup().main_layer()?];
    Some(layer.top_m + thickness_m)
}

/// Where a station that was solved in 2D would have its base by its layered model.
fn layered_base_m(station: StationResult) -> Option<f64> {
    station.section().filter(|ice| ice.share_in_2d > 0.0)?;
    Some(surface_m(station) + station.layered_thickness_m()?)
}

/// The base of the ice in a drill hole, or that of its platelet layer.
pub(super) struct Hole {
    place: f64,
    surface_m: f64,
    pub base_m: f64,
    /// 1σ of the depth.
    error_m: f64,
}

impl Hole {
    fn at(&self, depth_m: f64) -> Point {
        [self.place, depth_m]
    }
}

impl SectionPlot<'_> {
    pub(super) fn add_comparisons(&self, panel: &mut Panel, columns: &[Column]) {
        let rings = second_solutions(columns);
        if !rings.is_empty() {
            panel.add("Second solution", Ink::Series(3), Shape::Rings, rings);
        }
        let plan = self.results.plan;
        let Some(survey) = plan.survey() else {
            return;
        };
        let mut add_line = |name, ink, depth_m: &dyn Fn(StationResult) -> Option<f64>| {
            let points = line(columns, |station, _| depth_m(station));
            if points.iter().any(|point| point[1].is_finite()) {
                panel.add(name, Ink::Series(ink), Shape::Line(Stroke::Bold), points);
            }
        };
        add_line("1D result", 3, &layered_base_m);
        add_line("Exponential", 1, &|station| {
            Some(surface_m(station) + self.exponential?.thickness_m(survey, station.row)?)
        });
        if !has_probed_snow(plan) {
            add_line("Probed snow", 2, &|station| station.measured(Field::Snow));
        }
        self.add_holes(panel);
    }

    /// Those in view.
    pub(super) fn holes(&self) -> Vec<Hole> {
        let plan = self.results.plan;
        let Some(drilled) = (plan.survey()).and_then(|survey| survey.track.column(Field::Drilled))
        else {
            return Vec::new();
        };
        let found: Vec<(usize, f64)> = (self.rows_in_view())
            .filter_map(|row| Some((row, drilled[row].get()?)))
            .collect();
        let mut holes = Vec::new();
        for &(row, ice_m) in found.iter().step_by(stride(found.len(), MOST_DOTS)) {
            let station = self.results.station(row);
            let hole = |thickness_m: f64| Hole {
                place: self.along.place(row),
                surface_m: surface_m(station),
                base_m: surface_m(station) + thickness_m,
                error_m: (station.measured(Field::DrilledError))
                    .filter(|&given_m| given_m > 0.0)
                    .unwrap_or(plan.settings.drilled_error_m()),
            };
            holes.push(hole(ice_m));
            let platelets_m = station.measured(Field::Platelet);
            holes.extend(platelets_m.map(|own_m| hole(ice_m + own_m)));
        }
        holes
    }

    /// Each as its shaft, with a dot and an error bar at its base.
    fn add_holes(&self, panel: &mut Panel) {
        let holes = self.holes();
        if holes.is_empty() {
            return;
        }
        let shaft = |hole: &Hole| [hole.at(hole.surface_m), hole.at(hole.base_m)];
        let bar = |hole: &Hole| [-1.0, 1.0].map(|side| hole.at(hole.base_m + side * hole.error_m));
        let dots = holes.iter().map(|hole| hole.at(hole.base_m));
        if holes.len() <= MOST_SHAFTS {
            panel.add("", Ink::Muted, Shape::Sticks, holes.iter().flat_map(shaft));
        }
        panel.add("", Ink::White, Shape::Sticks, holes.iter().flat_map(bar));
        panel.add("Drilled ± 1σ", Ink::White, Shape::Dots, dots);
    }
}

fn second_solutions(columns: &[Column]) -> Vec<Point> {
    let ring = |column: &Column| Some([column.place, second_base_m(column.found.as_ref()?.0)?]);
    let step = stride(columns.len(), MOST_DOTS);
    columns.iter().filter_map(ring).step_by(step).collect()
}
