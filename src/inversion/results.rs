//! An outcome read in the terms of its plan.

use super::crossings::{Crossings, RidgeJob};
use super::{Estimate, Fit, ModelKind, Outcome, Plan, Quantity, Setup, Site, Status, SurveyFit};
use crate::Keyed;
use crate::earth::{Model, ParameterName};
use crate::numeric::text::{rough, tally};
use crate::survey::Field;

#[derive(Clone, Copy)]
pub struct Results<'a> {
    pub plan: &'a Plan,
    outcome: &'a Outcome,
}

impl<'a> Results<'a> {
    pub fn new(plan: &'a Plan, outcome: &'a Outcome) -> Self {
        Self { plan, outcome }
    }

    #[inline]
    pub fn station(self, row: usize) -> StationResult<'a> {
        StationResult {
            plan: self.plan,
            outcome: self.outcome,
            row,
        }
    }

    pub fn stations(self) -> impl Iterator<Item = StationResult<'a>> + Clone {
        (0..self.plan.rows()).map(move |row| self.station(row))
    }

    /// `None` before the survey stage has ended, and where there is none.
    pub fn survey_fit(self) -> Option<&'a SurveyFit> {
        self.outcome.survey.as_ref().map(|(fit, _)| fit)
    }

    pub fn crossings(self) -> &'a Crossings {
        &self.outcome.crossings
    }

    pub(super) fn ridge_job(self, number: usize) -> RidgeJob {
        self.crossings().job(
            self.plan,
            self.station(0).setup(),
            &self.outcome.stations,
            number,
        )
    }

    /// How many stations have each status, in words.
    pub fn tally(self) -> String {
        tally(self.stations().map(|station| station.status().key()))
    }
}

/// The result of one EM station or DC sounding.
#[derive(Clone, Copy)]
pub struct StationResult<'a> {
    pub plan: &'a Plan,
    outcome: &'a Outcome,
    pub row: usize,
}

