//! Code that is compiled while a program runs, in the frames of that moment: a macro's expansion, an
//! expression whose primitive has been redefined, a quoted LAMBDA list.

use rustc_hash::FxHashMap;

use crate::code::{BlockKind, DeoptIndex, DeoptPoint, DeoptReason, ENVIRONMENT, Register, Target};
use crate::compile::{Reading, Source};
use crate::dialect::Scope;
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::{CONTENTS, frame};
use crate::heap::{Address, Kind, Symbol, Value};
use crate::library::Intrinsic;
use crate::machine::call::Request;
use crate::machine::detour::Action;
use crate::machine::{Activation, Flow, Machine, Next};
use crate::syntax::{MAX_DEPTH, Span};
use crate::toplevel::{Context, Takes};

/// The most frames that can enclose code that is compiled at run time.
const MOST_FRAMES: usize = 2 * MAX_DEPTH;

/// A macro at top level can go on putting a definition before its own use, and no one compilation sees that.
const MOST_DEFERRALS: usize = 5 * MAX_DEPTH;

/// How deep a watched loop of LAMBDA lists may nest its frames before the hidden ones are dropped.
const MOST_KEPT: usize = 64;

/// The code of the LAMBDA lists that have been called, by list, context, the shapes of the frames around, and the
/// place of the call.
#[derive(Clone, Default)]
pub(in crate::machine) struct OpenLambdas {
    entries: FxHashMap<(Value, Context, Vec<u32>, Span), Address>,
    /// The heap's count of changed pairs when the entries were made.
    mutations: u64,
}

impl Machine {
    /// The innermost lexical frame of a call. Frames that are only in registers are copied to the heap.
    pub fn environment_of(&mut self, activation: Activation) -> Value {
        if self.code.block(activation.pc).context.dialect.scope == Scope::Dynamic {
            return Value::NIL;
        }
        let in_heap = self.locals(activation).find_map(|local| local.in_heap);
        let mut environment = self.register_of(activation, in_heap.unwrap_or(ENVIRONMENT));
        let in_registers = self.locals(activation).take_while(|local| local.in_heap.is_none());
        let in_registers: Vec<_> = in_registers.map(|local| (local.shape, local.first)).collect();
        for (shape, first) in in_registers.into_iter().rev() {
            let values = (first..)
                .take(self.code.shape(shape).names.len())
                .map(|register| self.register_of(activation, register));
            let fields: Vec<_> = [environment].into_iter().chain(values).collect();
            environment = self.heap.object(Kind::Frame, shape.detail(), fields);
        }
        environment
    }

    /// A form as if it were written at the innermost call that the user's own code is making.
    pub(in crate::machine) fn source_here(&mut self, form: Value) -> Source {
        let Some(caller) =
            self.activations().find(|activation| !self.code.block(activation.pc).context.is_library)
        else {
            return Source::new(form, Span::NOWHERE, Reading::Form, self.top_context());
        };
        let environment = self.environment_of(caller);
        let reading = if environment.is_nil() { Reading::Form } else { Reading::Nested };
        let (site, context) = (&self.code.sites[caller.pc], self.code.block(caller.pc).context);
        Source { environment, is_atomic: site.is_atomic, ..Source::new(form, site.span, reading, context) }
    }

    /// Refuses to compile under more frames than any written program has.
    pub(in crate::machine) fn check_nesting(&self, environment: Value) -> Result<(), Fault> {
        match self.frames(environment).nth(MOST_FRAMES) {
            None => Ok(()),
            Some(_) => {
                let message =
                    format!("Code made at run time is nested inside more than {MOST_FRAMES} frames.");
                Err(Fault::new(FaultKind::TooLarge, message))
            }
        }
    }

    fn point(&self, number: DeoptIndex) -> &DeoptPoint {
        &self.block().deopt_points[number.index()]
    }

