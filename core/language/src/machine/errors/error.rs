//! A fault with its whereabouts: the place in the source, and the calls that led there.

use std::collections::VecDeque;

use crate::base::text::clip;
use crate::code::{ARGUMENTS, BlockKind, Maker};
use crate::dialect::Dialect;
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::frame;
use crate::heap::{Kind, Symbol, Value};
use crate::machine::{Activation, Machine};
use crate::print::{Names, brief};
use crate::syntax::{ReadError, Span, spell};

const MOST_CALLS: usize = 6;
const MOST_COUNTED: usize = 2_000_000;
const MOST_ARGUMENTS: u16 = 6;

#[derive(Clone, Debug)]
pub struct Error {
    pub kind: FaultKind,
    pub message: String,
    pub span: Span,
    /// If that is in an interpreted program, the place in the interpreter.
    pub in_interpreter: Span,
    pub is_explained: bool,
    /// What sort of value was at fault.
    pub culprit: Culprit,
    /// More text could mend it.
    pub is_incomplete: bool,
    /// The code at fault was made by a program, and the span is only where that was asked for.
    pub is_in_expansion: bool,
    /// The innermost calls in progress, each with the place that it has reached.
    pub calls: Vec<(String, Span)>,
    /// How many more calls there are, or at least are: see [`Error::is_count_cut`].
    pub omitted: usize,
    /// The calls are the outermost ones, from the first, since there is a deep recursion and it met a limit.
    pub is_runaway: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Culprit {
    EmptyList,
    /// A procedure, with its name if it has one.
    Procedure(Option<String>),
    /// A number, a string, a symbol or a short list, spelled alike for every dialect.
    Literal(String),
    Other,
}

impl Culprit {
    fn of(fault: &Fault, machine: &Machine) -> Option<Culprit> {
        let (Machine { heap, code, .. }, value) = (machine, machine.dialect.sees(fault.culprit?));
        Some(match value {
            Value::NIL => Culprit::EmptyList,
            _ if value.is_closure() => Culprit::Procedure(
                code.procedure_name(heap, value).map(|name| heap.symbols.name(name).into()),
            ),
            _ if let Some(name) = code.primitive_name(value) => Culprit::Procedure(Some(name.to_owned())),
            _ if heap.is_number(value) || heap.is(value, Kind::String) => {
                Culprit::Literal(brief(heap, code, value, &machine.dialect))
            }
            _ if fault.kind == FaultKind::WrongType && (value.is_pair() || value.as_symbol().is_some()) => {
                let text = brief(heap, code, value, &Dialect::default());
                (!text.contains("...") && !text.contains("#<")).then_some(Culprit::Literal(text))?
            }
            _ => return None,
        })
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        Error::at(fault, Span::NOWHERE)
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Error {
        if error.is_too_large {
            return Error::at(Fault::no_room("This form is too large to read"), error.span);
        }
        Error {
            is_incomplete: error.incomplete,
            ..Error::at(Fault::new(FaultKind::ReadError, error.message), error.span)
        }
    }
}

impl Error {
    pub fn at(fault: Fault, span: Span) -> Error {
        Error {
            kind: fault.kind,
            message: fault.message,
            span: fault.span.or(span),
            in_interpreter: Span::NOWHERE,
            is_explained: fault.is_explained,
            culprit: Culprit::Other,
            is_incomplete: false,
            is_in_expansion: false,
            calls: Vec::new(),
            omitted: 0,
            is_runaway: false,
        }
    }

