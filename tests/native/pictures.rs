//! What the section and the sounding show, and the figures that the command line writes.

use crate::cli::run;
use crate::driver::Page;
use crate::support::*;
use icesonde::analysis::layer_count::LayerCount;
use icesonde::analysis::synthetic;
use icesonde::earth::Model;
use icesonde::forward::{Array, Electrodes};
use icesonde::numeric::{linear_steps, log_steps};
use icesonde::project::examples::Example;
use icesonde::project::{Tab, readings};
use icesonde::screen::{Action, Block, Ink, Mark, Material, Panel, Point, Shape, setting};
use icesonde::survey::Sensor;

fn page_of(name: &str, bytes: &[u8]) -> Page {
    let mut page = Page::new();
    page.drop_files(&[(name, bytes)]);
    page
}

fn gem2_file(models: &[Model]) -> Vec<u8> {
    readings::em_file(&synthetic::em(&Sensor::default(), models, Some(3)).unwrap())
}

fn section(page: &Page) -> &Panel {
    let first = page.figures()[0];
    assert_eq!(first.title, "Section");
    &first.panels[0]
}

fn named<'a>(panel: &'a Panel, name: &str) -> &'a Mark {
    let found = panel.marks.iter().find(|mark| mark.name == name);
    found.unwrap_or_else(|| panic!("nothing is named {name}"))
}

/// The two edges of a band where it passes a place.
fn edges_at(band: &Mark, place: f64) -> [f64; 2] {
    let pair = band
        .points
        .chunks(2)
        .find(|two| two[0][0] == place)
        .unwrap();
    [pair[0][1], pair[1][1]]
}

fn switch(page: &mut Page, label: &str) {
    let mut switches = section(page).switches.iter();
    let action = switches
        .find(|one| one.label == label)
        .unwrap()
        .action
        .clone();
    page.act(action);
}

#[test]
fn the_flooded_section_stacks_its_materials_as_the_table_gives_them() {
    let mut page = page_of(
        "flooded.csv",
        text("tests/data/reference/flooded.csv").as_bytes(),
    );
    page.fill("Sensor height", "0.18");
    page.fill("Model", "Snow, slush");
    let (table, panel) = (page.results(), section(&page));
    let materials = [
        Material::Snow,
        Material::Slush,
        Material::Ice,
        Material::Water,
    ];
    let inks: Vec<Ink> = panel.marks.iter().map(|mark| mark.ink).collect();
    assert_eq!(inks[..4], materials.map(Ink::Material));
    assert!(panel.colours.is_none() && !panel.x.label.is_empty());
    for (row, place) in table
        .numbers("distance_m")
        .into_iter()
        .enumerate()
        .step_by(20)
    {
        let cell = |name| table.numbers(name)[row];
        let [top_m, base_m] = edges_at(named(panel, "Slush"), place);
        assert_close(top_m, cell("thickness1_m"), 1e-4);
        assert_close(base_m - top_m, cell("thickness2_m"), 1e-4);
        let [low_m, high_m] = edges_at(named(panel, "68 % interval"), place);
        assert_close(low_m, cell("total_thickness_m_lo"), 1e-4);
        assert_close(high_m, cell("total_thickness_m_hi"), 1e-4);
    }
}

