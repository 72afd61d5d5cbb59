//! `%%time`: what a cell cost.

mod capture;
mod draw;
mod model;

pub use capture::Stopwatch;
