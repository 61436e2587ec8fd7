//! Errors of total thickness, and how often the intervals hold it.

use super::simulator::{Floe, Sensor};
use super::surveys::{as_typed, solved};
use crate::field::field;
use crate::support::{Case, mean, reference, rms, text};
use icesonde::analysis::statistics::Statistics;
use icesonde::analysis::weights::weights;
use icesonde::inversion::{Errors, Estimate, ModelKind, Results};
use icesonde::process::distribution::Distribution;

#[derive(Default)]
struct Score {
    errors_m: Vec<f64>,
    held: Vec<f64>,
}

impl Score {
    fn add(&mut self, found: Estimate, truth_m: f64) {
        self.errors_m.push(found.value - truth_m);
        self.held
            .push(f64::from((found.low..=found.high).contains(&truth_m)));
    }

    fn add_stations(&mut self, results: Results, truth_m: &[f64]) {
        assert_eq!(results.plan.rows(), truth_m.len());
        for (station, &truth_m) in results.stations().zip(truth_m) {
            self.add(station.thickness().unwrap(), truth_m);
        }
    }

    /// The rms error, and the share of intervals that hold the truth.
    fn report(&self, what: &str) -> (f64, f64) {
        let (rms_m, held) = (rms(self.errors_m.clone()), mean(self.held.clone()));
        println!("{what}: {rms_m:.4} m rms, {:.1} % held", 100.0 * held);
        (rms_m, held)
    }
}

fn reference_rms_m(sensor: Sensor, name: &str, with_holes: bool) -> f64 {
    let (truth, mut score) = (reference("field_ice/truth"), Score::default());
    for (survey, truth_m) in (1..).zip(truth.numbers("total_thickness_m").chunks(120)) {
        let file = |kind| {
            text(&format!(
                "tests/data/reference/field_ice/{survey:02}_{kind}.csv"
            ))
        };
        let case = as_typed(file(name), sensor, with_holes.then(|| file("holes")));
        solved(&case, |results| score.add_stations(results, truth_m));
    }
    score
        .report(&format!("field_ice, {name}, holes: {with_holes}"))
        .0
}

#[test]
fn a_drifted_gem2_calibrates_itself() {
    assert!(reference_rms_m(Sensor::DriftedGem2, "drifted", false) <= 0.030);
    assert!(reference_rms_m(Sensor::DriftedGem2, "drifted", true) <= 0.020);
}

#[test]
fn a_raw_gem2_calibrates_itself() {
    assert!(reference_rms_m(Sensor::RawGem2, "raw", false) <= 0.080);
    assert!(reference_rms_m(Sensor::RawGem2, "raw", true) <= 0.045);
}

#[test]
fn an_em31_is_left_alone_until_there_are_holes() {
    // Uncorrected, it is 0.085 m off to the millimetre.
    assert!(reference_rms_m(Sensor::Em31, "em31", false) < 0.0855);
    assert!(reference_rms_m(Sensor::Em31, "em31", true) <= 0.055);
}

/// Most of the error is common to a survey, so it takes many to tell a coverage: 200 give it to about three points.
fn shares_held(sensor: Sensor, with_holes: bool) -> [f64; 3] {
    const SURVEYS: u64 = 200;
    let [mut stations, mut means, mut medians] = [(); 3].map(|()| Score::default());
    for seed in 0..SURVEYS {
        let mut floe = Floe::new(seed, 40);
        let truth_m = floe.total_thickness_m();
        let case = as_typed(
            floe.readings(sensor),
            sensor,
            with_holes.then(|| floe.three_holes()),
        );
        solved(&case, |results| {
            stations.add_stations(results, &truth_m);
            let found = Statistics::new(results).unwrap();
            means.add(found.mean, mean(truth_m.clone()));
            let along_track =
                Distribution::new(truth_m.iter().map(|&m| Some(m)), &weights(results.plan));
            medians.add(found.median, along_track.unwrap().median);
        });
    }
    let what = format!("{sensor:?}, holes: {with_holes}");
    [
        stations.report(&what).1,
        means.report(&format!("{what}, the mean")).1,
        medians.report(&format!("{what}, the median")).1,
    ]
}

macro_rules! coverage {
    ($($name:ident: $sensor:ident, $with_holes:literal;)*) => {$(
        #[test]
        #[ignore = "takes a minute"]
        fn $name() {
            let shares = shares_held(Sensor::$sensor, $with_holes);
            assert!(shares.iter().all(|share| (0.60..=0.78).contains(share)));
        }
    )*};
}

coverage! {
    coverage_of_a_drifted_gem2: DriftedGem2, false;
    coverage_of_a_drifted_gem2_with_holes: DriftedGem2, true;
    coverage_of_a_raw_gem2: RawGem2, false;
    coverage_of_a_raw_gem2_with_holes: RawGem2, true;

    coverage_of_an_em31_with_holes: Em31, true;
}

/// With one channel and no holes the interval is the prior itself, and this ice varies less than the prior allows. So
/// these intervals are wider than 68 % here, as docs/validation.md says.
#[test]
fn an_em31_without_holes_is_not_overconfident() {
    assert!(
        shares_held(Sensor::Em31, false)
            .iter()
            .all(|&share| share >= 0.60)
    );
}

#[test]
fn flooded_snow_gives_its_total_thickness_and_its_slush() {
    let found = as_typed(
        text("tests/data/reference/flooded.csv"),
        Sensor::DriftedGem2,
        None,
    )
    .model(ModelKind::Flooded, None)
    .invert();
    let truth = reference("flooded_truth");
    let score = |column, truth_column| found.score(column, &truth.numbers(truth_column), |_| true);
    let (total, slush) = (
        score("total_thickness_m", "total_thickness_m"),
        score("thickness2_m", "slush_m"),
    );
    println!("flooded, rms and share held: total {total:.3?}, slush {slush:.3?}");
    assert!(total.0 <= 0.04 && slush.0 <= 0.06);
}

#[test]
fn a_faultless_sensor_over_ideal_ice_keeps_its_thicknesses() {
    let thicknesses = |errors| {
        Case::asset("ramp")
            .set(|own| {
                (own.sensor.height_m, own.inversion.water_s_m) = (Some(0.0), Some(2.7));
                own.inversion.errors = errors;
            })
            .invert()
            .numbers("thickness1_m")
    };
    for (field, noise) in thicknesses(Errors::Field)
        .into_iter()
        .zip(thicknesses(Errors::Noise))
    {
        assert!(
            (field - noise).abs() <= 1e-3 * noise.max(0.1),
            "{field} {noise}"
        );
    }
}

#[test]
#[ignore = "needs the field files, in ICESONDE_FIELD_DATA"]
fn mcmurdo_holes_are_predicted_from_each_other() {
    for kind in [ModelKind::SeaIce, ModelKind::Platelet] {
        let case = field("em31/mcmurdo_drillholes.csv")
            .model(kind, None)
            .set(|own| {
                own.sensor.height_m = Some(0.3);
                (own.inversion.errors, own.inversion.hole_priors) = (Errors::Field, true);
            });
        let mut score = Score::default();
        for hole in solved(&case, |results| results.survey_fit().unwrap().holes.clone()) {
            score.add(hole.found, hole.drilled_m);
        }
        let (rms_m, _) = score.report(&format!("McMurdo, {kind:?}"));
        assert_eq!(score.held.len(), 14);
        // The target is given to the centimetre.
        assert!(rms_m < 0.175 && (7.0..=12.0).contains(&score.held.iter().sum::<f64>()));
    }
}
