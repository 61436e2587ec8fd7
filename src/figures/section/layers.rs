//! A model of few layers as bands, with the intervals of their bases.

use super::colouring::Colouring;
use super::columns::{Column, band, strip, traced};
use super::plot::SectionPlot;
use super::strata::{Stratum, surface_m};
use crate::earth::ParameterName;
use crate::figures::lines::stride;
use crate::inversion::{ModelKind, StationResult};
use crate::numeric::Maybe;
use crate::numeric::statistics::quantile;
use crate::screen::{Axis, Ink, Material, Panel, Shape};
use crate::survey::Field;

/// So many stations of the whole survey set a layer's scale, and this share of them may lie beyond each end of it.
const SCALE_STATIONS: usize = 600;
const OUTLYING: f64 = 0.02;
/// A layer's scale is logarithmic where its ends differ by more than this factor.
const LOG_RATIO: f64 = 20.0;
/// It reaches at least this share to either side of its middle.
const LEAST_SPREAD: f64 = 0.05;
/// A thinner layer, such as the sail of level ice, counts as absent.
const THINNEST_M: f64 = 0.02;
const INTERVAL: &str = "68 % interval";

/// The top and the base of the stratum at a position.
fn edges_m(tops_m: &[f64], position: usize) -> [f64; 2] {
    let base_m = tops_m.get(position + 1).copied();
    [tops_m[position], base_m.unwrap_or(f64::INFINITY)]
}

/// Marks where a layer's colours show its changes, but not its level.
fn add_level_strip(panel: &mut Panel, stratum: &Stratum, columns: &[Column]) {
    let points = strip(columns, |column| {
        let found = column.found.as_ref();
        f64::from(found.is_some_and(|(station, _)| stratum.shows_changes_only(*station)))
    });
    if !points.is_empty() {
        let name = format!("{}: level unresolved", stratum.name);
        panel.add(name, Ink::Unresolved, Shape::Strip, points);
    }
}

impl SectionPlot<'_> {
    /// `None` if the layer has no value anywhere.
    fn own_scale(&self, stratum: &Stratum, in_view: &[Maybe]) -> Option<Axis> {
        let step = stride(self.along.count, SCALE_STATIONS);
        let sample = (0..self.along.count).step_by(step);
        let mut values: Vec<Maybe> = (sample.map(|row| self.results.station(row)))
            .filter(|station| !station.fit().is_poor())
            .filter_map(|station| stratum.value(station, self.colouring))
            .map(Maybe::from)
            .collect();
        if values.is_empty() {
            values = in_view.into();
        }
        let end = |share| quantile(values.iter().copied(), share);
        let (low, high) = (end(OUTLYING)?, end(1.0 - OUTLYING)?);
        let middle = (low + high) / 2.0;
        let ends = [
            low.min((1.0 - LEAST_SPREAD) * middle),
            high.max((1.0 + LEAST_SPREAD) * middle),
        ];
        let (_, unit) = self.coloured_quantity();
        let name = match stratum.material {
            Some(Material::Ice) => "Ice",
            _ => &stratum.name,
        };
        let is_log = low > 0.0 && high > LOG_RATIO * low;
        Some(Axis::new(format!("{name} ({unit})"), ends, is_log, 0.0))
    }

    /// Gives a stratum its scale: the number of its own, or `None` for the one that unnamed layers share.
    fn add_scale(&self, panel: &mut Panel, stratum: &Stratum, values: &[Maybe]) -> Option<usize> {
        if stratum.material.is_none() && !matches!(self.colouring, Colouring::Conductivity) {
            panel.colours = Some(self.shared_scale());
            return None;
        }
        panel.layer_colours.push(self.own_scale(stratum, values)?);
        Some(panel.layer_colours.len() - 1)
    }

    pub(super) fn add_layers(&self, panel: &mut Panel, strata: &[Stratum], columns: &[Column]) {
        let mut has_unresolved = false;
        for (position, stratum) in strata.iter().enumerate() {
            let is_there = |tops_m: &[f64]| {
                let [top_m, base_m] = edges_m(tops_m, position);
                base_m - top_m > THINNEST_M
            };
            let mut found = columns.iter().filter_map(|column| column.found.as_ref());
            let is_anywhere = found.clone().any(|(_, tops_m)| is_there(tops_m));
            let points = band(columns, |_, tops_m| Some(edges_m(tops_m, position)));
            let is_graded = stratum.is_graded(self.results.plan, self.colouring);
            match stratum.material {
                Some(material) if !is_graded || !is_anywhere => {
                    let name = if is_anywhere { &stratum.name } else { "" };
                    panel.add(name, Ink::Material(material), Shape::Band, points);
                }
                _ => {
                    let value = |station: StationResult| stratum.value(station, self.colouring);
                    has_unresolved |= found
                        .any(|(station, tops_m)| is_there(tops_m) && value(*station).is_none());
                    let values = traced(columns, |station, _| value(station)).into_iter();
                    let values: Vec<Maybe> =
                        values.map(|one| one.map(|own| own.1).into()).collect();
                    let shape = Shape::Graded(self.add_scale(panel, stratum, &values), values);
                    panel.add(&stratum.name, Ink::Text, shape, points);
                    add_level_strip(panel, stratum, columns);
                }
            }
        }
        if has_unresolved {
            panel.add("Unresolved", Ink::Unresolved, Shape::Band, []);
        }
    }

    /// A band along a track. On a sounding's pillar it is a bar, `aside` of the pillar's half width from the middle.
    fn add_interval(
        &self,
        panel: &mut Panel,
        columns: &[Column],
        aside: f64,
        depths_m: impl Fn(StationResult, &[f64]) -> Option<[f64; 2]>,
    ) {
        if self.results.plan.survey().is_some() {
            return panel.add(
                INTERVAL,
                Ink::Interval,
                Shape::Band,
                band(columns, depths_m),
            );
        }
        let bar = |column: &Column| {
            let (station, tops_m) = column.found.as_ref()?;
            let x = column.place + aside * (column.span[1] - column.place);
            Some(depths_m(*station, tops_m)?.map(|depth_m| [x, depth_m]))
        };
        let bars = columns.iter().filter_map(bar).flatten();
        panel.add(INTERVAL, Ink::Interval, Shape::Sticks, bars);
    }

    /// About the base of the ice, that of the total thickness. About the base of any layer under it, or of an unnamed
    /// one, that of the layer's own thickness.
    pub(super) fn add_intervals(&self, panel: &mut Panel, strata: &[Stratum], columns: &[Column]) {
        let plan = self.results.plan;
        let mut own_layers = plan.layout().thicknesses();
        let count = own_layers.len() as f64;
        if plan.kind.preset().is_some() {
            own_layers.start = plan.layers_drilled_as(Field::Drilled).end;
            let total = |station: StationResult, _: &[f64]| {
                let found = station.thickness()?;
                Some([found.low, found.high].map(|end_m| surface_m(station) + end_m))
            };
            self.add_interval(panel, columns, 0.0, total);
        }
        for layer in own_layers.filter(|_| plan.kind != ModelKind::Ridge) {
            let position = strata.iter().position(|one| one.layer() == Some(layer));
            let own = |station: StationResult, tops_m: &[f64]| {
                let found = station.estimate(ParameterName::Thickness(layer))?;
                let base_m = tops_m[position? + 1];
                Some([found.low, found.high].map(|end_m| base_m + end_m - found.value))
            };
            self.add_interval(panel, columns, (layer as f64 + 0.5) / count - 0.5, own);
        }
    }
}
