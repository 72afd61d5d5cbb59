//! Works out what a cell's definitions have done to the others.

use rustc_hash::{FxHashMap, FxHashSet};

use super::uses::{Use, Uses, is_built_in, is_frozen, seen};
use crate::Host;
use crate::dialect::{Dialect, OwnDialects, Scope};
use crate::heap::Symbol;
use crate::machine::Machine;
use crate::syntax::spell;
use crate::toplevel::{Change, Context, Version};
use crate::views::history::model::{Affected, Effect, Note};

/// The most effects that a note spells out.
const MOST_EFFECTS: usize = 4;

pub fn of(machine: &Machine, changes: &[Change], own: &OwnDialects, host: &mut dyn Host) -> Option<Note> {
    // A procedure that holds copies may see any version, or none.
    let dialect = Some(changes.last()?.dialect).filter(|dialect| dialect.scope != Scope::Snapshot)?;
    let by_name = changes.iter().map(|change| (change.name, change)).collect();
    let cell = Changes { machine, dialect, by_name };
    let news: Vec<_> =
        changes.iter().filter(|change| cell.replaces(change) || cell.sees_anew(change)).collect();
    if news.is_empty() {
        return None;
    }
    let expanded = machine.with_macros_expanded(dialect, host);
    let cell = Changes { machine: expanded.as_ref().unwrap_or(machine), ..cell };
    let graph = Graph::of(&cell);
    let mut note = Note::default();
    // An edit comes before what follows from it.
    let (edits, reruns): (Vec<&Change>, _) = news.into_iter().partition(|change| cell.replaces(change));
    note.interpreters = graph.interpreters_changed_by(&edits, own);
    for change in edits.into_iter().chain(reruns) {
        let (reached, left_behind) = (graph.reached_by(change), graph.left_behind_by(change));
        if note.effects.len() >= MOST_EFFECTS {
            note.omitted +=
                usize::from(cell.sees_anew(change) || !reached.is_empty() || !left_behind.is_empty());
            continue;
        }
        let (name, was_built_in) = (cell.spelled(change.name), change.former.is_none() && !change.is_revised);
        note.effects.extend(cell.new_reading(change));
        if !reached.is_empty() {
            let users = graph.spread(reached, |user| graph.is_unedited(user, change));
            note.effects.push(Effect::Changed { name: name.clone(), was_built_in, users });
        }
        if !left_behind.is_empty() {
            let users = graph.spread(left_behind, |_| true);
            note.effects.push(Effect::LeftBehind { name, was_built_in, users });
        }
    }
    note.frozen = (is_frozen(dialect) && !note.effects.is_empty()).then(|| dialect.to_string());
    Some(note)
}

/// The definitions that one cell made.
struct Changes<'m> {
    machine: &'m Machine,
    dialect: Dialect,
    by_name: FxHashMap<Symbol, &'m Change>,
}

impl Changes<'_> {
    fn spelled(&self, name: Symbol) -> String {
        spell(self.machine.heap.symbols.name(name), self.dialect.case)
    }

    fn newest(&self, name: Symbol) -> Option<&Version> {
        self.machine.top.versions(&Context::new(self.dialect, u64::MAX), name).last()
    }

    fn is_rerun(&self, change: &Change) -> bool {
        let new = self.newest(change.name).map(|new| new.fingerprint.text);
        change.former.is_some_and(|(_, old)| Some(old.text) == new)
    }

    /// Whether the name had a meaning, and now has another text.
    fn replaces(&self, change: &Change) -> bool {
        match change.former {
            Some(_) => !self.is_rerun(change),
            None => change.is_revised || is_built_in(self.machine, self.dialect, change.name),
        }
    }

    /// Whether the text is as it was, but a frozen top level now shows it something else.
    fn sees_anew(&self, change: &Change) -> bool {
        let differs =
            change.former.map(|(_, old)| old) != self.newest(change.name).map(|new| new.fingerprint);
        is_frozen(self.dialect) && self.is_rerun(change) && differs
    }

    fn new_reading(&self, change: &Change) -> Option<Effect> {
        let ((former, _), new) =
            (change.former.filter(|_| self.sees_anew(change))?, self.newest(change.name)?);
        let seen_from = |horizon, name| self.machine.top.resolve(&Context::new(self.dialect, horizon), name);
        let reference =
            |version: Option<&Version>| version.map(|version| version.fingerprint.with_dependencies);
        let mut moved = new.definition()?.mentions.iter().filter_map(|&name| {
            let (before, now) = (seen_from(former, name), seen_from(new.number, name));
            (reference(before) != reference(now)).then_some((name, before, now?))
        });
        let (used, before, now) = moved.next()?;
        Some(Effect::SeesAnew {
            name: self.spelled(change.name),
            used: self.spelled(used),
            before: seen(self.machine, self.dialect, used, before),
            now: now.ordinal,
            others: moved.count(),
        })
    }
}

