//! Line drawings, as SICP's painters make them.

use std::fmt::Write;

use crate::Display;
use crate::base::svg::{self, palette};
use crate::base::wording::counted;

/// The pixels along the longer side of a picture, and around it.
const SIDE: f64 = 400.0;
const MARGIN: f64 = 10.0;

type Point = [f64; 2];

#[derive(Default)]
pub struct Canvas {
    lines: Vec<[Point; 2]>,
}

impl Canvas {
    pub const MOST_LINES: usize = 40_000;

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// Returns whether there was room for another line.
    pub fn add(&mut self, from: Point, to: Point) -> bool {
        let has_room = self.lines.len() < Self::MOST_LINES;
        self.lines.extend(has_room.then_some([from, to]));
        has_room
    }

    /// The unit square with its origin at the bottom left, and as much more as the lines need.
    pub fn display(&self) -> Display {
        let along = |axis: usize| self.lines.iter().flatten().map(move |point| point[axis]);
        let [(left, right), (bottom, top)] =
            [0, 1].map(|axis| (along(axis).fold(0.0, f64::min), along(axis).fold(1.0, f64::max)));
        let scale = SIDE / (right - left).max(top - bottom);
        let (mut path, mut pen) = (String::new(), None);
        for &[from, to] in &self.lines {
            for (command, [x, y]) in [('M', from), ('L', to)].into_iter().skip(usize::from(pen == Some(from)))
            {
                let _ = write!(
                    path,
                    "{command}{:.1} {:.1}",
                    MARGIN + (x - left) * scale,
                    MARGIN + (top - y) * scale
                );
            }
            pen = Some(to);
        }
        let thickness = if self.lines.len() > 400 { 0.7 } else { 1.6 };
        let body = format!(
            r#"<path d="{path}" fill="none" stroke="{}" stroke-width="{thickness}" stroke-linecap="round" stroke-linejoin="round"/>"#,
            palette::INK
        );
        let [width, height] =
            [right - left, top - bottom].map(|length| (length * scale + 2.0 * MARGIN).round() as i32);
        svg::display(
            svg::document(width, height, &body),
            format!("A picture of {}.", counted(self.lines.len(), "line")),
        )
    }
}
