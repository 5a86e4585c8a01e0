//! Sobol's indices: against functions whose indices are exact, and against a paired design on our solver.

use super::Check;
use crate::cases::largest;
use anyhow::{Context, Result};
use figures::table::Table;
use inference::sensitivity::{Index, Sample, Value};
use inference::{Law, Sobol};
use rayon::prelude::*;
use solver_core::Case;
use std::f64::consts::PI;
use sweep_runner::{AnalyseOptions, RunOptions, Sweep};

const TARGET: f64 = 0.02;
const SEEDS: u32 = 40;

type Formula = dyn Fn(&[f64]) -> f64 + Sync;

/// With the first-order and the total index of each input.
struct Function {
    name: &'static str,
    /// Of every input.
    law: Law,
    count: usize,
    value: Box<Formula>,
    exact: Vec<[f64; 2]>,
}

fn ishigami() -> Function {
    let value = |x: &[f64]| {
        let [a, b, c] = [0, 1, 2].map(|k| PI * (2.0 * x[k] - 1.0));
        a.sin() + 7.0 * b.sin().powi(2) + 0.1 * c.powi(4) * a.sin()
    };
    let parts =
        [0.5 * (1.0 + 0.1 * PI.powi(4) / 5.0).powi(2), 49.0 / 8.0, 0.08 * PI.powi(8) / 225.0];
    let [first, second, joint] = parts.map(|part| part / parts.iter().sum::<f64>());
    Function {
        name: "Ishigami's function",
        law: Law::Uniform,
        count: 1024,
        value: Box::new(value),
        exact: vec![[first, first + joint], [second; 2], [0.0, joint]],
    }
}

/// A product of one factor for each input, each of mean 1 and with the given variance.
fn product(
    name: &'static str,
    count: usize,
    variances: Vec<f64>,
    factor: impl Fn(usize, f64) -> f64 + Sync + 'static,
) -> Function {
    let whole: f64 = variances.iter().map(|variance| 1.0 + variance).product();
    let exact = variances
        .iter()
        .map(|own| [*own, own * whole / (1.0 + own)].map(|part| part / (whole - 1.0)))
        .collect();
    Function {
        name,
        law: Law::Uniform,
        count,
        value: Box::new(move |x| x.iter().enumerate().map(|(k, &x)| factor(k, x)).product()),
        exact,
    }
}

fn g_function() -> Function {
    const A: [f64; 8] = [0.0, 1.0, 4.5, 9.0, 99.0, 99.0, 99.0, 99.0];
    let variances = A.map(|a| 1.0 / (3.0 * (1.0 + a).powi(2))).into();
    product("Sobol's g-function, of 8 inputs", 1024, variances, |k, x| {
        ((4.0 * x - 2.0).abs() + A[k]) / (1.0 + A[k])
    })
}

/// Input `k` has the factor `exp(2x/(k + 1))`, over its mean.
fn smooth(name: &'static str, inputs: usize, count: usize) -> Function {
    let (rate, mean) = (|k: usize| 2.0 / (k + 1) as f64, |rate: f64| rate.exp_m1() / rate);
    let variances =
        (0..inputs).map(|k| mean(2.0 * rate(k)) / mean(rate(k)).powi(2) - 1.0).collect();
    product(name, count, variances, move |k, x| (rate(k) * x).exp() / mean(rate(k)))
}

/// (1 + 0.3 x)(1 + 0.1 (|y − 1| − m)) of two normal inputs, where m is the mean of |y − 1|. High powers
/// follow the kink at the cases, and are vast in the tails beyond them.
fn kinked() -> Function {
    // √(2/π) exp(−½) + erf(1/√2).
    const MEAN: f64 = 1.166_630_941_175_373;
    let variances = vec![0.09, 0.01 * (2.0 - MEAN * MEAN)];
    let factor = |k: usize, x: f64| {
        if k == 0 { 1.0 + 0.3 * x } else { 1.0 + 0.1 * ((x - 1.0).abs() - MEAN) }
    };
    Function {
        law: Law::Normal([f64::NEG_INFINITY, f64::INFINITY]),
        ..product("A kinked product of 2 normal inputs", 256, variances, factor)
    }
}

