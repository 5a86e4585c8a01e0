//! The times at which the explorer's cases have rows. They are round numbers that cases have in common, so
//! that one solution of each serves the map at every time.

use crate::Sweep;
use crate::case::Case;
use crate::keys::setting::{Moment, is_same_time, state_at};
use crate::sweep::Outputs;
use input::value::canonical;
use solver_core::{Schedule, Solution, Stop};

/// Renard's ten steps to a decade.
const STEPS: [f64; 10] = [1.0, 1.25, 1.6, 2.0, 2.5, 3.2, 4.0, 5.0, 6.3, 8.0];
/// The rows start no later than this share of the run.
const LATEST_START: f64 = 1e-4;
/// A test also has at least this many rows at even steps, and at most 2.5 times as many.
const EVEN_ROWS: f64 = 80.0;

/// A `time` of the page's, which counts in seconds for a physical case, and otherwise in `t_cm`.
pub fn moment(case: &Case, time: f64) -> Moment {
    if case.physical.is_some() { Moment::Seconds(time) } else { Moment::Scaled(time) }
}

/// Whether it is a physical test with a notch, a hole or changes of rate, which is best seen on a linear clock.
pub fn is_whole_test(case: &Case) -> bool {
    let has_events = case.physics.initial_length().is_some() || case.changes().next().is_some();
    has_events && case.physical.as_ref().is_some_and(|physical| physical.duration.is_some())
}

/// Of the whole run of a `case`, which ends where those of `sweep` do.
pub fn whole(case: &Case, sweep: &Sweep) -> Schedule {
    let mut schedule = sweep.outputs.schedule(case);
    let unit = case.time_unit();
    let first = schedule.times[0];
    let last = schedule.times[schedule.times.len() - 1];
    let is_even = is_whole_test(case);
    let start = if is_even { LATEST_START * last } else { first.min(LATEST_START * last) };

    let mut times = steps_between(start * unit, last * unit);
    if is_even {
        times.extend(even_steps(last * unit));
    }
    times.sort_by(f64::total_cmp);
    schedule.times = times.into_iter().map(|time| time / unit).collect();
    schedule.times.dedup_by(|later, earlier| is_same_time(*later, *earlier));
    schedule.times.retain(|&time| !is_same_time(time, last));
    schedule.times.push(last);
    schedule
}

/// A run that ends at a `time` of the page's, with its one row there. `None` if the case cannot run so long.
pub fn only_at(case: &Case, time: f64, with_profile: bool) -> Option<Schedule> {
    let moment = moment(case, time);
    Outputs::reaches(case, moment).then(|| Outputs::only_at(&[moment], with_profile).schedule(case))
}

/// Whether a whole run says what there is at a `time` of the solver's: it has a row then, or has ended sooner.
pub fn is_settled(whole: &Solution, time: f64) -> bool {
    state_at(whole, time).is_some() || (whole.stop != Stop::EndTime && whole.last.time < time)
}

fn steps_between(start: f64, end: f64) -> Vec<f64> {
    let decades = start.log10().floor() as i32..=end.log10().floor() as i32;
    let all = decades.flat_map(|decade| STEPS.map(|step| format!("{step}e{decade}")));
    let times = all.filter_map(|text| text.parse::<f64>().ok());
    times.filter(|&time| (start <= time || is_same_time(start, time)) && time < end).collect()
}

fn even_steps(end: f64) -> impl Iterator<Item = f64> {
    let widest = end / EVEN_ROWS;
    let power = 10f64.powf(widest.log10().floor());
    let step = [5.0, 2.0].map(|digit| digit * power).into_iter().find(|&step| step <= widest);
    let step = canonical(step.unwrap_or(power));
    (1..).map(move |count| f64::from(count) * step).take_while(move |&time| time < end)
}
