//! What an analysis found, in words.

use super::Finding;
use super::design::Design;
use super::reasons::{absence, why_no_index};
use super::tables::slice_keys;
use crate::Sweep;
use crate::tables::cell;
use inference::sensitivity::{Index, Refusal};
use input::words::number;

/// Inputs with a smaller total index are not named.
const MINOR: f64 = 0.01;

/// A paragraph for each quantity and slice. A history is told at the last time at which it has a band.
pub fn tell(findings: &[Finding], sweep: &Sweep, design: &Design) -> String {
    let mut text = String::new();
    for run in
        findings.chunk_by(|a, b| a.quantity.column == b.quantity.column && a.case.id == b.case.id)
    {
        let last = &run[run.len() - 1];
        let told = run.iter().rfind(|finding| finding.band.is_some()).unwrap_or(last);
        text += &paragraph(told, sweep, design);
        if told.time != last.time {
            text += &format!("  no band after that:{}, {}\n", when(last), absence(last, design));
        }
    }
    text += if design.laws.is_some() {
        "\nA percentage after an input is its share of the variance, with all that it shares with the others.\n"
    } else {
        "\nEach row of the list counts equally. For a ranking of the inputs, state their distributions in [distributions].\n"
    };
    if findings.iter().any(|finding| finding.invalid > 0 && finding.band.is_none()) {
        text += "The summary's `message` says why each impossible case is so. For a band, narrow the inputs until few are, or analyse a list of the possible cases.\n";
    }
    if findings.iter().any(|finding| finding.quantity.is_always_cut_short) {
        text += "Every run ended early, where the model does, so each final value is of that case's own last time.\n";
    }
    text
}

/// Its time, after a space; or nothing, for a column of the summary.
fn when(finding: &Finding) -> String {
    let unit = if finding.quantity.clock == Some("time") { "t_cm" } else { "s" };
    finding.time.map_or(String::new(), |time| format!(" at {} {unit}", number(time)))
}

fn paragraph(finding: &Finding, sweep: &Sweep, design: &Design) -> String {
    let Finding { quantity, sensitivity, missing, .. } = finding;
    let keys = slice_keys(sweep, design, [finding.case].into_iter());
    let slice: String = keys
        .iter()
        .map(|(field, array)| format!(", {} = {}", field.name(), cell(array, 0).text()))
        .collect();
    let no_band = format!("no band: {}", absence(finding, design));
    let band = finding.band.map_or(no_band, |band| {
        let [low, median, high] = band.percentiles;
        let (size, unit) = figures::familiar_unit(&quantity.unit, median);
        let digits = figures::chart::digits_apart([low, median, high].map(|own| own / size));
        let number = |value: f64| input::words::number_to(value, digits);
        let median = format!("{} {unit}", number(median / size));
        format!(
            "{}, with 90% of the cases from {} to {} (each to about {}%)",
            median.trim_end(),
            number(low / size),
            number(high / size),
            (1e3 * band.relative_error()).ceil().max(1.0) / 10.0
        )
    });
    let mut lines = vec![format!("{}{}{slice}: {band}", quantity.column, when(finding))];
    match &sensitivity.indices {
        Ok(indices) => {
            let of = if sensitivity.is_logarithmic { "its logarithm " } else { "" };
            let names: Vec<&str> = design.inputs.iter().map(|input| input.name()).collect();
            let unexplained = 100.0 * sensitivity.unexplained.unwrap_or(0.0);
            lines.push(format!(
                "{of}depends on {}; {unexplained:.1}% is unexplained",
                ranking(indices, &names)
            ));
        }
        // The last line of the report says so, once.
        Err(Refusal::NoLaws) => {}
        Err(refusal) => lines.push(format!("no ranking: {}", why_no_index(finding, *refusal))),
    }
    if *missing > 0 && finding.band.is_some() {
        lines.push(format!("{}; they are too few to matter to the band", absence(finding, design)));
    }
    lines.join("\n  ") + "\n"
}

/// "A, then B" only where the intervals tell them apart. An input that may have no share is not named.
fn ranking(indices: &[Index], names: &[&str]) -> String {
    let low = |&input: &usize| indices[input].interval[0];
    let high = |&input: &usize| indices[input].interval[1];
    let (mut named, rest): (Vec<usize>, Vec<usize>) =
        (0..indices.len()).partition(|input| indices[*input].total >= MINOR && low(input) > 0.0);
    named.sort_by(|&a, &b| indices[b].total.total_cmp(&indices[a].total));
    let mut tiers = Vec::new();
    let mut tier = Vec::new();
    for (place, &input) in named.iter().enumerate() {
        tier.push(format!("{} ({:.0}%)", names[input], 100.0 * indices[input].total));
        let least_so_far = named[..=place].iter().map(low).fold(1.0, f64::min);
        if named[place + 1..].iter().all(|later| high(later) < least_so_far) {
            let tie = if tier.len() > 1 { " in no clear order" } else { "" };
            tiers.push(tier.join(" and ") + tie);
            tier.clear();
        }
    }
    let most_of_rest = rest.iter().map(high).reduce(f64::max);
    match most_of_rest.map(|share| (100.0 * share).ceil().max(1.0)) {
        None => tiers.join(", then "),
        Some(most) if tiers.is_empty() => format!("no input by more than {most}%"),
        Some(most) => format!("{}, and on no other by more than {most}%", tiers.join(", then ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_intervals_that_are_apart_give_an_order() {
        let told = |totals: [[f64; 3]; 3]| {
            let index = |[low, total, high]: [f64; 3]| Index {
                first_order: total,
                total,
                interval: [low, high],
            };
            ranking(&totals.map(index), &["a", "b", "c"])
        };
        assert_eq!(
            told([[0.15, 0.18, 0.21], [0.6, 0.62, 0.64], [0.19, 0.2, 0.22]]),
            "b (62%), then c (20%) and a (18%) in no clear order"
        );
        // b is apart from a, but c is apart from neither.
        assert_eq!(
            told([[0.35, 0.36, 0.37], [0.32, 0.33, 0.34], [0.26, 0.31, 0.36]]),
            "a (36%) and b (33%) and c (31%) in no clear order"
        );
        assert_eq!(
            told([[0.9, 0.98, 1.0], [0.0, 0.02, 0.035], [0.0, 0.0, 0.01]]),
            "a (98%), and on no other by more than 4%"
        );
    }
}
