//! Profiles at the default tolerance, against those of far finer meshes.

use super::{Check, solved};
use crate::cases::{self, radial};
use crate::survey::profiles::errors;
use anyhow::Result;
use solver_core::study::{Resolution, solve_at};
use solver_core::{Case, Schedule};

pub fn accuracy() -> Result<Vec<Check>> {
    let mut notched = radial(Case::new(2.0, 0.5, 2.0));
    (notched.notch_ratio, notched.compliance_ratio) = (Some(1.0), 10.0);
    let (times, mut checks) = (vec![1e-2, 50.0, 1e6], Vec::new());
    let schedule = Schedule::new(times.clone()).with_profiles(times);
    for case in [
        Case::new(1.0, 0.1, 0.0),
        Case::new(3.0, 10.0, 2.0),
        radial(Case::new(1.0, 1.0, 2.0)),
        notched,
    ] {
        let reference = solve_at(
            &case,
            &schedule,
            Resolution { coarse: Some(192), fine: 384, step_tolerance: 1e-5, start_factor: 1.0 },
        )?;
        let own = solved(case, &schedule)?;
        let errors = (0..own.profiles.len()).map(|k| {
            let [own, fine] = [&own, &reference].map(|s| (&s.profiles[k], &s.history[k]));
            let scale = fine.1.inlet_net_pressure;
            errors(&case, [own.0, fine.0], [own.1, fine.1], scale).in_value_or_place
        });
        let name = cases::name(&case);
        checks.push(Check::below(
            format!("Largest error in opening or net pressure at 0.01, 50 and 1e6 t_cm; {name}"),
            cases::largest(errors),
            1e-3,
        ));
    }
    Ok(checks)
}
