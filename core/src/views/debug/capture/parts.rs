//! Values as rows, and the rows that each opens to. Nothing is forced.

use crate::base::debugger::Row;
use crate::base::text::wrapped;
use crate::dialect::Dialect;
use crate::heap::layout::{CONTENTS, reference};
use crate::heap::{Kind, Sort, Symbol, Value};
use crate::inspect::{Class, Log, values};
use crate::machine::Machine;
use crate::print::{Style, print};
use crate::syntax::spell;
use crate::toplevel::Definition;

/// A longer list or vector ends in a row that opens to the rest.
const MOST_ROWS: usize = 100;
const LONGEST_VALUE: usize = 160;
const NARROW: usize = 26;

pub struct Labelled {
    pub name: String,
    pub thing: Thing,
    pub top_level_name: Option<Symbol>,
}

pub enum Thing {
    Scope(Vec<Labelled>),
    Text(String),
    /// It opens to lines that are short enough for a side panel.
    Message(String),
    Value(Value),
    /// A list's tail or a whole vector, and the index of the first element to show.
    Rest(Value, usize),
}

impl Labelled {
    pub fn new(name: impl Into<String>, thing: Thing) -> Labelled {
        Labelled { name: name.into(), thing, top_level_name: None }
    }
}

/// A machine's values, as one dialect prints them.
#[derive(Clone, Copy)]
pub struct Lens<'m> {
    pub machine: &'m Machine,
    pub dialect: Dialect,
}

impl Lens<'_> {
    pub fn spelled(self, name: Symbol) -> String {
        let style =
            Style { readable: false, has_subscripts: true, ..Style::of(&self.dialect, 0, LONGEST_VALUE) };
        print(&self.machine.heap, &self.machine.code, Value::symbol(name), Value::NIL, &style)
    }

    fn printed(self, value: Value) -> String {
        let style = Style::of(&self.dialect, MOST_ROWS, LONGEST_VALUE);
        print(&self.machine.heap, &self.machine.code, value, Value::NIL, &style)
    }

    pub fn definition(self, definition: &Definition) -> String {
        let keyword = spell(if definition.is_macro() { "MACRO" } else { "LAMBDA" }, self.dialect.case);
        self.printed(definition.form).replacen('(', &format!("({keyword} "), 1)
    }

    pub fn row(self, Labelled { name, thing, .. }: Labelled) -> Row {
        let (value, opens) = match thing {
            Thing::Scope(_) => (String::new(), true),
            Thing::Text(text) => (text, false),
            Thing::Message(text) => (text, true),
            Thing::Rest(..) => ("...".to_owned(), true),
            Thing::Value(value) => (self.shown(value), !self.parts(thing).is_empty()),
        };
        Row { name, value, opens }
    }

    fn shown(self, value: Value) -> String {
        let Machine { heap, code, .. } = self.machine;
        match heap.peek(value) {
            Value::ABSENT => "#<no value yet>".to_owned(),
            delayed if delayed.is_thunk() && code.block_of(heap, delayed).is_users() => {
                format!("#<suspended {}>", self.printed(code.block_of(heap, delayed).form))
            }
            alias if heap.sort(alias) == Some(Sort::Reference) => {
                format!("#<the variable {}>", self.printed(heap.field(alias, reference::NAME)))
            }
            value => self.printed(value),
        }
    }

    pub fn parts(self, thing: Thing) -> Vec<Labelled> {
        let heap = &self.machine.heap;
        let (value, first) = match thing {
            Thing::Scope(variables) => return variables,
            Thing::Text(_) => return Vec::new(),
            Thing::Message(text) => {
                let row =
                    |(line, number): (String, usize)| Labelled::new(number.to_string(), Thing::Text(line));
                return wrapped(&text, NARROW).into_iter().zip(1..=MOST_ROWS).map(row).collect();
            }
            Thing::Value(value) => (heap.peek(value), 0),
            Thing::Rest(value, first) => (value, first),
        };
        match Class::of(self.machine, value) {
            Class::Pair | Class::LambdaList => self.of_list(value, first),
            _ if heap.is(value, Kind::Promise) => {
                vec![Labelled::new("value", Thing::Value(heap.field(value, CONTENTS)))]
            }
            Class::Closure { .. } | Class::Delayed(_) | Class::Environment => self.variables(value),
            Class::Vector if let Some(names) = values::field_names(heap, value) => {
                let fields = names.zip(heap.members(value));
                fields.map(|(name, value)| Labelled::new(self.printed(name), Thing::Value(value))).collect()
            }
            Class::Vector => {
                let (length, end) = (heap.header(value).length(), first + MOST_ROWS);
                let shown =
                    (first..length.min(end)).map(|index| element(index, heap.field(value, 1 + index)));
                shown.chain((end < length).then(|| Labelled::new("rest", Thing::Rest(value, end)))).collect()
            }
            Class::Reference(..) => {
                let referent = self.machine.value_referred_to(value, self.dialect);
                Vec::from_iter(referent.map(|value| Labelled::new("value", Thing::Value(value))))
            }
            _ => Vec::new(),
        }
    }

    fn of_list(self, mut list: Value, first: usize) -> Vec<Labelled> {
        let mut entries = Vec::new();
        while let Some((car, cdr)) = self.machine.heap.split(list).filter(|_| entries.len() < MOST_ROWS) {
            entries.push(element(first + entries.len(), car));
            list = cdr;
        }
        let rest = if list.is_pair() { Thing::Rest(list, first + MOST_ROWS) } else { Thing::Value(list) };
        entries.extend((!self.dialect.is_empty_list(list)).then(|| Labelled::new("rest", rest)));
        entries
    }

    /// The variables that a closure, a suspension or an environment keeps, apart from those that are shadowed.
    fn variables(self, holder: Value) -> Vec<Labelled> {
        let mut log = Log::default();
        let home = log.home_of(self.machine, holder);
        let bindings = log.chain_from(home).flat_map(|frame| log[frame].bindings(self.machine));
        let mut seen = rustc_hash::FxHashSet::default();
        let visible = bindings.take(MOST_ROWS).filter(|&(name, _)| seen.insert(name));
        visible.map(|(name, value)| Labelled::new(self.spelled(name), Thing::Value(value))).collect()
    }
}

fn element(index: usize, value: Value) -> Labelled {
    Labelled::new(index.to_string(), Thing::Value(value))
}
