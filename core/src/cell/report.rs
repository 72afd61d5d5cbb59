//! Errors as a student reads them: the cause, the place, and the calls that led there.

use std::any::Any;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use unicode_width::UnicodeWidthStr;

use super::sources::{Source, Sources};
use crate::code::{ARGUMENTS, BlockKind};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Symbol, Value};
use crate::machine::{Activation, Machine};
use crate::syntax::{ReadError, Span, brief, ends_line};
use crate::view::svg::{clip, visible};
use crate::view::table::padded;
use crate::wording::grouped;

const MOST_CALLS: usize = 6;
const MOST_COUNTED: usize = 2_000_000;
const MOST_ARGUMENTS: u16 = 6;

/// The most characters shown on either side of where an underline starts.
const CONTEXT: usize = 200;

/// Why a cell stopped.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The kind of error, such as `UnboundName`.
    pub kind: String,
    /// The cause, in plain words.
    pub message: String,
    /// The whole report as plain lines: kind and message, the place underlined, the innermost calls.
    pub report: Vec<String>,
}

/// A fault and its whereabouts.
#[derive(Clone, Debug)]
pub struct Error {
    pub kind: FaultKind,
    pub message: String,
    pub span: Span,
    /// More text could mend it.
    pub is_incomplete: bool,
    /// The code at fault was made by a program, and the span is only where that was asked for.
    pub is_in_expansion: bool,
    /// The innermost calls in progress, each with the place that it has reached.
    calls: Vec<(String, Span)>,
    omitted: usize,
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Error {
        Error::at(fault, Span::NOWHERE)
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Error {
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
            span,
            is_incomplete: false,
            is_in_expansion: false,
            calls: Vec::new(),
            omitted: 0,
        }
    }

    /// A fault of the machine's, whose stack must still stand. `form` is the top-level form that it ran.
    pub fn in_run(fault: Fault, machine: &Machine, form: Span) -> Error {
        let place = |activation: &Activation| machine.code.sites[activation.pc].span;
        let is_users = |activation: &Activation| !place(activation).is_nowhere();
        let span = machine.activations().find(is_users).map_or(form, |activation| place(&activation));
        let is_call = |activation: &Activation| {
            matches!(
                machine.code.block(activation.pc).kind,
                BlockKind::Procedure { .. } | BlockKind::Suspension
            )
        };
        let mut calls = machine.activations().filter(is_users).filter(is_call);
        let shown = calls
            .by_ref()
            .take(MOST_CALLS)
            .map(|activation| (describe(machine, activation), place(&activation)))
            .collect();
        let block = machine.code.block(machine.activations().find(is_users).unwrap_or(machine.running()).pc);
        let is_in_expansion =
            block.span == span && block.form.is_pair() && machine.heap.origin(block.form).span.is_nowhere();
        Error {
            is_in_expansion,
            calls: shown,
            omitted: calls.take(MOST_COUNTED).count(),
            ..Error::at(fault, span)
        }
    }

    pub fn of_panic(panic: &(dyn Any + Send)) -> Error {
        let detail = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| panic.downcast_ref::<&str>().copied());
        let message = format!(
            "This is a bug in Lithp, not in your program: {}. The top level stands.",
            detail.unwrap_or("it panicked")
        );
        Fault::new(FaultKind::InternalError, message).into()
    }

    pub fn into_failure(self, sources: &Sources) -> Failure {
        let kind = format!("{:?}", self.kind);
        let mut report = vec![format!("{kind}: {}", self.message)];
        report.extend(sources.find(self.span).into_iter().flat_map(|source| excerpt(source, self.span)));
        report.extend(self.is_in_expansion.then(|| "The error is in the code that this makes.".to_owned()));
        if !self.calls.is_empty() {
            report.push("Calls in progress, innermost first:".to_owned());
        }
        let width = self.calls.iter().map(|(call, _)| call.width()).max().unwrap_or(0);
        for (call, span) in &self.calls {
            let place = sources.find(*span).map(|source| source.place(*span)).unwrap_or_default();
            report.push(format!("  {}   {place}", padded(call, width)));
        }
        let over = if self.omitted == MOST_COUNTED { "at least " } else { "" };
        report.extend(
            (self.omitted > 0).then(|| format!("  ... and {over}{} more", grouped(self.omitted as u64))),
        );
        Failure { kind, message: self.message, report }
    }
}

/// A call as it might have been written, with its arguments' values.
fn describe(machine: &Machine, activation: Activation) -> String {
    let block = machine.code.block(activation.pc);
    let shown = |value| brief(&machine.heap, &machine.code, machine.heap.peek(value), &block.context.dialect);
    let BlockKind::Procedure { name, required } = block.kind else {
        return clip(&format!("forcing {}", shown(block.form)), 60);
    };
    let arguments = (ARGUMENTS..)
        .take(required.min(MOST_ARGUMENTS).into())
        .map(|register| machine.register_of(activation, register));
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

/// The line where a span starts, with as much of the span as is on that line underlined.
fn excerpt(source: &Source, span: Span) -> Vec<String> {
    let (before, rest) = source.text.split_at(source.range(span).start);
    let is_in_line = |c: &char| !ends_line(*c);
    let plain = |c: char| if c == '\t' { c } else { visible(c) };
    let before: Vec<char> = before
        .chars()
        .rev()
        .take_while(is_in_line)
        .filter(|&c| c != '\u{feff}')
        .take(CONTEXT)
        .map(plain)
        .collect();
    let mut line: String = before.iter().rev().collect();
    let (start, mut end) = (line.len(), line.len());
    for (at, c) in rest.char_indices().take_while(|(_, c)| is_in_line(c)).take(CONTEXT) {
        line.push(plain(c));
        if at < source.range(span).len() {
            end = line.len();
        }
    }
    let place = source.place(span);
    let snippet = Snippet::source(&line)
        .line_start(source.line_number(span))
        .annotation(AnnotationKind::Primary.span(start..end));
    let rendered =
        Renderer::plain().term_width(110).render(&[Group::with_level(Level::ERROR).element(snippet)]);
    let lines =
        rendered.lines().filter(|line| !matches!(line.trim(), "" | "|")).map(|line| format!("  {line}"));
    [format!("{place}:")].into_iter().chain(lines).collect()
}
