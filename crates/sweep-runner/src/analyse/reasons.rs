//! Why a band or an index is not given, in the words of both the report and the tables.

use super::Finding;
use super::design::Design;
use inference::sensitivity::{Gathering, MOST_UNEXPLAINED, Refusal, WIDEST_INTERVAL};

/// Which cases have no value.
pub fn absence(finding: &Finding, design: &Design) -> String {
    let Finding { missing, cases, cut_short, invalid, .. } = finding;
    let what = if invalid == missing { "are impossible" } else { "failed or have no value" };
    let mut text = format!("{missing} of the {} cases {what}", missing + cases);
    if let Some(Gathering { input, is_high }) = finding.sensitivity.gathering {
        let end = if is_high { "high" } else { "low" };
        text += &format!(", mostly at {end} {}", design.inputs[input].name());
    }
    if *cut_short > 0 {
        text += &format!(" ({cut_short} ended early, where the model does: see `stop_reason`)");
    }
    if (1..*missing).contains(invalid) {
        text += &format!(" ({invalid} are impossible)");
    }
    text
}

pub fn why_no_index(finding: &Finding, refusal: Refusal) -> String {
    let widest = 100.0 * WIDEST_INTERVAL;
    match refusal {
        Refusal::Flat => {
            "it is the same in every case to within the solver's error, so no input matters".into()
        }
        Refusal::NoLaws => {
            "the inputs' distributions are not known. State them in [distributions]".into()
        }
        Refusal::Missing if finding.sensitivity.gathering.is_some() => {
            "the cases with no value gather at one end of an input, so the others would bias it"
                .into()
        }
        Refusal::Missing => "too many cases have no value".into(),
        Refusal::Unexplained => format!(
            "a polynomial leaves {:.0}% unexplained, over the limit of {}%. It may jump; if not, it needs more cases",
            100.0 * finding.sensitivity.unexplained.unwrap_or(0.0),
            100.0 * MOST_UNEXPLAINED
        ),
        Refusal::FewCases => {
            format!(
                "the cases leave a share uncertain by over {widest} points. It needs more cases"
            )
        }
        Refusal::CoarseValues => format!(
            "its spread is so near the solver's error that a share is uncertain by over {widest} points. Lower `tolerance`"
        ),
    }
}
