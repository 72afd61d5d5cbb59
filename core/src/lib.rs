//! The Lisp dialects of five classic papers, on one machine and over one top level.
//!
//! A [`Session`] runs cells. It reaches the world only through a [`Host`], so the Jupyter kernel, the
//! command line and the tests all take the same path: read, compile, run, render.

mod cell;
mod code;
mod compile;
mod console;
mod dialect;
mod fault;
mod heap;
mod host;
mod library;
mod limits;
mod machine;
mod number;
mod observe;
mod syntax;
#[cfg(test)]
mod tests;
mod toplevel;
mod view;
mod wording;

pub use cell::{Completeness, Completions, Failure, Session};
pub use host::{Display, Host};
pub use limits::Limits;
