//! What the line magics do.

use super::copies::Bench;
use super::magic::LineMagic;
use super::running::Running;
use super::script::{Settings, bad_magic};
use super::{Session, help};
use crate::Display;
use crate::base::options::misspelled_option;
use crate::base::wording::{did_you_mean, too_large_to_copy};
use crate::console::Console;
use crate::dialect::{Named, Scope};
use crate::heap::Symbol;
use crate::machine::Error;
use crate::machine::Machine;
use crate::sandbox::Budget;
use crate::syntax::{Datum, DatumKind, Reader, Span, spell};
use crate::views::{diagram, distinguish, history, interpreted};

impl Running<'_> {
    pub(super) fn obey(&mut self, magic: &LineMagic, span: Span, console: &mut Console) -> Result<(), Error> {
        let refused = |why| bad_magic(why, span);
        match magic {
            LineMagic::Dialect(Some(named)) => self.switch_to(*named),
            LineMagic::Dialect(None) => {
                console.show(self.session.help_on_dialect(self.settings.own, self.settings.in_force()))
            }
            LineMagic::Name(naming) => {
                let switch = self.session.own.add(naming, self.settings.in_force()).map_err(refused)?;
                self.session.take_note_of_dialect(naming);
                switch.into_iter().for_each(|named| self.switch_to(named));
            }
            LineMagic::Distinguish(pair) => {
                if pair.iter().any(|named| named.is_interpreter())
                    && !self.session.machine.can_copy(Budget::TRIAL)
                {
                    return Err(refused(too_large_to_copy("nothing was searched")));
                }
                let (session, settings) = (&*self.session, self.settings);
                // Only an interpreter needs the user's definitions. They would change what a built-in dialect's words mean.
                let empty =
                    Session { own: session.own.clone(), ..Session::new(session.first_limits.clone()) };
                distinguish::distinguish(
                    *pair,
                    &session.machine,
                    &|named| {
                        Box::new(Bench::new(if named.is_interpreter() { session } else { &empty }, settings))
                    },
                    console,
                )?
            }
            LineMagic::Interpreter(named) => {
                let current = Named { own: self.settings.own, ..self.settings.in_force().into() };
                self.session.show_interpreter(named.unwrap_or(current), span, console)?
            }
            LineMagic::Interpreters(pair) => self.session.show_difference(*pair, span, console)?,
            LineMagic::Dialects { are_all } => console.show(help::family(*are_all)),
            LineMagic::Need(setting) => {
                let is_on = setting.unwrap_or(!self.settings.is_by_need);
                if is_on {
                    self.settings.by_need().map_err(refused)?;
                }
                self.settings.is_by_need = is_on;
                self.session.enter(self.settings);
                self.session.lasting.is_by_need = is_on;
                if setting.is_none() {
                    let (state, dialect) = (if is_on { "on" } else { "off" }, self.settings.in_force());
                    console
                        .show(Display::plain(format!("Call-by-need is {state}: the dialect is {dialect}.")));
                }
            }
            LineMagic::Diagram((options, names)) => {
                let offers: String =
                    names.iter().map(|word| misspelled_option(word, diagram::SETTINGS)).collect();
                let interpreter = self.entry_points_of(self.settings).filter(|_| !options.shows_interpreter);
                let real = &mut self.session.machine;
                let mut mirror =
                    interpreter.and_then(|it| interpreted::mirror_of_top_level(real, it, console));
                let machine = mirror.as_mut().unwrap_or(real);
                let names = cells_of(machine, names).map_err(|why| refused(why + &offers))?;
                diagram::draw_top_level(machine, &names, options, console)?;
                for Machine { top, heap, .. } in mirror.iter() {
                    for name in top.reading.so_far() {
                        self.session
                            .take_note_of_form(&Datum::symbol(heap.symbols.name(name), span), self.settings);
                    }
                }
            }
            LineMagic::TopLevel(_) if self.settings.dialect.scope == Scope::Snapshot => {
                let dialect = self.settings.dialect;
                return Err(refused(format!(
                    "In `{dialect}` a procedure sees its own copies, and not the top level's versions. `%diagram` shows them."
                )));
            }
            LineMagic::TopLevel(words) => {
                // A name with two cells has one chart.
                let first = |word| {
                    cells_of(&self.session.machine, std::slice::from_ref(word))
                        .map(|cells| cells.first().copied())
                };
                let names: Result<Vec<_>, String> =
                    words.iter().filter_map(|word| first(word).transpose()).collect();
                history::show_history(&self.session.machine, &names.map_err(refused)?, console)?
            }
            LineMagic::ListLive => console.show(self.session.live.list()),
            LineMagic::EndLive => self.session.live.end_all(console),
            LineMagic::Load(path) => self.load(path, span, console)?,
            LineMagic::Forget(names) => {
                for name in cells_of(&self.session.machine, names).map_err(refused)? {
                    self.session.machine.forget(name);
                }
            }
            LineMagic::Reset => {
                self.session.live.end_all(console);
                self.session.part_from_runs();
                let sources = std::mem::take(&mut self.session.machine.sources);
                let maker = self.session.machine.top.ghosts.maker.take();
                self.session.machine = Machine::new(self.session.first_limits.clone());
                self.session.machine.top.ghosts.maker = maker;
                self.session.machine.sources = sources;
                self.settings = Settings { dialect: self.session.first_dialect, ..Settings::default() };
                self.session.lasting = self.settings;
                (self.session.notes, self.session.own) = Default::default();
            }
            LineMagic::Limit(words) => {
                let mut limits = self.session.machine.limits.clone();
                words
                    .iter()
                    .filter(|word| word.contains('='))
                    .try_for_each(|setting| limits.set(setting))
                    .map_err(refused)?;
                if self.session.is_private {
                    let most = &self.session.first_limits;
                    (limits.memory, limits.output) =
                        (limits.memory.min(most.memory), limits.output.min(most.output));
                }
                self.session.check_memory_cap(limits.memory).map_err(refused)?;
                console.change_cap(self.session.machine.limits.output, limits.output);
                self.session.machine.set_limits(limits);
                if !words.iter().any(|word| word.contains('=')) {
                    console.show(help::limits(&self.session.machine.limits));
                }
            }
            LineMagic::Help(None) => console.show(help::overview()),
            LineMagic::Help(Some(topic)) => {
                console.show(self.session.help_on(topic, self.settings.in_force()).map_err(refused)?)
            }
        }
        Ok(())
    }

    pub(super) fn switch_to(&mut self, named: Named) {
        self.settings = self.settings.switched_to(named);
        self.session.enter(self.settings);
        self.session.lasting = self.session.lasting.switched_to(named);
    }
}

