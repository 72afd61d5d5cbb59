//! The traced calls that are in progress, and the lines that they leave.
//!
//! A `depth` here is the machine's: how many calls wait below one, traced or not. A tail call begins at the depth of
//! its caller, which is how it is told from any other.

use std::collections::BTreeMap;

use crate::views::trace::model::{End, Kind, Line};

/// The innermost of some calls in progress. Those are never changed, so a continuation can keep one.
#[derive(Clone, Copy, Default)]
pub struct Stack(Option<usize>);

#[derive(Clone, Copy)]
struct Call {
    below: Stack,
    depth: i64,
    line: usize,
    /// The line on which it first began, which is another if it has been resumed.
    origin: usize,
}

#[derive(Default)]
pub struct Ledger {
    /// Each with the number of its process.
    lines: Vec<(u32, Line)>,
    calls: Vec<Call>,
    /// The process that is running, and its calls.
    process: u32,
    stack: Stack,
    others: BTreeMap<u32, Stack>,
}

impl Ledger {
    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn stack(&self) -> Stack {
        self.stack
    }

    pub fn is_in_call(&self) -> bool {
        self.stack.0.is_some()
    }

    pub fn switch_to(&mut self, process: u32) {
        if process != self.process {
            self.others.insert(std::mem::replace(&mut self.process, process), self.stack);
            self.stack = self.others.remove(&process).unwrap_or_default();
        }
    }

    pub fn begin(&mut self, depth: i64, kind: Kind, text: String, work: Option<usize>) {
        let is_tail = self.innermost(self.stack).is_some_and(|call| call.depth == depth);
        self.end(depth, || End::Nothing);
        let line = self.write(kind, text, End::Unfinished);
        (self.lines[line].1.is_tail, self.lines[line].1.work) = (is_tail, work);
        self.push(depth, line, line);
    }

    /// Ends the calls at this depth and deeper.
    pub fn end(&mut self, depth: i64, end: impl Fn() -> End) {
        while let Some(call) = self.innermost(self.stack).filter(|call| call.depth >= depth) {
            (self.lines[call.line].1.end, self.stack) = (end(), call.below);
        }
    }

    pub fn fail(&mut self) {
        if let Some(call) = self.innermost(self.stack) {
            self.lines[call.line].1.end = End::Error;
        }
    }

    /// A continuation has been given a value. It was made in `target`, and the calls under `depth` wait in it.
    pub fn jump(&mut self, mut target: Stack, depth: i64, value: &str) {
        let mut resumed = Vec::new();
        loop {
            match (self.innermost(self.stack), self.innermost(target)) {
                (Some(left), Some(wanted)) if left.origin == wanted.origin => break,
                (Some(left), wanted) if wanted.is_none_or(|wanted| left.depth >= wanted.depth) => {
                    self.end(left.depth, || End::Abandoned);
                }
                (_, Some(wanted)) => {
                    resumed.extend((wanted.depth < depth).then_some(wanted));
                    target = wanted.below;
                }
                (_, None) => break,
            }
        }
        for call in resumed.into_iter().rev() {
            let line = self.write(Kind::Resume, self.lines[call.origin].1.text.clone(), End::Unfinished);
            self.push(call.depth, line, call.origin);
        }
        self.write(Kind::Jump, value.to_owned(), End::Nothing);
        // A call that made the continuation as its last act has nothing left to do but give the value.
        self.end(depth, || End::Value(value.to_owned()));
    }

    /// A jump has landed in the call at this depth. It gets a line if it has left any others.
    pub fn unwind(&mut self, depth: i64, value: String) {
        if self.innermost(self.stack).is_some_and(|call| call.depth > depth) {
            self.end(depth + 1, || End::Abandoned);
            self.write(Kind::Jump, value, End::Nothing);
        }
    }

    /// All the lines. If several processes wrote them, each one's stand together under a heading.
    pub fn into_lines(mut self) -> Vec<Line> {
        self.lines.sort_by_key(|(process, _)| *process);
        if self.lines.last().is_none_or(|(process, _)| *process == 0) {
            return self.lines.into_iter().map(|(_, line)| line).collect();
        }
        let (mut lines, mut latest) = (Vec::new(), None);
        for (process, line) in self.lines {
            if latest.replace(process) != Some(process) {
                lines.push(plain_line(Kind::Process, process.to_string(), 0, End::Nothing));
            }
            lines.push(Line { depth: line.depth + 1, ..line });
        }
        lines
    }

    fn innermost(&self, stack: Stack) -> Option<Call> {
        stack.0.map(|index| self.calls[index])
    }

    fn push(&mut self, depth: i64, line: usize, origin: usize) {
        self.calls.push(Call { below: self.stack, depth, line, origin });
        self.stack = Stack(Some(self.calls.len() - 1));
    }

    fn write(&mut self, kind: Kind, text: String, end: End) -> usize {
        let depth = self.innermost(self.stack).map_or(0, |call| self.lines[call.line].1.depth + 1);
        self.lines.push((self.process, plain_line(kind, text, depth, end)));
        self.lines.len() - 1
    }
}

fn plain_line(kind: Kind, text: String, depth: usize, end: End) -> Line {
    Line { kind, text, depth, is_tail: false, end, work: None }
}
