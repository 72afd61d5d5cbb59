//! Checks in words that a beginner can act on.

use crate::Display;
use crate::base::tally::{Checks, Miss, Seen};
use crate::base::wording::{counted, grouped, in_prose};
use crate::render::table::NO_TEX;

pub fn tally(checks: &Checks, is_cut_short: bool) -> Display {
    let all = checks.passed + checks.failed;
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
    let Seen::Failure { undefined: Some(name), .. } = &miss.got else { return None };
    miss.expression.split(['(', ')', ' ']).any(|word| word == name).then_some(name)
}

/// A heading, and a line for each check that failed.
pub fn report(checks: &Checks) -> String {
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
    let line = |miss| if missing.is_some() { aim(miss) } else { account(miss) };
    let more = (checks.failed > checks.misses.len())
        .then(|| format!("... and {} more", checks.failed - checks.misses.len()));
    checks.misses.iter().map(line).chain(more).fold(heading, |text, line| format!("{text}\n  {line}"))
}

/// The end of a sentence that starts with an expression.
fn wish(miss: &Miss) -> String {
    match (&miss.expected, &miss.tolerance) {
        (None, _) => "should fail.".to_owned(),
        (Some(Seen::Failure { message, .. }), _) | (_, Some(Seen::Failure { message, .. })) => {
            format!("cannot be judged, since the check itself failed: {message}")
        }
        (Some(Seen::Value(value)), None) => format!("should give {value}"),
        (Some(Seen::Value(value)), Some(Seen::Value(tolerance))) => {
            format!("should give {value}, give or take {tolerance}")
        }
    }
}

fn aim(miss: &Miss) -> String {
    format!("{} {}", miss.expression, wish(miss))
}

fn account(miss: &Miss) -> String {
    match &miss.got {
        Seen::Value(value) => format!("{} gave {value} but {}", miss.expression, wish(miss)),
        Seen::Failure { message, .. } => format!("{}\n    but it failed: {message}", aim(miss)),
    }
}
