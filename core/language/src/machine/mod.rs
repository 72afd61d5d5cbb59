//! The one machine that runs every dialect.
//!
//! An interpreter in the papers keeps its place by recursion: to evaluate an operand, EVAL calls itself. This
//! machine keeps its place in data. It has a stack of words, on which each call in progress has a window of
//! registers, and a counter that says which instruction is next. Since that is all there is, a run can be
//! stopped anywhere, drawn, copied into a continuation, or taken up again, and a deep recursion needs only
//! memory. The compiler has turned most of a dialect's choices into instructions, so the inner loop never asks which
//! dialect it is running. The slow path does ask, about choices that only a value can settle, such as whether a list can be called.
//!
//! [`dispatch`] runs instructions for as long as each is ordinary. When one is not, because a name must be
//! looked up, a number is large or a primitive has no shortcut, it pauses with the instruction still to do,
//! and [`slow_path`] does it the long way. Garbage is collected only between instructions.
//!
//! The files in this folder are the machine proper. The folders inside it can be skipped on a first reading: [`linker`],
//! [`rules`], [`provenance`], [`instruments`] and [`errors`].

mod call;
mod chain;
mod collect;
mod continuation;
mod control;
mod counter;
mod delimited;
mod detour;
mod dispatch;
mod effort;
mod errors;
mod fast_calls;
mod fast_ops;
mod fuel;
mod instruments;
mod jump;
mod linker;
mod memory;
mod pending;
mod primitive;
mod process;
mod provenance;
mod registers;
mod rules;
mod slow_path;
mod stack;

use call::Request;
use dispatch::Pause;
pub use errors::error::{Culprit, Error, describe};
use fuel::Fuel;
use instruments::Instruments;
pub use instruments::checks::{Checks, Grading};
pub use instruments::debugging::Stop;
pub use instruments::force_for_print::{Printable, Shortfall};
pub use instruments::watch::{Addresses, Counts, NoObserver, Observer, Transfer, Watch};
use linker::Linker;
pub use linker::files::MOST_NESTED_FILES;
use memory::Account;
pub use process::Processes;
pub use provenance::proxies::PROXY_MARK;
pub use stack::Activation;
use stack::Stack;

use crate::Limits;
use crate::code::Code;
use crate::compile::{Reading, Source};
use crate::console::{Console, PAGE_WIDTH};
use crate::dialect::{Cells, Dialect};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Heap, Value};
use crate::library::PrimitiveState;
use crate::syntax::{Sources, Span};
use crate::toplevel::{Context, TopLevel};

/// A whole Lisp system. A clone shares nothing that can change, so it is a private copy.
#[derive(Clone)]
pub struct Machine {
    pub heap: Heap,
    pub top: TopLevel,
    pub code: Code,
    stack: Stack,
    fuel: Fuel,
    linker: Linker,
    /// What the primitives keep between calls: property lists, ports, the dynamic extent.
    pub state: PrimitiveState,
    pub processes: Processes,
    /// The dialect of the top-level form that is running.
    pub dialect: Dialect,
    pub limits: Limits,
    /// The width in pixels of the drawings that a debugger asks for, which have no console.
    pub page_width: i32,
    account: Account,
    pub sources: Sources,
    pub instruments: Instruments,
    pub checks: Checks,
    reflection: rules::reflection::State,
    /// A form's value, while more code runs before it is shown.
    held: Option<Held>,
    /// Whether the form's value will come from a primitive, such as `DISPLAY`, whose value is not worth showing.
    is_quiet: bool,
}

/// Values that the collector must keep, and move, though the program no longer has them.
#[derive(Clone)]
struct Held {
    value: Value,
    /// The printer's list of suspensions that keep no value, each paired with the value that it gave.
    memo: Value,
    /// The promises that are being forced, in order to show more of the value.
    promises: Vec<Value>,
}

/// How a top-level form ended, if it did not fail.
#[derive(Clone, Copy, Debug)]
pub enum Ending {
    Value(Value),
    /// A value that is not worth showing.
    Quiet,
    /// The program asked to end the cell.
    EndOfCell,
}

/// What is to be done after an instruction that needed help.
enum Flow {
    /// Go on with the instruction at `pc`.
    Go,
    /// Make this call. It comes back here so that calls through `APPLY` need no Rust recursion.
    Call(Request),
    /// The program has called `DIAGRAM`, so the observer is to draw this moment.
    Diagram,
    /// The top-level form is over.
    Stop(Ending),
}

