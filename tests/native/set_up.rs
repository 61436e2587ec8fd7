//! The first minute: what a file does not say, what each answer would do, and the cause of a poor fit.

use crate::driver::Page;
use crate::field::field_bytes;
use crate::support::*;
use icesonde::Keyed;
use icesonde::Orientation;
use icesonde::analysis::synthetic;
use icesonde::earth::{Model, Unit};
use icesonde::inversion::Results;
use icesonde::numeric::linear_steps;
use icesonde::project::set_up::{Alternative, Diagnosis};
use icesonde::project::{Project, Tab};
use icesonde::screen::{Action, Answer, Block, Export, setting};
use icesonde::survey::{Channel, Component, Sensor};

use std::f64::consts::PI;

fn ramp(from_m: f64, to_m: f64, height_m: f64) -> Vec<Model> {
    linear_steps(from_m, to_m, 101)
        .map(|thickness_m| ice(thickness_m, 0.02).at_height(height_m))
        .collect()
}

/// As the logger of an EM31-SH on its side exports it: in mS/m, and with no word of the coils.
pub fn em31_export(models: &[Model], seed: u64) -> Vec<u8> {
    let sensor = Sensor {
        instrument: Some("em31-sh".into()),
        orientation: Some(Orientation::Vcp),
        noise_percent: Some(0.5),
        ..Sensor::default()
    };
    let survey = synthetic::em(&sensor, models, Some(seed)).unwrap();
    let channel = Channel::new(0, Component::Quadrature);
    // The low-induction formula, ω μ₀ s² / 4.
    let ppm_per_s_m = 1e6 * (2.0 * PI * 9800.0) * (4e-7 * PI) * 2.0 * 2.0 / 4.0;
    let row = |(station, ppm): (usize, Option<f64>)| {
        format!("{station},{:.2}\n", 1e3 * ppm.unwrap() / ppm_per_s_m)
    };
    let rows: String = survey.series(channel).enumerate().map(row).collect();
    format!("pointno,AppCond\n{rows}").into_bytes()
}

fn questions(page: &Page) -> Vec<&str> {
    let questions = page.blocks().into_iter().filter_map(|block| match block {
        Block::Answers(all) => Some(all.question.as_str()),
        _ => None,
    });
    questions.collect()
}

fn answer(page: &Page, label: &str) -> Answer {
    let answers = page.blocks().into_iter().flat_map(|block| match block {
        Block::Answers(all) => all.answers.clone(),
        _ => Vec::new(),
    });
    answers
        .into_iter()
        .find(|one| one.button.label == label)
        .unwrap()
}

fn first_number(text: &str) -> f64 {
    text.split(' ').find_map(|word| word.parse().ok()).unwrap()
}

fn median_fact(page: &Page) -> (String, String) {
    let facts = page.blocks().into_iter().flat_map(|block| match block {
        Block::Facts(facts) => facts.clone(),
        _ => Vec::new(),
    });
    facts
        .into_iter()
        .find(|(label, _)| label.starts_with("Median"))
        .unwrap()
}

fn is_provisional(page: &Page) -> bool {
    page.screen.tags.iter().any(|tag| tag == "Provisional")
}

fn opened(bytes: &[u8]) -> Page {
    let mut page = Page::new();
    page.drop_files(&[("log.csv", bytes)]);
    page
}

#[test]
fn the_card_says_what_each_answer_does_and_the_device_remembers_the_choice() {
    let mut page = opened(&em31_export(&ramp(1.5, 3.5, 0.15), 1));
    assert_eq!(
        questions(&page),
        ["Instrument", "Orientation", "Height", "Water"]
    );
    assert!(is_provisional(&page) && median_fact(&page).0 == "Median, provisional");
    let exported = String::from_utf8(page.download(Export::ResultsWithSettings)).unwrap();
    assert!(exported.contains("# Provisional"));

    for label in ["EM31-SH (2 m)", "On its side, VCP", "Sled, 0.15 m"] {
        let promised_m = first_number(&answer(&page, label).consequence);
        page.press(label);
        assert_close(
            median(page.results().numbers("thickness1_m")),
            promised_m,
            0.05,
        );
    }
    page.press("Confirm");
    let (saved_items, (label, text)) = (page.reply.saved_items.clone(), median_fact(&page));
    assert!(!is_provisional(&page) && questions(&page).is_empty());
    assert!(
        label == "Median" && (text.contains('±') || text.contains(" to ")),
        "{text}"
    );
    assert_close(first_number(&text), 2.5, 0.1);

    let mut next = Page::with_saved_items(saved_items);
    next.drop_files(&[("next.csv", &em31_export(&ramp(1.0, 2.0, 0.15), 2))]);
    assert!(!is_provisional(&next) && next.notes().contains("EM31-SH (2 m), VCP, 0.15 m"));
    assert_close(median(next.results().numbers("thickness1_m")), 1.5, 0.05);
    next.drop_files(&[("gem2.csv", text_of_ramp().as_bytes())]);
    assert!(
        is_provisional(&next),
        "another kind of file has a set-up of its own"
    );

    next.act(Action::Select(Some(1)));
    next.press("Change");
    next.press("Forget it");
    next.drop_files(&[("later.csv", &em31_export(&ramp(1.0, 2.0, 0.15), 3))]);
    assert!(is_provisional(&next));
}

