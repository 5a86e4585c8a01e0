//! The colours of a map's values, and the levels of its contours.

use super::colour::{self, Colour, DIVERGING, RAMP};
use super::ticks::Run;
use super::{Axis, Label, is_wide};

const MAX_LEVELS: usize = 7;
/// A level this near to an extreme, as a share of the bar, would outline noise or a speck.
const MARGIN: f64 = 0.02;
/// The departure from LHFM that `t_lhfm` allows.
const BAND: f64 = 0.05;

#[derive(Clone)]
pub struct ColourScale {
    /// The colour bar. If it has a neutral value, it is white there, red below and blue above.
    pub axis: Axis,
    /// The least and the greatest value, which may be beyond the bar.
    pub extremes: [f64; 2],
}

impl ColourScale {
    /// `spread` are values from evenly over the map. `range` is the user's choice of the bar's ends.
    pub fn new(label: &Label, extremes: [f64; 2], spread: &[f64], range: Option<[f64; 2]>) -> Self {
        let [low, high] = range.unwrap_or(extremes);
        let is_logarithmic = is_wide(low, high) && label.neutral != Some(0.0);
        let axis = label.axis(is_logarithmic, high.abs().max(low.abs()));
        let axis = match (range, label.neutral) {
            (Some(_), _) => axis.spanning(low, high),
            (None, None) => axis.fitted(extremes, 0.0),
            (None, Some(neutral)) if is_logarithmic => axis.fitted([low, high, neutral], 0.0),
            (None, Some(neutral)) => {
                let reach = reach(neutral, extremes, spread);
                axis.fitted([low.max(neutral - reach), high.min(neutral + reach), neutral], 0.0)
            }
        };
        Self { axis, extremes }
    }

    /// Where on its ramp the colour of `value` is: from 0 to 1, unless it is beyond the bar. On a
    /// diverging ramp, equal departures either way are equally strong.
    pub(crate) fn position(&self, value: f64) -> f64 {
        let axis = &self.axis;
        let place =
            |value: f64| axis.place(if axis.logarithmic { value.max(1e-300) } else { value });
        let [low, high] = [0.0, 1.0].map(|end| place(axis.at(end)));
        let Some(neutral) = axis.neutral.map(place) else {
            return (place(value) - low) / (high - low);
        };
        0.5 + 0.5 * (place(value) - neutral) / (high - neutral).max(neutral - low)
    }

    /// The positions of the bar's ends.
    pub(crate) fn span(&self) -> [f64; 2] {
        [0.0, 1.0].map(|end| self.position(self.axis.at(end)))
    }

    pub(crate) fn colour_at(&self, position: f64) -> Colour {
        let [low, high] = self.span();
        let ramp: &[Colour] = if self.axis.neutral.is_some() { &DIVERGING } else { &RAMP };
        colour::along(ramp, position.max(low).min(high))
    }

    pub fn colour(&self, value: f64) -> Colour {
        self.colour_at(self.position(value))
    }

    /// The bar's labelled ticks, or some of them. A ratio has ±5% too, and not the value at which it is neutral.
    pub fn levels(&self) -> Vec<f64> {
        let axis = &self.axis;
        let ticks = axis.ticks(Run::Up(30.0)).into_iter().filter(|tick| tick.label.is_some());
        let mut levels: Vec<f64> = ticks.map(|tick| tick.value).collect();
        if let Some(neutral) = axis.neutral {
            let step = levels.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::NAN, f64::min);
            levels.retain(|level| (level - neutral).abs() > 1e-9);
            if (1.5 * BAND..5.0 * BAND).contains(&step) && !axis.logarithmic {
                levels.extend([neutral - BAND, neutral + BAND]);
            }
        }
        let [low, high] = self.extremes.map(|value| axis.fraction(value));
        levels.retain(|&level| (low + MARGIN..high - MARGIN).contains(&axis.fraction(level)));
        levels.sort_by(f64::total_cmp);
        levels.iter().copied().step_by(levels.len().div_ceil(MAX_LEVELS + 1).max(1)).collect()
    }
}

/// How far from `neutral` a bar goes. A corner of the map with large values of one sign is cut off, where
/// it would leave a wide area of the other sign pale.
fn reach(neutral: f64, [low, high]: [f64; 2], spread: &[f64]) -> f64 {
    let mut departures: Vec<f64> = spread.iter().map(|value| (value - neutral).abs()).collect();
    departures.sort_by(f64::total_cmp);
    let usual = departures.get(departures.len() * 9 / 10).copied().unwrap_or(f64::INFINITY);
    let lesser = (neutral - low).min(high - neutral);
    let greater = (neutral - low).max(high - neutral);
    let cut = usual.min(2.0 * lesser).max(lesser);
    if lesser > BAND.min(0.5 * usual) && greater > 1.5 * cut { cut } else { greater }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::colour::WHITE;

    #[test]
    fn a_ratio_is_white_at_one_whatever_its_range() {
        let ratio = Label { neutral: Some(1.0), ..Label::default() };
        for extremes in [[0.7, 0.9], [0.75, 1.7], [1.1, 400.0], [0.999, 1.001]] {
            for range in [None, Some([0.9, 1.3])] {
                assert!(ColourScale::new(&ratio, extremes, &[], range).colour(1.0) == WHITE);
            }
        }
        let scale = ColourScale::new(&ratio, [0.75, 1.7], &[0.75, 0.8, 1.0, 1.1], None);
        assert_eq!(scale.axis.range, (0.75, 1.25));
        assert!((scale.position(0.9) + scale.position(1.1) - 1.0).abs() < 1e-12);
        let percent = scale.levels().into_iter().map(|level| (100.0 * level).round());
        assert!(percent.eq([80.0, 90.0, 95.0, 105.0, 110.0, 120.0]));
    }
}
