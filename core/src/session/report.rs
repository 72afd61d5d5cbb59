//! Errors as a student reads them: the cause, the place, and the calls that led there.

use std::any::Any;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use unicode_width::UnicodeWidthStr;

use crate::base::text::visible;
use crate::base::wording::grouped;
use crate::fault::{Fault, FaultKind};
use crate::machine::Error;
use crate::render::table::padded;
use crate::syntax::{Source, Sources, Span, ends_line};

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

pub fn error_of_panic(panic: &(dyn Any + Send)) -> Error {
    let detail =
        panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    let message = format!(
        "This is a bug in Lithp, not in your program: {}. The top level stands.",
        detail.unwrap_or("it panicked")
    );
    Fault::new(FaultKind::InternalError, message).into()
}

impl Failure {
    pub(super) fn of(error: Error, sources: &Sources) -> Failure {
        let kind = format!("{:?}", error.kind);
        let mut report: Vec<_> =
            format!("{kind}: {}", error.message).split('\n').map(str::to_owned).collect();
        report.extend(sources.find(error.span).into_iter().flat_map(|source| excerpt(source, error.span)));
        if let Some(source) = sources.find(error.in_interpreter) {
            let mut lines = excerpt(source, error.in_interpreter);
            lines[0].insert_str(0, "The interpreter was at ");
            report.extend(lines);
        }
        report.extend(error.is_in_expansion.then(|| "The error is in the code that this makes.".to_owned()));
        if !error.calls.is_empty() {
            report.push(format!(
                "Calls in progress, {} first:",
                if error.is_runaway { "outermost" } else { "innermost" }
            ));
        }
        let width = error.calls.iter().map(|(call, _)| call.width()).max().unwrap_or(0);
        for (call, span) in &error.calls {
            let place = sources.find(*span).map(|source| source.place(*span)).unwrap_or_default();
            report.push(format!("  {}   {place}", padded(call, width)));
        }
        let over = if error.is_count_cut() { "at least " } else { "" };
        report.extend(
            (error.omitted > 0).then(|| format!("  ... and {over}{} more", grouped(error.omitted as u64))),
        );
        Failure { kind, message: error.message, report }
    }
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
