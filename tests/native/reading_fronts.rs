//! A file's questions and warnings, as the page and the command line put them.

use crate::cases::*;
use crate::cli::{run, table};
use crate::driver::Page;
use crate::support::*;
use icesonde::screen::{Block, Tone};

const CASES: &str = "tests/data/cases";

fn dropped(name: &str) -> Page {
    let mut page = Page::new();
    page.drop_files(&[(name, &bytes(name))]);
    page
}

fn warnings(page: &Page) -> String {
    let warning = |block: &Block| match block {
        Block::Note(Tone::Warning, text) => Some(text.clone()),
        _ => None,
    };
    let all: Vec<String> = page.blocks().into_iter().filter_map(warning).collect();
    all.join("\n")
}

#[test]
fn the_page_asks_for_coils_that_it_does_not_know() {
    let mut page = dropped("other_coils.txt");
    assert_says(&warnings(&page), "from transmitter to receiver");
    page.fill("From transmitter to receiver", "7.9");
    assert_close(page.results().first("thickness1_m"), 2.0, 0.03);
}

#[test]
fn the_page_asks_one_question_after_another() {
    let mut page = dropped("remote_electrode_zero.csv");
    page.press("remote");
    page.fill("From one electrode to the next", "1");
    assert_eq!(page.screen.datasets[0].detail, "DC, 1 sounding");
    assert_eq!(page.results().words("status"), ["converged"]);
}

#[test]
fn the_page_warns_beside_the_result_and_lets_the_user_overrule_the_kind() {
    let mut page = dropped("water_depth.csv");
    assert_says(&warnings(&page), "taken for a drilled thickness");
    page.press("File");
    page.fill("This file holds", "Drill holes");
    assert_eq!(page.screen.datasets[0].detail, "Drill holes");
}

#[test]
fn a_mapping_saved_in_version_1_raises_no_new_question() {
    let saved = r#"{"version":1,"mappings":{"ab2\tmn2\trhoa\terr":[{"columns":{"rhoa":{"role":"resistivity"}}},{}]}}"#;
    let mut page = Page::with_saved_items(Some(saved.into()));
    page.drop_files(&[("a.ves", &bytes("relative_error.ves"))]);
    assert_eq!(page.screen.datasets[0].detail, "DC, 1 sounding");
    assert_says(&warnings(&page), "It was read in the readings' unit");
}

#[test]
fn the_command_line_takes_any_coil_pair() {
    assert_says(
        &run(&format!("inspect {CASES}/other_coils.txt")).unwrap_err(),
        "Answer with --spacing",
    );
    let found = table(&format!("invert {CASES}/other_coils.txt --spacing 7.9"));
    assert_close(found.first("thickness1_m"), 2.0, 0.03);
    let gem2 = table(&format!(
        "invert {CASES}/unit_flag.csv --height 0.2 --unit percent --spacing 1.66 --bucking 1.035"
    ));
    assert_close(gem2.first("thickness1_m"), 1.5, 0.01);
}

#[test]
fn a_flag_that_cannot_apply_is_an_error() {
    for (line, words) in [
        ("unit_flag.csv --array wenner", "--array cannot apply"),
        ("unit_flag.csv --scale f-0m", "--scale cannot apply"),
        ("unit_flag.csv --column Y=y", "no column \"Y\""),
        ("em31.G31 --kind snow", "--kind cannot apply"),
        ("stale_k.csv --height 0.2", "needs an EM survey"),
        ("stale_k.csv --answer other.csv:mn=half", "names no file"),
    ] {
        assert_says(&run(&format!("inspect {CASES}/{line}")).unwrap_err(), words);
    }
}

#[test]
fn a_second_file_is_answered_by_its_name() {
    let line = format!("inspect {CASES}/probe_survey.csv --with {CASES}/snow_depth_cm.csv");
    assert_eq!(table(&line).first("snow_depth_m"), 0.22);
    let holes = table(&format!(
        "{line} --answer snow_depth_cm.csv:kind=drill-holes"
    ));
    assert_eq!(holes.first("drilled_thickness_m"), 0.22);
    let asked = run(&format!("{line} --with {CASES}/relative_error.ves")).unwrap_err();
    assert_says(&asked, "relative_error.ves:error-kind=VALUE");
}
