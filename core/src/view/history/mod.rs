//! The top level as a history: every version in the order of its making, and which one each caller sees.
//!
//! A switch of dialect leaves the versions where they are, and moves the arrows.

mod draw;
mod note;

pub use note::{Affected, Effect, Note};

use super::svg::{self, clip};
use super::table::aligned;
use crate::Display;
use crate::wording::counted;

/// The most columns for a name, and for the text of a definition.
const NAME_COLUMNS: i32 = 28;
const TEXT_COLUMNS: i32 = 64;
/// The most names listed as seen by one version.
const MOST_SIGHTS: usize = 8;

pub struct Chart {
    pub dialect: String,
    pub is_frozen: bool,
    /// Oldest first.
    pub entries: Vec<Entry>,
    pub omitted: usize,
}

/// One version of one name.
pub struct Entry {
    pub name: String,
    pub ordinal: u64,
    /// The cell or file that made it.
    pub origin: String,
    pub text: String,
    /// What it holds now, unless it is a procedure's definition.
    pub value: Option<String>,
    pub is_newest: bool,
    /// It is the newest, or something current reaches it.
    pub is_in_use: bool,
    pub sights: Vec<Sight>,
}

/// What one free name means to a version.
pub struct Sight {
    pub name: String,
    pub seen: Seen,
    pub is_newest: bool,
    /// Its place among the entries, if it has one.
    pub entry: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Seen {
    Version(u64),
    BuiltIn,
    Nothing,
}

pub fn display(mut chart: Chart) -> Display {
    if chart.entries.is_empty() {
        return Display::plain("Nothing has been defined yet.");
    }
    let texts: Vec<_> = chart.entries.iter().map(|entry| chart.telling_part(entry)).collect();
    chart.entries.iter_mut().zip(texts).for_each(|(entry, text)| entry.text = text);
    svg::display(draw::chart(&chart), chart.text())
}

impl Chart {
    /// A version's text, without as much of its middle as would hide how it differs from its neighbour.
    fn telling_part(&self, entry: &Entry) -> String {
        const START: usize = 20;
        const LEAD: usize = 16;
        let others = self.entries.iter().filter(|other| other.name == entry.name && other.text != entry.text);
        let neighbour = others.min_by_key(|other| other.ordinal.abs_diff(entry.ordinal));
        let shared = neighbour.map_or(0, |other| {
            entry.text.chars().zip(other.text.chars()).take_while(|(a, b)| a == b).count()
        });
        if shared + LEAD / 2 < TEXT_COLUMNS as usize {
            return entry.text.clone();
        }
        let (start, rest) = (entry.text.chars().take(START), entry.text.chars().skip(shared - LEAD));
        let (start, rest) = (String::from_iter(start), String::from_iter(rest));
        let start = start.rsplit_once(' ').map_or(&*start, |(words, _)| words);
        let cut_word = rest.find(' ').filter(|&length| length < LEAD).map_or(0, |length| length + 1);
        format!("{start} … {}", &rest[cut_word..])
    }

    fn rule(&self) -> &'static str {
        if self.is_frozen {
            "a definition sees only those made before it"
        } else {
            "a name means its newest version"
        }
    }

    fn elision(&self) -> Option<String> {
        (self.omitted > 0).then(|| {
            format!(
                "{} not shown. %toplevel NAME shows one name and its callers.",
                counted(self.omitted, "more version")
            )
        })
    }

    fn text(&self) -> String {
        let row = |entry: &Entry| {
            let mut lines = vec![clip(&entry.text, TEXT_COLUMNS)];
            lines.extend(entry.value.iter().map(|value| format!("holds {}", clip(value, TEXT_COLUMNS))));
            let mut sights: Vec<_> = entry.sights.iter().take(MOST_SIGHTS).map(Sight::label).collect();
            sights.extend(
                (entry.sights.len() > MOST_SIGHTS)
                    .then(|| format!("{} more", entry.sights.len() - MOST_SIGHTS)),
            );
            lines.extend((!sights.is_empty()).then(|| format!("sees {}", sights.join(", "))));
            let name = format!("{} v{}", clip(&entry.name, NAME_COLUMNS), entry.ordinal);
            vec![entry.short_origin(), name, entry.status().to_owned(), lines.join("\n")]
        };
        let title = format!("The top level, oldest first. In `{}`, {}.", self.dialect, self.rule());
        let rows = aligned(&self.entries.iter().map(row).collect::<Vec<_>>());
        [title, rows].into_iter().chain(self.elision()).collect::<Vec<_>>().join("\n")
    }
}

impl Entry {
    fn status(&self) -> &'static str {
        match (self.is_newest, self.is_in_use) {
            (true, _) => "",
            (_, true) => "replaced, still used",
            _ => "replaced",
        }
    }

    /// A file is known by the last part of its path.
    fn short_origin(&self) -> String {
        clip(self.origin.rsplit(['/', '\\']).next().unwrap_or_default(), 16)
    }
}

impl Sight {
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
