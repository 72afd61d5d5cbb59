//! A guess, and what happened.

use crate::dialect::Modifier;

pub enum Guess {
    /// The ways in which the dialect might print it.
    Value(Vec<String>),
    /// The ways in which the dialect might print the first elements of a list or a vector.
    Start(Vec<String>),
    Error,
    /// The text may be read in several ways: with or without its quotes, and with or without what might be a comment.
    Prints {
        readings: Vec<String>,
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

/// Why a wrong guess might have been made.
pub struct Explanation {
    /// The rules under which it would be right, the likeliest first.
    pub rules: Vec<(&'static str, Modifier)>,
    /// The cell's dialect, and that with the first rule, as `%%compare` must be given them.
    pub pair: [String; 2],
    /// The cell has changed the top level so that the two no longer differ on it.
    pub needs_reset: bool,
}

pub enum Judgement {
    Right,
    /// It has the right numbers, but one is exact where it should be a float, or the other way round.
    Nearly,
    /// It is `error`, and the value is the symbol of that name.
    Ambiguous,
    Wrong(Option<Explanation>),
    /// It is wrong, and the top level is too large to try anything else on.
    Unexplored,
    /// It is wrong, and the cell chooses its own dialect.
    Switches,
}

/// A value's text, without the line breaks that fit it to the page.
pub fn unindented(text: &str) -> String {
    text.lines().map(str::trim_start).collect::<Vec<_>>().join(" ")
}

/// A parenthesis is a word by itself.
fn words(text: &str) -> Vec<String> {
    text.replace('(', " ( ").replace(')', " ) ").split_whitespace().map(str::to_owned).collect()
}

impl Guess {
    /// Whether it has a float where the value has that same number exactly, or the other way round, and is otherwise right.
    pub fn is_off_by_exactness(&self, happened: &Happened) -> bool {
        let (Guess::Value(spellings), Ending::Value(text)) = (self, &happened.ending) else { return false };
        let number = |word: &str| {
            let (above, below) = word.split_once('/').unwrap_or((word, "1"));
            Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
        };
        let agree = |(a, b): (&String, &String)| {
            a == b || a.contains('.') != b.contains('.') && number(a).is_some() && number(a) == number(b)
        };
        let real = words(text);
        spellings
            .iter()
            .map(|guess| words(guess))
            .any(|guess| guess.len() == real.len() && guess.iter().zip(&real).all(agree))
    }

    pub fn fits(&self, happened: &Happened) -> bool {
        match (self, &happened.ending) {
            (Guess::Value(spellings), Ending::Value(text)) => spellings.contains(&unindented(text)),
            (Guess::Start(spellings), Ending::Value(text)) => {
                let text = unindented(text);
                spellings
                    .iter()
                    .filter_map(|start| text.strip_prefix(start))
                    .any(|rest| rest.starts_with([' ', ')']))
            }
            (Guess::Error, Ending::Error(_)) => true,
            (Guess::Prints { readings, minds_case }, _) => {
                let words =
                    |text: &str| words(&if *minds_case { text.to_owned() } else { text.to_lowercase() });
                readings.iter().any(|text| words(text) == words(&happened.printed))
            }
            _ => false,
        }
    }
}
