//! The words that an editor colours and indents by, and the definition that a name in a cell means.

use super::Cell;
use crate::base::limits::LIMITS;
use crate::dialect::{Keyword, MODIFIERS, ROWS};
use crate::library::{Builtin, built_in_names};
use crate::machine::Machine;
use crate::session::completion::word_at;
use crate::session::magic::{Declaration, MAGICS, Takes};
use crate::session::{Session, with_stack};
use crate::syntax::{DatumKind, Layout, Reader};
use crate::toplevel::{Context, Version};

pub struct Vocabulary {
    /// Each magic, with the names and the values of its options.
    pub magics: Vec<(&'static str, Vec<&'static str>)>,
    pub dialects: Vec<&'static str>,
    pub modifiers: Vec<&'static str>,
    /// Every dialect's keywords, each with the name of its layout, and whether this dialect has it.
    pub keywords: Vec<(&'static str, String, bool)>,
    pub notation: String,
}

pub enum Meant {
    /// A variable of the procedure around it.
    Local,
    /// The text of a definition, and the run or the file that it was in.
    Definition { origin: String, text: String },
}

fn options(magic: &Declaration) -> Vec<&'static str> {
    let settings = magic.settings().iter().flat_map(|it| it.words().iter().copied().chain([it.name]));
    let in_usage =
        magic.usage.split(|c: char| !c.is_alphabetic()).filter(|word| word.starts_with(char::is_lowercase));
    match magic.takes {
        Takes::Words(words) => words.to_vec(),
        Takes::Limits => LIMITS.iter().map(|limit| limit.name).collect(),
        _ => settings.chain(in_usage).collect(),
    }
}

impl Session {
    /// `None` if there is no such dialect.
    #[doc(hidden)]
    pub fn vocabulary(&self, dialect: &str) -> Option<Vocabulary> {
        let dialect = self.own.parse(dialect).ok()?.dialect;
        let layout = Keyword::page(0).layout_of;
        let spellings =
            Keyword::all().flat_map(|keyword| keyword.0.names.split(' ').map(move |name| (name, keyword)));
        let keywords = spellings.map(|(name, it)| (name, layout(name), it.is_in(&dialect)));
        // A macro of the library's has no layout of its own, but its help says whether it has a body.
        let macros = built_in_names(dialect).filter_map(|name| Builtin::find(name, dialect.libraries));
        let macros = macros.filter(|it| it.is_macro() && Keyword::named(it.name).is_none()).map(|it| {
            let has_body = it.name.starts_with("DEFINE") || it.help.contains("body");
            (it.name, if has_body { Layout::Body } else { Layout::Call }, true)
        });
        let keywords = keywords.chain(macros).map(|(name, layout, has)| (name, format!("{layout:?}"), has));
        Some(Vocabulary {
            magics: MAGICS.iter().map(|magic| (magic.name, options(magic))).collect(),
            dialects: ROWS.iter().map(|row| row.name).collect(),
            modifiers: MODIFIERS.iter().map(|&(name, ..)| name).collect(),
            keywords: keywords.collect(),
            notation: format!("{:?}", dialect.notation),
        })
    }

    /// What the name at a byte offset of a cell means, if the session knows. Under a frozen top level that depends
    /// on the definition in which it stands.
    #[doc(hidden)]
    pub fn meant(&self, cell: &Cell, cursor: usize) -> Option<Meant> {
        let (Machine { top, heap, sources, .. }, code) = (&self.machine, &cell.code);
        let cursor = code.floor_char_boundary(cursor);
        let dialect = with_stack(|| self.dialect_after(&code[..cursor]));
        let word = with_stack(|| Reader::new(&code[word_at(code, cursor)], 0, dialect.notation).next_datum());
        let DatumKind::Symbol(name) = &word.ok()??.kind else { return None };
        let name = heap.symbols.find(name)?;
        let is_around = |version: &Version| {
            sources.find(version.span).is_some_and(|source| {
                cell.origin.as_deref() == Some(&source.origin)
                    && source.range(version.span).contains(&cursor)
                    && code.get(source.range(version.span)) == sources.text(version.span)
            })
        };
        let meant = match top.definitions().find(|(version, _)| is_around(version)) {
            Some((around, definition)) if around.name != name && !definition.mentions.contains(&name) => {
                return Some(Meant::Local);
            }
            Some((around, _)) => {
                top.resolve(&around.context(dialect), name).or((around.name == name).then_some(around))
            }
            None => top.resolve(&Context::new(dialect, u64::MAX), name),
        };
        let (source, text) = meant.and_then(|it| sources.find(it.span).zip(sources.text(it.span)))?;
        Some(Meant::Definition { origin: source.origin.to_string(), text: text.to_owned() })
    }
}
