//! What to tell someone who writes another language out of habit.

use super::Choices;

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
        _ if !choices.notation.has_numbers() => match name.parse::<i64>() {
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
