//! A table over everything that changes from station to station: the free parameters, and the sensor's height.

use crate::earth::{Model, Parameter, ParameterName};
use crate::inversion::Setup;
use crate::numeric::Patchwork;
use serde::{Deserialize, Serialize};

/// The widths that a cell may have, in ln(value + shift). A narrower one has fewer terms, and is quicker to read.
const WIDTHS: [f64; 7] = [0.8, 0.63, 0.5, 0.4, 0.3, 0.2, 0.15];
/// With fewer stations than this to each of the widest cells, a table takes longer to make than it saves.
const FEWEST_STATIONS_TO_A_CELL: f64 = 4.0;
/// Narrower cells pay if there are this many.
const STATIONS_TO_A_NARROW_CELL: f64 = 100.0;
/// This bounds the memory.
const MOST_CELLS: f64 = 5000.0;
/// The height's axis is the logarithm of the height plus this.
const HEIGHT_SHIFT_M: f64 = 0.5;

/// The stations that share a setup.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scope {
    pub stations: usize,
    /// The lowest and the highest of the first instrument.
    pub heights_m: (f64, f64),
}

impl Scope {
    pub fn has_one_height(self) -> bool {
        self.heights_m.0 == self.heights_m.1
    }
}

/// Smooth functions of a station's model, each computed at a few models and interpolated at all the others.
pub struct Table {
    patchwork: Patchwork,
    /// Each axis's place in the model, and its parameter. A height that is not fitted comes last.
    axes: Vec<(usize, Parameter)>,
    model: Model,
    /// Along the axes.
    point: Vec<f64>,
    /// The height that `point` holds, if that is an axis and is not fitted.
    height_m: Option<f64>,
}

impl Table {
    /// The values will be within `noise_share` of the least noise. `None` where a table would not pay.
    pub fn new(setup: &Setup, scope: Scope, noise_share: f64) -> Option<Self> {
        let tolerance = noise_share * setup.shared_noise?;
        let height = setup.layout.position(ParameterName::SensorHeight)?;
        let parameter = |&column: &usize| (column, setup.parameters[column]);
        let mut axes: Vec<(usize, Parameter)> = setup.free.iter().map(parameter).collect();
        let follows_height = !scope.has_one_height() && !setup.free.contains(&height);
        if follows_height {
            let heights_m = scope.heights_m;
            axes.push((
                height,
                Parameter::free(heights_m, heights_m, HEIGHT_SHIFT_M),
            ));
        }
        let ranges: Vec<(f64, f64)> = axes.iter().map(|(_, own)| own.limits()).collect();
        let cells = |width: f64| Patchwork::cell_count(&ranges, width);
        let most_cells =
            |stations_to_each: f64| MOST_CELLS.min(scope.stations as f64 / stations_to_each);
        if !(1..=Patchwork::MOST_AXES).contains(&axes.len())
            || ranges.iter().any(|(low, high)| low >= high)
            || cells(WIDTHS[0]) > most_cells(FEWEST_STATIONS_TO_A_CELL)
        {
            return None;
        }
        let pays = |&width: &f64| cells(width) <= most_cells(STATIONS_TO_A_NARROW_CELL);
        let width = WIDTHS.into_iter().rfind(pays).unwrap_or(WIDTHS[0]);
        Some(Self {
            patchwork: Patchwork::new(&ranges, width, tolerance),
            point: ranges.iter().map(|range| range.0).collect(),
            height_m: follows_height.then_some(scope.heights_m.0),
            model: setup.model().at_height(scope.heights_m.0),
            axes,
        })
    }

    /// Writes the values that `exact` would give at `x`, and unless `slopes` is empty a row for each, with its slopes by
    /// x. `model` must be that of `x`.
    ///
    /// Gives the number of the table's cell, or `None` where the values have to be computed.
    #[inline]
    pub fn read(
        &mut self,
        (x, model): (&[f64], &Model),
        values: &mut [f64],
        slopes: &mut [f64],
        mut exact: impl FnMut(&Model, &mut [f64]),
    ) -> Option<usize> {
        self.point.iter_mut().zip(x).for_each(|(own, x)| *own = *x);
        if let Some(known_m) = &mut self.height_m {
            let (column, height) = &self.axes[x.len()];
            if *known_m != model.values()[*column] {
                *known_m = model.values()[*column];
                self.point[x.len()] = height.x_from_value(*known_m);
            }
        }
        let mut at_point = |point: &[f64], values: &mut [f64]| {
            for ((column, parameter), &x) in self.axes.iter().zip(point) {
                self.model.values_mut()[*column] = parameter.value_from_x(x);
            }
            exact(&self.model, values);
        };
        self.patchwork
            .evaluate(&self.point, values, slopes, &mut at_point)
    }
}
