//! The ink and the stroke of each kind of thing. No two kinds differ in colour alone.

use super::figure::{Figure, FigureKind};
use super::geometry::{Pixel, point};
use crate::render::svg::palette::*;
use crate::views::diagram::model::{FrameKind, Link};

/// The outline and the text of what is no longer needed. It is often the explanation, so it must still read on a
/// projector.
const FADED: &str = "#858b95";
const FADED_INK: &str = "#4b515b";

/// The radius of an arrow's bends, and the size of its head.
const CORNER: i32 = 6;
const HEAD_LENGTH: i32 = 8;
const HEAD_HALF_WIDTH: i32 = 4;

/// How one box is painted.
pub struct BoxStyle {
    pub class: &'static str,
    pub outline: &'static str,
    /// The colour behind the heading, or behind all of a box that has no name.
    pub wash: &'static str,
    /// The colour behind the rows. Only what is faded is grey.
    pub paper: &'static str,
    pub ink: &'static str,
    pub radius: i32,
    /// Further SVG attributes of the outline.
    pub stroke: &'static str,
}

impl BoxStyle {
    pub fn of(figure: &Figure, is_faded: bool) -> BoxStyle {
        const DASHED: &str = r#" stroke-dasharray="4 3""#;
        let (class, outline, wash, radius, stroke) = match figure.kind {
            FigureKind::Frame(FrameKind::Fluid) => ("frame fluid", GREEN, GREEN_WASH, 9, ""),
            FigureKind::Frame(FrameKind::Elided) => ("elided", GREY, PAPER, 2, DASHED),
            FigureKind::Frame(_) => ("frame", BLUE, BLUE_WASH, 2, ""),
            FigureKind::Stack => ("frame stack", BLUE, BLUE_WASH, 2, ""),
            FigureKind::Closure | FigureKind::Definition => ("closure", INK, PAPER, 4, ""),
            FigureKind::Text => ("text", INK, PAPER, 4, ""),
            FigureKind::Pair => ("pair", INK, PAPER, 2, ""),
            FigureKind::Vector => ("vector", INK, PAPER, 0, ""),
            FigureKind::Record => ("record", INK, PAPER, 0, ""),
            FigureKind::Gap => ("elided", GREY, PAPER, 2, DASHED),
            FigureKind::Delayed => ("thunk", PURPLE, PURPLE_WASH, 11, DASHED),
            FigureKind::Forced => ("thunk", PURPLE, PAPER, 11, ""),
            FigureKind::Continuation => ("continuation", RED, RED_WASH, 6, ""),
            FigureKind::Process => ("process", INK, RED_WASH, 6, ""),
            FigureKind::Value => ("value", INK, YELLOW_WASH, 11, ""),
        };
        let look = BoxStyle { class, outline, wash, paper: PAPER, ink: INK, radius, stroke };
        match (figure.is_running, is_faded) {
            (true, _) => {
                BoxStyle { wash: YELLOW_WASH, stroke: r#" stroke-width="2.5" class="running""#, ..look }
            }
            (_, true) => {
                BoxStyle { outline: FADED, wash: GREY_WASH, paper: GREY_WASH, ink: FADED_INK, ..look }
            }
            _ => look,
        }
    }
}

/// An arrow through `points`, with rounded corners. It is a pointer if it is no kind of link.
///
/// A faded arrow is thinner, and a faded link keeps its colour: where it leads is the lesson.
pub fn arrow(points: &[Pixel], link: Option<Link>, is_faded: bool) -> String {
    let [.., before, tip] = *points else { return String::new() };
    let (class, colour, dashes) = match link {
        None => ("pointer", if is_faded { GREY } else { INK }, ""),
        Some(Link::Lexical) => ("lexical", BLUE, ""),
        Some(Link::Dynamic) => ("dynamic", RED, r#" stroke-dasharray="6 3""#),
        Some(Link::Fluid) => ("fluid", GREEN, r#" stroke-dasharray="2 2""#),
        Some(Link::Unused) => ("unused", GREY, r#" stroke-dasharray="7 3 1 3""#),
    };
    let width = if is_faded { "1.3" } else { "1.7" };
    let xy = |at: Pixel| format!("{} {}", at.x, at.y);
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
