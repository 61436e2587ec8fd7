//! The layers that a section draws, whatever the kind of model, and where each lies under a station.

use super::colouring::Colouring;
use crate::earth::{LayerRole, ParameterName};
use crate::inversion::{ModelKind, Plan, StationResult};
use crate::screen::Material;
use crate::survey::Field;

/// Where a stratum comes from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Layer(usize),
    ProbedSnow,
    Sail,
    Consolidated,
    Rubble,
}

/// One layer, all along the section.
pub(super) struct Stratum {
    pub name: String,
    /// `None` for a layer without a meaning of its own.
    pub material: Option<Material>,
    source: Source,
}

fn material(role: LayerRole) -> Option<(&'static str, Material)> {
    Some(match role {
        LayerRole::Snow => ("Snow", Material::Snow),
        LayerRole::Slush => ("Slush", Material::Slush),
        LayerRole::Ice => ("Ice", Material::Ice),
        LayerRole::Platelets => ("Platelets", Material::Platelets),
        LayerRole::Rubble => ("Rubble", Material::Rubble),
        LayerRole::Water => ("Water", Material::Water),
        LayerRole::Unnamed => return None,
    })
}

/// Whether probed snow is drawn as the upper part of the ice. A model with snow of its own, or without ice, has no
/// place for it.
pub(super) fn has_probed_snow(plan: &Plan) -> bool {
    plan.layout().roles().first() == Some(&LayerRole::Ice)
        && (plan.survey()).is_some_and(|survey| survey.track.has(Field::Snow))
}

/// From the top down.
pub(super) fn strata(plan: &Plan) -> Vec<Stratum> {
    let made_of = |name: &str, material, source| Stratum {
        name: name.into(),
        material: Some(material),
        source,
    };
    let of_layer = |(layer, &role): (usize, &LayerRole)| match material(role) {
        Some((name, material)) => made_of(name, material, Source::Layer(layer)),
        None => Stratum {
            name: format!("Layer {}", layer + 1),
            material: None,
            source: Source::Layer(layer),
        },
    };
    let mut all: Vec<Stratum> = (plan.layout().roles().iter().enumerate().map(of_layer)).collect();
    if plan.kind == ModelKind::Ridge {
        let ridge = [
            made_of("Sail", Material::Sail, Source::Sail),
            made_of("Consolidated ice", Material::Ice, Source::Consolidated),
            made_of("Rubble", Material::Rubble, Source::Rubble),
        ];
        all.splice(..1, ridge);
    }
    if has_probed_snow(plan) {
        all.insert(0, made_of("Snow", Material::Snow, Source::ProbedSnow));
    }
    all
}

/// The depth of a station's surface below that of the level ice: negative on a sail.
pub(super) fn surface_m(station: StationResult) -> f64 {
    (station.section()).map_or(0.0, |ice| ice.level_m - ice.surface_m.value)
}

/// The top of each stratum. The last has no base. `None` at a station without a model.
pub(super) fn tops_m(strata: &[Stratum], station: StationResult) -> Option<Vec<f64>> {
    let (model, ridge, surface_m) = (station.model()?, station.section(), surface_m(station));
    let consolidated_m = ridge.map(|ice| ice.consolidated_m.value);
    // What lies on the ice is part of the thickness that was fitted, and cannot be more than that.
    let solid_base_m = surface_m + consolidated_m.or(model.depths().next()).unwrap_or(0.0);
    let mut tops_m = vec![surface_m];
    for stratum in &strata[..strata.len() - 1] {
        let top_m = tops_m[tops_m.len() - 1];
        let base_m = match stratum.source {
            Source::Layer(layer) => model.depths().nth(layer)?,
            Source::ProbedSnow => {
                solid_base_m.min(surface_m + station.measured(Field::Snow).unwrap_or(0.0))
            }
            Source::Sail => solid_base_m.min(0.0),
            Source::Consolidated => solid_base_m,
            Source::Rubble => surface_m + ridge?.total_m.value,
        };
        tops_m.push(base_m.max(top_m));
    }
    Some(tops_m)
}

impl Stratum {
    /// The model's layer that it is, or that it started from.
    pub fn layer(&self) -> Option<usize> {
        match self.source {
            Source::Layer(layer) => Some(layer),
            Source::Consolidated => Some(0),
            Source::ProbedSnow | Source::Sail | Source::Rubble => None,
        }
    }

    /// Whether a colouring gives it values, and not the colour of its material.
    pub fn is_graded(&self, plan: &Plan, colouring: Colouring) -> bool {
        let parameter = |layer| plan.setup(0).parameter(ParameterName::Conductivity(layer));
        match (colouring, self.material) {
            (_, None) => true,
            (Colouring::Usual, _) | (Colouring::Porosity(_), Some(Material::Water)) => false,
            (Colouring::Conductivity, _) => {
                let is_fitted = self.layer().is_some_and(|layer| !parameter(layer).locked);
                is_fitted || self.source == Source::Rubble
            }
            (Colouring::Porosity(_), _) => {
                (self.layer()).is_some_and(|layer| !parameter(layer).is_assumed())
            }
        }
    }

    /// Whether its conductivity is unresolved only for the error that all stations share, which leaves its changes
    /// along the track to be seen.
    pub fn shows_changes_only(&self, station: StationResult) -> bool {
        let but_for_shared = || {
            let Source::Layer(layer) = self.source else {
                return None;
            };
            let name = ParameterName::Conductivity(layer);
            let found = station
                .estimate(name)
                .filter(|_| !station.is_resolved(name))?;
            let is_seen = !station.is_thin_for_em(layer)?;
            let own = (found.half_width().powi(2) - found.systematic.powi(2))
                .max(0.0)
                .sqrt();
            let parameter = station.setup().parameter(name);
            Some(
                is_seen
                    && found.systematic > own
                    && parameter.is_resolved(found.value - own, found.value + own),
            )
        };
        but_for_shared().unwrap_or(false)
    }

    /// `None` where a named layer's is not resolved, even in its changes. Unnamed layers would rarely have a colour under that rule.
    pub fn conductivity_s_m(&self, station: StationResult) -> Option<f64> {
        let found = match self.source {
            Source::Layer(layer) => {
                let name = ParameterName::Conductivity(layer);
                let is_shown = self.material.is_none()
                    || station.is_resolved(name)
                    || self.shows_changes_only(station);
                return station.value(name).filter(|_| is_shown);
            }
            Source::Consolidated => station.section()?.ice_s_m,
            Source::Rubble => station.section()?.rubble_s_m?,
            Source::ProbedSnow | Source::Sail => return None,
        };
        found.is_resolved.then_some(found.value)
    }

    /// What colours it at a station: porosity in per cent, resistivity for DC data alone, or else conductivity.
    pub fn value(&self, station: StationResult, colouring: Colouring) -> Option<f64> {
        let conductivity_s_m = self.conductivity_s_m(station)?;
        Some(match (colouring, self.source) {
            (Colouring::Porosity(laws), Source::Layer(layer)) => {
                100.0 * laws.of_layer(station, layer)?
            }
            (Colouring::Porosity(laws), _) => 100.0 * laws.of_ice(station)?.value,
            _ if station.plan.surveys.is_empty() => conductivity_s_m.recip(),
            _ => conductivity_s_m,
        })
    }
}
