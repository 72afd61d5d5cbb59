//! Environment diagrams, in the notation of Abelson and Sussman's *Structure and Interpretation of
//! Computer Programs*, section 3.2.
//!
//! A snapshot is abridged to a scene, whose objects become figures, and the figures of every step become one
//! graph. Each node of the graph is hung from an owner, the trees are packed, and arrows are routed through the
//! space that is left. `fit` does that at one detail after another, until the result fits its room. A single
//! drawing is a film of one step.

mod abridge;
mod block;
mod calls;
mod detail;
mod far;
mod figure;
mod fit;
mod footer;
mod forest;
mod geometry;
mod graph;
mod highlight;
pub mod indent;
mod layout;
mod line;
mod names;
mod narrate;
mod notes;
mod paint;
mod place;
mod plan;
mod ports;
mod route;
mod shape;
mod shelves;
mod sketch;
mod span;
mod style;
#[cfg(test)]
pub mod tests;
mod texts;

use super::model::{Options, Snapshot};
use crate::Display;
use crate::render::svg;
use fit::{Fit, Fitter};
use names::Names;

/// The pixels that a drawing should keep within. It gets there by showing less.
#[derive(Clone, Copy)]
pub struct Room {
    pub width: i32,
    pub height: i32,
}

impl Room {
    pub const SLIDE: Room = Room { width: 1100, height: 650 };
    /// For one of two drawings that stand side by side.
    pub const HALF: Room = Room { width: 550, ..Room::SLIDE };
}

/// A run laid out once, so that nothing moves between its steps.
pub struct Film {
    pub width: i32,
    pub height: i32,
    /// It is so short of room that closures or data may have lost their boxes.
    pub is_cramped: bool,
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
pub fn draw(
    snapshot: &Snapshot,
    options: &Options,
    room: Room,
    interrupted: &mut dyn FnMut() -> bool,
) -> Option<Display> {
    let Film { width, height, mut stills, .. } =
        film(std::slice::from_ref(snapshot), options, room, interrupted)?;
    let still = stills.pop()?;
    let picture = svg::scaled(width, height, options.scale.unwrap_or(1.0), &still.fragments.concat());
    Some(svg::display(picture, still.text))
}

/// Draws the steps of a run. Objects that never exist together may take turns in one place.
///
/// The film's size is before `options.scale`, which is for whoever shows it to apply.
pub fn film(
    steps: &[Snapshot],
    options: &Options,
    room: Room,
    interrupted: &mut dyn FnMut() -> bool,
) -> Option<Film> {
    let names = Names::of(steps);
    let Fit { scenes, layout, footer, detail, .. } =
        Fitter { steps, names: &names, options, interrupted }.fit(room).ok()?;
    let mut stills = Vec::with_capacity(steps.len());
    for (step, scene) in scenes.iter().enumerate() {
        if interrupted() {
            return None;
        }
        let mut fragments = paint::step(&layout, step, options.hidden);
        let look_up = scene.snapshot.look_up.as_ref().filter(|_| !options.hidden.links);
        fragments.extend(look_up.map(|look_up| highlight::paint(&layout, step, look_up)));
        fragments.extend(footer.paint(&scene.snapshot.notes, options.hidden));
        stills.push(Still { fragments, text: narrate::narrate(scene, &names, options) });
    }
    Some(Film { width: footer.width, height: footer.bottom, is_cramped: detail.data != detail::ALL, stills })
}
