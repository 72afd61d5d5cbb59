//! From a tree to instructions.
//!
//! Registers are handed out like a stack. Each expression is told where its value should go: into a
//! register, back to the caller, or straight into a jump.

mod call;
mod control;
mod frames;
mod handlers;
mod inline;
mod marks;

use frames::Home;

use super::tree::{Expression, Node, Rib, Routine};
use super::{Compiler, Source};
use crate::code::{
    ARGUMENTS, Block, DeoptIndex, DeoptPoint, DeoptReason, FaultIndex, Op, Register, Site, Start, Step,
    Target,
};
use crate::dialect::Order;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Address, Value};
use crate::library::Role;
use crate::syntax::Span;
use crate::toplevel::Context;

/// The most registers that a call may use. The rest of the window is for the machine's own detours.
const MOST_REGISTERS: Register = 65_000;

#[derive(Default)]
struct Label {
    jumps: Vec<usize>,
    offset: usize,
    /// The mirrors that are fresh on every path that jumps here.
    fresh: Option<u64>,
}

struct Emitter<'c, 'm> {
    compiler: &'c mut Compiler<'m>,
    ribs: &'c [Rib],
    context: Context,
    block: Block,
    ops: Vec<Op>,
    sites: Vec<Site>,
    /// What the next instruction's site will be.
    site: Site,
    labels: Vec<Label>,
    /// The heap frames around this routine, outermost first.
    captured: Vec<usize>,
    homes: Vec<Home>,
    /// Which of the first 64 registers mirror a heap variable, with no call since they were loaded.
    fresh: u64,
    is_too_large: bool,
    /// The next expression to be emitted is an operand or an operator.
    starts_operand: bool,
}

pub fn routine(
    compiler: &mut Compiler,
    ribs: &[Rib],
    captured: Vec<usize>,
    source: &Source,
    routine: &Routine,
) -> Address {
    Emitter::new(compiler, ribs, source.context, captured, source.is_atomic, routine).finish(routine)
}

fn bit(register: Register) -> u64 {
    1_u64.checked_shl(register.into()).unwrap_or(0)
}

impl<'c, 'm> Emitter<'c, 'm> {
    fn new(
        compiler: &'c mut Compiler<'m>,
        ribs: &'c [Rib],
        context: Context,
        captured: Vec<usize>,
        is_atomic: bool,
        routine: &Routine,
    ) -> Self {
        let is_atomic = is_atomic || context.is_library;
        Emitter {
            compiler,
            ribs,
            context,
            block: Block::new(routine.kind, context, routine.form, routine.span),
            ops: Vec::new(),
            sites: Vec::new(),
            site: Site { span: routine.span, free: ARGUMENTS, is_atomic, ..Site::default() },
            labels: Vec::new(),
            captured,
            homes: Vec::new(),
            fresh: 0,
            is_too_large: false,
            starts_operand: false,
        }
    }

    fn finish(mut self, routine: &Routine) -> Address {
        for _ in &routine.binder.is_fluid {
            let argument = self.reserve();
            self.site.vacant &= !bit(argument);
        }
        let entry = self.site.clone();
        if routine.copies.is_some_and(|rib| self.ribs[rib].assigned.contains(&true)) {
            self.push(Op::Renew);
        }
        self.bind(&routine.binder, ARGUMENTS);
        self.mark_entry(&routine.binder);
        self.note_start(routine.span);
        self.emit(&routine.body, Target::Return);
        if self.is_too_large {
            (self.site, self.ops, self.sites, self.labels) = (entry, Vec::new(), Vec::new(), Vec::new());
            (self.block.starts, self.block.deopt_points, self.block.handlers) = Default::default();
            (self.block.terms, self.block.marks) = Default::default();
            let message =
                format!("This form needs more than {MOST_REGISTERS} operands or variables at once.");
            self.fault(&Fault::new(FaultKind::TooLarge, message), ARGUMENTS);
            self.push(Op::Return { from: ARGUMENTS });
        }
        // A detour returns past its instruction, and that address must still be in the block.
        self.push(Op::Jump { by: 0 });
        self.resolve_labels();
        Address::new(self.compiler.code.add(self.block, &self.ops, self.sites), routine.size)
            .with(routine.flags)
    }

