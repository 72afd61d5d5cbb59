//! Where variables live.
//!
//! A frame's values always start out in registers. If it is captured or assigned to, it is copied to the
//! heap as well. A variable that nothing assigns is still read from its register. One that may be assigned
//! is read from the heap. Its register is a *mirror* of it, which is *fresh* until the next call or assignment.

use std::rc::Rc;

use super::{Emitter, bit};
use crate::code::{CHAIN, ENVIRONMENT, Link, Local, Op, Referral, Register, Step, Target};
use crate::compile::tree::{Binder, Expression, Place, Variable};
use crate::dialect::{Features, Structures};
use crate::heap::{Header, Kind, Value};
use crate::library::Role;

/// Where a frame of the code being emitted is: the register of its first value, and that of its copy in the heap.
#[derive(Clone, Copy)]
pub struct Home {
    pub rib: usize,
    first: Register,
    in_heap: Option<Register>,
}

impl Emitter<'_, '_> {
    /// This routine's frames that a closure made here would hold, outermost first.
    pub(super) fn lexical_homes(&self) -> impl DoubleEndedIterator<Item = &Home> {
        self.homes.iter().filter(|home| home.in_heap.is_some() && self.ribs[home.rib].link == Link::Lexical)
    }

    /// The register with the innermost lexical frame.
    pub(super) fn environment(&self) -> Register {
        self.lexical_homes().next_back().and_then(|home| home.in_heap).unwrap_or(ENVIRONMENT)
    }

    pub(super) fn frame(
        &mut self,
        binder: &Binder,
        values: &[Expression],
        body: &Expression,
        target: Target,
    ) {
        let is_on_chain =
            binder.fluids.is_some() || binder.rib.is_some_and(|rib| self.ribs[rib].link != Link::Lexical);
        // The chain must be put back after the body, unless the call ends there.
        let restore = (is_on_chain && !matches!(target, Target::Return))
            .then(|| (self.destination(target), self.reserve()));
        if let Some((_, saved)) = restore {
            self.push(Op::Move { to: saved, from: CHAIN });
        }
        let first = self.site.free;
        self.operands(values);
        let (homes, outer) = (self.homes.len(), self.site.frames.clone());
        self.bind(binder, first);
        let inner = restore.map_or(target, |(result, _)| Target::Into(result));
        self.mark_body(binder, inner, |this| this.emit(body, inner));
        self.homes.truncate(homes);
        self.site.frames = outer;
        if let Some((result, saved)) = restore {
            self.push(Op::Move { to: CHAIN, from: saved });
            self.deliver(result, target);
        }
    }

    /// Makes frames of the values in the topmost registers, which start at `first`.
    pub(super) fn bind(&mut self, binder: &Binder, first: Register) {
        if binder.rib.is_none_or(|rib| !self.ribs[rib].is_temporary) {
            (first..self.site.free).for_each(|at| self.unshare(at));
        }
        let is_mixed = binder.rib.is_some() && binder.fluids.is_some();
        for (rib, fluid) in [(binder.rib, false), (binder.fluids, true)] {
            let Some(rib) = rib else { continue };
            let start = if is_mixed { self.site.free } else { first };
            if is_mixed {
                for (from, _) in (first..Register::MAX).zip(&binder.is_fluid).filter(|(_, is)| **is == fluid)
                {
                    let to = self.reserve();
                    self.push(Op::Move { to, from });
                }
            }
            self.open(rib, start);
        }
    }

    /// Under `+copy`, emits a copy of the value that is about to be bound or assigned.
    pub(super) fn unshare(&mut self, at: Register) {
        if self.context.dialect.structures == Structures::Copied {
            self.push(Op::Unshare { at });
        }
    }

    /// Under `+snapshot`, makes the frame that holds a new closure's copies of its free variables.
    pub(super) fn open_copies(&mut self, rib: usize) {
        let first = self.site.free;
        for &original in self.ribs[rib].copying.iter().flat_map(|copying| &copying.originals) {
            let to = self.reserve();
            self.refer(original, to, Referral::Copy);
        }
        self.open(rib, first);
    }

    pub(super) fn refer(&mut self, place: Place, to: Register, why: Referral) {
        let op = match place {
            Place::Variable(variable) | Place::Through(variable) => {
                let (frame, depth, slot) = self.address(variable);
                Op::Refer { to, frame, depth, slot, why }
            }
            Place::Free { name, .. } | Place::Fluid { name, .. } => {
                Op::ReferFree { to, global: self.compiler.top.slot_for(&self.context, name), why }
            }
        };
        self.push(op);
    }

    fn open(&mut self, number: usize, first: Register) {
        let rib = &self.ribs[number];
        if rib.is_temporary {
            return self.homes.push(Home { rib: number, first, in_heap: None });
        }
        for _ in rib.unset_from..rib.names.len() {
            let to = self.reserve();
            self.push(Op::Constant { to, value: Value::ABSENT });
        }
        let (is_assigned, shape) =
            (rib.assigned.contains(&true), self.compiler.code.shapes.index(rib.shape()));
        let in_heap = rib.in_heap.then(|| {
            let (to, parent) = (self.reserve(), self.environment());
            let header = |extra| Header::new(Kind::Frame, rib.names.len() + extra, shape.detail());
            self.push(match rib.link {
                Link::Lexical => Op::Frame { to, first, parent, header: header(1) },
                _ => Op::Bind { to, first, is_assigned, header: header(2) },
            });
            to
        });
        if rib.link == Link::Fluid {
            return;
        }
        let is_mirrored = is_assigned && !self.is_lazy();
        self.fresh |= (first..self.site.free).map(bit).fold(0, |all, one| all | one);
        self.homes.push(Home { rib: number, first, in_heap });
        self.site.frames =
            Some(Rc::new(Local { shape, first, in_heap, is_mirrored, outer: self.site.frames.clone() }));
    }

