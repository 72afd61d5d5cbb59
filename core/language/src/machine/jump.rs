//! GO, RETURN, THROW and ERR, and unwinding after an error.
//!
//! These jumps only go down the stack, so they need no continuation. Each instruction's site says which PROGs, CATCHes
//! and ERRSETs it is inside. A jump looks through the calls in progress for the innermost one that will have it, and
//! drops all that is above. Any `DYNAMIC-WIND` that it leaves has its after-procedure run.

use super::detour::Action;
use super::stack::Home;
use super::{Activation, Flow, Machine, Next, NoObserver, Transfer};
use crate::code::{BlockKind, CHAIN, Exit, Handler, HandlerIndex, Purpose, Register};
use crate::console::Console;
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Symbol, Value};
use crate::library::{Extent, Intrinsic};
use crate::sandbox::Budget;

#[derive(Clone, Copy)]
pub(super) struct Destination {
    call: Activation,
    pub purpose: Purpose,
    result: Register,
    pc: usize,
    /// The instruction after the form.
    end: usize,
}

impl Machine {
    /// The operand of a GO is the tag that it seeks.
    pub(super) fn leave(&mut self, exit: Exit, operand: Value, tag: Value) -> Next {
        let sought = if exit == Exit::Go { operand } else { tag };
        let destination = self.destination(exit, sought).ok_or_else(|| self.nowhere_to_land(exit, sought))?;
        // A loop may be made of nothing but jumps, so each counts as a call.
        self.fuel.left -= 1;
        let is_written = tag != Value::symbol(Symbol::LOOP);
        Ok(self.land(destination, if exit == Exit::Go { Value::NIL } else { operand }, is_written))
    }

    /// Ends the innermost ERRSET, if there is one and the fault is no limit.
    pub(super) fn hand_to_errset(&mut self, fault: &Fault, console: &mut Console) -> Option<Flow> {
        let may_land = fault.is_catchable() && self.dialect.has(Features::THROW);
        let destination = may_land.then(|| self.destination(Exit::Err, Value::NIL))??;
        if self.dialect.is_true(self.register_of(destination.call, destination.result)) {
            console.print_line(&format!(";{}", fault.message));
        }
        Some(self.land(destination, Value::FALSE, true))
    }

    /// The operands of checks that are being evaluated, innermost first.
    pub(super) fn checks_in_progress(&self) -> impl Iterator<Item = Destination> {
        self.destinations(|_, handler| {
            matches!(handler.purpose, Purpose::Check { .. }).then_some(handler.end - 1)
        })
    }

    /// Whether a form has ended inside a `DYNAMIC-WIND`, as one does that fails.
    pub fn is_wound(&self) -> bool {
        self.state.extent.depth(self.heap.view()) > 0
    }

    /// Runs the after-procedures of the `DYNAMIC-WIND`s that the last form was left inside. One that fails or runs away
    /// does not keep the others from running, but an interrupt does. Returns the first fault.
    pub fn unwind(&mut self, console: &mut Console) -> Option<Fault> {
        let depth = self.state.extent.depth(self.heap.view());
        let (mut first, mut runaways) = (None, 0);
        for _ in 0..depth {
            self.fuel.restart();
            let unwinding = |console: &mut Console| {
                self.past_the_step_limit(|this| {
                    this.apply(Intrinsic::Abandon.builtin().value, &[], console, &mut NoObserver)
                })
            };
            let fault = console.within(Budget::for_unwinding(depth), unwinding).err();
            runaways += fault.as_ref().map_or(0, |fault| usize::from(fault.is_a_limit()));
            first = first.or(fault);
            self.abandon();
            if !self.is_wound()
                || runaways == Budget::MOST_RUNAWAYS_IN_UNWINDING
                || console.host.interrupted()
            {
                break;
            }
        }
        self.state.extent = Extent::default();
        first
    }

    fn handlers(&self, call: Activation) -> impl Iterator<Item = &Handler> {
        let handler = move |index: HandlerIndex| &self.code.block(call.pc).handlers[index.index()];
        std::iter::successors(self.code.sites[call.pc].handler.map(handler), move |inner| {
            inner.outer.map(handler)
        })
    }

