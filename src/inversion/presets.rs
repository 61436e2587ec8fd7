//! The kinds of model, and all that is known of those whose layers have a meaning.
//!
//! The plan, the tables, the figures, the planner and the command line read a [`Preset`], and name none.

use crate::Keyed;
use crate::earth::{LayerRole, Layout, Prior};
use crate::ice::typical;
use crate::survey::Field;
use std::ops::Range;

keyed_enum! {
    /// What kind of model is fitted.
    #[non_exhaustive]
    ModelKind {
        SeaIce = "sea-ice", "Sea ice over water";
        Platelet = "platelet", "Ice and platelet layer over water";
        Flooded = "flooded", "Snow, slush and ice over water";
        Ridge = "ridge", "Sea ice with ridges, in two dimensions";
        Layers = "layers", "Any number of layers";
        Smooth = "smooth", "Smooth, many layers";
        IceShelf = "ice-shelf", "Ice shelf";
    }
}

impl ModelKind {
    /// `None` where the layers have no meaning of their own.
    #[doc(hidden)]
    pub fn preset(self) -> Option<&'static Preset> {
        match self {
            // The ridge model starts from the sea-ice model, and keeps it on level ice.
            Self::SeaIce | Self::Ridge => Some(&SEA_ICE),
            Self::Platelet => Some(&ICE_OVER_PLATELETS),
            Self::Flooded => Some(&FLOODED_SNOW),
            Self::Layers | Self::Smooth | Self::IceShelf => None,
        }
    }

    /// The kinds that are a preset and nothing more.
    #[doc(hidden)]
    pub fn presets() -> impl Iterator<Item = Self> + Clone {
        Self::ALL
            .iter()
            .copied()
            .filter(|kind| kind.preset().is_some() && *kind != Self::Ridge)
    }
}

/// Layers afloat on sea water.
#[derive(Debug)]
pub struct Preset {
    /// From the top, without the water.
    pub layers: &'static [PresetLayer],
    pub derived: &'static [Derived],
}

#[derive(Clone, Copy, Debug)]
pub struct PresetLayer {
    pub role: LayerRole,
    /// The drilled measurement that this layer is part of.
    pub drilled_as: Field,
    pub thickest_m: f64,
    /// Starting models are drawn from zero to this.
    pub likely_thickest_m: f64,
    /// The conductivity's bounds, and the range of its starting values, as shares of the water's.
    pub conductivity_bounds: (f64, f64),
    pub likely_conductivity: (f64, f64),
    /// A conductivity's interval this narrow counts as resolved, however small the value.
    pub negligible_s_m: f64,
    /// In a thinner layer EM does not resolve the conductivity, whatever its interval says.
    pub thinnest_resolved_m: f64,
    /// The conductivity that is taken where the data cannot tell.
    pub assumed_s_m: f64,
    /// Whether no sensor can tell it.
    pub always_assumed: bool,
    /// Priors, where the data alone would let one layer stand in for another.
    pub thickness_prior_m: Option<Prior>,
    pub conductivity_prior_s_m: Option<Prior>,
    /// What "Plan a survey" starts from.
    pub example_m: f64,
    pub example_s_m: f64,
}

/// What is worked out from a preset's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derived {
    /// The ice's, by Archie's law.
    Porosity,
    /// The share and the volume of ice in the platelet layer.
    PlateletIce,
}

const ICE: PresetLayer = PresetLayer {
    role: LayerRole::Ice,
    drilled_as: Field::Drilled,
    // Deeper than nearly every keel, and than any of these sensors sees.
    thickest_m: 30.0,
    likely_thickest_m: 12.0,
    // Ice that conducted as well as the water could have any thickness, so it is kept well below that.
    conductivity_bounds: (0.0, 0.37),
    likely_conductivity: (0.0, 0.1),
    negligible_s_m: 0.03,
    // Hunkeler et al. (2016).
    thinnest_resolved_m: 0.5,
    assumed_s_m: typical::ICE_S_M,
    always_assumed: false,
    thickness_prior_m: None,
    conductivity_prior_s_m: None,
    example_m: 2.0,
    example_s_m: 0.05,
};

