//! What the residuals say about each test, in words.

use super::model::Model;
use super::prediction::Prediction;
use super::quantity::{Quantity, in_words};
use super::record::{Record, listed};
use super::solver::Findings;
use inference::{Doubt, Noise, Series};

use input::words::{count, number};
use solver_core::Stop;

/// A fracture that fills a cube has a radius, by its area, of 1.13 times the distance to a face.
const BEYOND_FACE: f64 = 1.15;
/// Fewer lengths than this beyond a face may be strays.
const FEW_LENGTHS: usize = 3;

#[derive(Default)]
pub struct Judgement {
    /// The series that the model does not fit.
    pub misfits: Vec<String>,
    /// Why it cannot be told of others.
    pub unjudged: Vec<String>,
    /// For each test of which the model does not reach a part: how much it explains, and where to end it.
    pub partial: Vec<String>,
    /// Whether that part is the greater, in any test.
    pub is_mostly_unexplained: bool,
    pub notes: Vec<String>,
}

pub fn judge(model: &Model, findings: &Findings) -> Judgement {
    let mut judgement = Judgement::default();
    for (index, (test, noises)) in model.tests.iter().zip(&findings.noise).enumerate() {
        let in_test = |line: String| test.about(line);
        let mut notes = Vec::new();
        for (&(quantity, ref series), noise) in test.record.series.iter().zip(noises) {
            let name = quantity.name();
            if noise.is_misfit() {
                judgement.misfits.push(in_test(scatter(quantity, series, noise)));
                continue;
            }
            judgement.unjudged.extend(doubt(quantity, series, noise).map(in_test));
            let worth = (noise.weights.correlation_time > 2.0).then(|| {
                format!(
                    "; its {} correlated samples count as {:.0}",
                    noise.compared, noise.independent_samples
                )
            });
            notes.extend(
                (noise.compared > 0)
                    .then(|| scatter(quantity, series, noise) + &worth.unwrap_or_default()),
            );
            notes.extend((!noise.strays.is_empty()).then(|| {
                format!(
                    "`{name}` also has {} far from the model: {}",
                    count(noise.strays.len(), "sample"),
                    listed(&noise.strays, quantity)
                )
            }));
        }
        notes.extend(test.record.left_out.iter().cloned());
        let (prediction, zero) = (
            &findings.best.predictions[index],
            test.zero(model.placement(index, &findings.best.point).time_shift),
        );
        let measured = test.record.series.iter().map(|series| series.0);
        let resolved_until =
            measured.filter_map(|quantity| prediction.resolved_until(quantity)).reduce(f64::min);
        let uncovered =
            test.record.count() - noises.iter().map(|noise| noise.compared).sum::<usize>();
        notes.extend((uncovered > 0).then(|| {
            let why = match prediction.end.map(|(time, stop)| (number(zero + time), stop)) {
                Some((time, Stop::Sample)) => {
                    format!("the tip is 0.9 of the way to a face at {time} s")
                }
                Some((time, Stop::Height)) => format!(
                    "the fracture is as long as its `height` at {time} s, and is not a `slab`"
                ),
                Some((time, Stop::Runaway)) => {
                    format!("the tip runs away from its fluid at {time} s")
                }
                Some((time, Stop::Closure)) => format!(
                    "the fracture closes at {time} s, and the decline after that is not modelled"
                ),
                Some((time, Stop::AlreadyClosed)) => format!(
                    "the walls already touch when the pump stops at {time} s, and the decline after that is not modelled"
                ),
                Some((time, _)) => format!("the run ends when the tip comes to rest, at {time} s"),
                None if resolved_until.is_some() => "the tip is held".into(),
                None => "the tip has not reached the gauge".into(),
            };
            let withheld = resolved_until.map(|time| {
                format!("; the solver withholds values after {} s", number(zero + time))
            });
            let why = why + &withheld.unwrap_or_default();
            format!(
                "{} of the {} are left out: {why}",
                uncovered,
                count(test.record.count(), "sample")
            )
        }));
        let reach = resolved_until.or(prediction.end.map(|end| end.0));
        if let Some(misfit) = beyond_faces(&test.record, prediction) {
            judgement.misfits.push(in_test(misfit));
        } else if let Some(end) =
            reach.filter(|end| uncovered > 0 && zero + end < test.record.end())
        {
            let all = test.record.count();
            let samples = test.record.series.iter().flat_map(|series| &series.1.samples);
            let after = samples.filter(|sample| sample.time > zero + end).count();
            judgement.is_mostly_unexplained |= 2 * after > all;
            judgement.partial.push(in_test(format!(
                "the model reaches {}% of the window's samples; to fit only those, end it with to = \"{} s\" in [window]",
                100 * (all - after) / all,
                (1e3 * (zero + end)).floor() / 1e3
            )));
        }
        notes.extend(prediction.closure.map(|(time, pressure)| {
            let pressure = in_words(
                pressure + model.placement(index, &findings.best.point).pressure_offset,
                Some(Quantity::Pressure.dimension()),
            );
            format!(
                "the fracture closes at {} s of the record, at {pressure} in the well",
                number(zero + time)
            )
        }));
        notes.extend(prediction.cautions.iter().map(|&caution| caution.to_owned()));
        judgement.notes.extend(notes.into_iter().map(in_test));
    }
    let compared: usize = findings.noise.iter().flatten().map(|noise| noise.compared).sum();
    if compared <= model.unknowns.len() {
        judgement
            .misfits
            .push("the best case ends before there are enough samples to compare".into());
    }
    if judgement.unjudged.is_empty() && findings.has_too_few_samples() {
        let independent: f64 =
            findings.noise.iter().flatten().map(|noise| noise.independent_samples).sum();
        judgement.unjudged.push(format!(
            "all the samples count as {independent:.0}, for {}",
            count(model.unknowns.len(), "unknown")
        ));
    }
    judgement
}

