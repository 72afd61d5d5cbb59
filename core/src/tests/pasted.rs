//! Whole cells as people paste them: each gives what the clean text gives, down to the line of an error.

use super::Notebook;

const CELL: &str = "; première étape\n%%dialect lithp\n%limit print=3\n(define (größe x)\n  (list 'fine \"a b\" (- x -1)))\n(print (größe 1))\n(car (größe 2) 1)\n";

fn outcome(text: &str) -> (String, String, String) {
    let mut notebook = Notebook::new("late");
    let failure = notebook.failure(text);
    (notebook.host.printed, failure.message, failure.report[1].clone())
}

#[test]
fn a_pasted_cell_runs_as_it_looks() {
    let clean = outcome(CELL);
    assert_eq!((clean.0.as_str(), clean.2.as_str()), ("(fine a b 2)\n", "In [1], line 7:"));
    for pasted in [
        format!("\u{FEFF}{CELL}"),
        CELL.replace('\n', "\r\n"),
        CELL.replace('\n', "\r"),
        CELL.replace('\n', "\u{2028}"),
        CELL.replace('\n', " \t\n\u{C}\t"),
        CELL.replace(' ', "\u{A0}").replace("a\u{A0}b", "a b"),
        CELL.replace('\'', "’").replace("\"a b\"", "“a b”"),
        CELL.replace("fi", "ﬁ").replace('-', "−").replace('ö', "o\u{308}"),
        CELL.trim_end().to_owned(),
    ] {
        assert_eq!(outcome(&pasted), clean, "{pasted:?}");
    }
}
