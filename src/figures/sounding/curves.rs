//! Sorts a station's data into curves, and gives each its place on the x axis.

use crate::Keyed;
use crate::earth::ParameterName;
use crate::forward::{Array, Coil, Electrodes};
use crate::inversion::{Acquisition, EmPair};
use crate::numeric::statistics::extent;
use crate::numeric::{log_steps, sort_by_number};
use crate::survey::{Channel, Component};

/// A model's curve is smooth with so many points.
const DC_CURVE_POINTS: usize = 40;
const EM_CURVE_POINTS: usize = 30;
/// Arrays whose b / a differ by less lie on one curve.
const SAME_SHAPE: f64 = 0.02;

/// A datum's position among the data, and its place on the x axis.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub datum: usize,
    pub x: f64,
}

/// The same measurement at many more places, for a smooth line.
pub(super) struct Dense {
    pub acquisition: Acquisition,
    /// Each is a line of its own.
    pub pieces: Vec<Vec<Placed>>,
}

/// Data that are joined by one curve, from left to right.
pub(super) struct DataCurve {
    pub name: String,
    pub data: Vec<Placed>,
    pub dense: Option<Dense>,
}

fn sorted(data: impl Iterator<Item = Placed>) -> Vec<Placed> {
    let mut data: Vec<Placed> = data.collect();
    sort_by_number(&mut data, |placed| placed.x);
    data
}

fn differ_only_in_size(electrodes: &[Electrodes]) -> bool {
    let shape = |one: &Electrodes| one.b_m / one.a_m;
    electrodes.iter().all(|one| {
        one.array.is_some()
            && (shape(one) - shape(&electrodes[0])).abs() < SAME_SHAPE
            && (one.array == electrodes[0].array || one.b_m == 0.0)
    })
}

/// The spacings over which the curve of one MN is drawn: those of its readings, and from an end that no other MN
/// shares, half way on to the next reading.
fn reach_m(own: &[&Electrodes], all: &[Electrodes]) -> Option<(f64, f64)> {
    let (first, last) = extent(own.iter().map(|one| one.a_m))?;
    let others = all
        .iter()
        .filter(|one| !own.contains(one))
        .map(|one| one.a_m);
    let is_overlapped = |end: f64| {
        let mut within = others.clone().filter(|a| (first..=last).contains(a));
        within.any(|a| (a / end).ln().abs() <= (last / first).ln() / 2.0)
    };
    let toward = |end: f64, next: Option<f64>| match next {
        Some(next) if !is_overlapped(end) => (end * next).sqrt(),
        _ => end,
    };
    let before = others.clone().filter(|&a| a < first).reduce(f64::max);
    let after = others.clone().filter(|&a| a > last).reduce(f64::min);
    Some((toward(first, before), toward(last, after)))
}

/// Arrays at close steps along each of a sounding's curves: one if all its arrays have one shape, and otherwise one for
/// each MN. `None` for electrodes that were placed freely, which lie on no curve.
fn dense_arrays(all: &[Electrodes]) -> Option<Vec<Vec<Electrodes>>> {
    let (first, last) = extent(all.iter().map(|one| one.a_m))?;
    if differ_only_in_size(all) {
        let spacings = log_steps(first, last, DC_CURVE_POINTS);
        return Some(vec![spacings.map(|a| all[0].resized(a)).collect()]);
    }
    let mut curves = Vec::new();
    for (position, one) in all.iter().enumerate() {
        let is_alike = |other: &&Electrodes| (other.array, other.b_m) == (one.array, one.b_m);
        if all[..position].iter().any(|earlier| is_alike(&earlier)) {
            continue;
        }
        let (array, own) = (one.array?, Vec::from_iter(all.iter().filter(is_alike)));
        let (from, to) = reach_m(&own, all)?;
        let steps = DC_CURVE_POINTS as f64 * (to / from).ln() / (last / first).ln();
        let spacings = log_steps(from, to, 1 + steps.ceil() as usize);
        // Before its first reading a long MN may not fit between A and B.
        let arrays = spacings.filter_map(|a| Electrodes::array(array, a, one.b_m).ok());
        curves.push(arrays.collect());
    }
    Some(curves)
}

/// `first` is the position of the sounding's first datum.
pub(super) fn dc_curve(
    name: String,
    electrodes: &[Electrodes],
    level: Option<ParameterName>,
    first: usize,
) -> DataCurve {
    let place = |(one, datum): (&Electrodes, usize)| Placed { datum, x: one.a_m };
    let data = sorted(electrodes.iter().zip(first..).map(place));
    let dense = dense_arrays(electrodes).map(|curves| {
        let mut positions = 0..;
        let piece = |curve: &Vec<Electrodes>| curve.iter().zip(&mut positions).map(place).collect();
        Dense {
            pieces: curves.iter().map(piece).collect(),
            acquisition: Acquisition::Dc {
                electrodes: curves.concat(),
                level,
            },
        }
    });
    DataCurve { name, data, dense }
}

