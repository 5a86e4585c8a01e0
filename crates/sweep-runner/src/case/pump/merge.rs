//! From the many noisy rows of a logged rate to a few steps that keep its volume. Each step costs the
//! solver some tens of time steps.
//!
//! A run of rows is split where its mean changes most clearly (binary segmentation), for as long as
//! that change is beyond the noise and matters to the volume. Neighbours that need not differ are joined again.

use inference::statistics::{DEVIATION_PER_MEDIAN, median};
use input::value::canonical;

/// A table this short is a list of steps, and stays as it is.
const FEW_ROWS: usize = 30;
const MOST_STEPS: usize = 400;
/// Steps that put the volume off by more than this share of the whole do not stand for the rows.
const MOST_SHIFT: f64 = 0.02;
/// A cycle of up to this many rows is told from noise.
const LONGEST_CYCLE: usize = 4;
/// A change must be this many standard errors, and shift the volume pumped so far by this share.
const CLEAR: f64 = 5.0;
const MATTERS: f64 = 2e-3;
/// Early on, that volume counts as at least this share of the whole.
const EARLY: f64 = 0.05;
/// A gauge's zero may be off by this share of the highest rate. A rate further below zero is flow-back.
const ZERO_ERROR: f64 = 0.02;
/// A pump at this share of its highest rate is running, however noisy its log.
const RUNNING: f64 = 0.1;

pub struct Merged {
    /// Up to any flow-back.
    pub steps: Vec<(f64, f64)>,
    pub flow_back: Option<f64>,
    /// The most that the volume pumped so far has changed, over the whole.
    pub largest_shift: f64,
}

struct Rows {
    /// One more than there are rows: the last row lasts as long as the one before.
    times: Vec<f64>,
    /// Pumped by each of those times.
    volumes: Vec<f64>,
    /// The standard deviation of one row's rate.
    noise: f64,
    highest: f64,
}

/// The error is a message.
pub fn merge(rows: &[(f64, f64)]) -> Result<Merged, String> {
    let mut rows = rows.to_vec();
    rows.dedup_by(|next, kept| {
        next.0 == kept.0 && {
            kept.1 = next.1;
            true
        }
    });
    let (mut steps, mut largest_shift) = (rows.clone(), 0.0);
    if rows.len() > FEW_ROWS {
        let table = Rows::new(&rows);
        let cuts = table.cuts().ok_or_else(|| {
            format!("the rate changes too often to be followed in the limit of {MOST_STEPS} steps: smooth it, or give a shorter part of it")
        })?;
        steps = cuts
            .windows(2)
            .map(|pair| (table.times[pair[0]], table.rate(pair[0], pair[1])))
            .collect();
        // The last row's rate holds for good, so one that stands out must not be averaged away.
        let last = rows[rows.len() - 1];
        let step = steps[steps.len() - 1];
        if last.0 > step.0 && (last.1 == 0.0 || (last.1 - step.1).abs() > CLEAR * table.noise) {
            steps.push(last);
        }
        let shift = |pair: &[usize]| {
            (pair[0]..pair[1])
                .map(|row| table.shift(pair[0], row, pair[1]).abs())
                .fold(0.0, f64::max)
        };
        largest_shift = cuts.windows(2).map(shift).fold(0.0, f64::max) / table.whole();
    }
    if largest_shift > MOST_SHIFT && rows.len() <= MOST_STEPS {
        steps = rows;
        largest_shift = 0.0;
    } else if largest_shift > MOST_SHIFT {
        return Err(format!(
            "the rate's changes cannot be told from noise, and to average them would move its volume by {:.1}%: \
             give the steps that you mean as the lists `time` and `rate` of a [pumps.NAME]",
            100.0 * largest_shift
        ));
    }
    let highest = steps.iter().map(|step| step.1).fold(0.0, f64::max);
    let reversed = steps.iter().position(|step| step.1 < -ZERO_ERROR * highest);
    let flow_back = reversed.map(|index| steps[index].0);
    steps.truncate(reversed.unwrap_or(steps.len()));
    steps.iter_mut().for_each(|step| *step = (canonical(step.0), canonical(step.1.max(0.0))));
    steps.dedup_by_key(|step| step.1);
    Ok(Merged {
        steps,
        flow_back,
        largest_shift: if largest_shift > 1e-9 { largest_shift } else { 0.0 },
    })
}

impl Rows {
    fn new(rows: &[(f64, f64)]) -> Self {
        let mut times: Vec<f64> = rows.iter().map(|row| row.0).collect();
        times.push(2.0 * times[rows.len() - 1] - times[rows.len() - 2]);
        let mut volumes = vec![0.0];
        rows.iter().zip(&times[1..]).for_each(|(row, end)| {
            volumes.push(volumes[volumes.len() - 1] + row.1 * (end - row.0))
        });
        // A stopped pump often reads exactly zero, which says nothing of the noise of a running one.
        let scatter = |lag: usize| {
            let pairs = rows.iter().zip(&rows[lag..]);
            let running = pairs.filter(|(early, late)| early.1 != 0.0 && late.1 != 0.0);
            median(running.map(|(early, late)| (late.1 - early.1).abs()).collect())
        };
        // Noise scatters rows alike however far apart they are. A quick cycle repeats itself.
        let jitter = (1..=LONGEST_CYCLE).map(scatter).fold(f64::INFINITY, f64::min);
        Self {
            times,
            volumes,
            noise: jitter * DEVIATION_PER_MEDIAN / 2f64.sqrt(),
            highest: rows.iter().map(|row| row.1).fold(0.0, f64::max),
        }
    }

