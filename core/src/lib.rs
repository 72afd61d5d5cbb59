//! The Lisp dialects of five classic papers, on one machine and over one top level.
//!
//! A [`Session`] runs cells. It reaches the world only through a [`Host`], so the Jupyter kernel, the
//! command line and the tests all take the same path: read, compile, run, render.

mod render;
mod session;
#[cfg(test)]
mod tests;
mod views;

#[doc(hidden)]
pub use base::debugger;
pub use base::host::{Display, Host};
pub use base::limits::Limits;
#[doc(hidden)]
pub use base::text::wrap;
use lithp_language::{
    base, code, compile, console, dialect, fault, heap, inspect, interpreter, library, machine, number,
    print, sandbox, syntax, toplevel,
};
#[doc(hidden)]
pub use session::editor;
pub use session::{Completeness, Completions, Failure, Session};
