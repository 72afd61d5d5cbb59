//! What is said of a call in words: in its frame's heading, or in its row of a table.

use super::figure::{ATOM_COLUMNS, short_name};
use super::line::{Ink, Line, Secret, Word};
use super::names::Names;
use crate::base::text::clip;
use crate::views::diagram::model::{Ending, Frame, Slot, Stack};

/// The space between a table's columns.
const GUTTER: i32 = 14;

/// A LAMBDA with no name is known by its closure.
pub fn is_nameless(frame: &Frame) -> bool {
    frame.is_nameless
}

fn callee<'n>(frame: &Frame, names: &'n Names) -> Option<&'n str> {
    names.short(frame.callee.filter(|_| is_nameless(frame))?)
}

pub fn title(frame: &Frame, names: &Names) -> String {
    let title = short_name(&frame.title);
    callee(frame, names).map_or(title.clone(), |callee| format!("{title} {callee}"))
}

/// A value where no arrow can start.
fn value(slot: &Slot, names: &Names) -> Word {
    match slot.target() {
        Some(id) => Word::new(Ink::Bold, clip(names.short(id).unwrap_or("…"), ATOM_COLUMNS)),
        None => Word::new(Ink::Plain, clip(slot.written().unwrap_or_default(), ATOM_COLUMNS)),
    }
    .telling(if Secret::of(slot) == Secret::Value { Secret::Value } else { Secret::Both })
}

fn caller(frame: &Frame) -> Option<Word> {
    Some(Word::new(Ink::Small, frame.caller.as_ref()?.as_deref().unwrap_or("top")).telling(Secret::Link))
}

/// What it ended with, if that is a value, and otherwise how it ended.
fn ending(frame: &Frame, names: &Names) -> Option<Word> {
    Some(match frame.ending.as_ref()? {
        Ending::Returned(slot) => value(slot, names),
        Ending::TailCall(successor) => Word::new(Ink::Small, format!("tail call: {successor}")),
        Ending::Jump => Word::new(Ink::Small, "left by a jump"),
    })
}

/// Who called a frame, and how the call ended.
pub fn story(frame: &Frame, names: &Names) -> Vec<Line> {
    let called = if matches!(frame.caller, Some(None)) { "called at" } else { "called by" };
    let caller = caller(frame).map(|caller| Line::small(called).then(caller));
    let returned = if frame.returned().is_some() { "returned" } else { "" };
    caller.into_iter().chain(ending(frame, names).map(|ending| Line::small(returned).then(ending))).collect()
}

/// The name of the frame that all of a table's frames extend, if there is one.
pub fn common_parent(stack: &Stack) -> Option<&str> {
    let (_, first) = stack.frames.first()?;
    first.as_deref().filter(|_| stack.frames.iter().all(|(_, parent)| parent == first))
}

/// A line of headings, and one for each frame.
pub fn table(stack: &Stack, names: &Names) -> Vec<Line> {
    let column = |heading: &str, ink, cell: &dyn Fn(&Frame, Option<&str>) -> Option<Word>| {
        let cells = stack.frames.iter().map(|(frame, parent)| cell(frame, parent.as_deref()));
        [Some(Word::new(ink, short_name(heading)))].into_iter().chain(cells).collect::<Vec<_>>()
    };
    let Some((first, _)) = stack.frames.first() else { return Vec::new() };
    let mut columns = vec![column("", Ink::Small, &|frame, _| Some(Word::new(Ink::Bold, &frame.name)))];
    columns.push(column("of", Ink::Small, &|frame, _| Some(Word::new(Ink::Bold, callee(frame, names)?))));
    if common_parent(stack).is_none() {
        let name = |parent: &str| Word::new(Ink::Small, clip(parent, ATOM_COLUMNS)).telling(Secret::Link);
        columns.push(column("extends", Ink::Small, &|_, parent| parent.map(name)));
    }
    for (row, binding) in first.bindings.iter().enumerate() {
        columns.push(column(&binding.name, Ink::Plain, &|frame, _| {
            Some(value(&frame.bindings[row].value, names))
        }));
    }
    columns.push(column("", Ink::Small, &|frame, _| (frame.omitted > 0).then(|| Word::new(Ink::Small, "…"))));
    columns.push(column("caller", Ink::Small, &|frame, _| caller(frame)));
    columns.push(column("returned", Ink::Small, &|frame, _| ending(frame, names)));

    let (mut lines, mut x) = (vec![Line::default(); 1 + stack.frames.len()], 0);
    for column in columns.into_iter().filter(|column| column[1..].iter().any(Option::is_some)) {
        let width = column.iter().flatten().map(Word::width).max().unwrap_or(0);
        for (line, word) in lines.iter_mut().zip(column) {
            *line = word.into_iter().fold(std::mem::take(line), |line, word| line.at(x, word));
        }
        x += width + GUTTER;
    }
    for (row, (frame, _)) in
        stack.frames.iter().enumerate().rev().filter(|(_, (frame, _))| frame.left_out.frames > 0)
    {
        lines.insert(row + 2, Line::small(format!("… {}", frame.left_out.counted("more"))));
    }
    lines
}
