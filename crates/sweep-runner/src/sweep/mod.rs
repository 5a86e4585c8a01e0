//! From a sweep file to cases.
//!
//! A file's tree, with the command line's `overrides` and any `case_list`, is `read` into a
//! `definition`. That `expand`s into cases, each with an `identity`, and perhaps some `invalid` ones. It can `freeze` into a file
//! that needs no other. Its `recipe` makes further cases, such as those between the values of a `slice`.

mod case_list;
mod definition;
mod expand;
pub mod freeze;
pub mod identity;
mod invalid;
mod migration;
mod outputs;
mod overrides;
mod read;
mod recipe;
mod refined;
pub mod refinement;
pub mod resources;
mod slice;
#[cfg(test)]
mod tests;

use crate::Error;
use crate::case::{Case, CaseId};
use crate::error::{bad_input, explained};
use crate::keys::inputs::{Inputs, Remark};
use crate::keys::{self, Key};
use anyhow::Result;
pub use definition::Varied;
use input::source::{InputError, Sources, Span};
use input::tree::{self, Node};
use input::workbook;
use invalid::Invalid;
pub use invalid::Member;
pub use outputs::Outputs;
pub use read::is_fit;
use recipe::Recipe;
pub use refined::RefinedSlice;
pub use resources::Resources;
pub use slice::Slice;
use solver_core::SOLVER_VERSION;
use std::path::Path;
use std::sync::Arc;

/// A sweep, checked and expanded into its cases.
#[derive(Clone)]
pub struct Sweep {
    /// In the order of the tables' rows, each once.
    pub(crate) cases: Arc<Vec<Case>>,
    /// The combinations that make no case, in the same order.
    pub(crate) invalid: Arc<[Invalid]>,
    pub(crate) varied: Vec<Varied>,
    /// The keys that some range spaces logarithmically.
    pub(crate) logarithmic: Vec<Key>,
    /// Empty if it has no `[refine]`.
    pub(crate) refined: Arc<[RefinedSlice]>,
    /// What each refinement has found. Empty until they have been followed.
    pub(crate) tracings: Vec<refinement::Tracing>,
    pub(crate) outputs: Outputs,
    pub(crate) cluster: Resources,
    /// The sweep as a JSON sweep file that needs no other file.
    pub(crate) resolved: serde_json::Value,
    pub(crate) solver_version: u32,
    pub(crate) warnings: Vec<String>,
    pub(crate) recipe: Arc<Recipe>,
}

