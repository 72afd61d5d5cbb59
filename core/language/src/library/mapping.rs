//! Procedures that apply a procedure along lists.

use super::declare::{Primitive, lisp, modern};
use crate::dialect::Libraries as S;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    // Lists are walked in step until the shortest ends.
    lisp("%ALL-PAIRS?", "who lists", "",
        "(lambda (who lists)
           (cond ((null? lists) #t)
                 ((pair? (car lists)) (%all-pairs? who (cdr lists)))
                 ((null? (car lists)) #f)
                 (else (%not-a-list who (car lists)))))"),
    lisp("%CARS", "lists", "", "(lambda (lists) (if (null? lists) '() (cons (caar lists) (%cars (cdr lists)))))"),
    lisp("%CDRS", "lists", "", "(lambda (lists) (if (null? lists) '() (cons (cdar lists) (%cdrs (cdr lists)))))"),

    lisp("%MAP", "who f list", "",
        "(lambda (who f list)
           (cond ((pair? list) (cons (f (car list)) (%map who f (cdr list))))
                 ((null? list) '())
                 (else (%not-a-list who list))))").lazy(),
    lisp("%MAP-ACROSS", "who f select lists", "",
        "(lambda (who f select lists)
           (if (%all-pairs? who lists)
               (cons (apply f (select lists)) (%map-across who f select (%cdrs lists)))
               '()))").lazy()
        .pending(&[("apply", "(cons □ (who f (cdrs lists)))"), ("%map-across", "(cons held □)")]),
    modern("MAP", "f list more ...", "The list of what f gives for each element, or for the elements at each position.",
        "(lambda (f list . more)
           (cond ((null? more) (%map 'map f list))
                 ((null? (cdr more)) (%map-two f list (car more)))
                 (else (%map-across 'map f %cars (%strict-cons list more)))))").lazy()
        .pending(&[("%map f", "(cons □ (map f (cdr list)))"), ("%map %map", "(cons held □)")]),
    lisp("%MAP-TWO", "f list other", "",
        "(lambda (f list other)
           (cond ((atom list) (if (null? list) '() (%not-a-list 'map list)))
                 ((atom other) (if (null? other) '() (%not-a-list 'map other)))
                 (else (cons (f (car list) (car other)) (%map-two f (cdr list) (cdr other))))))").lazy()
        .pending(&[("f", "(cons □ (map f (cdr list) (cdr other)))"), ("%map-two", "(cons held □)")]),
    lisp("AMAPCAR", "f list more ...", "The list of what f gives for the elements at each position.",
        "(lambda (f . lists) (%map-across 'amapcar f %cars lists))").on(&[S::FIRST_SCHEME]).lazy(),
    lisp("AMAPLIST", "f list more ...", "The list of what f gives for the lists, for their cdrs, and so on.",
        "(lambda (f . lists) (%map-across 'amaplist f (lambda (tails) tails) lists))").on(&[S::FIRST_SCHEME]).lazy(),
    modern("APPEND-MAP", "f list more ...", "Maps f, which must give lists, and appends them.",
        "(lambda (f . lists)
           (reverse (%fold-pairs 'append-map
                                 (lambda (result pair) (%reverse-onto 'append-map (car pair) result))
                                 '()
                                 (%map-across 'append-map f %cars lists))))")
        .pending(&[("%map-across apply", "(cons □ (map f (cdrs lists)))"), ("%map-across", "(apply append □)")]),

    modern("FOR-EACH", "f list more ...", "Calls f on each element in turn, for its effect.",
        "(lambda (f list . more)
           (cond ((null? more) (%each f list))
                 ((null? (cdr more)) (%each-two f list (car more)))
                 (else (%each-across f (cons list more)))))").quiet(),
    lisp("%EACH-TWO", "f list other", "",
        "(lambda (f list other)
           (cond ((and (pair? list) (pair? other)) (f (car list) (car other)) (%each-two f (cdr list) (cdr other)))
                 ((not (null? list)) (%each-across f (cons list (cons other '()))))))").quiet()
        .pending(&[("f", "(begin □ (for-each f (cdr list) (cdr other)))")]),
    lisp("%EACH", "f list", "",
        "(lambda (f list)
           (cond ((pair? list) (f (car list)) (%each f (cdr list)))
                 ((not (null? list)) (%not-a-list 'for-each list))))").quiet()
        .pending(&[("f", "(begin □ (for-each f (cdr list)))")]),
    lisp("%EACH-ACROSS", "f lists", "",
        "(lambda (f lists)
           (when (%all-pairs? 'for-each lists) (apply f (%cars lists)) (%each-across f (%cdrs lists))))").quiet()
        .pending(&[("apply", "(begin □ (for-each f (cdrs lists)))")]),

    lisp("%KEEP", "who keep? list", "",
        "(lambda (who keep? list)
           (cond ((null? list) '())
                 ((atom list) (%not-a-list who list))
                 ((keep? (car list)) (cons (car list) (%keep who keep? (cdr list))))
                 (else (%keep who keep? (cdr list)))))").lazy()
        .pending(&[
            ("keep?", "(append (if □ (list (car list)) '()) (who keep? (cdr list)))"),
            ("%keep", "(cons held □)"),
        ]),
    modern("FILTER", "keep? list", "The elements that pass the test.",
        "(lambda (keep? list) (%keep 'filter keep? list))").stores(1).lazy(),
    modern("REMOVE", "drop? list", "The elements that fail the test.",
        "(lambda (drop? list) (%keep 'remove (%negation drop?) list))").stores(1).lazy(),
    lisp("%NEGATION", "test", "", "(lambda (test) (lambda (x) (not (test x))))")
        .pending(&[("test", "(not □)")]),

    modern("FIND", "test list", "The first element that passes the test, or false.",
        "(lambda (test list)
           (cond ((null? list) #f)
                 ((atom list) (%not-a-list 'find list))
                 ((test (car list)) (car list))
                 (else (find test (cdr list)))))")
        .pending(&[("test", "(if □ (car list) (find test (cdr list)))")]),
    modern("ANY", "test list more ...", "The first true value that the test gives along the lists, or false.",
        "(lambda (test . lists)
           (let try ((lists lists))
             (and (%all-pairs? 'any lists) (or (apply test (%cars lists)) (try (%cdrs lists))))))")
        .pending(&[("apply", "(or □ (any test (cdrs lists)))")]),
    modern("EVERY", "test list more ...", "False if the test ever gives false along the lists, or else its last value.",
        "(lambda (test . lists)
           (let try ((lists lists) (last #t))
             (if (and last (%all-pairs? 'every lists)) (try (%cdrs lists) (apply test (%cars lists))) last)))")
        .pending(&[("apply", "(at-last lists □ (and □ (every test (cdrs lists))))")]),
    modern("COUNT", "test list", "How many elements pass the test.",
        "(lambda (test list) (%fold-pairs 'count (lambda (n pair) (if (test (car pair)) (+ n 1) n)) 0 list))")
        .pending(&[("test", "(if □ (+ n 1) n)"), ("%fold-marking f", "(+ □ (count f (cdr rest)))")]),

    modern("FOLD-LEFT", "f initial list", "Combines the elements from the left, as (f (f initial a) b).",
        "(lambda (f initial list) (%fold-pairs 'fold-left (lambda (result pair) (f result (car pair))) initial list))")
        .pending(&[("%fold-marking f", "(fold-left f □ (cdr rest))")]),
    modern("FOLD-RIGHT", "f initial list", "Combines the elements from the right, as (f a (f b initial)).",
        "(lambda (f initial list) (fold f initial (%reverse-onto 'fold-right list '())))"),
    modern("FOLD", "f initial list", "Combines the elements from the left, as (f b (f a initial)).",
        "(lambda (f initial list) (%fold-pairs 'fold (lambda (result pair) (f (car pair) result)) initial list))")
        .pending(&[("%fold-marking f", "(fold f □ (cdr rest))")]),
    modern("REDUCE", "f default list", "Folds f from the first element on, or gives the default for an empty list.",
        "(lambda (f default list)
           (cond ((null? list) default)
                 ((atom list) (%not-a-list 'reduce list))
                 (else (%fold-pairs 'reduce (lambda (result pair) (f (car pair) result)) (car list) (cdr list)))))")
        .pending(&[("%fold-marking f", "(fold f □ (cdr rest))")]),

    modern("SORT", "sequence less?", "A new list or vector in order. Elements that tie keep their order.",
        "(lambda (sequence less?)
           (define (merge left right result)
             (cond ((null? left) (append (reverse result) right))
                   ((null? right) (append (reverse result) left))
                   ((less? (car right) (car left)) (merge left (cdr right) (cons (car right) result)))
                   (else (merge (cdr left) right (cons (car left) result)))))
           (define (sort-first n list)
             (if (= n 1)
                 (cons (car list) '())
                 (let ((half (quotient n 2)))
                   (merge (sort-first half list) (sort-first (- n half) (list-tail list half)) '()))))
           (if (vector? sequence)
               (list->vector (sort (vector->list sequence) less?))
               (let ((list (%plain 'sort sequence))) (if (null? list) list (sort-first (length list) list)))))").stores(0),
    modern("IDENTITY", "x", "Just x.", "(lambda (x) x)"),
];
