//! The slices of a sweep's grids that a map is drawn over.

use crate::Sweep;
use crate::keys::Key;
use crate::keys::ruler::Ruler;
use crate::keys::setting::Setting;
use crate::lookup::{Lookup, Twin};
use crate::sweep::Slice;
use crate::tables;
use figures::plots::Study;
use std::collections::{BTreeMap, HashSet};

/// The slices along a study's axes.
pub struct Grids {
    /// Those that its cases fill, cut down to them.
    pub chosen: Vec<Chosen>,
    /// The columns of the keys that tell any of the slices apart.
    pub keys: Vec<String>,
    /// The rows of the summary that are in any of them.
    pub rows: Vec<usize>,
}

#[derive(Clone)]
pub struct Chosen {
    pub slice: Slice,
    /// Of its cases in the summary.
    pub rows: Vec<usize>,
}

impl Grids {
    /// `None` if the study's cases fill no grid along its axes. A slice that is its own twin is passed over.
    pub fn of(study: &Study, twin: Option<&Twin>, lookup: &Lookup) -> Option<Self> {
        let sweep = lookup.sweep()?;
        let keys = study.axes.iter().map(|axis| tables::key_of_column(&axis.column));
        let mut slices = sweep.slices_along(&keys.collect::<Option<Vec<Key>>>()?);
        slices.retain(|slice| {
            let columns =
                slice.axes.iter().map(|axis| tables::key_column(axis.key(), axis.dimension()));
            columns.eq(study.axes.iter().map(|axis| axis.column.clone()))
        });
        let mut grids = Self { chosen: Vec::new(), keys: telling_keys(&slices), rows: Vec::new() };
        let mut seen = HashSet::new();
        for slice in slices {
            let row = |(at, settings): ([usize; 2], Vec<Setting>)| {
                Some((at, lookup.row_with(&settings)?))
            };
            let stored: Vec<([usize; 2], usize)> = nodes(&slice).filter_map(row).collect();
            let rows: Vec<usize> = stored.iter().map(|node| node.1).collect();
            grids.rows.extend(&rows);
            let is_own_twin = twin.is_some_and(|twin| is_own_twin(&slice, twin, sweep));
            if seen.insert(rows) && !is_own_twin {
                grids.chosen.extend(cut_down(slice, &stored, study)?);
            }
        }
        (!grids.chosen.is_empty()).then_some(grids)
    }
}

/// Each case of `slice`, with its index along each axis.
pub fn nodes(slice: &Slice) -> impl Iterator<Item = ([usize; 2], Vec<Setting>)> {
    let cells = [0, 1].map(|axis| slice.axes.get(axis).map_or(0, Ruler::cells) as usize);
    let indices = (0..=cells[0]).flat_map(move |i| (0..=cells[1]).map(move |j| [i, j]));
    indices.map(move |at| {
        (at, slice.settings_at([0, 1].map(|k| at[k] as f64 / cells[k].max(1) as f64)))
    })
}

fn is_own_twin(slice: &Slice, twin: &Twin, sweep: &Sweep) -> bool {
    [0.0, 1.0].into_iter().all(|end| twin.is_itself(&slice.settings_at([end; 2]), sweep))
}

/// The block of `slice` that the study has chosen, if that has an area. `None` if its chosen cases are no block.
fn cut_down(
    mut slice: Slice,
    stored: &[([usize; 2], usize)],
    study: &Study,
) -> Option<Option<Chosen>> {
    let is_chosen = |node: &&([usize; 2], usize)| study.rows.binary_search(&node.1).is_ok();
    let (places, rows): (Vec<[usize; 2]>, Vec<usize>) =
        stored.iter().filter(is_chosen).copied().unzip();
    if rows.is_empty() {
        return Some(None);
    } else if rows.len() == stored.len() {
        return Some(Some(Chosen { slice, rows }));
    }
    let mut block = 1;
    for (axis, ruler) in slice.axes.iter_mut().enumerate() {
        let indices = places.iter().map(|at| at[axis]);
        let values = &ruler.values()[indices.clone().min()?..=indices.max()?];
        block *= values.len();
        if values.len() as u64 <= ruler.cells() {
            let Some(shorter) = Ruler::through(values, ruler.is_logarithmic()) else {
                return Some(None);
            };
            *ruler = shorter;
        }
    }
    (block == rows.len()).then_some(Some(Chosen { slice, rows }))
}

/// The label, and the keys that differ between slices of one label.
fn telling_keys(slices: &[Slice]) -> Vec<String> {
    let value = |slice: &Slice, key: Key| {
        Some(slice.fixed.iter().find(|own| own.key == key)?.value.clone())
    };
    let mut firsts: Vec<&Slice> = Vec::new();
    let mut telling = BTreeMap::new();
    for slice in slices {
        let label = value(slice, Key::Label);
        let Some(first) = firsts.iter().find(|first| value(first, Key::Label) == label) else {
            firsts.push(slice);
            continue;
        };
        let settings = slice.fixed.iter().chain(&first.fixed);
        for setting in settings.filter(|own| value(slice, own.key) != value(first, own.key)) {
            telling.insert(setting.key, tables::key_column(setting.key, setting.dimension()));
        }
    }
    ["label".into()].into_iter().chain(telling.into_values()).collect()
}
