//! Ice shelves against Bentley (1977).

use crate::support::*;
use icesonde::analysis::shelf_map::shelf_map;
use icesonde::ice::firn::{MixingLaw, density_from_speed};
use icesonde::ice::shelf::{ShelfParameter, ShelfValues, steady_temperatures};
use icesonde::inversion::{Choice, ModelKind, Results};
use icesonde::project::examples::Example;

#[test]
fn crarys_temperature_and_kohnens_density() {
    let temperatures = steady_temperatures(&ShelfValues::from_fn(|which| match which {
        ShelfParameter::Accumulation => 0.08,
        ShelfParameter::Thickness => 493.0,
        ShelfParameter::SurfaceTemperature => -26.9,
        ShelfParameter::BasalTemperature => -2.0,
        _ => 0.0,
    }));
    assert_close(
        icesonde::numeric::interpolate(&temperatures, 100.0),
        -23.0,
        0.5,
    );
    assert_close(temperatures.last().unwrap().1, -2.0, 1e-9);
    assert_close(density_from_speed(1600.0).unwrap(), 457.5, 1e-9);
}

fn ross(law: MixingLaw) -> Case {
    // A floor above every quoted error gives equal weights.
    Case::asset("ross_ice_shelf")
        .model(ModelKind::IceShelf, None)
        .set(|own| {
            (own.inversion.mixing_law, own.inversion.error_floor_percent) = (Some(law), Some(50.0))
        })
}

#[test]
fn the_ross_ice_shelf_prefers_looyenga_and_differs_between_profiles() {
    let (looyenga, boettcher, usual) = (
        ross(MixingLaw::Looyenga).invert(),
        ross(MixingLaw::Boettcher).invert(),
        Case::example(Example::Ross).invert(),
    );
    let both = ross(MixingLaw::Looyenga)
        .set(|dataset| dataset.inversion.together = true)
        .invert();
    for (name, found) in [
        ("equal weights", &looyenga),
        ("Böttcher", &boettcher),
        ("default floor", &usual),
    ] {
        println!(
            "Ross, {name}: {:?} Ω m, {:?} %",
            found.words("resistivity_100m_ohm_m"),
            found.words("rms_percent")
        );
    }
    println!("Ross, A over B: {:.3}", both.first("level_factor2").recip());
    // From SciPy's least squares over a separate forward model, with Anderson's filter and 200 layers.
    for (row, (level, misfit)) in [(53_908.0, 6.13), (47_645.0, 7.90)].into_iter().enumerate() {
        assert_close(
            looyenga.numbers("resistivity_100m_ohm_m")[row],
            level,
            100.0,
        );
        assert_close(looyenga.numbers("rms_percent")[row], misfit, 0.02);
        assert!(boettcher.numbers("rms_percent")[row] > 1.5 * misfit);
    }
    assert_close(both.first("level_factor2").recip(), 1.12, 0.04);
}

#[test]
fn the_firns_own_energy_is_reported_only_where_it_acts() {
    let [shared, separate] = [false, true].map(|on| {
        ross(MixingLaw::Looyenga)
            .set(|own| own.inversion.separate_firn = on)
            .invert()
    });
    assert!(
        !shared
            .header
            .iter()
            .any(|name| name == "firn_activation_energy_ev")
    );
    assert_eq!(separate.first("firn_activation_energy_ev"), 1.0);
    assert_ne!(shared.first("rms_percent"), separate.first("rms_percent"));
}

#[test]
fn activation_energy_and_basal_balance_trade_off() {
    let case = ross(MixingLaw::Looyenga);
    let plan = case.workspace.plan(&case.project, case.dataset()).unwrap();
    let map = shelf_map(Results::new(&plan, &plan.solve()).station(0)).unwrap();
    let misfits: Vec<f64> = map.rms_percent.iter().map(|one| one.unwrap()).collect();
    let best_energy = |row: &[f64]| {
        map.energies_ev[(0..row.len())
            .min_by(|&a, &b| row[a].total_cmp(&row[b]))
            .unwrap()]
    };
    let rows: Vec<&[f64]> = misfits.chunks(map.energies_ev.len()).collect();
    assert!(
        best_energy(rows[2]) > best_energy(rows[8]) + 0.1,
        "melting needs a higher energy than freezing"
    );
    assert_close(rows[5][4], 6.13, 0.1);
}

#[test]
fn measured_profiles_and_a_basal_layer_change_the_shelf() {
    let formula = ross(MixingLaw::Looyenga)
        .fix("surface_density_ratio", 0.4)
        .fix("firn_scale_m", 27.0);
    let level = formula.invert().first("resistivity_100m_ohm_m");
    let density = |z: f64| 915.0 * (1.0 - 0.6 * (-z / 27.0).exp());
    let speed = |z: f64| 3850.0 - 2250.0 * (915.0 / density(z) - 1.0).powf(1.0 / 1.22);
    for (name, value) in [("density", &density as &dyn Fn(f64) -> f64), ("vp", &speed)] {
        let table: String = (0..300)
            .map(f64::from)
            .map(|z| format!("{z},{}\n", value(z)))
            .collect();
        assert_close(
            ross(MixingLaw::Looyenga)
                .with("profile.csv", format!("depth_m,{name}\n{table}"))
                .invert()
                .first("resistivity_100m_ohm_m")
                / level,
            1.0,
            0.002,
        );
    }
    let with_base = |resistivity| {
        ross(MixingLaw::Looyenga)
            .fix("basal_layer_thickness_m", 100.0)
            .choose("basal_resistivity_ohm_m", Choice::locked_at(resistivity))
            .invert()
            .first("rms_percent")
    };
    assert!(with_base(1e7) > with_base(30.0) + 3.0);
    let isothermal = ross(MixingLaw::Looyenga)
        .with("profile.csv", "depth_m,temperature\n0,-20\n493,-20\n")
        .invert();
    assert_close(
        isothermal.first("rms_percent"),
        ross(MixingLaw::Looyenga)
            .fix("activation_energy_ev", 0.0)
            .invert()
            .first("rms_percent"),
        0.01,
    );
}

#[test]
fn reversed_currents_remove_an_offset() {
    let rows: String = [1.0, 2.0, 3.0, -1.0, -2.0, -3.0]
        .iter()
        .zip([0.1, -0.1, 0.0, 0.1, -0.1, 0.0])
        .map(|(i, noise)| format!("10,2,{i},{}\n", 50.0 * i + 7.0 + noise))
        .collect();
    let found = Case::new(format!("AB/2,MN,I (mA),V (mV)\n{rows}")).inspect();
    let factor = std::f64::consts::PI * (100.0 - 1.0) / 2.0;
    assert_close(found.first("rhoa_ohm_m"), 50.0 * factor, 1e-3);
    assert_close(
        found.first("error_ohm_m"),
        factor * (0.04_f64 / 4.0 / 28.0).sqrt(),
        1e-3,
    );
}
