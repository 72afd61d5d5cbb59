//! Who uses whom: the current definitions, and every version that they can reach.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::dialect::{Dialect, Keyword, TopLevel as Rule};
use crate::heap::{Kind, Symbol, Value};
use crate::inspect::names_relied_on;
use crate::machine::Machine;
use crate::toplevel::{Context, Meaning, Version};
use crate::views::history::model::Seen;

/// How many objects are searched for closures: in one value, and in all of them.
const MOST_IN_ONE: usize = 5_000;
const MOST_IN_ALL: usize = 1_000_000;

/// A version as one kind of top level reads it. A closure made under another kind leads to a second user.
pub struct User<'m> {
    pub version: &'m Version,
    dialect: Dialect,
    pub uses: Vec<Use>,
}

/// A free name in a user's code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Use {
    pub name: Symbol,
    pub is_frozen: bool,
    /// The user that it means, unless it is built in or unbound.
    pub sees: Option<usize>,
}

pub struct Uses<'m> {
    machine: &'m Machine,
    pub users: Vec<User<'m>>,
    /// So many of the first users are the newest versions, oldest first.
    pub current: usize,
    numbers: FxHashMap<(Symbol, u64, bool), usize>,
    objects_left: usize,
}

pub fn is_frozen(dialect: Dialect) -> bool {
    dialect.top_level == Rule::Frozen
}

pub fn is_built_in(machine: &Machine, dialect: Dialect, name: Symbol) -> bool {
    let name = machine.heap.symbols.name(name);
    Context::new(dialect, 0).builtin(name).is_some()
        || Keyword::named(name).is_some_and(|keyword| keyword.is_named_in(&dialect))
}

/// What a name means, given the user's version of it that is in sight.
pub fn seen(machine: &Machine, dialect: Dialect, name: Symbol, version: Option<&Version>) -> Seen {
    let otherwise = if is_built_in(machine, dialect, name) { Seen::BuiltIn } else { Seen::Nothing };
    version.map_or(otherwise, |version| Seen::Version(version.ordinal))
}

impl<'m> Uses<'m> {
    pub fn of(machine: &'m Machine, dialect: Dialect) -> Uses<'m> {
        let mut newest: Vec<_> = machine.top.newest(&Context::new(dialect, u64::MAX)).collect();
        newest.sort_by_key(|version| version.number);
        let (users, numbers) = Default::default();
        let mut graph = Uses { machine, users, current: newest.len(), numbers, objects_left: MOST_IN_ALL };
        for version in newest {
            graph.number(version, dialect);
        }
        let mut next = 0;
        while let Some(&User { version, dialect, .. }) = graph.users.get(next) {
            let mut seen = FxHashSet::default();
            let names = graph.free_names(version, dialect).into_iter();
            let uses = names.map(|(name, context)| graph.resolve(name, &context));
            graph.users[next].uses = uses.filter(|&used| seen.insert(used)).collect();
            next += 1;
        }
        graph
    }

    fn number(&mut self, version: &'m Version, dialect: Dialect) -> usize {
        let key = (version.name, version.ordinal, version.definition().is_some() && is_frozen(dialect));
        *self.numbers.entry(key).or_insert_with(|| {
            self.users.push(User { version, dialect, uses: Vec::new() });
            self.users.len() - 1
        })
    }

    fn resolve(&mut self, name: Symbol, context: &Context) -> Use {
        let symbols = &self.machine.heap.symbols;
        let apart =
            self.machine.value_apart(context, symbols.written(name)).filter(|apart| apart.name == name);
        let sees = apart
            .or_else(|| self.machine.top.resolve(context, name))
            .map(|seen| self.number(seen, context.dialect));
        Use { name, is_frozen: is_frozen(context.dialect), sees }
    }

    fn free_names(&mut self, version: &Version, dialect: Dialect) -> Vec<(Symbol, Context)> {
        match &version.meaning {
            Meaning::Form(definition) => {
                definition.mentions.iter().map(|&name| (name, version.context(dialect))).collect()
            }
            Meaning::Value(value) => names_relied_on(self.machine, &self.code_held_by(*value)),
            Meaning::Freed => Vec::new(),
        }
    }

    /// The closures and suspensions in a value, as far as a bounded search finds them.
    fn code_held_by(&mut self, value: Value) -> Vec<Value> {
        let heap = &self.machine.heap;
        let (mut waiting, mut seen, mut holders) =
            (VecDeque::from([value]), FxHashSet::default(), Vec::new());
        let most = MOST_IN_ONE.min(self.objects_left).max(1);
        while let Some(value) = waiting.pop_front().map(|value| heap.peek(value)) {
            // A waiting call may hold stale values, so it is not followed.
            if !value.is_in_heap()
                || heap.is(value, Kind::Pending)
                || seen.len() >= most
                || !seen.insert(value)
            {
                continue;
            }
            if value.is_closure() || value.is_thunk() {
                holders.push(value);
            }
            let room = most.saturating_sub(waiting.len());
            self.objects_left = self.objects_left.saturating_sub(heap.fields(value).len().min(room));
            waiting.extend(heap.fields(value).take(room).filter(|field| field.is_in_heap()));
        }
        holders
    }
}
