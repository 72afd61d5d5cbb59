//! What the reducer needs from the top level and the library.

use super::term::Delay;
use crate::dialect::Dialect;
use crate::fault::Fault;
use crate::syntax::Datum;

/// The place from which a name is looked up: a closure's environment, or a point in the top level's history.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Viewpoint(pub usize);

impl Viewpoint {
    /// Sees the primitives, and nothing of the user's.
    pub const LIBRARY: Viewpoint = Viewpoint(0);
    /// That of a form typed now.
    pub const TOP: Viewpoint = Viewpoint(1);
}

/// Tells apart the things that one name can mean: versions of a definition, and variables of frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    Version(u64),
    Variable { frame: usize, slot: usize },
}

/// A value, as an expression that would make it.
pub enum Description {
    Text(Datum, Viewpoint),
    /// The list of a procedure's parameters and body.
    Procedure(Datum, Viewpoint),
    Primitive(Primitive),
    /// A pair that holds more than plain data, and which of its parts are still put off.
    Pair(Box<[Description; 2]>, Option<Delay>),
}

pub enum Denotation {
    Defined(Identity, Description),
    /// The name is written as this value at once, as a variable that a closure captured would have been.
    Literal(Datum),
    Primitive(Primitive),
    Refused(Obstacle),
    /// Nothing: the name is left standing.
    Free,
}

/// A primitive with no side effect.
#[derive(Clone, Copy, Debug)]
pub struct Primitive {
    pub name: &'static str,
    /// Its place in the library, where one name may stand for several.
    pub number: u32,
    pub role: Behaviour,
    /// Where it was named. The dialect there decides such things as whether `/` is exact.
    pub from: Viewpoint,
}

/// What a primitive does, as far as the reducer must know it for operands that are not plain data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Behaviour {
    Cons,
    List,
    /// `CADR` and its kin, by their A's and D's.
    Select(&'static str),
    StreamTail,
    /// It needs to know only what kind of thing it is given.
    KindTest,
    /// It asks whether its two operands are one object.
    Sameness,
    Apply,
    /// It calls its first operand.
    Mapping,
    /// `IF`, as a function.
    If,
    Other,
}

/// Any value of one kind, for a [`Behaviour::KindTest`] to be tried on.
#[derive(Clone, Copy)]
pub enum StandIn {
    Procedure,
    Pair,
    Stream,
    Unspecified,
}

/// What a primitive gives, or why a trace cannot say. The outer error is the program's own.
pub type Computed = Result<Result<Datum, Obstacle>, Fault>;

/// What substitution cannot model.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    Assignment,
    Effect,
    Jump,
    DynamicBinding,
    Identity,
    Macro,
    Promise,
    OtherDialect,
    Unwritable,
    NoRule,
}

impl Obstacle {
    /// The rest of a sentence whose subject is the culprit.
    pub(super) fn reason(self) -> &'static str {
        match self {
            Obstacle::Assignment => {
                "is a side effect. Substitution copies a value to each place where it is used, \
                 so there is no one place left for an assignment to change"
            }
            Obstacle::Effect => {
                "has a side effect, or depends on one. Substitution may copy an expression or drop it, \
                 which is harmless only if the expression does nothing but give a value"
            }
            Obstacle::Jump => {
                "takes hold of the rest of the computation, and substitution rewrites one part at a time"
            }
            Obstacle::DynamicBinding => {
                "depends on who is calling, and substitution keeps no record of callers"
            }
            Obstacle::Identity => {
                "asks whether two lists, strings, procedures or the like are the very same one. \
                 Substitution makes copies, so it cannot tell"
            }
            Obstacle::Macro => "is a macro, which works on the text of its operands and not on their values",
            Obstacle::Promise => {
                "would give a stream's promise itself, and a trace has only the expression that was promised"
            }
            Obstacle::OtherDialect => {
                "holds code that was made in a dialect with other rules of evaluation, and a trace follows one set"
            }
            Obstacle::Unwritable => {
                "has a value that cannot be written out as an expression of a modest size"
            }
            Obstacle::NoRule => "has no substitution rule",
        }
    }
}

pub trait World {
    /// The dialect of the code that looks up names from there.
    fn dialect(&self, from: Viewpoint) -> Dialect;

    fn is_true(&mut self, value: &Datum) -> bool;

    fn lookup(&mut self, name: &str, from: Viewpoint) -> Denotation;

    /// The trace has come to need a definition that was looked up.
    fn note_reached(&mut self, identity: Identity);

    /// Whether the user has given the name a meaning, which hides a keyword or a primitive.
    fn is_bound(&self, name: &str, from: Viewpoint) -> bool;

    fn apply(&mut self, primitive: Primitive, arguments: &[Datum]) -> Computed;

    fn test(&mut self, primitive: Primitive, stand_in: StandIn) -> Computed;

    fn interrupted(&mut self) -> bool;
}
