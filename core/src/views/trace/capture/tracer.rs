//! From a run's events to the lines of a trace.

use rustc_hash::FxHashMap;

use super::why_uncalled;
use crate::base::text::clip;
use crate::console::Console;
use crate::heap::{Symbol, Value};
use crate::inspect::{CallId, CallKind, Entry, Event, Jump, Leap, Run};
use crate::machine::{Addresses, Machine, Observer};
use crate::print::brief;
use crate::views::diagram::capture::draw_moment;
use crate::views::trace::draw::{self, Coverage};
use crate::views::trace::model::{End, Kind, Line, Trace};

const MOST_LINES: usize = 50_000;
/// The calls that are followed, whether or not they get a line.
const MOST_CALLS: usize = 500_000;
/// Instructions followed, and definitions searched for a name.
const MOST_EFFORT: usize = 3_000_000;
const MOST_OPERANDS: usize = Entry::MOST_OPERANDS - 1;
/// The columns of one value.
const VALUE: i32 = 32;

/// How a call appears in the trace. A call that is not traced takes over the line of one that it replaces.
#[derive(Clone, Copy, Default)]
struct Shown {
    /// The line on which it first began, and the line that will get its ending, which is another once it is resumed.
    origin: Option<usize>,
    line: Option<usize>,
    /// The depth of the lines of the calls that it makes.
    inner_depth: usize,
}

pub struct Tracer {
    pub run: Run,
    /// The names that were asked for, each with whether it has been called. With none, all is traced.
    names: Vec<(String, bool)>,
    /// Each with the number of its process.
    lines: Vec<(u32, Line)>,
    process: u32,
    /// One for each of the run's calls.
    shown: Vec<Shown>,
    /// A number for each piece of work: a line's text, and the code and data that the text does not tell apart.
    works: FxHashMap<(String, Vec<Value>), usize>,
    effort: usize,
    /// How much to show. It is taken when the trace is shown.
    extent: Option<Coverage>,
}

impl Observer for Tracer {
    fn form_begins(&mut self, machine: &mut Machine) {
        if self.extent.is_some() && !self.is_cut(machine) {
            self.run.follow(machine);
        }
    }

    fn advanced(&mut self, machine: &mut Machine, console: &mut Console) {
        self.effort += 1;
        for event in self.run.advance(machine) {
            match event {
                Event::Switch(process) => self.process = process,
                Event::Enter(entry) => self.enter(machine, &entry),
                Event::Return { call, value, .. } => {
                    self.end(Some(call), || End::Value(in_brief(machine, value)))
                }
                Event::Jump(jump) => self.jump(machine, &jump),
                Event::Expand { form, expansion, within } => self.expand(machine, form, expansion, within),
                _ => {}
            }
        }
        // The run itself may never end, so a trace is shown as soon as it is full.
        if self.is_cut(machine) {
            self.conclude(false, machine, console);
        }
    }

    fn diagram(&mut self, machine: &mut Machine, console: &mut Console) {
        draw_moment(machine, console);
    }
}

impl Tracer {
    pub fn new(machine: &mut Machine, names: Vec<String>, extent: Coverage) -> Tracer {
        Tracer {
            run: Run::without_frames(machine),
            names: names.into_iter().map(|name| (name, false)).collect(),
            lines: Vec::new(),
            process: machine.process_number(),
            shown: Vec::new(),
            works: FxHashMap::default(),
            effort: 0,
            extent: Some(extent),
        }
    }

    fn is_cut(&self, machine: &Machine) -> bool {
        self.lines.len() >= MOST_LINES
            || self.shown.len() >= MOST_CALLS
            || self.effort >= MOST_EFFORT
            || machine.addresses() == Addresses::Lost
    }

