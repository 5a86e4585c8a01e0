//! Radial and notched fractures, leak-off, power-law fluids and shut-in, in physical units.

use crate::support::*;
use serde_json::Value;

const CSIRO: &str = "--geometry radial --plane-strain-modulus 3.93GPa --toughness 1.3MPa√m --confining-stress 0MPa --viscosity 60Pa.s \
    --injection-rate 0.0158mL/s --compliance 0.10474mL/MPa --notch-size 1.45mm --duration 400s --alpha-e 2";

fn solved(flags: &str) -> Value {
    Desk::new().ok(&format!("solve {flags} --format json")).json()[0].clone()
}

#[test]
fn a_strong_rock_breaks_down_near_the_lefm_initiation_pressure() {
    let desk = Desk::new();
    let scales = desk
        .ok(&format!(
            "scales {} --format json",
            CSIRO.replace(" --alpha-e 2", " --cohesive-strength 70MPa")
        ))
        .json();
    assert!(
        gap(&scales["lefm_initiation_pressure_pa"], 30.3e6) < 2e-3
            && gap(&scales["t_lefm_initiation_s"], 200.6) < 1e-3
    );
    let flags = format!("{CSIRO} --cohesive-strength 70MPa");
    desk.ok(&format!("solve {flags}"))
        .says("Breakdown at")
        .says("LEFM initiation pressure for this notch, 30.26 MPa");
    let row = solved(&flags);
    assert!(
        gap(&row["breakdown_net_pressure_pa"], 30.3e6) < 0.02
            && gap(&row["t_breakdown_s"], 200.6) < 0.02
    );

    let history =
        desk.ok(&format!("solve {flags} --set time.step=10s --table history --format json")).json();
    let times: Vec<f64> =
        history.as_array().unwrap().iter().map(|row| row["time_s"].as_f64().unwrap()).collect();
    assert!(
        times.iter().any(|time| (time - 30.0).abs() < 1e-6)
            && times.iter().filter(|time| (190.0..220.0).contains(*time)).count() > 20
    );
}

#[test]
fn water_in_granite_with_a_soft_pump_solves() {
    let granite = "--geometry radial --plane-strain-modulus 60GPa --toughness 1.5MPa√m --cohesive-strength 10MPa --confining-stress 5MPa \
        --viscosity 1cP --injection-rate 1mL/min --compliance 1mL/MPa --notch-size 10mm --duration 30min";
    for wall in [0, 2] {
        let row = solved(&format!("{granite} --alpha-e {wall}"));
        assert!(
            row["breakdown_over_lefm"].as_f64().unwrap() < 1.0
                && row["final_length_m"].as_f64().unwrap() > 0.3,
            "{row}"
        );
    }
}

#[test]
fn oilfield_units_give_the_same_leaking_power_law_fracture_and_its_arrest() {
    let common = "--geometry radial --tip lefm --lag false --plane-strain-modulus 30GPa --toughness 1MPa√m --flow-index 0.5 --duration 10h";
    let si = solved(&format!(
        "{common} --injection-rate 0.0264979m3/s --consistency 0.478803Pa.s^n --leak-off 3.93495e-5m/√s --shut-in 600s"
    ));
    let field = solved(&format!(
        "{common} --injection-rate 10bpm --consistency 0.01lbf.s^n/ft2 --leak-off 0.001ft/√min --shut-in 10min"
    ));
    assert_eq!((si["status"].as_str(), si["stop_reason"].as_str()), (Some("ok"), Some("arrest")));
    for column in ["t_arrest_s", "final_length_m", "final_efficiency"] {
        assert!(gap(&field[column], si[column].as_f64().unwrap()) < 2e-3, "{column}");
    }
}

#[test]
fn zero_toughness_and_zero_viscosity_are_the_vertices() {
    let common = "--geometry radial --tip lefm --lag false --plane-strain-modulus 30GPa --injection-rate 1e-3m3/s --duration 100s";
    let viscous = 0.69784 * (30e9 * 1e-9 * 1e8 / 0.012f64).powf(1.0 / 9.0);
    assert!(
        gap(
            &solved(&format!("{common} --toughness 0MPa√m --viscosity 1cP"))["final_length_m"],
            viscous
        ) < 1e-3
    );
    let tough = (3.0 * 30e9 * 0.1 / (8.0 * std::f64::consts::PI.sqrt() * 1e6)).powf(0.4);
    assert!(
        gap(
            &solved(&format!("{common} --toughness 1MPa√m --viscosity 0cP"))["final_length_m"],
            tough
        ) < 1e-3
    );
}

#[test]
fn what_cannot_be_combined_is_refused_by_name() {
    let (desk, case) = (Desk::new(), "solve --km 1 --stress-ratio 1 --alpha-e 2");
    for key in
        ["geometry radial", "notch-ratio 1", "leak-off-ratio 1", "flow-index 0.5", "shut-in 1"]
    {
        desk.run(&format!("{case} --engine fixed-grid --cell-size 0.01 --{key}"))
            .exits(2)
            .says(&key.split(' ').next().unwrap().replace('-', "_"));
    }
    desk.run(&format!("{case} --tip lefm --notch-ratio 1")).exits(2).says("a high strength");
    desk.run(&format!("{case} --compliance-ratio 1")).exits(2).says("needs a notch");
    desk.run(&format!("solve {CSIRO} --cohesive-strength 9MPa --height 1m"))
        .exits(2)
        .says("no `height`");
}

#[test]
fn a_physical_sweep_is_shown_by_the_keys_that_vary() {
    let desk = Desk::with_sweep(
        "cases = 'l.csv'\n[cross]\nalpha_e = { from = 1, to = 2.1, step = 0.5 }\n[time]\nat = ['1 min']",
    );
    desk.write("l.csv", "youngs_modulus,poisson_ratio,cohesive_strength,toughness,confining_stress,viscosity,injection_rate,duration\n\
        30 GPa,0.2,3 MPa,1 MPa√m,1 MPa,1 cP,1e-6 m2/s,4 min\n30 GPa,0.2,3 MPa,1 MPa√m,1 MPa,100 cP,1e-8 m2/s,4 min\n");
    let printed = desk.ok("run s.toml").says("6 done").out;
    assert!(
        printed.starts_with("alpha_e  viscosity (Pa·s)  injection_rate (m²/s)  t_nucleation (s)"),
        "{printed}"
    );
    assert_eq!(desk.rows("results/s --where viscosity=100cP --where poisson_ratio=0.2").len(), 3);
    desk.ok("show results/s --table history --limit 1").says("time (s)").says("60");
}
