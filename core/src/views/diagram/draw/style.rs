//! The ink and the stroke of each kind of thing. No two kinds differ in colour alone.

use super::figure::{Figure, Role};
use super::geometry::{Point, point};
use crate::render::svg::palette::*;
use crate::views::diagram::model::{FrameKind, Link};

/// Finished frames are often the explanation, so they lose their colour but must still read on a projector.
const FADED: &str = "#858b95";
const FADED_INK: &str = "#4b515b";

const CORNER: i32 = 6;
const HEAD_LENGTH: i32 = 8;
const HEAD_HALF_WIDTH: i32 = 4;

pub struct Look {
    pub class: &'static str,
    pub outline: &'static str,
    /// Behind the heading, or behind all of a box that has no name.
    pub wash: &'static str,
    /// Behind the rest of it. Only what is faded is grey.
    pub paper: &'static str,
    pub ink: &'static str,
    pub radius: i32,
    /// Attributes of the outline.
    pub stroke: &'static str,
}

impl Look {
    pub fn of(figure: &Figure, is_faded: bool) -> Look {
        const DASHED: &str = r#" stroke-dasharray="4 3""#;
        let (class, outline, wash, radius, stroke) = match figure.role {
            Role::Frame(FrameKind::Fluid) => ("frame fluid", GREEN, GREEN_WASH, 9, ""),
            Role::Frame(FrameKind::Elided) => ("elided", GREY, PAPER, 2, DASHED),
            Role::Frame(_) => ("frame", BLUE, BLUE_WASH, 2, ""),
            Role::Stack => ("frame stack", BLUE, BLUE_WASH, 2, ""),
            Role::Closure | Role::Definition => ("closure", INK, PAPER, 4, ""),
            Role::Text => ("text", INK, PAPER, 4, ""),
            Role::Pair => ("pair", INK, PAPER, 2, ""),
            Role::Vector => ("vector", INK, PAPER, 0, ""),
            Role::Record => ("record", INK, PAPER, 0, ""),
            Role::Gap => ("elided", GREY, PAPER, 2, DASHED),
            Role::Delayed => ("thunk", PURPLE, PURPLE_WASH, 11, DASHED),
            Role::Forced => ("thunk", PURPLE, PAPER, 11, ""),
            Role::Continuation => ("continuation", RED, RED_WASH, 6, ""),
            Role::Process => ("process", INK, RED_WASH, 6, ""),
            Role::Value => ("value", INK, YELLOW_WASH, 11, ""),
        };
        let look = Look { class, outline, wash, paper: PAPER, ink: INK, radius, stroke };
        match (figure.is_running, is_faded) {
            (true, _) => Look { wash: YELLOW_WASH, stroke: r#" stroke-width="2.5" class="running""#, ..look },
            (_, true) => Look { outline: FADED, wash: GREY_WASH, paper: GREY_WASH, ink: FADED_INK, ..look },
            _ => look,
        }
    }
}

/// An arrow through `points`, with rounded corners. It is a pointer if it is no kind of link.
///
/// A faded arrow is thinner, and a faded link keeps its colour: where it leads is the lesson.
pub fn arrow(points: &[Point], link: Option<Link>, is_faded: bool) -> String {
    let [.., before, tip] = *points else { return String::new() };
    let (class, colour, dashes) = match link {
        None => ("pointer", if is_faded { GREY } else { INK }, ""),
        Some(Link::Lexical) => ("lexical", BLUE, ""),
        Some(Link::Dynamic) => ("dynamic", RED, r#" stroke-dasharray="6 3""#),
        Some(Link::Fluid) => ("fluid", GREEN, r#" stroke-dasharray="2 2""#),
        Some(Link::Unused) => ("unused", GREY, r#" stroke-dasharray="7 3 1 3""#),
    };
    let width = if is_faded { "1.3" } else { "1.7" };
    let xy = |at: Point| format!("{} {}", at.x, at.y);
    // It is drawn from the head, so that the dashes of arrows that run together fall in the same places.
    let neck = tip.toward(before, HEAD_LENGTH);
    let mut line = format!("M{}", xy(neck));
    for (index, three) in points.windows(3).rev().enumerate() {
        let radius = if index == 0 {
            CORNER.min((three[1].x - neck.x).abs() + (three[1].y - neck.y).abs())
        } else {
            CORNER
        };
        let (enter, leave) = (three[1].toward(three[2], radius), three[1].toward(three[0], CORNER));
        line += &format!("L{}Q{} {}", xy(enter), xy(three[1]), xy(leave));
    }
    line += &format!("L{}", xy(points[0]));
    let barb = |side: i32| neck + if tip.x == before.x { point(side, 0) } else { point(0, side) };
    // A pointer's head is solid, and a link's is hollow.
    let (half, fill) = if link.is_some() { (HEAD_HALF_WIDTH, PAPER) } else { (HEAD_HALF_WIDTH - 1, colour) };
    format!(
        r#"<g class="link {class}" stroke="{colour}" stroke-width="{width}"><path d="{line}" fill="none"{dashes}/><polygon points="{} {} {}" fill="{fill}" stroke-linejoin="round"/></g>"#,
        xy(tip.toward(before, 1)),
        xy(barb(half)),
        xy(barb(-half)),
    )
}
