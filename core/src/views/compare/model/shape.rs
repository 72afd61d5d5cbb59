//! A value as plain data. Two agree if no walk through both at once can find a difference, so what is shared or
//! circular in one need not be in the other.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{Likeness, Place};
use crate::base::wording::grouped;
use crate::print::Senses;

/// Two rings of different lengths have as many pairs of places as the product of the lengths.
const MOST_STEPS: usize = 2_000_000;

/// How many levels of a place are named, from the outermost.
const MOST_LEVELS: usize = 4;

const UNSEEN: &str = "the rest of the value was not looked at";

/// The value is the first node. A node names its parts by their indices.
pub struct Shape(pub Vec<Node>);

pub enum Node {
    Pair(u32, u32),
    Vector(Box<[u32]>),
    /// The name of its type, and its fields.
    Record(Box<str>, Box<[u32]>),
    Promise(u32),
    Integer(i64),
    Truth(Senses, Box<str>),
    /// Two with one digest are equal.
    Atom(u64, Box<str>),
    /// Two with different digests differ. Of two with one digest nothing is known.
    Opaque(u64, Box<str>),
    Unseen,
}

/// Two nodes that should agree, and how the walk came to them.
#[derive(Clone, Copy)]
struct Meeting {
    nodes: [u32; 2],
    /// Which element of the list or vector they are, from 0, or would start with.
    position: u32,
    is_tail: bool,
    /// The level of the list or vector that they are in.
    within: Option<u32>,
}

impl Shape {
    /// `whole` is what the place of a difference calls the value.
    pub fn compare(&self, other: &Shape, whole: &str) -> Likeness {
        let mut waiting =
            VecDeque::from([Meeting { nodes: [0, 0], position: 0, is_tail: false, within: None }]);
        // Each list or vector that was entered, as the meeting at its start.
        let mut levels: Vec<Meeting> = Vec::new();
        let (mut met, mut likeness) = (FxHashSet::default(), Likeness::Same);
        while let Some(meeting) = waiting.pop_front() {
            let nodes = [&self.0[meeting.nodes[0] as usize], &other.0[meeting.nodes[1] as usize]];
            if nodes[0].has_parts() && !met.insert(meeting.nodes) {
                continue;
            }
            if met.len() + waiting.len() > MOST_STEPS {
                return Likeness::AlikeSoFar(UNSEEN);
            }
            let mut enter = || {
                levels.push(meeting);
                Some(levels.len() as u32 - 1)
            };
            match nodes {
                [Node::Pair(a, rest_a), Node::Pair(b, rest_b)] => {
                    let (within, position) =
                        if meeting.is_tail { (meeting.within, meeting.position) } else { (enter(), 0) };
                    let element = Meeting { nodes: [*a, *b], position, is_tail: false, within };
                    let nodes = [*rest_a, *rest_b];
                    waiting
                        .extend([element, Meeting { nodes, position: position + 1, is_tail: true, within }]);
                }
                [Node::Vector(a) | Node::Record(_, a), Node::Vector(b) | Node::Record(_, b)]
                    if a.len() == b.len() && nodes[0].record_name() == nodes[1].record_name() =>
                {
                    let within = enter();
                    let element = |(position, (a, b)): (u32, (&u32, &u32))| Meeting {
                        nodes: [*a, *b],
                        position,
                        is_tail: false,
                        within,
                    };
                    waiting.extend((0..).zip(a.iter().zip(b)).map(element));
                }
                [Node::Promise(a), Node::Promise(b)] => {
                    waiting.push_back(Meeting { nodes: [*a, *b], ..meeting })
                }
                [Node::Integer(a), Node::Integer(b)] if a == b => {}
                [Node::Truth(a, _), Node::Truth(b, _)] if a.meet(*b) => {}
                [Node::Atom(a, _), Node::Atom(b, _)] if a == b => {}
                [Node::Opaque(a, _), Node::Opaque(b, _)] if a == b => {
                    likeness =
                        Likeness::AlikeSoFar("what is inside a procedure, or the like, is not compared")
                }
                [Node::Unseen, _] | [_, Node::Unseen] => likeness = Likeness::AlikeSoFar(UNSEEN),
                _ => {
                    let sides = nodes.map(|node| node.describe(meeting.is_tail));
                    return Likeness::Different(Some(Place {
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
    fn record_name(&self) -> Option<&str> {
        if let Node::Record(name, _) = self { Some(name) } else { None }
    }

    fn has_parts(&self) -> bool {
        matches!(self, Node::Pair(..) | Node::Vector(_) | Node::Record(..) | Node::Promise(_))
    }

    fn describe(&self, is_tail: bool) -> String {
        match self {
            Node::Pair(..) if is_tail => "...".to_owned(),
            Node::Pair(..) => "(...)".to_owned(),
            Node::Record(..) => "#<record>".to_owned(),
            Node::Vector(elements) => format!("#<vector of {}>", elements.len()),
            Node::Promise(_) => "#<promise>".to_owned(),
            Node::Integer(n) => n.to_string(),
            Node::Truth(_, text) | Node::Atom(_, text) | Node::Opaque(_, text) => text.to_string(),
            Node::Unseen => String::new(),
        }
    }
}

/// Such as "element 2 of element 31 of the value".
fn phrase(meeting: Meeting, levels: &[Meeting], whole: &str) -> String {
    let outwards = std::iter::successors(Some(meeting), |inner| Some(levels[inner.within? as usize]));
    let steps: Vec<_> = outwards.filter(|step| step.within.is_some()).collect();
    let name = |step: &Meeting| match u64::from(step.position) {
        position if step.is_tail => format!("what follows element {} of ", grouped(position)),
        position => format!("element {} of ", grouped(position + 1)),
    };
    let unnamed = steps.len().saturating_sub(MOST_LEVELS);
    let start = if unnamed > 0 { "a part of " } else { "" };
    format!("{start}{}{whole}", steps[unnamed..].iter().map(name).collect::<String>())
}
