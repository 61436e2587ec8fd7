//! A survey's answer, and what casts doubt on it.

use crate::analysis::statistics::Statistics;
use crate::analysis::summary::Summary;
use crate::inversion::{Estimate, Results};
use crate::numeric::text::{counted, rough};
use crate::project::Tab;
use crate::project::findings::poor_fits_sentence;
use crate::project::set_up::{Alternative, Diagnosis};
use crate::screen::interval::with_interval;
use crate::screen::{Action, Block, Button, setting};
use crate::views::context::Context;
use crate::views::set_up;
use std::rc::Rc;

/// `None` until the inversion has finished, since part of a track has other statistics.
pub fn statistics(context: &Context) -> Rc<Option<Statistics>> {
    match context
        .snapshot
        .progress
        .filter(|progress| progress.is_complete)
    {
        Some(progress) => context.memo("statistics", (), || Statistics::new(progress.results)),
        None => Rc::new(None),
    }
}

fn facts(context: &Context, statistics: &Statistics) -> Block {
    let metres = |found: Estimate| match statistics.has_intervals {
        true => with_interval(found, "m"),
        false => format!("about {:.1} m", found.value),
    };
    let label = |name: &str| match set_up::is_provisional(context) {
        true => format!("{name}, provisional"),
        false => name.into(),
    };
    let mut facts = vec![
        (label("Mean thickness"), metres(statistics.mean)),
        (label("Median"), metres(statistics.median)),
        (label("Mode"), metres(statistics.mode)),
    ];
    facts.extend(
        statistics
            .mean_without_snow
            .map(|ice| (label("Mean without snow"), metres(ice))),
    );
    Block::Facts(facts)
}

/// A remedy is a guess until the user confirms it.
fn remedy_button(diagnosis: &Diagnosis) -> Button {
    let changes = &diagnosis.changes();
    if changes.is_empty() {
        return Button::new(
            "Calibrate the sensor",
            Action::set(setting::OpenTab, Tab::Calibrate),
        );
    }

    let actions = changes
        .iter()
        .map(set_up::action)
        .chain([Action::set(setting::Unconfirmed, true)]);
    Button::new(
        format!("Try {}", Alternative::phrases(changes)),
        Action::Several(actions.collect()),
    )
    .strong(true)
}

fn poor_fits(context: &Context, results: Results, statistics: &Statistics) -> Option<Block> {
    let sentence = poor_fits_sentence(statistics);
    let diagnosis = context.memo("diagnosis", (), || {
        Diagnosis::new(context.workspace, context.project, context.dataset, results)
    });
    let Some(found) = &*diagnosis else {
        return sentence.map(Block::text);
    };
    let sentences: Vec<String> = sentence.into_iter().chain([found.sentence()]).collect();
    Some(Block::remedy(sentences.join(" "), remedy_button(found)))
}

/// To stand above the section.
pub fn headline(context: &Context, results: Results, summary: &Summary) -> Vec<Block> {
    match &*statistics(context) {
        Some(statistics) => [facts(context, statistics)]
            .into_iter()
            .chain(poor_fits(context, results, statistics))
            .collect(),
        None => {
            let is_complete = context
                .snapshot
                .progress
                .is_some_and(|progress| progress.is_complete);
            let label = if is_complete {
                "Median"
            } else {
                "Median so far"
            };
            let median_m = summary.total.as_ref().map(|total| total.median);
            vec![Block::facts([(label, format!("{} m", rough(median_m)))])]
        }
    }
}

/// To stand below it.
pub fn tally(context: &Context, results: Results, summary: &Summary) -> Block {
    /// A smaller difference between the two medians would puzzle nobody.
    const NOTICEABLE_M: f64 = 0.05;
    let noun = if results.plan.survey().is_some() {
        "station"
    } else {
        "sounding"
    };
    let mut text = format!(
        "{}: {}. Intervals are 68 %.",
        counted(results.plan.rows(), noun),
        summary.tally
    );
    if let Some(Statistics {
        median,
        median_by_reading_m: Some(plain_m),
        ..
    }) = *statistics(context)
        && (plain_m - median.value).abs() > NOTICEABLE_M
    {
        text += &format!(
            " The statistics are weighted by distance. With every reading counted once, stops included, the median is {plain_m:.2} m."
        );
    }
    Block::text(text)
}
