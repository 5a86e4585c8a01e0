//! The entry loss, where it has an exact answer.

use super::{Check, solved};
use crate::cases::{self, MAIN_VALUES, largest, radial};
use anyhow::{Context, Result};
use solver_core::{Case, LossSite, Schedule};

const LOSS: f64 = 0.7;

pub fn entry_loss() -> Result<Vec<Check>> {
    let plane = Case::new(2.0, 1.0, 2.0);
    let mut notched = radial(plane);
    notched.notch_ratio = Some(0.5);
    let mut holed = plane;
    holed.borehole_radius_ratio = Some(0.5);
    holed.flaw_size_ratio = Some(0.1);
    let mut piped = notched;
    piped.compliance_ratio = 5.0;
    piped.entry_loss_site = LossSite::Pipe;

    let mut checks = Vec::new();
    for case in [plane, radial(plane), notched, holed, piped] {
        checks.extend(follows_the_pump(case)?);
    }
    for exponent in [0.5, 1.0, 2.0] {
        checks.extend(drains(exponent)?);
    }
    for mut case in [notched, holed] {
        case.compliance_ratio = 5.0;
        checks.extend(holds_back(case)?);
    }
    Ok(checks)
}

fn with_loss(mut case: Case, loss: f64, exponent: f64) -> Case {
    case.entry_loss_ratio = loss;
    case.entry_loss_exponent = exponent;
    case
}

/// With no compliance before it, the loss is `k (Q/Q₀)^β`, and the fracture does not feel it.
fn follows_the_pump(free: Case) -> Result<[Check; 2]> {
    let mut schedule = Schedule::new(vec![10.0, 30.0, 50.0]);
    schedule.rate_changes = vec![(20.0, 3.0), (40.0, 0.0)];
    let case = with_loss(free, LOSS, 1.5);
    let own = solved(case, &schedule)?;
    let plain = solved(free, &schedule)?;
    let exact = [LOSS, LOSS * 27f64.sqrt(), 0.0];
    let rows = own.history.iter().zip(&plain.history).zip(exact);
    let errors = rows.map(|((own, plain), exact)| {
        (own.well_net_pressure() - plain.inlet_net_pressure - exact).abs() / LOSS
    });
    let gaps = MAIN_VALUES.iter().map(|value| cases::largest_gap(&own, &plain, value.1));
    let name = cases::name(&case);
    Ok([
        Check::below(
            format!("The drop at three rates, against k (Q/Q₀)^β; {name}"),
            largest(errors),
            1e-12,
        ),
        Check::below("The fracture behind it, against one with no loss", largest(gaps), 1e-12),
    ])
}

/// A well whose loss is far above the fracture's pressure drains as if into the open:
/// `dy/dτ = −y^(1/β)`, for `y` the drop over `k`, and `τ = Q (t − t_s)/(U k)`.
fn drains(exponent: f64) -> Result<[Check; 2]> {
    const HIGH_LOSS: f64 = 1e4;
    let mut case = with_loss(Case::new(2.0, 1.0, 0.0), HIGH_LOSS, exponent);
    case.notch_ratio = Some(0.5);
    case.compliance_ratio = 1.0;
    let unit = case.compliance_ratio * HIGH_LOSS / case.groups().rate();
    let stop = 40.0 * unit;
    case.shut_in = Some(stop);
    case.stop_at_arrest = Some(false);
    let waits = [0.1, 0.5, 1.0, 1.5];
    let solution = solved(case, &Schedule::new(waits.map(|wait| stop + wait * unit).into()))?;
    let power = 1.0 - exponent.recip();
    let exact = |wait: f64| {
        if power == 0.0 { (-wait).exp() } else { (1.0 - power * wait).powf(power.recip()) }
    };
    let rows = solution.history.iter().zip(waits);
    let errors = rows.map(|(state, wait)| (state.entry_loss / HIGH_LOSS - exact(wait)).abs());
    let energy_error = solution.max_energy_error.context("no energy balance")?;
    Ok([
        Check::below(
            format!("A well that drains through it, against the exact decay; β {exponent}"),
            largest(errors),
            1e-3,
        ),
        Check::below("Its energy balance", energy_error, 1e-3),
    ])
}

/// The fracture's own uptake must give the drop, and the powers must balance with what that drop spends.
fn holds_back(free: Case) -> Result<[Check; 4]> {
    let schedule = cases::ladder(1e-3, 1e3);
    let case = with_loss(free, LOSS, 2.0);
    let own = solved(case, &schedule)?;
    let late = own.last;
    // What a hole stores as its pressure falls is a part of the inflow too, but a small one by then.
    let expected = LOSS * late.inlet_rate.powi(2);
    let residuals = own.history.iter().map(|state| state.energy_residual().abs());
    let faint = solved(with_loss(free, 1e-6, 2.0), &schedule)?;
    let plain = solved(free, &schedule)?;
    let gaps = MAIN_VALUES[..2].iter().map(|value| cases::largest_gap(&faint, &plain, value.1));
    let peaks = [own.breakdown, own.well_peak].map(|peak| peak.map_or(f64::NAN, |peak| peak.time));
    Ok([
        Check::relative(
            format!("The drop, against the fracture's uptake; {}", cases::name(&case)),
            expected,
            late.entry_loss,
            2e-3,
        ),
        Check::below("The residual of its powers", largest(residuals), 1e-2),
        Check::rising("The notch peaks before the well", &peaks),
        Check::below("A faint loss, against none", largest(gaps), 2e-3),
    ])
}
