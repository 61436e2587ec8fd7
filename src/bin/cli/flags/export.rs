//! What is written of an inversion's results.

use super::figure::FigureFlags;
use super::ice::ArchieFlags;
use super::input;
use crate::output::{self, note};
use crate::refusal::{Result, refuse_if};
use crate::solved::Solved;
use clap::{Args, ValueEnum};
use icesonde::analysis::layer_count::LayerCount;
use icesonde::analysis::porosity;
use icesonde::analysis::self_calibration::fitted_calibration;
use icesonde::analysis::summary::Summary;
use icesonde::formats::writer::Table;
use icesonde::formats::{self, Limits, calibration_table, geojson};
use icesonde::inversion::{Errors, ModelKind, Plan, Results};
use icesonde::numeric::text::rough;
use icesonde::process::distribution::Distribution;
use icesonde::project::{Study, results, ridges, tables};
use icesonde::survey::{Data, Field};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Export {
    /// A row for each station
    Results,
    /// The same as points on a map
    Geojson,
    /// Thickness from each channel and from the inversion, under AWI's column names
    Awi,
    /// The share of the track in each bin of thickness
    Distribution,
    /// A row for each ridge that the ridge model finds
    Ridges,
    /// The printable report with its figures, as HTML
    Report,
    /// One figure for a journal, as SVG
    Figure,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct ExportFlags {
    /// What to write
    #[arg(long, value_name = "WHAT", default_value = "results")]
    export: Export,
    /// [default: one for each processor]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Write the version and settings above the table, as lines that start with #
    #[arg(long)]
    comments: bool,
    /// Write the calibration that was fitted to the survey, for --calibration; it includes any that was in use
    #[arg(long, value_name = "FILE")]
    save_calibration: Option<PathBuf>,
    /// Add porosity and, for the platelet model, ice fraction and volume
    #[arg(long)]
    porosity: bool,
    #[command(flatten)]
    pub archie: ArchieFlags,
    #[command(flatten)]
    figure: FigureFlags,
}

impl ExportFlags {
    /// Refuses what cannot be written, before time is spent on the inversion.
    pub fn check_applies(&self, study: &Study, plan: &Plan) -> Result {
        use Export::*;
        let export = self.export;
        refuse_if(
            self.porosity && !matches!(export, Results | Geojson),
            "--porosity",
            "--export results or geojson",
        )?;
        refuse_if(
            self.comments && matches!(export, Geojson | Report | Figure),
            "--comments",
            "an export that is CSV",
        )?;
        refuse_if(
            export == Awi && plan.survey().is_none(),
            "--export awi",
            "the stations of an EM survey",
        )?;
        refuse_if(
            export == Ridges && plan.kind != ModelKind::Ridge,
            "--export ridges",
            "--model ridge",
        )?;
        let has_places = plan
            .survey()
            .is_some_and(|survey| survey.track.has(Field::Latitude));
        refuse_if(
            export == Geojson && !has_places,
            "--export geojson",
            "stations with latitude and longitude",
        )?;
        refuse_if(
            self.save_calibration.is_some()
                && (plan.survey().is_none() || plan.settings.errors != Errors::Field),
            "--save-calibration",
            "an EM survey with --errors field",
        )?;
        refuse_if(
            self.figure.is_given() && export != Figure,
            "a flag for a figure",
            "--export figure",
        )?;
        if export == Figure {
            self.figure.check_applies(study, plan)?;
        }
        if self.porosity {
            study.main().ice.porosity_laws()?;
        }
        self.archie.check_applies(plan)
    }

    pub fn write(&self, study: &Study, solved: &Solved) -> Result {
        let found = solved.results();
        note_layer_counts(found.plan);
        if let Some(path) = &self.save_calibration {
            save_calibration(path, study, found)?;
        }
        let print = |mut table: Table| {
            if self.comments {
                table.comments = study.settings_lines(found.plan);
                table.comments.extend(solved.findings.sentences());
            }
            output::print(&table)
        };
        match self.export {
            Export::Results => print(self.results_table(study, solved)?),
            Export::Geojson => {
                output::print_text(&geojson::write(&self.results_table(study, solved)?)?)
            }
            Export::Awi => {
                let survey = found.plan.survey().ok_or("there is no EM survey")?;
                let curves = study
                    .workspace
                    .channel_exponentials(&study.project, study.main())?;
                print(results::awi(found, survey, &curves))
            }
            Export::Distribution => {
                let summary = Summary::new(found);
                let total = summary
                    .total
                    .as_ref()
                    .ok_or("no station has a thickness, so there is no distribution")?;
                note_distribution("Thickness", total);
                if let Some(ice) = &summary.without_snow {
                    note_distribution("Without the snow", ice);
                }
                print(tables::distribution(total, summary.without_snow.as_ref()))
            }
            Export::Ridges => print(ridges::table(found, &study.main().ice)?),
            Export::Figure => output::print_text(&self.figure.svg(study, found)?),
            Export::Report => {
                let blocks = icesonde::views::report(
                    &study.project,
                    &study.workspace,
                    study.main(),
                    found.plan,
                    &solved.outcome,
                )?;
                output::print_text(&icesonde::drawing::report(&study.main().name, &blocks))
            }
        }
    }

    fn results_table<'a>(&self, study: &Study, solved: &'a Solved) -> Result<Table<'a>> {
        let mut table = results::table(solved.results());
        if self.porosity {
            output::notes(porosity::why_none(solved.results().plan));
            results::push_porosity(&mut table, solved.results(), &study.main().ice)?;
        }
        Ok(table)
    }
}

/// Refuses to replace a file that holds anything but a calibration, since the flag stands among the names of raw files.
fn save_calibration(path: &Path, study: &Study, results: Results) -> Result {
    let name = path.display().to_string();
    let calibration = fitted_calibration(results, &*study.workspace.raw(study.main())?)
        .map_err(|error| format!("{}: {error}", study.main().name))?;
    if path.metadata().is_ok_and(|file| file.len() > 0) {
        let (name, bytes) = input::read(path)?;
        let held = formats::read(&name, &bytes, &Default::default(), Limits::COMMAND_LINE);
        if !held.is_ok_and(|import| matches!(import.data, Data::Calibration(_))) {
            return Err(
                format!("{name}: it exists and is no calibration, so it is not replaced").into(),
            );
        }
    }
    std::fs::write(path, calibration_table::table(&calibration).csv())
        .map_err(|error| format!("{name}: {error}"))?;
    note(&format!("The fitted calibration is in {name}."));
    Ok(())
}

/// Each sounding is fitted several times more for this, so a long file goes without.
fn note_layer_counts(plan: &Plan) {
    const MOST_SOUNDINGS: usize = 30;
    if !LayerCount::applies_to(plan) || plan.rows() > MOST_SOUNDINGS {
        return;
    }
    let rows = (0..plan.rows()).into_par_iter();
    let counts: Vec<Option<LayerCount>> = rows.map(|row| LayerCount::new(plan, row)).collect();
    for (row, count) in counts.iter().enumerate() {
        let Some(count) = count else { continue };
        let remedy = match count.suggested {
            same if same == plan.layout().layer_count() => String::new(),
            other => format!(" To fit that, use --layers {other}."),
        };
        let (name, phrase) = (plan.row_name(row), count.phrase());
        note(&format!("{name}: the data support {phrase}.{remedy}"));
    }
}

fn note_distribution(what: &str, distribution: &Distribution) {
    let [mean, median, mode] =
        [distribution.mean, distribution.median, distribution.mode].map(rough);
    note(&format!(
        "{what}: mean {mean} m, median {median} m, mode {mode} m."
    ));
}
