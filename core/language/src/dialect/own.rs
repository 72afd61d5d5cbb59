//! The dialects that a user has named: a row of choices, or an interpreter of their own.

use std::rc::Rc;

use super::{Dialect, ROWS};
use crate::base::options::{QUOTED, one_word};
use crate::base::text::clip;

const MOST_ENTRIES: usize = 4096;
const LONGEST_NAME: usize = 40;

/// A dialect as a magic names it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Named {
    /// For an interpreter, the dialect that it runs in.
    pub dialect: Dialect,
    pub own: Option<Own>,
    /// Its name says how operands are passed, which `%need` then does not change.
    pub names_passing: bool,
}

/// One of [`OwnDialects`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Own {
    index: usize,
    pub is_interpreter: bool,
}

/// What a line `%dialect NAME = ...` or `%dialect NAME by ...` says.
#[derive(Clone)]
pub enum Naming {
    Row(String, Named),
    Interpreter { name: String, procedure: String },
}

#[derive(Clone, PartialEq)]
struct Entry {
    name: String,
    dialect: Dialect,
    names_passing: bool,
    procedure: Option<String>,
}

/// A name means its newest entry. The older ones stay, since one may still be in force.
#[derive(Clone, Default)]
pub struct OwnDialects(Rc<Vec<Entry>>);

impl From<Dialect> for Named {
    fn from(dialect: Dialect) -> Named {
        Named { dialect, own: None, names_passing: false }
    }
}

impl Named {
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
        let Entry { dialect, names_passing, ref procedure, .. } = self.0[index];
        Named { dialect, own: Some(Own { index, is_interpreter: procedure.is_some() }), names_passing }
    }

    /// Reads what follows `%dialect`, if that gives a dialect a name.
    pub fn read_naming(&self, text: &str) -> Result<Option<Naming>, String> {
        let words: Vec<_> = text.split_whitespace().collect();
        if let [name, by, ref procedure @ ..] = words[..]
            && by.eq_ignore_ascii_case("by")
        {
            let &[procedure] = procedure else {
                return Err(
                    "It needs the name of one procedure after `by`, as in `%dialect mine by evaluate`."
                        .into(),
                );
            };
            return Ok(Some(Naming::Interpreter { name: free_name(name)?, procedure: procedure.to_owned() }));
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
                Entry { name, dialect, names_passing, procedure: self.procedure_of(own).map(str::to_owned) }
            }
            Naming::Interpreter { name, procedure } => {
                Entry { name, dialect: current, names_passing: true, procedure: Some(procedure) }
            }
        };
        let newest = self.0.iter().rposition(|old| old.name == entry.name);
        let index = newest.filter(|&index| self.0[index] == entry).unwrap_or(self.0.len());
        if index == MOST_ENTRIES {
            return Err(format!("Dialects have been named {MOST_ENTRIES} times. `%reset` forgets them."));
        } else if index == self.0.len() {
            Rc::make_mut(&mut self.0).push(entry);
        }
        Ok(matches!(naming, Naming::Row(..)).then(|| self.named(index)))
    }

    /// The name of the procedure that each form is handed to.
    pub fn procedure_of(&self, own: Option<Own>) -> Option<&str> {
        self.0.get(own?.index)?.procedure.as_deref()
    }

    /// A name for a dialect that is, or is made from, one of these.
    pub fn title(&self, own: Option<Own>, dialect: Dialect) -> String {
        let is_current =
            |entry: &&Entry| self.0.iter().rfind(|other| other.name == entry.name) == Some(entry);
        match own
            .and_then(|own| self.0.get(own.index))
            .filter(|entry| entry.procedure.is_some() || is_current(entry))
        {
            Some(entry) => entry.name.clone() + &dialect.modifiers_beyond(&entry.dialect),
            None => dialect.to_string(),
        }
    }

    /// Each once, oldest first.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.0.iter().map(|entry| entry.name.as_str()).filter(move |&name| seen.insert(name))
    }
}

fn free_name(name: &str) -> Result<String, String> {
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