impl Sweep {
    /// Reads a sweep file or a list of cases, with `overrides` of the form `key=value`.
    pub fn read(path: &Path, overrides: &[String]) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let source = sources.read(path).map_err(|cause| bad_input!("{cause}"))?;
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let (top, tree) = (Span::new(source, 0..0), || {
            tree::from_text(sources.text(source), source, extension == "json")
        });
        let is_list = ["csv", "tsv"].contains(&&*extension)
            || workbook::split(path).is_some()
            || (["txt", "dat"].contains(&&*extension) && tree().is_err());
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let root = if is_list {
            Ok(Node::table([("cases", Node::word(&name, top))], top))
        } else {
            tree()
        };
        Ok(Self::build(
            sources,
            root,
            path.parent().unwrap_or(Path::new("")),
            overrides,
            SOLVER_VERSION,
        )?)
    }

    /// Reads the text of a JSON sweep file. Each of `lists` is a name that its `cases` may use in
    /// place of a file's, and the text of that list.
    pub fn from_json(text: &str, lists: &[(&str, &str)]) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let source = sources.add("the sweep", text.to_owned());
        lists.iter().for_each(|(name, text)| sources.provide(name, text));
        Ok(Self::build(sources, tree::from_json(text, source), Path::new(""), &[], SOLVER_VERSION)?)
    }

    /// Reads the text of one of our own sweep files.
    pub(crate) fn from_toml(text: &str) -> Result<Self> {
        let mut sources = Sources::closed();
        let source = sources.add("the sweep", text.to_owned());
        Self::build(
            sources,
            tree::from_text(text, source, false),
            Path::new(""),
            &[],
            SOLVER_VERSION,
        )
    }

    /// What the user should hear about, though it is no error.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Expands a resolved sweep into the cases, and identities, that it had under `solver_version`.
    pub(crate) fn thaw(resolved: &serde_json::Value, solver_version: u32) -> Result<Self> {
        let sweep = Self::self_contained("the stored sweep", resolved, solver_version)?;
        Ok(Self { resolved: resolved.clone(), ..sweep })
    }

    /// A sweep that may not be the user's own, such as a page's request. It can make us read no file.
    pub(crate) fn self_contained(
        name: &str,
        json: &serde_json::Value,
        solver_version: u32,
    ) -> Result<Self> {
        let mut sources = Sources::closed();
        let source = sources.add(name, json.to_string());
        let root = tree::from_json(sources.text(source), source);
        Self::build(sources, root, Path::new(""), &[], solver_version)
    }

    /// The one case that command-line flags describe.
    pub(crate) fn from_flags(flags: &[(Key, String)], overrides: &[String]) -> Result<Self> {
        let mut sources = Sources::default();
        let case = overrides::from_flags(&mut sources, flags);
        let span = case.span;
        Self::build(
            sources,
            Ok(Node::table([("case", case)], span)),
            Path::new(""),
            overrides,
            SOLVER_VERSION,
        )
    }

    /// The identity and the expected seconds of each case at `indices`.
    pub(crate) fn costs(&self, indices: &[usize]) -> Vec<(CaseId, f64)> {
        indices
            .iter()
            .map(|&index| &self.cases[index])
            .map(|case| (case.id, self.outputs.cost(case)))
            .collect()
    }

    pub(crate) fn is_refined(&self) -> bool {
        !self.refined.is_empty()
    }

    /// Whether its lines can be traced from its cases. Those of an older solver were not confirmed.
    pub(crate) fn has_contours(&self) -> bool {
        self.is_refined() && self.solver_version >= migration::CURRENT_MEANINGS
    }

    /// The most cases that refinement can add.
    pub(crate) fn refinement_budget(&self) -> usize {
        self.refined.iter().map(|slice| slice.most_cases).sum()
    }

    pub(crate) fn indices(&self) -> Vec<usize> {
        (0..self.cases.len()).collect()
    }

    fn build(
        mut sources: Sources,
        root: Result<Node, InputError>,
        folder: &Path,
        overrides: &[String],
        solver_version: u32,
    ) -> Result<Self> {
        let built = root.and_then(|root| {
            let definition = read::sweep(root, &mut sources, folder, overrides)?;
            let expanded = expand::cases(&definition, solver_version, &mut sources.warnings)?;
            Ok((RefinedSlice::all(&definition)?, definition, expanded))
        });
        let (slices, definition, expand::Expanded { cases, invalid, varied }) =
            built.map_err(|error| explained(&sources, &error))?;
        sources.warnings.dedup();
        let has_drifting_roughness = cases.iter().any(|case| case.has_drifting_roughness);
        Ok(Self {
            cases: Arc::new(cases),
            varied,
            resolved: freeze::to_json(&definition),
            invalid: invalid.into(),
            logarithmic: definition.logarithmic_keys(),
            outputs: definition.outputs.clone(),
            cluster: definition.cluster.clone(),
            refined: slices.into(),
            tracings: Vec::new(),
            solver_version,
            warnings: sources.warnings,
            recipe: Arc::new(Recipe::new(definition, has_drifting_roughness)),
        })
    }
}

/// The case that `resolve` makes of some flags, and any warnings about it.
pub fn case_of_flags(
    flags: &[(Key, String)],
    resolve: impl FnOnce(&Inputs, Remark) -> Result<Case, InputError>,
) -> Result<(Case, Vec<String>)> {
    let (mut sources, mut warnings) = (Sources::default(), Vec::new());
    let node = overrides::from_flags(&mut sources, flags);
    let case = read::settings(&node, &keys::ALL).and_then(|settings| {
        resolve(&Inputs::new(node.span, &settings), &mut |remark| warnings.push(remark.into()))
    });
    let case = case.map_err(|error| explained(&sources, &error))?;
    warnings.extend(case.likely_slips().map(String::from));
    Ok((case, warnings))
}
