//! What a name means once macros have renamed it.
//!
//! A macro's template is written in one place and used in another, where its names may be bound otherwise. So each
//! expansion puts a new *alias* for every name that the template brings in. If the expansion binds an alias, that
//! captures nothing of the user's, since no other name is that alias. If it does not, the alias means what the
//! template's name meant where the macro was defined. This is Clinger and Rees's way, in *Macros That Work*.
//!
//! A reader sees only spellings. So an alias is given a subscript, which views show, if it is bound, or if its spelling
//! alone would be taken for some other variable. Subscripts count from 1 in each top-level form.

use rustc_hash::FxHashMap;

use super::{Analyzer, Form};
use crate::code::Maker;
use crate::compile::tree::{Node, Variable};
use crate::dialect::{Features, Keyword};
use crate::heap::{Alias, Sort, Symbol, Value};
use crate::toplevel::Meaning;

impl Analyzer<'_> {
    pub(super) fn is_hygienic(&self) -> bool {
        self.dialect.has(Features::HYGIENE)
    }

    /// How many frames are around the form that is being analyzed.
    pub(super) fn frame_depth(&self) -> u32 {
        self.innermost.map_or(0, |rib| self.ribs[rib].depth)
    }

    /// The binding of a name in the text around it, however the dialect would reach it.
    pub(super) fn lookup_in_text(&self, name: Symbol) -> Option<Variable> {
        self.lookup_within(name, u32::MAX)
    }

    /// The binding of a name among the outermost `depth` frames.
    pub(super) fn lookup_within(&self, mut name: Symbol, mut depth: u32) -> Option<Variable> {
        loop {
            let ribs = self.enclosing().skip_while(|&rib| self.ribs[rib].depth > depth);
            let mut ribs = ribs.filter(|&rib| self.ribs[rib].maker != Maker::Copies);
            if let Some(variable) =
                ribs.find_map(|rib| Some(Variable { rib, slot: self.ribs[rib].slot_of(name)? }))
            {
                return Some(variable);
            }
            let alias = self.heap.symbols.alias(name)?;
            (name, depth) = (alias.meaning?, alias.depth.min(depth));
        }
    }

    /// Whether a name in a macro's text is to mean what it would if it were typed at the use.
    pub(super) fn is_left_as_typed(&self, name: Symbol) -> bool {
        self.dialect.is_unhygienic && self.heap.symbols.is_users(name)
    }

    /// An alias that a view may show: one of a user's macro, or of any macro that a survey has opened.
    fn shown_alias(&self, name: Symbol) -> Option<Alias> {
        let is_opened = || self.survey.as_ref().is_some_and(|survey| survey.text.names.contains(&name));
        self.heap.symbols.alias(name).filter(|alias| alias.is_introduced || alias.is_built_in && is_opened())
    }

    pub(super) fn give_subscript(&mut self, name: Symbol) {
        let Some(alias) = self.shown_alias(name) else { return };
        let last = self.subscripts.entry(alias.written).or_default();
        *last = match alias.subscript {
            0 => {
                let is_taken = |number| {
                    self.survey.as_ref().is_some_and(|it| {
                        it.subscripts.contains(&(alias.written, number))
                            || self.heap.symbols.is_typed_with(name, number)
                    })
                };
                let below = (*last..).find(|last| !is_taken(last + 1)).unwrap_or(*last);
                self.heap.symbols.give_subscript(name, below)
            }
            own => own.max(*last),
        };
    }

    /// Gives a subscript to a name that a variable of its spelling would capture, but for hygiene.
    pub(super) fn tell_apart(&mut self, form: Form) {
        let Some(name) = form.value.as_symbol() else { return };
        let Some(alias) = self.shown_alias(name) else { return };
        let is_captor = |captor| Some(captor) != self.lookup_in_text(name);
        let is_contested = || self.lookup_in_text(alias.written).is_some_and(is_captor);
        if alias.subscript > 0 || self.heap.symbols.subscript(name) == 0 && is_contested() {
            self.give_subscript(name);
        }
    }

    /// Gives subscripts in the text of a macro that a macro has made, where two names are spelled alike.
    pub(super) fn tell_namesakes_apart(&mut self, text: Value) {
        let (mut names, mut first) = (Vec::new(), FxHashMap::default());
        self.heap.rewrite(text, |_, atom, _| {
            names.extend(atom.as_symbol());
            atom
        });
        for name in names {
            let other = *first.entry(self.heap.symbols.written(name)).or_insert(name);
            if other != name {
                [other, name].into_iter().for_each(|name| self.give_subscript(name));
            }
        }
    }

    /// Counts on from the variables that are in scope, as a new compilation does. Returns the counts as they were.
    pub(super) fn restart_subscripts(&mut self) -> FxHashMap<Symbol, u32> {
        let former = std::mem::take(&mut self.subscripts);
        let names = self.enclosing().flat_map(|rib| &self.ribs[rib].names);
        let names: Vec<_> = names.copied().filter(|&name| self.heap.symbols.alias(name).is_some()).collect();
        names.into_iter().for_each(|name| self.give_subscript(name));
        former
    }

    /// The top-level name that this one stands for, before any import is followed.
    pub(super) fn unaliased(&self, name: Symbol) -> Symbol {
        self.heap.symbols.top_level_name(name, |name| self.top.may_be_on_chain(&self.context, name))
    }

    /// The name that is looked up at top level, or on the dynamic chain, when no frame binds this one.
    pub fn free_name(&self, name: Symbol) -> Symbol {
        let name = self.unaliased(name);
        let seal = self.top.seal.as_ref().filter(|_| self.is_sealed);
        if let Some(built_in) = seal.and_then(|seal| seal.meaning(name, self.is_in_expected_value)) {
            return built_in;
        }
        let synonym = self
            .top_level_record(name, Sort::Synonym)
            .filter(|_| !self.top.may_be_on_chain(&self.context, name));
        synonym
            .and_then(|synonym| self.heap.field(synonym, 1).as_symbol())
            .map_or(name, |target| self.unaliased(target))
    }

    pub(super) fn top_level_record(&self, name: Symbol, sort: Sort) -> Option<Value> {
        match self.top.resolve(&self.context, name)?.meaning {
            Meaning::Value(value) if self.heap.sort(value) == Some(sort) => Some(value),
            _ => None,
        }
    }

    /// A name that no program can define or bind.
    pub(super) fn built_in_name(&mut self, spelling: &str) -> Symbol {
        let name = self.heap.symbols.intern(spelling);
        self.heap.symbols.built_in(name)
    }

    /// Whether the user has given the name a meaning as an operator.
    pub(super) fn is_defined(&self, name: Symbol) -> bool {
        self.top.resolve(&self.context.for_operator(), self.free_name(name)).is_some()
    }

    /// The keyword that a name is spelled like, whether or not it means that here.
    pub(super) fn keyword_named(&self, name: Symbol) -> Option<Keyword> {
        Keyword::named(self.heap.symbols.name(self.free_name(name)))
            .map(|keyword| keyword.as_in(&self.dialect))
    }

    /// Whether a form is a word such as `ELSE`, which is part of another form's shape.
    pub(super) fn is_word(&self, form: Form, word: Symbol) -> bool {
        match form.value.as_symbol() {
            Some(name) if self.is_hygienic() => {
                self.heap.symbols.written(self.free_name(name)) == word && self.lookup_in_text(name).is_none()
            }
            name => name == Some(word),
        }
    }

    /// Whether a name here means what a macro's literal meant inside `depth` frames.
    pub(super) fn means_the_same(&self, name: Symbol, literal: Symbol, depth: u32) -> bool {
        let written = |name| self.heap.symbols.written(self.free_name(name));
        let depth = if self.is_left_as_typed(literal) { u32::MAX } else { depth };
        match (self.lookup_in_text(name), self.lookup_within(literal, depth)) {
            _ if self.heap.symbols.is_hidden(literal) => {
                self.heap.symbols.written(name) == self.heap.symbols.written(literal)
            }
            (None, None) if self.is_defined(name) && self.is_defined(literal) => {
                self.free_name(name) == self.free_name(literal)
            }
            (None, None) => written(name) == written(literal),
            (here, there) => here == there,
        }
    }

    /// Part of the program, as data.
    pub(super) fn datum(&mut self, value: Value) -> Value {
        let may_hold_aliases = self.is_hygienic() || !self.top.private.is_empty() || self.top.seal.is_some();
        if may_hold_aliases { self.heap.without_aliases(value) } else { value }
    }

    pub(super) fn quotation(&mut self, form: Form) -> Node {
        self.note_data(form);
        Node::Constant(self.datum(form.value))
    }
}
