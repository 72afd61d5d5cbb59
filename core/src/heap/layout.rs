//! What each thing in the heap looks like, word by word.

use super::Value;
use super::value::tag;

/// The fields of a pair.
pub mod pair {
    pub const CAR: usize = 0;
    pub const CDR: usize = 1;
}

/// The fields of a closure.
pub mod closure {
    pub const CODE: usize = 0;
    /// A frame, or `NIL` for the top level.
    pub const ENVIRONMENT: usize = 1;
}

/// The fields of a suspension. Once it is forced, `CODE` is `Value::FORCED` and only `VALUE` is left.
pub mod thunk {
    pub const CODE: usize = 0;
    pub const ENVIRONMENT: usize = 1;
    pub const VALUE: usize = 1;
    /// The dynamic chain to run in, or `ABSENT` for that of whoever forces it.
    pub const CHAIN: usize = 2;
    /// An integer that its value is known to be, or the place on the stack where it is being forced.
    pub const NOTE: usize = 3;
}

/// The fields of a frame. A frame of the dynamic chain has one more after its values: how many more may be
/// added before the chain is tidied.
pub mod frame {
    pub const PARENT: usize = 1;
    pub const VALUES: usize = 2;
}

/// The fields of a call that waits in the heap.
pub mod pending {
    /// Its caller, or `NIL`.
    pub const NEXT: usize = 1;
    /// The address that returns to it.
    pub const RESUME: usize = 2;
    /// How many calls wait, from it down.
    pub const DEPTH: usize = 3;
    pub const REGISTERS: usize = 4;
}

/// The fields of a process. Its number is in its header.
pub mod process {
    /// Its calls, or `ABSENT` if it is running or has finished.
    pub const PENDING: usize = 1;
    pub const IS_STARTED: usize = 2;
    /// Its dynamic extent, while it is not running.
    pub const EXTENT: usize = 3;
    /// The largest number that a header has room for.
    pub const MOST: u32 = (1 << 28) - 1;
}

/// The fields of a [`Sort::Reference`].
pub mod reference {
    pub const NAME: usize = 1;
    pub const FRAME: usize = 2;
    pub const PLACE: usize = 3;
}

/// The one field of a promise (its suspension), a macro (its expander) or a continuation (its pending work).
pub const CONTENTS: usize = 1;

/// The second field of a continuation, if it was made inside some dynamic extent.
pub const EXTENT: usize = 2;

/// What a [`Kind::Record`] is, and what its fields are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// Its type, and then the fields that the type names.
    Instance,
    /// A name, and a list of the names of the fields.
    Type,
    /// A procedure that the library made: a name or `FALSE`, a primitive, and whatever that needs. A call hands
    /// the record and the arguments to the primitive.
    Procedure,
    /// Any number of values but one, on their way to a continuation.
    Values,
    /// A message, a list of irritants, and the number of a kind of fault.
    Error,
    Port,
    Table,
    /// A list of the sets of names that it imports.
    Environment,
    /// A `SYNTAX-RULES` expression, and how many frames were around it.
    Rules,
    /// What `IMPORT` defines a name as: the symbol that it stands for.
    Synonym,
    /// Part of a macro's expansion, whose names are not to be renamed.
    Closed,
    /// A variable that another stands for: its name, its frame or NIL, and its field there or its horizon.
    Reference,
    /// What an expression inside a check gives if it fails: the message, and the name that was unbound or `FALSE`.
    Failure,
}

impl Sort {
    pub(super) const ALL: [Sort; 13] = {
        use Sort::*;
        [
            Instance,
            Type,
            Procedure,
            Values,
            Error,
            Port,
            Table,
            Environment,
            Rules,
            Synonym,
            Closed,
            Reference,
            Failure,
        ]
    };
}

/// The kinds of object that start with a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Float,
    Integer,
    String,
    Ratio,
    Vector,
    Frame,
    /// Stands for a frame in a dynamic chain, with a parent of its own. Its one value is that frame.
    Alias,
    Promise,
    Macro,
    Continuation,
    /// One call's registers, moved from the stack into a continuation.
    Pending,
    Process,
    Complex,
    Bytes,
    /// A few values, whose meaning its [`Sort`] gives.
    Record,
}

impl Kind {
    const ALL: [Kind; 15] = {
        use Kind::*;
        [
            Float,
            Integer,
            String,
            Ratio,
            Vector,
            Frame,
            Alias,
            Promise,
            Macro,
            Continuation,
            Pending,
            Process,
            Complex,
            Bytes,
            Record,
        ]
    };

    #[inline(always)]
    pub(super) fn is_number(self) -> bool {
        matches!(self, Kind::Float | Kind::Integer | Kind::Ratio | Kind::Complex)
    }

    /// Whether the words after the header are bits, not values.
    pub fn is_raw(self) -> bool {
        matches!(self, Kind::Float | Kind::Integer | Kind::String | Kind::Bytes)
    }
}

/// An object's first word: its kind, how many words follow, and a number that the kind gives a meaning to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub(super) u64);

impl Header {
    pub const LONGEST: usize = (1 << 28) - 1;

    pub const fn new(kind: Kind, length: usize, detail: u32) -> Header {
        Header((detail as u64) << 36 | (length as u64) << 8 | (kind as u64) << 4 | tag::HEADER)
    }

    #[inline(always)]
    pub fn of(word: Value) -> Header {
        Header(word.0)
    }

    #[inline(always)]
    pub fn word(self) -> Value {
        Value(self.0)
    }

    #[inline(always)]
    pub fn is(self, kind: Kind) -> bool {
        self.0 >> 4 & 0xf == kind as u64
    }

    pub fn kind(self) -> Kind {
        Kind::ALL[(self.0 >> 4 & 0xf) as usize]
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0 >> 8) as usize & Self::LONGEST
    }

    /// A frame's shape, an integer's sign, a record's sort, or the bytes that are unused in the last word.
    pub fn detail(self) -> u32 {
        (self.0 >> 36) as u32
    }
}
