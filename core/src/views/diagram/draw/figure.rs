//! The words and parts that stand for each kind of object, before anything has a size or a place.

use crate::base::text::clip;
use crate::views::diagram::draw::indent::indent;
use crate::views::diagram::model::{
    Activity, Binding, Frame, FrameKind, Id, Link, Object, Procedure, ProcedureKind, ProcessState, Slot,
    Suspension, Work,
};

const NAME_COLUMNS: i32 = 26;
const ATOM_COLUMNS: i32 = 26;
const BODY_LINES: usize = 5;
const EXPRESSION_LINES: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Frame(FrameKind),
    /// Two circles above their text.
    Closure,
    /// A procedure that is only text.
    Definition,
    Pair,
    Vector,
    Gap,
    Delayed,
    Forced,
    Continuation,
    Process,
    /// The cell's value.
    Value,
}

impl Role {
    pub fn is_global(self) -> bool {
        matches!(self, Role::Frame(kind) if kind.is_global())
    }

    pub fn is_frame(self) -> bool {
        matches!(self, Role::Frame(_))
    }

    pub fn is_procedure(self) -> bool {
        matches!(self, Role::Closure | Role::Definition)
    }

    /// Whether its rows lie side by side, each in a box of its own.
    pub fn has_cells(self) -> bool {
        matches!(self, Role::Pair | Role::Vector)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Figure {
    pub role: Role,
    /// The heading: a bold name, a title, and a small word at the far end.
    pub name: String,
    pub title: String,
    pub status: &'static str,
    pub is_running: bool,
    pub lines: Vec<Line>,
    pub rows: Vec<Binding>,
    pub links: Vec<(Link, Id)>,
}

/// A line of code, after a small label. A blank label is an indent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub label: &'static str,
    pub text: String,
}

impl Figure {
    fn new(role: Role) -> Figure {
        let (name, title) = Default::default();
        Figure {
            role,
            name,
            title,
            status: "",
            is_running: false,
            lines: vec![],
            rows: vec![],
            links: vec![],
        }
    }

    /// Code is fitted to `columns`.
    pub fn of(object: &Object, columns: i32) -> Figure {
        let cells = || object.slots().into_iter().map(|slot| row("", slot));
        let figure = match object {
            Object::Frame(frame) => Figure::of_frame(frame),
            Object::Procedure(procedure) => Figure::of_procedure(procedure, columns),
            Object::Pair(_) => Figure { rows: cells().collect(), ..Figure::new(Role::Pair) },
            Object::Vector { elements, omitted } => {
                let more = (*omitted > 0).then(|| row("", &Slot::Atom(more(*omitted))));
                let none = elements.is_empty().then(|| row("", &Slot::Atom("#()".into())));
                Figure { rows: cells().chain(more.or(none)).collect(), ..Figure::new(Role::Vector) }
            }
            Object::Gap { pairs, next } => {
                let after = next.clone().unwrap_or(Slot::Atom(String::new()));
                Figure { rows: vec![row(&more(*pairs), &after)], ..Figure::new(Role::Gap) }
            }
            Object::Suspension(Suspension::Forced(value)) => {
                Figure { rows: vec![row("forced", value)], ..Figure::new(Role::Forced) }
            }
            Object::Suspension(Suspension::Delayed { expression, by_name, .. }) => Figure {
                status: if *by_name { "by name" } else { "delayed" },
                lines: labelled("", "", indent(std::slice::from_ref(expression), columns, EXPRESSION_LINES)),
                ..Figure::new(Role::Delayed)
            },
            Object::Continuation(work) => Figure {
                name: "continuation".into(),
                lines: pending(work, columns),
                ..Figure::new(Role::Continuation)
            },
            Object::Process { name, state, work } => Figure {
                name: clip(name, NAME_COLUMNS),
                status: state.word(),
                is_running: *state == ProcessState::Running,
                lines: pending(work, columns),
                ..Figure::new(Role::Process)
            },
        };
        Figure { links: object.links(), ..figure }
    }

