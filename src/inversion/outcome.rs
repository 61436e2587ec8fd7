//! What an inversion found, stored compactly: a day's survey has 300,000 stations.

use super::budget::{ErrorModel, SensorState};
use super::crossings::Crossings;
use super::{ModelKind, Setup};
use crate::earth::ParameterName;
use crate::numeric::Maybe;
use serde::{Deserialize, Serialize};

keyed_enum! {
    /// How a station's inversion ended.
    #[non_exhaustive]
    Status {
        Pending = "not inverted", "not inverted yet";
        Converged = "converged", "converged";
        PoorFit = "poor fit", "poor fit: the misfit is above twice the errors";
        AtBound = "at a bound", "a parameter has reached one of its bounds";
        Failed = "failed", "the inversion did not converge";
        LeftOut = "left out", "no usable reading";
        NearRidge = "near a ridge", "near a ridge or an edge, where a layered model is wrong";
    }
}

/// A value with its 68 % interval.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Estimate<T = f64> {
    pub value: T,
    pub low: T,
    pub high: T,
    /// The 1σ error that all stations of a survey share, which the interval includes.
    pub systematic: T,
}

impl<T> Estimate<T> {
    fn map<U>(self, change: impl Fn(T) -> U) -> Estimate<U> {
        Estimate {
            value: change(self.value),
            low: change(self.low),
            high: change(self.high),
            systematic: change(self.systematic),
        }
    }
}

impl Estimate {
    pub fn exactly(value: f64) -> Self {
        Self {
            value,
            low: value,
            high: value,
            systematic: 0.0,
        }
    }

    /// The same for one over the value.
    pub fn reciprocal(self) -> Self {
        Self {
            value: self.value.recip(),
            low: self.high.recip(),
            high: self.low.recip(),
            systematic: self.systematic / self.value.powi(2),
        }
    }

    pub fn half_width(self) -> f64 {
        (self.high - self.low) / 2.0
    }

    pub fn holds(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}

/// Why one of a station's two solutions was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reason {
    /// Its stretch of the track joins a station that has one solution: thick ice, the other dipole mode or a drill hole.
    Joins,
    /// The profile runs smoothly through the response's peak, from a stretch that joins one.
    Crosses,
    /// It goes with its neighbours, but they could all have their other solutions.
    Follows,
    Undecided,
}

impl Reason {
    pub fn decides(self) -> bool {
        matches!(self, Self::Joins | Self::Crosses)
    }

    /// Ends the sentence "the thinner is taken".
    pub(super) fn clause(self) -> &'static str {
        match self {
            Self::Joins => "since its stretch joins a station with one solution",
            Self::Crosses => "since the profile runs smoothly through the response's peak",
            Self::Follows => "to go with its neighbours but is undecided",
            Self::Undecided => "but is undecided",
        }
    }
}

/// What there is to say of a station besides its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fit {
    pub status: Status,
    /// The misfit in units of the errors; missing if there is no model.
    pub rms: Maybe<f32>,
    /// 100 times the rms of ln(model / data), over the DC readings.
    pub rms_percent: Maybe<f32>,
    /// The main layer's thickness in a separate solution that fits as well.
    pub second_m: Maybe<f32>,
    /// Why that one was not taken, where the neighbours were asked.
    pub reason: Option<Reason>,
    /// The interface picked from a smooth model, and its transition's width.
    pub interface_m: Maybe<f32>,
    pub width_m: Maybe<f32>,
}

impl Fit {
    /// Hunkeler et al. (2016) grey out stations above this misfit.
    pub const POOR_RMS: f64 = 2.0;

    pub fn without_model(status: Status) -> Self {
        let missing = Maybe::<f32>::default();
        Self {
            status,
            rms: missing,
            rms_percent: missing,
            second_m: missing,
            reason: None,
            interface_m: missing,
            width_m: missing,
        }
    }

    /// Whatever the status, which may name a bound instead.
    pub fn is_poor(&self) -> bool {
        self.status == Status::PoorFit || self.rms.get() > Some(Self::POOR_RMS)
    }

    #[inline]
    pub fn has_model(&self) -> bool {
        self.rms.get().is_some()
    }
}

/// The results of consecutive stations.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StationTable {
    first: usize,
    /// How many estimates a station has.
    width: usize,
    fits: Vec<Fit>,
    estimates: Vec<Estimate<f32>>,
}