fn text_of_ramp() -> String {
    text("assets/examples/ramp.csv")
}

#[test]
fn only_what_the_data_contradict_is_ruled_out() {
    let page = opened(text_of_ramp().as_bytes());
    assert_eq!(questions(&page), ["Orientation", "Height", "Water"]);
    let is_ruled_out = |page: &Page, label| answer(page, label).is_ruled_out;
    for label in ["On its side, VCP", "Carried, 1 m", "Baltic, 0.55 S/m"] {
        assert!(is_ruled_out(&page, label), "{label}");
    }
    for label in ["Flat, HCP", "On the snow", "Usual, 2.7 S/m"] {
        assert!(!is_ruled_out(&page, label), "{label}");
    }
    // Neither drift nor the lack of any calibration is blamed on the true set-up, whether or not it is chosen.
    for name in ["01_drifted", "01_raw", "02_raw", "03_raw"] {
        let mut page =
            opened(text(&format!("tests/data/reference/field_ice/{name}.csv")).as_bytes());
        for _ in 0..2 {
            for label in ["Flat, HCP", "Sled, 0.18 m", "Usual, 2.7 S/m"] {
                assert!(!is_ruled_out(&page, label), "{name}: {label}");
            }
            page.press("Sled, 0.18 m");
        }
    }
}

#[test]
fn an_answer_that_fits_with_another_is_not_ruled_out() {
    // A long boom gives readings this high only on its side.
    let rows: String = linear_steps(200.0, 520.0, 100)
        .map(|ms_m| format!("{ms_m}\n"))
        .collect();
    let page = opened(format!("AppCond\n{rows}").as_bytes());
    let long_boom = answer(&page, "EM31 (3.66 m)");
    assert!(
        !long_boom.is_ruled_out && long_boom.consequence.ends_with("poor fit"),
        "{long_boom:?}"
    );
    assert!(
        answer(&page, "On its side, VCP")
            .consequence
            .starts_with("median")
    );
}

fn diagnosis(case: &Case) -> Option<Diagnosis> {
    let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
    Diagnosis::new(
        &case.workspace,
        &case.project,
        case.dataset(),
        Results::new(&plan, &plan.solve()),
    )
}

#[track_caller]
fn assert_remedy(case: &Case, expected: Alternative) {
    match diagnosis(case) {
        Some(Diagnosis::Remedy { changes, .. }) => assert_eq!(changes, [expected]),
        other => panic!("{other:?}"),
    }
}

/// The ramp with each reading changed, by its column.
fn spoilt_ramp(spoil: impl Fn(&str, usize, f64) -> f64) -> Case {
    let table = Csv::new(&text_of_ramp());
    let mut lines = vec![table.header[4..].join(",")];
    for (row, cells) in table.rows.iter().enumerate().step_by(4) {
        let spoilt = table
            .header
            .iter()
            .zip(cells)
            .skip(4)
            .map(|(name, cell)| spoil(name, row, cell.parse().unwrap()).to_string());
        lines.push(spoilt.collect::<Vec<_>>().join(","));
    }
    Case::new(lines.join("\n"))
}

