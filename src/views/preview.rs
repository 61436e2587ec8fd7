//! A coarse section of the whole track, which stands in for the result while the inversion runs.

use crate::inversion::{Errors, Inputs, Measurements, Method, ModelKind, Plan, Results, Settings};
use crate::numeric::text::counted;
use crate::project::Workspace;
use crate::screen::{Block, Figure, Tap};
use crate::views::context::Context;
use crate::views::memo::Memo;
use crate::views::section_view::section_plot;
use crate::views::snapshot::Snapshot;
use std::sync::Arc;

/// The most stations that a preview has: one for every few pixels.
pub const STATIONS: usize = 300;
/// With more unknowns a preview would hold up the engine, and the stations are shown as they are solved.
const MOST_UNKNOWNS: usize = 2;
/// Without a survey stage, a shorter survey is solved about as soon as its preview.
const LEAST_ROWS: usize = 5000;

/// Evenly spaced stations, each by itself and with the sensor taken as it reads.
fn sample(plan: &Plan) -> Option<Plan> {
    let (survey, setup) = (plan.survey()?, plan.setup(0));
    let is_quick = setup.free.len() <= MOST_UNKNOWNS && setup.method == Method::Layers;
    if !is_quick || plan.kind == ModelKind::Ridge {
        return None;
    }
    let settings = Settings {
        errors: Errors::Noise,
        hole_priors: false,
        ..plan.settings.clone()
    };
    let stations = survey.select((0..plan.rows()).step_by(plan.rows().div_ceil(STATIONS)));
    Plan::new(Inputs::alone(
        "",
        Measurements::Em(Arc::new(stations)),
        &settings,
    ))
    .ok()
}

/// It gives no figures, since they could be taken for the result.
pub fn blocks(context: &Context, plan: &Plan) -> Option<Vec<Block>> {
    let sample = sample(plan)?;
    let outcome = sample.solve();
    // What is worked out for the sample must not be remembered for the whole survey.
    let apart = Snapshot {
        memo: &Memo::default(),
        ..context.snapshot
    };
    let context = Context::new(apart, context.dataset);
    let mut plot = section_plot(&context, Results::new(&sample, &outcome));
    plot.cursor = None;
    let mut figure = Figure {
        title: "Preview".into(),
        ..plot.figure()
    };
    for panel in &mut figure.panels {
        (panel.tap, panel.zoom) = (Tap::Nothing, None);
    }
    let caution = format!(
        "A preview from {} along the whole track, with the sensor unchecked. The result may differ much, and will take its place.",
        counted(sample.rows(), "station")
    );
    Some(vec![Block::warning(caution), Block::Figure(figure)])
}

/// `None` unless a run is under way, and the whole track is in view.
pub fn coarse_section(context: &Context) -> Option<Vec<Block>> {
    let progress = context.snapshot.progress?;
    let plan = progress.results.plan;
    let takes_time = plan.settings.errors == Errors::Field || plan.rows() >= LEAST_ROWS;
    let is_running = !progress.is_complete && !progress.is_paused;
    if !is_running || !takes_time || plan.rows() < 2 || context.project.view.window.is_some() {
        return None;
    }
    let key = Workspace::fingerprint(context.project, context.dataset);
    let known = context
        .snapshot
        .memo
        .get("preview", key, || blocks(context, plan));
    Option::clone(&known)
}
