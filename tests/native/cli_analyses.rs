//! The command line's analyses and exports, against the papers, known truths and closed forms.

use crate::cli::{run, table};
use crate::support::*;
use icesonde::project::archive;
use icesonde::project::examples::Example;

const SIPEX: &str = "assets/examples/sipex_wenner.csv";
const RAMP: &str = "assets/examples/ramp.csv";
const CORE: &str = "assets/examples/core_13.csv";

/// Writes a file for the command line to read, and gives its path from the package's folder.
fn scratch(name: &str, bytes: impl AsRef<[u8]>) -> String {
    let folder = "target/cli-tests";
    std::fs::create_dir_all(path(folder)).unwrap();
    let file = format!("{folder}/{name}");
    std::fs::write(path(&file), bytes).unwrap();
    file
}

/// The value in a column of the row that starts with this name.
#[track_caller]
fn cell(table: &Csv, row: &str, column: &str) -> f64 {
    let row = table.rows.iter().position(|cells| cells[0] == row).unwrap();
    table.numbers(column)[row]
}

#[test]
fn the_posterior_at_sipex_13_fixes_the_product_and_not_the_thickness() {
    let line = format!("posterior {SIPEX} --station 4");
    let found = table(&line);
    let spread = |row| cell(&found, row, "posterior_hi") / cell(&found, row, "posterior_lo");
    let product = "transverse_resistance2_ohm_m2";
    assert_close(cell(&found, product, "posterior"), 4.94, 0.15);
    assert!(spread(product) < 1.1 && spread("thickness2_m") > 5.0);
    assert!(cell(&found, "thickness2_m", "correlation_resistivity2_ohm_m") < -0.98);
    assert_eq!(
        cell(&found, "thickness2_m", "correlation_thickness2_m"),
        1.0
    );
    assert_close(cell(&found, "thickness2_m", "r_hat"), 1.0, 0.1);
    assert_eq!(
        (found.words("parameter")[2], found.words("resolved")[2]),
        ("thickness2_m", "no")
    );
    assert_eq!(
        cell(&found, "thickness2_m", "best_hi"),
        Case::asset("sipex_wenner")
            .invert()
            .numbers("thickness2_m_hi")[3]
    );

    let samples = table(&format!("{line} --samples"));
    assert_close(
        median(samples.numbers("resistivity2_ohm_m"))
            / cell(&found, "resistivity2_ohm_m", "posterior"),
        1.0,
        1e-4,
    );
    assert_eq!(table(&format!("{line} --seed 1")), found);
    assert_ne!(table(&format!("{line} --seed 2")), found);
}

#[test]
fn anisotropy_gives_sampsons_factor_and_table_3() {
    let line = format!("anisotropy {SIPEX} --station 4 --fix thickness2_m=0.176");
    let found = table(&format!("{line} --with {CORE}"));
    assert_eq!(found, table(&format!("{line} --drilled-thickness 0.41")));
    assert_eq!(found.words("station"), ["Station 13"]);
    assert_close(found.first("anisotropy"), 0.43, 0.005);
    assert_close(found.first("rms_percent"), 2.90, 0.02);
    assert!(found.first("anisotropy_lo") < 0.4 && found.first("anisotropy_hi") > 0.5);

    let profile = table(&format!("{line} --with {CORE} --profile"));
    assert_eq!(
        profile.numbers("core_bottom_m"),
        [0.05, 0.1, 0.2, 0.3, 0.41]
    );
    for (layer, mean_ohm_m) in [(1, 13.2), (2, 49.0), (3, 32.0), (4, 9.2)] {
        assert_close(
            profile.numbers("core_mean_resistivity_ohm_m")[layer] / mean_ohm_m,
            1.0,
            0.01,
        );
        let [low, value, high] = ["_lo", "", "_hi"]
            .map(|end| profile.numbers(&format!("vertical_resistivity_ohm_m{end}"))[layer]);
        assert!(low < value && value < high);
    }
    let trusting = table(&format!("{line} --with {CORE} --profile --reference 0.1"));
    assert_close(trusting.numbers("mean_resistivity_ohm_m")[2], 49.0, 0.5);
}

#[test]
fn a_cores_laws_can_be_chosen() {
    let found = table(&format!(
        "inspect {CORE} --formation 2:2 --brine-volume cox-weeks"
    ));
    let fraction = found.first("brine_fraction");
    assert_ne!(
        fraction,
        table(&format!("inspect {CORE}")).first("brine_fraction")
    );
    let conductivity = found.first("brine_conductivity_s_m") * 2.0 * fraction.powi(2);
    assert_close(
        found.first("vertical_resistivity_ohm_m") * conductivity,
        1.0,
        1e-4,
    );
}

