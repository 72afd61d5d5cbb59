//! The rows one below another, for a trace that is too wide or too deep to stand as a tree.

use super::look::{Look, Picture};
use super::rows::{DEEPEST_INDENT, Row};
use crate::base::text::{CHAR_WIDTH, clip, text_width};
use crate::render::svg::palette::{GREY, RULE};
use crate::render::svg::text;

pub const ROW: i32 = 22;
const PADDING: i32 = 5;
/// A row keeps this many columns for its heading, however long its value is.
const LEAST_HEADING: i32 = 16;

pub fn picture(rows: &[Row], room: i32) -> Picture {
    let indent = (room / 50).clamp(8, 20);
    let drawn = rows.iter().zip(0..).map(|(row, number)| figure(row, number * ROW, indent, room));
    let (parts, widths): (Vec<String>, Vec<i32>) = drawn.unzip();
    Picture {
        width: widths.into_iter().max().unwrap_or(0),
        height: rows.len() as i32 * ROW,
        body: parts.concat(),
    }
}

/// One row, and where it ends.
fn figure(row: &Row, top: i32, indent: i32, room: i32) -> (String, i32) {
    let (look, levels, y) = (Look::of(row), row.depth.min(DEEPEST_INDENT) as i32, top + ROW / 2);
    let guides: String =
        (0..levels).map(|level| format!("M{} {top}v{ROW}", level * indent + PADDING)).collect();
    let (lead, remark, ending) = (row.lead(), row.remark(), row.ending().unwrap_or_default());
    let left = levels * indent + text_width(&lead);

    let columns = (room - left - 2 * PADDING - text_width(&remark)) / CHAR_WIDTH - 2;
    let heading = clip(&row.heading(), (columns - text_width(&ending) / CHAR_WIDTH - 1).max(LEAST_HEADING));
    let ending = clip(&ending, (columns - text_width(&heading) / CHAR_WIDTH - 1).max(1));
    let width = text_width(&heading) + 2 * PADDING;
    let after_box = left + width + CHAR_WIDTH;
    let after_ending = after_box + text_width(&ending) + CHAR_WIDTH;

    let mut svg = format!(r#"<g class="call"><path d="{guides}" stroke="{RULE}"/>"#);
    if row.line.is_some() {
        svg += &format!(
            r#"<rect x="{left}" y="{}" width="{width}" height="{}" {}/>"#,
            top + 2,
            ROW - 4,
            look.outline
        );
    }
    let words = [
        (levels * indent, lead.trim_end(), look.ink),
        (left + PADDING, &heading, look.ink),
        (after_box, &ending, look.ending_ink),
        (after_ending, &remark, GREY),
    ];
    for (x, words, ink) in words.into_iter().filter(|(_, words, _)| !words.is_empty()) {
        svg += &text(x, y, words, &format!(r#"fill="{ink}""#));
    }
    (svg + "</g>\n", after_ending + text_width(&remark))
}
