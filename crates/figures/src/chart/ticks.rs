//! Where an axis has its ticks, and which of them are labelled. No two labels touch.

use super::{Axis, Text, number};

/// About how many labels to try for, until they fit.
const COUNTS: [f64; 4] = [7.0, 5.0, 3.5, 2.5];
/// The least space between two labels, in ems.
const SPACE: f64 = 0.7;

pub struct Tick {
    pub value: f64,
    /// `None` for a minor tick.
    pub label: Option<Text>,
}

/// The way that an axis runs, and its length in ems.
#[derive(Clone, Copy)]
pub enum Run {
    Across(f64),
    Up(f64),
}

impl Axis {
    pub fn ticks(&self, run: Run) -> Vec<Tick> {
        let mut ticks = Vec::new();
        for count in COUNTS {
            let mut fewer = self.about(count);
            // One label would not give the scale.
            if !ticks.is_empty() && fewer.iter().filter(|tick| tick.label.is_some()).count() < 2 {
                break;
            }
            let fitted = self.unlabel_crowded(&mut fewer, run) == 0;
            ticks = fewer;
            if fitted {
                break;
            }
        }
        ticks
    }

    /// A value as this axis labels it, for [`Text::math`].
    pub fn written(&self, value: f64, digits: usize) -> String {
        let Some(neutral) = self.neutral else {
            let exponent = (value / self.size).log10();
            let is_power = self.is_in_powers() && (exponent - exponent.round()).abs() < 1e-9;
            let power = format!("10^{{{}}}", exponent.round() + 0.0).replace('-', "−");
            return if is_power { power } else { number(value / self.size, digits) };
        };
        // A ratio that spans decades is easier to read as a factor than as −99.99%.
        if self.logarithmic {
            return format!("×{}", number(value, digits));
        }
        // The difference has the round-off of the whole value.
        let percent = (1e11 * (value - neutral)).round() / 1e9;
        match number(percent, digits) {
            text if percent == 0.0 => text,
            text if percent > 0.0 => format!("+{text}%"),
            text => format!("{text}%"),
        }
    }

    /// Whether it reaches numbers that need an exponent. Then all its decades have one.
    fn is_in_powers(&self) -> bool {
        let (low, high) = self.ends();
        self.logarithmic
            && (self.linear_below.unwrap_or(low) / self.size < 5e-4 || high / self.size > 9999.0)
    }

    /// Takes the label from each tick that is too near the last one labelled. Returns how many those were.
    fn unlabel_crowded(&self, ticks: &mut [Tick], run: Run) -> usize {
        let mut taken_until = f64::NEG_INFINITY;
        let mut crowded = 0;
        for tick in ticks {
            let Some(label) = &tick.label else { continue };
            let (middle, half) = match run {
                Run::Across(length) => (length * self.fraction(tick.value), 0.5 * label.width),
                Run::Up(length) => (length * self.fraction(tick.value), 0.45),
            };
            if middle - half < taken_until {
                tick.label = None;
                crowded += 1;
            } else {
                taken_until = middle + half + SPACE;
            }
        }
        crowded
    }

    /// In order, with about `count` labels.
    fn about(&self, count: f64) -> Vec<Tick> {
        let (low, high) = self.ends();
        let least = self.linear_below.filter(|&least| low < least && least < high).unwrap_or(low);
        let mut ticks = if self.logarithmic && least > 0.0 && high > 4.0 * least {
            self.decades(least, high, count)
        } else {
            self.even(low, high, count)
        };
        if least > low && high > 4.0 * least {
            ticks.retain(|tick| tick.value > 0.999 * least);
            // Even steps show that this part is linear.
            let even = (0..5).map(|k| Tick {
                value: least * f64::from(k) / 5.0,
                label: (k == 0).then(|| Text::math("0")),
            });
            ticks.splice(..0, even);
        }
        ticks.retain(|tick| self.contains(tick.value));
        ticks
    }

