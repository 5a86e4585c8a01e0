//! What an analysis found, in words.

use super::Finding;
use super::tables::slice_keys;
use crate::Sweep;
use crate::sweep::Sampling;
use crate::tables::cell;
use inference::sensitivity::{Index, MOST_UNEXPLAINED, Refusal};
use input::words::number;

/// Inputs with a smaller total index are not named.
const MINOR: f64 = 0.01;

/// A paragraph for each quantity and slice. A history is told at its last time.
pub fn tell(findings: &[Finding], sweep: &Sweep, sampling: &Sampling) -> String {
    let runs = findings.chunk_by(|a, b| a.quantity.column == b.quantity.column && a.case == b.case);
    let paragraphs: Vec<String> =
        runs.map(|run| paragraph(&run[run.len() - 1], sweep, sampling)).collect();
    paragraphs.concat()
        + "\nA percentage is an input's share of the variance, with all that it shares with the others.\n"
}

fn paragraph(finding: &Finding, sweep: &Sweep, sampling: &Sampling) -> String {
    let Finding { quantity, sensitivity, missing, .. } = finding;
    let keys = slice_keys(sweep, sampling, [finding.case].into_iter());
    let slice: String = keys
        .iter()
        .map(|(field, array)| format!(", {} = {}", field.name(), cell(array, 0).text()))
        .collect();
    let when = finding.time.map_or(String::new(), |time| {
        format!(
            " at {} {}",
            number(time),
            if quantity.clock == Some("time") { "t_cm" } else { "s" }
        )
    });
    let band = finding.band.map_or("no value".into(), |[low, median, high]| {
        let (size, unit) = figures::familiar_unit(&quantity.unit, median);
        let median = format!("{} {unit}", number(median / size));
        format!(
            "{}, with 90% of the cases from {} to {}",
            median.trim_end(),
            number(low / size),
            number(high / size)
        )
    });
    let mut lines = vec![format!("{}{when}{slice}: {band}", quantity.column)];
    let (unexplained, name) = (100.0 * sensitivity.unexplained.unwrap_or(0.0), |input: usize| {
        sampling.inputs[input].0.name()
    });
    lines.push(match &sensitivity.indices {
        Ok(indices) => {
            let of = if sensitivity.is_logarithmic { "its logarithm " } else { "" };
            format!("{of}depends on {}; {unexplained:.1}% is unexplained", ranking(indices, &name))
        }
        Err(Refusal::Constant) => "it is the same in every case, so no input matters".into(),
        Err(Refusal::Missing) => "no ranking: too many cases have no value".into(),
        Err(Refusal::Unexplained) => format!(
            "no ranking: a polynomial leaves {unexplained:.0}% unexplained, over the limit of {}%. It may jump; if not, raise `count`",
            100.0 * MOST_UNEXPLAINED
        ),
    });
    if *missing > 0 {
        let all = missing + finding.cases;
        lines.push(match sensitivity.gathering {
            Some((input, is_high)) => {
                let end = if is_high { "high" } else { "low" };
                format!("warning: {missing} of the {all} cases failed or have no value, mostly at {end} {}, so the band is biased", name(input))
            }
            None => format!("{missing} of the {all} cases failed or have no value, and are not in the band"),
        });
    }
    lines.join("\n  ") + "\n"
}

fn ranking(indices: &[Index], name: &dyn Fn(usize) -> &'static str) -> String {
    let mut order: Vec<usize> =
        (0..indices.len()).filter(|&input| indices[input].total >= MINOR).collect();
    order.sort_by(|&a, &b| indices[b].total.total_cmp(&indices[a].total));
    let shares: Vec<String> = order
        .iter()
        .map(|&input| format!("{} ({:.0}%)", name(input), 100.0 * indices[input].total))
        .collect();
    shares.join(", then ")
        + if order.len() < indices.len() { ", and hardly on the rest" } else { "" }
}
