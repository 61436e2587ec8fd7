//! The depths down to which the data see, as contours.

use super::columns::{Column, line};
use super::plot::SectionPlot;
use crate::analysis::sensitivity::{CONTOURS, contour_depths};
use crate::figures::lines::stride;
use crate::inversion::{Problem, Setup, StationResult};
use crate::screen::{Ink, Panel, Shape, Stroke};

/// Sensitivity is computed at this many stations across the view.
const MOST_STATIONS: usize = 150;

/// The depth of each of the [`CONTOURS`] under some stations, by rising row.
#[derive(Default)]
pub(super) struct Contours(Vec<(usize, [f64; CONTOURS.len()])>);

impl Contours {
    /// Those of the station itself, or of one a little before it.
    pub fn under(&self, station: StationResult) -> &[f64] {
        let known = self.0.partition_point(|(row, _)| *row <= station.row);
        self.0[..known].last().map_or(&[], |(_, depths_m)| depths_m)
    }
}

impl SectionPlot<'_> {
    pub(super) fn contours(&self, columns: &[Column]) -> Contours {
        let stations = columns.iter().filter_map(|one| Some(one.found.as_ref()?.0));
        // A problem is kept for as long as the stations share their setup, since making one is slow.
        let mut kept: Option<(&Setup, Box<dyn Problem>)> = None;
        let mut contours = Contours::default();
        for station in stations.step_by(stride(columns.len(), MOST_STATIONS)) {
            let Some(model) = station.model() else {
                continue;
            };
            let (setup, site) = (station.setup(), station.site());
            kept.take_if(|(known, _)| !std::ptr::eq(*known, setup));
            let (_, problem) = kept.get_or_insert_with(|| (setup, setup.problem()));
            let depths_m =
                contour_depths(problem.as_mut(), setup, &site, &model, self.scales.depth_m);
            contours.0.push((station.row, depths_m));
        }
        contours
    }

    pub(super) fn add_contours(&self, panel: &mut Panel, columns: &[Column], contours: &Contours) {
        let percents = CONTOURS.map(|share| (100.0 * share).to_string());
        let name = format!("Sensitivity {} %", percents.join(", "));
        for level in 0..CONTOURS.len() {
            let depth_m = |station: StationResult, _: &[f64]| {
                let depth_m = contours.under(station).get(level).copied();
                depth_m.filter(|&depth_m| depth_m < self.scales.depth_m)
            };
            let points = line(columns, depth_m);
            panel.add(&name, Ink::Muted, Shape::Line(Stroke::Dashed), points);
        }
    }
}
