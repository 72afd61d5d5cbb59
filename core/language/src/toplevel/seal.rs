//! What keeps a student's code from changing the meaning of a graded cell.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::heap::{Heap, Symbol, Value};
use crate::syntax::Span;

/// A graded cell is run with an alias in place of each of its own variables, as a hygienic macro's template is. No
/// text of the student's has those aliases, so their code reaches such a variable only if the cell hands it over.
///
/// A built-in name has its built-in meaning in an expected value, and in the code that serves one. Some names have it
/// everywhere, the check forms among them. Elsewhere the student's definitions hold, since an exercise may be to
/// write `APPEND`.
#[derive(Clone, Default)]
pub struct Seal {
    pub cell: Span,
    /// The expected values, and the code that serves them.
    pub references: Vec<Span>,
    /// For each built-in name, an alias that has only that meaning, and whether it holds everywhere.
    pub built_ins: FxHashMap<Symbol, (Symbol, bool)>,
    /// For each top-level form, the aliases that take the place of its names.
    pub renamings: FxHashMap<Span, FxHashMap<Symbol, Symbol>>,
    /// The aliases of the cell's top-level names. Each means what its name does, until the cell defines or assigns it.
    pub own: FxHashSet<Symbol>,
    /// The aliases, top-level or local, that some expected value depends on.
    pub expected: FxHashSet<Symbol>,
    /// The lists whose operator is the student's, and so may be a macro.
    pub students_calls: Vec<Span>,
    /// The places where the cell itself names a variable to assign, or uses a macro of its own.
    pub targets: FxHashSet<Span>,
}

impl Seal {
    /// One of the cell's top-level forms, with its aliases.
    pub fn renamed(&self, form: Value, span: Span, heap: &mut Heap) -> Value {
        let Some(aliases) = self.renamings.get(&span) else { return form };
        heap.rewrite(form, |_, atom, _| {
            atom.as_symbol().and_then(|name| aliases.get(&name)).map_or(atom, |&alias| Value::symbol(alias))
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
            || !self.targets.contains(&place) && self.students_calls.iter().any(|call| call.encloses(place))
    }
}
