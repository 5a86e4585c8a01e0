//! What the pump does at each sample of a record, in the best case.

use super::solver::{Findings, Solver};
use inference::Sample;

pub struct Moment {
    /// From the model's time zero, and no later than its end.
    pub time: f64,
    /// Over the first rate.
    pub rate: f64,
}

pub fn moments(
    solver: &Solver,
    findings: &Findings,
    test: usize,
    samples: &[Sample],
) -> Vec<Moment> {
    let own = &solver.model.tests[test];
    let prediction = &findings.best.predictions[test];
    let zero = own.zero(solver.model.placement(test, &findings.best.point).time_shift);
    let end = prediction.end.map_or(f64::INFINITY, |end| end.0);
    let moment = |sample: &Sample| {
        let time = sample.time - zero;
        let rate = match &own.record.pump {
            Some(pump) if time < 0.0 => pump.rate_after(sample.time) / pump.first_rate(zero),
            _ => prediction.rate_before(time),
        };
        Moment { time: time.min(end), rate }
    };
    samples.iter().map(moment).collect()
}
