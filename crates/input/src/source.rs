//! The texts that were read, and errors that point into them.

use super::{dialects, encoding, workbook};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::collections::HashMap;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

const MAX_FILE_BYTES: u64 = 16 << 20;
/// What each line feed becomes once UTF-16 has lost a byte, so that all the later rows seem one cell. It is no character.
const SHIFTED_LINE_FEED: char = '\u{a00}';

/// A stretch of one source.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    source: u32,
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(source: usize, range: Range<usize>) -> Self {
        Self { source: source as u32, start: range.start as u32, end: range.end as u32 }
    }

    pub fn error(self, message: impl Into<String>) -> InputError {
        InputError { message: message.into(), span: self }
    }
}

#[derive(Debug)]
pub struct InputError {
    pub message: String,
    pub span: Span,
}

#[derive(Default)]
pub struct Sources {
    /// Each name and its text.
    texts: Vec<(String, String)>,
    /// The sources that came from files.
    files: HashMap<PathBuf, usize>,
    /// Whether the disk is out of bounds.
    is_closed: bool,
    pub warnings: Vec<String>,
}

impl Sources {
    /// For text that must not reach the disk, whatever paths it names.
    pub fn closed() -> Self {
        Self { is_closed: true, ..Self::default() }
    }

    pub fn add(&mut self, name: &str, text: String) -> usize {
        self.texts.push((name.to_owned(), text));
        self.texts.len() - 1
    }

    /// Reads and decodes a file, once however often it is named. The error is a message.
    pub fn read(&mut self, path: &Path) -> Result<usize, String> {
        self.read_up_to(path, MAX_FILE_BYTES)
    }

    /// Lets `text` stand for the file `name`.
    pub fn provide(&mut self, name: &str, text: &str) {
        let source = self.add(name, text.replace("\r\n", "\n"));
        self.files.insert(name.into(), source);
    }

    /// As [`Self::read`], with another limit on the size in bytes.
    pub fn read_up_to(&mut self, path: &Path, limit: u64) -> Result<usize, String> {
        let name = path.display().to_string();
        if let Some(source) = self.files.get(path) {
            return Ok(*source);
        }
        if self.is_closed {
            return Err("no file is read here: name it in a sweep file, and start from that".into());
        }
        let workbook = workbook::split(path);
        let file = workbook.as_ref().map_or(path, |workbook| &workbook.0);
        let cannot_read = |error: std::io::Error| format!("cannot read {name}: {error}");
        let too_large = || format!("{name} is larger than the limit of {} MiB", limit >> 20);
        let file = std::fs::File::open(file).map_err(cannot_read)?;
        let size = file.metadata().map_err(cannot_read)?.len();
        if size > limit {
            return Err(too_large());
        }
        // A pipe has no size to tell beforehand.
        let mut file = file.take(limit + 1);
        let decoded = match workbook {
            Some((_, sheet)) => {
                let mut bytes = Vec::new();
                file.read_to_end(&mut bytes).map_err(cannot_read)?;
                workbook::to_text(bytes, sheet.as_deref(), limit)
            }
            None => Ok((encoding::decode(&mut file, size as usize).map_err(cannot_read)?, None)),
        };
        if file.limit() == 0 {
            return Err(too_large());
        }
        let (text, warning) = decoded.map_err(|cause| format!("{name} {cause}"))?;
        if text.contains('\0') {
            return Err(format!(
                "{name} is not UTF-8 text: from a spreadsheet, save it as \"CSV UTF-8\""
            ));
        }
        if let Some(at) = text.find(SHIFTED_LINE_FEED) {
            let line = line_number(&text, at);
            return Err(format!(
                "{name} is damaged: from line {line} on, its UTF-16 is out of step by a byte"
            ));
        }
        self.warnings.extend(warning.map(|warning| format!("{name} {warning}")));
        let source = self.add(&name, dialects::as_table(text));
        self.files.insert(path.to_owned(), source);
        Ok(source)
    }

    /// Frees the text of a file that no error will point into any more. It is read again if it is needed.
    pub(crate) fn release(&mut self, path: &Path) {
        if let Some(source) = path.is_file().then(|| self.files.remove(path)).flatten() {
            self.texts[source].1 = String::new();
        }
    }

    pub fn text(&self, source: usize) -> &str {
        &self.texts[source].1
    }

    /// The message, over the line that it is about.
    pub fn explain(&self, error: &InputError) -> String {
        let (name, text) = &self.texts[error.span.source as usize];
        let start = text.floor_char_boundary(error.span.start as usize);
        let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let end = text.floor_char_boundary(error.span.end as usize).clamp(start, line_end);
        // The renderer indexes all that it is given, and a record may be a gigabyte.
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let from = text.ceil_char_boundary(line_start.max(start.saturating_sub(2000)));
        let to = text.floor_char_boundary(line_end.min(start + 2000));
        let snippet = Snippet::source(&text[from..to])
            .line_start(line_number(text, start))
            .path(name)
            .annotation(AnnotationKind::Primary.span(start - from..end.min(to) - from));
        let drawn = Renderer::plain()
            .render(&[Level::ERROR.primary_title(&error.message).element(snippet)]);
        drawn.trim_start_matches("error: ").into()
    }
}

/// Of the line that holds the byte at `offset`, from 1.
pub fn line_number(text: &str, offset: usize) -> usize {
    text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count() + 1
}
