//! Which instructions stand for a line of the source, for a debugger to stop at.

use super::{Block, BlockKind, Code, Op};
use crate::syntax::Span;

impl Code {
    /// Where a block comes to a line: on each way through it, the first instruction of an expression that starts there.
    pub fn arrivals(&self, block: &Block, line: Span) -> Vec<usize> {
        // An expansion goes on with the line of its macro's call.
        let is_midway = block.kind == BlockKind::Nested && holds(line, block.span.start);
        // For each instruction, whether some way leads to it that has not yet come to the line.
        let mut is_before = vec![None; block.range.len() + 1];
        is_before[0] = Some(!is_midway);
        for &(_, offset) in block.landings.iter().flat_map(|landing| &landing.tags) {
            is_before[offset] = Some(true);
        }
        let mut arrivals = Vec::new();
        for (offset, pc) in block.range.clone().enumerate() {
            let (mut op, is_new) = (self.ops[pc], is_before[offset].unwrap_or(false));
            let arrives = is_new && self.starts_on(pc, line);
            arrivals.extend(arrives.then_some(pc));
            let falls = !matches!(op, Op::Return { .. } | Op::Jump { .. });
            for by in op.jump_mut().map(|by| *by as usize).into_iter().chain(falls.then_some(0)) {
                *is_before[offset + 1 + by].get_or_insert(false) |= is_new && !arrives;
            }
            // What is compiled late jumps with no instruction to show for it.
            let labels = block.lates.iter().filter(|late| late.start == offset);
            for label in labels.filter_map(|late| late.target.label()) {
                *is_before[label].get_or_insert(false) |= is_new && !arrives;
            }
        }
        arrivals
    }

    /// For a line of operands or data that take no instruction of their own, the one that uses them.
    pub fn user_of(&self, block: &Block, line: Span) -> Option<usize> {
        let span = |pc: &usize| self.sites[*pc].span;
        let touching =
            block.range.clone().filter(|pc| span(pc).start < line.end && line.start < span(pc).end);
        let innermost = touching.min_by_key(|pc| span(pc).end - span(pc).start)?;
        let is_data = matches!(self.ops[innermost], Op::Constant { value, .. } if value.is_in_heap());
        (is_data || self.sites[innermost].primitive.is_some()).then_some(innermost)
    }

    /// To define a procedure is not yet to run its first line.
    fn starts_on(&self, pc: usize, line: Span) -> bool {
        let (begins, own) = (self.sites[pc].begins, self.sites[pc].span);
        let spans_it = begins.start < line.end && line.start <= self.sites[pc].place().start;
        let only_defines = match self.ops[pc] {
            Op::DefineForm { .. } => true,
            Op::Closure { .. } => begins == own,
            _ => false,
        };
        !begins.is_nowhere() && !only_defines && (spans_it || holds(line, own.start))
    }
}

fn holds(line: Span, position: u32) -> bool {
    (line.start..line.end).contains(&position)
}
