//! A table's own checksum. Parquet has one for each page, but the writer that we use leaves it out.
//!
//! It is the CRC-32 of the whole file, as eight hexadecimal digits in the footer. While it is worked
//! out, those digits count as zeros.

use crate::files;
use crate::store::batch_folder;
use anyhow::{Context, Result};
use parquet::file::metadata::KeyValue;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub const KEY: &str = "hfsweep.checksum";
const ZEROS: &str = "00000000";

pub fn placeholder() -> KeyValue {
    KeyValue::new(KEY.into(), ZEROS.to_owned())
}

/// Puts the checksum in place of the [`placeholder`] of a finished file.
pub fn seal(path: &Path) -> Result<()> {
    let seal = || {
        let mut file = File::options().read(true).write(true).open(path)?;
        let found = Digits::of(&mut file)?.ok_or(io::ErrorKind::InvalidData)?;
        file.seek(SeekFrom::Start(found.offset))?;
        file.write_all(found.due.as_bytes())
    };
    seal().with_context(|| files::cannot_write(path))
}

/// Whether a Parquet file is as it was sealed. `None` if it has no checksum.
pub fn is_intact(path: &Path) -> Result<Option<bool>> {
    let digits = File::open(path).and_then(|mut file| Digits::of(&mut file));
    let digits = digits.with_context(|| files::cannot_read(path))?;
    Ok(digits.map(|digits| digits.stored == digits.due.as_bytes()))
}

/// A line that ends with the CRC-32 of each table of the sweep, as they were last written.
pub fn receipt_path(folder: &Path) -> PathBuf {
    batch_folder(folder).join("hfsweep-tables.receipt")
}

struct Digits {
    offset: u64,
    stored: [u8; 8],
    due: String,
}

impl Digits {
    fn of(file: &mut File) -> io::Result<Option<Self>> {
        let mut length = [0; 4];
        let end = file.seek(SeekFrom::End(-8))?;
        file.read_exact(&mut length)?;
        let start = end.saturating_sub(u32::from_le_bytes(length).into());
        let mut footer = Vec::new();
        file.seek(SeekFrom::Start(start))?;
        file.read_to_end(&mut footer)?;
        // Thrift's mark for the next field, a string, and its length. A label that imitates this is in
        // the columns' statistics, which come earlier.
        let lead = [KEY.as_bytes(), b"\x18\x08"].concat();
        let found = footer.windows(lead.len() + 8).rposition(|bytes| bytes.starts_with(&lead));
        let Some(at) = found.map(|at| at + lead.len()) else { return Ok(None) };
        let stored = std::array::from_fn(|k| std::mem::replace(&mut footer[at + k], b'0'));
        file.rewind()?;
        let checksum = files::checksum_of(file.take(start).chain(&footer[..]))?;
        Ok(Some(Self { offset: start + at as u64, stored, due: format!("{checksum:08x}") }))
    }
}
