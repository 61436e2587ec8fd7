//! One test for each fault that users of other tools have reported.

use crate::calibration::{file, fit, transect};
use crate::support::*;
use icesonde::analysis::synthetic;
use icesonde::earth::Model;
use icesonde::inversion::solve::{Normal, Objective};
use icesonde::inversion::{ModelKind, Setup};
use icesonde::project::examples::Example;
use icesonde::project::{assumptions, link, readings};
use icesonde::survey::Sensor;
use icesonde::{
    Array, Coil, Electrodes, Keyed, LayeredEarth, Orientation, dc_response, fdem_response,
};

#[test]
fn locked_values_return_unchanged_in_every_method() {
    let em = || Case::gem2(&vec![ice(2.0, 0.05); 70], Some(1));
    let cases = [
        em(),
        em().set(|own| own.inversion.lateral = true),
        em().model(ModelKind::Layers, Some(3)),
        em().set(|own| own.inversion.robust = true),
    ];
    for found in cases.map(|case| case.fix("conductivity1_s_m", 0.051_234_567_8).invert()) {
        assert!(
            ["", "_lo", "_hi"]
                .iter()
                .all(|end| found.words(&format!("conductivity1_s_m{end}")) == ["0.0512345678"; 70])
        );
    }
    assert_eq!(
        Case::gem2(&[ice(2.0, 0.05)], None)
            .model(ModelKind::Smooth, None)
            .fix("conductivity3_s_m", 0.07)
            .invert()
            .first("conductivity3_s_m"),
        0.07
    );
    let layer = Case::asset("sipex_wenner")
        .fix("thickness2_m", 0.3)
        .fix("resistivity2_ohm_m", 49.0)
        .invert();
    assert_eq!(
        (
            layer.words("thickness2_m"),
            layer.words("resistivity2_ohm_m")
        ),
        (vec!["0.3"; 5], vec!["49"; 5])
    );
    let everything = em()
        .fix("thickness1_m", 2.0)
        .fix("conductivity1_s_m", 0.05)
        .invert();
    assert_close(rms(everything.numbers("rms")), 1.0, 0.08);
}

#[test]
fn the_layer_count_can_change_between_runs() {
    let mut case = Case::asset("sipex_wenner");
    let mut last = f64::INFINITY;
    for layers in 1..=6 {
        case = case.model(ModelKind::Layers, Some(layers));
        let found = case.invert();
        assert!(
            found.first(&format!("resistivity{layers}_ohm_m")) > 0.0
                && !found.words("status").contains(&"failed")
        );
        assert!(
            found.numbers("rms_percent")[3] < last + 0.02,
            "more layers must fit no worse"
        );
        last = found.numbers("rms_percent")[3];
    }
}