#[test]
fn each_layer_has_a_scale_of_its_own_and_sensitivity_is_a_choice() {
    let mut page = Page::new();
    page.act(Action::Example(Example::Platelet));
    let has_contours = |page: &Page| {
        let mut marks = section(page).marks.iter();
        marks.any(|mark| mark.name.starts_with("Sensitivity"))
    };
    assert!(!has_contours(&page));
    switch(&mut page, "Sensitivity");
    assert!(has_contours(&page));

    // The whole error leaves the ice's conductivity unresolved, by an error that all stations share.
    switch(&mut page, "Conductivity");
    assert_eq!(
        named(section(&page), "Ice: level unresolved").shape,
        Shape::Strip
    );
    assert_eq!(section(&page).layer_colours.len(), 2);
    page.fill("Errors", "The sensor's noise");
    assert!(!section(&page).remark.contains("unresolved"));
    let scales = &section(&page).layer_colours;
    assert_eq!(
        [&scales[0].label, &scales[1].label],
        ["Ice (S/m)", "Platelets (S/m)"]
    );
    let truth = reference("platelet_truth");
    for (scale, column) in scales
        .iter()
        .zip(["conductivity1_s_m", "conductivity2_s_m"])
    {
        let ([low, high], usual) = (scale.ends(), median(truth.numbers(column)));
        assert!(
            low < usual && usual < high && high < 3.0 * usual,
            "{scale:?}"
        );
    }

    // A stored choice that this version does not know still opens.
    let colour = setting::Shown(setting::ViewChoice::SectionColour);
    page.act(Action::set(colour, "salinity".to_string()));
    assert!(section(&page).layer_colours.is_empty() && section(&page).switches[0].is_on);
}

#[test]
fn poor_fits_are_a_strip_under_ice_that_keeps_its_colour() {
    let models: Vec<Model> = linear_steps(1.0, 3.0, 40).map(|m| ice(m, 0.05)).collect();
    let mut survey = synthetic::em(&Sensor::default(), &models, Some(3)).unwrap();
    let channel = survey.channels().nth(4).unwrap();
    for row in 10..15 {
        *survey.value_mut(row, channel) = 0.0.into();
    }
    let mut page = page_of("bad.csv", &readings::em_file(&survey));
    page.fill("Errors", "The sensor's noise");
    let (places, panel) = (page.results().numbers("distance_m"), section(&page));
    let between = |row: usize| [(places[row - 1] + places[row]) / 2.0, 1.0];
    assert_eq!(named(panel, "Poor fit").points, [between(10), between(15)]);
    assert_eq!(named(panel, "Ice").ink, Ink::Material(Material::Ice));
}

#[test]
fn a_long_survey_shows_the_median_of_each_column_and_says_so() {
    // Every fifth station is a narrow keel.
    let thickness_m = |row: usize| if row.is_multiple_of(5) { 4.0 } else { 1.5 };
    let models: Vec<Model> = (0..6000).map(|row| ice(thickness_m(row), 0.05)).collect();
    let mut page = page_of("long.csv", &gem2_file(&models));
    page.fill("Errors", "The sensor's noise");
    let bases_m = |page: &Page| -> Vec<f64> {
        let points = named(section(page), "Ice").points.iter().skip(1).step_by(2);
        points
            .map(|point| point[1])
            .filter(|m| m.is_finite())
            .collect()
    };
    let overview = bases_m(&page);
    assert!((355..370).contains(&overview.len()));
    assert!(overview.iter().all(|base_m| (base_m - 1.5).abs() < 0.1));
    assert!(
        section(&page)
            .remark
            .contains("median of about 17 stations")
    );

    page.act(Action::Window(Some((100.0, 200.0))));
    assert!(bases_m(&page).iter().any(|&base_m| base_m > 3.5));
    assert!(!section(&page).remark.contains("median"));
}

#[test]
fn holes_have_their_errors_and_only_a_track_with_a_shape_has_a_map() {
    let has_map = |page: &Page| page.figures().iter().any(|one| one.title == "Track map");
    let mut page = Page::new();
    page.drop_files(&[
        (
            "line.csv",
            text("tests/data/reference/flooded.csv").as_bytes(),
        ),
        (
            "holes.csv",
            b"x_m,y_m,drilled_thickness_m,drilled_error_m\n20,0,1.9,0.25\n",
        ),
    ]);
    let is_bar = |mark: &&Mark| mark.ink == Ink::White && mark.shape == Shape::Sticks;
    let bar = &section(&page).marks.iter().find(is_bar).unwrap().points;
    assert_eq!(bar[..], [[20.0, 1.9 - 0.25], [20.0, 1.9 + 0.25]]);
    assert!(!has_map(&page));

    page.act(Action::Example(Example::Floe));
    assert!(has_map(&page));
    assert_eq!(
        named(section(&page), "Snow").ink,
        Ink::Material(Material::Snow)
    );
}

