//! Judges from the evidence whether the sensor is sound, drifted or raw, and whether the data can tell at all.

use super::fit::{Fitted, Fitter, Hypothesis};
use super::{Candidate, SurveyJob, holes};
use crate::earth::ParameterName;
use crate::inversion::budget::{Departures, ErrorModel, SensorState, SurveyPrior};
use crate::inversion::outcome::{Limit, SurveyFit, Verdict};
use crate::inversion::{Fit, ModelKind, Setup};
use crate::numeric::statistics::deviation;
use crate::numeric::{both, side_by_side};

/// Without drill holes, a sensor is corrected only from this many stations, whose distances to the water have this
/// standard deviation in their logarithm. With less, thickness and correction can stand in for each other.
const FEWEST_STATIONS: usize = 20;
const LEAST_RELIEF: f64 = 0.04;
/// Minus twice the log of the prior odds against a drifted sensor: 1 to 150 that it is faultless, so that only many
/// readings can show that, and 1 to 3 that it is raw.
const SOUND_ODDS: f64 = 10.0;
const RAW_ODDS: f64 = 2.2;
/// In standard deviations of the prior.
const UNUSUAL_AMPLITUDE: f64 = 2.0;
/// The unevenness of the ice at the holes is the best of these, each step costing odds of 1 to 3.
const UNEVENNESS_M: [f64; 5] = [0.04, 0.08, 0.16, 0.32, 0.64];
const UNEVENNESS_ODDS: f64 = 2.2;
/// Another preset is suggested if it fits within this many times the noise, and beats the survey's own by more than
/// Akaike's price of two for each further unknown.
const GOOD_RMS: f64 = 1.4;
const PRICE_OF_AN_UNKNOWN: f64 = 2.0;
/// One under a prior is a little less free, which also decides for slush where a platelet layer fits just as well.
const PRICE_UNDER_A_PRIOR: f64 = 1.75;
/// Without holes a raw sensor's gain rests on how the readings change with thickness. The model's own faults change
/// with thickness too, and do not average away, so the stations count for only this share of their number.
const RAW_WEIGHT: f64 = 0.35;

/// A fit, and its evidence with the prior odds.
struct Account {
    state: SensorState,
    fitted: Fitted,
    cost: f64,
}

/// Fits a sensor in this state over real ice, which is allowed to be more uneven as long as the holes ask for that.
fn account(fitter: &Fitter, state: SensorState, plain: &Fitted) -> Option<Account> {
    let uncertainties = &fitter.errors.uncertainties;
    let hypothesis = Hypothesis {
        prior: uncertainties.prior(state),
        local: uncertainties.local,
        unevenness_m: 0.0,
    };
    let odds = match state {
        SensorState::Sound => SOUND_ODDS,
        SensorState::Drifted => 0.0,
        SensorState::Raw => RAW_ODDS,
    };
    let fitted = fitter.fit(&hypothesis, Some(plain))?;
    let mut best = Account {
        state,
        cost: fitted.evidence_cost() + odds,
        fitted,
    };
    for (step, unevenness_m) in (1..)
        .zip(UNEVENNESS_M)
        .take_while(|_| has_holes(fitter.candidate))
    {
        let fitted = fitter.fit(
            &Hypothesis {
                unevenness_m,
                ..hypothesis.clone()
            },
            Some(&best.fitted),
        )?;
        let cost = fitted.evidence_cost() + odds + f64::from(step) * UNEVENNESS_ODDS;
        // The first steps may be too small to matter, so they need not pay their way at once.
        if cost > best.cost + UNEVENNESS_ODDS {
            break;
        } else if cost < best.cost {
            best = Account {
                state,
                fitted,
                cost,
            };
        }
    }
    Some(best)
}

