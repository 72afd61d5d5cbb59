//! [`Scope::Flat`]: a binding makes no frame, and assigns the top-level variable of its name.

use super::Analyzer;
use crate::compile::tree::{Expression, Node, Place, Variable};
use crate::dialect::Scope;
use crate::heap::Symbol;
use crate::syntax::Span;

impl Analyzer<'_> {
    /// A name that a macro or the compiler has made up is no top-level variable's, so it stays local.
    pub(super) fn is_flat(&self, name: Symbol) -> bool {
        self.dialect.scope == Scope::Flat
            && self.heap.symbols.find(self.heap.symbols.name(name)) == Some(name)
    }

    pub(super) fn are_flat(&self, names: &[Symbol]) -> bool {
        self.dialect.scope == Scope::Flat && names.iter().all(|&name| self.is_flat(name))
    }

    pub(super) fn flat_binding(&mut self, name: Symbol, value: Expression) -> Expression {
        let (place, span) =
            (Place::Free { name: self.mention_variable(name), must_exist: false }, value.span);
        Node::Assign { place, value: Box::new(value) }.at(span)
    }

    /// A body that starts by assigning the values of a rib, if that only stands in for a frame.
    pub(super) fn after_flat_bindings(&mut self, rib: Option<usize>, body: Node, span: Span) -> Node {
        let Some(rib) = rib.filter(|&rib| self.ribs[rib].is_temporary) else { return body };
        let names = self.ribs[rib].names.clone().into_iter().enumerate();
        let bindings = names
            .map(|(slot, name)| self.flat_binding(name, Node::Variable(Variable { rib, slot }).at(span)));
        Node::Sequence(bindings.chain([body.at(span)]).collect())
    }
}
