//! Help while typing: completion, inspection, and whether a console should wait for more.

use std::collections::BTreeSet;
use std::ops::Range;

use super::magic::{CellMagic, Declaration, LineMagic, MAGICS, Magic, Takes};
use super::script::Header;
use super::{Session, help, with_stack};
use crate::Display;
use crate::base::limits::LIMITS;
use crate::base::options::Setting;
use crate::dialect::{Dialect, MODIFIERS, Naming, ROWS};
use crate::syntax::{LetterCase, Reader, Source, ends_line, fold_name, spell_readably};
use crate::toplevel::Context;

/// Names that could replace the bytes `range` of the code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    pub matches: Vec<String>,
    pub range: Range<usize>,
}

/// Whether a console should run what has been typed, or ask for another line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Completeness {
    Complete,
    Incomplete { indent: String },
    Invalid,
}

fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "()[]'`,\";\u{feff}".contains(c)
}

/// The bytes of the word around an offset.
pub(super) fn word_at(code: &str, cursor: usize) -> Range<usize> {
    let start = code[..cursor].trim_end_matches(|c| !is_delimiter(c)).len();
    start..code[cursor..].find(is_delimiter).map_or(code.len(), |length| cursor + length)
}

/// The line that ends at an offset, if it is a magic.
fn magic_line(code: &str, end: usize) -> Option<&str> {
    code[..end].rsplit(ends_line).next().map(str::trim_start).filter(|line| line.starts_with('%'))
}

/// The offset of the innermost parenthesis that is still open at the end of the code.
fn innermost_open(code: &str) -> Option<usize> {
    Reader::open_brackets(code, Dialect::default().notation).pop()
}

impl Session {
    /// The dialect that the end of this code would run in.
    pub(super) fn dialect_after(&self, code: &str) -> Dialect {
        let named = |line: &str| {
            let (line, _) = Reader::new(line, 0, Dialect::default().notation).next_magic()?;
            match Magic::read(&line, &self.own).ok()? {
                Magic::Line(LineMagic::Dialect(Some(named)) | LineMagic::Name(Naming::Row(_, named)))
                | Magic::Cell(CellMagic::Dialect(named)) => Some(named.dialect),
                _ => None,
            }
        };
        code.rsplit(ends_line).find_map(named).unwrap_or(self.lasting.in_force())
    }

    /// Completes the name that ends at the byte offset `cursor`.
    pub fn complete(&self, code: &str, cursor: usize) -> Completions {
        let cursor = code.floor_char_boundary(cursor);
        let range = word_at(code, cursor).start..cursor;
        let dialect = with_stack(|| self.dialect_after(&code[..cursor]));
        let typed = &code[range.clone()];
        let candidates = match magic_line(code, cursor).map(|line| line.split_once(char::is_whitespace)) {
            Some(None) => MAGICS.iter().map(|magic| magic.name.to_owned()).collect(),
            Some(Some((name, _))) => {
                Declaration::named(name).map_or(Vec::new(), |magic| self.options(magic, typed, dialect))
            }
            None => {
                let in_cell = code
                    .split(is_delimiter)
                    .filter(|word| word.starts_with(char::is_alphabetic) && *word != typed);
                let in_cell: Vec<_> = in_cell.map(fold_name).collect();
                spelled_like(self.names(dialect).chain(in_cell.iter().map(String::as_str)), typed, dialect)
            }
        };
        let prefix = fold_name(typed);
        let matches: BTreeSet<_> =
            candidates.into_iter().filter(|name| fold_name(name).starts_with(&prefix)).collect();
        Completions { matches: matches.into_iter().collect(), range }
    }