    /// Shows the trace, once. If several processes wrote lines, each has a heading.
    pub fn conclude(&mut self, has_failed: bool, machine: &mut Machine, console: &mut Console) {
        let (Some(extent), is_cut) = (self.extent.take(), self.is_cut(machine)) else { return };
        machine.stop_stepping();
        if has_failed && !is_cut {
            let mut calls = std::iter::successors(self.run.innermost(), |&call| self.run.calls[call].below);
            self.end(calls.find(|&call| self.shown[call].line.is_some()), || End::Error);
        }
        self.lines.sort_by_key(|(process, _)| *process);
        let has_headings = self.lines.last().is_some_and(|(process, _)| *process != 0);
        let (mut lines, mut latest) = (Vec::new(), None);
        for (process, line) in self.lines.drain(..) {
            if has_headings && latest.replace(process) != Some(process) {
                lines.push(plain_line(Kind::Process, process.to_string(), 0, End::Nothing));
            }
            lines.push(Line { depth: line.depth + usize::from(has_headings), ..line });
        }
        let uncalled = self.names.iter().filter(|(_, is_called)| !is_called);
        let trace =
            Trace { lines, is_cut, notes: uncalled.map(|(name, _)| why_uncalled(machine, name)).collect() };
        console.announce(draw::display(&trace, extent, console.page_width, console.is_column));
    }

    fn shown(&self, call: Option<CallId>) -> Shown {
        call.map(|call| self.shown[call]).unwrap_or_default()
    }

    fn end(&mut self, call: Option<CallId>, end: impl FnOnce() -> End) {
        if let Some(line) = self.shown(call).line {
            self.lines[line].1.end = end();
        }
    }

    fn write(&mut self, line: Line) -> Option<usize> {
        self.lines.push((self.process, line));
        Some(self.lines.len() - 1)
    }

    fn enter(&mut self, machine: &Machine, entry: &Entry) {
        let (depth, replaced) =
            (self.shown(self.run.calls[entry.call].below).inner_depth, self.shown(entry.replaces));
        let Some((kind, text)) = self.heading(machine, entry, depth > 0) else {
            return self
                .shown
                .push(Shown { inner_depth: depth + usize::from(replaced.line.is_some()), ..replaced });
        };
        self.end(entry.replaces, || End::Nothing);
        let is_all_told = |&operand: &Value| {
            let text = in_brief(machine, operand);
            !text.contains(['…', '⟨', '#']) && !text.contains("...")
        };
        let untold = entry.operands.iter().copied().filter(|operand| !is_all_told(operand));
        let (key, next) =
            ((text.clone(), untold.chain([entry.text, entry.environment]).collect()), self.works.len());
        let work = (entry.operands.len() <= MOST_OPERANDS).then(|| *self.works.entry(key).or_insert(next));
        let line = self.write(Line {
            is_tail: replaced.line.is_some(),
            work,
            ..plain_line(kind, text, depth, End::Unfinished)
        });
        self.shown.push(Shown { origin: line, line, inner_depth: depth + 1 });
    }

    /// What the line of a call says, if it is one to trace.
    fn heading(&mut self, machine: &Machine, entry: &Entry, is_in_traced: bool) -> Option<(Kind, String)> {
        let kind = match self.run.calls[entry.call].kind {
            CallKind::Procedure => Kind::Call,
            CallKind::Expander => Kind::Expand,
            CallKind::Suspension if self.names.is_empty() || is_in_traced => {
                return Some((Kind::Force, in_brief(machine, entry.text)));
            }
            _ => return None,
        };
        let name = Value::symbol(self.traced_name(machine, entry)?);
        Some((kind, call_in_brief(machine, [name].into_iter().chain(entry.operands.iter().copied()))))
    }

