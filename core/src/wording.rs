//! Small turns of phrase that many messages share.

use crate::dialect::{Choices, Features};

/// The candidate that `word` is most likely a slip for.
pub fn nearest<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> Option<S> {
    const LONGEST: usize = 80;
    if word.len() > LONGEST {
        return None;
    }
    let length = word.chars().count();
    let tolerance = if length < 3 { 0 } else { length.div_ceil(4) };
    let distance = |candidate: &str| match strsim::osa_distance(word, candidate) {
        far if far > tolerance && length >= 3 && candidate.starts_with(word) => tolerance + 1,
        far if far > tolerance => usize::MAX,
        near => near,
    };
    candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref().len() <= LONGEST && candidate.as_ref() != word)
        .map(|candidate| (distance(candidate.as_ref()), candidate))
        .filter(|(distance, _)| *distance < usize::MAX)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// " Did you mean `x`?", or nothing if no candidate is near.
pub fn did_you_mean<S: AsRef<str>>(word: &str, candidates: impl IntoIterator<Item = S>) -> String {
    nearest(word, candidates).map(|near| format!(" Did you mean `{}`?", near.as_ref())).unwrap_or_default()
}

/// Advice for a name that comes from the habits of another language.
pub fn habit(name: &str, choices: &Choices) -> Option<&'static str> {
    let is_infix = name.len() > 1
        && name[..].char_indices().any(|(at, c)| {
            "+*/=<".contains(c)
                && at > 0
                && at + 1 < name.len()
                && name[at + 1..].chars().all(char::is_alphanumeric)
        });
    let is_glued = name.len() > 1
        && name.starts_with(['+', '-', '*', '/', '=', '<', '>'])
        && name[1..].chars().all(char::is_alphanumeric);
    // A hyphen is at home in a name, so only the likes of `n-1` are suspect.
    let is_difference =
        name.split_once('-').is_some_and(|(left, right)| left.len() == 1 && right.parse::<u8>().is_ok());
    Some(match name {
        _ if choices.has(Features::REFLECTION) => match name.parse::<i64>() {
            Ok(_) => "This dialect has no numbers: digits are letters like any others.",
            Err(_) => return None,
        },
        "DEFUN" | "DEF" | "FUNCTION" => "A procedure is defined by (DEFINE (name parameter ...) body).",
        "RETURN" => "Lisp needs no RETURN: the value of a body is that of its last expression.",
        "FUNCALL" => "A procedure is called by putting it first in a list, as in (f x).",
        "MAPCAR" => {
            "It is left for you to write: where its function's free variables are found is one of the lessons."
        }
        "==" | "!=" => {
            "Numbers are compared by =, symbols by EQ and lists by EQUAL; NOT turns the answer round."
        }
        "WHILE" | "FOR" => "A loop is a procedure that calls itself last.",
        "THEN" => "IF takes no THEN: it is written (IF test yes no).",
        "UNQUOTE" => "A comma has a meaning only inside a backquote. Operands are separated by spaces alone.",
        "//" | "/*" => "A comment starts with a semicolon, and / divides.",
        "{" | "}" => "A body needs no braces.",
        _ if is_infix || is_glued || is_difference => {
            "It reads as one name. An operator comes first, with spaces after it, as in (+ x 1)."
        }
        _ => return None,
    })
}

/// "`a`, `b` and `c`".
pub fn in_prose<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let names: Vec<_> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    match names.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => String::new(),
    }
}

/// "`a`, `b` and 24 others".
pub fn first_in_prose<S: AsRef<str>>(names: &[S], shown: usize) -> String {
    let first: Vec<_> = names.iter().take(shown).map(|name| format!("`{}`", name.as_ref())).collect();
    format!("{} and {}", first.join(", "), counted(names.len() - first.len(), "other"))
}

/// "1,234,567".
pub fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count as u64), if count == 1 { "" } else { "s" })
}
