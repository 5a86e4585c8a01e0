//! The sections of a sweep file, from the tree to a [`Definition`].

use super::case_list;
use super::definition::{Definition, Product};
use super::outputs::Outputs;
use super::overrides::{self, SAMPLE_KEYS, SECTIONS};
use super::refinement::Refinement;
use super::resources::Resources;
use crate::keys::axis::{Axis, MAX_CASES};
use crate::keys::declaration::Role;
use crate::keys::pumps::Pumps;
use crate::keys::setting::Setting;
use crate::keys::{self, Key};
use inference::Sobol;
use input::source::{InputError, Sources};
use input::tree::{Entry, Node, Shape};
use input::value;
use std::path::Path;

/// Whether a file is a fit's, and not a sweep's.
pub fn is_fit(root: &Node) -> bool {
    let is_own =
        |entry: &Entry| input::names::position(&entry.name, &["record", "test", "fit"]).is_some();
    matches!(&root.shape, Shape::Table(entries) if entries.iter().any(is_own))
}

/// `folder` is where the path of a case list starts from.
pub fn sweep(
    mut root: Node,
    sources: &mut Sources,
    folder: &Path,
    overrides: &[String],
) -> Result<Definition, InputError> {
    if is_fit(&root) {
        return Err(root
            .span
            .error("this is the file of a fit, and not of a sweep: give it to `hfsweep fit`"));
    }
    let everywhere = overrides::apply(&mut root, sources, overrides)?;
    let [
        grid,
        sample,
        singles,
        case_list,
        cross,
        time,
        solver,
        output,
        cluster,
        pumps,
        listed,
        refine,
        stated,
    ] = root.fields(SECTIONS)?;
    let solver_keys: Vec<Key> =
        keys::ALL.into_iter().filter(|key| key.role() == Role::Solver).collect();
    let mut sweep = Definition {
        grids: grid
            .iter()
            .flat_map(|node| node.items())
            .map(|node| product(node, false))
            .collect::<Result<_, _>>()?,
        refinements: refine
            .iter()
            .flat_map(|node| node.items())
            .map(|node| Refinement::read(node, &mut sources.warnings))
            .collect::<Result<_, _>>()?,
        sample: sample.map(|node| product(node, true)).transpose()?,
        singles: singles
            .iter()
            .flat_map(|node| node.items())
            .map(|node| Ok((node.span, settings(node, &keys::ALL)?)))
            .collect::<Result<_, _>>()?,
        listed: 0,
        cross: cross.map(|node| product(node, false)).transpose()?,
        distributions: stated.map_or(Ok(Vec::new()), distributions)?,
        solver: solver.map_or(Ok(Vec::new()), |node| settings(node, &solver_keys))?,
        pumps: Pumps::read(pumps, sources, folder)?,
        outputs: Outputs::read(time, output, &mut sources.warnings)?,
        cluster: cluster.map_or(Ok(Resources::default()), resources)?,
    };
    // Only a resolved sweep, which has its lists folded into its single cases, says this.
    if let Some(node) = listed {
        sweep.listed =
            value::read("listed", node, |text| value::count(text, 0, sweep.singles.len()))?;
    }
    for node in case_list.iter().flat_map(|node| node.items()) {
        let name = node
            .as_word("cases")
            .map_err(|_| node.span.error("`cases` names a CSV file; a single case is [[case]]"))?;
        let source = sources.read(&folder.join(name)).map_err(|cause| node.span.error(cause))?;
        let mut warnings = Vec::new();
        let rows = case_list::read(sources.text(source), source, &mut warnings)?;
        sweep.listed += rows.len();
        sweep.singles.extend(rows);
        sources.warnings.extend(warnings.iter().map(|warning| format!("{name}: {warning}")));
    }
    if let Some(node) = stated.filter(|_| sweep.listed == 0 || sweep.sample.is_some()) {
        return Err(node.span.error(
            "[distributions] describes a list of cases, in a sweep with no [sample]: to have hfsweep draw the cases, put these keys in [sample]",
        ));
    }
    for refinement in &sweep.refinements {
        refinement.time.map(|time| sweep.outputs.include(time, refinement.span)).transpose()?;
    }
    for (key, node) in &everywhere {
        sweep.override_everywhere(*key, node)?;
    }

    sweep.outputs.shares_seconds = sweep
        .sample
        .iter()
        .flat_map(|sample| &sample.axes)
        .any(|axis| matches!(axis.1, Axis::Drawn(_)));

    let axes = sweep
        .grids
        .iter_mut()
        .chain(&mut sweep.sample)
        .chain(&mut sweep.cross)
        .flat_map(|product| &mut product.axes);
    let listed =
        axes.filter_map(
            |axis| if let Axis::Values(values) = &mut axis.1 { Some(values) } else { None },
        );
    for setting in listed.chain(sweep.singles.iter_mut().map(|single| &mut single.1)).flatten() {
        sweep.pumps.link(setting, sources, folder)?;
    }

    let products = || sweep.grids.iter().chain(&sweep.sample);
    let total = products().map(Product::size).sum::<f64>()
        + sweep.singles.len() as f64 * sweep.cross.as_ref().map_or(1.0, Product::size);
    if let Some(cross) = cross.filter(|_| sweep.singles.is_empty()) {
        return Err(cross.span.error(
            "[cross] multiplies the rows of a case list and each [[case]], but the sweep has none",
        ));
    }
    if total > MAX_CASES as f64 {
        let span = products()
            .max_by(|a, b| a.size().total_cmp(&b.size()))
            .map_or(root.span, |product| product.span);
        return Err(
            span.error(format!("the sweep has {total:.0} cases, above the limit of {MAX_CASES}"))
        );
    }
    if total == 0.0 {
        return Err(root.span.error(
            "the sweep has no cases: add [grid], [sample], [[case]] or cases = \"file.csv\"",
        ));
    }
    Ok(sweep)
}

