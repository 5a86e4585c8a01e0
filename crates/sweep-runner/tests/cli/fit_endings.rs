//! Fits of records that the model may not reach the end of, and of pumps that are logged oddly.

use crate::fit::text;
use crate::support::*;

const FIELD: &str = "geometry = 'radial'\nplane_strain_modulus = '20 GPa'\nviscosity = '50 cP'\ncohesive_strength = '3 MPa'\n\
    toughness = '1.5 MPa√m'\nalpha_e = 2\ninjection_rate = '100 L/min'\nshut_in = '300 s'\nconfining_stress = '20 MPa'\ntolerance = 1e-2\n";
const LAB: &str = "record = 'r.csv'\n[case]\ngeometry = 'radial'\nplane_strain_modulus = '60 GPa'\nconfining_stress = '5 MPa'\n\
    viscosity = '1 Pa.s'\nnotch_size = '10 mm'\ntoughness = '4 MPa√m'\ncohesive_strength = '40 MPa'\ncompliance = '0.1 mL/MPa'\nalpha_e = 2\n";

/// Fits the leak-off to a decline that goes on for `further` rows after closure.
fn decline(further: u32) -> (Desk, String) {
    let desk = Desk::with_sweep(&format!(
        "[[case]]\n{FIELD}leak_off = '4e-5 m/√s'\nstop_at_arrest = false\nduration = '1 h'\n[time]\nat = {:?}\n",
        (1..200).map(|k| format!("{} s", 300 + 10 * k)).collect::<Vec<_>>()
    ));
    desk.ok("run s.toml --set tolerance=1e-3");
    let rows = desk.rows("results/s --table history");
    let mut pressures: Vec<f64> =
        rows.iter().map_while(|row| row["inlet_pressure_pa"].as_f64()).collect();
    let (last, mut rng) = (pressures[pressures.len() - 1], fastrand::Rng::with_seed(2));
    pressures.extend((1..=further).map(|k| last - 1.5e4 * f64::from(k)));
    let line = |(k, pressure): (usize, &f64)| {
        format!("{},{}\n", 310 + 10 * k, pressure + 3e4 * (rng.f64() - 0.5))
    };
    desk.write(
        "r.csv",
        "time (s),pressure (Pa)\n".to_owned()
            + &pressures.iter().enumerate().map(line).collect::<String>(),
    );
    desk.write("f.toml", format!(
        "record = 'r.csv'\n[case]\n{FIELD}[fit]\nleak_off = {{ from = '1e-6 m/√s', to = '1e-2 m/√s', spacing = 'log' }}\n[noise]\npressure = '0.01 MPa'\n"
    ));
    let report = desk.ok("fit f.toml").says("the fracture closes at").says("in [window]").out;
    (desk, report)
}

fn holds_the_truth(desk: &Desk) -> bool {
    let found = &desk.rows("results/f --table fit")[0];
    found["low"].as_f64().unwrap() < 4e-5 && found["high"].as_f64() > Some(4e-5)
}

#[test]
fn a_record_that_goes_on_past_closure_gives_the_truth() {
    let (desk, report) = decline(7);
    assert!(report.starts_with("The model fits"), "{report}");
    assert!(holds_the_truth(&desk), "{report}");
    let left_out = desk.rows("results/f --table residuals --where model=null").len();
    assert_eq!(left_out, 7, "{report}");
}

#[test]
fn a_record_that_is_mostly_past_closure_does_not_plainly_fit() {
    let (desk, report) = decline(100);
    assert!(report.starts_with("The model explains only the start"), "{report}");
    assert!(desk.rows("results/f --table fit")[0]["low"].is_null());

    let end = report.split("end it with ").nth(1).unwrap().split(" in [window]").next().unwrap();
    desk.write("f.toml", format!("{}[window]\n{end}\n", text(&desk, "f.toml")));
    desk.ok("fit f.toml").says("The model fits");
    assert!(holds_the_truth(&desk));
}

#[test]
fn a_case_that_ends_before_the_record_starts_does_not_win() {
    let desk = Desk::new();
    let rows: String = (0..30)
        .map(|k| format!("{},{}\n", 310 + 10 * k, 19.0 + 0.3 * f64::from(k).sin()))
        .collect();
    desk.write("r.csv", format!("time (s),pressure (MPa)\n{rows}"));
    desk.write("f.toml", format!(
        "record = 'r.csv'\n[case]\n{FIELD}[fit]\nleak_off = {{ from = '1e-6 m/√s', to = '1e-2 m/√s', spacing = 'log' }}\n[noise]\npressure = '0.01 MPa'\n"
    ));
    desk.ok("fit f.toml").says("does not fit");
    assert!(desk.rows("results/f --table residuals --where model=null").is_empty());
}

