//! Dialects: a row of the table, and the modifiers that change one choice in it.

mod catalog;
mod choices;
mod describe;
mod habits;
mod keyword;
mod table;

use std::fmt;
use std::ops::Deref;

pub use catalog::{ROWS, Row};
pub use choices::{
    Cells, Choices, Errors, Features, Labels, Libraries, Pairs, Passing, Procedures, Scope, TopLevel,
};
pub use describe::QUESTIONS;
pub use habits::{command_habit, habit};
pub use keyword::{Keyword, Special, lacking};

use crate::base::wording::{did_you_mean, first_in_prose, in_prose};

/// A longer list of dialects is cut, with a count.
const MOST_NAMED: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Scope(Scope),
    TopLevel(TopLevel),
    /// A late top level that also keeps its values fresh.
    Reactive,
    Passing(Passing),
}

impl Modifier {
    fn question(self) -> std::mem::Discriminant<Modifier> {
        std::mem::discriminant(&if self == Modifier::Reactive {
            Modifier::TopLevel(TopLevel::Late)
        } else {
            self
        })
    }
}

pub const MODIFIERS: [(&str, Modifier, &str); 8] = [
    ("lexical", Modifier::Scope(Scope::Lexical), "A call extends the environment of the closure."),
    ("dynamic", Modifier::Scope(Scope::Dynamic), "A call extends the environment of the caller."),
    ("frozen", Modifier::TopLevel(TopLevel::Frozen), "A definition sees only those made before it."),
    ("late", Modifier::TopLevel(TopLevel::Late), "A free name means its newest definition."),
    ("reactive", Modifier::Reactive, "As with late, and a value is defined again when what it read changes."),
    ("value", Modifier::Passing(Passing::Value), "Operands are evaluated before the call."),
    ("name", Modifier::Passing(Passing::Name), "An operand is evaluated at each use."),
    (
        "need",
        Modifier::Passing(Passing::Need),
        "An operand is evaluated at most once; CONS and LIST suspend too.",
    ),
];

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

    pub fn row(&self) -> &'static Row {
        &ROWS[usize::from(self.row)]
    }

    /// Reads a name such as `lexical+need`. The error is a sentence for the user.
    pub fn parse(text: &str) -> Result<Dialect, String> {
        let text = text.to_lowercase();
        let mut parts = text.split('+');
        let name = parts.next().unwrap_or_default();
        let mut dialect =
            Dialect::all().find(|dialect| dialect.row().name == name).ok_or_else(|| match name {
                "" => format!("A modifier needs a dialect before it, as in `{}{text}`.", Dialect::default()),
                _ => {
                    let offer = did_you_mean(name, ROWS.iter().map(|row| row.name));
                    format!("There is no dialect `{name}`.{offer} `%dialects` lists them.")
                }
            })?;
        let mut applied: Vec<(&str, Modifier)> = Vec::new();
        for word in parts {
            let Some(&(_, modifier, _)) = MODIFIERS.iter().find(|(name, ..)| *name == word) else {
                let names = || MODIFIERS.iter().map(|(name, ..)| format!("+{name}"));
                let offer = did_you_mean(&format!("+{word}"), names());
                return Err(format!(
                    "There is no modifier `+{word}`.{offer} They are {}.",
                    in_prose(names())
                ));
            };
            let rivals = |other: &Modifier| *other != modifier && other.question() == modifier.question();
            if let Some((rival, _)) = applied.iter().find(|(_, other)| rivals(other)) {
                return Err(format!(
                    "`+{rival}` and `+{word}` answer the same question differently. Choose one."
                ));
            }
            dialect = dialect
                .modified(modifier)
                .map_err(|why| format!("`{name}+{word}` has no meaning: {why}."))?;
            applied.push((word, modifier));
        }
        Ok(dialect)
    }

    /// Whether a name such as `lexical+name` says how operands are passed.
    pub fn names_passing(text: &str) -> bool {
        let passings = MODIFIERS.iter().filter(|(_, modifier, _)| matches!(modifier, Modifier::Passing(_)));
        let is_passing =
            |word: &str| passings.clone().any(|(name, ..)| word.trim().eq_ignore_ascii_case(name));
        text.split('+').skip(1).any(is_passing)
    }

    /// This dialect with one choice changed, or the reason why that has no meaning.
    pub fn modified(mut self, modifier: Modifier) -> Result<Dialect, &'static str> {
        let own = self.row().choices;
        if matches!(modifier, Modifier::TopLevel(_)) {
            self.choices.is_reactive = false;
        }
        match (modifier, self.procedures) {
            _ if self.has(Features::REFLECTION) => {
                return Err(
                    "it is a whole system whose programs can see how it evaluates, so it takes no modifiers",
                );
            }
            (Modifier::Scope(_), Procedures::Table) => {
                return Err(
                    "its procedures have no free variables, so there is nothing for a scope rule to decide",
                );
            }
            (Modifier::Scope(Scope::Lexical) | Modifier::TopLevel(TopLevel::Frozen), Procedures::Lists) => {
                return Err(
                    "its procedures are bare LAMBDA lists, which have nowhere to keep an environment",
                );
            }
            (Modifier::Scope(scope), _) => self.choices.scope = scope,
            (Modifier::TopLevel(TopLevel::Late), _) if own.top_level != TopLevel::Frozen => {
                self.choices.top_level = own.top_level;
            }
            (Modifier::TopLevel(top_level), _) => self.choices.top_level = top_level,
            (Modifier::Reactive, _) => {
                self = self.modified(Modifier::TopLevel(TopLevel::Late))?;
                self.choices.is_reactive = true;
            }
            (Modifier::Passing(passing), _) => self.choices.passing = passing,
        }
        Ok(self)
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
        let more = [
            F::FLUIDS,
            F::ASETQ,
            F::MACROLET,
            F::PROCESSES,
            F::CALLERS_ENVIRONMENT,
            F::GLOBAL_DEFINE,
            F::COMBINATIONS,
        ];
        let own =
            self.features & F::of(&[F::HYGIENE, F::REPORT_FORMS, F::DEFUN, F::PROG, F::THROW, F::SETQ_PAIRS]);
        let libraries = ROWS[0].choices.libraries | self.libraries & Libraries::SCHEME;
        let mut choices =
            Choices { libraries, cells: self.cells, ..ROWS[0].choices.with(&more).with(&[own]) };
        // These share their names with forms of other shapes.
        choices.features.set(F::CATCH, !self.has(F::THROW));
        choices.features.set(F::DO, !self.has(F::PROG));
        Dialect { row: 0, choices }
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
        let Choices { falsehood, case, notation, .. } = self.choices;
        let choices = Choices { pairs, features, falsehood, case, notation, ..ROWS[0].choices };
        Dialect { choices, ..self }
    }

    /// The dialects that pass a test, named in a phrase: "`setq`, `state` and `lithp`".
    pub fn those_with(test: impl Fn(&Choices) -> bool) -> String {
        let names: Vec<_> = ROWS.iter().filter(|row| test(&row.choices)).map(|row| row.name).collect();
        if names.len() > MOST_NAMED { first_in_prose(&names, MOST_NAMED / 2) } else { in_prose(names) }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let own = self.row().choices;
        out.write_str(self.row().name)?;
        for (name, modifier, _) in MODIFIERS {
            let applies = match modifier {
                Modifier::Scope(scope) => self.scope == scope && own.scope != scope,
                Modifier::Reactive => self.is_reactive,
                Modifier::TopLevel(_) if self.is_reactive => false,
                Modifier::TopLevel(top_level) => self.top_level == top_level && own.top_level != top_level,
                Modifier::Passing(passing) => self.passing == passing && own.passing != passing,
            };
            if applies {
                write!(out, "+{name}")?;
            }
        }
        Ok(())
    }
}
