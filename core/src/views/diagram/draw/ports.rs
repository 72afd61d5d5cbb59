//! Where an arrow may leave a node and where it may arrive, and how much each choice is disliked.

use super::figure::Role;
use super::geometry::Direction::{self, Down, Left, Right, Up};
use super::geometry::{GRID, Point, Rect, point};
use super::graph::Tail;
use super::shape::Shape;

/// A point on a node's border.
#[derive(Clone, Copy, Debug)]
pub struct Port {
    pub at: Point,
    pub outward: Direction,
    pub cost: u32,
}

/// The point inside a node that its arrow starts from, if it does not start at the border.
pub fn dot(shape: &Shape, tail: Tail) -> Option<Point> {
    match tail {
        Tail::Row(row) => Some(shape.spots[row].dot),
        Tail::Link(_) => shape.centres().map(|[_, environment]| environment),
    }
}

/// The best way out comes first.
pub fn exits(role: Role, shape: &Shape, tail: Tail) -> Vec<Port> {
    let Some(dot) = dot(shape, tail) else { return border(shape.body, [0, 40, 90, 30]) };
    let ways: &[(Direction, u32)] = match tail {
        Tail::Link(_) if shape.is_mirrored => &[(Left, 0), (Up, 0)],
        Tail::Link(_) => &[(Up, 0), (Right, 20)],
        Tail::Row(1) if role == Role::Pair => &[(Right, 0), (Down, 10), (Up, 20)],
        Tail::Row(_) if role.has_cells() => &[(Down, 0), (Up, 30)],
        Tail::Row(row) if shape.spots[row].drops => &[(Down, 0)],
        Tail::Row(_) if role == Role::Value && shape.head == 0 => &[(Right, 0), (Up, 10), (Down, 10)],
        Tail::Row(_) if role == Role::Value => &[(Right, 0), (Down, 10)],
        // No text lies under the last row.
        Tail::Row(_) if (role.is_frame() || role == Role::Record) && dot.y + GRID == shape.body.bottom => {
            &[(Right, 0), (Down, 10)]
        }
        Tail::Row(_) => &[(Right, 0)],
    };
    let ports = ways.iter().map(|&(way, cost)| facing(shape.circles.unwrap_or(shape.body), dot, way, cost));
    ports.filter(|port| port.at.x % GRID == 0).collect()
}

pub fn entries(role: Role, shape: &Shape, tail: Tail) -> Vec<Port> {
    let first = point(shape.inlet(), GRID);
    if let (Some(circles), Some([code, environment])) = (shape.circles, shape.centres()) {
        let (near, far) = if shape.is_mirrored { (Right, Left) } else { (Left, Right) };
        let ways = [(code, Up, 0), (code, near, 0), (environment, far, 20), (environment, Up, 60)];
        return ways.map(|(centre, way, cost)| facing(circles, centre, way, cost)).to_vec();
    }
    if matches!(tail, Tail::Link(_)) {
        return border(shape.body, [70, 10, 0, 10]);
    }
    let mut ports = border(shape.body, if role.has_cells() { [10, 150, 30, 0] } else { [10, 30, 30, 5] });
    for port in &mut ports {
        let from_first = ((port.at.x - first.x).abs() + (port.at.y - first.y).abs() - GRID) as u32;
        port.cost += if role.has_cells() { from_first } else { from_first.min(10) };
    }
    ports
}

/// The port reached by going straight from `inside`.
fn facing(rect: Rect, inside: Point, outward: Direction, cost: u32) -> Port {
    let at = match outward {
        Up => point(inside.x, rect.top),
        Right => point(rect.right, inside.y),
        Down => point(inside.x, rect.bottom),
        Left => point(rect.left, inside.y),
    };
    Port { at, outward, cost }
}

/// Every point of a border but its corners, with a cost for each side, clockwise from the top.
fn border(rect: Rect, costs: [u32; 4]) -> Vec<Port> {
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
