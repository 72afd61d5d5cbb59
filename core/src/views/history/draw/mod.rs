//! The top level as a history: every version in the order of its making, and which one each caller sees.
//!
//! A switch of dialect leaves the versions where they are, and moves the arrows.

mod note;
mod picture;

pub use note::ghosts;

use super::model::{Card, Chart, Reference, Seen};
use crate::Display;
use crate::base::text::clip;
use crate::base::wording::{counted, left_out};
use crate::render::svg;
use crate::render::table::aligned;

/// The most columns for a name, and for the text of a definition.
const NAME_COLUMNS: i32 = 28;
const TEXT_COLUMNS: i32 = 64;
/// The most names listed as seen by one version.
const MOST_REFERENCES: usize = 8;

pub fn display(mut chart: Chart, page_width: i32) -> Display {
    if chart.cards.is_empty() {
        return Display::plain("Nothing has been defined yet.");
    }
    // The text has all its columns on any page, so that two readers get the same.
    let text = chart.text();
    let columns = picture::columns_of_text(&chart, page_width);
    let texts: Vec<_> = chart.cards.iter().map(|card| chart.telling_part(card, columns)).collect();
    chart.cards.iter_mut().zip(texts).for_each(|(card, text)| card.text = text);
    svg::display(picture::chart(&chart, columns), text)
}

impl Chart {
    /// A version's text, without as much of its middle as would hide how it differs from its neighbour.
    fn telling_part(&self, card: &Card, columns: i32) -> String {
        const START: usize = 20;
        const LEAD: usize = 16;
        let others = self.cards.iter().filter(|other| other.name == card.name && other.text != card.text);
        let neighbour = others.min_by_key(|other| other.ordinal.abs_diff(card.ordinal));
        let shared = neighbour
            .map_or(0, |other| card.text.chars().zip(other.text.chars()).take_while(|(a, b)| a == b).count());
        if shared + LEAD / 2 < columns as usize {
            return clip(&card.text, columns);
        }
        let (start, rest) = (card.text.chars().take(START), card.text.chars().skip(shared - LEAD));
        let (start, rest) = (String::from_iter(start), String::from_iter(rest));
        let start = start.rsplit_once(' ').map_or(&*start, |(words, _)| words);
        let cut_word = rest.find(' ').filter(|&length| length < LEAD).map_or(0, |length| length + 1);
        clip(&format!("{start} … {}", &rest[cut_word..]), columns)
    }

    fn rule(&self) -> &'static str {
        if self.is_frozen {
            "a definition sees only those made before it"
        } else {
            "a name means its newest version"
        }
    }

    fn elision(&self) -> Option<String> {
        (self.omitted > 0).then(|| left_out(&counted(self.omitted, "version"), Some("%toplevel NAME")))
    }

    fn text(&self) -> String {
        let row = |card: &Card| {
            let mut lines = vec![self.telling_part(card, TEXT_COLUMNS)];
            lines.extend(card.value.iter().map(|value| format!("holds {}", clip(value, TEXT_COLUMNS))));
            lines.extend(card.source_of_staleness());
            let mut references = Vec::from_iter(card.references.iter().map(Reference::label));
            if let Some(more @ 1..) = references.len().checked_sub(MOST_REFERENCES) {
                references.splice(MOST_REFERENCES.., [format!("{more} more")]);
            }
            lines.extend((!references.is_empty()).then(|| format!("sees {}", references.join(", "))));
            let name = format!("{} v{}", clip(&card.name, NAME_COLUMNS), card.ordinal);
            vec![card.short_origin(), name, card.status().to_owned(), lines.join("\n")]
        };
        let title = format!("The top level, oldest first. In `{}`, {}.", self.dialect, self.rule());
        let rows = aligned(&self.cards.iter().map(row).collect::<Vec<_>>());
        [title, rows].into_iter().chain(self.elision()).collect::<Vec<_>>().join("\n")
    }
}

impl Card {
    fn status(&self) -> &'static str {
        match (self.is_newest, self.is_in_use) {
            (true, _) if self.stale.is_some() && self.is_ghost => "stale, ghost",
            (true, _) if self.stale.is_some() => "stale",
            (true, _) if self.is_ghost => "ghost",
            (true, _) => "",
            (_, true) if self.is_ghost => "ghost, still used",
            (_, true) => "replaced, still used",
            _ => "replaced",
        }
    }

    fn source_of_staleness(&self) -> Option<String> {
        Some(format!("from {}", self.stale.as_ref()?.phrase(|name| clip(name, NAME_COLUMNS))))
    }

    /// A file is known by the last part of its path.
    fn short_origin(&self) -> String {
        clip(self.origin.rsplit(['/', '\\']).next().unwrap_or_default(), 16)
    }
}

impl Reference {
    fn label(&self) -> String {
        let name = clip(&self.name, NAME_COLUMNS);
        match self.seen {
            Seen::Version(ordinal) if self.is_newest => format!("{name} v{ordinal}"),
            Seen::Version(ordinal) => format!("{name} v{ordinal} (old)"),
            Seen::BuiltIn => format!("the built-in {name}"),
            Seen::Nothing => format!("no {name}"),
        }
    }
}
