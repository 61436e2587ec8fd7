//! What an inversion with the whole error has found, in words: about the sensor, the drill holes, the mean and the error.

use crate::Keyed;
use crate::analysis::better_model::better_model;
use crate::analysis::budget::Budget;
use crate::analysis::self_calibration::SelfCalibration;
use crate::analysis::statistics::Statistics;
use crate::analysis::summary::{HoleCheck, HoleScore, HoleUse};
use crate::inversion::budget::SensorState;
use crate::inversion::{Limit, ModelKind, Results, Verdict};
use crate::numeric::statistics::extent;
use crate::numeric::text::{counted, error_text};
use crate::survey::{EmSurvey, Field, Terms};

/// An action that takes less than this share off the error is not worth a crew's time.
const LEAST_GAIN: f64 = 0.05;

/// What to say beside a posterior, where the intervals hold the whole error.
pub const POSTERIOR_OF_NOISE: &str = "The posterior and the correlations hold the sensor's noise alone. The best fit's \
                                      intervals hold the whole error, and so are wider.";

/// Each is `None` where there is nothing to say.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub verdict: Option<Verdict>,
    /// What was done to the sensor.
    pub sensor: Option<String>,
    /// Another model that fits where this one does not, and the sentence that says so.
    pub better_model: Option<(ModelKind, String)>,
    pub holes: Option<String>,
    /// Whether the survey has drill holes that the inversion did not use.
    pub has_unused_holes: bool,
    pub mean: Option<String>,
    pub budget: Option<Budget>,
}

/// "0.84 to 0.88", or one number where both ends read the same.
fn span(values: impl Iterator<Item = f64>, decimals: usize) -> String {
    let (low, high) = extent(values).unwrap_or_default();
    let [low, high] = [low, high].map(|end| format!("{end:.decimals$}"));
    if low == high {
        low
    } else {
        format!("{low} to {high}")
    }
}

/// "a gain of 0.84 to 0.88, up to 1.3° of phase and up to 310 ppm of offset"
fn correction_phrase(fitted: &SelfCalibration) -> String {
    let largest = |size: fn(Terms) -> f64| fitted.corrections().map(size).fold(0.0, f64::max);
    let gains = span(fitted.corrections().map(|terms| terms.gain), 3);
    let offset_ppm = largest(|terms| {
        let offsets = [terms.inphase_offset_ppm, terms.quadrature_offset_ppm];
        offsets[0].abs().max(offsets[1].abs())
    });
    let phase = match largest(|terms| terms.phase_deg.abs()) {
        0.0 => String::new(),
        phase_deg => format!(", up to {phase_deg:.1}° of phase"),
    };
    format!("a gain of {gains}{phase} and up to {offset_ppm:.0} ppm of offset")
}

/// " The fit puts the sensor at 0.19 ± 0.01 m and the water at 2.66 ± 0.05 S/m.", or nothing.
fn setting_sentence(fitted: &SelfCalibration, survey: &EmSurvey) -> String {
    let height = fitted.height_change_m().map(|change| {
        let error = error_text(change.error);
        if survey.track.has(Field::Height) {
            let change_m = change.value;
            format!("the sensor at the file's heights {change_m:+.3} ± {error} m")
        } else {
            let height_m = survey.height_m + change.value;
            format!("the sensor at a height of {height_m:.3} ± {error} m")
        }
    });
    let water = fitted
        .water_s_m()
        .map(|water| format!("the water at {:.2} ± {:.2} S/m", water.value, water.error));
    let phrases: Vec<String> = [height, water].into_iter().flatten().collect();
    if phrases.is_empty() {
        return String::new();
    }
    format!(" The fit puts {}.", phrases.join(" and "))
}

fn sensor_sentence(verdict: Verdict, fitted: &SelfCalibration, survey: &EmSurvey) -> String {
    let corrected = |fault: &str| {
        let correction = correction_phrase(fitted);
        format!("The sensor {fault}, and was corrected by {correction}.")
    };
    let judgement = match verdict {
        Verdict::Judged(SensorState::Sound) => "The sensor is sound, and was left alone.".into(),
        Verdict::Judged(SensorState::Drifted) => corrected("has drifted"),
        Verdict::Judged(SensorState::Raw) if survey.is_calibrated() => {
            corrected("is as far from its calibration as a raw one")
        }
        Verdict::Judged(SensorState::Raw) => corrected("reads as a raw one does"),
        Verdict::CannotTell(limit) => {
            let cause = match limit {
                Limit::FewChannels => "With so few channels",
                Limit::ShortLine => "On so short a line",
                Limit::LevelIce => "On ice this level",
            };
            format!(
                "{cause} the readings cannot tell the sensor's errors from the ice. Nothing was corrected, and the \
                 intervals are widened to allow for them."
            )
        }
        Verdict::Unexplained => "No error of the sensor explains the misfit, so nothing was corrected. The intervals \
                                 allow for a drifted sensor, but not for whatever causes that misfit."
            .into(),
    };
    let is_judged = matches!(verdict, Verdict::Judged(_));
    if !is_judged && !survey.is_calibrated() && !fitted.allows_for_a_raw_sensor() {
        return judgement + " A sensor that was never calibrated can be further off.";
    }
    judgement + &setting_sentence(fitted, survey)
}

/// For a line whose ridges pass for another layered model.
fn ridged_sentence(kind: ModelKind) -> String {
    let sensor = match kind {
        ModelKind::Ridge => "each stretch in 2D calibrates the sensor for itself",
        _ => "the sensor could not be judged, and was left alone",
    };
    format!(
        "Ridges cover much of this line, so {sensor}. Their rubble reads like platelets or slush, so a thin layer of \
         those is not ruled out."
    )
}

