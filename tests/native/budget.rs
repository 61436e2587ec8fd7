//! The error budget as users meet it: its sources, the survey's mean, the advice, and the calibration that it saves.

use crate::cli::{run, table};
use crate::driver::Page;
use crate::support::*;
use icesonde::Orientation;
use icesonde::analysis::budget::{Budget, Remedy, SourceError, mean_thickness};
use icesonde::analysis::self_calibration::fitted_calibration;
use icesonde::analysis::summary::{HoleCheck, HoleUse};
use icesonde::analysis::synthetic;
use icesonde::earth::Model;
use icesonde::formats::calibration_table;
use icesonde::inversion::budget::{Departure, ErrorSource};
use icesonde::inversion::{Errors, Estimate, Results};
use icesonde::numeric::linear_steps;
use icesonde::project::findings::Findings;
use icesonde::project::readings;
use icesonde::screen::{Action, Block};
use icesonde::survey::{Calibration, EmSurvey, Reading, Sensor, Terms};
use num_complex::Complex64;

const HEIGHT_M: f64 = 0.18;
const WATER_S_M: f64 = 2.7;
/// The correction that the test's raw sensor needs.
const FAULT: Terms = Terms {
    inphase_offset_ppm: 250.0,
    quadrature_offset_ppm: -150.0,
    gain: 0.85,
    phase_deg: 1.0,
};

fn gem2() -> Sensor {
    Sensor {
        height_m: Some(HEIGHT_M),
        ..Sensor::default()
    }
}

fn em31() -> Sensor {
    Sensor {
        instrument: Some("em31-sh".into()),
        orientation: Some(Orientation::Vcp),
        ..gem2()
    }
}

fn survey(sensor: &Sensor, thicknesses_m: &[f64], seed: Option<u64>) -> EmSurvey {
    let model = |&thickness_m: &f64| ice(thickness_m, 0.02).at_height(HEIGHT_M);
    let models: Vec<Model> = thicknesses_m.iter().map(model).collect();
    synthetic::em(sensor, &models, seed).unwrap()
}

fn case(sensor: &Sensor, survey: &EmSurvey) -> Case {
    Case::new(readings::em_file(survey)).set(|dataset| {
        dataset.sensor = sensor.clone();
        dataset.inversion.errors = Errors::Field;
        dataset.inversion.water_s_m = Some(WATER_S_M);
    })
}

fn ramp(stations: usize) -> Vec<f64> {
    linear_steps(0.6, 3.0, stations).collect()
}

fn em31_over(thicknesses_m: &[f64]) -> Case {
    case(&em31(), &survey(&em31(), thicknesses_m, None))
}

/// A GEM-2 whose readings need [`FAULT`].
fn raw_gem2(thicknesses_m: &[f64]) -> EmSurvey {
    let mut survey = survey(&gem2(), thicknesses_m, Some(3));
    for station in 0..thicknesses_m.len() {
        for pair in 0..survey.pairs.len() {
            let raw = survey.reading(station, pair).or_zero() / FAULT.factor() - FAULT.offset_ppm();
            survey.set_reading(station, pair, Reading::from([Some(raw.re), Some(raw.im)]));
        }
    }
    survey
}

/// Stations are a metre apart.
fn holes_table(holes: &[(usize, f64)]) -> String {
    let row = |(station, depth_m): &(usize, f64)| format!("{station},0,{depth_m}\n");
    "x,y,total_thickness_m\n".to_string() + &holes.iter().map(row).collect::<String>()
}

fn with_holes(case: Case, holes: &[(usize, f64)]) -> Case {
    case.with("holes.csv", holes_table(holes))
        .set(|dataset| dataset.inversion.hole_priors = true)
}

fn solved<T>(case: &Case, read: impl FnOnce(Results) -> T) -> T {
    let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
    read(Results::new(&plan, &plan.solve()))
}

fn budget(case: &Case) -> Budget {
    solved(case, |results| Budget::new(results).unwrap())
}

fn thicknesses(case: &Case) -> Vec<Estimate> {
    solved(case, |results| {
        let stations = results.stations();
        stations.map(|one| one.thickness().unwrap()).collect()
    })
}

fn source(budget: &Budget, source: ErrorSource) -> SourceError {
    let mut sources = budget.sources.iter();
    *sources.find(|one| one.source == source).unwrap()
}

