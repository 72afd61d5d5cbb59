//! `%distinguish`: a small program on which two dialects differ.
//!
//! The model is a grammar of programs, with the means to draw one at random and to make one smaller. The capture
//! finds which of its forms both dialects accept, and runs programs until the two disagree.

mod capture;
mod draw;
mod model;

pub use capture::{Laboratory, distinguish};
