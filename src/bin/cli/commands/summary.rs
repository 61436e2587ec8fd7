//! `icesonde summary`

use crate::flags::input::InputFlags;
use crate::flags::model::ModelFlags;
use crate::output::{self, note, note_if_idle, notes};
use crate::refusal::Result;
use clap::Args;
use icesonde::inversion::Results;
use icesonde::project::campaign::{self, Bundle, Row, Survey};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// The surveys. Every flag holds for each of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    model: ModelFlags,
    /// Also write the table with every survey's results, distribution and settings to a new zip file
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    zip: Option<PathBuf>,
    /// [default: one for each processor]
    #[arg(long, value_name = "N", help_heading = "Output", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn survey(arguments: &Arguments, file: &Path, bundle: Option<&mut Bundle>) -> Result<Survey> {
    let mut study = arguments.input.open(file)?;
    study.main_mut().inversion = arguments.model.settings(arguments.input.water);
    let plan = study.checked_plan()?;
    note_if_idle(arguments.model.check_applies(&plan));
    notes(study.assumptions(&plan));
    let outcome = output::solve(&plan);
    let (results, main) = (Results::new(&plan, &outcome), study.main());
    let survey = Survey::new(&study.workspace, &study.project, main, results);
    if !survey.cautions.is_empty() {
        note(&format!("{}: {}", main.name, survey.cautions.join(" ")));
    }
    if let Some(bundle) = bundle {
        bundle.add(&main.name, &survey, results, &study.settings_lines(&plan))?;
    }
    Ok(survey)
}

/// A file that cannot be inverted has its cause in its row. The command fails only if all do.
pub fn run(arguments: &Arguments) -> Result {
    output::use_threads(arguments.threads)?;
    if let Some(path) = arguments.zip.as_ref().filter(|path| path.exists()) {
        return Err(format!("{}: it exists, and is not replaced", path.display()).into());
    }
    let mut bundle = arguments.zip.as_ref().map(|_| Bundle::default());
    let row = |file: &PathBuf| {
        let survey = survey(arguments, file, bundle.as_mut()).map_err(|error| error.to_string());
        Row {
            file: file.display().to_string(),
            survey: survey
                .map(Arc::new)
                .inspect_err(|cause| note(&format!("No result: {cause}"))),
            is_provisional: false,
            is_synthetic: false,
        }
    };
    let rows: Vec<Row> = arguments.files.iter().map(row).collect();
    output::print(&campaign::table(&rows))?;
    if rows.iter().all(|row| row.survey.is_err()) {
        return Err("no file could be inverted".into());
    }
    if let Some((path, bundle)) = arguments.zip.as_ref().zip(bundle) {
        let bytes = bundle.finish(&rows)?;
        let written = std::fs::File::create_new(path).and_then(|mut file| file.write_all(&bytes));
        written.map_err(|error| format!("{}: {error}", path.display()))?;
    }
    Ok(())
}
