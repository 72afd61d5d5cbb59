//! The text of the cells and files that have been run, so that a span can be shown where it was written.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::syntax::{Span, ends_line};

#[derive(Clone, Debug)]
pub struct Source {
    /// `In [3]`, or a file's path.
    pub origin: Rc<str>,
    pub text: Rc<str>,
    /// The position of its first byte.
    pub offset: u32,
}

#[derive(Clone, Default)]
pub struct Sources {
    all: Vec<Source>,
    /// The last position that has been given out.
    end: u32,
    bytes: usize,
}

impl Sources {
    /// Returns `None` if there are no positions left for so much text.
    pub fn add(&mut self, origin: &str, text: &str) -> Option<Source> {
        let offset = self.end + 1;
        u32::try_from(text.len()).ok()?.checked_add(offset)?.checked_add(1)?;
        let source = Source { origin: origin.into(), text: text.into(), offset };
        (self.end, self.bytes) = (source.span().end, self.bytes + source.bytes());
        self.all.push(source.clone());
        Some(source)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// If they take more than `most` bytes, forgets some. Those that hold a `wanted` span are the last to go,
    /// and otherwise the newest. One that is held elsewhere stays, since forgetting it would free nothing.
    pub fn trim(&mut self, most: usize, wanted: impl Iterator<Item = Span>) {
        if self.bytes <= most {
            return;
        }
        let wanted: FxHashSet<u32> = wanted.filter_map(|span| Some(self.find(span)?.offset)).collect();
        self.all.sort_by_key(|source| Reverse((wanted.contains(&source.offset), source.offset)));
        // Some room is left, so that the next cell need not do this again.
        let mut room = most / 4 * 3;
        self.all.retain(|source| {
            Rc::strong_count(&source.text) > 1
                || room.checked_sub(source.bytes()).map(|left| room = left).is_some()
        });
        self.all.sort_by_key(|source| source.offset);
        self.bytes = self.all.iter().map(Source::bytes).sum();
    }

    /// The source that holds a span, unless it has been forgotten.
    pub fn find(&self, span: Span) -> Option<&Source> {
        let source = self.all[..self.all.partition_point(|source| source.offset <= span.start)].last()?;
        source.text.get(source.range(span)).filter(|_| !span.is_nowhere()).map(|_| source)
    }

    pub fn text(&self, span: Span) -> Option<&str> {
        self.find(span).map(|source| &source.text[source.range(span)])
    }
}

impl Source {
    fn bytes(&self) -> usize {
        self.text.len() + self.origin.len() + 4 * size_of::<Source>()
    }

    pub fn span(&self) -> Span {
        Span { start: self.offset, end: self.offset + self.text.len() as u32 }
    }

    /// The bytes of its text that a span covers.
    pub fn range(&self, span: Span) -> std::ops::Range<usize> {
        (span.start - self.offset) as usize..(span.end - self.offset) as usize
    }

    /// The number of the line where a span starts, from 1. CR and LF together end one line.
    pub fn line_number(&self, span: Span) -> usize {
        let before = &self.text[..self.range(span).start];
        1 + before.matches(ends_line).count() - before.matches("\r\n").count()
    }

    /// Its lines as an editor has them, each with its ending.
    pub fn lines(&self) -> impl Iterator<Item = Span> {
        self.text.split_inclusive('\n').scan(self.offset, |end, line| {
            let start = std::mem::replace(end, *end + line.len() as u32);
            Some(Span { start, end: *end })
        })
    }

    /// The one of those where a span starts.
    pub fn line_of(&self, span: Span) -> Span {
        let (before, rest) = self.text.split_at(self.range(span).start);
        let start = before.rfind('\n').map_or(0, |at| at + 1);
        let end = before.len() + rest.find('\n').map_or(rest.len(), |at| at + 1);
        Span { start: self.offset + start as u32, end: self.offset + end as u32 }
    }

    /// `In [3], line 2`.
    pub fn place(&self, span: Span) -> String {
        format!("{}, line {}", self.origin, self.line_number(span))
    }
}
