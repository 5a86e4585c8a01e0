//! One sheet of an Excel or OpenDocument workbook, as text with a line for each row.

use calamine::{Data, ExcelDateTime, Reader, SheetType, SheetVisible, Sheets};
use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

const EXTENSIONS: [&str; 4] = [".xlsx", ".xlsm", ".xls", ".ods"];
/// A sheet of numbers unpacks to some tens of times its size. Any may reach `SMALL` bytes.
const MAX_EXPANSION: u64 = 200;
const SMALL: u64 = 16 << 20;

/// Follows a formula that stands in a cell in place of the value that was never worked out.
const UNCALCULATED: &str = " (never calculated)";

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

/// If `path` is `book.xlsx` or `book.xlsx#Sheet`, its file and its sheet.
pub fn split(path: &Path) -> Option<(PathBuf, Option<String>)> {
    let name = path.file_name()?.to_str()?;
    let lower = name.to_ascii_lowercase();
    EXTENSIONS.iter().find_map(|extension| match lower.find(&format!("{extension}#")) {
        Some(at) => {
            let (file, sheet) = name.split_at(at + extension.len());
            Some((path.with_file_name(file), Some(sheet[1..].to_owned())))
        }
        None => lower.ends_with(extension).then(|| (path.to_owned(), None)),
    })
}

/// Refuses a cell that holds a formula with no value.
pub fn check_calculated(cell: &str) -> Result<(), String> {
    let Some(formula) = cell.strip_suffix(UNCALCULATED) else { return Ok(()) };
    Err(format!(
        "the formula `{}` was never calculated: open the workbook in a spreadsheet program, recalculate it, and save it",
        crate::words::printable(formula)
    ))
}

/// The text, and any warning. That and the error continue a sentence that starts with the file's name.
/// `limit` is on the text's bytes.
pub fn to_text(
    bytes: Vec<u8>,
    sheet: Option<&str>,
    limit: u64,
) -> Result<(String, Option<String>), String> {
    let is_zip = bytes.starts_with(b"PK");
    if !is_zip && !bytes.starts_with(b"\xd0\xcf") {
        // Many loggers save text under the name .xls.
        let text =
            super::encoding::decode(&bytes[..], bytes.len()).map_err(|error| error.to_string())?;
        if !text.trim_start().starts_with('<') {
            return Ok((text, None));
        }
        let kind = if text.contains("<Workbook") {
            "an XML Spreadsheet 2003"
        } else {
            "a web page (HTML)"
        };
        return Err(format!(
            "is {kind}, though it is named like a workbook: open it in a spreadsheet program, and save it as .xlsx or CSV"
        ));
    }
    let bytes = &bytes[..];
    let room = (MAX_EXPANSION * bytes.len() as u64).clamp(SMALL, 1 << 30);
    if is_zip && unpacked_size(bytes, room).map_err(unreadable)? > room {
        return Err(too_large(room));
    }
    let is_stale = is_zip && asks_to_be_calculated(bytes);
    let read = || {
        let mut book =
            calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;
        let (names, limit) = (book.sheet_names(), limit.min(room));
        let listed = |names: &[String]| crate::words::printable(&names.join("`, `"));
        if let Some(sheet) = sheet {
            let found = names.iter().find(|name| name.trim().eq_ignore_ascii_case(sheet.trim()));
            let name =
                found.ok_or_else(|| format!("has no such sheet: it has `{}`", listed(&names)))?;
            return Ok((text_of(&mut book, name, limit, is_stale)?, None));
        }
        // Of the sheets with cells, those that can be seen and that have numbers come first.
        let (mut best, mut rank, mut first, mut filled) = (Vec::new(), 0, None, 0);
        for sheet in book
            .sheets_metadata()
            .to_vec()
            .into_iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        {
            let text = text_of(&mut book, &sheet.name, limit, is_stale);
            if text.as_ref().is_ok_and(String::is_empty) {
                continue;
            }
            let own = 1
                + 2 * u8::from(text.as_deref().map_or(true, has_numbers))
                + u8::from(sheet.visible == SheetVisible::Visible);
            if own > rank {
                (best, rank, first) = (Vec::new(), own, Some(text));
            }
            best.extend((own == rank).then_some(sheet.name));
            filled += 1;
        }
        match (first, &best[..]) {
            (Some(text), [_]) => Ok((
                text?,
                (filled > 1).then(|| {
                    format!(
                        "has several sheets, and only `{}` has data, so that is read",
                        listed(&best)
                    )
                }),
            )),
            (_, [first, ..]) => Err(format!(
                "has the sheets `{}`: choose one by adding `#{}` to the file's name",
                listed(&best),
                crate::words::printable(first)
            )),
            _ => Err("has no cells".into()),
        }
    };
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(unreadable("it is damaged")))
}

