//! GO, RETURN, THROW and ERR, and the way out of a check whose operand has failed.
//!
//! These jumps only go down the stack, so they need no continuation. Each instruction's site says which PROGs, CATCHes
//! and ERRSETs it is inside. A jump looks through the calls in progress for the innermost one that will have it, and
//! drops all that is above.

use super::stack::Home;
use super::{Activation, Flow, Machine, Next, Transfer};
use crate::code::{BlockKind, CHAIN, Exit, Landing, LandingIndex, Purpose, Register};
use crate::console::Console;
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::heap::{Sort, Symbol, Value};
use crate::library::Extent;

#[derive(Clone, Copy)]
struct Destination {
    call: Activation,
    purpose: Purpose,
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
        self.fuel -= 1;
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
        Some(self.land(destination, Value::NIL, true))
    }

    /// Makes the fault the value of the innermost operand of a check, if there is one and the fault is no limit.
    pub(super) fn hand_to_check(&mut self, mut fault: Fault, console: &mut Console) -> Next {
        let of_check =
            |_, landing: &Landing| matches!(landing.purpose, Purpose::Check { .. }).then_some(landing.end);
        let may_land = self.state.checks.have_begun && !fault.is_a_limit();
        let Some(destination) = may_land.then(|| self.innermost(of_check)).flatten() else {
            return Err(fault);
        };
        if destination.purpose == (Purpose::Check { is_to_fail: false }) {
            fault = self.stop_at_error(fault, console);
            if fault.is_a_limit() {
                return Err(fault);
            }
        }
        self.state.extent = Extent(self.register_of(destination.call, destination.result));
        let unbound = fault.culprit.filter(|_| fault.kind == FaultKind::UnboundName && !fault.is_explained);
        let fields = [self.heap.string(&fault.message), unbound.unwrap_or(Value::FALSE)];
        let failure = self.heap.record(Sort::Failure, fields);
        Ok(self.land(destination, failure, true))
    }

    fn landings(&self, call: Activation) -> impl Iterator<Item = &Landing> {
        let landing = move |index: LandingIndex| &self.code.block(call.pc).landings[index.index()];
        std::iter::successors(self.code.sites[call.pc].landing.map(landing), move |inner| {
            inner.outer.map(landing)
        })
    }

    fn destination(&self, exit: Exit, tag: Value) -> Option<Destination> {
        self.innermost(|call, &Landing { purpose, result, end, ref tags, .. }| {
            let catches = || tag.is_nil() || [tag, Value::NIL].contains(&self.register_of(call, result));
            match (exit, purpose) {
                (Exit::Go, Purpose::Prog) => {
                    tags.iter().find(|(own, _)| *own == tag).map(|&(_, offset)| offset)
                }
                (Exit::Return, Purpose::Prog) | (Exit::Err, Purpose::Errset) => Some(end),
                (Exit::Throw, Purpose::Catch) => catches().then_some(end),
                _ => None,
            }
        })
    }

    /// The first landing that `offset` gives a place in its block for.
    fn innermost(&self, offset: impl Fn(Activation, &Landing) -> Option<usize>) -> Option<Destination> {
        let within = |call: Activation, landing: &Landing| {
            let (start, &Landing { purpose, result, end, .. }) =
                (self.code.block(call.pc).range.start, landing);
            Some(Destination { call, purpose, result, pc: start + offset(call, landing)?, end: start + end })
        };
        self.activations().find_map(|call| self.landings(call).find_map(|landing| within(call, landing)))
    }

    fn land(&mut self, destination: Destination, value: Value, is_written: bool) -> Flow {
        let (Destination { call, purpose, result, pc, end }, from) = (destination, self.site().span);
        match call.home {
            Home::Stack { base } => {
                let dropped = self.activations().take_while(|&above| above != call);
                let calls =
                    dropped.filter(|above| self.code.block(above.pc).kind != BlockKind::System).count();
                self.counts.depth -= calls as i64;
                self.base = base;
            }
            Home::Heap { pending } => {
                self.resume(pending, Value::NIL);
                self.underflow();
            }
        }
        (self.pc, self.is_quiet) = (pc, false);
        self.set(CHAIN, self.get(result + 1));
        self.set(result, value);
        if is_written {
            self.note_transfer(Transfer::Unwind { purpose, value: (pc == end).then_some(value), from, end });
        }
        Flow::Go
    }

    fn nowhere_to_land(&self, exit: Exit, tag: Value) -> Fault {
        let shown = self.shown(tag);
        let mut landings = self.activations().flat_map(|call| self.landings(call));
        let message = match (exit, landings.find(|landing| landing.purpose == Purpose::Prog)) {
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
