//! `hfsweep tip`, and what `solve` and the history say of the tip.

use crate::support::*;
use serde_json::Value;

const ROUGH: &str = "tip --stress-ratio 10 --alpha-e 2";
/// The same groups: L_coh is 0.3 m, w_c 30 µm, t_cm 2 s and K_Ic² 1.35e12 Pa²·m.
const ROCK: &str = "--plane-strain-modulus 30GPa --critical-opening 30um --cohesive-strength 3MPa \
                    --confining-stress 30MPa --viscosity 5cP --alpha-e 2";

fn rows(desk: &Desk, line: &str) -> Vec<Value> {
    desk.ok(&format!("{line} --format json")).json().as_array().unwrap().clone()
}

#[test]
fn a_tip_is_the_same_in_units_and_without() {
    let desk = Desk::new();
    let scaled = &rows(&desk, &format!("{ROUGH} --speed 0.01 --distance 1000"))[0];
    assert!(gap(&scaled["apparent_toughness_ratio"], 1.3005) < 1e-3);
    assert!(scaled["speed_m_s"].is_null() && scaled["message"].is_null());

    let physical = &rows(&desk, &format!("tip {ROCK} --speed 9cm/min --distance 0.3km"))[0];
    for (column, of, size) in [
        ("speed_m_s", "speed", 0.15),
        ("distance_m", "distance", 0.3),
        ("lag_m", "lag", 0.3),
        ("cohesive_length_m", "cohesive_length", 0.3),
        ("width_m", "width", 30e-6),
        ("apparent_toughness_pa_sqrt_m", "apparent_toughness_ratio", 1.35e12f64.sqrt()),
    ] {
        assert!(gap(&physical[column], size * scaled[of].as_f64().unwrap()) < 1e-6, "{column}");
    }
}

#[test]
fn a_profile_ends_at_its_rows_opening_and_marks_both_fronts() {
    let desk = Desk::new();
    let line = format!("tip {ROCK} --speed 1mm/s --distance 5m");
    let tip = &rows(&desk, &line)[0];
    let points = rows(&desk, &format!("{line} --table profiles"));
    let last_with =
        |flag: &str, value: bool| points.iter().rfind(|point| point[flag] == value).unwrap();
    assert_eq!(last_with("wet", true)["width_m"], tip["width_m"]);
    assert_eq!(last_with("wet", false)["tip_distance_m"], tip["lag_m"]);
    assert_eq!(last_with("wet", false)["net_pressure_pa"], -30e6);
    assert!(gap(&last_with("cohesive", true)["width_m"], 30e-6) < 1e-9);
}

#[test]
fn a_row_says_why_its_toughness_is_missing_or_of_no_use() {
    let desk = Desk::new();
    let found = rows(&desk, "tip --stress-ratio 1 --alpha-e 0 --speed 1e-3,100 --distance 2");
    assert!(found[0]["message"].as_str().unwrap().contains("too near for LEFM"));
    assert!(found[1]["apparent_toughness_ratio"].is_null() && found[1]["status"] == "ok");
    assert!(found[1]["message"].as_str().unwrap().contains("even K = 0 opens more"));

    let rough =
        &rows(&desk, "tip --stress-ratio 10 --alpha-e 1 --roughness-ratio 30 --speed 0.1")[0];
    assert!(gap(&rough["friction_factor"], 1.0 + 30.0 / rough["width"].as_f64().unwrap()) < 1e-12);
    assert!(rough["message"].as_str().unwrap().contains("still rough"));

    // So thin a fluid under so little stress has a lag beyond the range of a float.
    let line = "tip --stress-ratio 1e-6 --alpha-e 0 --flow-index 0.1 --speed 1 --format json";
    let reply = desk.run(line).exits(1).says("the tip at 1 L_coh/t_cm failed");
    assert!(reply.json()[0]["status"] == "failed" && reply.json()[0]["lag"].is_null());
}

#[test]
fn bad_input_is_named() {
    let desk = Desk::new();
    for (line, words) in [
        (format!("{ROUGH} --speed 1m/s"), "the case is dimensionless"),
        (format!("{ROUGH} --speed -1"), "--speed: must be positive"),
        (format!("{ROUGH} --distance 1e40"), "--distance: must be from"),
        (format!("{ROUGH} --tip lefm"), "cohesive tip"),
        (format!("{ROUGH} --out tip.csv"), ".pdf, .svg or .png"),
        (format!("tip {ROCK} --speed 5m"), "expected a speed"),
        (format!("tip {ROCK} --distance 2,5m"), "decimal point"),
        ("tip --stress-ratio 0 --alpha-e 2".into(), "needs a confining stress"),
        ("tip --stress-ratio 1".into(), "`alpha_e` is missing"),
    ] {
        assert!(desk.run(&line).exits(2).says(words).out.is_empty());
    }
    desk.ok(&format!("tip {ROCK} --speed 1mm/s --distance 5 --injection-rate 1m2/s"))
        .says("so it is 5 L_coh, or 1.5 m")
        .says("does not depend on `injection_rate`");
}

