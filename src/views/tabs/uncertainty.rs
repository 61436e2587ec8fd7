//! The Uncertainty tab: intervals, correlations and the posterior of one station.

use crate::analysis::appraisal::{Appraisal, LONGER};
use crate::analysis::uncertainty::{Comparison, compare, fitted_quantities};
use crate::earth::Model;
use crate::figures::lines::stride;
use crate::inversion::solve::Posterior;
use crate::inversion::{ModelKind, Plan, Quantity, Results, StationResult};
use crate::numeric::statistics::extent;
use crate::numeric::text::{grouped, rough, short};
use crate::project::findings;
use crate::screen::setting::{self, ViewChoice};
use crate::screen::{Block, Figure, Grid, Ink, Mark, Panel, Shape, Tone};
use crate::views::context::Context;
use crate::views::estimates::{range_text, with_unit};
use crate::views::form::view_choice;
use crate::views::ridges;
use crate::views::station::{appraisal, stepper};
use std::cell::RefCell;
use std::rc::Rc;

const USUAL_SEED: u64 = 1;
/// What the view stores for a long run.
const LONG_RUN: &str = "long";
/// More specks than this add nothing to the cloud.
const MOST_SPECKS: usize = 1200;

fn posterior(
    context: &Context,
    station: StationResult,
    appraisal: &RefCell<Appraisal>,
) -> Rc<Posterior> {
    let is_long = context.choice(ViewChoice::Chain) == LONG_RUN;
    let steps = appraisal.borrow().usual_steps() * if is_long { LONGER } else { 1 };
    let seed = context
        .choice(ViewChoice::Seed)
        .parse()
        .unwrap_or(USUAL_SEED);
    context.memo("posterior", (station.row, steps, seed), || {
        appraisal.borrow_mut().posterior(steps, seed)
    })
}

fn interval_row(one: Comparison) -> Vec<String> {
    let is_parameter = one.is_resolved.is_some();
    let best = one.most_squares.value;
    let doubt = if one.is_resolved == Some(false) {
        "Unresolved: "
    } else {
        ""
    };
    let sampled = one.posterior.map_or("–".into(), |found| {
        format!("{} ({})", rough(found.value), range_text(found))
    });
    vec![
        with_unit(&one.label, one.unit),
        if is_parameter {
            short(best)
        } else {
            rough(best)
        },
        format!("{doubt}{}", range_text(one.most_squares)),
        sampled,
        one.r_hat
            .map_or(String::new(), |r_hat| format!("{r_hat:.2}")),
    ]
}

fn intervals(comparisons: Vec<Comparison>) -> Block {
    let header = ["Parameter", "Best fit", "Most squares", "Posterior", "R̂"];
    Block::Grid(Grid::new(
        "68 % intervals",
        &header,
        comparisons.into_iter().map(interval_row),
    ))
}

fn convergence(posterior: &Posterior) -> Block {
    let limit = Posterior::MOST_R_HAT;
    if !posterior.converged() {
        return Block::warning(format!(
            "The chains do not agree yet (an R̂ is above {limit}), so do not rely on the posterior. Try a long run."
        ));
    }
    let (samples, accepted) = (
        grouped(posterior.models.len()),
        100.0 * posterior.acceptance,
    );
    Block::Note(
        Tone::Good,
        format!(
            "The four chains agree (every R̂ is below {limit}): {samples} samples, {accepted:.0} % of moves accepted."
        ),
    )
}

/// The two quantities of the plot. Unless chosen, they are the second layer's, which trade off most, or the first's.
fn plotted<'a>(context: &Context, plan: &Plan, fitted: &[&'a Quantity]) -> [&'a Quantity; 2] {
    const OF_ONE_LAYER: usize = 2;
    let has_second_layer = fitted.len() >= 2 * OF_ONE_LAYER && plan.kind != ModelKind::IceShelf;
    let first = if has_second_layer { OF_ONE_LAYER } else { 0 };
    let pick = |axis: ViewChoice, usual: usize| {
        let chosen = fitted.iter().find(|one| one.name == context.choice(axis));
        *chosen.unwrap_or(&fitted[usual.min(fitted.len() - 1)])
    };
    [
        pick(ViewChoice::Across, first),
        pick(ViewChoice::Up, first + 1),
    ]
}

fn scatter(
    plan: &Plan,
    axes: [&Quantity; 2],
    appraisal: &Appraisal,
    posterior: &Posterior,
) -> Block {
    let point = |model: &Model| axes.map(|one| one.convert(model[one.parameter]));
    let specks = posterior
        .models
        .iter()
        .step_by(stride(posterior.models.len(), MOST_SPECKS));
    let marks = vec![
        Mark::new(
            "Posterior",
            Ink::Series(0),
            Shape::Shaded(Vec::new()),
            specks.map(point),
        ),
        Mark::new(
            "Equivalent models",
            Ink::Series(2),
            Shape::Rings,
            appraisal.family.iter().map(point),
        ),
        Mark::new(
            "Best fit",
            Ink::Series(1),
            Shape::Dots,
            [point(&appraisal.best)],
        ),
    ];
    let is_log = plan.surveys.is_empty() && plan.kind != ModelKind::IceShelf;
    let [x, y] = axes.map(|one| with_unit(&one.label, one.unit));
    Block::Figure(Figure::single(
        "Posterior",
        Panel::around((&x, is_log), (&y, is_log), marks),
    ))
}

