//! The disk. Only "not found" means absent: what cannot be read is an error, never taken for nothing.
//! What we write goes through a `draft`.

mod draft;
mod figure;

use crate::Observer;
use crate::error::bad_input;
use crate::observer::tell;
use anyhow::{Context, Result};
pub use draft::{Draft, FolderDraft, remove_stale_drafts, write};
pub use figure::{FigureFlags, refused};
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

/// `None` if `path` is not there. A link that leads nowhere, as to a disk that is not mounted, is an error.
pub fn if_present<T>(path: &Path, outcome: io::Result<T>) -> Result<Option<T>> {
    let is_broken_link = |path: &Path| path.is_symlink() && path.metadata().is_err();
    match outcome {
        Err(error)
            if error.kind() == ErrorKind::NotFound && !path.ancestors().any(is_broken_link) =>
        {
            Ok(None)
        }
        Err(error) if error.kind() == ErrorKind::NotADirectory => {
            let file = path.ancestors().find(|path| path.is_file()).unwrap_or(path);
            Err(bad_input!("{} is a file, where a folder is needed", file.display()))
        }
        outcome => outcome.map(Some).with_context(|| cannot_read(path)),
    }
}

pub fn metadata(path: &Path) -> Result<Option<Metadata>> {
    if_present(path, path.metadata())
}

pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    if_present(path, fs::read(path))
}

pub fn open(path: &Path) -> Result<Option<File>> {
    if_present(path, File::open(path))
}

/// What a folder holds, sorted; nothing if it is not there. macOS leaves a `._` file beside each
/// that it copies, and those are passed over.
pub fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = if_present(folder, entries)?.unwrap_or_default();
    paths
        .retain(|path| !path.file_name().unwrap_or_default().as_encoded_bytes().starts_with(b"._"));
    paths.sort();
    Ok(paths)
}

pub fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => {
            Err(error).with_context(|| format!("cannot remove {}", path.display()))
        }
        _ => Ok(()),
    }
}

/// Returns whether the folder is gone.
pub fn remove_if_empty(folder: &Path) -> Result<bool> {
    match fs::remove_dir(folder) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(true),
        Err(_) if folder.is_symlink() => Ok(false),
        Err(error) if error.kind() == ErrorKind::DirectoryNotEmpty => Ok(false),
        Err(error) => Err(error).with_context(|| format!("cannot remove {}", folder.display())),
    }
}

pub fn create_folder(folder: &Path) -> Result<()> {
    metadata(&folder.join("."))?;
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))
}

pub fn cannot_read(path: &Path) -> String {
    format!("cannot read {}", path.display())
}

pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// The error for a file of ours whose name someone else's file has taken.
pub fn not_ours(path: &Path) -> anyhow::Error {
    bad_input!(
        "{} was not written by hfsweep, so it is left alone: move it, or use another folder",
        path.display()
    )
}

/// The first bytes of a file, if it is there.
pub fn head(path: &Path, length: u64) -> Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(length).read_to_end(&mut bytes));
    Ok(if_present(path, read)?.map(|_| bytes))
}

/// The CRC-32 of a file, if it is there.
pub fn checksum(path: &Path) -> Result<Option<u32>> {
    if_present(path, File::open(path).and_then(checksum_of))
}

pub fn checksum_of(mut bytes: impl Read) -> io::Result<u32> {
    let mut buffer = vec![0; 1 << 18];
    let mut hasher = crc32fast::Hasher::new();
    loop {
        match bytes.read(&mut buffer)? {
            0 => return Ok(hasher.finalize()),
            length => hasher.update(&buffer[..length]),
        }
    }
}

/// Keeps a damaged file under another name: being damaged, it cannot be proved to be ours.
pub fn set_aside(path: &Path, observer: &mut dyn Observer) -> Result<()> {
    let mut kept = path.as_os_str().to_owned();
    kept.push(format!(".damaged-{:08x}", fastrand::u32(..)));
    match fs::rename(path, &kept) {
        Ok(()) => tell!(
            observer,
            "warning: {} is damaged; it is kept as {} and written anew",
            path.display(),
            kept.display()
        ),
        // Another process on this folder was quicker.
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => return Err(error).with_context(|| cannot_write(path)),
    }
    Ok(())
}

/// A name that sorts by time and that no other process, on any host, will choose.
pub fn unique_name() -> String {
    // The process's id tells apart the children of a fork, which inherit one random state.
    let random = (fastrand::u64(..) >> 16) ^ u64::from(std::process::id());
    format!("{}-{random:012x}", jiff::Timestamp::now().strftime("%Y%m%dT%H%M%S%6f"))
}
