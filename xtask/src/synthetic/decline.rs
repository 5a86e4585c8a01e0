//! Synthetic records of the decline after a field test, whose stress and leak-off are to be found.

use super::{gaussian, one_thread, run_fit};
use crate::cases::{between, with_tolerance};
use anyhow::{Context, Result};
use fastrand::Rng;
use figures::table::Table;
use scalings::{Geometry, Injection};
use solver_core::{Case, Schedule, solve};
use std::fmt::Write;
use sweep_runner::FitReport;

const STRENGTH: f64 = 3e6;
const SHUT_IN: f64 = 300.0;
const NOISE: f64 = 0.02e6;
const ROWS: u32 = 60;

/// What the record has that the model lacks.
#[derive(Clone, Copy, PartialEq)]
pub enum Extra {
    /// It goes on after closure, for 0.2 to 0.8 of the time that closing took.
    PastClosure,
    /// It ends before closure, and starts with a pressure of 5 to 25 times the noise that dies away.
    Transient,
}

/// For a confining stress and a leak-off coefficient, in SI.
pub fn record([stress, leak_off]: [f64; 2], extra: Extra, seed: u64) -> Result<String> {
    let mut injection = Injection::new(20e9, 1.5e6, 0.05, 0.1 / 60.0, stress);
    injection.geometry = Geometry::Radial;
    let (units, mut case) = (
        injection.cohesive_scales(STRENGTH),
        Case::new(injection.km_at(STRENGTH), stress / STRENGTH, 2.0),
    );
    (case.geometry, case.leak_off_ratio) =
        (Geometry::Radial, 2.0 * leak_off * units.time.sqrt() / units.width);
    (case.shut_in, case.stop_at_arrest) = (Some(SHUT_IN / units.time), Some(false));
    let until = |times: Vec<f64>| {
        solve(
            &case,
            &with_tolerance(3e-4),
            &Schedule::new(times.iter().map(|time| time / units.time).collect()),
        )
    };
    let closing = until(vec![1e6])?.t_closure.context("no closure")? * units.time - SHUT_IN;
    let mut rng = Rng::with_seed(seed);
    let span =
        closing * if extra == Extra::PastClosure { 1.0 + between(&mut rng, 0.2, 0.8) } else { 0.8 };
    let times: Vec<f64> =
        (1..=ROWS).map(|row| SHUT_IN + span * f64::from(row) / f64::from(ROWS)).collect();
    let history = until(times.clone())?.history;
    let last =
        history.iter().rfind(|state| state.is_resolved()).context("no rows")?.inlet_net_pressure
            * units.stress;
    // After closure the pressure relaxes, at first at about the mean slope of the decline before.
    let fall = history[0].inlet_net_pressure * units.stress * between(&mut rng, 0.5, 2.0);
    let transient =
        if extra == Extra::Transient { NOISE * between(&mut rng, 5.0, 25.0) } else { 0.0 };
    let mut text = String::from("time (s),pressure (MPa)\n");
    for (row, time) in times.iter().enumerate() {
        let share = (time - SHUT_IN) / closing;
        let net = history.get(row).map_or(last - fall * (1.0 - (1.0 - share).exp()), |state| {
            state.inlet_net_pressure * units.stress
        });
        let pressure =
            stress + net + transient * (-share / 0.08).exp() + NOISE * gaussian(&mut rng);
        if !pressure.is_nan() {
            writeln!(text, "{time:.2},{:.4}", 1e-6 * pressure)?;
        }
    }
    Ok(text)
}

pub fn fit(record: &str) -> Result<(FitReport, Table)> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("decline.csv"), record)?;
    let file = "record = 'decline.csv'\n[case]\ngeometry = 'radial'\nplane_strain_modulus = '20 GPa'\nviscosity = '50 cP'\n\
        cohesive_strength = '3 MPa'\ntoughness = '1.5 MPa√m'\nalpha_e = 2\ninjection_rate = '100 L/min'\nshut_in = '300 s'\n\
        [fit]\nconfining_stress = { from = '15 MPa', to = '25 MPa' }\n\
        leak_off = { from = '1e-6 m/√s', to = '1e-2 m/√s', spacing = 'log' }\n[noise]\npressure = '0.02 MPa'\n";
    run_fit(file, folder.path(), &one_thread())
}
