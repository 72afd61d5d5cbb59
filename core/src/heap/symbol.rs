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
    LOOP "do-loop" DYNAMIC "DYNAMIC"
}

#[derive(Clone)]
struct SymbolRecord {
    /// `None` once the collector has freed the entry.
    name: Option<Rc<str>>,
    lasting: bool,
    reached: bool,
}

/// The symbol table. A symbol that only data refers to is freed with that data. One that code or the top
/// level knows by number is lasting.
#[derive(Clone)]
pub struct Symbols {
    entries: Vec<SymbolRecord>,
    by_name: FxHashMap<Rc<str>, Symbol>,
    free: Vec<Symbol>,
    bytes: usize,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols =
            Self { entries: Vec::new(), by_name: FxHashMap::default(), free: Vec::new(), bytes: 0 };
        for name in WELL_KNOWN {
            symbols.lasting(name);
        }
        symbols
    }
}

impl Symbols {
    const OVERHEAD: usize = 96;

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

    pub fn lasting(&mut self, name: &str) -> Symbol {
        let symbol = self.intern(name);
        self.keep(symbol)
    }

    /// Makes a symbol last, so that it can be held where the collector does not look.
    pub fn keep(&mut self, symbol: Symbol) -> Symbol {
        self.entries[symbol.0 as usize].lasting = true;
        symbol
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_name.get(name).copied()
    }

    /// The symbols that reading can give, in no particular order.
    pub fn interned(&self) -> impl ExactSizeIterator<Item = Symbol> {
        self.by_name.values().copied()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        self.entries[symbol.0 as usize].name.as_deref().unwrap_or_default()
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    fn add(&mut self, name: Rc<str>) -> Symbol {
        self.bytes += name.len() + Self::OVERHEAD;
        let entry = SymbolRecord { name: Some(name), lasting: false, reached: false };
        if let Some(symbol) = self.free.pop() {
            self.entries[symbol.0 as usize] = entry;
            return symbol;
        }
        self.entries.push(entry);
        Symbol(self.entries.len() as u32 - 1)
    }

    pub(super) fn reach(&mut self, symbol: Symbol) {
        self.entries[symbol.0 as usize].reached = true;
    }

    /// Frees every symbol that is not lasting and was not reached since the last sweep.
    pub(super) fn sweep(&mut self) {
        for (number, entry) in (0..).zip(&mut self.entries) {
            if std::mem::take(&mut entry.reached) || entry.lasting {
                continue;
            }
            let Some(name) = entry.name.take() else { continue };
            if self.by_name.get(&name) == Some(&Symbol(number)) {
                self.by_name.remove(&name);
            }
            self.bytes -= name.len() + Self::OVERHEAD;
            self.free.push(Symbol(number));
        }
    }
}
