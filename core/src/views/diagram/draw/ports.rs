//! Where an arrow may leave a node and where it may arrive, and how much each choice is disliked.

use super::figure::FigureKind;
use super::geometry::Direction::{self, Down, Left, Right, Up};
use super::geometry::{GRID, Pixel, Rect, point};
use super::graph::ArrowTail;
use super::shape::NodeShape;

/// A point on a node's border.
#[derive(Clone, Copy, Debug)]
pub struct ArrowPort {
    pub at: Pixel,
    pub outward: Direction,
    /// What the router adds for using it. One move along the grid costs 10.
    pub cost: u32,
}

/// The point inside a node that its arrow starts from, if it does not start at the border.
pub fn dot(shape: &NodeShape, tail: ArrowTail) -> Option<Pixel> {
    match tail {
        ArrowTail::Row(row) => Some(shape.spots[row].dot),
        ArrowTail::Link(_) => shape.centres().map(|[_, environment]| environment),
    }
}

/// The ports by which an arrow may leave a node, the best first.
pub fn exits(kind: FigureKind, shape: &NodeShape, tail: ArrowTail) -> Vec<ArrowPort> {
    let Some(dot) = dot(shape, tail) else { return border(shape.body, [0, 40, 90, 30]) };
    let ways: &[(Direction, u32)] = match tail {
        ArrowTail::Link(_) if shape.is_mirrored => &[(Left, 0), (Up, 0)],
        ArrowTail::Link(_) => &[(Up, 0), (Right, 20)],
        ArrowTail::Row(1) if kind == FigureKind::Pair => &[(Right, 0), (Down, 10), (Up, 20)],
        ArrowTail::Row(_) if kind.has_cells() => &[(Down, 0), (Up, 30)],
        ArrowTail::Row(row) if shape.spots[row].drops => &[(Down, 0)],
        // No text lies under the last row.
        ArrowTail::Row(_) if dot.y + GRID == shape.body.bottom => &[(Right, 0), (Down, 10)],
        ArrowTail::Row(_) => &[(Right, 0)],
    };
    let ports = ways.iter().map(|&(way, cost)| facing(shape.circles.unwrap_or(shape.body), dot, way, cost));
    ports.filter(|port| port.at.x % GRID == 0).collect()
}

/// The ports at which an arrow that starts from `tail` may arrive at a node.
pub fn entries(kind: FigureKind, shape: &NodeShape, tail: ArrowTail) -> Vec<ArrowPort> {
    let first = point(shape.inlet(), GRID);
    if let (Some(circles), Some([code, environment])) = (shape.circles, shape.centres()) {
        let (near, far) = if shape.is_mirrored { (Right, Left) } else { (Left, Right) };
        let ways = [(code, Up, 0), (code, near, 0), (environment, far, 20), (environment, Up, 60)];
        return ways.map(|(centre, way, cost)| facing(circles, centre, way, cost)).to_vec();
    }
    if matches!(tail, ArrowTail::Link(_)) {
        return border(shape.body, [70, 10, 0, 10]);
    }
    let mut ports = border(shape.body, if kind.has_cells() { [10, 150, 30, 0] } else { [10, 30, 30, 5] });
    for port in &mut ports {
        let from_first = ((port.at.x - first.x).abs() + (port.at.y - first.y).abs() - GRID) as u32;
        port.cost += if kind.has_cells() { from_first } else { from_first.min(10) };
    }
    ports
}

/// The port reached by going straight from `inside`.
fn facing(rect: Rect, inside: Pixel, outward: Direction, cost: u32) -> ArrowPort {
    let at = match outward {
        Up => point(inside.x, rect.top),
        Right => point(rect.right, inside.y),
        Down => point(inside.x, rect.bottom),
        Left => point(rect.left, inside.y),
    };
    ArrowPort { at, outward, cost }
}

/// Every point of a border but its corners, with a cost for each side, clockwise from the top.
fn border(rect: Rect, costs: [u32; 4]) -> Vec<ArrowPort> {
    let along = |from: i32, to: i32| (from + GRID..to).step_by(GRID as usize);
    let favourite = rect.left + (rect.width() / 2).min(4 * GRID) / GRID * GRID;
    let mut ports = Vec::new();
    for (way, cost) in Direction::ALL.into_iter().zip(costs) {
        if matches!(way, Up | Down) {
            let off_centre = |x: i32| ((x - favourite).abs() / GRID).min(4) as u32;
            ports.extend(
                along(rect.left, rect.right).map(|x| facing(rect, point(x, 0), way, cost + off_centre(x))),
            );
        } else {
            ports.extend(along(rect.top, rect.bottom).map(|y| facing(rect, point(0, y), way, cost)));
        }
    }
    ports
}
