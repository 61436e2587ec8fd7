//! Many surveys at once, in the page and on the command line.

use crate::cli::run;
use crate::driver::Page;
use crate::set_up::em31_export;
use crate::support::*;
use icesonde::earth::Model;
use icesonde::screen::{Action, Export, Request};
use std::io::Read;

/// Level ice under an EM31-SH on a sled, walked due north for 1 m a station on a day of April 2024.
fn survey(thickness_m: f64, day: usize, stations: usize) -> Vec<u8> {
    const METRES_IN_A_DEGREE_AT_80_N: f64 = 111_660.0;
    let models: Vec<Model> = vec![ice(thickness_m, 0.02).at_height(0.15); stations];
    let readings = Csv::new(&String::from_utf8(em31_export(&models, day as u64)).unwrap());
    let row = |(station, ms_m): (usize, &str)| {
        let latitude = 80.0 + station as f64 / METRES_IN_A_DEGREE_AT_80_N;
        let (hour, minute, second) = (6 + station / 3600, station / 60 % 60, station % 60);
        format!("2024-04-{day:02}T{hour:02}:{minute:02}:{second:02},{latitude:.8},{day},{ms_m}\n")
    };
    let rows: String = readings
        .words("AppCond")
        .into_iter()
        .enumerate()
        .map(row)
        .collect();
    format!("time,latitude,longitude,AppCond\n{rows}").into_bytes()
}

const BAD: (&str, &[u8]) = ("=notes.txt", b"no numbers here\nat all\n");
const SET_UP: &str = "--instrument em31-sh --orientation vcp --height 0.15";

fn files() -> Vec<(String, Vec<u8>)> {
    let mut files: Vec<_> = [1.0, 1.5, 2.0]
        .into_iter()
        .zip(1..)
        .map(|(m, day)| (format!("day{day}.csv"), survey(m, day, 101)))
        .collect();
    files.insert(1, (BAD.0.into(), BAD.1.into()));
    files
}

fn set_up_once(files: &[(String, Vec<u8>)]) -> Page {
    let mut page = Page::new();
    page.drop_files(
        &files
            .iter()
            .map(|(name, bytes)| (name.as_str(), bytes.as_slice()))
            .collect::<Vec<_>>(),
    );
    assert_eq!(page.screen.tags, ["Provisional"]);
    // Each answer gives up the run of the one before.
    for label in ["EM31-SH (2 m)", "On its side, VCP", "Sled, 0.15 m"] {
        page.send(Request::Act(page.button(label).unwrap().action), Vec::new());
    }
    page.press("Confirm");
    assert!(page.screen.tags.is_empty() && page.screen.progress.is_none());
    page
}

fn summary(page: &mut Page) -> Csv {
    Csv::new(&String::from_utf8(page.download(Export::CampaignTable)).unwrap())
}

/// A new folder with these files, and their paths as one line.
fn on_disk(test: &str, files: &[(String, Vec<u8>)]) -> (String, String) {
    let folder = format!("{}/{test}", env!("CARGO_TARGET_TMPDIR"));
    drop(std::fs::remove_dir_all(&folder));
    std::fs::create_dir_all(&folder).unwrap();
    let write = |(name, bytes): &(String, Vec<u8>)| {
        std::fs::write(format!("{folder}/{name}"), bytes).unwrap();
        format!("{folder}/{name}")
    };
    let paths = files.iter().map(write).collect::<Vec<_>>().join(" ");
    (folder, paths)
}

fn unzipped(bytes: Vec<u8>, name: &str) -> String {
    let (mut zip, mut text) = (
        zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap(),
        String::new(),
    );
    zip.by_name(name)
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    text
}

#[test]
fn a_campaign_is_set_up_once_and_a_bad_file_costs_only_its_row() {
    let mut page = set_up_once(&files());
    let table = summary(&mut page);
    assert_eq!(
        table.words("file"),
        ["day1.csv", "'=notes.txt", "day2.csv", "day3.csv"]
    );
    assert_eq!(
        table.words("date"),
        ["2024-04-01", "", "2024-04-02", "2024-04-03"]
    );
    assert_eq!(table.words("stations"), ["101", "", "101", "101"]);
    assert!(
        table.words("note")[1].contains("no rows of numbers")
            && page.notes().contains("no rows of numbers")
    );
    for (row, truth_m) in [(0, 1.0), (2, 1.5), (3, 2.0)] {
        let cell = |name| table.numbers(name)[row];
        assert_close(cell("length_m"), 100.0, 0.1);
        assert_close(cell("mean_m"), truth_m, 0.02);
        assert_close(cell("median_m"), truth_m, 0.02);
        assert_close(cell("mode_m"), truth_m, 0.051);
        assert!(cell("mean_m_lo") < truth_m && truth_m < cell("mean_m_hi"));
        assert_eq!(cell("ridge_share"), 0.0);
    }
    let titles: Vec<&str> = page
        .figures()
        .iter()
        .map(|figure| figure.title.as_str())
        .collect();
    assert_eq!(
        titles,
        [
            "Thickness distributions",
            "Map, from 80.00° N, 1.00° E",
            "Thickness against date"
        ]
    );

    let bundle = page.download(Export::CampaignBundle);
    assert_eq!(Csv::new(&unzipped(bundle.clone(), "summary.csv")), table);
    let project = page.project_file();
    page.act(Action::Select(Some(3)));
    assert_eq!(
        Csv::new(&unzipped(bundle, "results/day2.csv.csv")),
        page.results()
    );

    let mut reopened = Page::new();
    assert_eq!(reopened.jobs_to_open("all.icesonde", &project), 0);
    assert_eq!(summary(&mut reopened), table);
}

