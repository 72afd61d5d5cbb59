//! What each thing in the heap looks like, word by word.
//!
//! Pairs, closures and suspensions are known by their tags. In anything else, word 0 is a [`Header`].

use super::Value;
use super::value::tag;
use crate::base::numbered::numbered;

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
    /// The integer that `Op::Guess` found it will give, or NIL. While it is being forced, a place on the stack.
    pub const NOTE: usize = 3;
}

/// The fields of a frame. A frame of the dynamic chain has a countdown after its values: how many frames may
/// be added before the shadowed ones are taken out of the chain.
pub mod frame {
    pub const PARENT: usize = 1;
    pub const VALUES: usize = 2;
}

/// The fields of a call that waits in the heap.
pub mod pending {
    /// Its caller, or `NIL`.
    pub const NEXT: usize = 1;
    /// The return address at which it goes on.
    pub const RESUME: usize = 2;
    /// How many of the program's calls wait, from this one down.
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

/// The fields of a [`Sort::Procedure`]. Only a record type's constructor, accessors and the like have the last two.
pub mod procedure {
    pub const NAME: usize = 1;
    pub const PRIMITIVE: usize = 2;
    pub const TYPE: usize = 3;
    /// From here on, which fields of the record it uses.
    pub const PLACES: usize = 4;
}

/// The fields of a [`Sort::Instance`].
pub mod instance {
    pub const TYPE: usize = 1;
    pub const VALUES: usize = 2;
}

/// The field of a [`Sort::Type`] that lists the names of its instances' fields.
pub const FIELD_NAMES: usize = 2;

/// The further fields of a [`Sort::Type`] that is one of Racket's structure types.
pub mod structure {
    /// A type, or `FALSE`.
    pub const PARENT: usize = 3;
    pub const OPENNESS: usize = 4;
    /// A procedure that checks the fields of each new instance, or `FALSE`.
    pub const GUARD: usize = 5;
}

/// The fields of a [`Sort::Table`]. `library/scheme/tables.rs` describes its entries.
pub mod table {
    /// How keys are compared.
    pub const SAMENESS: usize = 1;
    pub const BUCKETS: usize = 2;
    pub const COUNT: usize = 3;
    /// The heap's epoch when addresses were hashed, or `FALSE` if none has been.
    pub const EPOCH: usize = 4;
    /// How many entries have ever been added.
    pub const ADDED: usize = 5;
    /// Only Racket's hashes and sets have this.
    pub const KIND: usize = 6;

    /// The bit of a hash that says that an address went into it.
    pub const HAS_ADDRESS: u32 = 1 << 31;
}

/// The first field of a promise (its suspension), a macro (its expander) or a continuation (its waiting calls).
pub const CONTENTS: usize = 1;

/// The second field of a continuation, if it was made inside some dynamic extent. A delimited continuation has a list
/// there instead, which `library/delimited.scm` describes.
pub const EXTENT: usize = 2;

numbered! {
    /// What a [`Kind::Record`] is, and what its fields are.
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
        /// A reference to a variable: its name, and then its frame and its field there. For a top-level variable,
        /// those two are NIL and the horizon that picks its version.
        Reference,
        /// What an expression inside a check gives if it fails: the message, the name that was never defined or `FALSE`,
        /// and whether it is an error that `CHECK-ERROR` accepts.
        Failure,
    }
}

numbered! {
    /// The kinds of object that start with a header.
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
}

impl Kind {
    #[inline(always)]
    pub(super) fn is_number(self) -> bool {
        matches!(self, Kind::Float | Kind::Integer | Kind::Ratio | Kind::Complex)
    }

    /// Whether the words after the header are bits, not values.
    #[inline(always)]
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

    /// Whether it is a record of this sort.
    #[inline(always)]
    pub fn is_of(self, sort: Sort) -> bool {
        self.is(Kind::Record) && self.detail() == sort as u32
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        Kind::ALL[(self.0 >> 4 & 0xf) as usize]
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0 >> 8) as usize & Self::LONGEST
    }

    /// The index of a frame's names (its shape), an integer's sign, a record's sort, a process's number, or the
    /// bytes that are unused in the last word.
    pub fn detail(self) -> u32 {
        (self.0 >> 36) as u32
    }
}
