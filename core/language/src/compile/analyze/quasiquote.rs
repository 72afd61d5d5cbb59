//! Templates: quoted data with holes.

use super::{Analysis, Analyzer, Form};
use crate::code::Syntax;
use crate::compile::tree::{Expression, Node};
use crate::dialect::Special;
use crate::heap::{Kind, Symbol, Value};
use crate::library::Intrinsic;

impl Analyzer<'_> {
    /// `nesting` counts the inner templates that enclose this part; their holes are not this template's.
    pub(super) fn quasiquote(&mut self, template: Form, nesting: usize) -> Expression {
        if let (Some((Symbol::UNQUOTE, hole)), 0) = (self.marked(template), nesting) {
            return self.expression(hole);
        }
        let part = self.nested(template.span, |this| match this.marked(template) {
            Some((Symbol::UNQUOTE_SPLICING, _)) if nesting == 0 => {
                Err(template.bad("A ,@ belongs inside a list."))
            }
            Some((mark, inner)) => {
                let nesting = if mark == Symbol::QUASIQUOTE { nesting + 1 } else { nesting - 1 };
                let list = Form::new(this.heap.cdr(template.value), inner.span);
                let rest = this.nested(inner.span, |this| this.list_template(list, nesting));
                let operands = vec![Node::Constant(Value::symbol(mark)).at(template.span), rest];
                Ok(this.primitive_call(Intrinsic::ListOnto, operands, template.span))
            }
            None if template.value.is_pair() => this.list_template(template, nesting),
            None if this.heap.is(template.value, Kind::Vector) => {
                let elements: Vec<_> = this.heap.fields(template.value).collect();
                let list = Form::new(this.text(&elements), template.span);
                let operands = vec![this.nested(template.span, |this| this.list_template(list, nesting))];
                Ok(this.primitive_call(Intrinsic::ListToVector, operands, template.span))
            }
            None => Ok(this.quotation(template)),
        });
        // A list with holes is an expression in its own right, and a view must know when it has been computed.
        self.sourced(part, template, Some(Syntax::Special(Special::Quasiquote)))
    }

    /// The mark and the operand of `x, ,x or ,@x.
    fn marked(&self, form: Form) -> Option<(Symbol, Form)> {
        let (head, rest) = self.split(form)?;
        let (operand, end) = self.split(rest)?;
        let marks = [Symbol::QUASIQUOTE, Symbol::UNQUOTE, Symbol::UNQUOTE_SPLICING];
        marks
            .into_iter()
            .find(|&mark| end.value.is_nil() && self.is_word(head, mark))
            .map(|mark| (mark, operand))
    }

    fn list_template(&mut self, list: Form, nesting: usize) -> Analysis {
        self.items_and_tail(list)?;
        let (mut parts, mut rest) = (Vec::new(), list);
        while let Some((first, others)) =
            self.split(rest).filter(|_| parts.is_empty() || self.marked(rest).is_none())
        {
            rest = others;
            if let (Some((Symbol::UNQUOTE_SPLICING, hole)), 0) = (self.marked(first), nesting) {
                let operands = vec![self.expression(hole), self.quasiquote(rest, nesting)];
                parts.push(self.primitive_call(Intrinsic::Splice, operands, first.span).at(first.span));
                return Ok(self.primitive_call(Intrinsic::ListOnto, parts, list.span));
            }
            parts.push(self.quasiquote(first, nesting));
        }
        parts.push(self.quasiquote(rest, nesting));
        Ok(self.primitive_call(Intrinsic::ListOnto, parts, list.span))
    }
}
