//! What one cell did in one dialect, and how far two such runs agree.

mod printed;
mod shape;

pub use printed::Printed;
pub use shape::{Node, Shape};

use crate::Display;
use crate::fault::FaultKind;

pub struct Column {
    pub dialect: String,
    /// The dialects that its forms really ran in, if a magic in the cell switched from its own.
    pub switches: Vec<String>,
    pub verdict: Verdict,
    pub printed: Printed,
    pub displays: Vec<Display>,
    pub steps: u64,
}

pub enum Verdict {
    /// If the value is a name that the cell has defined, `defined` is what that name holds.
    Value {
        text: String,
        shape: Shape,
        defined: Option<Shape>,
    },
    NoValue,
    /// The program called `exit` with this status.
    Exit(u8),
    /// `culprit` is the number or the string at fault, if one was.
    Error {
        kind: FaultKind,
        message: String,
        culprit: Option<String>,
    },
    RanAway(String),
}

#[derive(Debug, PartialEq, Eq)]
pub enum Likeness {
    Same,
    /// No difference was found, but one might hide where this clause says.
    AlikeSoFar(&'static str),
    Different(Option<Place>),
}

/// The first difference, and what each side has there.
#[derive(Debug, PartialEq, Eq)]
pub struct Place {
    pub phrase: String,
    pub sides: [String; 2],
}

impl Likeness {
    pub fn is_different(&self) -> bool {
        matches!(self, Likeness::Different(_))
    }
}

impl Column {
    pub fn has_failed(&self) -> bool {
        matches!(self.verdict, Verdict::Error { .. } | Verdict::RanAway(_))
    }

    pub fn differs_from(&self, other: &Column) -> bool {
        self.compare_printed(other).is_different() || self.compare_results(other).is_different()
    }

    /// The text of its value, if it has one.
    pub fn value(&self) -> Option<&str> {
        if let Verdict::Value { text, .. } = &self.verdict { Some(text) } else { None }
    }

    pub fn compare_printed(&self, other: &Column) -> Likeness {
        self.printed.compare(&other.printed)
    }

    pub fn compare_results(&self, other: &Column) -> Likeness {
        match (&self.verdict, &other.verdict) {
            (
                Verdict::Value { text, shape, defined },
                Verdict::Value { shape: theirs, defined: their_defined, .. },
            ) => match (shape.compare(theirs, "the value"), defined, their_defined) {
                (Likeness::Same, Some(ours), Some(theirs)) => {
                    ours.compare(theirs, &format!("the value of `{text}`"))
                }
                (likeness, ..) => likeness,
            },
            (Verdict::Exit(ours), Verdict::Exit(theirs)) if ours == theirs => Likeness::Same,
            (Verdict::Error { culprit: Some(ours), .. }, Verdict::Error { culprit: Some(theirs), .. })
                if ours != theirs =>
            {
                Likeness::Different(None)
            }
            (Verdict::NoValue, Verdict::NoValue) if self.displays == other.displays => Likeness::Same,
            (Verdict::NoValue, Verdict::NoValue) => Likeness::AlikeSoFar("what they drew is not compared"),
            (Verdict::RanAway(_), Verdict::RanAway(_)) => Likeness::AlikeSoFar("they did not finish"),
            (
                Verdict::Error { kind, message, .. },
                Verdict::Error { kind: their_kind, message: theirs, .. },
            ) if kind == their_kind => compare_errors(*kind, [message, theirs]),
            _ => Likeness::Different(None),
        }
    }
}

/// Each dialect explains an error in its own words, so only what the program put into them can differ.
fn compare_errors(kind: FaultKind, messages: [&str; 2]) -> Likeness {
    let gist = |message: &str| {
        let folded = message.to_uppercase().replace("()", "NIL").replace("#F", "NIL").replace("#T", "T");
        match kind {
            FaultKind::Error => folded,
            FaultKind::UnboundName => folded.split(' ').next().unwrap_or_default().to_owned(),
            _ => String::new(),
        }
    };
    if messages[0] == messages[1] {
        Likeness::Same
    } else if gist(messages[0]) == gist(messages[1]) {
        Likeness::AlikeSoFar("their errors are of one kind")
    } else {
        Likeness::Different(None)
    }
}

/// For each column, the number of its group, in the order of first appearance. No two in a group differ. That is
/// asked of every pair, since NIL agrees with both `#f` and the empty list, which do not agree with each other.
pub fn groups(columns: &[Column], differ: impl Fn(&Column, &Column) -> bool) -> Vec<usize> {
    let mut groups: Vec<usize> = Vec::new();
    for column in columns {
        let fits = |group: &usize| {
            groups.iter().zip(columns).all(|(of, member)| of != group || !differ(member, column))
        };
        let group = (0..groups.len()).find(fits).unwrap_or(groups.len());
        groups.push(group);
    }
    groups
}
