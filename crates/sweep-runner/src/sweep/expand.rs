//! A sweep's cases, in the order of the tables: the grid, the sample, then the single cases.

use super::definition::{self, Definition, Product, Varied};
use super::invalid::{self, Invalid};
use super::outputs::Outputs;
use super::{identity, migration};
use crate::case::{Case, CaseId, Value};
use crate::keys::inputs::{Inputs, Remark};
use crate::keys::resolve;
use crate::keys::setting::Setting;
use crate::keys::{self, Key};
use input::source::{InputError, Span};
use input::words::count;
use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

pub struct Expanded {
    pub cases: Vec<Case>,
    pub invalid: Vec<Invalid>,
    pub varied: Vec<Varied>,
}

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
        invalid: Vec::new(),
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
    for product in sweep.grids.iter().chain(&sweep.sample) {
        expansion.add_product(product, &product.lists(), product.span, &[])?;
    }
    let lists = sweep.cross.as_ref().map(Product::lists).unwrap_or_default();
    for (index, (span, settings)) in sweep.singles.iter().enumerate() {
        expansion.list_row =
            (index + sweep.listed).checked_sub(sweep.singles.len()).map(|row| row as u32 + 1);
        match &sweep.cross {
            Some(cross) => expansion.add_product(cross, &lists, *span, settings)?,
            None => expansion.add(*span, settings)?,
        }
    }

    let Expansion {
        mut cases,
        mut invalid,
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
    let mut seen = HashSet::new();
    invalid.retain(|own| seen.insert(own.case.id));
    warnings.extend(invalid::warning(&invalid, &typed));
    Ok(Expanded { cases, invalid, varied: typed })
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
    invalid: Vec<Invalid>,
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
    /// Adds each combination of `product`, with the `own` settings of the case at `span`. If none of them is
    /// possible, the fault is in the file, and the error is the first one's.
    fn add_product(
        &mut self,
        product: &Product,
        lists: &[Vec<Setting>],
        span: Span,
        own: &[Setting],
    ) -> Result<(), InputError> {
        if let Some(both) =
            own.iter().find(|setting| product.axes.iter().any(|axis| axis.0 == setting.key))
        {
            return Err(both.span.error(format!(
                "`{}` is an axis of [cross], so a case cannot have its own",
                both.key.name()
            )));
        }
        let invalid_before = self.invalid.len();
        let mut first_error = None;
        let mut is_any_possible = false;
        for sampled in product.draws() {
            for combination in 0..lists.iter().map(Vec::len).product() {
                let settings =
                    || definition::combination(lists, combination).chain(&sampled).chain(own);
                let Err(error) = self.add(span, settings()) else {
                    is_any_possible = true;
                    continue;
                };
                let settings: Vec<Setting> = settings().cloned().collect();
                let mut invalid = Invalid::new(&settings, error.message.clone(), self.cases.len());
                invalid.case.list_rows.extend(self.list_row);
                self.invalid.push(invalid);
                first_error.get_or_insert(error);
            }
        }
        match first_error {
            Some(mut error) if !is_any_possible => {
                error.message += &invalid::why_none(&self.invalid[invalid_before..]);
                Err(error)
            }
            _ => Ok(()),
        }
    }

    fn add<'s>(
        &mut self,
        span: Span,
        settings: impl IntoIterator<Item = &'s Setting>,
    ) -> Result<(), InputError> {
        let mut inputs = Inputs::new(span, settings);
        self.overridden.retain(|&key| inputs.get(key).is_some());
        inputs.fill_from(&self.sweep.solver);
        self.note_values(&inputs);
        let mut remarks: Vec<String> = Vec::new();
        let mut remark = |remark: &str| remarks.push(remark.into());
        let mut case = identified(
            &inputs,
            &self.sweep.outputs,
            &self.digests,
            self.solver_version,
            &mut remark,
        )?;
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
        for remark in remarks {
            *self.remarks.entry(remark).or_default() += 1;
        }
        Ok(())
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
