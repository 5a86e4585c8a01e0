//! The cases of a sweep that a solver before version 10 has stored. Three keys meant less to those solvers,
//! and a stored case must keep the identity and the inputs that it was solved with:
//!
//! - `sample_size` with no thickness did not act, so the medium was infinite.
//! - `height` only divided a rate and a compliance, so every fracture was a slab.
//! - Smooth walls had a roughness of `w_c`, whatever was given.

use crate::case::{Case, Value};
use crate::keys::inputs::{Inputs, Remark};
use crate::keys::setting::Setting;
use crate::keys::{Key, resolve};
use input::source::{InputError, Span};
use input::value::canonical;

/// The first solver version that needs none of this.
pub const CURRENT_MEANINGS: u32 = 10;

/// The case that `inputs` are to the solver of `solver_version`.
pub fn case(inputs: &Inputs, solver_version: u32, remark: Remark) -> Result<Case, InputError> {
    if solver_version >= CURRENT_MEANINGS {
        let case = resolve::case(inputs, remark)?;
        if !case.has_cohesive_scale() {
            // The earlier solvers took these in nominal units, and their stored cases must still open.
            let lengths =
                [Key::SampleSizeRatio, Key::SampleThicknessRatio, Key::GaugePositionRatio];
            resolve::refuse_ratios(inputs, &lengths)?;
        }
        return Ok(case);
    }
    let slab =
        Setting { key: Key::Slab, value: Value::Flag(true), span: Span::default(), aside: None };
    let has_faces = inputs.has(Key::SampleThickness) || inputs.has(Key::SampleThicknessRatio);
    let idle_keys: &[Key] = if has_faces { &[] } else { &[Key::SampleSize, Key::SampleSizeRatio] };
    let acting = inputs.without(idle_keys).with(inputs.has(Key::Height).then_some(&slab));
    let mut case = resolve::case(&acting, remark)?;
    case.is_migrated = true;
    if !has_faces {
        keep_sample_size(inputs, &mut case);
    }
    if case.physics.alpha_e == 0.0 {
        case.physics.roughness_ratio = 1.0;
    }
    Ok(case)
}

/// Gives `case` back a size that does not act, for its identity and its columns.
fn keep_sample_size(inputs: &Inputs, case: &mut Case) {
    let mut ratio = inputs.number(Key::SampleSizeRatio);
    if let Some(physical) = &mut case.physical {
        physical.sample_size = inputs.number(Key::SampleSize);
        let scaled = physical.sample_size.filter(|_| physical.strength.is_some());
        ratio = ratio.or(scaled.map(|size| canonical(size / physical.units.length)));
    }
    let size = inputs.get(Key::SampleSize).map(|size| (Key::SampleSize.name(), size.clone()));
    let ratio = ratio.map(|ratio| (Key::SampleSizeRatio.name(), Value::Number(ratio, None)));
    case.given = case.given.iter().cloned().chain(size).chain(ratio).collect();
}
