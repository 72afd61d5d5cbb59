//! The top level of EVALQUOTE: a function's name, then a list of arguments that are not evaluated.

use super::error::excerpt;
use super::lexer::Lexer;
use super::parser::parse;
use super::{Datum, DatumKind, LetterCase, ReadError, Span};

/// Reads `F (a b)` as `(F 'a 'b)`. `F` may be a LAMBDA or LABEL expression. `DEFINE` takes its operands as they are.
pub fn read(lexer: &mut Lexer) -> Result<Option<Datum>, ReadError> {
    let Some(function) = parse(lexer)? else { return Ok(None) };
    let head = function.elements().first().and_then(Datum::as_symbol);
    let Some(name) = function.as_symbol().or(head.filter(|&head| head == "LAMBDA" || head == "LABEL")) else {
        return Err(not_a_doublet(&function));
    };
    let needs_arguments = || {
        let name = excerpt(name);
        format!(
            "{name} needs a list of its arguments after it, as in CONS (A (B C)). With none, write {name} ()."
        )
    };
    let Some(arguments) = parse(lexer)? else {
        return Err(ReadError::incomplete(needs_arguments(), function.span));
    };
    let span = Span { start: function.span.start, end: arguments.span.end };
    let DatumKind::List(arguments) = arguments.kind else {
        return Err(ReadError::new(needs_arguments(), span));
    };
    let operands =
        if name == "DEFINE" { arguments } else { arguments.into_iter().map(Datum::quoted).collect() };
    Ok(Some(Datum::list(std::iter::once(function).chain(operands).collect(), span)))
}

fn not_a_doublet(form: &Datum) -> ReadError {
    let advice = match as_doublet(form) {
        Some(doublet) => format!("Write {}", excerpt(&doublet)),
        None => "The arguments are not evaluated, so CONS (A (B C)) gives (A B C).".to_owned(),
    };
    let rule = "This top level reads doublets: a function's name, then a list of its arguments.";
    ReadError::new(format!("{rule} {advice}"), form.span)
}

/// The doublet that means what an ordinary form does. There is none if an operand needs evaluating.
fn as_doublet(form: &Datum) -> Option<String> {
    let (function, operands) = form.as_list()?.split_first()?;
    let arguments = match function.as_symbol()? {
        "DEFINE" => operands.to_vec(),
        _ => operands.iter().map(constant_value).collect::<Option<_>>()?,
    };
    let arguments: Vec<String> =
        arguments.iter().map(|argument| argument.to_text(LetterCase::Upper)).collect();
    Some(format!("{} ({})", function.to_text(LetterCase::Upper), arguments.join(" ")))
}

fn constant_value(operand: &Datum) -> Option<Datum> {
    match operand.elements() {
        [head, value] if head.as_symbol() == Some("QUOTE") => Some(value.clone()),
        [] if operand.as_symbol().is_none_or(|name| name == "T") => Some(operand.clone()),
        _ => None,
    }
}
