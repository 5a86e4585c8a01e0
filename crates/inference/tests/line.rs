//! A fit of a straight line, whose answers are known in closed form.

use inference::{
    Design, Doubt, Gap, Model, Pattern, Readings, Role, Sample, Series, Test, Unknown, bins, fit,
};

const NOISE: f64 = 0.1;

/// `10 (point[0] + point[1] t)`, for times from 0 to 1.
struct Line(Design);

impl Line {
    fn through(count: u32, stated: Option<f64>, truth: impl Fn(f64) -> f64) -> Self {
        Self::seeded(3, 0.0, count, stated, truth)
    }

    /// Each sample's noise keeps the share `memory` of the last one's.
    fn seeded(
        seed: u64,
        memory: f64,
        count: u32,
        stated: Option<f64>,
        truth: impl Fn(f64) -> f64,
    ) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut white = || NOISE * ((0..12).map(|_| rng.f64()).sum::<f64>() - 6.0);
        let mut last = 0.0;
        let mut noise = || {
            last = memory * last + (1.0 - memory * memory).sqrt() * white();
            last
        };
        let times = (0..count).map(|k| f64::from(k) / f64::from(count - 1));
        let samples = times.map(|time| Sample::new(time, truth(time) + noise())).collect();
        let series = vec![Series { samples, noise: stated, largest: 10.0, jitter: 0.0 }];
        let unknowns = [(); 2].map(|()| Unknown { test: None, role: Role::Input }).into();
        Self(Design { tests: vec![Test { series, tied_from: None }], unknowns, tolerance: 1e-6 })
    }
}

impl Model for Line {
    type Prediction = [f64; 2];

    fn design(&self) -> &Design {
        &self.0
    }

    fn predict(&self, _: usize, point: &[f64], _: f64) -> Option<[f64; 2]> {
        Some([10.0 * point[0], 10.0 * point[1]])
    }

    fn gaps(&self, _: (usize, usize), samples: &[Sample], _: &[f64], line: &[f64; 2]) -> Vec<Gap> {
        let gap = |sample: &Sample| Gap {
            size: sample.value - line[0] - line[1] * sample.time,
            is_covered: true,
        };
        samples.iter().map(gap).collect()
    }
}

#[test]
fn a_line_gets_the_slope_and_the_interval_of_least_squares() {
    let line = Line::through(400, Some(NOISE), |time| 3.0 + 6.0 * time);
    let samples = &line.0.tests[0].series[0].samples;
    let spread: f64 = samples.iter().map(|sample| (sample.time - 0.5).powi(2)).sum();
    let slope =
        samples.iter().map(|sample| (sample.time - 0.5) * sample.value).sum::<f64>() / spread;
    let (findings, deviation) = (fit(&line).unwrap(), NOISE / spread.sqrt());
    assert!((10.0 * findings.best.point[1] - slope).abs() < 0.1 * deviation);
    let width =
        10.0 * (findings.intervals[1][1] - findings.intervals[1][0]) / (2.0 * 1.96 * deviation);
    assert!((0.95..1.2).contains(&width), "{width}");
    assert!((findings.correlation(0, 1).unwrap() + 0.75f64.sqrt()).abs() < 0.01);
}

#[test]
fn a_parabola_is_a_misfit_and_gets_no_intervals() {
    let findings = fit(&Line::through(200, None, |time| 3.0 + 6.0 * time * time)).unwrap();
    assert!(findings.noise[0][0].is_misfit() && findings.intervals.is_empty());
}

#[test]
fn an_offset_does_not_pass_by_making_its_samples_count_as_one() {
    let mut line = Line::through(700, Some(NOISE), |_| 10.0 + 1.5 * NOISE);
    line.0.tests[0].series[0].samples.iter_mut().for_each(|sample| sample.time = 0.0);
    assert!(fit(&line).unwrap().noise[0][0].is_misfit());
}

#[test]
fn the_noise_of_a_bin_falls_with_its_count_whether_it_is_stated_or_not() {
    for stated in [Some(NOISE), None] {
        // One sample in a hundred is kept in the second half.
        let mut line = Line::through(40_000, stated, |time| 3.0 + 6.0 * time);
        let series = &mut line.0.tests[0].series[0];
        let mut readings: Readings =
            series.samples.iter().map(|sample| (sample.time, sample.value)).collect();
        readings.retain(|index, sample| sample.time < 0.5 || index % 100 == 0);
        let mean = readings.times.iter().sum::<f64>() / readings.times.len() as f64;
        let spread: f64 = readings.times.iter().map(|time| (time - mean).powi(2)).sum();
        (series.samples, series.jitter) =
            (bins::averaged(&readings, 10.0, &[], &|_| 1.0), readings.jitter());
        let findings = fit(&line).unwrap();
        let width = 10.0 * (findings.intervals[1][1] - findings.intervals[1][0])
            / (2.0 * 1.96 * NOISE / spread.sqrt());
        assert!((0.9..1.3).contains(&width) && findings.noise[0][0].strays.is_empty(), "{width}");
    }
}

#[test]
fn samples_that_count_as_few_give_no_intervals_even_within_the_stated_noise() {
    let line =
        Line::through(300, Some(5.0 * NOISE), |time| 3.0 + 6.0 * time + 0.7 * (7.0 * time).cos());
    let findings = fit(&line).unwrap();
    assert!(!findings.noise[0][0].is_misfit());
    assert!(findings.noise[0][0].doubt == Some(Doubt::Wandering) && findings.intervals.is_empty());

    let findings = fit(&Line::through(4, Some(NOISE), |time| 3.0 + 6.0 * time)).unwrap();
    assert!(findings.has_too_few_samples() && findings.intervals.is_empty());
}

#[test]
fn a_slow_wave_does_not_pass_for_being_a_small_share_of_the_signal() {
    let mut line = Line::through(300, None, |time| 3.0 + 0.3 * (7.0 * time).cos());
    for sample in &mut line.0.tests[0].series[0].samples {
        sample.value = 0.01 * sample.value + 1.0 + 6.0 * sample.time;
    }
    let findings = fit(&line).unwrap();
    assert!(findings.noise[0][0].doubt == Some(Doubt::Wandering) && findings.intervals.is_empty());
}

#[test]
fn a_steady_signal_is_no_misfit_but_needs_its_noise_stated() {
    let findings = fit(&Line::through(200, None, |time| 3.0 + 0.1 * time)).unwrap();
    let noise = &findings.noise[0][0];
    assert!(!noise.is_misfit() && noise.doubt == Some(Doubt::FaintSignal));
}

/// Of a hundred records with a step of this `size`, how many pass for a line.
fn passing(size: f64, memory: f64, count: u32) -> usize {
    let step = |time: f64| f64::from(time < 0.7);
    let passes = |&seed: &u64| {
        let line =
            Line::seeded(seed, memory, count, None, |time| 3.0 + 6.0 * time + size * step(time));
        let shape =
            line.0.tests[0].series[0].samples.iter().map(|sample| step(sample.time)).collect();
        let findings = fit(&line).unwrap();
        !findings.intervals.is_empty()
            && findings.clearest(&line.0, &[Pattern { test: 0, series: 0, shape }]).is_none()
    };
    (0..100).filter(passes).count()
}

#[test]
fn a_small_step_is_found_by_its_shape_and_noise_is_seldom_taken_for_one() {
    let found = [passing(1.5 * NOISE, 0.0, 200), passing(0.0, 0.0, 200), passing(0.0, 0.9, 600)];
    assert!(found[0] <= 2 && found[1] >= 97 && found[2] >= 95, "{found:?}");
}