    fn whole(&self) -> f64 {
        self.volumes.iter().fold(f64::MIN_POSITIVE, |most, volume| volume.abs().max(most))
    }

    fn mean(&self, start: usize, end: usize) -> f64 {
        (self.volumes[end] - self.volumes[start]) / (self.times[end] - self.times[start])
    }

    /// The mean, or zero if it is low and cannot be told from that.
    fn rate(&self, start: usize, end: usize) -> f64 {
        let mean = self.mean(start, end);
        let error = self.noise / ((end - start) as f64).sqrt();
        let is_noise = mean.abs() <= 3.0 * error && mean.abs() < self.noise;
        if is_noise && mean < RUNNING * self.highest { 0.0 } else { mean }
    }

    /// How far one step from `start` to `end` would put the volume off at `row`.
    fn shift(&self, start: usize, row: usize, end: usize) -> f64 {
        self.volumes[row]
            - self.volumes[start]
            - self.mean(start, end) * (self.times[row] - self.times[start])
    }

    /// Where the rows from `start` to `end` should be cut, if anywhere.
    fn cut(&self, start: usize, end: usize, whole: f64) -> Option<usize> {
        let clarity = |row: usize| {
            let (before, after) = ((row - start) as f64, (end - row) as f64);
            (self.mean(start, row) - self.mean(row, end)).abs()
                * (before * after / (before + after)).sqrt()
        };
        let matters = |row: usize| {
            self.shift(start, row, end).abs() > MATTERS * self.volumes[row].max(EARLY * whole)
        };
        let best = (start + 1..end).max_by(|&a, &b| clarity(a).total_cmp(&clarity(b)))?;
        (clarity(best) > CLEAR * self.noise && (start + 1..end).any(matters)).then_some(best)
    }

    /// `None` if there would be too many.
    fn cuts(&self) -> Option<Vec<usize>> {
        let (last, whole) = (self.times.len() - 1, self.whole());
        let (mut cuts, mut pending) =
            (vec![0, last], std::collections::VecDeque::from([(0, last)]));
        while let Some((start, end)) = pending.pop_front().filter(|_| cuts.len() <= MOST_STEPS) {
            if let Some(cut) = self.cut(start, end, whole) {
                cuts.push(cut);
                pending.extend([(start, cut), (cut, end)]);
            }
        }
        cuts.sort_unstable();
        let mut kept = vec![0];
        for pair in cuts[1..].windows(2) {
            kept.extend(self.cut(kept[kept.len() - 1], pair[1], whole).map(|_| pair[0]));
        }
        kept.push(last);
        let is_settled = |pair: &[usize]| self.cut(pair[0], pair[1], whole).is_none();
        kept.windows(2).all(is_settled).then_some(kept)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noisy_steps_are_found_and_their_volume_is_kept() {
        for seed in 0..8 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let rate = |time: u32| [0.0, 1.0, 1.0, 0.0, 3.0, 0.2, 0.0, 0.0][time as usize / 1250];
            let rows: Vec<_> = (0..10_000)
                .map(|time| (f64::from(time), rate(time) + 0.1 * (rng.f64() - 0.5)))
                .collect();
            let merged = merge(&rows).unwrap();
            let found: Vec<_> = merged
                .steps
                .iter()
                .map(|step| (step.0, (100.0 * step.1).round() / 100.0))
                .collect();
            assert_eq!(
                found,
                [
                    (0.0, 0.0),
                    (1250.0, 1.0),
                    (3750.0, 0.0),
                    (5000.0, 3.0),
                    (6250.0, 0.2),
                    (7500.0, 0.0)
                ]
            );
            assert!(
                merged.steps[2].1 == 0.0
                    && merged.flow_back.is_none()
                    && merged.largest_shift < 1e-3
            );
        }
    }

    #[test]
    fn a_pump_that_ramps_down_to_its_last_row_stops() {
        let rows: Vec<_> =
            (0..=600).map(f64::from).map(|time| (time, (600.0 - time).min(100.0))).collect();
        assert_eq!(merge(&rows).unwrap().steps.last(), Some(&(600.0, 0.0)));
    }

    #[test]
    fn a_quick_cycle_is_not_taken_for_noise() {
        let schedule: Vec<_> =
            (0..40).map(|row| (f64::from(row), f64::from(1 + row % 2))).collect();
        assert_eq!(merge(&schedule).unwrap().steps, schedule);
        let rate = |row: u32| f64::from(row / 10 % 2);
        let endless: Vec<_> = (0..6000).map(|row| (f64::from(row), rate(row))).collect();
        assert!(merge(&endless).is_err_and(|cause| cause.contains("too often")));
        let mut rng = fastrand::Rng::with_seed(1);
        let erratic: Vec<_> = (0..40).map(|row| (f64::from(row), canonical(rng.f64()))).collect();
        assert_eq!(merge(&erratic).unwrap().steps, erratic);
    }

    #[test]
    fn a_ramp_keeps_its_volume_and_flow_back_ends_the_steps() {
        let rows: Vec<_> = (0..2000)
            .map(f64::from)
            .map(|time| (time, if time < 1500.0 { time } else { -300.0 }))
            .collect();
        let merged = merge(&rows).unwrap();
        assert!(
            merged.flow_back == Some(1500.0)
                && merged.steps.len() < 40
                && merged.largest_shift < MATTERS
        );
    }
}