    fn options(&self, magic: &Declaration, typed: &str, dialect: Dialect) -> Vec<String> {
        let owned = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect();
        match (magic.takes, typed.rsplit_once('+')) {
            (Takes::Nothing, _) => Vec::new(),
            (Takes::Dialects, Some((base, _))) => {
                let modified = MODIFIERS.iter().map(|(modifier, ..)| format!("{base}+{modifier}"));
                modified.filter(|name| self.own.parse(name).is_ok()).collect()
            }
            (Takes::Dialects, None) => {
                let all = magic.usage.ends_with("all").then_some("all");
                ROWS.iter()
                    .map(|row| row.name)
                    .chain(self.own.names())
                    .chain(all)
                    .map(str::to_owned)
                    .collect()
            }
            (Takes::Words(words), _) => owned(words),
            (Takes::Options(settings), _) => settings.iter().flat_map(Setting::spellings).collect(),
            (Takes::Choice(setting), _) if typed.contains('=') => setting.spellings().collect(),
            (Takes::Choice(setting), _) => owned(setting.words()),
            (Takes::Limits, _) => LIMITS.iter().map(|limit| format!("{}=", limit.name)).collect(),
            (Takes::Topics, _) => {
                help::topics().chain(spelled_like(self.names(dialect), typed, dialect)).collect()
            }
            (Takes::Definitions(settings), _) => {
                let settings = settings.iter().filter(|_| !typed.is_empty()).flat_map(Setting::spellings);
                self.definitions(typed, dialect).into_iter().chain(settings).collect()
            }
        }
    }

    fn definitions(&self, typed: &str, dialect: Dialect) -> Vec<String> {
        let versions = self.machine.top.newest(&Context::new(dialect, u64::MAX));
        spelled_like(versions.map(|version| self.machine.heap.symbols.name(version.name)), typed, dialect)
    }

    /// Describes the name at the byte offset `cursor` if it is known, or else the operator of the call around it.
    /// Runs and forces nothing.
    pub fn inspect(&self, code: &str, cursor: usize) -> Option<Display> {
        let cursor = code.floor_char_boundary(cursor);
        with_stack(|| {
            let (word, dialect) = (word_at(code, cursor), self.dialect_after(&code[..cursor]));
            if magic_line(code, word.end).is_some() {
                return self.help_on(&code[word], dialect).ok();
            }
            let operator = || Some(word_at(code, innermost_open(&code[..cursor])? + 1));
            let describe = |word: Range<usize>| self.describe(&code[word], dialect);
            describe(word).or_else(|| describe(operator()?))
        })
    }

    pub fn completeness(&self, code: &str) -> Completeness {
        if u32::try_from(code.len()).is_err() {
            return Completeness::Invalid;
        }
        let source = Source { origin: "".into(), text: code.into(), offset: 0 };
        let read = || {
            let (header, body) =
                Header::read(source, self.lasting, self.first_dialect, &self.own, &self.machine.limits)?;
            let statements = body.statements(header.over(self.lasting).dialect)?;
            // A cell magic waits for its cell, until a blank line says that there is none.
            let has_code = statements.forms_left > 0;
            Ok::<_, super::Error>(header.span.is_nowhere() || has_code || code.ends_with(ends_line))
        };
        match with_stack(read) {
            Ok(true) => Completeness::Complete,
            Ok(false) => Completeness::Incomplete { indent: String::new() },
            Err(error) if error.is_incomplete => Completeness::Incomplete { indent: indent(code) },
            Err(_) => Completeness::Invalid,
        }
    }
}

/// Names in the letter case that the user is typing, or else in the dialect's.
fn spelled_like<'n>(names: impl Iterator<Item = &'n str>, typed: &str, dialect: Dialect) -> Vec<String> {
    let case = match (typed.contains(char::is_lowercase), typed.contains(char::is_uppercase)) {
        (true, _) => LetterCase::Lower,
        (false, true) => LetterCase::Upper,
        (false, false) => dialect.case,
    };
    let prefix = fold_name(typed);
    names.filter(|name| name.starts_with(&prefix)).map(|name| spell_readably(name, case)).collect()
}

/// Two columns in from the innermost open parenthesis.
fn indent(code: &str) -> String {
    let column = |at: usize| code[..at].rsplit(ends_line).next().map_or(0, |line| line.chars().count());
    " ".repeat(innermost_open(code).map_or(0, |at| column(at) + 2).min(80))
}
