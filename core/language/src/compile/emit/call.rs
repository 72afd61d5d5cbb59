//! Calls, closures and suspensions.

use super::Emitter;
use crate::code::{CHAIN, ENVIRONMENT, Invocation, LastEntry, Op, Referral, Register, Step, Target};
use crate::compile::tree::{Binder, Expression, Guess, Node, Routine, Suspension};
use crate::dialect::{Errors, Passing, Procedures, Scope};
use crate::heap::{Symbol, Value};
use crate::library::{Manner, Role};

impl Emitter<'_, '_> {
    pub(super) fn call(
        &mut self,
        operator: &Expression,
        operands: &[Expression],
        is_lazy: bool,
        target: Target,
    ) {
        // The result comes back in the window's first register, so start there if that is the target.
        if let Target::Into(to) = target
            && to + 1 == self.site.free
        {
            self.site.free = to;
        }
        let (window, _chain) = (self.reserve(), self.reserve());
        // The operator is evaluated first. `CallFree` looks it up last, so it is used only if no operand could tell.
        let is_unobserved =
            operands.iter().all(Expression::is_simple) && self.context.dialect.errors != Errors::CallError;
        let mut callee = window + ENVIRONMENT;
        let global = match operator.node {
            // A variable is called from its own register, unless `Refer` will need to find the callee in the window.
            Node::Variable(variable)
                if self.stays_in_register(variable) && !self.context.dialect.has_references() =>
            {
                self.reserve();
                callee = self.in_place(operator, variable, Role::Operator);
                None
            }
            Node::Operator(name) if is_unobserved && self.is_plainly_defined(name) => {
                self.reserve();
                Some(self.compiler.top.slot_for(&self.context.for_operator(), name))
            }
            _ => {
                self.next(operator, Role::Operator);
                None
            }
        };
        let first = self.site.free;
        self.operands(operands);
        for (operand, to) in operands.iter().zip(first..Register::MAX) {
            if let Node::Lent { place, .. } = operand.node {
                self.refer(place, to, Referral::Operand(window));
            }
        }
        let manner = if is_lazy { Manner::Other } else { Manner::of(&self.context.dialect) };
        let call = Invocation { window, count: operands.len() as u16, is_lazy, manner };
        let last = LastEntry::default();
        self.push(match (global, target) {
            (Some(global), Target::Return) => Op::TailCallFree(call, global, last),
            (Some(global), _) => Op::CallFree(call, global, last),
            (None, Target::Return) => Op::TailCall(call, callee, last),
            (None, _) => Op::Call(call, callee, last),
        });
        self.mark_call(Step::Call(window));
        self.fresh = 0;
        self.site.free = window + 1;
        self.deliver(window, target);
    }

    /// Whether a top-level name's slot is likely to hold its value when the call is made.
    fn is_plainly_defined(&self, name: Symbol) -> bool {
        let builtin = || self.context.builtin(self.compiler.heap.symbols.name(name));
        let (top, context) = (&self.compiler.top, self.context.for_operator());
        !top.may_be_on_chain(&context, name) && (top.resolve(&context, name).is_some() || builtin().is_some())
    }

    pub(super) fn closure(&mut self, routine: &Routine, to: Register) {
        let (homes, outer) = (self.homes.len(), self.site.frames.clone());
        routine.copies.into_iter().for_each(|rib| self.open_copies(rib));
        let code = self.inner_routine(routine);
        let frame = match (self.context.dialect.scope, self.context.dialect.procedures) {
            (Scope::Dynamic, Procedures::Closures) => CHAIN,
            (Scope::Dynamic, _) => {
                self.push(Op::Constant { to, value: Value::NIL });
                to
            }
            _ => self.environment(),
        };
        let copies = Binder { rib: routine.copies, ..Binder::default() };
        self.mark_body(&copies, Target::Into(to), |this| this.push(Op::Closure { to, frame, code }));
        self.mark_closure(to);
        self.homes.truncate(homes);
        self.site.frames = outer;
    }

    pub(super) fn suspend(&mut self, suspension: &Suspension, to: Register) {
        if let Some(variable) = suspension.variable.filter(|&variable| !self.is_assigned(variable)) {
            let from = self.fetch(variable, Target::Into(to));
            return self.deliver(from, Target::Into(to));
        }
        let guess = suspension.guess.as_ref().filter(|guess| self.is_steady(guess));
        if let Some(guess) = guess {
            self.guess(guess, Target::Into(to));
        }
        let dialect = self.context.dialect;
        // By name, an operand sees the fluids of the place where it is used.
        let keeps_chain = dialect.scope == Scope::Dynamic || dialect.passing != Passing::Name;
        let code = self.inner_routine(&suspension.routine);
        self.push(Op::Suspend {
            to,
            frame: self.environment(),
            keeps_chain,
            is_guessed: guess.is_some(),
            code,
        });
    }

    /// Whether a suspension's value, if guessed now, would still be right when it is forced.
    fn is_steady(&self, guess: &Guess) -> bool {
        match guess {
            Guess::Constant(_) => true,
            Guess::Variable(variable) => !self.is_assigned(*variable),
            Guess::Combine(_, operands) => operands.iter().all(|operand| self.is_steady(operand)),
        }
    }

    fn guess(&mut self, guess: &Guess, target: Target) -> Register {
        match guess {
            Guess::Variable(variable) => self.fetch(*variable, target),
            Guess::Constant(value) => {
                let to = self.destination(target);
                self.push(Op::Constant { to, value: *value });
                to
            }
            Guess::Combine(operation, operands) => {
                let to = self.destination(target);
                let [a, b] = [0, 1].map(|index| self.guess(&operands[index], Target::Return));
                self.push(Op::Guess { to, a, b, operation: *operation });
                to
            }
        }
    }
}
