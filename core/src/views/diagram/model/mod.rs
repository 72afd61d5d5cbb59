//! One moment of a run, as plain data: all that a diagram is drawn from.
//!
//! A snapshot is small. Whoever makes it leaves out what a reader could not take in, and says how much.

mod frame;
mod options;

use std::rc::Rc;

pub use frame::{Activity, Binding, Ending, Frame, FrameKind, LeftOut, Link, Stack};
pub use options::{FILM_SETTINGS, Frames, Hidden, LEVEL, Listing, MOST_FRAMES, Options, SETTINGS};
use rustc_hash::{FxHashMap, FxHashSet};

pub use crate::print::{HOLE, Phrase as Code};

/// Names an object. It stays the same through all the snapshots of one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub u64);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Snapshot {
    /// Frames come oldest first. A pointer to an object that is not here is drawn without its arrow.
    pub objects: Vec<(Id, Object)>,
    /// The cell's value, once it has one.
    pub value: Option<Slot>,
    /// The form that has that value.
    pub expression: Option<Code>,
    /// What is held with no arrow to show it: an operand, the procedure that `MAP` has, a closure's frame in a hash table.
    pub held: Vec<Id>,
    /// Some values are written as text, for lack of room.
    pub is_crowded: bool,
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

    pub fn by_id(&self) -> FxHashMap<Id, &Object> {
        self.objects.iter().map(|(id, object)| (*id, object)).collect()
    }

    pub fn frames(&self) -> impl DoubleEndedIterator<Item = (Id, &Frame)> {
        self.objects.iter().filter_map(|(id, object)| Some((*id, object.as_frame()?)))
    }

    /// The objects that the rest of the run could still use. All others are drawn faded.
    pub fn needed(&self) -> FxHashSet<Id> {
        let objects = self.by_id();
        let is_root = |object: &Object| match object {
            Object::Frame(frame) => frame.activity != Activity::Finished,
            _ => matches!(object, Object::Process { .. }),
        };
        let mut waiting: Vec<Id> =
            self.objects.iter().filter(|(_, object)| is_root(object)).map(|(id, _)| *id).collect();
        waiting.extend(self.value.as_ref().and_then(Slot::target));
        waiting.extend(&self.held);
        let mut needed = FxHashSet::default();
        while let Some(id) = waiting.pop() {
            let (true, Some(object)) = (needed.insert(id), objects.get(&id)) else { continue };
            waiting.extend(object.slots().into_iter().filter_map(Slot::target));
            match object {
                Object::Continuation(work) | Object::Process { work, .. } => waiting.extend(&work.needs),
                // A procedure is not gone while its body is being evaluated.
                Object::Frame(frame) if is_root(object) => waiting.extend(frame.callee),
                _ => {}
            }
            // A closure holds on to its frame, but not to the fluids that were in force there.
            let holds = |link| {
                link != Link::Fluid
                    || is_root(object)
                    || object.as_frame().is_none_or(|at| at.fluids.is_none())
            };
            waiting.extend(object.links().into_iter().filter(|&(link, _)| holds(link)).map(|(_, id)| id));
        }
        needed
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
    /// Something with parts or an environment, in words, where there is no room for its boxes and arrows.
    Spelled(String),
    Unassigned,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Object {
    Frame(Frame),
    /// Only a drawing makes these, when it is short of room.
    Stack(Stack),
    Procedure(Procedure),
    Pair([Slot; 2]),
    /// Or a record, whose fields are its elements.
    Vector {
        record: Option<RecordType>,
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
pub struct RecordType {
    pub name: String,
    pub fields: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Procedure {
    pub kind: ProcedureKind,
    /// What it was defined as, or nothing.
    pub name: String,
    /// The same for all the closures of one LAMBDA.
    pub text: Id,
    pub parameters: Rc<[Code]>,
    pub body: Rc<[Code]>,
    pub environment: Option<(Link, Id)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcedureKind {
    /// A value: two circles.
    Closure,
    Macro,
    /// It is given its operands unevaluated.
    Fexpr,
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
    pub pending: Vec<Pending>,
    pub omitted: usize,
    /// Where the innermost of them goes on.
    pub environment: Option<Id>,
    /// The frames that they go on in, and the values that they hold. No arrows are drawn to these.
    pub needs: Vec<Id>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pending {
    pub code: Code,
    /// The name of the frame that it goes on in, unless that is the top level.
    pub frame: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProcessState {
    Running,
    Ready,
    Stopped,
}

impl Slot {
    pub fn target(&self) -> Option<Id> {
        match self {
            Slot::Pointer(id) => Some(*id),
            _ => None,
        }
    }

    /// How it is written, if it is not a pointer.
    pub fn written(&self) -> Option<&str> {
        match self {
            Slot::Atom(text) | Slot::Spelled(text) => Some(text),
            Slot::Empty(text) => Some(text),
            Slot::Unassigned => Some("unassigned"),
            Slot::Pointer(_) => None,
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
            Object::Stack(Stack { parent: environment, .. })
            | Object::Procedure(Procedure { environment, .. })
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

/// What a vector's elements, or a record's, are written between.
pub fn brackets(record: &Option<RecordType>) -> (String, &'static str) {
    record.as_ref().map_or(("#(".to_owned(), ")"), |record| (format!("#<{} ", record.name), ">"))
}
