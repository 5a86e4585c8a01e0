//! An axis: its range, and where its ticks go.

use super::{Text, number};

#[derive(Clone)]
pub struct Axis {
    pub label: Text,
    pub logarithmic: bool,
    pub range: (f64, f64),
    /// Where zero stands on a logarithmic axis that has to show it.
    pub zero_at: Option<f64>,
}

/// A place on an axis, with a label unless it is a minor tick.
pub type Tick = (f64, Option<Text>);

impl Axis {
    pub fn linear(label: &str) -> Self {
        Self { label: Text::math(label), logarithmic: false, range: (0.0, 1.0), zero_at: None }
    }

    pub fn log(label: &str) -> Self {
        Self { logarithmic: true, range: (1.0, 10.0), ..Self::linear(label) }
    }

    /// Spans the `values` that it can show, and a share `margin` more at each end.
    pub fn fitted(mut self, values: impl IntoIterator<Item = f64>, margin: f64) -> Self {
        let places =
            values.into_iter().map(|value| self.place(value)).filter(|place| place.is_finite());
        let (low, high) = places
            .fold((f64::MAX, f64::MIN), |(low, high), place| (low.min(place), high.max(place)));
        if low <= high {
            // A flat curve gets room around it, so that round-off does not fill the panel.
            let least = if self.logarithmic {
                0.01
            } else {
                0.02 * high.abs().max(low.abs()) + f64::from(low == 0.0 && high == 0.0)
            };
            let extra = (margin * (high - low)).max(0.5 * (least - (high - low)));
            self.range = (self.value(low - extra), self.value(high + extra));
        }
        self
    }

    /// Spans exactly from one value to another, however near they are.
    pub fn spanning(self, low: f64, high: f64) -> Self {
        Self { range: (low, high), ..self }
    }

    /// A value in the axis's own measure: itself, or its logarithm.
    pub fn place(&self, value: f64) -> f64 {
        if self.logarithmic {
            self.zero_at.filter(|_| value == 0.0).unwrap_or(value).log10()
        } else {
            value
        }
    }

    pub fn value(&self, place: f64) -> f64 {
        if self.logarithmic { 10f64.powf(place) } else { place }
    }

    /// How far along the axis `value` is, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let (low, high) = self.ends();
        let (low, high) = (self.place(low), self.place(high));
        (self.place(value) - low) / (high - low)
    }

    /// The range as it is drawn: finite, increasing, and on a logarithmic axis positive. Whatever
    /// `range` holds, the ticks between these are few.
    fn ends(&self) -> (f64, f64) {
        const LIMIT: f64 = 1e150;
        let (low, high) = self.range;
        let high = if high.is_nan() { 1.0 } else { high.clamp(-LIMIT, LIMIT) };
        if self.logarithmic {
            let high = if high > 0.0 { high.max(1.0 / LIMIT) } else { 10.0 };
            let is_sound = 0.0 < low && low < high * (1.0 - 1e-12);
            return (if is_sound { low.max(1e-3 / LIMIT) } else { 1e-3 * high }, high);
        }
        let is_sound = high - low > 1e-12 * high.abs() + 1.0 / LIMIT;
        (if is_sound { low.max(-2.0 * LIMIT) } else { high - high.abs().max(1.0) }, high)
    }

    pub fn ticks(&self) -> Vec<Tick> {
        let (low, high) = self.ends();
        let mut ticks = if self.logarithmic && high / low > 4.0 {
            decade_ticks(low, high)
        } else {
            even_ticks(low, high)
        };
        // Long labels would run into one another.
        if ticks.iter().any(|tick| tick.1.as_ref().is_some_and(|label| label.width > 3.2))
            && high / low <= 4.0
        {
            ticks.iter_mut().skip(1).step_by(2).for_each(|tick| tick.1 = None);
        }
        ticks.retain(|tick| {
            (-1e-9..=1.0 + 1e-9).contains(&self.fraction(tick.0))
                && self.zero_at.is_none_or(|zero| tick.0 > 2.0 * zero)
        });
        ticks.extend(self.zero_at.map(|zero| (zero, Some(Text::math("0")))));
        ticks
    }
}

