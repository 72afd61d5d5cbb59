//! The rows as a tree that grows downwards. A tail call stands to the right of its caller, after an arrow.

use super::look::{Look, Picture};
use super::rows::Row;
use crate::base::text::text_width;
use crate::render::svg::palette::{GREY, INK};
use crate::render::svg::{self, LINE_HEIGHT};

const PADDING: i32 = 6;
const BOX: i32 = 2 * LINE_HEIGHT + 4;
const LEVEL: i32 = BOX + 22;
const GAP: i32 = 6;
/// The gap before a tail call, and between two trees.
const WIDE_GAP: i32 = 24;

#[derive(Clone, Copy, Default)]
struct TreeBox {
    parent: Option<usize>,
    /// The node before it under the same parent.
    elder: Option<usize>,
    width: i32,
    /// The width of its children, side by side.
    brood: i32,
    /// The left edge of the room that it and its children take.
    left: i32,
}

impl TreeBox {
    fn span(self) -> i32 {
        self.width.max(self.brood)
    }

    fn middle(self) -> i32 {
        self.left + self.span() / 2
    }
}

pub fn picture(rows: &[Row]) -> Picture {
    let nodes = placed(rows);
    let parts = rows.iter().zip(&nodes).map(|(row, &node)| link(row, node, &nodes) + &figure(row, node));
    Picture {
        width: nodes.iter().map(|node| node.left + node.span()).max().unwrap_or(0),
        height: rows
            .iter()
            .map(|row| top(row) + BOX + row.inside().map_or(0, |_| LINE_HEIGHT))
            .max()
            .unwrap_or(0),
        body: parts.collect(),
    }
}

fn top(row: &Row) -> i32 {
    row.depth as i32 * LEVEL
}

/// Each subtree has a band of its own, so nothing can overlap.
fn placed(rows: &[Row]) -> Vec<TreeBox> {
    let (mut nodes, mut path) = (Vec::new(), Vec::<usize>::new());
    for (index, row) in rows.iter().enumerate() {
        let elder = path.get(row.depth).copied();
        path.truncate(row.depth);
        let words = [Some(row.heading()), row.ending(), row.inside()].into_iter().flatten();
        let width = words.map(|words| text_width(&words)).max().unwrap_or(0) + 2 * PADDING;
        nodes.push(TreeBox { parent: path.last().copied(), elder, width, ..TreeBox::default() });
        path.push(index);
    }
    let gap = |index: usize| if rows[index].is_tail() || rows[index].depth == 0 { WIDE_GAP } else { GAP };
    for index in (0..nodes.len()).rev() {
        let node = nodes[index];
        if let Some(parent) = node.parent {
            nodes[parent].brood += node.span() + node.elder.map_or(0, |_| gap(index));
        }
    }
    for index in 0..nodes.len() {
        nodes[index].left = match (nodes[index].elder, nodes[index].parent) {
            (Some(elder), _) => nodes[elder].left + nodes[elder].span() + gap(index),
            (None, Some(parent)) => nodes[parent].left + (nodes[parent].span() - nodes[parent].brood) / 2,
            (None, None) => 0,
        };
    }
    nodes
}

fn link(row: &Row, node: TreeBox, nodes: &[TreeBox]) -> String {
    match (node.elder.filter(|_| row.is_tail()), node.parent) {
        (Some(elder), _) => {
            let (from, tip) =
                (nodes[elder].middle() + nodes[elder].width / 2, node.middle() - node.width / 2);
            let y = top(row) + BOX / 2;
            format!(
                r#"<g class="link"><path d="M{from} {y}H{}" stroke="{INK}" stroke-width="1.4"/><path d="M{tip} {y}l-8-4v8z"/></g>"#,
                tip - 7
            )
        }
        (None, Some(parent)) => format!(
            r#"<path class="link" d="M{} {}L{} {}" stroke="{GREY}" stroke-width="1.3"/>"#,
            nodes[parent].middle(),
            top(row) - LEVEL + BOX,
            node.middle(),
            top(row)
        ),
        (None, None) => String::new(),
    }
}

fn figure(row: &Row, node: TreeBox) -> String {
    let (look, middle) = (Look::of(row), top(row) + BOX / 2);
    let centred = |y: i32, words: &str, ink: &str| {
        svg::text(node.middle(), y, words, &format!(r#"text-anchor="middle" fill="{ink}""#))
    };
    let words = match row.ending() {
        Some(ending) => {
            centred(middle - LINE_HEIGHT / 2, &row.heading(), look.ink)
                + &centred(middle + LINE_HEIGHT / 2, &ending, look.ending_ink)
        }
        None => centred(middle, &row.heading(), look.ink),
    };
    let inside = row.inside().map(|count| centred(top(row) + BOX + 11, &count, GREY)).unwrap_or_default();
    format!(
        "<g class=\"call\"><rect x=\"{}\" y=\"{}\" width=\"{}\" height=\"{BOX}\" {}/>{words}{inside}</g>\n",
        node.middle() - node.width / 2,
        top(row),
        node.width,
        look.outline,
    )
}
