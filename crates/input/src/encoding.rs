//! From bytes, as any editor or spreadsheet saved them, to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, and a warning if its encoding had to be assumed. Both the warning and the error
/// continue a sentence that starts with the file's name.
pub fn decode(bytes: Vec<u8>) -> Result<(String, Option<String>), String> {
    // A record may be a gigabyte, and is not copied if it is UTF-8.
    let (text, warning) = match String::from_utf8(bytes) {
        Ok(text) if unmarked_utf16(text.as_bytes()).is_none() => (text, None),
        Ok(text) => converted(text.as_bytes())?,
        Err(error) => converted(error.as_bytes())?,
    };
    if text.contains('\0') {
        return Err("is not text in UTF-8, UTF-16 or a Windows code page: from a spreadsheet, save it as \"CSV UTF-8\"".into());
    }
    Ok((with_plain_line_ends(text), warning))
}

/// Carriage returns before a line feed go, and any other ends a line.
fn with_plain_line_ends(text: String) -> String {
    let end = text.trim_end_matches('\u{1a}').len();
    let start = end - text[..end].trim_start_matches('\u{feff}').len();
    let (mut bytes, mut kept, mut returns) = (text.into_bytes(), 0, 0);
    for index in start..end {
        let byte = bytes[index];
        if byte == b'\r' {
            returns += 1;
            continue;
        }
        let lone = std::mem::take(&mut returns) * usize::from(byte != b'\n');
        bytes[kept..kept + lone].fill(b'\n');
        bytes[kept + lone] = byte;
        kept += lone + 1;
    }
    bytes.truncate(kept);
    bytes.extend(std::iter::repeat_n(b'\n', returns));
    String::from_utf8(bytes).expect("only whole characters were removed")
}

fn converted(bytes: &[u8]) -> Result<(String, Option<String>), String> {
    let (marked, mark_length) =
        Encoding::for_bom(bytes).map_or((None, 0), |(encoding, length)| (Some(encoding), length));
    let (known, bytes) = (marked.or_else(|| unmarked_utf16(bytes)), &bytes[mark_length..]);
    let (text, warning) = match known
        .unwrap_or(UTF_8)
        .decode_without_bom_handling_and_without_replacement(bytes)
    {
        Some(text) => (text, None),
        None if known.is_some() => {
            return Err("has bytes that its encoding does not allow: save it again as UTF-8".into());
        }
        None => {
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            let line = valid.matches('\n').count() + 1;
            let encoding = code_page(bytes).ok_or(format!(
                "is UTF-8 with a stray byte of another encoding in line {line}: type that line \
                 again"
            ))?;
            let warning = format!(
                "is not UTF-8, and is read as {}: if the text of line {line} comes out wrong, \
                 save it as UTF-8",
                encoding.name()
            );
            (encoding.decode_without_bom_handling(bytes).0, Some(warning))
        }
    };
    Ok((text.into_owned(), warning))
}

/// The likeliest code page, which no file marks. They agree on ASCII, so only labels and units
/// can differ. `None` for text that is mostly UTF-8.
fn code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let whole: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    if whole > 2 * bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum::<usize>() {
        return None;
    }
    // A lone µ or é is too little to judge by; a word in another script is enough.
    let Some(word) = bytes.windows(3).position(|run| run.iter().all(|byte| !byte.is_ascii()))
    else {
        return Some(WINDOWS_1252);
    };
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    detector.feed(&bytes[word.saturating_sub(1000)..bytes.len().min(word + 10_000)], false);
    Some(detector.guess(None, chardetng::Utf8Detection::Deny))
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(256)];
    let mostly_zero =
        |half: usize| 2 * pairs.iter().filter(|pair| pair[half] == 0).count() > pairs.len();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(half, _)| mostly_zero(half))
        .map(|(_, encoding)| encoding)
}