/// The account of a sensor that is not sound. Where the data cannot tell, they cannot rule out a raw sensor either, and
/// a poor fit speaks for one. Elsewhere raw is tried only if the drift would have to be unusually large, or leaves a
/// misfit, and the better of the two is taken.
fn faulty_account(fitter: &Fitter, plain: &Fitted, can_tell: bool) -> Option<Account> {
    let raw_account = || account(fitter, SensorState::Raw, plain);
    if !can_tell && plain.usual_rms().is_some_and(|rms| rms > Fit::POOR_RMS) {
        return raw_account();
    }
    let drifted = account(fitter, SensorState::Drifted, plain)?;
    let amplitudes = &drifted.fitted.posterior.amplitudes;
    let is_usual = amplitudes
        .iter()
        .all(|amplitude| amplitude.abs() < UNUSUAL_AMPLITUDE)
        && drifted.fitted.hypothesis.unevenness_m == 0.0
        && drifted
            .fitted
            .usual_rms()
            .is_some_and(|rms| rms <= GOOD_RMS);
    let raw = (!is_usual).then(raw_account).flatten();
    Some(raw.filter(|raw| raw.cost < drifted.cost).unwrap_or(drifted))
}

fn has_holes(candidate: &Candidate) -> bool {
    candidate.sites.iter().any(|sampled| {
        sampled
            .site
            .known
            .iter()
            .any(|known| known.layers == candidate.setup.drilled)
    })
}

/// The model and the settings taken at their word.
fn plain_fit(fitter: &Fitter) -> Option<Fitted> {
    let prior = SurveyPrior::ideal(fitter.errors.uncertainties.coils.len());
    fitter.fit(
        &Hypothesis {
            prior,
            local: Departures::default(),
            unevenness_m: 0.0,
        },
        None,
    )
}

/// Why the readings alone cannot tell the sensor from the ice, if they cannot.
fn limit(fitter: &Fitter, plain: &Fitted) -> Option<Limit> {
    let setup = &fitter.candidate.setup;
    let mut stations = fitter.stations(&plain.values());
    let members = plain
        .members
        .iter()
        .zip(&fitter.candidate.sites)
        .filter_map(|(member, sampled)| Some((member.as_ref()?, sampled)));
    let checked = members.filter(|(member, _)| member.reduced.freedom > 0.0);
    let ln_distances: Vec<f64> = checked
        .map(|(member, sampled)| {
            let model = stations.objective.model_from_x(&member.x);
            let height_m = sampled
                .site
                .height_m
                .unwrap_or(model[ParameterName::SensorHeight]);
            (height_m
                + model.thicknesses()[setup.drilled.clone()]
                    .iter()
                    .sum::<f64>())
            .ln()
        })
        .collect();
    if setup.em_pairs().count() < 2 || ln_distances.is_empty() {
        Some(Limit::FewChannels)
    } else if ln_distances.len() < FEWEST_STATIONS {
        Some(Limit::ShortLine)
    } else {
        (deviation(ln_distances) < Some(LEAST_RELIEF)).then_some(Limit::LevelIce)
    }
}

/// For one station.
fn price_of_unknowns(setup: &Setup) -> f64 {
    let price = |&index: &usize| match setup.parameters[index].prior {
        Some(_) => PRICE_UNDER_A_PRIOR,
        None => PRICE_OF_AN_UNKNOWN,
    };
    setup.free.iter().map(price).sum()
}

/// The best other preset, if it explains the data with a sensor that is no worse than drifted, and clearly better.
fn better_model(job: &SurveyJob, own_cost: f64) -> Option<ModelKind> {
    let cost_of = |rival: &Candidate| {
        let fitter = Fitter {
            candidate: rival,
            errors: rival.setup.errors.as_deref()?,
        };
        let plain = plain_fit(&fitter)?;
        let found = match plain.usual_rms()? {
            ..=GOOD_RMS => Account {
                state: SensorState::Sound,
                cost: plain.evidence_cost(),
                fitted: plain,
            },
            _ => account(&fitter, SensorState::Drifted, &plain)?,
        };
        let further = price_of_unknowns(&rival.setup) - price_of_unknowns(&job.own.setup);
        let cost = found.cost + further * rival.sites.len() as f64;
        (found.fitted.usual_rms()? <= GOOD_RMS && cost < own_cost).then_some((rival.kind, cost))
    };
    side_by_side(&job.rivals, cost_of)
        .into_iter()
        .flatten()
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(kind, _)| kind)
}

