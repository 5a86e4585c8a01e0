//! What a whole lab test costs: its faces, its run to closure, reading its record, and its fit.

use super::solver::{lu_time, time_each};
use super::{Measurement, seconds, timed};
use crate::cases::{self, ladder, median};
use crate::survey::samples::{self, Range, Seeds, UsualTest};
use crate::synthetic::{self, whole, whole::Physics};
use anyhow::Result;
use solver_core::{Case, Schedule, study::build_faces};
use std::io::Write;

pub fn measure() -> Result<Vec<Measurement>> {
    let mut measurements = vec![faces(), hole()];
    measurements.extend(mean_costs()?);
    measurements.extend(fits()?);
    measurements.extend([reading()?, super::sweeps::fit_memory()?]);
    Ok(measurements)
}

/// The slowest of the shapes.
fn faces() -> Measurement {
    let shapes = [(false, 0.3), (false, 1.0), (false, 3.0), (true, 0.3), (true, 1.0), (true, 3.0)];
    let (mut best, mut lu) = (shapes.map(|_| f64::MAX), f64::MAX);
    for _ in 0..5 {
        for ((is_radial, aspect), best) in shapes.into_iter().zip(&mut best) {
            lu = lu.min(lu_time());
            *best = best.min(timed(|| build_faces(is_radial, aspect)).1);
        }
    }
    let time = cases::largest(best.into_iter());
    let basis = format!("{} and {}", seconds(time), seconds(lu));
    Measurement::at_most("Building a sample's faces, in LUs", time / lu, 1000.0, basis)
}

/// Each twin has a notch as long as the hole and its flaw, and the same storage.
fn hole() -> Measurement {
    let (mut rng, mut totals) = (fastrand::Rng::with_seed(1), [0.0; 2]);
    for index in 0..60 {
        let (case, schedule) = crate::survey::samples::hole_test(&mut rng, index).steady();
        let mut twin = case;
        (twin.notch_ratio, twin.compliance_ratio) =
            (case.initial_length(), case.compliance_ratio + case.hole_storage());
        (twin.borehole_radius_ratio, twin.flaw_size_ratio, twin.max_stress_ratio) =
            (None, None, None);
        for (total, case) in totals.iter_mut().zip([case, twin]) {
            *total += timed(|| solver_core::solve(&case, &Default::default(), &schedule)).1 / 60.0;
        }
    }
    Measurement::at_most(
        "Mean lab test from a hole, over its notched twin",
        totals[0] / totals[1],
        1.5,
        format!("{} and {}", seconds(totals[0]), seconds(totals[1])),
    )
}

fn mean_costs() -> Result<Vec<Measurement>> {
    let lab = |run: fn(UsualTest) -> (Case, Schedule)| {
        let mut rng = fastrand::Rng::with_seed(1);
        (0..100).map(|index| run(UsualTest::new(&mut rng, index, true))).collect()
    };
    let kinds = [
        ("lab test with leak-off", lab(UsualTest::steady), 20.0),
        ("lab test with leak-off and shut-in", lab(UsualTest::shut_in), 12.0),
        ("field test to closure", samples::of(Range::Closure, 100, Seeds::Reporting), 80.0),
    ];
    let measure = |(name, tests, target): (&str, Vec<(Case, Schedule)>, f64)| {
        let mut plane = Vec::new();
        let mut total = 0.0;
        for chunk in tests.chunks(10) {
            time_each(&cases::paper(), &ladder(1e-6, 1e8), &mut plane)?;
            for (case, schedule) in chunk {
                total += timed(|| solver_core::solve(case, &Default::default(), schedule)).1;
            }
        }
        let (mean, plane) = (total / tests.len() as f64, median(plane));
        let name = format!("Mean {name}, in plane cases");
        Ok(Measurement::at_most(
            &name,
            mean / plane,
            target,
            format!("{} and {}", seconds(mean), seconds(plane)),
        ))
    };
    kinds.into_iter().map(measure).collect()
}

fn fits() -> Result<Vec<Measurement>> {
    let (record, folder) = (synthetic::shipped_record()?, tempfile::tempdir()?);
    let (outcome, example) =
        timed(|| synthetic::fit(&record, true, folder.path(), &synthetic::one_thread()));
    outcome?;
    let fit = |physics: Physics, count: u64| -> Result<(f64, f64)> {
        let records = (0..count).map(|seed| whole::record(whole::SHIPPED, physics, 1.0, seed));
        let records: Vec<String> = records.collect::<Result<_>>()?;
        let (outcome, time) = timed(|| whole::fit(&records, physics));
        Ok((outcome?.0.solves as f64, time))
    };
    let (trials, time) = fit(Physics::WHOLE, 1)?;
    let (one, ten) = (fit(Physics::FACES, 1)?.1, fit(Physics::FACES, 10)?.1);
    let pair = |a: f64, b: f64| format!("{} and {}", seconds(a), seconds(b));
    Ok(vec![
        Measurement::at_most("Trials of a whole test's fit", trials, 600.0, "four unknowns".into()),
        Measurement::at_most(
            "That fit over the example's",
            time / example,
            20.0,
            pair(time, example),
        ),
        Measurement::at_most("A fit of ten tests over one", ten / one, 12.0, pair(ten, one)),
    ])
}

fn reading() -> Result<Measurement> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("fit.toml");
    std::fs::copy(crate::project::path("sweeps/fit.toml"), &file)?;
    let read = |megabytes: u32| -> Result<f64> {
        let record = std::fs::File::create(folder.path().join("synthetic-record.csv"))?;
        let (mut record, mut rng) = (std::io::BufWriter::new(record), fastrand::Rng::with_seed(1));
        writeln!(record, "time (ms),pressure (MPa),radius (mm)")?;
        // A row has 32 bytes.
        for row in 0..megabytes * 31_250 {
            writeln!(record, "{row:011},{:.7},{:.6}", 5.0 + rng.f64(), 10.0 + rng.f64())?;
        }
        record.flush()?;
        let (fit, time) = timed(|| sweep_runner::Fit::read(&file));
        Ok(fit.map(|_| time)?)
    };
    let (small, large) = (read(50)?, read(500)?);
    let basis = format!("{} and {}", seconds(large), seconds(small));
    Ok(Measurement::at_most("Reading a record of 500 MB over 50 MB", large / small, 12.0, basis))
}
