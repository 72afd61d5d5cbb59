//! Primitives as instructions. Each handles the common case; the machine calls the primitive for the rest.

use super::Emitter;
use crate::code::{Arithmetic, Op, Register, Step, Target};
use crate::compile::tree::{Expression, Inline, Node};
use crate::dialect::Order;
use crate::heap::Value;
use crate::heap::layout::pair;
use crate::library::{Builtin, Role};

fn small_integer(expression: &Expression) -> Option<Value> {
    immediate(expression).filter(|value| value.as_fixnum().is_some())
}

/// A constant that is the same as another value only if their words are equal.
fn immediate(expression: &Expression) -> Option<Value> {
    match expression.node {
        Node::Constant(value) if !value.is_in_heap() => Some(value),
        _ => None,
    }
}

impl Emitter<'_, '_> {
    pub(super) fn inline(
        &mut self,
        operation: Inline,
        builtin: &Builtin,
        operands: &[Expression],
        target: Target,
    ) {
        let is_not = operation == Inline::Null && self.context.dialect.conflates();
        let operation = if is_not { Inline::Not } else { operation };
        match target {
            Target::Branch { when, label } if operation.is_predicate() => {
                self.predicate(operation, builtin, operands, when, label);
            }
            _ if operation.is_predicate() => {
                let (no, end, free) = (self.label(), self.label(), self.site.free);
                self.predicate(operation, builtin, operands, false, no);
                self.site.free = free;
                self.truth(true, target);
                self.leave(target, end);
                self.place(no, false);
                self.truth(false, target);
                self.place(end, true);
            }
            _ => {
                let to = self.destination(target);
                self.operation(operation, builtin, operands, to);
                if operation != Inline::Delay {
                    self.mark_call(Step::Value(to));
                }
                self.deliver(to, target);
            }
        }
    }

    /// Evaluates operands in the dialect's order. `spare` is a register that the first to need one may have.
    fn registers(&mut self, operands: &[Expression], mut spare: Option<Register>) -> Vec<Register> {
        let (mut operands, mut registers) = (Vec::from_iter(operands), Vec::new());
        let is_reversed = self.context.dialect.order == Order::RightToLeft;
        if is_reversed {
            operands.reverse();
        }
        for (index, operand) in operands.iter().enumerate() {
            let stays_put = |variable| {
                !self.is_assigned(variable) || operands[index + 1..].iter().all(|later| later.is_simple())
            };
            registers.push(match operand.node {
                Node::Variable(variable) if stays_put(variable) => {
                    self.in_place(operand, variable, Role::Operand)
                }
                _ => {
                    let to = spare.take().unwrap_or_else(|| self.reserve());
                    self.part(Role::Operand, |this| this.emit(operand, Target::Into(to)));
                    to
                }
            });
        }
        if is_reversed {
            registers.reverse();
        }
        registers
    }

    /// Runs `emit` with the site saying which primitive handles the uncommon cases.
    fn standing_for(&mut self, primitive: &Builtin, emit: impl FnOnce(&mut Self)) {
        self.site.primitive = Some(primitive.value);
        emit(self);
        self.site.primitive = None;
    }

    fn predicate(
        &mut self,
        operation: Inline,
        builtin: &Builtin,
        operands: &[Expression],
        when: bool,
        label: usize,
    ) {
        if operation == Inline::Not {
            self.part(Role::Operand, |this| this.emit(&operands[0], Target::Branch { when: !when, label }));
            return self.mark_negation(when);
        }
        let constant = match operation {
            Inline::Eq => immediate(&operands[1]),
            Inline::Compare(_) => small_integer(&operands[1]),
            _ => None,
        };
        let registers = self.registers(&operands[..operands.len() - usize::from(constant.is_some())], None);
        if constant.is_some() {
            self.note_start(operands[1].span);
        }
        let (a, b, by) = (registers[0], registers[registers.len() - 1], 0);
        let op = match (operation, constant) {
            (Inline::Compare(outcomes), Some(value)) => {
                Op::CompareTo { a, value, outcomes: outcomes.jumping(when), by }
            }
            (Inline::Compare(outcomes), None) => Op::Compare { a, b, outcomes: outcomes.jumping(when), by },
            (Inline::Eq, Some(value)) => self.jump_if_is(a, value, when),
            (Inline::Null, _) => self.jump_if_is(a, Value::NIL, when),
            (Inline::Eq, None) => Op::JumpIfEq { a, b, when, by },
            (Inline::Atom, _) => Op::JumpIfPair { a, when: !when, by },
            (Inline::Pair, _) => Op::JumpIfPair { a, when, by },
            (Inline::Number, _) => Op::JumpIfNumber { a, when, by },
            _ => Op::JumpIfSymbol { a, when, by },
        };
        self.standing_for(builtin, |this| this.branch(op, label));
        self.mark_call(Step::Test(when));
    }

