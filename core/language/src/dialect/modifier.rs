//! Modifiers. Each changes one choice of a dialect.

use super::{
    Choices, Dialect, Features as F, Libraries, Order, Passing, Procedures, Scope, Structures, TopLevel,
};
use crate::base::wording::{did_you_mean, in_prose};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Scope(Scope),
    TopLevel(TopLevel),
    /// A late top level that also keeps its values fresh.
    Reactive,
    Passing(Passing),
    Copy,
    RightToLeft,
    Unhygienic,
    /// Adds a form.
    With(F),
}

/// Each one's name, what it does, its help and, if it is a rule, the end of "You would be right if ...".
#[rustfmt::skip]
pub const MODIFIERS: [(&str, Modifier, &str, Option<&str>); 20] = [
    ("lexical", Modifier::Scope(Scope::Lexical), "A call extends the environment of the closure.",
        Some("a procedure saw the variables around its own text, as in Scheme")),
    ("dynamic", Modifier::Scope(Scope::Dynamic), "A call extends the environment of the caller.",
        Some("a procedure saw its caller's variables, as in LISP 1.5 and in Bash")),
    ("snapshot", Modifier::Scope(Scope::Snapshot), "A procedure copies its free variables when it is made, and each call starts from those copies.",
        Some("a procedure copied its free variables when it was made, as with PHP's `use`")),
    ("flat", Modifier::Scope(Scope::Flat), "There is one environment: binding a name assigns the top-level variable of that name.",
        Some("all variables of one name were the same variable, as in early BASIC")),
    ("isolated", Modifier::Scope(Scope::Isolated), "A procedure sees only its own name, parameters and locals, and top-level procedures.",
        Some("a procedure could see no variables but its own, as PHP's functions cannot")),
    ("frozen", Modifier::TopLevel(TopLevel::Frozen), "A definition sees only those made before it.",
        Some("a definition saw only those made before it, as in ML")),
    ("late", Modifier::TopLevel(TopLevel::Late), "A free name means its newest definition.",
        Some("a free name meant its newest definition, and nothing was computed again, as in Python")),
    ("reactive", Modifier::Reactive, "As with late, and a value is defined again when what it read changes.",
        Some("a value were computed again when a definition that it read changed, as in a spreadsheet")),
    ("value", Modifier::Passing(Passing::Value), "Operands are evaluated before the call.",
        Some("each operand were evaluated once, before the call, as in C")),
    ("name", Modifier::Passing(Passing::Name), "An operand is evaluated at each use.",
        Some("an operand were evaluated each time that it was used, as in Algol 60")),
    ("need", Modifier::Passing(Passing::Need), "An operand is evaluated at most once; CONS and LIST suspend too.",
        Some("an operand were evaluated only when it was first needed, as in Haskell")),
    ("reference", Modifier::Passing(Passing::Reference), "An operand that is a variable is passed as that variable, not as its value.",
        Some("a variable were passed as itself, so that a procedure could assign it, as in Fortran")),
    ("copy", Modifier::Copy, "A pair or a vector is copied, all the way down, whenever it is bound, defined, assigned or stored.",
        Some("a pair or a vector were copied whenever it was bound or stored, as in R")),
    ("right-to-left", Modifier::RightToLeft, "Operands and the values of a LET are evaluated from the last to the first.",
        Some("operands were evaluated from the last to the first, as in MIT Scheme's interpreter")),
    ("unhygienic", Modifier::Unhygienic, "The names in one of your macros mean what they would if you had typed them at the call.",
        Some("a macro's names meant what they would if they were typed at the call, as in C's macros")),
    ("labels", Modifier::With(F::LABELS), "Adds LABELS and LETREC.", None),
    ("setq", Modifier::With(F::SETQ), "Adds SETQ and PROGN.", None),
    ("catch", Modifier::With(F::CATCH), "Adds CATCH, which names its own continuation.", None),
    ("fluids", Modifier::With(F::FLUIDS), "Adds FLAMBDA and FLUID.", None),
    ("macros", Modifier::With(F::DEFMACRO), "Adds DEFMACRO and backquote.", None),
];

impl Modifier {
    /// Whether it is the answer that most languages give to its question.
    pub fn is_plain(self) -> bool {
        matches!(
            self,
            Modifier::Scope(Scope::Lexical)
                | Modifier::TopLevel(TopLevel::Late)
                | Modifier::Passing(Passing::Value)
        )
    }

    /// How much else it changes. Of two rules that would explain a guess, the one with the lower number is the likelier belief.
    pub fn strangeness(self) -> u8 {
        match self {
            _ if self.is_plain() => 0,
            Modifier::Scope(Scope::Snapshot) | Modifier::Passing(Passing::Name) => 2,
            Modifier::Scope(Scope::Flat | Scope::Isolated) => 3,
            _ => 1,
        }
    }

