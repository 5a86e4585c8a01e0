//! Inputs and answers in physical units.

use crate::support::*;

const MICRO_HF: &str = "--plane-strain-modulus 30GPa --cohesive-strength 3MPa --critical-opening 30um --confining-stress 30MPa --viscosity 5cP --injection-rate 1e-5m2/s";

#[test]
fn scales_of_the_micro_hf_test() {
    let scales = Desk::new().ok(&format!("scales {MICRO_HF} --format json")).json();
    for (name, expected) in [
        ("km", 1.8484),
        ("stress_ratio", 10.0),
        ("t_cm_s", 2.0),
        ("t_om_s", 0.002),
        ("l_coh_m", 0.3),
    ] {
        assert!(gap(&scales[name], expected) < 1e-4, "{name}");
    }
}

#[test]
fn solve_answers_in_plain_lines() {
    let desk = Desk::new();
    desk.ok(&format!("solve {MICRO_HF} --alpha-e 2 --duration 200s"))
        .says("ends at 200 s, in stage III")
        .says("0.12")
        .says("-17.8% from")
        .says("+18.7% from")
        .says("+36.2% from");
    desk.ok(&format!("solve {MICRO_HF} --alpha-e 2 --duration 200s --sample-size 2m"))
        .says("0.9 of the way to a face at")
        .says("half-length           0.9 m")
        .says("less than the 10 L_coh");
    desk.ok(&format!("solve {MICRO_HF} --alpha-e 2 --duration 1ms")).says("in stage I:");
}

#[test]
fn oil_field_units_give_the_same_history() {
    let field = "--youngs-modulus '4.079186374 Mpsi' --poisson-ratio 0.25 --cohesive-strength '435.1132132 psi' --toughness '1057.379882 psi√in' \
        --confining-stress '300 bar' --viscosity '5 mPa·s' --injection-rate '0.1150280690 bbl/min' --height '100 ft' --duration '4 min'";
    let history = |flags: &str| {
        Desk::new()
            .ok(&format!("solve {flags} --alpha-e 2 --table history --format json"))
            .json()
            .as_array()
            .unwrap()
            .clone()
    };
    let (si, field) = (history(&format!("{MICRO_HF} --duration 240s")), history(field));
    assert_eq!((si.len(), si.last().unwrap()["time_s"].as_f64()), (field.len(), Some(240.0)));
    for (si, field) in si.iter().zip(&field) {
        for column in ["time_s", "length_m", "inlet_width_m", "inlet_net_pressure_pa"] {
            assert!(
                gap(&field[column], si[column].as_f64().unwrap()) < 1e-6,
                "{column} at {}",
                si["time_s"]
            );
        }
    }
}

/// The two KGD benchmarks of the GEOS documentation, against the vertex solutions in SI.
#[test]
fn kgd_benchmarks_land_on_their_vertices() {
    let solve = |flags: &str| {
        let common = "solve --tip lefm --youngs-modulus 30GPa --poisson-ratio 0.25 --injection-rate 1e-4m2/s --duration 100s --format json";
        Desk::new().ok(&format!("{common} {flags}")).json()[0].clone()
    };
    let (modulus, rate, time, pi) = (32e9f64, 1e-4f64, 100f64, std::f64::consts::PI);
    let tough = solve("--toughness 1MPa√m --viscosity 1e-6Pa.s --lag false");
    let length = (modulus * rate * time / (2.0 * pi.sqrt() * 1e6)).powf(2.0 / 3.0);
    assert!(gap(&tough["km"], 7.17) < 1e-3 && gap(&tough["final_length_m"], length) < 3e-3);
    assert!(gap(&tough["final_inlet_width_m"], 2.0 * rate * time / (pi * length)) < 3e-3);

    let flags = "--toughness 0.01MPa√m --viscosity 1e-3Pa.s";
    let viscous = solve(&format!("{flags} --lag false"));
    assert!(
        gap(
            &viscous["final_length_m"],
            0.61542 * (modulus * rate.powi(3) * time.powi(4) / 0.012).powf(1.0 / 6.0)
        ) < 1e-4
    );
    assert!(
        gap(
            &viscous["final_inlet_net_pressure_pa"],
            0.54481 * (modulus * modulus * 0.012 / time).cbrt()
        ) < 1e-4
    );
    assert!(
        ["stress_ratio", "final_time", "final_length", "t_cm_s", "t_om_s"]
            .iter()
            .all(|column| viscous[column].is_null())
    );
    // With no confinement to close it, the lag is most of the length.
    assert!(
        solve(&format!("{flags} --confining-stress 0Pa"))["final_fluid_fraction"].as_f64().unwrap()
            < 0.01
    );
}
