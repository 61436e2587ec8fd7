//! `icesonde calibrate`

use crate::flags::input::Input;
use crate::output::{self, note};
use crate::refusal::Result;
use clap::Args;
use icesonde::analysis::cross_check;
use icesonde::formats::calibration_table;
use icesonde::process::calibrate::KnownIce;
use icesonde::project::{self, FittedCalibration};

#[derive(Args)]
pub struct Arguments {
    /// Under the ladder, snow included; without it, the file's drilled thicknesses
    #[arg(long, value_name = "T")]
    ice_thickness: Option<f64>,
    /// Its 1σ error [default: 0.01]
    #[arg(long, value_name = "M")]
    thickness_error: Option<f64>,
    /// Fitted if not given, where there are several coil pairs
    #[arg(long, value_name = "SIGMA")]
    ice_conductivity: Option<f64>,
    /// Under the ladder
    #[arg(long, value_name = "T")]
    platelet_thickness: Option<f64>,
    /// [default: 0.8]
    #[arg(long, value_name = "SIGMA")]
    platelet_conductivity: Option<f64>,
    #[command(flatten)]
    input: Input,
}

pub fn run(arguments: &Arguments) -> Result {
    let known = KnownIce {
        thickness_m: arguments.ice_thickness,
        thickness_error_m: arguments.thickness_error,
        platelet_m: arguments.platelet_thickness,
        ice_s_m: arguments.ice_conductivity,
        platelet_s_m: arguments.platelet_conductivity,
        marks: Vec::new(),
    };
    let mut study = arguments.input.open()?;
    study.main_mut().known = known.clone();
    let dataset = study.main();
    let named = |error| match error {
        icesonde::Error::Invalid(cause) => format!("{}: {cause}", dataset.name),
        other => other.to_string(),
    };
    let FittedCalibration {
        survey,
        steps,
        fit,
        notes,
    } = study
        .workspace
        .fit_calibration(&study.project, dataset)
        .map_err(named)?;
    output::notes(project::doubts(
        &study.workspace,
        &study.project,
        study.main(),
    ));
    note(&project::describe_sensor(&survey));
    output::notes(notes);
    note(&fit.summary(&steps));
    let layers = if steps.is_ladder {
        Ok(Vec::new())
    } else {
        cross_check::leave_one_out(
            &survey,
            &known,
            &dataset.sensor,
            arguments.input.flags.water,
        )
    };
    match layers {
        Ok(layers) => layers.iter().for_each(|layer| note(&layer.sentence())),
        Err(error) => note(&format!("No cross-check: {error}.")),
    }
    output::print(&calibration_table::table(&fit.calibration))
}
