//! What tells one request for figures from another.

use super::options::PlotOptions;
use super::request::{Request, Wanted};
use figures::chart::Edits;
use figures::plots::Choice;

/// A file's name has room for 255 bytes.
const MAX_SUFFIX_BYTES: usize = 120;

/// The options in one spelling; empty for a plain plot. `choice` and `request` are what they were read as.
pub fn request(options: &PlotOptions, choice: &Choice, request: &Request) -> String {
    let map = if let Wanted::Map(map) = &request.wanted { Some(map) } else { None };
    let times = map.iter().flat_map(|map| &map.times).map(|time| time.in_history());
    let times: Vec<String> = times.map(|(clock, time)| format!("{clock}={time}")).collect();
    let twin = map.and_then(|map| map.twin.as_ref());
    let edits = (&request.edits, &request.window, map.and_then(|map| map.colour_range));
    let flags = [
        ("x", choice.x.clone()),
        ("y", choice.y.clone()),
        ("where", Some(conditions(options).join(" and ")).filter(|text| !text.is_empty())),
        ("map", map.map(|map| map.column.clone())),
        (
            "history",
            if let Wanted::History(column) = &request.wanted { Some(column.clone()) } else { None },
        ),
        ("time", Some(times.join(",")).filter(|text| !text.is_empty())),
        ("levels", map.filter(|map| !map.levels.is_empty()).map(|map| format!("{:?}", map.levels))),
        ("over", twin.map(|twin| format!("{}={}", twin.column, twin.value))),
        ("format", request.style.format.map(|format| format!("{format:?}"))),
        ("width", request.style.width.map(|points| format!("{points:.2}pt"))),
        ("font-size", request.style.font_size.map(|points| format!("{points:.2}pt"))),
        ("edits", (edits != (&Edits::default(), &None, None)).then(|| format!("{edits:?}"))),
    ];
    let given = flags.into_iter().filter_map(|(flag, value)| Some(format!("--{flag} {}", value?)));
    given.collect::<Vec<_>>().join(" ")
}

/// What a figure's name ends with, such as `_where_km_ge_2`. A figure of only some cases must not
/// pass for one of them all, and a whole set on other axes must not take the names of the plain set.
pub fn suffix(options: &PlotOptions, choice: &Choice) -> String {
    let mut text = String::new();
    for (axis, column) in [("x", &choice.x), ("y", &choice.y)] {
        if let Some(column) = column.as_ref().filter(|_| !choice.is_one_map) {
            text += &format!("_{axis}_{column}");
        }
    }
    if !options.conditions.is_empty() {
        text += &format!("_where_{}", conditions(options).join("_"));
    }
    let operators =
        [("<=", "_le_"), (">=", "_ge_"), ("!=", "_ne_"), ("<", "_lt_"), (">", "_gt_"), ("=", "_")];
    for (operator, word) in operators {
        text = text.replace(operator, word);
    }
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_.-".contains(c);
    text.chars().map(|c| if is_plain(c) { c } else { '-' }).take(MAX_SUFFIX_BYTES).collect()
}

/// In order, and with no space around their operators.
fn conditions(options: &PlotOptions) -> Vec<String> {
    let is_operator = |c: char| "<>=!".contains(c);
    let tidy = |condition: &String| {
        let (name, rest) = condition.split_at(condition.find(is_operator).unwrap_or(0));
        let (operator, value) = rest.split_at(rest.find(|c| !is_operator(c)).unwrap_or(0));
        [name.trim(), &operator.replace("==", "="), value.trim()].concat()
    };
    let mut conditions: Vec<String> = options.conditions.iter().map(tidy).collect();
    conditions.sort();
    conditions.dedup();
    conditions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_make_a_short_name_that_stays_in_its_folder() {
        let suffix = |conditions: &[&str]| {
            let conditions = conditions.iter().map(|text| text.to_string()).collect();
            suffix(&PlotOptions { conditions, ..Default::default() }, &Default::default())
        };
        assert_eq!(suffix(&["km >= 2", "alpha_e==0"]), "_where_alpha_e_0_km_ge_2");
        assert_eq!(suffix(&["label=../σ b"]), "_where_label_..---b");
        assert_eq!(suffix(&[&format!("label={}", "é".repeat(300))]).len(), MAX_SUFFIX_BYTES);
    }
}
