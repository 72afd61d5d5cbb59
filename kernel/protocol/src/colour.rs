//! A failure's report, as a terminal or a notebook shows it.

use lithp_core::wrap;

/// JupyterLab darkens a colour that is also bold, which its dark theme then hides.
const BOLD: &str = "\x1b[1m";
const RED: &str = "\x1b[31m";
const PLAIN: &str = "\x1b[0m";

/// JupyterLab breaks a longer line wherever it must, even inside a word.
const COLUMNS: usize = 88;

/// A failure's report with its kind in bold and its underlines in red, and its message broken between words.
pub fn coloured(kind: &str, report: &[String]) -> Vec<String> {
    let colour = |(index, line): (usize, &String)| {
        if index > 0 || !line.starts_with(kind) {
            return colour_underline(line);
        }
        let lines = wrap(line.split(' '), |line, word| line.chars().count() + word.chars().count() < COLUMNS);
        lines.join("\n").replacen(kind, &format!("{BOLD}{kind}{PLAIN}"), 1)
    };
    report.iter().enumerate().map(colour).collect()
}

/// An underline has carets after a bare margin. A line of source has its number there.
fn colour_underline(line: &str) -> String {
    let marks = line.trim_start_matches([' ', '|', '│', '_']);
    match line.strip_suffix(marks) {
        Some(margin) if marks.starts_with('^') => format!("{margin}{RED}{marks}{PLAIN}"),
        _ => line.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn breaks_a_long_message_between_words() {
        let report = [format!("Oops:{}", " word".repeat(20))];
        let expected = format!("{BOLD}Oops{PLAIN}:{}\nword word word word", " word".repeat(16));
        assert_eq!(coloured("Oops", &report), [expected]);
    }

    #[test]
    fn colours_the_kind_and_the_underline_but_not_the_source() {
        let report = ["Oops: no", "1 | ^ (^ 2 3)", "  |    ^ here", "Oops again"].map(String::from);
        assert_eq!(
            coloured("Oops", &report),
            ["\x1b[1mOops\x1b[0m: no", "1 | ^ (^ 2 3)", "  |    \x1b[31m^ here\x1b[0m", "Oops again"]
        );
    }
}