type Next = Result<Flow, Fault>;

impl Machine {
    pub fn new(limits: Limits) -> Machine {
        let mut machine = Machine {
            heap: Heap::default(),
            top: TopLevel::default(),
            code: Code::default(),
            state: PrimitiveState::default(),
            limits,
            page_width: PAGE_WIDTH,
            sources: Sources::default(),
            dialect: Dialect::default(),
            processes: Processes::default(),
            checks: Checks::default(),
            instruments: Instruments::default(),
            account: Account::default(),
            stack: Stack::default(),
            fuel: Fuel::default(),
            linker: Linker::default(),
            reflection: rules::reflection::State::default(),
            held: None,
            is_quiet: false,
        };
        machine.heap.set_cap(machine.limits.memory_bytes());
        machine.clear_stack(Value::NIL);
        machine
    }

    /// Starts the count of steps afresh, so that a cell runs the same way each time.
    pub fn begin_cell(&mut self) {
        self.fuel.restart();
        self.forget_step();
        self.processes.begin_cell();
        self.reflection.begin_cell();
        self.state.handed = None;
        self.checks.begin_cell();
        self.state.scheme.drop_held_values();
        self.top.reading = Default::default();
        self.top.ghosts.read.clear();
        self.top.ghosts.read_back.clear();
    }

    pub fn set_limits(&mut self, limits: Limits) {
        // The next collection checks the new cap on memory, and the next refuelling the new limit on steps.
        self.heap.set_cap(limits.memory_bytes());
        self.heap.allow(0);
        self.limits = limits;
        self.fuel.restart();
    }

    /// The context of a form typed now.
    pub fn top_context(&self) -> Context {
        Context::new(self.dialect, self.top.now())
    }

    /// Whether a form's value is just the name of what it defined, given the count of versions when it began.
    pub fn is_new_name(&self, value: Value, versions_before: u64) -> bool {
        let version = value.as_symbol().and_then(|name| self.top.resolve(&self.top_context(), name));
        version.is_some_and(|version| version.number >= versions_before)
    }