impl StationTable {
    pub(super) fn starting_at(first: usize, width: usize) -> Self {
        Self {
            first,
            width,
            fits: Vec::new(),
            estimates: Vec::new(),
        }
    }

    pub(super) fn pending(stations: usize, width: usize) -> Self {
        Self {
            first: 0,
            width,
            fits: vec![Fit::without_model(Status::Pending); stations],
            estimates: vec![Estimate::default(); stations * width],
        }
    }

    pub(super) fn push(&mut self, fit: Fit, estimates: impl Iterator<Item = Estimate>) {
        self.fits.push(fit);
        self.estimates
            .extend(estimates.map(|estimate| estimate.map(|value| value as f32)));
    }

    pub(super) fn push_without_model(&mut self, status: Status) {
        self.push(
            Fit::without_model(status),
            std::iter::repeat_n(Estimate::default(), self.width),
        );
    }

    /// Takes in the results of some of its stations.
    pub(super) fn absorb(&mut self, part: &Self) {
        self.fits[part.first..][..part.fits.len()].copy_from_slice(&part.fits);
        self.estimates[part.first * self.width..][..part.estimates.len()]
            .copy_from_slice(&part.estimates);
    }

    /// Marks a station as near a ridge, and adds the error that this brings to the estimates at `places`.
    pub(super) fn doubt(&mut self, row: usize, places: &[usize], less: f64, more: f64) {
        if self.fits[row].status == Status::Converged {
            self.fits[row].status = Status::NearRidge;
        }
        for place in places {
            let found = &mut self.estimates[row * self.width + place];
            found.low = (found.value - (found.value - found.low).hypot(less as f32)).max(0.0);
            found.high = found.value + (found.high - found.value).hypot(more as f32);
        }
    }

    /// Gives a station that has a model the status and misfit of its 2D section.
    pub(super) fn refit(&mut self, row: usize, status: Status, rms: f64) {
        if self.fits[row].has_model() {
            self.fits[row] = Fit {
                rms: Maybe::from(rms).narrowed(),
                ..Fit::without_model(status)
            };
        }
    }

    pub(super) fn has_shape(&self, stations: usize, width: usize) -> bool {
        (
            self.first,
            self.width,
            self.fits.len(),
            self.estimates.len(),
        ) == (0, width, stations, stations * width)
    }

    #[inline]
    pub(super) fn fit(&self, row: usize) -> &Fit {
        &self.fits[row]
    }

    #[inline]
    pub(super) fn estimate(&self, row: usize, place: usize) -> Estimate {
        self.estimates[row * self.width + place].map(f64::from)
    }
}

impl StationTable {
    /// What a drill would give at a station that was solved with this setup, where that is fitted.
    pub(super) fn drilled_thickness(&self, row: usize, setup: &Setup) -> Option<Estimate> {
        let place = match setup.drilled.len() {
            0 => None,
            1 => setup.place_among_free(ParameterName::Thickness(setup.drilled.start)),
            _ => Some(setup.free.len()),
        };
        place
            .filter(|_| self.fit(row).has_model())
            .map(|place| self.estimate(row, place))
    }
}

/// Why the readings alone cannot tell a sensor's errors from the ice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limit {
    FewChannels,
    ShortLine,
    LevelIce,
}

/// What the data say of the sensor. It is corrected only if it is judged drifted or raw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Judged(SensorState),
    CannotTell(Limit),
    /// The misfit is not of a kind that a sensor's errors make.
    Unexplained,
}

/// The thickness at a drill hole, from a fit that did not have that hole.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct HolePrediction {
    pub row: usize,
    pub drilled_m: f64,
    /// 1σ, of its depth and its place together.
    pub drilled_error_m: f64,
    pub found: Estimate,
}

/// The result of the survey stage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SurveyFit {
    pub verdict: Verdict,
    pub errors: ErrorModel,
    pub holes: Vec<HolePrediction>,
    /// Another preset that fits where the survey's own does not.
    pub better_model: Option<ModelKind>,
}

/// The results of every stage of a run. [`super::Results`] reads them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// The survey stage's fit, and the setup that it gives the stations.
    pub(super) survey: Option<(SurveyFit, Setup)>,
    pub(super) stations: StationTable,
    pub(super) crossings: Crossings,
}

impl Outcome {
    /// The memory that the stations' results take, which is nearly all of a long survey's.
    pub fn station_bytes(&self) -> usize {
        size_of_val(&*self.stations.fits) + size_of_val(&*self.stations.estimates)
    }
}
