//! The printable report.

use crate::inversion::{ModelKind, Outcome, Plan, Results, StationResult};
use crate::project::{self, Dataset, Project, Workspace};
use crate::screen::{Block, Grid};
use crate::views::context::Context;
use crate::views::estimates::{interval_text, value_text};
use crate::views::memo::Memo;
use crate::views::saved_items::SavedItems;
use crate::views::snapshot::{Progress, Snapshot};
use crate::views::station::fit_facts;
use crate::views::tabs::section::section;
use crate::views::tabs::sounding::sounding_figure;
use crate::{Result, VERSION};

/// Lends the context of a data set's finished inversion, for a program that has no engine.
pub(super) fn with_context<T>(
    project: &Project,
    workspace: &Workspace,
    dataset: &Dataset,
    results: Results,
    build: impl FnOnce(&Context) -> T,
) -> T {
    let progress = Progress {
        results,
        answers: 0,
        stations_done: results.plan.rows(),
        is_complete: true,
        is_paused: false,
    };
    let snapshot = Snapshot {
        project,
        workspace,
        progress: Some(progress),
        refusal: None,
        saved_items: &SavedItems::default(),
        campaign: &Default::default(),
        memo: &Memo::default(),
    };
    build(&Context::new(snapshot, dataset))
}

/// The report on a data set's finished inversion, for a program that has no engine.
pub fn report(
    project: &Project,
    workspace: &Workspace,
    dataset: &Dataset,
    plan: &Plan,
    outcome: &Outcome,
) -> Result<Vec<Block>> {
    let results = Results::new(plan, outcome);
    with_context(project, workspace, dataset, results, report_of)
}

fn how_it_was_read(context: &Context) -> Result<Block> {
    let import = context.import()?;
    let mut lines = vec![format!("{}. {}", import.format, import.report.summary())];
    lines.extend(import.report.sentences());
    lines.extend_from_slice(&import.report.assumptions);
    Ok(Block::List(lines))
}

fn station_blocks(context: &Context, station: StationResult) -> [Block; 4] {
    let rows = station.plan.quantities.iter().map(|one| {
        vec![
            one.label.clone(),
            format!("{} {}", value_text(station, one), one.unit),
            interval_text(station, one),
        ]
    });
    [
        Block::Heading(station.plan.row_name(station.row)),
        Block::Figure(sounding_figure(context, station)),
        Block::Grid(Grid::new("", &["Parameter", "Value", "Interval"], rows)),
        fit_facts(station),
    ]
}

pub(crate) fn report_of(context: &Context) -> Result<Vec<Block>> {
    const MOST_SOUNDINGS: usize = 30;
    let results = context
        .results()
        .ok_or_else(|| invalid!("there are no results to report"))?;
    let (dataset, plan) = (context.dataset, results.plan);
    let mut blocks = vec![
        Block::text(format!("Made with Icesonde {VERSION}. {}", dataset.about)),
        Block::Heading("Data".into()),
        how_it_was_read(context)?,
        Block::Heading("Settings".into()),
        Block::List(project::settings_lines(
            context.workspace,
            context.project,
            dataset,
            plan,
        )),
        Block::Heading("Results".into()),
    ];
    if plan.rows() > 1 && plan.kind != ModelKind::IceShelf {
        blocks.extend(section(context, results));
    }
    if plan.survey().is_none() || plan.rows() == 1 {
        for station in results.stations().take(MOST_SOUNDINGS) {
            blocks.extend(station_blocks(context, station));
        }
    }
    Ok(blocks)
}
