//! The primitives that reach into the machine. `library::control` declares them.

use smallvec::SmallVec;

use super::call::Request;
use super::detour::Action;
use super::{Ending, Flow, Machine, Next, effort};
use crate::base::text::clip;
use crate::code::{ARGUMENTS, Register};
use crate::compile::{Reading, Source};
use crate::console::Console;
use crate::dialect::Features;
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::CONTENTS;
use crate::heap::{Address, Kind, Sort, Symbol, Value, WORD};
use crate::library::Intrinsic;
use crate::library::{Builtin, Control};
use crate::syntax::spell;
use crate::toplevel::Takes;

/// The columns of a call that a message quotes.
const LONGEST_CALL: i32 = 200;

impl Machine {
    /// The arguments are forced, and as many as the declaration allows.
    pub(super) fn control(
        &mut self,
        control: Control,
        builtin: &Builtin,
        call: Request,
        console: &mut Console,
    ) -> Next {
        let first = self.arguments(call).first().copied().unwrap_or(Value::NIL);
        let last = self.arguments(call).last().copied().unwrap_or(Value::NIL);
        match control {
            _ if !console.has_budget() => {}
            Control::EvalAtTopLevel | Control::EvalHere | Control::Reflect => {
                console.spend(effort::EVALUATION + 20 * self.parts(first).count() as u64)?
            }
            // The shortcut spreads a few elements for nothing.
            Control::Apply => console
                .spend(self.heap.elements(last).take(self.heap.size()).count().saturating_sub(12) as u64)?,
            _ => {}
        }
        match control {
            // APPLY can be made to apply itself for ever with no instruction between, so each round spends fuel.
            Control::Apply if call.is_passed_on && !first.is_closure() => {
                self.fuel.left -= 1;
                if self.fuel.left <= 0 {
                    self.refuel(console)?;
                }
                self.spread(builtin, call)
            }
            Control::Apply => self.spread(builtin, call),
            Control::CallWithContinuation => self.call_with_continuation(call),
            Control::Cut => self.cut(first, last, call, console),
            Control::Shift => self.shift(first, self.arguments(call)[1], last),
            Control::Graft => self.graft(std::array::from_fn(|at| self.arguments(call)[at]), call),
            Control::Force if self.heap.is(first, Kind::Promise) => self.force_promise(first, call),
            Control::Force => self.deliver(first, call.window),

            Control::CallByCount => self.call_by_count(call),
            Control::EvalAtTopLevel if call.count == 2 && self.heap.sort(last) == Some(Sort::Environment) => {
                Ok(self.redirect(call, Intrinsic::EvalIn.builtin().value, &[first, last]))
            }
            Control::EvalFirst => {
                self.state.scheme.begin_form();
                let (form, span) = (self.heap.car(first), self.heap.origin(first).span);
                self.evaluate_argument(
                    Source::new(form, span, Reading::Form, self.top_context()),
                    false,
                    call,
                )
            }
            Control::ReadFile => {
                let name = self
                    .heap
                    .as_string(first)
                    .ok_or_else(|| self.wrong_type(builtin, "the name of a file", first))?;
                let forms = self.forms_of_file(&name, console)?;
                self.deliver(forms, call.window)
            }
            Control::ThisCall => {
                let words = self.sources.text(self.users_place()).unwrap_or_default().split_whitespace();
                let text =
                    clip(&words.take(LONGEST_CALL as usize).collect::<Vec<_>>().join(" "), LONGEST_CALL);
                let text = self.heap.string(&text);
                self.deliver(text, call.window)
            }
            Control::ThisFile => {
                let name = self.users_file(console);
                self.deliver(name, call.window)
            }
            Control::NoteMethods => {
                self.note_methods(first, self.arguments(call)[1]);
                self.deliver(Value::UNSPECIFIED, call.window)
            }
            Control::Visible => {
                let (name, context) = (self.symbol_argument(builtin, first)?, self.top_context());
                let value = self.global(&context, name).ok_or_else(|| self.unbound(&context, name))?;
                self.deliver(value, call.window)
            }
            Control::Spawn => self.create_process(first, call),
            Control::EvalAtTopLevel => {
                let caller = self.context();
                let dialect = if caller.is_library { self.dialect } else { caller.dialect };
                let context = crate::toplevel::Context::new(dialect, self.top.now());
                let source = Source::new(first, self.site().span, Reading::Form, context);
                self.evaluate_argument(source, true, call)
            }
            Control::EvalHere => {
                let source = self.source_here(first);
                self.evaluate_argument(source, false, call)
            }
            Control::AssignHere => {
                let (name, source) = (self.symbol_argument(builtin, first)?, self.source_here(first));
                self.assign_in(source.environment, &source.context, name, last)?;
                self.deliver(last, call.window)
            }
            Control::Expander => {
                let context = self.top_context();
                let name = first.as_symbol().map(|name| self.compiler().free_name(name, context));
                let expander = name.and_then(|name| self.global(&context, name)).and_then(|value| {
                    let takes_operands = self.heap.is(value, Kind::Macro)
                        && Takes::of(self.heap.header(value)) == Takes::Operands;
                    let has_rules = self.heap.sort(value) == Some(Sort::Rules);
                    takes_operands.then(|| self.heap.field(value, CONTENTS)).or(has_rules.then_some(value))
                });
                self.deliver(expander.unwrap_or(Value::FALSE), call.window)
            }
            Control::ExpandRules => {
                let context = self.top_context();
                let expansion = self.compiler().expand_once(first, context)?;
                self.deliver(expansion, call.window)
            }
            Control::SpellOut => {
                let context = self.top_context();
                let form = self.compiler().spelled_out(first, context);
                self.deliver(form, call.window)
            }
            Control::GetValueCell => {
                let name = self.symbol_argument(builtin, first)?;
                let value = self.global(&self.context(), name);
                let value = value.unwrap_or_else(|| Value::symbol(self.heap.symbols.intern("&UNBOUND")));
                self.deliver(value, call.window)
            }
            Control::SetValueCell => {
                let (name, context) = (self.symbol_argument(builtin, first)?, self.context());
                let global = self.top.slot_for(&context, name);
                let unbinds = context.builtin("GETVC").is_some()
                    && last.as_symbol().is_some_and(|value| self.heap.symbols.name(value) == "&UNBOUND");
                match unbinds {
                    true => _ = self.forget(name),
                    false => self.assign_global(global, last, false)?,
                }
                self.deliver(last, call.window)
            }

            Control::CreateProcess => {
                let source = self.source_here(first);
                match self.compile_argument(source, call) {
                    Ok(entry) => {
                        let procedure = self.heap.closure(entry, source.environment);
                        self.create_process(procedure, call)
                    }
                    Err(detour) => detour,
                }
            }
            Control::StartProcess => {
                self.start_process(self.typed(builtin, first, Kind::Process, "a process")?, call)
            }
            Control::StopProcess => {
                self.stop_process(self.typed(builtin, first, Kind::Process, "a process")?, call)
            }
            Control::EndProcess => {
                let extent = self.end_process(first);
                self.deliver(extent, call.window)
            }
            Control::BeginCheck => self.begin_check(call, console),
            Control::EndCheck => self.end_check(call, console),
            Control::RefuseExit => self.refuse_exit().and_then(|()| self.deliver(Value::FALSE, call.window)),
            Control::CurrentProcess => Err(self.not_a_procedure(builtin.value, call)),

            Control::Funcall => {
                let arguments = SmallVec::<[Value; 16]>::from_slice(&self.arguments(call)[1..]);
                Ok(self.redirect(call, first, &arguments))
            }
            Control::ValueOf | Control::PropertyList if first.is_like(Value::NIL) => {
                self.deliver(first, call.window)
            }
            Control::ValueOf => {
                let name = self.symbol_argument(builtin, first)?;
                self.value_of(name).and_then(|value| self.deliver(value, call.window))
            }
            Control::HasValue => {
                let has_value = first.is_like(Value::NIL) || {
                    let name = self.symbol_argument(builtin, first)?;
                    self.value_of(name).is_ok()
                };
                self.deliver(Value::truth(has_value), call.window)
            }
            Control::PropertyList if first.is_pair() => self.deliver(self.heap.cdr(first), call.window),
            Control::PropertyList => {
                let symbol = first
                    .conflated()
                    .as_symbol()
                    .ok_or_else(|| self.wrong_type(builtin, "a pair or a symbol", first))?;
                let properties = self.property_list(symbol);
                self.deliver(properties, call.window)
            }
            Control::PutProperty => self.put_property(builtin, call),
            Control::RemoveFunction => {
                let name = self.symbol_argument(builtin, first)?;
                let had_one = self.forget_versions(name);
                self.deliver(Value::truth(had_one), call.window)
            }
            Control::SetAlarm => {
                let is_set = self.set_alarm(builtin, first, last)?;
                self.deliver(Value::truth(is_set), call.window)
            }

            Control::Errand(errand) => {
                let value = self.run_errand(errand, builtin, [first, last], console)?;
                self.deliver(value, call.window)
            }
            Control::Reify => self.reify(first, call),
            Control::Reflect => self.reflect(builtin, call),
            Control::End => Ok(Flow::Stop(Ending::EndOfCell)),
            Control::Diagram => {
                self.deliver(self.context().dialect.nothing(), call.window).map(|_| Flow::Diagram)
            }
        }
    }

