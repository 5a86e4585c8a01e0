//! Why a band or an index is not given, in the words of both the report and the tables.

use super::Finding;
use crate::sweep::Sampling;
use inference::sensitivity::{Gathering, MOST_UNEXPLAINED, Refusal, WIDEST_INTERVAL};

/// Which cases have no value.
pub fn absence(finding: &Finding, sampling: &Sampling) -> String {
    let Finding { missing, cases, cut_short, .. } = finding;
    let mut text = format!("{missing} of the {} cases failed or have no value", missing + cases);
    if let Some(Gathering { input, is_high }) = finding.sensitivity.gathering {
        let end = if is_high { "high" } else { "low" };
        text += &format!(", mostly at {end} {}", sampling.inputs[input].0.name());
    }
    if *cut_short > 0 {
        text += &format!(" ({cut_short} ended early, where the model does: see `stop_reason`)");
    }
    text
}

pub fn why_no_index(finding: &Finding, refusal: Refusal) -> String {
    let widest = 100.0 * WIDEST_INTERVAL;
    match refusal {
        Refusal::Flat => {
            "it is the same in every case to within the solver's error, so no input matters".into()
        }
        Refusal::Missing => "too many cases have no value".into(),
        Refusal::Unexplained => format!(
            "a polynomial leaves {:.0}% unexplained, over the limit of {}%. It may jump; if not, raise `count`",
            100.0 * finding.sensitivity.unexplained.unwrap_or(0.0),
            100.0 * MOST_UNEXPLAINED
        ),
        Refusal::FewCases => {
            format!("the cases leave a share uncertain by over {widest} points. Raise `count`")
        }
        Refusal::CoarseValues => format!(
            "its spread is so near the solver's error that a share is uncertain by over {widest} points. Lower `tolerance`"
        ),
    }
}
