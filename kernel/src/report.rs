//! Errors as a person reads them.

use std::fmt::Display;
use std::io::{self, Write};

const BOLD_RED: &str = "\x1b[1;31m";
const PLAIN: &str = "\x1b[0m";

/// Writes a line to standard error. Unlike `eprintln!`, it survives a log that has been closed.
pub fn complain(message: impl Display) {
    let _ = writeln!(io::stderr(), "lithp: {message}");
}

/// A failure's report with its kind and its underlines in colour. The text is unchanged.
pub fn coloured(kind: &str, report: &[String]) -> Vec<String> {
    let colour = |(index, line): (usize, &String)| match line.strip_prefix(kind) {
        Some(rest) if index == 0 => format!("{BOLD_RED}{kind}{PLAIN}{rest}"),
        _ => colour_underline(line),
    };
    report.iter().enumerate().map(colour).collect()
}

/// An underline has carets after a bare margin. A line of source has its number there.
fn colour_underline(line: &str) -> String {
    let marks = line.trim_start_matches([' ', '|', '│', '_']);
    match line.strip_suffix(marks) {
        Some(margin) if marks.starts_with('^') => format!("{margin}{BOLD_RED}{marks}{PLAIN}"),
        _ => line.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_the_kind_and_the_underline_but_not_the_source() {
        let report = ["Oops: no", "1 | ^ (^ 2 3)", "  |    ^ here", "Oops again"].map(String::from);
        assert_eq!(
            coloured("Oops", &report),
            ["\x1b[1;31mOops\x1b[0m: no", "1 | ^ (^ 2 3)", "  |    \x1b[1;31m^ here\x1b[0m", "Oops again"]
        );
    }
}
