//! An axis: its range, and where a value lies on it.

use super::Text;

#[derive(Clone)]
pub struct Axis {
    pub label: Text,
    pub logarithmic: bool,
    pub range: (f64, f64),
    /// On a logarithmic axis that has to show zero, the value below which it is linear. That part is as
    /// long as a decade.
    pub linear_below: Option<f64>,
    /// Of the unit that its ticks count in.
    pub size: f64,
    /// The value from which its ticks count in percent, if they do.
    pub neutral: Option<f64>,
}

/// The least and the greatest of `values`. NaN is passed over, and is the answer if there is nothing else.
pub fn extremes(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::NAN; 2], |[low, high], value| [low.min(value), high.max(value)])
}

/// Whether a result that spans these values is drawn, and interpolated, in its logarithm.
pub fn is_wide(low: f64, high: f64) -> bool {
    low > 0.0 && high > 20.0 * low
}

/// Whether some increasing values of a key, past any zero, are nearer to even factors than to even steps.
pub fn looks_logarithmic(values: &[f64]) -> bool {
    let positive = &values[usize::from(values.first() == Some(&0.0))..];
    let [low, .., high] = *positive else { return false };
    let middle = 0.5 * (positive[(positive.len() - 1) / 2] + positive[positive.len() / 2]);
    low > 0.0 && high >= 8.0 * low && (positive.len() == 2 || middle <= 0.35 * (low + high))
}

impl Axis {
    pub fn linear(label: &str) -> Self {
        Self {
            label: Text::math(label),
            logarithmic: false,
            range: (0.0, 1.0),
            linear_below: None,
            size: 1.0,
            neutral: None,
        }
    }

    pub fn log(label: &str) -> Self {
        Self { logarithmic: true, range: (1.0, 10.0), ..Self::linear(label) }
    }

    /// Spans the `values` that it can show, and a share `margin` more at each end.
    pub fn fitted(self, values: impl IntoIterator<Item = f64>, margin: f64) -> Self {
        let Some((low, high)) = self.extremes(values) else { return self };
        // A flat curve gets room around it, so that round-off does not fill the panel.
        let least = if self.logarithmic {
            0.01
        } else {
            0.02 * high.abs().max(low.abs()) + f64::from(low == 0.0 && high == 0.0)
        };
        let extra = (margin * (high - low)).max(0.5 * (least - (high - low)));
        Self { range: (self.value(low - extra), self.value(high + extra)), ..self }
    }

    /// The same for the increasing `values` of a key, which are exact, however near they are.
    pub fn of_key(mut self, values: &[f64], margin: f64) -> Self {
        if self.logarithmic && values.first() == Some(&0.0) {
            self.linear_below = values.get(1).copied();
        }
        match self.extremes(values.iter().copied()) {
            Some((low, high)) if low < high => {
                let extra = margin * (high - low);
                Self { range: (self.value(low - extra), self.value(high + extra)), ..self }
            }
            _ => self.fitted(values.iter().copied(), margin),
        }
    }

    /// The least and the greatest place of those `values` that have one.
    fn extremes(&self, values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
        let places = values.into_iter().map(|value| self.place(value)).filter(|at| at.is_finite());
        places.map(|at| (at, at)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// Spans exactly from one value to another, however near they are.
    pub fn spanning(self, low: f64, high: f64) -> Self {
        Self { range: (low, high), ..self }
    }

    /// A value in the axis's own measure: itself, or its logarithm.
    pub fn place(&self, value: f64) -> f64 {
        match self.linear_below {
            Some(least) if value < least => least.log10() - 1.0 + value / least,
            _ if self.logarithmic => value.log10(),
            _ => value,
        }
    }

    pub fn value(&self, place: f64) -> f64 {
        match self.linear_below {
            Some(least) if place < least.log10() => least * (place - least.log10() + 1.0),
            _ if self.logarithmic => 10f64.powf(place),
            _ => place,
        }
    }

    /// How far along the axis `value` is, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let (low, high) = self.ends();
        (self.place(value) - self.place(low)) / (self.place(high) - self.place(low))
    }

    /// The value that is a `fraction` of the way along.
    pub fn at(&self, fraction: f64) -> f64 {
        let (low, high) = self.ends();
        self.value(self.place(low) + fraction * (self.place(high) - self.place(low)))
    }

    pub fn contains(&self, value: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.fraction(value))
    }

    /// The range as it is drawn: finite, increasing, and on a logarithmic axis positive. Whatever
    /// `range` holds, the ticks between these are few.
    pub(super) fn ends(&self) -> (f64, f64) {
        const LIMIT: f64 = 1e150;
        let (low, high) = self.range;
        let high = if high.is_nan() { 1.0 } else { high.clamp(-LIMIT, LIMIT) };
        if self.logarithmic && self.linear_below.is_none() {
            let high = if high > 0.0 { high.max(1.0 / LIMIT) } else { 10.0 };
            let is_sound = 0.0 < low && low < high * (1.0 - 1e-12);
            return (if is_sound { low.max(1e-3 / LIMIT) } else { 1e-3 * high }, high);
        }
        let is_sound = high - low > 1e-12 * high.abs() + 1.0 / LIMIT;
        (if is_sound { low.max(-2.0 * LIMIT) } else { high - high.abs().max(1.0) }, high)
    }
}
