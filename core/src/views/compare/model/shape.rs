//! A value as plain data. Two agree if no walk through both at once can find a difference, so what is shared or
//! circular in one need not be in the other.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{Divergence, Likeness};
use crate::base::wording::grouped;
use crate::print::Senses;

/// Two rings of different lengths have as many pairs of places as the product of the lengths.
const MOST_STEPS: usize = 2_000_000;

/// How many levels of a place are named, from the outermost.
const MOST_LEVELS: usize = 4;

const UNSEEN: &str = "the rest of the value was not looked at";
const OPAQUE: &str = "what a procedure, or the like, would do is not compared";

/// The value is the first node. A node names its parts by their indices.
#[derive(PartialEq)]
pub struct Shape(pub Vec<Node>);

#[derive(PartialEq)]
pub enum Node {
    Pair(u32, u32),
    /// A vector, a record or a table: the name of its type, and its parts.
    Record(Box<str>, Box<[u32]>),
    Promise(u32),
    Integer(i64),
    Truth(Senses, Box<str>),
    /// Two with one digest are equal.
    Atom(u64, Box<str>),
    /// A procedure, or a suspension that has not been forced.
    Code(Box<Code>),
    /// A procedure that the top level keeps as text: digests of where it was written, of that text, and of the
    /// definitions that it sees in place of the newest.
    Definition {
        place: u64,
        text: u64,
        sees: u64,
        written: Caption,
    },
    /// One of the machine's own objects, such as a continuation or a port: its kind, and its fields. Two may mean the same
    /// though their fields differ.
    Internal(u64, Box<[u32]>, Box<str>),
    /// A suspension that fails when it is forced.
    Failure,
    /// There was no room to copy it.
    Unseen,
}

#[derive(PartialEq)]
pub struct Code {
    pub is_suspension: bool,
    /// Where it was written.
    pub place: u64,
    /// A digest of its instructions and their dialect.
    pub compiled: u64,
    /// The variables that it has captured, innermost first, unless they were not looked at.
    pub captured: Option<Vec<(Box<str>, u32)>>,
    pub text: Caption,
}

/// How a procedure is shown. That depends on the dialect in force, and so is no part of what is compared.
pub struct Caption(pub Box<str>);

impl PartialEq for Caption {
    fn eq(&self, _: &Caption) -> bool {
        true
    }
}

/// Two nodes that should agree, and how the walk came to them.
#[derive(Clone, Copy, Default)]
struct Meeting<'s> {
    nodes: [u32; 2],
    /// The captured variable that they are the values of.
    variable: Option<&'s str>,
    /// They are inside something whose parts may differ without its meaning doing so.
    is_internal: bool,
    /// Which element of the list or vector they are, from 0, or would start with.
    position: u32,
    is_tail: bool,
    /// The level of the list or vector that they are in.
    within: Option<u32>,
}

