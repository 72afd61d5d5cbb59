//! What a live cell gives now, what it gave before, and what made the difference.

use crate::Display;

pub const MOST_LIVE: usize = 8;

#[derive(Clone)]
pub struct Panel {
    /// The cell itself.
    pub cell: Cause,
    /// The run after which the result was found, such as `In [7]`.
    pub as_of: String,
    pub state: State,
    pub now: Vec<Piece>,
    pub change: Option<(Vec<Piece>, Cause)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum State {
    Live,
    Paused(Pause),
    Ended,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    Crowded,
    TooMuchWork,
    TooLargeToCopy,
    Interrupted,
}

/// One run of a cell: its name, such as `In [3]`, and how its code starts.
#[derive(Clone)]
pub struct Cause {
    pub origin: String,
    pub start: String,
}

/// A part of a result, in the order in which a notebook would show it.
#[derive(Clone)]
pub enum Piece {
    /// Printed text, or the cell's value.
    Printed(String),
    Shown(Display),
    Error(String),
}

impl Piece {
    pub fn text(&self) -> &str {
        match self {
            Piece::Printed(text) => text.strip_suffix('\n').unwrap_or(text),
            Piece::Shown(Display { text, .. }) | Piece::Error(text) => text,
        }
    }
}

impl Cause {
    pub fn of(origin: &str, code: &str) -> Cause {
        const MOST_WORDS: usize = 40;
        let lines = code.lines().map(str::trim).filter(|line| !line.starts_with(';') && *line != "%%live");
        let words: Vec<_> = lines.flat_map(str::split_whitespace).take(MOST_WORDS).collect();
        Cause { origin: origin.to_owned(), start: crate::base::text::clip(&words.join(" "), 64) }
    }
}

impl Panel {
    pub fn shows(&self, result: &[Piece]) -> bool {
        result.iter().map(Piece::text).eq(self.now.iter().map(Piece::text))
    }

    pub fn has_player(&self) -> bool {
        let is_player = |html: &String| html.contains("<script");
        self.now
            .iter()
            .any(|piece| matches!(piece, Piece::Shown(it) if it.html.as_ref().is_some_and(is_player)))
    }
}
