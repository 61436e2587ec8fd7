//! Follows the errors of a real survey through one station's fit.
//!
//! A change δd of the data moves a fitted value by kᵀδd, where k = W J C f: the weights, the Jacobian, the covariance,
//! and the value's slopes by the unknowns. Each departure and each term of the sensor is such a change.

use super::Objective;
use crate::earth::Model;
use crate::inversion::budget::{Departure, Departures, ErrorModel, SurveyValues};
use crate::inversion::problem::{DepartedEm, Problem, Scope, Table};
use crate::inversion::{Acquisition, Setup};
use crate::numeric::matrix::{QuadraticForm, dot};
use num_complex::Complex64;
use std::ops::Range;

/// How close a table is to the change in the data that 1σ of a departure makes, in units of the noise.
const TABLE_TOLERANCE: f64 = 0.1;

/// A station reads its responses about this many times as often as these slopes, so their table pays that much later.
const RESPONSES_TO_A_READING: usize = 8;

/// A coil pair's data, and what corrects them.
struct Pair {
    data: [usize; 2],
    coil: usize,
    factor: Complex64,
}

/// The slopes of a station's data by the survey's unknowns.
pub struct SurveySlopes {
    instruments: Vec<(DepartedEm, Range<usize>)>,
    pairs: Vec<Pair>,
    responses: Vec<f64>,
    by_departure: Vec<Departures>,
    jacobian: Vec<f64>,
}

impl SurveySlopes {
    pub fn new(setup: &Setup, errors: &ErrorModel) -> Self {
        let instrument = |(acquisition, data): (&Acquisition, Range<usize>)| match acquisition {
            Acquisition::Em { pairs, height_m } => Some((
                DepartedEm::new(pairs, *height_m, errors.applied.departures()),
                data,
            )),
            Acquisition::Dc { .. } => None,
        };
        let pair = |((_, data), &coil)| Pair {
            data,
            coil,
            factor: errors.applied.correction(coil).factor(),
        };
        Self {
            instruments: setup.parts().filter_map(instrument).collect(),
            pairs: setup
                .em_pairs()
                .zip(&errors.coil_of_pair)
                .map(pair)
                .collect(),
            responses: vec![0.0; setup.data_count()],
            by_departure: vec![Departures::default(); setup.data_count()],
            jacobian: Vec::new(),
        }
    }

    /// Takes the slopes at this model.
    pub fn linearise(&mut self, model: &Model) {
        for (problem, data) in &mut self.instruments {
            self.jacobian.resize(data.len() * model.values().len(), 0.0);
            problem.predict(
                model,
                &mut self.responses[data.clone()],
                Some(&mut self.jacobian),
            );
            self.by_departure[data.clone()].copy_from_slice(&problem.by_departure);
        }
    }

    /// The slopes of a weighted sum of the data's misfits.
    pub fn of_sum(&self, mut weight: impl FnMut(usize) -> f64, slopes: &mut SurveyValues) {
        slopes.0.fill(0.0);
        for Pair { data, coil, factor } in &self.pairs {
            let response = Complex64::new(self.responses[data[0]], self.responses[data[1]]);
            let weights = [weight(data[0]), weight(data[1])];
            if weights != [0.0; 2] {
                let by_departure = [&self.by_departure[data[0]], &self.by_departure[data[1]]];
                ErrorModel::add_slopes(slopes, weights, *coil, *factor, response, by_departure);
            }
        }
    }
}

/// The variance that a value has beside that from noise.
#[derive(Clone, Copy, Debug, Default)]
pub struct Variance {
    /// Shared by all stations of the survey.
    pub common: f64,
    /// Changing from station to station, so that it averages away.
    pub local: f64,
}

/// The data's slopes by the departures, for many stations.
struct TabulatedSlopes {
    table: Table,
    /// The departures that are uncertain, each with its 1σ.
    sizes: Vec<(Departure, f64)>,
    /// For each datum, its change for each of those.
    changes: Vec<f64>,
}

