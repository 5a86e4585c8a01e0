//! An axis of a grid, with the values between its own.

use super::Key;
use super::axis::{Axis, Range};
use super::declaration::Kind;
use super::setting::Setting;
use scalings::units::Dimension;

#[derive(Clone)]
pub struct Ruler {
    /// From each value of a list to the next; or the whole of a range.
    stretches: Vec<Range>,
    cells_per_stretch: u64,
}

impl Ruler {
    /// `None` unless `axis` is a range that has values between its ends.
    pub fn of_range(axis: &Axis) -> Option<Self> {
        let Axis::Steps(range, count) = axis else { return None };
        Self::new(vec![range.clone()], *count as u64 - 1)
    }

    /// The same for a list too, which is spaced logarithmically if it looks so.
    pub fn of(axis: &Axis) -> Option<Self> {
        let Axis::Values(values) = axis else { return Self::of_range(axis) };
        let mut values: Vec<(f64, &Setting)> =
            values.iter().map(|value| Some((value.number()?, value))).collect::<Option<_>>()?;
        values.sort_by(|a, b| a.0.total_cmp(&b.0));
        values.dedup_by_key(|value| value.0);
        let (numbers, settings): (Vec<f64>, Vec<Setting>) =
            values.into_iter().map(|(number, setting)| (number, setting.clone())).unzip();
        Self::through(&settings, figures::looks_logarithmic(&numbers))
    }

    /// With a cell from each of some increasing `values` to the next. One that starts at 0 is linear.
    pub fn through(values: &[Setting], is_logarithmic: bool) -> Option<Self> {
        let stretch = |ends: &[Setting]| {
            Range::between(&ends[0], &ends[1], is_logarithmic && ends[0].number()? > 0.0)
        };
        Self::new(values.windows(2).map(stretch).collect::<Option<_>>()?, 1)
    }

    fn new(stretches: Vec<Range>, cells_per_stretch: u64) -> Option<Self> {
        let first = stretches.first()?;
        let is_continuous = first.from < first.to && !matches!(first.key.kind(), Kind::Count(..));
        is_continuous.then_some(Self { stretches, cells_per_stretch })
    }

    /// With its cells halved until there are `least` of them.
    pub fn with_cells(mut self, least: u64) -> Self {
        while self.cells() < least {
            self.cells_per_stretch *= 2;
        }
        self
    }

    pub fn key(&self) -> Key {
        self.stretches[0].key
    }

    pub fn dimension(&self) -> Option<Dimension> {
        self.stretches[0].dimension
    }

    pub fn cells(&self) -> u64 {
        self.stretches.len() as u64 * self.cells_per_stretch
    }

    pub fn is_even(&self) -> bool {
        self.stretches.len() == 1
    }

    pub fn is_logarithmic(&self) -> bool {
        self.stretches.iter().any(|stretch| stretch.logarithmic)
    }

    /// Those at the ends of its cells.
    pub fn values(&self) -> Vec<Setting> {
        (0..=self.cells()).map(|cell| self.at(cell as f64 / self.cells() as f64)).collect()
    }

    /// The ends of its stretches.
    pub fn knots(&self) -> Vec<f64> {
        [self.stretches[0].from]
            .into_iter()
            .chain(self.stretches.iter().map(|own| own.to))
            .collect()
    }

    /// The value that is a `fraction` of its cells along.
    pub fn at(&self, fraction: f64) -> Setting {
        let (stretch, within) = self.locate(fraction);
        stretch.at(within)
    }

    pub fn number_at(&self, fraction: f64) -> f64 {
        let (stretch, within) = self.locate(fraction);
        stretch.value_at(within)
    }

    fn locate(&self, fraction: f64) -> (&Range, f64) {
        let place = fraction * self.stretches.len() as f64;
        let index = (place as usize).min(self.stretches.len() - 1);
        (&self.stretches[index], place - index as f64)
    }
}
