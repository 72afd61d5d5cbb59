//! Dialects: a row of the table, and the modifiers that change one choice in it.

mod catalog;
mod choices;
mod describe;
mod habits;
mod keyword;
mod modifier;
mod own;
mod table;

use std::fmt;
use std::ops::Deref;

pub use catalog::{ROWS, Row};
pub use choices::{
    Cells, Choices, Errors, Features, Labels, Libraries, Order, Pairs, Passing, Procedures, Scope,
    Structures, TopLevel,
};
pub use describe::QUESTIONS;
pub use habits::{command_habit, habit};
pub use keyword::{Keyword, Special, lacking};
pub use modifier::{MODIFIERS, Modifier};
pub use own::{Interpreter, Named, Namespace, Naming, Own, OwnDialects, Written, free_name};

use crate::base::wording::{did_you_mean, first_in_prose, in_prose};

/// A longer list of dialects is cut, with a count.
const MOST_NAMED: usize = 12;

/// A named dialect with its modifiers applied. It dereferences to its choices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dialect {
    row: u8,
    choices: Choices,
}

impl Default for Dialect {
    fn default() -> Self {
        Dialect { row: 0, choices: ROWS[0].choices }
    }
}

impl Deref for Dialect {
    type Target = Choices;

    fn deref(&self) -> &Choices {
        &self.choices
    }
}

impl Dialect {
    pub fn all() -> impl Iterator<Item = Dialect> {
        (0..).zip(ROWS).map(|(row, Row { choices, .. })| Dialect { row, choices: *choices })
    }

    /// The whole family, in the order in which to name dialects to a user.
    pub fn common_first() -> impl Iterator<Item = Dialect> {
        [true, false]
            .into_iter()
            .flat_map(|wanted| Dialect::all().filter(move |it| it.row().is_common() == wanted))
    }