    /// Compiles a routine that is written inside this one.
    fn inner_routine(&mut self, routine: &Routine) -> Value {
        let captured =
            self.captured.iter().copied().chain(self.lexical_homes().map(|home| home.rib)).collect();
        let inner =
            Emitter::new(self.compiler, self.ribs, self.context, captured, self.site.is_atomic, routine);
        inner.finish(routine).value()
    }

    fn push(&mut self, op: Op) {
        self.ops.push(op);
        self.sites.push(self.site.clone());
        self.site.vacant &= !op.destination().map_or(0, bit);
    }

    /// An expression starts with the next instruction.
    fn note_start(&mut self, span: Span) {
        let offset = self.ops.len();
        let is_new = self.block.starts.last().is_none_or(|last| (last.offset, last.span) != (offset, span));
        if is_new && !span.is_nowhere() {
            self.block.starts.push(Start { offset, span });
        }
    }

    /// Takes the next register. It has no value until an instruction gives it one.
    fn reserve(&mut self) -> Register {
        let register = self.site.free;
        self.is_too_large |= register == MOST_REGISTERS;
        self.site.free = (register + 1).min(MOST_REGISTERS);
        self.site.vacant |= bit(register);
        self.fresh &= !bit(register);
        register
    }

    /// Whether variables may hold suspensions.
    fn is_lazy(&self) -> bool {
        self.context.dialect.passing.is_lazy()
    }

