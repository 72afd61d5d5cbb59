//! Checks in words that a beginner can act on.

use crate::Display;
use crate::base::tally::{How, Miss, Seen, Tally, Wish};
use crate::base::wording::{counted, grouped, in_prose};
use crate::render::table::NO_TEX;

pub fn summary(checks: &Tally, is_cut_short: bool) -> Display {
    let all = checks.count();
    let sentence = match (checks.failed, all) {
        _ if is_cut_short => {
            format!("{} of {} passed before the error.", checks.passed, counted(all, "check"))
        }
        (0, 1) => "The check passed.".to_owned(),
        (0, 2) => "Both checks passed.".to_owned(),
        (0, _) => format!("All {} passed.", counted(all, "check")),
        _ => format!("{} of {} passed.", grouped(checks.passed as u64), counted(all, "check")),
    };
    let mark = if checks.failed == 0 && !is_cut_short { r#"<b style="color:#3a9a5c">✓</b> "# } else { "" };
    let html = format!("<div {NO_TEX}>{mark}{sentence}</div>");
    Display::page(sentence, html)
}

/// The name that the check itself calls or asks for, if that is not defined. Any other is a mistake in an answer.
fn undefined(miss: &Miss) -> Option<&str> {
    let How::Differs { got: Seen::Failure { undefined: Some(name), .. }, .. } = &miss.how else {
        return None;
    };
    miss.expression.split(['(', ')', ' ']).any(|word| word == name).then_some(name)
}

/// A heading, and a line for each check that failed.
pub fn report(checks: &Tally) -> String {
    let missing: Option<Vec<_>> = checks.misses.iter().map(undefined).collect();
    let heading = match missing.clone() {
        Some(mut names) => {
            names.sort_unstable();
            names.dedup();
            let (is, it) = if names.len() == 1 { ("is", "it") } else { ("are", "them") };
            format!(
                "Not solved yet: {} {is} not defined. Define {it}, and run this cell again.",
                in_prose(names)
            )
        }
        None => format!("{} did not pass.", counted(checks.failed, "check")),
    };
    let line = |miss| account(miss, missing.is_none());
    let more = (checks.failed > checks.misses.len())
        .then(|| format!("... and {} more", checks.failed - checks.misses.len()));
    checks.misses.iter().map(line).chain(more).fold(heading, |text, line| format!("{text}\n  {line}"))
}

/// The end of a sentence that starts with an expression.
fn aim(wish: &Wish) -> String {
    use Seen::{Failure, Value};
    match &wish.operands[..] {
        [Failure { message, .. }, ..] | [_, Failure { message, .. }] => {
            format!("cannot be judged, since the check itself failed: {message}")
        }
        [Value(text)] if wish.is_for_error => format!("should fail with {text} in its message."),
        [Value(value)] => format!("should give {value}"),
        [Value(value), Value(tolerance)] => format!("should give {value}, give or take {tolerance}"),
        _ => "should fail.".to_owned(),
    }
}

fn account(Miss { expression, how }: &Miss, tells_failure: bool) -> String {
    match how {
        How::Unfinished => format!("{expression} never came back to its check."),
        How::Unreached => format!("{expression} was never reached."),
        How::Stopped(message) => format!("{expression} failed: {message}"),
        How::Differs { got: Seen::Value(value), wish } => {
            let hint = if wish.is_nearly_met {
                "\n    That is close. Floats are rounded, so compare them with `check-within`."
            } else {
                ""
            };
            format!("{expression} gave {value} but {}{hint}", aim(wish))
        }
        How::Differs { wish, .. } if !tells_failure => format!("{expression} {}", aim(wish)),
        How::Differs { got: Seen::Failure { message, .. }, wish } => {
            let but = match wish.operands.len() {
                0 => "but not in this way",
                _ if wish.is_for_error => "but its error was",
                _ => "but it failed",
            };
            format!("{expression} {}\n    {but}: {message}", aim(wish))
        }
    }
}
