//! Environment diagrams, in the notation of Abelson and Sussman's *Structure and Interpretation of
//! Computer Programs*, section 3.2.
//!
//! A single picture is a film of one step. A film is made in these stages:
//!
//! 1. `abridge` turns each state of the machine into a *scene*, by leaving out the rungs of the `ladder` that it
//!    is told to. Nothing else leaves anything out.
//! 2. `sketch` makes a *figure* for each object, and `graph` gathers the figures of all scenes into one graph.
//! 3. `forest` hangs each node from one owner, and `place` packs those trees.
//! 4. `route` takes the arrows through the space that is left, and `far` turns those that wander into labels.
//! 5. `paint` writes SVG, and `narrate` tells the same in words.
//!
//! `fit` repeats the first three stages until it has found the most that fits, and `layout` drives the third and
//! the fourth.

mod abridge;
mod calls;
mod cluster;
mod far;
mod figure;
mod fit;
mod footer;
mod forest;
mod geometry;
mod graph;
mod highlight;
pub mod indent;
mod ladder;
mod layout;
mod line;
mod names;
mod narrate;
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
use fit::Fitter;
use geometry::Pixel;
use names::ObjectNames;

/// The pixels that a drawing should keep within. It gets there by showing less, never by shrinking.
#[derive(Clone, Copy)]
pub struct Viewport {
    pub width: i32,
    pub height: i32,
    /// The width that it would rather keep within, if that loses nothing.
    pub snug: i32,
}

impl Viewport {
    /// The viewport of a single picture that may be `width` pixels wide.
    pub fn of_picture(width: i32) -> Viewport {
        Viewport { width, height: 650, snug: width * 11 / 12 }
    }

    fn holds(self, size: Pixel) -> bool {
        size.x <= self.width && size.y <= self.height
    }
}

/// A run laid out once, so that nothing moves between its steps.
pub struct Film {
    pub width: i32,
    pub height: i32,
    pub stills: Vec<Still>,
}

/// The drawing of one step of a film.
pub struct Still {
    /// SVG elements, in painting order. What has not changed between steps has the same bytes.
    pub fragments: Vec<String>,
    /// The drawing in words.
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
    viewport: Viewport,
    interrupted: &mut dyn FnMut() -> bool,
) -> Option<Display> {
    let Film { width, height, mut stills, .. } =
        film(std::slice::from_ref(snapshot), options, viewport, interrupted)?;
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
    viewport: Viewport,
    interrupted: &mut dyn FnMut() -> bool,
) -> Option<Film> {
    let (names, states) = (ObjectNames::of(steps), abridge::states(steps));
    let fitter = Fitter { states: &states, names: &names, options, viewport, is_film: steps.len() > 1 };
    let (draft, layout) = fitter.fit(interrupted)?;
    let mut stills = Vec::with_capacity(steps.len());
    for (index, (scene, notes)) in draft.sketcher.scenes.iter().zip(&draft.notes).enumerate() {
        if interrupted() {
            return None;
        }
        let drawing = paint::scene(&layout, index, options.hidden);
        let foot = layout.footer.paint(notes, options.hidden);
        let text = narrate::narrate(scene, notes, &names, options);
        for step in scene.state.steps {
            let look_up = step.look_up.as_ref().filter(|_| !options.hidden.links);
            let highlight = look_up.map(|look_up| highlight::paint(&layout, index, scene, look_up));
            let fragments = drawing.iter().cloned().chain(highlight).chain(foot.clone()).collect();
            stills.push(Still { fragments, text: text.clone() });
        }
    }
    Some(Film { width: layout.footer.size.x, height: layout.footer.size.y, stills })
}