    /// `APPLY`. The list's elements are passed as they are, and the callee forces them if it must.
    #[inline]
    fn spread(&mut self, builtin: &Builtin, call: Request) -> Next {
        let &[callee, ref written @ .., list] = self.arguments(call) else {
            unreachable!("the count is checked")
        };
        let mut arguments = SmallVec::<[Value; 16]>::new();
        written.iter().for_each(|&argument| arguments.push(argument));
        if callee.as_fixnum().is_some() && self.context().dialect.has(Features::COMBINATIONS) {
            // The list may be endless, and only one element is wanted.
            let list = self.heap.list_onto(&arguments, list);
            return Ok(self.redirect(call, Intrinsic::Project.builtin().value, &[callee, list]));
        }
        let (written, mut rest) = (arguments.len(), list);
        while let Some((element, others)) = self.heap.split(rest) {
            // No list that ends has more pairs than the heap has room for.
            if arguments.len() > written + self.heap.size() / WORD / 2 {
                return Err(self.wrong_type(builtin, "a list that ends", list));
            }
            arguments.push(element);
            rest = others;
        }
        if rest.is_thunk() {
            let list = self.heap.list_onto(&arguments[..written], list);
            return Ok(self.redirect(call, Intrinsic::ApplyForcing.builtin().value, &[callee, list]));
        }
        if !rest.is_nil() && !self.context().dialect.is_empty_list(rest) {
            return Err(self.wrong_type(builtin, "a list as its last argument", list));
        }
        let is_lazy = arguments.iter().any(|argument| argument.is_thunk());
        let flow = self.redirect(Request { is_lazy, ..call }, callee, &arguments);
        self.go_on(flow)
    }

