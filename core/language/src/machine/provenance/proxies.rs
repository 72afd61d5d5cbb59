//! Proxies: top-level names that stand for what is defined elsewhere: a user's dialect, or a definition in a program that a
//! user's interpreter runs. No cell can type them. Like any name, they can be read, be defined again and become ghosts.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::dialect::{Dialect, TopLevel as Rule};
use crate::heap::{Symbol, Value};
use crate::machine::Machine;
use crate::syntax::{Datum, LetterCase, Span};
use crate::toplevel::{Context, Definition, Fingerprint, Meaning, Reads, Stamp, Takes};

/// A proxy is spelled as its name, this, and the interpreter that has it. A dialect's ends here.
pub const PROXY_MARK: char = '\0';

impl Machine {
    fn proxy(&mut self, name: &str, interpreter: &str) -> Symbol {
        let symbol = self.heap.symbols.intern(&format!("{name}{PROXY_MARK}{interpreter}"));
        self.heap.symbols.pin(symbol)
    }

    fn define_proxy(&mut self, name: Symbol, stamp: Stamp, mentions: Rc<[Symbol]>) {
        let text = Definition { takes: Takes::Values, form: Value::NIL, mentions, instances: Vec::new() };
        self.top.private.insert(name);
        self.top.define(&Context::latest(), name, Meaning::Form(text), Span::NOWHERE, Fingerprint::default());
        self.top.latest_mut(name).into_iter().for_each(|new| new.stamp = stamp);
    }

    /// A user's dialect has been given a meaning, which the stamp sums up. Its programs may start afresh.
    pub fn note_dialect_made(&mut self, name: &str, stamp: Stamp, starts_afresh: bool) {
        let ending = format!("{PROXY_MARK}{name}");
        let is_lost = |&it: &Symbol| starts_afresh && self.heap.symbols.name(it).ends_with(&ending);
        for name in Vec::from_iter(self.top.private.iter().copied().filter(is_lost)) {
            self.top.forget(&Context::latest(), name);
        }
        let name = self.proxy(name, "");
        self.define_proxy(name, stamp, Rc::default());
    }

    pub fn note_dialect_used(&mut self, name: &str) {
        let name = self.proxy(name, "");
        self.top.note_read(&Context::latest(), name, self.dialect.top_level);
    }

    /// A form is about to be handed to an interpreter, whose programs are `like` those of a built-in dialect. What an
    /// interpreter looks up cannot be seen, so the form is taken to read all that its free names lead to.
    pub fn note_handed(&mut self, form: &Datum, interpreter: &str, like: Dialect) {
        let dialect = if like.top_level == Rule::Frozen { like } else { Dialect::default() };
        let (defined, loaded) = (form.defined_name(), self.heap.load(form));
        let (parameters, body) = match defined.and_then(|_| self.heap.split(self.heap.cdr(loaded))) {
            Some((target, body)) => (self.heap.split(target).map(|(_, parameters)| parameters), body),
            None => (None, self.heap.list(&[loaded])),
        };
        let procedure = self.heap.cons(parameters.unwrap_or(Value::NIL), body);
        let names = self.compiler().mentions(procedure, like).into_iter();
        let mentions =
            Rc::from_iter(names.map(|it| self.proxy(&String::from(self.heap.symbols.name(it)), interpreter)));

        let is_lambda = defined.and(form.elements().get(2)).and_then(Datum::head) == Some("LAMBDA");
        let run_now = if parameters.is_some() || is_lambda { &[] } else { &mentions[..] };
        let mut waiting =
            Vec::from_iter(run_now.iter().map(|&name| (name, Context::new(dialect, self.top.now()))));
        let (mut reads, mut seen) = (Reads::default(), FxHashSet::default());
        while let Some((name, context)) = waiting.pop() {
            reads.extend(self.top.note_read(&context, name, dialect.top_level).map(|stamp| (name, stamp)));
            if let Some(version) = self.top.resolve(&context, name).filter(|it| seen.insert(it.number)) {
                let names = version.definition().into_iter().flat_map(|it| &*it.mentions);
                waiting.extend(names.map(|&name| (name, version.context(dialect))));
            }
        }
        if let Some(name) = defined.map(|name| self.proxy(name, interpreter)) {
            let inputs = reads.values().fold(0, |sum, it| sum ^ it.0);
            self.define_proxy(name, Stamp::of((form.to_text(LetterCase::Kept), inputs)), mentions);
            self.top.ledger.enter(name, &reads, None);
        }
    }
}