    fn home(&self, variable: Variable) -> Option<Home> {
        self.homes.iter().rfind(|home| home.rib == variable.rib).copied()
    }

    /// The frame register, depth and slot of a variable in the heap.
    fn address(&self, variable: Variable) -> (Register, u16, u16) {
        let slot = variable.slot as u16;
        match self.home(variable).and_then(|home| home.in_heap) {
            Some(frame) => (frame, 0, slot),
            None => (
                ENVIRONMENT,
                self.captured.iter().rev().take_while(|&&rib| rib != variable.rib).count() as u16,
                slot,
            ),
        }
    }

    pub(super) fn is_assigned(&self, variable: Variable) -> bool {
        self.ribs[variable.rib].assigned[variable.slot]
    }

    /// Whether a variable's value is always at hand, with nothing to load or force.
    pub(super) fn stays_in_register(&self, variable: Variable) -> bool {
        self.home(variable).is_some() && !self.is_assigned(variable) && !self.is_lazy()
    }

    /// Evaluates an operator or operand that is a variable, and leaves it in its own register if it has one.
    pub(super) fn in_place(&mut self, part: &Expression, variable: Variable, role: Role) -> Register {
        self.note_start(part.span);
        self.part(role, |this| {
            let at = this.within(part, Target::Return, |this| this.read(variable, Target::Return));
            this.note_held(part, at);
            at
        })
    }

    /// A register with what the variable holds, suspended or not. If a load is needed, `Target::Into` says where to.
    /// Any other target, even `Target::Return`, leaves the choice open.
    pub(super) fn fetch(&mut self, variable: Variable, target: Target) -> Register {
        let own = self.home(variable).map(|home| home.first.saturating_add(variable.slot as u16));
        let has_mirror = variable.slot < self.ribs[variable.rib].unset_from && !self.is_lazy();
        let to = match own {
            Some(own) if !self.is_assigned(variable) || has_mirror && self.fresh & bit(own) != 0 => {
                return own;
            }
            Some(own) if has_mirror && !matches!(target, Target::Into(_)) => {
                self.fresh |= bit(own);
                own
            }
            _ => self.destination(target),
        };
        let (frame, depth, slot) = self.address(variable);
        self.push(Op::Load { to, frame, depth, slot });
        if frame == ENVIRONMENT {
            self.mark_look_up(self.name_of(variable), to);
        }
        to
    }

    /// A register with the variable's value.
    pub(super) fn read(&mut self, variable: Variable, target: Target) -> Register {
        let (free, mut at) = (self.site.free, self.fetch(variable, target));
        if !self.is_lazy() || self.ribs[variable.rib].is_temporary {
            return at;
        }
        // By name, the variable must keep its suspension for the next use.
        if self.context.dialect.passing == crate::dialect::Passing::Name && at < free {
            let (from, to) = (at, self.destination(target));
            self.deliver(from, Target::Into(to));
            at = to;
        }
        self.push(Op::Force { at, free: self.site.free });
        at
    }

    pub(super) fn assign(&mut self, place: Place, value: &Expression, at: Register) {
        self.part(Role::Assignment, |this| this.emit(value, Target::Into(at)));
        self.unshare(at);
        let op = match place {
            Place::Variable(variable) => self.store(variable, at),
            Place::Through(variable) => {
                let (frame, depth, slot) = self.address(variable);
                Op::StoreThrough { from: at, frame, depth, slot }
            }
            Place::Free { name, must_exist } => {
                Op::SetFree { at, global: self.compiler.top.slot_for(&self.context, name), must_exist }
            }
            Place::Fluid { name, must_exist } => {
                Op::SetFluid { at, global: self.compiler.top.slot_for(&self.context, name), must_exist }
            }
        };
        self.push(op);
        match place {
            Place::Variable(variable) | Place::Through(variable) => self.mark_store(variable, at),
            Place::Free { name, .. } | Place::Fluid { name, .. } => self.mark(Step::Assign(name, at)),
        }
        self.fresh = 0;
        if self.context.dialect.has(Features::UNSPECIFIED_VALUE) && self.site.role != Role::Effect {
            self.push(Op::Constant { to: at, value: Value::UNSPECIFIED });
        }
    }

    fn store(&self, variable: Variable, from: Register) -> Op {
        let (frame, depth, slot) = self.address(variable);
        Op::Store { from, frame, depth, slot }
    }

    pub(super) fn initialize(&mut self, rib: usize, values: &[Expression], to: Register) {
        let registers: Vec<_> = values.iter().map(|value| self.next(value, Role::Assignment)).collect();
        for (slot, from) in registers.into_iter().enumerate() {
            self.unshare(from);
            self.push(self.store(Variable { rib, slot }, from));
            self.mark_store(Variable { rib, slot }, from);
        }
        self.push(Op::Constant { to, value: Value::NIL });
    }
}
