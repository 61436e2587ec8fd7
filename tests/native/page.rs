//! The page's engine, driven as the browser drives it.

use crate::driver::Page;
use crate::fuzz::{mutated, rounds, samples};
use crate::support::*;

use icesonde::formats::Limits;

use icesonde::numeric::random::Random;
use icesonde::project::Workspace;
use icesonde::project::examples::Example;
use icesonde::screen::{Action, Block, Control, Export, Request, Shape};
use icesonde::{Keyed, views};

#[test]
fn every_tab_and_export_of_every_example_works() {
    let mut page = Page::new();
    for &example in Example::ALL {
        page.act(Action::Example(example));
        assert_eq!(
            page.screen
                .datasets
                .iter()
                .any(|entry| entry.detail.contains("synthetic")),
            example.is_synthetic() || example == Example::Core
        );
        for entry in page.screen.datasets.clone() {
            page.act(Action::Select(Some(entry.id)));
            for button in [page.all_tabs(), page.screen.exports.clone()].concat() {
                page.act(button.action);
                assert!(
                    page.errors().is_empty() && !page.screen.main.is_empty(),
                    "{example:?}, {}, {}: {:?}",
                    entry.name,
                    button.label,
                    page.errors()
                );
            }
        }
    }
}

#[test]
fn a_stale_result_never_overwrites_a_newer_one() {
    let mut page = Page::new();
    page.send(Request::Act(Action::Example(Example::Ramp)), Vec::new());
    page.send(
        Request::Act(page.action("Sensor height", "0.3")),
        Vec::new(),
    );
    assert!(page.reply.abandon && page.jobs.len() == 2);
    page.work();
    assert_eq!(
        page.results(),
        Case::asset("ramp")
            .set(|dataset| dataset.sensor.height_m = Some(0.3))
            .invert()
    );
}

#[test]
fn a_cancelled_run_resumes_and_undo_brings_back_the_numbers() {
    let mut page = Page::new();
    page.send(Request::Act(Action::Example(Example::Ramp)), Vec::new());
    page.act(Action::Cancel);
    assert!(
        page.screen.progress.is_none()
            && page
                .results()
                .words("status")
                .iter()
                .all(|&status| status == "not inverted")
    );
    page.press("Resume");
    let before = page.results();
    page.fill("Water conductivity", "2,5");
    assert_eq!(page.results().first("conductivity2_s_m"), 2.5);
    page.act(Action::Undo);
    assert_eq!(page.results(), before);
    page.act(Action::Redo);
    assert_eq!(page.results().first("conductivity2_s_m"), 2.5);
}

#[test]
fn a_mapping_and_an_instrument_are_remembered_for_the_next_file() {
    let mut page = Page::new();
    page.drop_files(&[("one.csv", b"foo,bar\n1,36.278\n2,40.1\n")]);
    page.fill("bar", "EM quadrature");
    page.press("ppt");
    page.fill("Instrument", "Define my own");
    page.fill("Spacing", "3.2");
    let (saved_items, expected) = (
        page.reply.saved_items.clone(),
        page.results().first("thickness1_m"),
    );
    let mut next = Page::with_saved_items(saved_items);
    next.drop_files(&[("two.csv", b"foo,bar\n7,36.278\n8,33.3\n")]);
    assert_eq!(next.results().first("thickness1_m"), expected);
}

#[test]
fn a_saved_calibration_reaches_the_other_survey() {
    let mut page = Page::new();
    page.act(Action::Example(Example::Ladder));
    page.press("Save and use this calibration");
    page.act(Action::Select(Some(2)));
    assert!(
        page.results()
            .score(
                "thickness1_m",
                &reference("uncalibrated_truth").numbers("thickness1_m"),
                |_| true
            )
            .0
            < 0.03
    );
}

#[test]
fn a_link_to_the_stations_in_view_gives_their_results() {
    let mut page = Page::new();
    page.act(Action::Example(Example::Floe));
    page.act(Action::Window(Some((100.0, 130.0))));
    let whole = page.results();
    page.act(Action::Share { in_view: false });
    assert_eq!(page.reply.share.as_ref().unwrap().fragment, None);
    page.act(Action::Share { in_view: true });
    page.send(
        Request::Link(page.reply.share.clone().unwrap().fragment.unwrap()),
        Vec::new(),
    );
    page.work();
    let in_view = whole
        .numbers("distance_m")
        .into_iter()
        .zip(whole.numbers("thickness1_m"))
        .filter(|(distance, _)| (100.0..=130.0).contains(distance));
    let (expected, found): (Vec<f64>, _) = (
        in_view.map(|station| station.1).collect(),
        page.results().numbers("thickness1_m"),
    );
    assert_eq!(found.len(), expected.len());
    found
        .into_iter()
        .zip(expected)
        .for_each(|(found, expected)| assert_close(found, expected, 1e-3));
}

#[test]
fn the_porosity_section_colours_platelets_as_the_table_gives_them() {
    let mut page = Page::new();
    page.act(Action::Example(Example::Platelet));
    page.press("Porosity");
    page.fill("Exponent for platelets", "2.2");
    page.act(Action::Export(Export::ResultsWithSettings));
    let text = std::str::from_utf8(&page.download).unwrap();
    let rows: Vec<&str> = text.lines().filter(|line| !line.starts_with('#')).collect();
    let table = Csv::new(&rows.join("\n"));
    let [places, platelets_m, ice_fractions] =
        ["distance_m", "thickness2_m", "platelet_ice_fraction"].map(|name| table.numbers(name));

    let figures = page.figures();
    let panel = &figures
        .iter()
        .find(|figure| figure.title == "Porosity section")
        .unwrap()
        .panels[0];
    let band = panel.marks.iter().find(|mark| mark.name == "Platelets");
    let band = band.unwrap();
    let Shape::Graded(_, percents) = &band.shape else {
        panic!("the platelets are coloured by their porosity");
    };
    let mut compared = 0;
    for row in (0..places.len()).filter(|&row| platelets_m[row] > 0.5) {
        let is_here = |two: &[[f64; 2]]| (two[0][0] - places[row]).abs() < 1e-3;
        let column = band.points.chunks(2).position(is_here).unwrap();
        if let Some(percent) = percents[column].get() {
            assert_close(percent, 100.0 * (1.0 - ice_fractions[row]), 0.01);
            compared += 1;
        }
    }
    assert!(
        compared > places.len() / 2,
        "{compared} of {}",
        places.len()
    );
}

