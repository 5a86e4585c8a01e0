//! A result of a folder is a row of its tables if there is one, and else it is solved for. Nothing is
//! interpolated.
//!
//! `folder` gives one number of any case, for a map, with the help of the `solver`. `rows` gives whole rows.

mod folder;
mod rows;
mod solver;

pub use folder::Lookup;
pub use rows::{AtOptions, at_times, solve_rows};
pub use solver::Solver;
