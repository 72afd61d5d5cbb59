//! The primitives. Each is declared once, with its arity and its help text.

mod arguments;
mod arithmetic;
mod call;
mod control;
mod declare;
mod femto;
mod lists;
mod mapping;
mod mathematics;
mod output;
mod pairs;
mod predicates;
mod shortcuts;
mod streams;
mod strings;
mod symbols;
mod vectors;
mod world;

use std::ops::Deref;
use std::sync::LazyLock;

pub use call::{Anonymous, Call, Introspect, Memory, Outcome, Role, Stop};
pub use declare::{Body, Control, Primitive};
pub use femto::{BOOT, NEW_CELL};
use rustc_hash::FxHashMap;

use crate::dialect::Shelves;
use crate::heap::Value;

static DECLARATIONS: &[&[Primitive]] = &[
    pairs::PRIMITIVES,
    predicates::PRIMITIVES,
    arithmetic::PRIMITIVES,
    mathematics::PRIMITIVES,
    shortcuts::PRIMITIVES,
    lists::PRIMITIVES,
    mapping::PRIMITIVES,
    streams::PRIMITIVES,
    strings::PRIMITIVES,
    symbols::PRIMITIVES,
    vectors::PRIMITIVES,
    output::PRIMITIVES,
    world::PRIMITIVES,
    control::PRIMITIVES,
    arguments::PRIMITIVES,
    femto::PRIMITIVES,
];

/// A primitive under one of its names.
pub struct Builtin {
    pub name: &'static str,
    pub value: Value,
    pub least: usize,
    pub most: usize,
    declaration: &'static Primitive,
}

impl Deref for Builtin {
    type Target = Primitive;

    fn deref(&self) -> &Primitive {
        self.declaration
    }
}

struct Index {
    builtins: Vec<Builtin>,
    by_name: FxHashMap<&'static str, Vec<usize>>,
}

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut index = Index { builtins: Vec::new(), by_name: FxHashMap::default() };
    for declaration in DECLARATIONS.iter().copied().flatten() {
        let (least, most) = declaration.arity();
        for name in declaration.names.split(' ') {
            let number = index.builtins.len();
            index.by_name.entry(name).or_default().push(number);
            index.builtins.push(Builtin {
                name,
                value: Value::primitive(number as u32),
                least,
                most,
                declaration,
            });
        }
    }
    index
});

impl Builtin {
    /// Every primitive that a user can name.
    pub fn all() -> impl Iterator<Item = &'static Builtin> {
        INDEX.builtins.iter().filter(|builtin| !builtin.is_hidden())
    }

    /// The primitive that a value is, if it is one.
    #[inline]
    pub fn of(value: Value) -> Option<&'static Builtin> {
        INDEX.builtins.get(value.as_primitive()? as usize)
    }

    /// The primitives that users know by this name, on whatever shelf.
    pub fn named(name: &str) -> impl Iterator<Item = &'static Builtin> + use<> {
        Self::with_name(name).filter(|builtin| !builtin.is_hidden())
    }

    /// What a name means to a dialect with these shelves.
    pub fn find(name: &str, shelves: Shelves) -> Option<&'static Builtin> {
        Self::named(name).find(|builtin| builtin.shelves.meets(shelves))
    }

    /// What a name means inside the library.
    pub fn internal(name: &str) -> Option<&'static Builtin> {
        Self::with_name(name).find(|builtin| builtin.shelves != Shelves::FEMTO)
    }

    /// A primitive that the machine or the compiler itself calls.
    pub fn required(name: &str) -> &'static Builtin {
        Self::internal(name).unwrap_or_else(|| panic!("the library declares {name}"))
    }

    /// The first of its declaration's names, which its other spellings share.
    pub fn first_name(&self) -> &'static str {
        self.declaration.original.split(' ').next().unwrap_or(self.name)
    }

    pub fn is_hidden(&self) -> bool {
        self.name.starts_with('%')
    }

    fn with_name(name: &str) -> impl Iterator<Item = &'static Builtin> + use<> {
        INDEX.by_name.get(name).into_iter().flatten().map(|&number| &INDEX.builtins[number])
    }
}