/// Whether a row has two numbers or times, as no page of notes does.
fn has_numbers(text: &str) -> bool {
    let is_number = |cell: &&str| {
        cell.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit() || c == '=')
    };
    text.lines().any(|line| line.split('\t').filter(is_number).count() > 1)
}

/// A program that cannot calculate sets this flag, and leaves 0 or nothing as each formula's value.
fn asks_to_be_calculated(bytes: &[u8]) -> bool {
    let read = || {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
        io::read_to_string(archive.by_name("xl/workbook.xml").ok()?).ok()
    };
    read().is_some_and(|xml| {
        ["\"1", "\"true"].iter().any(|yes| xml.contains(&format!("fullCalcOnLoad={yes}")))
    })
}

fn unreadable(cause: impl std::fmt::Display) -> String {
    format!("cannot be read as a workbook: {cause}")
}

fn too_large(limit: u64) -> String {
    format!(
        "unpacks to more than {} MiB, the limit for a workbook of its size: save the sheet as CSV",
        limit >> 20
    )
}

/// Counts until `limit` is passed. The sizes that an archive declares may be false.
fn unpacked_size(bytes: &[u8], limit: u64) -> zip::result::ZipResult<u64> {
    let (mut archive, mut total) = (zip::ZipArchive::new(Cursor::new(bytes))?, 0);
    for index in 0..archive.len() {
        total += io::copy(&mut archive.by_index(index)?.take(limit + 1 - total), &mut io::sink())?;
        if total > limit {
            break;
        }
    }
    Ok(total)
}

fn text_of(book: &mut Book, name: &str, limit: u64, is_stale: bool) -> Result<String, String> {
    let (mut text, mut place) = (String::new(), (0, 0));
    let mut add = |(row, column): (usize, usize), data: &Data| {
        if *data == Data::Empty {
            return Ok(());
        }
        if (row, column) < place {
            return Err(unreadable("its cells are out of order"));
        }
        let tabs = if row > place.0 { column } else { column - place.1 };
        if (text.len() + row - place.0 + tabs) as u64 > limit {
            return Err(too_large(limit));
        }
        text.extend(
            std::iter::repeat_n('\n', row - place.0).chain(std::iter::repeat_n('\t', tabs)),
        );
        text += &cell(data);
        place = (row, column);
        Ok(())
    };
    if let Sheets::Xlsx(book) = book {
        // Cell by cell: a range would hold every empty one between two far corners.
        let mut cells = book.worksheet_cells_reader(name).map_err(unreadable)?;
        while let Some(found) = cells.next_cell_with_formula().map_err(unreadable)? {
            let value = Data::from(found.value);
            let has_none = value == Data::Empty || (is_stale && value == Data::Float(0.0));
            let formula = found
                .formula
                .filter(|_| has_none)
                .map(|formula| Data::String(format!("={formula}{UNCALCULATED}")));
            add((found.pos.0 as usize, found.pos.1 as usize), &formula.unwrap_or(value))?;
        }
    } else {
        let range = book.worksheet_range(name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            add((top as usize + row, left as usize + column), data)?;
        }
    }
    Ok(text)
}

fn cell(data: &Data) -> String {
    match data {
        // 1.234 could be read as a thousand and more, and 1.2340 cannot.
        Data::Float(value) if value.fract() != 0.0 => format!("{value}0"),
        Data::DateTime(time) => date_or_duration(time),
        Data::DurationIso(text) => text
            .parse::<jiff::SignedDuration>()
            .map_or_else(|_| text.clone(), |duration| duration_text(duration.as_secs_f64())),
        Data::String(text) if text.contains(['\t', '\n', '\r', '"']) => {
            format!("\"{}\"", text.replace(['\t', '\n', '\r'], " ").replace('"', "\"\""))
        }
        other => other.to_string(),
    }
}

fn date_or_duration(time: &ExcelDateTime) -> String {
    /// A time of day with no date, or an elapsed time, is a small number of days.
    const FIRST_DATE: f64 = 366.0;
    if time.is_duration() {
        let days = time.as_f64().floor();
        return format!("{days} days {}", duration_text(86_400.0 * (time.as_f64() - days)));
    } else if time.as_f64() < FIRST_DATE {
        return duration_text(86_400.0 * time.as_f64());
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
}

fn duration_text(seconds: f64) -> String {
    let (sign, micros) =
        (if seconds < 0.0 { "-" } else { "" }, (1e6 * seconds.abs()).round() as u64);
    let whole = micros / 1_000_000;
    format!(
        "{sign}{}:{:02}:{:02}.{:06}",
        whole / 3600,
        whole / 60 % 60,
        whole % 60,
        micros % 1_000_000
    )
}