#[test]
fn a_legend_names_coils_and_not_columns() {
    let names = |file: &str| -> Vec<String> {
        let page = page_of("coils.csv", file.as_bytes());
        let marks = &page.figures()[1].panels[1].marks;
        marks
            .iter()
            .map(|mark| mark.name.clone())
            .filter(|name| !name.is_empty())
            .collect()
    };
    assert_eq!(
        names("x,HCP3.66f9800h0\n0,150\n1,140\n2,130\n"),
        ["HCP, 3.66 m coils, 9800 Hz"]
    );
    assert_eq!(
        names("x,HCP1.18f30000h0,VCP0.32f30000h0\n0,20,21\n1,22,21\n2,20,19\n"),
        ["HCP 1.18 m", "VCP 0.32 m"]
    );
}

fn dc_file(electrodes: &[Electrodes], earth: &Model, seed: Option<u64>) -> Vec<u8> {
    let sounding = synthetic::dc("Site", electrodes, earth, seed).unwrap();
    readings::dc(&[sounding]).csv().into_bytes()
}

fn wenner() -> Vec<Electrodes> {
    let array = |a| Electrodes::array(Array::Wenner, a, 0.0).unwrap();
    log_steps(0.2, 400.0, 24).map(array).collect()
}

#[test]
fn each_mn_has_a_smooth_curve_through_its_own_readings() {
    let segments = [
        (1.0, [1.5, 3.0, 6.0, 12.0]),
        (8.0, [6.0, 12.0, 40.0, 150.0]),
    ];
    let arrays = |(mn, spacings): (f64, [f64; 4])| {
        spacings.map(|a| Electrodes::array(Array::Schlumberger, a, mn).unwrap())
    };
    let electrodes = segments.map(arrays).concat();
    let earth = Model::layered(&[3.0], &[0.002, 0.1]);
    let mut page = page_of("ves.csv", &dc_file(&electrodes, &earth, None));
    page.fill("Layers", "2");
    let panels = &page.figures()[0].panels;
    assert_eq!(panels[1].x.label, "Schlumberger AB/2 (m)");
    let pieces = panels[0].marks[0].points.split(|point| point[0].is_nan());
    let pieces: Vec<&[Point]> = pieces.filter(|piece| !piece.is_empty()).collect();
    assert_eq!(pieces.len(), 2);
    for (piece, (mn, _)) in pieces.into_iter().zip(segments) {
        assert!(piece.len() > 15 && piece.is_sorted_by_key(|point| point[0]));
        let array = |&[a, _]: &Point| Electrodes::array(Array::Schlumberger, a, mn).unwrap();
        let arrays: Vec<Electrodes> = piece.iter().map(array).collect();
        let truth = synthetic::dc("", &arrays, &earth, None).unwrap().readings;
        for (point, reading) in piece.iter().zip(truth) {
            assert_close(point[1] / reading.rhoa_ohm_m, 1.0, 0.01);
        }
    }
}

#[test]
fn depth_is_logarithmic_only_where_the_layers_span_decades() {
    for (second_m, is_log) in [(60.0, true), (3.0, false)] {
        let earth = Model::layered(&[0.6, second_m], &[0.01, 0.1, 0.002]);
        let page = page_of("ves.csv", &dc_file(&wenner(), &earth, None));
        assert_eq!(page.figures()[0].panels[2].y.log, is_log);
    }
}

#[test]
fn the_suggested_number_of_layers_is_the_true_one() {
    let earths = [
        Model::layered(&[], &[0.01]),
        Model::layered(&[4.0], &[0.01, 0.1]),
        Model::layered(&[1.0, 12.0], &[0.01, 0.1, 0.002]),
        Model::layered(&[0.6, 4.0, 30.0], &[0.01, 0.001, 0.05, 0.002]),
    ];
    for (earth, layers) in earths.iter().zip(1..) {
        let suggested = |seed| {
            let case = Case::new(dc_file(&wenner(), earth, Some(seed)));
            let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
            LayerCount::new(&plan, 0).unwrap().suggested
        };
        let all: Vec<usize> = (0..10).map(suggested).collect();
        println!("{layers} layers: {all:?}");
        // By chance χ² falls by a layer's price, 2 ln 24, for about one sounding in twenty.
        assert!(
            all.iter().filter(|&&found| found == layers).count() >= 8,
            "{all:?}"
        );
    }
}

