//! Each instruction's uncommon cases.

use super::call::Request;
use super::detour::Action;
use super::{Flow, Machine, Next, effort};
use crate::code::{CHAIN, ENVIRONMENT, Link, Op, Register};
use crate::console::Console;
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::heap::Value;
use crate::heap::layout::frame;
use crate::heap::layout::pair::CDR;
use crate::library::Builtin;
use crate::library::Intrinsic;
use crate::syntax::spell;

impl Machine {
    /// Does the instruction that the inner loop could not.
    #[inline(always)]
    pub(super) fn slow_path(&mut self, console: &mut Console) -> Next {
        match self.code.ops[self.stack.pc] {
            Op::Call(call, callee, _) | Op::TailCall(call, callee, _) => {
                self.set(call.window + ENVIRONMENT, self.get(callee));
                self.call_instruction(call.into(), console)
            }
            Op::CallFree(call, global, _) | Op::TailCallFree(call, global, _) => {
                let (callee, at) = (self.read_free(global)?, call.window + ENVIRONMENT);
                if callee.is_thunk() {
                    return self.force(callee, self.site().free, Action::Resume(call.into(), at));
                }
                self.set(at, callee);
                self.call_instruction(call.into(), console)
            }

            Op::Load { frame, depth, slot, .. } => {
                let frame = self.ancestor(frame, depth);
                Err(self.unassigned(self.code.shape_of(&self.heap, frame).names[usize::from(slot)]))
            }
            Op::Free { to, global } => self.read_free(global).and_then(|value| self.deliver(value, to)),
            Op::Fluid { to, global } => self.read_fluid(global).and_then(|value| self.deliver(value, to)),
            Op::SetFree { at, global, must_exist } => {
                console.spend(effort::SLOW_INSTRUCTION)?;
                self.assign(global, Link::Dynamic, self.get(at), must_exist).map(|()| self.next())
            }
            Op::SetFluid { at, global, must_exist } => {
                self.assign(global, Link::Fluid, self.get(at), must_exist).map(|()| self.next())
            }
            Op::IsBound { to, name } => {
                let is_bound = self.find_on_chain(self.get(CHAIN), name, Link::Dynamic).is_some();
                self.deliver(Value::truth(is_bound), to)
            }
            Op::Defining { name } => {
                self.begin_value(name);
                Ok(self.next())
            }
            Op::Define { at, name, form } => {
                self.define_value(name, self.get(at), form)?;
                self.deliver(Value::symbol(name), at)
            }
            Op::DefineForm { to, takes, name, form } => {
                self.define_form(name, form, takes);
                self.deliver(Value::symbol(name), to)
            }
            Op::Refer { to, frame, depth, slot, why } => {
                let reference =
                    self.reference_to(self.ancestor(frame, depth), frame::VALUES + usize::from(slot));
                Ok(self.hand_over(reference, to, why))
            }
            Op::ReferFree { to, global, why } => {
                let reference = self.reference_to_free(global);
                Ok(self.hand_over(reference, to, why))
            }
            Op::Follow { at } => self.follow(self.get(at)).and_then(|value| self.deliver(value, at)),
            Op::StoreThrough { from, frame, depth, slot } => {
                let field = frame::VALUES + usize::from(slot);
                self.store_through(self.ancestor(frame, depth), field, self.get(from)).map(|()| self.next())
            }
            Op::Renew => Ok(self.renew_copies()),
            Op::Screen { global, is_hidden } => self.screen(global, is_hidden).map(|()| self.next()),
            Op::Unshare { at } => {
                self.unshared(self.get(at), console).and_then(|copy| self.deliver(copy, at))
            }
            Op::Bind { to, first, header, .. } => self.bind(to, first, header),
            Op::Force { at, free } if matches!(self.code.ops[self.stack.pc - 1], Op::Unwrap { .. }) => {
                Ok(self.force_again(self.get(at), free, Action::Store(at)))
            }
            Op::Force { at, .. } => self.deliver(self.get(at), at),

            Op::JumpIfEq { a, b, when, by } => {
                let [a, b] = [a, b].map(|register| self.block().context.dialect.sees(self.get(register)));
                Ok(self.jump_if(self.heap.same(a, b) == when, by))
            }
            Op::JumpIfSymbol { when, by, .. } => {
                Ok(self.jump_if(self.block().context.dialect.conflates() == when, by))
            }
            Op::Compare { a, b, outcomes, by } => {
                let truth = self.stand_in([self.get(a), self.get(b)], console)?;
                Ok(self.jump_if((truth == Value::TRUE) == outcomes.when(), by))
            }
            Op::CompareTo { a, value, outcomes, by } => {
                let truth = self.stand_in([self.get(a), value], console)?;
                Ok(self.jump_if((truth == Value::TRUE) == outcomes.when(), by))
            }
            Op::Add { to, a, b }
            | Op::Subtract { to, a, b }
            | Op::Multiply { to, a, b }
            | Op::Quotient { to, a, b }
            | Op::Remainder { to, a, b }
            | Op::Modulo { to, a, b }
            | Op::Cons { to, a, b } => {
                self.stand_in([self.get(a), self.get(b)], console).and_then(|value| self.deliver(value, to))
            }
            Op::AddConstant { to, a, value } | Op::SubtractConstant { to, a, value } => {
                self.stand_in([self.get(a), value], console).and_then(|value| self.deliver(value, to))
            }
            Op::Select { to, a, field } | Op::Field { to, a, field } => {
                self.select(to, self.get(a), field.into())
            }

            Op::Leave { at, exit, tag } => self.leave(exit, self.get(at), tag),
            Op::Deopt { point } => self.run_deopt(point),
            Op::Expand { at, point } => self.expand(at, point),
            Op::Expanded { at, point } => self.run_expansion(at, point),
            Op::Fault { fault, .. } => Err(self.block().faults[fault.index()].clone()),
            // The action of a frame at `DELIVER` is a bare register, which is how `Action::Store` packs too.
            Op::Deliver | Op::Conclude => self.conclude(),
            Op::Underflow => Ok(self.underflow()),
            op => unreachable!("{op:?} has no uncommon case"),
        }
    }

