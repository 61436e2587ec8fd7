//! The plan of an inversion, and what it can be asked before anything is solved.

use super::{EmPart, Quantity};
use crate::earth::{LayerRole, Layout, ParameterName};
use crate::forward::profile::Crossing;
use crate::inversion::problem::Scope;
use crate::inversion::{Method, ModelKind, Settings, Setup};
use crate::survey::{Channel, DcSounding, EmSurvey, Field};
use std::collections::BTreeSet;
use std::ops::Range;

/// What the station weights of Hunkeler et al. (2016) are measured by.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weighting {
    pub channel: Channel,
    pub greatest_ppm: f64,
}

#[derive(Debug)]
pub struct Plan {
    /// The DC soundings of each row; empty if the rows are EM stations.
    pub soundings: Vec<Vec<DcSounding>>,
    /// Their data follow those of the soundings.
    pub surveys: Vec<EmPart>,
    pub kind: ModelKind,
    /// One for each row of soundings. EM stations share one, unless a further instrument changes its height.
    pub setups: Vec<Setup>,
    /// Each EM station's setup, where they have several; otherwise empty.
    pub(super) setup_of_row: Vec<usize>,
    /// The parameters that the results show.
    pub quantities: Vec<Quantity>,
    pub notes: Vec<String>,
    /// Names in the settings that this model has no parameter for.
    pub unknown: BTreeSet<String>,
    pub settings: Settings,
    /// The least error of ln ρa.
    pub error_floor: f64,
    /// The angle at which the track crosses ridges.
    pub crossing: Crossing,
    pub(super) guesses: Vec<Option<f64>>,
    pub(super) gap_m: f64,
    pub(super) weighting: Option<Weighting>,
    /// Set if many stations share one setup.
    pub(in crate::inversion) scope: Option<Scope>,
}

impl Plan {
    /// The survey whose stations are the rows.
    #[inline]
    pub fn survey(&self) -> Option<&EmSurvey> {
        self.surveys
            .first()
            .filter(|_| self.soundings.is_empty())
            .map(|part| part.survey.as_ref())
    }

    pub fn rows(&self) -> usize {
        self.survey()
            .map_or(self.soundings.len(), |survey| survey.track.len())
    }

    #[inline]
    pub fn setup(&self, row: usize) -> &Setup {
        let number = self.setup_of_row.get(row).copied().unwrap_or(row);
        self.setups.get(number).unwrap_or(&self.setups[0])
    }

    pub fn layout(&self) -> &Layout {
        &self.setups[0].layout
    }

    pub fn row_name(&self, row: usize) -> String {
        match self.survey() {
            Some(survey) => (survey.row(row) + 1).to_string(),
            None => self.soundings[row]
                .iter()
                .map(|sounding| sounding.name.as_str())
                .collect::<Vec<_>>()
                .join(" + "),
        }
    }

    pub fn is_lateral(&self) -> bool {
        matches!(self.setups[0].method, Method::Lateral(_))
    }

    /// Whether the data are of floating ice, by the model or by the instrument.
    pub fn is_over_ice(&self) -> bool {
        self.kind.preset().is_some()
            || self
                .surveys
                .iter()
                .any(|part| part.survey.instrument.for_ice)
    }

    /// The quantities that are solved for, in any row.
    pub fn free_quantities(&self) -> impl Iterator<Item = &Quantity> + Clone {
        self.quantities.iter().filter(|quantity| {
            self.setups[0]
                .place_among_free(quantity.parameter)
                .is_some()
        })
    }

    /// Whether one coil pair is all the data that a station has.
    pub(super) fn has_single_pair(&self) -> bool {
        let is_single = match &self.surveys[..] {
            [only] => only.pairs.len() == 1 || only.survey.modes_take_turns(),
            _ => false,
        };
        self.soundings.is_empty() && is_single
    }

    /// Whether a preset has locked the ice's conductivity for want of data.
    pub fn fixes_conductivities(&self) -> bool {
        let is_locked = |layer| {
            self.setups[0]
                .parameter(ParameterName::Conductivity(layer))
                .locked
        };
        self.has_single_pair()
            && self
                .layout()
                .layer_of(LayerRole::Ice)
                .is_some_and(is_locked)
    }

    /// The layers that a drilled measurement spans. Where layers have no roles, a drill goes through them all.
    pub fn layers_drilled_as(&self, field: Field) -> Range<usize> {
        match self.kind.preset() {
            Some(preset) => preset.layers_drilled_as(field),
            None if field == Field::Drilled => self.layout().thicknesses(),
            None => 0..0,
        }
    }

    /// The layers whose sum a drilled measurement is a prior of. `None` unless that is asked for, and one of them is
    /// free: on fixed layers, as in a smooth model, a hole could only add to the misfit.
    pub(super) fn layers_under_prior(&self, field: Field) -> Option<Range<usize>> {
        let is_free = |layer| {
            !self.setups[0]
                .parameter(ParameterName::Thickness(layer))
                .locked
        };
        Some(self.layers_drilled_as(field))
            .filter(|layers| self.settings.hole_priors && layers.clone().any(is_free))
    }

    /// Whether the survey's drill holes take part in the fit.
    pub fn has_hole_priors(&self) -> bool {
        [Field::Drilled, Field::Platelet].into_iter().any(|field| {
            self.survey().is_some_and(|survey| survey.track.has(field))
                && self.layers_under_prior(field).is_some()
        })
    }

    /// Whether a station's result depends on the stations beside it.
    pub fn uses_neighbours(&self) -> bool {
        self.is_lateral() || self.setups[0].has_two_branches()
    }

    /// The height of the first EM instrument.
    pub fn height(&self, row: usize) -> Option<f64> {
        let part = self.surveys.first()?;
        part.survey.height(part.station(row)?)
    }
}
