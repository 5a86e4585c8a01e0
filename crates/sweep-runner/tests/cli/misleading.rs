//! Tables and listings that could be wrong and look right.

use crate::support::*;

const NOTCHED: &str = "plane_strain_modulus = '64 GPa'\ntoughness = '1.5 MPa√m'\nconfining_stress = '5 MPa'\n\
    height = '1 m'\nslab = true\nnotch_size = '5 mm'\nalpha_e = 2\ncompliance = '0.7 mL/MPa'\nviscosity = '1 Pa.s'\n\
    injection_rate = '10 mL/min'\n";

fn numbers(rows: &[serde_json::Value], column: &str) -> Vec<f64> {
    rows.iter().filter_map(|row| row[column].as_f64()).collect()
}

#[test]
fn a_history_has_the_breakdown_unless_its_start_was_chosen() {
    let sweep = format!(
        "[[case]]\n{NOTCHED}cohesive_strength = '8 MPa'\nduration = '4 h'\n[time]\npoints = 20\n"
    );
    let desk = Desk::with_sweep(&sweep);
    desk.ok("run s.toml");
    let summary = &desk.rows("results/s")[0];
    let pressures = numbers(&desk.rows("results/s --table history"), "inlet_pressure_pa");
    assert!(summary["t_breakdown_s"].as_f64() < Some(720.0));
    let peak = pressures.into_iter().fold(0.0, f64::max);
    assert!(gap(&summary["breakdown_pressure_pa"], peak) < 1e-9);
    assert!(gap(&summary["breakdown_net_pressure_pa"], peak - 5e6) < 1e-9);
    desk.ok("run s.toml --set 'start=1 h'");
    assert_eq!(desk.rows("results/s --table history")[0]["time_s"], 3600.0);
}

#[test]
fn with_its_roughness_fixed_a_stronger_rock_breaks_down_later() {
    let desk = Desk::with_sweep(&format!(
        "[grid]\n{NOTCHED}cohesive_strength = ['2 MPa', '8 MPa', '30 MPa']\nduration = '3 min'\n"
    ));
    desk.ok("plan s.toml").says("give `roughness`");
    assert!(!desk.ok("run s.toml --set 'roughness=9 um'").err.contains("roughness"));
    let rows = desk.rows("results/s");
    let peaks = numbers(&rows, "breakdown_pressure_pa");
    assert!(peaks.len() == 3 && peaks.is_sorted(), "{peaks:?}");
    assert!(rows.iter().all(|row| gap(
        &row["roughness_ratio"],
        9e-6 / row["critical_opening_m"].as_f64().unwrap()
    ) < 1e-9));

    desk.ok("init fit");
    let fit = String::from_utf8(desk.read("fit.toml")).unwrap();
    desk.write("free.toml", fit.replace("roughness =", "# roughness ="));
    let warns = |file: &str| {
        sweep_runner::Fit::read(&desk.root.join(file))
            .unwrap()
            .warnings()
            .concat()
            .contains("give `roughness`")
    };
    assert!(warns("free.toml") && !warns("fit.toml"));
}

#[test]
fn every_table_has_the_keys_that_vary_and_the_summary_the_greatest_shortfall() {
    let desk = Desk::with_sweep(
        "[grid]\nkm = 2\nstress_ratio = 100\nalpha_e = 2\nsoftening = ['linear', 'bilinear']\n[output]\nprofiles_at = [1]\n",
    );
    desk.ok("run s.toml");
    for table in ["history", "profiles"] {
        let rows = desk.rows(&format!("results/s --table {table}"));
        assert_eq!(rows[0].as_object().unwrap().keys().next_back().unwrap(), "softening");
        assert_eq!(
            [&rows[0]["softening"], &rows[rows.len() - 1]["softening"]],
            ["linear", "bilinear"]
        );
    }
    let (summary, history) = (
        &desk.rows("results/s")[0],
        desk.rows("results/s --table history --where softening=linear"),
    );
    let ratio = |row: &&serde_json::Value| row["length_over_lhfm"].as_f64().unwrap();
    let least = history.iter().min_by(|a, b| ratio(a).total_cmp(&ratio(b))).unwrap();
    let below = ratio(&least) - summary["min_length_over_lhfm"].as_f64().unwrap();
    assert!(ratio(&least) < 0.8 && (0.0..2e-3).contains(&below), "{below}");
    assert!(gap(&summary["t_min_length_over_lhfm"], least["time"].as_f64().unwrap()) < 0.26);
}

