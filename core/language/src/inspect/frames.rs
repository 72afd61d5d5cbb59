//! Every frame that a run has opened, and every older one that a view has met.
//!
//! A frame in the heap is known by its address. One that lives only in registers has no address, and may be
//! moved by a continuation. It is known by where it stands among the calls, and by its values, which
//! nothing can assign.
//!
//! A frame or a variable that only a built-in macro knows of, such as the procedure that a `DO` goes round by, is left out.

use rustc_hash::FxHashMap;

use super::interpreted::Moment;
use super::{Active, CallId, Class};
use crate::code::{BlockKind, ENVIRONMENT, Link, Local, Maker, Opened, Shape, ShapeIndex};
use crate::dialect::{Features, Scope};
use crate::heap::layout::{closure, frame, thunk};
use crate::heap::{Kind, Symbol, Value};
use crate::machine::Machine;
use crate::toplevel::Context;

/// A frame, by its place in the log.
pub type Opening = usize;

pub struct Record {
    pub shape: ShapeIndex,
    values: Values,
    /// The next frame of its own chain. `None` is the top level.
    pub parent: Option<Opening>,
    pub fluids: Option<Opening>,
    /// It was seen in its call, so its fluids are known.
    is_seen: bool,
    /// The parameters and body of the procedure whose call made it, or NIL.
    pub text: Value,
    /// The call that made it, if the run was followed then.
    pub call: Option<CallId>,
    pub context: Context,
    /// It is from before the run, and is drawn only if something leads to it.
    pub is_inherited: bool,
    /// How many frames came just before it that are not in the log.
    pub skipped: usize,
    /// The number in its name, or 0 until it needs one.
    pub number: usize,
}

enum Values {
    InHeap(Value),
    Copied(Vec<Value>),
}

/// Why a frame is looked for, which decides what it is taken to be if it is not found.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    /// The innermost of a call's frames has just begun.
    Opening,
    InProgress,
    /// A value holds on to it.
    Held,
}

#[derive(Default)]
pub struct Log {
    records: Vec<Record>,
    in_heap: FxHashMap<Value, Opening>,
    /// By process, depth, and the compiler's description of the frame.
    in_registers: FxHashMap<(u32, usize, *const Local), Vec<Opening>>,
    /// The last number given to an ordinary frame, and to a fluid one.
    numbers: [usize; 2],
    /// How often it has been cleared.
    pub epoch: u64,
    /// Some of the run's frames are not here.
    pub is_partial: bool,
    /// Its length when it last had to stop following a form.
    pub cut: Option<Opening>,
}

impl std::ops::Index<Opening> for Log {
    type Output = Record;

    fn index(&self, entry: Opening) -> &Record {
        &self.records[entry]
    }
}

impl Record {
    /// The frame of an interpreted program may gain variables, and its link may come to be known.
    fn shape_now<'m>(&self, machine: &'m Machine) -> &'m Shape {
        match self.values {
            Values::InHeap(frame) => machine.code.shape_of(&machine.heap, frame),
            Values::Copied(_) => machine.code.shape(self.shape),
        }
    }

    pub fn link(&self, machine: &Machine) -> Link {
        self.shape_now(machine).link
    }

    pub fn maker(&self, machine: &Machine) -> Maker {
        machine.code.shape(self.shape).maker
    }

    /// Whether a closure or a suspension could be holding it.
    pub fn is_in_heap(&self) -> bool {
        matches!(self.values, Values::InHeap(_))
    }

    /// Its variables, with their values now. One that has no value yet is `ABSENT`.
    pub fn bindings(&self, machine: &Machine) -> impl Iterator<Item = (Symbol, Value)> {
        let names = self.shape_now(machine).names.iter().enumerate();
        let written = names.filter(|&(_, &name)| !machine.heap.symbols.is_hidden(name));
        written.map(|(slot, &name)| (name, self.value(machine, slot)))
    }

    fn value(&self, machine: &Machine, slot: usize) -> Value {
        match &self.values {
            Values::InHeap(frame) => machine.heap.field(*frame, frame::VALUES + slot),
            Values::Copied(values) => values[slot],
        }
    }
}

impl Log {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// A frame and those that it extends, in the order that a name is looked up in them.
    pub fn chain_from(&self, first: Option<Opening>) -> impl Iterator<Item = Opening> {
        std::iter::successors(first, |&newer| self[newer].parent)
    }

    /// The entry for a frame of the heap, if it has one.
    pub fn entry_for(&self, frame: Value) -> Option<Opening> {
        self.in_heap.get(&frame).copied()
    }

