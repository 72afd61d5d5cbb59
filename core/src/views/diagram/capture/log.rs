//! Every frame that a run has opened, and every older one that a drawing has met.
//!
//! A frame in the heap is known by its address. One that lives only in registers has no address, and may be
//! moved by a continuation. It is known by where it stands among the calls, and by its values, which
//! nothing can assign.

use rustc_hash::FxHashMap;

use crate::code::ShapeIndex;
use crate::code::{BlockKind, ENVIRONMENT, Link, Local};
use crate::dialect::Scope;
use crate::heap::Value;
use crate::heap::layout::frame;
use crate::machine::{Activation, Machine};
use crate::toplevel::Context;

/// A place in the log.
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

/// A call in progress, and where it stands.
#[derive(Clone, Copy)]
pub struct Call {
    pub activation: Activation,
    /// How many calls wait below it.
    pub depth: usize,
    pub process: u32,
}

/// Why a frame is looked for, which decides what it is taken to be if it is not found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    /// The innermost so many of a call's frames have just begun.
    Opening(usize),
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
    /// Its length when the running form began.
    pub form_start: Opening,
}

impl std::ops::Index<Opening> for Log {
    type Output = Record;

    fn index(&self, entry: Opening) -> &Record {
        &self.records[entry]
    }
}

impl Record {
    pub fn link(&self, machine: &Machine) -> Link {
        machine.code.shape(self.shape).link
    }

    pub fn value(&self, machine: &Machine, slot: usize) -> Value {
        match &self.values {
            Values::InHeap(frame) => machine.heap.field(*frame, frame::VALUES + slot),
            Values::Copied(values) => values[slot],
        }
    }
}

impl Call {
    pub fn running(machine: &Machine) -> Call {
        let process = machine.processes.running().map_or(0, |process| machine.heap.header(process).detail());
        Call {
            activation: machine.running(),
            depth: machine.instruments.counts.depth.max(0) as usize,
            process,
        }
    }
}

impl Log {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    /// Forgets every frame. If that is a loss, the run goes on and so do the numbers.
    pub fn clear(&mut self, is_loss: bool) {
        let numbers = if is_loss { self.numbers } else { [0; 2] };
        *self = Log { epoch: self.epoch + 1, is_partial: is_loss, numbers, ..Log::default() };
    }

    /// Logs the frames that begin at the running instruction.
    pub fn note_openings(&mut self, machine: &Machine) {
        let call = Call::running(machine);
        let opened = machine.code.sites[call.activation.pc].opened.into();
        if opened > 0 {
            self.frames_of(machine, call, Occasion::Opening(opened));
        }
    }

    /// Logs the frame that has just gone on the dynamic chain, if it holds fluids.
    pub fn note_fluids(&mut self, machine: &Machine) {
        let call = Call::running(machine);
        let (chain, context) =
            (machine.chain_of(call.activation), machine.code.block(call.activation.pc).context);
        let Some(shape) = machine.frames(chain).next().map(|top| machine.code.shape_of(&machine.heap, top))
        else {
            return;
        };
        if shape.link != Link::Fluid {
            return;
        }
        let newest = self.records.len().checked_sub(1);
        let fluids = self.chain(machine, chain, Link::Fluid, context, Occasion::InProgress);
        if let (Some(entry), None) = (fluids, machine.locals(call.activation).next()) {
            self.records[entry].text = text_of(machine, call.activation);
        }
        // A form that binds both kinds of variable makes its ordinary frame first.
        let own =
            self.frames_of(machine, call, Occasion::InProgress).pop().filter(|&own| Some(own) == newest);
        if let Some(own) = own.filter(|&own| machine.code.shape(self[own].shape).maker == shape.maker) {
            self.records[own].fluids = fluids;
        }
    }

    /// A call's own frames, outermost first.
    pub fn frames_of(&mut self, machine: &Machine, call: Call, occasion: Occasion) -> Vec<Opening> {
        let Call { activation, depth, process } = call;
        let context = machine.code.block(activation.pc).context;
        let locals: Vec<&Local> = machine.locals(activation).collect();
        let mut entries: Vec<Opening> = Vec::new();
        for (inner, &local) in locals.iter().enumerate().rev() {
            let shape = machine.code.shape(local.shape);
            let known = self.records.len();
            let entry = if let Some(register) = local.in_heap {
                let start = machine.chain_from(machine.register_of(activation, register), activation);
                self.chain(machine, start, shape.link, context, occasion)
            } else {
                let parent = entries.last().copied().or_else(|| self.surroundings(machine, activation));
                let registers = (local.first..).take(shape.names.len());
                let values: Vec<_> = registers.map(|at| machine.register_of(activation, at)).collect();
                let key = (process, depth, std::ptr::from_ref(local));
                let is_new = matches!(occasion, Occasion::Opening(count) if inner < count);
                let found = if is_new { None } else { self.find(machine, key, parent, &values) };
                found.or_else(|| {
                    let entry = self.add(local.shape, Values::Copied(values), parent, context, occasion);
                    self.in_registers.entry(key).or_default().push(entry);
                    Some(entry)
                })
            };
            if let Some(entry) = entry.filter(|&entry| entry >= known) {
                let fluids = self.fluids_of(machine, activation);
                let record = &mut self.records[entry];
                (record.fluids, record.is_seen) = (fluids, true);
                if entries.is_empty() {
                    record.text = text_of(machine, activation);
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
    pub fn surroundings(&mut self, machine: &Machine, activation: Activation) -> Option<Opening> {
        let context = machine.code.block(activation.pc).context;
        let (start, link) = match context.dialect.scope {
            Scope::Dynamic => (machine.chain_of(activation), Link::Dynamic),
            _ => (machine.register_of(activation, ENVIRONMENT), Link::Lexical),
        };
        self.chain(machine, start, link, context, Occasion::Held)
    }

    /// The newest of the fluid frames that are in force in a call.
    pub fn fluids_of(&mut self, machine: &Machine, activation: Activation) -> Option<Opening> {
        let context = machine.code.block(activation.pc).context;
        let chain = Some(machine.chain_of(activation)).filter(|_| super::frames::has_fluids(context))?;
        self.chain(machine, chain, Link::Fluid, context, Occasion::Held)
    }

    /// The first frame of this kind in a chain of the heap. Those that it extends are logged too.
    pub fn chain(
        &mut self,
        machine: &Machine,
        start: Value,
        link: Link,
        context: Context,
        occasion: Occasion,
    ) -> Option<Opening> {
        let (mut unknown, mut known) = (Vec::new(), None);
        for frame in machine.frames(start) {
            known = self.in_heap.get(&frame).copied();
            match known {
                Some(entry) if self[entry].link(machine) == link => break,
                // A long run of dynamic frames need not be walked again to find the fluids behind it.
                Some(entry) if link == Link::Fluid && self[entry].is_seen => {
                    known = self[entry].fluids;
                    break;
                }
                _ if machine.code.shape_of(&machine.heap, frame).link == link => unknown.push(frame),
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
            context,
            is_inherited,
            skipped: 0,
            number: 0,
        };
        self.records.push(record);
        self.records.len() - 1
    }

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

fn text_of(machine: &Machine, activation: Activation) -> Value {
    let block = machine.code.block(activation.pc);
    if matches!(block.kind, BlockKind::Procedure { .. }) { block.form } else { Value::NIL }
}
