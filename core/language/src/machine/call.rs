//! Calls, of everything that can be called.

use smallvec::SmallVec;

use super::detour::Action;
use super::{Flow, Machine, Next, Transfer};
use crate::base::wording::counted;
use crate::code::{ARGUMENTS, BlockKind, CHAIN, DETOUR_SIZE, ENVIRONMENT, Invocation, Register};
use crate::console::Console;
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::{CONTENTS, closure, procedure};
use crate::heap::{Address, Kind, Sort, Value};
use crate::library::Intrinsic;
use crate::library::{Builtin, Extent};

/// A call that the running frame is making. Its callee and arguments are in place.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub window: Register,
    pub count: usize,
    /// The arguments may be suspensions.
    pub is_lazy: bool,
    /// The program wrote a call of something else, such as `APPLY`, which has passed control on to this callee.
    pub is_passed_on: bool,
}

impl Request {
    /// A call with no arguments, from one of the machine's own frames.
    pub const NONE: Request = Request { window: DETOUR_SIZE, count: 0, is_lazy: false, is_passed_on: true };
}

impl From<Invocation> for Request {
    fn from(call: Invocation) -> Request {
        Request { window: call.window, count: call.count.into(), is_lazy: call.is_lazy, is_passed_on: false }
    }
}

impl Machine {
    pub(super) fn callee(&self, call: Request) -> Value {
        self.get(call.window + ENVIRONMENT)
    }

    /// Where on the stack the arguments are.
    pub(super) fn argument_range(&self, call: Request) -> std::ops::Range<usize> {
        let first = self.stack.base + usize::from(call.window + ARGUMENTS);
        first..first + call.count
    }

    pub(super) fn arguments(&self, call: Request) -> &[Value] {
        &self.stack.words[self.argument_range(call)]
    }

    pub(super) fn is_tail_call(&self) -> bool {
        self.code.ops[self.stack.pc].is_tail_call()
    }

    /// Makes a call from one of the machine's own frames.
    #[inline]
    pub(super) fn request(&mut self, callee: Value, arguments: &[Value]) -> Flow {
        self.redirect(Request::NONE, callee, arguments)
    }

    /// Makes another call in place of this one.
    #[inline(always)]
    pub(super) fn redirect(&mut self, call: Request, callee: Value, arguments: &[Value]) -> Flow {
        let call = Request { count: arguments.len(), is_passed_on: true, ..call };
        let range = self.argument_range(call);
        self.make_room(range.end);
        self.stack.widest = self.stack.widest.max(range.end - self.stack.base + 1);
        self.stack.words[range].copy_from_slice(arguments);
        self.set(call.window + ENVIRONMENT, callee);
        Flow::Call(call)
    }

    /// If the flow is a call of a closure, makes it now, and so saves a trip round the outer loop.
    #[inline(always)]
    pub(super) fn go_on(&mut self, flow: Flow) -> Next {
        match flow {
            Flow::Call(call) if self.callee(call).is_closure() => {
                self.call_closure(self.callee(call), call, self.is_tail_call())
            }
            flow => Ok(flow),
        }
    }

    /// Hands a call to a primitive, which gets the old callee before the old arguments.
    pub(super) fn delegate(&mut self, call: Request, primitive: Value) -> Flow {
        let mut arguments = SmallVec::<[Value; 8]>::from_slice(self.arguments(call));
        arguments.insert(0, self.callee(call));
        self.redirect(call, primitive, &arguments)
    }

