//! A result of a folder is a row of its tables if there is one, and else it is solved for. Nothing is
//! interpolated.
//!
//! `folder` gives one number of any case, for a map, with the help of the `solver`. `rows` gives whole rows, and `ratios`
//! divides those by the rows of each case's `twin`.

mod folder;
mod ratios;
mod rows;
mod solver;
mod twin;

pub use folder::Lookup;
pub use ratios::{OVER_TWIN, over_twins};
pub use rows::{AtOptions, at_times, solve_rows};
pub use solver::Solver;
pub use twin::Twin;
