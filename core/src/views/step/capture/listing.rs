//! The source text that a run passes through.

use rustc_hash::FxHashMap;

use crate::render::player::Excerpt;
use crate::syntax::{Item, Notation, Reader, Source, Sources, Span};

/// The most that is shown of one top-level form, and the most that is read for one line about it.
const LONGEST_EXCERPT: usize = 20_000;
const LONGEST_LINE: usize = 2_000;

#[derive(Default)]
pub struct Listing {
    sources: Sources,
    /// The offset of the cell that is being stepped.
    cell: u32,
    /// The notation and the places of the top-level forms of each source that has been visited, by its offset.
    forms: FxHashMap<u32, (Notation, Vec<Span>)>,
}

impl Listing {
    pub fn new(sources: Sources, cell: &Source) -> Listing {
        Listing { sources, cell: cell.offset, forms: FxHashMap::default() }
    }

    /// Whether the user wrote it. If so, its source is read, for the other methods to look into.
    pub fn visit(&mut self, span: Span, notation: Notation) -> bool {
        let Some(source) = self.sources.find(span) else { return false };
        self.forms.entry(source.offset).or_insert_with(|| {
            read(source, notation)
                .or_else(|| read(source, Notation::Modern))
                .unwrap_or((notation, Vec::new()))
        });
        true
    }

    fn source_of(&self, span: Span) -> Option<&(Notation, Vec<Span>)> {
        self.forms.get(&self.sources.find(span)?.offset)
    }

    /// The text on one line, without its comments.
    pub fn line(&self, span: Span) -> String {
        let text = self.sources.text(span).unwrap_or_default();
        let notation = self.source_of(span).map_or(Notation::Modern, |&(notation, _)| notation);
        Reader::on_one_line(&text[..text.floor_char_boundary(LONGEST_LINE)], notation)
    }

    /// The top-level forms that hold these places, in the order that they were written.
    pub fn excerpts(&self, places: impl Iterator<Item = Span>) -> Vec<(u32, Excerpt)> {
        let whole = |place| self.source_of(place)?.1.iter().copied().find(|form| form.encloses(place));
        let mut spans: Vec<Span> = places.map(|place| whole(place).unwrap_or(place)).collect();
        spans.sort_by_key(|span| (span.start, u32::MAX - span.end));
        spans.dedup_by(|later, earlier| earlier.encloses(*later));
        spans.into_iter().filter_map(|span| self.excerpt(span)).collect()
    }

    fn excerpt(&self, span: Span) -> Option<(u32, Excerpt)> {
        let source = self.sources.find(span)?;
        let bytes = source.range(span);
        let before = source.text[..bytes.start].trim_end_matches([' ', '\t']);
        let start =
            if before.is_empty() || before.ends_with(['\r', '\n']) { before.len() } else { bytes.start };
        let end = source.text.floor_char_boundary(bytes.end.min(start + LONGEST_EXCERPT));
        let origin = if source.offset == self.cell { String::new() } else { source.origin.to_string() };
        let text = source.text[start..end].to_owned() + if end < bytes.end { " …" } else { "" };
        Some((source.offset + start as u32, Excerpt { origin, text }))
    }
}

fn read(source: &Source, notation: Notation) -> Option<(Notation, Vec<Span>)> {
    let (mut reader, mut forms) = (Reader::new(&source.text, source.offset, notation), Vec::new());
    while let Some(item) = reader.next_item().ok()? {
        if let Item::Form(form) = item {
            forms.push(form.span);
        }
    }
    Some((notation, forms))
}