    pub(super) fn call(&mut self, call: Request, console: &mut Console) -> Next {
        let callee = self.callee(call);
        if callee.is_closure() {
            return self.call_closure(callee, call, self.is_tail_call());
        }
        if let Some(builtin) = Builtin::of(callee) {
            return self.call_primitive(builtin, call, console);
        }
        console.check_interrupt()?;
        if self.heap.is(callee, Kind::Continuation) {
            return self.call_continuation(callee, call);
        }
        if self.heap.sort(callee) == Some(Sort::Procedure) {
            return Ok(self.delegate(call, self.heap.field(callee, procedure::PRIMITIVE)));
        }
        if let Some(next) = self.call_function(callee, call) {
            return next;
        }
        let dialect = self.context().dialect;
        let is_lambda_list = self.heap.is_lambda_list(callee);
        if let Some(builtin) = self.primitive_named(callee) {
            return self.call_primitive(builtin, call, console);
        }
        match self.heap.kind(callee) {
            Some(Kind::Promise) if call.count == 0 => self.force_promise(callee, call),
            Some(Kind::Frame) => self.call_environment(callee, call),
            _ if callee == Value::TOP_LEVEL && dialect.has(Features::REFLECTION) => {
                self.call_environment(callee, call)
            }
            _ if is_lambda_list && dialect.has(Features::OPEN_LAMBDA) => self.call_open_lambda(callee, call),
            _ if !dialect.has(Features::COMBINATIONS) => Err(self.not_a_procedure(callee, call)),
            _ if callee.is_pair() || dialect.is_empty_list(callee) => {
                Ok(self.delegate(call, Intrinsic::Combine.builtin().value))
            }
            _ => self.project(callee, call),
        }
    }

