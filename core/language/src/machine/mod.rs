//! The one machine that runs every dialect.
//!
//! An interpreter in the papers keeps its place by recursion: to evaluate an operand, EVAL calls itself. This
//! machine keeps its place in data. It has a stack of words, on which each call in progress has a window of
//! registers, and a counter that says which instruction is next. Since that is all there is, a run can be
//! stopped anywhere, drawn, copied into a continuation, or taken up again, and a deep recursion needs only
//! memory. It never asks what dialect it is running: the compiler has turned the choices into instructions.
//!
//! [`dispatch`] runs instructions for as long as each is ordinary. When one is not, because a name must be
//! looked up, a number is large or a primitive is called, it pauses with the instruction still to do, and
//! [`slow_path`] does it the long way. Garbage is collected only between instructions.

mod alarm;
mod call;
mod cells;
mod chain;
mod checks;
mod collect;
mod continuation;
mod control;
mod costs;
mod debugging;
mod detour;
mod diagnose;
mod dispatch;
mod effort;
mod error;
mod expansion;
mod fast_calls;
mod fast_ops;
mod files;
mod fingerprint;
mod force_for_comparison;
mod force_for_print;
mod fuel;
mod hint;
mod import;
mod jump;
mod late;
mod memory;
mod names;
mod pending;
mod primitive;
mod process;
mod property_list;
mod provenance;
mod react;
mod reference;
mod reflection;
mod registers;
mod slow_path;
mod snapshot;
mod stack;
mod watch;

use call::Request;
pub use checks::{Checks, Grading};
use debugging::Debugging;
pub use debugging::Stop;
use dispatch::Pause;
pub use error::{Culprit, Error, describe};
use fast_calls::Bodies;
pub use files::MOST_NESTED_FILES;
pub use force_for_print::{Printable, Shortfall};
use late::OpenLambdas;
pub use process::Processes;
use rustc_hash::{FxHashMap, FxHashSet};
pub use stack::Activation;
pub use watch::{Addresses, Counts, NoObserver, Observer, Transfer, Watch};

use crate::Limits;
use crate::code::Code;
use crate::compile::{Reading, Source};
use crate::console::Console;
use crate::dialect::{Cells, Dialect};
use crate::fault::Fault;
use crate::heap::{Heap, Symbol, Value};
use crate::library::{Extent, PrimitiveState};
use crate::syntax::{Sources, Span};
use crate::toplevel::{Context, TopLevel};

#[derive(Clone)]
pub struct Machine {
    pub heap: Heap,
    pub top: TopLevel,
    pub code: Code,
    pub state: PrimitiveState,
    pub limits: Limits,
    pub sources: Sources,
    /// The dialect of the top-level form that is running.
    pub dialect: Dialect,
    pub processes: Processes,
    pub checks: Checks,
    watch: Watch,
    debugging: Debugging,
    pub counts: Counts,
    /// How many more collections are to come at every allocation. Tests use this to find a missing root.
    pub stress: u32,

    account: memory::Account,
    overhead: costs::Overhead,

    stack: Vec<Value>,
    /// Where the running call's registers start.
    base: usize,
    pc: usize,
    /// The calls below the stack, which a continuation has moved to the heap. NIL is the end of the form.
    rest: Value,
    /// The most registers that any call has used.
    widest: usize,

    fuel: fuel::Fuel,

    guarded: FxHashSet<Symbol>,
    /// A program has given arithmetic a meaning of its own, so none can be done early.
    is_arithmetic_redefined: bool,
    /// The primitives that are written in Lisp, as each dialect has compiled them.
    library: FxHashMap<(Value, Dialect), Value>,
    bodies: Bodies,
    open_lambdas: OpenLambdas,
    reflection: reflection::State,
    /// The value that is being made ready to print.
    held: Value,
    /// The form's value will come from a primitive whose value is not worth showing.
    is_quiet: bool,
    /// Until then, no definition can have been typed in one notation and be run in another that reads it otherwise.
    has_met_scheme: bool,
    /// Until then, no program can ask for a value that a procedure's definition has replaced.
    has_met_two_cells: bool,
}