#[test]
fn a_poor_fit_is_traced_to_its_cause() {
    let sound = || spoilt_ramp(|_, _, ppm| ppm);
    assert_eq!(diagnosis(&sound()), None);
    let turned = sound().set(|own| own.sensor.orientation = Some(Orientation::Vcp));
    assert_remedy(&turned, Alternative::Orientation(Orientation::Hcp));
    assert_remedy(
        &sound().set(|own| own.sensor.height_m = Some(1.8)),
        Alternative::Height(0.0),
    );
    assert_remedy(
        &sound().set(|own| own.read.unit = Some(Unit::Ppt)),
        Alternative::Unit(Unit::Ppm),
    );
    assert_eq!(
        diagnosis(&spoilt_ramp(|_, _, ppm| ppm / 1e3)),
        Some(Diagnosis::Faint(Unit::Ppt))
    );
    assert_eq!(
        diagnosis(&Case::gem2(&ramp(28.0, 29.0, 0.0), Some(1))),
        None,
        "very thick ice is faint too"
    );
    let hum = |name: &str, row: usize, ppm| {
        if name == "Q_1530Hz" {
            ppm + 4000.0 * (row as f64).sin()
        } else {
            ppm
        }
    };
    assert_remedy(
        &spoilt_ramp(hum),
        Alternative::WithoutChannel("Q_1530Hz".into()),
    );
    let scrambled =
        spoilt_ramp(|name, row, ppm| ppm + 20_000.0 * ((row * name.len()) as f64 + ppm).sin());
    assert_eq!(diagnosis(&scrambled), Some(Diagnosis::Unknown));
}

#[test]
fn slush_and_platelets_are_not_taken_for_a_wrong_set_up() {
    let flooded = Case::new(text("tests/data/reference/flooded.csv"));
    for case in [flooded, Case::asset("platelet")] {
        assert_eq!(
            diagnosis(&case.set(|own| own.sensor.height_m = Some(0.18))),
            None
        );
    }
}

#[test]
fn the_remedy_has_a_button_and_a_flag() {
    let mut page = opened(text_of_ramp().as_bytes());
    page.press("On its side, VCP");
    page.press("Confirm");
    assert!(
        page.notes().contains("poor fits is the orientation"),
        "{}",
        page.notes()
    );
    page.press("Try HCP coils");
    assert!(is_provisional(&page) && !page.notes().contains("likeliest"));

    let output = std::process::Command::new(env!("CARGO_BIN_EXE_icesonde"))
        .args([
            "invert",
            &path("assets/examples/ramp.csv"),
            "--orientation",
            "vcp",
        ])
        .output();
    assert!(
        String::from_utf8(output.unwrap().stderr)
            .unwrap()
            .contains("add --orientation hcp.")
    );
}

#[test]
fn every_tab_that_a_link_can_name_opens_in_its_step() {
    let mut page = opened(text_of_ramp().as_bytes());
    let steps: Vec<&str> = page
        .screen
        .steps
        .iter()
        .map(|step| step.label.as_str())
        .collect();
    assert_eq!(
        steps,
        ["1 Data", "2 Sensor", "3 Result", "4 Check", "5 Share"]
    );
    let released = [
        "section",
        "sounding",
        "uncertainty",
        "clean",
        "calibrate",
        "exponential",
        "ice",
        "table",
        "file",
    ];
    for key in released {
        let stored = format!(r#"{{"version":1,"view":{{"tab":"{key}"}}}}"#);
        let tab: Tab = Project::from_json(&stored).unwrap().view.tab.unwrap();
        page.act(Action::set(setting::OpenTab, tab));
        let open = page
            .screen
            .tabs
            .iter()
            .find(|button| button.strong)
            .unwrap();
        assert_eq!(open.label, tab.label());
        assert_eq!(
            page.screen.steps.iter().filter(|step| step.strong).count(),
            1
        );
    }
}

#[test]
#[ignore = "needs the field files"]
fn the_lincoln_sea_log_reaches_its_median_in_three_taps() {
    let mut page = opened(&field_bytes("em31/041118A.R31"));
    assert_eq!(questions(&page), ["Instrument", "Height", "Water"]);
    for label in ["EM31-SH (2 m)", "Sled, 0.15 m", "Confirm"] {
        page.press(label);
    }
    let (_, text) = median_fact(&page);
    assert!((2.6..=3.0).contains(&first_number(&text)), "{text}");
    // The published figure counts every reading once, and the sled stood long on thin ice.
    assert!(
        page.notes().contains("stops included, the median is 2.8"),
        "{}",
        page.notes()
    );
}
