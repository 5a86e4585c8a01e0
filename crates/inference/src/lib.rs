//! Numbers in, numbers out: what measurements say about the inputs of a [`Model`]. Nothing here knows
//! of files, units or fractures. It is a part of hfsweep, with no stable interface of its own.
//!
//! A `series` goes through the `screen` and into `bins`. The `objective` weighs its gaps from a
//! prediction by the `noise`. The `search` finds the minima by `descent`, and then their `intervals`.
//! What is left may still show a `pattern`.
//!
//! Apart from that, inputs have a `law`. A `polynomial` through a sample of them gives a quantity's `sensitivity` to
//! them, and its `band`.

#![allow(missing_docs)]

mod band;
pub mod bins;
mod descent;
mod intervals;
mod law;
mod model;
mod noise;
mod objective;
mod pattern;
mod polynomial;
pub mod screen;
mod search;
pub mod sensitivity;
mod series;
mod sobol;
pub mod statistics;

pub use band::Band;
pub use law::Law;
pub use model::{Design, Gap, Model, Role, Test, Unknown};
pub use noise::{Doubt, Noise};
pub use pattern::{Evidence, Pattern};
pub use search::{Findings, fit};
pub use series::{Readings, Sample, Series};
pub use sobol::Sobol;
