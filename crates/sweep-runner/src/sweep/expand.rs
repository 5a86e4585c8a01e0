//! A sweep's cases, in the order of the tables: the grid, the sample, then the single cases.

use super::definition::{self, Definition, Product};
use super::outputs::Outputs;
use super::{identity, migration};
use crate::case::{Case, CaseId, Value};
use crate::keys::inputs::{Inputs, Remark};
use crate::keys::resolve;
use crate::keys::setting::Setting;
use crate::keys::{self, Key};
use inference::{Law, Sobol};
use input::source::{InputError, Span};
use input::words::count;
use scalings::units::Dimension;
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A key that takes more than one value in a sweep, and the dimension that it was typed in.
pub type Varied = (Key, Option<Dimension>);

/// How the cases of a `[sample]` were drawn.
pub struct Sampling {
    pub sobol: Sobol,
    /// In the order of the sequence's dimensions.
    pub inputs: Vec<(Key, Law)>,
    /// For each point in turn, the index of its case in each slice: each combination of the listed values.
    pub cases: Vec<usize>,
}

type Expanded = (Vec<Case>, Vec<Varied>, Option<Sampling>);

pub fn cases(
    sweep: &Definition,
    solver_version: u32,
    warnings: &mut Vec<String>,
) -> Result<Expanded, InputError> {
    let mut expansion = Expansion {
        sweep,
        solver_version,
        digests: sweep.outputs.digests(),
        cases: Vec::new(),
        seen: HashMap::new(),
        further_labels: BTreeMap::new(),
        overridden: sweep.solver.iter().map(|setting| setting.key).collect(),
        remarks: BTreeMap::new(),
        first: None,
        differs: [false; _],
        typed: Vec::new(),
        following_roughness: Vec::new(),
        list_row: None,
    };
    let mut sampling = None;
    for product in sweep.grids.iter().chain(&sweep.sample) {
        let cases = expansion.add_product(product, &product.lists(), product.span, &[])?;
        let inputs =
            product.axes.iter().filter_map(|(key, axis)| Some((*key, axis.law()?))).collect();
        sampling = product.sobol.map(|sobol| Sampling { sobol, inputs, cases });
    }
    let lists = sweep.cross.as_ref().map(Product::lists).unwrap_or_default();
    for (index, (span, settings)) in sweep.singles.iter().enumerate() {
        expansion.list_row =
            (index + sweep.listed).checked_sub(sweep.singles.len()).map(|row| row as u32 + 1);
        match &sweep.cross {
            Some(cross) => drop(expansion.add_product(cross, &lists, *span, settings)?),
            None => _ = expansion.add(*span, settings)?,
        }
    }

    let Expansion {
        mut cases,
        further_labels,
        overridden,
        mut remarks,
        differs,
        mut typed,
        following_roughness,
        ..
    } = expansion;
    for (index, further) in further_labels {
        let first = cases[index].label.take();
        let others = further.iter().filter(|label| Some(*label) != first.as_ref());
        cases[index].label = Some(
            first.iter().chain(others).map(|label| &**label).collect::<Vec<_>>().join("; ").into(),
        );
    }
    mark_drifting_roughness(&mut cases, &following_roughness);
    let mut cautions: BTreeMap<&str, usize> = BTreeMap::new();
    for caution in cases.iter().flat_map(Case::cautions_of_inputs) {
        *cautions.entry(caution).or_default() += 1;
    }
    remarks.extend(cautions.into_iter().map(|(caution, cases)| (caution.to_owned(), cases)));
    warnings.extend(
        overridden.iter().map(|key| {
            format!("`{}` in [solver] has no effect: every case has its own", key.name())
        }),
    );
    warnings.extend(
        remarks.iter().map(|(remark, cases)| format!("{}: {remark}", count(*cases, "case"))),
    );
    typed.retain(|(key, _)| differs[*key as usize] && *key != Key::Label);
    typed.sort_by_key(|varied| varied.0);
    Ok((cases, typed, sampling))
}

/// Marks the cases at `following`, whose roughness follows `w_c`, if that differs between them.
fn mark_drifting_roughness(cases: &mut [Case], following: &[usize]) {
    let openings =
        following.iter().filter_map(|&index| Some(cases[index].physical.as_ref()?.units.width));
    let least = openings.clone().fold(f64::INFINITY, f64::min);
    if openings.fold(0.0, f64::max) > least * (1.0 + 1e-6) {
        following.iter().for_each(|&index| cases[index].has_drifting_roughness = true);
    }
}

