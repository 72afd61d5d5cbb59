//! The Lisp dialects of five classic papers, on one machine and over one top level.
//!
//! A [`Session`] runs cells. It reaches the world only through a [`Host`], so the Jupyter kernel, the
//! command line and the tests all take the same path: read, compile, run, render.

mod base;
mod code;
mod compile;
mod console;
mod dialect;
mod fault;
mod heap;
mod library;
mod machine;
mod number;
mod print;
mod render;
mod session;
mod syntax;
#[cfg(test)]
mod tests;
mod toplevel;
mod views;

#[doc(hidden)]
pub use base::debugger;
pub use base::host::{Display, Host};
pub use base::limits::Limits;
pub use session::{Completeness, Completions, Failure, Session};
