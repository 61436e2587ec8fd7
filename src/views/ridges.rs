//! Ridges in the Section tab and in the planner.

use crate::Result;
use crate::analysis::planning::Sketch;
use crate::analysis::ridges::{PlannedRidge, Surroundings, sighting};
use crate::analysis::synthetic;
use crate::earth::ParameterName;
use crate::forward::Orientation;
use crate::inversion::ridge::Estimate;
use crate::inversion::{ModelKind, Results, StationResult};
use crate::numeric::text::{grouped, rough, significant};
use crate::project::{json, ridges};
use crate::screen::{
    Action, Block, Button, Figure, Grid, Ink, Mark, Panel, Shape, Stroke, sentence, setting,
};
use crate::survey::Instrument;
use crate::views::context::Context;
use crate::views::form::Form;
use crate::views::snapshot::Snapshot;

/// The table shows no more ridges than this; the export has them all.
const MOST_RIDGES: usize = 50;
/// The keel that the planner first shows, as so many times the level ice.
const FIRST_KEEL_PER_LEVEL: f64 = 3.0;

/// Above the section: what a layered model cannot show, with the remedy.
pub fn warnings(results: Results) -> Vec<Block> {
    let mut blocks: Vec<Block> = ridges::unsolved(results)
        .into_iter()
        .map(Block::warning)
        .collect();
    let obstacle = results.plan.check_for_2d().err();
    if let Some(warning) = ridges::warning(results) {
        let mut row = vec![Block::warning(warning)];
        if obstacle.is_none() {
            let resolve = Action::set(setting::Model, ModelKind::Ridge);
            row.push(Block::Buttons(vec![
                Button::new("Resolve ridges in 2D", resolve).strong(true),
            ]));
        }
        blocks.push(Block::Row(row));
    } else if let Some(obstacle) = obstacle.filter(|_| results.plan.kind == ModelKind::Ridge) {
        blocks.push(Block::warning(format!(
            "This is the layered result. {}",
            sentence(&obstacle)
        )));
    }
    blocks
}

/// On the tabs that show one station's own model, where that is not the result.
pub fn layered_notice(station: StationResult) -> Option<Block> {
    let total_m = station
        .section()
        .filter(|ice| ice.share_in_2d > 0.0)?
        .total_m;
    Some(Block::warning(format!(
        "This is the station's layered model, from which the 2D fit started. In 2D its total thickness is {} m.",
        estimate_text(Some(total_m))
    )))
}

fn estimate_text(found: Option<Estimate>) -> String {
    let Some(found) = found else {
        return "no rubble".into();
    };
    let [value, low, high] = [found.value, found.low, found.high]
        .map(|value| format!("{value:.*}", if found.high < 20.0 { 2 } else { 1 }));
    if found.is_resolved {
        format!("{value} ({low} to {high})")
    } else {
        format!("unresolved ({low} to {high})")
    }
}

/// Below the section: the ridges in view, and what the 2D model rests on.
pub fn table(context: &Context, results: Results, window: (f64, f64)) -> Vec<Block> {
    let numbered = (1..).zip(results.crossings().ridges());
    let in_view: Vec<_> = numbered
        .filter(|(_, found)| found.ridge.end_m > window.0 && found.ridge.start_m < window.1)
        .collect();
    let mut blocks = Vec::new();
    if !in_view.is_empty() {
        let mut header = vec!["Ridge", "At (m)"];
        header.extend(ridges::MEASURES.map(|measure| measure.label));
        let rows = in_view.iter().take(MOST_RIDGES).map(|&(number, found)| {
            let mut cells = vec![grouped(number), format!("{:.0}", found.ridge.deepest_m)];
            cells
                .extend(ridges::MEASURES.map(|measure| {
                    estimate_text((measure.of)(found, &context.dataset.ice.archie))
                }));
            cells
        });
        let title = match in_view.len() {
            ..=MOST_RIDGES => "Ridges, with 68 % intervals".into(),
            count => format!(
                "The first {MOST_RIDGES} of {} ridges in view, with 68 % intervals",
                grouped(count)
            ),
        };
        blocks.push(Block::Grid(Grid::new(&title, &header, rows)));
    }
    let is_searched = context.snapshot.progress.is_some_and(|run| run.is_complete)
        || results.crossings().zone_count() > 0;
    blocks.extend(
        ridges::account(results)
            .filter(|_| is_searched)
            .map(Block::text),
    );
    blocks
}

