//! The calls of a run, in the order that they began.

use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Trace {
    /// What happened inside a line comes straight after it, one level deeper.
    pub lines: Vec<Line>,
    /// The run went on after the last line.
    pub is_cut: bool,
    /// Sentences about names that were asked for in vain.
    pub notes: Vec<String>,
}

pub struct Line {
    pub kind: Kind,
    /// A call with its operands, an expression that is forced, or the value that a jump brings.
    pub text: String,
    pub depth: usize,
    /// It took the place of the line before it at this depth.
    pub is_tail: bool,
    pub end: End,
    /// Lines with the same number ran the same code on the same data.
    pub work: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Call,
    /// The expansion of a macro's use.
    Expand,
    Force,
    /// A continuation has been called, and lands here.
    Jump,
    /// A call that was over, or had been left, and that a continuation has brought back.
    Resume,
    /// The heading of a process's calls.
    Process,
}

#[derive(Clone, PartialEq, Eq)]
pub enum End {
    Value(String),
    /// It has no value of its own: it made a tail call, or it is no call.
    Nothing,
    /// A jump left it.
    Abandoned,
    Error,
    /// It was still at work when the trace ended.
    Unfinished,
}

impl Trace {
    /// For each line, whether an earlier one did the same work and came to the same value.
    pub fn repeats(&self) -> Vec<bool> {
        let mut done = FxHashSet::default();
        let is_repeat =
            |(line, value): (&Line, _)| line.work.zip(value).is_some_and(|both| !done.insert(both));
        self.lines.iter().zip(self.values()).map(is_repeat).collect()
    }

    /// Each line's value. One that ended in a tail call has the value of that call.
    fn values(&self) -> Vec<Option<&str>> {
        let deepest = self.lines.iter().map(|line| line.depth).max().unwrap_or(0);
        let (mut values, mut next_at_depth) = (vec![None; self.lines.len()], vec![None; deepest + 1]);
        for (line, value) in self.lines.iter().zip(&mut values).rev() {
            *value = match &line.end {
                // Two procedures or records may print alike, and yet each have a state of its own.
                End::Value(value) => Some(value.as_str()).filter(|value| !value.contains("#<")),
                End::Nothing => next_at_depth[line.depth],
                _ => None,
            };
            next_at_depth[line.depth] = *value;
        }
        values
    }
}