    /// Emits a part of the current expression, whose value that expression waits for.
    fn part<T>(&mut self, role: Role, emit: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.site.role, role);
        self.starts_operand = matches!(role, Role::Operand | Role::Operator);
        let result = emit(self);
        self.site.role = before;
        result
    }

    /// Emits at least one instruction, and leaves the same registers in use as it found.
    fn emit(&mut self, expression: &Expression, target: Target) {
        let (free, start) = (self.site.free, self.ops.len());
        self.note_start(expression.span);
        self.within(expression, target, |this| {
            this.emit_node(expression, target);
            if this.ops.len() == start {
                this.push(Op::Jump { by: 0 });
            }
        });
        self.site.free = free;
    }

    fn emit_node(&mut self, expression: &Expression, target: Target) {
        match &expression.node {
            Node::Cond { clauses, otherwise } => self.cond(clauses, otherwise, target),
            Node::And(operands) => self.and(operands, target),
            Node::Sequence(steps) => self.sequence(steps, target),
            Node::Let { binder, values, body } => self.frame(binder, values, body, target),
            Node::Call { operator, operands, is_lazy } => self.call(operator, operands, *is_lazy, target),
            Node::Inline { operation, builtin, operands } => {
                self.inline(*operation, builtin, operands, target)
            }
            Node::Deopt { reason, form, inner } => self.point(*reason, *form, inner.as_deref(), target),
            Node::Handler { purpose, key, statements, value } => {
                self.handler(*purpose, key, statements, value, target)
            }
            Node::Atomic(body) => {
                let before = std::mem::replace(&mut self.site.is_atomic, true);
                self.emit(body, target);
                self.site.is_atomic = before;
            }
            Node::Lent { value, .. } => self.emit(value, target),
            Node::Screened { name, is_hidden, inner } => {
                let global = self.compiler.top.slot_for(&self.context, *name);
                self.push(Op::Screen { global, is_hidden: *is_hidden });
                self.emit(inner, target);
            }
            Node::Constant(value) => self.constant(*value, target),
            Node::Variable(variable) => {
                let from = self.read(*variable, target);
                self.deliver(from, target);
                // A variable that is at hand takes no step to read, but a choice that turns on it should say why.
                if self.site.role == Role::Test && target.label().is_some() {
                    self.mark_look_up(self.name_of(*variable), from);
                }
            }
            node => {
                let to = self.destination(target);
                self.compute(node, to);
                self.deliver(to, target);
            }
        }
    }

    /// The nodes that can only put their value in a register.
    fn compute(&mut self, node: &Node, to: Register) {
        match *node {
            Node::Free(name) => {
                let global = self.compiler.top.slot_for(&self.context, name);
                self.push(Op::Free { to, global });
                self.mark_look_up(name, to);
            }
            Node::Operator(name) => {
                let global = self.compiler.top.slot_for(&self.context.for_operator(), name);
                self.push(Op::Free { to, global });
            }
            Node::Fluid(name) => {
                let global = self.compiler.top.slot_for(&self.context, name);
                self.push(Op::Fluid { to, global });
                self.mark(Step::LookUp { name, is_fluid: true, value: to });
            }
            Node::IsBound(name) => self.push(Op::IsBound { to, name }),
            Node::Unlabel(ref inner) => {
                self.emit(inner, Target::Into(to));
                self.push(Op::Unlabel { at: to });
            }
            Node::Follow(ref inner) => {
                self.emit(inner, Target::Into(to));
                self.push(Op::Follow { at: to });
            }
            Node::Assign { place, ref value } => self.assign(place, value, to),
            Node::Initialize { rib, ref values } => self.initialize(rib, values, to),
            Node::Define { name, form, ref value } => {
                self.push(Op::Defining { name });
                self.part(Role::Assignment, |this| this.emit(value, Target::Into(to)));
                self.unshare(to);
                self.push(Op::Define { at: to, name, form });
                self.mark(Step::Define { name, has_value: true });
            }
            Node::DefineForm { name, form, takes } => {
                self.push(Op::DefineForm { to, takes, name, form });
                self.mark(Step::Define { name, has_value: false });
            }
            Node::Leave { exit, tag, ref value } => {
                self.part(Role::Operand, |this| this.emit(value, Target::Into(to)));
                self.push(Op::Leave { at: to, exit, tag });
            }
            Node::Lambda(ref routine) => self.closure(routine, to),
            Node::Suspend(ref suspension) => self.suspend(suspension, to),
            Node::Fault(ref fault) => self.fault(fault, to),
            _ => unreachable!("`emit_node` handles the other nodes"),
        }
    }

    fn fault(&mut self, fault: &Fault, to: Register) {
        self.block.faults.push(fault.clone());
        self.push(Op::Fault { to, fault: FaultIndex::new(self.block.faults.len() - 1) });
    }

    fn constant(&mut self, value: Value, target: Target) {
        match target {
            Target::Branch { when, label } if when == self.context.dialect.is_true(value) => self.jump(label),
            Target::Branch { .. } => {}
            _ => {
                let to = self.destination(target);
                self.push(Op::Constant { to, value });
                self.deliver(to, target);
            }
        }
    }

    /// A register to compute a value in, on its way to the target.
    fn destination(&mut self, target: Target) -> Register {
        match target {
            Target::Into(register) => register,
            _ => self.reserve(),
        }
    }

    fn deliver(&mut self, from: Register, target: Target) {
        match target {
            Target::Into(to) if to == from => {}
            Target::Into(to) => self.push(Op::Move { to, from }),
            Target::Return => self.push(Op::Return { from }),
            Target::Branch { when, label } => {
                self.branch(self.jump_if_is(from, Value::FALSE, !when), label);
            }
        }
    }

    /// Evaluates a part into the next register.
    fn next(&mut self, expression: &Expression, role: Role) -> Register {
        let to = self.reserve();
        self.part(role, |this| this.emit(expression, Target::Into(to)));
        to
    }

    /// Evaluates operands into the next registers, in the dialect's order.
    fn operands(&mut self, operands: &[Expression]) {
        if self.context.dialect.order == Order::LeftToRight {
            return operands.iter().for_each(|operand| _ = self.next(operand, Role::Operand));
        }
        let registers: Vec<_> = operands.iter().map(|_| self.reserve()).collect();
        for (operand, to) in operands.iter().zip(registers).rev() {
            self.part(Role::Operand, |this| this.emit(operand, Target::Into(to)));
        }
    }

    fn point(&mut self, reason: DeoptReason, form: Value, inner: Option<&Expression>, target: Target) {
        let start = self.ops.len();
        match (reason, inner) {
            (DeoptReason::Guard(name), Some(inlined)) => {
                self.compiler.guarded.insert(name);
                self.emit(inlined, target);
            }
            (_, Some(operator)) => {
                let at = self.next(operator, Role::Operator);
                let point = DeoptIndex::new(self.block.deopt_points.len());
                self.push(Op::Expand { at, point });
                self.push(Op::Expanded { at, point });
            }
            (_, None) => self.push(Op::Deopt { point: DeoptIndex::new(self.block.deopt_points.len()) }),
        }
        if let Target::Into(to) = target {
            self.site.vacant &= !bit(to);
        }
        let (span, end) = (self.site.span, self.ops.len());
        let (code, expanded_by) = (Value::ABSENT, Value::ABSENT);
        self.block.deopt_points.push(DeoptPoint {
            form,
            span,
            reason,
            start,
            end,
            target,
            code,
            expanded_by,
            expanded_at: 0,
        });
    }
}
