//! Whether the error bars hold.

mod long_surveys;

use crate::support::*;
use icesonde::analysis::appraisal::Appraisal;
use icesonde::analysis::sensitivity::contour_depths;
use icesonde::analysis::synthetic;
use icesonde::earth::Model;
use icesonde::inversion::Results;
use icesonde::numeric::statistics::quantile;
use icesonde::project::{Dataset, readings};
use icesonde::survey::Sensor;

#[test]
fn intervals_on_the_ramp_hold_the_truth_68_times_in_100() {
    let (found, truth) = (
        Case::asset("ramp").noise_only().invert(),
        reference("ramp_truth"),
    );
    let thickness = truth.numbers("thickness1_m");
    for name in ["thickness1_m", "conductivity1_s_m"] {
        let (_, held) = found.score(name, &truth.numbers(name), |row| thickness[row] > 0.5);
        println!("Ramp, {name}: {:.0} % held", 100.0 * held);
        assert!((0.62..=0.76).contains(&held));
    }
}

#[test]
fn intervals_hold_on_fresh_noise_over_platelets() {
    const NAMES: [&str; 4] = [
        "thickness1_m",
        "thickness2_m",
        "conductivity1_s_m",
        "conductivity2_s_m",
    ];
    let truth = NAMES.map(|name| reference("platelet_truth").numbers(name));
    let [ice_m, platelets_m, ice_s_m, platelets_s_m] = &truth;
    let model = |i: usize| {
        Model::layered(
            &[ice_m[i], platelets_m[i]],
            &[ice_s_m[i], platelets_s_m[i], 2.69],
        )
        .at_height(0.18)
    };
    let models: Vec<_> = (0..ice_m.len()).map(model).collect();
    let settings = platelet_case().noise_only().dataset().clone();
    let adopt = |dataset: &mut Dataset| {
        dataset.sensor = settings.sensor.clone();
        dataset.inversion = settings.inversion.clone();
    };
    let surveys = [0, 1, 2].map(|seed| Case::gem2(&models, Some(seed)).set(adopt).invert());
    for (name, truth) in NAMES.iter().zip(&truth) {
        let held = mean(
            surveys
                .iter()
                .map(|found| found.score(name, truth, |_| true).1),
        );
        println!(
            "Fresh noise over platelets, {name}: {:.0} % held",
            100.0 * held
        );
        assert!((0.62..0.76).contains(&held));
    }
}

fn appraise(case: &Case, row: usize) -> (Csv, Appraisal) {
    let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
    (
        case.invert(),
        Appraisal::new(Results::new(&plan, &plan.solve()).station(row)).unwrap(),
    )
}

#[test]
fn sipex_13_fixes_resistivity_times_thickness_but_not_thickness() {
    let case = Case::asset("sipex_wenner");
    let (found, mut appraisal) = appraise(&case, 3);
    assert!(found.words("unresolved")[3].contains("thickness2_m"));
    let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
    let quantity = |name: &str| plan.quantities.iter().find(|one| one.name == name).unwrap();
    let correlation = appraisal
        .correlation(quantity("thickness2_m"), quantity("resistivity2_ohm_m"))
        .unwrap();
    assert!(
        correlation < -0.98,
        "thickness against resistivity: {correlation}"
    );
    for seed in 0..8 {
        let posterior = appraisal.posterior(20_000, seed);
        let range = |of: fn(&Model) -> f64| {
            [0.16, 0.84].map(|share| quantile(posterior.models.iter().map(of), share).unwrap())
        };
        let (thickness, product) = (
            range(|model| model.thicknesses()[1]),
            range(|model| model.thicknesses()[1] / model.conductivities()[1]),
        );
        println!(
            "SIPEX 13: posterior thickness {thickness:.3?} m, product {product:.2?} Ω m², R̂ {:.2?}",
            posterior.r_hat
        );
        assert!(
            posterior.converged()
                && thickness[1] > 5.0 * thickness[0]
                && product[1] < 1.1 * product[0]
        );
    }
    assert_eq!(
        appraisal.posterior(200, 7).models,
        appraisal.posterior(200, 7).models
    );
    assert_ne!(
        appraisal.posterior(200, 7).models,
        appraisal.posterior(200, 8).models
    );
}

#[test]
fn the_posterior_of_a_nearly_linear_case_is_the_interval() {
    let (found, mut appraisal) = appraise(&Case::gem2(&[ice(3.0, 0.1)], None).noise_only(), 0);
    let posterior = appraisal.posterior(20_000, 1);
    let half = (found.first("thickness1_m_hi") - found.first("thickness1_m_lo")) / 2.0;
    for (share, end) in [(0.1587, "thickness1_m_lo"), (0.8413, "thickness1_m_hi")] {
        assert_close(
            quantile(
                posterior.models.iter().map(|model| model.thicknesses()[0]),
                share,
            )
            .unwrap(),
            found.first(end),
            0.12 * half,
        );
    }
}

#[test]
fn an_em31_over_thin_ice_gives_both_solutions() {
    let em31 = Sensor {
        instrument: Some("em31".into()),
        ..Sensor::default()
    };
    for stations in [1, 100] {
        let found = Case::new(readings::em_file(
            &synthetic::em(&em31, &vec![ice(0.4, 0.02); stations], None).unwrap(),
        ))
        .invert();
        assert!(found.first("thickness1_m") > 1.0 && found.first("rms") < 0.05);
        assert!(
            found.words("note")[0].contains("a second solution with 0.4"),
            "{:?}",
            found.rows[0]
        );
    }
}

#[test]
fn the_sensitivity_contours_lie_in_order_and_match_a_finite_difference() {
    let case = Case::gem2(&[ice(2.0, 0.1)], None);
    let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
    let (mut problem, site) = (plan.setup(0).problem(), plan.site(0));
    let depths = contour_depths(problem.as_mut(), plan.setup(0), &site, &ice(2.0, 0.1), 8.0);
    assert!(2.0 < depths[0] && depths[0] < depths[1] && depths[1] < depths[2]);
    let changed = problem.predicted(&Model::layered(
        &[2.0, depths[1] - 2.05, 0.1],
        &[0.1, 2.7, 2.7 * 1.01, 2.7],
    ));
    let largest = changed
        .iter()
        .zip(&site.data)
        .map(|(after, before)| (after / before.observed.get().unwrap() - 1.0).abs() / 0.01)
        .fold(0.0, f64::max);
    assert_close(largest, 0.01, 0.002);
}
