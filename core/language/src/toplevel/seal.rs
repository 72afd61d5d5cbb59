//! The names in a graded cell that no definition of the student's may change.

use rustc_hash::FxHashMap;

use crate::dialect::{Dialect, Keyword};
use crate::heap::{Symbol, Symbols};
use crate::library::Builtin;
use crate::syntax::Span;

/// In the text of a graded cell, the check forms are always Lithp's. So is any built-in name in an expected value.
/// The expression under test sees the student's definitions, since an exercise may be to write `APPEND`.
#[derive(Clone)]
pub struct Seal {
    pub cell: Span,
    /// For each such name, an alias that has only the built-in meaning, and whether it is a check form.
    aliases: FxHashMap<Symbol, (Symbol, bool)>,
}

impl Seal {
    /// Seals those of the names that the dialect has built in.
    pub fn new<'n>(
        cell: Span,
        names: impl Iterator<Item = &'n str>,
        dialect: Dialect,
        symbols: &mut Symbols,
    ) -> Seal {
        let entry = |name| {
            let keyword = Keyword::named(name).filter(|keyword| keyword.is_named_in(&dialect));
            (keyword.is_some() || Builtin::find(name, dialect.libraries).is_some()).then(|| {
                let name = symbols.intern(name);
                (name, (symbols.built_in(name), keyword.is_some_and(Keyword::is_check)))
            })
        };
        Seal { cell, aliases: names.filter_map(entry).collect() }
    }

    /// The alias to look up in a name's place, if it is sealed where it stands.
    pub fn meaning(&self, name: Symbol, is_in_expected_value: bool) -> Option<Symbol> {
        let &(alias, is_check) = self.aliases.get(&name)?;
        (is_check || is_in_expected_value).then_some(alias)
    }
}
