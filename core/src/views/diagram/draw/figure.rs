//! The words and parts that stand for something in a drawing, before it has a size or a place.

use super::line::{Ink, Line, Word};
use crate::base::text::clip;
use crate::base::wording::grouped;
use crate::views::diagram::model::{FrameKind, Id, Link, Slot};

const NAME_COLUMNS: i32 = 26;
pub const ATOM_COLUMNS: i32 = 26;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Frame(FrameKind),
    /// A table of finished frames.
    Stack,
    /// Two circles above their text.
    Closure,
    /// A procedure that is only text.
    Definition,
    /// The text of some closures, set apart from them.
    Text,
    Pair,
    Vector,
    /// The name of its type, over its fields.
    Record,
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
        matches!(self, Role::Frame(_) | Role::Stack)
    }

    pub fn is_elided(self) -> bool {
        self == Role::Frame(FrameKind::Elided)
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
    pub status: Word,
    pub is_running: bool,
    /// What labels call it, if it has no name of its own. It is written just outside the box.
    pub tag: String,
    pub lines: Vec<Line>,
    pub rows: Vec<Row>,
    pub links: Vec<(Link, Id)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    pub name: String,
    pub value: Slot,
    /// What is written in the place of a pointer's arrow.
    pub label: Option<String>,
    pub is_shadowed: bool,
}

impl Row {
    pub fn new(name: &str, value: &Slot) -> Row {
        let value = match value {
            Slot::Atom(text) => Slot::Atom(clip(text, ATOM_COLUMNS)),
            Slot::Spelled(text) => Slot::Spelled(clip(text, ATOM_COLUMNS)),
            other => other.clone(),
        };
        Row { name: short_name(name), value, label: None, is_shadowed: false }
    }

    /// What is written for its value, if that is not a dot.
    pub fn written(&self) -> Option<&str> {
        self.label.as_deref().or(self.value.written())
    }

    /// Where its arrow leads, if it has one.
    pub fn target(&self) -> Option<Id> {
        self.value.target().filter(|_| self.label.is_none())
    }
}

impl Figure {
    pub fn new(role: Role) -> Figure {
        let status = Word::new(Ink::Small, "");
        let (name, title, is_running, tag, lines, rows, links) = Default::default();
        Figure { role, name, title, status, is_running, tag, lines, rows, links }
    }

    /// A row's name as it is written before its value.
    pub fn label(&self, row: &Row) -> String {
        if (self.role.is_frame() || self.role == Role::Record) && !row.name.is_empty() {
            format!("{}:", row.name)
        } else {
            row.name.clone()
        }
    }
}

pub fn more(count: usize) -> String {
    format!("… {} more", grouped(count as u64))
}

pub fn short_name(name: &str) -> String {
    clip(name, NAME_COLUMNS)
}
