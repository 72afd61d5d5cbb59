//! Turns one scene of a layout into SVG.

use super::figure::{FigureKind, FigureRow, RowValue};
use super::geometry::{GRID, Pixel, ROW, Rect, point};
use super::graph::Pose;
use super::layout::FilmLayout;
use super::line::{Ink, SMALL, StyledWord, small_width};
use super::shape::{NodeShape, PADDING, RowLayout, SHADOWED, line_spacing, title_offset};
use super::style::{BoxStyle, arrow};
use crate::render::svg::palette::RED_WASH;
use crate::render::svg::text;
use crate::views::diagram::model::{FrameKind, Hidden};

/// The colour of the drawing's own words. They are lighter than the user's, but must still read on a projector.
const ASIDE: &str = "#565c66";

/// The SVG elements of a scene. Faded arrows come before the others, so that where arrows run together the one
/// that is still in use shows.
pub fn scene(layout: &FilmLayout, index: usize, hidden: Hidden) -> Vec<String> {
    let scene = &layout.graph.scenes[index];
    let boxes = scene.iter().map(|shown| {
        let pose = &layout.graph.nodes[shown.node].poses[shown.pose];
        let look = BoxStyle::of(&pose.figure, shown.is_faded);
        let (shape, at) = (&layout.shapes[shown.node], layout.places[shown.node]);
        Painter { pose, shape, at, look, svg: String::new() }.finish(shown.is_faded)
    });
    let faded_first =
        scene.iter().filter(|shown| shown.is_faded).chain(scene.iter().filter(|shown| !shown.is_faded));
    let arrows = faded_first.filter(|_| !hidden.links).flat_map(|shown| {
        let paint =
            |&edge: &usize| arrow(&layout.arrows[edge], layout.graph.edges[edge].link(), shown.is_faded);
        shown.edges.iter().map(paint).map(|arrow| arrow + "\n")
    });
    boxes.chain(arrows).collect()
}