#[test]
fn platelet_gives_back_the_conductivity_of_a_synthetic_site() {
    let site = Case::example(Example::PlateletSite);
    let file = scratch("site.csv", site.workspace.bytes(site.dataset()).unwrap());
    let line = format!(
        "platelet {file} --ice-thickness 1.89 --platelet-thickness 2.24 --ice-conductivity 0.04 --water 2.69"
    );
    let found = table(&format!("{line} --platelet-exponent 1.5"));
    let of_all = |column| cell(&found, "all", column);
    assert_close(of_all("conductivity_s_m"), 1.34, 0.02);
    assert!(of_all("conductivity_s_m_lo") < 1.34 && 1.34 < of_all("conductivity_s_m_hi"));
    let fraction = 1.0 - (1.34_f64 / 2.69).powf(1.0 / 1.5);
    assert_close(of_all("ice_fraction"), fraction, 0.007);
    assert!(of_all("ice_fraction_lo") < fraction && fraction < of_all("ice_fraction_hi"));
    assert_eq!((found.rows.len(), found.words("resolved")[0]), (12, "yes"));

    let curves = table(&format!("{line} --curves"));
    let (channels, misfits) = (curves.words("channel"), curves.numbers("rms"));
    let rows = (0..channels.len()).filter(|&row| channels[row] == "I_5310Hz");
    let least = rows
        .min_by(|&a, &b| misfits[a].total_cmp(&misfits[b]))
        .unwrap();
    assert_close(curves.numbers("conductivity_s_m")[least], 1.34, 0.05);
}

#[test]
fn the_shelf_map_holds_the_misfit_of_each_of_its_models() {
    let file = "assets/examples/ross_ice_shelf.csv --error-floor 50";
    let map = table(&format!("shelf-map {file} --station 1"));
    let misfit = |energy: &str, balance: &str| {
        let row = map.rows.iter().find(|row| row[..2] == [energy, balance]);
        row.unwrap()[2].parse::<f64>().unwrap()
    };
    // From SciPy's least squares over a separate forward model.
    assert_close(misfit("0.25", "0"), 6.13, 0.1);
    let melting = table(&format!(
        "invert {file} --model ice-shelf --fix activation_energy_ev=0.15 --fix basal_balance_m_yr=-0.6"
    ));
    assert_close(misfit("0.15", "-0.6"), melting.first("rms_percent"), 0.1);
}

#[test]
fn archies_parameters_reach_the_porosity() {
    let found = table(
        "invert assets/examples/platelet.csv --model platelet --height 0.18 --water 2.69 --fix conductivity1_s_m=0.05 --porosity --brine 5 --brine-error 0.5 --exponent 2 --exponent-error 0.1 --platelet-exponent 2.5",
    );
    assert_close(found.first("porosity1"), 0.1, 1e-6);
    assert_close(
        found.first("porosity1_error"),
        0.1 / 2.0 * 0.1_f64.hypot(0.1 * 0.1_f64.ln()),
        1e-6,
    );
    assert_close(
        found.first("platelet_ice_fraction"),
        1.0 - (found.first("conductivity2_s_m") / 2.69).powf(0.4),
        1e-5,
    );
}

#[test]
fn own_coils_give_back_the_ice_that_their_readings_were_made_from() {
    let ground = "--height 0.2 --conductivity 0.05,2.7 --thickness 1.3";
    let mut cells = Vec::new();
    for coil in [
        "4000 --spacing 2.5 --orientation vcp",
        "30000 --spacing 1.2",
    ] {
        let response = table(&format!("forward fdem {ground} --frequency {coil}"));
        cells.extend_from_slice(&response.rows[0][1..]);
    }
    let file = scratch(
        "own.csv",
        format!(
            "I_4000Hz,Q_4000Hz,I_30000Hz,Q_30000Hz\n{}\n",
            cells.join(",")
        ),
    );
    let invert = |noise| {
        table(&format!(
            "invert {file} --model sea-ice --height 0.2 --noise-percent 0 --coil 4000:2.5:vcp:{noise} --coil 30000:1.2::{noise}"
        ))
    };
    let (quiet, noisy) = (invert(50), invert(100));
    assert_close(quiet.first("thickness1_m"), 1.3, 1e-3);
    assert_close(quiet.first("conductivity1_s_m"), 0.05, 1e-3);
    assert!(noisy.first("thickness1_m_hi") > quiet.first("thickness1_m_hi"));
}