/// The planner's own instrument, then the others that crews take over ridges.
fn instruments(own: Instrument) -> Result<Vec<Instrument>> {
    let mut short = Instrument::named("em31-sh")?;
    short
        .pairs
        .iter_mut()
        .for_each(|pair| pair.orientation = Orientation::Vcp);
    let mut all = vec![own];
    for other in [
        Instrument::named(synthetic::INSTRUMENT)?,
        Instrument::named("em31")?,
        short,
    ] {
        if other.pairs != all[0].pairs {
            all.push(other);
        }
    }
    Ok(all)
}

fn planned_figure(
    ridge: PlannedRidge,
    keel_m: f64,
    around: Surroundings,
    own: Instrument,
) -> Result<Figure> {
    let profile = ridge.profile(keel_m, around)?;
    let ends: Vec<f64> = PlannedRidge::line(&profile).collect();
    let mut outline = vec![profile.at(ends[0])];
    outline.extend(profile.columns());
    outline.push(profile.at(ends[ends.len() - 1]));
    let mut marks = vec![
        Mark::new(
            "Keel",
            Ink::Text,
            Shape::Line(Stroke::Bold),
            outline.iter().map(|at| [at.distance_m, at.keel_m]),
        ),
        Mark::new(
            "Top of rubble",
            Ink::Text,
            Shape::Line(Stroke::Dashed),
            outline.iter().map(|at| [at.distance_m, at.consolidated_m]),
        ),
        Mark::new(
            "",
            Ink::Muted,
            Shape::Line(Stroke::Thin),
            outline.iter().map(|at| [at.distance_m, 0.0]),
        ),
    ];
    for (number, instrument) in instruments(own)?.iter().enumerate() {
        let seen = sighting(&profile, instrument, around)?;
        let deepest_m = seen.points.iter().map(|point| point[1]).fold(0.0, f64::max);
        let orientation = crate::Keyed::key(instrument.pairs[0].orientation).to_uppercase();
        let name = format!(
            "{} {orientation}: {} %",
            seen.instrument,
            significant(100.0 * deepest_m / keel_m, 2)
        );
        marks.push(Mark::new(
            name,
            Ink::Series(number),
            Shape::Line(Stroke::Bold),
            seen.points,
        ));
    }
    let panel = Panel::around(
        ("Distance from the crest (m)", false),
        ("Depth (m)", false),
        marks,
    );
    Ok(Figure::single(
        "A ridge as each sensor's layered model shows it",
        panel.downward(),
    ))
}

/// In the planner, for EM over sea ice.
pub fn planned(snapshot: Snapshot, form: &Form, sketch: &Sketch) -> Vec<Block> {
    let Some(survey) = sketch
        .plan
        .survey()
        .filter(|_| sketch.plan.kind == ModelKind::SeaIce)
    else {
        return Vec::new();
    };
    let around = Surroundings {
        ice_m: sketch.model[ParameterName::Thickness(0)],
        ice_s_m: sketch.model[ParameterName::Conductivity(0)],
        water_s_m: sketch.model[ParameterName::Conductivity(1)],
        height_m: sketch.model[ParameterName::SensorHeight],
    };
    let ridge = snapshot.project.planner.ridge;
    let Some(keel_m) = ridge.keel_m else {
        let show = Action::set(
            setting::PlannerKeel,
            (FIRST_KEEL_PER_LEVEL * around.ice_m)
                .ceil()
                .clamp(3.0, 25.0),
        );
        return vec![Block::Buttons(vec![Button::new("Show a ridge", show)])];
    };
    let mut own = survey.instrument.clone();
    for (spec, pair) in own.pairs.iter_mut().zip(&survey.pairs) {
        spec.orientation = pair.coil.orientation;
    }
    let key = json(&(ridge, around, &own)).to_string();
    let figure = snapshot.memo.get("planned ridge", key, || {
        planned_figure(ridge, keel_m, around, own)
    });
    vec![
        match &*figure {
            Ok(figure) => Block::Figure(figure.clone()),
            Err(error) => Block::warning(sentence(error)),
        },
        Block::Row(vec![
            form.text(
                setting::PlannerKeel,
                ("Keel depth", "m"),
                "none",
                "Below the level surface. Empty it to hide the ridge.",
            ),
            form.text(
                setting::PlannerKeelWidth,
                ("Keel width", "m"),
                rough(PlannedRidge::WIDTH_PER_KEEL * keel_m),
                "At its base.",
            ),
            form.text(
                setting::PlannerConsolidated,
                ("Consolidated layer", "m"),
                rough(PlannedRidge::CONSOLIDATED_PER_LEVEL * around.ice_m),
                "Below it the keel is rubble.",
            ),
        ]),
        Block::text(format!(
            "The legend gives the share of the keel's depth that each finds without the 2D model. {}",
            ridges::CAVEAT
        )),
    ]
}
