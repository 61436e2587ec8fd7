//! What the whole error budget shows beside a result, and the buttons that act on it.

use crate::Keyed;
use crate::analysis::budget::{Budget, SourceError};
use crate::inversion::budget::SensorState;
use crate::inversion::{Errors, Results, Verdict};
use crate::numeric::text::error_text;
use crate::project::findings::{Findings, advice_sentence, unresolved_sentence};
use crate::screen::{Action, Bar, Bars, Block, Button, Export, Tone, setting};
use crate::views::context::Context;
use std::rc::Rc;

/// Empty until the inversion has finished, since part of a track has another mean and other errors.
pub fn findings(context: &Context, results: Results) -> Rc<Findings> {
    let progress = context.snapshot.progress;
    if progress.is_some_and(|progress| progress.is_complete) {
        context.memo("findings", (), || Findings::new(results))
    } else {
        Rc::default()
    }
}

/// For EM readings whose intervals hold noise alone.
pub fn offer_of_the_whole_error(context: &Context) -> Option<Block> {
    let plan = context.results()?.plan;
    let switch = Action::set(setting::ErrorBudget, Errors::Field);
    (plan.settings.errors == Errors::Noise && !plan.surveys.is_empty()).then(|| {
        Block::remedy(
            "These intervals leave out the sensor's drift and height, the water and the snow, so on real ice they are \
             too narrow.",
            Button::new("Use the whole error", switch),
        )
    })
}

/// Above the section: another model, if it fits better.
pub fn notices(findings: &Findings) -> Option<Block> {
    let (model, sentence) = findings.better_model.as_ref()?;
    let label = format!("Switch to the {} model", model.key());
    let switch = Button::new(label, Action::set(setting::Model, *model)).strong(true);
    Some(Block::remedy(sentence, switch))
}

/// What was done to the sensor.
pub fn verdict(findings: &Findings) -> Option<Block> {
    let tone = match findings.verdict {
        Some(Verdict::Judged(_)) => Tone::Good,
        Some(Verdict::Unexplained) if findings.better_model.is_none() => Tone::Warning,
        _ => Tone::Plain,
    };
    findings.sensor.clone().map(|text| Block::Note(tone, text))
}

/// A bar for each source, under a title that begins with `what`, and the action that would help most.
pub fn budget_blocks(what: &str, budget: &Budget) -> [Block; 2] {
    let bar = |one: &SourceError| Bar {
        label: one.source.label().into(),
        whole: one.total_m() / budget.error_m,
        part: one.common_m / budget.error_m,
        value: format!("{} m", error_text(one.total_m())),
        part_value: format!("{} m common", error_text(one.common_m)),
    };
    let bars = Bars {
        title: format!("{what}: ±{} m (1σ)", error_text(budget.error_m)),
        bars: budget.sources.iter().map(bar).collect(),
        legend: "Dark: common to the whole survey. Light: with the part that averages away. \
                 Sources add as squares."
            .to_string()
            + &unresolved_sentence(budget),
    };
    [
        Block::Bars(bars),
        Block::Note(Tone::Good, advice_sentence(budget)),
    ]
}

fn buttons(findings: &Findings) -> Vec<Button> {
    let mut buttons = Vec::new();
    if findings.has_unused_holes {
        let switch = Action::set(setting::HolePriors, true);
        buttons.push(Button::new("Use the drill holes as data", switch));
    }
    if let Some(Verdict::Judged(SensorState::Drifted | SensorState::Raw)) = findings.verdict {
        let download = Action::Export(Export::FittedCalibration);
        buttons.extend([
            Button::new("Save the fitted calibration", Action::SaveFittedCalibration),
            Button::new("Download it (CSV)", download),
        ]);
    }
    buttons
}

/// The sensor, the budget, the mean and the drill holes, to stand under the result's figure.
pub fn details(findings: &Findings) -> Vec<Block> {
    let mut blocks: Vec<Block> = verdict(findings).into_iter().collect();
    if let Some(budget) = &findings.budget {
        blocks.extend(budget_blocks("Error of a station's thickness", budget));
    }
    let sentences = [&findings.mean, &findings.holes].into_iter().flatten();
    blocks.extend(sentences.map(Block::text));
    let buttons = buttons(findings);
    blocks.extend((!buttons.is_empty()).then_some(Block::Buttons(buttons)));
    blocks
}
