//! A run as a list of its steps, indented by the work that is pending.

use super::{Reel, Step};
use crate::base::wording::counted;

const DEEPEST_INDENT: usize = 16;

pub fn whole(reel: &Reel) -> String {
    let deepest = reel.deepest();
    let mut text =
        format!("{}\n\n{}\nAt step {}:\n", counted(reel.steps.len(), "step"), steps(reel), deepest + 1);
    let step = &reel.steps[deepest];
    for (heading, lines) in [("pending work", &step.pending), ("processes", &step.processes)] {
        if !lines.is_empty() {
            text += &format!("{heading}\n  {}\n", lines.join("\n  "));
        }
    }
    text += reel.film.stills[deepest].text.trim_end();
    reel.cut_note().into_iter().fold(text, |text, note| text + "\n\n" + &note)
}

pub fn steps(reel: &Reel) -> String {
    let line = |(step, number): (&Step, usize)| {
        let process =
            if step.processes.is_empty() { String::new() } else { format!("[{}] ", step.position.process) };
        let indent = "| ".repeat(step.depth.min(DEEPEST_INDENT));
        format!("{number:4}  {process}{indent}{} {}\n", step.event.caption().0, step.subject)
    };
    reel.steps.iter().zip(1..).map(line).collect()
}