    /// Whether the two answer one question differently.
    pub fn rivals(self, other: Modifier) -> bool {
        use Modifier::*;
        self != other
            && matches!(
                (self, other),
                (Scope(_), Scope(_))
                    | (Passing(_), Passing(_))
                    | (TopLevel(_) | Reactive, TopLevel(_) | Reactive)
            )
    }

    /// Whether it changes a meaning, and does not just add a form.
    pub fn is_a_rule(self) -> bool {
        !matches!(self, Modifier::With(_))
    }

    fn holds_in(self, choices: &Choices) -> bool {
        match self {
            Modifier::Scope(scope) => choices.scope == scope,
            Modifier::Reactive => choices.is_reactive,
            Modifier::TopLevel(_) if choices.is_reactive => false,
            Modifier::TopLevel(rule) => (choices.top_level == TopLevel::Frozen) == (rule == TopLevel::Frozen),
            Modifier::Passing(passing) => choices.passing == passing,
            Modifier::Copy => choices.structures == Structures::Copied,
            Modifier::RightToLeft => choices.order == Order::RightToLeft,
            Modifier::Unhygienic => choices.is_unhygienic,
            Modifier::With(form) => choices.has(form),
        }
    }

    /// The end of "You would be right if ...".
    pub fn supposition(self) -> &'static str {
        self.words().and_then(|(_, supposition)| supposition).unwrap_or("the dialect had one more form")
    }

    fn words(self) -> Option<(&'static str, Option<&'static str>)> {
        MODIFIERS.iter().find(|entry| entry.1 == self).map(|&(.., help, supposition)| (help, supposition))
    }
}

impl Choices {
    /// A sentence on what these choices do instead of what a modifier would.
    pub fn instead_of(&self, modifier: Modifier) -> &'static str {
        let rival = MODIFIERS
            .iter()
            .map(|&(_, rival, ..)| rival)
            .find(|rival| rival.rivals(modifier) && rival.holds_in(self));
        match (modifier, rival) {
            (Modifier::Copy, _) => {
                "Pairs and vectors are shared, so a change to one is seen through every name for it."
            }
            (Modifier::RightToLeft, _) => "Operands are evaluated from the first to the last.",
            (Modifier::Unhygienic, _) => {
                "A macro's variables are its own, and its other names mean what they did where it was defined."
            }
            (Modifier::Reactive, _) => "A value is computed once, when its definition is run.",
            (Modifier::Scope(Scope::Snapshot), Some(Modifier::Scope(Scope::Lexical))) => {
                "A procedure shares the variables around its text, so every assignment to them is seen and lasts."
            }
            (Modifier::Scope(Scope::Flat), _) if self.scope != Scope::Flat => {
                "Each call and each LET makes new variables."
            }
            (_, Some(Modifier::Scope(Scope::Lexical))) => {
                "A procedure sees the variables around its own text, whoever calls it."
            }
            (Modifier::Passing(Passing::Reference), _) => {
                "A parameter is a new variable, so assigning it changes no other."
            }
            (_, Some(rival)) => rival.words().map_or("", |(help, _)| help),
            (_, None) => "That form is missing.",
        }
    }

    /// Why these choices cannot all be kept, if they cannot.
    fn conflict(&self) -> Option<&'static str> {
        let is_flat = self.scope == Scope::Flat;
        if is_flat && self.passing == Passing::Reference {
            Some("its parameters would be top-level variables, so none could stand for another")
        } else if is_flat && self.passing.is_lazy() {
            Some("its one environment would have nowhere to keep the variables of an operand that waits")
        } else if self.structures == Structures::Copied && (self.passing.is_lazy() || self.cons_suspends()) {
            Some("it would leave values suspended, and those cannot be copied without being forced")
        } else {
            None
        }
    }

    /// The modifiers that lead here from `base`, as in `+frozen+need`.
    pub(super) fn modifiers_beyond(&self, base: &Choices) -> String {
        let added =
            MODIFIERS.iter().filter(|(_, modifier, ..)| modifier.holds_in(self) && !modifier.holds_in(base));
        added.map(|(name, ..)| format!("+{name}")).collect()
    }
}

