//! Records of format 1, which postcard encoded with no lengths, so that a field could not be
//! added. These are their layouts. Each is the start of today's, which fills in the rest.

use super::Outcome;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use solver_core::{Stage, Stop};

#[derive(Serialize, Deserialize)]
enum Record {
    Solved(Box<Solution>),
    Failed { cause: String, time: Option<f64> },
}

#[derive(Serialize, Deserialize)]
struct Solution {
    history: Vec<State>,
    profiles: Vec<(f64, Vec<Point>)>,
    last: State,
    stop: Stop,
    nucleation: Option<State>,
    t_small_scale: Option<f64>,
    t_filled: Option<f64>,
    t_lhfm: Option<f64>,
    t_watched_length: Option<f64>,
    peak_apparent_energy_ratio: Option<f64>,
    departures: [Option<[f64; 3]>; 3],
    max_energy_residual: f64,
    max_tip_residual: f64,
    error_estimate: Option<f64>,
    max_volume_error: f64,
    lhfm: [f64; 5],
    work: [u64; 4],
}

#[derive(Serialize, Deserialize)]
struct State(
    f64,
    Option<Stage>,
    f64,
    f64,
    f64,
    Option<f64>,
    f64,
    f64,
    f64,
    f64,
    f64,
    f64,
    f64,
    f64,
    f64,
);

#[derive(Serialize, Deserialize)]
struct Point(f64, f64, f64, f64, f64, f64, bool, bool);

pub fn decode(record: &[u8]) -> Result<Outcome> {
    let old: Record = postcard::from_bytes(record)?;
    let mut outcome = rmp_serde::from_slice(&rmp_serde::to_vec(&old)?)?;
    if let Outcome::Solved(solution) = &mut outcome {
        let solution = &mut **solution;
        for state in
            solution.history.iter_mut().chain([&mut solution.last]).chain(&mut solution.nucleation)
        {
            state.departure = Some(solution.lhfm.departure(state));
        }
    }
    Ok(outcome)
}