impl Session {
    /// A cap that the kernel was started with is shared with others, so a cell may not raise it.
    fn check_memory_cap(&self, memory: u64) -> Result<(), String> {
        if memory <= self.first_limits.most_memory {
            return Ok(());
        }
        let cap = crate::base::limits::in_bytes(self.first_limits.most_memory);
        Err(format!("This kernel was started under the cap `memory={cap}`, and a cell cannot raise that."))
    }
}

/// The symbol that a word reads as, if the session has met it.
pub(super) fn symbol_for(machine: &Machine, word: &str) -> Option<Symbol> {
    match Reader::new(word, 0, machine.dialect.notation).next_datum().ok()??.kind {
        DatumKind::Symbol(name) => machine.heap.symbols.find(&name),
        _ => None,
    }
}

/// The names that a magic was given, each of which the user must have defined. One with two cells is two.
fn cells_of(machine: &Machine, words: &[String]) -> Result<Vec<Symbol>, String> {
    let (Machine { top, heap, dialect, .. }, context) = (machine, machine.top_context());
    let defined = |word: &String| {
        let cells =
            symbol_for(machine, word).into_iter().flat_map(|name| [Some(name), heap.symbols.namesake(name)]);
        let filled: Vec<_> =
            cells.flatten().filter(|&name| !top.versions(&context, name).is_empty()).collect();
        Some(filled).filter(|filled| !filled.is_empty()).ok_or_else(|| {
            let names =
                top.newest(&context).map(|version| spell(heap.symbols.name(version.name), dialect.case));
            let word = spell(&crate::syntax::fold_name(&crate::base::text::clip(word, 60)), dialect.case);
            format!("The top level has no definition of `{word}`.{}", did_you_mean(&word, names))
        })
    };
    Ok(words.iter().map(defined).collect::<Result<Vec<_>, _>>()?.concat())
}
