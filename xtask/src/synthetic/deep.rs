//! Synthetic records of a deep field test, whose toughness and stress are to be found. The net pressure is
//! a few percent of the well's, and the fit file states no noise.

use super::{gaussian, one_thread, run_fit};
use crate::cases::{between, with_tolerance};
use anyhow::Result;
use fastrand::Rng;
use figures::table::Table;
use scalings::{Geometry, Injection};
use solver_core::{Case, Schedule, solve};
use std::fmt::Write;
use sweep_runner::FitReport;

const STRENGTH: f64 = 3e6;
const LEAK_OFF: f64 = 2e-5;
const ROUGHNESS: f64 = 50e-6;
const NOTCH: f64 = 0.5;
const COMPLIANCE: f64 = 2e-9;
const SHUT_IN: f64 = 300.0;
const STEP: f64 = 4.0;
const ROWS: u32 = 100;

/// In SI.
#[derive(Clone, Copy)]
pub struct Well {
    pub toughness: f64,
    pub stress: f64,
    /// Added to the pressure while the pump runs.
    pub friction: f64,
}

/// From time zero until 100 s after the pump stops, with a noise of 0.01 to 0.03 MPa.
pub fn record(well: Well, seed: u64) -> Result<String> {
    let mut injection = Injection::new(20e9, well.toughness, 0.1, 1e-3, well.stress);
    injection.geometry = Geometry::Radial;
    let units = injection.cohesive_scales(STRENGTH);
    let mut case = Case::new(injection.km_at(STRENGTH), well.stress / STRENGTH, 2.0);
    case.geometry = Geometry::Radial;
    case.roughness_ratio = ROUGHNESS / units.width;
    case.notch_ratio = Some(NOTCH / units.length);
    case.compliance_ratio = COMPLIANCE * STRENGTH / units.volume(Geometry::Radial);
    case.leak_off_ratio = 2.0 * LEAK_OFF * units.time.sqrt() / units.width;
    case.shut_in = Some(SHUT_IN / units.time);
    case.stop_at_arrest = Some(false);
    let times: Vec<f64> = (1..=ROWS).map(|row| STEP * f64::from(row)).collect();
    let schedule = Schedule::new(times.iter().map(|time| time / units.time).collect());
    let history = solve(&case, &with_tolerance(3e-4), &schedule)?.history;

    let mut rng = Rng::with_seed(seed);
    let noise = between(&mut rng, 0.01e6, 0.03e6);
    let mut text = String::from("time (s),pressure (MPa)\n");
    for (&time, state) in times.iter().zip(history).filter(|row| row.1.is_resolved()) {
        let friction = if time <= SHUT_IN { well.friction } else { 0.0 };
        let net = state.inlet_net_pressure * units.stress;
        let pressure = well.stress + net + friction + noise * gaussian(&mut rng);
        writeln!(text, "{time},{:.4}", 1e-6 * pressure)?;
    }
    Ok(text)
}

/// The range of the stress is 10 MPa wide, and has the well's `stress` in its middle half.
pub fn fit(record: &str, stress: f64) -> Result<(FitReport, Table)> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("deep.csv"), record)?;
    let middle = 5.0 * (stress / 5e6).round();
    let file = format!(
        "record = 'deep.csv'\n[case]\ngeometry = 'radial'\nplane_strain_modulus = '20 GPa'\nviscosity = '100 cP'\n\
         cohesive_strength = '3 MPa'\nalpha_e = 2\nroughness = '50 um'\ninjection_rate = '60 L/min'\nshut_in = '300 s'\n\
         notch_size = '0.5 m'\ncompliance = '2 L/MPa'\nleak_off = '2e-5 m/√s'\n\
         [fit]\ntoughness = {{ from = '0.5 MPa√m', to = '5 MPa√m', spacing = 'log' }}\n\
         confining_stress = {{ from = '{} MPa', to = '{} MPa' }}\n",
        middle - 5.0,
        middle + 5.0
    );
    run_fit(&file, folder.path(), &one_thread())
}