/// A table of single values, in the order of their keys.
pub fn settings(node: &Node, allowed: &[Key]) -> Result<Vec<Setting>, InputError> {
    let names: Vec<&str> = allowed.iter().map(|key| key.name()).collect();
    let mut settings: Vec<Setting> = node
        .entries_spelt(&names, keys::respell)?
        .into_iter()
        .map(|(index, entry)| {
            Setting::read(allowed[index], &entry.node).map_err(|error| match entry.node.shape {
                Shape::Word(_) => error,
                _ => error.span.error(error.message + ": lists and ranges belong in [grid]"),
            })
        })
        .collect::<Result<_, _>>()?;
    settings.sort_by_key(|setting| setting.key);
    Ok(settings)
}

fn product(node: &Node, sampled: bool) -> Result<Product, InputError> {
    let names: Vec<&str> =
        keys::NAMES.into_iter().chain(SAMPLE_KEYS.into_iter().filter(|_| sampled)).collect();
    let (mut axes, mut count, mut seed) = (Vec::new(), None, 0);
    for (index, entry) in node.entries_spelt(&names, keys::respell)? {
        match (keys::ALL.get(index), names[index]) {
            (Some(&key), _) => axes.push((key, Axis::read(key, &entry.node, sampled)?)),
            (None, "count") => {
                count = Some(value::read("count", &entry.node, |text| {
                    value::count(text, 1, MAX_CASES)
                })?)
            }
            (None, _) => {
                seed = value::read("seed", &entry.node, |text| {
                    value::count(text, 0, u32::MAX as usize)
                })? as u32
            }
        }
    }
    axes.sort_by_key(|axis| axis.0);
    if sampled && (count.is_none() || !axes.iter().any(|axis| axis.1.law().is_some())) {
        return Err(node.span.error(
            "[sample] needs a `count`, and a range to sample such as km = { from = 1, to = 4 }",
        ));
    }
    Ok(Product { span: node.span, axes, sobol: count.map(|count| Sobol { count, seed }) })
}

fn distributions(node: &Node) -> Result<Vec<(Key, Axis)>, InputError> {
    let mut axes = Vec::new();
    for (index, entry) in node.entries_spelt(&keys::NAMES, keys::respell)? {
        let key = keys::ALL[index];
        let axis = Axis::read(key, &entry.node, true)?;
        if axis.law().is_none() {
            let expected =
                "expected a range with no `count`, such as { from = 1, to = 4 }, or a distribution";
            return Err(entry.node.span.error(format!("`{}`: {expected}", key.name())));
        }
        axes.push((key, axis));
    }
    axes.sort_by_key(|axis| axis.0);
    Ok(axes)
}

fn resources(node: &Node) -> Result<Resources, InputError> {
    let mut resources = Resources::default();
    for (index, entry) in node.entries(&Resources::KEYS)? {
        let name = Resources::KEYS[index];
        if !Resources::takes_list(name) {
            entry.node.as_word(name)?;
        }
        for item in entry.node.items() {
            value::read(name, item, |text| resources.set(name, text))?;
        }
    }
    Ok(resources)
}

impl Definition {
    fn override_everywhere(&mut self, key: Key, node: &Node) -> Result<(), InputError> {
        let is_replaced = |old: Key| {
            old == key || key.is_rival_of(old) || (key, old) == (Key::Viscosity, Key::FlowIndex)
        };
        self.solver.retain(|setting| !is_replaced(setting.key));
        self.distributions.retain(|axis| !is_replaced(axis.0));
        self.singles
            .iter_mut()
            .for_each(|(_, settings)| settings.retain(|setting| !is_replaced(setting.key)));
        for product in self.grids.iter_mut().chain(&mut self.sample).chain(&mut self.cross) {
            let axis = Axis::read(key, node, product.sobol.is_some())?;
            product.axes.retain(|axis| !is_replaced(axis.0));
            product.axes.insert(product.axes.partition_point(|axis| axis.0 < key), (key, axis));
        }
        if self.singles.is_empty() || self.cross.is_some() {
            return Ok(());
        }
        let name = key.name();
        node.as_word(name).map_err(|_| {
            node.span.error(format!(
                "the sweep's single cases take one value each: set grid.{name} to change the grid \
                 alone, or cross.{name} to multiply them"
            ))
        })?;
        let setting = Setting::read(key, node)?;
        for (_, settings) in &mut self.singles {
            settings.insert(settings.partition_point(|setting| setting.key < key), setting.clone());
        }
        Ok(())
    }
}
