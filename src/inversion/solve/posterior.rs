//! The posterior of one station by differential-evolution MCMC from an archive (ter Braak and Vrugt 2008).
//! The prior is uniform in x within the bounds.

use super::Objective;
use crate::numeric::random::Random;
use crate::numeric::statistics::{deviation, mean};

const CHAINS: usize = 4;
const THINNING: usize = 10;

pub struct Posterior {
    /// Whole models, from the second half of each chain.
    pub models: Vec<Vec<f64>>,
    /// Gelman and Rubin's ratio for each free parameter, from chains split in two.
    pub r_hat: Vec<f64>,
    pub acceptance: f64,
}

impl Posterior {
    pub fn converged(&self) -> bool {
        self.r_hat.iter().all(|&ratio| ratio < 1.1)
    }
}

/// `family` holds x of models that fit, far apart; `rise` is the rise in cost that stands for 1σ.
pub fn sample(objective: &mut Objective, family: &[Vec<f64>], rise: f64, steps: usize, seed: u64) -> Posterior {
    let (n, mut random) = (objective.free.len(), Random::new(seed));
    let mut archive = family.to_vec();
    let mut chains: Vec<(Vec<f64>, f64)> = (0..CHAINS)
        .map(|_| family[random.index(family.len())].clone())
        .map(|x| (x.clone(), objective.cost(&x)))
        .collect();
    let (mut kept, mut accepted) = (vec![Vec::new(); CHAINS], 0);
    for step in 0..steps {
        for ((x, cost), kept) in chains.iter_mut().zip(&mut kept) {
            // The older half of the archive is forgotten. Scales are mixed, since a valley may be narrow and bent.
            let mut draw = || archive.len() - 1 - random.index(archive.len().div_ceil(2).max(family.len()));
            let (a, b) = (draw(), draw());
            let scale = if step % 10 == 9 {
                1.0
            } else {
                2.38 / (2.0 * n as f64).sqrt() * 10_f64.powf(-1.3 * random.uniform())
            };
            let moves = |i: usize| f64::from(!objective.parameter(i).locked);
            let proposal: Vec<f64> = (0..n)
                .map(|i| x[i] + moves(i) * (scale * (archive[a][i] - archive[b][i]) + 1e-4 * random.normal()))
                .collect();
            if proposal.iter().zip(&objective.limits).all(|(x, &(low, high))| (low..=high).contains(x)) {
                let proposed = objective.cost(&proposal);
                if random.uniform() < ((*cost - proposed) / (2.0 * rise)).exp() {
                    (*x, *cost, accepted) = (proposal, proposed, accepted + 1);
                }
            }
            if step % THINNING == 0 {
                archive.push(x.clone());
                kept.extend((2 * step >= steps).then(|| x.clone()));
            }
        }
    }
    let r_hat = |i: usize| {
        let halves = kept.iter().flat_map(|chain: &Vec<Vec<f64>>| chain.chunks(chain.len().div_ceil(2).max(1)));
        let within = mean(halves.clone().map(|half| deviation(half.iter().map(|x| x[i])).powi(2)));
        let between = deviation(halves.map(|half| mean(half.iter().map(|x| x[i])))).powi(2);
        if objective.parameter(i).locked { 1.0 } else { (1.0 + between / within).sqrt() }
    };
    let r_hat = (0..n).map(r_hat).collect();
    let model = |x: &Vec<f64>| {
        objective.set_model(x);
        objective.model.clone()
    };
    Posterior {
        models: kept.iter().flatten().map(model).collect(),
        r_hat,
        acceptance: f64::from(accepted) / (CHAINS * steps) as f64,
    }
}
