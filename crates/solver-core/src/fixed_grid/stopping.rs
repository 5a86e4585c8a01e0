//! The paper's two rules for ending a run.

use crate::diagnostics::{Field, Sample};
use crate::report::{FILLED_FRACTION, LHFM_BAND};
use crate::{Lhfm, Settings, Stop};
use scalings::{Groups, Scaling};

pub struct Rules {
    lhfm: Lhfm,
    small_scale_fraction: f64,
    /// When the length last entered the band around LHFM, and whether from below.
    entry: Option<(f64, bool)>,
    was_below: bool,
}

impl Rules {
    pub fn new(lhfm: Lhfm, settings: &Settings) -> Self {
        Self {
            lhfm,
            small_scale_fraction: settings.small_scale_fraction,
            entry: None,
            was_below: false,
        }
    }

    pub fn check(&mut self, time: f64, sample: &Sample, lag_floor: f64) -> Option<Stop> {
        let length = sample[Field::Growth].exp();
        let scales = Groups::new(self.lhfm.km, 0.0).scales(Scaling::Viscosity, time);
        let departure = length / (self.lhfm.length * scales.length) - 1.0;
        if departure.abs() < LHFM_BAND {
            self.entry.get_or_insert((time, self.was_below));
        } else {
            (self.entry, self.was_below) = (None, departure < 0.0);
        }
        // The length starts above the band and may pass through it. Coming from above it has
        // settled only once it has stayed for a decade, which a passage does not take.
        let settled =
            self.entry.is_some_and(|(since, from_below)| from_below || time > 10.0 * since);
        if sample.fronts(lag_floor).0 >= FILLED_FRACTION * length {
            Some(Stop::Filled)
        } else {
            (settled && sample.cohesive_length(0.0) < self.small_scale_fraction * length)
                .then_some(Stop::NearLhfm)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_passage_through_the_band_does_not_stop_the_run() {
        let lhfm = crate::lhfm(1.0).unwrap();
        let mut rules = Rules::new(lhfm, &Settings::default());
        let stops = [(1.0, 1.2), (2.0, 1.03), (4.0, 0.97), (8.0, 0.9), (16.0, 0.96)].map(
            |(time, ratio)| {
                let length = ratio
                    * lhfm.length
                    * Groups::new(1.0, 0.0).scales(Scaling::Viscosity, time).length;
                let mut sample = Sample::default();
                sample[Field::Growth] = length.ln();
                sample[Field::CohesiveSquare] = (0.01 * length * length).ln();
                rules.check(time, &sample, 0.0)
            },
        );
        assert_eq!(stops, [None, None, None, None, Some(Stop::NearLhfm)]);
    }
}
