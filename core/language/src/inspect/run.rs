//! Following a run: from the compiler's marks and the machine's reports, to events.
//!
//! The calls that have yet to return are a linked list for each process. Links never change, so a continuation is
//! remembered as the list's first call, and a jump drops and resumes the calls in which two lists differ.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::interpreted::{Cue, Moment};
use super::names::mention_at;
use super::steps::{marks_in_force, outcome, passage, term_of};
use super::{Active, Call, CallId, CallKind, Entry, Event, Fate, Jump, Leap, Log, Opening, Passage, Search};
use crate::code::{
    ARGUMENTS, Author, BlockKind, Code, ENVIRONMENT, Mark, Op, Opened, Register, Step, Syntax, Term,
};
use crate::dialect::Special;
use crate::heap::Value;
use crate::machine::{Machine, Transfer, Watch};
use crate::syntax::Span;

/// The garbage that may pile up before a collection, which ends the following.
const GARBAGE: usize = 64 << 20;

/// The frames and the calls of the forms of one cell.
#[derive(Default)]
pub struct Run {
    pub frames: Log,
    pub calls: History,
    skips_frames: bool,
    /// For each LET that does not end by returning: its body's instructions, and the register for its value.
    extents: FxHashMap<CallId, (Range<usize>, Option<Register>)>,
    /// The innermost call when each continuation was made.
    captured: FxHashMap<Value, Option<CallId>>,
    /// The expressions that have been reached, by the starts of their blocks.
    reached: FxHashSet<(usize, usize)>,
    /// The process that ran last, its state, and the states of the others.
    process: u32,
    thread: Thread,
    others: FxHashMap<u32, Thread>,
    events: Vec<Event>,
    /// The watch of the cell that loaded this one.
    outer: Watch,
}

#[derive(Clone, Copy, Default)]
struct Thread {
    innermost: Option<CallId>,
    /// The instruction that was last begun. After a return, it is the one that waited.
    previous: Option<usize>,
    /// The procedure that was last called.
    callee: Option<Value>,
}

/// Every call that has begun, by its [`CallId`].
pub type History = Vec<Call>;

impl Run {
    /// Nothing is followed until [`Run::follow`], but the frames that are alive can be read.
    pub fn new(machine: &mut Machine) -> Run {
        Run { outer: machine.begin_watch(), ..Run::default() }
    }

    /// A run whose calls have no frames, which is quicker and smaller.
    pub fn without_frames(machine: &mut Machine) -> Run {
        Run { skips_frames: true, ..Run::new(machine) }
    }

    /// Whether a continuation or another process may be holding one of its calls.
    pub fn may_hold_calls(&self) -> bool {
        self.frames.is_partial || !self.captured.is_empty() || !self.others.is_empty()
    }

    /// Follows the top-level form that is about to run, until [`Machine::stop_stepping`] or a collection.
    pub fn follow(&mut self, machine: &mut Machine) {
        if !machine.is_stepping() {
            self.others.clear();
        }
        self.process = machine.process_number();
        self.thread = Thread::default();
        machine.hold_addresses(GARBAGE);
        machine.start_stepping();
    }

    /// Leaves the machine watched as it was before.
    pub fn finish(&self, machine: &mut Machine) {
        machine.end_watch(self.outer);
    }

    /// Forgets every call and frame, as it must once addresses have moved. See [`Log::clear`] for `is_loss`.
    pub fn forget(&mut self, is_loss: bool) {
        self.frames.clear(is_loss);
        *self = Run { frames: std::mem::take(&mut self.frames), outer: self.outer, ..Run::default() };
    }

    /// The innermost call of the running process.
    pub fn innermost(&self) -> Option<CallId> {
        self.thread.innermost
    }

