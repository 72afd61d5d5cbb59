//! Operators between their operands, in Wise's `if`.
//!
//! The paper writes one test as `if i = 1 then`. An `if` takes any number of expressions, so without a word from
//! here those would be a test, its value, and another test.

use crate::syntax::infix::{is_comparison, is_operator};
use crate::syntax::{Datum, LetterCase, ReadError, Span};

fn word(datum: &Datum) -> Option<&str> {
    datum.as_symbol().filter(|name| matches!(*name, "IF" | "THEN" | "ELSEIF" | "ELSE"))
}

/// The name in the middle of three expressions.
fn middle(parts: &[Datum]) -> Option<&str> {
    parts.get(1)?.as_symbol().filter(|_| parts.len() == 3 && parts.iter().all(|part| word(part).is_none()))
}

/// `if a = b then` becomes `if (= a b) then`.
pub fn group_comparisons(items: &mut Vec<Datum>) {
    for item in std::mem::take(items) {
        if word(&item) == Some("THEN")
            && let [.., before, _, _, _] = &items[..]
            && matches!(word(before), Some("IF" | "ELSEIF"))
            && middle(&items[items.len() - 3..])
                .is_some_and(|name| is_comparison(name) || name.ends_with('?'))
        {
            let mut test = items.split_off(items.len() - 3);
            let span = Span { start: test[0].span.start, end: test[2].span.end };
            test.swap(0, 1);
            items.push(Datum::list(test, span));
        }
        items.push(item);
    }
}

/// Refuses any other operator between two expressions, unless it could well be the value of a clause, and a test
/// that has lost its parentheses.
pub fn refuse_other_operators(items: &[Datum]) -> Result<(), ReadError> {
    let mut start = 0;
    for run in items.split(|item| word(item).is_some()) {
        let before = items[..start].last().and_then(word);
        let after = items.get(start + run.len()).and_then(word);
        let should_be_one = matches!(before, Some("THEN" | "ELSE")) || after == Some("THEN");
        let is_astray =
            |name: &str| if should_be_one { is_operator(name) } else { is_comparison(name) && run.len() > 3 };
        if let Some([left, operator, right]) =
            run.windows(3).find(|parts| middle(parts).is_some_and(is_astray))
        {
            let name = operator.to_text(LetterCase::Lower);
            let message = format!(
                "An operator comes first, inside parentheses, as in ({name} a b). If this {name} is itself a value, put `then` before it."
            );
            return Err(ReadError::new(message, Span { start: left.span.start, end: right.span.end }));
        }
        let is_commented = items.get(start + run.len() + 1).is_some_and(|next| word(next).is_none());
        if let ([first, .., last], Some("IF" | "ELSEIF"), Some("THEN")) = (run, before, after)
            && run.len().is_multiple_of(2)
            && is_commented
        {
            let message =
                "One test belongs before `then`. A call needs its parentheses, as in if (null? x) then.";
            return Err(ReadError::new(message, Span { start: first.span.start, end: last.span.end }));
        }
        start += run.len() + 1;
    }
    Ok(())
}
