//! From the many noisy rows of a logged rate to a few steps that keep its volume. Each step costs the
//! solver some tens of time steps.
//!
//! A run of rows is split where its mean changes most clearly (binary segmentation), for as long as
//! that change is beyond the noise and matters to the volume. Neighbours that need not differ are joined again.

use input::value::canonical;

/// A table this short is a list of steps, and stays as it is.
const FEW_ROWS: usize = 30;
const MOST_STEPS: usize = 400;
/// A change must be this many standard errors, and shift the volume pumped so far by this share.
const CLEAR: f64 = 5.0;
const MATTERS: f64 = 2e-3;
/// Early on, that volume counts as at least this share of the whole.
const EARLY: f64 = 0.05;
/// A gauge's zero may be off by this share of the highest rate. A rate further below zero is flow-back.
const ZERO_ERROR: f64 = 0.02;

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
}

pub fn merge(rows: &[(f64, f64)]) -> Merged {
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
        let cuts = table.cuts();
        steps = cuts
            .windows(2)
            .map(|pair| (table.times[pair[0]], table.rate(pair[0], pair[1])))
            .collect();
        let shift = |pair: &[usize]| {
            (pair[0]..pair[1])
                .map(|row| table.shift(pair[0], row, pair[1]).abs())
                .fold(0.0, f64::max)
        };
        largest_shift = cuts.windows(2).map(shift).fold(0.0, f64::max) / table.whole();
    }
    let highest = steps.iter().map(|step| step.1).fold(0.0, f64::max);
    let reversed = steps.iter().position(|step| step.1 < -ZERO_ERROR * highest);
    let flow_back = reversed.map(|index| steps[index].0);
    steps.truncate(reversed.unwrap_or(steps.len()));
    steps.iter_mut().for_each(|step| *step = (canonical(step.0), canonical(step.1.max(0.0))));
    steps.dedup_by_key(|step| step.1);
    Merged {
        steps,
        flow_back,
        largest_shift: if largest_shift > 1e-9 { largest_shift } else { 0.0 },
    }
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
        let running = rows.windows(2).filter(|pair| pair[0].1 != 0.0 && pair[1].1 != 0.0);
        let jitter = inference::statistics::median(
            running.map(|pair| (pair[1].1 - pair[0].1).abs()).collect(),
        );
        Self {
            times,
            volumes,
            noise: jitter * inference::statistics::DEVIATION_PER_MEDIAN / 2f64.sqrt(),
        }
    }

    fn whole(&self) -> f64 {
        self.volumes.iter().fold(f64::MIN_POSITIVE, |most, volume| volume.abs().max(most))
    }

    fn mean(&self, start: usize, end: usize) -> f64 {
        (self.volumes[end] - self.volumes[start]) / (self.times[end] - self.times[start])
    }

    /// The mean, or zero if it cannot be told from that.
    fn rate(&self, start: usize, end: usize) -> f64 {
        let (mean, error) = (self.mean(start, end), self.noise / ((end - start) as f64).sqrt());
        if mean.abs() <= 3.0 * error && error > 0.0 && mean.abs() < self.noise { 0.0 } else { mean }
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

    fn cuts(&self) -> Vec<usize> {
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
        kept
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
            let merged = merge(&rows);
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
    fn a_ramp_keeps_its_volume_and_flow_back_ends_the_steps() {
        let rows: Vec<_> = (0..2000)
            .map(f64::from)
            .map(|time| (time, if time < 1500.0 { time } else { -300.0 }))
            .collect();
        let merged = merge(&rows);
        assert!(
            merged.flow_back == Some(1500.0)
                && merged.steps.len() < 40
                && merged.largest_shift < MATTERS
        );
    }
}
