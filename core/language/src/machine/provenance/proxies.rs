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
        let context = Context::new(Dialect::default(), u64::MAX);
        let definition =
            Definition { takes: Takes::Values, form: Value::NIL, mentions, instances: Vec::new() };
        self.top.private.insert(name);
        self.top.define(&context, name, Meaning::Form(definition), Span::NOWHERE, Fingerprint::default());
        self.top.resolve_mut(&context, name).into_iter().for_each(|new| new.stamp = stamp);
    }

    /// A user's dialect has been given a meaning, which the stamp sums up. An interpreter's programs start afresh.
    pub fn note_dialect_made(&mut self, name: &str, stamp: Stamp) {
        let ending = format!("{PROXY_MARK}{name}");
        let names = self.top.private.iter().filter(|&&it| self.heap.symbols.name(it).ends_with(&ending));
        for &name in Vec::from_iter(names.copied()).iter() {
            self.top.forget(&Context::new(Dialect::default(), u64::MAX), name);
        }
        let name = self.proxy(name, "");
        self.define_proxy(name, stamp, Rc::default());
    }

    pub fn note_dialect_used(&mut self, name: &str) {
        let name = self.proxy(name, "");
        self.top.note_read(&Context::new(Dialect::default(), u64::MAX), name, Rule::Frozen);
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
        let mentions = self.compiler().mentions(procedure, like).into_iter();
        let mentions: Rc<[Symbol]> = mentions
            .map(|name| self.proxy(&String::from(self.heap.symbols.name(name)), interpreter))
            .collect();

        let is_run_now = parameters.is_none()
            && form.elements().get(2).filter(|_| defined.is_some()).and_then(Datum::head) != Some("LAMBDA");
        let mut waiting =
            Vec::from_iter(is_run_now.then(|| (mentions.clone(), Context::new(dialect, self.top.now()))));
        let (mut reads, mut seen) = (Reads::default(), FxHashSet::default());
        while let Some((names, context)) = waiting.pop() {
            for &name in names.iter() {
                reads
                    .extend(self.top.note_read(&context, name, dialect.top_level).map(|stamp| (name, stamp)));
                let version = self.top.resolve(&context, name).filter(|it| seen.insert(it.number));
                waiting.extend(
                    version.and_then(|it| Some((it.definition()?.mentions.clone(), it.context(dialect)))),
                );
            }
        }
        if let Some(name) = defined {
            let (name, inputs) =
                (self.proxy(name, interpreter), reads.values().fold(0, |sum, it| sum ^ it.0));
            self.define_proxy(name, Stamp::of((form.to_text(LetterCase::Kept), inputs)), mentions);
            self.top.ledger.enter(name, &reads, None);
        }
    }
}