    fn operation(&mut self, operation: Inline, builtin: &Builtin, operands: &[Expression], to: Register) {
        let by_constant = match (operation, operands) {
            (Inline::Arithmetic(Arithmetic::Add), [a, b]) if small_integer(a).is_some() => Some((b, a)),
            (Inline::Arithmetic(Arithmetic::Add | Arithmetic::Subtract), [a, b]) => Some((a, b)),
            _ => None,
        };
        if let Some((operand, Some(value))) =
            by_constant.map(|(operand, constant)| (operand, small_integer(constant)))
        {
            let a = self.registers(std::slice::from_ref(operand), Some(to))[0];
            for other in operands.iter().filter(|other| other.span != operand.span) {
                self.note_start(other.span);
            }
            let adds = operation == Inline::Arithmetic(Arithmetic::Add);
            let op =
                if adds { Op::AddConstant { to, a, value } } else { Op::SubtractConstant { to, a, value } };
            return self.standing_for(builtin, |this| this.push(op));
        }
        // With more than two operands, `to` gathers the result while the later ones still wait.
        let spare = (operation != Inline::List && operands.len() <= 2).then_some(to);
        let registers = self.registers(operands, spare);
        match operation {
            Inline::Select(path) => self.select(path, builtin, registers[0], to),
            Inline::Delay => self.push(Op::Promise { to, a: registers[0] }),
            Inline::Force(path) => {
                self.select(path, builtin, registers[0], to);
                self.push(Op::Unwrap { to, a: if path.is_empty() { registers[0] } else { to } });
                self.push(Op::Force { at: to, free: self.site.free });
                self.fresh = 0;
            }
            Inline::List => {
                self.push(Op::Constant { to, value: Value::NIL });
                self.standing_for(builtin, |this| {
                    registers.iter().rev().for_each(|&a| this.push(Op::Cons { to, a, b: to }));
                });
            }
            _ => self.standing_for(builtin, |this| {
                let mut a = registers[0];
                for &b in &registers[1..] {
                    this.push(match operation {
                        Inline::Arithmetic(Arithmetic::Add) => Op::Add { to, a, b },
                        Inline::Arithmetic(Arithmetic::Subtract) => Op::Subtract { to, a, b },
                        Inline::Arithmetic(Arithmetic::Multiply) => Op::Multiply { to, a, b },
                        Inline::Quotient => Op::Quotient { to, a, b },
                        Inline::Remainder => Op::Remainder { to, a, b },
                        Inline::Modulo => Op::Modulo { to, a, b },
                        _ => Op::Cons { to, a, b },
                    });
                    a = to;
                }
            }),
        }
    }

    fn select(&mut self, path: &str, builtin: &Builtin, mut a: Register, to: Register) {
        // Where suspended pairs are the rule, forcing gets an instruction of its own.
        // That one does not load mirrors again, so there must be none.
        let expects_suspensions =
            self.context.dialect.cons_suspends() && !self.site.locals().any(|local| local.is_mirrored);
        for step in path.bytes().rev() {
            let field = if step == b'A' { pair::CAR as u8 } else { pair::CDR as u8 };
            let op =
                if expects_suspensions { Op::Field { to, a, field } } else { Op::Select { to, a, field } };
            self.standing_for(builtin, |this| this.push(op));
            if expects_suspensions {
                self.push(Op::Force { at: to, free: self.site.free });
            }
            a = to;
        }
    }
}
