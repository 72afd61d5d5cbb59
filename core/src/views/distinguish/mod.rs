//! `%distinguish`: a small program on which two dialects differ.
//!
//! The model is a table of forms, each with its probes, and the means to draw a program at random and to make one smaller.
//! The capture runs the probes, and then random programs of the forms that both dialects accept.

mod capture;
mod draw;
mod model;

pub use capture::{Laboratory, distinguish};
