//! The source text that a run passes through.

use rustc_hash::FxHashMap;

use crate::dialect::Special;
use crate::syntax::{Datum, Item, Notation, Reader, Span};
use crate::syntax::{Source, Sources};
use crate::views::step::model::Excerpt;

/// The most that is shown of one top-level form, and the most that is read for one line about it.
const LONGEST_EXCERPT: usize = 20_000;
const LONGEST_LINE: usize = 2_000;

pub struct Listing {
    sources: Sources,
    /// The offset of the cell that is being stepped.
    cell: u32,
    /// The top-level forms of each source that has been visited, by its offset.
    forms: FxHashMap<u32, Vec<Datum>>,
}

impl Listing {
    pub fn new(sources: Sources, cell: &Source) -> Listing {
        Listing { sources, cell: cell.offset, forms: FxHashMap::default() }
    }

    /// Whether the user wrote it. If so, its source is read, for the other methods to look into.
    pub fn visit(&mut self, span: Span, notation: Notation) -> bool {
        let Some(source) = self.sources.find(span) else { return false };
        self.forms.entry(source.offset).or_insert_with(|| {
            read(source, notation).or_else(|| read(source, Notation::Modern)).unwrap_or_default()
        });
        true
    }

    /// The forms that hold a span, outermost first.
    pub fn around(&self, span: Span) -> impl Iterator<Item = &Datum> {
        let forms = self.sources.find(span).and_then(|source| self.forms.get(&source.offset));
        let holds = move |form: &&Datum| form.span.encloses(span);
        let outermost = forms.and_then(|forms| forms.iter().find(holds));
        std::iter::successors(outermost, move |form| form.elements().iter().find(holds))
    }

    /// The name at the head of the form that is written at a span.
    pub fn head(&self, span: Span) -> Option<&str> {
        self.around(span).find(|form| form.span == span)?.elements().first()?.as_symbol()
    }

    /// The special form that is written at a span.
    pub fn special(&self, span: Span) -> Option<Special> {
        Special::named(self.head(span)?)
    }

    pub fn is_atom(&self, span: Span) -> bool {
        self.around(span).find(|form| form.span == span).is_some_and(|form| form.elements().is_empty())
    }

    /// The text on one line, without its comments.
    pub fn line(&self, span: Span) -> String {
        let mut line = String::new();
        let (mut in_string, mut in_comment, mut is_escaped) = (false, false, false);
        for character in self.sources.text(span).unwrap_or_default().chars().take(LONGEST_LINE) {
            in_string ^= character == '"' && !in_comment && !is_escaped;
            in_comment |= character == ';' && !in_string && !is_escaped;
            in_comment &= !matches!(character, '\r' | '\n');
            is_escaped = character == '\\' && !is_escaped;
            if in_string || !in_comment && !character.is_whitespace() {
                line.push(character);
            } else if !line.ends_with(' ') {
                line.push(' ');
            }
        }
        line
    }

    /// The top-level forms that hold these places, in the order that they were written.
    pub fn excerpts(&self, places: impl Iterator<Item = Span>) -> Vec<Excerpt> {
        let mut spans: Vec<Span> =
            places.map(|place| self.around(place).next().map_or(place, |form| form.span)).collect();
        spans.sort_by_key(|span| (span.start, u32::MAX - span.end));
        spans.dedup_by(|later, earlier| earlier.encloses(*later));
        spans.into_iter().filter_map(|span| self.excerpt(span)).collect()
    }

    fn excerpt(&self, span: Span) -> Option<Excerpt> {
        let source = self.sources.find(span)?;
        let bytes = source.range(span);
        let before = source.text[..bytes.start].trim_end_matches([' ', '\t']);
        let start =
            if before.is_empty() || before.ends_with(['\r', '\n']) { before.len() } else { bytes.start };
        let end = source.text.floor_char_boundary(bytes.end.min(start + LONGEST_EXCERPT));
        Some(Excerpt {
            origin: (source.offset != self.cell).then(|| source.origin.to_string()),
            start: source.offset + start as u32,
            text: source.text[start..end].to_owned() + if end < bytes.end { " …" } else { "" },
        })
    }
}

fn read(source: &Source, notation: Notation) -> Option<Vec<Datum>> {
    let (mut reader, mut forms) = (Reader::new(&source.text, source.offset, notation), Vec::new());
    while let Some(item) = reader.next_item().ok()? {
        if let Item::Form(form) = item {
            forms.push(form);
        }
    }
    Some(forms)
}