impl TabulatedSlopes {
    fn new(setup: &Setup, errors: &ErrorModel, scope: Scope) -> Option<Self> {
        let scope = Scope {
            stations: scope.stations / RESPONSES_TO_A_READING,
            ..scope
        };
        let (common, local) = (errors.uncertainties.common, errors.uncertainties.local);
        let sizes = Departure::ALL.map(|which| (which, common[which].hypot(local[which])));
        let sizes: Vec<_> = sizes.into_iter().filter(|&(_, size)| size > 0.0).collect();
        Some(Self {
            table: Table::new(setup, scope, TABLE_TOLERANCE).filter(|_| !sizes.is_empty())?,
            changes: vec![0.0; setup.data_count() * sizes.len()],
            sizes,
        })
    }

    /// Gives `survey` its slopes at x, the objective's last evaluation. `None` if the table does not have them.
    fn fill(&mut self, survey: &mut SurveySlopes, objective: &Objective, x: &[f64]) -> Option<()> {
        let exact = |model: &Model, changes: &mut [f64]| {
            survey.linearise(model);
            for (changes, slopes) in changes
                .chunks_exact_mut(self.sizes.len())
                .zip(&survey.by_departure)
            {
                for (change, &(which, size)) in changes.iter_mut().zip(&self.sizes) {
                    *change = slopes[which] * size;
                }
            }
        };
        self.table
            .read((x, &objective.model), &mut self.changes, &mut [], exact)?;
        survey.responses.copy_from_slice(&objective.predicted);
        for (index, &(which, size)) in self.sizes.iter().enumerate() {
            let per_size = size.recip();
            for (datum, slopes) in survey.by_departure.iter_mut().enumerate() {
                slopes[which] = self.changes[datum * self.sizes.len() + index] * per_size;
            }
        }
        Some(())
    }
}

pub struct Propagation {
    survey: SurveySlopes,
    tabulated: Option<TabulatedSlopes>,
    second_moment: QuadraticForm,
    local: Departures,
    slopes: SurveyValues,
}

impl Propagation {
    /// `None` if the setup's intervals are to hold noise alone.
    pub fn new(setup: &Setup) -> Option<Self> {
        Self::for_stations(setup, None)
    }

    /// The same with a table, where there are stations enough for that to pay.
    pub fn for_stations(setup: &Setup, scope: Option<Scope>) -> Option<Self> {
        let errors = setup.errors.as_deref()?;
        Some(Self {
            survey: SurveySlopes::new(setup, errors),
            tabulated: scope.and_then(|scope| TabulatedSlopes::new(setup, errors, scope)),
            second_moment: QuadraticForm::new(&errors.second_moment(), errors.applied.0.len()),
            local: errors.uncertainties.local,
            slopes: errors.applied.clone(),
        })
    }

    /// The objective must have been linearised last at the station's best model.
    pub fn linearise(&mut self, objective: &Objective) {
        self.survey.linearise(&objective.model);
    }

    /// The same by way of the table, if there is one. `x` is that model's.
    pub fn look_up(&mut self, objective: &Objective, x: &[f64]) {
        let tabulated = self.tabulated.as_mut();
        if tabulated
            .and_then(|own| own.fill(&mut self.survey, objective, x))
            .is_none()
        {
            self.linearise(objective);
        }
    }

    /// A fitted value's slopes by the survey's unknowns. `response` is C f.
    pub fn slopes(&mut self, objective: &Objective, response: &[f64]) -> &SurveyValues {
        let slopes = |datum: usize| &objective.jacobian[datum * response.len()..][..response.len()];
        let weight = |datum: usize| match objective.influence(datum) {
            0.0 => 0.0,
            influence => influence * dot(slopes(datum), response),
        };
        self.survey.of_sum(weight, &mut self.slopes);
        &self.slopes
    }

    pub fn variance(&mut self, objective: &Objective, response: &[f64]) -> Variance {
        self.slopes(objective, response);
        let slopes = &self.slopes;
        Variance {
            common: self.second_moment.of(&slopes.0).max(0.0),
            local: Departure::ALL
                .iter()
                .map(|&which| (slopes[which] * self.local[which]).powi(2))
                .sum(),
        }
    }
}
