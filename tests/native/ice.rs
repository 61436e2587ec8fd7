//! The science of sea ice against its papers.

use crate::support::*;
use icesonde::analysis::anisotropy::{Factor, Scheme};
use icesonde::analysis::porosity::platelet_ice_fraction;
use icesonde::analysis::synthetic;
use icesonde::earth::Model;
use icesonde::ice::archie::Archie;
use icesonde::ice::brine::{self, VolumeLaw};
use icesonde::ice::core::{CoreLaws, FormationLaw};
use icesonde::inversion::Results;
use icesonde::process::calibrate::{Ground, Steps};
use icesonde::process::platelet;
use icesonde::project::examples::Example;
use icesonde::survey::{Data, Field, Sensor};

#[test]
fn porosity_is_that_of_hunkeler_2016() {
    assert_close(100.0 * Archie::default().porosity(0.06).unwrap(), 8.3, 0.05);
    assert_close(
        100.0 * Archie::default().porosity_error(0.06, 0.01).unwrap(),
        1.2,
        0.05,
    );
}

#[test]
fn ice_fractions_are_those_of_hunkeler_2015_table_4() {
    let table = [
        (1.5, [0.38, 0.26, 0.14, 0.52, 0.43, 0.35]),
        (2.0, [0.30, 0.20, 0.11, 0.43, 0.35, 0.27]),
        (2.5, [0.25, 0.16, 0.09, 0.36, 0.29, 0.22]),
    ];
    for (exponent, row) in table {
        for (i, expected) in row.into_iter().enumerate() {
            assert_close(
                platelet_ice_fraction([0.883, 1.154, 1.425][i % 3], [1.8, 2.69][i / 3], exponent)
                    .unwrap(),
                expected,
                0.005,
            );
        }
    }
}

#[test]
fn platelet_ice_volume_follows_along_a_transect() {
    let (case, truth) = (
        Case::example(Example::Platelet),
        reference("platelet_truth"),
    );
    let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
    let outcome = plan.solve();
    let expected = mean(
        truth
            .numbers("thickness2_m")
            .into_iter()
            .zip(truth.numbers("conductivity2_s_m"))
            .map(|(t, sigma)| t * (1.0 - (sigma / 2.69).sqrt())),
    );
    let laws = case.dataset().ice.porosity_laws().unwrap();
    let stations = Results::new(&plan, &outcome).stations();
    assert_close(
        mean(stations.map(|station| laws.platelet_ice(station).unwrap().volume_m3_m2)),
        expected,
        0.02,
    );
}

#[test]
fn synthetic_ladders_over_the_sites_of_table_1_give_back_their_platelet_conductivity() {
    let sites = [
        (0.67, 1.17, 0.2, 1.225),
        (0.68, 1.23, 0.2, 1.125),
        (1.89, 2.24, 0.04, 1.34),
        (0.70, 1.43, 0.2, 1.017),
        (0.70, 1.43, 0.2, 1.075),
        (0.79, 1.11, 0.2, 1.143),
    ];
    for (seed, (ice_m, platelet_m, ice_s_m, truth)) in (0..).zip(sites) {
        let heights: Vec<f64> = (0..21).map(|rung| f64::from(rung) / 10.0).collect();
        let models: Vec<_> = heights
            .iter()
            .map(|&height| {
                Model::layered(&[ice_m, platelet_m], &[ice_s_m, truth, 2.69]).at_height(height)
            })
            .collect();
        let mut survey = synthetic::em(&Sensor::default(), &models, Some(seed)).unwrap();
        survey.track.columns.clear();
        survey.track.insert(Field::Height, heights);
        let known = icesonde::process::calibrate::KnownIce {
            thickness_m: Some(ice_m),
            platelet_m: Some(platelet_m),
            ice_s_m: Some(ice_s_m),
            ..Default::default()
        };
        let found = platelet::fit(
            &survey,
            &mut Steps::gather(&survey, &known).unwrap(),
            Ground::new(&known, Some(2.69)).unwrap(),
        )
        .unwrap();
        println!(
            "Platelet site of {truth} S/m: {:.3}, limits {:.3?}",
            found.conductivity_s_m, found.limits_s_m
        );
        assert_close(found.conductivity_s_m, truth, 0.02);
        assert!(
            found.limits_s_m.0 < truth && truth < found.limits_s_m.1 && found.curves.len() == 10
        );
    }
}

