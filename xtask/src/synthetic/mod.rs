//! Synthetic records of the radial notch test in `sweeps/fit.toml`.

pub mod decline;
pub mod deep;
pub mod whole;

use crate::project;
use anyhow::{Context, Result};
use fastrand::Rng;
use figures::table::Table;
use scalings::{Geometry, Injection};
use solver_core::Case;
use std::fmt::Write;
use std::path::Path;
use sweep_runner::{Fit, FitReport, RunOptions};

const CONFINEMENT: f64 = 5e6;
pub const RATE: f64 = 0.08e-6 / 60.0;
const NOTCH: f64 = 10.5e-3;
const ROUGHNESS: f64 = 10e-6;
const PRESSURE_NOISE: f64 = 0.05e6;
const LENGTH_NOISE: f64 = 2e-3;

/// Strength, toughness, compliance and time shift, in SI.
pub type Truth = [f64; 4];
pub const SHIPPED: Truth = [12e6, 2e6, 0.06e-12, 150.0];

/// The case, and its seconds, metres and pascals.
pub fn case(
    [strength, toughness, compliance, _]: Truth,
    rate: f64,
) -> (Case, scalings::CohesiveScales) {
    let mut injection = Injection::new(60e9, toughness, 0.6, rate, CONFINEMENT);
    injection.geometry = Geometry::Radial;
    let (units, mut case) = (
        injection.cohesive_scales(strength),
        Case::new(injection.km_at(strength), CONFINEMENT / strength, 2.0),
    );
    (case.geometry, case.notch_ratio) = (Geometry::Radial, Some(NOTCH / units.length));
    case.compliance_ratio = compliance * strength / units.volume(Geometry::Radial);
    case.roughness_ratio = ROUGHNESS / units.width;
    (case, units)
}

/// `rows` pressures, and a radius in every tenth row, to a little after breakdown. The solver has a
/// tenth of the fit's tolerance. Each pressure's noise keeps the share `memory` of the last one's.
pub fn record(truth: Truth, rows: u32, memory: f64, seed: u64) -> Result<String> {
    let ((case, units), [.., compliance, shift]) = (case(truth, RATE), truth);
    let solve = |times: Vec<f64>, tolerance: f64| {
        solver_core::solve(
            &case,
            &crate::cases::with_tolerance(tolerance),
            &solver_core::Schedule::new(times),
        )
    };
    let breakdown =
        solve(vec![2e4 / units.time], 1e-2)?.breakdown.context("no breakdown")?.time * units.time;
    let step = (shift + 1.6 * breakdown) / f64::from(rows);
    // Whole seconds; or for a dense record, a fraction that is written exactly.
    let step = if rows > 1000 { (step * 1024.0).ceil() / 1024.0 } else { step.ceil() };
    let times: Vec<f64> = (0..rows).map(|row| step * f64::from(row)).collect();
    let history = solve(
        times
            .iter()
            .filter(|&&time| time > shift)
            .map(|time| (time - shift) / units.time)
            .collect(),
        1e-4,
    )?
    .history;
    let (mut rng, mut drift) = (Rng::with_seed(seed), 0.0);
    let mut gaussian = || gaussian(&mut rng);
    let mut text = format!(
        "# SYNTHETIC, not measured: hfsweep's own solution with seeded noise. The truth is\n# {} \
         MPa, {} MPa√m, {} mL/MPa and a shift of {shift} s.\ntime (s),pressure (MPa),radius (mm)\n",
        truth[0] / 1e6,
        truth[1] / 1e6,
        project::figure(compliance * 1e12, 6),
    );
    for (row, time) in times.iter().enumerate() {
        let state = (row + history.len()).checked_sub(times.len()).map(|index| history[index]);
        let pumped = (RATE / compliance * (time - shift)).max(-CONFINEMENT);
        let (net, radius) = state.map_or((pumped, NOTCH), |state| {
            (state.inlet_net_pressure * units.stress, state.length * units.length)
        });
        drift = if row == 0 {
            gaussian()
        } else {
            memory * drift + (1.0 - memory * memory).sqrt() * gaussian()
        };
        let radius = if row % (times.len() / 60).max(10) == 0 {
            format!("{:.1}", 1e3 * (radius + LENGTH_NOISE * gaussian()))
        } else {
            String::new()
        };
        writeln!(
            text,
            "{time},{:.3},{radius}",
            1e-6 * (CONFINEMENT + net + PRESSURE_NOISE * drift)
        )?;
    }
    Ok(text)
}

pub fn shipped_record() -> Result<String> {
    record(SHIPPED, 300, 0.0, 1)
}

/// With their files' names.
pub fn shipped_records() -> Result<[(&'static str, String); 3]> {
    let faces = whole::Physics::FACES;
    let cycles = whole::Physics { cycles: true, ..faces };
    Ok([
        ("synthetic-record.csv", shipped_record()?),
        ("synthetic-steady.csv", whole::record(whole::SHIPPED, faces, 1.0, 2)?),
        ("synthetic-cycles.csv", whole::record(whole::SHIPPED, cycles, 4.0, 3)?),
    ])
}

/// Fits `record` with the shipped fit file, in `folder`; with its `[noise]` or without.
pub fn fit(
    record: &str,
    knows_noise: bool,
    folder: &Path,
    options: &RunOptions,
) -> Result<(FitReport, Table)> {
    let file = std::fs::read_to_string(project::path("sweeps/fit.toml"))?;
    let file = if knows_noise { &file } else { file.split("[noise]").next().unwrap_or_default() };
    std::fs::write(folder.join("synthetic-record.csv"), record)?;
    run_fit(file, folder, options)
}

fn run_fit(file: &str, folder: &Path, options: &RunOptions) -> Result<(FitReport, Table)> {
    std::fs::write(folder.join("fit.toml"), file)?;
    let report = Fit::read(&folder.join("fit.toml"))?.run(&folder.join("out"), options, &mut ())?;
    Ok((report, Table::read(&folder.join("out/fit.parquet"), None, None)?))
}

pub fn one_thread() -> RunOptions {
    let mut options = RunOptions::default();
    options.jobs = std::num::NonZeroUsize::new(1);
    options
}

fn gaussian(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}
