//! Starting models with their data, computed once for all the stations at one height.

use super::Objective;
use crate::inversion::Site;
use crate::numeric::lanes::{Lanes, WIDTH, keep_lanes_together};

/// Where each station has a height of its own, those within a step of this in ln(1 + height) share their starting models.
const HEIGHT_STEP: f64 = 0.02;

/// The models of one height.
#[derive(Default)]
struct Page {
    height_m: Option<f64>,
    x: Vec<Vec<f64>>,
    /// For each eight models, their values of each datum.
    data: Vec<Lanes>,
}

impl Page {
    fn new(objective: &mut Objective, height_m: Option<f64>, x: Vec<Vec<f64>>) -> Self {
        let count = objective.observed.len();
        let mut data = vec![Lanes::default(); x.len().div_ceil(WIDTH) * count];
        for (model, own) in x.iter().enumerate() {
            // These models lie far apart, and each would cost a table one of its cells.
            let predicted = objective.predict_exactly(own);
            for (values, &value) in data[model / WIDTH * count..].iter_mut().zip(predicted) {
                values.0[model % WIDTH] = value;
            }
        }
        Self { height_m, x, data }
    }
}

/// Appends the misfit of each model of a page, and of those that fill up its last lanes.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn push_misfits(page: &Page, objective: &Objective, misfits: &mut Vec<f64>) {
    for models in page.data.chunks_exact(objective.observed.len().max(1)) {
        let data = models
            .iter()
            .zip(&objective.observed)
            .zip(&objective.weights);
        let residuals = data.map(|((&values, &observed), &weight)| (values - observed) * weight);
        let mut sum = Lanes::default();
        if objective.robust {
            for residual in residuals {
                sum = sum + Lanes(residual.0.map(|one| objective.loss(one).0));
            }
        } else {
            for residual in residuals {
                keep_lanes_together();
                sum = sum + residual * residual;
            }
        }
        misfits.extend_from_slice(&sum.0);
    }
}

#[derive(Default)]
pub struct Catalogue {
    pages: Vec<Page>,
    /// The last station's page.
    open: usize,
    /// Each model's misfit at the last station.
    pub misfits: Vec<f64>,
}

impl Catalogue {
    /// One of the models that were ranked last.
    pub fn x(&self, model: usize) -> &[f64] {
        &self.pages[self.open].x[model]
    }

    /// Sets the models against the station that the objective holds. `models` is called only if they are not known.
    pub fn rank(
        &mut self,
        objective: &mut Objective,
        site: &Site,
        models: impl FnOnce(&mut Objective) -> Vec<Vec<f64>>,
    ) {
        let mut height_m = site.height_m;
        self.open = 0;
        if let Some(height_m) = height_m.as_mut().filter(|_| objective.has_many_heights) {
            let steps = (height_m.ln_1p() / HEIGHT_STEP).round();
            (self.open, *height_m) = (steps as usize, (steps * HEIGHT_STEP).exp_m1());
        }
        if self.pages.len() <= self.open {
            self.pages.resize_with(self.open + 1, Page::default);
        }
        let page = &mut self.pages[self.open];
        if page.x.is_empty() || page.height_m != height_m {
            objective.set_height(height_m);
            let x = models(objective);
            *page = Page::new(objective, height_m, x);
            objective.set_height(site.height_m);
        }
        self.misfits.clear();
        push_misfits(page, objective, &mut self.misfits);
        self.misfits.truncate(page.x.len());
    }

    /// The model of least misfit, if any is finite.
    pub fn best(&self) -> Option<usize> {
        let mut best = (None, f64::INFINITY);
        for (model, &misfit) in self.misfits.iter().enumerate() {
            if misfit < best.1 {
                best = (Some(model), misfit);
            }
        }
        best.0
    }
}