/// The uses, read backwards.
struct Graph<'c> {
    cell: &'c Changes<'c>,
    uses: Uses<'c>,
    /// For each name that the cell defined.
    users_of_name: FxHashMap<Symbol, Vec<(usize, Use)>>,
    callers: Vec<Vec<usize>>,
}

impl<'c> Graph<'c> {
    fn of(cell: &'c Changes<'c>) -> Graph<'c> {
        let uses = Uses::of(cell.machine, cell.dialect);
        let mut users_of_name = FxHashMap::<_, Vec<_>>::default();
        let mut callers = vec![Vec::new(); uses.users.len()];
        for (number, user) in uses.users.iter().enumerate() {
            for &used in &user.uses {
                if cell.by_name.contains_key(&used.name) {
                    users_of_name.entry(used.name).or_default().push((number, used));
                }
                if let Some(callee) = used.sees {
                    callers[callee].push(number);
                }
            }
        }
        Graph { cell, uses, users_of_name, callers }
    }

    fn users_of(&self, name: Symbol, test: impl Fn(usize, Use) -> bool) -> Vec<usize> {
        let all = self.users_of_name.get(&name).into_iter().flatten();
        all.filter(|&&(user, used)| test(user, used)).map(|&(user, _)| user).collect()
    }

    /// Whether a user stood, with the text that it has now, while the name had its old meaning.
    fn is_unedited(&self, user: usize, change: &Change) -> bool {
        let version = self.uses.users[user].version;
        let stood =
            |own: &&Change| self.cell.is_rerun(own) || change.is_revised && own.number < change.number;
        version.name != change.name && self.cell.by_name.get(&version.name).is_none_or(stood)
    }

    /// Those that look the name up when they are called, and so get the new version unasked.
    fn reached_by(&self, change: &Change) -> Vec<usize> {
        let is_edit = self.cell.replaces(change);
        self.users_of(change.name, |user, used| is_edit && !used.is_frozen && self.is_unedited(user, change))
    }

    /// The user's dialects whose procedure was edited, or reaches one that was.
    fn interpreters_changed_by(&self, edits: &[&Change], own: &OwnDialects) -> Vec<[String; 2]> {
        let interpreter = |name: &str| {
            let procedure = own.procedure_of(own.parse(name).ok()?.own)?;
            Some([name, procedure].map(str::to_owned))
        };
        let reached = edits.iter().flat_map(|change| self.reached_by(change)).collect();
        let Affected { directly: mut changed, indirectly } = self.spread(reached, |_| true);
        changed.extend(indirectly);
        changed.extend(edits.iter().map(|change| self.cell.spelled(change.name)));
        let has_changed = |[_, it]: &[String; 2]| changed.iter().any(|name| name.eq_ignore_ascii_case(it));
        own.names().filter_map(interpreter).filter(has_changed).collect()
    }

    /// Those that are frozen to a meaning that the name no longer has.
    fn left_behind_by(&self, change: &Change) -> Vec<usize> {
        let Changes { machine, dialect, .. } = *self.cell;
        let newest = self.cell.newest(change.name).map(|version| version.fingerprint.with_dependencies);
        let is_edit = self.cell.replaces(change);
        self.users_of(change.name, |user, used| {
            let is_old = match used.sees {
                Some(user) => Some(self.uses.users[user].version.fingerprint.with_dependencies) != newest,
                None => is_built_in(machine, dialect, used.name),
            };
            // That a definition which was run again sees its former self is told as its new reference.
            used.is_frozen && is_old && (is_edit || self.uses.users[user].version.name != change.name)
        })
    }

    /// The current definitions among some users, and those that reach them by way of users that pass a test.
    fn spread(&self, mut found: Vec<usize>, passes: impl Fn(usize) -> bool) -> Affected {
        let mut seen = FxHashSet::default();
        found.retain(|&user| seen.insert(user));
        let (direct, mut next) = (found.len(), 0);
        while let Some(&user) = found.get(next) {
            found.extend(self.callers[user].iter().filter(|&&caller| passes(caller) && seen.insert(caller)));
            next += 1;
        }
        let names = |users: &[usize]| {
            let current = users.iter().filter(|&&user| user < self.uses.current);
            current.map(|&user| self.cell.spelled(self.uses.users[user].version.name)).collect()
        };
        Affected { directly: names(&found[..direct]), indirectly: names(&found[direct..]) }
    }
}
