//! Where each figure goes, and which of those that are there may be replaced or removed.
//!
//! A figure that a plain `plot` drew is ours to redraw. One that was asked for with options is replaced
//! only by the same request. One that was edited, or that the index does not know, is never touched.

use crate::observer::tell;
use crate::tables::Origin;
use crate::{Observer, files};
use anyhow::Result;
use figures::Artifact;
use input::words::count;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const INDEX: &str = "figures/.hfsweep-index";
/// The most figures that a message names.
const MAX_NAMED: usize = 3;

/// What is known of a file that `plot` wrote.
#[derive(Serialize, Deserialize)]
struct Entry {
    checksum: u32,
    /// The options that asked for it; empty if it was drawn unasked.
    request: String,
    /// Tells the tables that it shows from others.
    tables: String,
}

/// The drawn files of a results folder.
pub struct Gallery<'a> {
    folder: &'a Path,
    /// As in an [`Entry`], of the tables that the folder has now.
    tables: String,
    /// By path within the folder.
    index: BTreeMap<String, Entry>,
}

/// Where an artifact goes.
struct Place<'a> {
    artifact: &'a Artifact,
    name: String,
    request: String,
}

impl<'a> Gallery<'a> {
    /// `origin` is that of the folder's tables.
    pub fn open(folder: &'a Path, origin: &Origin) -> Result<Self> {
        let tables = stamp(origin);
        let bytes = files::read(&folder.join(INDEX))?.unwrap_or_default();
        // With a damaged index no figure is known to be ours, so none is replaced.
        let mut index =
            serde_json::from_slice(&bytes).unwrap_or_else(|_| index_of_checksums(&bytes, origin));
        // A folder may come from anyone, and its index must not lead out of it.
        index.retain(|name, _| {
            let file = name.strip_prefix("figures/").unwrap_or(name);
            Path::new(file).file_name().is_some_and(|own| own == file)
        });
        Ok(Self { folder, tables, index })
    }

    /// Writes `artifacts`, which `request` asked for, and returns their paths.
    pub fn publish(
        mut self,
        artifacts: &[Artifact],
        request: &str,
        observer: &mut dyn Observer,
    ) -> Result<Vec<PathBuf>> {
        let mut places = Vec::new();
        for artifact in artifacts {
            // The page comes with every set of figures, so no options ask for it.
            let request = if artifact.is_figure() { request } else { "" };
            places.push(self.place(artifact, request)?);
        }
        for Place { artifact, name, request } in &places {
            files::write(&self.folder.join(name), &[&artifact.bytes])?;
            let entry = Entry {
                checksum: crc32fast::hash(&artifact.bytes),
                request: request.clone(),
                tables: self.tables.clone(),
            };
            self.index.insert(name.clone(), entry);
        }
        let outdated = self.clear_out(&places, request.is_empty())?;
        files::write(&self.folder.join(INDEX), &[&serde_json::to_vec(&self.index)?])?;

        let displaced = places.iter().filter(|place| place.name != place.artifact.path);
        let displaced: Vec<String> =
            displaced.map(|place| format!("{} for {}", place.name, place.artifact.path)).collect();
        if !displaced.is_empty() {
            tell!(
                observer,
                "warning: a figure that was edited, or asked for with other options, keeps its \
                 name, so look at {}",
                some_of(&displaced)
            );
        }
        if !outdated.is_empty() {
            tell!(
                observer,
                "warning: left as they are, though drawn from earlier tables: {}",
                some_of(&outdated)
            );
        }
        Ok(places.iter().map(|place| self.folder.join(&place.name)).collect())
    }

    /// The first of `name.svg`, `name-2.svg` and so on that `artifact` may have.
    fn place<'b>(&self, artifact: &'b Artifact, request: &str) -> Result<Place<'b>> {
        let (stem, extension) = artifact.path.rsplit_once('.').unwrap_or((&artifact.path, ""));
        let mut name = artifact.path.clone();
        let mut number = 1;
        // Each turn of this loop finds another file, so it ends.
        while let Some(bytes) = files::read(&self.folder.join(&name))? {
            let entry = self.index.get(&name);
            let earlier_request = entry.map_or("", |entry| &entry.request);
            let is_unedited = entry.is_some_and(|entry| entry.checksum == crc32fast::hash(&bytes));
            if is_unedited && (earlier_request.is_empty() || earlier_request == request) {
                break;
            }
            if bytes == artifact.bytes {
                // Nothing is lost, and what was asked for stays so.
                let request = if earlier_request.is_empty() { request } else { earlier_request };
                return Ok(Place { artifact, name, request: request.into() });
            }
            // An editor of pictures may drop our signature.
            let was_ours =
                figures::is_artifact(&bytes) || (entry.is_some() && artifact.is_figure());
            if number == 1 && !was_ours {
                return Err(files::not_ours(&self.folder.join(&name)));
            }
            number += 1;
            name = format!("{stem}-{number}.{extension}");
        }
        Ok(Place { artifact, name, request: request.into() })
    }

    /// Removes the unasked, unedited figures that would pass for current ones: those of other tables,
    /// and after a plain plot all that it did not draw. Returns the names of the other tables' that stay.
    fn clear_out(&mut self, drawn: &[Place], is_plain: bool) -> Result<Vec<String>> {
        let mut outdated = Vec::new();
        for (name, entry) in std::mem::take(&mut self.index) {
            let path = self.folder.join(&name);
            let Some(checksum) = files::checksum(&path)? else { continue };
            let is_outdated = entry.tables != self.tables;
            let is_left_over = is_plain && drawn.iter().all(|place| place.name != name);
            let is_ours = entry.request.is_empty() && entry.checksum == checksum;
            if is_ours && (is_outdated || is_left_over) {
                files::remove(&path)?;
                continue;
            }
            if is_outdated {
                outdated.push(name.clone());
            }
            self.index.insert(name, entry);
        }
        Ok(outdated)
    }
}

fn stamp(origin: &Origin) -> String {
    format!("{} {} {}", origin.sweep_digest, origin.solver_version, origin.missing_cases)
}

/// Reads the index of releases up to 0.4, which has only checksums, and a stamp of the sweep. Their maps
/// and PDFs may have been asked for, with options that are not known.
fn index_of_checksums(bytes: &[u8], origin: &Origin) -> BTreeMap<String, Entry> {
    let mut checksums: BTreeMap<String, u32> = serde_json::from_slice(bytes).unwrap_or_default();
    let is_current =
        checksums.remove("sweep") == Some(crc32fast::hash(origin.sweep_digest.as_bytes()));
    let tables = if is_current { stamp(origin) } else { String::new() };
    let entry = |(name, checksum): (String, u32)| {
        let is_asked = name.contains("/map_") || name.ends_with(".pdf");
        let request = if is_asked { "unknown" } else { "" }.into();
        (name, Entry { checksum, request, tables: tables.clone() })
    };
    checksums.into_iter().map(entry).collect()
}

fn some_of(names: &[String]) -> String {
    match names.len().saturating_sub(MAX_NAMED) {
        0 => names.join(", "),
        rest => format!("{}, and {}", names[..MAX_NAMED].join(", "), count(rest, "more file")),
    }
}
