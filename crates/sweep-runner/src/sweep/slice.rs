//! A slice of a grid: one axis or two, with every other key fixed.

use super::definition::{Product, combination};
use crate::keys::ruler::Ruler;
use crate::keys::setting::Setting;

#[derive(Clone)]
pub struct Slice {
    pub axes: Vec<Ruler>,
    pub fixed: Vec<Setting>,
}

impl Slice {
    /// Each one along `axes` of a `grid`, whose cases also have the settings `own`.
    pub fn all(grid: &Product, axes: &[Ruler], own: &[Setting]) -> Vec<Self> {
        let others = grid.axes.iter().filter(|other| axes.iter().all(|axis| axis.key() != other.0));
        let lists: Vec<Vec<Setting>> = others.filter_map(|other| other.1.values()).collect();
        let slice = |number: usize| Self {
            axes: axes.into(),
            fixed: combination(&lists, number).chain(own).cloned().collect(),
        };
        (0..lists.iter().map(Vec::len).product()).map(slice).collect()
    }

    /// Of the case that is these fractions of the way along the axes.
    pub fn settings_at(&self, place: [f64; 2]) -> Vec<Setting> {
        let along = self.axes.iter().zip(place).map(|(axis, fraction)| axis.at(fraction));
        along.chain(self.fixed.iter().cloned()).collect()
    }

    pub fn cells(&self) -> Vec<u64> {
        self.axes.iter().map(Ruler::cells).collect()
    }
}