/// The name of the length on a DC sounding's x axis.
pub(super) fn spacing_label<'a>(electrodes: impl Iterator<Item = &'a Electrodes>) -> String {
    let mut names: Vec<&str> = Vec::new();
    for one in electrodes {
        let name = match one.array {
            Some(Array::Wenner) => "Wenner spacing a",
            Some(Array::Schlumberger) => "Schlumberger AB/2",
            Some(Array::EquatorialDipole) => "Equatorial dipole separation",
            Some(Array::InlineDipole) => "In-line dipole separation",
            Some(Array::PoleDipole) => "Pole-dipole separation",
            Some(Array::PolePole) => "Pole-pole spacing a",
            None => "Mean electrode distance",
        };
        if !names.contains(&name) {
            names.push(name);
        }
    }
    match names[..] {
        [only] => format!("{only} (m)"),
        [one, other] => format!("{one}; {other} (m)"),
        _ => "Spacing of each array (m)".into(),
    }
}

/// What tells coil pairs apart.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum EmAxis {
    Frequency,
    Height,
    Spacing,
}

impl EmAxis {
    /// The first that varies among the pairs.
    pub fn of(pairs: &[&EmPair]) -> Self {
        let varies = |axis: &Self| {
            pairs
                .iter()
                .any(|pair| axis.place(pair) != axis.place(pairs[0]))
        };
        [Self::Frequency, Self::Height, Self::Spacing]
            .into_iter()
            .find(varies)
            .unwrap_or(Self::Frequency)
    }

    fn place(self, pair: &EmPair) -> f64 {
        match self {
            Self::Frequency => pair.coil.frequency_hz,
            Self::Height => pair.raised_m,
            Self::Spacing => pair.coil.spacing_m,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Frequency => "Frequency (Hz)",
            Self::Height => "Height above the lowest (m)",
            Self::Spacing => "Coil spacing (m)",
        }
    }
}

/// One EM instrument's part of the data.
pub(super) struct EmData<'a> {
    pub pairs: &'a [EmPair],
    pub height_m: Option<f64>,
    /// The position of its first datum.
    pub first: usize,
    pub axis: EmAxis,
}

impl EmData<'_> {
    /// A curve for each component of each group of pairs, through the data that are `wanted`.
    pub fn curves(&self, wanted: impl Fn(usize) -> bool) -> Vec<DataCurve> {
        let mut curves = Vec::new();
        for group in self.groups() {
            for component in Component::BOTH {
                let place = |&pair: &usize| Placed {
                    datum: self.first + Channel::new(pair, component).position(),
                    x: self.axis.place(&self.pairs[pair]),
                };
                let data = sorted(
                    group
                        .iter()
                        .map(place)
                        .filter(|placed| wanted(placed.datum)),
                );
                if !data.is_empty() {
                    curves.push(DataCurve {
                        name: self.name(&self.pairs[group[0]], component),
                        dense: self.spectrum(&group, component, &data),
                        data,
                    });
                }
            }
        }
        curves
    }

    /// Pairs of one orientation, each at a place of its own.
    fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (index, pair) in self.pairs.iter().enumerate() {
            let suits = |&other: &usize| {
                let other = &self.pairs[other];
                other.coil.orientation == pair.coil.orientation
                    && self.axis.place(other) != self.axis.place(pair)
            };
            match groups.iter_mut().rfind(|group| group.iter().all(suits)) {
                Some(group) => group.push(index),
                None => groups.push(vec![index]),
            }
        }
        groups
    }

    fn name(&self, pair: &EmPair, component: Component) -> String {
        let orientation = pair.coil.orientation;
        if self
            .pairs
            .iter()
            .all(|other| other.coil.orientation == orientation)
        {
            component.label().into()
        } else {
            format!("{} {}", component.label(), orientation.key().to_uppercase())
        }
    }

    /// The frequencies between those of the data, if the group is one sensor at several frequencies.
    fn spectrum(&self, group: &[usize], component: Component, data: &[Placed]) -> Option<Dense> {
        let sensor = &self.pairs[group[0]];
        let tuned = |frequency_hz| EmPair {
            coil: Coil {
                frequency_hz,
                ..sensor.coil
            },
            raised_m: sensor.raised_m,
            calibration: None,
        };
        let is_same_sensor = |&pair: &usize| {
            let pair = &self.pairs[pair];
            pair.coil == tuned(pair.coil.frequency_hz).coil && pair.raised_m == sensor.raised_m
        };
        if self.axis != EmAxis::Frequency || group.len() < 2 || !group.iter().all(is_same_sensor) {
            return None;
        }
        let frequencies = log_steps(data.first()?.x, data.last()?.x, EM_CURVE_POINTS);
        let place = |(pair, x)| Placed {
            datum: Channel::new(pair, component).position(),
            x,
        };
        Some(Dense {
            acquisition: Acquisition::Em {
                pairs: frequencies.clone().map(tuned).collect(),
                height_m: self.height_m,
            },
            pieces: vec![frequencies.enumerate().map(place).collect()],
        })
    }
}