    /// Forgets every frame. If that is a loss, the run goes on and so do the numbers.
    pub fn clear(&mut self, is_loss: bool) {
        let numbers = if is_loss { self.numbers } else { [0; 2] };
        *self = Log { epoch: self.epoch + 1, is_partial: is_loss, numbers, ..Log::default() };
    }

    /// Logs the frames of a body that is starting: its ordinary frame and its frame of fluids.
    pub(super) fn open(
        &mut self,
        call: Active,
        opened: Opened,
        id: CallId,
        text: Value,
    ) -> [Option<Opening>; 2] {
        let occasion = if opened.has_frame { Occasion::Opening } else { Occasion::InProgress };
        let local = call.locals().nth(call.frame_count() - opened.locals).filter(|_| opened.has_frame);
        let own = self.read(call, opened.locals, occasion).pop();
        // A hidden frame is not in the log, and then the last that was read is an outer one.
        let own = own.filter(|&own| local.is_some_and(|local| local.shape == self[own].shape));
        let frames = [own, self.fluids_of(call).filter(|_| opened.has_fluids)];
        frames.into_iter().flatten().for_each(|entry| self.records[entry].is_inherited = false);
        if let Some(entry) = own.or(frames[1]) {
            self.records[entry].call = Some(id);
            self.records[entry].text = text;
        }
        frames
    }

    /// Where an interpreted program looks first for an ordinary variable, and for a fluid one.
    pub fn frames_at(&mut self, mirror: &Machine, moment: &Moment) -> [Option<Opening>; 2] {
        moment.frames.map(|frame| self.chain(mirror, frame, Link::Lexical, moment.context, Occasion::Held))
    }

    /// Notes that an interpreted call has made a frame.
    pub(super) fn claim(&mut self, entry: Opening, call: CallId, text: Value, fluids: Option<Opening>) {
        let record = &mut self.records[entry];
        (record.is_inherited, record.call, record.text) = (false, Some(call), text);
        record.fluids = fluids.filter(|&fluids| fluids != entry);
    }

    /// A call's own frames, outermost first. Any that is not yet known is taken for one of the run's.
    pub fn frames_of(&mut self, call: Active) -> Vec<Opening> {
        self.read(call, usize::MAX, Occasion::InProgress)
    }

    /// The frame in which a call looks first for an ordinary variable. `None` is the top level.
    pub fn environment(&mut self, call: Active) -> Option<Opening> {
        self.read(call, usize::MAX, Occasion::Held).pop().or_else(|| self.surroundings(call))
    }

    /// The outermost `most` of a call's own frames.
    fn read(&mut self, call: Active, most: usize, occasion: Occasion) -> Vec<Opening> {
        let (machine, block) = (call.machine, call.block());
        let locals: Vec<&Local> = call.locals().collect();
        let mut entries: Vec<Opening> = Vec::new();
        for (index, &local) in locals.iter().rev().take(most).enumerate() {
            let (shape, known) = (machine.code.shape(local.shape), self.len());
            let entry = if shape.is_hidden(&machine.heap.symbols) {
                None
            } else if let Some(register) = local.in_heap {
                let start = machine.chain_from(call.register(register), call.activation);
                self.chain(machine, start, shape.link, block.context, occasion)
            } else {
                let parent = entries.last().copied().or_else(|| self.surroundings(call));
                let values: Vec<_> =
                    (local.first..).take(shape.names.len()).map(|at| call.register(at)).collect();
                let key = (call.process, call.depth, std::ptr::from_ref(local));
                let is_new = occasion == Occasion::Opening && index + 1 == most;
                let found = if is_new { None } else { self.find(machine, key, parent, &values) };
                found.or_else(|| {
                    let entry =
                        self.add(local.shape, Values::Copied(values), parent, block.context, occasion);
                    self.in_registers.entry(key).or_default().push(entry);
                    Some(entry)
                })
            };
            if let Some(entry) = entry.filter(|&entry| entry >= known) {
                self.records[entry].fluids = self.fluids_of(call);
                self.records[entry].is_seen = true;
                if index == 0 && matches!(block.kind, BlockKind::Procedure { .. }) {
                    self.records[entry].text = block.form;
                }
            }
            entries.extend(entry);
        }
        entries
    }

    fn find(
        &self,
        machine: &Machine,
        key: (u32, usize, *const Local),
        parent: Option<Opening>,
        values: &[Value],
    ) -> Option<Opening> {
        let agrees = |record: &Record, (slot, &value)| {
            machine.heap.peek(record.value(machine, slot)) == machine.heap.peek(value)
        };
        self.in_registers.get(&key)?.iter().copied().rfind(|&entry| {
            self[entry].parent == parent && values.iter().enumerate().all(|slot| agrees(&self[entry], slot))
        })
    }

