//! A list of cases in a text file, with a column for each key.

use crate::case::Value;
use crate::keys::axis::MAX_CASES;
use crate::keys::declaration::Kind;
use crate::keys::setting::Setting;
use crate::keys::{self, Key};
use input::decimals::{self, Decimals};
use input::heading::{self, Heading};
use input::names;
use input::rows::Row;
use input::sheet::Sheet;
use input::source::{InputError, Span};
use input::words::printable;
use scalings::units::{self, UnitError};

const IF_NOTE: &str = "If it is a note, start its name with `note`";

pub fn read(
    text: &str,
    source: usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<(Span, Vec<Setting>)>, InputError> {
    let top = Span::new(source, 0..0);
    if text.lines().count() > MAX_CASES + 1000 {
        return Err(
            top.error(format!("the list has more rows than the limit of {MAX_CASES} cases"))
        );
    }
    let sheet =
        Sheet::read(text, source, |heading| Key::named(heading::split_unit(heading).0).is_some())?
            .ok_or_else(|| {
                top.error(
                    "found no header row: name the columns like the keys, such as km, \
                     stress_ratio, alpha_e",
                )
            })?;
    let columns = columns(&sheet, warnings)?;
    let first_is_text = columns.first() == Some(&Some(Key::Label));
    let numeric: Vec<bool> = columns.iter().map(|key| key.is_some_and(is_numeric)).collect();
    let decimals = sheet.decimals(&numeric, first_is_text);
    let unknown: Vec<usize> = (0..columns.len())
        .filter(|&index| columns[index].is_none())
        .filter(|&index| !is_unnamed(&sheet.headings[index]) && !is_note(&sheet.headings[index]))
        .collect();
    let (mut cases, mut has_named_index) = (Vec::new(), false);
    for row in sheet.rows(first_is_text) {
        sheet.check(&row)?;
        for &index in &unknown {
            check_unknown(&sheet, &row, index)?;
        }
        has_named_index |= sheet.headings[0].name.is_empty()
            && !row.cells[0].trim().chars().all(|c| c.is_ascii_digit());
        cases.push((row.span(), settings(&sheet, &row, &columns, &decimals)?));
    }
    if has_named_index {
        warnings.push(
            "the first column has no heading, and is passed over: call it `label` to keep it"
                .into(),
        );
    }
    if let Some((span, _)) = cases.last().filter(|(_, settings)| settings.iter().any(is_total)) {
        return Err(span.error(
            "this looks like a spreadsheet's total, not a case: remove the row, or give it \
             another label",
        ));
    }
    if cases.is_empty() {
        Err(sheet.header_span.error("the list has a header and no cases"))
    } else {
        Ok(cases)
    }
}

fn is_total(setting: &Setting) -> bool {
    setting.key == Key::Label
        && matches!(&setting.value, Value::Text(label) if heading::is_total(label))
}

fn is_numeric(key: Key) -> bool {
    !matches!(key.kind(), Kind::Choice(_) | Kind::Flag | Kind::Text)
}

/// pandas calls such a column `Unnamed: 0`.
fn is_unnamed(heading: &Heading) -> bool {
    heading.name.is_empty() || heading.name.starts_with("Unnamed: ")
}

fn is_note(heading: &Heading) -> bool {
    names::normalise(&heading.name).starts_with("note")
}

/// Refuses a quantity or a fraction in a column that is no key. It may be a key by another name, such as
/// `CL (m/√s)`, and that key would silently take its default. Words and serial numbers pass.
fn check_unknown(sheet: &Sheet, row: &Row, index: usize) -> Result<(), InputError> {
    let heading = &sheet.headings[index];
    let cell = row.cells.get(index).unwrap_or_default().trim();
    let cell = decimals::likely_plain(cell);
    let has_unit = |number: &str, unit: &str| units::parse(&format!("{number} {unit}")).is_ok();
    let is_value = match units::plain_number(&cell).parse::<f64>() {
        Ok(number) => {
            let mut written =
                heading.unit.iter().cloned().chain(heading.suffixes().map(|end| end.1));
            number.is_finite()
                && (number.fract() != 0.0 || written.any(|unit| has_unit("1", &unit)))
        }
        // With no space, `3d` or `12m` is as likely to name a specimen.
        Err(_) => cell.split_once(' ').is_some_and(|(number, unit)| has_unit(number, unit)),
    };
    if !is_value {
        return Ok(());
    }
    let shown: String = printable(&heading.name).chars().take(60).collect();
    Err(heading.span.error(format!(
        "the column `{shown}` holds values, but is not a key, so they would have no effect: give it a key's name. {IF_NOTE}"
    )))
}

/// The key of each column. One that is no key is passed over, unless it is near a key that the
/// list lacks: that key would silently take its default.
fn columns(sheet: &Sheet, warnings: &mut Vec<String>) -> Result<Vec<Option<Key>>, InputError> {
    let columns: Vec<Option<Key>> =
        sheet.headings.iter().map(|heading| Key::named(&heading.name)).collect();
    let absent: Vec<&str> =
        keys::ALL.into_iter().filter(|&key| !columns.contains(&Some(key))).map(Key::name).collect();
    for (index, (heading, key)) in sheet.headings.iter().zip(&columns).enumerate() {
        let shown: String = printable(&heading.name).chars().take(60).collect();
        match key {
            Some(key) if columns[..index].contains(&Some(*key)) => {
                return Err(heading.span.error(format!("`{}` is given twice", key.name())));
            }
            Some(key)
                if heading.unit.is_some()
                    && is_numeric(*key)
                    && !matches!(key.kind(), Kind::Quantity(..) | Kind::Moment) =>
            {
                return Err(heading.span.error(format!("`{}` takes no unit", key.name())));
            }
            Some(_) => input::encoding::check_decoded(&heading.whole)
                .map_err(|cause| heading.span.error(cause))?,
            None if is_unnamed(heading) => {}
            None => match names::near(&heading.name, &absent).filter(|_| !is_note(heading)) {
                Some(near) => {
                    return Err(heading.span.error(format!(
                        "unknown name `{shown}`: the nearest valid one is `{near}`. {IF_NOTE}"
                    )));
                }
                None => {
                    warnings.push(format!("the column `{shown}` is not a key, and is passed over"))
                }
            },
        }
    }
    Ok(columns)
}

/// An empty cell, `NA` or `NaN` leaves its key unset.
fn settings(
    sheet: &Sheet,
    row: &Row,
    columns: &[Option<Key>],
    decimals: &Decimals,
) -> Result<Vec<Setting>, InputError> {
    let mut settings = Vec::with_capacity(columns.len());
    for (index, (cell, key)) in row.cells.iter().map(str::trim).zip(columns).enumerate() {
        let is_unset = match key {
            // R quotes a label that really is "NA".
            Some(Key::Label) => {
                cell.is_empty()
                    || (["NA", "NaN", "<missing>"].contains(&cell)
                        && !row.raw.contains(&format!("\"{cell}\"")))
            }
            _ => heading::is_unset(cell),
        };
        let Some(key) = key.filter(|_| !is_unset) else { continue };
        let (span, mut text) = (row.cell_span(index), cell.to_owned());
        input::workbook::check_calculated(cell)
            .and_then(|()| input::encoding::check_decoded(cell))
            .map_err(|cause| span.error(format!("`{}`: {cause}", key.name())))?;
        if is_numeric(key) {
            text = decimals
                .with_point(cell)
                .map_err(|cause| span.error(format!("`{}`: {cause}", key.name())))?;
            if let Some(unit) = sheet.headings[index]
                .unit
                .as_ref()
                .filter(|_| units::parse(&text) == Err(UnitError::NoUnit))
            {
                text = format!("{text} {unit}");
            }
        }
        settings.push(Setting::parse(key, &text, span)?);
    }
    settings.sort_by_key(|setting| setting.key);
    Ok(settings)
}
