//! The promise to users: what was written for the first release still gives what it gave then.
//!
//! Each line of `tests/released.jsonl` is a code cell of that release's course, with the value, the printed
//! text and the kind of error that it had. **That file is never refreshed**: if this test fails, mend the code.
//! Drawings, notes and the wording of errors are not in it, so they are free to improve. A table of
//! `%%compare` is a drawing too, so each of its columns is also there as a cell, marked `on_a_copy`.

use serde_json::Value;

use crate::{Display, Host, Limits, Session};

#[derive(Debug, PartialEq)]
struct Outcome {
    value: Option<String>,
    printed: String,
    error: Option<String>,
}

#[derive(Default)]
struct Printer(String);

impl Host for Printer {
    fn print(&mut self, text: &str) {
        self.0 += text;
    }

    fn show(&mut self, _: Display) {}

    fn read_line(&mut self, _: &str) -> Option<String> {
        None
    }

    fn interrupted(&mut self) -> bool {
        false
    }
}

/// Where a long value's lines are broken is a matter of drawing.
fn on_one_line(value: &str) -> String {
    value.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

fn recorded(cell: &Value) -> Outcome {
    Outcome {
        value: cell["value"].as_str().map(on_one_line),
        printed: cell["printed"].as_str().unwrap_or_default().to_owned(),
        error: cell["error"].as_str().map(str::to_owned),
    }
}

fn run(session: &mut Session, code: &str) -> Outcome {
    let mut printer = Printer::default();
    let (value, error) = match session.run(code, "In [1]", &mut printer) {
        Ok(value) => (value.map(|value| on_one_line(&value.text)), None),
        Err(failure) => (None, Some(failure.kind)),
    };
    Outcome { value, printed: printer.0, error }
}

/// What has changed in one notebook, run from a new session.
fn changes(cells: &[Value]) -> Vec<String> {
    let mut session = Session::new(Limits::default());
    let change = |cell: &Value| {
        let code = cell["code"].as_str().unwrap();
        let now =
            if cell["on_a_copy"] == true { run(&mut session.clone(), code) } else { run(&mut session, code) };
        let then = recorded(cell);
        (now != then).then(|| format!("In {}:\n{code}\nthen: {then:?}\nnow:  {now:?}", cell["notebook"]))
    };
    cells.iter().filter_map(change).collect()
}

#[test]
fn the_released_course_gives_the_results_that_it_gave() {
    let text =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/released.jsonl")).unwrap();
    let cells: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(cells.len(), 285, "no cell may be dropped from the record");
    let notebooks = cells.chunk_by(|one, next| one["notebook"] == next["notebook"]);
    let changed: Vec<_> = notebooks.flat_map(changes).collect();
    assert!(changed.is_empty(), "{}", changed.join("\n\n"));
}

#[test]
fn a_changed_value_printed_text_or_kind_of_error_is_caught() {
    let cells = [
        serde_json::json!({"code": "%%diagram\n(display 1) 2", "printed": "1", "value": "2"}),
        serde_json::json!({"code": "(car 1)", "error": "WrongType"}),
    ];
    assert_eq!(changes(&cells), [""; 0]);
    for (index, field) in [(0, "value"), (0, "printed"), (1, "error")] {
        let mut altered = cells.clone();
        altered[index][field] = "other".into();
        assert_eq!(changes(&altered).len(), 1, "{field}");
    }
}
