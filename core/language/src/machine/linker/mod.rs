//! The linker: what a free name means, and code that is compiled or loaded while a program runs.

pub(super) mod deopt;
pub(super) mod files;
mod modules;
pub(super) mod names;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fast_calls::InlineCache;
use crate::dialect::Dialect;
use crate::heap::{Symbol, Value};

/// What compiled code has assumed about names, and the code that is kept for reuse.
#[derive(Clone, Default)]
pub(super) struct Linker {
    /// The names whose built-in meanings some code has inlined. Defining one deoptimises that code.
    pub guarded: FxHashSet<Symbol>,
    /// Whether a program has redefined an arithmetic primitive. No sum may then be worked out before it is needed.
    pub is_arithmetic_redefined: bool,
    /// The closures of the primitives that are written in Lisp, as each dialect has compiled them.
    pub library: FxHashMap<(Value, Dialect), Value>,
    pub inline_cache: InlineCache,
    pub open_lambdas: deopt::OpenLambdas,
    /// Whether a form has run in Scheme's notation. Until one has, no definition's literals need to be read again.
    pub has_met_scheme: bool,
    /// Whether a dialect with function cells has run. Until one has, a value that a procedure replaces need not be kept.
    pub has_met_two_cells: bool,
}
