//! Chooses the versions that `%toplevel` shows, and describes each.

use rustc_hash::FxHashMap;

use super::uses::{Use, User, Uses, is_frozen};
use super::values::{can_be_stale, cause};
use crate::heap::Symbol;
use crate::machine::Machine;
use crate::print::brief;
use crate::syntax::{Notation, Reader, spell};
use crate::toplevel::{Meaning, Stale, Version};
use crate::views::history::model::{Card, Chart, Reference};

const MOST_ENTRIES: usize = 24;
/// Of those, how many may be versions of the name that was asked for.
const MOST_OF_ONE_NAME: usize = 10;
/// A longer definition is not read again just to show how it starts.
const LONGEST_REREAD: usize = 20_000;

type Key = (Symbol, u64);

fn key(version: &Version) -> Key {
    (version.name, version.ordinal)
}

pub fn of(machine: &Machine, focus: Option<Symbol>) -> Chart {
    let uses = Uses::of(machine, machine.dialect);
    // A version that is reached under two rules is shown under the current one, which comes first.
    let in_use = uses.users.iter().rev().map(|user| (key(user.version), user)).collect();
    let stale = can_be_stale(machine.dialect).then(|| machine.top.stale_from(None)).into_iter().flatten();
    let stale = stale.map(|stale| (stale.name, stale)).collect();
    let haunted = machine.top.haunted(&machine.heap.symbols);
    let survey = Selection { machine, uses: &uses, in_use, stale, haunted };
    let mut versions = focus.map_or_else(|| survey.everything(), |name| survey.around(name));
    versions.retain(|version| !machine.has_moved(&machine.top_context(), version));
    let omitted = versions.len().saturating_sub(MOST_ENTRIES);
    versions.truncate(MOST_ENTRIES);
    versions.sort_by_key(|version| (version.number, version.ordinal));
    let places: Vec<_> = versions.iter().copied().map(key).collect();
    Chart {
        dialect: machine.dialect.to_string(),
        is_frozen: is_frozen(machine.dialect),
        cards: versions.iter().map(|version| survey.entry(version, &places)).collect(),
        omitted,
    }
}

struct Selection<'m> {
    machine: &'m Machine,
    uses: &'m Uses<'m>,
    in_use: FxHashMap<Key, &'m User<'m>>,
    stale: FxHashMap<Symbol, Stale>,
    haunted: FxHashMap<u64, &'m Version>,
}

impl<'m> Selection<'m> {
    fn versions(&self, name: Symbol) -> &'m [Version] {
        self.machine.top.versions(&self.machine.top_context(), name)
    }

    /// Newest first, without those that were merely run again and that nothing sees.
    fn everything(&self) -> Vec<&'m Version> {
        let histories =
            self.uses.users[..self.uses.current].iter().map(|user| self.versions(user.version.name));
        let mut all = Vec::new();
        for run in
            histories.flat_map(|versions| versions.chunk_by(|a, b| a.fingerprint.text == b.fingerprint.text))
        {
            let before = all.len();
            all.extend(run.iter().filter(|version| self.in_use.contains_key(&key(version))));
            if all.len() == before {
                all.extend(run.last());
            }
        }
        all.sort_by_key(|version| std::cmp::Reverse(version.number));
        all
    }

    /// A name's versions, its callers and what it calls, the most telling first.
    fn around(&self, name: Symbol) -> Vec<&'m Version> {
        let (older, newer) =
            self.versions(name).split_at(self.versions(name).len().saturating_sub(MOST_OF_ONE_NAME));
        let users = &self.uses.users;
        let callers = users.iter().filter(|user| user.uses.iter().any(|used| used.name == name));
        let own = users.iter().filter(|user| user.version.name == name);
        let callees = own.flat_map(|user| &user.uses).filter_map(|used| Some(&users[used.sees?]));
        let readers = self.machine.top.ledger.readers_of(name);
        let mut readers = Vec::from_iter(readers.filter_map(|reader| self.versions(reader).last()));
        readers.sort_by_key(|reader| reader.number);
        let near = callers.chain(callees).map(|user| user.version).chain(readers);
        let apart = self.machine.value_apart(&self.machine.top_context(), name);
        let all = newer.iter().chain(apart).chain(near).chain(older.iter().rev());
        let mut seen = rustc_hash::FxHashSet::default();
        all.filter(|version| seen.insert(key(version))).collect()
    }

    fn spelled(&self, name: Symbol) -> String {
        let symbols = &self.machine.heap.symbols;
        let spelled = spell(symbols.name(name), self.machine.dialect.case) + &symbols.suffix(name);
        if symbols.namesake(symbols.written(name)) == Some(name) { spelled + "'s value" } else { spelled }
    }

    fn is_newest(&self, version: &Version) -> bool {
        self.versions(version.name).last().is_some_and(|newest| newest.ordinal == version.ordinal)
    }

    fn entry(&self, version: &Version, places: &[Key]) -> Card {
        let Machine { heap, code, dialect, sources, .. } = self.machine;
        let user = self.in_use.get(&key(version));
        let uses = user.into_iter().flat_map(|user| &user.uses);
        let is_current = self.is_newest(version) && self.machine.top_context().shares_top_level();
        let (stale, ghost) = (self.stale.get(&version.name), self.haunted.get(&version.number));
        Card {
            stale: stale.filter(|_| is_current).map(|stale| cause(self.machine, stale, *dialect)),
            is_ghost: user.is_some() && ghost.is_some_and(|ghost| ghost.number == version.number),
            name: self.spelled(version.name),
            ordinal: version.ordinal,
            origin: sources.find(version.span).map(|it| it.origin.to_string()).unwrap_or_default(),
            text: self.text(version),
            value: match version.meaning {
                Meaning::Value(value) if user.is_some() => Some(brief(heap, code, value, dialect)),
                _ => None,
            },
            is_newest: self.is_newest(version),
            is_in_use: user.is_some(),
            references: uses.filter_map(|used| self.reference(used, places)).collect(),
        }
    }

    /// Only names that the user has defined are of interest.
    fn reference(&self, used: &Use, places: &[Key]) -> Option<Reference> {
        let newest = self.versions(used.name).last()?;
        let seen = used.sees.map(|user| self.uses.users[user].version);
        Some(Reference {
            name: self.spelled(used.name),
            seen: super::uses::seen(self.machine, self.machine.dialect, used.name, seen),
            is_newest: seen.is_some_and(|version| version.ordinal == newest.ordinal),
            card: seen.and_then(|version| places.iter().position(|&place| place == key(version))),
        })
    }

    /// The form that made a version, on one line and without its comments.
    fn text(&self, version: &Version) -> String {
        let (written, dialect) =
            (self.machine.sources.text(version.span).unwrap_or_default(), self.machine.dialect);
        let is_plain = written.starts_with('(') && written.len() <= LONGEST_REREAD;
        let notation = if dialect.notation.is_scheme() { dialect.notation } else { Notation::Modern };
        let datum = is_plain.then(|| Reader::new(written, 0, notation).next_datum().ok()?).flatten();
        datum.map_or_else(
            || written.split_whitespace().take(100).collect::<Vec<_>>().join(" "),
            |datum| datum.to_text(dialect.case),
        )
    }
}
