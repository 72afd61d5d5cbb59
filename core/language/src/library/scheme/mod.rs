//! What R7RS and SICP's readers expect, beyond what the older dialects have.

mod characters;
mod concurrency;
mod conditions;
mod control;
mod exceptions;
mod extent;
mod generics;
mod input;
mod libraries;
mod lists;
mod numbers;
mod output;
mod pictures;
mod ports;
mod records;
mod sequences;
mod system;
mod tables;
mod transformers;

pub use extent::Extent;
pub use libraries::{is_here, library_name, words};
pub use ports::next_ascii;

use super::Chapter;
use crate::dialect::Libraries;
use crate::fault::FaultKind;
use crate::heap::{Collector, Heap, Kind, Value};

pub(super) static CHAPTERS: &[Chapter] = &[
    Chapter(Libraries::SCHEME, control::PRIMITIVES, include_str!("control.scm")),
    Chapter(Libraries::SCHEME, extent::PRIMITIVES, include_str!("extent.scm")),
    Chapter(Libraries::SCHEME, exceptions::PRIMITIVES, include_str!("exceptions.scm")),
    Chapter(Libraries::SCHEME, conditions::PRIMITIVES, include_str!("conditions.scm")),
    Chapter(Libraries::SCHEME, records::PRIMITIVES, ""),
    Chapter(Libraries::SCHEME, generics::PRIMITIVES, include_str!("generics.scm")),
    Chapter(Libraries::SCHEME, transformers::PRIMITIVES, include_str!("transformers.scm")),
    Chapter(Libraries::SCHEME, numbers::PRIMITIVES, include_str!("numbers.scm")),
    Chapter(Libraries::SCHEME, lists::PRIMITIVES, include_str!("lists.scm")),
    Chapter(Libraries::SCHEME, sequences::PRIMITIVES, include_str!("sequences.scm")),
    Chapter(Libraries::SCHEME, characters::PRIMITIVES, include_str!("characters.scm")),
    Chapter(Libraries::SCHEME, tables::PRIMITIVES, include_str!("tables.scm")),
    Chapter(Libraries::SCHEME, ports::PRIMITIVES, include_str!("ports.scm")),
    Chapter(Libraries::SCHEME, input::PRIMITIVES, ""),
    Chapter(Libraries::SCHEME, output::PRIMITIVES, include_str!("output.scm")),
    Chapter(Libraries::SCHEME, libraries::PRIMITIVES, include_str!("libraries.scm")),
    Chapter(Libraries::SCHEME, system::PRIMITIVES, include_str!("system.scm")),
    Chapter(Libraries::SCHEME, concurrency::PRIMITIVES, include_str!("concurrency.scm")),
    Chapter(Libraries::SCHEME, pictures::PRIMITIVES, include_str!("pictures.scm")),
];

/// What these primitives remember between calls.
#[derive(Clone, Default)]
pub struct State {
    /// The kinds of fault that have become error objects, which know theirs by its place here.
    fault_kinds: Vec<FaultKind>,
    /// The values that a `DEFINE-VALUES` has still to define, last first.
    held: Vec<Value>,
    /// What `AMB` goes back to.
    choice: Option<Value>,
    /// The search belongs to an earlier form, so a new choice starts another.
    is_search_old: bool,
    /// The ports for input, output and errors, once they have been asked for.
    console: [Option<Value>; 3],
    /// The last `#lang` line named a language that shows a value as `write` does, and shows none when a file is run.
    pub writes_values: bool,
    /// A list of one element, in which Racket's library keeps its own types and its modules.
    pub(super) racket: Option<Value>,
}

impl State {
    pub fn begin_form(&mut self) {
        self.is_search_old = true;
    }

    /// Ends the search of a form that has failed. An earlier form's is ended only to free the memory, if that is full.
    pub fn drop_search(&mut self, is_memory_full: bool) {
        self.choice.take_if(|_| !self.is_search_old || is_memory_full);
    }

    /// Sets the search aside, as a value for [`State::resume_search`].
    pub fn suspend_search(&mut self, heap: &mut Heap) -> Value {
        heap.object(
            Kind::Vector,
            0,
            [self.choice.take().unwrap_or(Value::FALSE), Value::truth(self.is_search_old)],
        )
    }

    pub fn resume_search(&mut self, search: Value, heap: &Heap) {
        self.choice = Some(heap.field(search, 1));
        self.is_search_old = heap.field(search, 2) == Value::TRUE;
    }

    pub fn holds_values(&self) -> bool {
        !self.held.is_empty()
    }

    /// A `DEFINE-VALUES` that failed may have left some.
    pub fn drop_held_values(&mut self) {
        self.held.clear();
    }

    pub fn keep_roots(&mut self, collector: &mut Collector) {
        collector.keep_all(&mut self.racket);
        collector
            .keep_all(self.held.iter_mut().chain(&mut self.choice).chain(self.console.iter_mut().flatten()));
    }
}