/// How a form ended, short of a fault.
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
    Go,
    /// Make this call. It comes back here so that calls through `APPLY` need no Rust recursion.
    Call(Request),
    Diagram,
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
            sources: Sources::default(),
            dialect: Dialect::default(),
            processes: Processes::default(),
            checks: Checks::default(),
            watch: Watch::default(),
            debugging: Debugging::default(),
            counts: Counts::default(),
            stress: 0,
            account: memory::Account::default(),
            overhead: costs::Overhead::default(),
            stack: vec![Value::ZERO; stack::LEAST],
            base: 0,
            pc: 0,
            rest: Value::NIL,
            widest: 0,
            fuel: fuel::Fuel::default(),
            guarded: FxHashSet::default(),
            is_arithmetic_redefined: false,
            library: FxHashMap::default(),
            bodies: Bodies::NONE,
            open_lambdas: OpenLambdas::default(),
            reflection: reflection::State::default(),
            held: Value::NIL,
            is_quiet: false,
            has_met_scheme: false,
            has_met_two_cells: false,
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
        self.checks = Checks::default();
        self.state.scheme.drop_held_values();
        self.top.reading = Default::default();
    }

    pub fn set_limits(&mut self, limits: Limits) {
        // A new cap is looked at by the next collection, and new steps by the next refuelling.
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
        let entry = self.compile(Source::new(form, span, Reading::Form, self.top_context())).entry;
        self.top.reading.note_expanded();
        self.clear_stack(Value::NIL);
        (self.is_quiet, self.state.extent) = (false, Extent::default());
        self.has_met_scheme |= self.dialect.notation.is_scheme();
        self.has_met_two_cells |= self.dialect.cells == Cells::Two;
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

    /// Gives up the form that failed. [`Machine::unwind`] then leaves its `DYNAMIC-WIND`s, and [`Machine::end_cell`] gives back
    /// the memory that it took.
    pub fn abandon(&mut self) {
        self.clear_stack(Value::NIL);
        self.processes.stop_all(&mut self.heap);
        self.watch = Watch::default();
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
        // The form is over, so it is the next that finds the budget empty.
        let _ = self.fuel.charge(console);
        outcome
    }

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
        let _ = console.spend(effort::FAULT);
        if let Some(flow) = self.hand_to_errset(&fault, console) {
            return Ok(flow);
        }
        self.hand_to_program(fault).or_else(|fault| self.hand_to_check(fault, console))
    }

    /// Whether each instruction and each call must be done as it is written, since something counts or shows them.
    #[inline(always)]
    fn is_followed(&self) -> bool {
        self.watch.is_stepping
            || self.watch.is_counting
            || self.heap.pair_log.is_some()
            || self.is_interleaved()
    }

    /// Does an instruction by the slow path. While turns are counted in instructions it costs what it would in the inner
    /// loop, since a view changes which instructions are done where.
    #[inline(always)]
    fn slow_instruction(&mut self, console: &mut Console) -> Next {
        if !self.is_interleaved() {
            return self.slow_path(console);
        }
        let before = (self.pc, self.fuel.left);
        let flow = self.slow_path(console)?;
        self.fuel.left -= i64::from((self.pc, self.fuel.left) != before);
        Ok(flow)
    }

    /// Runs until something needs more than `slow_path` can give.
    fn advance(&mut self, console: &mut Console, observer: &mut dyn Observer) -> Next {
        loop {
            self.make_room(self.base);
            if self.fuel.left <= 0 {
                self.refuel(console)?;
                if let Some(call) = self.ring_alarm() {
                    return Ok(call);
                }
            }
            if self.heap.wants_collection() {
                self.reclaim(0, console)?;
            }
            if self.debugging.is_on {
                self.consult_debugger(console)?;
            }
            if self.watch.is_stepping {
                observer.before_instruction(self, console);
                self.watch.transfer = None;
            }
            loop {
                let is_followed = self.is_followed();
                let pause = match is_followed {
                    _ if self.debugging.is_on => self.dispatch_to_trap(is_followed, console),
                    true => self.dispatch::<true>(),
                    false => self.dispatch::<false>(),
                };
                match pause {
                    Pause::Trap => break,
                    Pause::Between => {
                        self.fuel.left -= i64::from(self.is_interleaved());
                        break;
                    }
                    Pause::HeapFull => self.reclaim(self.code.ops[self.pc].allocation(), console)?,
                    Pause::Unusual => match self.slow_instruction(console)? {
                        Flow::Go => break,
                        flow => return Ok(flow),
                    },
                }
            }
        }
    }
}
