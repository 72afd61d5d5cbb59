//! Names, each kept once.

use std::rc::Rc;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(super) u32);

macro_rules! well_known {
    ($($constant:ident $name:literal)*) => {
        const WELL_KNOWN: &[&str] = &[$($name),*];
        well_known!(@number 0; $($constant)*);
    };
    (@number $n:expr; $constant:ident $($rest:ident)*) => {
        impl Symbol {
            pub const $constant: Symbol = Symbol($n);
        }
        well_known!(@number $n + 1; $($rest)*);
    };
    (@number $n:expr;) => {};
}

well_known! {
    T "T" QUOTE "QUOTE" LAMBDA "LAMBDA" DEFINE "DEFINE" ELSE "ELSE" ARROW "=>" ERROR "ERROR"
    QUASIQUOTE "QUASIQUOTE" UNQUOTE "UNQUOTE" UNQUOTE_SPLICING "UNQUOTE-SPLICING"
    LOOP "do-loop" DYNAMIC "DYNAMIC" ELLIPSIS "..." UNDERSCORE "_"
}

impl Symbol {
    /// Whether it is one of those that have constants above.
    pub fn is_well_known(self) -> bool {
        (self.0 as usize) < WELL_KNOWN.len()
    }
}

/// What an uninterned symbol stands for, when a macro's expansion or a library has it in place of another.
#[derive(Clone, Copy, Debug)]
pub struct Alias {
    /// The symbol that it is when it is quoted.
    pub written: Symbol,
    /// Where nothing binds the alias, it means what this name means inside the outermost `depth` frames. With no
    /// such name, it is a top-level name of its own.
    pub meaning: Option<Symbol>,
    pub depth: u32,
    /// The top-level name that it has in place of its `meaning`, if its expansion defines it there.
    pub defined_as: Option<Symbol>,
    /// It is a name in the template of a built-in macro or a library's, which the user never wrote.
    pub is_built_in: bool,
    /// One of the user's macros brought it in.
    pub is_introduced: bool,
    /// What views write after it, to tell it from other names of its spelling. It is 0 until there is need.
    pub subscript: u32,
    /// The number of the module whose own name it is, or zero.
    pub namespace: u32,
}

/// What a symbol outlasts, though no data refers to it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Life {
    #[default]
    Passing,
    Pinned,
    Lasting,
}

#[derive(Clone, Default)]
struct SymbolRecord {
    alias: Option<Alias>,
    /// `None` once the collector has freed the entry.
    name: Option<Rc<str>>,
    life: Life,
    reached: bool,
    is_variable: bool,
}

/// The symbol table. A symbol that only data refers to is freed with that data. One that code or the top
/// level knows by number is pinned, and is freed only by a collection that follows names.
#[derive(Clone, Default)]
pub struct Symbols {
    entries: Vec<SymbolRecord>,
    by_name: FxHashMap<Rc<str>, Symbol>,
    /// The lowest is last, and is used first, so that the table can shrink.
    free: Vec<Symbol>,
    built_in: FxHashMap<Symbol, Symbol>,
    namesakes: FxHashMap<Symbol, Symbol>,
    /// Each module's own names, by how they are written.
    namespaces: Vec<FxHashMap<Symbol, Symbol>>,
    /// The names that macros have brought in and defined at top level, by what they would have meant and by `place`.
    introduced: FxHashMap<(Symbol, (u64, u32)), Symbol>,
    /// The hash of the running top-level form's text, and how many names its macros have brought in and defined.
    place: (u64, u32),
    /// For each spelling, the highest subscript among those names.
    last_subscripts: FxHashMap<Symbol, u32>,
    bytes: usize,
    /// The bytes added since the heap was last given room.
    pub(super) fresh: usize,
}

impl Symbols {
    const OVERHEAD: usize = 128;
    /// How many aliases of aliases are searched for a subscript.
    const LONGEST_CHAIN: usize = 16;

    /// A table in which each of the constants of [`Symbol`] has its name.
    pub(super) fn well_known() -> Self {
        let mut symbols = Self::default();
        WELL_KNOWN.iter().for_each(|name| _ = symbols.lasting(name));
        symbols
    }

