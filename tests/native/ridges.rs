//! The ridge model, on lines that an independent finite-element code made.

use crate::driver::Page;
use crate::ridge_forward::true_profile;
use crate::support::*;
use icesonde::forward::Orientation;
use icesonde::inversion::{Choice, ModelKind};
use icesonde::screen::{Action, Block};

const STATIONS: usize = 53;

fn line_text(name: &str) -> String {
    match name {
        "sail-field" => text("assets/examples/ridge.csv"),
        _ => text(&format!("tests/data/reference/ridges/{name}.csv")),
    }
}

fn layered(file: impl Into<Vec<u8>>) -> Case {
    Case::new(file).set(|dataset| {
        (dataset.sensor.height_m, dataset.inversion.water_s_m) = (Some(0.18), Some(2.7))
    })
}

fn in_2d(file: impl Into<Vec<u8>>) -> Case {
    layered(file).model(ModelKind::Ridge, None)
}

fn flat_surface() -> String {
    let rows: String = (0..STATIONS).map(|x| format!("{x},0,0\n")).collect();
    format!("x,y,surface_elevation_m\n{rows}")
}

/// A reference line's readings at other places: each item is the fields before the readings, and the station.
fn moved(name: &str, header: &str, places: impl IntoIterator<Item = (String, usize)>) -> String {
    let original = line_text(name);
    let readings: Vec<&str> = original
        .lines()
        .map(|line| line.splitn(3, ',').last().unwrap())
        .collect();
    let rows: String = places
        .into_iter()
        .map(|(place, station)| format!("{place},{}\n", readings[station + 1]))
        .collect();
    format!("{header},{}\n{rows}", readings[0])
}

fn true_totals(name: &str, distances_m: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let profile = true_profile(name);
    distances_m
        .into_iter()
        .map(|distance_m| profile.at(distance_m).keel_m)
        .collect()
}

fn metres() -> impl Iterator<Item = f64> {
    (0..STATIONS).map(|station| station as f64)
}

fn deepest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

#[test]
fn the_reference_lines_are_recovered_with_honest_intervals() {
    let measured = text("tests/data/reference/ridges/sail-field_surface.csv");
    let lines = [
        ("old_ridge", Some(flat_surface()), 0.12),
        ("young_ridge", Some(flat_surface()), 0.12),
        ("rubble_field", Some(flat_surface()), 0.12),
        ("floe_edge", None, 0.12),
        ("sail-field", None, 0.2),
        ("sail-field", Some(measured), 0.12),
    ];
    let (mut coverages, mut in_ridges) = (Vec::new(), Vec::new());
    for (name, surface, most_rms_m) in lines {
        let case = in_2d(line_text(name));
        let found = surface
            .into_iter()
            .fold(case, |case, surface| case.with("surface.csv", surface))
            .invert();
        let truth = true_totals(name, metres());
        let (rms_m, held) = found.score("total_thickness_m", &truth, |_| true);
        let share = deepest(&found.numbers("total_thickness_m")) / deepest(&truth);
        let is_rough = |row: usize| (truth[row] - truth[0]).abs() > 0.3;
        let held_in_ridge = found.score("total_thickness_m", &truth, is_rough).1;
        println!(
            "{name}: {rms_m:.3} m rms, deepest point {share:.2}, {held:.2} held, {held_in_ridge:.2} in the ridge"
        );
        assert!(rms_m < most_rms_m, "{name}: {rms_m}");
        assert!(
            name == "floe_edge" || (share - 1.0).abs() < 0.07,
            "{name}: {share}"
        );
        assert!(
            found
                .words("status")
                .iter()
                .all(|&status| status == "converged"),
            "{name}"
        );
        coverages.push(held);
        in_ridges.push(held_in_ridge);

        let profile = true_profile(name);
        let consolidated: Vec<f64> = metres()
            .map(|distance_m| profile.at(distance_m).consolidated_m)
            .collect();
        assert!(
            found.score("thickness1_m", &consolidated, |_| true).0 < 0.25,
            "{name}"
        );
    }
    let (held, held_in_ridges) = (mean(coverages), mean(in_ridges));
    assert!((0.55..=0.85).contains(&held_in_ridges), "{held_in_ridges}");
    // On level ice the intervals are mostly errors of height, water and snow, which these lines do not have.
    assert!((0.55..=0.9).contains(&held), "{held}");
}