#[track_caller]
fn assert_within_percent(found: f64, expected: f64, percent: f64) {
    assert_close(found, expected, expected.abs() * percent / 100.0);
}

#[test]
fn the_bars_of_height_and_water_are_what_a_changed_height_and_water_do() {
    let truth = ramp(60);
    let priors = solved(&em31_over(&truth), |results| {
        let errors = results.plan.setup(0).errors.as_ref().unwrap();
        errors.uncertainties.clone()
    });
    let rms_slope = |change: &dyn Fn(Case, f64) -> Case| {
        const STEP: f64 = 0.01;
        let [above, below] =
            [STEP, -STEP].map(|step| thicknesses(&change(em31_over(&truth), step)));
        let pairs = above.iter().zip(&below);
        rms(pairs.map(|(above, below)| (above.value - below.value) / (2.0 * STEP)))
    };
    let by_height =
        rms_slope(&|case, step| case.set(|own| own.sensor.height_m = Some(HEIGHT_M + step)));
    let by_ln_water = rms_slope(&|case, step| {
        case.set(|own| own.inversion.water_s_m = Some(WATER_S_M * step.exp()))
    });

    let budget = budget(&em31_over(&truth));
    let (height, water) = (
        source(&budget, ErrorSource::Height),
        source(&budget, ErrorSource::Water),
    );
    let expected = [
        (
            height.common_m,
            by_height * priors.common[Departure::Height],
        ),
        (height.local_m, by_height * priors.local[Departure::Height]),
        (
            water.common_m,
            by_ln_water * priors.common[Departure::Water],
        ),
    ];
    for (found, expected) in expected {
        assert_within_percent(found, expected, 4.0);
    }
    assert_eq!(water.local_m, 0.0);
    assert_eq!(source(&budget, ErrorSource::Noise).common_m, 0.0);
}

#[test]
fn the_sources_add_up_to_the_stations_intervals() {
    let truth = ramp(600);
    let lateral = |case: Case| case.set(|dataset| dataset.inversion.lateral = true);
    let raw = || case(&gem2(), &raw_gem2(&truth));
    for case in [em31_over(&truth), raw(), lateral(raw())] {
        let (budget, stations) = (budget(&case), thicknesses(&case));
        let total = |part: fn(&SourceError) -> f64| {
            let squares = budget.sources.iter().map(|one| part(one).powi(2));
            squares.sum::<f64>().sqrt()
        };
        let half_width = rms(stations.iter().map(|one| one.half_width()));
        assert_within_percent(total(|one| one.total_m()), half_width, 3.0);
        assert_within_percent(budget.error_m, half_width, 3.0);
        let systematic = rms(stations.iter().map(|one| one.systematic));
        assert_within_percent(total(|one| one.common_m), systematic, 3.0);
    }
}

/// On level ice each station has the same common error c and its own error e, so the mean of N has √(c² + e²/N).
#[test]
fn a_mean_keeps_the_common_error_and_averages_the_rest() {
    let station = thicknesses(&em31_over(&[1.5; 30]))[0];
    let own_variance = station.half_width().powi(2) - station.systematic.powi(2);
    for (count, is_lateral) in [(30, false), (3000, false), (30, true)] {
        let case = em31_over(&vec![1.5; count]).set(|own| own.inversion.lateral = is_lateral);
        let mean = solved(&case, |results| mean_thickness(results).unwrap());
        assert_close(mean.value, station.value, 1e-3);
        assert_within_percent(mean.systematic, station.systematic, 1.0);
        let averaged = mean.half_width().powi(2) - mean.systematic.powi(2);
        assert_within_percent(averaged, own_variance / count as f64, 15.0);
    }
}

#[test]
fn averaging_is_the_advice_for_a_noisy_sensor() {
    let noisy = em31_over(&ramp(40)).set(|dataset| dataset.sensor.noise_percent = Some(15.0));
    assert_eq!(budget(&noisy).remedies[0].remedy, Remedy::Average);
}

