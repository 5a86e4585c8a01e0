//! `fit`, on the shipped synthetic record and on variations of it.

use crate::support::*;

const TRUTH: [f64; 4] = [12e6, 2e6, 0.06e-12, 150.0];

/// The example, with every `stride`-th row of its record.
pub fn example(stride: usize) -> Desk {
    let desk = Desk::new();
    desk.ok("init fit");
    let record = text(&desk, "synthetic-record.csv");
    assert!(record.starts_with("# SYNTHETIC"));
    let rows: Vec<&str> = record.lines().skip(3).step_by(stride).collect();
    desk.write(
        "synthetic-record.csv",
        format!("time (s),pressure (MPa),radius (mm)\n{}\n", rows.join("\n")),
    );
    desk
}

pub fn text(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.read(name)).unwrap()
}

/// Leaves the strength as the only unknown, with `more` in the case.
pub fn fit_strength_alone(desk: &Desk, more: &str) {
    let file = text(desk, "fit.toml");
    let (known, noise) =
        (file.split("[fit]").next().unwrap(), file.split("[noise]").nth(1).unwrap());
    let unknown = "cohesive_strength = { from = '1 MPa', to = '40 MPa', spacing = 'log' }";
    desk.write("fit.toml", format!("{known}toughness = '2 MPa√m'\ncompliance = '0.06 mL/MPa'\n{more}\n[fit]\n{unknown}\n[noise]{noise}"));
}

#[test]
fn the_truth_is_inside_its_intervals() {
    let desk = example(2);
    let report = desk.ok("fit fit.toml").out;
    assert!(report.starts_with("The model fits"), "{report}");
    for (row, truth) in desk.rows("results/fit --table fit").iter().zip(TRUTH) {
        let [low, high] = ["low", "high"].map(|end| row[end].as_f64().unwrap());
        assert!(
            low < truth && truth < high && high - low < 0.1 * truth && row["constrained"] == true,
            "{row}"
        );
    }
    // The work is pinned, loosely, as another processor takes another path.
    let solves: usize = report.lines().last().unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!((160..300).contains(&solves), "work is now {solves} trials");
    assert_eq!(desk.rows("results/fit --table residuals").len(), 180);
    assert!(gap(&desk.rows("results/fit")[0]["cohesive_strength_pa"], TRUTH[0]) < 0.05);
    assert!(
        ["fit", "misfit"].iter().all(|name| desk
            .read(&format!("results/fit/figures/{name}.png"))
            .starts_with(b"\x89PNG"))
    );
}

#[test]
fn a_loggers_file_and_any_number_of_threads_give_the_same_fit() {
    let desk = example(5);
    fit_strength_alone(&desk, "time_shift = '150 s'");
    desk.ok("fit fit.toml --jobs 1 --out plain");
    let row = |line: &str| {
        let (time, rest) = line.split_once(',').unwrap();
        let seconds = (86_000 + time.parse::<u32>().unwrap()) % 86_400;
        format!(
            "{}:{:02}:{:02};21,5;{}\n",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60,
            rest.replace(',', ";").replace('.', ",")
        )
    };
    let rows: String = text(&desk, "synthetic-record.csv").lines().skip(1).map(row).collect();
    desk.write(
        "synthetic-record.csv",
        format!("Logger 7, channel list\nClock;Temp;P1;Radius [mm]\n{rows}"),
    );
    desk.write(
        "fit.toml",
        text(&desk, "fit.toml")
            + "[columns]\ntime = 'Clock'\npressure = { column = 'P1', unit = 'MPa' }\n",
    );
    desk.ok("fit fit.toml --jobs 3 --out logged").says("passed over `Temp`");
    assert_eq!(desk.rows("plain --table fit"), desk.rows("logged --table fit"));
    let stored = desk.read("logged/fit.parquet");
    assert!(String::from_utf8_lossy(&stored).contains("passed over `Temp`"));
}