/// The case of these `inputs`, with its identity.
pub fn identified(
    inputs: &Inputs,
    outputs: &Outputs,
    digests: &[blake3::Hash; 3],
    solver_version: u32,
    remark: Remark,
) -> Result<Case, InputError> {
    let mut case = migration::case(inputs, solver_version, remark)?;
    outputs.check(&case, remark).map_err(|error| {
        if error.span == Span::default() {
            inputs.error(Key::Duration, error.message)
        } else {
            error
        }
    })?;
    case.id = identity::of(&case, &digests[Outputs::digest_index(&case)], solver_version);
    Ok(case)
}

struct Expansion<'a> {
    sweep: &'a Definition,
    solver_version: u32,
    digests: [blake3::Hash; 3],
    cases: Vec<Case>,
    seen: HashMap<CaseId, usize>,
    /// The labels of a case's repeats.
    further_labels: BTreeMap<usize, BTreeSet<std::sync::Arc<str>>>,
    /// The keys of `[solver]` that no case has needed so far.
    overridden: Vec<Key>,
    /// Each remark, and how many cases it is about.
    remarks: BTreeMap<String, usize>,
    /// The first case's value of each key, and whether another's differs.
    first: Option<[Option<Value>; keys::ALL.len()]>,
    differs: [bool; keys::ALL.len()],
    typed: Vec<Varied>,
    /// The indices of the cases whose roughness follows `w_c`.
    following_roughness: Vec<usize>,
    /// The row of the case list that is being added.
    list_row: Option<u32>,
}

impl Expansion<'_> {
    /// Adds each combination of `product`, with the `own` settings of the case at `span`, and
    /// returns the index of each one's case.
    fn add_product(
        &mut self,
        product: &Product,
        lists: &[Vec<Setting>],
        span: Span,
        own: &[Setting],
    ) -> Result<Vec<usize>, InputError> {
        if let Some(both) =
            own.iter().find(|setting| product.axes.iter().any(|axis| axis.0 == setting.key))
        {
            return Err(both.span.error(format!(
                "`{}` is an axis of [cross], so a case cannot have its own",
                both.key.name()
            )));
        }
        let mut cases = Vec::new();
        for sampled in product.draws() {
            for combination in 0..lists.iter().map(Vec::len).product() {
                cases.push(self.add(
                    span,
                    definition::combination(lists, combination).chain(&sampled).chain(own),
                )?);
            }
        }
        Ok(cases)
    }

    fn add<'s>(
        &mut self,
        span: Span,
        settings: impl IntoIterator<Item = &'s Setting>,
    ) -> Result<usize, InputError> {
        let mut inputs = Inputs::new(span, settings);
        self.overridden.retain(|&key| inputs.get(key).is_some());
        inputs.fill_from(&self.sweep.solver);
        self.note_values(&inputs);
        let remarks = &mut self.remarks;
        let mut remark = |remark: &str| match remarks.get_mut(remark) {
            Some(cases) => *cases += 1,
            None => drop(remarks.insert(remark.into(), 1)),
        };
        let mut case = identified(
            &inputs,
            &self.sweep.outputs,
            &self.digests,
            self.solver_version,
            &mut remark,
        )?;
        let id = case.id;
        match self.seen.entry(case.id) {
            Entry::Vacant(entry) => {
                entry.insert(self.cases.len());
                if resolve::roughness_follows_opening(&inputs, &case) {
                    self.following_roughness.push(self.cases.len());
                }
                case.list_rows.extend(self.list_row);
                self.cases.push(case);
            }
            Entry::Occupied(entry) => {
                remark("the same as an earlier one, so solved once and given one row");
                let rows = &mut self.cases[*entry.get()].list_rows;
                rows.extend(self.list_row.filter(|row| rows.last() != Some(row)));
                if let Some(label) = case.label {
                    self.further_labels.entry(*entry.get()).or_default().insert(label);
                }
            }
        }
        Ok(self.seen[&id])
    }

    fn note_values(&mut self, inputs: &Inputs) {
        let value = |key: Key| inputs.get(key).or(key.default());
        let first = self.first.get_or_insert_with(|| keys::ALL.map(|key| value(key).cloned()));
        for ((differs, first), key) in self.differs.iter_mut().zip(&*first).zip(keys::ALL) {
            *differs = *differs || first.as_ref() != value(key);
        }
        for varied in inputs.iter().map(|setting| (setting.key, inputs.dimension(setting.key))) {
            if !self.typed.contains(&varied) {
                self.typed.push(varied);
            }
        }
    }
}