    fn evaluate_argument(&mut self, source: Source, is_at_top_level: bool, call: Request) -> Next {
        self.compile_argument(source, call).map_or_else(std::convert::identity, |entry| {
            self.code.block_mut(entry.pc()).is_from_eval = is_at_top_level;
            self.enter(entry, source.environment, Request { count: 0, ..call }, self.is_tail_call());
            Ok(Flow::Go)
        })
    }

    fn compile_argument(&mut self, source: Source, call: Request) -> Result<Address, Next> {
        self.check_nesting(source.environment).map_err(Err)?;
        let compiled = self.compile(source);
        if compiled.met_suspension {
            Err(self.force_form(call, call.window + ARGUMENTS))
        } else {
            Ok(compiled.entry)
        }
    }

    /// Takes up a call again once the form in a register has been replaced by a copy with nothing suspended.
    pub(super) fn force_form(&mut self, call: Request, at: Register) -> Next {
        let form = self.get(at);
        self.detour(self.above(call)?, Value::NIL, Action::Resume(call, at));
        Ok(self.request(Intrinsic::ForcedForm.builtin().value, &[form]))
    }

    pub(super) fn symbol_argument(&mut self, builtin: &Builtin, value: Value) -> Result<Symbol, Fault> {
        let name = self.context().dialect.sees(value).as_symbol();
        let name = name.ok_or_else(|| self.wrong_type(builtin, "a symbol", value))?;
        Ok(self.heap.symbols.pin(name))
    }

    pub(super) fn typed(
        &self,
        builtin: &Builtin,
        value: Value,
        kind: Kind,
        wanted: &str,
    ) -> Result<Value, Fault> {
        if self.heap.is(value, kind) { Ok(value) } else { Err(self.wrong_type(builtin, wanted, value)) }
    }

    pub(super) fn wrong_type(&self, builtin: &Builtin, wanted: &str, got: Value) -> Fault {
        let name = spell(builtin.name.trim_start_matches('%'), self.context().dialect.case);
        Fault::new(FaultKind::WrongType, format!("{name} needs {wanted}, but got {}.", self.shown(got)))
            .about(got)
    }
}