    /// A fault of the machine's, whose stack must still stand. `form` is the top-level form that it ran.
    pub fn in_run(fault: Fault, machine: &Machine, form: Span) -> Error {
        let place = |activation: &Activation| machine.code.sites[activation.pc].span;
        let is_users = |activation: &Activation| !place(activation).is_nowhere();
        let innermost = machine.activations().find(is_users);
        let span = innermost.as_ref().map_or(form, place);
        let is_call = |activation: &Activation| {
            matches!(
                machine.code.block(activation.pc).kind,
                BlockKind::Procedure { .. } | BlockKind::Suspension
            )
        };
        let mut calls = machine.activations().filter(is_users).filter(is_call);
        let mut shown: VecDeque<_> = calls.by_ref().take(MOST_CALLS).collect();
        let mut omitted = 0;
        // How a runaway recursion began explains it, and where it happened to stop does not.
        let is_runaway = matches!(fault.kind, FaultKind::OutOfMemory | FaultKind::StepLimit);
        for call in calls.take(if is_runaway { usize::MAX } else { MOST_COUNTED }) {
            omitted += 1;
            if is_runaway {
                shown.pop_front();
                shown.push_back(call);
            }
        }
        let is_runaway = is_runaway && omitted > 0;
        if is_runaway {
            shown.make_contiguous().reverse();
        }
        let block = machine.code.block(innermost.unwrap_or(machine.running()).pc);
        let is_in_expansion =
            block.span == span && block.form.is_pair() && machine.heap.origin(block.form).span.is_nowhere();
        Error {
            is_in_expansion,
            culprit: Culprit::of(&fault, machine).unwrap_or(Culprit::Other),
            calls: shown.iter().map(|call| (describe(machine, *call), place(call))).collect(),
            omitted,
            is_runaway,
            ..Error::at(fault, span)
        }
    }

    /// Blames the expression that a user's interpreter was evaluating, if that is known.
    pub fn interpreted_at(self, place: Option<Span>) -> Error {
        Error { span: place.unwrap_or_default().or(self.span), ..self }
    }

    /// Whether there were too many calls in progress to count them all.
    pub fn is_count_cut(&self) -> bool {
        self.omitted == MOST_COUNTED
    }
}

/// A call as it might have been written, with its arguments' values.
pub fn describe(machine: &Machine, activation: Activation) -> String {
    let block = machine.code.block(activation.pc);
    let shown = |value| brief(&machine.heap, &machine.code, machine.heap.peek(value), &block.context.dialect);
    let BlockKind::Procedure { name, required, keyword } = block.kind else {
        return clip(&format!("forcing {}", shown(block.form)), 60);
    };
    // A parameter that is assigned to has its value in the heap, and its register may lag behind.
    let own = machine.locals(activation).last().filter(|own| own.first == ARGUMENTS);
    let own = own.filter(|own| machine.code.shape(own.shape).maker == Maker::Call(name) || keyword.is_some());
    let held = own.and_then(|own| own.in_heap).map(|at| machine.register_of(activation, at));
    let arguments = (0..required.min(MOST_ARGUMENTS)).map(|slot| match held {
        Some(held) => machine.heap.field(held, frame::VALUES + usize::from(slot)),
        None => machine.register_of(activation, ARGUMENTS + slot),
    });
    // Nobody called the body of a DO or a GUARD, so it is told by its keyword and its variables.
    if let Some(keyword) = keyword {
        let names = own.into_iter().flat_map(|own| &machine.code.shape(own.shape).names);
        let written = names.zip(arguments).filter(|(name, _)| !machine.heap.symbols.is_hidden(**name));
        let bindings: Vec<_> = written
            .map(|(&name, value)| format!("{} = {}", shown(Value::symbol(name)), shown(value)))
            .collect();
        let with = if bindings.is_empty() { "" } else { " with " };
        return clip(
            &format!("{}{with}{}", spell(keyword, block.context.dialect.case), bindings.join(", ")),
            60,
        );
    }
    let nameless = || {
        let parameters = machine.heap.split(block.form).map_or(Value::NIL, |(parameters, _)| parameters);
        let parameters = if parameters.is_nil() { "()".to_owned() } else { shown(parameters) };
        format!("({} {parameters} ...)", shown(Value::symbol(Symbol::LAMBDA)))
    };
    let operator = name.map_or_else(nameless, |name| shown(Value::symbol(name)));
    let mut words: Vec<_> = [operator].into_iter().chain(arguments.map(shown)).collect();
    words.extend((required > MOST_ARGUMENTS).then(|| "...".to_owned()));
    clip(&format!("({})", words.join(" ")), 60)
}
