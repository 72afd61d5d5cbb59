//! `%%trace`: the tree of calls.

mod capture;
mod draw;
mod model;

pub use capture::{SETTINGS, Tracing};
