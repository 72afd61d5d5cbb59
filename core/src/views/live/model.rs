//! What a live cell gives now, what it gave before, and what made the difference.

use crate::Display;

pub const MOST_LIVE: usize = 8;

pub struct Panel {
    /// The cell itself.
    pub cell: Cause,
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
    Printed(String),
    Shown(Display),
    Value(String),
    Error(String),
}

impl Piece {
    pub fn text(&self) -> &str {
        match self {
            Piece::Printed(text) => text.strip_suffix('\n').unwrap_or(text),
            Piece::Shown(Display { text, .. }) | Piece::Value(text) | Piece::Error(text) => text,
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
    /// The panel after a later cell has run, unless it is no different.
    pub fn after(&self, cause: &Cause, result: Result<Vec<Piece>, Pause>) -> Option<Panel> {
        match result {
            Ok(now) if now.iter().map(Piece::text).eq(self.now.iter().map(Piece::text)) => None,
            Ok(now) => {
                let change = Some((self.now.clone(), cause.clone()));
                Some(Panel { cell: self.cell.clone(), state: State::Live, now, change })
            }
            Err(why) => Some(self.stopped(State::Paused(why))),
        }
    }

    pub fn stopped(&self, state: State) -> Panel {
        Panel { cell: self.cell.clone(), state, now: self.now.clone(), change: self.change.clone() }
    }
}