fn holes_sentence(check: &HoleCheck) -> Option<String> {
    let HoleScore {
        bias_m,
        rms_m,
        held,
        ..
    } = HoleScore::new(&check.holes)?;
    let count = check.holes.len();
    let how = match check.usage {
        HoleUse::LeftOutInTurn => "each predicted without itself",
        HoleUse::Unused => "not used in the fit",
        HoleUse::Priors => "used as priors",
    };
    Some(format!(
        "Against {}, {how}: {} m rms, bias {bias_m:+.3} m. With the hole's own error, the 68 % interval holds {held} of \
         {count}.",
        counted(count, "drill hole"),
        error_text(rms_m),
    ))
}

fn mean_sentence(Budget { mean, .. }: &Budget) -> String {
    let error = error_text(mean.high - mean.value);
    let decimals = error.split('.').next_back().map_or(0, str::len);
    format!(
        "Mean thickness along the track: {:.decimals$} ± {error} m (68 %), of which ±{} m would stay however long the survey.",
        mean.value,
        error_text(mean.systematic)
    )
}

/// " That leaves out the 12 % of the track whose thickness is unresolved.", or nothing.
pub fn unresolved_sentence(budget: &Budget) -> String {
    if budget.unresolved_share == 0.0 {
        return String::new();
    }
    let percent = (100.0 * budget.unresolved_share).ceil();
    format!(" That leaves out the {percent} % of the track whose thickness is unresolved.")
}

/// The error of a station and its sources.
pub fn budget_sentence(budget: &Budget) -> String {
    let mut sources = Vec::new();
    for one in &budget.sources {
        let label = one.source.label().to_lowercase();
        sources.push(format!("{label} {} m", error_text(one.total_m())));
    }
    format!(
        "A station's thickness has a 1σ error of {} m, of which {} m is common to the survey: {}.{}",
        error_text(budget.error_m),
        error_text(budget.common_m),
        sources.join(", "),
        unresolved_sentence(budget)
    )
}

/// The one action that would shrink that error most.
pub fn advice_sentence(budget: &Budget) -> String {
    let now = error_text(budget.error_m);
    match budget.remedies.first() {
        Some(best) if best.error_m < (1.0 - LEAST_GAIN) * budget.error_m => format!(
            "{} would cut the error from {now} m to about {} m.",
            best.remedy.label(),
            error_text(best.error_m)
        ),
        _ => format!("No single further measurement would cut the error of {now} m by much."),
    }
}

/// That `better` fits where the survey's own `kind` does not.
pub fn better_model_sentence(better: ModelKind, kind: ModelKind) -> String {
    // A model whose layers have no meaning is judged as sea ice.
    let judged = kind.preset().map_or(ModelKind::SeaIce, |_| kind);
    format!(
        "The {} model fits these data; the {} model does not.",
        better.key(),
        judged.key()
    )
}

/// What became of the poor fits in the statistics. `None` if there are none.
pub fn poor_fits_sentence(statistics: &Statistics) -> Option<String> {
    let poor = statistics.poor_fits?;
    let percent = (100.0 * poor.share).ceil();
    let (count, fit) = (
        counted(poor.count, "station"),
        if poor.count == 1 { "fits" } else { "fit" },
    );
    Some(match poor.mean_with_them_m {
        Some(mean_m) => format!(
            "{count} ({percent} %) {fit} poorly. The statistics leave them out; with them the mean is {mean_m:.2} m."
        ),
        None if poor.share == 1.0 => {
            "Every station fits poorly, so do not quote these statistics.".into()
        }
        None => format!("{count} ({percent} %) {fit} poorly."),
    })
}

impl Findings {
    /// Empty unless the rows are EM stations, inverted with the whole error.
    pub fn new(results: Results) -> Self {
        let plan = results.plan;
        let Some(survey) = plan.survey().filter(|_| plan.setup(0).errors.is_some()) else {
            return Self::default();
        };
        let fit = results.survey_fit();
        let better_model = better_model(results);
        let layered_rival = fit.and_then(|fit| fit.better_model);
        // Under a model that is known to be wrong, the thing to do is to change it, and its errors mean little.
        let budget = Budget::new(results).filter(|_| better_model.is_none());
        let verdict = fit.map(|fit| fit.verdict);
        let sensor = match verdict.zip(SelfCalibration::new(results)) {
            Some(_) if better_model.is_some() => "The sensor was left alone, since the model does not fit.".into(),
            Some(_) if layered_rival.is_some() => ridged_sentence(plan.kind),
            Some((verdict, fitted)) => sensor_sentence(verdict, &fitted, survey),
            None => "The sensor was not judged from these data. The intervals allow for one that has drifted.".into(),
        };
        let holes = HoleCheck::new(results);
        Self {
            verdict,
            sensor: Some(sensor),
            better_model: better_model
                .map(|better| (better, better_model_sentence(better, plan.kind))),
            holes: holes_sentence(&holes),
            has_unused_holes: !plan.settings.hole_priors && !holes.holes.is_empty(),
            mean: budget
                .as_ref()
                .filter(|_| plan.rows() > 1)
                .map(mean_sentence),
            budget,
        }
    }

    /// All of it, for a reader who has no bars and buttons.
    pub fn sentences(&self) -> Vec<String> {
        let budget = self.budget.as_ref();
        let all = [
            self.sensor.clone(),
            self.better_model.clone().map(|(_, sentence)| sentence),
            self.holes.clone(),
            self.mean.clone(),
            budget.map(budget_sentence),
            budget.map(advice_sentence),
        ];
        all.into_iter().flatten().collect()
    }
}