/// Samples after the model's end are left out, but a length that the sample cannot hold still refutes the case.
fn beyond_faces(record: &Record, prediction: &Prediction) -> Option<String> {
    let face = prediction.face_distance?;
    let (_, lengths) = record.series.iter().find(|series| series.0 == Quantity::Length)?;
    let beyond = lengths.samples.iter().filter(|sample| sample.value > BEYOND_FACE * face).count();
    (beyond >= FEW_LENGTHS).then(|| {
        format!(
            "{} of `length` are beyond the sample's faces, at {}: `sample_size` is the full width, and `length` counts from the inlet",
            count(beyond, "sample"),
            in_words(face, Some(Quantity::Length.dimension()))
        )
    })
}

fn doubt(quantity: Quantity, series: &Series, noise: &Noise) -> Option<String> {
    let name = quantity.name();
    let samples = count(noise.compared, "sample");
    let why = match noise.doubt? {
        Doubt::FewSamples => format!("`{name}` has only {samples}"),
        Doubt::Wandering => format!(
            "the residuals of `{name}` wander, so that its {samples} count as {:.0}",
            noise.independent_samples
        ),
        Doubt::FaintSignal => format!("`{name}` varies by little more than it scatters"),
    };
    let advice = if series.noise.is_none() { ", and [noise] does not give its noise" } else { "" };
    Some(why + advice)
}

fn scatter(quantity: Quantity, series: &Series, noise: &Noise) -> String {
    let size = series.noise.map_or_else(
        || match 100.0 * noise.scatter / series.variation() {
            _ if series.samples.len() == 1 => "in its only sample".into(),
            percent @ ..100.0 => format!("{percent:.1}% of its range"),
            _ => "more than its range".into(),
        },
        |stated| match noise.excess.filter(|_| series.samples.iter().any(|sample| sample.count > 1))
        {
            Some(excess) => {
                format!("in the means of its bins, which makes {excess:.1} times its noise")
            }
            None => format!("{:.1} times its noise", noise.scatter / stated),
        },
    );
    let (scatter, manner) = (
        in_words(noise.scatter, Some(quantity.dimension())),
        if noise.is_systematic { ", and systematically" } else { "" },
    );
    format!("`{}` is off by {scatter} rms, {size}{manner}", quantity.name())
}