#[test]
fn a_record_that_the_model_cannot_match_gets_no_interval() {
    let desk = example(5);
    fit_strength_alone(&desk, "time_shift = '50 s'");
    let report = desk.ok("fit fit.toml").out;
    assert!(report.starts_with("The model does not fit"), "{report}");
    let row = &desk.rows("results/fit --table fit")[0];
    assert!(row["low"].is_null() && row["high"].is_null() && row["constrained"] == false);
}

#[test]
fn a_large_notch_cannot_tell_the_strength() {
    // At 40 MPa, L_coh is 1.25 mm.
    let case = "geometry = 'radial'\nplane_strain_modulus = '30 GPa'\ntoughness = '1 MPa√m'\nconfining_stress = '1 MPa'\nviscosity = '1 cP'\n\
        injection_rate = '0.1 mL/min'\nnotch_size = '125 mm'\ncompliance = '0.1 mL/MPa'\nalpha_e = 0\n";
    let desk = Desk::with_sweep(&format!(
        "[grid]\n{case}cohesive_strength = '40 MPa'\nduration = '1500 s'\n[time]\nstep = '30 s'"
    ));
    desk.ok("run s.toml");
    let rows = desk
        .ok("show results/s --table history --format csv --columns time_s,inlet_net_pressure_pa")
        .out;
    desk.write(
        "r.csv",
        rows.replacen("time_s,inlet_net_pressure_pa", "time (s),net_pressure (Pa)", 1),
    );
    let unknown = "cohesive_strength = { from = '5 MPa', to = '100 MPa', spacing = 'log' }";
    desk.write(
        "f.toml",
        format!("record = 'r.csv'\n[case]\n{case}[fit]\n{unknown}\n[noise]\npressure = '0.05 MPa'"),
    );
    desk.ok("fit f.toml").says("not constrained");
    let row = &desk.rows("results/f --table fit")[0];
    assert!(
        row["constrained"] == false && row["high"] == 1e8 && row["low"].as_f64().unwrap() > 5e6,
        "{row}"
    );
}

#[test]
fn dense_correlated_samples_do_not_narrow_the_interval() {
    let width = |copies: usize| {
        let desk = example(5);
        fit_strength_alone(&desk, "time_shift = '150 s'");
        let record = text(&desk, "synthetic-record.csv");
        let rows: String =
            record.lines().skip(1).map(|line| format!("{line}\n").repeat(copies)).collect();
        desk.write("synthetic-record.csv", format!("{}\n{rows}", record.lines().next().unwrap()));
        desk.write("fit.toml", text(&desk, "fit.toml") + "[window]\nfrom = '500 s'\n");
        assert_eq!(desk.ok("fit fit.toml").err.contains("thinned"), copies > 25);
        let row = &desk.rows("results/fit --table fit")[0];
        row["high"].as_f64().unwrap() - row["low"].as_f64().unwrap()
    };
    assert!(width(100) > 0.7 * width(1));
}

#[test]
fn a_bad_record_is_refused_at_its_line_and_nothing_is_written() {
    let desk = example(1);
    for (rows, line, cause) in [
        ("time (s),pressure (MPa)\n1,2\n2,high\n", 3, "`pressure`"),
        ("time (s),pressure (MPa)\n5,2\n4,2\n", 3, "runs backward"),
        ("time (s),pressure (MPa)\n1,2\n,2\n", 3, "no time"),
        ("time (s),pressure\n1,2\n", 2, "no unit"),
        ("time (s),pressure (mm)\n1,2\n", 1, "wrong dimension"),
        ("time (s),P\n1,2\n", 1, "[columns]"),
    ] {
        desk.write("synthetic-record.csv", rows);
        desk.run("fit fit.toml").exits(2).says(&format!("synthetic-record.csv:{line}")).says(cause);
    }
    assert!(!desk.root.join("results").exists());
}
