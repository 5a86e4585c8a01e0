//! A fit's verdict is earned: bad samples, few samples, bounds, and several tests.

use crate::fit::{example, fit_strength_alone, text};
use crate::support::*;

fn strength(desk: &Desk) -> f64 {
    desk.rows("results/fit --table fit")[0]["best"].as_f64().unwrap()
}

fn edit(desk: &Desk, file: &str, old: &str, new: &str) {
    let text = text(desk, file);
    assert!(text.contains(old), "no `{old}` in {text}");
    desk.write(file, text.replacen(old, new, 1));
}

#[test]
fn stray_samples_are_named_and_change_nothing() {
    let desk = example(2);
    fit_strength_alone(&desk, "time_shift = '150 s'");
    let record = text(&desk, "synthetic-record.csv");
    let is_kept =
        |line: &&str| !["310,", "1010,", "1210,"].iter().any(|time| line.starts_with(time));
    desk.write(
        "synthetic-record.csv",
        record.lines().filter(is_kept).collect::<Vec<_>>().join("\n"),
    );
    desk.ok("fit fit.toml");
    let clean = strength(&desk);
    let spoil = |line: &str| match line.split_once(',') {
        Some(("310", _)) => "310,-999.25,\n".to_owned(),
        Some(("1010", _)) => "1010,0,\n".to_owned(),
        Some(("1210", _)) => "1210,9.9e37,\n".to_owned(),
        _ => format!("{line}\n"),
    };
    desk.write("synthetic-record.csv", record.lines().map(spoil).collect::<String>());
    desk.ok("plan fit.toml").says("2 samples set aside").says("exactly 0 set aside, at 1010 s");
    desk.ok("fit fit.toml").says("The model fits").says("2 samples set aside").says("at 1010 s");
    assert!((strength(&desk) / clean - 1.0).abs() < 1e-9);
}

#[test]
fn a_ripple_is_averaged_and_not_aliased() {
    let desk = example(1);
    fit_strength_alone(&desk, "time_shift = '150 s'");
    let record = text(&desk, "synthetic-record.csv");
    let pressures: Vec<f64> = record
        .lines()
        .skip(1)
        .map(|line| line.split(',').nth(1).unwrap().parse().unwrap())
        .collect();
    let row = |tick: usize| {
        let (k, share) = (tick / 50, (tick % 50) as f64 / 50.0);
        let ripple = 0.5 * (tick as f64 * std::f64::consts::TAU / 10.0).cos();
        format!(
            "{},{}\n",
            tick as f64 / 10.0,
            pressures[k] + share * (pressures[k + 1] - pressures[k]) + ripple
        )
    };
    let rows: String = (0..50 * 299).map(row).collect();
    desk.write("synthetic-record.csv", format!("time (s),pressure (MPa)\n{rows}"));
    desk.write("fit.toml", text(&desk, "fit.toml").split("[noise]").next().unwrap());
    desk.ok("fit fit.toml").says("thinned");
    assert!((strength(&desk) / 12e6 - 1.0).abs() < 0.02);
}

#[test]
fn a_few_samples_with_no_stated_noise_cannot_be_judged() {
    let desk = example(1);
    fit_strength_alone(&desk, "time_shift = '150 s'");
    desk.write("fit.toml", text(&desk, "fit.toml").split("[noise]").next().unwrap());
    desk.write(
        "synthetic-record.csv",
        "time (s),radius (mm)\n1100,122\n1200,128\n1300,135\n1400,145\n1450,149\n",
    );
    desk.ok("fit fit.toml").says("cannot be judged");
}

#[test]
fn an_unknown_on_its_bound_is_in_the_headline() {
    let desk = example(3);
    fit_strength_alone(&desk, "");
    edit(&desk, "fit.toml", "[fit]", "[fit]\ntime_shift = { from = '151 s', to = '400 s' }");
    let report = desk.ok("fit fit.toml").out;
    let headline = report.lines().next().unwrap();
    assert!(headline.contains("time_shift") && headline.contains("bound"), "{report}");
    let strength = &desk.rows("results/fit --table fit")[0];
    assert!(strength["low"].is_null() && strength["high"].is_null(), "{report}");
}

