//! How many layers a DC sounding supports.
//!
//! The sounding is fitted with one layer, two and so on, and the fits are ranked by the Bayesian information criterion
//! (Schwarz 1978) in its form for errors that may be understated: χ² / ĉ + k ln n, for k parameters and n readings.

use super::appraisal::refit;
use crate::earth::Model;
use crate::inversion::{Inputs, Measurements, ModelKind, Plan, Settings, SoundingSettings};
use crate::numeric::text::{counted, significant};
use std::sync::Arc;

/// Soundings rarely resolve more.
const MOST_LAYERS: usize = 6;
/// A fit must leave this many degrees of freedom, from which ĉ is estimated.
const LEAST_FREEDOM: usize = 2;

/// The best fit with a number of layers, the half-space included.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub layers: usize,
    /// In units of the errors.
    pub rms: f64,
}

#[derive(Clone, Debug)]
pub struct LayerCount {
    pub suggested: usize,
    /// From one layer up.
    pub candidates: Vec<Candidate>,
}

fn parameter_count(layers: usize) -> usize {
    2 * layers - 1
}

/// The number of layers of least criterion. ĉ is the least reduced χ², and no less than one.
fn best(candidates: &[Candidate], readings: usize) -> Option<usize> {
    let n = readings as f64;
    let chi2 = |one: &Candidate| n * one.rms * one.rms;
    let k = |one: &Candidate| parameter_count(one.layers) as f64;
    let reduced = candidates.iter().map(|one| chi2(one) / (n - k(one)));
    let dispersion = reduced.reduce(f64::min)?.max(1.0);
    let criterion = |one: &Candidate| chi2(one) / dispersion + k(one) * n.ln();
    let by_criterion =
        |one: &&Candidate, other: &&Candidate| criterion(one).total_cmp(&criterion(other));
    Some(candidates.iter().min_by(by_criterion)?.layers)
}

/// Whether a further layer could win. Once χ² is below its price, 2 ln n, not even a perfect fit would.
fn can_improve(rms: f64, readings: usize) -> bool {
    let n = readings as f64;
    n * rms * rms > 2.0 * n.ln()
}

/// The row's readings with their errors, but without the locks and bounds that were set for another number of layers.
fn plan_with(plan: &Plan, row: usize, layers: usize) -> Option<Plan> {
    let left_out = |(name, own): (&String, &SoundingSettings)| {
        let own = SoundingSettings {
            left_out: own.left_out.clone(),
            ..SoundingSettings::default()
        };
        (name.clone(), own)
    };
    let settings = Settings {
        model: Some(ModelKind::Layers),
        layers: Some(layers),
        together: true,
        soundings: plan.settings.soundings.iter().map(left_out).collect(),
        error_floor_percent: plan.settings.error_floor_percent,
        errors: plan.settings.errors,
        ..Settings::default()
    };
    let measurements = Measurements::Dc(Arc::new(plan.soundings[row].clone()));
    Plan::new(Inputs::alone("", measurements, &settings)).ok()
}

/// The model with one layer cut in two, whose lower part conducts `contrast` times as well.
fn split(model: &Model, layer: usize, contrast: f64) -> Option<Model> {
    /// The half-space is cut at this many times the depth of its top.
    const DEEPER: f64 = 3.0;
    let mut thickness_m = model.thicknesses().to_vec();
    match thickness_m.get(layer) {
        Some(&whole_m) => drop(thickness_m.splice(layer..=layer, [whole_m / 3.0, whole_m / 1.5])),
        None => thickness_m.push((DEEPER - 1.0) * model.depths().last()?),
    }
    let mut conductivity_s_m = model.conductivities().to_vec();
    conductivity_s_m.insert(layer + 1, contrast * conductivity_s_m[layer]);
    Some(Model::layered(&thickness_m, &conductivity_s_m))
}

/// The best model and its misfit, from the plan's own start and from every split of the best with one layer fewer.
fn fit(plan: &Plan, fewer: Option<&Model>) -> Option<(Model, f64)> {
    const CONTRASTS: [f64; 2] = [0.25, 4.0];
    let (setup, site) = (plan.setup(0), plan.site(0));
    let mut starts = vec![setup.model()];
    for layer in 0..setup.layout.layer_count() - 1 {
        let splits = CONTRASTS.map(|contrast| split(fewer?, layer, contrast));
        starts.extend(splits.into_iter().flatten());
    }
    let from = |start: &Model| {
        let (mut objective, marquardt) = refit(setup, &site, start);
        (objective.model_from_x(&marquardt.best.x), objective.rms())
    };
    let fits = starts.iter().map(from).filter(|(_, rms)| rms.is_finite());
    fits.min_by(|one, other| one.1.total_cmp(&other.1))
}

impl LayerCount {
    /// Whether the number of layers is the user's to choose, and the data are DC soundings alone.
    pub fn applies_to(plan: &Plan) -> bool {
        plan.kind == ModelKind::Layers && plan.surveys.is_empty()
    }

    /// `None` where it does not apply, and for too few readings to compare two numbers of layers.
    pub fn new(plan: &Plan, row: usize) -> Option<Self> {
        let site = Self::applies_to(plan).then(|| plan.site(row))?;
        let readings = site.data.iter().filter_map(|datum| datum.used()).count();
        let is_possible = |&layers: &usize| parameter_count(layers) + LEAST_FREEDOM <= readings;
        if !is_possible(&2) {
            return None;
        }
        let (mut candidates, mut fewer) = (Vec::new(), None);
        for layers in (1..=MOST_LAYERS).take_while(is_possible) {
            let (model, rms) = fit(&plan_with(plan, row, layers)?, fewer.as_ref())?;
            candidates.push(Candidate { layers, rms });
            fewer = Some(model);
            if !can_improve(rms, readings) {
                break;
            }
        }
        Some(Self {
            suggested: best(&candidates, readings)?,
            candidates,
        })
    }

    /// "3 layers (misfit 21 with 1, 9.3 with 2, 0.95 with 3)".
    pub fn phrase(&self) -> String {
        let misfit = |one: &Candidate| format!("{} with {}", significant(one.rms, 2), one.layers);
        let misfits: Vec<String> = self.candidates.iter().map(misfit).collect();
        let layers = counted(self.suggested, "layer");
        format!("{layers} (misfit {})", misfits.join(", "))
    }
}