    pub fn row(&self) -> &'static Row {
        &ROWS[usize::from(self.row)]
    }

    /// Reads a name such as `lexical+need`. The error is a sentence for the user.
    pub fn parse(text: &str) -> Result<Dialect, String> {
        let text = text.to_lowercase();
        let (name, modifiers) = text.split_at(text.find('+').unwrap_or(text.len()));
        let dialect =
            Dialect::all().find(|dialect| dialect.row().name == name).ok_or_else(|| match name {
                "" => format!("A modifier needs a dialect before it, as in `{}{text}`.", Dialect::default()),
                _ => {
                    let offer = did_you_mean(name, ROWS.iter().map(|row| row.name));
                    format!("There is no dialect `{name}`.{offer} `%dialects all` lists them.")
                }
            })?;
        dialect.with_modifiers(name, modifiers)
    }

    /// This dialect with a late top level, under the name of a row if one has just those choices.
    pub fn thawed(self) -> Dialect {
        let thawed = self.modified(Modifier::TopLevel(TopLevel::Late)).unwrap_or(self);
        Dialect::all().find(|row| row.choices == thawed.choices).unwrap_or(thawed)
    }

    /// A dialect that differs in its scope rule, and at most in how it keeps a top level that is not frozen.
    pub fn relative_with_scope(self, scope: Scope) -> Dialect {
        let modified = Dialect { choices: Choices { scope, ..self.choices }, ..self };
        let is_alike = |row: &Dialect| {
            (row.top_level == TopLevel::Frozen) == (self.top_level == TopLevel::Frozen)
                && Choices { top_level: self.top_level, ..row.choices } == modified.choices
        };
        Dialect::all().filter(is_alike).last().unwrap_or(modified)
    }

    /// A dialect with every form that binds a name, for finding the free names of any definition.
    /// Only those of the report and of MacLISP are left out unless this dialect has them, since elsewhere they are common names.
    pub fn with_every_form(self) -> Dialect {
        use Features as F;
        let binders = F::FLUIDS | F::ASETQ | F::MACROLET | F::GLOBAL_DEFINE;
        let others = F::PROCESSES | F::CALLERS_ENVIRONMENT | F::COMBINATIONS;
        let of_scheme = F::HYGIENE | F::REPORT_FORMS | F::RACKET_FORMS;
        let of_maclisp = F::DEFUN | F::PROG | F::THROW | F::SETQ_PAIRS;
        let libraries = ROWS[0].choices.libraries | self.libraries & (Libraries::SCHEME | Libraries::RACKET);
        let mut choices = Choices {
            libraries,
            cells: self.cells,
            is_unhygienic: self.is_unhygienic,
            ..ROWS[0].choices.with(&[binders, others, self.features & (of_scheme | of_maclisp)])
        };
        // These share their names with forms of other shapes.
        choices.features.set(F::CATCH, !self.has(F::THROW));
        choices.features.set(F::DO, !self.has(F::PROG));
        Dialect { row: 0, choices }
    }

    /// A dialect that spells values as this one does, for drawing what an interpreter was seen to do.
    pub fn as_drawn(self, scope: Scope, procedures: Procedures, is_frozen: bool) -> Dialect {
        let top_level = match self.top_level {
            _ if is_frozen => TopLevel::Frozen,
            TopLevel::ValueCells => TopLevel::ValueCells,
            _ => TopLevel::Assigned,
        };
        let choices = Choices { scope, procedures, top_level, cells: Cells::One, ..self.choices };
        Dialect { choices: choices.with(&[Features::LAMBDA]), ..self }
    }

    pub fn with_lexical_scope(self) -> Dialect {
        Dialect { choices: Choices { scope: Scope::Lexical, ..self.choices }, ..self }
    }

    /// The language that library procedures are written in, when this dialect calls them. It is the
    /// default one, but it keeps the caller's ways with data, and with `lazy` its suspended pairs.
    pub fn for_library(self, lazy: bool) -> Dialect {
        let borrowed = Features::of(&[
            Features::CAR_OF_NIL,
            Features::COMBINATIONS,
            Features::OPEN_LAMBDA,
            Features::PRIMITIVES_BY_NAME,
            Features::RATIOS,
            Features::UNSPECIFIED_VALUE,
            Features::MULTIPLE_VALUES,
        ]);
        let features = (ROWS[0].choices.features - borrowed) | (self.features & borrowed);
        let pairs = if lazy && self.cons_suspends() { Pairs::Suspended } else { Pairs::Evaluated };
        let Choices { falsehood, is_unhygienic, case, notation, .. } = self.choices;
        let choices =
            Choices { pairs, features, falsehood, is_unhygienic, case, notation, ..ROWS[0].choices };
        Dialect { choices, ..self }
    }

    /// The dialect in which to read an interpreter's programs, hand them over and print their values, if they are like this one's.
    pub fn for_interpreted_programs(self) -> Dialect {
        let library = self.for_library(false);
        Dialect { choices: Choices { libraries: self.libraries, ..library.choices }, ..library }
    }

    /// The dialect in which an interpreter calls primitives, so that they behave as this one's do.
    pub fn for_primitives(self) -> Dialect {
        let library = self.for_library(true);
        Dialect { choices: Choices { structures: self.structures, ..library.choices }, ..library }
    }

    /// The dialect of the Lisp that is supplied to such an interpreter. It needs `STRCONS` to make a lazy pair.
    pub fn for_supplies(self) -> Dialect {
        let library = self.for_library(false);
        Dialect { choices: library.choices.with(&[Features::COMBINATIONS]), ..library }
    }

    /// The language that Racket's library is written in, whichever dialect calls it.
    pub fn of_racket_library() -> Dialect {
        Dialect::all().find(|row| row.choices == table::RACKET).unwrap_or_default()
    }

    /// The dialect for a `#lang` line. One that names a language that Lithp lacks is refused there.
    pub fn for_language(name: &str) -> Dialect {
        let is_scheme = name.contains("sicp") || matches!(name, "r5rs" | "r7rs");
        let choices = if is_scheme { table::SCHEME } else { table::RACKET };
        Dialect::all().find(|row| row.choices == choices).unwrap_or_default()
    }

    /// The dialects that pass a test, named in a phrase: "`setq`, `state` and `lithp`".
    pub fn those_with(test: impl Fn(&Choices) -> bool) -> String {
        let names: Vec<_> = Dialect::common_first().filter(|it| test(it)).map(|it| it.row().name).collect();
        if names.len() > MOST_NAMED { first_in_prose(&names, MOST_NAMED / 2) } else { in_prose(names) }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", self.row().name, self.modifiers_beyond(&self.row().choices))
    }
}
