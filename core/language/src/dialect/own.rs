//! The dialects that a user has named: a row of choices, or an interpreter of their own.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Dialect, Features, ROWS};
use crate::base::options::{QUOTED, one_word};
use crate::base::text::clip;
use crate::heap::Symbol;
use crate::syntax::{Source, fold_name};

const MOST_ENTRIES: usize = 4096;
const LONGEST_NAME: usize = 40;

/// A dialect as a magic names it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Named {
    /// For an interpreter, the dialect in which its programs are read and handed over.
    pub dialect: Dialect,
    pub own: Option<Own>,
    /// Whether the dialect's name says how operands are passed, which `%need` then does not change.
    pub names_passing: bool,
}

/// One of [`OwnDialects`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Own {
    index: usize,
    pub is_interpreter: bool,
    /// Whether the interpreter is a procedure of the notebook, and so has no text of its own.
    is_procedure: bool,
}

/// What a line `%dialect NAME = ...` or `%dialect NAME by ...` says.
#[derive(Clone)]
pub enum Naming {
    Row(String, Named),
    Interpreter { name: String, interpreter: Interpreter },
}

/// A dialect that is a program of the user's.
#[derive(Clone, PartialEq)]
pub struct Interpreter {
    /// The name of the procedure that each form is handed to.
    pub procedure: String,
    /// The name, as it is stored, of the procedure that views follow. It is `None` unless the user has given one.
    pub eval: Option<String>,
    /// The interpreter's text and names, or `None` for a procedure of the notebook's own top level.
    pub written: Option<Rc<Written>>,
}

/// An interpreter that `%%interpreter` has made.
pub struct Written {
    /// All of its text, with what it has from its base.
    pub source: Source,
    /// The dialect that it is written in.
    pub host: Dialect,
    /// The dialect whose notation and primitives its programs have.
    pub like: Dialect,
    pub namespace: Namespace,
}

/// Each name that an interpreter defines, as that is stored, and the top-level name that it stands for.
pub struct Namespace {
    pub names: FxHashMap<String, Symbol>,
}

impl Namespace {
    /// The name of the procedure that each form is handed to.
    pub const ENTRY: &str = "%ENTRY";
}

impl PartialEq for Written {
    fn eq(&self, other: &Written) -> bool {
        self.source.offset == other.source.offset
    }
}

impl Interpreter {
    /// The procedure that a word such as `eval=m-eval` names.
    pub fn eval_in(word: &str) -> Option<String> {
        let (option, name) = word.split_once('=')?;
        (option.eq_ignore_ascii_case("eval") && !name.is_empty()).then(|| fold_name(name))
    }
}

#[derive(Clone, PartialEq)]
struct OwnDialect {
    name: String,
    dialect: Dialect,
    names_passing: bool,
    interpreter: Option<Interpreter>,
}

/// A name means its newest entry. The older ones stay, since one may still be in force.
#[derive(Clone, Default)]
pub struct OwnDialects(Rc<Vec<OwnDialect>>);

impl OwnDialect {
    fn procedure(&self) -> Option<&str> {
        self.interpreter.as_ref().filter(|it| it.written.is_none()).map(|it| it.procedure.as_str())
    }

    fn written(&self) -> Option<&Rc<Written>> {
        self.interpreter.as_ref()?.written.as_ref()
    }
}

impl From<Dialect> for Named {
    fn from(dialect: Dialect) -> Named {
        Named { dialect, own: None, names_passing: false }
    }
}

impl Named {
    /// Whether `%interpreter` can set its definitions beside another's.
    pub fn has_definitions(self) -> bool {
        !self.dialect.has(Features::BOOT_FILE) && !self.own.is_some_and(|own| own.is_procedure)
    }

    pub fn is_interpreter(self) -> bool {
        self.own.is_some_and(|own| own.is_interpreter)
    }
}

impl OwnDialects {
    /// Reads a name such as `lexical+need` or `mine+need`. The error is a sentence for the user.
    pub fn parse(&self, text: &str) -> Result<Named, String> {
        let (text, names_passing) = (text.to_lowercase(), Dialect::names_passing(text));
        let (name, modifiers) = text.split_at(text.find('+').unwrap_or(text.len()));
        let Some(index) = self.0.iter().rposition(|entry| entry.name == name) else {
            return Ok(Named { names_passing, ..Dialect::parse(&text)?.into() });
        };
        let named = self.named(index);
        if named.is_interpreter() && !modifiers.is_empty() {
            return Err(format!("`{name}` takes no modifiers: its interpreter makes all its choices."));
        }
        let dialect = named.dialect.with_modifiers(name, modifiers)?;
        Ok(Named { dialect, names_passing: names_passing || named.names_passing, ..named })
    }

