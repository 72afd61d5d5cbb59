//! Streams as SICP has them: pairs whose cdr is a promise. A list will do wherever a stream is wanted.

use super::Intrinsic as I;
use super::declare::{Primitive, constant, lisp, modern};
use crate::dialect::Libraries as S;
use crate::heap::Value;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    constant("THE-EMPTY-STREAM STREAM-NIL", "The stream with no elements.", |_| Value::NIL).on(&[S::MODERN]),
    modern("STREAM-NULL? EMPTY-STREAM?", "x", "Whether x is the empty stream.", "(lambda (x) (null? x))"),
    modern("STREAM-PAIR?", "x", "Whether x is a pair whose cdr is a promise.",
        "(lambda (x) (and (pair? x) (promise? (cdr x))))"),
    modern("STREAM-CDR STREAM-REST", "stream", "The rest of the stream, which is computed the first time it is asked for.",
        r#"(lambda (stream)
             (if (pair? stream) (force (cdr stream)) (%wrong-type 'stream-cdr "a stream with an element" stream)))"#)
        .is(I::StreamTail),

    lisp("%MORE?", "who stream", "",
        r#"(lambda (who stream) (or (pair? stream) (and (not (null? stream)) (%wrong-type who "a stream" stream))))"#),
    lisp("%STREAM-DROP", "who stream left index", "",
        "(lambda (who stream left index)
           (cond ((= left 0) stream)
                 ((%more? who stream) (%stream-drop who (stream-cdr stream) (- left 1) index))
                 (else (%too-short who index))))"),
    lisp("%STREAM-ELEMENT", "stream left index", "",
        "(lambda (stream left index)
           (cond ((not (%more? 'stream-ref stream)) (%too-short 'stream-ref index))
                 ((= left 0) (car stream))
                 (else (%stream-element (stream-cdr stream) (- left 1) index))))")
        .pending(&[("stream-cdr", "(stream-ref □ (- left 1))")]),
    // The first n elements, or all if there are fewer. Nothing after them is computed.
    lisp("%STREAM-PREFIX", "who stream n", "",
        "(lambda (who stream n)
           (cond ((or (= n 0) (not (%more? who stream))) '())
                 ((= n 1) (list (car stream)))
                 (else (cons (car stream) (%stream-prefix who (stream-cdr stream) (- n 1))))))"),

    modern("STREAM-REF", "stream index", "The element at that index, counting from 0.",
        "(lambda (stream index) (%stream-element stream (%count 'stream-ref index) index))"),
    modern("STREAM-TAIL", "stream n", "What is left of the stream after n elements.",
        "(lambda (stream n) (%stream-drop 'stream-tail stream (%count 'stream-tail n) n))"),
    modern("STREAM-HEAD", "stream n", "A stream of the first n elements.",
        "(lambda (stream n)
           (let ((prefix (%stream-prefix 'stream-head stream (%count 'stream-head n))))
             (if (= (length prefix) n) (list->stream prefix) (%too-short 'stream-head n))))"),
    modern("STREAM->LIST", "stream [n]", "A list of the elements, or of at most n of them.",
        "(lambda (stream . most)
           (%stream-prefix 'stream->list stream (if (pair? most) (%count 'stream->list (car most)) -1)))"),
    modern("LIST->STREAM", "list", "A stream of the elements of the list.",
        "(lambda (list)
           (cond ((pair? list) (cons-stream (car list) (list->stream (cdr list))))
                 ((null? list) list)
                 (else (%not-a-list 'list->stream list))))"),
    modern("STREAM", "x ...", "A stream of the xs.", "(lambda elements (list->stream elements))"),

    modern("STREAM-MAP", "f stream more ...", "The stream of what f gives for the elements at each position.",
        "(lambda (f . streams) (%stream-map f streams))"),
    lisp("%STREAM-MAP", "f streams", "",
        "(lambda (f streams)
           (if (%all-pairs? 'stream-map streams)
               (cons-stream (apply f (%cars streams)) (%stream-map f (%map 'stream-map stream-cdr streams)))
               '()))"),
    modern("STREAM-FILTER", "keep? stream", "The stream of the elements that pass the test.",
        "(lambda (keep? stream)
           (cond ((not (%more? 'stream-filter stream)) '())
                 ((keep? (car stream)) (cons-stream (car stream) (stream-filter keep? (stream-cdr stream))))
                 (else (stream-filter keep? (stream-cdr stream)))))"),
    modern("STREAM-APPEND", "first second", "The elements of one stream, then those of the other.",
        "(lambda (first second)
           (if (%more? 'stream-append first)
               (cons-stream (car first) (stream-append (stream-cdr first) second))
               second))"),
    modern("STREAM-FOR-EACH", "f stream", "Calls f on each element in turn, for its effect.",
        "(lambda (f stream)
           (when (%more? 'stream-for-each stream) (f (car stream)) (stream-for-each f (stream-cdr stream))))").quiet()
        .pending(&[("f", "(begin □ (stream-for-each f (stream-cdr stream)))"), ("stream-cdr", "(stream-for-each f □)")]),
];