#[test]
fn a_wrong_hole_does_not_agree_with_itself() {
    let truth = ramp(60);
    let mut holes = [5, 15, 25, 35, 45, 55].map(|station| (station, truth[station]));
    holes[2].1 += 0.5;
    let along = with_holes(em31_over(&truth), &holes);
    // With a second instrument the holes inform their own stations alone.
    let joint = with_holes(em31_over(&truth), &holes).with(
        "gem2.csv",
        readings::em_file(&survey(&gem2(), &truth, None)),
    );
    for mut case in [along, joint] {
        for partner in case.project.datasets.iter_mut().skip(2) {
            partner.sensor = gem2();
        }
        let check = solved(&case, HoleCheck::new);
        assert_eq!(
            (check.usage, check.holes.len()),
            (HoleUse::LeftOutInTurn, 6)
        );
        assert_close(check.holes[2].found_m, truth[25], 0.1);
        assert!(!check.holes[2].is_held());
        let said = solved(&case, Findings::new).holes.unwrap();
        assert!(said.contains("each predicted without itself"), "{said}");
    }
}

#[test]
fn the_sentence_says_what_was_done_to_the_sensor() {
    let truth = ramp(60);
    let sound = |truth: &[f64]| case(&gem2(), &survey(&gem2(), truth, Some(1)));
    for (case, expected) in [
        (sound(&truth), "sound, and was left alone"),
        (
            case(&gem2(), &raw_gem2(&truth)),
            "raw one does, and was corrected by a gain of 0.8",
        ),
        (em31_over(&truth), "With so few channels"),
        (sound(&ramp(8)), "On so short a line"),
        (sound(&[1.5; 60]), "On ice this level"),
    ] {
        let said = solved(&case, Findings::new).sensor.unwrap();
        assert!(said.contains(expected), "{said}");
    }
    let noise = sound(&truth).set(|dataset| dataset.inversion.errors = Errors::Noise);
    assert!(solved(&noise, Findings::new).sentences().is_empty());
}

fn saved(case: &Case) -> icesonde::Result<Calibration> {
    let raw = case.workspace.raw(case.dataset()).unwrap();
    solved(case, |results| fitted_calibration(results, &raw))
}

/// The readings that a calibration file gives are those that the self-calibrated stations were solved with.
#[track_caller]
fn assert_round_trip(fitted: &Case, fresh: Case) {
    let file = calibration_table::table(&saved(fitted).unwrap()).csv();
    let again = fresh.with("saved.csv", file);
    let plan = again
        .workspace
        .plan(&again.project, again.dataset())
        .unwrap();
    solved(fitted, |results| {
        for row in [10, 50] {
            let data = results.station(row).site().data;
            for (solved_with, read) in data.iter().zip(plan.site(row).data) {
                assert_close(
                    read.observed.get().unwrap(),
                    solved_with.observed.get().unwrap(),
                    1.0,
                );
            }
        }
    });
}

#[test]
fn a_saved_calibration_holds_the_fault_and_all_that_was_applied_before() {
    let truth = ramp(60);
    let raw = || case(&gem2(), &raw_gem2(&truth));
    for one in saved(&raw()).unwrap().coefficients {
        assert_close(one.values.gain, FAULT.gain, 3.0 * one.errors.gain);
        assert!((0.001..0.06).contains(&one.errors.gain), "{one:?}");
    }
    assert_round_trip(&raw(), raw());

    let mut stale = saved(&raw()).unwrap();
    for one in &mut stale.coefficients {
        one.values.gain *= 1.2;
        one.values.phase_deg += 2.0;
        one.values.inphase_offset_ppm -= 400.0;
    }
    let stale = calibration_table::table(&stale).csv();
    assert_round_trip(&raw().with("stale.csv", stale), raw());

    let mut lifted = raw_gem2(&truth);
    for pair in 0..lifted.pairs.len() {
        let Complex64 { re, im } = -FAULT.offset_ppm();
        lifted.set_reading(0, pair, Reading::from([Some(re), Some(im)]));
    }
    let zeroed = || case(&gem2(), &lifted).set(|own| own.processing.free_air = vec![(1, 1)]);
    assert_round_trip(&zeroed(), zeroed());

    let refusal = saved(&em31_over(&truth)).unwrap_err().to_string();
    assert!(refusal.contains("no calibration was fitted"), "{refusal}");
}

