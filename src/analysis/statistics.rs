//! A survey's mean, median and modal thickness, each with its 68 % interval.
//!
//! They describe the ice under the track. How well a track stands for its floe is another matter.

use super::budget::mean_thickness;
use super::weights::{trusted_weights, weights};
use crate::inversion::{Estimate, Results, StationResult};
use crate::numeric::sort_by_number;
use crate::numeric::statistics::{mean, median};
use crate::process::distribution::Distribution;
use crate::survey::Field;
use std::f64::consts::SQRT_2;

/// The shared error at a thickness is that of the stations within this share of the track on either side of it.
const NEIGHBOURHOOD: f64 = 0.05;

/// How far an interval reaches below and above its value.
#[derive(Clone, Copy, Default)]
struct Reach {
    below: f64,
    above: f64,
}

impl Reach {
    fn both_ways(error: f64) -> Self {
        Self {
            below: error,
            above: error,
        }
    }

    /// This shared error, and an independent one that is not shared.
    fn around(self, value: f64, own: Self) -> Estimate {
        Estimate {
            value,
            low: (value - self.below.hypot(own.below)).max(0.0),
            high: value + self.above.hypot(own.above),
            systematic: (self.below + self.above) / 2.0,
        }
    }
}

/// One station's thickness.
#[derive(Clone)]
struct Weighted {
    thickness_m: f64,
    /// Its share of the track, and that of all thinner stations.
    share: f64,
    share_below: f64,
    shared: Reach,
    /// 1σ of the error that changes from station to station.
    own_m: f64,
}

impl Weighted {
    /// The shared error is as lopsided as the station's interval, and no longer than it.
    fn new(found: Estimate, weight: f64) -> Self {
        let half_width = found.half_width();
        let shared = if half_width > 0.0 {
            (found.systematic / half_width).min(1.0)
        } else {
            0.0
        };
        Self {
            thickness_m: found.value,
            share: weight,
            share_below: 0.0,
            shared: Reach {
                below: shared * (found.value - found.low),
                above: shared * (found.high - found.value),
            },
            own_m: half_width * (1.0 - shared * shared).sqrt(),
        }
    }
}

/// The stations in order of thickness. There is at least one.
struct Ranked(Vec<Weighted>);

impl Ranked {
    fn new(found: impl Iterator<Item = Option<Estimate>>, weights: &[f64]) -> Option<Self> {
        let counted = found.zip(weights).filter_map(|(found, &weight)| {
            let found = found.filter(|found| weight > 0.0 && found.value.is_finite())?;
            Some(Weighted::new(found, weight))
        });
        let mut stations: Vec<Weighted> = counted.collect();
        sort_by_number(&mut stations, |one| one.thickness_m);
        let total: f64 = stations.iter().map(|one| one.share).sum();
        let mut share_below = 0.0;
        for one in &mut stations {
            (one.share, one.share_below) = (one.share / total, share_below);
            share_below += one.share;
        }
        (!stations.is_empty()).then_some(Self(stations))
    }

    fn sum(&self, term: impl Fn(&Weighted) -> f64) -> f64 {
        self.0.iter().map(term).sum()
    }

    /// The rank of the station at which this share of the track is reached.
    fn rank(&self, share: f64) -> usize {
        self.0
            .partition_point(|one| one.share_below < share)
            .saturating_sub(1)
    }

    /// Linear between the middles of the stations' shares. `None` beyond the first and the last.
    fn smooth_quantile(&self, share: f64) -> Option<f64> {
        let middle = |one: &Weighted| one.share_below + one.share / 2.0;
        let above = self.0.partition_point(|one| middle(one) < share);
        let (thinner, thicker) = (&self.0[above.checked_sub(1)?], self.0.get(above)?);
        let between = (share - middle(thinner)) / (middle(thicker) - middle(thinner));
        Some(thinner.thickness_m + between * (thicker.thickness_m - thinner.thickness_m))
    }

    fn shared_error(stations: &[Weighted]) -> Reach {
        let share: f64 = stations.iter().map(|one| one.share).sum();
        let mean = |end: fn(Reach) -> f64| {
            stations
                .iter()
                .map(|one| one.share * end(one.shared))
                .sum::<f64>()
                / share
        };
        Reach {
            below: mean(|reach| reach.below),
            above: mean(|reach| reach.above),
        }
    }

    fn shared_error_near(&self, share: f64) -> Reach {
        Self::shared_error(
            &self.0[self.rank(share - NEIGHBOURHOOD)..=self.rank(share + NEIGHBOURHOOD)],
        )
    }

    /// 1σ of what the stations' own errors leave in their mean.
    fn own_error_of_mean_m(&self) -> f64 {
        self.sum(|one| (one.share * one.own_m).powi(2)).sqrt()
    }

    fn mean(&self) -> Estimate {
        let own = Reach::both_ways(self.own_error_of_mean_m());
        Self::shared_error(&self.0).around(self.sum(|one| one.share * one.thickness_m), own)
    }