    fn point_mut(&mut self, number: DeoptIndex) -> &mut DeoptPoint {
        &mut self.code.block_mut(self.stack.pc).deopt_points[number.index()]
    }

    /// The source of a deoptimisation point, or of its expansion.
    fn source_at(&mut self, number: DeoptIndex, form: Value) -> Result<Source, Fault> {
        let environment = self.environment_of(self.running());
        self.check_nesting(environment)?;
        let (block, site) = (self.block(), self.site());
        let is_outermost = block.kind == BlockKind::Form && site.frames.is_none();
        let (reading, context) = match is_outermost {
            true => (Reading::Form, Context::new(block.context.dialect, self.top.now())),
            false => (Reading::Nested, block.context),
        };
        Ok(Source {
            environment,
            is_atomic: site.is_atomic,
            ..Source::new(form, self.point(number).span, reading, context)
        })
    }

    pub(in crate::machine) fn run_deopt(&mut self, number: DeoptIndex) -> Next {
        let DeoptPoint { form, reason, code, .. } = *self.point(number);
        if code == Value::ABSENT || reason == DeoptReason::AfterDefinition {
            let before = self.checkpoint();
            let source = self.source_at(number, form)?;
            let reading = if reason == DeoptReason::Call { Reading::Call } else { source.reading };
            let deferrals = self.block().deferrals + usize::from(reason == DeoptReason::AfterDefinition);
            if deferrals > MOST_DEFERRALS {
                return Err(Fault::endless_macro());
            }
            let entry = self.compile(Source { reading, ..source }).entry;
            self.code.block_mut(entry.pc()).deferrals = deferrals;
            self.point_mut(number).code = entry.value();
            self.discount_since(before);
        }
        Ok(self.enter_deopt(number))
    }

    fn enter_deopt(&mut self, number: DeoptIndex) -> Flow {
        let DeoptPoint { code, target, .. } = *self.point(number);
        let (environment, is_tail) = (self.environment_of(self.running()), matches!(target, Target::Return));
        if !is_tail {
            self.detour(self.site().free, Value::NIL, Action::Deopt(number));
        }
        self.enter(Address::of(code), environment, Request::NONE, is_tail);
        Flow::Go
    }

    /// Does with a deoptimisation point's value what its own code would have done.
    pub(in crate::machine) fn deliver_deopt(&mut self, number: DeoptIndex, value: Value) {
        let (block, &DeoptPoint { end, target, .. }) = (self.block(), self.point(number));
        let (start, is_true) = (block.range.start, block.context.dialect.is_true(value));
        self.stack.pc = start + end;
        match target {
            Target::Into(to) => self.set(to, value),
            Target::Branch { when, label } if when == is_true => self.stack.pc = start + label,
            Target::Branch { .. } | Target::Return => {}
        }
    }

    /// An expansion is kept until the macro, or any definition that its expander might call, is replaced.
    pub(in crate::machine) fn expand(&mut self, at: Register, number: DeoptIndex) -> Next {
        let (operator, point) = (self.get(at), self.point(number));
        if point.code != Value::ABSENT && (point.expanded_by, point.expanded_at) == (operator, self.top.now())
        {
            return Ok(self.enter_deopt(number));
        }
        let form = point.form;
        self.expansion_begins(number);
        (self.point_mut(number).code, self.point_mut(number).expanded_by) = (Value::ABSENT, operator);
        if !self.heap.is(operator, Kind::Macro) {
            let source = self.source_at(number, form)?;
            return Ok(self
                .keep_expansion(number, Source { reading: Reading::Call, ..source })
                .unwrap_or(Flow::Go));
        }
        let arguments = self.expander_and_arguments(operator, form);
        self.detour(self.site().free, Value::NIL, Action::Store(at));
        Ok(self.request(Intrinsic::Apply.builtin().value, &arguments))
    }