impl<'a> StationResult<'a> {
    #[inline]
    pub fn fit(self) -> &'a Fit {
        self.outcome.stations.fit(self.row)
    }

    pub fn crossings(self) -> &'a Crossings {
        &self.outcome.crossings
    }

    pub fn status(self) -> Status {
        self.fit().status
    }

    /// The setup that the station was solved with.
    #[inline]
    pub fn setup(self) -> &'a Setup {
        self.outcome
            .survey
            .as_ref()
            .map_or(self.plan.setup(self.row), |(_, setup)| setup)
    }

    /// The data that it was solved with.
    pub fn site(self) -> Site {
        self.setup().corrected(self.plan.site(self.row))
    }

    /// A value of the survey's track at this station.
    pub fn measured(self, field: Field) -> Option<f64> {
        self.plan.survey()?.track.get(field, self.row)
    }

    /// One parameter in the model's unit; `None` if there is no model. A locked value comes back exactly as given.
    #[inline]
    pub fn estimate(self, name: ParameterName) -> Option<Estimate> {
        if !self.fit().has_model() {
            return None;
        }
        let setup = self.setup();
        let parameter = &setup.parameters[setup.layout.position(name)?];
        Some(match setup.place_among_free(name) {
            Some(place) if !parameter.locked => self.outcome.stations.estimate(self.row, place),
            _ if name == ParameterName::SensorHeight => {
                Estimate::exactly(self.plan.height(self.row).unwrap_or(parameter.value))
            }
            _ => Estimate::exactly(parameter.value),
        })
    }

    pub fn value(self, name: ParameterName) -> Option<f64> {
        Some(self.estimate(name)?.value)
    }

    /// A parameter in the user's unit.
    #[inline]
    pub fn reported(self, quantity: &Quantity) -> Option<Estimate> {
        let found = self.estimate(quantity.parameter)?;
        Some(if quantity.inverse {
            found.reciprocal()
        } else {
            found
        })
    }

    pub fn model(self) -> Option<Model> {
        let value = |name| self.value(name).unwrap_or_default();
        self.fit()
            .has_model()
            .then(|| Model::from_fn(&self.setup().layout, value))
    }

    /// Whether a preset's layer is thinner here than EM needs to show its conductivity. `None` for any other layer.
    pub fn is_thin_for_em(self, layer: usize) -> Option<bool> {
        let own = self.plan.kind.preset()?.layers.get(layer)?;
        Some(self.value(ParameterName::Thickness(layer))? < own.thinnest_resolved_m)
    }

    /// Whether EM alone looks at a layer too thin for its conductivity to show.
    fn is_too_thin(self, layer: usize) -> bool {
        self.plan.soundings.is_empty() && self.is_thin_for_em(layer) == Some(true)
    }

    pub fn is_locked(self, name: ParameterName) -> bool {
        self.setup().parameter(name).locked
    }

    /// Whether the data confine a parameter. A locked one counts as resolved.
    pub fn is_resolved(self, name: ParameterName) -> bool {
        let parameter = self.setup().parameter(name);
        let is_hidden = match name {
            ParameterName::Conductivity(layer) => self.is_too_thin(layer),
            _ => self.fit().reason.is_some_and(|reason| !reason.decides()),
        };
        parameter.locked
            || (!is_hidden
                && self
                    .estimate(name)
                    .is_some_and(|found| parameter.is_resolved(found.low, found.high)))
    }

    /// The thickness that a crew would report: what a drill would give, or a smooth model's picked interface.
    pub fn thickness_m(self) -> Option<f64> {
        if self.plan.kind == ModelKind::Smooth {
            return self.fit().interface_m.get();
        }
        if self.plan.kind == ModelKind::Ridge {
            return Some(self.section()?.total_m.value);
        }
        let layers = self.plan.layers_drilled_as(Field::Drilled);
        if layers.is_empty() {
            return None;
        }
        layers
            .map(|layer| self.value(ParameterName::Thickness(layer)))
            .sum()
    }

    /// The same with its interval, for a preset or a single layer.
    pub fn thickness(self) -> Option<Estimate> {
        if self.plan.kind == ModelKind::Ridge {
            let ice = self.section()?;
            return Some(Estimate {
                systematic: ice.shared_error_m,
                ..ice.total_m.into()
            });
        }
        let layers = self.plan.layers_drilled_as(Field::Drilled);
        match layers.len() {
            1 => self.estimate(ParameterName::Thickness(layers.start)),
            _ => self
                .outcome
                .stations
                .drilled_thickness(self.row, self.setup()),
        }
    }

    /// The thickness less the snow that was probed.
    pub fn thickness_without_snow_m(self) -> Option<f64> {
        Some(self.thickness_m()? - self.measured(Field::Snow)?)
    }

    /// Why the station has no model, and what else a reader should know of it.
    pub fn note(self) -> String {
        let survey = self.plan.survey();
        let flags = survey
            .map(|survey| survey.track.flags[self.row])
            .unwrap_or_default();
        let mut notes: Vec<String> = flags.iter().map(|flag| flag.key().into()).collect();
        if self.status() == Status::LeftOut && notes.is_empty() {
            let has_no_height =
                survey.is_some_and(|survey| survey.usable_height(self.row).is_none());
            notes.push(
                if has_no_height {
                    "no usable sensor height"
                } else {
                    self.status().label()
                }
                .into(),
            );
        }
        if self.status() == Status::AtBound && self.fit().is_poor() {
            notes.push("a poor fit within the bounds that were given".into());
        }
        if let Some(second_m) = self.fit().second_m.get() {
            notes.push(format!(
                "a second solution with {} m on top fits too",
                rough(second_m)
            ));
            let layer = self.setup().main_layer();
            let taken_m = layer.and_then(|layer| self.value(ParameterName::Thickness(layer)));
            if let Some((reason, taken_m)) = self.fit().reason.zip(taken_m) {
                let which = if taken_m < second_m {
                    "thinner"
                } else {
                    "thicker"
                };
                notes.push(format!("the {which} is taken {}", reason.clause()));
            }
        }
        notes.extend(self.ridge_note());
        notes.join(". ")
    }
}
