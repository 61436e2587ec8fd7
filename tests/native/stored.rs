//! What users have stored: each format's fixture opens whole, and damage or a newer version is refused.

use crate::driver::Page;
use crate::support::*;
use icesonde::Errors;
use icesonde::formats::{Limits, Role};
use icesonde::project::examples::Example;
use icesonde::project::{Files, Project, archive, link};
use icesonde::screen::{Action, Control, TextSetting, setting};

use serde_json::Value;

fn project_file(version: u32) -> (Project, Files) {
    let bytes = std::fs::read(path(&format!("tests/data/v{version}/project.icesonde"))).unwrap();
    archive::read("project.icesonde", &bytes, Limits::PAGE).unwrap()
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

fn errors(project: &Project) -> Vec<Errors> {
    let datasets = project.datasets.iter();
    datasets.map(|dataset| dataset.inversion.errors).collect()
}

#[test]
fn a_project_file_of_version_1_opens_whole() {
    let opened = project_file(1);
    assert_eq!(
        opened.0,
        Project::from_json(&text("tests/data/v1/project.json")).unwrap()
    );
    let case = Case::of(opened);
    let (found, truth) = (
        case.invert(),
        reference("uncalibrated_truth").numbers("thickness1_m"),
    );
    assert_eq!(
        (
            found.words("calibrated")[0],
            found.words("status")[2],
            found.first("conductivity2_s_m")
        ),
        ("yes", "left out", 2.708)
    );
    assert!(found.score("thickness1_m", &truth[..20], |row| row != 2).0 < 0.03);
    assert_eq!(
        case.try_invert(2).unwrap().numbers("thickness2_m")[3],
        0.176
    );
}

#[test]
fn a_project_of_version_1_gives_the_numbers_of_the_release_that_wrote_it() {
    let released = Csv::new(&text("tests/data/v1/results.csv"));
    let found = Case::of(project_file(1)).invert();
    assert_eq!(found.header[..released.header.len()], released.header);
    for name in &released.header {
        assert_eq!(found.words(name).len(), released.rows.len());
        for (found, released) in found.words(name).into_iter().zip(released.words(name)) {
            match released.parse::<f64>() {
                // The results are written with six digits.
                Ok(number) => assert_close(found.parse().unwrap(), number, 2e-5 * number.abs()),
                Err(_) => assert_eq!(found, released, "{name}"),
            }
        }
    }
}

#[test]
fn all_of_version_1_opens_with_the_noise_alone_and_keeps_that_when_saved() {
    let in_browser = json(&text("tests/data/v1/storage.json"));
    for project in [
        project_file(1).0,
        link::read(text("tests/data/v1/link.txt").trim()).unwrap().0,
        Project::from_json(in_browser["json"].as_str().unwrap()).unwrap(),
    ] {
        assert_eq!(
            errors(&project),
            vec![Errors::Noise; project.datasets.len()]
        );
        assert!(project.datasets.iter().all(|one| one.read.never_ask));
        assert_eq!(Project::from_json(&project.to_json()).unwrap(), project);
    }
}

#[test]
fn a_project_file_and_a_link_of_version_2_open_whole() {
    let (project, files) = project_file(2);
    assert_eq!(
        project,
        Project::from_json(&text("tests/data/v2/project.json")).unwrap()
    );
    assert_eq!(
        errors(&project),
        [Errors::Field, Errors::Field, Errors::Noise]
    );
    assert_eq!(
        link::read(text("tests/data/v2/link.txt").trim()).unwrap(),
        (project.clone(), files.clone())
    );
    let truth = reference("uncalibrated_truth").numbers("thickness1_m");
    let found = Case::of((project, files)).invert();
    assert!(found.score("thickness1_m", &truth[..20], |row| row != 2).0 < 0.03);
}

#[test]
fn a_written_project_file_is_a_zip_that_reads_back() {
    let (project, files) = Example::Ladder.open().unwrap();
    let bytes = archive::write(&project, &files).unwrap();
    assert_eq!(
        archive::read("ladder.icesonde", &bytes, Limits::PAGE).unwrap(),
        (project, files)
    );
    assert!(archive::read("cut.icesonde", &bytes[..bytes.len() - 30], Limits::PAGE).is_err());
}

#[test]
fn every_setting_of_version_1_is_still_read_and_written() {
    let stored = text("tests/data/v1/all-settings.json");
    let mut migrated = json(&stored);
    migrated["version"] = 2.into();
    migrated["datasets"][0]["inversion"]["errors"] = "noise".into();
    migrated["datasets"][0]["read"]["never_ask"] = true.into();
    migrated["planner"]["errors"] = "noise".into();
    assert_eq!(
        json(&Project::from_json(&stored).unwrap().to_json()),
        migrated
    );
}

#[test]
fn every_setting_of_version_2_is_still_read_and_written() {
    let stored = text("tests/data/v2/all-settings.json");
    assert_eq!(
        json(&Project::from_json(&stored).unwrap().to_json()),
        json(&stored)
    );
}

#[test]
fn a_link_a_calibration_and_saved_items_of_version_1_open() {
    let case = Case::of(link::read(text("tests/data/v1/link.txt").trim()).unwrap());
    assert_eq!(
        (
            case.project.view.row,
            case.invert().numbers("thickness2_m")[3]
        ),
        (3, 0.176)
    );
    assert_close(
        Case::new(text("tests/data/v1/calibration.csv"))
            .inspect()
            .first("gain"),
        0.822,
        0.001,
    );

    let mut page = Page::with_saved_items(Some(text("tests/data/v1/kit.json")));
    assert!(
        page.reply.messages.is_empty() && page.screen.calibrations == ["ladder calibration.csv"]
    );
    page.drop_files(&[("next.csv", b"foo,bar\n1,36.278\n2,40.1\n")]);
    let Control::Choice(instruments) = page.control("Instrument") else {
        panic!()
    };
    assert!(
        instruments
            .iter()
            .any(|option| option.strong && option.label == "My em31")
    );
}

#[test]
fn a_sipex_sounding_with_its_model_fits_in_a_thousand_characters() {
    let mut page = Page::new();
    page.act(Action::Example(Example::Sipex));
    for (name, value) in [
        ("thickness1_m", "0.051"),
        ("thickness2_m", "0.176"),
        ("resistivity1_ohm_m", "4.53"),
        ("resistivity2_ohm_m", "28.1"),
        ("resistivity3_ohm_m", "0.42"),
    ] {
        page.act(Action::typed(
            &TextSetting::new(setting::TrialValue(name.into())),
            value.into(),
        ));
    }
    page.act(Action::Share { in_view: false });
    let length = page.reply.share.unwrap().fragment.unwrap().len();
    println!("The SIPEX link's fragment has {length} characters");
    assert!(length < 900);
}

#[test]
fn newer_versions_are_refused_clearly_and_never_overwritten() {
    let newer = |text: String| text.replace("\"version\":1", "\"version\":3");
    assert!(
        Project::from_json(&newer(text("tests/data/v1/project.json")))
            .unwrap_err()
            .to_string()
            .contains("newer Icesonde")
    );
    assert!(
        link::read(&text("tests/data/v1/link.txt").replacen("v1", "v3", 1))
            .unwrap_err()
            .to_string()
            .contains("newer Icesonde")
    );
    assert!(
        Case::new(text("tests/data/v1/calibration.csv").replace(",1\n", ",3\n"))
            .try_inspect()
            .unwrap_err()
            .to_string()
            .contains("newer Icesonde")
    );
    let mut page = Page::with_saved_items(Some(newer(text("tests/data/v1/kit.json"))));
    assert!(page.reply.messages[0].1.contains("newer Icesonde"));
    page.drop_files(&[("next.csv", b"foo,bar\n1,36.278\n2,40.1\n")]);
    page.act(Action::set(
        setting::ColumnRole("bar".into()),
        Role::Quadrature,
    ));
    assert_eq!(page.reply.saved_items, None);
}

#[test]
fn a_link_cut_anywhere_is_refused_and_so_is_one_that_unpacks_too_far() {
    use base64::Engine;
    let fragment = text("tests/data/v1/link.txt");
    assert!((0..fragment.trim().len()).all(|end| link::read(&fragment[..end]).is_err()));
    let packed = miniz_oxide::deflate::compress_to_vec(&vec![0; 9_000_000], 9);
    let huge = format!(
        "v1.{:08x}.{}",
        crc32fast::hash(&packed),
        base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(&packed)
    );
    assert!(
        link::read(&huge)
            .unwrap_err()
            .to_string()
            .contains("more than a link may hold")
    );
}
