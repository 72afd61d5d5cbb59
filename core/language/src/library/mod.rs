//! The primitives. Each is declared once, with its arity and its help text.

mod arguments;
mod arithmetic;
mod call;
mod checks;
mod control;
mod declare;
mod delimited;
mod equality;
mod femto;
mod interpreting;
mod intrinsic;
mod maclisp;
mod mathematics;
mod output;
mod pairs;
mod predicates;
mod properties;
mod quick;
pub mod racket;
mod scheme;
mod sequence;
mod source;
mod strings;
mod symbols;
mod system;
mod vectors;

use std::ops::Deref;
use std::sync::LazyLock;

pub use call::{Anonymous, Call, Introspect, Outcome, PrimitiveState, Role, Stop, unshared};
pub use declare::{Body, Control, Errand, Primitive};
pub use femto::{BOOT, NEW_CELL};
pub use intrinsic::Intrinsic;
pub use maclisp::is_of_its_day;
pub use properties::Properties;
pub use quick::{Manner, Quick};
use rustc_hash::FxHashMap;
pub use scheme::{Extent, is_here, library_name, words};

use crate::dialect::{Dialect, Keyword, Libraries};
use crate::heap::Value;
use crate::syntax::Notation;

/// The primitives on one subject: the library that they are in unless they name others, those that are written in
/// Rust, and the text of those that are written in Lisp.
#[derive(Clone, Copy)]
struct Chapter(Libraries, &'static [Primitive], &'static str);

impl Chapter {
    fn primitives(self) -> impl Iterator<Item = Primitive> {
        let Chapter(library, in_rust, in_lisp) = self;
        let all = in_rust.iter().copied().chain(source::definitions(in_lisp));
        all.map(move |one| if one.libraries.is_empty() { one.on(&[library]) } else { one })
    }
}

static CHAPTERS: &[Chapter] = &[
    Chapter(Libraries::COMMON, pairs::PRIMITIVES, ""),
    Chapter(Libraries::COMMON, predicates::PRIMITIVES, ""),
    Chapter(Libraries::COMMON, arithmetic::PRIMITIVES, ""),
    Chapter(Libraries::MODERN, mathematics::PRIMITIVES, ""),
    Chapter(Libraries::MODERN, &[], include_str!("lists.scm")),
    Chapter(Libraries::MODERN, &[], include_str!("mapping.scm")),
    Chapter(Libraries::MODERN, &[], include_str!("streams.scm")),
    Chapter(Libraries::MODERN, strings::PRIMITIVES, include_str!("strings.scm")),
    Chapter(Libraries::MODERN, symbols::PRIMITIVES, include_str!("symbols.scm")),
    Chapter(Libraries::MODERN, properties::PRIMITIVES, include_str!("properties.scm")),
    Chapter(Libraries::MODERN, vectors::PRIMITIVES, include_str!("vectors.scm")),
    Chapter(Libraries::COMMON, output::PRIMITIVES, include_str!("output.scm")),
    Chapter(Libraries::MODERN, system::PRIMITIVES, include_str!("system.scm")),
    Chapter(Libraries::COMMON, control::PRIMITIVES, include_str!("control.scm")),
    Chapter(Libraries::MODERN, delimited::PRIMITIVES, include_str!("delimited.scm")),
    Chapter(Libraries::MODERN, checks::PRIMITIVES, include_str!("checks.scm")),
    Chapter(Libraries::COMMON, arguments::PRIMITIVES, ""),
    Chapter(Libraries::COMMON, equality::PRIMITIVES, include_str!("equality.scm")),
    Chapter(Libraries::COMMON, interpreting::PRIMITIVES, ""),
    Chapter(Libraries::FEMTO, femto::PRIMITIVES, ""),
    Chapter(Libraries::MACLISP_PROPER, maclisp::PRIMITIVES, include_str!("maclisp.scm")),
];

/// A primitive under one of its names.
pub struct Builtin {
    pub name: &'static str,
    pub value: Value,
    pub least: usize,
    pub most: usize,
    declaration: Primitive,
}

impl Deref for Builtin {
    type Target = Primitive;

    fn deref(&self) -> &Primitive {
        &self.declaration
    }
}

#[derive(Default)]
struct Index {
    builtins: Vec<Builtin>,
    by_name: FxHashMap<&'static str, Vec<usize>>,
    by_intrinsic: FxHashMap<Intrinsic, usize>,
}

static INDEX: LazyLock<Index> = LazyLock::new(|| {
    let mut index = Index::default();
    let chapters = CHAPTERS.iter().chain(scheme::CHAPTERS).copied().chain(racket::chapters());
    for declaration in chapters.flat_map(Chapter::primitives) {
        let (least, most) = declaration.arity();
        for name in declaration.names.split(' ') {
            let number = index.builtins.len();
            index.by_name.entry(name).or_default().push(number);
            if let Some(intrinsic) = declaration.intrinsic {
                index.by_intrinsic.entry(intrinsic).or_insert(number);
            }
            index.builtins.push(Builtin {
                name,
                value: Value::primitive(number as u32).marked(declaration.quick as u8),
                least,
                most,
                declaration,
            });
        }
    }
    index
});

