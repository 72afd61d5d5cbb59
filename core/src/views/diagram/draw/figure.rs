//! The words and parts that stand for something in a drawing, before it has a size or a place.

use super::line::{Ink, StyledWord, TextLine};
use crate::base::text::clip;
use crate::base::wording::grouped;
use crate::views::diagram::model::{FrameKind, Id, Link};

/// The most characters that are shown of a name, or of a value that is written as text.
pub const ATOM_COLUMNS: i32 = 26;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FigureKind {
    Frame(FrameKind),
    /// A table of finished frames.
    Stack,
    /// A procedure that is two circles above its text.
    Closure,
    /// A procedure that is only text.
    Definition,
    /// The text of some closures, set apart from them.
    #[default]
    Text,
    Pair,
    Vector,
    /// A record: the name of its type, over its fields.
    Record,
    /// A stretch of a list that is left out.
    Gap,
    /// A suspension that has yet to be forced.
    Delayed,
    Forced,
    Continuation,
    Process,
    /// The cell's value.
    Value,
}

impl FigureKind {
    pub fn is_global(self) -> bool {
        matches!(self, FigureKind::Frame(kind) if kind.is_global())
    }

    pub fn is_frame(self) -> bool {
        matches!(self, FigureKind::Frame(_) | FigureKind::Stack)
    }

    pub fn is_elided(self) -> bool {
        self == FigureKind::Frame(FrameKind::Elided)
    }

    pub fn is_procedure(self) -> bool {
        matches!(self, FigureKind::Closure | FigureKind::Definition)
    }

    /// Whether its rows lie side by side, each in a box of its own.
    pub fn has_cells(self) -> bool {
        matches!(self, FigureKind::Pair | FigureKind::Vector)
    }
}

/// All that is written in one box.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Figure {
    pub kind: FigureKind,
    /// The heading: a bold name, a title, and a small word at the far end.
    pub name: String,
    pub title: String,
    pub status: String,
    pub is_running: bool,
    /// The name, such as `L1`, by which labels point to data. It is written just outside the box.
    pub tag: String,
    /// The code or the remarks that come under the heading, before the rows.
    pub lines: Vec<TextLine>,
    pub rows: Vec<FigureRow>,
    /// The environments that it has arrows to.
    pub links: Vec<(Link, Id)>,
}

/// One binding of a frame, or one field of a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FigureRow {
    pub name: String,
    pub value: RowValue,
    pub is_shadowed: bool,
}

/// How the value in a row is drawn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RowValue {
    /// A dot, with an arrow to this object.
    Arrow(Id),
    /// An atom, a remark, a blank, or a label such as `→P1` in the place of an arrow.
    Written(StyledWord),
    /// The stroke through a pair's box that means the empty list.
    Stroke,
}

impl FigureRow {
    pub fn new(name: &str, value: RowValue) -> FigureRow {
        FigureRow { name: short_name(name), value, is_shadowed: false }
    }

    /// A row that holds no value, only a remark such as `… 3 more`.
    pub fn remark(name: &str, words: String) -> FigureRow {
        FigureRow::new(name, RowValue::Written(StyledWord::small(words)))
    }

    pub fn written(&self) -> Option<&StyledWord> {
        if let RowValue::Written(word) = &self.value { Some(word) } else { None }
    }

    /// Where its arrow leads, if it has one.
    pub fn target(&self) -> Option<Id> {
        if let RowValue::Arrow(id) = self.value { Some(id) } else { None }
    }

    /// Whether it has a label such as `→P1` in the place of an arrow.
    pub fn is_label(&self) -> bool {
        self.written().is_some_and(|word| word.ink == Ink::Bold)
    }
}

impl Figure {
    pub fn new(kind: FigureKind) -> Figure {
        Figure { kind, ..Figure::default() }
    }

    /// A row's name as it is written before its value.
    pub fn label(&self, row: &FigureRow) -> String {
        if (self.kind.is_frame() || self.kind == FigureKind::Record) && !row.name.is_empty() {
            format!("{}:", row.name)
        } else {
            row.name.clone()
        }
    }
}

/// The words that stand for `count` things left out.
pub fn more(count: usize) -> String {
    format!("… {} more", grouped(count as u64))
}

pub fn short_name(name: &str) -> String {
    clip(name, ATOM_COLUMNS)
}