    fn even(&self, low: f64, high: f64, count: f64) -> Vec<Tick> {
        let origin = self.neutral.unwrap_or(0.0);
        let rough = (high - low) / self.size / count;
        let power = 10f64.powf(rough.log10().floor());
        let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= 0.999 * rough);
        let step = factor.unwrap_or(10.0) * power * self.size;
        let first = ((low - origin) / step).floor();
        let values = (0..10).map(|k| origin + (first + f64::from(k)) * step);
        values
            .map(|value| Tick { value, label: Some(Text::math(&self.written(value, 13))) })
            .collect()
    }

    fn decades(&self, low: f64, high: f64, count: f64) -> Vec<Tick> {
        let [low, high] = [low / self.size, high / self.size];
        let decades = (high / low).log10();
        let every = (decades / (count + 1.5)).ceil() as i32;
        let labelled: &[i32] = match count / decades {
            7.0.. => &[1, 2, 3, 5, 7],
            3.6.. => &[1, 2, 5],
            _ if decades < 1.9 => &[1, 3],
            _ => &[1],
        };
        let mut ticks = Vec::new();
        for exponent in low.log10().floor() as i32..=high.log10().ceil() as i32 {
            for digit in 1..if decades < 6.5 { 10 } else { 2 } {
                let value = f64::from(digit) * 10f64.powi(exponent) * self.size;
                let is_labelled = labelled.contains(&digit) && exponent.rem_euclid(every) == 0;
                ticks.push(Tick {
                    value,
                    label: is_labelled.then(|| Text::math(&self.written(value, 9))),
                });
            }
        }
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::colour::BLACK;
    use crate::chart::{ColourScale, Dash, Figure, Fill, Mark, Panel, Shape, Stroke};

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

    fn labels(axis: &Axis, length: f64) -> Vec<String> {
        axis.ticks(Run::Across(length))
            .iter()
            .filter_map(|tick| Some(tick.label.as_ref()?.markup()))
            .collect()
    }

    #[test]
    fn any_range_has_a_few_ticks_on_the_axis() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let axis = axis(&mut rng);
            let ticks = axis.ticks(Run::Up(20.0));
            assert!((1..400).contains(&ticks.len()), "{:?}: {}", axis.range, ticks.len());
            assert!(ticks.iter().all(|tick| axis.fraction(tick.value).is_finite()));
        }
    }

    #[test]
    fn labels_never_touch_and_never_repeat() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..1000 {
            let low = 10f64.powf(16.0 * rng.f64() - 8.0);
            let high = low * (1.0 + 10f64.powf(14.0 * rng.f64() - 6.0));
            let axis =
                if rng.bool() { Axis::log("") } else { Axis::linear("") }.spanning(low, high);
            let length = 8.0 + 25.0 * rng.f64();
            let ticks = axis.ticks(Run::Across(length));
            let labelled: Vec<(f64, &Text)> = ticks
                .iter()
                .filter_map(|tick| Some((length * axis.fraction(tick.value), tick.label.as_ref()?)))
                .collect();
            assert!(labelled.len() > usize::from(length > 25.0), "{low} {high} {length}");
            for pair in labelled.windows(2) {
                let is_apart = pair[1].0 - pair[0].0 > 0.5 * (pair[0].1.width + pair[1].1.width);
                assert!(is_apart && pair[0].1 != pair[1].1, "{low} {high} {length}");
            }
        }
    }

    #[test]
    fn a_ratio_is_in_percent_and_a_logarithmic_axis_can_start_at_zero() {
        let ratio = Axis { neutral: Some(1.0), ..Axis::linear("") }.spanning(0.74, 1.12);
        assert_eq!(labels(&ratio, 30.0), ["−20%", "−10%", "0", "+10%"]);
        let axis = Axis::log("").of_key(&[0.0, 1.0, 10.0, 100.0], 0.0);
        assert_eq!(labels(&axis, 30.0), ["0", "1", "10", "100"]);
        assert!((axis.fraction(0.5) - 1.0 / 6.0).abs() < 1e-12);
    }

    #[test]
    fn any_values_can_be_drawn() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..8 {
            let [a, b, c] = [(); 3].map(|()| (awkward(&mut rng), awkward(&mut rng)));
            let stroke = Stroke(BLACK, Dash::Dotted);
            let marks = vec![
                Mark::Shading(vec![vec![(a, b.0), (b, c.0), (c, a.0)]]),
                Mark::Line(vec![a, b, c], stroke),
                Mark::Contour(vec![a, b, c], stroke, Text::math("a")),
                Mark::Level(a.1, stroke),
                Mark::Marker(b, Shape::Cross, BLACK),
                Mark::Areas(vec![vec![a, b, c]], Fill::Failed),
                Mark::Spot(c, 3.0, Fill::Solid(BLACK)),
                Mark::Tag(a, BLACK, Text::math("a")),
            ];
            let panel =
                Panel { title: Text::default(), x: axis(&mut rng), y: axis(&mut rng), marks };
            let colours = Some(ColourScale { axis: axis(&mut rng), extremes: [a.0, b.0] });
            let figure = Figure { panels: vec![panel], colours, ..Figure::default() };
            let style = crate::Style { font_size: Some(4.0), ..Default::default() };
            assert!(
                figure.render("a", style).unwrap().iter().all(|file| file.bytes.len() < 1 << 20)
            );
        }
    }
}