/// Anything that the screen offers, with values from sensible to absurd.
fn any_action(page: &Page, random: &mut Random) -> Action {
    const TEXTS: [&str; 16] = [
        "",
        "0",
        "1",
        "2",
        "5",
        "-1",
        "0.03",
        "0.5",
        "40",
        "1e-30",
        "1e30",
        "4294967296",
        "x",
        "1-3",
        "1-2:0, 3-4:1",
        "1, 200, 0.9",
    ];
    let mut offered: Vec<Action> = [&page.screen.steps, &page.screen.tabs, &page.screen.exports]
        .into_iter()
        .flatten()
        .map(|button| button.action.clone())
        .collect();
    offered.extend(
        page.screen
            .datasets
            .iter()
            .map(|entry| Action::Select(Some(entry.id))),
    );
    offered.extend(
        page.screen
            .campaign
            .iter()
            .map(|button| button.action.clone()),
    );
    let [a, b] = [(); 2].map(|()| 30.0 * random.uniform() - 5.0);
    offered.extend([
        Action::Undo,
        Action::Redo,
        Action::Plan,
        Action::Window(Some((a, b))),
        Action::Brush(a, b),
        Action::OpenAt(a),
        Action::Share { in_view: a > b },
    ]);
    for block in page.blocks() {
        let text = TEXTS[random.index(TEXTS.len())].to_string();
        match block {
            Block::Buttons(buttons) => {
                offered.extend(buttons.iter().map(|button| button.action.clone()))
            }
            Block::Answers(all) => offered.extend(
                all.answers
                    .get(random.index(3))
                    .map(|one| one.button.action.clone()),
            ),
            Block::Figure(figure) => offered.extend(
                figure
                    .panels
                    .iter()
                    .flat_map(|panel| panel.handles.first())
                    .map(|handle| Action::dragged(&handle.setting, text.clone())),
            ),
            Block::Field(field) => match &field.control {
                Control::Text { setting, lock, .. } => offered.extend(
                    [Action::typed(setting, text)]
                        .into_iter()
                        .chain(lock.clone().map(|lock| lock.1)),
                ),
                Control::Toggle(_, action) => offered.push(action.clone()),
                Control::Choice(options) => offered.extend(
                    options
                        .get(random.index(options.len().max(1)))
                        .map(|option| option.action.clone()),
                ),
            },
            _ => {}
        }
    }
    offered.swap_remove(random.index(offered.len()))
}

#[test]
fn random_use_never_panics_and_always_leaves_a_project_that_opens() {
    let samples = samples();
    for seed in 0..rounds(4000) / 80 {
        let (mut page, mut random, mut done) = (Page::new(), Random::new(seed), Vec::new());
        let mut session = || {
            match seed % 4 {
                0 => page.act(Action::Example(
                    [
                        Example::Core,
                        Example::Ross,
                        Example::Joint,
                        Example::Table1,
                        Example::Reduction,
                    ][random.index(5)],
                )),
                1 => page.drop_files(&[(
                    "a",
                    &mutated(&samples[random.index(samples.len())], &mut random),
                )]),
                _ => page.drop_files(&[
                    ("a", &samples[random.index(3)]),
                    ("b", &samples[random.index(samples.len())]),
                ]),
            }
            for _ in 0..30 {
                done.push(any_action(&page, &mut random));
                page.act(done[done.len() - 1].clone());
                page.reply.save.iter().for_each(|save| {
                    assert!(
                        icesonde::project::Project::from_json(&save.json).is_ok(),
                        "{}",
                        save.json
                    )
                });
            }
        };
        assert!(
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(&mut session)).is_ok(),
            "seed {seed}: {done:?}"
        );
    }
}

#[test]
fn the_report_is_the_same_without_an_engine() {
    let mut page = Page::new();
    page.act(Action::Example(Example::Ramp));
    page.act(Action::Export(Export::Report));

    let (project, files) = Example::Ramp.open().unwrap();
    let workspace = Workspace::new(files, Limits::COMMAND_LINE);
    let dataset = project.selected().unwrap();
    let plan = workspace.plan(&project, dataset).unwrap();
    let blocks = views::report(&project, &workspace, dataset, &plan, &plan.solve()).unwrap();
    assert!(blocks.iter().any(|block| matches!(block, Block::Figure(_))));
    // As text, because the gaps in a line are NaN.
    assert!(format!("{blocks:?}") == format!("{:?}", page.reply.report.unwrap().1));
}

#[test]
fn a_seed_that_is_no_whole_number_is_refused() {
    let mut page = Page::new();
    page.act(Action::Example(Example::Joint));
    page.act(Action::set(
        icesonde::screen::setting::OpenTab,
        icesonde::project::Tab::Uncertainty,
    ));
    page.fill("Seed", "7");
    for (typed, cause) in [("seven", "is not a number"), ("1.5", "whole numbers")] {
        page.fill("Seed", typed);
        assert!(page.reply.messages[0].1.contains(cause), "{typed}");
        assert!(matches!(page.control("Seed"), Control::Text { value, .. } if value == "7"));
    }
}
