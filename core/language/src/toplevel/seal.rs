//! The names in a graded cell that no definition of the student's may change.

use rustc_hash::FxHashMap;

use crate::dialect::{Dialect, Keyword};
use crate::heap::{Symbol, Symbols};
use crate::library::Builtin;
use crate::syntax::Span;

/// In the text of a graded cell, a built-in name has its built-in meaning in an expected value, and in the definitions
/// that serve only expected values. Some names have it everywhere, the check forms among them. Elsewhere the student's
/// definitions hold, since an exercise may be to write `APPEND`.
#[derive(Clone)]
pub struct Seal {
    pub cell: Span,
    /// The definitions that serve only expected values.
    pub references: Vec<Span>,
    /// For each built-in name, an alias that has only that meaning, and whether it holds everywhere.
    aliases: FxHashMap<Symbol, (Symbol, bool)>,
    /// For a name that the cell defines, an alias that only the cell can reach. The student's code gets a copy of what
    /// that is defined as, and so can read it, but neither assign nor change it.
    pub own: FxHashMap<Symbol, Symbol>,
}

impl Seal {
    /// Seals the names that the dialect has built in. Each comes with whether it is to be sealed everywhere.
    pub fn new<'n>(
        cell: Span,
        references: Vec<Span>,
        names: impl Iterator<Item = (&'n str, bool)>,
        dialect: Dialect,
        symbols: &mut Symbols,
    ) -> Seal {
        let entry = |(name, is_everywhere)| {
            let is_keyword = Keyword::named(name).is_some_and(|keyword| keyword.is_named_in(&dialect));
            (is_keyword || Builtin::find(name, dialect.libraries).is_some()).then(|| {
                let name = symbols.intern(name);
                (name, (symbols.built_in(name), is_everywhere))
            })
        };
        Seal { cell, references, aliases: names.filter_map(entry).collect(), own: FxHashMap::default() }
    }

    /// The alias to look up in a name's place, if it is sealed where it stands.
    pub fn meaning(&self, name: Symbol, is_in_expected_value: bool) -> Option<Symbol> {
        let &(alias, is_everywhere) = self.aliases.get(&name)?;
        (is_everywhere || is_in_expected_value).then_some(alias)
    }
}