fn even_ticks(low: f64, high: f64) -> Vec<Tick> {
    let rough = (high - low) / 7.0;
    let power = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&step| step >= rough)
        .unwrap_or(10.0 * power);
    let first = (low / step).floor();
    (0..10)
        .map(|k| (first + f64::from(k)) * step)
        .map(|value| (value, Some(Text::math(&number(value, 9)))))
        .collect()
}

fn decade_ticks(low: f64, high: f64) -> Vec<Tick> {
    let decades = (high / low).log10();
    let every = (decades / 7.5).ceil() as i32;
    let as_power = low < 5e-4 || high > 2e4;
    let mut ticks = Vec::new();
    for exponent in low.log10().floor() as i32..=high.log10().ceil() as i32 {
        for digit in 1..if decades < 6.5 { 10 } else { 2 } {
            let value = f64::from(digit) * 10f64.powi(exponent);
            let labelled = if digit == 1 {
                exponent.rem_euclid(every) == 0
            } else {
                (decades < 1.9 && [2, 5].contains(&digit))
                    || (decades < 1.0 && [3, 7].contains(&digit))
            };
            let label = if digit == 1 && as_power {
                format!("10^{{{exponent}}}").replace('-', "−")
            } else {
                number(value, 1)
            };
            ticks.push((value, labelled.then(|| Text::math(&label))));
        }
    }
    ticks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::colour::BLACK;
    use crate::chart::{Dash, Figure, Fill, Mark, Panel, Shape, Stroke};

    fn awkward(rng: &mut fastrand::Rng) -> f64 {
        let special =
            [0.0, 1.0, 1.0 + f64::EPSILON, 5e-324, 1e300, f64::MAX, f64::INFINITY, f64::NAN];
        let size = special.get(rng.usize(..12)).copied().unwrap_or(10f64.powi(rng.i32(-40..40)));
        if rng.u8(..3) == 0 { -size } else { size }
    }

    fn axis(rng: &mut fastrand::Rng) -> Axis {
        let axis = if rng.bool() { Axis::log("x") } else { Axis::linear("x") };
        let range = (awkward(rng), awkward(rng));
        if rng.bool() { Axis { range, ..axis } } else { axis.fitted([range.0, range.1], 0.05) }
    }

    #[test]
    fn any_range_has_a_few_ticks_on_the_axis() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let axis = axis(&mut rng);
            let ticks = axis.ticks();
            assert!((1..400).contains(&ticks.len()), "{:?}: {}", axis.range, ticks.len());
            assert!(ticks.iter().all(|tick| axis.fraction(tick.0).is_finite()));
        }
    }

    #[test]
    fn any_values_can_be_drawn() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..12 {
            let [a, b, c] = [(); 3].map(|()| (awkward(&mut rng), awkward(&mut rng)));
            let (stroke, fill) = (Stroke(BLACK, Dash::Dotted), Fill::Solid(BLACK));
            let marks = vec![
                Mark::Line(vec![a, b, c], stroke),
                Mark::Level(a.1, stroke),
                Mark::Marker(b, Shape::Cross, BLACK),
                Mark::Area(vec![a, b, c], Fill::Failed),
                Mark::Cell(a, c, fill),
                Mark::Spot(c, 3.0, fill),
                Mark::Label(a, Text::math("a")),
            ];
            let panel =
                Panel { title: Text::default(), x: axis(&mut rng), y: axis(&mut rng), marks };
            let colour_bar = Some(axis(&mut rng));
            let figure = Figure { panels: vec![panel], colour_bar, ..Figure::default() };
            assert!(figure.render("a").unwrap().iter().all(|file| file.bytes.len() < 1 << 20));
        }
    }
}