impl Dialect {
    /// Applies modifiers that are written as `+frozen+need`. The error calls this dialect by `name`.
    pub(super) fn with_modifiers(mut self, name: &str, text: &str) -> Result<Dialect, String> {
        let mut applied: Vec<(&str, Modifier)> = Vec::new();
        for word in text.split('+').skip(1) {
            let Some(&(_, modifier, ..)) = MODIFIERS.iter().find(|(name, ..)| *name == word) else {
                let names = || MODIFIERS.iter().map(|(name, ..)| format!("+{name}"));
                let offer = did_you_mean(&format!("+{word}"), names());
                return Err(format!(
                    "There is no modifier `+{word}`.{offer} They are {}.",
                    in_prose(names())
                ));
            };
            if let Some((rival, _)) = applied.iter().find(|(_, other)| other.rivals(modifier)) {
                return Err(format!(
                    "`+{rival}` and `+{word}` answer the same question differently. Choose one."
                ));
            }
            self = self.changed(modifier).map_err(|why| format!("`{name}+{word}` has no meaning: {why}."))?;
            if !applied.contains(&(word, modifier)) {
                applied.push((word, modifier));
            }
        }
        let words: String = applied.iter().map(|(word, _)| format!("+{word}")).collect();
        self.conflict().map_or(Ok(self), |why| Err(format!("`{name}{words}` has no meaning: {why}.")))
    }

    /// Whether a name such as `lexical+name` says how operands are passed.
    pub fn names_passing(text: &str) -> bool {
        let passings = MODIFIERS.iter().filter(|(_, modifier, ..)| matches!(modifier, Modifier::Passing(_)));
        let is_passing =
            |word: &str| passings.clone().any(|(name, ..)| word.trim().eq_ignore_ascii_case(name));
        text.split('+').skip(1).any(is_passing)
    }

    /// This dialect with one choice changed, or the reason why that has no meaning.
    pub fn modified(self, modifier: Modifier) -> Result<Dialect, &'static str> {
        self.changed(modifier).and_then(|changed| changed.conflict().map_or(Ok(changed), Err))
    }

    /// Each dialect that one modifier makes of this one, with that modifier's entry.
    pub fn neighbours(self) -> impl Iterator<Item = (&'static str, Modifier, Dialect)> {
        let made =
            MODIFIERS.into_iter().filter_map(move |(name, it, ..)| Some((name, it, self.modified(it).ok()?)));
        made.filter(move |&(.., neighbour)| neighbour != self)
    }

    fn changed(mut self, modifier: Modifier) -> Result<Dialect, &'static str> {
        if let Some(why) = self.objection_to(modifier) {
            return Err(why);
        }
        let (own, choices) = (self.row().choices, &mut self.choices);
        match modifier {
            Modifier::Scope(scope) => choices.scope = scope,
            Modifier::TopLevel(TopLevel::Frozen) => {
                (choices.top_level, choices.is_reactive) = (TopLevel::Frozen, false)
            }
            Modifier::TopLevel(_) | Modifier::Reactive => {
                choices.top_level =
                    if own.top_level == TopLevel::Frozen { TopLevel::Late } else { own.top_level };
                choices.is_reactive = modifier == Modifier::Reactive;
            }
            Modifier::Passing(passing) => choices.passing = passing,
            Modifier::Copy => choices.structures = Structures::Copied,
            Modifier::RightToLeft => choices.order = Order::RightToLeft,
            Modifier::Unhygienic => choices.is_unhygienic = true,
            Modifier::With(form) if choices.has(form) => {}
            Modifier::With(F::SETQ) => *choices = choices.with(&[F::SETQ, F::PROGN]),
            Modifier::With(F::DEFMACRO) => *choices = choices.with(&[F::DEFMACRO]).library(Libraries::MACROS),
            Modifier::With(form) => *choices = choices.with(&[form]),
        }
        Ok(self)
    }

    fn objection_to(&self, modifier: Modifier) -> Option<&'static str> {
        use Scope::{Isolated, Lexical, Snapshot};
        Some(match (modifier, self.procedures) {
            _ if self.has(F::REFLECTION) => {
                "it is a whole system whose programs can see how it evaluates, so it takes no modifiers"
            }
            (Modifier::Scope(_), Procedures::Table) => {
                "its procedures have no free variables, so there is nothing for a scope rule to decide"
            }
            (Modifier::With(F::CATCH | F::FLUIDS), Procedures::Table) => {
                "its procedures are not values, and that form makes one that is"
            }
            (
                Modifier::Scope(Lexical | Snapshot | Isolated) | Modifier::TopLevel(TopLevel::Frozen),
                Procedures::Lists,
            ) => "its procedures are bare LAMBDA lists, which have nowhere to keep an environment",
            (Modifier::Unhygienic, _) if !self.has(F::HYGIENE) => {
                "it has no hygienic macros, as `scheme` has"
            }
            (Modifier::With(F::CATCH), _) if self.has(F::THROW) => {
                "it has another CATCH, which goes with THROW"
            }
            _ => return None,
        })
    }
}
