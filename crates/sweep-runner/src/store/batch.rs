//! One batch file. All integers are little-endian.
//!
//! ```text
//! "hfsweepB"  version: u32  index length: u32  index  CRC-32 of all before it: u32  records
//! index entry: case id: u64  failed: u8  record length: u32  record's CRC-32: u32
//! ```
//!
//! Every format version keeps the first line, so a newer file can be told from a damaged one.
//! Each record has its own checksum, so damage costs only the cases that it touches.

use super::{batch_folder, check_format};
use crate::case::CaseId;
use crate::files;
use anyhow::Result;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub const EXTENSION: &str = "batch";
const MAGIC: &[u8; 8] = b"hfsweepB";
const ENTRY_BYTES: usize = 17;
/// The longest that a finished case waits to be saved, and so the most that a kill loses.
const MAX_WAIT: Duration = Duration::from_secs(3);
const MAX_BYTES: usize = 32 << 20;

/// Where a record is in its batch.
#[derive(Clone, Copy, PartialEq)]
pub struct Entry {
    pub id: CaseId,
    pub failed: bool,
    pub checksum: u32,
    pub format_version: u32,
    offset: u64,
    length: u32,
}

impl Entry {
    /// Reads the record into `buffer`, and returns whether it is whole.
    pub fn read(&self, mut file: &File, buffer: &mut Vec<u8>) -> std::io::Result<bool> {
        buffer.resize(self.length as usize, 0);
        file.seek(SeekFrom::Start(self.offset))?;
        match file.read_exact(buffer) {
            Err(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => Ok(false),
            other => other.map(|()| crc32fast::hash(buffer) == self.checksum),
        }
    }
}

/// The index of a batch. `None` if it is damaged.
pub fn read_index(file: &File, path: &Path) -> Result<Option<Vec<Entry>>> {
    let word = |bytes: &[u8], at: usize| u32::from_le_bytes(std::array::from_fn(|k| bytes[at + k]));
    let mut head = Vec::new();
    if file.take(16).read_to_end(&mut head)? < 16 || !head.starts_with(MAGIC) {
        return Ok(None);
    }
    let end = 16 + word(&head, 12) as usize;
    file.take(end as u64 - 12).read_to_end(&mut head)?;
    if head.len() < end + 4 || crc32fast::hash(&head[..end]) != word(&head, end) {
        return Ok(None);
    }
    check_format(word(&head, 8).into(), path)?;
    let mut next = head.len() as u64;
    let entries = head[16..end].as_chunks::<ENTRY_BYTES>().0.iter().map(|bytes| {
        let (id, length) =
            (CaseId(u64::from_le_bytes(std::array::from_fn(|k| bytes[k]))), word(bytes, 9));
        next += u64::from(length);
        Entry {
            id,
            failed: bytes[8] != 0,
            checksum: word(bytes, 13),
            format_version: word(&head, 8),
            offset: next - u64::from(length),
            length,
        }
    });
    Ok(Some(entries.collect()))
}

/// Gathers finished cases, and saves them as a batch every few seconds.
pub struct BatchWriter {
    folder: PathBuf,
    format_version: u32,
    index: Vec<u8>,
    records: Vec<u8>,
    oldest: Option<Instant>,
}

impl BatchWriter {
    /// For records in the format `format_version`.
    pub fn new(folder: &Path, format_version: u32) -> Self {
        Self {
            folder: batch_folder(folder),
            format_version,
            index: Vec::new(),
            records: Vec::new(),
            oldest: None,
        }
    }

    pub fn push(&mut self, id: CaseId, failed: bool, record: &[u8]) {
        self.index.extend(id.0.to_le_bytes());
        self.index.push(failed.into());
        self.index.extend((record.len() as u32).to_le_bytes());
        self.index.extend(crc32fast::hash(record).to_le_bytes());
        self.records.extend(record);
        self.oldest.get_or_insert_with(Instant::now);
    }

    pub fn save_if_due(&mut self) -> Result<()> {
        let due = self.oldest.is_some_and(|oldest| oldest.elapsed() >= MAX_WAIT)
            || self.records.len() >= MAX_BYTES;
        if due { self.save() } else { Ok(()) }
    }

    pub fn save(&mut self) -> Result<()> {
        if self.oldest.take().is_none() {
            return Ok(());
        }
        let head = [
            &MAGIC[..],
            &self.format_version.to_le_bytes(),
            &(self.index.len() as u32).to_le_bytes(),
            &self.index,
        ]
        .concat();
        let path = self.folder.join(files::unique_name()).with_extension(EXTENSION);
        files::write(&path, &[&head, &crc32fast::hash(&head).to_le_bytes(), &self.records])?;
        self.index.clear();
        self.records.clear();
        Ok(())
    }
}
