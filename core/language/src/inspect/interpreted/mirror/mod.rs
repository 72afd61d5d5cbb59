//! A second machine, in which an interpreter's data is copied as what it stands for, and its evaluations are told as steps.
//!
//! Each thing keeps its *image* for as long as addresses are held. An image is filled in again to bring it up to date.

mod calls;
mod frames;
mod steps;
mod values;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Detail;
use super::decoder::Decoder;
use super::evaluations::Evaluations;
use crate::heap::{Symbol, Value};
use crate::machine::Machine;
use crate::syntax::Span;
use crate::toplevel::Context;

/// What is known of the interpreted program, apart from what is in the mirror itself.
#[derive(Default)]
pub struct Notes {
    pub detail: Detail,
    /// The interpreter has been seen to extend the caller's environment.
    is_dynamic: bool,
    /// Some environment could not be read.
    pub has_gaps: bool,
    /// Some top-level variable is in no environment that `eval` is given.
    pub has_strays: bool,
    /// The names that it had for primitives and constants before the cell began.
    supplied: FxHashSet<Symbol>,
    /// The environments that top-level forms are evaluated with.
    top_level: Vec<Value>,
    /// How many definitions each of those has, and each that they extend.
    horizons: FxHashMap<Value, u64>,
    homes: FxHashMap<Value, Home>,
    /// The environments that are frames, each with how many links of its chain the frame stands for.
    frames: Vec<(Value, usize)>,
    images: FxHashMap<Value, Value>,
    /// By parameters and body.
    texts: FxHashMap<(Value, Value), Text>,
    forms: FxHashMap<Span, Value>,
    blocks: FxHashMap<(Value, Context), usize>,
    /// The image of each continuation, and the continuation that `eval` was given for it.
    continuations: Vec<(Value, Value)>,
    /// What is yet to be filled in, and all that has been asked for since the last filling.
    stale: VecDeque<Value>,
    asked: FxHashSet<Value>,
    /// Each interpreted call and top-level form that has begun.
    bodies: Vec<OpenBody>,
    /// The first body and the first evaluation of the form that is running.
    pub form: Option<(usize, usize)>,
    /// The last step was of a primitive whose value is not worth showing.
    is_quiet: bool,
    /// The name that the form defines, and whether that has been told.
    pub definition: Option<(Symbol, bool)>,
}

/// The image of an environment: a frame or NIL, and the top-level environment that lies behind that.
#[derive(Clone, Copy)]
struct Home {
    frame: Value,
    root: Value,
    /// The frame extends its caller's, which may also be its procedure's.
    is_callers: bool,
}

/// The image of a procedure's text.
#[derive(Clone, Copy)]
struct Text {
    /// The list of its parameters and body.
    list: Value,
    span: Span,
    name: Option<Symbol>,
    /// Whether the procedure is closed anew at each look-up.
    is_labelled: bool,
}

#[derive(Clone, Copy)]
struct OpenBody {
    /// How many evaluations wait for its call, and how many calls are in progress with that one.
    level: usize,
    calls: usize,
    text: Value,
}

/// All that it takes to bring the mirror up to date at one moment, and whom to tell of each step.
pub struct Mirroring<'c> {
    pub mirror: &'c mut Machine,
    pub notes: &'c mut Notes,
    pub run: &'c mut Evaluations,
    pub decoder: Decoder<'c>,
    pub listener: &'c mut dyn FnMut(&mut Machine),
}

/// The place of an image that was written nowhere. With no place at all it would be taken for the library's.
const SOMEWHERE: Span = Span { start: 0, end: 1 };

impl Notes {
    /// Forgets what it knows of the addresses from this one on.
    pub fn forget_from(&mut self, address: usize) {
        let is_kept = |value: &Value| !value.is_in_heap() || value.address() < address;
        self.top_level.retain(is_kept);
        self.horizons.retain(|value, _| is_kept(value));
        self.homes.retain(|value, _| is_kept(value));
        self.frames.retain(|(value, _)| is_kept(value));
        self.images.retain(|value, _| is_kept(value));
        self.texts.retain(|(parameters, body), _| is_kept(parameters) && is_kept(body));
        self.continuations.retain(|(_, value)| is_kept(value));
    }

    fn top_environment(&self) -> Value {
        self.top_level.first().copied().unwrap_or(Value::NIL)
    }

    fn horizon(&self, root: Value) -> u64 {
        self.horizons.get(&root).copied().unwrap_or(0)
    }
}

impl Home {
    fn top(root: Value) -> Home {
        Home { frame: Value::NIL, root, is_callers: false }
    }
}

impl Text {
    fn at(span: Span, list: Value) -> Text {
        Text { list, span, name: None, is_labelled: false }
    }
}
