//! `%%expand`: the expansion of a cell's macros, a step at a time.

mod capture;
mod draw;
mod model;

pub use capture::{Expanding, SETTINGS};
