//! The player: a page that shows a recorded run a step at a time, or several runs in step.
//!
//! The page carries every step and a small script, so it needs no kernel, extension or network. Where scripts are
//! removed, and on paper, each run has its `still` instead. `player.d.ts` describes the data that the script is given.

mod pack;
mod timeline;

use timeline::Timeline;

use super::svg::escape;
use crate::Display;
use crate::base::track::{Landmark, Track};

const SCRIPT: &str = include_str!("player.js");
const STYLE: &str = include_str!("player.css");

/// However narrow the page is, a drawing in the player is laid out for this many pixels.
const LEAST_ROOM: i32 = 300;

/// The width and the height that a drawing has beside source of so many columns. This follows `player.css`.
pub fn room_beside(page_width: i32, columns: i32) -> (i32, i32) {
    ((page_width * 9 / 10 - 8 * columns - 16).max(LEAST_ROOM), 570)
}

/// The width and the height that a drawing has under source of so many lines, when two runs stand side by side.
pub fn room_under(page_width: i32, lines: usize) -> (i32, i32) {
    ((page_width * 9 / 20 - 11).max(LEAST_ROOM), 558 - 19 * lines.min(8) as i32)
}

#[derive(Default)]
pub struct Run {
    /// What one step is called.
    pub noun: &'static str,
    pub title: String,
    pub note: String,
    /// The width and the height of every step's drawing, and how much it is enlarged. With no size, the drawings are HTML.
    pub paper: (i32, i32),
    pub scale: Option<f64>,
    /// The source, and how many characters wide it and the panels are.
    pub excerpts: Vec<Excerpt>,
    pub columns: i32,
    /// The text of the interpreter that runs that source, for a second pane.
    pub interpreter: Vec<Excerpt>,
    /// The titles of the panels.
    pub panels: &'static [&'static str],
    pub slides: Vec<Slide>,
    /// Trusted markup. On paper its `lithp-hint`s are left out, and its `lithp-unfolding` details are open.
    pub still: String,
}

#[derive(Clone)]
pub struct Excerpt {
    pub origin: String,
    pub text: String,
}

pub type Place = (usize, std::ops::Range<usize>);

/// One step.
#[derive(Default)]
pub struct Slide {
    /// The caption: a word or two, and the rest.
    pub event: String,
    pub subject: String,
    pub tone: Tone,
    /// An excerpt, and the bytes of it to mark.
    pub place: Option<Place>,
    /// The same in the interpreter.
    pub clause: Option<Place>,
    /// The lines of each panel.
    pub panels: Vec<Vec<String>>,
    /// SVG or HTML elements, and the same in words.
    pub drawing: Vec<String>,
    pub story: String,
    pub leaps: Leaps,
    pub landmark: Landmark,
}

/// The colour and the underline of a step. Each is a class in `player.css`, in small letters.
#[derive(Clone, Copy, Debug, Default)]
pub enum Tone {
    Evaluating,
    #[default]
    Entering,
    Changing,
    Leaving,
    Failing,
}

/// The later steps that buttons go to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Leaps {
    pub over: Option<usize>,
    pub out: Option<usize>,
    pub assignment: Option<usize>,
}

impl Run {
    /// It must have a step. `text` tells the same story.
    pub fn display(self, text: String) -> Display {
        let track = pack::track(self);
        let html = page(&[("", &track)], &Timeline::of(&[&track]), &track.still);
        Display { track: Some(track), ..Display::page(text, html) }
    }
}

/// One player for several runs, each with its name. The text says only where they part.
pub fn together(runs: &[(&str, &Track)]) -> Display {
    let timeline = Timeline::of(&runs.iter().map(|&(_, track)| track).collect::<Vec<_>>());
    let text = timeline.account(runs);
    let stills = runs.iter().map(|(name, track)| format!("<h4>{}</h4>{}", escape(name), track.still));
    let still = format!("<pre>{}</pre>{}", escape(&text), stills.collect::<String>());
    Display::page(text, page(runs, &timeline, &still))
}

fn page(runs: &[(&str, &Track)], timeline: &Timeline, still: &str) -> String {
    format!(
        r#"<div class="lithp-recording tex2jax_ignore mathjax_ignore"><style>{STYLE}</style><div class="lithp-still">{still}</div><script type="application/json">{}</script><script>{SCRIPT}</script></div>"#,
        pack::show(runs, timeline)
    )
}
