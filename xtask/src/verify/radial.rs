//! The radial fracture, against exact and published solutions and against itself.

use super::{Check, solved, solved_until};
use crate::cases::{self, MAIN_VALUES, ladder, largest_gap, radial};
use anyhow::{Context, Result};
use scalings::{REDUCED_TOUGHNESS, Scaling};
use solver_core::study::{Resolution, solve_at};
use solver_core::{Case, Schedule, Solution};
use std::f64::consts::{PI, SQRT_2};

/// A smooth LEFM fracture with no lag.
pub fn zero_lag(km: f64) -> Case {
    let mut case = Case::lefm(km, 0.0);
    case.lag = false;
    case
}

/// The radius at which a uniform pressure holds `volume` at `K_I = K_Ic`.
pub fn inviscid_radius(volume: f64) -> f64 {
    (3.0 / (PI * SQRT_2) * volume / REDUCED_TOUGHNESS).powf(0.4)
}

/// `ℓ/L_m` at `time`.
pub fn over_viscous_length(case: Case, time: f64) -> Result<f64> {
    Ok(solved_until(case, time)?.last.length
        / case.groups().scales(Scaling::Viscosity, time).length)
}

pub fn known() -> Result<Vec<Check>> {
    let tough = radial(zero_lag(100.0));
    let mut checks = vec![
        Check::relative(
            "Exact: toughness vertex, radius at Km 100",
            inviscid_radius(tough.groups().rate()),
            solved_until(tough, 1.0)?.last.length,
            1e-3,
        ),
        Check::relative(
            "Savitski & Detournay (2002): viscosity vertex, R/Lm",
            0.6976,
            over_viscous_length(radial(zero_lag(1e-3)), 1.0)?,
            1e-3,
        ),
    ];
    // At Km = 1, t_mk = t_cm.
    for (time, expected) in [(1.0, 0.6821), (100.0, 0.6403), (1e5, 0.5089)] {
        checks.push(Check::relative(
            format!("PyFrac's post-processing: R/Lm at t/t_mk = {time}"),
            expected,
            over_viscous_length(radial(zero_lag(1.0)), time)?,
            2e-3,
        ));
    }
    let lagging = radial(Case::lefm(1.3, 1.0));
    for (number, fraction, length) in [(0.1, 0.364, 1.912), (0.3, 0.687, 1.025)] {
        let (time, name) = ((number / lagging.km).powi(9), |what: &str| {
            format!(
                "After Gordeliy & Detournay: LEFM with lag, {what} at a toughness number of \
                 {number}"
            )
        });
        checks.push(Check::relative(
            name("Rf/R"),
            fraction,
            solved_until(lagging, time)?.last.fluid_fraction(),
            1e-2,
        ));
        checks.push(Check::relative(
            name("R/Lm"),
            length,
            over_viscous_length(lagging, time)?,
            1e-2,
        ));
    }
    Ok(checks)
}

pub fn convergence() -> Result<Vec<Check>> {
    let (schedule, mut checks) = (ladder(1e-6, 1e8), Vec::new());
    let gap = |a: &Solution, b: &Solution| {
        MAIN_VALUES.iter().map(|value| largest_gap(a, b, value.1)).fold(0.0, f64::max)
    };
    for case in [Case::new(1.0, 1.0, 2.0), Case::new(2.0, 0.1, 0.0)].map(radial) {
        let at = |coarse, fine, start_factor| {
            solve_at(
                &case,
                &schedule,
                Resolution { coarse, fine, step_tolerance: 1e-5, start_factor },
            )
        };
        let (name, [coarse, middle, fine]) =
            (cases::name(&case), [at(None, 48, 1.0)?, at(None, 96, 1.0)?, at(None, 192, 1.0)?]);
        checks.push(Check::absolute(
            format!("Observed order; {name}"),
            2.0,
            (gap(&coarse, &middle) / gap(&middle, &fine)).log2(),
            0.2,
        ));
        checks.push(Check::below(
            format!("Change if it starts 1,000 times earlier; {name}"),
            gap(&middle, &at(None, 96, 1e-3)?),
            1e-4,
        ));
        let solution = solved(case, &schedule)?;
        let cusp = solution.nucleation.context("no nucleation")?.time;
        let away =
            solution.history.iter().filter(|state| !(0.5..2.0).contains(&(state.time / cusp)));
        checks.push(Check::below(
            format!("Energy residual away from nucleation; {name}"),
            away.map(|state| state.energy_residual().abs()).fold(0.0, f64::max),
            1e-2,
        ));
        checks.push(Check::below(
            format!("Weight-function KI over KIc at 100 t_cm; {name}"),
            solved(case, &Schedule::new(vec![100.0]))?.last.tip_residual.abs(),
            1e-2,
        ));
    }
    Ok(checks)
}
