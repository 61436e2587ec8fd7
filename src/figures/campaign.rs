//! Many surveys in one picture: their distributions, their map, and their thickness against the date.

use crate::analysis::digest::Digest;
use crate::analysis::statistics::Statistics;
use crate::figures::lines::BREAK;
use crate::formats::time::DAY_S;
use crate::process::Plane;
use crate::process::distribution::Distribution;
use crate::screen::{Action, Axis, Figure, Ink, Mark, Panel, Point, Shape, Stroke, Tap};

/// More lines than this cannot be told apart by their colours, and share one.
const MOST_NAMED: usize = 6;
/// The axis ends where every distribution has this share of its track.
const DRAWN_SHARE: f64 = 0.95;
const MOST_BINS: f64 = 40.0;

/// A survey that has a thickness.
pub struct Member<'a> {
    pub name: &'a str,
    pub digest: &'a Digest,
    pub thickness: &'a Statistics,
    /// What a tap on it does.
    pub open: Action,
}

/// The thickness below which a distribution has [`DRAWN_SHARE`] of its track.
fn drawn_m(distribution: &Distribution) -> f64 {
    let mut below = 0.0;
    let bins = distribution.shares.iter().take_while(|&&share| {
        below += share;
        below - share < DRAWN_SHARE
    });
    bins.count() as f64 * distribution.bin
}

/// Up to `end_m`, in bins wide enough that many lines can be followed.
fn density(distribution: &Distribution, end_m: f64) -> impl Iterator<Item = Point> {
    let merged = (end_m / MOST_BINS / distribution.bin).ceil().max(1.0);
    let bin_m = merged * distribution.bin;
    let shares = distribution
        .shares
        .chunks(merged as usize)
        .map(|shares| shares.iter().sum());
    let points = shares
        .chain([0.0])
        .enumerate()
        .map(move |(bin, share): (usize, f64)| [(bin as f64 + 0.5) * bin_m, share / bin_m]);
    points.take_while(move |point| point[0] < end_m + bin_m)
}

pub fn distributions(members: &[Member]) -> Option<Figure> {
    let all = members.iter().map(|member| &member.thickness.distribution);
    let end_m = all.clone().map(drawn_m).reduce(f64::max)?;
    let lines = all.map(|distribution| density(distribution, end_m));
    let marks = match members.len() {
        ..=MOST_NAMED => {
            let named = members.iter().zip(lines).enumerate();
            named
                .map(|(i, (member, line))| {
                    Mark::new(member.name, Ink::Series(i), Shape::Line(Stroke::Bold), line)
                })
                .collect()
        }
        _ => {
            let all = lines.flat_map(|line| line.chain([BREAK]));
            vec![Mark::new(
                "A line for each survey",
                Ink::Series(0),
                Shape::Line(Stroke::Thin),
                all,
            )]
        }
    };
    let panel = Panel::around(
        ("Thickness, snow included (m)", false),
        ("Share of the track per metre", false),
        marks,
    );
    Some(Figure::single("Thickness distributions", panel))
}

/// In the plane that touches the Earth at the first survey, so that the pole is an ordinary place.
pub fn map(members: &[Member]) -> Option<Figure> {
    let &[latitude, longitude] = members
        .iter()
        .find_map(|member| member.digest.places.first())?;
    let plane = Plane::at(latitude, longitude);
    let (mut dots, mut means, mut targets) = (Vec::new(), Vec::new(), Vec::new());
    for member in members {
        for &[latitude, longitude] in &member.digest.places {
            let place = plane.local(latitude, longitude);
            let point = [place.east_m / 1e3, place.north_m / 1e3];
            dots.push(point);
            means.push(member.thickness.mean.value);
            targets.push((point, member.open.clone()));
        }
    }
    let shades = Shape::Shaded(means.iter().map(|&mean_m| mean_m.into()).collect());
    let panel = Panel {
        colours: Some(Axis::new("Mean thickness (m)", means, false, 0.0)),
        is_map: true,
        tap: Tap::Nearest(targets),
        ..Panel::around(
            ("East (km)", false),
            ("North (km)", false),
            vec![Mark::new("", Ink::Text, shades, dots)],
        )
    };
    let degrees = |angle: f64, [positive, negative]: [char; 2]| {
        format!(
            "{:.2}° {}",
            angle.abs(),
            if angle < 0.0 { negative } else { positive }
        )
    };
    let title = format!(
        "Map, from {}, {}",
        degrees(latitude, ['N', 'S']),
        degrees(longitude, ['E', 'W'])
    );
    Some(Figure::single(&title, panel))
}

/// `None` unless two surveys have a date.
pub fn against_date(members: &[Member]) -> Option<Figure> {
    let dated: Vec<(f64, &Member)> = members
        .iter()
        .filter_map(|member| Some((member.digest.start_s?, member)))
        .collect();
    let &(first_s, first) = dated
        .iter()
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .filter(|_| dated.len() > 1)?;
    let midnight_s = (first_s / DAY_S).floor() * DAY_S;
    let points = |of: fn(&Statistics) -> f64| {
        dated
            .iter()
            .map(move |&(start_s, member)| [(start_s - midnight_s) / DAY_S, of(member.thickness)])
    };
    let bars = points(|all| all.mean.low)
        .zip(points(|all| all.mean.high))
        .flat_map(|(low, high)| [low, high]);
    let marks = vec![
        Mark::new("", Ink::Series(0), Shape::Sticks, bars),
        Mark::new(
            "Mean",
            Ink::Series(0),
            Shape::Dots,
            points(|all| all.mean.value),
        ),
        Mark::new(
            "Mode",
            Ink::Series(1),
            Shape::Rings,
            points(|all| all.mode.value),
        ),
    ];
    let opens = dated.iter().map(|(_, member)| member.open.clone());
    let days = format!("Days from {}", first.digest.date()?);
    let panel = Panel {
        tap: Tap::Nearest(points(|all| all.mean.value).zip(opens).collect()),
        ..Panel::around((&days, false), ("Thickness (m)", false), marks)
    };
    Some(Figure::single("Thickness against date", panel))
}