#[test]
fn a_survey_is_exported_as_geojson_awi_columns_and_a_distribution() {
    let (project, files) = Example::Floe.open().unwrap();
    let file = scratch("floe.icesonde", archive::write(&project, &files).unwrap());
    let results = Case::example(Example::Floe).invert();
    let thickness = results.numbers("thickness1_m");

    let map: serde_json::Value =
        serde_json::from_str(&run(&format!("run {file} --export geojson")).unwrap()).unwrap();
    assert_eq!(map["features"].as_array().unwrap().len(), thickness.len());
    let first = &map["features"][0];
    assert_eq!(first["properties"]["thickness1_m"], thickness[0]);
    assert_close(
        first["geometry"]["coordinates"][0].as_f64().unwrap(),
        results.first("longitude"),
        1e-7,
    );

    let awi = table(&format!("run {file} --export awi"));
    assert_eq!(
        awi.header[..6].join(" "),
        "time record_id longitude latitude xc yc"
    );
    assert_eq!(
        awi.words("inverted_thickness"),
        results.words("thickness1_m")
    );
    assert_close(
        median(awi.numbers("f18330Hz_hcp_i")),
        median(thickness),
        0.15,
    );

    let bins = table(&format!("run {file} --export distribution"));
    for (shares, column) in [
        ("share", "thickness1_m"),
        ("share_without_snow", "ice_thickness_m"),
    ] {
        let shares = bins.numbers(shares);
        assert_close(shares.iter().sum(), 1.0, 1e-4);
        let centres = bins.numbers("from_m").into_iter().map(|from| from + 0.05);
        let binned_mean = centres
            .zip(shares)
            .map(|(centre, share)| centre * share)
            .sum();
        // The sled's speed varies, so the mean along the track is not quite that of the stations.
        assert_close(binned_mean, mean(results.numbers(column)), 0.08);
    }
}

#[test]
fn the_report_holds_the_settings_the_figures_and_the_results() {
    let report = run(&format!(
        "invert {SIPEX} --fix thickness2_m=0.176 --export report"
    ))
    .unwrap();
    // The section, the misfit along it, and five soundings.
    assert_eq!(report.matches("<svg").count(), 7);
    for words in [
        "Icesonde report",
        "Station 13",
        "layer 2 thickness 0.176 m",
        "</html>",
    ] {
        assert!(report.contains(words), "{words}");
    }
}

#[test]
fn a_flag_that_cannot_apply_is_refused() {
    let cases = [
        ("invert RAMP --brine 5", "--porosity"),
        (
            "invert RAMP --porosity --exponent 9",
            "exponent must be from 1 to 5",
        ),
        (
            "invert RAMP --porosity --platelet-exponent 2",
            "needs --model platelet",
        ),
        ("invert RAMP --porosity --export awi", "--porosity needs"),
        ("invert RAMP --comments --export report", "--comments needs"),
        ("invert RAMP --export geojson", "latitude and longitude"),
        ("invert SIPEX --export awi", "EM survey"),
        (
            "invert assets/examples/ross_ice_shelf.csv --model ice-shelf --export distribution",
            "no distribution",
        ),
        ("invert SIPEX --coil 9800:2", "--coil needs an EM survey"),
        ("invert RAMP --coil 9800:2", "once for each coil pair"),
        ("invert RAMP --coil 9800", "9800:3.66"),
        ("inspect RAMP --formation archie", "table of ice cores"),
        ("inspect CORE --formation 1:9", "exponent m must be"),
        ("posterior SIPEX", "Station 5, Station 6"),
        ("posterior SIPEX --station 6", "no station \"6\""),
        (
            "posterior SIPEX --station 1 --height 1",
            "needs an EM survey",
        ),
        (
            "posterior SIPEX --station 1 --sharp",
            "needs --model smooth",
        ),
        (
            "posterior SIPEX --station 1 --model smooth",
            "not a smooth one",
        ),
        (
            "posterior RAMP --station 9 --fix thickness1_m=1 --fix conductivity1_s_m=0",
            "not fixed",
        ),
        ("anisotropy SIPEX --station 4", "--drilled-thickness"),
        (
            "anisotropy RAMP --drilled-thickness 1",
            "needs a DC sounding",
        ),
        (
            "anisotropy SIPEX --station 4 --with RAMP",
            "not a table of ice cores",
        ),
        (
            "anisotropy SIPEX --station 4 --with CORE --core B",
            "no core \"B\"",
        ),
        (
            "anisotropy SIPEX --station 4 --with CORE --formation archie",
            "needs --profile",
        ),
        (
            "platelet assets/examples/ladder.csv --ice-thickness 0.53",
            "no station has a drilled platelet layer",
        ),
        (
            "shelf-map SIPEX --model layers:2",
            "needs --model ice-shelf",
        ),
    ];
    for (line, cause) in cases {
        let line = line
            .replace("RAMP", RAMP)
            .replace("SIPEX", SIPEX)
            .replace("CORE", CORE);
        let refusal = run(&line).expect_err(&line);
        assert!(refusal.contains(cause), "{line}: {refusal}");
    }
}