/// The posterior of one quantity, in bars of equal width.
fn histogram(quantity: &Quantity, posterior: &Posterior) -> Option<Block> {
    const BARS: usize = 24;
    let values = (posterior.models.iter()).map(|model| quantity.convert(model[quantity.parameter]));
    let (least, most) = extent(values.clone())?;
    let width = (most - least) / BARS as f64;
    let mut percents = [0.0; BARS];
    for value in values {
        let bar = (((value - least) / width) as usize).min(BARS - 1);
        percents[bar] += 100.0 / posterior.models.len() as f64;
    }
    let edge = |bar: usize| least + bar as f64 * width;
    let corners = (0..BARS).flat_map(|bar| [[edge(bar), 0.0], [edge(bar + 1), percents[bar]]]);
    let bars = Mark::new("", Ink::Series(0), Shape::Boxes, corners);
    let label = with_unit(&quantity.label, quantity.unit);
    let panel = Panel::around((&label, false), ("Samples (%)", false), vec![bars]);
    Some(Block::Figure(Figure::single("Posterior", panel)))
}

fn scatter_fields(context: &Context, fitted: &[&Quantity], [across, up]: [&Quantity; 2]) -> Block {
    let options: Vec<(&str, &str)> = fitted
        .iter()
        .map(|one| (one.name.as_str(), one.label.as_str()))
        .collect();
    let axes = [
        view_choice(
            ViewChoice::Across,
            "Across",
            &options,
            &across.name,
            "The horizontal axis.",
        ),
        view_choice(
            ViewChoice::Up,
            "Up",
            &options,
            &up.name,
            "The vertical axis.",
        ),
    ];
    let run = [
        view_choice(
            ViewChoice::Chain,
            "Run",
            &[("", "Short"), (LONG_RUN, "Long")],
            context.choice(ViewChoice::Chain),
            "Long is five times the steps.",
        ),
        context.form.text(
            setting::PosteriorSeed,
            ("Seed", ""),
            USUAL_SEED,
            "One seed, one posterior.",
        ),
    ];
    let axes = axes.into_iter().filter(|_| fitted.len() > 1);
    Block::Row(axes.chain(run).collect())
}

fn correlations(fitted: &[&Quantity], appraisal: &Appraisal) -> Block {
    let mut header = vec!["Parameter"];
    header.extend(fitted.iter().map(|one| one.label.as_str()));
    let row = |one: &&Quantity| {
        let mut cells = vec![one.label.clone()];
        for other in fitted {
            let correlation = appraisal.correlation(one, other);
            cells.push(correlation.map_or("–".into(), |value| format!("{value:.2}")));
        }
        cells
    };
    Block::Grid(Grid::new(
        "Correlation matrix",
        &header,
        fitted.iter().map(row),
    ))
}

/// `None` if nothing was fitted at this station.
fn appraised(context: &Context, station: StationResult) -> Option<Vec<Block>> {
    let (plan, fitted) = (station.plan, fitted_quantities(station));
    if fitted.is_empty() {
        return None;
    }
    let remembered = appraisal(context, station);
    let appraisal = Option::as_ref(&remembered)?;
    let posterior = posterior(context, station, appraisal);
    let appraisal = appraisal.borrow();
    let mut blocks = vec![
        intervals(compare(station, &appraisal, &posterior)),
        convergence(&posterior),
    ];
    if plan.is_lateral() {
        blocks.push(Block::text(
            "The posterior and the correlations are of this station alone, without its neighbours.",
        ));
    }
    if station.setup().errors.is_some() {
        blocks.push(Block::text(findings::POSTERIOR_OF_NOISE));
    }
    let axes = plotted(context, plan, &fitted);
    if axes[0].name == axes[1].name {
        blocks.extend(histogram(axes[0], &posterior));
    } else {
        blocks.push(scatter(plan, axes, &appraisal, &posterior));
    }
    blocks.push(scatter_fields(context, &fitted, axes));
    if fitted.len() > 1 {
        blocks.push(correlations(&fitted, &appraisal));
    }
    Some(blocks)
}

pub fn uncertainty(context: &Context, results: Results) -> Vec<Block> {
    let mut blocks = stepper(context, results.plan);
    blocks.extend(ridges::layered_notice(context.station(results)));
    match appraised(context, context.station(results)) {
        Some(appraised) => blocks.extend(appraised),
        None => blocks.push(Block::text("This station has no fitted parameter.")),
    }
    blocks
}
