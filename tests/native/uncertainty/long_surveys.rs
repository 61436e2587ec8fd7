//! A long survey is solved by shorter ways than a single station, and must come out the same.

use crate::support::*;
use icesonde::analysis::synthetic;
use icesonde::earth::{Model, ParameterName};
use icesonde::formats::ReadOptions;
use icesonde::inversion::solve::{Intervals, Normal, Objective};
use icesonde::inversion::{
    Errors, Estimate, Inputs, Measurements, ModelKind, Plan, Results, Settings,
};
use icesonde::numeric::random::{Random, even_points};
use icesonde::numeric::statistics::quantile;
use icesonde::project::Study;
use icesonde::survey::{EmSurvey, Field, Sensor};
use std::sync::Arc;

/// So few stations get exact responses, and so many the same starting models as a long survey.
const FEW: usize = 150;

/// Stations whose models come from four evenly spread shares.
fn survey(count: usize, model: impl Fn(&[f64]) -> Model) -> EmSurvey {
    let models: Vec<Model> = even_points(4)
        .take(count)
        .map(|shares| model(&shares))
        .collect();
    let mut survey = synthetic::em(&Sensor::default(), &models, Some(1)).unwrap();
    let heights_m = models
        .iter()
        .map(|model| model[ParameterName::SensorHeight]);
    survey.track.insert(Field::Height, heights_m);
    // Stations this far apart are not searched for ridges.
    survey.track.insert(
        Field::Distance,
        (0..count).map(|station| 100.0 * station as f64),
    );
    survey
}

fn plan(survey: EmSurvey, kind: ModelKind) -> Plan {
    let settings = Settings {
        model: Some(kind),
        errors: Errors::Field,
        ..Settings::default()
    };
    let measurements = Measurements::Em(Arc::new(survey));
    Plan::new(Inputs::alone("long", measurements, &settings)).unwrap()
}

/// The first stations of a survey, solved among all and by themselves.
fn assert_same_as_when_few(survey: EmSurvey, kind: ModelKind) {
    let plans = [plan(survey.select(0..FEW), kind), plan(survey, kind)];
    let outcomes = plans.each_ref().map(Plan::solve_under_priors);
    let [few, all] = [0, 1].map(|i| Results::new(&plans[i], &outcomes[i]));
    let parts: [fn(Estimate) -> f64; 4] = [
        |one| one.value,
        |one| one.low,
        |one| one.high,
        |one| one.systematic,
    ];
    for quantity in plans[0].free_quantities() {
        for part in parts {
            let difference = |row: usize| {
                let [exact, quick] =
                    [few, all].map(|own| own.station(row).reported(quantity).unwrap());
                // The shared error is linear, and where the fit is far from that it can exceed the interval.
                (part(quick) - part(exact)).abs() / exact.half_width().max(exact.systematic)
            };
            assert_small(
                &quantity.name,
                (0..FEW).map(difference).collect(),
                [0.01, 0.05],
            );
        }
    }
}

/// Differences in half-widths of the interval: their median, and what nine in ten are within.
#[track_caller]
fn assert_small(what: &str, differences: Vec<f64>, limits: [f64; 2]) {
    let [usual, most] =
        [0.5, 0.9].map(|share| quantile(differences.iter().copied(), share).unwrap());
    println!("{what}: {usual:.4} of a half-width, and {most:.4} at nine in ten");
    assert!(usual < limits[0] && most < limits[1], "{what}");
}

fn ice_at_its_own_height(shares: &[f64]) -> Model {
    ice(0.3 + 6.0 * shares[0], 0.01 + 0.1 * shares[1]).at_height(0.1 + 1.5 * shares[2])
}

fn platelets(shares: &[f64]) -> Model {
    let thickness_m = [1.0 + shares[0], 1.0 + 2.0 * shares[1]];
    let conductivity_s_m = [0.02 + 0.04 * shares[2], 0.6 + 0.6 * shares[3], 2.7];
    Model::layered(&thickness_m, &conductivity_s_m).at_height(0.18)
}

