//! What one cell did in one dialect, and how far two such runs agree.

mod printed;
mod shape;

use std::collections::BTreeMap;

pub use printed::Printout;
pub use shape::{Caption, Code, Node, Shape};

use crate::Display;
use crate::fault::FaultKind;
use crate::syntax::Span;

pub struct Column {
    pub dialect: String,
    /// The dialect that its last form ran in, if a magic in the cell switched from its own.
    pub switch: Option<String>,
    pub verdict: Verdict,
    pub printed: Printout,
    pub displays: Vec<Display>,
    pub steps: u64,
    /// Whether it drew an exam question, whose blanks nothing else may fill in.
    pub is_exam: bool,
    /// Whether its dialect is an interpreter of the user's, whose top level cannot be seen.
    pub is_interpreted: bool,
    /// The top level as the run left it. A search leaves this empty.
    pub variables: Variables,
    /// A digest of which parts those variables share, if that is known. It is 0 if the run left that as it was.
    pub sharing: Option<u64>,
}

pub type Variables = BTreeMap<String, Variable>;

pub struct Variable {
    pub shape: Shape,
    pub text: String,
    /// Whether a difference in the shape is a difference in meaning.
    pub is_exact: bool,
    /// Whether the run changed anything that the variable reaches.
    pub is_changed: bool,
}

pub enum Verdict {
    Value {
        text: String,
        shape: Shape,
    },
    NoValue,
    /// The program called `exit` with this status.
    Exit(u8),
    /// `culprit` is the datum at fault, spelled alike for every dialect.
    Error {
        kind: FaultKind,
        message: String,
        culprit: Option<String>,
        span: Span,
    },
    RanAway(String),
}

/// Whether two runs agree. A cap or a budget can only ever make this `Unknown`.
#[derive(Debug, PartialEq, Eq)]
pub enum Likeness {
    /// Everything was looked at.
    Same,
    /// No difference was found, but one might hide where this clause says.
    Unknown(&'static str),
    /// The witness is on the page, or else at this place.
    Different(Option<Divergence>),
}

/// The first difference, and what each side has there.
#[derive(Debug, PartialEq, Eq)]
pub struct Divergence {
    pub phrase: String,
    pub sides: [String; 2],
}

impl Likeness {
    pub fn is_different(&self) -> bool {
        matches!(self, Likeness::Different(_))
    }

    /// The verdict on two aspects together.
    pub fn and(self, other: Likeness) -> Likeness {
        match (&self, &other) {
            (Likeness::Same, _) | (Likeness::Unknown(_), Likeness::Different(_)) => other,
            _ => self,
        }
    }
}

impl Column {
    /// What a view's steps come to, where that stands in for the cell's value.
    fn recorded_result(&self) -> Option<&str> {
        self.displays.iter().find_map(|display| display.track.as_ref()?.result.as_deref())
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.verdict, Verdict::Error { .. } | Verdict::RanAway(_))
    }

    pub fn differs_from(&self, other: &Column) -> bool {
        self.compare_printed(other).is_different() || self.compare_results(other).is_different()
    }

    /// Whether it was stopped by something that says nothing of what the program means.
    pub fn is_unfinished(&self) -> bool {
        use FaultKind::{FileError, NoInput, TooLarge};
        matches!(
            self.verdict,
            Verdict::RanAway(_) | Verdict::Error { kind: FileError | NoInput | TooLarge, .. }
        )
    }

    /// Like [`Column::compare_results`], but nothing is known of a run that did not finish.
    pub fn compare_endings(&self, other: &Column) -> Likeness {
        if self.is_unfinished() || other.is_unfinished() {
            Likeness::Unknown("a run did not finish")
        } else {
            self.compare_results(other)
        }
    }

    /// Compares each top-level variable that either run may have changed. A run that failed is compared only with
    /// another that did, since it plainly did less.
    pub fn compare_each_variable<'c>(
        &'c self,
        other: &'c Column,
    ) -> impl Iterator<Item = (&'c String, Likeness)> {
        let are_comparable =
            self.has_failed() == other.has_failed() && !self.is_unfinished() && !other.is_unfinished();
        let only_theirs = other.variables.keys().filter(|name| !self.variables.contains_key(*name));
        let names = self.variables.keys().chain(only_theirs).filter(move |_| are_comparable);
        names.map(move |name| {
            (
                name,
                match [self, other].map(|column| column.variables.get(name)) {
                    [Some(ours), Some(theirs)] if !ours.is_changed && !theirs.is_changed => {
                        let is_cut = [ours, theirs].iter().any(|it| it.shape.0.contains(&Node::Unseen));
                        if is_cut {
                            Likeness::Unknown("the top level holds too much to look through")
                        } else {
                            Likeness::Same
                        }
                    }
                    [Some(ours), Some(theirs)] if ours.is_exact => {
                        ours.shape.compare(&theirs.shape, &format!("`{name}`"))
                    }
                    [Some(ours), Some(theirs)] if ours.shape == theirs.shape => Likeness::Same,
                    [Some(one), _] | [_, Some(one)] if !one.is_exact => {
                        Likeness::Unknown("a large property list is not compared")
                    }
                    // `femto` has a top level of its own.
                    [Some(one), _] | [_, Some(one)] if !one.is_changed => Likeness::Same,
                    _ => Likeness::Different(None),
                },
            )
        })
    }

    pub fn compare_variables(&self, other: &Column) -> Likeness {
        self.compare_each_variable(other).fold(Likeness::Same, |all, (_, one)| all.and(one))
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
            (Verdict::Value { shape, .. }, Verdict::Value { shape: theirs, .. }) => {
                shape.compare(theirs, "the value")
            }
            (Verdict::Exit(ours), Verdict::Exit(theirs)) if ours == theirs => Likeness::Same,
            (Verdict::Error { culprit: Some(ours), .. }, Verdict::Error { culprit: Some(theirs), .. })
                if ours != theirs =>
            {
                Likeness::Different(None)
            }
            (Verdict::NoValue, Verdict::NoValue) if self.displays == other.displays => Likeness::Same,
            (Verdict::NoValue, Verdict::NoValue) => match self.recorded_result().zip(other.recorded_result())
            {
                Some((ours, theirs)) if ours == theirs => Likeness::Same,
                Some(_) => Likeness::Different(None),
                None => Likeness::Unknown("what they drew is not compared"),
            },
            (Verdict::RanAway(_), Verdict::RanAway(_)) => Likeness::Unknown("they did not finish"),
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
            FaultKind::Error | FaultKind::CheckFailed => folded,
            FaultKind::UnboundName => folded.split(' ').next().unwrap_or_default().to_owned(),
            _ => String::new(),
        }
    };
    if messages[0] == messages[1] {
        Likeness::Same
    } else if gist(messages[0]) == gist(messages[1]) {
        Likeness::Unknown("they fail with one kind of error, each in its own words")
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
