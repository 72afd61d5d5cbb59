//! How a variable is read, assigned and passed, where that is more than finding its frame.
//!
//! Under [`Scope::Snapshot`] each procedure has a rib of copies, which a variable joins when it is first used from
//! inside. Under [`Scope::Isolated`] a procedure's own rib is a wall. Under [`Passing::Reference`] an operand that is a
//! variable is lent.

use super::{Analyzer, Form};
use crate::code::{Link, Maker};
use crate::compile::tree::{Copying, Expression, Node, Place, Variable};
use crate::dialect::{Passing, Scope};
use crate::heap::Symbol;
use crate::syntax::Span;

impl Analyzer<'_> {
    /// The value of a name, given the variable that it is written inside, if any.
    pub(super) fn read(&mut self, name: Symbol, binding: Option<Variable>, span: Span) -> Node {
        let variable = self.copy_of(name, binding);
        let node = variable.map_or_else(|| Node::Free(self.mention_variable(name)), Node::Variable);
        match variable {
            None if self.dialect.scope != Scope::Dynamic => self.screened(name, node, span),
            _ if self.dialect.has_references() => Node::Follow(Box::new(node.at(span))),
            _ => node,
        }
    }

    /// What an assignment to a name changes.
    pub(super) fn place(&mut self, name: Symbol, must_exist: bool) -> Place {
        let binding = self.lookup(name);
        let variable = self.copy_of(name, binding);
        binding.into_iter().chain(variable).for_each(|variable| self.assign(variable));
        match variable {
            Some(variable) if self.dialect.has_references() => Place::Through(variable),
            Some(variable) => Place::Variable(variable),
            None => Place::Free { name: self.mention_variable(name), must_exist },
        }
    }

    /// An operand of a call that the user wrote.
    pub(super) fn lent(&mut self, form: Form) -> Expression {
        let value = self.operand(form);
        let is_variable = !matches!(value.node, Node::Constant(_) | Node::Deopt { .. } | Node::Fault(_));
        match form.value.as_symbol().filter(|_| self.dialect.passing == Passing::Reference && is_variable) {
            Some(name) => Node::Lent { value: Box::new(value), place: self.place(name, true) }.at(form.span),
            None => value,
        }
    }

    /// The rib of the innermost procedure, if no variable outside it can be seen.
    fn wall(&self) -> Option<usize> {
        let is_procedure = |&rib: &usize| matches!(self.ribs[rib].maker, Maker::Call(_));
        (self.dialect.scope == Scope::Isolated).then(|| self.enclosing().find(is_procedure))?
    }

    pub(super) fn is_walled_off(&self, variable: Variable) -> bool {
        let rib = &self.ribs[variable.rib];
        self.wall().map(|wall| &self.ribs[wall]).is_some_and(|wall| {
            rib.depth < wall.depth && wall.maker != Maker::Call(Some(rib.names[variable.slot]))
        })
    }

    /// A use of a free name, which behind a wall must be that of a procedure.
    pub(super) fn screened(&mut self, name: Symbol, node: Node, span: Span) -> Node {
        if self.wall().is_none() {
            return node;
        }
        let is_hidden = self.lookup_in_text(name).is_some();
        Node::Screened { name: self.mention(name), is_hidden, inner: Box::new(node.at(span)) }
    }

    /// Opens the rib of copies for a procedure, if procedures have one.
    pub(super) fn open_copies(&mut self, maker: Maker) -> Option<usize> {
        let (Scope::Snapshot, Maker::Call(own)) = (self.dialect.scope, maker) else { return None };
        let rib = self.open(Vec::new(), Link::Lexical, Maker::Copies);
        self.ribs[rib].copying = Some(Copying { own, originals: Vec::new() });
        self.capture();
        Some(rib)
    }

    /// The innermost copy of a variable or a top-level name, or else the variable itself. What is built in is not copied.
    fn copy_of(&mut self, name: Symbol, binding: Option<Variable>) -> Option<Variable> {
        if self.dialect.scope != Scope::Snapshot
            || binding.is_none() && self.builtin_in(&self.context, name).is_some()
        {
            return binding;
        }
        let name = match binding {
            Some(variable) => self.ribs[variable.rib].names[variable.slot],
            None => self.mention_variable(name),
        };
        let between = self.enclosing().take_while(|&rib| binding.is_none_or(|variable| variable.rib != rib));
        let copiers: Vec<_> = between.filter(|&rib| self.ribs[rib].maker == Maker::Copies).collect();
        copiers.into_iter().rfold(binding, |original, rib| {
            self.slot_of_copy(rib, name, original).map(|slot| Variable { rib, slot }).or(original)
        })
    }

    fn slot_of_copy(&mut self, rib: usize, name: Symbol, original: Option<Variable>) -> Option<usize> {
        let (rib, is_exposed) = (&mut self.ribs[rib], self.dialect.exposes_frames());
        let original = original.map_or(Place::Free { name, must_exist: true }, Place::Variable);
        let Some(Copying { own, originals }) = &mut rib.copying else { return rib.slot_of(name) };
        if *own == Some(name) {
            return None;
        }
        let slot = originals.iter().position(|&known| known == original).unwrap_or(originals.len());
        if slot == originals.len() {
            originals.push(original);
            rib.add(name, is_exposed);
            rib.unset_from += 1;
        }
        Some(slot)
    }
}
