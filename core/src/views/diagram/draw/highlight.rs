//! Lights the way of a look-up, as a highlighter would: over the drawing, which is otherwise unchanged.

use super::abridge::Abridgement;
use super::geometry::Rect;
use super::graph::Appearance;
use super::layout::FilmLayout;
use super::sketch::FigureId;
use crate::views::diagram::model::{Id, LookUp};

const ORANGE: &str = "#f08c00";

/// The marks for one look-up, in the scene with this index.
pub fn paint(layout: &FilmLayout, index: usize, scene: &Abridgement, look_up: &LookUp) -> String {
    let graph = &layout.graph;
    let shown = |&id: &Id| {
        let wanted = FigureId::Object(scene.box_of(id));
        graph.scenes[index].iter().find(|shown| graph.nodes[shown.node].key == wanted)
    };
    let mut path: Vec<&Appearance> = look_up.path.iter().filter_map(shown).collect();
    path.dedup_by_key(|shown| shown.node);
    let links = path.windows(2).filter_map(|ends| {
        let leads_on =
            |&&edge: &&usize| graph.edges[edge].to == ends[1].node && graph.edges[edge].link().is_some();
        let points = layout.arrows[*ends[0].edges.iter().find(leads_on)?].iter();
        let points: Vec<_> = points.map(|at| format!("{},{}", at.x, at.y)).collect();
        Some(format!(
            r#"<polyline points="{}" fill="none" stroke-width="8" stroke-opacity=".45"/>"#,
            points.join(" ")
        ))
    });
    let binding = path.last().and_then(|found| binding(layout, found, &look_up.name)).map(|rect| {
        let (Rect { left, top, .. }, width, height) = (rect, rect.width(), rect.height());
        format!(
            r#"<path class="found" d="M{left} {top}h{width}v{height}h-{width}z" fill="{ORANGE}" fill-opacity=".22" stroke-width="2"/>"#
        )
    });
    let marks: String = links.chain(binding).collect();
    format!("<g class=\"look-up\" stroke=\"{ORANGE}\" stroke-linejoin=\"round\">{marks}</g>\n")
}

/// The room that a frame's binding of this name takes.
fn binding(layout: &FilmLayout, frame: &Appearance, name: &str) -> Option<Rect> {
    let pose = &layout.graph.nodes[frame.node].poses[frame.pose];
    let row = pose.figure.rows.iter().position(|row| row.name == super::figure::short_name(name))?;
    let spot = layout.shapes[frame.node].spots[pose.rows[row]];
    let right = (spot.value_x + spot.value_width).max(spot.dot.x + 3) + 3;
    let rect = Rect { left: spot.label_x - 4, top: spot.dot.y - 10, right, bottom: spot.dot.y + 10 };
    Some(rect.moved(layout.places[frame.node]))
}
