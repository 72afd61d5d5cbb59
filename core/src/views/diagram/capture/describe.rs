//! Turns what a selection chose into plain data.

use super::calls::INNERMOST;
use super::select::{MOST_BINDINGS, MOST_ELEMENTS, Selection};
use super::{lists, shadow};
use crate::base::text::clip;
use crate::base::wording::counted;
use crate::code::Block;
use crate::dialect::{Dialect, Procedures, Scope, TopLevel as Rule};
use crate::heap::layout::{closure, process, thunk};
use crate::heap::{Address, Symbol, Value};
use crate::inspect::{Active, Class, text, values};
use crate::machine::Machine;
use crate::print::Names;
use crate::syntax::{LetterCase, spell};
use crate::views::diagram::model::{
    Code, Id, Link, Object, Pending, Procedure, ProcedureKind, ProcessState, RecordType, Slot, Snapshot,
    Suspension, Work,
};

/// Keeps apart the ids of things that are numbered in different ways.
#[derive(Clone, Copy)]
pub enum Tag {
    Value,
    Frame,
    Elided,
    Version,
    Definition,
    Gap,
    Process,
    /// The top level, and the box for the run's other frames.
    Single,
    /// The text of a LAMBDA.
    Text,
    /// The procedure of a call, where no closure of it is known.
    Callee,
}

/// How a procedure of this dialect holds the environment where it was made, if it does.
pub fn closure_link(dialect: &Dialect) -> Option<Link> {
    match (dialect.scope, dialect.procedures) {
        (Scope::Lexical | Scope::Snapshot, _) => Some(Link::Lexical),
        (Scope::Dynamic, Procedures::Closures) | (Scope::Isolated, _) => Some(Link::Unused),
        (Scope::Dynamic | Scope::Flat, _) => None,
    }
}

/// NIL is the first process, while that is not yet a value.
pub fn process_state(machine: &Machine, process: Value) -> ProcessState {
    match machine.processes.running().unwrap_or(Value::NIL) == process {
        true => ProcessState::Running,
        false if machine.heap.field(process, process::IS_STARTED).is_nil() => ProcessState::Stopped,
        false => ProcessState::Ready,
    }
}