    /// What has happened since the last time. It must be called at every [`crate::machine::Observer::advanced`].
    pub fn advance(&mut self, machine: &mut Machine) -> Vec<Event> {
        if let Some(moment) = Moment::of(machine) {
            moment.cues.take().into_iter().for_each(|cue| self.take_cue(machine, moment, cue));
            return std::mem::take(&mut self.events);
        }
        let here = Active::running(machine);
        self.read_report(here);
        if here.process != self.process {
            self.others.insert(self.process, self.thread);
            self.process = here.process;
            self.thread = self.others.remove(&here.process).unwrap_or_default();
            self.events.push(Event::Switch(here.process));
        }
        let has_bound = !Code::is_system(here.pc()) && self.arrive(here);
        if let Op::Return { from } = here.op() {
            self.end_calls(here.depth, here.register(from), here.place());
            self.thread.previous = waiting_at(machine, 1);
        }
        if has_bound {
            // The log has the link now. Left in the heap, it would keep a loop's first data for ever.
            machine.drop_shadowed_frame();
        }
        std::mem::take(&mut self.events)
    }

    /// The machine's report is about the process that ran last, which may not be the one that runs next.
    fn read_report(&mut self, here: Active) {
        let (callee, transfer) = here.machine.report();
        if callee.is_some() {
            self.thread.callee = callee;
            self.thread.previous = None;
        }
        match transfer {
            Some(Transfer::Capture(continuation)) => _ = self.captured.insert(continuation, self.innermost()),
            Some(Transfer::Jump(continuation, value)) => {
                // A continuation from an earlier cell has no calls that are known.
                let target = self.captured.get(&continuation).copied().flatten();
                let depth = here.machine.depth_awaited_by(continuation);
                let Machine { heap, code, .. } = here.machine;
                let is_librarys =
                    |value: &Value| value.is_closure() && code.block_of(heap, *value).context.is_library;
                self.jump(Leap::Continuation, target, depth, value.filter(|value| !is_librarys(value)));
                value.into_iter().for_each(|value| self.end_calls(depth, value, Span::NOWHERE));
                self.thread.previous = value.and_then(|_| waiting_at(here.machine, 0));
            }
            Some(Transfer::Shift(prompt)) => {
                let target = self.captured.get(&prompt).copied().unwrap_or_else(|| self.innermost());
                self.jump(Leap::Shift, target, here.machine.depth_awaited_by(prompt), None);
                self.thread.previous = None;
            }
            Some(Transfer::Graft { piece, base, depth, value }) => {
                let target = self.copies_of(here, piece, base, depth);
                self.jump(Leap::Graft, target, depth, Some(value));
                self.thread.previous = waiting_at(here.machine, 0);
            }
            Some(Transfer::Unwind { purpose, value, from, depth, pc }) => {
                let mut calls = std::iter::successors(self.innermost(), |&call| self.calls[call].below);
                let target =
                    calls.find(|&call| self.calls[call].depth <= depth && !self.is_outside(call, depth, pc));
                self.jump(Leap::Unwind(purpose, from), target, depth, value);
                self.thread.previous = None;
            }
            None => {}
        }
    }

    /// Makes records for the calls of a piece that have been put back at the depths from `base` up to `depth`. Returns
    /// the innermost call of all.
    fn copies_of(&mut self, here: Active, piece: Value, base: usize, depth: usize) -> Option<CallId> {
        let (top, first) =
            (here.machine.depth_awaited_by(piece), self.captured.get(&piece).copied().flatten());
        let calls = std::iter::successors(first, |&call| self.calls[call].below);
        let calls = calls.skip_while(|&call| self.calls[call].depth >= top);
        let calls: Vec<_> = calls.take_while(|&call| self.calls[call].depth + depth >= top + base).collect();
        let waiting = self.innermost();
        for original in calls.into_iter().rev() {
            let entry = self.unannounced(here);
            let (Call { below, caller, .. }, old) =
                (self.calls[entry.call].clone(), self.calls[original].clone());
            let depth = old.depth + depth - top;
            let original_call = old.original.or(Some(original));
            self.calls[entry.call] =
                Call { below, caller, depth, original: original_call, kind: CallKind::Unannounced, ..old };
            self.extents.extend(self.extents.get(&original).cloned().map(|extent| (entry.call, extent)));
            self.events.push(Event::Enter(entry));
        }
        std::mem::replace(&mut self.thread.innermost, waiting)
    }

