//! The text of every cell and file that has been run, so that a span can be shown where it was written.

use std::rc::Rc;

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
}

impl Sources {
    /// Returns `None` if there are no positions left for so much text.
    pub fn add(&mut self, origin: &str, text: &str) -> Option<Source> {
        let offset = self.all.last().map_or(1, |last| last.span().end + 1);
        u32::try_from(text.len()).ok()?.checked_add(offset)?.checked_add(1)?;
        let source = Source { origin: origin.into(), text: text.into(), offset };
        self.all.push(source.clone());
        Some(source)
    }

    /// The source that holds a span.
    pub fn find(&self, span: Span) -> Option<&Source> {
        let source = self.all[..self.all.partition_point(|source| source.offset <= span.start)].last()?;
        source.text.get(source.range(span)).filter(|_| !span.is_nowhere()).map(|_| source)
    }

    pub fn text(&self, span: Span) -> Option<&str> {
        self.find(span).map(|source| &source.text[source.range(span)])
    }
}

impl Source {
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

    /// `In [3], line 2`.
    pub fn place(&self, span: Span) -> String {
        format!("{}, line {}", self.origin, self.line_number(span))
    }
}
