//! A reactive top level: after a form has changed a definition, the values that it made stale are defined again.

use rustc_hash::FxHashSet;

use crate::console::Console;
use crate::heap::{Symbol, Value};
use crate::machine::{Ending, Error, Held, Machine, NoObserver};
use crate::print::brief;
use crate::toplevel::{Meaning, Recipe, Renewal, Version};

impl Machine {
    /// Follows a top-level form, and gives back its ending, which a collection may have moved.
    pub fn react(&mut self, ending: Ending, console: &mut Console) -> Result<Ending, Error> {
        if !self.dialect.is_reactive || self.top.ledger.just_changed.is_empty() {
            return Ok(ending);
        }
        if let Ending::Value(value) = ending {
            self.held = Some(Held { value, memo: Value::NIL, promises: Vec::new() });
        }
        let outcome = self.renew_stale(console);
        self.top.reading.pending.clear();
        self.top.reading.renewing = None;
        let held = self.held.take().filter(|_| matches!(ending, Ending::Value(_)));
        outcome.map(|()| held.map_or(ending, |held| Ending::Value(held.value)))
    }

    /// A value's computation may itself change a definition. Even so, none is defined again twice.
    fn renew_stale(&mut self, console: &mut Console) -> Result<(), Error> {
        let (mut causes, mut renewed) =
            (std::mem::take(&mut self.top.ledger.just_changed), FxHashSet::default());
        while !causes.is_empty() {
            let stale = self.top.stale_from(Some(&causes)).into_iter().map(|stale| stale.name);
            let mut names: Vec<_> = stale
                .filter(|&name| self.top.ledger.recipe(name).is_some() && renewed.insert(name))
                .collect();
            names.sort_by_cached_key(|&name| self.top.latest(name).map(|version| version.number));
            causes = self.renew_all(self.top.ledger.readers_last(&names), console)?;
        }
        Ok(())
    }

    /// Returns the names that have changed. The order comes from what was read last time. If a value now reads
    /// one that is still to come, it is stopped there, and starts again after that one.
    fn renew_all(
        &mut self,
        mut waiting: Vec<Symbol>,
        console: &mut Console,
    ) -> Result<FxHashSet<Symbol>, Error> {
        self.top.reading.pending = waiting.iter().copied().collect();
        waiting.reverse();
        let (mut changed, mut begun) = (FxHashSet::default(), FxHashSet::default());
        let mut joints_done = FxHashSet::default();
        while let Some(name) = waiting.pop() {
            let is_pending = self.top.reading.pending.contains(&name);
            let Some(Recipe { form, span, is_joint }) = self.top.ledger.recipe(name).filter(|_| is_pending)
            else {
                continue;
            };
            if is_joint && joints_done.contains(&span) {
                self.top.reading.pending.remove(&name);
                continue;
            }
            self.top.reading.renewing = is_joint.then_some(span);
            console.check_interrupt()?;
            begun.insert(name);
            let outcome = self.evaluate(form, span, console, &mut NoObserver);
            changed.extend(self.top.ledger.just_changed.drain());
            match (self.top.reading.awaited.take(), outcome) {
                (Some(first), _) if begun.contains(&first) => {
                    return Err(Error::at(self.circular(name, first), span));
                }
                (Some(first), _) => waiting.extend([name, first]),
                (None, Err(fault)) => {
                    let mut error = Error::in_run(fault, self, span);
                    let name = self.shown(Value::symbol(name));
                    error.message += &format!(" This was in defining `{name}` again, so it is still stale.");
                    return Err(error);
                }
                (None, Ok(_)) => {
                    self.top.reading.pending.remove(&name);
                    joints_done.extend(is_joint.then_some(span));
                }
            }
        }
        Ok(changed)
    }

    /// A value has just been defined again, in place of this version.
    pub(in crate::machine) fn note_renewal(&mut self, former: &Version) {
        let printed = |version: Option<&Version>| match version.map(|version| &version.meaning) {
            Some(&Meaning::Value(value)) => brief(&self.heap, &self.code, value, &self.dialect),
            _ => String::new(),
        };
        let (name, old, new) = (former.name, printed(Some(former)), printed(self.top.latest(former.name)));
        self.top.ledger.renewals.entry(name).or_insert(Renewal { name, old, new: String::new() }).new = new;
    }
}
