//! Calling a primitive, whichever language its body is in.

use smallvec::SmallVec;

use super::call::Request;
use super::fast_calls::CachedCall;
use super::{Machine, Next, effort};
use crate::code::Code;
use crate::compile::{Reading, Source};
use crate::console::Console;
use crate::dialect::{Dialect, Features, Structures};
use crate::fault::Fault;
use crate::heap::layout::closure;
use crate::heap::{Address, Symbol, Value};
use crate::library::{Body, Builtin, Call, Quick, Stop, unshared};
use crate::syntax::{Notation, Reader, Span};
use crate::toplevel::Context;

impl Machine {
    #[inline(always)]
    pub(super) fn call_primitive(
        &mut self,
        builtin: &'static Builtin,
        call: Request,
        console: &mut Console,
    ) -> Next {
        if call.count < builtin.least || call.count > builtin.most {
            return Err(self.wrong_count(builtin.value, builtin.least, builtin.most, call.count));
        }
        console.check_interrupt()?;
        if builtin.is_quiet && self.is_last_call() {
            self.is_quiet = true;
        }
        if call.is_lazy
            && !self.takes_suspensions(builtin)
            && let Some(detour) = self.force_an_argument(call)
        {
            return detour;
        }
        if let Some(first) = builtin.stores_from
            && self.context().dialect.structures == Structures::Copied
        {
            self.unshare_arguments(call, first, console)?;
        }
        let Body::Rust(body) = builtin.body else { return self.call_in_machine(builtin, call, console) };
        let (range, dialect) = (self.argument_range(call), &self.context().dialect);
        let Machine { heap, state, limits, code: machine, stack, .. } = self;
        let call_in_rust =
            Call { builtin, arguments: &stack.words[range], dialect, heap, state, console, limits, machine };
        match effort::charging(call_in_rust, body) {
            Ok(_) if builtin.is_quiet && dialect.has(Features::UNSPECIFIED_VALUE) => {
                self.deliver(Value::UNSPECIFIED, call.window)
            }
            Ok(value) => self.deliver(value, call.window),
            Err(stop) => match *stop {
                Stop::Fault(fault) => Err(fault),
                Stop::Defer => self.call_twin(builtin, call, console),
            },
        }
    }

    #[cold]
    fn call_twin(&mut self, builtin: &Builtin, call: Request, console: &mut Console) -> Next {
        self.call_in_machine(builtin.twin(), call, console)
    }

    #[cold]
    fn unshare_arguments(&mut self, call: Request, first: usize, console: &mut Console) -> Result<(), Fault> {
        for index in self.argument_range(call).skip(first) {
            self.stack.words[index] = self.unshared(self.stack.words[index], console)?;
        }
        Ok(())
    }

    /// A large copy counts as many steps.
    pub(super) fn unshared(&mut self, value: Value, console: &mut Console) -> Result<Value, Fault> {
        const BYTES_PER_STEP: usize = 256;
        let before = self.heap.size();
        let copy = unshared(&mut self.heap, value, console);
        self.fuel.add_calls(((self.heap.size() - before) / BYTES_PER_STEP) as u64);
        copy
    }

    /// A Lisp body forces its arguments on entry, if at all.
    fn takes_suspensions(&self, builtin: &Builtin) -> bool {
        matches!(builtin.body, Body::Lisp(_)) || builtin.is_lazy && self.context().dialect.cons_suspends()
    }

    #[inline(always)]
    fn call_in_machine(&mut self, builtin: &'static Builtin, call: Request, console: &mut Console) -> Next {
        match builtin.body {
            Body::Lisp(_) if let Some(value) = self.shortcut(builtin, call, console)? => {
                self.deliver(value, call.window)
            }
            Body::Lisp(text) => {
                let body = self.body_called_here(builtin, text, call);
                self.call_closure(body.closure, call, body.is_tail)
            }
            Body::Control(control) => self.control(control, builtin, call, console),
            Body::Rust(_) | Body::Constant(_) | Body::Rules(_) => {
                Err(self.not_a_procedure(builtin.value, call))
            }
        }
    }

