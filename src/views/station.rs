//! What every tab of one station shows: the way to the others, and its fit in a line.

use crate::Keyed;
use crate::analysis::appraisal::Appraisal;
use crate::inversion::{ModelKind, Plan, Quantity, StationResult};
use crate::numeric::text::{grouped, rough};
use crate::screen::interval::with_interval;
use crate::screen::{Action, Block, Button, TextSetting, setting};
use crate::survey::Field;
use crate::views::context::Context;
use crate::views::estimates::headline_text;
use std::cell::RefCell;
use std::rc::Rc;

/// So many soundings have a button each; more have a list.
const MOST_BUTTONS: usize = 8;
/// More fitted values than this are no headline, unless a preset gives each a meaning.
const MOST_HEADLINES: usize = 5;

/// The buttons and field that go from one station to another.
pub fn stepper(context: &Context, plan: &Plan) -> Vec<Block> {
    let (row, count) = (context.row(plan), plan.rows());
    let go = |label: &str, to: usize| Button::new(label, Action::set(setting::OpenRow, to));
    if count == 1 {
        return Vec::new();
    }
    let field = if plan.survey().is_some() {
        let (setting, unit) = (
            TextSetting::ordinal(setting::OpenRow),
            format!("of {}", grouped(count)),
        );
        context
            .form
            .text_for(setting, ("Station", &unit), "1".into(), "")
    } else if count > MOST_BUTTONS {
        let names = (0..count).map(|to| (plan.row_name(to), to));
        context
            .form
            .options(setting::OpenRow, "Sounding", names, 0, "")
    } else {
        let buttons = (0..count).map(|to| go(&plan.row_name(to), to).strong(to == row));
        return vec![Block::Buttons(buttons.collect())];
    };
    let buttons = vec![
        go("Previous", row.saturating_sub(1)),
        go("Next", (row + 1).min(count - 1)),
    ];
    vec![Block::Row(vec![field, Block::Buttons(buttons)])]
}

/// " (4.2 %)" for DC data, to follow the misfit in units of the errors.
pub fn percent_suffix(percent: Option<f64>) -> String {
    percent.map_or(String::new(), |percent| format!(" ({} %)", rough(percent)))
}

fn length_fact(label: &str, length_m: Option<f64>) -> (String, String) {
    (label.into(), format!("{} m", rough(length_m)))
}

fn quantity_fact(station: StationResult, quantity: &Quantity) -> (String, String) {
    let value = station.reported(quantity).map(|found| found.value);
    let is_unresolved = value.is_some() && !station.is_resolved(quantity.parameter);
    let doubt = if is_unresolved { ", unresolved" } else { "" };
    (
        format!("{}{doubt}", quantity.label),
        headline_text(station, quantity),
    )
}

fn total_fact(station: StationResult) -> (String, String) {
    let label = "Total thickness";
    match station.thickness() {
        Some(found) => (label.into(), with_interval(found, "m")),
        None => length_fact(label, station.thickness_m()),
    }
}

fn model_facts(station: StationResult) -> Vec<(String, String)> {
    let (plan, fit) = (station.plan, station.fit());
    if plan.kind == ModelKind::Smooth {
        return vec![
            length_fact("Interface", fit.interface_m.get()),
            length_fact("Transition width", fit.width_m.get()),
        ];
    }
    let (has_preset, mut facts) = (plan.kind.preset().is_some(), Vec::new());
    if has_preset && plan.layers_drilled_as(Field::Drilled).len() > 1 {
        facts.push(total_fact(station));
    }
    let fitted = plan
        .quantities
        .iter()
        .filter(|one| !station.is_locked(one.parameter));
    if has_preset || fitted.clone().count() <= MOST_HEADLINES {
        facts.extend(fitted.map(|quantity| quantity_fact(station, quantity)));
    }
    facts
}

pub fn fit_facts(station: StationResult) -> Block {
    let (fit, mut facts) = (station.fit(), model_facts(station));
    let misfit = fit.rms.get().map_or("–".into(), |rms| {
        format!("{rms:.2}{}", percent_suffix(fit.rms_percent.get()))
    });
    facts.push((format!("Misfit, {}", fit.status.key()), misfit));
    Block::Facts(facts)
}

/// Holds `None` if the station has no model.
pub fn appraisal(context: &Context, station: StationResult) -> Rc<Option<RefCell<Appraisal>>> {
    context.memo("appraisal", station.row, || {
        Appraisal::new(station).map(RefCell::new)
    })
}
