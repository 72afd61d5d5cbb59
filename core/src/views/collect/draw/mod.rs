//! A collection as a run for the player, and as text.

pub mod picture;
mod row;
mod text;

use picture::Grid;

use super::model::phase::{Phase, Space};
use super::model::{Collector, Heap, Poll, Tally};
use crate::Display;
use crate::base::track::Landmark;
use crate::fault::Fault;
use crate::render::player::{Run, Slide, Tone};
use crate::render::svg::{self, escape};

impl Collector {
    pub fn show(&self, mut heap: Heap, page_width: i32, poll: Poll) -> Result<Display, Fault> {
        let (phases, Tally { live, freed, leaked }) = self.collect(&mut heap, poll)?;
        let heading = match live + freed + leaked {
            0 => format!("{}: the program made no pairs. CONS and LIST make them.", self.title),
            1 => format!("{}, on the one pair that the program made", self.title),
            pairs => format!("{}, on the {pairs} pairs that the program made", self.title),
        };
        let verdict = format!("{live} live, {freed} freed, {leaked} leaked");
        let grid = Grid::of(&phases, page_width);
        let slides: Vec<Slide> =
            phases.iter().zip(1..).map(|(phase, number)| slide(phase, number, &grid)).collect();
        let told: String = slides.iter().map(|slide| format!("{}\n", slide.story)).collect();
        let text = format!("{heading}\n\n{told}{verdict}");
        if slides.is_empty() {
            return Ok(Display::plain(text));
        }
        let still = format!("<b>{heading}</b>{}<div><i>{verdict}</i></div>", still(&slides, &grid));
        let paper = (grid.width, grid.height);
        Ok(Run { noun: "phase", title: heading, note: verdict, paper, slides, still, ..Run::default() }
            .display(text))
    }
}

fn slide(phase: &Phase, number: usize, grid: &Grid) -> Slide {
    let story = text::phase(number, phase);
    // Dialects print atoms in either case, and that is no difference.
    let (gist, caption) = (story.to_lowercase(), format!("{}. {}", phase.title, phase.caption));
    Slide {
        event: phase.title,
        subject: phase.caption.clone(),
        tone: if phase.spaces.iter().any(Space::has_leak) { Tone::Failing } else { Tone::Entering },
        drawing: vec![grid.draw(phase)],
        story,
        landmark: Landmark { gist, caption, ..Landmark::default() },
        ..Slide::default()
    }
}

/// The last phase, with those before it folded away.
fn still(slides: &[Slide], grid: &Grid) -> String {
    let figure = |(slide, number): (&Slide, usize)| {
        format!(
            r#"<div style="margin:0.6em 0 0.3em"><b>{number}. {}.</b> {}</div><div>{}</div>"#,
            slide.event,
            escape(&slide.subject),
            svg::image(&svg::document(grid.width, grid.height, &slide.drawing.concat()), &slide.story),
        )
    };
    let mut figures: Vec<String> = slides.iter().zip(1..).map(figure).collect();
    let last = figures.pop().unwrap_or_default();
    format!(
        r#"<details class="lithp-unfolding"><summary class="lithp-hint">The earlier phases. <i>Run the cell or trust the notebook to step through them.</i></summary>{}</details>{last}"#,
        figures.concat()
    )
}