#[test]
fn the_command_line_writes_the_same_table() {
    let (folder, paths) = on_disk("summary", &files());
    let line = format!("summary {paths} {SET_UP} --zip {folder}/all.zip");
    let (written, shown) = (
        Csv::new(&run(&line).unwrap()),
        summary(&mut set_up_once(&files())),
    );
    assert_eq!(written.header, shown.header);
    for name in written
        .header
        .iter()
        .filter(|name| !["file", "note"].contains(&name.as_str()))
    {
        assert_eq!(written.words(name), shown.words(name), "{name}");
    }
    assert_eq!(
        Csv::new(&unzipped(
            std::fs::read(format!("{folder}/all.zip")).unwrap(),
            "summary.csv"
        )),
        written
    );
    assert!(run(&line).unwrap_err().contains("is not replaced"));
    assert!(
        run(&format!("summary {folder}/{} {folder}/missing.csv", BAD.0))
            .unwrap_err()
            .contains("no file could be inverted")
    );
}

#[test]
fn each_kind_of_file_keeps_its_own_sensor_and_holes_by_distance_go_to_no_survey() {
    let mut all = files();
    all.push((
        "gem2.csv".into(),
        text("assets/examples/ramp.csv").into_bytes(),
    ));
    all.push((
        "holes.csv".into(),
        b"distance_m,total_thickness_m\n10,3.0\n50,3.0\n".into(),
    ));
    let mut page = Page::new();
    page.drop_files(
        &all.iter()
            .map(|(name, bytes)| (name.as_str(), bytes.as_slice()))
            .collect::<Vec<_>>(),
    );
    assert!(
        page.reply
            .messages
            .iter()
            .any(|(_, text)| text.starts_with("holes.csv is not in use"))
    );
    let before = summary(&mut page).numbers("mean_m");
    page.press("EM31-SH (2 m)");
    let after = summary(&mut page).numbers("mean_m");
    assert!(
        before.len() == 5
            && before[4] == after[4]
            && [0, 2, 3].iter().all(|&row| before[row] != after[row])
    );
    page.act(Action::Undo);
    assert_eq!(summary(&mut page).numbers("mean_m")[3], before[3]);
}

#[test]
fn a_question_is_answered_once_for_all_files_with_its_header() {
    let mut page = Page::new();
    page.drop_files(&[
        ("a.csv", b"distance_m,quadrature\n0,36.3\n1,40.1\n"),
        ("other.csv", b"x,quadrature\n0,36.3\n1,40.1\n"),
        ("b.csv", b"distance_m,quadrature\n0,33.3\n1,30.1\n"),
    ]);
    page.press("ppt");
    let details: Vec<&str> = page
        .screen
        .datasets
        .iter()
        .map(|entry| entry.detail.as_str())
        .collect();
    assert_eq!(
        details,
        ["EM, 2 stations", "Needs an answer", "EM, 2 stations"]
    );
}

#[test]
fn a_cancelled_campaign_resumes() {
    let mut page = set_up_once(&files());
    page.send(
        Request::Act(page.action("Sensor height", "0.25")),
        Vec::new(),
    );
    page.act(Action::Cancel);
    page.act(Action::Export(Export::CampaignTable));
    assert!(page.errors()[0].contains("Not every survey"));
    page.press("Resume");
    assert_close(summary(&mut page).numbers("mean_m")[3], 1.9, 0.03);
}

#[test]
#[ignore = "inverts a million stations twice"]
fn fifty_surveys_of_twenty_thousand_stations() {
    let truth_m = |number: usize| 1.0 + number as f64 / 25.0;
    let file = |number| {
        (
            format!("{number}.csv"),
            survey(truth_m(number), 1 + number / 2, 20_000),
        )
    };
    let all: Vec<_> = (0..50).map(file).collect();
    let (folder, paths) = on_disk("fifty", &all);
    let written = Csv::new(&run(&format!("summary {paths} {SET_UP}")).unwrap());
    std::fs::remove_dir_all(folder).unwrap();
    assert_eq!(written.words("stations"), ["20000"; 50]);
    for (number, mean_m) in written.numbers("mean_m").into_iter().enumerate() {
        assert_close(mean_m, truth_m(number), 0.01);
    }
    assert_eq!(
        summary(&mut set_up_once(&all)).words("mean_m"),
        written.words("mean_m")
    );
}