#[test]
fn the_page_offers_the_2d_model_lists_the_ridges_and_keeps_them() {
    let mut page = Page::new();
    page.drop_files(&[("field.csv", line_text("rubble_field").as_bytes())]);
    page.fill("Sensor height", "0.18");
    page.press("Resolve ridges in 2D");
    let is_table =
        |block: &&Block| matches!(block, Block::Grid(grid) if grid.title.starts_with("Ridges"));
    let Some(Block::Grid(ridges)) = page.blocks().into_iter().find(is_table) else {
        panic!("there is no table of ridges");
    };
    let value = |row: usize, label: &str| -> f64 {
        let column = ridges.header.iter().position(|own| own == label).unwrap();
        ridges.rows[row][column]
            .split(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    assert_eq!(ridges.rows.len(), 2);
    assert_close(value(0, "Keel depth (m)"), 3.8, 0.35);
    assert_close(value(1, "Keel depth (m)"), 4.5, 0.35);
    assert_close(value(1, "Width (m)"), 12.0, 1.0);
    assert_close(value(1, "Cross-section (m²)"), 39.0, 3.0);
    assert_close(value(1, "Consolidated (m)"), 1.68, 0.2);
    assert_close(
        value(1, "Rubble porosity"),
        (0.351_f64 / 2.7).powf(1.0 / 1.75),
        0.04,
    );
    let names: Vec<&str> = page.figures()[0].panels[0]
        .marks
        .iter()
        .map(|mark| mark.name.as_str())
        .collect();
    assert!(
        ["68 % interval", "Consolidated ice", "Rubble", "1D result"]
            .iter()
            .all(|name| names.contains(name))
    );

    let (results, project) = (page.results(), page.project_file());
    let mut reopened = Page::new();
    assert_eq!(reopened.jobs_to_open("field.icesonde", &project), 0);
    assert_eq!(reopened.results(), results);
}

#[test]
fn the_planner_shows_how_much_of_a_keel_each_sensor_finds() {
    let mut page = Page::new();
    page.act(Action::Plan);
    page.press("Show a ridge");
    page.fill("Keel depth", "7");
    let figures = page.figures();
    let marks = &figures.last().unwrap().panels[0].marks;
    let depths: Vec<f64> = marks[3..]
        .iter()
        .map(|mark| mark.points.iter().map(|point| point[1]).fold(0.0, f64::max))
        .collect();
    assert_eq!(depths.len(), 3);
    // The layered model finds 65 to 76 % of the reference keels.
    assert!(
        depths
            .iter()
            .all(|depth_m| (0.55..0.85).contains(&(depth_m / 7.0))),
        "{depths:?}"
    );
}

#[test]
fn a_layered_model_is_marked_and_widened_where_it_is_wrong() {
    let mut coverages = Vec::new();
    for name in [
        "old_ridge",
        "young_ridge",
        "rubble_field",
        "floe_edge",
        "sail-field",
    ] {
        let (found, truth) = (
            layered(line_text(name)).invert(),
            true_totals(name, metres()),
        );
        let (thickness, status) = (found.numbers("thickness1_m"), found.words("status"));
        for row in (0..STATIONS).filter(|&row| (thickness[row] - truth[row]).abs() > 0.2) {
            assert_ne!(status[row], "converged", "{name}, station {row}");
        }
        assert_eq!(
            [status[0], status[STATIONS - 1]],
            ["converged"; 2],
            "{name}"
        );
        let notes = found.words("note");
        coverages.push(
            found
                .score("thickness1_m", &truth, |row| {
                    notes[row].contains("near a ridge")
                })
                .1,
        );
    }
    println!("{coverages:.2?}");
    assert!((0.55..=0.85).contains(&mean(coverages)));
}

#[test]
fn ramps_and_level_ice_have_no_ridges() {
    let level = moved(
        "floe_edge",
        "X,Y",
        (0..20).map(|station| (format!("{station},0"), station)),
    );
    for case in [
        Case::asset("ramp"),
        layered(text("assets/examples/uncalibrated.csv")),
        layered(level),
    ] {
        let before = case.invert();
        assert!(
            before
                .words("note")
                .iter()
                .all(|note| !note.contains("ridge"))
        );
        let after = case.model(ModelKind::Ridge, None).invert();
        assert_eq!(
            after.words("total_thickness_m"),
            before.words("thickness1_m")
        );
        assert!(
            after
                .numbers("thickness2_m")
                .iter()
                .all(|&rubble_m| rubble_m == 0.0)
        );
    }
}

#[test]
fn a_long_dense_track_with_a_halt_is_solved_in_stretches_without_a_seam() {
    // Two crossings of one ridge with level ice between them, at three readings a metre.
    let stations = (0..STATIONS)
        .chain((0..40).map(|step| step % 8))
        .chain(0..STATIONS);
    let mut places = Vec::new();
    for (metre, station) in stations.enumerate() {
        let halt = if metre == 25 { 30 } else { 1 };
        let offsets = [-0.01]
            .into_iter()
            .chain(std::iter::repeat_n(0.0, halt))
            .chain([0.01]);
        places.extend(offsets.map(|offset| (format!("{},0", metre as f64 + offset), station)));
    }
    let truth = true_totals("old_ridge", places.iter().map(|place| place.1 as f64));
    let found = in_2d(moved("old_ridge", "X,Y", places)).invert();
    let (total, shares) = (
        found.numbers("total_thickness_m"),
        found.numbers("share_in_2d"),
    );
    assert!(found.score("total_thickness_m", &truth, |_| true).0 < 0.12);
    assert!(shares.contains(&0.0) && shares.contains(&1.0));
    for row in (1..total.len()).filter(|&row| shares[row] != shares[row - 1]) {
        assert!(
            (shares[row] - shares[row - 1]).abs() < 0.2
                && (total[row] - total[row - 1]).abs() < 0.08,
            "row {row}"
        );
    }
}

/// The reference's noise-free quadratures of one coil pair, at stations 2 m apart.
fn one_pair(name: &str, spacing: &str, instrument: &str, orientation: Orientation) -> Case {
    let reference = reference("ridges/forward");
    let rows = reference
        .rows
        .iter()
        .filter(|row| row[0] == name && row[2] == spacing);
    let height_m = rows.clone().next().unwrap()[5].parse().ok();
    let rows: String = rows
        .map(|row| format!("{},0,{}\n", row[6], row[8]))
        .collect();
    in_2d(format!("X,Y,Q_9800Hz (ppm)\n{rows}")).set(|dataset| {
        dataset.sensor.height_m = height_m;
        (dataset.sensor.instrument, dataset.sensor.orientation) =
            (Some(instrument.into()), Some(orientation))
    })
}

#[test]
fn one_coil_pair_does_better_than_1d_and_does_not_claim_the_make_up() {
    let truth = true_totals("young_ridge", metres().step_by(2));
    for (spacing, instrument, orientation) in [
        ("3.66", "em31", Orientation::Hcp),
        ("2.0", "em31-sh", Orientation::Vcp),
    ] {
        let found = one_pair("young_ridge", spacing, instrument, orientation).invert();
        let layered_m = rms(found
            .numbers("layered_thickness_m")
            .iter()
            .zip(&truth)
            .map(|(found, truth)| found - truth));
        let (rms_m, held) = found.score("total_thickness_m", &truth, |_| true);
        println!("{instrument}: {rms_m:.2} m against {layered_m:.2} m in 1D, {held:.2} held");
        assert!(rms_m < 0.7 * layered_m && held > 0.55);
        assert!(found.words("unresolved")[14].contains("thickness2_m"));
    }
}

#[test]
fn a_drill_hole_and_a_fixed_conductivity_hold() {
    let case = one_pair("young_ridge", "2.0", "em31-sh", Orientation::Vcp)
        .with("holes.csv", "x,y,drilled_thickness_m\n28,0,6.35\n")
        .set(|dataset| dataset.inversion.hole_priors = true)
        .fix("conductivity2_s_m", 0.255);
    let found = case.invert();
    assert_close(found.numbers("total_thickness_m")[14], 6.35, 0.12);
    assert_close(found.numbers("conductivity2_s_m")[14], 0.255, 1e-3);
    let bounded = Choice {
        high: Some(3.0),
        ..Choice::default()
    };
    assert!(
        case.choose("thickness1_m", bounded)
            .try_invert(0)
            .unwrap_err()
            .to_string()
            .contains("takes no bounds")
    );
}

#[test]
fn rough_ice_that_is_no_straight_crossing_keeps_its_layered_result_and_says_why() {
    let turning = (0..29)
        .chain((0..28).rev())
        .map(|station| (format!("{station},0"), station));
    let sparse = (0..STATIONS)
        .step_by(4)
        .map(|station| (format!("{station},0"), station));
    for (file, row, cause) in [
        (
            moved("young_ridge", "X,Y", turning),
            28,
            "the track turns there",
        ),
        (
            moved("young_ridge", "X,Y", sparse),
            7,
            "more than 3.5 m apart",
        ),
    ] {
        let found = in_2d(file).invert();
        assert!(
            found.words("note")[row].contains(cause),
            "{:?}",
            found.words("note")
        );
        assert_eq!(
            found.words("total_thickness_m")[row],
            found.words("layered_thickness_m")[row]
        );
        assert!(
            found.words("status")[row] != "converged"
                && found.words("unresolved")[row].contains("thickness2_m")
        );
    }
}

#[test]
fn data_that_cannot_support_the_model_keep_the_layered_result() {
    let unplaced = moved(
        "old_ridge",
        "Sample",
        (0..STATIONS).map(|station| (station.to_string(), station)),
    );
    let few = moved(
        "old_ridge",
        "X,Y",
        (20..25).map(|station| (format!("{station},0"), station)),
    );
    for (file, cause) in [(unplaced, "no positions"), (few, "at least 8 stations")] {
        let case = in_2d(file.clone());
        let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
        assert!(plan.notes.concat().contains(cause), "{:?}", plan.notes);
        assert_eq!(
            case.invert().words("total_thickness_m"),
            layered(file).invert().words("thickness1_m")
        );
    }
}

#[test]
fn a_surface_is_linear_between_its_points() {
    let found = layered(line_text("old_ridge"))
        .with(
            "surface.csv",
            "x,y,surface_elevation_m\n0,0,0.2\n4,0,1.0\n8,0,0.6\n",
        )
        .inspect();
    for (row, expected) in [(1, 0.4), (3, 0.8), (5, 0.9)] {
        assert_close(found.numbers("surface_elevation_m")[row], expected, 1e-9);
    }
}

#[test]
fn intervals_of_noise_alone_are_not_widened_near_a_ridge() {
    let case = layered(line_text("old_ridge")).noise_only();
    assert!(
        case.invert()
            .words("note")
            .iter()
            .all(|note| note.is_empty())
    );
}
