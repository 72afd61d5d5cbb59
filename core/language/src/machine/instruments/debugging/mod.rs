//! Stopping for a debugger.
//!
//! [`traps`] keeps the breakpoints, and [`stride`] follows a step to its end. Neither changes what a run does,
//! and with no debugger neither is looked at.

mod stride;
mod traps;

use stride::Stride;
use traps::Traps;

use crate::base::debugger::{Cause, Debugger, Motion};
use crate::code::CHAIN;
use crate::compile::{Reading, Source};
use crate::console::Console;
use crate::fault::{Fault, FaultKind};
use crate::heap::Value;
use crate::machine::{Activation, Ending, Flow, Machine, NoObserver, Request};
use crate::syntax::Span;

/// Shows a stopped machine to the debugger, until that says how to go on.
pub type Guide = fn(&mut Machine, Stop, &mut dyn Debugger) -> Motion;

pub struct Stop {
    pub cause: Cause,
    /// The line that the running call has come to, or nowhere.
    pub line: Span,
    pub error: Option<String>,
}

#[derive(Clone, Default)]
pub(in crate::machine) struct Debugging {
    pub is_on: bool,
    /// The inner loop pauses after any instruction that leaves no more than this many calls waiting.
    pub floor: Option<i64>,
    guide: Option<Guide>,
    traps: Traps,
    stride: Option<Stride>,
    passing: Option<LastStop>,
    is_pausing: bool,
}

/// The last stop, until its instruction is done. One that has to wait is seen again.
#[derive(Clone)]
struct LastStop {
    /// The instruction, and the count of calls.
    at: (usize, u64),
    line: Span,
}

impl Machine {
    /// A top-level form is about to run. A step that has come to the end of the last one goes on in it.
    pub fn guide_by(&mut self, guide: Guide) {
        let Debugging { guide: own, stride, passing, .. } = &mut self.instruments.debugging;
        (*own, *passing) = (Some(guide), None);
        stride.iter_mut().for_each(Stride::carry_over);
    }

    pub(in crate::machine) fn forget_step(&mut self) {
        self.instruments.debugging.stride = None;
    }

    pub(in crate::machine) fn look_for_debugger(&mut self, console: &mut Console) {
        let is_on = console.host.debugger().is_some();
        if self.instruments.debugging.is_on && !is_on {
            (self.instruments.debugging.traps, self.instruments.debugging.stride, self.code.added) =
                Default::default();
        }
        self.instruments.debugging.is_on = is_on;
    }

    /// Whether a call is in code that the user wrote, and whose text is still kept.
    pub fn is_in_source(&self, call: Activation) -> bool {
        !self.code.block(call.pc).context.is_library
            && self.sources.find(self.code.sites[call.pc].span).is_some()
    }

    /// Stops before the next instruction, if there is cause.
    #[inline(never)]
    pub(in crate::machine) fn consult_debugger(&mut self, console: &mut Console) -> Result<(), Fault> {
        let Some(orders) = console.host.debugger().map(|debugger| debugger.orders()) else { return Ok(()) };
        let Debugging { traps, stride, passing, is_pausing, .. } = &mut self.instruments.debugging;
        *is_pausing = orders.wants_pause;
        let is_quiet = !orders.wants_pause && stride.is_none() && passing.is_none();
        if is_quiet
            && traps.are_current(orders.edition, &self.code)
            && traps.lines_at(self.stack.pc).is_empty()
        {
            return Ok(());
        }
        let here = (self.stack.pc, self.instruments.counts.calls);
        self.instruments.debugging.passing.take_if(|passing| passing.at != here);
        while let Some((cause, line)) =
            console.host.debugger().and_then(|debugger| self.cause_to_stop(debugger))
        {
            if let Some(debugger) = console.host.debugger() {
                self.stop(Stop { cause, line, error: None }, debugger);
            }
            console.check_interrupt()?;
        }
        Ok(())
    }