    /// Tells what the last instruction did, and what the next will do. Returns whether the dynamic chain has grown.
    fn arrive(&mut self, here: Active) -> bool {
        let (pc, block) = (here.pc(), here.block());
        // An instruction that had to wait for something is seen again.
        let previous = self.thread.previous.replace(pc);
        if previous == Some(pc) || !block.is_users() {
            return false;
        }
        let done = previous.filter(|done| (block.range.start..pc).contains(done));
        for mark in done.into_iter().flat_map(|done| marks_in_force(here, done)) {
            self.events.extend(outcome(here, mark));
        }
        while let Some(call) = self.innermost().filter(|&call| self.is_outside(call, here.depth, pc)) {
            match self.extents[&call].1 {
                Some(result) => self.end(call, here.register(result), Span::NOWHERE),
                None => self.thread.innermost = self.calls[call].below,
            }
        }
        let is_start = |mark: &&Mark| matches!(mark.step, Step::Enter { .. } | Step::Open { .. });
        marks_in_force(here, pc).filter(is_start).for_each(|mark| self.announce(here, mark));
        self.announce_expansions(here);
        marks_in_force(here, pc).filter(|mark| !is_start(mark)).for_each(|mark| self.announce(here, mark));
        self.events.extend(mention_at(here.machine, pc).map(Event::Mention));
        if here.op().invocation().is_some() {
            self.adopt(here);
        }
        done.is_some_and(|done| matches!(here.machine.code.ops[done], Op::Bind { .. }))
    }

    /// Whether a call is a LET at this depth, and an instruction is not in its body.
    fn is_outside(&self, call: CallId, depth: usize, pc: usize) -> bool {
        self.calls[call].depth == depth
            && self.extents.get(&call).is_some_and(|(body, _)| !body.contains(&pc))
    }

    fn announce_expansions(&mut self, here: Active) {
        let (block, first, within) = (here.block(), self.events.len(), self.innermost());
        let is_compiled_anew = matches!(here.op(), Op::Deopt { .. });
        for (index, term) in
            here.terms().take_while(|(index, _)| self.reached.insert((block.range.start, index.index())))
        {
            let expansion = block.terms.get(index.index() + 1).filter(|next| next.outer == Some(index));
            if let (Syntax::Macro, Some(expansion), false) = (term.syntax, expansion, is_compiled_anew) {
                self.events
                    .insert(first, Event::Expand { form: term.form, expansion: expansion.form, within });
            }
        }
    }

    /// Tells of a step that the running instruction is about to take.
    fn announce(&mut self, here: Active, mark: &Mark) {
        match mark.step {
            Step::Enter { opened, arguments } => self.enter_block(here, opened, arguments),
            Step::Open { opened, end, result } => {
                let extent = end.map(|end| (here.pc()..here.block().range.start + end, result));
                self.extents.extend(extent.map(|extent| (self.calls.len(), extent)));
                self.enter_let(here, opened, term_of(here, mark));
            }
            Step::Call(_) => self
                .events
                .push(Event::Call { place: passage(here, mark), is_tail: here.op().is_tail_call() }),
            Step::LookUp { name, is_fluid, .. } => self.events.push(Event::Seek(Search { name, is_fluid })),
            _ => {}
        }
    }