    /// A station that its own error puts below the median with probability p adds a Bernoulli variance, p (1 − p), to
    /// the share of the track below it. The quantiles turn that share into metres. Where stations are too few to
    /// change places, the median keeps the error of its own station.
    fn median(&self) -> Estimate {
        let middle = &self.0[self.rank(0.5)];
        let median_m = middle.thickness_m;
        let variance = self.sum(|one| {
            if one.own_m == 0.0 {
                return 0.0;
            }
            let below = libm::erfc((one.thickness_m - median_m) / (SQRT_2 * one.own_m)) / 2.0;
            one.share.powi(2) * below * (1.0 - below)
        });

        let ends = [-1.0, 1.0].map(|side| self.smooth_quantile(0.5 + side * variance.sqrt()));
        let own = Reach::both_ways(match ends {
            [Some(low_m), Some(high_m)] => middle.own_m.min((high_m - low_m) / 2.0),
            _ => middle.own_m,
        });
        self.shared_error_near(0.5).around(median_m, own)
    }

    /// It spans every bin that is as full as the fullest, within the counting error of their difference.
    fn mode(&self, distribution: &Distribution) -> Estimate {
        let Distribution {
            mode, bin, shares, ..
        } = distribution;
        let fullest = shares.iter().copied().fold(0.0, f64::max);
        let counting_error = (2.0 * fullest * self.sum(|one| one.share.powi(2))).sqrt();
        let is_rival = |&share: &f64| share > 0.0 && share >= fullest - counting_error;
        let first = shares.iter().position(is_rival).unwrap_or(0);
        let last = shares.iter().rposition(is_rival).unwrap_or(0);
        let own = Reach {
            below: mode - first as f64 * bin,
            above: (last + 1) as f64 * bin - mode,
        };
        let share_below = self.sum(|one| {
            if one.thickness_m < *mode {
                one.share
            } else {
                0.0
            }
        });
        self.shared_error_near(share_below).around(*mode, own)
    }
}

/// The stations whose fit is poor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PoorFits {
    pub count: usize,
    /// Of the stations that have a model.
    pub share: f64,
    /// The mean thickness with them in it; `None` if leaving them out changes nothing, or would leave nothing.
    pub mean_with_them_m: Option<f64>,
}

impl PoorFits {
    /// If more than this share of the stations fit poorly, the cause is more likely a setting than the ice.
    pub const SUSPECT_SHARE: f64 = 0.1;

    /// The share of the stations with a model that fit poorly.
    pub fn share_of(results: Results) -> f64 {
        Self::share_among(results.stations()).unwrap_or(0.0)
    }

    /// The same of some stations. `None` if none of them has a model.
    pub fn share_among<'a>(stations: impl Iterator<Item = StationResult<'a>>) -> Option<f64> {
        let modelled = stations.filter(|station| station.fit().has_model());
        mean(modelled.map(|station| f64::from(station.fit().is_poor())))
    }
}

/// Weighted by distance, and without the poor fits.
#[derive(Clone, Debug, PartialEq)]
pub struct Statistics {
    /// Their intervals reach to the values that they would have with the poor fits.
    pub mean: Estimate,
    pub median: Estimate,
    pub mode: Estimate,
    /// Where snow was probed.
    pub mean_without_snow: Option<Estimate>,
    /// False for a model that gives the stations' total thickness no interval.
    pub has_intervals: bool,
    /// With every reading counted once, as a plain script would: stops along the way count for their duration.
    pub median_by_reading_m: Option<f64>,
    pub distribution: Distribution,
    pub poor_fits: Option<PoorFits>,
}

fn thickness(station: StationResult) -> Option<Estimate> {
    station
        .thickness()
        .or_else(|| station.thickness_m().map(Estimate::exactly))
}

fn without_snow(station: StationResult) -> Option<Estimate> {
    let (snow_m, found) = (station.measured(Field::Snow)?, thickness(station)?);
    Some(Estimate {
        value: found.value - snow_m,
        low: found.low - snow_m,
        high: found.high - snow_m,
        ..found
    })
}

fn reach_to(found: &mut Estimate, value: f64) {
    (found.low, found.high) = (found.low.min(value), found.high.max(value));
}

impl Statistics {
    /// `None` if no station has a thickness.
    pub fn new(results: Results) -> Option<Self> {
        let trusted = trusted_weights(results);
        let thicknesses_m = || results.stations().map(StationResult::thickness_m);
        let distribution = Distribution::new(thicknesses_m(), &trusted)?;
        let ranked = Ranked::new(results.stations().map(thickness), &trusted)?;
        let mut statistics = Self {
            mean: mean_thickness(results).unwrap_or_else(|| ranked.mean()),
            median: ranked.median(),
            mode: ranked.mode(&distribution),
            mean_without_snow: Ranked::new(results.stations().map(without_snow), &trusted)
                .map(|ice| ice.mean()),
            has_intervals: results
                .stations()
                .any(|station| station.thickness().is_some()),
            distribution,
            median_by_reading_m: median(thicknesses_m()),
            poor_fits: None,
        };
        let poor = results.stations().filter(|station| station.fit().is_poor());
        let count = poor.count();
        if count > 0 {
            let all = weights(results.plan);
            let with_them = Distribution::new(thicknesses_m(), &all).filter(|_| all != trusted);
            if let Some(with_them) = &with_them {
                reach_to(&mut statistics.mean, with_them.mean);
                reach_to(&mut statistics.median, with_them.median);
            }
            statistics.poor_fits = Some(PoorFits {
                count,
                share: PoorFits::share_of(results),
                mean_with_them_m: with_them.map(|with_them| with_them.mean),
            });
        }
        Some(statistics)
    }
}
