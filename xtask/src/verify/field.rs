//! Leak-off, power-law fluids and shut-in, against exact and published solutions.

use super::radial::{inviscid_radius, over_viscous_length, zero_lag};
use super::{Check, solved_until};
use crate::cases::radial;
use anyhow::{Result, ensure};
use scalings::REDUCED_TOUGHNESS;
use solver_core::{Case, Stop};
use std::f64::consts::{PI, SQRT_2};

fn leaking(mut case: Case, leak_off: f64) -> Case {
    case.leak_off_ratio = leak_off;
    case
}

pub fn leak_off() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    let (plane, penny) = (leaking(zero_lag(1.0), 1.0), leaking(radial(zero_lag(1.0)), 1.0));
    // What a plane fracture stores falls only as t^(−1/4).
    let time: f64 = 1e17;
    checks.push(Check::relative(
        "Exact, plane: all fluid leaks",
        plane.groups().rate() * time.sqrt() / PI,
        solved_until(plane, time)?.last.length,
        1e-3,
    ));
    checks.push(Check::relative(
        "Exact, radial: all fluid leaks",
        SQRT_2 / PI * (penny.groups().rate().powi(2) * time).powf(0.25),
        solved_until(penny, time)?.last.length,
        1e-3,
    ));

    // With μ′ = E′ = C′ = 1, the time scale is Q^(6/7).
    let viscous = leaking(radial(zero_lag(1e-2)), 1.0);
    for (time, expected) in [(1.002e-4, 0.9441), (100.3, 0.0478)] {
        let efficiency =
            solved_until(viscous, time * viscous.groups().rate().powf(6.0 / 7.0))?.last.efficiency;
        checks.push(Check::relative(
            format!(
                "PyFrac's post-processing, radial: efficiency with no toughness at {time} of the \
                 leak-off time"
            ),
            expected,
            efficiency,
            4e-3,
        ));
    }
    let inviscid = leaking(zero_lag(30.0), 1.0);
    let scale = (REDUCED_TOUGHNESS * inviscid.groups().rate()).powi(2);
    for (time, expected) in [(1.0, 0.27217), (100.0, 3.01514)] {
        // The scales are t = K′⁴Q² and ℓ = K′²Q².
        let length =
            solved_until(inviscid, time * scale * REDUCED_TOUGHNESS.powi(2))?.last.length / scale;
        checks.push(Check::relative(
            format!("Bunger, Detournay & Garagash (2005), plane: inviscid length at τ = {time}"),
            expected,
            length,
            1e-3,
        ));
    }
    Ok(checks)
}

pub fn power_law() -> Result<Vec<Check>> {
    let rows = [
        (true, 0.3, 0.72602),
        (true, 0.5, 0.71935),
        (false, 0.3, 0.64966),
        (false, 0.5, 0.64250),
        (false, 0.8, 0.62773),
    ];
    let check = |(is_radial, index, expected): (bool, f64, f64)| {
        let mut case = if is_radial { radial(zero_lag(1e-3)) } else { zero_lag(1e-3) };
        case.flow_index = index;
        let (source, tolerance) = if is_radial {
            ("PyFrac's post-processing, radial", 2e-3)
        } else {
            ("Own cross-check, plane", 5e-4)
        };
        Ok(Check::relative(
            format!("{source}: ℓ/Lm with no toughness at n = {index}"),
            expected,
            over_viscous_length(case, 1.0)?,
            tolerance,
        ))
    };
    rows.into_iter().map(check).collect()
}

pub fn shut_in() -> Result<Vec<Check>> {
    let stopped = |mut case: Case, time: f64| {
        case.shut_in = Some(time);
        (case, case.groups().rate() * time)
    };
    let (pulse, volume) = stopped(radial(zero_lag(1e-3)), 1.0);
    let radius = solved_until(pulse, 1e5)?.last.length / (volume.powi(3) * 1e5).powf(1.0 / 9.0);
    let mut checks = vec![Check::relative(
        "PyFrac, after Möri & Lecampion: viscous pulse, R/(E′V³t/μ′)^(1/9)",
        0.8364,
        radius,
        1e-3,
    )];
    // This leak-off ends the pulse some 1e4 times later than the pump stops.
    let leak_off = volume / ((volume.powi(3) * 1e5).powf(2.0 / 9.0) * 1e5f64.sqrt());
    let arrested = solved_until(leaking(pulse, leak_off), 1e8)?;
    ensure!(arrested.stop == Stop::Arrest, "the leaking pulse did not come to rest");
    checks.push(Check::relative(
        "PyFrac, after Möri & Lecampion: arrest of a leaking pulse, R/(E′V⁵/(C′²μ′))^(1/13)",
        0.52177,
        arrested.last.length / (volume.powi(5) / leak_off.powi(2)).powf(1.0 / 13.0),
        1.5e-2,
    ));
    for (name, case) in
        [("LEFM tip, no lag", zero_lag(1.0)), ("cohesive tip", Case::new(1.0, 1.0, 0.0))]
    {
        let (plane, volume) = stopped(case, 1e4);
        let (penny, whole) = stopped(radial(case), 1e5);
        for (geometry, case, expected) in [
            ("plane", plane, 2.0 * (volume / (PI * REDUCED_TOUGHNESS)).powf(2.0 / 3.0)),
            ("radial", penny, inviscid_radius(whole)),
        ] {
            let solution = solved_until(case, 1e14)?;
            ensure!(solution.stop == Stop::Arrest, "the {geometry} fracture did not come to rest");
            checks.push(Check::relative(
                format!("Exact, {geometry}: size at arrest; {name}"),
                expected,
                solution.last.length,
                2e-3,
            ));
        }
    }
    Ok(checks)
}
