//! Faces, pump steps and a held tip.
//!
//! The K_I table and `whole-test.csv` come from our own NumPy program of the same method,
//! extrapolated from 48 and 96 cells and good to about 0.2%. They catch slips in the code, not in the method.

use super::{Check, solved};
use crate::cases::{self, MAIN_VALUES, radial};
use anyhow::{Context, Result};
use solver_core::{Case, Geometry, Schedule, State};
use std::f64::consts::PI;

const SHARES: [f64; 4] = [0.3, 0.5, 0.7, 0.8];
/// H/W, ν if radial, and K_I over that of an infinite medium at each of the shares ℓ/W.
const INTENSITIES: [(f64, Option<f64>, [f64; 4]); 7] = [
    (2.5, None, [1.0578, 1.1867, 1.4883, 1.8160]),
    (1.0, None, [1.1232, 1.3337, 1.6771, 1.9911]),
    (0.5, None, [1.3709, 1.9671, 3.0395, 3.7725]),
    (2.0, Some(0.25), [1.0151, 1.0775, 1.2698, 1.5045]),
    (1.0, Some(0.25), [1.0278, 1.1155, 1.3211, 1.5506]),
    (1.0, Some(0.35), [1.0271, 1.1124, 1.3134, 1.5397]),
    (0.5, Some(0.25), [1.1328, 1.4386, 1.9886, 2.3658]),
];

fn in_sample(mut case: Case, size: f64, aspect: f64) -> Case {
    (case.sample_size_ratio, case.sample_thickness_ratio) = (Some(size), Some(size * aspect));
    case
}

/// The LEFM initiation pressure of a notch falls as its K_I rises.
pub fn faces() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for (aspect, poisson_ratio, values) in INTENSITIES {
        let mut case = Case::new(2.0, 1.0, 0.0);
        if let Some(poisson_ratio) = poisson_ratio {
            (case.geometry, case.poisson_ratio) = (Geometry::Radial, poisson_ratio);
        }
        case.notch_ratio = Some(1.0);
        let initiation = |case| {
            solved(case, &Schedule::new(vec![1e-3]))?.initiation_pressure.context("no notch")
        };
        let free = initiation(case)?;
        for (share, expected) in SHARES.into_iter().zip(values) {
            let shape = poisson_ratio.map_or("plane".into(), |nu| format!("radial, ν {nu}"));
            let name = format!("K_I at ℓ/W {share}, H/W {aspect}, {shape}");
            let obtained = free / initiation(in_sample(case, 2.0 / share, aspect))?;
            checks.push(Check::relative(name, expected, obtained, 1e-3));
        }
    }
    for case in [Case::new(1.0, 1.0, 2.0), radial(Case::new(1.0, 1.0, 2.0))] {
        let schedule = cases::ladder(1e-2, 1e2);
        let [free, vast] = [case, in_sample(case, 1e5, 1.0)].map(|case| solved(case, &schedule));
        let (free, vast) = (free?, vast?);
        let gaps = MAIN_VALUES.iter().map(|value| cases::largest_gap(&vast, &free, value.1));
        let name = format!("A vast sample against none; {}", cases::name(&case));
        checks.push(Check::below(name, cases::largest(gaps), 1e-3));
        let state = solved(in_sample(case, 40.0, 1.0), &Schedule::new(vec![1e9]))?.last;
        checks.push(Check::relative("The run ends at 0.9 W", 18.0, state.length, 1e-4));
        checks.push(Check::below("Energy residual there", state.energy_residual().abs(), 1e-2));
    }
    Ok(checks)
}