impl Shape {
    /// `whole` is what the place of a difference calls the value.
    pub fn compare(&self, other: &Shape, whole: &str) -> Likeness {
        let mut waiting = VecDeque::from([Meeting::default()]);
        // Each list or vector that was entered, as the meeting at its start.
        let mut levels: Vec<Meeting> = Vec::new();
        let (mut met, mut likeness) = (FxHashSet::default(), Likeness::Same);
        while let Some(meeting) = waiting.pop_front() {
            let nodes = [&self.0[meeting.nodes[0] as usize], &other.0[meeting.nodes[1] as usize]];
            if nodes[0].has_parts() && !met.insert((meeting.nodes, meeting.is_internal)) {
                continue;
            }
            if met.len() + waiting.len() > MOST_STEPS {
                return Likeness::Unknown(UNSEEN);
            }
            let mut enter = || {
                levels.push(meeting);
                Some(levels.len() as u32 - 1)
            };
            // The parts at one position, in the list, the record or the closure at one level.
            let parts = |a: &u32, b: &u32, position, within| Meeting {
                nodes: [*a, *b],
                is_internal: meeting.is_internal,
                position,
                within,
                ..Meeting::default()
            };
            match nodes {
                [Node::Pair(a, rest_a), Node::Pair(b, rest_b)] => {
                    let (within, at) =
                        if meeting.is_tail { (meeting.within, meeting.position) } else { (enter(), 0) };
                    let rest = Meeting { is_tail: true, ..parts(rest_a, rest_b, at + 1, within) };
                    waiting.extend([parts(a, b, at, within), rest]);
                }
                [Node::Record(name, a), Node::Record(other, b)] if name == other && a.len() == b.len() => {
                    let within = enter();
                    waiting.extend(a.iter().zip(b).zip(0..).map(|((a, b), at)| parts(a, b, at, within)));
                }
                [Node::Promise(a), Node::Promise(b)] => {
                    waiting.push_back(Meeting { nodes: [*a, *b], ..meeting })
                }
                [Node::Integer(a), Node::Integer(b)] if a == b => {}
                [Node::Truth(a, _), Node::Truth(b, _)] if a.intersects(*b) => {}
                [Node::Atom(a, _), Node::Atom(b, _)] if a == b => {}
                [Node::Code(a), Node::Code(b)]
                    if (a.is_suspension, a.place) == (b.is_suspension, b.place) =>
                {
                    let [ours, theirs] = [a, b].map(|code| code.captured.as_deref().unwrap_or_default());
                    if a.compiled != b.compiled || a.captured.is_none() || ours.len() != theirs.len() {
                        likeness = Likeness::Unknown(if a.is_suspension { UNSEEN } else { OPAQUE });
                    }
                    let (within, is_internal) = (enter(), meeting.is_internal || a.is_suspension);
                    let shared = ours.iter().zip(theirs).filter(|(ours, theirs)| ours.0 == theirs.0);
                    for ((name, a), (_, b)) in shared {
                        waiting.push_back(Meeting {
                            variable: Some(name),
                            is_internal,
                            ..parts(a, b, 0, within)
                        });
                    }
                }
                [Node::Internal(kind, a, _), Node::Internal(other_kind, b, _)] if kind == other_kind => {
                    if a.len() != b.len() {
                        likeness = Likeness::Unknown(OPAQUE);
                    }
                    let inside = Meeting { is_internal: true, ..meeting };
                    waiting.extend(a.iter().zip(b).map(|(a, b)| Meeting { nodes: [*a, *b], ..inside }));
                }
                // Two procedures that were written apart may be written alike.
                [Node::Code(a), Node::Code(b)]
                    if !a.is_suspension && a.text.0.eq_ignore_ascii_case(&b.text.0) =>
                {
                    likeness = Likeness::Unknown(OPAQUE)
                }
                [Node::Definition { text: a, sees, .. }, Node::Definition { text: b, sees: theirs, .. }]
                    if a == b =>
                {
                    if sees != theirs {
                        likeness = Likeness::Unknown(
                            "a procedure has the same text in each, but sees different definitions",
                        );
                    }
                }
                [Node::Definition { place: a, .. }, Node::Definition { place: b, .. }] if a == b => {
                    likeness = Likeness::Unknown(OPAQUE)
                }
                [Node::Definition { .. }, Node::Code(_)] | [Node::Code(_), Node::Definition { .. }] => {
                    likeness = Likeness::Unknown(OPAQUE)
                }
                [Node::Failure, Node::Failure] => {
                    likeness = Likeness::Unknown("both fail when they are forced further")
                }
                _ if nodes.iter().any(|node| node.is_unseen()) => likeness = Likeness::Unknown(UNSEEN),
                _ if meeting.is_internal => likeness = Likeness::Unknown(OPAQUE),
                _ => {
                    let sides = nodes.map(|node| node.describe(meeting.is_tail));
                    return Likeness::Different(Some(Divergence {
                        phrase: phrase(meeting, &levels, whole),
                        sides,
                    }));
                }
            }
        }
        likeness
    }
}

impl Node {
    /// Whether more might be learnt by forcing or copying more.
    pub fn is_unseen(&self) -> bool {
        matches!(self, Node::Unseen) || matches!(self, Node::Code(code) if code.is_suspension)
    }

    fn has_parts(&self) -> bool {
        matches!(
            self,
            Node::Pair(..) | Node::Record(..) | Node::Promise(_) | Node::Code(_) | Node::Internal(..)
        )
    }

    pub fn describe(&self, is_tail: bool) -> String {
        match self {
            Node::Pair(..) if is_tail => "...".to_owned(),
            Node::Pair(..) => "(...)".to_owned(),
            Node::Record(name, parts) => format!("#<{} of {}>", name.to_lowercase(), parts.len()),
            Node::Code(code) => code.text.0.to_string(),
            Node::Definition { written, .. } => written.0.to_string(),
            Node::Failure => "an error".to_owned(),
            Node::Promise(_) => "#<promise>".to_owned(),
            Node::Integer(n) => n.to_string(),
            Node::Truth(_, text) | Node::Atom(_, text) | Node::Internal(_, _, text) => text.to_string(),
            Node::Unseen => String::new(),
        }
    }
}

/// Such as "element 2 of element 31 of the value".
fn phrase(meeting: Meeting, levels: &[Meeting], whole: &str) -> String {
    let outwards = std::iter::successors(Some(meeting), |inner| Some(levels[inner.within? as usize]));
    let steps: Vec<_> = outwards.filter(|step| step.within.is_some()).collect();
    let name = |step: &Meeting| match u64::from(step.position) {
        _ if let Some(name) = step.variable => format!("the variable `{name}` of "),
        position if step.is_tail => format!("what follows element {} of ", grouped(position)),
        position => format!("element {} of ", grouped(position + 1)),
    };
    let unnamed = steps.len().saturating_sub(MOST_LEVELS);
    let start = if unnamed > 0 { "a part of " } else { "" };
    format!("{start}{}{whole}", steps[unnamed..].iter().map(name).collect::<String>())
}
