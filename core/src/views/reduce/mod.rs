//! `%%reduce`: substitution traces.

mod capture;
mod draw;
mod model;

pub use capture::{ORDER, Reducing};