impl Account {
    /// The errors that this account leaves, with nothing applied yet.
    fn errors(&self, before: &ErrorModel) -> ErrorModel {
        let posterior = self.fitted.posterior.clone();
        ErrorModel {
            state: self.state,
            amplitudes: posterior.amplitudes,
            covariance: posterior.covariance,
            unevenness_m: self.fitted.hypothesis.unevenness_m,
            ..before.clone()
        }
    }
}

fn judge(job: &SurveyJob, fitter: &Fitter) -> Option<SurveyFit> {
    let plain = plain_fit(fitter)?;
    let (limit, with_holes) = (limit(fitter, &plain), has_holes(fitter.candidate));
    let left_alone = |verdict, errors| SurveyFit {
        verdict,
        errors,
        holes: Vec::new(),
        better_model: None,
    };
    if limit == Some(Limit::FewChannels) && !with_holes {
        return Some(left_alone(
            Verdict::CannotTell(Limit::FewChannels),
            fitter.errors.clone(),
        ));
    }

    let (sound, faulty) = both(
        || account(fitter, SensorState::Sound, &plain),
        || faulty_account(fitter, &plain, limit.is_none() || with_holes),
    );
    let (sound, faulty) = (sound?, faulty?);
    let plain_cost = plain.evidence_cost() + SOUND_ODDS;
    let least_cost = plain_cost.min(sound.cost).min(faulty.cost);
    let fits_as_it_is =
        plain.usual_rms().is_none_or(|rms| rms <= GOOD_RMS) && least_cost == plain_cost;
    let better_model = if fits_as_it_is {
        None
    } else {
        better_model(job, least_cost)
    };
    // A sensor that is noisier than stated is still corrected, if that removes most of the misfit or holes vouch for it.
    let misfits = faulty.fitted.usual_rms().zip(plain.usual_rms());
    let is_unexplained = !with_holes
        && misfits.is_some_and(|(left, before)| left > Fit::POOR_RMS && left > before / 2.0);
    if better_model.is_some() || is_unexplained {
        return Some(SurveyFit {
            better_model,
            ..left_alone(Verdict::Unexplained, fitter.errors.clone())
        });
    }

    // Whatever is applied, the intervals allow for the drift that the data cannot rule out.
    let mut errors = faulty.errors(fitter.errors);
    if faulty.state == SensorState::Raw && !with_holes {
        errors.covariance = faulty
            .fitted
            .covariance_with_weight(RAW_WEIGHT, &errors.uncertainties.least)?;
    }
    let verdict = match limit {
        Some(limit) if !with_holes => Verdict::CannotTell(limit),
        _ if least_cost == plain_cost => Verdict::Judged(SensorState::Sound),
        _ => {
            let best = if sound.cost < faulty.cost {
                &sound
            } else {
                &faulty
            };
            errors.applied = best.fitted.values();
            Verdict::Judged(best.state)
        }
    };
    Some(SurveyFit {
        verdict,
        holes: holes::leave_one_out(fitter, &faulty.fitted, &errors),
        errors,
        better_model: None,
    })
}

/// `None` if the sample gives no equations, and the priors must stand.
pub(in crate::inversion::jobs) fn solve(job: &SurveyJob) -> Option<SurveyFit> {
    let errors = job.own.setup.errors.as_deref()?;
    let mut candidate = job.own.clone();
    holes::add_errors_of_place(
        &mut candidate,
        &mut Fitter {
            candidate: &job.own,
            errors,
        }
        .stations(&errors.applied),
    );
    judge(
        job,
        &Fitter {
            candidate: &candidate,
            errors,
        },
    )
}