    /// The symbol with exactly this name.
    pub fn intern(&mut self, name: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            let name: Rc<str> = name.into();
            let symbol = self.add(name.clone());
            self.by_name.insert(name, symbol);
            symbol
        })
    }

    /// A new symbol that no reading of its name will give.
    pub fn uninterned(&mut self, name: &str) -> Symbol {
        self.add(name.into())
    }

    /// A new symbol that is spelled and quoted as `name` is.
    pub fn new_alias(&mut self, name: Symbol, meaning: Option<Symbol>, depth: u32) -> Symbol {
        let is_built_in = self.alias(name).is_some_and(|alias| alias.is_built_in);
        let written = self.written(name);
        let alias = Alias {
            written,
            meaning,
            depth,
            defined_as: None,
            is_built_in,
            is_introduced: false,
            subscript: 0,
            namespace: 0,
        };
        let symbol = self.add(self.entries[name.0 as usize].name.clone().unwrap_or_default());
        self.entries[symbol.0 as usize].alias = Some(alias);
        symbol
    }

    /// The alias under which an expansion brings in a name, from a macro that was defined inside `depth` frames.
    pub fn introduce(&mut self, name: Symbol, depth: u32, is_users: bool) -> Symbol {
        let symbol = self.new_alias(name, Some(name), depth);
        self.change_alias(symbol, |alias| (alias.is_introduced, alias.is_built_in) = (is_users, !is_users));
        symbol
    }

    /// Whether a name is from the user's own text, and not from a library's or a built-in macro's.
    pub fn is_users(&self, symbol: Symbol) -> bool {
        self.alias(symbol).is_none_or(|alias| alias.is_introduced)
    }

    fn change_alias(&mut self, symbol: Symbol, change: impl FnMut(&mut Alias)) {
        self.entries[symbol.0 as usize].alias.iter_mut().for_each(change);
    }

    /// The subscript of an alias, or else of the variable that it stands for. It is 0 if there is none.
    pub fn subscript(&self, symbol: Symbol) -> u32 {
        let meant = |&name: &Symbol| self.alias(name).and_then(|alias| alias.defined_as.or(alias.meaning));
        let names = std::iter::successors(Some(symbol), meant).take(Self::LONGEST_CHAIN);
        let aliases = names
            .filter(|&name| name == symbol || self.is_variable(name))
            .filter_map(|name| self.alias(name));
        aliases.map(|alias| alias.subscript).find(|&number| number > 0).unwrap_or(0)
    }

    /// That subscript as it is written.
    pub fn suffix(&self, symbol: Symbol) -> String {
        Self::lowered(self.subscript(symbol))
    }

    fn lowered(number: u32) -> String {
        let digits = (number > 0).then(|| number.to_string());
        digits
            .unwrap_or_default()
            .bytes()
            .filter_map(|digit| char::from_u32('₀' as u32 + u32::from(digit - b'0')))
            .collect()
    }

    /// Whether the user has typed a name that looks like this one with that subscript.
    pub fn is_typed_with(&self, symbol: Symbol, subscript: u32) -> bool {
        self.find(&format!("{}{}", self.name(symbol), Self::lowered(subscript))).is_some()
    }

    /// Gives an alias a free subscript above `last`, and above those of the top-level names of its spelling.
    pub fn give_subscript(&mut self, symbol: Symbol, last: u32) -> u32 {
        let mut number = 1 + last.max(self.last_subscripts.get(&self.written(symbol)).copied().unwrap_or(0));
        while self.is_typed_with(symbol, number) {
            number += 1;
        }
        self.change_alias(symbol, |alias| alias.subscript = number);
        number
    }

    /// A name that is spelled as this one is, but that no program can define, so it has only its built-in meaning.
    pub fn built_in(&mut self, name: Symbol) -> Symbol {
        let name = self.keep(self.written(name));
        self.built_in.get(&name).copied().unwrap_or_else(|| {
            let alias = self.new_alias(name, None, 0);
            self.change_alias(alias, |alias| alias.is_built_in = true);
            self.built_in.insert(name, alias);
            self.keep(alias)
        })
    }

    /// The second name, spelled as this one is, under which its value is kept while it has a function too.
    pub fn namesake(&self, name: Symbol) -> Option<Symbol> {
        self.namesakes.get(&name).copied()
    }

    pub fn make_namesake(&mut self, name: Symbol) -> Symbol {
        self.namesake(name).unwrap_or_else(|| {
            let namesake = self.new_alias(name, None, 0);
            self.namesakes.insert(name, namesake);
            self.keep(name);
            self.keep(namesake)
        })
    }

    /// The first name of a new module, by which [`Symbols::beside`] gives others.
    pub fn new_namespace(&mut self) -> Symbol {
        self.namespaces.push(FxHashMap::default());
        self.in_namespace(self.namespaces.len() as u32, Symbol::LOOP)
    }

    /// The name that would have been read if this one had been written where the neighbour was.
    pub fn beside(&mut self, neighbour: Symbol, name: Symbol) -> Symbol {
        match self.namespace_of(neighbour) {
            Some(namespace) => self.in_namespace(namespace, self.written(name)),
            None => self.written(name),
        }
    }

    /// All the names of the module that has this one, oldest first.
    pub fn names_beside(&self, neighbour: Symbol) -> Vec<Symbol> {
        let mut names: Vec<_> = match self.namespace_of(neighbour) {
            Some(namespace) => self.namespaces[namespace as usize - 1].values().copied().collect(),
            None => self.interned().collect(),
        };
        names.sort_unstable();
        names
    }

    fn namespace_of(&self, symbol: Symbol) -> Option<u32> {
        let aliases = std::iter::successors(self.alias(symbol), |alias| self.alias(alias.meaning?));
        aliases.map(|alias| alias.namespace).find(|&namespace| namespace > 0)
    }

    fn in_namespace(&mut self, namespace: u32, name: Symbol) -> Symbol {
        self.namespaces[namespace as usize - 1].get(&name).copied().unwrap_or_else(|| {
            let own = self.new_alias(name, None, 0);
            self.change_alias(own, |alias| alias.namespace = namespace);
            self.namespaces[namespace as usize - 1].insert(name, own);
            self.keep(own)
        })
    }

    pub fn alias(&self, symbol: Symbol) -> Option<Alias> {
        self.entries[symbol.0 as usize].alias
    }

    /// A top-level form with this hash of its text is about to run.
    pub fn begin_form(&mut self, text: u64) {
        self.place = (text, 0);
    }

    /// The top-level name that a definition of this symbol defines. An alias gets one that no other use of a macro
    /// has. A form that is run again gets the same ones, so it redefines them as it does any other names.
    pub fn name_to_define(&mut self, symbol: Symbol) -> Symbol {
        /// A loop can define names without end, and those that are remembered are never freed.
        const MOST_REMEMBERED: u32 = 1000;
        if let Some(Alias { meaning: Some(meaning), defined_as: None, .. }) = self.alias(symbol) {
            self.place.1 = self.place.1.saturating_add(1);
            let key = (self.top_level_name(meaning, |_| false), self.place);
            let mut name = symbol;
            if self.place.1 <= MOST_REMEMBERED {
                name = *self.introduced.entry(key).or_insert(symbol);
                self.keep(name);
                if name == symbol && self.is_users(name) {
                    let number = self.give_subscript(name, 0);
                    self.last_subscripts.insert(self.written(name), number);
                }
            }
            self.change_alias(symbol, |alias| alias.defined_as = Some(name));
        }
        self.top_level_name(symbol, |_| false)
    }

    /// The top-level name that a symbol means: the first along its aliases that is a name of its own, or is bound.
    pub fn top_level_name(&self, mut symbol: Symbol, is_bound: impl Fn(Symbol) -> bool) -> Symbol {
        while let Some(Alias { meaning: Some(meaning), defined_as, .. }) = self.alias(symbol)
            && !is_bound(symbol)
        {
            match defined_as {
                Some(name) => return name,
                None => symbol = meaning,
            }
        }
        symbol
    }

    /// Notes that the user's code binds, defines or assigns the name.
    pub fn note_variable(&mut self, symbol: Symbol) {
        self.entries[symbol.0 as usize].is_variable = true;
    }

    /// Whether any of the user's code has taken the name for a variable, so that it may be no keyword.
    pub fn is_variable(&self, symbol: Symbol) -> bool {
        self.entries[symbol.0 as usize].is_variable
    }

    /// Whether the compiler or a built-in macro brought the name in, so that views leave it out.
    pub fn is_hidden(&self, symbol: Symbol) -> bool {
        symbol == Symbol::LOOP || self.alias(symbol).is_some_and(|alias| alias.is_built_in)
    }

    /// The symbol as it was written, before anything renamed it.
    pub fn written(&self, symbol: Symbol) -> Symbol {
        self.alias(symbol).map_or(symbol, |alias| alias.written)
    }

    pub fn lasting(&mut self, name: &str) -> Symbol {
        let symbol = self.intern(name);
        self.keep(symbol)
    }

    /// Makes a symbol last for ever, so that it can be held where the collector does not look.
    pub fn keep(&mut self, symbol: Symbol) -> Symbol {
        self.entries[symbol.0 as usize].life = Life::Lasting;
        symbol
    }

    /// Makes a symbol last to the end of the cell, and from then on for as long as data, code or the top
    /// level refers to it.
    pub fn pin(&mut self, symbol: Symbol) -> Symbol {
        let life = &mut self.entries[symbol.0 as usize].life;
        *life = Life::Pinned.max(*life);
        symbol
    }

    /// Whether a program could come by a symbol that nothing refers to, as by typing its name.
    pub fn is_within_reach(&self, symbol: Symbol) -> bool {
        self.entries[symbol.0 as usize].life == Life::Lasting || self.is_interned(symbol)
    }

    /// Whether reading its name gives it.
    pub fn is_interned(&self, symbol: Symbol) -> bool {
        self.find(self.name(symbol)) == Some(symbol)
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_name.get(name).copied()
    }

    /// The symbols that reading can give, in no particular order.
    pub fn interned(&self) -> impl ExactSizeIterator<Item = Symbol> {
        self.by_name.values().copied()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.entries.get(symbol.0 as usize).and_then(|entry| entry.name.as_deref()).unwrap_or_default()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    fn add(&mut self, name: Rc<str>) -> Symbol {
        self.bytes += name.len() + Self::OVERHEAD;
        self.fresh += name.len() + Self::OVERHEAD;
        let entry = SymbolRecord { name: Some(name), ..SymbolRecord::default() };
        if let Some(symbol) = self.free.pop() {
            self.entries[symbol.0 as usize] = entry;
            return symbol;
        }
        self.entries.push(entry);
        Symbol(self.entries.len() as u32 - 1)
    }

    /// Returns whether it had not been reached before.
    pub(super) fn reach(&mut self, symbol: Symbol) -> bool {
        !std::mem::replace(&mut self.entries[symbol.0 as usize].reached, true)
    }

    fn reach_through_aliases(&mut self, longest_freed: Life) {
        let live = self.entries.iter().filter(|entry| entry.reached || entry.life > longest_freed);
        let mut waiting: Vec<Alias> = live.filter_map(|entry| entry.alias).collect();
        while let Some(alias) = waiting.pop() {
            for symbol in alias.meaning.into_iter().chain([alias.written]) {
                let entry = &mut self.entries[symbol.0 as usize];
                waiting.extend(entry.alias.filter(|_| !std::mem::replace(&mut entry.reached, true)));
                entry.reached = true;
            }
        }
    }

    /// Whether a collection that follows names will keep it, once that has traced everything.
    pub fn is_needed(&self, symbol: Symbol) -> bool {
        let entry = &self.entries[symbol.0 as usize];
        entry.reached || entry.life == Life::Lasting
    }

    /// Frees the symbols that were not reached since the last sweep, but for those that outlast that.
    pub(super) fn sweep(&mut self, frees_pinned: bool) {
        let longest_freed = if frees_pinned { Life::Pinned } else { Life::Passing };
        self.reach_through_aliases(longest_freed);
        for (number, entry) in (0..).zip(&mut self.entries) {
            if std::mem::take(&mut entry.reached) || entry.life > longest_freed {
                continue;
            }
            let Some(name) = entry.name.take() else { continue };
            if self.by_name.get(&name) == Some(&Symbol(number)) {
                self.by_name.remove(&name);
            }
            self.bytes -= name.len() + Self::OVERHEAD;
        }
        while self.entries.pop_if(|entry| entry.name.is_none()).is_some() {}
        let numbers = (0..self.entries.len() as u32).rev();
        self.free =
            numbers.filter(|&number| self.entries[number as usize].name.is_none()).map(Symbol).collect();
        self.entries.shrink_to(4 * self.entries.len());
        self.by_name.shrink_to(4 * self.by_name.len());
    }
}
