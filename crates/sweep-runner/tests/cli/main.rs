//! The program, run as real processes in temporary folders.

mod analyse;
#[cfg(unix)]
mod cluster;
mod compatibility;
mod defaults;
mod designs;
mod earlier;
mod entry_loss;
mod explorer;
#[cfg(unix)]
mod faults;
mod fit;
mod fit_endings;
mod fit_levels;
mod fit_verdicts;
mod gallery;
#[cfg(unix)]
mod grid_engine;
#[cfg(unix)]
mod hole;
mod keeping;
mod lab_tests;
mod maps;
mod misleading;
mod odd_slurm;
mod pbs;
mod physical;
mod plot;
mod refine;
mod run;
mod saved_files;
mod show;
mod support;
mod times;
mod tip;
mod tutorial;
mod whole_tests;
