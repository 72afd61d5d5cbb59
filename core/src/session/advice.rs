//! One more sentence for an error, where the way that the code is written gives a beginner's slip away.
//!
//! The machine knows what went wrong. What was meant shows only in the text, so the text is read again.

use super::waiting::special;
use crate::base::text::clip;
use crate::dialect::{Dialect, Special};
use crate::fault::FaultKind;
use crate::library::Builtin;
use crate::machine::{Culprit, Error};
use crate::syntax::{Datum, DatumKind, Notation, Reader, Sources, Span, is_operator, spell};

/// A longer source is not read again for this.
const LONGEST: usize = 200_000;

/// The expression that failed, among its neighbours.
struct Neighbourhood<'s> {
    here: &'s Datum,
    /// The lists around it, innermost first.
    around: Vec<&'s Datum>,
    before: Option<&'s Datum>,
    after: &'s [Datum],
    dialect: Dialect,
}

/// The error, with one more sentence if the text around it suggests one.
pub fn advised(mut error: Error, sources: &Sources, dialect: Dialect) -> Error {
    // The other notations have habits of their own.
    let is_ordinary = matches!(
        dialect.notation,
        Notation::Modern | Notation::Scheme | Notation::Racket | Notation::Memo | Notation::Scheme75
    );
    let source = sources
        .find(error.span)
        .filter(|source| is_ordinary && !error.is_in_expansion && source.text.len() <= LONGEST);
    let mut reader = source.map(|source| Reader::new(&source.text, source.offset, dialect.notation));
    let forms = Vec::from_iter(std::iter::from_fn(|| reader.as_mut()?.next_form().ok()?));
    let advice = Neighbourhood::at(error.span, &forms, dialect).and_then(|place| match error.kind {
        FaultKind::NotAProcedure if !error.is_explained => place.on_call(),
        FaultKind::UnboundName => place.on_name(error.is_explained),
        FaultKind::WrongType => place.on_operands(&error.culprit),
        FaultKind::BadForm => place.on_form(),
        _ => None,
    });
    error.message.extend(advice.map(|advice| format!(" {advice}")));
    error
}

fn is_one_of(datum: &Datum, names: &[&str]) -> bool {
    datum.as_symbol().is_some_and(|name| names.contains(&name))
}

fn is_infix(datum: &Datum) -> bool {
    datum.as_symbol().is_some_and(is_operator) || is_one_of(datum, &["==", "AND", "OR"])
}

/// Whether a primitive takes a collection and an index or a key, whose order is easy to forget.
fn looks_up(builtin: &Builtin) -> bool {
    let takes = |words: &[&str]| builtin.parameters.split(' ').take(2).any(|word| words.contains(&word));
    takes(&["list", "alist", "vector", "string", "table"]) && takes(&["index", "n", "key", "x"])
}

/// The name in `'name`.
fn quoted_name(datum: &Datum) -> Option<&Datum> {
    datum
        .elements()
        .get(1)
        .filter(|name| special(datum) == Some(Special::Quote) && name.as_symbol().is_some())
}

