//! Measurements of one thing, in time.

use crate::statistics::{DEVIATION_PER_MEDIAN, median, variation};

/// A series as it was logged, in order of time. It may have tens of millions of values.
pub struct Readings {
    pub times: Vec<f64>,
    pub values: Vec<f64>,
}

impl Readings {
    pub fn sample(&self, index: usize) -> Sample {
        Sample::new(self.times[index], self.values[index])
    }

    /// Keeps those whose index and sample `is_kept` accepts.
    pub fn retain(&mut self, mut is_kept: impl FnMut(usize, Sample) -> bool) {
        let mut kept = 0;
        for index in 0..self.times.len() {
            let sample = self.sample(index);
            if is_kept(index, sample) {
                (self.times[kept], self.values[kept], kept) = (sample.time, sample.value, kept + 1);
            }
        }
        self.times.truncate(kept);
        self.values.truncate(kept);
    }

    /// The standard deviation of white noise that would bend the series as much as it typically bends.
    pub fn jitter(&self) -> f64 {
        let bends = self.values.windows(3).map(|near| (near[0] - 2.0 * near[1] + near[2]).abs());
        DEVIATION_PER_MEDIAN * median(bends.collect()) / 6f64.sqrt()
    }
}

impl FromIterator<(f64, f64)> for Readings {
    fn from_iter<T: IntoIterator<Item = (f64, f64)>>(pairs: T) -> Self {
        let (times, values) = pairs.into_iter().unzip();
        Self { times, values }
    }
}

/// One measurement, or the mean of those in a bin of time.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub time: f64,
    pub value: f64,
    /// The standard deviation of the times in its bin.
    pub spread: f64,
    /// Its noise, over that of its series.
    pub noise_share: f64,
    /// How many measurements it is the mean of.
    pub count: usize,
}

impl Sample {
    pub fn new(time: f64, value: f64) -> Self {
        Self { time, value, spread: 0.0, noise_share: 1.0, count: 1 }
    }
}

#[derive(Clone)]
pub struct Series {
    /// In order of time.
    pub samples: Vec<Sample>,
    /// One standard deviation of a single measurement, if the user gave it.
    pub noise: Option<f64>,
    /// The largest magnitude, which tells how small a variation is only rounding.
    pub largest: f64,
    /// If its samples are means, how far single measurements scatter about their neighbours.
    pub jitter: f64,
}

impl Series {
    /// The size of the signal. A constant that is added to every sample does not change it.
    pub fn variation(&self) -> f64 {
        variation(self.samples.iter().map(|sample| sample.value).collect(), self.largest)
    }
}