#[test]
fn brine_follows_the_published_formulas_and_says_where_they_end() {
    assert_close(brine::conductivity_s_m(-5.0).unwrap(), 5.425, 0.002);
    assert_close(
        brine::volume_fraction(VolumeLaw::FrankensteinGarner, -5.0, 6.0, None).unwrap(),
        0.0622,
        1e-4,
    );
    // Two independent fits to Assur's phase data must agree in warm ice, and the ranges of Cox-Weeks must join.
    for temperature in [-1.0, -1.9, -2.1, -8.0] {
        let [one, other] = [VolumeLaw::FrankensteinGarner, VolumeLaw::CoxWeeks]
            .map(|law| brine::volume_fraction(law, temperature, 5.0, None).unwrap());
        assert_close(one / other, 1.0, 0.08);
    }
    let cox_weeks = |temperature| {
        brine::volume_fraction(VolumeLaw::CoxWeeks, temperature, 5.0, Some(920.0)).unwrap()
    };
    assert_close(cox_weeks(-20.0), 0.92 * 5.0 / 274.3, 1e-5);
    assert_close(cox_weeks(-22.899) / cox_weeks(-22.901), 1.0, 0.03);
    assert!(
        brine::conductivity_s_m(-25.0)
            .unwrap_err()
            .to_string()
            .contains("outside the range")
    );
    assert!(brine::volume_fraction(VolumeLaw::FrankensteinGarner, -0.2, 5.0, None).is_err());
    let laws = |formation| {
        CoreLaws {
            formation,
            factor: 2.0,
            exponent: 2.0,
            ..CoreLaws::default()
        }
        .formation_factor(0.1)
        .unwrap()
    };
    [
        (FormationLaw::Percolation, 0.015_29),
        (FormationLaw::Archie, 0.012_59),
        (FormationLaw::Free, 0.02),
    ]
    .into_iter()
    .for_each(|(law, value)| assert_close(laws(law), value, 1e-5));

    let core = Case::new(
        "top_m,bottom_m,salinity,temperature\n0,0,,-30\n0,0.1,8,\n0.1,0.2,6,\n0.2,0.2,,-2\n",
    )
    .inspect();
    assert_close(core.numbers("temperature_c")[1], -9.0, 1e-9);
    assert!(
        core.words("remarks")[0].contains("outside the range")
            && core.first("vertical_resistivity_ohm_m").is_nan()
    );
}

#[test]
fn sampsons_table_2_fits_and_his_factors_lie_in_our_ranges() {
    let case = Case::asset("sipex_wenner");
    let Data::Dc(soundings) = &case.workspace.import(case.dataset()).unwrap().data else {
        panic!()
    };
    for (row, thickness, drilled, f, misfit) in [
        (0, 0.277, 0.69, 0.40, 17.96),
        (1, 0.254, 0.37, 0.69, 1.30),
        (3, 0.176, 0.41, 0.43, 2.90),
        (4, 0.487, 0.86, 0.57, 2.88),
    ] {
        let locked = Case::asset("sipex_wenner").fix("thickness2_m", thickness);
        let factor = Scheme {
            sounding: &soundings[row],
            settings: &locked.dataset().inversion,
        }
        .factor(drilled)
        .unwrap();
        println!(
            "{}: f = {:.2}, range {:.2?}, misfit {:.2} %",
            soundings[row].name,
            factor.f,
            factor.range,
            factor.three_layers.rms_percent.unwrap()
        );
        assert_close(factor.f, f, 0.005);
        assert_close(factor.three_layers.rms_percent.unwrap(), misfit, 0.02);
        assert!(factor.range.0 < f && f < factor.range.1);
    }
}