    /// The environment that a call has apart from its own frames.
    pub fn surroundings(&mut self, call: Active) -> Option<Opening> {
        let context = call.block().context;
        let (start, link) = match context.dialect.scope {
            Scope::Dynamic => (call.machine.chain_of(call.activation), Link::Dynamic),
            _ => (call.register(ENVIRONMENT), Link::Lexical),
        };
        self.chain(call.machine, start, link, context, Occasion::Held)
    }

    /// The newest of the fluid frames that are in force in a call.
    pub fn fluids_of(&mut self, call: Active) -> Option<Opening> {
        let context = call.block().context;
        let has_fluids = context.dialect.has(Features::DYNAMIC) || context.dialect.has(Features::FLUIDS);
        let chain = has_fluids.then(|| call.machine.chain_of(call.activation))?;
        self.chain(call.machine, chain, Link::Fluid, context, Occasion::Held)
    }

    /// The frame that a closure or a suspension of the user's keeps, that an environment is, or that a reference is to.
    pub fn home_of(&mut self, machine: &Machine, value: Value) -> Option<Opening> {
        let Machine { heap, code, .. } = machine;
        let (holder, lexical, dynamic) = match Class::of(machine, value) {
            Class::Closure { closure, .. } => (closure, closure::ENVIRONMENT, closure::ENVIRONMENT),
            Class::Delayed(delayed) => (delayed, thunk::ENVIRONMENT, thunk::CHAIN),
            class => {
                let frame = if let Class::Reference(_, frame) = class { frame } else { value };
                let link = heap.is(frame, Kind::Frame).then(|| code.shape_of(heap, frame).link)?;
                return self.chain(machine, frame, link, machine.top_context(), Occasion::Held);
            }
        };
        let context = Some(code.block_of(heap, holder)).filter(|block| block.is_users())?.context;
        let (field, link) = match context.dialect.scope {
            Scope::Dynamic => (dynamic, Link::Dynamic),
            _ => (lexical, Link::Lexical),
        };
        self.chain(machine, heap.field(holder, field), link, context, Occasion::Held)
    }

    /// The first frame of this kind in a chain of the heap. Those that it extends are logged too.
    fn chain(
        &mut self,
        machine: &Machine,
        start: Value,
        link: Link,
        context: Context,
        occasion: Occasion,
    ) -> Option<Opening> {
        // The links of one chain may differ in an interpreted program.
        let is_wanted = |own: Link| own == link || Moment::of(machine).is_some();
        let (mut unknown, mut known) = (Vec::new(), None);
        for frame in machine.frames(start) {
            let shape = machine.code.shape_of(&machine.heap, frame);
            known = self.in_heap.get(&frame).copied();
            match known {
                Some(entry) if is_wanted(self[entry].link(machine)) => break,
                // A long run of dynamic frames need not be walked again to find the fluids behind it.
                Some(entry) if link == Link::Fluid && self[entry].is_seen => {
                    known = self[entry].fluids;
                    break;
                }
                _ if is_wanted(shape.link) && !shape.is_hidden(&machine.heap.symbols) => unknown.push(frame),
                _ => {}
            }
            known = None;
        }
        for (inner, &frame) in unknown.iter().enumerate().rev() {
            let (shape, occasion) =
                (machine.heap.header(frame).into(), if inner == 0 { occasion } else { Occasion::Held });
            let entry = self.add(shape, Values::InHeap(frame), known, context, occasion);
            self.in_heap.insert(frame, entry);
            known = Some(entry);
        }
        known
    }

    fn add(
        &mut self,
        shape: ShapeIndex,
        values: Values,
        parent: Option<Opening>,
        context: Context,
        occasion: Occasion,
    ) -> Opening {
        let is_inherited = occasion == Occasion::Held && !self.is_partial;
        let record = Record {
            shape,
            values,
            parent,
            fluids: None,
            is_seen: false,
            text: Value::NIL,
            call: None,
            context,
            is_inherited,
            skipped: 0,
            number: 0,
        };
        self.records.push(record);
        self.records.len() - 1
    }

    /// Notes that `count` frames which are not in the log came just before this one.
    pub fn skip_before(&mut self, entry: Opening, count: usize) {
        self.records[entry].skipped = count;
    }

    /// Gives a number to these frames, and then to all of the run's own, unless they have one.
    pub fn number(&mut self, machine: &Machine, first: &[Opening]) {
        let own: Vec<Opening> = (0..self.len()).filter(|&entry| !self[entry].is_inherited).collect();
        for &entry in first.iter().chain(&own) {
            let record = &mut self.records[entry];
            if record.number == 0 {
                let last = &mut self.numbers[usize::from(record.link(machine) == Link::Fluid)];
                *last += 1 + record.skipped;
                record.number = *last;
            }
        }
    }
}