    fn enter_block(&mut self, here: Active, opened: Opened, arguments: usize) {
        let block = here.block();
        let kind = match block.kind {
            BlockKind::Procedure { keyword: Some(_), .. } if here.is_hidden() => CallKind::Unannounced,
            BlockKind::Procedure { keyword: Some(keyword), .. } => CallKind::Body(keyword),
            BlockKind::Procedure { name: Some(name), .. } if here.machine.heap.symbols.is_hidden(name) => {
                CallKind::Unannounced
            }
            BlockKind::Procedure { .. } if here.is_expander() => CallKind::Expander,
            BlockKind::Procedure { .. } => CallKind::Procedure,
            BlockKind::Suspension => CallKind::Suspension,
            _ => CallKind::Form,
        };
        let whole = block.terms.first().filter(|term| term.form == block.form && term.author != Author::User);
        let mut entry = self.begin(here, kind, opened, block.form, block.span);
        entry.place.made = whole.map(|term| term.form);
        if let BlockKind::Procedure { name, required, .. } = block.kind {
            let rest =
                if arguments > required.into() { here.register(ARGUMENTS + required) } else { Value::NIL };
            let operands = (0..required).map(|index| here.register(ARGUMENTS + index));
            entry
                .operands
                .extend(operands.chain(here.machine.heap.elements(rest)).take(Entry::MOST_OPERANDS));
            entry.name = name;
            self.replace_callers(&mut entry);
            self.calls[entry.call].callee = self.thread.callee.take();
        }
        self.events.push(Event::Enter(entry));
    }

    /// A procedure that begins at the depth of another call was called by it as its last act.
    fn replace_callers(&mut self, entry: &mut Entry) {
        let depth = self.calls[entry.call].depth;
        while let Some(replaced) =
            self.calls[entry.call].below.filter(|&call| self.calls[call].depth >= depth)
        {
            self.calls[replaced].fate = Some(Fate::TailCall(entry.call));
            self.calls[entry.call].below = self.calls[replaced].below;
            entry.replaces = Some(replaced);
        }
    }

    /// Notes what an interpreted program has done. Any of its bodies may be jumped to, and is known by its number.
    fn take_cue(&mut self, mirror: &Machine, moment: &Moment, cue: Cue) {
        match cue {
            Cue::Enter { mut entry, body, kind, callee, are_new, level: depth } => {
                entry.call = self.calls.len();
                let frames =
                    if self.skips_frames { [None; 2] } else { self.frames.frames_at(mirror, moment) };
                entry.frames = [0, 1].map(|index| frames[index].filter(|_| are_new[index]));
                for frame in entry.frames.into_iter().flatten() {
                    self.frames.claim(frame, entry.call, entry.text, frames[1]);
                }
                let frame = entry.frames[0].or(entry.frames[1]).or(frames[0]);
                self.push(kind, frame, depth).callee = callee;
                self.captured.insert(Value::count(body), Some(entry.call));
                if kind == CallKind::Procedure {
                    self.replace_callers(&mut entry);
                }
                self.events.push(Event::Enter(entry));
            }
            Cue::Return { level, value, place } => self.end_calls(level, value, place),
            Cue::Jump { body, level, value } => {
                let target = self.captured.get(&Value::count(body)).copied().flatten();
                self.jump(Leap::Continuation, target, level, value);
            }
            Cue::Tell(event) => self.events.push(event),
        }
    }

    fn enter_let(&mut self, here: Active, opened: Opened, term: Option<&Term>) {
        let (heap, written) = (&here.machine.heap, term.filter(|term| term.author != Author::Library));
        let part = |index| written.and_then(|term| heap.elements(term.form).nth(index)).unwrap_or(Value::NIL);
        // The first frame of a named LET holds only its procedure.
        let is_named = part(1).as_symbol().is_some();
        let kind = match written.map(|term| term.syntax) {
            Some(Syntax::InlineCall) => CallKind::Let("LAMBDA"),
            Some(Syntax::Special(Special::Let | Special::LetStar)) if !is_named => CallKind::Let("LET"),
            _ => CallKind::Unannounced,
        };
        let lambda = heap.split(part(0)).filter(|_| kind == CallKind::Let("LAMBDA"));
        let text = lambda.map_or(Value::NIL, |(_, text)| text);
        let entry = self.begin(here, kind, opened, text, term.map_or(here.place(), |term| term.span));
        self.events.push(Event::Enter(entry));
    }

