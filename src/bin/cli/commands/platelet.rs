//! `icesonde platelet`

use crate::flags::input::Input;
use crate::output::{self, note, notes};
use crate::refusal::Result;
use clap::Args;
use icesonde::inversion::Errors;
use icesonde::numeric::text::short;
use icesonde::process::calibrate::{Ground, KnownIce, Steps};
use icesonde::process::platelet;
use icesonde::project::{IceSettings, sensor_sentences, tables};

#[derive(Args)]
pub struct Arguments {
    /// Under the sensor, snow included; without it, the file's drilled thicknesses
    #[arg(long, value_name = "T")]
    ice_thickness: Option<f64>,
    /// Under the sensor; without it, the file's drilled thicknesses
    #[arg(long, value_name = "T")]
    platelet_thickness: Option<f64>,
    /// [default: 0.02]
    #[arg(long, value_name = "SIGMA")]
    ice_conductivity: Option<f64>,
    /// The platelet layer's cementation exponent, for the ice fraction [default: 2]
    #[arg(long, value_name = "M", conflicts_with = "curves")]
    platelet_exponent: Option<f64>,
    /// Write each channel's misfit against the conductivity
    #[arg(long)]
    curves: bool,
    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result {
    let known = KnownIce {
        thickness_m: arguments.ice_thickness,
        platelet_m: arguments.platelet_thickness,
        ice_s_m: arguments.ice_conductivity,
        ..KnownIce::default()
    };
    let ice = IceSettings {
        platelet_exponent: arguments.platelet_exponent,
        ..IceSettings::default()
    };
    let exponent = ice.porosity_laws()?.platelet_exponent;
    let ground = Ground::new(&known, arguments.input.flags.water)?;
    let study = arguments.input.open()?;
    let processed = study.processed()?;
    let survey = &processed.survey;
    let named = |error: icesonde::Error| format!("{}: {error}", study.main().name);
    let mut steps = Steps::gather(survey, &known).map_err(named)?;
    let fit = platelet::fit(survey, &mut steps, ground).map_err(named)?;
    notes(sensor_sentences(&processed, Errors::Noise));
    note(&format!(
        "Fixed: ice conductivity {} S/m, water conductivity {} S/m, the platelets' exponent {}.",
        short(ground.ice_s_m),
        short(ground.water_s_m),
        short(exponent)
    ));
    if arguments.curves {
        return output::print(&tables::platelet_curves(&fit, survey));
    }
    output::print(&tables::platelet(&fit, survey, ground.water_s_m, exponent))
}
