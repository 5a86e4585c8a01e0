//! A checked sweep file, not yet expanded.

use super::outputs::Outputs;
use super::refinement::Refinement;
use super::resources::Resources;
use crate::keys::Key;
use crate::keys::axis::Axis;
use crate::keys::pumps::Pumps;
use crate::keys::setting::Setting;
use inference::Sobol;
use input::source::Span;
use scalings::units::Dimension;

/// A key that takes more than one value in a sweep, and the dimension that it was typed in.
pub type Varied = (Key, Option<Dimension>);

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
    /// `[distributions]`: what the rows of the list were drawn from.
    pub distributions: Vec<(Key, Axis)>,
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
            .flat_map(|product| &product.axes)
            .chain(&self.distributions);
        axes.filter(|axis| axis.1.is_logarithmic()).map(|axis| axis.0).collect()
    }
}

impl Product {
    /// The values of each axis that is not sampled.
    pub fn lists(&self) -> Vec<Vec<Setting>> {
        self.axes.iter().filter_map(|axis| axis.1.values()).collect()
    }

    /// The values of the sampled axes at each point. A grid has one point, with none.
    pub fn draws(&self) -> impl Iterator<Item = Vec<Setting>> {
        let draw = |point: usize| {
            let Some(sobol) = self.sobol else { return Vec::new() };
            let sampled = self.axes.iter().filter(|axis| axis.1.law().is_some()).enumerate();
            let share = |dimension: usize| sobol.coordinate(point, dimension);
            sampled.filter_map(|(dimension, axis)| axis.1.draw(share(dimension))).collect()
        };
        (0..self.sobol.map_or(1, |sobol| sobol.count)).map(draw)
    }

    /// Of each of its cases.
    pub fn settings(&self) -> impl Iterator<Item = Vec<Setting>> {
        let lists = self.lists();
        self.draws().flat_map(move |drawn| {
            let one = |index| combination(&lists, index).chain(&drawn).cloned().collect();
            (0..lists.iter().map(Vec::len).product()).map(one).collect::<Vec<Vec<Setting>>>()
        })
    }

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