    /// The primitive that a symbol stands for as an operator, in a dialect where one can.
    fn primitive_named(&self, callee: Value) -> Option<&'static Builtin> {
        let context = self.context();
        let name = callee.as_symbol().filter(|_| context.dialect.has(Features::PRIMITIVES_BY_NAME))?;
        Builtin::find(self.heap.symbols.name(name), context.dialect.row().choices.libraries)
            .filter(|builtin| !matches!(builtin.body, crate::library::Body::Constant(_)))
    }

    /// How many arguments a closure needs, and whether it takes more.
    #[inline]
    pub(super) fn arity(&self, closure: Value) -> (usize, bool) {
        let entry = Address::of(self.heap.field(closure, closure::CODE));
        if entry.size() != Address::ANY_SIZE {
            return (entry.size().into(), false);
        }
        let required = match self.code.block(entry.pc()).kind {
            BlockKind::Procedure { required, .. } => usize::from(required),
            _ => 0,
        };
        (required, true)
    }

    /// Calls the first closure of a `CASE-LAMBDA` that fits. The record of them comes before the arguments.
    pub(super) fn call_by_count(&mut self, call: Request) -> Next {
        let (cases, arguments) =
            (self.arguments(call)[0], SmallVec::<[Value; 8]>::from_slice(&self.arguments(call)[1..]));
        let fits = |&closure: &Value| {
            let (required, has_rest) = self.arity(closure);
            arguments.len() == required || has_rest && arguments.len() > required
        };
        let Some(chosen) = self.heap.fields(cases).filter(|field| field.is_closure()).find(fits) else {
            let message =
                format!("No clause of this case-lambda takes {}.", counted(arguments.len(), "argument"));
            return Err(Fault::new(FaultKind::ArgumentCount, message));
        };
        let flow = self.redirect(call, chosen, &arguments);
        self.go_on(flow)
    }

    pub(super) fn call_closure(&mut self, callee: Value, mut call: Request, is_tail: bool) -> Next {
        let entry = Address::of(self.heap.field(callee, closure::CODE));
        let (required, has_rest) = self.arity(callee);
        if call.count < required || call.count > required && !has_rest {
            return Err(self.wrong_count(
                callee,
                required,
                if has_rest { usize::MAX } else { required },
                call.count,
            ));
        }
        if !entry.has(Address::LAZY)
            && let Some(detour) = self.force_an_argument(call)
        {
            return detour;
        }
        if has_rest {
            let range = self.argument_range(call);
            self.stack.words[range.start + required] =
                self.heap.list(&self.stack.words[range.start + required..range.end]);
            call.count = required + 1;
        }
        self.instruments.counts.calls += 1;
        self.instruments.watch.called.get_or_insert(callee);
        self.enter(entry, self.heap.field(callee, closure::ENVIRONMENT), call, is_tail);
        Ok(Flow::Go)
    }

    /// Starts running code, with the arguments of a call.
    #[inline]
    pub(super) fn enter(&mut self, entry: Address, environment: Value, call: Request, is_tail: bool) {
        if is_tail {
            for from in self.argument_range(call) {
                self.stack.words[from - usize::from(call.window)] = self.stack.words[from];
            }
        } else {
            self.set(call.window, Address::new(self.stack.pc + 1, call.window).value());
            self.set(call.window + CHAIN, self.get(CHAIN));
            self.stack.base += usize::from(call.window);
            self.instruments.counts.descend();
        }
        self.set(ENVIRONMENT, environment);
        self.stack.pc = entry.pc();
        self.fuel.left -= 1;
    }

    /// Takes a detour for the first argument that is still suspended, if there is one.
    #[inline]
    pub(super) fn force_an_argument(&mut self, call: Request) -> Option<Next> {
        if !call.is_lazy {
            return None;
        }
        for index in self.argument_range(call) {
            self.stack.words[index] = self.heap.peek(self.stack.words[index]);
            if self.stack.words[index].is_thunk() {
                let (suspension, at) = (self.stack.words[index], (index - self.stack.base) as Register);
                return Some(
                    self.above(call).and_then(|free| self.force(suspension, free, Action::Resume(call, at))),
                );
            }
        }
        None
    }

    /// The first register past a call's arguments.
    pub(super) fn above(&self, call: Request) -> Result<Register, Fault> {
        let too_many = |_| Fault::new(FaultKind::TooLarge, "This call has too many arguments to force.");
        Register::try_from(usize::from(call.window + ARGUMENTS) + call.count).map_err(too_many)
    }

    fn call_continuation(&mut self, continuation: Value, call: Request) -> Next {
        if call.count != 1 && !self.context().dialect.has(Features::MULTIPLE_VALUES) {
            return Err(self.wrong_count(continuation, 1, 1, call.count));
        }
        self.force_an_argument(call).unwrap_or_else(|| {
            let value = match self.arguments(call) {
                &[value] => value,
                several => self.heap.record(Sort::Values, several.to_vec()),
            };
            let extent = Extent::of(self.heap.view(), continuation);
            if extent.0.is_pair() {
                return Ok(self.redirect(call, Intrinsic::Resume.builtin().value, &[extent.0, value]));
            }
            if let Some(after) = self.state.extent.leave_towards(extent, self.heap.view()) {
                return Ok(self.redirect(
                    call,
                    Intrinsic::Unwind.builtin().value,
                    &[after, continuation, value],
                ));
            }
            if !self.state.extent.has_the_winds_of(extent, &self.heap) {
                return Ok(self.redirect(
                    call,
                    Intrinsic::Rewind.builtin().value,
                    &[extent.0, continuation, value],
                ));
            }
            (self.is_quiet, self.state.extent) = (false, extent);
            self.note_transfer(Transfer::Jump(continuation, Some(value)));
            self.resume(self.heap.field(continuation, CONTENTS), value);
            Ok(if self.instruments.watch.is_stepping { Flow::Go } else { self.underflow() })
        })
    }

    pub(super) fn force_promise(&mut self, promise: Value, call: Request) -> Next {
        match self.heap.peek(self.heap.field(promise, CONTENTS)) {
            suspension if suspension.is_thunk() => {
                // The promise's own register is left out, so that a stream's head can be freed meanwhile.
                Ok(self.force_again(suspension, call.window + 1, Action::Store(call.window)))
            }
            value => self.deliver(value, call.window),
        }
    }

    /// An integer as a function gives the argument at that position.
    fn project(&mut self, callee: Value, call: Request) -> Next {
        let position = callee.as_fixnum().ok_or_else(|| self.not_a_procedure(callee, call))?;
        match usize::try_from(position - 1).ok().and_then(|index| self.arguments(call).get(index)) {
            Some(&argument) => self.deliver(argument, call.window),
            None => {
                let given = counted(call.count, "argument");
                let message = format!(
                    "As a function, {position} picks the argument at that position, counting from 1, but it got {given}."
                );
                Err(Fault::new(FaultKind::OutOfRange, message))
            }
        }
    }
}
