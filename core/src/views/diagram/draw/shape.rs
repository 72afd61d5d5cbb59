//! The size of each node, and where its parts lie within it. A shape has room for every pose of its node.

use super::figure::{Figure, FigureKind};
use super::geometry::{GRID, Pixel, ROW, Rect, point, round_up};
use super::graph::GraphNode;
use super::line::{Ink, StyledWord, TextLine, small_width};
use crate::base::text::{CHAR_WIDTH, text_width};

/// The space between a box and its text.
pub const PADDING: i32 = 8;
/// The distance between two lines of code.
pub const CODE_LINE: i32 = 16;
pub const SHADOWED: &str = "shadowed";
/// How far a closure's text lies below the top of its circles.
const BENEATH_CIRCLES: i32 = 3 * GRID;

/// The parts of a node, measured from its top left corner.
#[derive(Clone, Debug, Default)]
pub struct NodeShape {
    /// The node's box. For a closure, this is the box of its text.
    pub body: Rect,
    pub circles: Option<Rect>,
    /// The place of a name such as `L1`, which data has if a label points to it.
    pub tag: Option<Rect>,
    /// Whether a closure's environment circle is on the left, toward an older version of the top level.
    pub is_mirrored: bool,
    /// The height of the heading and the lines of code. The rows come below.
    pub head: i32,
    /// The width that the heading and the lines of code need.
    pub head_width: i32,
    /// Where each row lies.
    pub spots: Vec<RowLayout>,
}

/// Where one row lies.
#[derive(Clone, Copy, Debug, Default)]
pub struct RowLayout {
    pub label_width: i32,
    /// The width of the widest value that is ever written here.
    pub value_width: i32,
    /// The room for the word that says it is shadowed, if it ever is.
    pub remark_width: i32,
    pub label_x: i32,
    pub value_x: i32,
    /// Where an arrow starts. Its height is that of the text.
    pub dot: Pixel,
    /// Whether the arrow leaves through the bottom of the box, not its side.
    pub drops: bool,
}

impl RowLayout {
    /// The room for all that follows the label.
    pub fn value_room(&self) -> i32 {
        self.value_width.max(CHAR_WIDTH) + self.remark_width
    }
}

/// How far a figure's title starts from the start of its name.
pub fn title_offset(figure: &Figure) -> i32 {
    text_width(&figure.name) + CHAR_WIDTH
}

/// The middle of a figure's first line, and the distance to each next one. A frame's lines are part of its heading.
pub fn line_spacing(figure: &Figure) -> (i32, i32) {
    let has_blank = figure.lines.iter().flat_map(|line| &line.0).any(|word| word.ink == Ink::Blank);
    match figure.kind {
        // A blank needs room above it for handwriting.
        _ if has_blank => (if figure.name.is_empty() { GRID } else { ROW + GRID }, ROW),
        FigureKind::Frame(_) => (ROW + 1, CODE_LINE - 2),
        _ if figure.name.is_empty() => (GRID, CODE_LINE),
        _ => (ROW + GRID, CODE_LINE),
    }
}

/// The size of a figure's heading and lines, which lie above its rows.
fn head_size(figure: &Figure) -> Pixel {
    let title = if figure.title.is_empty() { 0 } else { text_width(&figure.title) + CHAR_WIDTH };
    let heading = title_offset(figure) + title + small_width(&figure.status)
        - if figure.status.is_empty() { PADDING } else { 2 };
    let (first, pitch) = line_spacing(figure);
    let height = match figure.lines.len() as i32 {
        0 if figure.name.is_empty() => 0,
        0 => ROW,
        count => {
            first
                + (count - 1) * pitch
                + if matches!(figure.kind, FigureKind::Frame(_)) { PADDING } else { GRID - 2 }
        }
    };
    point(
        figure.lines.iter().map(TextLine::width).fold(heading, i32::max) + 2 * PADDING,
        round_up(height, GRID),
    )
}

