//! LHFM at another toughness than the rock's, such as the apparent one.

use crate::reference::{lhfm_of, radial_notch};
use crate::{Case, Schedule, Settings, SolveError, Stop};

/// An LHFM fracture at one time, in the scaling of the case that it is compared with.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LhfmState {
    /// `ℓ`.
    pub length: f64,
    /// `w(0)`.
    pub inlet_width: f64,
    /// `None` for a case with a radial notch, whose own pressure is at another place.
    pub inlet_net_pressure: Option<f64>,
    /// `dℓ/dt`.
    pub tip_speed: f64,
}

/// The LHFM fracture of a `case` at the end of `schedule`, with `ratio` times the case's toughness.
/// `None` if it has come to rest by then.
pub fn lhfm_with_toughness(
    case: &Case,
    schedule: &Schedule,
    ratio: f64,
) -> Result<Option<LhfmState>, SolveError> {
    // At the same strength, w_c and L_coh go as the square of the toughness, and t_cm stays.
    let scale = ratio * ratio;
    let mut lhfm = lhfm_of(case);
    lhfm.km *= ratio;
    lhfm.leak_off_ratio /= scale;
    let solution = crate::solve(&lhfm, &Settings::default(), schedule)?;
    let last = solution.last;
    Ok((solution.stop == Stop::EndTime).then(|| LhfmState {
        length: scale * last.length,
        inlet_width: scale * last.inlet_width,
        inlet_net_pressure: radial_notch(case).is_none().then_some(last.inlet_net_pressure),
        tip_speed: scale * last.tip_velocity,
    }))
}
