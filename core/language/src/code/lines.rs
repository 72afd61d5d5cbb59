//! Which instructions stand for a line of the source, for a debugger to stop at.

use super::{Block, BlockKind, Code, DeoptReason, Op, Start, Syntax};
use crate::dialect::Special;
use crate::heap::Address;
use crate::syntax::Span;

impl Code {
    /// The expressions that start at an instruction, outermost first.
    pub fn starts_at(&self, pc: usize) -> impl Iterator<Item = Span> {
        let block = self.block(pc);
        let offset = pc - block.range.start;
        let from = block.starts.partition_point(|start| start.offset < offset);
        let here = block.starts[from..].iter().take_while(move |start| start.offset == offset);
        here.map(|start| start.span).filter(move |&span| !self.only_defines(pc, span))
    }

    /// To define a procedure is not yet to run its first line.
    fn only_defines(&self, pc: usize, span: Span) -> bool {
        match self.ops[pc] {
            Op::DefineForm { .. } => true,
            Op::Closure { .. } => span == self.sites[pc].span && span != self.block(pc).span,
            _ => false,
        }
    }

    /// Where a block comes to a line: on each way through it, the first instruction of an expression that starts there.
    pub fn arrivals(&self, block: &Block, line: Span) -> Vec<usize> {
        // An expansion, or a procedure that was a list, has the place of the call that it goes on from.
        let is_midway =
            holds(line, block.span) && (block.kind == BlockKind::Nested || is_made_elsewhere(block));
        // For each instruction, whether some way leads to it that has not yet come to the line.
        let mut is_before = vec![false; block.range.len() + 1];
        is_before[0] = !is_midway;
        for &(_, offset) in block.handlers.iter().flat_map(|handler| &handler.tags) {
            is_before[offset] = true;
        }
        if self.goes_on_inside(block, line) {
            return Vec::new();
        }
        let (mut arrivals, mut deopt_points) = (Vec::new(), Vec::from_iter(&block.deopt_points));
        deopt_points.sort_by_key(|point| std::cmp::Reverse(point.start));
        for (offset, pc) in block.range.clone().enumerate() {
            let arrives = is_before[offset] && self.starts_at(pc).any(|span| holds(line, span));
            arrivals.extend(arrives.then_some(pc));
            let (mut op, goes_on) = (self.ops[pc], is_before[offset] && !arrives);
            let falls = !matches!(op, Op::Return { .. } | Op::Jump { .. });
            for by in op.jump_mut().map(|by| *by as usize).into_iter().chain(falls.then_some(0)) {
                is_before[offset + 1 + by] |= goes_on;
            }
            // A macro's call jumps with no instruction to show for it.
            while let Some(point) = deopt_points.pop_if(|point| point.start == offset) {
                let label = point.target.label().filter(|_| !matches!(point.reason, DeoptReason::Guard(_)));
                label.into_iter().for_each(|label| is_before[label] |= goes_on);
            }
        }
        arrivals
    }

    /// Whether a line's first expression is in the body of a procedure that the block began to make on an earlier line.
    fn goes_on_inside(&self, block: &Block, line: Span) -> bool {
        let first = |block: &Block| {
            block.starts.iter().filter(|start| holds(line, start.span)).map(|start| start.span.start).min()
        };
        let Some(own) = first(block) else { return false };
        block.range.clone().filter_map(|pc| self.inner_block(pc)).any(|inner| {
            matches!(inner.kind, BlockKind::Procedure { .. })
                && inner.span.start < line.start
                && inner.span.end <= own
                && first(inner).is_some()
        })
    }

    /// What stands in for a line where no expression starts: the quoted data that it is part of, or else the start of
    /// the next line, if this one leaves a list open.
    pub fn stand_in(&self, block: &Block, line: Span, next: Option<Span>) -> Vec<usize> {
        let touches = |span: Span| span.start < line.end && line.start < span.end;
        // A library's text is kept as data until it is imported, and its lines are run only then.
        let is_library = |pc: usize| {
            self.sites[pc].term.is_some_and(|term| {
                block.terms[term.index()].syntax == Syntax::Special(Special::DefineLibrary)
            })
        };
        let is_data = |&pc: &usize| {
            matches!(self.ops[pc], Op::Constant { value, .. } if value.is_in_heap())
                && touches(self.sites[pc].span)
                && !is_library(pc)
        };
        let is_inside_another =
            block.range.clone().filter_map(|pc| self.inner_block(pc)).any(|inner| touches(inner.span))
                || block
                    .deopt_points
                    .iter()
                    .any(|point| !matches!(point.reason, DeoptReason::Guard(_)) && touches(point.span));
        let is_ours = block.kind != BlockKind::Nested && (touches(block.span) || is_made_elsewhere(block));
        if !is_ours || is_inside_another || block.starts.iter().any(|start| holds(line, start.span)) {
            return Vec::new();
        }
        match block.range.clone().find(is_data) {
            Some(pc) => vec![pc],
            None => next.map_or_else(Vec::new, |next| self.arrivals(block, next)),
        }
    }

    /// The procedure or the suspension that an instruction makes.
    pub fn inner_block(&self, pc: usize) -> Option<&Block> {
        let (Op::Closure { code, .. } | Op::Suspend { code, .. }) = self.ops[pc] else { return None };
        Some(self.block(Address::of(code).pc()))
    }
}

/// Whether it is a procedure none of whose text lies where it was made.
fn is_made_elsewhere(block: &Block) -> bool {
    let mut parts = block.starts.iter().filter(|start| start.span != block.span).peekable();
    matches!(block.kind, BlockKind::Procedure { .. })
        && parts.peek().is_some()
        && parts.all(|Start { span, .. }| !block.span.encloses(*span))
}

/// Whether a span starts on a line.
fn holds(line: Span, span: Span) -> bool {
    (line.start..line.end).contains(&span.start)
}
