//! Reading what people and their programs saved. Nothing here knows of fractures. It is a part of
//! hfsweep, with no stable interface of its own.
//!
//! A `source` is a file's text, by way of its `encoding` or its `workbook`. Text is a `tree` of TOML or
//! JSON, or `rows` of cells under `heading`s. Those make a `sheet`, in which every row counts, or a
//! `log` of measurements in time. Every `value` keeps its place, so any step can point at a line.

#![allow(missing_docs)]

pub mod clock;
pub mod decimals;
mod dialects;
pub mod encoding;
pub mod heading;
pub mod log;
pub mod names;
pub mod rows;
pub mod sheet;
pub mod source;
pub mod tree;
pub mod value;
pub mod words;
pub mod workbook;
