//! `DIR/manifest.json`: which sweep the folder holds now, and where and when it was run.
//!
//! `collect` and `prune` act on its word alone, so it carries a checksum. That is of its values, not
//! of its text, so that other line endings or indentation do no harm.

use super::{FORMAT_VERSION, batch_folder, check_format};
use crate::error::bad_input;
use crate::observer::tell;
use crate::{Observer, Sweep, files};
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

const GENERATOR: &str = "hfsweep";

#[derive(Serialize, Deserialize)]
pub struct Manifest<'a> {
    /// Always `hfsweep`: it tells our manifest from any other file of that name.
    generator: String,
    format_version: u32,
    pub program_version: String,
    pub solver_version: u32,
    pub host: String,
    pub started: String,
    /// When the tables were last brought up to date.
    pub finished: Option<String>,
    pub sweep: Cow<'a, serde_json::Value>,
    /// Releases up to 0.4 wrote none. Such a manifest never gains one, which would vouch for
    /// whatever had happened to it since.
    #[serde(skip_serializing_if = "Option::is_none")]
    checksum: Option<String>,
}

/// The fields that every format version has.
#[derive(Deserialize)]
struct Header {
    generator: String,
    format_version: u64,
}

/// What is at a manifest's path.
enum Found {
    Nothing,
    /// It says that it is ours, but it is not as we wrote it.
    Changed,
    /// It is not JSON, so it may be anyone's.
    Unreadable,
    Foreign,
    Manifest(Box<Manifest<'static>>),
}

impl<'a> Manifest<'a> {
    pub const FILE: &'static str = "manifest.json";

    pub fn new(sweep: &'a Sweep) -> Self {
        let mut manifest = Self {
            generator: GENERATOR.into(),
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            solver_version: sweep.solver_version,
            host: gethostname::gethostname().to_string_lossy().into_owned(),
            started: now(),
            finished: None,
            sweep: Cow::Borrowed(&sweep.resolved),
            checksum: None,
        };
        manifest.checksum = Some(manifest.due_checksum());
        manifest
    }

    pub fn path(folder: &Path) -> PathBuf {
        folder.join(Self::FILE)
    }

    /// Refuses a folder that has no manifest, whole or not.
    pub fn require(folder: &Path) -> Result<()> {
        files::metadata(&Self::path(folder))?.map(drop).ok_or_else(|| holds_no_sweep(folder))
    }

    pub fn read(folder: &Path) -> Result<Self> {
        Self::read_if_present(folder)?.ok_or_else(|| holds_no_sweep(folder))
    }

    pub fn read_if_present(folder: &Path) -> Result<Option<Self>> {
        let path = Self::path(folder);
        match look(&path)? {
            Found::Nothing => Ok(None),
            Found::Manifest(manifest) => Ok(Some(*manifest)),
            Found::Foreign => Err(files::not_ours(&path)),
            Found::Changed | Found::Unreadable => Err(bad_input!(
                "{} is damaged, or was edited: `hfsweep run` with the sweep file restores it",
                path.display()
            )),
        }
    }

    /// The manifest in the file at `path`, if that is a whole one.
    pub fn read_if_whole(path: &Path) -> Result<Option<Self>> {
        Ok(match look(path)? {
            Found::Manifest(manifest) => Some(*manifest),
            _ => None,
        })
    }

    pub fn has_checksum(&self) -> bool {
        self.checksum.is_some()
    }

    /// The sweep, with the identities that its cases were stored under.
    pub fn sweep(&self) -> Result<Sweep> {
        Sweep::thaw(&self.sweep, self.solver_version)
    }

    /// Refuses a folder whose manifest is someone else's, or newer, and says if its cases are of
    /// another solver. Returns whether it seems to be ours, and damaged.
    pub fn check_replaceable(folder: &Path, observer: &mut dyn Observer) -> Result<bool> {
        let path = Self::path(folder);
        match look(&path)? {
            Found::Nothing => Ok(false),
            Found::Changed => Ok(true),
            Found::Unreadable if files::metadata(&batch_folder(folder))?.is_some() => Ok(true),
            Found::Unreadable | Found::Foreign => Err(files::not_ours(&path)),
            Found::Manifest(manifest) => {
                if manifest.solver_version != solver_core::SOLVER_VERSION {
                    tell!(
                        observer,
                        "the cases in {} are from solver version {}, and this is version {}, whose \
                         results differ slightly: they are solved again",
                        folder.display(),
                        manifest.solver_version,
                        solver_core::SOLVER_VERSION
                    );
                }
                Ok(false)
            }
        }
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        files::write(path, &[&serde_json::to_vec_pretty(self)?, b"\n"])
    }

    pub fn finish(mut self, folder: &Path) -> Result<()> {
        self.finished = Some(now());
        if self.has_checksum() {
            self.checksum = Some(self.due_checksum());
        }
        self.write(&Self::path(folder))
    }

    /// The CRC-32 of the other fields in MessagePack, where a number has only one spelling.
    fn due_checksum(&self) -> String {
        let fields = (
            self.format_version,
            &self.program_version,
            self.solver_version,
            &self.host,
            &self.started,
            &self.finished,
            &self.sweep,
        );
        let bytes = rmp_serde::to_vec(&fields).expect("plain data always encodes");
        format!("{:08x}", crc32fast::hash(&bytes))
    }
}

/// A newer format, or a file that cannot be read, is an error.
fn look(path: &Path) -> Result<Found> {
    let Some(bytes) = files::read(path)? else { return Ok(Found::Nothing) };
    match serde_json::from_slice::<Header>(&bytes) {
        Ok(header) if header.generator == GENERATOR => check_format(header.format_version, path)?,
        Err(error) if !error.is_data() => return Ok(Found::Unreadable),
        _ => return Ok(Found::Foreign),
    }
    let Ok(manifest) = serde_json::from_slice::<Manifest>(&bytes) else {
        return Ok(Found::Changed);
    };
    if manifest.checksum.as_ref().is_some_and(|stored| *stored != manifest.due_checksum()) {
        return Ok(Found::Changed);
    }
    Ok(Found::Manifest(Box::new(manifest)))
}

fn holds_no_sweep(folder: &Path) -> anyhow::Error {
    bad_input!(
        "{} holds no sweep: it has no manifest.json. Start one with `hfsweep run` or `hfsweep submit`",
        folder.display()
    )
}

fn now() -> String {
    jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}