impl Function {
    fn indices(&self, seed: u32) -> Option<Vec<Index>> {
        let sobol = Sobol { count: self.count, seed };
        let points: Vec<Vec<f64>> = (0..self.count)
            .map(|point| (0..self.exact.len()).map(|k| sobol.coordinate(point, k)).collect())
            .collect();
        // Less a constant, it is not all positive, and so is not analysed in its logarithm.
        let value = |shares: &Vec<f64>| {
            let point: Vec<f64> = shares.iter().map(|&share| self.law.quantile(share)).collect();
            Some(Value { number: (self.value)(&point) - 1.0, error: 0.0 })
        };
        let values: Vec<Option<Value>> = points.iter().map(value).collect();
        Sample::new(vec![self.law; self.exact.len()], points, 500).analyse(&values).indices.ok()
    }
}

pub fn exact() -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for function in [
        ishigami(),
        smooth("A smooth product of 4 inputs", 4, 256),
        smooth("A smooth product of 8 inputs", 8, 1024),
        g_function(),
        kinked(),
    ] {
        let found: Option<Vec<Vec<Index>>> =
            (100..100 + SEEDS).into_par_iter().map(|seed| function.indices(seed)).collect();
        let found = found.with_context(|| format!("{} has no indices", function.name))?;
        let pairs = || found.iter().flat_map(|indices| indices.iter().zip(&function.exact));
        let errors = pairs().map(|(index, exact)| {
            (index.first_order - exact[0]).abs().max((index.total - exact[1]).abs())
        });
        let held = pairs()
            .filter(|(index, exact)| (index.interval[0]..=index.interval[1]).contains(&exact[1]))
            .count();
        let name = |what: &str| {
            format!("{}, from {} cases on {SEEDS} seeds: {what}", function.name, function.count)
        };
        checks.push(Check::below(name("worst error of an index"), largest(errors), TARGET));
        checks.push(Check::that(
            name("share of intervals that hold it"),
            "0.93 or more",
            &[held as f64 / pairs().count() as f64],
            |share| share[0] >= 0.93,
        ));
    }
    Ok(checks)
}

/// Jansen's estimators, from 2,048 pairs of points and their crossings.
pub fn paired() -> Result<Vec<Check>> {
    const RANGES: [(&str, f64, f64); 4] = [
        ("km", 1.5, 3.0),
        ("stress_ratio", 1.0, 10.0),
        ("alpha_e", 1.0, 2.5),
        ("roughness_ratio", 0.5, 2.0),
    ];
    let sobol = Sobol { count: 2048, seed: 7 };
    // Input `k` is from the second point of the pair if `second(k)`.
    let lengths = |second: &(dyn Fn(usize) -> bool + Sync)| -> Result<Vec<f64>> {
        let length = |pair: usize| {
            let [km, ratio, alpha_e, roughness] = std::array::from_fn(|k| {
                RANGES[k].1
                    + (RANGES[k].2 - RANGES[k].1)
                        * sobol.coordinate(pair, k + 4 * usize::from(second(k)))
            });
            let mut case = Case::new(km, ratio, alpha_e);
            case.roughness_ratio = roughness;
            Ok(1.0 + super::solved_until(case, 100.0)?.last.departure.context("no LHFM")?.length)
        };
        (0..sobol.count).into_par_iter().map(length).collect()
    };
    let half_square =
        |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| 0.5 * (a - b).powi(2)).sum::<f64>();
    let (a, b) = (lengths(&|_| false)?, lengths(&|_| true)?);

    let inputs: String = RANGES
        .map(|(key, from, to)| format!(r#", "{key}": {{"from": {from}, "to": {to}}}"#))
        .concat();
    let (text, folder) = (
        format!(r#"{{"sample": {{"count": 256{inputs}}}, "time": {{"at": [100]}}}}"#),
        tempfile::tempdir()?,
    );
    Sweep::from_json(&text, &[])?.run(folder.path(), &RunOptions::default(), &mut ())?;
    let mut options = AnalyseOptions::default();
    options.quantities = vec!["final_length_over_lhfm".into()];
    sweep_runner::analyse(folder.path(), &options, &mut ())?;
    let (found, mut checks) =
        (Table::read(&folder.path().join("sensitivity.parquet"), None, None)?, Vec::new());
    for (input, (key, ..)) in RANGES.into_iter().enumerate() {
        let (crossed, whole) = (lengths(&|k| k == input)?, half_square(&a, &b));
        for (column, paired) in [
            ("first_order", 1.0 - half_square(&b, &crossed) / whole),
            ("total", half_square(&a, &crossed) / whole),
        ] {
            let name = format!(
                "Length over LHFM at 100 t_cm, from 256 cases and from 12,288 paired ones: `{column}` of {key}"
            );
            checks.push(Check::absolute(name, paired, found.number(column, input), TARGET));
        }
    }
    Ok(checks)
}