    /// Adds a call on top of the innermost.
    fn push(&mut self, kind: CallKind, frame: Option<Opening>, depth: usize) -> &mut Call {
        let (call, below) = (self.calls.len(), self.thread.innermost.replace(self.calls.len()));
        self.calls.push(Call {
            kind,
            below,
            caller: below,
            callee: None,
            frame,
            fate: None,
            original: None,
            depth,
        });
        &mut self.calls[call]
    }

    /// Begins a call, with the frames that have been opened for it.
    fn begin(&mut self, here: Active, kind: CallKind, opened: Opened, text: Value, span: Span) -> Entry {
        let (mut frames, mut frame) = ([None; 2], None);
        if !self.skips_frames {
            frames = self.frames.open(here, opened, self.calls.len(), text);
            frame = frames[0].or(frames[1].filter(|_| opened.locals == 0));
            frame = frame.or_else(|| self.frames.environment(here));
        }
        let call = self.calls.len();
        self.push(kind, frame, here.depth);
        Entry {
            call,
            replaces: None,
            place: Passage { span, made: None },
            name: None,
            text,
            environment: here.register(ENVIRONMENT),
            operands: Vec::new(),
            frames,
        }
    }

    /// Makes a record for a call that began before the run was followed, so that it can be known as a caller.
    fn adopt(&mut self, here: Active) {
        if self.innermost().is_none_or(|call| self.calls[call].depth < here.depth) {
            let entry = self.unannounced(here);
            self.events.push(Event::Enter(entry));
        }
    }

    fn unannounced(&mut self, here: Active) -> Entry {
        let opened = Opened { locals: 0, has_frame: false, has_fluids: false };
        self.begin(here, CallKind::Unannounced, opened, Value::NIL, here.place())
    }

    fn end(&mut self, call: CallId, value: Value, place: Span) {
        self.calls[call].fate = Some(Fate::Returned(value));
        self.thread.innermost = self.calls[call].below;
        self.events.push(Event::Return { call, value, place });
    }

    /// Ends the calls at this depth and deeper.
    fn end_calls(&mut self, depth: usize, value: Value, place: Span) {
        while let Some(call) = self.innermost().filter(|&call| self.calls[call].depth >= depth) {
            self.end(call, value, place);
        }
    }

    /// Makes `target` the innermost call. Those of its calls that are less deep than `depth` have work left.
    fn jump(&mut self, leap: Leap, target: Option<CallId>, depth: usize, value: Option<Value>) {
        let (mut from, mut to) = (std::mem::replace(&mut self.thread.innermost, target), target);
        let (by, mut left, mut resumed) = (from, Vec::new(), Vec::new());
        // A call has a higher number than any that waits for it, so the lists meet if the higher always steps down.
        while let Some(call) = from.max(to).filter(|_| from != to) {
            let is_left = from > to;
            let (head, list) = if is_left { (&mut from, &mut left) } else { (&mut to, &mut resumed) };
            *head = self.calls[call].below;
            list.push(call);
            self.calls[call].fate = is_left.then_some(Fate::Abandoned { by });
        }
        resumed.reverse();
        let working = resumed.partition_point(|&call| self.calls[call].depth < depth);
        self.events.push(Event::Jump(Jump { leap, value, target, left, resumed, working }));
    }
}

/// The instruction that the innermost call waits in, apart from the first `skipped` activations.
fn waiting_at(machine: &Machine, skipped: usize) -> Option<usize> {
    machine.activations().skip(skipped).map(|call| call.pc).find(|&pc| !Code::is_system(pc))
}