const PLATELETS: PresetLayer = PresetLayer {
    role: LayerRole::Platelets,
    drilled_as: Field::Platelet,
    thickest_m: 30.0,
    likely_thickest_m: 7.0,
    // By Archie's law, from four fifths of ice to none.
    conductivity_bounds: (0.04, 1.0),
    likely_conductivity: (0.15, 0.7),
    negligible_s_m: 0.0,
    thinnest_resolved_m: 0.0,
    assumed_s_m: typical::PLATELET_S_M,
    always_assumed: false,
    thickness_prior_m: None,
    conductivity_prior_s_m: None,
    example_m: 2.0,
    example_s_m: typical::PLATELET_S_M,
};

const DRY_SNOW: PresetLayer = PresetLayer {
    role: LayerRole::Snow,
    drilled_as: Field::Drilled,
    // Snow that is much deeper than a metre has turned to ice at its base.
    thickest_m: 2.0,
    likely_thickest_m: 0.6,
    conductivity_bounds: (0.0, 0.1),
    likely_conductivity: (0.0, 0.01),
    negligible_s_m: 0.03,
    thinnest_resolved_m: 0.0,
    assumed_s_m: 0.0,
    always_assumed: true,
    thickness_prior_m: None,
    conductivity_prior_s_m: None,
    example_m: 0.35,
    example_s_m: 0.0,
};

/// The data see its conductance alone.
const SLUSH: PresetLayer = PresetLayer {
    role: LayerRole::Slush,
    thickest_m: 1.0,
    likely_thickest_m: 0.3,
    conductivity_bounds: (0.04, 1.0),
    likely_conductivity: (0.3, 0.8),
    assumed_s_m: typical::SLUSH_S_M,
    example_m: 0.1,
    example_s_m: typical::SLUSH_S_M,
    ..DRY_SNOW
};

static FLOODED_SNOW: Preset = Preset {
    layers: &[
        PresetLayer {
            // Snow floods a floe once it is about a third as deep as the ice is thick.
            thickness_prior_m: Some(Prior {
                value: 0.4,
                error: 0.3,
            }),
            ..DRY_SNOW
        },
        SLUSH,
        PresetLayer {
            // Hunkeler et al. (2016) take 0.05 S/m for Antarctic sea ice; flooded ice is warm, and may have twice that.
            conductivity_prior_s_m: Some(Prior {
                value: 0.05,
                error: 0.05,
            }),
            likely_thickest_m: 5.0,
            example_m: 1.2,
            ..ICE
        },
    ],
    derived: &[Derived::Porosity],
};

static SEA_ICE: Preset = Preset {
    layers: &[ICE],
    derived: &[Derived::Porosity],
};

static ICE_OVER_PLATELETS: Preset = Preset {
    layers: &[
        PresetLayer {
            likely_thickest_m: 7.0,
            ..ICE
        },
        PLATELETS,
    ],
    derived: &[Derived::Porosity, Derived::PlateletIce],
};

impl Preset {
    pub fn layout(&self) -> Layout {
        Layout::Layers(
            self.layers
                .iter()
                .map(|layer| layer.role)
                .chain([LayerRole::Water])
                .collect(),
        )
    }

    /// The layers that a drilled measurement spans; empty if it spans none.
    pub fn layers_drilled_as(&self, field: Field) -> Range<usize> {
        let is_part = |layer: &PresetLayer| layer.drilled_as == field;
        let first = self.layers.iter().position(is_part).unwrap_or(0);
        first
            ..self
                .layers
                .iter()
                .rposition(is_part)
                .map_or(first, |last| last + 1)
    }

    pub fn derives(&self, quantity: Derived) -> bool {
        self.derived.contains(&quantity)
    }
}