impl NodeShape {
    pub fn of(node: &GraphNode) -> NodeShape {
        let mut shape =
            NodeShape { spots: vec![RowLayout::default(); node.rows.len()], ..NodeShape::default() };
        for pose in &node.poses {
            let head = head_size(&pose.figure);
            shape.head_width = shape.head_width.max(head.x);
            shape.head = shape.head.max(head.y);
            for (row, &at) in pose.figure.rows.iter().zip(&pose.rows) {
                let value = row.written().map_or(0, StyledWord::width);
                let spot = &mut shape.spots[at];
                spot.label_width = spot.label_width.max(text_width(&pose.figure.label(row)));
                spot.value_width = spot.value_width.max(value);
                if row.is_shadowed {
                    spot.remark_width = small_width(SHADOWED) + PADDING;
                }
            }
        }
        match node.kind {
            FigureKind::Pair | FigureKind::Vector => shape.line_up_cells(),
            FigureKind::Closure => {
                let width = round_up(shape.head_width, GRID).max(2 * ROW);
                shape.body = Rect::sized(0, BENEATH_CIRCLES, width, shape.head);
                shape.circles = Some(Rect::sized(0, 0, 2 * ROW, ROW));
            }
            _ => {
                // A suspension's value takes the place of its expression.
                let top = if node.kind == FigureKind::Delayed { 0 } else { shape.head };
                shape.list(&(0..node.rows.len()).collect::<Vec<_>>(), top);
            }
        }
        let tag =
            node.poses.iter().map(|pose| small_width(&pose.figure.tag)).max().filter(|&width| width > 0);
        shape.tag = tag
            .map(|width| round_up(width, GRID))
            .map(|width| Rect::sized(shape.body.right - width, -GRID, width, GRID));
        shape
    }

    /// The room that it takes, with its share of the lanes around it.
    pub fn area(&self) -> i64 {
        let whole = Rect::around(self.parts());
        i64::from(whole.width() + ROW) * i64::from(whole.height() + ROW)
    }

    /// Sets the rows of a pair or a vector side by side, and fits the box to them.
    fn line_up_cells(&mut self) {
        let mut left = 0;
        for spot in &mut self.spots {
            let width = round_up(spot.value_width + PADDING, ROW);
            spot.value_x = left;
            spot.dot = point(left + width / 2, GRID);
            spot.drops = true;
            left += width;
        }
        self.body = Rect::sized(0, 0, left, ROW);
    }

    /// Sets these rows one under another from `top`, and fits the box to them.
    pub fn list(&mut self, rows: &[usize], top: i32) {
        let labels = rows.iter().map(|&row| self.spots[row].label_width).max().unwrap_or(0);
        let mut width = self.head_width;
        for (&row, y) in rows.iter().zip((top + GRID..).step_by(ROW as usize)) {
            let spot = &mut self.spots[row];
            spot.label_x = PADDING;
            spot.value_x = if spot.label_width == 0 { PADDING } else { PADDING + labels + 6 };
            // An arrow would run through a remark, so it starts after it. On the grid, it can leave downward.
            spot.dot = point(round_up(spot.value_x + spot.remark_width + 4, GRID), y);
            width = width.max(spot.value_x + spot.value_room() + PADDING);
        }
        self.body = Rect::sized(0, 0, round_up(width, GRID), self.head.max(top + rows.len() as i32 * ROW));
    }

    /// The boxes that arrows must keep out of.
    pub fn parts(&self) -> impl Iterator<Item = Rect> + use<> {
        self.circles.into_iter().chain([self.body]).chain(self.tag)
    }

    /// The centres of a closure's circles: the one for its code, and the one for its environment.
    pub fn centres(&self) -> Option<[Pixel; 2]> {
        let [left, right] = [GRID, 3 * GRID].map(|x| Some(point(self.circles?.left + x, GRID)));
        Some(if self.is_mirrored { [right?, left?] } else { [left?, right?] })
    }

    /// The x at which an arrow from above arrives.
    pub fn inlet(&self) -> i32 {
        self.centres().map_or(GRID, |[code, _]| code.x)
    }
}