#[test]
fn a_pump_file_is_put_on_the_records_wall_clock() {
    let desk = Desk::new();
    desk.write("r.csv", "time,pressure (MPa)\n2020-01-20 10:00:00,5\n2020-01-20 10:05:00,5\n2020-01-20 10:05:30,10\n");
    desk.write("p.csv", "time,rate (mL/min)\n2020-01-20 10:02:00,0\n2020-01-20 10:05:00,1\n");
    desk.write("f.toml", format!("{LAB}pump = 'p.csv'\n"));
    desk.ok("plan f.toml").says("first runs at 300 s");
    desk.ok("fit f.toml");
    assert!(gap(&desk.rows("results/f --table residuals")[2]["model"], 10e6) < 0.01);
}

#[test]
fn a_rate_is_not_lost_to_a_missing_mark_or_to_an_early_negative() {
    let desk = Desk::new();
    desk.write(
        "r.csv",
        "time (s),rate (mL/min),pressure (MPa)\n0,-0.5,0\n10,1,0\n20,1,6.7\n40,0,10\n60,0,10\n",
    );
    desk.write("f.toml", format!("{LAB}[noise]\nmissing = {{ pressure = [0] }}\n"));
    desk.ok("fit f.toml").says("taken as 0");
    let rows = desk.rows("results/f --table residuals");
    assert!(rows.len() == 3 && gap(&rows[2]["model"], 10e6) < 0.01, "{rows:?}");
}

#[test]
fn what_the_record_lacks_is_not_blamed_on_the_case_or_the_window() {
    let desk = Desk::new();
    desk.write("f.toml", LAB);
    for (record, cause) in [
        ("time (s),rate (mL/min),volts\n0,1,2\n5,1,3\n", "the record has no value"),
        ("time (s),rate (mL/min),pressure (MPa)\n0,0,2\n5,0,3\n", "never above zero"),
        ("time (s),pressure (MPa)\n0,2\n5,3\n", "the record has no column"),
    ] {
        desk.write("r.csv", record);
        desk.run("fit f.toml").exits(2).says(cause);
    }
}

#[test]
fn the_rows_of_a_list_can_be_joined_to_their_cases() {
    let desk = Desk::with_sweep(
        "cases = 'l.csv'\n[[case]]\nkm = 3\n[cross]\nstress_ratio = 1\nalpha_e = 2\n",
    );
    desk.write("l.csv", "km\n1\n2\n1.0000000000000002\n");
    desk.ok("run s.toml --shard 0/1");
    desk.ok("collect results/s");
    let rows: Vec<String> =
        desk.rows("results/s").iter().map(|row| row["list_rows"].to_string()).collect();
    assert_eq!(rows, ["null", "[1,3]", "[2]"]);
}

#[test]
fn the_zeros_of_a_gauge_that_is_not_yet_logging_are_set_aside() {
    let desk = Desk::new();
    desk.write("f.toml", "record = 'r.csv'\n");
    let planned = |heading: &str| {
        let rows = "0,0,0\n10,0,0\n20,1,0\n30,1,0\n40,0,410\n45,0,390\n50,0,380\n";
        desk.write("r.csv", format!("time (s),rate (L/s),{heading}\n{rows}"));
        desk.run("plan f.toml")
    };
    for heading in ["pressure (bar)", "pressure (bara)"] {
        planned(heading).says("2 samples of exactly 0 set aside, from 20 to 30 s");
    }
    for heading in ["net_pressure (bar)", "gauge_width (um)"] {
        assert!(!planned(heading).says("7 from 0 to 50 s").out.contains("set aside"));
    }
}

#[test]
fn a_pump_that_runs_at_the_first_row_has_run_since_time_zero() {
    let case = "[case]\ntip = 'lefm'\nlag = false\nplane_strain_modulus = '25 GPa'\nviscosity = '1 cP'\n\
        toughness = '2 MPa√m'\n";
    let modelled = |name: &str, further: &str| {
        let desk = Desk::new();
        let rows: String = (1..9).map(|k| format!("{},1,1e-4\n", 10 * k)).collect();
        desk.write("r.csv", format!("time (s),length (m),{name} (m2/s)\n{rows}"));
        desk.write("f.toml", format!("record = 'r.csv'\n{case}{further}"));
        desk.ok("fit f.toml");
        let last = desk.rows("results/f --table residuals").pop().unwrap();
        ["model_time_s", "model"].map(|column| last[column].as_f64().unwrap())
    };
    for (shift, age) in [("", 80.0), ("time_shift = '4 s'", 76.0), ("time_shift = '-5 s'", 85.0)] {
        let logged = modelled("rate", shift);
        assert_eq!(logged[0], age);
        assert_eq!(logged, modelled("other", &format!("injection_rate = '1e-4 m2/s'\n{shift}")));
    }
}
