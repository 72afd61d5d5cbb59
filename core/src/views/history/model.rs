//! Every version in the order of its making, and which one each caller sees. And what a cell changed.

pub struct Chart {
    pub dialect: String,
    pub is_frozen: bool,
    /// Oldest first.
    pub cards: Vec<Card>,
    pub omitted: usize,
}

/// One version of one name.
pub struct Card {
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
    pub references: Vec<Reference>,
    /// Why it is stale, if it is.
    pub stale: Option<Cause>,
    pub is_ghost: bool,
}

/// What one free name means to a version.
pub struct Reference {
    pub name: String,
    pub seen: Seen,
    pub is_newest: bool,
    /// Its place among the cards, if it has one.
    pub card: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Seen {
    Version(u64),
    BuiltIn,
    Nothing,
}

#[derive(Default)]
pub struct Note {
    pub effects: Vec<Effect>,
    /// How many more definitions had an effect.
    pub omitted: usize,
    /// The user's dialects whose interpreters have changed meaning, each with the name of that procedure.
    pub interpreters: Vec<[String; 2]>,
    /// The dialect, if its top level is frozen.
    pub frozen: Option<String>,
    /// The dialect of the next cell, if its top level is not frozen.
    pub thawed_in: Option<String>,
    pub stale: Vec<Staleness>,
    pub renewed: Vec<Renewed>,
}

/// The values that one change has left stale.
pub struct Staleness {
    pub cause: Cause,
    pub values: Affected,
}

/// What a stale value was computed from, by name.
pub enum Cause {
    Old(String),
    BuiltIn(String),
    Forgotten(String),
    Stale(String),
}

/// A value that a reactive top level has defined again.
pub struct Renewed {
    pub name: String,
    pub old: String,
    pub new: String,
}

/// A ghost that a cell has read.
pub struct Haunting {
    pub name: String,
    /// The name has a newer version.
    pub is_old: bool,
    pub origin: String,
    /// What became of its cell, as the end of a sentence.
    pub fate: &'static str,
}

pub enum Effect {
    /// Users that were not edited get the new version.
    Changed { name: String, was_built_in: bool, users: Affected },
    /// Users keep what the name meant before.
    LeftBehind { name: String, was_built_in: bool, users: Affected },
    /// A frozen definition was run again, and `used` and some others no longer mean to it what they did.
    SeesAnew { name: String, used: String, before: Seen, now: u64, others: usize },
}

#[derive(Default)]
pub struct Affected {
    pub directly: Vec<String>,
    /// By way of other procedures.
    pub indirectly: Vec<String>,
}
