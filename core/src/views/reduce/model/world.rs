//! What the reducer needs from the top level and the library.

use crate::dialect::Choices;
use crate::fault::Fault;
use crate::syntax::Datum;

/// The place from which a name is looked up: a closure's environment, or a point in the top level's history.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Viewpoint(pub usize);

impl Viewpoint {
    /// Sees the primitives, and nothing of the user's.
    pub const LIBRARY: Viewpoint = Viewpoint(0);
}

/// A value, as an expression that would make it.
pub enum Recipe {
    Text(Datum, Viewpoint),
    /// A pair that holds more than plain data.
    Pair(Box<[Recipe; 2]>),
    Stream(Box<[Recipe; 2]>),
}

pub enum Meaning {
    Defined(Recipe),
    /// The name is written as this value at once, as a variable that a closure captured would have been.
    Literal(Datum),
    /// A primitive with no side effect.
    Primitive,
    Refused(Obstacle),
    /// Nothing: the name is left standing.
    Free,
}

/// What substitution cannot model.
#[derive(Clone, Copy, Debug)]
pub enum Obstacle {
    Assignment,
    Effect,
    Jump,
    DynamicBinding,
    Identity,
    Macro,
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
                "asks whether two lists or procedures are the very same one. \
                 Substitution makes copies, so it cannot tell"
            }
            Obstacle::Macro => "is a macro, which works on the text of its operands and not on their values",
            Obstacle::Unwritable => {
                "has a value that cannot be written out as an expression of a modest size"
            }
            Obstacle::NoRule => "has no substitution rule",
        }
    }
}

pub trait World {
    fn choices(&self) -> Choices;

    fn lookup(&mut self, name: &str, from: Viewpoint) -> Meaning;

    /// Whether the user has given the name a meaning, which hides a keyword.
    fn is_bound(&self, name: &str, from: Viewpoint) -> bool;

    /// The error for a keyword that the dialect lacks.
    fn lacking(&self, keyword: &str) -> Option<Fault>;

    /// Runs the primitive of that name, whatever the user has since defined. `None` is a result that is
    /// not plain data of a modest size.
    fn apply(&mut self, primitive: &str, arguments: &[Datum]) -> Result<Option<Datum>, Fault>;

    fn interrupted(&mut self) -> bool;
}
