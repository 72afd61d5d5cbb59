//! CHECK-EXPECT and its kin.

use super::binding::scoped;
use super::{Analyzer, Form};
use crate::code::Purpose;
use crate::compile::tree::{Expression, Node};
use crate::heap::Value;
use crate::library::Intrinsic;

impl Analyzer<'_> {
    /// Attempts each operand, then attempts to compare them, and records what became of it all.
    pub(super) fn check(&mut self, operands: &[Form], form: Form) -> Node {
        // Only CHECK-ERROR has nothing to compare with.
        let (span, is_to_fail) = (form.span, operands.len() == 1);
        let values = self.expressions(operands);
        let held: Vec<_> = operands.iter().map(|_| self.open_temporary()).collect();
        let outcomes = || held.iter().map(|&variable| Node::Variable(variable).at(span));
        let verdict = self.primitive_call(Intrinsic::Agree, outcomes().collect(), span).at(span);
        let facts = [Node::Constant(self.as_written(operands[0])).at(span), self.attempt(verdict, false)]
            .into_iter()
            .chain(outcomes());
        let record = self.primitive_call(Intrinsic::RecordCheck, facts.collect(), span);
        held.iter().zip(values).rfold(record, |inner, (variable, value)| {
            scoped(variable.rib, vec![self.attempt(value, is_to_fail)], inner.at(span))
        })
    }

    /// A form's text, as a string.
    fn as_written(&mut self, form: Form) -> Value {
        const DEEPEST: usize = 40;
        const MOST_PARTS: usize = 200;
        let form = Form { value: self.datum(form.value), ..form };
        let datum = self.heap.unload(form.value, DEEPEST, &mut { MOST_PARTS });
        let text = datum.map_or_else(|| self.brief(form), |datum| datum.to_text(self.dialect.case));
        self.heap.string(&text)
    }

    /// An expression's value, or else its failure.
    fn attempt(&self, value: Expression, is_to_fail: bool) -> Expression {
        let span = value.span;
        let key = Box::new(self.primitive_call(Intrinsic::BeginCheck, Vec::new(), span).at(span));
        Node::Landing {
            purpose: Purpose::Check { is_to_fail },
            key,
            statements: Vec::new(),
            value: Box::new(value),
        }
        .at(span)
    }
}
