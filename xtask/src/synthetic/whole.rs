//! Synthetic records of whole tests: the example's rock, with faces, leak-off and cycles.

use super::{CONFINEMENT, LENGTH_NOISE, PRESSURE_NOISE, RATE, gaussian, one_thread, run_fit};
use crate::cases::with_tolerance;
use anyhow::{Context, Result};
use fastrand::Rng;
use figures::table::Table;
use solver_core::{Schedule, solve};
use std::fmt::Write;
use sweep_runner::FitReport;

const SAMPLE: f64 = 0.25;
const ROWS: u32 = 300;

/// What a record is made with, or what a fit file knows of.
#[derive(Clone, Copy)]
pub struct Physics {
    pub faces: bool,
    pub leak_off: bool,
    /// Two shut-ins, with twice the rate between them.
    pub cycles: bool,
    /// A dropout, a sentinel and a spike.
    pub outliers: bool,
}

impl Physics {
    pub const NONE: Self = Self { faces: false, leak_off: false, cycles: false, outliers: false };
    pub const FACES: Self = Self { faces: true, ..Self::NONE };
    pub const WHOLE: Self = Self { leak_off: true, cycles: true, ..Self::FACES };
}

/// Strength, toughness, compliance and leak-off coefficient, in SI. The pump is stiffer than the
/// example's, whose jump would reach the faces before the first shut-in.
pub type Truth = [f64; 4];
pub const SHIPPED: Truth = [12e6, 2e6, 0.015e-12, 2e-7];

/// From the moment at which the fluid's pressure passes the confining stress. `pace` multiplies the
/// example's rate.
pub fn record(truth: Truth, physics: Physics, pace: f64, seed: u64) -> Result<String> {
    let (mut case, units) = super::case(truth, pace * RATE);
    let mut schedule = Schedule::new(vec![2e4 / units.time]);
    if physics.faces {
        let size = Some(SAMPLE / units.length);
        (case.sample_size_ratio, case.sample_thickness_ratio) = (size, size);
    }
    if physics.leak_off {
        case.leak_off_ratio = 2.0 * truth[3] * units.time.sqrt() / units.width;
    }
    let peak = solve(&case, &with_tolerance(1e-2), &schedule)?.breakdown.context("no breakdown")?;
    let step = (1.6 * peak.time * units.time / f64::from(ROWS) * 10.0).ceil() / 10.0;
    // The rate at each row, over the first. Breakdown is near row 187.
    let rate = |row: u32| match row {
        _ if !physics.cycles => 1.0,
        ..205 => 1.0,
        235..255 => 2.0,
        _ => 0.0,
    };
    let time = |row: u32| step * f64::from(row) / units.time;
    schedule.times = (1..ROWS).map(time).collect();
    let changes = (1..ROWS).filter(|&row| rate(row) != rate(row - 1));
    schedule.rate_changes = changes.map(|row| (time(row), rate(row))).collect();
    let history = solve(&case, &with_tolerance(3e-4), &schedule)?.history;

    let mut rng = Rng::with_seed(seed);
    let mut text = format!(
        "# SYNTHETIC, not measured: hfsweep's own solution with seeded noise. The truth is\n# {} MPa, \
         {} MPa√m, {:.4} mL/MPa and {:e} m/√s.\ntime (s),injection_rate (mL/min),pressure (MPa),radius (mm)\n\
         0,{:.3},{:.3},\n",
        truth[0] / 1e6,
        truth[1] / 1e6,
        truth[2] * 1e12,
        if physics.leak_off { truth[3] } else { 0.0 },
        6e7 * RATE * pace,
        1e-6 * CONFINEMENT,
    );
    for (row, state) in (1..ROWS).zip(history).filter(|(row, state)| state.time == time(*row)) {
        let net = state.inlet_net_pressure * units.stress;
        let clean = 1e-6 * (CONFINEMENT + net + PRESSURE_NOISE * gaussian(&mut rng));
        let pressure = match row {
            61 if physics.outliers => 0.0,
            140 if physics.outliers => -999.25,
            222 if physics.outliers => clean + 5.0,
            _ => clean,
        };
        let radius = 1e3 * (state.length * units.length + LENGTH_NOISE * gaussian(&mut rng));
        let radius = if row % 10 == 0 { format!("{radius:.1}") } else { String::new() };
        let (time, rate) = (step * f64::from(row), 6e7 * RATE * pace * rate(row));
        writeln!(text, "{time:.1},{rate:.3},{pressure:.3},{radius}")?;
    }
    Ok(text)
}

/// Fits the records together, on one thread. With no `cycles`, their rate columns are ignored.
pub fn fit(records: &[String], known: Physics) -> Result<(FitReport, Table)> {
    let folder = tempfile::tempdir()?;
    let only = |wanted: bool, text: &'static str| if wanted { text } else { "" };
    let mut file = [
        "[case]\ngeometry = 'radial'\nplane_strain_modulus = '60 GPa'\nconfining_stress = '5 MPa'\n\
         viscosity = '0.6 Pa.s'\nnotch_size = '10.5 mm'\nalpha_e = 2\nroughness = '10 um'\n",
        only(known.faces, "sample_size = '250 mm'\nsample_thickness = '250 mm'\n"),
        only(!known.cycles, "injection_rate = '0.08 mL/min'\n"),
        "[noise]\npressure = '0.05 MPa'\nlength = '2 mm'\n[fit]\n\
         cohesive_strength = { from = '1 MPa', to = '40 MPa', spacing = 'log' }\n\
         toughness = { from = '0.5 MPa√m', to = '5 MPa√m', spacing = 'log' }\n\
         compliance = { from = '0.003 mL/MPa', to = '0.1 mL/MPa', spacing = 'log' }\n",
        only(
            known.leak_off,
            "leak_off = { from = '1e-8 m/√s', to = '2e-6 m/√s', spacing = 'log' }\n",
        ),
    ]
    .concat();
    for (index, record) in records.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{index}.csv")), record)?;
        writeln!(file, "[[test]]\nname = 'test {index}'\nrecord = '{index}.csv'")?;
    }
    run_fit(&file, folder.path(), &one_thread())
}
