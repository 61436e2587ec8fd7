//! What the survey stage says of the sensor and of the model, and that it invents nothing.

use super::simulator::{Floe, HEIGHT_M, Sensor};
use super::surveys::{as_typed, solved};
use crate::support::{Case, assert_close, ice, text};
use icesonde::analysis::better_model::better_model;
use icesonde::analysis::synthetic;
use icesonde::earth::{Model, ParameterName};
use icesonde::inversion::budget::{SensorState, SensorTerm};
use icesonde::inversion::{Limit, ModelKind, SurveyFit, Verdict};
use icesonde::project::readings;
use icesonde::survey;

fn survey_fit(case: &Case) -> SurveyFit {
    solved(case, |results| results.survey_fit().unwrap().clone())
}

fn simulated(seed: u64, stations: usize, sensor: Sensor) -> Case {
    as_typed(Floe::new(seed, stations).readings(sensor), sensor, None)
}

/// Ideal ice of these thicknesses under a GEM-2 whose only fault is its gain.
fn ideal(thicknesses_m: impl Iterator<Item = f64>, gain: f64) -> Case {
    let model = |thickness_m| {
        let mut model = ice(thickness_m, 0.04);
        model[ParameterName::SensorHeight] = HEIGHT_M;
        model
    };
    let models: Vec<Model> = thicknesses_m.map(model).collect();
    let mut survey = synthetic::em(&survey::Sensor::default(), &models, Some(7)).unwrap();
    for reading in &mut survey.readings {
        *reading = reading.map(|ppm| gain * ppm);
    }
    as_typed(readings::em_file(&survey), Sensor::DriftedGem2, None)
}

fn rough_ice() -> impl Iterator<Item = f64> {
    (0..60).map(|station| 0.4 + 0.04 * f64::from(station))
}

#[test]
fn a_sound_sensor_is_left_alone() {
    let fit = survey_fit(&ideal(rough_ice(), 1.0));
    assert_eq!(fit.verdict, Verdict::Judged(SensorState::Sound));
    assert!(!fit.errors.applied.corrects_the_sensor());
}

#[test]
fn a_wrong_gain_is_found() {
    let fit = survey_fit(&ideal(rough_ice(), 1.2));
    assert_eq!(fit.verdict, Verdict::Judged(SensorState::Raw));
    for coil in 0..5 {
        assert_close(
            fit.errors.applied[(coil, SensorTerm::LnGain)],
            -(1.2_f64.ln()),
            0.03,
        );
    }
}

#[test]
fn simulated_sensors_are_told_apart_and_no_other_model_is_suggested() {
    for seed in 0..4 {
        for (sensor, state) in [
            (Sensor::DriftedGem2, SensorState::Drifted),
            (Sensor::RawGem2, SensorState::Raw),
        ] {
            let fit = survey_fit(&simulated(seed, 60, sensor));
            assert_eq!(
                (fit.verdict, fit.better_model),
                (Verdict::Judged(state), None),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn where_the_data_cannot_tell_nothing_is_corrected_and_the_intervals_are_wide() {
    for (case, limit) in [
        (simulated(1, 60, Sensor::Em31), Limit::FewChannels),
        (simulated(1, 10, Sensor::RawGem2), Limit::ShortLine),
        (ideal(std::iter::repeat_n(1.5, 60), 1.2), Limit::LevelIce),
    ] {
        let fit = survey_fit(&case);
        assert_eq!(fit.verdict, Verdict::CannotTell(limit));
        assert!(!fit.errors.applied.corrects_the_sensor());
    }
    let level = ideal(std::iter::repeat_n(1.5, 60), 1.2).invert();
    let error_m = (level.first("thickness1_m") - 1.5).abs();
    assert!(error_m > 0.1 && level.first("thickness1_m_sys") > error_m / 2.0);
}

#[test]
fn slush_and_platelets_are_not_taken_for_a_fault_of_the_sensor() {
    for (file, kind) in [
        ("tests/data/reference/flooded.csv", ModelKind::Flooded),
        ("assets/examples/platelet.csv", ModelKind::Platelet),
    ] {
        let fit = survey_fit(&as_typed(text(file), Sensor::DriftedGem2, None));
        assert_eq!(fit.better_model, Some(kind));
        assert!(!fit.errors.applied.corrects_the_sensor());
    }
}

#[test]
fn a_hole_does_not_help_to_predict_itself() {
    let mut floe = Floe::new(3, 60);
    let (readings, truth_m) = (floe.readings(Sensor::Em31), floe.total_thickness_m());
    let predicted = |first_hole_m: f64| {
        let holes = format!(
            "x,y,total_thickness_m\n40,0,{first_hole_m}\n120,0,{}\n200,0,{}\n",
            truth_m[30], truth_m[50]
        );
        survey_fit(&as_typed(readings.clone(), Sensor::Em31, Some(holes))).holes[0]
            .found
            .value
    };
    assert_close(predicted(truth_m[10] + 0.04), predicted(truth_m[10]), 0.002);
}

#[test]
fn a_keel_is_not_taken_for_platelets() {
    let suggested = |file: &str| {
        let case = as_typed(text(file), Sensor::DriftedGem2, None);
        solved(&case, better_model)
    };
    assert_eq!(suggested("assets/examples/ridge.csv"), None);
    assert_eq!(
        suggested("tests/data/reference/ridges/young_ridge.csv"),
        None
    );
    assert_eq!(
        suggested("assets/examples/platelet.csv"),
        Some(ModelKind::Platelet)
    );
    assert_eq!(
        suggested("tests/data/reference/flooded.csv"),
        Some(ModelKind::Flooded)
    );
}
