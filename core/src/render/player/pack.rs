//! Runs as JSON for the script.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::timeline::Timeline;
use super::{Excerpt, Place, Run, Slide};
use crate::base::text::visible_lines;
use crate::base::track::Track;
use crate::render::svg;

/// Most of a step is the same as the step before, so each string is sent once and then named by number.
#[derive(Default)]
struct Strings<'s> {
    all: Vec<&'s str>,
    numbers: FxHashMap<&'s str, usize>,
}

impl<'s> Strings<'s> {
    fn numbers(&mut self, strings: impl Iterator<Item = &'s str>) -> Vec<usize> {
        let number = |string| {
            *self.numbers.entry(string).or_insert_with(|| {
                self.all.push(string);
                self.all.len() - 1
            })
        };
        strings.map(number).collect()
    }
}

pub fn track(run: Run) -> Track {
    let mut strings = Strings::default();
    let steps: Vec<Value> = run.slides.iter().map(|slide| step(slide, &run, &mut strings)).collect();
    let excerpt = |excerpt: &Excerpt| json!({ "origin": visible_lines(&excerpt.origin), "text": visible_lines(&excerpt.text) });
    let (width, height) = run.paper;
    let data = json!({
        "columns": run.columns,
        "excerpts": Vec::from_iter(run.excerpts.iter().map(excerpt)),
        "interpreter": Vec::from_iter(run.interpreter.iter().map(excerpt)),
        "note": run.note,
        "noun": run.noun,
        "panels": run.panels,
        "paper": if width == 0 { String::new() } else { svg::opening(width, height) },
        "steps": steps,
        "strings": strings.all.into_iter().map(visible_lines).collect::<Vec<_>>(),
        "title": run.title,
        "width": (f64::from(width) * run.scale.unwrap_or(1.0)).round() as i64,
    });
    let landmarks = run.slides.into_iter().map(|slide| slide.landmark).collect();
    Track { data: data.to_string(), still: run.still, landmarks, result: None }
}

fn step<'s>(slide: &'s Slide, run: &Run, strings: &mut Strings<'s>) -> Value {
    let among = |excerpts: &[Excerpt], (excerpt, bytes): &Place| {
        // JavaScript counts in UTF-16 units.
        let text = &excerpts[*excerpt].text;
        let offset = |bytes: usize| text.get(..bytes).unwrap_or(text).encode_utf16().count();
        [*excerpt, offset(bytes.start), offset(bytes.end)]
    };
    let panels: Vec<_> =
        slide.panels.iter().map(|lines| strings.numbers(lines.iter().map(String::as_str))).collect();
    json!({
        "clause": slide.clause.as_ref().map(|place| among(&run.interpreter, place)),
        "drawing": strings.numbers(slide.drawing.iter().map(String::as_str)),
        "event": slide.event,
        "leaps": [slide.leaps.over, slide.leaps.out, slide.leaps.assignment],
        "panels": panels,
        "place": slide.place.as_ref().map(|place| among(&run.excerpts, place)),
        "story": strings.numbers(slide.story.lines()),
        "subject": visible_lines(&slide.subject),
        "tone": format!("{:?}", slide.tone).to_lowercase(),
    })
}

/// All that one player is given. With no `<` in it, nothing that the user wrote can end its element.
pub fn show(runs: &[(&str, &Track)], timeline: &Timeline) -> String {
    let names: Vec<&str> = runs.iter().map(|&(name, _)| name).collect();
    let data: Vec<&str> = runs.iter().map(|(_, track)| track.data.as_str()).collect();
    let (names, moments, parting) = (json!(names), json!(timeline.moments), json!(timeline.parting));
    format!(r#"{{"names":{names},"moments":{moments},"parting":{parting},"runs":[{}]}}"#, data.join(","))
        .replace('<', "\\u003c")
}