#[test]
fn the_command_line_saves_the_calibration_and_replaces_no_other_file() {
    let folder = env!("CARGO_TARGET_TMPDIR");
    let (file, other) = (
        format!("{folder}/fitted.csv"),
        format!("{folder}/notes.txt"),
    );
    let line = "invert assets/examples/uncalibrated.csv --height 0.18 --water 2.708";
    run(&format!("{line} --errors field --save-calibration {file}")).unwrap();
    let truth = reference("uncalibrated_truth").numbers("thickness1_m");
    let error_m = |flags: &str| {
        let found = table(&format!("{line} --errors noise{flags}"));
        found.score("thickness1_m", &truth, |_| true).0
    };
    assert!(error_m(&format!(" --calibration {file}")) < error_m("") / 2.0);

    std::fs::write(&other, "keep").unwrap();
    let refusal = run(&format!("{line} --errors field --save-calibration {other}")).unwrap_err();
    assert!(refusal.contains("is not replaced"), "{refusal}");
    assert_eq!(std::fs::read_to_string(&other).unwrap(), "keep");
    let refusal = run(&format!("{line} --errors noise --save-calibration {file}")).unwrap_err();
    assert!(refusal.contains("--errors field"), "{refusal}");
}

/// An EM31 survey learns nothing of its sensor, so its errors are those that were planned.
#[test]
fn a_plan_has_the_errors_of_the_survey_that_follows_it() {
    let line = "plan --instrument em31-sh --orientation vcp --height 0.18 --set conductivity1_s_m=0.02 --up-to 3";
    for (flag, errors) in [("field", Errors::Field), ("noise", Errors::Noise)] {
        let planned = table(&format!("{line} --errors {flag}"));
        let made =
            em31_over(&planned.numbers("thickness_m")).set(|own| own.inversion.errors = errors);
        let expected = planned.numbers("thickness1_m_error");
        for (expected, found) in expected.into_iter().zip(thicknesses(&made)) {
            assert_within_percent(expected, found.half_width(), 2.0);
        }
    }
    let refusal = run("plan --set thickness7_m=1").unwrap_err();
    assert!(refusal.contains("no parameter thickness7_m"), "{refusal}");
}

fn has_bars(page: &Page) -> bool {
    let mut blocks = page.screen.main.iter();
    blocks.any(|block| matches!(block, Block::Bars(_)))
}

#[test]
fn the_page_uses_holes_shows_the_budget_and_keeps_the_calibration() {
    let truth = ramp(60);
    let holes = holes_table(&[5, 30, 55].map(|station| (station, truth[station])));
    let mut page = Page::new();
    page.drop_files(&[
        ("raw.csv", &readings::em_file(&raw_gem2(&truth))),
        ("holes.csv", holes.as_bytes()),
    ]);
    page.fill("Sensor height", "0.18");
    page.press("Confirm");
    page.fill("Errors", "The sensor's noise");
    assert!(!has_bars(&page) && page.screen.tags == ["Uncalibrated"]);
    page.press("Use the whole error");
    assert!(has_bars(&page) && page.screen.tags == ["Self-calibrated"]);
    let figures = page.figures();
    assert!(
        figures
            .iter()
            .any(|one| one.title.contains("each left out in turn"))
    );
    page.press("Save the fitted calibration");
    assert_eq!(page.screen.calibrations, ["raw calibration.csv"]);

    page.act(Action::Plan);
    page.fill("Errors", "The whole");
    assert!(has_bars(&page));
}

#[test]
fn the_page_offers_the_flooded_model_where_it_fits() {
    let flooded = |ice_m| {
        Model::layered(&[0.3, 0.2, ice_m], &[0.0, 1.6, 0.05, WATER_S_M]).at_height(HEIGHT_M)
    };
    let models: Vec<Model> = linear_steps(0.6, 2.0, 40).map(flooded).collect();
    let file = readings::em_file(&synthetic::em(&gem2(), &models, Some(2)).unwrap());
    let mut page = Page::new();
    page.drop_files(&[("flooded.csv", &file)]);
    page.fill("Sensor height", "0.18");
    page.fill("Errors", "The whole");
    page.press("Switch to the flooded model");
    let found = page.results();
    assert!(!found.words("status").contains(&"poor fit") && found.first("thickness3_m") > 0.0);
    assert!(has_bars(&page));
}
