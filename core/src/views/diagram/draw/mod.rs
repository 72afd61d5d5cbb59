//! Environment diagrams, in the notation of Abelson and Sussman's *Structure and Interpretation of
//! Computer Programs*, section 3.2.
//!
//! A snapshot's objects become figures, and the figures of every step become one graph. Each node of the
//! graph is hung from an owner, the trees are packed, and arrows are routed through the space that is left.
//! A single drawing is a film of one step.

mod block;
mod figure;
mod footer;
mod forest;
mod geometry;
mod graph;
mod highlight;
pub mod indent;
mod layout;
mod narrate;
mod paint;
mod place;
mod ports;
mod route;
mod shape;
mod span;
mod style;
#[cfg(test)]
pub mod tests;

use super::model::{Options, Snapshot};
use crate::Display;
use crate::render::svg;
use layout::Layout;
pub use layout::Page;

/// The pixels that a drawing should keep within. It gets there by showing less.
#[derive(Clone, Copy)]
pub struct Room {
    pub width: i32,
    pub height: i32,
}

impl Room {
    pub const SLIDE: Room = Room { width: 1100, height: 650 };
}

/// A run laid out once, so that nothing moves between its steps.
pub struct Film {
    pub width: i32,
    pub height: i32,
    pub stills: Vec<Still>,
}

/// One step of a film.
pub struct Still {
    /// SVG elements, in painting order. What has not changed between steps has the same bytes.
    pub fragments: Vec<String>,
    pub text: String,
}

impl Film {
    /// A whole SVG of one of its steps.
    pub fn svg(&self, still: &Still) -> String {
        svg::document(self.width, self.height, &still.fragments.concat())
    }
}

/// Draws one moment. `interrupted` is asked often, and if it says yes there is no drawing.
pub fn draw(snapshot: &Snapshot, page: Page, interrupted: &mut dyn FnMut() -> bool) -> Option<Display> {
    let mut film = film_on(page, std::slice::from_ref(snapshot), interrupted)?;
    let still = film.stills.pop()?;
    Some(svg::display(film.svg(&still), still.text))
}

/// Draws the steps of a run. Objects that never exist together may take turns in one place.
///
/// The film's size is before `options.scale`, which is for whoever shows it to apply.
pub fn film(
    steps: &[Snapshot],
    _options: &Options,
    room: Room,
    interrupted: &mut dyn FnMut() -> bool,
) -> Option<Film> {
    film_on(
        if room.width < Room::SLIDE.width || room.height < Room::SLIDE.height {
            Page::Half
        } else {
            Page::Whole
        },
        steps,
        interrupted,
    )
}

fn film_on(page: Page, steps: &[Snapshot], interrupted: &mut dyn FnMut() -> bool) -> Option<Film> {
    let layout = Layout::of(steps, page, interrupted)?;
    let footer = footer::Footer::of(steps, &layout);
    let names = narrate::Names::of(steps);
    let mut stills = Vec::with_capacity(steps.len());
    for (step, snapshot) in steps.iter().enumerate() {
        if interrupted() {
            return None;
        }
        let mut fragments = paint::step(&layout, step);
        fragments.extend(snapshot.look_up.as_ref().map(|look_up| highlight::paint(&layout, step, look_up)));
        fragments.extend(footer.paint(snapshot));
        stills.push(Still { fragments, text: narrate::narrate(snapshot, &names) });
    }
    Some(Film { width: footer.width, height: footer.bottom, stills })
}
