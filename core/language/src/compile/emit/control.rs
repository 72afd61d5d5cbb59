//! Jumps, and the forms that are made of them. Every jump goes forward: a loop is a call.

use super::{Emitter, Label};
use crate::code::{Op, Register, Target};
use crate::compile::tree::Expression;
use crate::heap::Value;
use crate::library::Role;

impl Emitter<'_, '_> {
    pub(super) fn label(&mut self) -> usize {
        self.labels.push(Label::default());
        self.labels.len() - 1
    }

    pub(super) fn branch(&mut self, op: Op, label: usize) {
        let label = &mut self.labels[label];
        label.jumps.push(self.ops.len());
        label.fresh = Some(label.fresh.unwrap_or(u64::MAX) & self.fresh);
        self.push(op);
    }

    /// A test of whether a register holds a constant that is one word.
    pub(super) fn jump_if_is(&self, a: Register, value: Value, when: bool) -> Op {
        match self.context.dialect.sees(value) {
            value @ (Value::NIL | Value::T) if self.context.dialect.conflates() => {
                Op::JumpIfLike { a, value, when, by: 0 }
            }
            value => Op::JumpIfIs { a, value, when, by: 0 },
        }
    }

    pub(super) fn truth(&mut self, holds: bool, target: Target) {
        self.constant(Value::truth(holds), target);
    }

    pub(super) fn jump(&mut self, label: usize) {
        self.branch(Op::Jump { by: 0 }, label);
    }

    /// Puts a label here. `falls_in` says whether the instruction before can lead here too.
    pub(super) fn place(&mut self, label: usize, falls_in: bool) {
        let label = &mut self.labels[label];
        label.offset = self.ops.len();
        self.fresh =
            if falls_in { self.fresh & label.fresh.unwrap_or(u64::MAX) } else { label.fresh.unwrap_or(0) };
    }

    pub(super) fn resolve_labels(&mut self) {
        for label in &self.labels {
            for &jump in &label.jumps {
                if let Some(by) = self.ops[jump].jump_mut() {
                    *by = (label.offset - jump - 1) as u32;
                }
            }
        }
        for late in &mut self.block.deopt_points {
            if let Target::Branch { label, .. } = &mut late.target {
                *label = self.labels[*label].offset;
            }
        }
    }

    fn test(&mut self, test: &Expression, when: bool, label: usize) {
        self.part(Role::Test, |this| this.emit(test, Target::Branch { when, label }));
    }

    /// Leaves one arm of a choice for the code after the choice.
    pub(super) fn leave(&mut self, target: Target, end: usize) {
        if !matches!(target, Target::Return) {
            self.jump(end);
        }
    }

    /// Evaluates a test. If its truth is `when`, its own value is that of the whole choice.
    fn leave_if(&mut self, test: &Expression, when: bool, target: Target, end: usize) {
        let (free, vacant, next) = (self.site.free, self.site.vacant, self.label());
        let value = self.next(test, Role::Test);
        self.deliver(value, Target::Branch { when: !when, label: next });
        self.deliver(value, target);
        self.leave(target, end);
        self.place(next, false);
        self.site.free = free;
        self.site.vacant = vacant;
    }

    pub(super) fn cond(
        &mut self,
        clauses: &[(Expression, Option<Expression>)],
        otherwise: &Expression,
        target: Target,
    ) {
        let (end, vacant) = (self.label(), self.site.vacant);
        // A jump that is taken costs more than one that is not, and a base case is seldom reached. So it goes last.
        let is_base_case =
            |(_, consequent): &(_, Option<Expression>)| consequent.as_ref().is_none_or(Expression::is_simple);
        let last_to_call = match target {
            Target::Return if otherwise.is_simple() => {
                clauses.iter().rposition(|clause| !is_base_case(clause)).unwrap_or(0)
            }
            Target::Return => clauses.len(),
            _ => 0,
        };
        let mut base_cases = Vec::new();
        for (index, (test, consequent)) in clauses.iter().enumerate() {
            match (consequent, target) {
                (Some(consequent), _) if index < last_to_call && consequent.is_simple() => {
                    let label = self.label();
                    self.test(test, true, label);
                    base_cases.push((label, consequent));
                }
                (Some(consequent), _) => {
                    let next = self.label();
                    self.test(test, false, next);
                    self.emit(consequent, target);
                    self.leave(target, end);
                    self.place(next, false);
                }
                (None, Target::Branch { when, label }) => {
                    self.test(test, true, if when { label } else { end })
                }
                (None, _) => self.leave_if(test, true, target, end),
            }
            self.site.vacant = vacant;
        }
        self.emit(otherwise, target);
        for (label, consequent) in base_cases {
            self.site.vacant = vacant;
            self.place(label, false);
            self.emit(consequent, target);
        }
        self.place(end, true);
    }

    pub(super) fn and(&mut self, operands: &[Expression], target: Target) {
        let Some((last, tests)) = operands.split_last() else { return self.truth(true, target) };
        let (failed, end) = (self.label(), self.label());
        let on_failure = if let Target::Branch { when: false, label } = target { label } else { failed };
        // Where the empty list is false too, the value must say which false value was met.
        let keeps_false = self.context.dialect.conflates() && target.label().is_none();
        for test in tests {
            if keeps_false && !test.is_predicate() {
                self.leave_if(test, false, target, end)
            } else {
                self.test(test, false, on_failure)
            }
        }
        self.emit(last, target);
        if let Target::Branch { .. } = target {
            return self.place(failed, true);
        }
        self.leave(target, end);
        self.place(failed, false);
        self.truth(false, target);
        self.place(end, true);
    }

    pub(super) fn sequence(&mut self, steps: &[Expression], target: Target) {
        let Some((last, effects)) = steps.split_last() else {
            return self.constant(self.context.dialect.nothing(), target);
        };
        for effect in effects {
            self.site.free = self.next(effect, Role::Effect);
        }
        self.emit(last, target);
    }
}
