//! CHECK-EXPECT and its kin.

use super::binding::holding;
use super::{Analyzer, Form};
use crate::code::Purpose;
use crate::compile::tree::{Expression, Node, Variable};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Symbol, Value};
use crate::library::Intrinsic;

impl Analyzer<'_> {
    /// Begins the check, attempts each operand, has `judge` attempt a verdict on what became of them, and ends the check.
    pub(super) fn check(&mut self, judge: Intrinsic, operands: &[Form], form: Form) -> Node {
        let span = form.span;
        let text = Node::Constant(self.as_written(operands[0])).at(span);
        let mut values = vec![self.primitive_call(Intrinsic::BeginCheck, vec![text], span).at(span)];
        let tested = self.expression(operands[0]);
        // A check that starts with a constant has been written the other way round.
        let is_in_order = !matches!(tested.node, Node::Constant(_));
        values.push(self.attempt(tested, judge == Intrinsic::JudgeError));
        let outer = std::mem::replace(&mut self.is_in_expected_value, is_in_order);
        let expected = self.expressions(&operands[1..]);
        self.is_in_expected_value = outer;
        values.extend(expected.into_iter().map(|value| self.attempt(value, false)));

        let held: Vec<_> = values.iter().map(|_| self.open_temporary()).collect();
        let read = |variable: &Variable| Node::Variable(*variable).at(span);
        let verdict = self.primitive_call(judge, held[1..].iter().map(read).collect(), span).at(span);
        let facts =
            [read(&held[0]), Node::Constant(judge.builtin().value).at(span), self.attempt(verdict, false)];
        let facts = facts.into_iter().chain(held[1..].iter().map(read)).collect();
        let end = self.primitive_call(Intrinsic::EndCheck, facts, span);
        holding(held.into_iter().zip(values).collect(), end, span)
    }

    /// Refuses to let a student's macro assign a local variable that a graded cell keeps to itself.
    pub(super) fn check_assignable(&self, name: Symbol) -> Result<(), Fault> {
        let Some((seal, depth)) = self.top.seal.as_ref().zip(self.students_call) else { return Ok(()) };
        let is_cells = |variable: Variable| self.ribs[variable.rib].depth <= depth;
        if seal.own_locals.contains(&name) && self.lookup_in_text(name).is_some_and(is_cells) {
            let why = format!("Only the graded cell may assign its variable {}.", self.spelled(name));
            return Err(Fault::new(FaultKind::CheckFailed, why));
        }
        Ok(())
    }

    /// A form's text, as a string. A call that hands the form to an interpreter has the form's own place, and is left out.
    fn as_written(&mut self, form: Form) -> Value {
        let after_head = |list: Value| Some(self.heap.split(list)?.1);
        let quoted = after_head(form.value).and_then(|rest| after_head(self.heap.split(rest)?.0));
        let handed = quoted.filter(|&rest| {
            rest.is_pair() && !form.span.is_nowhere() && self.heap.origin(rest).span == form.span
        });
        let form =
            handed.and_then(|rest| self.split(Form::new(rest, form.span))).map_or(form, |(inner, _)| inner);
        const DEEPEST: usize = 40;
        const MOST_PARTS: usize = 200;
        let form = Form { value: self.datum(form.value), ..form };
        let datum = self.heap.unload(form.value, DEEPEST, &mut { MOST_PARTS });
        let text = datum.map_or_else(|| self.brief(form), |datum| datum.to_text(self.dialect.case));
        self.heap.string(&text)
    }

    /// An expression's value, or else its failure. `AMB` starts a search of its own in it.
    fn attempt(&self, value: Expression, is_to_fail: bool) -> Expression {
        let span = value.span;
        let key = Box::new(self.primitive_call(Intrinsic::NewSearch, Vec::new(), span).at(span));
        let purpose = Purpose::Check { is_to_fail };
        Node::Handler { purpose, key, statements: Vec::new(), value: Box::new(value) }.at(span)
    }
}
