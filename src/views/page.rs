//! The screen: the list of data sets, and what the open view shows.

use crate::inversion::Results;
use crate::numeric::text::{counted, grouped};
use crate::project::{Dataset, Tab};
use crate::screen::{Action, Block, Button, Entry, Screen};
use crate::survey::Data;
use crate::views::caption::caption;
use crate::views::context::Context;
use crate::views::exports::export_buttons;
use crate::views::findings::offer_of_the_whole_error;
use crate::views::snapshot::{Progress, Snapshot};
use crate::views::tabs::{
    anisotropy, calibrate, clean, exponential, file, overview, planner, porosity, section, shelf,
    sounding, table, uncertainty,
};
use crate::views::{campaign, headline, preview, set_up, side, steps, tabs};
use crate::{Error, Result};

/// The middle of the screen, and the settings beside it.
type Content = (Result<Vec<Block>>, Vec<Block>);

fn entry(snapshot: Snapshot, dataset: &Dataset) -> Entry {
    let detail = match snapshot.workspace.import(dataset) {
        Ok(import) => match &import.data {
            Data::Em(log) => format!("EM, {}", counted(log.track.len(), "station")),
            Data::Dc(soundings) => format!("DC, {}", counted(soundings.len(), "sounding")),
            other => other.label().into(),
        },
        Err(Error::Ambiguous { .. }) => "Needs an answer".into(),
        Err(_) => "Not read".into(),
    };
    let detail = if dataset.synthetic {
        format!("{detail}, synthetic")
    } else {
        detail
    };
    let view = &snapshot.project.view;
    Entry {
        id: dataset.id,
        name: dataset.name.clone(),
        detail,
        selected: view.dataset == Some(dataset.id) && !view.campaign,
    }
}

fn tags(context: &Context) -> Vec<String> {
    let mut tags = Vec::new();
    if context.dataset.synthetic {
        tags.push("Synthetic".into());
    }
    if set_up::is_provisional(context) {
        tags.push("Provisional".into());
    }
    if let Ok(processed) = context
        .workspace
        .processed(context.project, context.dataset)
    {
        let fit = context.results().and_then(Results::survey_fit);
        let is_corrected = fit.is_some_and(|fit| fit.errors.applied.corrects_the_sensor());
        tags.push(match processed.calibration {
            _ if is_corrected => "Self-calibrated".into(),
            Some(_) => "Calibrated".into(),
            None => "Uncalibrated".into(),
        });
    }
    tags
}

fn content(context: &Context, tab: Tab) -> Content {
    let with_results =
        |show: fn(&Context, Results) -> Vec<Block>| Ok(show(context, context.needs_results()?));
    match tab {
        Tab::Section => (
            preview::coarse_section(context).map_or_else(|| with_results(section::section), Ok),
            side::inversion(context, false),
        ),
        Tab::Sounding => (
            with_results(sounding::sounding),
            side::inversion(context, true),
        ),
        Tab::Uncertainty => (
            with_results(uncertainty::uncertainty),
            side::inversion(context, true),
        ),
        Tab::Shelf => (with_results(shelf::shelf), side::inversion(context, true)),
        Tab::Table => (with_results(table::table), side::inversion(context, false)),
        Tab::Clean => (clean::clean(context), clean::settings(context)),
        Tab::Calibrate => (calibrate::calibrate(context), calibrate::settings(context)),
        Tab::Exponential => (
            exponential::exponential(context),
            exponential::settings(context),
        ),
        Tab::Ice => (porosity::porosity(context), porosity::settings(context)),
        Tab::Core => (
            anisotropy::anisotropy(context),
            anisotropy::settings(context),
        ),
        Tab::Overview => (overview::overview(context), overview::settings(context)),
        Tab::File => (Ok(file::file(context)), file::settings(context)),
        Tab::SetUp => (
            tabs::set_up::set_up(context),
            tabs::set_up::settings(context),
        ),
        Tab::Share => (Ok(tabs::share::share(context)), Vec::new()),
    }
}

fn or_error(blocks: Result<Vec<Block>>) -> Vec<Block> {
    blocks.unwrap_or_else(|error| vec![Block::error(&error)])
}

fn offer_to_resume(progress: Progress) -> [Block; 2] {
    let text = format!(
        "The inversion was stopped after {} of {}.",
        grouped(progress.stations_done),
        counted(progress.results.plan.rows(), "station")
    );
    [
        Block::warning(text),
        Block::Buttons(vec![Button::new("Resume", Action::Resume).strong(true)]),
    ]
}

fn dataset_screen(context: &Context) -> Screen {
    let tabs = steps::tabs_of(context);
    let open = context
        .project
        .view
        .tab
        .filter(|tab| tabs.contains(tab))
        .unwrap_or(tabs[0]);
    let (main, side) = content(context, open);
    let mut screen = Screen {
        title: context.dataset.name.clone(),
        tags: tags(context),
        steps: steps::step_buttons(&tabs, open),
        tabs: steps::tab_buttons(&tabs, open),
        exports: export_buttons(context),
        caption: caption(context),
        side,
        ..Screen::default()
    };
    match context
        .snapshot
        .progress
        .filter(|progress| !progress.is_complete)
    {
        Some(progress) if progress.is_paused => screen.main.extend(offer_to_resume(progress)),
        Some(progress) => {
            screen.progress = Some((progress.stations_done, progress.results.plan.rows()))
        }
        None => {}
    }
    if open == tabs[0] && open != Tab::File {
        let statistics = headline::statistics(context);
        screen
            .main
            .extend(set_up::above_result(context, (*statistics).as_ref()));
    }
    if matches!(open, Tab::Section | Tab::Sounding | Tab::Table) {
        screen.main.extend(offer_of_the_whole_error(context));
    }
    screen.main.extend(or_error(main));
    screen
}

fn planner_screen(snapshot: Snapshot) -> Screen {
    Screen {
        title: "Plan a survey".into(),
        tags: vec!["Synthetic".into()],
        main: or_error(planner::planner(snapshot)),
        side: planner::settings(snapshot),
        ..Screen::default()
    }
}

/// All but whether there is anything to undo or redo, which only the engine knows.
pub fn screen(snapshot: Snapshot) -> Screen {
    let (project, calibrations) = (snapshot.project, &snapshot.saved_items.calibrations);
    let open = match Context::of_selected(snapshot) {
        Some(context) if project.view.campaign => campaign::screen(&context),
        Some(context) => dataset_screen(&context),
        None if project.view.planning => planner_screen(snapshot),
        None => Screen::default(),
    };
    Screen {
        project: project.name.clone(),
        datasets: project
            .datasets
            .iter()
            .map(|dataset| entry(snapshot, dataset))
            .collect(),
        campaign: campaign::button(snapshot),
        calibrations: calibrations.iter().map(|(name, _)| name.clone()).collect(),
        ..open
    }
}
