//! Porosity from the fitted conductivities, by Archie's law.

use super::weights::weights;
use crate::earth::{LayerRole, Layout, ParameterName};
use crate::ice::archie::Archie;
use crate::inversion::{Estimate, Plan, Results, Setup, StationResult};
use crate::numeric::statistics::median;
use crate::process::distribution::Distribution;
use crate::survey::Measured;

#[derive(Clone, Copy, Debug)]
pub struct PorosityLaws {
    /// For ice, with brine in its pores.
    pub ice: Archie,
    /// For loose ice, with sea water between the pieces.
    pub platelet_exponent: f64,
}

/// The solid part of a platelet layer.
#[derive(Clone, Copy, Debug)]
pub struct PlateletIce {
    pub fraction: f64,
    pub volume_m3_m2: f64,
}

/// Porosity over a whole survey.
pub struct PorositySummary {
    /// The median of the ice's porosity, and that of its error.
    pub ice: Option<Measured>,
    /// Means along the track.
    pub platelets: Option<PlateletIce>,
}

/// Archie's law with sea water between the platelets (Hunkeler et al. 2015, table 4): the share that is ice.
/// `None` for a conductivity that is negative or above the water's.
pub fn platelet_ice_fraction(platelet_s_m: f64, water_s_m: f64, exponent: f64) -> Option<f64> {
    Some(
        1.0 - Archie {
            brine_s_m: water_s_m,
            exponent,
            ..Archie::default()
        }
        .porosity(platelet_s_m)?,
    )
}

/// The layer whose porosity is reported: the ice, or where layers have no roles the top one.
pub fn ice_layer(layout: &Layout) -> Option<usize> {
    layout
        .layer_of(LayerRole::Ice)
        .or((layout.layer_count() > 0).then_some(0))
}

fn is_assumed(setup: &Setup, layer: usize) -> bool {
    setup
        .parameter(ParameterName::Conductivity(layer))
        .is_assumed()
}

/// Why these data give no porosity anywhere, if so.
pub fn why_none(plan: &Plan) -> Option<&'static str> {
    is_assumed(plan.setup(0), ice_layer(plan.layout())?).then_some(
        "The ice's conductivity is fixed and not measured, so these data give no porosity.",
    )
}

impl PorosityLaws {
    /// A layer's porosity by the law that suits its role, resolved or not. `None` where no law applies, or the
    /// conductivity is only assumed.
    pub fn of_layer(&self, station: StationResult, layer: usize) -> Option<f64> {
        if is_assumed(station.setup(), layer) {
            return None;
        }
        let layout = station.plan.layout();
        let conductivity = |layer| station.value(ParameterName::Conductivity(layer));
        match layout.roles()[layer] {
            LayerRole::Ice | LayerRole::Unnamed => self.ice.porosity(conductivity(layer)?),
            LayerRole::Platelets | LayerRole::Slush => {
                let water_s_m = conductivity(layout.layer_of(LayerRole::Water)?)?;
                // The layer's upper bound is the water's conductivity, which rounding can pass.
                Some(
                    1.0 - platelet_ice_fraction(
                        conductivity(layer)?.min(water_s_m),
                        water_s_m,
                        self.platelet_exponent,
                    )?,
                )
            }
            LayerRole::Snow | LayerRole::Rubble | LayerRole::Water => None,
        }
    }

    /// The ice's porosity with its error, where its conductivity is resolved.
    pub fn of_ice(&self, station: StationResult) -> Option<Measured> {
        let layer = ice_layer(station.plan.layout())
            .filter(|&layer| !is_assumed(station.setup(), layer))?;
        if let Some(section) = station.section() {
            return self.of_conductivity(
                Some(section.ice_s_m)
                    .filter(|found| found.is_resolved)?
                    .into(),
            );
        }
        let conductivity = ParameterName::Conductivity(layer);
        let found = station
            .estimate(conductivity)
            .filter(|_| station.is_resolved(conductivity))?;
        self.of_conductivity(found)
    }

    fn of_conductivity(&self, found: Estimate) -> Option<Measured> {
        Some(Measured {
            value: self.ice.porosity(found.value)?,
            error: self.ice.porosity_error(found.value, found.half_width())?,
        })
    }

    pub fn platelet_ice(&self, station: StationResult) -> Option<PlateletIce> {
        let layer = station.plan.layout().layer_of(LayerRole::Platelets)?;
        let fraction = 1.0 - self.of_layer(station, layer)?;
        Some(PlateletIce {
            fraction,
            volume_m3_m2: fraction * station.value(ParameterName::Thickness(layer))?,
        })
    }

    pub fn summarise(&self, results: Results) -> PorositySummary {
        let ice: Vec<Measured> = results
            .stations()
            .filter_map(|station| self.of_ice(station))
            .collect();
        let medians =
            median(ice.iter().map(|one| one.value)).zip(median(ice.iter().map(|one| one.error)));
        let weights = weights(results.plan);
        let along_track = |of: fn(PlateletIce) -> f64| {
            Some(
                Distribution::new(
                    results
                        .stations()
                        .map(|station| self.platelet_ice(station).map(of)),
                    &weights,
                )?
                .mean,
            )
        };
        let means = along_track(|ice| ice.fraction).zip(along_track(|ice| ice.volume_m3_m2));
        PorositySummary {
            ice: medians.map(|(value, error)| Measured { value, error }),
            platelets: means.map(|(fraction, volume_m3_m2)| PlateletIce {
                fraction,
                volume_m3_m2,
            }),
        }
    }
}
