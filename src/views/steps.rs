//! The order of the work, and which views a data set has at each step.

use crate::inversion::ModelKind;
use crate::project::Tab;
use crate::screen::{Action, Button, setting};
use crate::survey::Data;
use crate::views::context::Context;
use crate::{Error, Keyed};

keyed_enum! {
    Step {
        Data = "data", "Data";
        Sensor = "sensor", "Sensor";
        Result = "result", "Result";
        Check = "check", "Check";
        Share = "share", "Share";
    }
}

fn step_of(tab: Tab) -> Step {
    match tab {
        Tab::Overview | Tab::File | Tab::Clean => Step::Data,
        Tab::SetUp | Tab::Calibrate => Step::Sensor,
        Tab::Section | Tab::Sounding | Tab::Ice | Tab::Core | Tab::Shelf | Tab::Table => {
            Step::Result
        }
        Tab::Uncertainty | Tab::Exponential => Step::Check,
        Tab::Share => Step::Share,
    }
}

/// The first is the one that opens, and the first of each step opens with that step.
pub fn tabs_of(context: &Context) -> Vec<Tab> {
    let Ok(import) = context.import() else {
        return vec![Tab::File];
    };
    if let Err(Error::Ambiguous { .. }) = context.survey() {
        return vec![Tab::File];
    }
    let plan = context.results().map(|results| results.plan);
    let kind = plan
        .map(|plan| plan.kind)
        .or(context.dataset.inversion.model);
    let has_rows = plan.is_none_or(|plan| plan.rows() > 1);
    let is_shelf = kind == Some(ModelKind::IceShelf);
    let uncertainty = (Tab::Uncertainty, kind != Some(ModelKind::Smooth));
    let own = match import.data {
        Data::Em(_) => vec![
            (Tab::Section, has_rows),
            (Tab::Sounding, true),
            (Tab::Ice, true),
            (Tab::File, true),
            (Tab::Clean, true),
            (Tab::SetUp, true),
            (Tab::Calibrate, true),
            uncertainty,
            (Tab::Exponential, true),
        ],
        Data::Dc(_) => vec![
            (Tab::Sounding, true),
            (Tab::Section, has_rows && !is_shelf),
            (Tab::Shelf, is_shelf),
            (Tab::Core, !is_shelf),
            (Tab::File, true),
            uncertainty,
        ],
        _ => return vec![Tab::Overview, Tab::File],
    };
    let offered = own
        .into_iter()
        .filter_map(|(tab, is_offered)| is_offered.then_some(tab));
    offered.chain([Tab::Table, Tab::Share]).collect()
}

/// Empty where all views belong to one step.
pub fn step_buttons(tabs: &[Tab], open: Tab) -> Vec<Button> {
    let first_tab = |&step: &Step| tabs.iter().copied().find(|&tab| step_of(tab) == step);
    let button = |(number, tab): (usize, Tab)| {
        let label = format!("{number} {}", step_of(tab).label());
        Button::new(label, Action::set(setting::OpenTab, tab)).strong(step_of(tab) == step_of(open))
    };
    let buttons: Vec<Button> = (1..)
        .zip(Step::ALL.iter().filter_map(first_tab))
        .map(button)
        .collect();
    if buttons.len() > 1 {
        buttons
    } else {
        Vec::new()
    }
}

/// The views of the open step.
pub fn tab_buttons(tabs: &[Tab], open: Tab) -> Vec<Button> {
    let button = |&tab: &Tab| {
        Button::new(tab.label(), Action::set(setting::OpenTab, tab)).strong(tab == open)
    };
    tabs.iter()
        .filter(|&&tab| step_of(tab) == step_of(open))
        .map(button)
        .collect()
}