    fn named(&self, index: usize) -> Named {
        let entry = &self.0[index];
        let own = Own {
            index,
            is_interpreter: entry.interpreter.is_some(),
            is_procedure: entry.procedure().is_some(),
        };
        Named { dialect: entry.dialect, own: Some(own), names_passing: entry.names_passing }
    }

    /// Reads what follows `%dialect`, if that gives a dialect a name.
    pub fn read_naming(&self, text: &str) -> Result<Option<Naming>, String> {
        let words: Vec<_> = text.split_whitespace().collect();
        if let [name, by, ref procedure @ ..] = words[..]
            && by.eq_ignore_ascii_case("by")
        {
            let (procedure, eval) = match *procedure {
                [procedure] => (procedure, None),
                [procedure, option] if let Some(eval) = Interpreter::eval_in(option) => (procedure, Some(eval)),
                _ => return Err("It needs the name of one procedure after `by`, as in `%dialect mine by evaluate`. `eval=NAME` may follow.".into()),
            };
            let interpreter = Interpreter { procedure: procedure.to_owned(), eval, written: None };
            return Ok(Some(Naming::Interpreter { name: free_name(name)?, interpreter }));
        }
        let Some((name, meaning)) = text.split_once('=') else { return Ok(None) };
        let meaning = one_word(meaning.trim())?
            .ok_or("It needs a dialect after `=`, as in `%dialect mine = lexical+setq`.")?;
        Ok(Some(Naming::Row(free_name(name.trim())?, self.parse(meaning)?)))
    }

    /// An interpreter will run in `current`. Returns the dialect to switch to, if any.
    pub fn add(&mut self, naming: &Naming, current: Dialect) -> Result<Option<Named>, String> {
        let entry = match naming.clone() {
            Naming::Row(name, Named { dialect, own, names_passing }) => {
                OwnDialect { name, dialect, names_passing, interpreter: self.interpreter(own).cloned() }
            }
            Naming::Interpreter { name, interpreter } => {
                OwnDialect { name, dialect: current, names_passing: true, interpreter: Some(interpreter) }
            }
        };
        let newest = self.0.iter().rposition(|old| old.name == entry.name);
        // An interpreter that is written again takes the old one's place, even where that is in force.
        let is_replaced = |old: &OwnDialect| *old == entry || old.written().and(entry.written()).is_some();
        let index = newest.filter(|&index| is_replaced(&self.0[index])).unwrap_or(self.0.len());
        if index == MOST_ENTRIES {
            return Err(format!("Dialects have been named {MOST_ENTRIES} times. `%reset` forgets them."));
        } else if index == self.0.len() {
            Rc::make_mut(&mut self.0).push(entry);
        } else {
            Rc::make_mut(&mut self.0)[index] = entry;
        }
        Ok(matches!(naming, Naming::Row(..)).then(|| self.named(index)))
    }

    pub fn interpreter(&self, own: Option<Own>) -> Option<&Interpreter> {
        self.0.get(own?.index)?.interpreter.as_ref()
    }

    pub fn written(&self, own: Option<Own>) -> Option<&Rc<Written>> {
        self.interpreter(own)?.written.as_ref()
    }

    /// Whether some dialect is still this interpreter.
    pub fn holds(&self, written: &Written) -> bool {
        self.0.iter().any(|entry| entry.written().is_some_and(|own| **own == *written))
    }

    /// The name of the notebook's own procedure that each form is handed to.
    pub fn procedure_of(&self, own: Option<Own>) -> Option<&str> {
        self.0.get(own?.index)?.procedure()
    }

    /// A name for a dialect that is, or is made from, one of these.
    pub fn title(&self, own: Option<Own>, dialect: Dialect) -> String {
        let is_newest =
            |entry: &OwnDialect| self.0.iter().rfind(|other| other.name == entry.name) == Some(entry);
        match own.and_then(|own| self.0.get(own.index)) {
            Some(entry) if entry.interpreter.is_some() || is_newest(entry) => {
                entry.name.clone() + &dialect.modifiers_beyond(&entry.dialect)
            }
            _ => dialect.to_string(),
        }
    }

    /// Each once, oldest first.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.0.iter().map(|entry| entry.name.as_str()).filter(move |&name| seen.insert(name))
    }
}

/// A name that the user may give a dialect, as it is kept.
pub fn free_name(name: &str) -> Result<String, String> {
    let name = name.to_lowercase();
    let is_plain = |c: char| c.is_alphanumeric() || "-_".contains(c);
    if name == "all" || ROWS.iter().any(|row| row.name == name) {
        Err(format!("`{name}` is a built-in name. Choose another, such as `my-{name}`."))
    } else if name.is_empty() || name.chars().count() > LONGEST_NAME || !name.chars().all(is_plain) {
        let got = clip(&name, QUOTED);
        Err(format!(
            "A dialect's name is up to {LONGEST_NAME} letters, digits and hyphens, but here is `{got}`."
        ))
    } else {
        Ok(name)
    }
}