#[test]
fn with_no_unknowns_it_compares_and_an_offset_or_a_span_can_mend_the_record() {
    let desk = example(3);
    fit_strength_alone(&desk, "time_shift = '150 s'\ncohesive_strength = '12 MPa'");
    edit(&desk, "fit.toml", "[fit]\ncohesive_strength", "#");
    desk.ok("fit fit.toml").says("The model fits");
    assert!(desk.read("results/fit/figures/fit.png").starts_with(b"\x89PNG"));
    edit(&desk, "fit.toml", "alpha_e", "pressure_offset = '1 MPa'\nalpha_e");
    desk.ok("fit fit.toml").says("does not fit");
    edit(&desk, "fit.toml", "[noise]", "[window]\nexclude = [['100 s', '400 s']]\n[noise]");
    desk.ok("fit fit.toml");
    let residuals = desk.rows("results/fit --table residuals");
    assert!(!residuals.iter().any(|row| (101.0..399.0).contains(&row["time_s"].as_f64().unwrap())));
}

#[test]
fn two_tests_share_their_rock_and_the_one_that_does_not_fit_is_named() {
    let desk = Desk::new();
    desk.ok("init two-tests");
    let file = "two-tests.toml";
    edit(&desk, file, "toughness = {", "#");
    edit(&desk, file, "alpha_e", "toughness = '2 MPa√m'\nalpha_e");
    desk.ok("fit two-tests.toml").says("The model fits");
    let rows = desk.rows("results/two-tests --table fit");
    assert!(rows[0]["test"].is_null() && gap(&rows[0]["best"], 12e6) < 0.02, "{rows:?}");
    assert!(rows[1]["test"] == "cycles" && gap(&rows[1]["best"], 0.015e-12) < 0.01, "{rows:?}");

    edit(&desk, file, "cohesive_strength = {", "#");
    edit(&desk, file, "alpha_e", "cohesive_strength = '12 MPa'\nalpha_e");
    edit(&desk, file, "\"0.015 mL/MPa\"", "'0.017 mL/MPa'");
    let report = desk.ok("fit two-tests.toml").out;
    let headline = report.lines().next().unwrap();
    assert!(
        headline.contains("does not fit")
            && headline.contains("steady")
            && !headline.contains("cycles"),
        "{report}"
    );
}

#[test]
fn lengths_that_the_sample_cannot_hold_are_a_misfit() {
    let desk = example(2);
    edit(&desk, "fit.toml", "# sample_size = \"300 mm\"", "sample_size = '120 mm'");
    let report = desk.ok("fit fit.toml").out;
    assert!(report.starts_with("The model does not fit"), "{report}");
    assert!(report.contains("beyond the sample's faces, at 60 mm"), "{report}");
    assert!(!report.contains("95%") && !report.contains("[window]"), "{report}");
}

#[test]
fn a_misfit_on_a_bound_advises_a_wider_range() {
    let desk = example(2);
    fit_strength_alone(&desk, "time_shift = '150 s'");
    edit(&desk, "fit.toml", "to = '40 MPa'", "to = '11 MPa'");
    desk.ok("fit fit.toml").says("does not fit").says("The range of `cohesive_strength` ends");
}

#[test]
fn a_single_sample_is_not_set_against_its_range() {
    let desk = example(1);
    fit_strength_alone(&desk, "time_shift = '150 s'");
    desk.write("fit.toml", text(&desk, "fit.toml").split("[noise]").next().unwrap());
    desk.write(
        "synthetic-record.csv",
        "time (s),pressure (MPa),radius (mm)\n300,8.3,\n400,10.5,\n1100,,122\n",
    );
    let report = desk.ok("fit fit.toml").out;
    let line = report.lines().find(|line| line.contains("`length` is off by")).unwrap();
    assert!(line.contains("in its only sample"), "{report}");
}
