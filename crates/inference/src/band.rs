//! The 5th, 50th and 95th percentiles of a quantity.

/// A polynomial is evaluated at this many points, to find its percentiles.
pub const POINTS: usize = 16_384;

const SHARES: [f64; 3] = [0.05, 0.5, 0.95];

#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub percentiles: [f64; 3],
    /// About how far each may be from that of an endless sample.
    pub errors: [f64; 3],
    /// Whether they are those of a polynomial through the cases, and not of the cases themselves.
    pub is_fitted: bool,
}

impl Band {
    /// Each value stands for an equal share, at its middle. The errors are the standard ones of random points:
    /// evenly spread ones do better.
    pub fn of_values(mut values: Vec<f64>) -> Self {
        values.sort_unstable_by(f64::total_cmp);
        let count = values.len() as f64;
        let percentile = |share: f64| {
            let place = (share * count - 0.5).clamp(0.0, count - 1.0);
            let below = values[place as usize];
            let above = values[(place as usize + 1).min(values.len() - 1)];
            below + place.fract() * (above - below)
        };
        let error = |share: f64| {
            let scatter = (share * (1.0 - share) / count).sqrt();
            0.5 * (percentile(share + scatter) - percentile(share - scatter))
        };
        Self { percentiles: SHARES.map(percentile), errors: SHARES.map(error), is_fitted: false }
    }

    /// Of the `values` of a polynomial that misses the quantity by `miss` in root mean square.
    pub(crate) fn of_polynomial(values: Vec<f64>, miss: f64) -> Self {
        let band = Self::of_values(values);
        Self { errors: band.errors.map(|error| error.hypot(miss)), is_fitted: true, ..band }
    }

    /// From the band of a quantity's logarithm.
    pub(crate) fn exp(self) -> Self {
        let percentiles = self.percentiles.map(f64::exp);
        Self { percentiles, errors: [0, 1, 2].map(|k| percentiles[k] * self.errors[k]), ..self }
    }

    /// The largest of its errors, over its own percentile. One that is near zero counts as large as its error.
    pub fn relative_error(&self) -> f64 {
        let shares = self
            .errors
            .iter()
            .zip(self.percentiles)
            .map(|(error, own)| error / own.abs().max(*error));
        shares.fold(0.0, f64::max)
    }
}
