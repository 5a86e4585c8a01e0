//! Measurements of one thing, in time.

/// One measurement, or the mean of those in a bin of time.
#[derive(Clone, Copy, Debug)]
pub struct Sample {
    pub time: f64,
    pub value: f64,
    /// The standard deviation of the times in its bin.
    pub spread: f64,
    /// Its noise, over that of its series.
    pub noise_share: f64,
}

impl Sample {
    pub fn new(time: f64, value: f64) -> Self {
        Self { time, value, spread: 0.0, noise_share: 1.0 }
    }
}

#[derive(Clone)]
pub struct Series {
    /// In order of time.
    pub samples: Vec<Sample>,
    /// One standard deviation, if the user gave it.
    pub noise: Option<f64>,
    /// The size of the signal: the largest magnitude, but for a few strays.
    pub largest: f64,
}
