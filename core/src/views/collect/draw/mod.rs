//! A collection as a run for the player, and as text.

pub mod picture;
mod strip;
mod text;

use picture::Grid;

use super::model::{Collection, Label, Phase};
use crate::Display;
use crate::base::track::Landmark;
use crate::render::player::{Run, Slide, Tone};
use crate::render::svg::{self, escape};

pub fn display(Collection { title, phases, live, freed, leaked }: &Collection, page_width: i32) -> Display {
    let heading = match live + freed + leaked {
        0 => format!("{title}: the program made no pairs. CONS and LIST make them."),
        1 => format!("{title}, on the one pair that the program made"),
        pairs => format!("{title}, on the {pairs} pairs that the program made"),
    };
    let verdict = format!("{live} live, {freed} freed, {leaked} leaked");
    let grid = Grid::of(phases, page_width);
    let slides: Vec<Slide> =
        phases.iter().zip(1..).map(|(phase, number)| slide(phase, number, &grid)).collect();
    let told: String = slides.iter().map(|slide| format!("{}\n", slide.story)).collect();
    let text = format!("{heading}\n\n{told}{verdict}");
    if slides.is_empty() {
        return Display::plain(text);
    }
    let still = format!("<b>{heading}</b>{}<div><i>{verdict}</i></div>", still(&slides, &grid));
    let paper = (grid.width, grid.height);
    Run { noun: "phase", title: heading, note: verdict, paper, slides, still, ..Run::default() }.display(text)
}

fn slide(phase: &Phase, number: usize, grid: &Grid) -> Slide {
    let story = text::phase(number, phase);
    // Dialects print atoms in either case, and that is no difference.
    let (gist, caption) = (story.to_lowercase(), format!("{}. {}", phase.title, phase.caption));
    let has_leak = phase.spaces.iter().flat_map(|space| &space.cells).any(|cell| cell.label == Label::Leaked);
    Slide {
        event: phase.title.clone(),
        subject: phase.caption.clone(),
        tone: if has_leak { Tone::Failing } else { Tone::Entering },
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
