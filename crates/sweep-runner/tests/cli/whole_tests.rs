//! Pumps, held tips, closure and faces, from the command line.

use crate::support::*;

fn with_pump(pump: &str) -> String {
    format!("[[case]]\n{ROCK}toughness = '1 MPa√m'\nalpha_e = 2\npump = '{pump}'\n")
}

#[test]
fn the_example_with_cycles_is_held_starts_again_and_closes() {
    let desk = Desk::new();
    desk.ok("init cycles");
    desk.ok("run cycles.toml");
    let summary = &desk.rows("results/cycles")[0];
    assert!(summary["stop_reason"] == "closure" && summary["status"] == "ok", "{summary}");
    let [arrest, closure] = ["t_arrest_s", "t_closure_s"].map(|key| summary[key].as_f64().unwrap());
    assert!(380.0 < arrest && arrest < closure);
    let history = desk.rows("results/cycles --table history");
    let mut held: Vec<bool> = history.iter().map(|row| row["tip_held"] == true).collect();
    held.dedup();
    assert_eq!(held, [false, true, false, true, false, true]);
    assert!(
        history
            .iter()
            .map(|row| row["length"].as_f64().unwrap())
            .is_sorted_by(|a, b| *a <= b * 1.0001)
    );
    desk.ok("plot results/cycles");
    assert!(desk.read("results/cycles/figures/test-whole.png").starts_with(b"\x89PNG"));
}

#[test]
fn a_pump_is_known_by_its_content() {
    let desk = Desk::new();
    let id = |file: &str, rate: &str| {
        desk.write(file, format!("time (s),injection_rate (m2/s)\n60,{rate}\n"));
        desk.write("s.toml", with_pump(file));
        desk.ok("run s.toml");
        desk.rows("results/s")[0]["case_id"].clone()
    };
    assert_eq!(id("a.csv", "2e-5"), id("b.csv", "2e-5"));
    assert_ne!(id("a.csv", "2e-5"), id("a.csv", "3e-5"));
}

#[test]
fn a_noisy_log_is_merged_and_keeps_its_volume() {
    let (desk, mut rng) = (Desk::with_sweep(&with_pump("p.csv")), fastrand::Rng::with_seed(1));
    let level = |row: usize| if row < 5000 { 1e-5 } else { 3e-5 };
    let rates: Vec<f64> = (0..10_000).map(|row| level(row) * (0.9 + 0.2 * rng.f64())).collect();
    let rows: String = rates
        .iter()
        .enumerate()
        .map(|(row, rate)| format!("{},{rate}\n", 0.024 * row as f64))
        .collect();
    desk.write("p.csv", format!("time (s),injection_rate (m2/s)\n{rows}"));
    desk.ok("run s.toml").says("merged");
    let history = desk.rows("results/s --table history");
    let first = desk.rows("results/s")[0]["injection_rate_m2_s"].as_f64().unwrap();
    let (mut volume, mut before) = (0.0, 0.0);
    for row in &history {
        let time = row["time_s"].as_f64().unwrap();
        volume += first
            * row["pump_rate"].as_f64().unwrap()
            * (time - std::mem::replace(&mut before, time));
    }
    assert!(gap(&volume.into(), 0.024 * rates.iter().sum::<f64>()) < 1e-4, "{volume}");
}

#[test]
fn flow_back_is_refused() {
    let desk = Desk::with_sweep(&with_pump("p.csv"));
    desk.write("p.csv", "time (s),injection_rate (m2/s)\n10,1e-5\n60,-1e-5\n");
    desk.run("run s.toml").exits(2).says("flow-back");
}

#[test]
fn faces_end_the_run() {
    let (desk, case) =
        (Desk::new(), "solve --km 1 --stress-ratio 1 --alpha-e 2 --sample-size-ratio 20");
    let row = &desk.ok(&format!("{case} --format json")).json()[0];
    assert!(row["stop_reason"] == "sample" && gap(&row["final_length"], 9.0) < 1e-3, "{row}");
    desk.run(&format!("{case} --sample-thickness-ratio 1")).exits(2).says("sample_thickness");
    desk.run(&format!("{case} --notch-ratio 9")).exits(2).says("notch");
}

#[test]
fn a_large_estimate_behind_a_held_tip_is_pointed_out() {
    // The jump after breakdown overshoots, and the net pressure then passes through zero.
    let case = "km = 21.4\nstress_ratio = 0.115\nalpha_e = 0\nnotch_ratio = 0.148\n\
        compliance_ratio = 27.8\nleak_off_ratio = 0.0135\n";
    let run = |end: &str| {
        let desk = Desk::with_sweep(&format!("[[case]]\n{case}[time]\nat = [{end}]"));
        let is_warned = desk.ok("run s.toml").err.contains("ten times the tolerance");
        (is_warned, desk.rows("results/s")[0]["error_estimate"].as_f64().unwrap() > 1e-2)
    };
    assert_eq!([run("1e5"), run("7e5")], [(false, false), (true, true)]);
}
