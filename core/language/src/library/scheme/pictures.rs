//! The picture language of SICP's section 2.2.4.
//!
//! The exercises have a reader define vectors, frames and segments, each in a way of their own. So these reach such
//! things only through whatever the selectors' names mean to the user now.

use super::{lisp, rust};
use crate::base::wording::grouped;
use crate::canvas::Canvas;
use crate::fault::{Fault, FaultKind};
use crate::heap::Value;
use crate::library::declare::Primitive;
use crate::library::{Call, Outcome};

/// No coordinate is further from the origin.
const FARTHEST: f64 = 1e9;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    lisp("MAKE-VECT", "x y", "The vector from the origin to a point.", "(lambda (x y) (cons x y))"),
    lisp("XCOR-VECT VECTOR-XCOR", "v", "The vector's first coordinate.", "(lambda (v) (car v))"),
    lisp("YCOR-VECT VECTOR-YCOR", "v", "The vector's second coordinate.", "(lambda (v) (if (pair? (cdr v)) (cadr v) (cdr v)))"),
    lisp("%X", "v", "", "(lambda (v) ((%visible 'xcor-vect) v))"),
    lisp("%Y", "v", "", "(lambda (v) ((%visible 'ycor-vect) v))"),
    lisp("%VECT", "x y", "", "(lambda (x y) ((%visible 'make-vect) x y))"),
    lisp("ADD-VECT VECTOR-ADD", "v w", "The sum of two vectors.", "(lambda (v w) (%vect (+ (%x v) (%x w)) (+ (%y v) (%y w))))").effectful(),
    lisp("SUB-VECT VECTOR-SUB", "v w", "The difference of two vectors.", "(lambda (v w) (%vect (- (%x v) (%x w)) (- (%y v) (%y w))))").effectful(),
    lisp("SCALE-VECT VECTOR-SCALE", "s v", "The vector, s times as long.", "(lambda (s v) (%vect (* s (%x v)) (* s (%y v))))").effectful(),

    lisp("MAKE-SEGMENT", "start end", "The line between the ends of two vectors.", "(lambda (start end) (cons start end))"),
    lisp("START-SEGMENT SEGMENT-START", "segment", "The vector to where it starts.", "(lambda (segment) (car segment))"),
    lisp("END-SEGMENT SEGMENT-END", "segment", "The vector to where it ends.", "(lambda (segment) (cdr segment))"),
    lisp("MAKE-FRAME", "origin edge1 edge2", "The parallelogram with a corner at the origin, and these two edges from there.",
        "(lambda (origin edge1 edge2) (list origin edge1 edge2))"),
    lisp("ORIGIN-FRAME FRAME-ORIGIN", "frame", "The vector to its corner.", "(lambda (frame) (car frame))"),
    lisp("EDGE1-FRAME FRAME-EDGE1", "frame", "Its first edge.", "(lambda (frame) (cadr frame))"),
    lisp("EDGE2-FRAME FRAME-EDGE2", "frame", "Its second edge.", "(lambda (frame) (caddr frame))"),
    lisp("FRAME-COORD-MAP", "frame", "A procedure that takes a point of the unit square to its place in the frame.",
        "(lambda (frame)
           (let ((corner ((%visible 'origin-frame) frame))
                 (across ((%visible 'edge1-frame) frame))
                 (up ((%visible 'edge2-frame) frame)))
             (lambda (v)
               (define (along axis) (+ (axis corner) (* (%x v) (axis across)) (* (%y v) (axis up))))
               (%vect (along %x) (along %y)))))").effectful(),

    lisp("DRAW-LINE", "start end", "Draws a line between the ends of two vectors.",
        "(lambda (start end) (%draw-line (%x start) (%y start) (%x end) (%y end)))").quiet(),
    rust("%DRAW-LINE", "x1 y1 x2 y2", "", draw_line).quiet(),
    lisp("PAINT PAINT-HIRES", "painter", "Shows what the painter draws in the unit square.",
        "(lambda (painter)
           ((%procedure 'paint painter) ((%visible 'make-frame) (%vect 0 0) (%vect 1 0) (%vect 0 1)))
           (%show-canvas))").quiet(),
    rust("%SHOW-CANVAS", "", "", |call| {
        call.console.show_canvas();
        Ok(Value::UNSPECIFIED)
    }).quiet(),

    lisp("SEGMENTS->PAINTER", "segments", "A painter that draws the segments, which lie in the unit square.",
        "(lambda (segments)
           (lambda (frame)
             (%draw-paths (map (lambda (one) (list ((%visible 'start-segment) one) ((%visible 'end-segment) one))) segments) frame)))")
        .effectful(),
    lisp("%DRAW-PATHS", "paths frame", "",
        "(lambda (paths frame)
           (let ((place (frame-coord-map frame)))
             (for-each (lambda (path) (let ((points (map place path))) (for-each (%visible 'draw-line) points (cdr points)))) paths)))"),
    lisp("TRANSFORM-PAINTER", "painter origin corner1 corner2", "A painter that draws in the part of its frame that has these three corners.",
        "(lambda (painter origin corner1 corner2)
           (%procedure 'transform-painter painter)
           (lambda (frame)
             (let* ((place (frame-coord-map frame)) (start (place origin)))
               (painter ((%visible 'make-frame) start (sub-vect (place corner1) start) (sub-vect (place corner2) start))))))").effectful(),
    lisp("%TURNED", "painter x0 y0 x1 y1 x2 y2", "",
        "(lambda (painter x0 y0 x1 y1 x2 y2) (transform-painter painter (%vect x0 y0) (%vect x1 y1) (%vect x2 y2)))"),
    lisp("FLIP-VERT", "painter", "The painter, upside down.", "(lambda (painter) (%turned painter 0 1 1 1 0 0))").effectful(),
    lisp("FLIP-HORIZ", "painter", "The painter, in a mirror.", "(lambda (painter) (%turned painter 1 0 0 0 1 1))").effectful(),
    lisp("ROTATE90", "painter", "The painter, turned a quarter to the left.", "(lambda (painter) (%turned painter 1 0 1 1 0 0))").effectful(),
    lisp("ROTATE180", "painter", "The painter, turned half round.", "(lambda (painter) (%turned painter 1 1 0 1 1 0))").effectful(),
    lisp("ROTATE270", "painter", "The painter, turned a quarter to the right.", "(lambda (painter) (%turned painter 0 1 0 0 1 1))").effectful(),
    lisp("SUPERPOSE", "painter ...", "A painter that draws them all in the one frame.",
        "(lambda painters (lambda (frame) (for-each (lambda (painter) (painter frame)) painters)))").effectful(),
    lisp("BESIDE", "left right", "A painter that draws two, side by side.",
        "(lambda (left right) (superpose (%turned left 0 0 0.5 0 0 1) (%turned right 0.5 0 1 0 0.5 1)))").effectful(),
    lisp("BELOW", "lower upper", "A painter that draws the first below the second.",
        "(lambda (lower upper) (superpose (%turned lower 0 0 1 0 0 0.5) (%turned upper 0 0.5 1 0.5 0 1)))").effectful(),

    // Each path is the coordinates of its points in turn, in twentieths of the frame.
    lisp("%SKETCH", "frame paths", "",
        "(lambda (frame paths)
           (define (points path) (if (null? path) path (cons (%vect (/ (car path) 20.0) (/ (cadr path) 20.0)) (points (cddr path)))))
           (%draw-paths (map points paths) frame))"),
    lisp("WAVE", "frame", "A painter of someone who waves.",
        "(lambda (frame)
           (%sketch frame '((8 20 7 18 7 16 9 14 6 14 3 16 2 19 0 19) (0 17 2 14 7 11 7 7 4 0) (7 0 10 6 13 0)
                            (16 0 13 7 13 11 20 6) (20 8 14 14 11 14 13 16 13 18 12 20))))").quiet(),
    lisp("SAILBOAT", "frame", "A painter of a boat under sail.",
        "(lambda (frame)
           (%sketch frame '((2 5 19 5 16 2 5 2 2 5) (10 5 10 19 18 7 10 7) (9 17 3 7 9 7 9 17) (10 19 7 20 10 20 10 19)
                            (0 1 2 2 4 1 6 2) (14 2 16 1 18 2 20 1))))").quiet(),
    lisp("LETTER-LAMBDA", "frame", "A painter of the Greek letter.",
        "(lambda (frame)
           (%sketch frame '((4 19 8 19 15 4 18 4 18 1 13 1 10 8 6 1 2 1 8 12 6 16 4 16 4 19))))").quiet(),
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
