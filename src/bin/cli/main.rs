//! The command line. CSV goes to standard output; notes and refusals go to standard error.

mod commands;
mod flags;
mod output;
mod refusal;
mod solved;

use clap::Parser;
use commands::{
    anisotropy, calibrate, forward, inspect, invert, plan, platelet, posterior, run, shelf_map,
    summary, thickness,
};
use std::process::ExitCode;

/// Thickness, conductivity and porosity of floating ice from DC and EM soundings.
///
/// Lists are comma-separated, top layer first. Units are m, Hz, S/m and Ω m.
#[derive(Parser)]
#[command(name = "icesonde", version)]
enum Command {
    /// The response of a layered earth
    #[command(subcommand)]
    Forward(forward::Model),
    /// A file's readings as they were understood
    Inspect(inspect::Arguments),
    /// A model with its 68 % intervals for each station or sounding
    Invert(invert::Arguments),
    /// A row for each survey: its length, and its mean, median and modal thickness with their intervals
    Summary(summary::Arguments),
    /// Offsets, gain and phase from a ladder or from drill holes
    Calibrate(calibrate::Arguments),
    /// Thickness from one channel by an exponential
    Thickness(thickness::Arguments),
    /// The results of a project saved from the page
    Run(run::Arguments),
    /// The errors to expect of a survey that has not been made yet
    Plan(plan::Arguments),
    /// One station's posterior and correlations, beside its intervals
    Posterior(posterior::Arguments),
    /// Sea ice's anisotropy and vertical resistivity from a DC sounding and a core (Sampson et al. 2011)
    Anisotropy(anisotropy::Arguments),
    /// A platelet layer's conductivity and ice fraction, where its thickness was drilled
    Platelet(platelet::Arguments),
    /// An ice shelf's misfit over activation energy and basal balance
    ShelfMap(shelf_map::Arguments),
}

fn main() -> ExitCode {
    let done = match Command::parse() {
        Command::Forward(model) => forward::run(&model),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Invert(arguments) => invert::run(&arguments),
        Command::Summary(arguments) => summary::run(&arguments),
        Command::Calibrate(arguments) => calibrate::run(&arguments),
        Command::Thickness(arguments) => thickness::run(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Plan(arguments) => plan::run(&arguments),
        Command::Posterior(arguments) => posterior::run(&arguments),
        Command::Anisotropy(arguments) => anisotropy::run(&arguments),
        Command::Platelet(arguments) => platelet::run(&arguments),
        Command::ShelfMap(arguments) => shelf_map::run(&arguments),
    };
    match done {
        // A reader such as `head` may have all it wants.
        Err(error)
            if error
                .downcast_ref::<std::io::Error>()
                .is_none_or(|error| error.kind() != std::io::ErrorKind::BrokenPipe) =>
        {
            output::note(&format!("icesonde: {error}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