    fn ancestor(&self, frame: Register, depth: u16) -> Value {
        (0..depth).fold(self.get(frame), |inner, _| self.heap.field(inner, frame::PARENT))
    }

    pub(super) fn next(&mut self) -> Flow {
        self.jump_if(false, 0)
    }

    fn jump_if(&mut self, condition: bool, by: u32) -> Flow {
        self.stack.pc += 1 + if condition { by as usize } else { 0 };
        Flow::Go
    }

    /// A call that takes the last of the fuel waits for more, so another process can run just before it.
    #[inline(always)]
    fn call_instruction(&mut self, call: Request, console: &mut Console) -> Next {
        let callee = self.callee(call);
        if !callee.is_closure() {
            self.fuel.left -= 1;
            if self.fuel.left <= 0 {
                return Ok(Flow::Go);
            }
        }
        match Builtin::of(callee) {
            Some(builtin) => self.call_primitive(builtin, call, console),
            None => self.call(call, console),
        }
    }

    /// The primitive that the instruction stands for, under the name that the user called.
    fn inlined(&self) -> &'static Builtin {
        self.site().primitive.and_then(Builtin::of).expect("an inlined instruction knows its primitive")
    }

    /// Has the primitive do what its instruction could not.
    fn stand_in(&mut self, operands: [Value; 2], console: &mut Console) -> Result<Value, Fault> {
        let builtin = match self.code.ops[self.stack.pc] {
            Op::Cons { .. } => Intrinsic::Cons.builtin(),
            _ => self.inlined(),
        };
        self.call_inlined(builtin, &operands[..builtin.most.min(2)], console)
    }

    fn select(&mut self, to: Register, pair: Value, field: usize) -> Next {
        let dialect = self.block().context.dialect;
        if pair.is_pair() {
            return self.deliver(self.heap.field(pair, field), to);
        }
        if pair.is_like(Value::NIL) && dialect.has(Features::CAR_OF_NIL) {
            return self.deliver(pair, to);
        }
        if let Some(symbol) =
            pair.conflated().as_symbol().filter(|_| field == CDR && dialect.has(Features::CDR_OF_SYMBOL))
        {
            let properties = self.property_list(symbol);
            return self.deliver(properties, to);
        }
        let (builtin, got) = (self.inlined(), self.shown(pair));
        let name = spell(builtin.name, dialect.case);
        let message = match builtin.intrinsic {
            Some(Intrinsic::Select("A" | "D") | Intrinsic::StreamTail) => {
                format!("{name} needs a pair, but got {got}.")
            }
            _ => format!("{name} needs a pair at each step, but met {got}."),
        };
        Err(Fault::new(FaultKind::WrongType, message).about(pair))
    }
}
