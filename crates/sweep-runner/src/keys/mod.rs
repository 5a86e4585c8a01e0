//! The keys of a case, and the case that their values make.
//!
//! Each key has a `declaration` in the `list`. A `setting` is one value of a key, and an `axis` is
//! many; a `ruler` has those between them too. The `inputs` of one case `resolve` into the solver's, by way
//! of `physical` if they have units.

pub mod axis;
pub mod declaration;
pub mod distribution;
pub mod inputs;
mod list;
pub mod physical;
pub mod pumps;
pub mod resolve;
pub mod ruler;
pub mod setting;

pub use list::{ALL, Key, NAMES, ROUGHNESS_MODELS, named, respell};
