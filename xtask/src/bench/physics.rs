//! What each addition to the paper's problem costs, over the cases of the paper's sweep.

use super::solver::time_each;
use super::{Measurement, seconds, timed};
use crate::cases::{self, ladder, median, radial};
use crate::survey::samples::{self, Range, Seeds};
use crate::synthetic;
use anyhow::Result;
use solver_core::{Case, Geometry, Schedule};

const ROUNDS: usize = 7;

/// The median times of two sets of cases, each with its schedule.
fn medians(sets: [&[(Case, Schedule)]; 2]) -> Result<[f64; 2]> {
    let mut best = sets.map(|set| vec![Vec::new(); set.len()]);
    for _ in 0..ROUNDS {
        for (set, best) in sets.iter().zip(&mut best) {
            set.iter()
                .zip(best)
                .try_for_each(|((case, schedule), best)| time_each(&[*case], schedule, best))?;
        }
    }
    Ok(best.map(|times| median(times.concat())))
}

pub fn measure() -> Result<Vec<Measurement>> {
    let paper = |change: &dyn Fn(&mut Case)| {
        let changed = |mut case: Case| {
            change(&mut case);
            (case, ladder(1e-6, 1e8))
        };
        cases::paper().into_iter().map(changed).collect::<Vec<_>>()
    };
    let mut pairs = vec![(
        "Radial over plane".to_owned(),
        3.0,
        paper(&|case| *case = radial(*case)),
        paper(&|_| ()),
    )];
    for geometry in [Geometry::PlaneStrain, Geometry::Radial] {
        let plain = paper(&|case| case.geometry = geometry);
        let tests = samples::of(Range::Notch, 60, Seeds::Tuning)
            .into_iter()
            .filter(|test| test.0.geometry == geometry)
            .collect();
        pairs.push((
            format!("{geometry:?}: notched lab test over point source"),
            4.0,
            tests,
            plain.clone(),
        ));
        pairs.push((
            format!("{geometry:?}: with leak-off over without"),
            1.5,
            paper(&|case| (case.geometry, case.leak_off_ratio) = (geometry, 0.03)),
            plain.clone(),
        ));
        pairs.push((
            format!("{geometry:?}: n = 0.6 over Newtonian"),
            1.5,
            paper(&|case| (case.geometry, case.flow_index) = (geometry, 0.6)),
            plain,
        ));
    }
    let in_sample = samples::of(Range::Sample, 60, Seeds::Tuning);
    // With no faces the same case runs as far, and no further.
    let without = in_sample.iter().map(|(case, schedule)| {
        let end = solver_core::solve(case, &Default::default(), schedule)?.last.time;
        let (mut case, mut schedule) = (*case, schedule.clone());
        case.sample_size_ratio = None;
        case.sample_thickness_ratio = None;
        schedule.times.retain(|&time| time < end);
        schedule.times.push(end);
        Ok((case, schedule))
    });
    let without: Vec<_> = without.collect::<Result<_>>()?;
    // Near faces bring breakdown forward, so the runs differ in more than the kernel. Far ones do not.
    let far = without.iter().zip(&in_sample).map(|((case, schedule), (own, _))| {
        let (mut case, farther) = (*case, |size: Option<f64>| size.map(|size| 1e3 * size));
        (case.sample_size_ratio, case.sample_thickness_ratio) =
            (farther(own.sample_size_ratio), farther(own.sample_thickness_ratio));
        (case, schedule.clone())
    });
    let far = far.collect();
    pairs.push(("With faces over without".into(), 1.3, in_sample, without.clone()));
    pairs.push(("The same, with the faces 1,000 times as far".into(), 1.3, far, without));
    let mut measurements = Vec::new();
    for (name, target, with, without) in pairs {
        let [with, without] = medians([&with, &without])?;
        measurements.push(Measurement::at_most(
            &name,
            with / without,
            target,
            format!("{} and {}", seconds(with), seconds(without)),
        ));
    }
    measurements.extend([fit()?, tips()?]);
    Ok(measurements)
}

fn fit() -> Result<Measurement> {
    let (record, folder) = (synthetic::shipped_record()?, tempfile::tempdir()?);
    let options = synthetic::one_thread();
    let (outcome, time) = timed(|| synthetic::fit(&record, true, folder.path(), &options));
    let ((case, units), mut best) =
        (synthetic::case(synthetic::SHIPPED, synthetic::RATE), Vec::new());
    (0..ROUNDS).try_for_each(|_| {
        time_each(&[case], &ladder(1.0 / units.time, 1e3 / units.time), &mut best)
    })?;
    let basis = format!(
        "{} for {} trials on one thread, and {}",
        seconds(time),
        outcome?.0.solves,
        seconds(best[0])
    );
    Ok(Measurement::at_most(
        "The example fit, in solves of its case",
        time / best[0],
        3000.0,
        basis,
    ))
}

/// A table of a rough tip over the whole useful range, against the median case of the paper's sweep.
fn tips() -> Result<Measurement> {
    let mut options = sweep_runner::TipOptions::default();
    options.inputs = vec![("stress_ratio".into(), "10".into()), ("alpha_e".into(), "2".into())];
    options.speeds =
        (0..50).map(|k| (1e-6 * 1e8f64.powf(f64::from(k) / 49.0)).to_string()).collect();
    options.distances = vec!["1000".into()];
    let mut table = f64::MAX;
    let mut plane = Vec::new();
    for _ in 0..ROUNDS {
        let (tips, time) = timed(|| sweep_runner::tip(&options, &mut ()));
        anyhow::ensure!(tips?.failed == 0, "a tip failed");
        table = table.min(time);
        time_each(&cases::paper(), &ladder(1e-6, 1e8), &mut plane)?;
    }
    let plane = median(plane);
    let basis = format!("{} and {}", seconds(table), seconds(plane));
    Ok(Measurement::at_most(
        "Steady tips at 50 speeds, in plane cases",
        table / plane,
        100.0,
        basis,
    ))
}
