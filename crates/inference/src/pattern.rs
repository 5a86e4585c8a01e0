//! Whether the residuals of a fit hold a given shape. The unknowns take up most of an effect that the model
//! lacks, and the rest can be too small to show in the size of the residuals. Its shape still gives it away.
//!
//! With `u` the unit vector along the part of the shape that no unknown can imitate, the residuals `r`
//! hold `r·u` of it. That is tested by Student's `t`, against the noise that is left without it.

use crate::model::Design;
use crate::noise::Noise;
use crate::objective::{OUTLIER, Weights};
use crate::statistics::{correlation_time, student_quantile};
use nalgebra::{DMatrix, DVector};

/// How often noise alone may show any of a fit's patterns.
const FALSE_ALARMS: f64 = 0.01;
/// The unknowns imitate a shape wholly if they leave less than this share of it.
const IMITATED: f64 = 1e-6;

/// An effect that the model may lack in one series.
pub struct Pattern {
    pub test: usize,
    pub series: usize,
    /// Its value at each sample, for a size of 1. The effect has a positive size.
    pub shape: Vec<f64>,
}

pub struct Evidence {
    /// The index of the pattern.
    pub pattern: usize,
    /// The factor on its shape that fits best.
    pub size: f64,
    /// Student's `t`.
    pub standard_errors: f64,
}

/// A sample that the model reaches. Its values are weighted, as its residual is.
struct Row {
    test: usize,
    series: usize,
    sample: usize,
    weight: f64,
    model_error: f64,
    stated_noise: f64,
}

/// Those of the samples that the model reaches.
pub struct Residuals {
    rows: Vec<Row>,
    values: DVector<f64>,
    /// Orthonormal, and spanning all that the unknowns can change.
    basis: Vec<DVector<f64>>,
}

impl Residuals {
    /// `all` and `changes` have a row for every sample.
    pub fn new(
        design: &Design,
        noise: &[Vec<Noise>],
        weights: &[Vec<Weights>],
        all: &DVector<f64>,
        changes: &DMatrix<f64>,
    ) -> Self {
        let mut rows = Vec::new();
        let mut values = Vec::new();
        let mut places = Vec::new();
        let mut first = 0;
        for (test, own) in design.tests.iter().enumerate() {
            for (index, series) in own.series.iter().enumerate() {
                let noise = &noise[test][index];
                let weights = &weights[test][index];
                let worth = weights.correlation_time.sqrt().recip();
                for (place, sample) in
                    series.samples.iter().enumerate().filter(|entry| noise.covered[entry.0])
                {
                    let weight = worth / weights.deviations[place];
                    let stated = series.noise.unwrap_or(0.0) * sample.noise_share
                        / (sample.count as f64).sqrt();
                    rows.push(Row {
                        test,
                        series: index,
                        sample: place,
                        weight,
                        model_error: weight * noise.floors[place],
                        stated_noise: weight * stated,
                    });
                    // Clipped, so that no stray makes a pattern.
                    values.push(all[first + place].clamp(-OUTLIER * worth, OUTLIER * worth));
                    places.push(first + place);
                }
                first += series.samples.len();
            }
        }
        let mut residuals = Self { rows, values: values.into(), basis: Vec::new() };
        for column in changes.select_rows(&places).column_iter() {
            let direction = residuals.own_part(column.into_owned());
            residuals.basis.extend(direction.map(|direction| direction.normalize()));
        }
        residuals
    }

    /// One pattern can resemble the opposite of another, so one of the expected sign comes first.
    pub fn clearest(&self, patterns: &[Pattern]) -> Option<Evidence> {
        let confidence = 1.0 - FALSE_ALARMS / patterns.len() as f64;
        (0..patterns.len())
            .filter_map(|index| self.evidence(index, &patterns[index], confidence))
            .max_by(|a, b| {
                (a.size > 0.0)
                    .cmp(&(b.size > 0.0))
                    .then(a.standard_errors.total_cmp(&b.standard_errors))
            })
    }

    /// The part of `vector` that the basis does not span, if there is one.
    fn own_part(&self, mut vector: DVector<f64>) -> Option<DVector<f64>> {
        let whole = vector.norm();
        for direction in &self.basis {
            vector -= direction * direction.dot(&vector);
        }
        (vector.norm() > IMITATED * whole).then_some(vector)
    }

    fn evidence(&self, index: usize, pattern: &Pattern, confidence: f64) -> Option<Evidence> {
        let weighted = |row: &Row| {
            let is_own = row.test == pattern.test && row.series == pattern.series;
            if is_own { row.weight * pattern.shape[row.sample] } else { 0.0 }
        };
        let shape = self.own_part(self.rows.iter().map(weighted).collect::<Vec<_>>().into())?;
        let direction = shape.normalize();
        let held = self.values.dot(&direction);
        let left = &self.values - held * &direction;

        let mut variance = 0.0;
        let mut independent_samples = 0.0;
        let mut first = 0;
        for rows in self.rows.chunk_by(|a, b| a.test == b.test && a.series == b.series) {
            let count = rows.len() as f64;
            let left = left.rows(first, rows.len());
            let time = correlation_time(left.as_slice());
            let stated: f64 = rows.iter().map(|row| row.stated_noise.powi(2)).sum();
            let per_sample = (time * left.norm_squared()).max(stated) / count;
            variance += per_sample * direction.rows(first, rows.len()).norm_squared();
            independent_samples += count / time;
            first += rows.len();
        }
        // The model's own error does not average out, and at worst it has the same shape.
        let from_model: f64 =
            self.rows.iter().zip(&direction).map(|(row, part)| row.model_error * part.abs()).sum();
        let standard_errors = (held.abs() - from_model) / variance.sqrt();
        let freedom = (independent_samples - self.basis.len() as f64 - 1.0).max(1.0);
        (standard_errors > student_quantile(freedom, confidence)).then(|| Evidence {
            pattern: index,
            size: held / shape.norm(),
            standard_errors,
        })
    }
}
