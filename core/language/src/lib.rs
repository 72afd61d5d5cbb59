//! The Lisp dialects of five classic papers, on one machine and over one top level.
//!
//! This crate is the language alone. It knows nothing of notebooks, magics or diagrams, which are in `lithp-core`.
//! Text is read by [`syntax`] into the [`heap`], turned into [`code`] by [`compile`] as a [`dialect`] directs, and run
//! by the [`machine`]. `docs/architecture.md` gives an order in which to read it.
//!
//! It serves `lithp-core`, and its items may change in any release.

pub mod base;
pub mod canvas;
pub mod code;
pub mod compile;
pub mod console;
pub mod dialect;
pub mod fault;
pub mod heap;
pub mod inspect;
pub mod interpreter;
pub mod library;
pub mod machine;
pub mod number;
pub mod print;
pub mod sandbox;
pub mod syntax;
pub mod toplevel;

use base::host::{Display, Host};
use base::limits::Limits;