    /// The value of a primitive that is written in Lisp, if it has a shortcut that applies.
    #[inline(always)]
    fn shortcut(
        &mut self,
        builtin: &Builtin,
        call: Request,
        console: &mut Console,
    ) -> Result<Option<Value>, Fault> {
        if !builtin.has_shortcut_past_lisp() {
            return Ok(None);
        }
        let arguments: SmallVec<[Value; 4]> =
            self.arguments(call).iter().map(|&argument| self.heap.peek(argument)).collect();
        if arguments.iter().any(|argument| argument.is_thunk()) {
            return Ok(None);
        }
        let conflates = self.context().dialect.conflates();
        let (value, pairs) = Quick::of(builtin.value).call_on_lists(&arguments, conflates, &mut self.heap);
        console.spend(effort::of_pairs(pairs)).map(|()| value)
    }

    /// Calls a primitive that has instructions of its own. Those are in Rust, and force nothing.
    pub(super) fn call_inlined(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Value],
        console: &mut Console,
    ) -> Result<Value, Fault> {
        let Body::Rust(body) = builtin.body else { unreachable!("{} is inlined", builtin.name) };
        let Machine { heap, state, limits, code, stack, .. } = self;
        let dialect = &code.block(stack.pc).context.dialect;
        effort::charging(
            Call { builtin, arguments, dialect, heap, state, console, limits, machine: code },
            body,
        )
        .map_err(|stop| match *stop {
            Stop::Fault(fault) => fault,
            Stop::Defer => unreachable!("{} is inlined", builtin.name),
        })
    }

    fn body_called_here(&mut self, builtin: &Builtin, text: &str, call: Request) -> CachedCall {
        self.linker.inline_cache.find(self.stack.pc, builtin.value).unwrap_or_else(|| {
            let context = self.context();
            let closure = self.library_procedure(builtin, text, context.dialect);
            // The user's frame stays, so that an error inside has a place. Only a few must be true tail calls.
            let is_tail = self.is_tail_call() && (builtin.calls_last || context.is_library);
            let body = CachedCall { pc: self.stack.pc, primitive: builtin.value, closure, is_tail };
            // The inner loop will trust that the instruction's own arguments are as many as the primitive takes.
            // It never meets a hidden primitive, which only the machine calls from a program's code.
            let is_own = self.code.ops[self.stack.pc]
                .invocation()
                .is_some_and(|own| usize::from(own.count) == call.count);
            // The machine's own instructions serve every dialect.
            if (is_own || builtin.is_hidden() && !context.is_library) && !Code::is_system(self.stack.pc) {
                self.linker.inline_cache.note(body);
            }
            body
        })
    }

    /// A primitive's Lisp body, compiled for callers in this dialect.
    pub(super) fn library_procedure(&mut self, builtin: &Builtin, text: &str, caller: Dialect) -> Value {
        let dialect = match builtin.notation() {
            Notation::Racket => Dialect::of_racket_library(),
            _ => caller.for_library(builtin.is_lazy),
        };
        if let Some(&procedure) = self.linker.library.get(&(builtin.value, dialect)) {
            return procedure;
        }
        let before = self.checkpoint();
        let name = self.heap.symbols.lasting(builtin.name);
        let procedure = self.compile_library_lambda(text, Some(name), dialect);
        // A rest list may hold suspensions, since its elements are forced as they are taken out.
        if builtin.is_lazy && self.arity(procedure) == (0, true) {
            let entry = Address::of(self.heap.field(procedure, closure::CODE));
            self.heap.set_field(procedure, closure::CODE, entry.with(Address::LAZY).value());
        }
        self.linker.library.insert((builtin.value, dialect), procedure);
        self.discount_since(before);
        procedure
    }

    /// The procedure of a LAMBDA expression of Lithp's own, whose free names mean primitives.
    pub fn compile_library_lambda(&mut self, text: &str, name: Option<Symbol>, dialect: Dialect) -> Value {
        let notation = if dialect.has(Features::RACKET_FORMS) { Notation::Racket } else { Notation::Modern };
        let lambda = Reader::new(text, 0, notation).next_datum();
        let lambda = self.heap.load(&lambda.ok().flatten().expect("the library's text reads"));
        let (form, reading) = (self.heap.cdr(lambda), Reading::Procedure(name));
        let entry = self.compile(Source::new(form, Span::NOWHERE, reading, Context::library(dialect))).entry;
        self.heap.closure(entry, Value::NIL)
    }
}