/// A long, nearly inviscid fracture has a uniform pressure and a small cohesive zone. While leak-off
/// holds its tip, the pressure is its volume over its compliance. It grows again once that volume is back.
pub fn held_tip() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for geometry in [Geometry::PlaneStrain, Geometry::Radial] {
        let mut case = Case::new(5.0, 1.0, 0.0);
        let (stop, leak_off) = if geometry == Geometry::Radial { (1e7, 3e-3) } else { (1e5, 3e-3) };
        (case.geometry, case.leak_off_ratio) = (geometry, leak_off);
        let mut schedule = Schedule::new(vec![1.2 * stop, 1.3 * stop]);
        schedule.rate_changes = vec![(stop, 0.0)];
        let stepped = solved(case, &schedule)?;
        let [earlier, held] = [stepped.history[0], stepped.history[1]];
        // w(0) = 4pℓ/E′, or 8pR/(πE′), with E′ = σc L_coh/w_c.
        let factor = if geometry == Geometry::Radial { 8.0 / PI } else { 4.0 };
        let exact = held.inlet_width / (factor * held.length);
        let name = |what: &str| format!("{geometry:?}: {what}");
        checks.push(Check::that(
            name("the tip is held"),
            "1",
            &[f64::from(u8::from(held.tip_held))],
            |v| v[0] == 1.0,
        ));
        checks.push(Check::relative(name("its length stays"), earlier.length, held.length, 1e-6));
        checks.push(Check::relative(
            name("pressure from the compliance"),
            exact,
            held.inlet_net_pressure,
            2e-2,
        ));

        let mut cycle =
            Schedule::new((1..=8500).map(|k| stop * (1.3 + 2e-4 * f64::from(k))).collect());
        cycle.rate_changes = vec![(stop, 0.0), (1.3 * stop, 1.0)];
        let found = solved(case, &cycle)?;
        let &(stops, _) = found.held_spans.first().context("the tip is never held")?;
        let longer = found.history.iter().find(|state| state.length >= 1.001 * held.length);
        cycle.times = vec![stops, longer.context("it never grows again")?.time];
        let volume = |state: &State| {
            state.efficiency * (state.time.min(stop) + (state.time - 1.3 * stop).max(0.0))
        };
        let volumes: Vec<f64> = solved(case, &cycle)?.history.iter().map(volume).collect();
        let resumes = name("it is 0.1% longer at the volume at which it stopped");
        checks.push(Check::relative(resumes, volumes[0], volumes[1], 1e-2));

        (case.shut_in, case.stop_at_arrest) = (Some(stop), Some(false));
        let shut = solved(case, &Schedule::new(schedule.times))?;
        let gaps = MAIN_VALUES.iter().map(|value| cases::largest_gap(&stepped, &shut, value.1));
        checks.push(Check::below(
            name("a pump of one step against `shut_in`"),
            cases::largest(gaps),
            1e-12,
        ));
    }
    Ok(checks)
}

pub fn cross_checks() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for line in include_str!("whole-test.csv").lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let given = |column: usize| cells[column].parse::<f64>().ok();
        let number = |column: usize| given(column).unwrap_or(0.0);
        let mut case = Case::new(number(1), number(2), number(3));
        if cells[0] == "radial" {
            case = radial(case);
        }
        (case.leak_off_ratio, case.notch_ratio, case.compliance_ratio) =
            (number(4), given(5), number(6));
        (case.sample_size_ratio, case.sample_thickness_ratio) = (given(7), given(8));
        let mut schedule = Schedule::new(vec![number(10)]);
        for step in cells[9].split_whitespace() {
            let (time, rate) = step.split_once(':').context("a step is time:rate")?;
            schedule.rate_changes.push((time.parse()?, rate.parse()?));
        }
        let state = solved(case, &schedule)?.last;
        let gaps = MAIN_VALUES
            .iter()
            .zip(12..)
            .map(|(value, k)| (value.1(&state) / number(k) - 1.0).abs());
        let gap = if state.tip_held == (cells[11] == "True") {
            cases::largest(gaps)
        } else {
            f64::INFINITY
        };
        let name =
            format!("Largest gap at {} t_cm; {} {}", cells[10], cases::name(&case), cells[9]);
        checks.push(Check::below(name.trim_end(), gap, 3e-3));
    }
    Ok(checks)
}
