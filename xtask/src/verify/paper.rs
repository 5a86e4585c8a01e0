//! The numbers that Liu & Lecampion state. Their own error is about 5%, which is the tolerance
//! against them. Each is also held to our own NumPy program of the same method, and to a refined run.

use super::{Check, nucleation, solved_until};
use crate::cases;
use anyhow::Result;
use solver_core::{Case, Schedule, Settings, Solution, solve};

/// At a hundredth of the default tolerance.
fn refined(case: Case, end: f64) -> Result<Solution> {
    Ok(solve(&case, &cases::with_tolerance(1e-5), &Schedule::new(vec![end]))?)
}

pub fn claims() -> Result<Vec<Check>> {
    let mut checks = exponents()?;
    checks.extend(nucleation_times()?);
    checks.extend(micro_hf()?);
    let zone =
        solved_until(Case::new(1.0, 0.0, 0.0), 1e8)?.last.cohesive_length.unwrap_or(f64::NAN);
    checks.push(Check::relative(
        "Small-scale cohesive length (Km 1, σo/σc 0, 1e8 t_cm), against the paper's 0.115 π",
        0.115 * std::f64::consts::PI,
        zone,
        0.05,
    ));
    Ok(checks)
}

/// The least-squares slope of `ln t_nucleation` against `ln Km`, for Km from 1 to 4.
fn exponents() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for (ratio, alpha_e, cross_check, tolerance) in [
        (0.1, 0.0, 5.06, 0.01),
        (1.0, 0.0, 5.10, 0.01),
        (10.0, 0.0, 5.19, 0.01),
        (0.1, 2.0, 5.14, 0.02),
        (1.0, 2.0, 5.14, 0.02),
        (10.0, 2.0, 5.14, 0.02),
    ] {
        let mean = 24f64.ln() / 4.0;
        let (mut covariance, mut variance) = (0.0, 0.0);
        for km in [1.0, 2.0, 3.0, 4.0f64] {
            covariance += (km.ln() - mean)
                * nucleation(&solved_until(Case::new(km, ratio, alpha_e), 10.0)?)?.time.ln();
            variance += (km.ln() - mean).powi(2);
        }
        let name = format!("Exponent of t_nucleation in Km; σo/σc {ratio}, αe {alpha_e}");
        checks.push(Check::relative(format!("{name}: paper"), 5.17, covariance / variance, 0.05));
        checks.push(Check::absolute(
            format!("{name}: cross-check"),
            cross_check,
            covariance / variance,
            tolerance,
        ));
    }
    Ok(checks)
}

fn nucleation_times() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    // The paper's values are those of its lab and field table, which match the nearest Km that
    // it simulated. Its first has one digit, and is 18% above the converged value.
    for (km, ratio, paper, cross_check) in [
        (1.0, 1.0, None, 3.376e-3),
        (1.0, 10.0, Some(2.45e-3), 2.356e-3),
        (2.0, 10.0, Some(0.095), 0.09177),
        (4.0, 0.1, Some(4.6), 4.586),
    ] {
        let case = Case::new(km, ratio, 2.0);
        let (name, event) = (
            format!("t_nucleation; {}", cases::name(&case)),
            nucleation(&solved_until(case, 10.0)?)?,
        );
        checks.push(match paper {
            Some(paper) => Check::relative(format!("{name}: paper"), paper, event.time, 0.05),
            None => {
                let grid = solve(
                    &case,
                    &Settings::fixed_grid(event.length / 200.0),
                    &Schedule::new(vec![1.3 * event.time]),
                )?;
                Check::relative(
                    format!("{name}: **the paper has 4e-3**; its own scheme on 200 cells"),
                    event.time,
                    nucleation(&grid)?.time,
                    0.01,
                )
            }
        });
        checks.push(Check::relative(format!("{name}: cross-check"), cross_check, event.time, 2e-3));
        checks.push(Check::relative(
            format!("{name}: refined run"),
            nucleation(&refined(case, 2.0 * event.time)?)?.time,
            event.time,
            5e-4,
        ));
    }
    let micro = nucleation(&solved_until(Case::new(1.85, 10.0, 2.0), 1.0)?)?.time;
    checks.push(Check::relative("t_nucleation of the micro-HF test, Km 1.85 (**the paper has 0.095**, the value at Km 2): cross-check", 0.0614, micro, 2e-3));
    Ok(checks)
}

fn micro_hf() -> Result<Vec<Check>> {
    let case = Case::new(1.85, 10.0, 2.0);
    let percent = |solution: Solution| {
        let departure = solution.lhfm.departure(&solution.last);
        [departure.length, departure.inlet_width, departure.inlet_net_pressure]
            .map(|value| 100.0 * value)
    };
    let (obtained, refined) = (percent(solved_until(case, 100.0)?), percent(refined(case, 100.0)?));
    let claims = [("length", -15.0, -17.8), ("opening", 20.0, 18.7), ("pressure", 40.0, 36.2)]
        .into_iter()
        .enumerate();
    let checks = claims.flat_map(|(k, (name, paper, cross_check))| {
        [
            ("paper", paper, 5.0),
            ("cross-check", cross_check, 0.1),
            ("refined run", refined[k], 0.05),
        ]
        .map(|(source, expected, tolerance)| {
            Check::absolute(
                format!("Micro-HF test at 100 t_cm, {name} against LHFM (%): {source}"),
                expected,
                obtained[k],
                tolerance,
            )
        })
    });
    Ok(checks.collect())
}