    fn expand(&mut self, machine: &Machine, form: Value, expansion: Value, within: Option<CallId>) {
        let spelling = machine.heap.car(form).as_symbol().map(|name| machine.heap.symbols.name(name));
        match self.names.iter().position(|(name, _)| Some(name.as_str()) == spelling) {
            Some(at) => self.names[at].1 = true,
            None if self.names.is_empty() => {}
            None => return,
        }
        let (text, end) =
            (call_in_brief(machine, machine.heap.elements(form)), End::Value(in_brief(machine, expansion)));
        self.write(plain_line(Kind::Expand, text, self.shown(within).inner_depth, end));
    }

    /// A procedure answers to the name that it was defined with, and to any that now stands for it at top level.
    fn traced_name(&mut self, machine: &Machine, entry: &Entry) -> Option<Symbol> {
        if self.names.is_empty() {
            return Some(entry.title(machine, &mut self.effort));
        }
        self.effort += self.names.len();
        let answers_to = |&name: &Symbol| {
            let version = machine.top.resolve(&machine.top_context(), name);
            entry.name.map(|own| machine.heap.symbols.written(own)) == Some(name)
                || version.is_some_and(|version| entry.is_meant_by(machine, version))
        };
        let mut first = None;
        for (name, is_called) in &mut self.names {
            let symbol = machine.heap.symbols.find(name).filter(answers_to);
            *is_called |= symbol.is_some();
            first = first.or(symbol);
        }
        first
    }

    fn jump(&mut self, machine: &Machine, jump: &Jump) {
        // A traced call that has handed its line to an untraced one may be both left and resumed. It just goes on.
        let origin = |call: &CallId| self.shown[*call].origin;
        let going_on = jump
            .left
            .last()
            .filter(|left| jump.resumed.first().is_some_and(|first| origin(first) == origin(left)));
        let going_on = going_on.map(|&left| self.shown[left]);
        let mut has_left = false;
        for &call in &jump.left[..jump.left.len() - usize::from(going_on.is_some())] {
            has_left |= self.shown[call].line.is_some();
            self.end(Some(call), || End::Abandoned);
        }
        for (index, &call) in jump.resumed.iter().enumerate() {
            let depth = self.shown(self.run.calls[call].below).inner_depth;
            let origin = self.shown[self.run.calls[call].original.unwrap_or(call)].origin;
            let line = match (going_on, origin) {
                (Some(shown), _) if index == 0 => shown.line,
                (_, Some(origin)) if index < jump.working => self.write(plain_line(
                    Kind::Resume,
                    self.lines[origin].1.text.clone(),
                    depth,
                    End::Unfinished,
                )),
                _ => None,
            };
            self.shown[call] = Shown { origin, line, inner_depth: depth + usize::from(line.is_some()) };
        }
        // A THROW or a RETURN gets a line only if it has left a traced call.
        if let Some(value) = jump.value.filter(|_| has_left || !matches!(jump.leap, Leap::Unwind(..))) {
            let depth = self.shown(jump.target).inner_depth;
            self.write(plain_line(Kind::Jump, in_brief(machine, value), depth, End::Nothing));
        }
    }
}

fn plain_line(kind: Kind, text: String, depth: usize, end: End) -> Line {
    Line { kind, text, depth, is_tail: false, end, work: None }
}

fn call_in_brief(machine: &Machine, mut parts: impl Iterator<Item = Value>) -> String {
    let mut words =
        Vec::from_iter(parts.by_ref().take(1 + MOST_OPERANDS).map(|part| in_brief(machine, part)));
    words.extend(parts.next().map(|_| "…".to_owned()));
    format!("({})", words.join(" "))
}

/// A value in a few words. A suspension is shown as its expression, and is not forced.
fn in_brief(machine: &Machine, value: Value) -> String {
    let Machine { heap, code, dialect, .. } = machine;
    match heap.peek(value) {
        waiting if waiting.is_thunk() && code.block_of(heap, waiting).is_users() => {
            format!("⟨{}⟩", clip(&brief(heap, code, code.block_of(heap, waiting).form, dialect), VALUE - 2))
        }
        value => clip(&brief(heap, code, value, dialect), VALUE),
    }
}
