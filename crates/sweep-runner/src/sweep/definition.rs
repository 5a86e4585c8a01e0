//! A checked sweep file, not yet expanded.

use super::outputs::Outputs;
use super::refinement::Refinement;
use super::resources::Resources;
use crate::keys::Key;
use crate::keys::axis::Axis;
use crate::keys::setting::Setting;
use inference::Sobol;
use input::source::Span;

use crate::keys::pumps::Pumps;

#[derive(Default)]
pub struct Definition {
    pub grids: Vec<Product>,
    pub refinements: Vec<Refinement>,
    pub sample: Option<Product>,
    /// The single cases and the rows of the case list, each with its place.
    pub singles: Vec<(Span, Vec<Setting>)>,
    /// How many of those, at the end, are rows of a list.
    pub listed: usize,
    /// `[cross]`: axes that each of the singles is combined with.
    pub cross: Option<Product>,
    /// `[solver]`: the settings of cases that have none of their own.
    pub solver: Vec<Setting>,
    pub pumps: Pumps,
    pub outputs: Outputs,
    pub cluster: Resources,
}

/// Every combination of some axes, at each Sobol point if there are any.
pub struct Product {
    pub span: Span,
    /// In the order of [`Key`], so that the order of keys in the file does not matter.
    pub axes: Vec<(Key, Axis)>,
    pub sobol: Option<Sobol>,
}

impl Definition {
    pub fn logarithmic_keys(&self) -> Vec<Key> {
        let axes = self
            .grids
            .iter()
            .chain(&self.sample)
            .chain(&self.cross)
            .flat_map(|product| &product.axes);
        axes.filter(|axis| axis.1.is_logarithmic()).map(|axis| axis.0).collect()
    }
}

impl Product {
    /// The number of cases, as a float because it may overflow any integer.
    pub fn size(&self) -> f64 {
        let counts = self
            .axes
            .iter()
            .map(|axis| axis.1.multiplicity())
            .chain(self.sobol.map(|sobol| sobol.count));
        counts.map(|count| count as f64).product()
    }
}

/// One value from each of `lists`. The last list varies fastest with `index`.
pub fn combination(lists: &[Vec<Setting>], mut index: usize) -> impl Iterator<Item = &Setting> {
    lists.iter().rev().map(move |list| {
        let pick = &list[index % list.len()];
        index /= list.len();
        pick
    })
}