/// Some of the drawing's own words, set small and grey.
pub fn small(at: Pixel, words: &str) -> String {
    text(at.x, at.y, words, &format!(r#"font-size="{SMALL}" fill="{ASIDE}""#))
}

/// Paints one node. Its methods take places within the node's shape.
struct Painter<'l> {
    pose: &'l Pose,
    shape: &'l NodeShape,
    at: Pixel,
    look: BoxStyle,
    svg: String,
}

impl Painter<'_> {
    fn finish(mut self, is_faded: bool) -> String {
        let figure = &self.pose.figure;
        if let Some(centres) = self.shape.centres() {
            self.rect(self.shape.body, self.look.radius, self.look.wash, self.look.outline, "");
            self.circles(centres);
        } else {
            self.card();
        }
        self.heading();
        self.lines();
        for (row, &place) in figure.rows.iter().zip(&self.pose.rows) {
            let spot = &self.shape.spots[place];
            if figure.kind.has_cells() { self.cell(row, spot) } else { self.row(row, spot) }
        }
        let faded = if is_faded { " faded" } else { "" };
        format!("<g class=\"{}{faded}\" fill=\"{}\">{}</g>\n", self.look.class, self.look.ink, self.svg)
    }

    /// Paints the box of anything but a closure, with a band behind its heading if it has one.
    fn card(&mut self) {
        let BoxStyle { outline, wash, paper, radius, stroke, .. } = self.look;
        let body = self.shape.body;
        let rule = if matches!(self.pose.figure.kind, FigureKind::Frame(_)) { self.shape.head } else { ROW };
        if self.pose.figure.name.is_empty() || body.height() == rule {
            return self.rect(body, radius, wash, outline, stroke);
        }
        self.rect(body, radius, paper, "none", "");
        self.rect(Rect { bottom: rule, ..body }, radius, wash, "none", "");
        self.rect(Rect { top: GRID, bottom: rule, ..body }, 0, wash, "none", "");
        self.rect(body, radius, "none", outline, stroke);
        self.line(point(0, rule), point(body.right, rule), r#" stroke-opacity=".35""#);
    }

    /// Paints a closure's circles, and the short arrow from the first to its text.
    fn circles(&mut self, [code, environment]: [Pixel; 2]) {
        let BoxStyle { paper, outline, .. } = self.look;
        for centre in [code, environment] {
            self.circle(centre, GRID, &format!(r#" fill="{paper}" stroke="{outline}""#));
        }
        self.dot(code);
        self.line(code, point(code.x, self.shape.body.top - 5), "");
        let Pixel { x, y } = self.at + point(code.x, self.shape.body.top);
        let (left, right, top) = (x - 3, x + 3, y - 7);
        self.svg += &format!(r#"<polygon points="{x} {y} {left} {top} {right} {top}" fill="{outline}"/>"#);
        self.dot(environment);
    }

    fn heading(&mut self) {
        let figure = &self.pose.figure;
        let weight =
            if figure.kind == FigureKind::Frame(FrameKind::Elided) { "" } else { r#"font-weight="bold""# };
        self.text(point(PADDING, GRID), &figure.name, weight);
        self.text(point(PADDING + title_offset(figure), GRID), &figure.title, "");
        self.small(point(self.shape.body.right - small_width(&figure.status) - 6, GRID), &figure.status);
        if let Some(place) = self.shape.tag.filter(|_| !figure.tag.is_empty()) {
            self.rect(place, 0, "none", "none", "");
            let corner = point(place.right - small_width(&figure.tag), place.top + 5);
            self.text(corner, &figure.tag, &format!(r#"font-size="{SMALL}" font-weight="bold""#));
        }
    }

    fn lines(&mut self) {
        let (first, pitch) = line_spacing(&self.pose.figure);
        let spare = self.shape.head - first - (self.pose.figure.lines.len() as i32 - 1) * pitch - GRID;
        let first = first + if self.pose.figure.kind.is_frame() { 0 } else { (spare / 2).min(PADDING) };
        for (line, y) in
            self.pose.figure.lines.iter().zip((self.shape.body.top + first..).step_by(pitch as usize))
        {
            line.0.iter().for_each(|word| self.word(point(PADDING + word.x, y), word));
        }
    }

    /// Paints a name and its value, in a box whose rows are not cells.
    fn row(&mut self, row: &FigureRow, spot: &RowLayout) {
        let (figure, y) = (&self.pose.figure, spot.dot.y);
        if row.is_shadowed {
            let (left, right) = match spot.drops || figure.kind.is_global() {
                true => (spot.label_x - 3, spot.value_x + spot.value_room() + 2),
                false => (3, self.shape.body.right - 3),
            };
            let wash = Rect { left, right, top: y - 9, bottom: y + 9 };
            self.rect(wash, 2, RED_WASH, "none", r#" class="shadowed""#);
            let before = match row.written() {
                Some(value) => value.width() + PADDING,
                None if spot.drops => 2 * PADDING,
                None => 0,
            };
            self.small(point(spot.value_x + before, y), SHADOWED);
        }
        let is_aside = !matches!(figure.kind, FigureKind::Frame(_) | FigureKind::Value);
        let aside = format!(r#"fill="{ASIDE}""#);
        self.text(point(spot.label_x, y), &figure.label(row), if is_aside { &aside } else { "" });
        if figure.kind == FigureKind::Frame(FrameKind::ValueCells) && !row.name.is_empty() {
            let cell = Rect::sized(spot.value_x - 4, y - 9, spot.value_width.max(PADDING) + PADDING, 18);
            self.rect(cell, 0, "none", ASIDE, r#" class="cell""#);
        }
        match row.written() {
            None => self.dot(spot.dot),
            Some(value) => self.word(point(spot.value_x, y), value),
        }
    }

    /// Paints one cell of a pair or a vector.
    fn cell(&mut self, row: &FigureRow, spot: &RowLayout) {
        let (left, right) = (spot.value_x, 2 * spot.dot.x - spot.value_x);
        if left > 0 {
            self.line(point(left, 0), point(left, ROW), "");
        }
        match &row.value {
            RowValue::Arrow(_) => self.dot(spot.dot),
            RowValue::Stroke => self.line(point(left, ROW), point(right - 1, 1), ""),
            RowValue::Written(word) => self.word(point(spot.dot.x - word.width() / 2, GRID), word),
        }
    }

    fn word(&mut self, place: Pixel, word: &StyledWord) {
        match word.ink {
            Ink::Blank => self.line(place + point(0, 7), place + point(word.width(), 7), r#" class="blank""#),
            Ink::Plain => self.text(place, &word.text, ""),
            Ink::Bold => self.text(place, &word.text, r#"font-weight="bold""#),
            Ink::Small => self.small(place, &word.text),
        }
    }

    fn text(&mut self, place: Pixel, line: &str, attributes: &str) {
        if !line.is_empty() {
            self.svg += &text(self.at.x + place.x, self.at.y + place.y, line, attributes);
        }
    }

    fn small(&mut self, place: Pixel, words: &str) {
        if !words.is_empty() {
            self.svg += &small(self.at + place, words);
        }
    }

    fn rect(&mut self, rect: Rect, radius: i32, fill: &str, outline: &str, more: &str) {
        let rect = rect.moved(self.at);
        self.svg += &format!(
            r#"<rect x="{}" y="{}" width="{}" height="{}" rx="{radius}" fill="{fill}" stroke="{outline}"{more}/>"#,
            rect.left,
            rect.top,
            rect.width(),
            rect.height(),
        );
    }

    fn line(&mut self, from: Pixel, to: Pixel, more: &str) {
        let (from, to, colour) = (from + self.at, to + self.at, self.look.outline);
        self.svg += &format!(
            r#"<line x1="{}" y1="{}" x2="{}" y2="{}" stroke="{colour}"{more}/>"#,
            from.x, from.y, to.x, to.y
        );
    }

    fn circle(&mut self, centre: Pixel, radius: i32, more: &str) {
        let centre = centre + self.at;
        self.svg += &format!(r#"<circle cx="{}" cy="{}" r="{radius}"{more}/>"#, centre.x, centre.y);
    }

    fn dot(&mut self, centre: Pixel) {
        self.circle(centre, 3, "");
    }
}
