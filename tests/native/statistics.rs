//! A survey's mean, median and mode, and their intervals.

use crate::support::*;
use icesonde::analysis::statistics::Statistics;
use icesonde::earth::Model;
use icesonde::inversion::{Estimate, Results};
use icesonde::numeric::linear_steps;

fn statistics(case: &Case) -> Statistics {
    let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
    Statistics::new(Results::new(&plan, &plan.solve())).unwrap()
}

fn floe(thicknesses_m: impl IntoIterator<Item = f64>) -> Vec<Model> {
    thicknesses_m
        .into_iter()
        .map(|thickness_m| ice(thickness_m, 0.03))
        .collect()
}

#[test]
fn under_noise_alone_the_intervals_hold_the_true_mean_and_median() {
    const SURVEYS: u64 = 100;
    // Level ice, where noise shuffles all stations, and a ramp, where few change places.
    for (from_m, to_m) in [(3.0, 3.0), (2.0, 4.0)] {
        let models = floe(linear_steps(from_m, to_m, 61));
        let found: Vec<Statistics> = (0..SURVEYS)
            .map(|seed| statistics(&Case::gem2(&models, Some(seed)).noise_only()))
            .collect();
        let held = |of: fn(&Statistics) -> Estimate| {
            mean(found.iter().map(|one| f64::from(of(one).holds(3.0))))
        };
        let shares = [held(|all| all.mean), held(|all| all.median)];
        println!("ice of {from_m} to {to_m} m: {shares:?} of the means and medians are held");
        // Three standard deviations of a share of 68 % among 100.
        assert!(
            shares.iter().all(|share| (0.54..=0.82).contains(share)),
            "{shares:?}"
        );
    }
}

#[test]
fn the_mode_is_sharp_on_level_ice_and_wide_on_a_ramp() {
    let level = floe([1.25; 60].into_iter().chain(linear_steps(1.5, 3.0, 30)));
    let mode = statistics(&Case::gem2(&level, Some(1)).noise_only()).mode;
    assert_close(mode.value, 1.25, 1e-9);
    assert_close(mode.half_width(), 0.05, 1e-9);
    let mode =
        statistics(&Case::gem2(&floe(linear_steps(1.0, 2.0, 100)), Some(1)).noise_only()).mode;
    assert!(mode.half_width() > 0.3, "{mode:?}");
}

#[test]
fn poor_fits_make_no_mode_and_widen_the_mean() {
    // No ice gives the last readings, so they all come out at the response's peak.
    let readings = linear_steps(100.0, 200.0, 80).chain([2000.0; 20]);
    let rows: String = readings.map(|ms_m| format!("{ms_m}\n")).collect();
    let case = Case::new(format!("AppCond\n{rows}"));
    let thicknesses_m = case.invert().numbers("thickness1_m");
    let (found, good_m) = (statistics(&case), thicknesses_m[..80].to_vec());
    assert_close(found.mean.value, mean(good_m.clone()), 1e-4);
    assert!(found.mode.value > good_m[79] - 0.1, "{:?}", found.mode);
    let poor = found.poor_fits.unwrap();
    assert_eq!((poor.count, poor.share), (20, 0.2));
    assert_close(poor.mean_with_them_m.unwrap(), mean(thicknesses_m), 1e-4);
    assert!(found.mean.holds(poor.mean_with_them_m.unwrap()));
}
