//! The Exponential tab.

use super::calibrate::{conductivities, drilled_thickness};
use crate::figures::along::Along;
use crate::figures::lines::thinned;
use crate::ice::typical;
use crate::numeric::linear_steps;
use crate::numeric::statistics::{extent, median};
use crate::numeric::text::{rough, significant, tally};
use crate::process::exponential::{Curve, Origin, usual_channel};
use crate::screen::{
    Action, Axis, Block, Button, Export, Figure, Ink, Mark, Panel, Point, Shape, Stroke, Tap,
    setting,
};
use crate::survey::EmSurvey;
use crate::views::context::Context;
use crate::views::side;
use crate::{Keyed, Result};

/// The distances over which a curve is drawn if it was fitted to nothing.
const USUAL_DISTANCES_M: (f64, f64) = (0.5, 6.0);
const CURVE_POINTS: usize = 60;
const MOST_DOTS: usize = 600;

fn facts(context: &Context, survey: &EmSurvey, curve: &Curve) -> Block {
    let (rows, unit) = (
        0..survey.track.len(),
        survey.info(curve.channel).unit().label(),
    );
    let (median_m, statuses) = &*context.memo("exponential summary", (), || {
        (
            median(rows.clone().map(|row| curve.thickness_m(survey, row))),
            tally(rows.clone().map(|row| curve.status(survey, row))),
        )
    });
    let [c0, c1, c2] = curve.coefficients.map(|value| significant(value, 5));
    Block::facts([
        ("c0", format!("{c0} {unit}")),
        ("c1", format!("{c1} {unit}")),
        ("c2", format!("{c2} /m")),
        (
            "Median where it has a solution",
            format!("{} m", rough(*median_m)),
        ),
        ("Stations", statuses.clone()),
    ])
}

fn beside_inversion(context: &Context, survey: &EmSurvey, curve: &Curve) -> Figure {
    let count = survey.track.len();
    let results = context
        .results()
        .filter(|results| results.plan.rows() == count);
    let along = results.map_or(Along::by_number(count), |results| Along::new(results.plan));
    let window = along.window(context.project.view.window);
    let line = |name: &str, ink, thickness_m: &dyn Fn(usize) -> Option<f64>| {
        let points = thinned(along.rows(window), |row| along.place(row), thickness_m);
        Mark::new(name, Ink::Series(ink), Shape::Line(Stroke::Bold), points)
    };
    let mut marks = Vec::new();
    if let Some(results) = results {
        marks.push(line("Inversion", 0, &|row| {
            results.station(row).thickness_m()
        }));
    }
    marks.push(line("Exponential", 1, &|row| {
        curve.thickness_m(survey, row)
    }));
    let panel = Panel {
        x: Axis::exact(along.label, window),
        zoom: Some(along.whole()),
        tap: Tap::Station,
        ..Panel::around(("", false), ("Thickness (m)", false), marks).downward()
    };
    Figure::single("Exponential and inversion", panel)
}

fn curve_figure(survey: &EmSurvey, curve: &Curve) -> Figure {
    let (near_m, far_m) = extent(curve.points.iter().map(|&(z, _)| z)).unwrap_or(USUAL_DISTANCES_M);
    let line = linear_steps(near_m, far_m, CURVE_POINTS).map(|z| [z, curve.reading(z)]);
    let dots = curve
        .points
        .iter()
        .take(MOST_DOTS)
        .copied()
        .map(Point::from);
    let dots_name = if curve.points.is_empty() {
        ""
    } else {
        "Fitted to"
    };
    let marks = vec![
        Mark::new(
            "c0 + c1 exp(-c2 z)",
            Ink::Series(1),
            Shape::Line(Stroke::Bold),
            line,
        ),
        Mark::new(dots_name, Ink::Text, Shape::Dots, dots),
    ];
    let channel = survey.info(curve.channel);
    let y_label = format!("{} ({})", channel.name, channel.unit().label());
    let panel = Panel::around(
        ("Distance z from sensor to water (m)", false),
        (&y_label, false),
        marks,
    );
    Figure::single("The curve", panel)
}

fn buttons(context: &Context) -> Block {
    let mut buttons = Vec::new();
    if context.dataset.exponential.origin.is_none() {
        let switch_on = Action::set(setting::ExponentialOrigin, Origin::Model);
        buttons.push(Button::new("Draw it on the section", switch_on).strong(true));
    }
    buttons.extend([
        Button::new(
            "Download thickness (CSV)",
            Action::Export(Export::Exponential),
        ),
        Button::new(
            "Use these coefficients in the other surveys",
            Action::CopyExponential,
        ),
    ]);
    Block::Buttons(buttons)
}

pub fn exponential(context: &Context) -> Result<Vec<Block>> {
    let (survey, curve) = (context.survey()?, context.exponential()?);
    Ok(vec![
        facts(context, &survey, &curve),
        Block::Figure(beside_inversion(context, &survey, &curve)),
        Block::Figure(curve_figure(&survey, &curve)),
        Block::text(
            "A reading beyond c0 has no solution. It is kept, with an empty thickness and that status.",
        ),
        buttons(context),
    ])
}

fn channel_field(context: &Context, survey: &EmSurvey) -> Block {
    let name = |channel| survey.name(channel).to_string();
    context.form.options(
        setting::ExponentialChannel,
        "Channel",
        survey
            .channels()
            .map(|channel| (name(channel), name(channel))),
        name(usual_channel(survey)),
        "Crews usually take the in-phase at 18 kHz.",
    )
}

pub fn settings(context: &Context) -> Vec<Block> {
    let form = &context.form;
    let mut blocks = vec![
        Block::Heading("Exponential".into()),
        form.optional(
            setting::ExponentialOrigin,
            ("Coefficients", "From the model; not on the section"),
            Origin::ALL,
            "Where c0, c1 and c2 come from.",
        ),
    ];
    if let Ok(survey) = context.survey() {
        blocks.push(channel_field(context, &survey));
    }
    match context.dataset.exponential.origin {
        Some(Origin::Typed) => blocks.push(form.text(
            setting::ExponentialCoefficients,
            ("c0, c1, c2", ""),
            "",
            "In the unit of the file's column, such as 13.4, 1366, 0.982.",
        )),
        Some(Origin::Known) => blocks.push(drilled_thickness(context)),
        Some(Origin::Model) | None => blocks.extend(conductivities(context, typical::ICE_S_M)),
    }
    blocks.push(form.toggle(
        setting::ExponentialStart,
        "Start the inversion from it",
        "Tried first at each station, before the automatic starts.",
    ));
    blocks.extend(side::sensor(context));
    blocks
}
