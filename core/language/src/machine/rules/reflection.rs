//! What a reflective dialect lets a program do: hold the machine's registers as values, and handle faults.

use crate::code::{BlockKind, LAUNCH, Link};
use crate::compile::{Reading, Source};
use crate::console::Console;
use crate::dialect::{Errors, Features};
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::CONTENTS;
use crate::heap::{Kind, Symbol, Value};
use crate::library::{BOOT, Builtin, Intrinsic, NEW_CELL};
use crate::machine::call::Request;
use crate::machine::detour::Action;
use crate::machine::{Flow, Machine, Next, NoObserver, Transfer};
use crate::syntax::{Reader, Span};

/// The most pairs of a procedure's text that are searched for one of its expressions.
const MOST_SEARCHED: usize = 2000;

#[derive(Clone, Default)]
pub(in crate::machine) struct State {
    is_booted: bool,
    is_ready_for_cell: bool,
    /// The list of symbols, and how many there were. It is dropped at each collection.
    pub oblist: Option<(Value, usize)>,
}

impl State {
    pub fn begin_cell(&mut self) {
        self.is_ready_for_cell = false;
    }
}

impl Machine {
    /// Runs the dialect's boot file, if it has one that has not been run. Heap values do not survive this.
    pub fn boot(&mut self, console: &mut Console) -> Result<(), Fault> {
        if !self.dialect.has(Features::BOOT_FILE) || self.reflection.is_ready_for_cell {
            return Ok(());
        }
        let (is_stepping, before) =
            (std::mem::take(&mut self.instruments.watch.is_stepping), self.checkpoint());
        let text = if self.reflection.is_booted { NEW_CELL } else { BOOT };
        let mut reader = Reader::new(text, 0, self.dialect.notation);
        let outcome =
            std::iter::from_fn(|| reader.next_datum().expect("the boot file reads")).try_for_each(|datum| {
                let form = self.heap.load(&datum);
                self.past_the_step_limit(|this| {
                    this.evaluate(form, Span::NOWHERE, console, &mut NoObserver).map(drop)
                })
            });
        self.instruments.watch.is_stepping = is_stepping;
        self.discount_since(before);
        outcome?;
        (self.reflection.is_booted, self.reflection.is_ready_for_cell) = (true, true);
        Ok(())
    }

    /// Raises the fault if there is a handler, or calls the program's `error` in place of the instruction that
    /// failed, or gives the fault back.
    #[cold]
    pub(in crate::machine) fn hand_to_program(&mut self, fault: Fault) -> Next {
        if fault.is_catchable() && self.state.extent.has_handler(&self.heap) {
            let error = self.state.error_object(&mut self.heap, &fault);
            self.detour(self.site().free, Value::NIL, Action::Retry(None));
            return Ok(self.request(Intrinsic::Raise.builtin().value, &[error]));
        }
        // A fault in a detour would be the handler's own, and handing it over again would never end.
        let (context, is_detour) =
            (self.context(), self.block().kind == BlockKind::System && self.stack.pc != LAUNCH);
        if context.dialect.errors == Errors::EndTheCell || !fault.is_recoverable() || is_detour {
            return Err(fault);
        }
        let (Some(handler), Some(to)) =
            (self.global(&context, Symbol::ERROR), self.code.ops[self.stack.pc].destination())
        else {
            return Err(fault);
        };
        let message = Value::symbol(self.heap.symbols.intern(&fault.message));
        self.detour(self.site().free.max(to + 1), Value::NIL, Action::Store(to));
        self.state.handed = Some((fault.kind, message));
        Ok(self.request(handler, &[message, fault.culprit.unwrap_or(Value::NIL)]))
    }

    pub(in crate::machine) fn reify(&mut self, receiver: Value, call: Request) -> Next {
        let environment = match self.source_here(Value::NIL).environment {
            Value::NIL => Value::TOP_LEVEL,
            frame => frame,
        };
        let (expression, symbols) = (self.current_expression(), self.oblist());
        let continuation = self.continuation(call);
        Ok(self.request(receiver, &[expression, environment, continuation, symbols]))
    }

    /// The part of the running code's text that was written at the running instruction's place.
    fn current_expression(&self) -> Value {
        let (whole, span) = (self.block().form, self.site().span);
        let mut waiting = vec![whole];
        for _ in 0..MOST_SEARCHED {
            let Some(pair) = waiting.pop().filter(|_| !span.is_nowhere()) else { break };
            let Some((car, cdr)) = self.heap.split(pair) else { continue };
            if self.heap.origin(pair).span == span {
                return car;
            }
            waiting.extend([cdr, car].into_iter().filter(|part| part.is_pair()));
        }
        whole
    }

    fn oblist(&mut self) -> Value {
        let count = self.heap.symbols.interned().len();
        if let Some((list, _)) = self.reflection.oblist.filter(|&(_, then)| then == count) {
            return list;
        }
        let mut symbols: Vec<_> = self.heap.symbols.interned().collect();
        symbols.sort_unstable_by_key(|&symbol| self.heap.symbols.name(symbol));
        let list = self.heap.list(&symbols.into_iter().map(Value::symbol).collect::<Vec<_>>());
        self.reflection.oblist = Some((list, count));
        list
    }

    pub(in crate::machine) fn reflect(&mut self, builtin: &Builtin, call: Request) -> Next {
        let [form, environment, continuation] = [0, 1, 2].map(|index| self.arguments(call)[index]);
        let environment = match environment {
            Value::TOP_LEVEL => Value::NIL,
            frame => self.typed(builtin, frame, Kind::Frame, "an environment")?,
        };
        let continuation = self.typed(builtin, continuation, Kind::Continuation, "a continuation")?;
        self.check_nesting(environment)?;
        let source =
            Source { environment, ..Source::new(form, self.site().span, Reading::Nested, self.context()) };
        let entry = self.compile(source).entry;
        self.note_transfer(Transfer::Jump(continuation, None));
        self.clear_stack(self.heap.field(continuation, CONTENTS));
        self.enter(entry, environment, Request::NONE, true);
        Ok(Flow::Go)
    }

    /// `(r 'x)` reads x in the environment r, and `(r 'x v)` assigns it.
    pub(in crate::machine) fn call_environment(&mut self, environment: Value, call: Request) -> Next {
        let (name, new) = match *self.arguments(call) {
            [name] => (name, None),
            [name, new] => (name, Some(new)),
            _ => return Err(self.wrong_count(environment, 1, 2, call.count)),
        };
        let Some(name) = name.as_symbol().map(|name| self.heap.symbols.pin(name)) else {
            let message = format!("An environment needs a symbol, but got {}.", self.shown(name));
            return Err(Fault::new(FaultKind::WrongType, message).about(name));
        };
        let context = self.context();
        let value = match (new, self.find_on_chain(environment, name, Link::Lexical)) {
            (Some(new), _) => self.assign_in(environment, &context, name, new).map(|()| new)?,
            (None, Some((frame, field))) => self.heap.field(frame, field),
            (None, None) => self.global(&context, name).ok_or_else(|| self.unbound(&context, name))?,
        };
        self.deliver(value, call.window)
    }
}