impl Intrinsic {
    /// The primitive, under the first of its names.
    pub fn builtin(self) -> &'static Builtin {
        &INDEX.builtins[INDEX.by_intrinsic[&self]]
    }
}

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

    /// The primitives that users know by this name, in whatever library.
    pub fn named(name: &str) -> impl Iterator<Item = &'static Builtin> + use<> {
        Self::with_name(name).filter(|builtin| !builtin.is_hidden())
    }

    /// What a name means to a dialect with these libraries. A later declaration takes an earlier one's place.
    pub fn find(name: &str, libraries: Libraries) -> Option<&'static Builtin> {
        match name.strip_prefix(racket::QUALIFIER) {
            Some(name) => Self::with_name(name).find(|builtin| {
                builtin.libraries == Libraries::RACKET && (builtin.is_macro() || !builtin.is_hidden())
            }),
            None => Self::named(name).filter(|builtin| builtin.libraries.intersects(libraries)).last(),
        }
    }

    /// What a name means inside Racket's library.
    pub fn internal_to_racket(name: &str, libraries: Libraries) -> Option<&'static Builtin> {
        match name.strip_prefix("SCHEME:") {
            Some(name) => Self::find(name, libraries - Libraries::RACKET),
            None if name.starts_with('%') => Self::internal(name),
            None => Self::find(name, libraries),
        }
    }

    /// What a name means inside the library.
    pub fn internal(name: &str) -> Option<&'static Builtin> {
        Self::with_name(name).find(|builtin| builtin.libraries != Libraries::FEMTO)
    }

    /// The primitive that does the work when this one answers [`Stop::Defer`].
    pub fn twin(&self) -> &'static Builtin {
        self.declaration.twin.and_then(Self::internal).expect("a primitive that defers declares its twin")
    }

    /// Whether its definition is in Lisp, and it has a shortcut to try first.
    pub fn has_shortcut_past_lisp(&self) -> bool {
        matches!(self.body, Body::Lisp(_)) && self.declaration.quick != Quick::InLisp
    }

    /// The pattern that a primitive of this name declares for what is left after a call: see [`Primitive::pending`].
    pub fn pending_after(name: &str, call: &str) -> Option<&'static str> {
        let mut declared = Self::with_name(name).flat_map(|builtin| builtin.declaration.pending);
        declared.find(|(awaited, _)| awaited.eq_ignore_ascii_case(call)).map(|&(_, pattern)| pattern)
    }

    /// The notation that its Lisp is written in. A lazy body is compiled for each caller's dialect, so is not Racket.
    pub fn notation(&self) -> Notation {
        if self.libraries == Libraries::RACKET && !self.is_lazy { Notation::Racket } else { Notation::Modern }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.body, Body::Constant(_))
            || self.is_macro() && self.parameters.is_empty() && !self.is_hidden()
    }

    /// Whether it is a macro. One that takes nothing is used without parentheses, as `pi` is.
    pub fn is_macro(&self) -> bool {
        matches!(self.body, Body::Rules(_))
    }

    /// Whether it is one of RackUnit's macros that make one check, such as `check-true` or `test-true`.
    pub fn is_check(&self) -> bool {
        let twin = self.name.strip_prefix("TEST-").and_then(|rest| Self::internal(&format!("CHECK-{rest}")));
        self.is_macro() && (self.name.starts_with("CHECK") || twin.is_some())
    }

    pub fn is_hidden(&self) -> bool {
        self.name.starts_with('%')
    }

    fn with_name(name: &str) -> impl Iterator<Item = &'static Builtin> + use<> {
        INDEX.by_name.get(name).into_iter().flatten().map(|&number| &INDEX.builtins[number])
    }
}

/// The names of a dialect's primitives, and then of its keywords, in upper case.
pub fn built_in_names<'n>(dialect: Dialect) -> impl Iterator<Item = &'n str> {
    let primitives = Builtin::all().filter(move |builtin| {
        Builtin::find(builtin.name, dialect.libraries).is_some_and(|found| found.value == builtin.value)
    });
    let keywords = Keyword::all().filter(move |keyword| keyword.is_in(&dialect));
    let names =
        primitives.map(|builtin| builtin.name).chain(keywords.flat_map(|keyword| keyword.0.names.split(' ')));
    names.map(|name| -> &str { name })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::Reader;

    #[test]
    fn every_definition_in_lisp_is_one_whole_expression() {
        for builtin in &INDEX.builtins {
            if let Body::Lisp(text) | Body::Rules(text) = builtin.body {
                let mut reader = Reader::new(text, 0, builtin.notation());
                assert!(reader.next_datum().is_ok() && reader.is_finished(), "{}", builtin.name);
                assert_eq!(builtin.help.is_empty(), builtin.is_hidden(), "{}", builtin.name);
            }
        }
    }

    #[test]
    fn no_two_hidden_primitives_have_one_name() {
        let shared =
            INDEX.by_name.iter().filter(|(name, bearers)| name.starts_with('%') && bearers.len() > 1);
        assert_eq!(shared.map(|(name, _)| *name).collect::<Vec<_>>(), [""; 0]);
    }
}
