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
/// Where a figure of an older index goes when it makes way.
const INHERITED: &str = "figures/earlier";

/// What is known of a file that `plot` wrote.
#[derive(Serialize, Deserialize)]
struct Entry {
    checksum: u32,
    /// The options that asked for it; empty if it was drawn unasked.
    request: String,
    /// Tells the tables that it shows from others.
    tables: String,
    /// Whether it comes from an older index, which does not tell if it was asked for.
    is_inherited: bool,
}

/// The drawn files of a results folder.
pub struct Gallery<'a> {
    folder: &'a Path,
    /// As in an [`Entry`], of the tables that the folder has now.
    tables: String,
    /// By path within the folder.
    index: BTreeMap<String, Entry>,
    /// Whether a figure has gone to [`INHERITED`].
    has_set_aside: bool,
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
            let file = file_name(name);
            Path::new(file).file_name().is_some_and(|own| own == file)
        });
        Ok(Self { folder, tables, index, has_set_aside: false })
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
            let entry = Entry {
                checksum: crc32fast::hash(&artifact.bytes),
                request: request.clone(),
                tables: self.tables.clone(),
                is_inherited: false,
            };
            let checksum = entry.checksum;
            let old = self.index.insert(name.clone(), entry);
            if old.is_some_and(|old| old.is_inherited && old.checksum != checksum) {
                self.set_aside(name)?;
            }
            files::write(&self.folder.join(name), &[&artifact.bytes])?;
        }
        let removed = self.clear_out(&places, request.is_empty())?;
        files::write(&self.folder.join(INDEX), &[&serde_json::to_vec(&self.index)?])?;

        if removed > 0 && !request.is_empty() {
            let files = count(removed, "file");
            tell!(
                observer,
                "removed {files} of earlier tables; a plain `hfsweep plot` draws them anew"
            );
        }
        self.report(&places, observer);
        Ok(places.iter().map(|place| self.folder.join(&place.name)).collect())
    }

    /// Names each file that is not what its name suggests.
    fn report(&self, places: &[Place], observer: &mut dyn Observer) {
        if self.has_set_aside {
            let folder = self.folder.join(INHERITED);
            tell!(
                observer,
                "warning: the figures of an older release are kept in {}",
                folder.display()
            );
        }
        let displaced = places.iter().filter(|place| place.name != place.artifact.path);
        if let Some(names) = listed(displaced.map(|place| &place.name)) {
            tell!(
                observer,
                "warning: drawn under new names, since the usual ones hold figures that were edited, \
                 or asked for with other options: {names}"
            );
        }
        let outdated = self.index.iter().filter(|(_, entry)| entry.tables != self.tables);
        if let Some(names) = listed(outdated.map(|(name, _)| name)) {
            tell!(observer, "warning: left as they are, though drawn from earlier tables: {names}");
        }
    }

    fn set_aside(&mut self, name: &str) -> Result<()> {
        if let Some(bytes) = files::read(&self.folder.join(name))? {
            files::write(&self.folder.join(INHERITED).join(file_name(name)), &[&bytes])?;
            self.has_set_aside = true;
        }
        Ok(())
    }

    /// The first of `name.svg`, `name_v2.svg` and so on that `artifact` may have.
    fn place<'b>(&self, artifact: &'b Artifact, request: &str) -> Result<Place<'b>> {
        let (stem, extension) = artifact.path.rsplit_once('.').unwrap_or((&artifact.path, ""));
        // The SVG and the PNG of one number must be the same figure.
        let is_for_another = |stem: &String| {
            self.index
                .iter()
                .any(|(name, entry)| name.starts_with(stem) && entry.request != request)
        };
        let stems = (2..).map(|number| format!("{stem}_v{number}."));
        let mut stems = stems.filter(|stem| !is_for_another(stem));
        let mut name = artifact.path.clone();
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
            if name == artifact.path && !was_ours {
                return Err(files::not_ours(&self.folder.join(&name)));
            }
            name = stems.next().unwrap_or_default() + extension;
        }
        Ok(Place { artifact, name, request: request.into() })
    }

    /// Removes the unasked, unedited figures that would pass for current ones: those of other tables,
    /// and after a plain plot all that it did not draw. Returns how many there were.
    fn clear_out(&mut self, drawn: &[Place], is_plain: bool) -> Result<usize> {
        let mut removed = 0;
        for (name, entry) in std::mem::take(&mut self.index) {
            let path = self.folder.join(&name);
            let Some(checksum) = files::checksum(&path)? else { continue };
            let is_outdated = entry.tables != self.tables;
            let is_left_over = is_plain && drawn.iter().all(|place| place.name != name);
            let is_ours = entry.request.is_empty() && entry.checksum == checksum;
            if is_ours && (is_outdated || is_left_over) {
                if entry.is_inherited {
                    self.set_aside(&name)?;
                }
                files::remove(&path)?;
                removed += 1;
            } else {
                self.index.insert(name, entry);
            }
        }
        Ok(removed)
    }
}

fn stamp(origin: &Origin) -> String {
    format!("{} {} {}", origin.sweep_digest, origin.solver_version, origin.missing_cases)
}

/// Reads the index of releases up to 0.4, which has only checksums, and a stamp of the sweep. Their maps
/// and PDFs stay, as if asked for. Their other figures make way, and are copied first.
fn index_of_checksums(bytes: &[u8], origin: &Origin) -> BTreeMap<String, Entry> {
    let mut checksums: BTreeMap<String, u32> = serde_json::from_slice(bytes).unwrap_or_default();
    let is_current =
        checksums.remove("sweep") == Some(crc32fast::hash(origin.sweep_digest.as_bytes()));
    let tables = if is_current { stamp(origin) } else { String::new() };
    let entry = |(name, checksum): (String, u32)| {
        let is_asked = name.contains("/map_") || name.ends_with(".pdf");
        let request = if is_asked { "unknown" } else { "" }.into();
        let is_inherited = !is_asked && name.starts_with("figures/");
        (name, Entry { checksum, request, tables: tables.clone(), is_inherited })
    };
    checksums.into_iter().map(entry).collect()
}

fn file_name(name: &str) -> &str {
    name.strip_prefix("figures/").unwrap_or(name)
}

/// `None` if there are none.
fn listed<'a>(names: impl Iterator<Item = &'a String>) -> Option<String> {
    let names: Vec<&str> = names.map(|name| file_name(name)).collect();
    (!names.is_empty()).then(|| names.join(", "))
}