#[test]
fn the_suggestion_is_applied_by_its_button() {
    let earth = Model::layered(&[4.0], &[0.01, 0.1]);
    let mut page = page_of("ves.csv", &dc_file(&wenner(), &earth, None));
    page.press("Use 2 layers");
    let found = page.results();
    assert!(!found.header.iter().any(|name| name == "thickness2_m"));
    assert_close(found.first("thickness1_m"), 4.0, 0.01);
}

#[test]
fn an_unresolved_resistivity_reads_as_a_limit() {
    let arrays = &wenner()[..14];
    let insulator = Model::layered(&[2.0], &[0.1, 1e-7]);
    let mut page = page_of("ves.csv", &dc_file(arrays, &insulator, None));
    page.fill("Layers", "2");
    page.act(Action::set(setting::OpenTab, Tab::Sounding));
    let facts = page.blocks().into_iter().find_map(|block| match block {
        Block::Facts(facts) => Some(facts.clone()),
        _ => None,
    });
    let [thickness, _, basement, _] = &facts.unwrap()[..] else {
        panic!("three parameters and the misfit");
    };
    assert!(
        thickness.1.starts_with("2.0") && thickness.1.contains(['±', '(']),
        "{thickness:?}"
    );
    assert_eq!(basement.0, "Layer 2 resistivity, unresolved");
    assert!(basement.1.starts_with("over "), "{basement:?}");
}

#[test]
fn the_command_line_writes_a_figure_at_the_chosen_width_with_type_of_one_size() {
    let line = "invert assets/examples/ramp.csv --height 0.05 --export figure";
    let attribute = |svg: &str, name: &str| -> String {
        let (_, rest) = svg.split_once(&format!(" {name}=\"")).unwrap();
        rest.split('"').next().unwrap().into()
    };
    for (flags, width_mm) in [
        ("", 180.0),
        (" --figure-width single", 85.0),
        (" --figure-width 140", 140.0),
    ] {
        let svg = run(&format!("{line}{flags}")).unwrap();
        assert_eq!(attribute(&svg, "width"), format!("{width_mm}mm"));
        let units: f64 = attribute(&svg, "viewBox")
            .split(' ')
            .nth(2)
            .unwrap()
            .parse()
            .unwrap();
        let size: f64 = attribute(&svg, "font-size").parse().unwrap();
        assert_close(size / units * width_mm / 25.4 * 72.0, 8.2, 0.1);
        assert!(svg.contains("ramp.csv") && svg.contains("0.05"));
    }
    assert!(
        !run(&format!("{line} --no-caption"))
            .unwrap()
            .contains("ramp.csv")
    );

    for (flags, cause) in [
        ("--figure-width 20", "from 70"),
        ("--figure-width wide", "single, double"),
        ("--figure-station 506", "from 1 to 505"),
        ("--figure fit --sensitivity", "needs --figure section"),
    ] {
        let refusal = run(&format!("{line} {flags}")).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
    let idle = run("invert assets/examples/ramp.csv --no-caption").unwrap_err();
    assert!(idle.contains("needs --export figure"));
}

#[test]
fn one_channel_gives_a_histogram_of_thickness_and_no_empty_porosity_section() {
    let log = text("tests/data/reference/field_ice/01_em31.csv");
    let mut page = page_of("em31.csv", log.as_bytes());
    page.act(Action::set(setting::OpenTab, Tab::Ice));
    assert!(page.figures().is_empty() && page.notes().contains("give no porosity"));

    page.act(Action::set(setting::OpenTab, Tab::Uncertainty));
    let bars = &page.figures()[0].panels[0].marks[0];
    assert!(matches!(bars.shape, Shape::Boxes));
    assert_close(
        bars.points.iter().map(|corner| corner[1]).sum(),
        100.0,
        1e-3,
    );
}
