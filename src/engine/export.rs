//! Files and reports for the user to take away.

use crate::Result;
use crate::engine::add_files::stem;
use crate::engine::state::Engine;
use crate::formats::{calibration_table, geojson};
use crate::inversion::Results;

use crate::project::findings::Findings;
use crate::project::{self, archive, campaign, readings, results};
use crate::screen::Export;

use crate::views::context::Context;
use crate::views::report::report_of;

struct Download {
    name: String,
    media_type: &'static str,
    bytes: Vec<u8>,
}

impl Download {
    /// Named after the data set and what the file holds.
    fn csv(context: &Context, contents: &str, text: String) -> Self {
        Self {
            name: format!("{} {contents}.csv", stem(&context.dataset.name)),
            media_type: "text/csv",
            bytes: text.into_bytes(),
        }
    }
}

/// The results, once they have stopped changing.
fn settled<'a>(context: &Context<'a>) -> Result<Results<'a>> {
    match context.snapshot.progress {
        Some(progress) if progress.is_complete || progress.is_paused => Ok(progress.results),
        _ => Err(invalid!("the inversion has not finished yet")),
    }
}

fn plain_results(context: &Context) -> Result<Download> {
    Ok(Download::csv(
        context,
        "results",
        results::table(settled(context)?).csv(),
    ))
}

fn results_with_settings(context: &Context) -> Result<Download> {
    let (found, dataset) = (settled(context)?, context.dataset);
    let mut table = results::table(found);
    table.comments =
        project::settings_lines(context.workspace, context.project, dataset, found.plan);
    table.comments.extend(Findings::new(found).sentences());
    if found.plan.kind.preset().is_some() {
        results::push_porosity(&mut table, found, &dataset.ice)?;
    }
    Ok(Download::csv(context, "results", table.csv()))
}

fn results_on_a_map(context: &Context) -> Result<Download> {
    Ok(Download {
        name: format!("{} results.geojson", stem(&context.dataset.name)),
        media_type: "application/geo+json",
        bytes: geojson::write(&results::table(settled(context)?))?.into_bytes(),
    })
}

fn awi_thickness(context: &Context) -> Result<Download> {
    let (found, survey) = (settled(context)?, context.survey()?);
    let curves = context
        .workspace
        .channel_exponentials(context.project, context.dataset)?;
    let table = results::awi(found, found.plan.survey().unwrap_or(&survey), &curves);
    Ok(Download::csv(context, "thickness", table.csv()))
}

fn ridges(context: &Context) -> Result<Download> {
    let table = project::ridges::table(settled(context)?, &context.dataset.ice)?;
    Ok(Download::csv(context, "ridges", table.csv()))
}

fn readings(context: &Context) -> Result<Download> {
    let text = match readings::other(&context.import()?.data, &context.dataset.ice.laws) {
        Some(table) => table.csv(),
        None => readings::em(&*context.survey()?).csv(),
    };
    Ok(Download::csv(context, "readings", text))
}

fn exponential(context: &Context) -> Result<Download> {
    let text = results::exponential(&*context.survey()?, &*context.exponential()?).csv();
    Ok(Download::csv(context, "exponential", text))
}

fn calibration(context: &Context) -> Result<Download> {
    let text = calibration_table::table(&context.calibration()?.fit.calibration).csv();
    Ok(Download::csv(context, "calibration", text))
}

fn fitted_calibration(context: &Context) -> Result<Download> {
    let text = calibration_table::table(&context.fitted_calibration()?).csv();
    Ok(Download::csv(context, "calibration", text))
}

impl Engine {
    fn project_name(&self) -> &str {
        if self.project.name.is_empty() {
            "project"
        } else {
            &self.project.name
        }
    }

    fn project_file(&self) -> Result<Download> {
        Ok(Download {
            name: format!("{}.icesonde", self.project_name()),
            media_type: "application/octet-stream",
            bytes: archive::write(&self.project, &self.files())?,
        })
    }

    fn campaign_table(&self) -> Result<Download> {
        Ok(Download {
            name: format!("{} summary.csv", self.project_name()),
            media_type: "text/csv",
            bytes: campaign::table(&self.campaign_rows()?).csv().into_bytes(),
        })
    }

    fn campaign_zip(&self) -> Result<Download> {
        Ok(Download {
            name: format!("{} results.zip", self.project_name()),
            media_type: "application/zip",
            bytes: self.campaign_bundle()?,
        })
    }

    pub(super) fn export(&mut self, export: Export) -> Result<()> {
        let download = match (export, &self.context()) {
            (Export::Project, _) => self.project_file(),
            (Export::CampaignTable, _) => self.campaign_table(),
            (Export::CampaignBundle, _) => self.campaign_zip(),
            (_, None) => return Ok(()),
            (Export::Results, Some(context)) => plain_results(context),
            (Export::ResultsWithSettings, Some(context)) => results_with_settings(context),
            (Export::GeoJson, Some(context)) => results_on_a_map(context),
            (Export::Awi, Some(context)) => awi_thickness(context),
            (Export::Ridges, Some(context)) => ridges(context),
            (Export::Readings, Some(context)) => readings(context),
            (Export::Exponential, Some(context)) => exponential(context),
            (Export::Calibration, Some(context)) => calibration(context),
            (Export::FittedCalibration, Some(context)) => fitted_calibration(context),
            (Export::Report, Some(context)) => {
                self.reply.report = Some((context.dataset.name.clone(), report_of(context)?));
                return Ok(());
            }
        }?;
        self.reply.download = Some((download.name, download.media_type.into()));
        self.download = Some(download.bytes);
        Ok(())
    }
}
