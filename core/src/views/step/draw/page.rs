//! The stepper's HTML: a still version, the steps as JSON, and the script that plays them.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{Excerpt, Reel, Step, text};
use crate::base::text::visible_lines;
use crate::base::wording::counted;
use crate::render::svg::{self, escape};

const SCRIPT: &str = include_str!("player.js");
const STYLE: &str = include_str!("player.css");

pub fn html(reel: &Reel) -> String {
    // With no `<` in it, nothing that the user wrote can end the element.
    let data = data(reel).to_string().replace('<', "\\u003c");
    let note = reel.cut_note().map(|note| format!("<div><i>{note}</i></div>")).unwrap_or_default();
    format!(
        r#"<div class="lithp-stepper tex2jax_ignore mathjax_ignore"><style>{STYLE}</style>{}{note}<script type="application/json" class="lithp-steps">{data}</script><script>{SCRIPT}</script></div>"#,
        still(reel)
    )
}

fn still(reel: &Reel) -> String {
    let index = reel.deepest();
    let (step, still) = (&reel.steps[index], &reel.film.stills[index]);
    let list = |heading: &str, lines: Vec<String>| match lines.is_empty() {
        true => String::new(),
        false => format!(
            r#"<div>{heading}:</div><pre style="margin:0 0 0.4em 1.5em">{}</pre>"#,
            escape(&lines.join("\n"))
        ),
    };
    format!(
        r#"<div class="lithp-still"><div><b>Step {} of {}:</b> {} <code>{}</code>. <i>Run the cell or trust the notebook to step through them all.</i></div>{}{}<div style="margin:0.4em 0">{}</div><details><summary>All {}</summary><pre>{}</pre></details></div>"#,
        index + 1,
        reel.steps.len(),
        step.event.word(),
        escape(&step.subject),
        list("Pending work", step.pending_lines()),
        list("Processes", step.process_lines()),
        svg::image(&reel.film.svg(still), &still.text),
        counted(reel.steps.len(), "step"),
        escape(&text::steps(reel)),
    )
}

/// Most of a step is the same as the step before, so each string is sent once and then named by number.
#[derive(Default)]
struct Strings {
    all: Vec<String>,
    numbers: FxHashMap<String, usize>,
}

impl Strings {
    fn numbers(&mut self, strings: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<usize> {
        let mut number = |string: &str| {
            *self.numbers.entry(string.to_owned()).or_insert_with(|| {
                self.all.push(visible_lines(string));
                self.all.len() - 1
            })
        };
        strings.into_iter().map(|string| number(string.as_ref())).collect()
    }
}

fn data(reel: &Reel) -> Value {
    let recording = reel.recording;
    let mut strings = Strings::default();
    let mut steps = Vec::new();
    for (step, still) in reel.steps.iter().zip(&reel.film.stills) {
        steps.push(json!({
            "event": step.event.word(),
            "tone": step.event.tone(),
            "subject": visible_lines(&step.subject),
            "place": place(step, &recording.excerpts),
            "pending": strings.numbers(step.pending_lines()),
            "processes": strings.numbers(step.process_lines()),
            "printed": script_offset(&recording.printed, step.printed),
            "drawing": strings.numbers(&still.fragments),
            "story": strings.numbers(still.text.lines()),
        }));
    }
    let excerpts =
        recording.excerpts.iter().map(|excerpt| json!({ "origin": excerpt.origin.as_deref().map(visible_lines), "text": visible_lines(&excerpt.text) }));
    json!({
        "excerpts": excerpts.collect::<Vec<_>>(),
        "paper": svg::opening(reel.film.width, reel.film.height),
        "printed": visible_lines(&recording.printed),
        "steps": steps,
        "strings": strings.all,
    })
}

/// An excerpt, and the stretch of it to mark.
fn place(step: &Step, excerpts: &[Excerpt]) -> Option<[usize; 3]> {
    let index = excerpts.iter().rposition(|excerpt| excerpt.start <= step.place.start)?;
    let Excerpt { start, text, .. } = &excerpts[index];
    let offset = |position: u32| script_offset(text, (position - start) as usize);
    Some([index, offset(step.place.start), offset(step.place.end)])
}

/// JavaScript counts in UTF-16 units.
fn script_offset(text: &str, bytes: usize) -> usize {
    text.get(..bytes).unwrap_or(text).encode_utf16().count()
}