    /// Several lines may start at one instruction, and each has its turn.
    fn cause_to_stop(&mut self, debugger: &mut dyn Debugger) -> Option<(Cause, Span)> {
        self.update_traps(debugger);
        let passed = self.instruments.debugging.passing.as_ref().map(|passing| passing.line);
        let is_ahead = |line: &Span| passed.is_none_or(|passed| line.start > passed.start);
        let marked = self.instruments.debugging.traps.lines_at(self.stack.pc).iter().copied().find(is_ahead);
        let stepped = self.lines_that_end_step().into_iter().find(is_ahead);
        let stops = [marked.map(|line| (Cause::Breakpoint, line)), stepped.map(|line| (Cause::Step, line))];
        stops.into_iter().flatten().min_by_key(|(_, line)| line.start).or_else(|| {
            let is_paused = passed.is_none() && debugger.orders().wants_pause && self.may_pause();
            is_paused.then(|| (Cause::Pause, self.line_here().unwrap_or_default()))
        })
    }

    fn line_of(&self, span: Span) -> Option<Span> {
        Some(self.sources.find(span)?.line_of(span))
    }

    fn line_here(&self) -> Option<Span> {
        self.line_of(self.site().span).filter(|_| self.is_in_source(self.running()))
    }

    /// Stops at an error that is about to end the cell or fail a check, if that is wanted. Returns it, or an interrupt.
    #[cold]
    pub(in crate::machine) fn stop_at_error(&mut self, fault: Fault, console: &mut Console) -> Fault {
        // A list that meets a limit while it is printed is only cut short.
        let is_error = !matches!(fault.kind, FaultKind::Interrupted | FaultKind::Postponed)
            && (self.held.is_none() || !fault.is_a_limit());
        let Some(debugger) = console.host.debugger() else { return fault };
        if is_error
            && debugger.orders().stops_at_errors
            && self.activations().any(|call| self.is_in_source(call))
        {
            let error = Some(format!("{:?}: {}", fault.kind, fault.message));
            self.stop(Stop { cause: Cause::Error, line: Span::NOWHERE, error }, debugger);
            return console.check_interrupt().err().unwrap_or(fault);
        }
        fault
    }

    fn stop(&mut self, stop: Stop, debugger: &mut dyn Debugger) {
        let line = stop.line;
        let motion =
            self.instruments.debugging.guide.map_or(Motion::Continue, |guide| guide(self, stop, debugger));
        self.instruments.debugging.passing =
            Some(LastStop { at: (self.stack.pc, self.instruments.counts.calls), line });
        self.instruments.debugging.stride = self.stride(motion, line);
    }

    /// A call that has only just been entered has no variables yet.
    fn may_pause(&self) -> bool {
        self.activations().find(|&call| self.is_in_source(call)).is_some_and(|call| self.has_begun(call.pc))
    }

    fn has_begun(&self, pc: usize) -> bool {
        let block = self.code.block(pc);
        block.starts.first().is_some_and(|first| block.range.start + first.offset <= pc)
    }

    /// Runs a form as if it were written where a call stands. All the calls are lost, so this is for a copy.
    pub fn evaluate_in(
        &mut self,
        call: Option<Activation>,
        form: Value,
        console: &mut Console,
    ) -> Result<Ending, Fault> {
        let (mut source, mut chain) =
            (Source::new(form, Span::NOWHERE, Reading::Form, self.top_context()), Value::NIL);
        if let Some(call) = call {
            let (context, environment) = (self.code.block(call.pc).context, self.environment_of(call));
            (source, chain) =
                (Source { context, environment, reading: Reading::Nested, ..source }, self.chain_of(call));
        }
        self.check_nesting(source.environment)?;
        self.processes.stop_all(&mut self.heap);
        self.instruments.watch = Default::default();
        self.fuel = Default::default();
        self.is_quiet = false;
        let entry = self.compile(source).entry;
        self.clear_stack(Value::NIL);
        self.set(CHAIN, chain);
        self.enter(entry, source.environment, Request::NONE, true);
        self.run(Flow::Go, console, &mut NoObserver)
    }
}
