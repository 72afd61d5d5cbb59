//! What is said of a call in words: in its frame's heading, or in its row of a table.

use super::figure::{ATOM_COLUMNS, Figure, FigureKind, short_name};
use super::line::{Ink, StyledWord, TextLine, is_secret};
use super::sketch::Sketcher;
use crate::base::text::clip;
use crate::views::diagram::model::{Ending, Frame, Slot, Stack};

/// The space between a table's columns.
const GUTTER: i32 = 14;

impl Sketcher<'_> {
    /// The name of the closure that was called, such as `P2`, if the frame's title does not tell.
    fn callee(&self, frame: &Frame) -> Option<&str> {
        self.names.short(frame.callee.filter(|_| frame.is_nameless)?)
    }

    pub(super) fn title(&self, frame: &Frame) -> String {
        let title = short_name(&frame.title);
        self.callee(frame).map_or(title.clone(), |callee| format!("{title} {callee}"))
    }

    /// A value in a place where no arrow can start. A pointer is written as the name of its target.
    pub(super) fn written(&self, slot: &Slot) -> StyledWord {
        let word = match slot.target() {
            Some(id) => StyledWord::new(Ink::Bold, clip(self.names.short(id).unwrap_or("…"), ATOM_COLUMNS)),
            None => StyledWord::plain(clip(slot.written().unwrap_or_default(), ATOM_COLUMNS)),
        };
        word.blank_if(self.hidden.values || is_secret(slot, self.hidden))
    }

    fn caller(&self, frame: &Frame) -> Option<StyledWord> {
        Some(
            StyledWord::small(frame.caller.as_ref()?.as_deref().unwrap_or("top")).blank_if(self.hidden.links),
        )
    }

    /// The value that a call returned, or else how it ended.
    fn ending(&self, frame: &Frame) -> Option<StyledWord> {
        Some(match frame.ending.as_ref()? {
            Ending::Returned(slot) => self.written(slot),
            Ending::TailCall(successor) => StyledWord::small(format!("tail call: {successor}")),
            Ending::Jump(Some(from)) if *from != frame.name => {
                StyledWord::small(format!("left by {from}'s jump"))
            }
            Ending::Jump(_) => StyledWord::small("left by a jump"),
        })
    }

    /// The lines that say who called a frame, and how the call ended.
    pub(super) fn story(&self, frame: &Frame) -> Vec<TextLine> {
        let is_from_top = matches!(frame.caller, Some(None)) && !self.hidden.links;
        let called = TextLine::small(if is_from_top { "called at" } else { "called by" });
        let returned = TextLine::small(if frame.returned().is_some() { "returned" } else { "" });
        let caller = self.caller(frame).map(|caller| called.then(caller));
        caller.into_iter().chain(self.ending(frame).map(|ending| returned.then(ending))).collect()
    }

    /// A table of finished frames: a line of headings, and one for each frame.
    pub(super) fn table(&self, Stack { frames, .. }: &Stack) -> Figure {
        let Some((first, first_parent)) = frames.first() else { return Figure::new(FigureKind::Stack) };
        let common_parent = first_parent
            .as_deref()
            .filter(|_| !self.hidden.links && frames.iter().all(|(_, parent)| parent == first_parent));
        let mut lines = vec![TextLine::default(); 1 + frames.len()];
        let mut x = 0;
        let mut add_column =
            |heading: StyledWord, cell: &dyn Fn(&Frame, Option<&str>) -> Option<StyledWord>| {
                let cells = frames.iter().map(|(frame, parent)| cell(frame, parent.as_deref()));
                let column: Vec<_> = [Some(heading)].into_iter().chain(cells).collect();
                if column[1..].iter().any(Option::is_some) {
                    let width = column.iter().flatten().map(StyledWord::width).max().unwrap_or(0);
                    for (line, word) in lines.iter_mut().zip(column) {
                        *line = word.into_iter().fold(std::mem::take(line), |line, word| line.at(x, word));
                    }
                    x += width + GUTTER;
                }
            };
        add_column(StyledWord::small(""), &|frame, _| Some(StyledWord::new(Ink::Bold, &frame.name)));
        add_column(StyledWord::small("of"), &|frame, _| {
            Some(StyledWord::new(Ink::Bold, self.callee(frame)?))
        });
        add_column(StyledWord::small("extends"), &|_, parent| {
            let parent = parent.filter(|_| common_parent.is_none())?;
            Some(StyledWord::small(short_name(parent)).blank_if(self.hidden.links))
        });
        for (row, binding) in first.bindings.iter().enumerate() {
            let heading = StyledWord::plain(short_name(&binding.name));
            add_column(heading, &|frame, _| Some(self.written(&frame.bindings[row].value)));
        }
        add_column(StyledWord::small(""), &|frame, _| (frame.omitted > 0).then(|| StyledWord::small("…")));
        add_column(StyledWord::small("caller"), &|frame, _| self.caller(frame));
        add_column(StyledWord::small("returned"), &|frame, _| self.ending(frame));
        for (row, (frame, _)) in frames.iter().enumerate().rev() {
            if frame.left_out.frames > 0 {
                lines.insert(row + 2, TextLine::small(format!("… {}", frame.left_out.counted("more"))));
            }
        }
        let status =
            common_parent.map(|parent| format!("extends {}", short_name(parent))).unwrap_or_default();
        Figure { name: short_name(&first.title), status, lines, ..Figure::new(FigureKind::Stack) }
    }
}
