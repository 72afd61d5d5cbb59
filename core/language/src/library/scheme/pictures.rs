//! The lines that the picture language of pictures.scm draws.

use crate::base::wording::grouped;
use crate::canvas::Canvas;
use crate::fault::{Fault, FaultKind};
use crate::heap::Value;
use crate::library::declare::{Primitive, rust};
use crate::library::{Call, Outcome};

/// No coordinate is further from the origin.
const FARTHEST: f64 = 1e9;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    rust("%DRAW-LINE", "x1 y1 x2 y2", "", draw_line).quiet(),
    rust("%SHOW-CANVAS", "", "", |call| {
        call.console.show_canvas();
        Ok(Value::UNSPECIFIED)
    }).quiet(),
];

fn draw_line(call: &mut Call) -> Outcome {
    let coordinate = |at: usize| {
        let x = call.heap.as_number(call.arguments[at]).map(|x| x.to_f64()).filter(|x| x.abs() <= FARTHEST);
        let refusal = || {
            format!(
                "draw-line needs a real number for each coordinate, but got {}.",
                call.shown(call.arguments[at])
            )
        };
        x.ok_or_else(|| Fault::new(FaultKind::WrongType, refusal()))
    };
    let (from, to) = ([coordinate(0)?, coordinate(1)?], [coordinate(2)?, coordinate(3)?]);
    if call.console.canvas.add(from, to) {
        return Ok(Value::UNSPECIFIED);
    }
    Err(Fault::new(
        FaultKind::TooLarge,
        format!("A picture can have at most {} lines.", grouped(Canvas::MOST_LINES as u64)),
    )
    .into())
}
