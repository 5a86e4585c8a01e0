//! Friction between the gauge and the fracture: in a sweep's tables, and in a fit.

use crate::support::*;
use sweep_runner::{Fit, RunOptions};

const WELL: &str = "geometry = 'radial'\nplane_strain_modulus = '25 GPa'\ncohesive_strength = '3 MPa'\nalpha_e = 0\n\
    viscosity = '1 cP'\nnotch_size = '0.2 m'\ncompliance = '2 L/MPa'\nconfining_stress = '30 MPa'\n\
    injection_rate = '60 L/min'\nshut_in = '61 s'\nstop_at_arrest = false\nleak_off = '0 m/√s'\ntolerance = 5e-3\n";

/// A test whose toughness is 1.5 MPa√m, with these further lines in its case.
fn solved(lines: &str) -> Desk {
    let at: Vec<String> = (1..50).map(|row| format!("{} s", 2 * row)).collect();
    let desk = Desk::with_sweep(&format!(
        "[time]\nat = {at:?}\n[[case]]\n{WELL}toughness = '1.5 MPa√m'\nduration = '98 s'\n{lines}"
    ));
    desk.ok("run s.toml");
    desk
}

#[test]
fn the_wells_pressure_has_the_loss_and_the_net_pressure_does_not() {
    let desk = solved("entry_loss = '0.5 MPa'\n");
    let rows = desk.rows("results/s --table history");
    let value = |row: &serde_json::Value, name: &str| row[name].as_f64().unwrap();
    for row in &rows {
        let parts = value(row, "inlet_net_pressure_pa") + value(row, "entry_drop_pa") + 30e6;
        assert!((value(row, "inlet_pressure_pa") - parts).abs() < 1.0, "{row}");
    }
    let before_stop = rows.iter().find(|row| value(row, "time_s") > 59.0).unwrap();
    assert!((value(before_stop, "entry_drop_pa") / 0.5e6 - 1.0).abs() < 0.03);
    assert!(value(&rows[rows.len() - 1], "entry_drop_pa").abs() < 1e3);

    let summary = &desk.rows("results/s")[0];
    let highest = rows.iter().map(|row| value(row, "inlet_pressure_pa")).fold(0.0, f64::max);
    assert!(value(summary, "breakdown_pressure_pa") >= highest);
    assert!(value(summary, "t_well_peak_s") > value(summary, "t_breakdown_s"));

    desk.ok("plot results/s --format svg");
    let figure = String::from_utf8(desk.read("results/s/figures/test-pressure.svg")).unwrap();
    assert!(figure.contains("Well pressure"));
}

#[test]
fn a_fit_suggests_the_loss_and_then_finds_the_toughness() {
    for site in ["fracture", "pipe"] {
        let desk = solved(&format!("entry_loss = '0.3 MPa'\nentry_loss_site = '{site}'\n"));
        let mut rng = fastrand::Rng::with_seed(3);
        let line = |row: &serde_json::Value| {
            let pressure = row["inlet_pressure_pa"].as_f64().unwrap() + 3e4 * (rng.f64() - 0.5);
            format!("{},{pressure}\n", row["time_s"])
        };
        let rows: String = desk.rows("results/s --table history").iter().map(line).collect();
        desk.write("r.csv", format!("time (s),pressure (Pa)\n{rows}"));
        let fit = |known: &str, unknown: &str| {
            let toughness = "toughness = { from = '1 MPa√m', to = '4 MPa√m' }";
            desk.write(
                "f.toml",
                format!("record = 'r.csv'\n[case]\n{WELL}{known}\n[fit]\n{toughness}\n{unknown}"),
            );
            let fit = Fit::read(&desk.root.join("f.toml")).unwrap();
            fit.run(&desk.root.join("results/f"), &RunOptions::default(), &mut ()).unwrap()
        };
        let without = fit("", "");
        assert!(
            !without.fits && without.to_string().contains("add `entry_loss` to [fit]"),
            "{without}"
        );

        let other = if site == "pipe" { "fracture" } else { "pipe" };
        let misplaced = fit(&format!("entry_loss_site = '{other}'\nentry_loss = '0.3 MPa'"), "");
        let advice = format!("entry_loss_site = \"{site}\"");
        assert!(!misplaced.fits && misplaced.to_string().contains(&advice), "{misplaced}");

        let with = fit(
            &format!("entry_loss_site = '{site}'"),
            "entry_loss = { from = '0 MPa', to = '1 MPa' }",
        );
        assert!(with.fits, "{with}");
        for (row, truth) in desk.rows("results/f --table fit").iter().zip([1.5e6, 0.3e6]) {
            assert!(gap(&row["best"], truth) < 0.03, "{with}");
        }
    }
}

#[test]
fn a_ratio_is_refused_where_it_has_nothing_to_be_a_ratio_to() {
    let desk = Desk::with_sweep("");
    for ratio in ["entry-loss-ratio", "sample-size-ratio", "gauge-position-ratio"] {
        let line = format!(
            "solve --tip lefm --plane-strain-modulus 30GPa --toughness 1MPa√m --confining-stress 5MPa \
             --viscosity 1cP --injection-rate 1e-4m2/s --duration 100s --{ratio} 3"
        );
        desk.run(&line).exits(2).says("with no `cohesive_strength`");
    }
}