impl Selection<'_> {
    pub fn describe(mut self) -> Snapshot {
        let mut objects = self.top_frames();
        objects.extend(self.local_frames());
        self.definitions.sort_by_key(|version| version.number);
        objects.extend(self.definitions.iter().filter_map(|version| {
            let procedure = self.definition(version, version.definition()?);
            Some((self.version_id(Tag::Definition, version), Object::Procedure(procedure)))
        }));
        self.put_in_order_of_making();
        let mut walking = lists::MOST_WALKED;
        for &value in &self.values {
            let gap = value.is_pair().then(|| self.gap_after(value, &mut walking)).flatten();
            let mut object = self.object(value);
            if let (Some((id, _)), Object::Pair([_, cdr])) = (&gap, &mut object) {
                *cdr = Slot::Pointer(*id);
            }
            objects.extend([(self.value_id(value), object)].into_iter().chain(gap));
        }
        self.name_callees(&mut objects);
        let mut snapshot = Snapshot {
            expression: None,
            held: self.drawn_among(self.held_by_calls()).collect(),
            is_crowded: self.is_crowded,
            look_up: self.sought.map(|search| self.look_up(search, &objects)),
            objects,
            value: self.result.map(|value| self.slot(value)),
            notes: self.notes(walking == 0),
        };
        shadow::mark(&mut snapshot, &self.renamed());
        self.add_kept(&mut snapshot);
        snapshot
    }

    pub(super) fn held_by_calls(&self) -> impl Iterator<Item = Value> {
        Active::all(self.machine).take(INNERMOST).enumerate().flat_map(|(index, call)| call.held(index == 0))
    }

    /// Closures and continuations are numbered as they are listed, so the oldest come first.
    fn put_in_order_of_making(&mut self) {
        let machine = self.machine;
        let is_numbered =
            |value: Value| matches!(Class::of(machine, value), Class::Closure { .. } | Class::Continuation);
        let mut numbered: Vec<Value> = self.values.iter().copied().filter(|&at| is_numbered(at)).collect();
        numbered.sort_by_key(|value| value.address());
        let places = self.values.iter_mut().filter(|at| is_numbered(**at));
        places.zip(numbered).for_each(|(place, value)| *place = value);
    }

    fn renamed(&self) -> shadow::Renamed {
        let rows = self.frames.iter().flat_map(|&entry| {
            let names = self.log[entry].bindings(self.machine).take(MOST_BINDINGS).enumerate();
            names.map(move |(row, (name, _))| ((self.frame_id(entry), row), name))
        });
        rows.filter(|&(_, name)| self.machine.heap.symbols.alias(name).is_some()).collect()
    }

    pub(super) fn drawn_among(&self, values: impl Iterator<Item = Value>) -> impl Iterator<Item = Id> {
        values.filter(|value| self.drawn.contains(value)).map(|value| self.value_id(value))
    }

    fn notes(&self, is_count_cut: bool) -> Vec<String> {
        let is_frozen = self.machine.dialect.top_level == Rule::Frozen;
        let definitions = if is_frozen { self.versions_left_out.len() } else { 0 };
        let processes = self.machine.rivals().filter(|ready| !self.drawn.contains(ready)).count();
        let is_isolated = self.machine.dialect.scope == Scope::Isolated;
        let notes = [
            (
                is_isolated,
                "Beyond its own frames, a procedure sees only itself and top-level procedures.".to_owned(),
            ),
            (definitions > 0, format!("Not drawn: {}.", counted(definitions, "more definition"))),
            (processes > 0, format!("Not drawn: {processes} more of the processes that are ready.")),
            (self.has_omitted_operations, "frames=all adds the procedures of record types.".to_owned()),
            (is_count_cut, "A list goes on further than it was counted.".to_owned()),
        ];
        notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect()
    }

    pub(super) fn id(&self, tag: Tag, number: usize) -> Id {
        let epoch =
            if matches!(tag, Tag::Value | Tag::Frame | Tag::Elided | Tag::Gap | Tag::Text | Tag::Callee) {
                self.log.epoch
            } else {
                0
            };
        Id(epoch << 48 | (number as u64) << 4 | tag as u64)
    }

    pub(super) fn value_id(&self, value: Value) -> Id {
        match Class::of(self.machine, value) {
            Class::Process | Class::Atom => self.id(Tag::Process, self.process_number(value)),
            _ => self.id(Tag::Value, value.address()),
        }
    }

    fn process_number(&self, process: Value) -> usize {
        if process.is_nil() { 0 } else { self.machine.heap.header(process).detail() as usize }
    }

    pub(super) fn spelled(&self, name: Symbol) -> String {
        let symbols = &self.machine.heap.symbols;
        spell(&clip(symbols.name(name), text::LONGEST_WORD), self.machine.dialect.case)
            + &symbols.suffix(name)
    }

    pub(super) fn slot(&self, value: Value) -> Slot {
        let machine = self.machine;
        let target = match Class::of(machine, value) {
            _ if value == Value::ABSENT => return Slot::Unassigned,
            _ if machine.dialect.is_empty_list(value) => {
                return Slot::Empty(if machine.dialect.case == LetterCase::Upper { "NIL" } else { "()" });
            }
            Class::Reference(name, _) => {
                let home =
                    self.homes.get(&value).map_or("top level".to_owned(), |&entry| self.frame_name(entry));
                return Slot::Atom(format!("same as {} in {home}", self.spelled(name)));
            }
            Class::TopLevel => Some(self.top_level(machine.top_context())),
            Class::Environment => self.homes.get(&value).map(|&entry| self.frame_id(entry)),
            Class::Definition(version) => {
                let is_drawn = self.definitions.iter().any(|&other| std::ptr::eq(other, version));
                is_drawn.then(|| self.version_id(Tag::Definition, version))
            }
            _ => self.drawn.contains(&value).then(|| self.value_id(value)),
        };
        target.map_or_else(|| Slot::Atom(text::brief(machine, value)), Slot::Pointer)
    }

    fn object(&self, value: Value) -> Object {
        let (machine, heap) = (self.machine, &self.machine.heap);
        match Class::of(machine, value) {
            Class::Closure { closure, is_macro } => {
                let block = machine.code.block_of(heap, closure);
                let kind = match Address::of(heap.field(closure, closure::CODE)).has(Address::LABELED) {
                    _ if is_macro => ProcedureKind::Macro,
                    true => ProcedureKind::Labelled,
                    false => ProcedureKind::Closure,
                };
                let link = closure_link(&block.context.dialect).filter(|_| kind != ProcedureKind::Labelled);
                Object::Procedure(self.procedure(
                    kind,
                    machine.code.procedure_name(heap, closure),
                    block.form,
                    link.map(|link| (link, self.home(value, block))),
                ))
            }
            Class::LambdaList => {
                Object::Procedure(self.procedure(ProcedureKind::List, None, heap.peek(heap.cdr(value)), None))
            }
            Class::Pair => {
                Object::Pair([heap.car(value), heap.cdr(value)].map(|part| self.slot(heap.peek(part))))
            }
            Class::Vector => Object::Vector {
                record: self.record_type(value),
                elements: heap.members(value).take(MOST_ELEMENTS).map(|element| self.slot(element)).collect(),
                omitted: heap.members(value).len().saturating_sub(MOST_ELEMENTS),
            },
            Class::Delayed(delayed) => Object::Suspension(self.delayed(value, delayed)),
            Class::Forced(held) => Object::Suspension(Suspension::Forced(self.slot(held))),
            Class::Continuation => Object::Continuation(self.work(value)),
            _ => Object::Process {
                name: format!("process {}", self.process_number(value)),
                state: process_state(machine, value),
                work: self.work(value),
            },
        }
    }

    fn record_type(&self, record: Value) -> Option<RecordType> {
        let heap = &self.machine.heap;
        let name = crate::print::without_angles(&self.spelled(heap.record_name(record)?)).to_owned();
        let fields = values::field_names(heap, record)?.take(MOST_ELEMENTS);
        Some(RecordType { name, fields: fields.map(|field| text::brief(self.machine, field)).collect() })
    }

    /// The environment of a value that runs this block.
    fn home(&self, value: Value, block: &Block) -> Id {
        self.homes.get(&value).map_or_else(|| self.top_level(block.context), |&entry| self.frame_id(entry))
    }

    /// `text` is the list of its parameters and body.
    pub(super) fn procedure(
        &self,
        kind: ProcedureKind,
        name: Option<Symbol>,
        text: Value,
        environment: Option<(Link, Id)>,
    ) -> Procedure {
        let (parameters, body) = self.stories.text(self.machine, text);
        let name = name.map(|name| self.spelled(name)).unwrap_or_default();
        let text = self.id(Tag::Text, if text.is_pair() { text.address() } else { 0 });
        Procedure { kind, name, text, parameters, body, environment }
    }

    fn delayed(&self, value: Value, delayed: Value) -> Suspension {
        let (machine, heap) = (self.machine, &self.machine.heap);
        let block = machine.code.block_of(heap, delayed);
        let by_name = Address::of(heap.field(delayed, thunk::CODE)).has(Address::BY_NAME);
        if block.is_users() {
            let environment = Some((Link::Lexical, self.home(value, block)));
            return Suspension::Delayed { expression: text::code(machine, block.form), environment, by_name };
        }
        let name = values::maker_of(machine, delayed).map(|name| spell(name, machine.dialect.case));
        let expression = Code::List(name.into_iter().chain(["…".to_owned()]).map(Code::Word).collect());
        Suspension::Delayed { expression, environment: None, by_name }
    }

    fn work(&self, value: Value) -> Work {
        let Some(task) = self.tasks.get(&value) else { return Work::default() };
        let home = self.homes.get(&value).map(|&entry| self.frame_id(entry));
        let drawn = task.frames.iter().filter(|entry| self.frames.contains(entry));
        let piece = |(code, frame): &(Code, Option<usize>)| Pending {
            code: code.clone(),
            frame: frame.map(|at| self.frame_name(at)),
        };
        Work {
            pending: task.pending.iter().map(piece).collect(),
            omitted: task.omitted,
            environment: home.or(task.context.map(|context| self.top_level(context))),
            needs: drawn
                .map(|&entry| self.frame_id(entry))
                .chain(self.drawn_among(task.held.iter().copied()))
                .collect(),
        }
    }

    /// What stands for the pairs between this one and the next that is drawn.
    fn gap_after(&self, pair: Value, allowance: &mut usize) -> Option<(Id, Object)> {
        let is_pair = matches!(Class::of(self.machine, pair), Class::Pair);
        let following = |&pair: &Value| lists::next(self.machine, pair);
        let (mut pairs, mut next) = (0, following(&pair).filter(|_| is_pair));
        while let Some(hidden) = next.filter(|next| !self.drawn.contains(next)) {
            next = following(&hidden).filter(|_| pairs < *allowance);
            pairs += 1;
        }
        *allowance = allowance.saturating_sub(pairs);
        let gap = Object::Gap { pairs, next: next.map(|next| self.slot(next)) };
        (pairs > 0).then(|| (self.id(Tag::Gap, pair.address()), gap))
    }
}