#[test]
fn data_alone_give_a_model_and_its_assumptions() {
    let case = Case::new("pointno,AppCond,Inph\n1,140,4.2\n2,180,5.1\n");
    assert_eq!(case.invert().words("status"), ["converged"; 2]);
    let said = assumptions(
        &case.workspace,
        &case.project,
        case.dataset(),
        &case.workspace.plan(&case.project, case.dataset()).unwrap(),
    )
    .join(" ");
    for words in [
        "EM31",
        "HCP",
        "0 m above",
        "No calibration file",
        "water conductivity 2.7",
        "conductivities are fixed",
        "Not used: I_9800Hz",
    ] {
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn data_that_no_model_fits_are_a_poor_fit() {
    let zigzag = "a,rhoa\n0.1,10\n0.2,500\n0.4,8\n0.8,700\n1.6,5\n3.2,900\n";
    let negative = "I_1530Hz,Q_1530Hz,I_5310Hz,Q_5310Hz\n-9000,40000,30000,-20000\n";
    for (text, kind, robust) in [zigzag, negative].into_iter().flat_map(|text| {
        [
            (text, ModelKind::Layers, false),
            (text, ModelKind::Layers, true),
            (text, ModelKind::Smooth, false),
        ]
    }) {
        assert_eq!(
            Case::new(text)
                .model(kind, None)
                .set(|dataset| dataset.inversion.robust = robust)
                .invert()
                .words("status"),
            ["poor fit"]
        );
    }
}

#[test]
fn one_reading_in_any_unit_gives_one_model() {
    let thickness = |unit: &str, value: f64| {
        Case::new(format!("pointno,Quadrature ({unit})\n1,{value}\n"))
            .invert()
            .first("thickness1_m")
    };
    for (unit, value) in [
        ("ppt", 36.278),
        ("%", 3.6278),
        ("mS/m", 140.0),
        ("S/m", 0.14),
    ] {
        assert_close(thickness(unit, value), thickness("ppm", 36_278.0), 1e-3);
    }
}

#[test]
fn a_blank_or_clipped_channel_costs_only_that_value() {
    let lines: Vec<String> = text("assets/examples/ramp.csv")
        .lines()
        .map(String::from)
        .collect();
    let mut cells: Vec<&str> = lines[21].split(',').collect();
    cells[6] = "";
    let found = Case::new(format!(
        "{}\n{}\n{}\n",
        lines[0],
        cells.join(","),
        lines[22]
    ))
    .invert();
    assert_close(found.first("thickness1_m"), 2.0, 0.03);
    assert_eq!(found.words("note"), ["blank value", ""]);
    let clipped = Case::new("pointno,AppCond,Inph\n1,240,20.48\n").inspect();
    assert_eq!(
        (clipped.words("I_9800Hz_ppm"), clipped.words("flags")),
        (vec![""], vec!["clipped"])
    );
    assert_close(clipped.first("Q_9800Hz_ppm"), 240.0 * 259.1, 20.0);
}

#[test]
fn two_instruments_at_one_station_invert_together() {
    let file = |name: &str| {
        readings::em_file(
            &synthetic::em(
                &Sensor {
                    instrument: Some(name.into()),
                    ..Sensor::default()
                },
                &[ice(2.0, 0.1), ice(3.0, 0.15)],
                None,
            )
            .unwrap(),
        )
    };
    let found = Case::new(file("em31"))
        .with("short.csv", file("em31-sh"))
        .invert();
    for (row, (thickness, conductivity)) in [(2.0, 0.1), (3.0, 0.15)].into_iter().enumerate() {
        assert_close(found.numbers("thickness1_m")[row], thickness, 0.02);
        assert_close(found.numbers("conductivity1_s_m")[row], conductivity, 0.005);
    }
}

#[test]
fn a_half_space_reads_its_own_resistivity_under_any_array() {
    let earth = LayeredEarth::from_resistivity_ohm_m(&[42.0], &[]).unwrap();
    for (&array, a) in Array::ALL
        .iter()
        .flat_map(|array| [1e-3, 1.0, 1e4].map(|a| (array, a)))
    {
        dc_response(
            &earth,
            &[0.0, a / 3.0].map(|b| Electrodes::array(array, a, b).unwrap()),
        )
        .unwrap()
        .into_iter()
        .for_each(|found| assert_close(found, 42.0, 1e-9));
    }
    assert_close(
        Case::new("a,rhoa\n1,42\n2,42\n4,42\n8,42\n")
            .invert()
            .first("resistivity3_ohm_m"),
        42.0,
        1e-3,
    );
}

#[test]
fn a_height_is_a_layer_of_air() {
    for &orientation in Orientation::ALL {
        let coil = Coil::new(18_330.0, 1.66, Some(1.035), orientation).unwrap();
        let raised = fdem_response(
            &LayeredEarth::from_conductivity_s_m(&[0.1, 2.7], &[1.0]).unwrap(),
            coil,
            0.7,
        )
        .unwrap();
        let layered = fdem_response(
            &LayeredEarth::from_conductivity_s_m(&[0.0, 0.1, 2.7], &[0.7, 1.0]).unwrap(),
            coil,
            0.0,
        )
        .unwrap();
        assert_close((raised - layered).norm(), 0.0, 1e-3);
    }
}

#[test]
fn an_asymmetric_model_keeps_its_order_in_table_plot_and_link() {
    let electrodes: Vec<_> = icesonde::numeric::log_steps(0.1, 300.0, 20)
        .map(|a| Electrodes::array(Array::Wenner, a, 0.0).unwrap())
        .collect();
    let sounding = synthetic::dc(
        "S",
        &electrodes,
        &Model::layered(&[1.0, 10.0], &[0.1, 0.01, 1.0]),
        None,
    )
    .unwrap();
    let mut case = Case::new(readings::dc(std::slice::from_ref(&sounding)).csv());
    case.project.view.dataset = Some(1);
    let found = case.invert();
    for (name, expected) in [
        ("thickness1_m", 1.0),
        ("thickness2_m", 10.0),
        ("resistivity1_ohm_m", 10.0),
        ("resistivity2_ohm_m", 100.0),
        ("resistivity3_ohm_m", 1.0),
    ] {
        assert_close(found.first(name) / expected, 1.0, 0.005);
    }
    assert_eq!(
        Case::of(link::read(&link::write(&case.project, &case.workspace.files).unwrap()).unwrap())
            .invert(),
        found
    );
    let mut page = crate::driver::Page::new();
    page.drop_files(&[("s.csv", readings::dc(&[sounding]).csv().as_bytes())]);
    let panel = page.figures()[0].panels.last().unwrap().clone();
    let line = &panel
        .marks
        .iter()
        .find(|mark| mark.name == "Fitted")
        .unwrap()
        .points;
    assert!(panel.y.downward && line.is_sorted_by_key(|point| point[1]));
    assert_eq!(
        line.iter()
            .step_by(2)
            .map(|point| point[0].round())
            .collect::<Vec<_>>(),
        [10.0, 100.0, 1.0]
    );
}

#[test]
fn a_calibration_acts_once_on_data_that_stay_raw() {
    let (calibration, raw) = (
        file(&fit(&Case::example(Example::Ladder))),
        transect().inspect(),
    );
    let once = transect().with("c.csv", calibration.clone());
    let corrected = once.inspect();
    assert_close(
        corrected.first("I_18330Hz_ppm") / raw.first("I_18330Hz_ppm"),
        0.839,
        0.02,
    );
    let twice = once.with("again.csv", calibration);
    assert_eq!(twice.inspect(), corrected);
    assert_eq!(twice.set(|dataset| dataset.uses.clear()).inspect(), raw);
}

#[test]
fn a_standing_sled_makes_no_false_mode() {
    let models: Vec<_> = (0..600)
        .map(|i| ice(if (100..500).contains(&i) { 3.05 } else { 1.55 }, 0.05))
        .collect();
    let mut survey = synthetic::em(&Sensor::default(), &models, Some(1)).unwrap();
    survey.track.insert(
        icesonde::survey::Field::X,
        (0..600).map(|i| f64::from(i.min(100) + (i - 500).max(0))),
    );
    let case =
        Case::new(readings::em_file(&survey)).set(|dataset| dataset.inversion.lateral = true);
    let (found, track) = (
        case.invert().numbers("thickness1_m"),
        &case
            .workspace
            .processed(&case.project, case.dataset())
            .unwrap()
            .survey
            .track,
    );
    assert!(found.iter().all(|thickness| thickness.is_finite()));
    let weights = icesonde::process::distribution::weights(track);
    assert_close(
        icesonde::process::distribution::Distribution::new(found.into_iter().map(Some), &weights)
            .unwrap()
            .mode,
        1.55,
        1e-9,
    );
}

#[test]
fn a_lateral_weight_of_zero_is_station_by_station_and_a_small_one_comes_close() {
    let models: Vec<_> = (0..80)
        .map(|i| ice(5.0 + 0.01 * f64::from(i), 0.05))
        .collect();
    let alone = Case::gem2(&models, Some(4)).noise_only().invert();
    let tied = |weight| {
        Case::gem2(&models, Some(4))
            .noise_only()
            .set(|own| (own.inversion.lateral, own.inversion.lateral_weight) = (true, Some(weight)))
    };
    assert_eq!(tied(0.0).invert(), alone);

    // Zero never reaches the lateral solver, so that is held to the same limit with a weight that does.
    let [value, low, high] =
        ["", "_lo", "_hi"].map(|end| alone.numbers(&format!("thickness1_m{end}")));
    let largest_move_in_errors = |weight| {
        let case = tied(weight);
        let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
        assert!(plan.is_lateral());
        let found = case.invert().numbers("thickness1_m");
        let moves = (0..models.len())
            .map(|row| (found[row] - value[row]).abs() / ((high[row] - low[row]) / 2.0));
        moves.max_by(f64::total_cmp).unwrap()
    };
    assert_close(largest_move_in_errors(1e-6), 0.0, 0.05);
    assert!(largest_move_in_errors(1.0) > 1.0);
}

#[test]
fn gradients_under_the_transform_with_locks_and_bucking_match_central_differences() {
    for case in [
        Case::asset("ramp"),
        platelet_case().fix("conductivity1_s_m", 0.04),
        Case::asset("sipex_wenner")
            .set(|own| (own.inversion.robust, own.inversion.total_thickness_m) = (true, Some(0.5))),
    ] {
        let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
        let setup: &Setup = plan.setup(3);
        let mut objective = Objective::new(setup);
        objective.load(&plan.site(3));
        let mut normal = Normal {
            x: objective.x_from_model(&setup.model()),
            ..Normal::default()
        };
        objective.linearise(&mut normal);
        for (i, gradient) in normal.gradient.iter().enumerate() {
            let [above, below] = [1e-5, -1e-5].map(|step| {
                objective.cost(
                    &(0..normal.x.len())
                        .map(|j| normal.x[j] + if i == j { step } else { 0.0 })
                        .collect::<Vec<_>>(),
                )
            });
            assert_close((below - above) / 4e-5 / gradient, 1.0, 1e-4);
        }
    }
}

#[test]
fn a_sensor_too_high_to_see_anything_leaves_the_thickness_wide_open() {
    let height_m = 135.0;
    let found = Case::gem2(&[ice(2.0, 0.05).at_height(height_m)], Some(1))
        .set(|own| own.sensor.height_m = Some(height_m))
        .invert();
    assert!(found.first("thickness1_m_hi") - found.first("thickness1_m_lo") > 20.0);
    assert!(found.words("unresolved")[0].contains("thickness1_m"));
}