#[test]
fn a_figure_replaces_only_our_own() {
    let desk = Desk::new();
    let line = format!("{ROUGH} --speed 0.01,1e4 --out tip.svg");
    let drawn = |line: &str| {
        desk.ok(line);
        String::from_utf8(desk.read("tip.svg")).unwrap()
    };
    assert!(drawn(&line).contains("No toughness was found at some speeds"));
    assert!(drawn(&format!("{line} --table profiles")).contains("fluid front"));
    desk.write("tip.svg", "mine");
    desk.run(&line).exits(2).says("left alone");
    assert_eq!(desk.read("tip.svg"), b"mine");
}

#[test]
fn the_history_has_the_tips_speed() {
    let desk = Desk::new();
    // A self-similar plane fracture grows as t^(2/3).
    let line = "solve --tip lefm --lag false --plane-strain-modulus 30GPa --toughness 1MPa√m \
                --viscosity 5cP --injection-rate 1e-4m2/s --duration 100s";
    let summary = &rows(&desk, line)[0];
    let speed = summary["final_length_m"].as_f64().unwrap() / 150.0;
    assert!(gap(&summary["final_tip_speed_m_s"], speed) < 1e-9);
    let history = rows(&desk, &format!("{line} --table history"));
    assert_eq!(history[history.len() - 1]["tip_speed_m_s"], summary["final_tip_speed_m_s"]);

    // So near to rest, the speed is the mesh's noise.
    let line = "solve --km 2 --stress-ratio 10 --alpha-e 2 --shut-in 1e3 --leak-off-ratio 0.01";
    let arrested = &rows(&desk, line)[0];
    assert!(arrested["stop_reason"] == "arrest" && arrested["final_tip_speed"].is_null());
}

#[test]
fn solve_gives_a_toughness_only_for_a_moving_tip_in_stage_three() {
    let desk = Desk::new();
    let said = |flags: &str| desk.ok(&format!("solve --km 2 --alpha-e 2 {flags}")).out;
    assert!(said("--stress-ratio 10").contains("acts like an LEFM tip with a toughness of 1.1"));
    assert!(!said("--stress-ratio 10 --set end=0.1").contains("toughness"));
    assert!(
        said("--stress-ratio 10 --shut-in 1e3 --leak-off-ratio 0.01")
            .contains("not moving steadily")
    );
    assert!(said("--stress-ratio 0").contains("needs a confining stress"));
}

#[test]
fn solve_says_how_far_lhfm_is_off_with_that_toughness() {
    let desk = Desk::new();
    let test = "solve --geometry radial --plane-strain-modulus 30GPa --viscosity 1cP \
                --leak-off 1e-5m/s^0.5 --injection-rate 2bbl/min --duration 10min";
    let whole = format!(
        "{test} --toughness 1.2MPa√m --cohesive-strength 3MPa --confining-stress 30MPa --alpha-e 1 \
         --roughness 1mm"
    );
    let said = desk.ok(&whole).out;
    let word_before = |words: &str| said.split(words).next().unwrap().rsplit(' ').next().unwrap();
    let lhfm = format!("{test} --tip lefm --lag false --toughness {}MPa√m", word_before(" MPa√m"));
    let [whole, lhfm] = [whole, lhfm]
        .map(|line| rows(&desk, &line)[0]["final_inlet_net_pressure_pa"].as_f64().unwrap());
    let percent: f64 = word_before("% in net pressure").parse().unwrap();
    assert!(percent < -5.0 && (percent - 100.0 * (lhfm / whole - 1.0)).abs() < 0.1, "{said}");
}

#[test]
fn the_worked_example_gives_what_its_page_says() {
    let desk = Desk::new();
    let page = include_str!("../../../../docs/other-simulators.md");
    let variables = page.lines().filter_map(|line| line.strip_suffix('"')?.split_once("=\""));
    let expanded = variables
        .fold(page.to_owned(), |text, (name, value)| text.replace(&format!("${name}"), value));
    let commands = expanded.lines().filter_map(|line| line.strip_prefix("hfsweep "));
    let said: Vec<String> = commands.map(|line| desk.ok(line).out).collect();
    let [first, tip, second, whole] = &said[..] else { panic!("{said:?}") };
    assert!(first.contains("0.0157") && tip.contains("2.24") && whole.contains("2.24"));
    let table = page.lines().skip_while(|line| !line.starts_with("| At ten minutes")).skip(2);
    for (row, said) in table.zip([first, second, whole]) {
        assert!(row.split('|').skip(2).all(|cell| said.contains(cell.trim())), "{row}\n{said}");
    }
}
