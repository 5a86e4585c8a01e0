//! `DIR/manifest.json`: which sweep the folder holds now, and where and when it was run.

use super::{FORMAT_VERSION, batch_folder, check_format};
use crate::error::bad_input;
use crate::observer::tell;
use crate::{Observer, Sweep, files};
use anyhow::Result;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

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
}

/// The fields that every format version has.
#[derive(Deserialize)]
struct Header {
    generator: String,
    format_version: u64,
    solver_version: Option<u32>,
}

const GENERATOR: &str = "hfsweep";

impl<'a> Manifest<'a> {
    pub fn new(sweep: &'a Sweep) -> Self {
        Self {
            generator: GENERATOR.into(),
            format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            solver_version: sweep.solver_version,
            host: gethostname::gethostname().to_string_lossy().into_owned(),
            started: now(),
            finished: None,
            sweep: Cow::Borrowed(&sweep.resolved),
        }
    }

    pub fn read(folder: &Path) -> Result<Self> {
        Self::read_if_present(folder)?.ok_or_else(|| {
            bad_input!(
                "{} holds no sweep: it has no manifest.json. Start one with `hfsweep run` or \
                 `hfsweep submit`",
                folder.display()
            )
        })
    }

    pub fn read_if_present(folder: &Path) -> Result<Option<Self>> {
        let path = path(folder);
        let Some(bytes) = files::read(&path)? else { return Ok(None) };
        let manifest = header(&bytes, &path)?.and_then(|_| serde_json::from_slice(&bytes).ok());
        let damaged = || {
            bad_input!(
                "{} is damaged, or is not hfsweep's: `hfsweep run` with the sweep file restores it",
                path.display()
            )
        };
        manifest.ok_or_else(damaged).map(Some)
    }

    /// The sweep, with the identities that its cases were stored under.
    pub fn sweep(&self) -> Result<Sweep> {
        Sweep::thaw(&self.sweep, self.solver_version)
    }

    /// Refuses a folder whose manifest is someone else's, or newer, and says if its cases are of
    /// another solver. Returns the path of one that seems to be ours and damaged.
    pub fn check_replaceable(
        folder: &Path,
        observer: &mut dyn Observer,
    ) -> Result<Option<PathBuf>> {
        let (path, now) = (path(folder), solver_core::SOLVER_VERSION);
        let Some(bytes) = files::read(&path)? else { return Ok(None) };
        if let Some(header) = header(&bytes, &path)? {
            if let Some(then) = header.solver_version.filter(|&then| then != now) {
                tell!(
                    observer,
                    "the cases in {} are from solver version {then}, and this is version {now}, \
                     whose results differ slightly: they are solved again. `hfsweep prune` then \
                     frees the old ones",
                    folder.display()
                );
            }
            Ok(None)
        } else if files::metadata(&batch_folder(folder))?.is_some()
            && serde_json::from_slice::<serde::de::IgnoredAny>(&bytes).is_err()
        {
            Ok(Some(path))
        } else {
            Err(files::not_ours(&path))
        }
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        files::write(&path(folder), &[&serde_json::to_vec_pretty(self)?, b"\n"])
    }

    pub fn finish(mut self, folder: &Path) -> Result<()> {
        self.finished = Some(now());
        self.write(folder)
    }
}

fn path(folder: &Path) -> PathBuf {
    folder.join("manifest.json")
}

/// `None` if the file is not a manifest of ours.
fn header(bytes: &[u8], path: &Path) -> Result<Option<Header>> {
    let header =
        serde_json::from_slice::<Header>(bytes).ok().filter(|header| header.generator == GENERATOR);
    header.map(|header| check_format(header.format_version, path).map(|()| header)).transpose()
}

fn now() -> String {
    jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%SZ").to_string()
}
