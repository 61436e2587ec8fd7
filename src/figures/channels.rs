//! An EM survey's readings along its track.

use super::along::Along;
use super::lines::thinned;
use crate::Keyed;
use crate::numeric::text::short;
use crate::screen::{Axis, Ink, Mark, Shape, Stroke};
use crate::survey::{Channel, CoilPair, Component, EmSurvey};
use std::ops::Range;

/// More lines than this cannot be told apart.
const MOST_CHANNELS: usize = 24;

/// What tells a coil pair from the survey's others: "5310 Hz", or "VCP 1.18 m". A lone pair is described in full.
fn pair_name(survey: &EmSurvey, channel: Channel) -> String {
    let parts = |pair: &CoilPair| {
        [
            pair.coil.orientation.key().to_uppercase(),
            format!("{} m", short(pair.coil.spacing_m)),
            format!("{} Hz", short(pair.coil.frequency_hz)),
            format!("raised {} m", short(pair.raised_m)),
        ]
    };
    let own = parts(&survey.pairs[channel.pair]);
    let all: Vec<_> = survey.pairs.iter().map(parts).collect();
    let telling: Vec<&str> = (0..own.len())
        .filter(|&part| all.iter().any(|other| other[part] != own[part]))
        .map(|part| own[part].as_str())
        .collect();
    let [orientation, spacing, frequency, _] = &own;
    if telling.is_empty() {
        format!("{orientation}, {spacing} coils, {frequency}")
    } else {
        telling.join(" ")
    }
}

pub fn channel_mark(
    survey: &EmSurvey,
    channel: Channel,
    rows: Range<usize>,
    along: &Along,
) -> Mark {
    let follows_inphase = channel.component == Component::Quadrature
        && survey.is_used(Channel::new(channel.pair, Component::Inphase));
    let (name, stroke) = if follows_inphase {
        (String::new(), Stroke::Dashed)
    } else {
        (pair_name(survey, channel), Stroke::Thin)
    };
    let shape = if rows.len() > 1 {
        Shape::Line(stroke)
    } else {
        Shape::Dots
    };
    let points = thinned(
        rows,
        |row| along.place(row),
        |row| survey.value(row, channel),
    );
    Mark::new(name, Ink::Series(channel.pair), shape, points)
}

/// The channels in use, with their axis: a colour for each pair, the in-phase thin and the quadrature dashed.
pub fn channel_marks(survey: &EmSurvey, rows: Range<usize>, along: &Along) -> (Axis, Vec<Mark>) {
    let used = survey.used_channels().take(MOST_CHANNELS);
    let marks: Vec<Mark> = used
        .clone()
        .map(|channel| channel_mark(survey, channel, rows.clone(), along))
        .collect();
    let has = |component| used.clone().any(|channel| channel.component == component);
    let label = match (has(Component::Inphase), has(Component::Quadrature)) {
        (true, true) => "I, Q dashed (ppm)",
        (true, false) => "In-phase (ppm)",
        (false, _) => "Quadrature (ppm)",
    };
    let readings = marks.iter().flat_map(|mark| &mark.points).map(|&[_, y]| y);
    (Axis::linear(label, readings), marks)
}
