//! A step in, over or out, while it is under way.

use crate::base::debugger::Motion;
use crate::code::Code;
use crate::machine::{Activation, Machine};
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub struct Stride {
    motion: Motion,
    /// How many calls waited for the one where it began, and that one's code.
    depth: i64,
    within: Span,
    /// It keeps to one process, until the form is over.
    process: Option<u32>,
    /// That call has returned, so the step ends at any of the user's instructions.
    has_left: bool,
}

impl Stride {
    /// It can end only where no more calls than this are waiting.
    pub fn floor(&self) -> i64 {
        match self.motion {
            Motion::StepOver if !self.has_left => self.depth,
            Motion::StepOut if !self.has_left => self.depth - 1,
            _ => i64::MAX,
        }
    }

    pub fn carry_over(&mut self) {
        *self = Stride { motion: Motion::StepIn, depth: i64::MIN, process: None, has_left: false, ..*self };
    }
}

impl Machine {
    pub(super) fn stride(&mut self, motion: Motion) -> Option<Stride> {
        (motion != Motion::Continue).then_some(())?;
        let calls = || self.activations().filter(|call| !Code::is_system(call.pc));
        let is_users = |call: &Activation| self.is_in_source(*call);
        let (waiting, above) = (calls().count() as i64 - 1, calls().position(|call| is_users(&call))?);
        let within = self.code.block(calls().find(is_users)?.pc).span;
        self.counts.depth = waiting;
        let (depth, process) = (waiting - above as i64, Some(self.process_number()));
        Some(Stride { motion, depth, within, process, has_left: false })
    }

    /// Whether the step has come to its end, before the next instruction.
    pub(super) fn is_step_over(&mut self) -> bool {
        let is_ours = |stride: &Stride| stride.process.is_none_or(|own| own == self.process_number());
        let Some(mut stride) = self.debugging.stride.filter(is_ours) else { return false };
        stride.has_left |= self.counts.depth < stride.depth;
        let is_in_reach = self.counts.depth <= stride.floor() && self.is_in_source(self.running());
        let code = self.block().span;
        let is_related = code.encloses(stride.within) || stride.within.encloses(code);
        if is_in_reach && stride.motion == Motion::StepOver && !stride.has_left && !is_related {
            // A tail call of another procedure is a call to step over, though it has taken its caller's place.
            self.debugging.stride = Some(Stride { motion: Motion::StepOut, ..stride });
            return false;
        }
        self.debugging.stride = Some(stride);
        is_in_reach && if stride.has_left { self.has_begun(self.pc) } else { self.comes_to_a_line() }
    }

    fn comes_to_a_line(&self) -> bool {
        let site = self.site();
        let source = self.sources.find(site.place()).filter(|_| !site.begins.is_nowhere());
        source.is_some_and(|source| {
            self.code.arrivals(self.block(), source.line_of(site.place())).contains(&self.pc)
        })
    }
}