#[test]
fn a_run_that_ends_at_a_face_says_when() {
    let desk = Desk::with_sweep(&format!(
        "[[case]]\n{NOTCHED}cohesive_strength = '8 MPa'\nduration = '1 h'\nsample_size = '0.1 m'\nsample_thickness = '0.1 m'\n"
    ));
    desk.ok("run s.toml");
    let row = &desk.rows("results/s")[0];
    assert!(row["stop_reason"] == "sample" && row["t_outgrows_sample_s"] == row["final_time_s"]);
}

#[test]
fn no_changed_byte_of_a_table_gives_another_value() {
    let desk = Desk::with_sweep(&grid(2));
    desk.ok("run s.toml");
    let (folder, name) = (desk.root.join("results/s"), "results/s/history.parquet");
    let read =
        || sweep_runner::Table::History.read(&folder).map(|batches| batches[0].columns().to_vec());
    let (whole, values, mut rng) = (desk.read(name), read().unwrap(), fastrand::Rng::with_seed(1));
    for at in (0..200).map(|_| rng.usize(..whole.len())).chain([100]) {
        let mut bytes = whole.clone();
        bytes[at] ^= 0x10;
        desk.write(name, bytes);
        assert!(read().ok().is_none_or(|read| read == values), "byte {at}");
    }
    for command in ["show results/s --table history", "plot results/s"] {
        desk.run(command).exits(2).says("is damaged");
    }
    desk.ok("collect results/s").says("written anew");
    assert_eq!(desk.read(name), whole);
}

#[test]
fn prune_does_not_call_a_damaged_case_unused() {
    let desk = Desk::with_sweep(&grid(2));
    desk.ok("run s.toml");
    let batch = &desk.files("results/s/store", ".batch")[0];
    let mut bytes = std::fs::read(batch).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    std::fs::write(batch, bytes).unwrap();
    desk.ok("prune results/s").says("dropped 0").says("the sweep lacks 1 case");
}

#[test]
fn a_wide_listing_fits_the_terminal() {
    let desk = Desk::new();
    desk.ok("init lab-and-field");
    for line in ["plan lab-and-field.toml", "run lab-and-field.toml"] {
        let reply = Reply::of(desk.command(line).env("COLUMNS", "80").spawn().unwrap()).exits(0);
        assert!(reply.out.lines().all(|line| line.chars().count() <= 80), "{}", reply.out);
        reply.says("Well stimulation");
    }
}

/// A finer run has a peak of 12 MPa after the restart. Two coarse meshes can each give many times that.
#[test]
fn a_restart_after_closure_gives_no_false_pressure_and_keeps_its_energy() {
    let desk = Desk::with_sweep(
        "[pumps.p]\ntime = ['60 s', '80 s']\nrate = [0, 1]\n[time]\nstep = '1 s'\n[case]\ngeometry = 'radial'\n\
         plane_strain_modulus = '13 GPa'\ntoughness = '0.8 MPa√m'\ncohesive_strength = '2.7 MPa'\nconfining_stress = '31 MPa'\n\
         viscosity = '1.2 cP'\nalpha_e = 2\ninjection_rate = '1.1 L/min'\nleak_off = '9e-5 m/√s'\nduration = '85 s'\npump = 'p'\n",
    );
    desk.ok("run s.toml").says("left null");
    let summary = &desk.rows("results/s")[0];
    assert!(
        summary["message"].as_str().unwrap().contains("left null")
            && summary["max_energy_residual"].as_f64() <= Some(2.0)
    );
    assert!(summary["max_energy_error"].as_f64().unwrap() < 0.01, "{summary}");
    let rows = desk.rows("results/s --table history --where time_s>79");
    assert!(rows.iter().all(|row| row["inlet_net_pressure_pa"].as_f64() < Some(13e6)));
    assert!(rows.last().unwrap()["inlet_net_pressure_pa"].is_number());
    // Powers are given only where they balance to 2%.
    let residual = |row: &serde_json::Value| row["energy_residual"].as_f64().map_or(0.0, f64::abs);
    let (given, withheld): (Vec<_>, Vec<_>) = desk
        .rows("results/s --table history --where tip_held=true")
        .into_iter()
        .partition(|row| row["elastic_power"].is_number());
    assert!(given.iter().map(residual).reduce(f64::max).unwrap() < 0.02);
    assert!(withheld.iter().map(residual).reduce(f64::max).unwrap() > 0.02);
    let early = desk.rows("results/s --table history --where time_s=1")[0]["error_estimate"]
        .as_f64()
        .unwrap();
    assert!(early <= 1e-3 && early < summary["error_estimate"].as_f64().unwrap());
}
