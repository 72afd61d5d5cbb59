//! A guess, and what happened.

pub enum Guess {
    /// The ways in which the dialect might print it.
    Value(Vec<String>),
    /// The start of a value that never ends.
    Endless(String),
    Error,
    Prints {
        text: String,
        minds_case: bool,
    },
}

pub struct Happened {
    pub printed: String,
    pub ending: Ending,
}

pub enum Ending {
    Value(String),
    NoValue,
    /// The lines of its report.
    Error(Vec<String>),
}

/// A dialect in which the guess is right.
pub struct Explanation {
    pub modifier: &'static str,
    pub supposition: &'static str,
    /// What the cell's own dialect does.
    pub actuality: &'static str,
    /// The two dialects, as `%%compare` must be given them.
    pub pair: [String; 2],
    /// The cell has changed the top level so that the two no longer differ on it.
    pub needs_reset: bool,
}

pub enum Judgement {
    Right,
    Wrong(Vec<Explanation>),
    /// It is wrong, and the top level is too large to try anything else on.
    Unexplored,
    /// It is wrong, and the cell chooses its own dialect.
    Switches,
}

/// A value's text, without the line breaks that fit it to the page.
pub fn unindented(text: &str) -> String {
    text.lines().map(str::trim_start).collect::<Vec<_>>().join(" ")
}

impl Guess {
    pub fn fits(&self, happened: &Happened) -> bool {
        match (self, &happened.ending) {
            (Guess::Value(spellings), Ending::Value(text)) => spellings.contains(&unindented(text)),
            (Guess::Endless(start), Ending::Value(text)) => {
                text.trim_end_matches([')', '}']).ends_with("...") && unindented(text).starts_with(start)
            }
            (Guess::Error, Ending::Error(_)) => true,
            (Guess::Prints { text, minds_case }, _) => {
                let bare = |text: &str| {
                    let bare: String = text.split_whitespace().collect();
                    if *minds_case { bare } else { bare.to_lowercase() }
                };
                let unquoted = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
                [Some(&**text), unquoted]
                    .into_iter()
                    .flatten()
                    .any(|text| bare(text) == bare(&happened.printed))
            }
            _ => false,
        }
    }
}
