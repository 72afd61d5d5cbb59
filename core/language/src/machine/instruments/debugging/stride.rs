//! A step in, over or out, while it is under way.

use crate::base::debugger::Motion;
use crate::code::{BlockKind, Code};
use crate::machine::{Activation, Machine};
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub struct Stride {
    motion: Motion,
    /// How many calls waited for the one where it began, and that one's code.
    depth: i64,
    within: Span,
    /// The rest of a loop or a LAMBDA that starts on the line. A reader takes those for lines of the same call.
    body: Option<Span>,
    /// It keeps to one process, until the form is over.
    process: Option<u32>,
    /// That call has returned, so the step ends at any of the user's instructions.
    has_left: bool,
}

impl Stride {
    /// It can end only where no more calls than this are waiting.
    pub fn floor(&self) -> i64 {
        match self.motion {
            Motion::StepOver if !self.has_left && self.body.is_none() => self.depth,
            Motion::StepOut if !self.has_left => self.depth - 1,
            _ => i64::MAX,
        }
    }

    pub fn carry_over(&mut self) {
        *self = Stride { motion: Motion::StepIn, depth: i64::MIN, process: None, has_left: false, ..*self };
    }
}

impl Machine {
    fn calls(&self) -> impl Iterator<Item = Activation> {
        self.activations().filter(|call| !Code::is_system(call.pc))
    }

    pub(super) fn stride(&mut self, motion: Motion, line: Span) -> Option<Stride> {
        (motion != Motion::Continue).then_some(())?;
        let (above, call) = self.calls().enumerate().find(|&(_, call)| self.is_in_source(call))?;
        self.instruments.counts.depth = self.calls().count() as i64 - 1;
        let block = self.code.block(call.pc);
        let inner = block.range.clone().filter_map(|pc| self.code.inner_block(pc));
        let ends =
            inner.filter(|inner| inner.kind != BlockKind::Suspension && line.start <= inner.span.start);
        let end = ends.filter(|inner| inner.span.start < line.end).map(|inner| inner.span.end).max();
        Some(Stride {
            motion,
            depth: self.instruments.counts.depth - above as i64,
            within: block.span,
            body: end.filter(|&end| end > line.end).map(|end| Span { start: line.end, end }),
            process: Some(self.process_number()),
            has_left: false,
        })
    }

    /// The lines at which the step would end, before the next instruction.
    pub(super) fn lines_that_end_step(&mut self) -> Vec<Span> {
        let is_ours = |stride: &Stride| stride.process.is_none_or(|own| own == self.process_number());
        let Some(mut stride) = self.instruments.debugging.stride.filter(is_ours) else { return Vec::new() };
        stride.has_left |= self.instruments.counts.depth < stride.depth;
        let is_over = stride.motion == Motion::StepOver && !stride.has_left;
        let (code, is_deeper) = (self.block().span, self.instruments.counts.depth > stride.depth);
        let is_users = self.is_in_source(self.running());
        if is_over && is_users && !is_deeper && !code.encloses(stride.within) && !stride.within.encloses(code)
        {
            // A tail call of another procedure is a call to step over, though it has taken its caller's place.
            stride.motion = Motion::StepOut;
        }
        self.instruments.debugging.stride = Some(stride);
        if !is_users || self.instruments.counts.depth > stride.floor() || !self.has_begun(self.stack.pc) {
            return Vec::new();
        }
        let mut lines = self.lines_reached();
        if is_over && is_deeper {
            let body = stride.body.unwrap_or_default();
            lines.retain(|line| {
                (body.start..body.end).contains(&line.start) && self.is_only_in(body, stride.depth)
            });
        }
        if stride.has_left && lines.is_empty() { Vec::from_iter(self.line_here()) } else { lines }
    }

    /// Whether all the user's calls above a depth are in this text, as they are not after a recursion.
    fn is_only_in(&self, body: Span, depth: i64) -> bool {
        let above = self
            .calls()
            .take((self.instruments.counts.depth - depth) as usize)
            .filter(|&call| self.is_in_source(call));
        above
            .map(|call| self.code.block(call.pc).span)
            .all(|code| body.start < code.end && code.end <= body.end)
    }

    /// A step into a procedure goes to its body, and not to its heading.
    fn lines_reached(&self) -> Vec<Span> {
        let block = self.block();
        let is_heading =
            |&span: &Span| span == block.span && matches!(block.kind, BlockKind::Procedure { .. });
        let lines = self
            .code
            .starts_at(self.stack.pc)
            .filter(|span| !is_heading(span))
            .filter_map(|span| self.line_of(span));
        lines.filter(|&line| self.code.arrivals(block, line).contains(&self.stack.pc)).collect()
    }
}
