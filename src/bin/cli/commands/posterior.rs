//! `icesonde posterior`

use crate::flags::input::Input;
use crate::flags::model::ModelFlags;
use crate::flags::station::StationFlag;
use crate::output::{self, note};
use crate::refusal::{Result, refuse_if};
use crate::solved::Solved;
use clap::Args;
use icesonde::Keyed;
use icesonde::analysis::appraisal::{Appraisal, LONGER};
use icesonde::analysis::uncertainty::{compare, fitted_quantities};
use icesonde::inversion::solve::Posterior;
use icesonde::inversion::{ModelKind, Status};
use icesonde::numeric::text::grouped;
use icesonde::project::{findings, tables};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    station: StationFlag,
    /// One seed gives one posterior
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Take five times as many steps
    #[arg(long)]
    long: bool,
    /// Write the sampled models, a row each
    #[arg(long)]
    samples: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    model: ModelFlags,
}

fn note_chains(posterior: &Posterior) {
    if posterior.converged() {
        let (samples, accepted) = (
            grouped(posterior.models.len()),
            100.0 * posterior.acceptance,
        );
        note(&format!(
            "The chains agree: {samples} samples, {accepted:.0} % of moves accepted."
        ));
    } else {
        note(
            "The chains do not agree (an R̂ is above 1.1), so do not rely on the posterior. --long runs them further.",
        );
    }
}

pub fn run(arguments: &Arguments) -> Result {
    let Arguments { input, model, .. } = arguments;
    let mut study = input.open()?;
    study.main_mut().inversion = model.settings(input.flags.water);
    let plan = study.checked_plan()?;
    model.check_applies(&plan)?;
    refuse_if(
        plan.kind == ModelKind::Smooth,
        "a posterior",
        "a model of few layers, not a smooth one",
    )?;
    let row = arguments.station.row(&plan)?;

    let solved = Solved::new(&study, plan);
    let station = solved.results().station(row);
    let name = station.plan.row_name(row);
    let mut appraisal = Appraisal::new(station)
        .ok_or_else(|| format!("station {name} has no model: {}", station.status().label()))?;
    let fitted = fitted_quantities(station);
    refuse_if(
        fitted.is_empty(),
        "a posterior",
        "a parameter that is not fixed",
    )?;
    if station.status() != Status::Converged {
        note(&format!("{name}: {}.", station.status().label()));
    }
    let steps = appraisal.usual_steps() * if arguments.long { LONGER } else { 1 };
    let posterior = appraisal.posterior(steps, arguments.seed);
    note_chains(&posterior);
    if station.plan.is_lateral() {
        note(
            "The posterior and the correlations are of this station alone, without its neighbours.",
        );
    }
    if station.setup().errors.is_some() {
        note(findings::POSTERIOR_OF_NOISE);
    }
    if arguments.samples {
        return output::print(&tables::samples(&posterior, &fitted));
    }
    let rows = compare(station, &appraisal, &posterior);
    output::print(&tables::posterior(&rows, &appraisal, &fitted))
}
