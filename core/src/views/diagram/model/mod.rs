//! One moment of a run, as plain data: all that a diagram is drawn from.
//!
//! A snapshot is small. Whoever makes it leaves out what a reader could not take in, and says how much.

mod options;

pub use options::{Frames, Options, SETTINGS};

/// Names an object. It stays the same through all the snapshots of one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub u64);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snapshot {
    /// Frames come oldest first. A pointer to an object that is not here is drawn without its arrow.
    pub objects: Vec<(Id, Object)>,
    /// The cell's value, once it has one.
    pub value: Option<Slot>,
    /// Sentences for the foot of the drawing.
    pub notes: Vec<String>,
    pub look_up: Option<LookUp>,
}

/// A variable that is being looked up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LookUp {
    pub name: String,
    /// The frames that the search goes through, in order. It ends in the last.
    pub path: Vec<Id>,
}

impl Snapshot {
    /// Whether it holds nothing but an empty top level.
    pub fn is_bare(&self) -> bool {
        let is_empty = |frame: &Frame| frame.kind.is_global() && frame.bindings.is_empty();
        self.objects.iter().all(|(_, object)| object.as_frame().is_some_and(is_empty))
    }
}

/// What a variable or a field holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slot {
    /// Something with no parts, as it prints.
    Atom(String),
    /// The empty list, as it prints.
    Empty(&'static str),
    Pointer(Id),
    Unassigned,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Object {
    Frame(Frame),
    Procedure(Procedure),
    Pair([Slot; 2]),
    Vector {
        elements: Vec<Slot>,
        omitted: usize,
    },
    Suspension(Suspension),
    Continuation(Work),
    Process {
        name: String,
        state: ProcessState,
        work: Work,
    },
    /// A stretch of a list that is left out, and what comes after it if that is shown.
    Gap {
        pairs: usize,
        next: Option<Slot>,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub kind: FrameKind,
    /// What other things call it: `E1`, `top level`.
    pub name: String,
    /// What made it: the procedure that was called.
    pub title: String,
    pub activity: Activity,
    pub bindings: Vec<Binding>,
    /// How many more bindings it has.
    pub omitted: usize,
    /// Where a name is looked up next.
    pub parent: Option<(Link, Id)>,
    /// The fluid bindings in force in this call.
    pub fluids: Option<Id>,
}

impl Frame {
    /// A frame that holds nothing and leads nowhere.
    pub fn new(kind: FrameKind, name: String, activity: Activity) -> Frame {
        let (title, bindings) = Default::default();
        Frame { kind, name, title, activity, bindings, omitted: 0, parent: None, fluids: None }
    }

    pub fn row_of(&self, name: &str) -> Option<usize> {
        self.bindings.iter().position(|binding| binding.name == name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    TopLevel,
    ValueCells,
    /// One definition of a frozen top level. Its parent is the one before.
    Version,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    /// The machine is evaluating in it.
    Running,
    /// Its call has work left to do.
    Waiting,
    /// Its call is over. It is drawn faded unless something still leads to it.
    Finished,
    /// It belongs to no call, and is there to stay.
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
    /// A newer binding of the same name hides this one.
    pub is_shadowed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Procedure {
    pub kind: ProcedureKind,
    pub parameters: Vec<Code>,
    pub body: Vec<Code>,
    pub environment: Option<(Link, Id)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcedureKind {
    /// A value: two circles.
    Closure,
    Macro,
    /// Text that becomes a closure each time its name is looked up.
    Labelled,
    /// Text in a table of procedures.
    Equation,
    /// A LAMBDA expression as data, which the dialect will call.
    List,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Suspension {
    Delayed { expression: Code, environment: Option<(Link, Id)>, by_name: bool },
    Forced(Slot),
}

/// What is left to do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Expressions that wait for a value, innermost first.
    pub pending: Vec<String>,
    pub omitted: usize,
    /// Where the innermost of them goes on.
    pub environment: Option<Id>,
    /// The frames that all of them go on in. No arrows are drawn to these, but they are still needed.
    pub frames: Vec<Id>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcessState {
    Running,
    Ready,
    Stopped,
}

/// A piece of a program, kept as a tree so that it can be indented to any width.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Code {
    Word(String),
    List(Vec<Code>),
    /// After a quotation mark or a comma.
    Marked(&'static str, Box<Code>),
}

impl std::fmt::Display for Code {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Code::Word(word) => out.write_str(word),
            Code::Marked(mark, code) => write!(out, "{mark}{code}"),
            Code::List(parts) => write!(out, "({})", Code::spaced(parts)),
        }
    }
}

impl Code {
    /// The parts on one line.
    pub fn spaced(parts: &[Code]) -> String {
        parts.iter().map(Code::to_string).collect::<Vec<_>>().join(" ")
    }
}

impl Slot {
    pub fn target(&self) -> Option<Id> {
        match self {
            Slot::Pointer(id) => Some(*id),
            _ => None,
        }
    }
}

impl Object {
    pub fn as_frame(&self) -> Option<&Frame> {
        if let Object::Frame(frame) = self { Some(frame) } else { None }
    }

    /// The values that it holds, in the order that they are drawn.
    pub fn slots(&self) -> Vec<&Slot> {
        match self {
            Object::Frame(frame) => frame.bindings.iter().map(|binding| &binding.value).collect(),
            Object::Pair(fields) => fields.iter().collect(),
            Object::Vector { elements, .. } => elements.iter().collect(),
            Object::Suspension(Suspension::Forced(value)) | Object::Gap { next: Some(value), .. } => {
                vec![value]
            }
            _ => Vec::new(),
        }
    }

    /// The environments that it leads to, its own first.
    pub fn links(&self) -> Vec<(Link, Id)> {
        match self {
            Object::Frame(frame) => {
                frame.parent.into_iter().chain(frame.fluids.map(|id| (Link::Fluid, id))).collect()
            }
            Object::Procedure(Procedure { environment, .. })
            | Object::Suspension(Suspension::Delayed { environment, .. }) => {
                environment.iter().copied().collect()
            }
            Object::Continuation(work) | Object::Process { work, .. } => {
                work.environment.iter().map(|&id| (Link::Lexical, id)).collect()
            }
            _ => Vec::new(),
        }
    }
}

impl ProcessState {
    pub fn word(self) -> &'static str {
        match self {
            ProcessState::Running => "running",
            ProcessState::Ready => "ready",
            ProcessState::Stopped => "stopped",
        }
    }
}