    /// What to apply, and to what, for the expansion of a macro's call.
    pub(in crate::machine) fn expander_and_arguments(&mut self, operator: Value, form: Value) -> [Value; 2] {
        let (procedure, operands) = (self.heap.field(operator, CONTENTS), self.heap.cdr(form));
        match Takes::of(self.heap.header(operator)) {
            Takes::WholeForm => [procedure, self.heap.list(&[form])],
            // A FEXPR's call turns into an ordinary one, with its operands quoted.
            Takes::OperandList => {
                let quoted = self.heap.list(&[Value::symbol(Symbol::QUOTE), operands]);
                [Intrinsic::List.builtin().value, self.heap.list(&[procedure, quoted])]
            }
            _ => [procedure, operands],
        }
    }

    pub(in crate::machine) fn run_expansion(&mut self, at: Register, number: DeoptIndex) -> Next {
        let source = self.source_at(number, self.get(at))?;
        Ok(self.keep_expansion(number, source).unwrap_or_else(|| {
            self.detour(self.site().free, Value::NIL, Action::Retry(Some(at)));
            self.request(Intrinsic::ForcedForm.builtin().value, &[source.form])
        }))
    }

    /// Compiles and enters an expansion, unless part of it is still suspended.
    fn keep_expansion(&mut self, number: DeoptIndex, source: Source) -> Option<Flow> {
        let compiled = Some(self.compile(source)).filter(|compiled| !compiled.met_suspension)?;
        (self.point_mut(number).code, self.point_mut(number).expanded_at) =
            (compiled.entry.value(), self.top.now());
        self.expansion_ends(number);
        if matches!(source.reading, Reading::Form) {
            self.top.reading.note_expanded();
        }
        Some(self.enter_deopt(number))
    }

    /// Closes a LAMBDA list over its caller's environment, and calls it.
    pub(in crate::machine) fn call_open_lambda(&mut self, list: Value, call: Request) -> Next {
        let text = self.heap.peek(self.heap.cdr(list));
        let mut source = Source { reading: Reading::Procedure(None), ..self.source_here(text) };
        let keeps_hidden =
            self.instruments.watch.is_stepping && self.frames(source.environment).nth(MOST_KEPT).is_none();
        while !keeps_hidden && self.is_hidden_by(source.environment, text) {
            source.environment = self.heap.field(source.environment, frame::PARENT);
        }
        self.check_nesting(source.environment)?;
        if std::mem::replace(&mut self.linker.open_lambdas.mutations, self.heap.mutations)
            != self.heap.mutations
        {
            self.linker.open_lambdas.entries.clear();
        }
        let shapes = self.frames(source.environment).map(|frame| self.heap.header(frame).detail());
        let key =
            (list, source.context, shapes.chain([source.is_atomic.into()]).collect::<Vec<_>>(), source.span);
        let entry = match self.linker.open_lambdas.entries.get(&key) {
            Some(&entry) => entry,
            None => match self.compile(source) {
                compiled if compiled.met_suspension => {
                    return self.force_form(call, call.window + ENVIRONMENT);
                }
                compiled => {
                    self.heap.charge(size_of_val(&key.2[..]));
                    *self.linker.open_lambdas.entries.entry(key).or_insert(compiled.entry)
                }
            },
        };
        // It is the list that the program called, and not the closure that is made of it.
        self.instruments.watch.called = Some(list);
        let procedure = self.heap.closure(entry, source.environment);
        self.set(call.window + ENVIRONMENT, procedure);
        Ok(Flow::Call(call))
    }

    /// Whether a procedure's parameters shadow every name of a frame, so that a loop need not keep it.
    fn is_hidden_by(&self, frame: Value, text: Value) -> bool {
        let Some((parameters, _)) = self.heap.split(text).filter(|_| frame.is_object()) else { return false };
        let parameters = || self.heap.elements(parameters).take(MAX_DEPTH);
        let names = &self.code.shape_of(&self.heap, frame).names;
        names.iter().all(|&name| parameters().any(|parameter| parameter == Value::symbol(name)))
    }
}
