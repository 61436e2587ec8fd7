//! Laterally constrained inversion (Auken et al. 2005): all stations of a track are fitted together, each tied to the
//! one before. With x the unknowns, i a station and j an unknown, it minimises
//!
//! ```text
//! Σᵢ costᵢ(xᵢ) + w Σᵢ Σⱼ pᵢⱼ (xᵢⱼ - xᵢ₋₁ⱼ)²
//! ```
//!
//! by damped Gauss-Newton steps. The ties p come from the data (`walk`), and w is their strength.

mod bias;
mod chain;
mod errors;
mod start;
mod step;
mod system;
mod walk;

pub use chain::Chain;

use super::normal::Normal;
use errors::mean_square_errors;
use start::start_from_medians;
use step::Stepper;
use system::System;
use walk::Walk;

/// By now the forced damping has grown to 2¹⁵, and nothing moves.
const MOST_ITERATIONS: usize = 30;
/// From here on the damping doubles, so that stations which still wander along a bent valley come to rest on its floor.
const FREE_ITERATIONS: usize = 14;
/// The walk is adapted in these first iterations and then left alone, so that the later ones minimise a fixed cost.
const ADAPTING_ITERATIONS: usize = 4;
/// Adapting needs no forward model, so each of those iterations does it several times.
const ADAPTATIONS: usize = 3;
/// The strength of the ties that the evidence suggests.
const FULL_STRENGTH: f64 = 1.0;
/// The ties are this share of what the evidence suggests, so the section rather keeps some noise than loses detail.
/// The errors hardly depend on it: on a densely sampled walk their variance goes as (1 + c w) / √w, with c as in `errors`,
/// and so they are 2 % above their least. The intervals are derived for any share.
const TIE_SHARE: f64 = 0.4;

/// Improves the stations' own best models in place; `weight` scales the ties. Gives the mean square error of each x,
/// station by station; or `None` if there is no station or the system is singular.
pub fn lateral(chain: &mut dyn Chain, stations: &mut [Normal], weight: f64) -> Option<Vec<f64>> {
    let unknowns = stations.first()?.x.len();
    let strength = weight * TIE_SHARE;
    let mut walk = Walk::first_guess(chain, stations, unknowns);
    let mut system = System::new(unknowns);
    let mut stepper = Stepper::new(stations.len(), unknowns);
    start_from_medians(chain, stations, &walk);

    for iteration in 0..MOST_ITERATIONS {
        let adapting = iteration < ADAPTING_ITERATIONS;
        if adapting {
            for _ in 0..ADAPTATIONS {
                system.solve_step(chain, stations, &walk, FULL_STRENGTH, stepper.damping())?;
                walk.adapt(stations, system.solution());
            }
        }
        if let Some(overdue) = iteration.checked_sub(FREE_ITERATIONS) {
            stepper.damp_at_least(2f64.powi(overdue as i32));
        }
        // While the walk is still to change, its last solution serves as the step.
        let walk_is_final = iteration + 1 >= ADAPTING_ITERATIONS;
        if walk_is_final {
            system.solve_step(chain, stations, &walk, strength, stepper.damping())?;
        }
        let progress = stepper.advance(chain, stations, system.solution());
        if !adapting && progress.has_settled(stations.len()) {
            break;
        }
    }
    mean_square_errors(chain, stations, &walk, strength, &mut system)
}