    pub fn of_value(value: &Slot) -> Figure {
        Figure { rows: vec![row("value", value)], ..Figure::new(Role::Value) }
    }

    fn of_frame(frame: &Frame) -> Figure {
        let bindings = frame.bindings.iter().map(|binding| Binding {
            is_shadowed: binding.is_shadowed,
            ..row(&binding.name, &binding.value)
        });
        let rest = (frame.omitted > 0).then(|| row("", &Slot::Atom(more(frame.omitted))));
        Figure {
            name: clip(&frame.name, NAME_COLUMNS),
            title: clip(&frame.title, NAME_COLUMNS),
            status: match frame.activity {
                Activity::Running => "running",
                Activity::Waiting => "waiting",
                Activity::Finished | Activity::Lasting => "",
            },
            is_running: frame.activity == Activity::Running,
            rows: bindings.chain(rest).collect(),
            ..Figure::new(Role::Frame(frame.kind))
        }
    }

    fn of_procedure(procedure: &Procedure, columns: i32) -> Figure {
        let (role, status) = match procedure.kind {
            ProcedureKind::Closure | ProcedureKind::Macro => (Role::Closure, ""),
            ProcedureKind::Labelled => (Role::Definition, "closed at each lookup"),
            ProcedureKind::Equation => (Role::Definition, ""),
            ProcedureKind::List => (Role::Definition, "a LAMBDA list"),
        };
        let label = if procedure.kind == ProcedureKind::Macro { "macro of:" } else { "parameters:" };
        let parameters = crate::views::diagram::model::Code::spaced(&procedure.parameters);
        let mut lines = vec![match parameters.is_empty() {
            true if procedure.kind != ProcedureKind::Macro => {
                Line { label: "no parameters", text: parameters }
            }
            _ => Line { label, text: clip(&parameters, columns - 4) },
        }];
        lines.extend(labelled("body:", "     ", indent(&procedure.body, columns, BODY_LINES)));
        Figure { status, lines, ..Figure::new(role) }
    }

    pub fn has_heading(&self) -> bool {
        !(self.name.is_empty() && self.status.is_empty())
    }

    /// A row's name as it is written before its value.
    pub fn label(&self, row: &Binding) -> String {
        if self.role.is_frame() && !row.name.is_empty() { format!("{}:", row.name) } else { row.name.clone() }
    }
}

/// How a slot is written, if it is not a dot.
pub fn written(slot: &Slot) -> Option<&str> {
    match slot {
        Slot::Atom(text) => Some(text),
        Slot::Empty(text) => Some(text),
        Slot::Unassigned => Some("unassigned"),
        Slot::Pointer(_) => None,
    }
}

/// A count with its thousands set off: `99,990`.
pub fn grouped(count: usize) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}

pub fn more(count: usize) -> String {
    format!("… {} more", grouped(count))
}

pub fn short_name(name: &str) -> String {
    clip(name, NAME_COLUMNS)
}

fn row(name: &str, value: &Slot) -> Binding {
    let value = match value {
        Slot::Atom(text) => Slot::Atom(clip(text, ATOM_COLUMNS)),
        other => other.clone(),
    };
    Binding { name: short_name(name), value, is_shadowed: false }
}

fn labelled(first: &'static str, others: &'static str, lines: Vec<String>) -> Vec<Line> {
    let line = |(index, text)| Line { label: if index == 0 { first } else { others }, text };
    lines.into_iter().enumerate().map(line).collect()
}

fn pending(work: &Work, columns: i32) -> Vec<Line> {
    let shown = work.pending.iter().map(|expression| clip(expression, columns));
    let lines =
        labelled("next:", "then:", shown.chain((work.omitted > 0).then(|| more(work.omitted))).collect());
    if lines.is_empty() { vec![Line { label: "nothing left to do", text: String::new() }] } else { lines }
}