    /// Runs a top-level form. After a fault the stack stands as it was, until [`Machine::abandon`].
    pub fn evaluate(
        &mut self,
        form: Value,
        span: Span,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Result<Ending, Fault> {
        self.account.before_form = self.heap.size();
        self.heap.symbols.begin_form(self.hash_of_text(form));
        self.state.scheme.begin_form();
        self.top.begin_form(form, span, self.is_macro_use(form));
        let source = Source::new(form, span, Reading::Form, self.top_context());
        let entry = self.compile(Source { is_written: true, ..source }).entry;
        self.top.reading.note_expanded();
        self.clear_stack(Value::NIL);
        self.is_quiet = false;
        self.state.extent = self.first_extent();
        self.linker.has_met_scheme |= self.dialect.notation.is_scheme();
        self.linker.has_met_two_cells |= self.dialect.cells == Cells::Two;
        self.enter(entry, Value::NIL, Request::NONE, true);
        self.run(Flow::Go, console, observer)
    }

    /// Calls a procedure as if from a top-level form.
    pub fn apply(
        &mut self,
        callee: Value,
        arguments: &[Value],
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Result<Ending, Fault> {
        self.clear_stack(Value::NIL);
        self.is_quiet = false;
        let flow = self.request(callee, arguments);
        self.run(flow, console, observer)
    }

    /// Calls a procedure as [`Machine::apply`] does, but for its value, and with nothing watching.
    pub fn value_of_call(
        &mut self,
        callee: Value,
        arguments: &[Value],
        console: &mut Console,
    ) -> Result<Value, Fault> {
        Ok(match self.apply(callee, arguments, console, &mut NoObserver)? {
            Ending::Value(value) => value,
            Ending::Quiet | Ending::EndOfCell => Value::NIL,
        })
    }

    /// Gives up the form that failed. [`Machine::unwind`] then leaves its `DYNAMIC-WIND`s, and [`Machine::end_cell`] gives back
    /// the memory that it took.
    pub fn abandon(&mut self) {
        self.clear_stack(Value::NIL);
        self.processes.stop_all(&mut self.heap);
        self.instruments.watch = Watch::default();
        self.state.scheme.drop_search(self.account.is_full);
        self.fuel.alarm = None;
        self.account.has_failed = true;
    }

    fn run(
        &mut self,
        first: Flow,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Result<Ending, Fault> {
        let outcome = self.follow_flow(first, console, observer);
        // If this charge empties the budget, the next form fails, and not this one.
        let _ = self.fuel.charge(console);
        let flushed = console.flush();
        outcome.and_then(|ending| flushed.map(|()| ending))
    }

    /// The outer loop. Calls that the slow path asks for are made from here, and faults are offered to the program from here.
    fn follow_flow(
        &mut self,
        first: Flow,
        console: &mut Console,
        observer: &mut dyn Observer,
    ) -> Result<Ending, Fault> {
        self.look_for_debugger(console);
        let mut step = Ok(first);
        loop {
            step = match step {
                Ok(Flow::Go) => self.advance(console, observer),
                Ok(Flow::Call(request)) => self.call(request, console),
                Ok(Flow::Diagram) => {
                    observer.diagram(self, console);
                    console.check_interrupt().map(|()| Flow::Go)
                }
                Ok(Flow::Stop(ending)) => {
                    self.clear_stack(Value::NIL);
                    return Ok(ending);
                }
                Err(fault) => match self.recover(fault, console) {
                    Err(fault) => return Err(self.stop_at_error(fault, console)),
                    flow => flow,
                },
            };
        }
    }

    /// Offers a fault to whatever in the program can take it: an ERRSET, a handler, or a check.
    #[cold]
    fn recover(&mut self, fault: Fault, console: &mut Console) -> Next {
        // An empty budget is noticed at the next pause, and does not take this fault's place.
        let _ = console.spend(if fault.kind == FaultKind::UnboundName {
            effort::UNBOUND_NAME
        } else {
            effort::FAULT
        });
        if let Some(flow) = self.hand_to_errset(&fault, console) {
            return Ok(flow);
        }
        self.hand_to_program(fault).or_else(|fault| self.hand_to_check(fault, console))
    }

    /// Whether a view or a race counts or shows each instruction and call, so that no shortcut may be taken.
    #[inline(always)]
    fn is_followed(&self) -> bool {
        self.instruments.watch.is_stepping
            || self.instruments.watch.is_counting
            || self.heap.pair_log.is_some()
            || self.is_interleaved()
    }

    /// Does an instruction by the slow path. In a race it spends the fuel that it would in the inner loop, since
    /// a view changes which instructions are done where, and must not change who wins.
    #[inline(always)]
    fn slow_instruction(&mut self, console: &mut Console) -> Next {
        if !self.is_interleaved() {
            return self.slow_path(console);
        }
        let before = (self.stack.pc, self.fuel.left);
        let flow = self.slow_path(console)?;
        self.fuel.left -= i64::from((self.stack.pc, self.fuel.left) != before);
        Ok(flow)
    }

    /// The middle loop: does the housekeeping that is due, runs the inner loop, and helps it past the instruction that it
    /// paused at. It returns only for a call, a diagram, a fault or the end of the form.
    fn advance(&mut self, console: &mut Console, observer: &mut dyn Observer) -> Next {
        loop {
            self.make_room(self.stack.base);
            if self.fuel.left <= 0 {
                self.refuel(console)?;
                if let Some(call) = self.ring_alarm() {
                    return Ok(call);
                }
            }
            if self.heap.wants_collection() {
                self.reclaim(0, console)?;
            }
            if self.instruments.debugging.is_on {
                self.consult_debugger(console)?;
            }
            if self.instruments.watch.is_stepping {
                observer.advanced(self, console);
                self.instruments.watch.called = None;
                self.instruments.watch.transfer = None;
            }
            loop {
                let is_followed = self.is_followed();
                let pause = match is_followed {
                    _ if self.instruments.debugging.is_on => self.dispatch_to_trap(is_followed, console),
                    true => self.dispatch::<true>(),
                    false => self.dispatch::<false>(),
                };
                match pause {
                    Pause::Trap => break,
                    Pause::Between => {
                        self.fuel.left -= i64::from(self.is_interleaved());
                        break;
                    }
                    Pause::HeapFull => self.reclaim(self.code.ops[self.stack.pc].allocation(), console)?,
                    Pause::Unusual => match self.slow_instruction(console)? {
                        Flow::Go => break,
                        flow => return Ok(flow),
                    },
                }
            }
        }
    }
}