#[test]
fn sea_ice_with_a_height_for_each_station_is_as_in_a_short_survey() {
    assert_same_as_when_few(survey(3000, ice_at_its_own_height), ModelKind::SeaIce);
}

#[test]
fn platelets_are_as_in_a_short_survey() {
    assert_same_as_when_few(survey(2500, platelets), ModelKind::Platelet);
}

/// Each end of each interval by Newton's method, less that by bracketing, in half-widths of the latter.
fn newton_less_bracket(plan: &Plan) -> Vec<f64> {
    let (outcome, mut differences) = (plan.solve_under_priors(), Vec::new());
    for station in Results::new(plan, &outcome).stations() {
        let (mut objective, site) = (Objective::new(station.setup()), station.site());
        objective.load(&site);
        let mut best = Normal {
            x: objective.x_from_model(&station.model().unwrap()),
            ..Normal::default()
        };
        let [bracket, newton] = [false, true].map(|is_hurried| {
            let mut intervals = Intervals::default();
            intervals.is_hurried = is_hurried;
            objective.linearise(&mut best);
            intervals.find(&mut objective, &site, &best);
            intervals.ranges
        });
        for ((low, high), own) in bracket.into_iter().zip(newton) {
            differences.extend([low - own.0, own.1 - high].map(|more| 2.0 * more / (high - low)));
        }
    }
    differences
}

#[test]
fn newtons_method_finds_the_ends_that_bracketing_does() {
    let sipex = Csv::new(&text("assets/examples/sipex_wenner.csv"));
    let (mut soundings, mut random) = (String::from("sounding,a,rhoa\n"), Random::new(1));
    for number in 0..100 {
        let column = 1 + number % (sipex.header.len() - 1);
        // The last row has gaps.
        for row in &sipex.rows[..sipex.rows.len() - 1] {
            let rhoa = row[column].parse::<f64>().unwrap() * (0.02 * random.normal()).exp();
            soundings += &format!("S{number},{},{rhoa}\n", row[0]);
        }
    }
    let dc = Case::new(soundings);
    let dc = dc.workspace.plan(&dc.project, dc.dataset()).unwrap();
    for (name, plan) in [
        (
            "Platelets",
            &plan(survey(FEW, platelets), ModelKind::Platelet),
        ),
        ("DC", &dc),
    ] {
        let differences = newton_less_bracket(plan);
        let [shorter, longer] = [-1.0, 1.0]
            .map(|sign| mean(differences.iter().map(|more| f64::from(sign * more > 0.25))));
        println!(
            "{name}: {:.1} % of ends are a quarter shorter, {:.1} % longer",
            100.0 * shorter,
            100.0 * longer
        );
        assert!(shorter < 0.01, "{name}");
        // The bracket itself ends within 4 % of an end.
        assert_small(
            name,
            differences.into_iter().map(f64::abs).collect(),
            [0.02, 0.08],
        );
    }
}

#[test]
fn no_result_depends_on_which_stations_a_thread_has_met_before() {
    let plan = plan(survey(5000, ice_at_its_own_height), ModelKind::SeaIce);
    assert!(plan.solve() == plan.solve_in_parallel(|_| ()));
}

#[test]
fn a_file_that_was_set_aside_is_read_again_unless_it_has_changed() {
    let ramp = text("assets/examples/ramp.csv");
    let import_of = |now: String| {
        let mut study = Study::new(
            "ramp.csv".into(),
            ramp.clone().into(),
            ReadOptions::default(),
        )
        .unwrap();
        study.set_main_aside(Box::new(move || Ok(now.clone().into())));
        assert!(study.workspace.files.is_empty());
        study.workspace.shed(&study.project);
        study.import().map(|import| import.report.rows_read)
    };
    let last_row = ramp.lines().last().unwrap();
    assert_eq!(import_of(format!("{ramp}{last_row}\n")).unwrap(), 505);
    let refusal = import_of(ramp.replace('7', "8")).unwrap_err().to_string();
    assert!(refusal.contains("changed since it was read"), "{refusal}");
}