impl<'s> Neighbourhood<'s> {
    fn at(span: Span, forms: &'s [Datum], dialect: Dialect) -> Option<Neighbourhood<'s>> {
        let (mut items, mut around) = (forms, Vec::new());
        loop {
            let at = items.iter().position(|item| item.span.encloses(span))?;
            let here = &items[at];
            if here.span == span {
                around.reverse();
                return Some(Neighbourhood {
                    here,
                    around,
                    before: items[..at].last(),
                    after: &items[at + 1..],
                    dialect,
                });
            }
            around.push(here);
            items = here.elements();
        }
    }

    /// Some expressions, as they might be typed.
    fn typed(&self, parts: impl IntoIterator<Item = &'s Datum>) -> String {
        let words: Vec<_> = parts.into_iter().take(20).map(|part| part.to_text(self.dialect.case)).collect();
        clip(&words.join(" "), 50)
    }

    fn usage(&self, builtin: &Builtin) -> String {
        format!("It is written ({} {}).", spell(builtin.name, self.dialect.case), builtin.parameters)
    }

    fn on_call(&self) -> Option<String> {
        let parts = self.here.as_list()?;
        if let Some(name) =
            self.before.filter(|name| name.as_symbol().is_some() && name.span.end == self.here.span.start)
            && self.around.first().is_none_or(|list| list.elements()[0].span != name.span)
        {
            return Some(format!(
                "The name goes inside the parenthesis: ({}).",
                self.typed([name].into_iter().chain(parts))
            ));
        }
        if let (Some(name), [_]) = (self.before.filter(|name| name.span.end == self.here.span.start), parts) {
            return Some(format!(
                "An operand needs no parentheses of its own: ({}).",
                self.typed([name].into_iter().chain(parts))
            ));
        }
        Some(match parts {
            [left, operator, right] if is_infix(operator) => {
                format!("Write ({}).", self.typed([operator, left, right]))
            }
            [_, operator, ..] if is_infix(operator) => {
                format!("So {} belongs before its operands.", self.typed([operator]))
            }
            [first, ..] if is_one_of(first, &["ELSE", "T"]) => {
                "This looks like a clause, but it is not inside a COND: is one closed too early? IF takes no ELSE.".to_owned()
            }
            [first, _, ..] if matches!(first.kind, DatumKind::Number(_)) && first.span.end - first.span.start > self.typed([first]).len() as u32 => {
                "A sign next to digits is part of the number: an operator needs a space after it.".to_owned()
            }
            [first, ..] if special(first) == Some(Special::Quote) => return None,
            [first] if !first.elements().is_empty() => {
                "There is one pair of parentheses too many.".to_owned()
            }
            _ if parts.iter().all(|part| part.head().is_some()) => {
                "To do several things in turn, start the list with BEGIN.".to_owned()
            }
            [first, operands @ ..] => match (first.as_symbol(), self.typed([first])) {
                (Some(name), shown) if Builtin::find(name, self.dialect.libraries).is_some() => {
                    format!("Here {shown} is a variable, which hides the built-in {shown}.")
                }
                (Some(_), shown) if operands.is_empty() => {
                    format!("For the value of {shown}, leave the parentheses out.")
                }
                (Some(_), shown) => format!("Here that is the value of {shown}."),
                (None, _) if !first.elements().is_empty() => return None,
                (None, _) => format!("If this list is data, quote it: '{}.", self.typed([self.here])),
            },
            [] => return None,
        })
    }

    fn on_name(&self, is_explained: bool) -> Option<String> {
        let name = self.here.as_symbol()?;
        if let ([sign, value, ..], []) = (self.after, &self.around[..])
            && is_one_of(sign, &["=", ":="])
        {
            return Some(format!(
                "To give it a value, write ({} {}).",
                spell(Special::Define.name(), self.dialect.case),
                self.typed([self.here, value])
            ));
        }
        let binds_it = |list: &&Datum| {
            let bindings = list.elements().get(1).filter(|_| special(list) == Some(Special::Let));
            let Some(bindings) = bindings.filter(|bindings| self.here.span.end <= bindings.span.end) else {
                return false;
            };
            bindings
                .elements()
                .iter()
                .any(|binding| binding.head() == Some(name) && binding.span.end <= self.here.span.start)
        };
        if self.around.iter().any(binds_it) {
            return Some(
                "LET computes all of its values before it binds any name. LET* binds them one by one."
                    .to_owned(),
            );
        }
        // Outside every special form, a name that nothing explains may have been meant as data.
        let is_call = |list: &&Datum| special(list).is_none();
        if is_explained || !self.around.iter().all(is_call) {
            return None;
        }
        match (self.before, &self.around[..]) {
            (Some(_), [_, ..]) => {
                Some(format!("If you mean the symbol itself, quote it: '{}.", self.typed([self.here])))
            }
            (None, &[list, _, ..])
                if self.after.len() > 1 && self.after.iter().all(|item| item.as_symbol().is_some()) =>
            {
                Some(format!("If this list is data, quote it: '{}.", self.typed([list])))
            }
            _ => None,
        }
    }

    fn on_operands(&self, culprit: &Culprit) -> Option<String> {
        let (operator, operands) = (self.here.head()?, &self.here.elements()[1..]);
        let has_string = operands.iter().any(|operand| matches!(operand.kind, DatumKind::String(_)));
        let quoted = operands.iter().find_map(quoted_name);
        let gives = |operand: &Datum, name: &Option<String>| match (operand.as_symbol(), name) {
            (Some(written), Some(name)) => {
                written == name
                    || Builtin::find(written, self.dialect.libraries).is_some_and(|it| it.name == name)
            }
            _ => special(operand) == Some(Special::Lambda) && name.is_none(),
        };
        if let Culprit::Procedure(name) = culprit
            && let Some(operand) = operands.iter().find(|operand| gives(operand, name))
        {
            // A primitive that takes a procedure has most likely been given its operands in the wrong order.
            let takes_one = |builtin: &&Builtin| {
                builtin.parameters.split([' ', '[', ']']).any(|word| word == "f" || word.ends_with('?'))
            };
            if let Some(builtin) = Builtin::find(operator, self.dialect.libraries).filter(takes_one) {
                return Some(self.usage(builtin));
            }
            let name = operand.as_symbol().map(|_| self.typed([operand]))?;
            return Some(format!(
                "A procedure is called only when it comes first in parentheses: ({name} ...)."
            ));
        }
        match (operator, quoted) {
            ("CAR" | "CDR", _) if *culprit == Culprit::EmptyList => {
                Some("The empty list has no parts: test for it first.".to_owned())
            }
            ("=", _) if has_string || quoted.is_some() => {
                Some("EQUAL compares values of any kind.".to_owned())
            }
            ("+", _) if has_string => Builtin::find("STRING-APPEND", self.dialect.libraries)
                .map(|_| "STRING-APPEND joins strings.".to_owned()),
            ("+" | "-" | "*" | "/" | "<" | ">" | "CAR" | "CDR" | "LENGTH", Some(name)) => Some(format!(
                "With a quote, '{0} is the symbol itself, not the value of {0}.",
                self.typed([name])
            )),
            _ if operands.len() > 1 => Builtin::find(operator, self.dialect.libraries)
                .filter(|it| looks_up(it))
                .map(|it| self.usage(it)),
            _ => None,
        }
    }

    fn on_form(&self) -> Option<String> {
        Some(match (special(self.here), self.here.elements()) {
            _ if is_one_of(self.here, &["ELSE", "T"]) => "The last clause needs parentheses too.".to_owned(),
            (Some(Special::If), [_, left, operator, right, _, ..]) if is_infix(operator) => {
                format!("The test is written ({}).", self.typed([operator, left, right]))
            }
            (Some(Special::If), parts) if parts.iter().any(|part| is_one_of(part, &["THEN", "ELSE"])) => {
                "Leave out the words THEN and ELSE.".to_owned()
            }
            (Some(Special::Define), [_, name, parameters, _, ..]) if name.as_symbol().is_some() => {
                let heading = self.typed([name].into_iter().chain(parameters.as_list()?));
                format!("The name goes in the list with its parameters: ({heading}).")
            }
            (Some(Special::Define), [_, heading]) if !heading.elements().is_empty() => {
                "This one has no body.".to_owned()
            }
            _ => return None,
        })
    }
}
