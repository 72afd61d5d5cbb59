//! What keeps a student's code from changing the meaning of a graded cell.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::heap::{Heap, Symbol, Value};
use crate::syntax::Span;

/// A graded cell means what it would mean ungraded, so it shares its variables and its data with the student's code.
/// The exceptions are the names that it uses only to judge an answer, which that code can read but cannot change.
///
/// A built-in name has its built-in meaning in an expected value, and in the definitions that serve nothing else. Some
/// names have it everywhere, the check forms among them. Elsewhere the student's definitions hold, since an exercise
/// may be to write `APPEND`.
#[derive(Clone, Default)]
pub struct Seal {
    pub cell: Span,
    /// The expected values, and the code that serves only them.
    pub references: Vec<Span>,
    /// For each built-in name, an alias that has only that meaning, and whether it holds everywhere.
    pub built_ins: FxHashMap<Symbol, (Symbol, bool)>,
    /// The aliases that the cell is run with, in place of the top-level names that it keeps to itself. The plain name is
    /// given a copy of each value that the alias is given.
    pub own: FxHashMap<Symbol, Symbol>,
    /// The local variables that the cell keeps to itself.
    pub own_locals: FxHashSet<Symbol>,
    /// The lists whose operator is the student's, and so may be a macro.
    pub students_calls: FxHashSet<Span>,
    /// The places where the cell uses a macro of its own.
    pub macro_uses: FxHashSet<Span>,
}

impl Seal {
    /// One of the cell's top-level forms, with its aliases.
    pub fn renamed(&self, form: Value, heap: &mut Heap) -> Value {
        heap.rewrite(form, |_, atom, _| {
            atom.as_symbol().and_then(|name| self.own.get(&name)).map_or(atom, |&alias| Value::symbol(alias))
        })
    }

    /// The alias to look up in a built-in name's place, if it is sealed where it stands.
    pub fn meaning(&self, name: Symbol, is_in_expected_value: bool) -> Option<Symbol> {
        let &(alias, is_everywhere) = self.built_ins.get(&name)?;
        (is_everywhere || is_in_expected_value).then_some(alias)
    }

    pub fn is_reference(&self, place: Span) -> bool {
        self.references.iter().any(|reference| reference.encloses(place))
    }

    /// Whether a macro of the student's may have written the code at this place.
    pub fn may_be_students(&self, place: Span) -> bool {
        !self.cell.encloses(place)
            || !self.macro_uses.contains(&place)
                && self.students_calls.iter().any(|call| call.encloses(place))
    }
}