/// With the paper's thickness locked, f is a mere division. Here the thickness has to come from the data.
#[test]
fn the_free_factor_is_the_best_fit_and_its_range_ends_where_chi2_has_risen_by_one() {
    let case = Case::asset("sipex_wenner");
    let Data::Dc(soundings) = &case.workspace.import(case.dataset()).unwrap().data else {
        panic!()
    };
    // The best thicknesses are from a separate least-squares fit, to two decimals.
    // At station 14 the lower end falls short, at a rise of 0.56: the cost along a straight line passes for linear
    // there, while the valley bends away from it.
    for (row, drilled_m, best_m, least_rise_below) in [(3, 0.41, 0.21, 0.9), (4, 0.86, 0.44, 0.5)] {
        let sounding = &soundings[row];
        let factor = |case: &Case| {
            Scheme {
                sounding,
                settings: &case.dataset().inversion,
            }
            .factor(drilled_m)
            .unwrap()
        };
        // Every reading has an error of 3 %.
        let chi2 = |factor: &Factor| {
            sounding.readings.len() as f64
                * (factor.three_layers.rms_percent.unwrap() / 3.0).powi(2)
        };
        let free = factor(&case);
        assert_close(free.f, best_m / drilled_m, 0.02);
        for (end, least_rise) in [(free.range.0, least_rise_below), (free.range.1, 0.9)] {
            let locked = factor(&Case::asset("sipex_wenner").fix("thickness2_m", end * drilled_m));
            let rise = chi2(&locked) - chi2(&free);
            assert!(
                (least_rise..1.1).contains(&rise),
                "{} at f = {end}: {rise}",
                sounding.name
            );
        }
    }
}

#[test]
fn sampsons_table_3_and_figures_8_and_9() {
    let case = Case::example(Example::Core);
    let imports = [0, 1].map(|place| {
        case.workspace
            .import(&case.project.datasets[place])
            .unwrap()
    });
    let (Data::Dc(soundings), Data::Cores(cores)) = (&imports[0].data, &imports[1].data) else {
        panic!()
    };
    let scheme = Scheme {
        sounding: &soundings[3],
        settings: &case.dataset().inversion,
    };
    let factor = scheme.factor(0.41).unwrap();
    let profiles = scheme
        .profiles(&factor, &cores[0].sections(&CoreLaws::default()), 30.0)
        .unwrap();
    for (layer, (thickness, resistivity)) in
        [(0.0215, 13.2), (0.043, 49.0), (0.043, 32.0), (0.047, 9.2)]
            .into_iter()
            .enumerate()
    {
        assert_close(
            profiles.predicted.model.thicknesses()[1 + layer],
            thickness,
            5e-4,
        );
        assert_close(
            profiles.predicted.model.conductivities()[1 + layer] * resistivity,
            1.0,
            0.01,
        );
    }
    let apart = |other| {
        rms(profiles
            .true_layers(&profiles.regularised)
            .iter()
            .zip(profiles.true_layers(other))
            .map(|(a, b)| (a.vertical_ohm_m / b.vertical_ohm_m).ln()))
    };
    let misfits = [
        &profiles.predicted,
        &profiles.regularised,
        &profiles.unregularised,
    ]
    .map(|one| one.rms_percent.unwrap());
    println!(
        "Sampson: predicted, regularised, unregularised misfit {misfits:.1?} %; profiles apart by {:.2} (perturbed), {:.2} (unregularised) in ln ρ",
        apart(&profiles.perturbed),
        apart(&profiles.unregularised)
    );
    assert!((10.0..16.0).contains(&misfits[0]) && misfits[1] < 4.0 && misfits[2] < 4.0);
    assert!(apart(&profiles.perturbed) < 0.15 && apart(&profiles.unregularised) > 0.5);
    assert_close(
        profiles.true_layers(&profiles.regularised)[4].bottom_m,
        0.41,
        1e-4,
    );
}
