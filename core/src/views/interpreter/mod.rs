//! `%interpreter`: the text of an interpreter, or the few lines by which two differ.
//!
//! It sees no run, so it has no capture.

pub mod draw;
pub mod model;
