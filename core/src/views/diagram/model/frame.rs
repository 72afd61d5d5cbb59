//! Frames, and what stands for several of them.

use super::{Id, Slot};
use crate::base::wording::grouped;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    pub kind: FrameKind,
    /// What other things call it: `E1`, `top level`.
    pub name: String,
    /// What made it: the procedure that was called.
    pub title: String,
    /// It is a call of a procedure with no name, so its title is only a keyword.
    pub is_nameless: bool,
    pub activity: Activity,
    pub bindings: Vec<Binding>,
    /// How many more bindings it has.
    pub omitted: usize,
    /// Where a name is looked up next.
    pub parent: Option<(Link, Id)>,
    /// The fluid bindings in force in this call.
    pub fluids: Option<Id>,
    /// The procedure that was called.
    pub callee: Option<Id>,
    /// If it is known who made the call: the name of that frame, or none for the top level.
    pub caller: Option<Option<String>>,
    pub ending: Option<Ending>,
    /// The frames that an elided one stands for. For any other, those of its kind that follow it and are left out.
    pub left_out: LeftOut,
}

/// How a call ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Returned(Slot),
    /// The call with this frame took its place, and has yet to return or is the next turn of a loop.
    TailCall(String),
    /// A continuation was called, in this frame if that is known, and dropped it.
    Jump(Option<String>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LeftOut {
    pub frames: usize,
    /// There may be more, which were not counted.
    pub is_least: bool,
}

impl std::ops::AddAssign for LeftOut {
    fn add_assign(&mut self, more: LeftOut) {
        *self = LeftOut { frames: self.frames + more.frames, is_least: self.is_least || more.is_least };
    }
}

impl LeftOut {
    /// `12 more frames`, if the word is `more`.
    pub fn counted(self, word: &str) -> String {
        let (plus, plural) = (if self.is_least { "+" } else { "" }, if self.frames == 1 { "" } else { "s" });
        format!("{}{plus} {word} frame{plural}", grouped(self.frames as u64))
    }
}

/// Finished frames of one kind, as the rows of a table. They point to no data: that is written out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stack {
    /// Each with the name of the frame that it extends, if it does.
    pub frames: Vec<(Frame, Option<String>)>,
    /// What they all extend, apart from one another, if that is one thing.
    pub parent: Option<(Link, Id)>,
}

impl Frame {
    /// A frame that holds nothing and leads nowhere.
    pub fn new(kind: FrameKind, name: String, activity: Activity) -> Frame {
        Frame { kind, name, activity, ..Frame::default() }
    }

    pub fn elided(left_out: LeftOut, activity: Activity) -> Frame {
        Frame {
            left_out,
            ..Frame::new(FrameKind::Elided, format!("… {}", left_out.counted("more")), activity)
        }
    }

    /// How many of the run's frames it accounts for.
    pub fn count(&self) -> LeftOut {
        if self.kind == FrameKind::Elided { self.left_out } else { LeftOut { frames: 1, is_least: false } }
    }

    pub fn returned(&self) -> Option<&Slot> {
        if let Some(Ending::Returned(value)) = &self.ending { Some(value) } else { None }
    }

    pub fn row_of(&self, name: &str) -> Option<usize> {
        self.bindings.iter().position(|binding| binding.name == name)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FrameKind {
    TopLevel,
    ValueCells,
    /// One definition of a frozen top level. Its parent is the one before.
    Version,
    #[default]
    Local,
    Fluid,
    /// Stands for a run of frames that are left out. Its name says how many.
    Elided,
}

impl FrameKind {
    pub fn is_global(self) -> bool {
        matches!(self, FrameKind::TopLevel | FrameKind::ValueCells | FrameKind::Version)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Activity {
    /// The machine is evaluating in it.
    Running,
    /// Its call has work left to do.
    Waiting,
    /// Its call is over. It is drawn faded unless something still leads to it.
    Finished,
    /// It belongs to no call, and is there to stay.
    #[default]
    Lasting,
}

/// Why one thing leads to an environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Link {
    /// It was made there.
    Lexical,
    /// It was called from there.
    Dynamic,
    Fluid,
    /// It was made there, but no lookup will ever go that way.
    Unused,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: String,
    pub value: Slot,
    /// How its data printed when the frame was made, if that has been changed since.
    pub given: Option<String>,
    /// A newer binding of the same name hides this one.
    pub is_shadowed: bool,
}
