//! `%%step`: a run recorded, to be stepped both ways.

mod capture;
mod draw;
mod model;

pub use capture::Stepping;
