//! The cost of one case. Every time is the least of several rounds, taken in turn with the
//! others so that a busy moment of the machine favours neither side of a ratio.

use super::{Measurement, seconds, timed};
use crate::cases::{self, ladder, median};
use anyhow::Result;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor;
use faer::{Mat, Par};
use solver_core::study::{GaussJordan, LARGEST_SINGLE, Solver, VectorUnit};
use solver_core::{Case, Schedule, Settings, solve};

const LU_SIZE: usize = 97;

pub fn measure() -> Result<Vec<Measurement>> {
    let mut measurements = median_case()?;
    measurements.extend(spread()?);
    measurements.extend([LU_SIZE, LARGEST_SINGLE].map(single_over_double));
    Ok(measurements)
}

fn up_to(end: f64) -> Schedule {
    ladder(1e-6, end).with_profiles(vec![50.0])
}

/// With each kind of vector that the processor has. The unit is an LU on the widest, for all.
fn median_case() -> Result<Vec<Measurement>> {
    let widest = VectorUnit::current();
    let units = [VectorUnit::Avx512, VectorUnit::Avx2, VectorUnit::Baseline];
    let mut paths: Vec<_> =
        units.into_iter().filter(|&unit| unit <= widest).map(|unit| (unit, Vec::new())).collect();
    let (paper, mut lu) = (cases::paper(), f64::MAX);
    for _ in 0..40 {
        for (unit, times) in &mut paths {
            lu = lu.min(lu_time());
            unit.make_widest();
            time_each(&paper, &up_to(1e8), times)?;
        }
    }
    widest.make_widest();
    let fastest: f64 = paths[0].1.iter().sum();
    let measure = |(unit, times): (VectorUnit, Vec<f64>)| {
        if unit == VectorUnit::Baseline && unit != widest {
            let (name, total) =
                ("The paper's sweep with no AVX2, over the widest", times.iter().sum());
            let basis = format!("{} and {}", seconds(total), seconds(fastest));
            return Measurement::at_most(name, total / fastest, 4.0, basis);
        }
        let time = median(times);
        Measurement::at_most(
            &format!("Median case of the paper's sweep with {unit:?}, in 97×97 LUs"),
            time / lu,
            60.0,
            format!("{} and {}", seconds(time), seconds(lu)),
        )
    };
    Ok(paths.into_iter().map(measure).collect())
}

/// A factorisation and the eight solves that it usually serves.
fn single_over_double(size: usize) -> Measurement {
    let mut rng = fastrand::Rng::with_seed(1);
    let columns: Vec<Vec<f64>> =
        (0..size).map(|_| (0..size).map(|_| rng.f64() - 0.5).collect()).collect();
    macro_rules! time {
        ($solver:expr) => {
            timed(|| {
                (0..size).for_each(|k| $solver.set_column(k, &columns[k]));
                $solver.factor();
                (0..8).for_each(|k| $solver.solve(&mut columns[k].clone()));
            })
            .1
        };
    }
    let (mut single, mut double, mut best) =
        (GaussJordan::new(size), Solver::new(size), [f64::MAX; 2]);
    for _ in 0..50 {
        best = [best[0].min(time!(single)), best[1].min(time!(double))];
    }
    Measurement::at_most(
        &format!("Our single-precision factors over faer's in double, at {size} unknowns"),
        best[0] / best[1],
        1.0,
        format!("{} and {}", seconds(best[0]), seconds(best[1])),
    )
}

fn spread() -> Result<Vec<Measurement>> {
    let (paper, range) = (cases::paper(), cases::supported(200, [0.1, 10.0], 1));
    let [mut to_long, mut to_short, mut for_map, mut in_range] = [(); 4].map(|()| Vec::new());
    for round in 0..15 {
        time_each(&paper, &up_to(1e8), &mut to_long)?;
        time_each(&paper, &up_to(1e2), &mut to_short)?;
        time_each(&paper, &Schedule::new(vec![1e2]), &mut for_map)?;
        if round % 5 == 0 {
            time_each(&range, &up_to(1e8), &mut in_range)?;
        }
    }
    let slowest =
        (0..range.len()).max_by(|&a, &b| in_range[a].total_cmp(&in_range[b])).unwrap_or(0);
    let (worst, typical) = (in_range[slowest], median(in_range));
    let growth =
        to_long.iter().zip(&to_short).map(|(long, short)| long / short).fold(0.0, f64::max);
    let [long, short, for_map] = [to_long, to_short, for_map].map(median);
    Ok(vec![
        Measurement::at_most(
            "One value of a map at 1e2, over a whole case to that time",
            for_map / short,
            1.0,
            format!("{} and {}", seconds(for_map), seconds(short)),
        ),
        Measurement::at_most(
            "Cost to 1e8 over cost to 1e2, median case",
            long / short,
            2.0,
            format!("{} and {}; at most {growth:.2} for one case", seconds(long), seconds(short)),
        ),
        Measurement::at_most(
            "Slowest over median of 200 supported cases",
            worst / typical,
            20.0,
            format!(
                "{} ({}) and {}",
                seconds(worst),
                cases::name(&range[slowest]),
                seconds(typical)
            ),
        ),
    ])
}

/// Lowers each of `best` to the time of its case, if that is less.
pub fn time_each(cases: &[Case], schedule: &Schedule, best: &mut Vec<f64>) -> Result<()> {
    best.resize(cases.len(), f64::MAX);
    for (case, best) in cases.iter().zip(best) {
        let (solution, time) = timed(|| solve(case, &Settings::default(), schedule));
        solution?;
        *best = best.min(time);
    }
    Ok(())
}

/// The median time of a sequential LU with partial pivoting, in place, with its scratch reused.
pub fn lu_time() -> f64 {
    let mut rng = fastrand::Rng::with_seed(1);
    let original = Mat::from_fn(LU_SIZE, LU_SIZE, |_, _| rng.f64() - 0.5);
    let (mut matrix, mut rows, mut inverse) =
        (original.clone(), [0usize; LU_SIZE], [0usize; LU_SIZE]);
    let mut scratch = MemBuffer::new(factor::lu_in_place_scratch::<usize, f64>(
        LU_SIZE,
        LU_SIZE,
        Par::Seq,
        Default::default(),
    ));
    let times = (0..100).map(|_| {
        matrix.copy_from(&original);
        timed(|| {
            factor::lu_in_place(
                matrix.as_mut(),
                &mut rows,
                &mut inverse,
                Par::Seq,
                MemStack::new(&mut scratch),
                Default::default(),
            )
            .0
        })
        .1
    });
    median(times.collect())
}
