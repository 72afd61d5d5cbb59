//! What the line magics do.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::magic::LineMagic;
use super::report::Error;
use super::run::Run;
use super::script::{Settings, bad_magic};
use super::{Session, help};
use crate::Display;
use crate::fault::{Fault, FaultKind};
use crate::heap::Symbol;
use crate::machine::Machine;
use crate::syntax::{DatumKind, Reader, Span, decode, spell};
use crate::wording::did_you_mean;

const MOST_NESTED_LOADS: usize = 16;
const LARGEST_FILE: u64 = 64 << 20;

impl Session {
    pub(super) fn run_magic(&mut self, magic: &LineMagic, span: Span, run: &mut Run) -> Result<(), Error> {
        let refused = |why| bad_magic(why, span);
        match magic {
            LineMagic::Dialect(Some(dialect)) => {
                (self.lasting.dialect, run.settings.dialect) = (*dialect, *dialect)
            }
            LineMagic::Dialect(None) => run.console.show(help::dialect(run.settings.in_force())),
            LineMagic::Dialects => run.console.show(help::family()),
            LineMagic::Need(setting) => {
                let is_on = setting.unwrap_or(!run.settings.is_by_need);
                if is_on {
                    run.settings.by_need().map_err(refused)?;
                }
                (self.lasting.is_by_need, run.settings.is_by_need) = (is_on, is_on);
                if setting.is_none() {
                    let (state, dialect) = (if is_on { "on" } else { "off" }, run.settings.in_force());
                    run.console
                        .show(Display::plain(format!("Call-by-need is {state}: the dialect is {dialect}.")));
                }
            }
            LineMagic::Diagram(names) => {
                self.draw_top_level(&self.defined_names(names).map_err(refused)?, run.console)?
            }
            LineMagic::TopLevel(name) => {
                self.show_history(self.defined_names(name.as_slice()).map_err(refused)?.pop(), run.console)
            }
            LineMagic::Load(path) => self.load(path, span, run)?,
            LineMagic::Forget(names) => {
                for name in self.defined_names(names).map_err(refused)? {
                    self.machine.forget(name);
                }
            }
            LineMagic::Reset => {
                self.machine = Machine::new(self.first_limits.clone());
                (self.lasting, run.settings) = Default::default();
            }
            LineMagic::Limit(words) => {
                let mut limits = self.machine.limits.clone();
                words
                    .iter()
                    .filter(|word| word.contains('='))
                    .try_for_each(|setting| limits.set(setting))
                    .map_err(refused)?;
                self.check_memory_cap(limits.memory).map_err(refused)?;
                run.console.change_cap(self.machine.limits.output, limits.output);
                self.machine.set_limits(limits);
                if !words.iter().any(|word| word.contains('=')) {
                    run.console.show(help::limits(&self.machine.limits));
                }
            }
            LineMagic::Help(None) => run.console.show(help::overview()),
            LineMagic::Help(Some(topic)) => {
                run.console.show(self.help_on(topic, run.settings.in_force()).map_err(refused)?)
            }
        }
        Ok(())
    }

    /// A cap that the kernel was started with is shared with others, so a cell may not raise it.
    fn check_memory_cap(&self, memory: u64) -> Result<(), String> {
        if memory <= self.first_limits.memory || !self.first_limits.is_memory_chosen {
            return Ok(());
        }
        let cap = crate::limits::in_bytes(self.first_limits.memory);
        Err(format!("This kernel was started with `--limit memory={cap}`, and a cell cannot raise that."))
    }

    /// The symbol that a word reads as, if the session has met it.
    pub(super) fn symbol_for(&self, word: &str) -> Option<Symbol> {
        match Reader::new(word, 0, self.machine.dialect.notation).next_datum().ok()??.kind {
            DatumKind::Symbol(name) => self.machine.heap.symbols.find(&name),
            _ => None,
        }
    }

    /// The names that a magic was given, each of which the user must have defined.
    pub(super) fn defined_names(&self, words: &[String]) -> Result<Vec<Symbol>, String> {
        let (Machine { top, heap, dialect, .. }, context) = (&self.machine, self.machine.top_context());
        let defined = |word: &String| {
            self.symbol_for(word).filter(|&name| !top.versions(&context, name).is_empty()).ok_or_else(|| {
                let names =
                    top.newest(&context).map(|version| spell(heap.symbols.name(version.name), dialect.case));
                let word = spell(&crate::syntax::fold_name(&crate::view::svg::clip(word, 60)), dialect.case);
                format!("The top level has no definition of `{word}`.{}", did_you_mean(&word, names))
            })
        };
        words.iter().map(defined).collect()
    }

    fn load(&mut self, name: &str, span: Span, run: &mut Run) -> Result<(), Error> {
        let failed = |why: String| {
            Error::at(Fault::new(FaultKind::FileError, format!("Cannot load {name}: {why}")), span)
        };
        if run.nesting >= MOST_NESTED_LOADS {
            return Err(failed(format!(
                "loads are nested {MOST_NESTED_LOADS} deep. Does a file load itself?"
            )));
        }
        let path = self.locate(name, span);
        let text = read_file(&path).map_err(failed)?;
        let before = self.lasting;
        self.run_text(&text, &path.to_string_lossy(), run.console, run.settings, run.nesting + 1)?;
        let Settings { dialect, is_by_need } = self.lasting;
        run.settings.dialect = if dialect == before.dialect { run.settings.dialect } else { dialect };
        run.settings.is_by_need =
            if is_by_need == before.is_by_need { run.settings.is_by_need } else { is_by_need };
        Ok(())
    }

    /// A file that loads another looks beside itself first.
    fn locate(&self, name: &str, magic: Span) -> PathBuf {
        let loader = self
            .sources
            .find(magic)
            .map(|source| Path::new(&*source.origin))
            .filter(|origin| origin.is_file());
        let beside =
            loader.and_then(Path::parent).map(|folder| folder.join(name)).filter(|path| path.exists());
        let at_home = || Some(std::env::home_dir()?.join(name.strip_prefix("~/")?));
        beside.or_else(at_home).unwrap_or_else(|| name.into())
    }
}

/// Only a plain file is read: a pipe or a device might never end, and could not be interrupted.
fn read_file(path: &Path) -> Result<String, String> {
    let explained = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound => "there is no such file.".to_owned(),
        kind => format!("{kind}."),
    };
    if !path.metadata().map_err(explained)?.is_file() {
        return Err("it is not a plain file.".to_owned());
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
        .map_err(explained)?;
    if bytes.len() as u64 > LARGEST_FILE {
        return Err(format!("it is larger than {} MiB.", LARGEST_FILE >> 20));
    }
    decode(&bytes)
}