    fn destination(&self, exit: Exit, tag: Value) -> Option<Destination> {
        let offset = |call, &Handler { purpose, result, end, ref tags, .. }: &Handler| {
            let catches = || tag.is_nil() || [tag, Value::NIL].contains(&self.register_of(call, result));
            match (exit, purpose) {
                (Exit::Go, Purpose::Prog) => {
                    tags.iter().find(|(own, _)| *own == tag).map(|&(_, offset)| offset)
                }
                (Exit::Return, Purpose::Prog) | (Exit::Err, Purpose::Errset) => Some(end - 1),
                (Exit::Throw, Purpose::Catch) => catches().then_some(end - 1),
                _ => None,
            }
        };
        self.destinations(offset).next()
    }

    /// The handlers in progress that `offset` gives a place in their blocks for, innermost first.
    fn destinations(
        &self,
        offset: impl Fn(Activation, &Handler) -> Option<usize>,
    ) -> impl Iterator<Item = Destination> {
        let handlers =
            self.activations().flat_map(|call| self.handlers(call).map(move |handler| (call, handler)));
        handlers.filter_map(move |(call, handler)| {
            let (start, &Handler { purpose, result, end, .. }) =
                (self.code.block(call.pc).range.start, handler);
            Some(Destination { call, purpose, result, pc: start + offset(call, handler)?, end: start + end })
        })
    }

    pub(super) fn land(&mut self, destination: Destination, value: Value, is_written: bool) -> Flow {
        let (Destination { call, purpose, result, pc, end }, from) = (destination, self.site().span);
        match call.home {
            Home::Stack { base } => {
                let dropped = self.activations().take_while(|&above| above != call);
                let calls =
                    dropped.filter(|above| self.code.block(above.pc).kind != BlockKind::System).count();
                self.instruments.counts.depth -= calls as i64;
                self.stack.base = base;
            }
            Home::Heap { pending } => {
                self.resume(pending, Value::NIL);
                self.underflow();
            }
        }
        (self.stack.pc, self.is_quiet) = (pc, false);
        self.set(CHAIN, self.get(result + 1));
        let is_ending = pc == end - 1;
        if is_ending {
            self.set(result + 3, value);
        }
        if is_written {
            let (value, depth) = (is_ending.then_some(value), self.instruments.counts.depth.max(0) as usize);
            self.note_transfer(Transfer::Unwind { purpose, value, from, depth, pc });
        }
        let extent = Extent(self.get(result + 2));
        if self.state.extent.has_the_winds_of(extent, &self.heap) {
            self.state.extent = extent;
            return Flow::Go;
        }
        self.detour(self.site().free, Value::NIL, Action::Retry(None));
        self.request(Intrinsic::Travel.builtin().value, &[extent.0])
    }

    fn nowhere_to_land(&self, exit: Exit, tag: Value) -> Fault {
        let shown = self.shown(tag);
        let mut handlers = self.activations().flat_map(|call| self.handlers(call));
        let message = match (exit, handlers.find(|handler| handler.purpose == Purpose::Prog)) {
            (Exit::Go, Some(prog)) => {
                let tags = prog.tags.iter().filter(|(own, _)| *own != Value::symbol(Symbol::LOOP));
                let tags: Vec<_> = tags.take(12).map(|&(own, _)| self.shown(own)).collect();
                let known = match &tags[..] {
                    [] => "The innermost has no tags".to_owned(),
                    _ => format!("The innermost has {}", tags.join(", ")),
                };
                format!(
                    "GO needs a PROG in progress that has the tag {shown}. {known}. A tag is a name that stands by \
                     itself among a PROG's statements."
                )
            }
            (Exit::Go, None) => format!(
                "GO jumps to a tag among the statements of a PROG, but no PROG is in progress to have the tag {shown}."
            ),
            (Exit::Return, _) => {
                "RETURN ends a PROG or a DO, but none is in progress. A function needs no RETURN: \
                                  its value is that of its last expression."
                    .to_owned()
            }
            (Exit::Throw, _) if tag.is_nil() => "THROW ends a CATCH, but none is in progress.".to_owned(),
            (Exit::Throw, _) => format!(
                "No CATCH with the tag {shown} is in progress. A THROW can only end one that has not yet returned."
            ),
            (Exit::Err, _) => {
                return Fault::new(FaultKind::Error, "The program called ERR, and no ERRSET is in progress.");
            }
        };
        Fault::new(FaultKind::NowhereToGo, message).explained_if(true)
    }
}
