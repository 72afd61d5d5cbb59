//! First-order procedures on lists. They are in Lisp because any list may be suspended, cyclic or huge.
//!
//! A loop that may run far down an endless list is a procedure of its own, not an inner one, whose
//! environment would keep the head of the list alive.

use super::Intrinsic as I;
use super::Quick;
use super::declare::{Primitive, lisp};
use crate::dialect::Libraries as S;

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    // Folds f over the pairs of a list. A mark is moved up at each power of two, so a ring must meet it.
    lisp("%FOLD-PAIRS", "who f result list", "",
        "(lambda (who f result list) (%fold-marking who f result list '() 1 1))"),
    lisp("%FOLD-MARKING", "who f result rest mark step lap", "",
        r#"(lambda (who f result rest mark step lap)
             (cond ((null? rest) result)
                   ((atom rest) (%not-a-list who rest))
                   ((eq? rest mark) (%wrong-type who "a list that ends" rest))
                   ((= step lap) (%fold-marking who f (f result rest) (cdr rest) rest 1 (+ lap lap)))
                   (else (%fold-marking who f (f result rest) (cdr rest) mark (+ step 1) lap))))"#),
    lisp("%REVERSE-ONTO", "who list tail", "",
        "(lambda (who list tail) (%fold-pairs who (lambda (result pair) (%with-cdr pair result)) tail list))"),
    // A copy with no suspension in it, which Rust may walk.
    lisp("%PLAIN", "who list", "",
        "(lambda (who list) (reverse (%fold-pairs who (lambda (result pair) (cons (car pair) result)) '() list)))"),
    // A last splice is the list's tail, and like the last argument of APPEND it may be anything.
    lisp("%SPLICE", "list tail", "",
        "(lambda (list tail) (if (and (null? tail) (not (list? list))) list (append (%plain 'unquote-splicing list) tail)))").is(I::Splice),

    lisp("LENGTH", "list", "How many elements the list has.",
        "(lambda (list) (%fold-pairs 'length (lambda (n pair) (+ n 1)) 0 list))").quick(Quick::Length),
    lisp("REVERSE", "list", "A new list of the elements, last first.",
        "(lambda (list) (%reverse-onto 'reverse list '()))").quick(Quick::Reverse).stores(0),
    lisp("APPEND", "list ...", "The elements of all the lists in one, which shares the last.",
        "(lambda lists (if (null? lists) '() (%join (car lists) (cdr lists))))").quick(Quick::Append).stores(0).lazy(),
    lisp("%JOIN", "list others", "",
        "(lambda (list others)
           (cond ((null? others) list)
                 ((pair? list) (cons (car list) (%join (cdr list) others)))
                 ((null? list) (%join (car others) (cdr others)))
                 (else (%not-a-list 'append list))))").lazy(),

    lisp("%FIND-MEMBER", "who same? x list", "",
        "(lambda (who same? x list)
           (cond ((null? list) #f)
                 ((atom list) (%not-a-list who list))
                 ((same? x (car list)) list)
                 (else (%find-member who same? x (cdr list)))))"),
    lisp("MEMQ", "x list", "The tail of the list that starts with something EQ to x, or false.",
        "(lambda (x list) (%find-member 'memq eq? x list))").quick(Quick::Memq),
    lisp("MEMBER", "x list", "The tail of the list that starts with something EQUAL to x, or false.",
        "(lambda (x list) (%find-member 'member equal? x list))").quick(Quick::Member),
    lisp("MEMV", "x list", "The tail of the list that starts with something EQV? to x, or false.",
        "(lambda (x list) (%find-member 'memv eqv? x list))").quick(Quick::Memq).on(&[S::MODERN]),
    lisp("MEMBER?", "x list", "Whether some element of the list is EQUAL to x.",
        "(lambda (x list) (pair? (%find-member 'member? equal? x list)))").on(&[S::WISE]),

    lisp("%FIND-ENTRY", "who same? key list", "",
        r#"(lambda (who same? key list)
             (cond ((null? list) #f)
                   ((atom list) (%not-a-list who list))
                   (else (let ((entry (car list)))
                           (cond ((atom entry) (%wrong-type who "a pair for each element" entry))
                                 ((same? key (car entry)) entry)
                                 (else (%find-entry who same? key (cdr list))))))))"#),
    lisp("ASSQ", "key alist", "The first pair in the list whose car is EQ to the key, or false.",
        "(lambda (key alist) (%find-entry 'assq eq? key alist))").quick(Quick::Assq),
    lisp("ASSOC", "key alist", "The first pair in the list whose car is EQUAL to the key, or false.",
        "(lambda (key alist) (%find-entry 'assoc equal? key alist))").quick(Quick::Assoc),
    lisp("ASSV", "key alist", "The first pair in the list whose car is EQV? to the key, or false.",
        "(lambda (key alist) (%find-entry 'assv eqv? key alist))").quick(Quick::Assq).on(&[S::MODERN]),

    lisp("%DROP", "who list left index", "",
        "(lambda (who list left index)
           (cond ((= left 0) list)
                 ((pair? list) (%drop who (cdr list) (- left 1) index))
                 (else (%ran-out who list index))))"),
    lisp("%TAKE", "who list left index", "",
        "(lambda (who list left index)
           (cond ((= left 0) '())
                 ((atom list) (%ran-out who list index))
                 ((= left 1) (%with-cdr list '()))
                 (else (%with-cdr list (%take who (cdr list) (- left 1) index)))))"),
    lisp("%ELEMENT", "list left index", "",
        "(lambda (list left index)
           (cond ((atom list) (%ran-out 'list-ref list index))
                 ((= left 0) (car list))
                 (else (%element (cdr list) (- left 1) index))))"),
    lisp("%RAN-OUT", "who end index", "",
        "(lambda (who end index) (if (null? end) (%too-short who index) (%not-a-list who end)))"),
    lisp("LIST-REF", "list index", "The element at that index, counting from 0.",
        "(lambda (list index) (%element list (%count 'list-ref index) index))").quick(Quick::ListRef).on(&[S::MODERN]),
    lisp("LIST-TAIL", "list n", "What is left of the list after n elements.",
        "(lambda (list n) (%drop 'list-tail list (%count 'list-tail n) n))").quick(Quick::ListTail).on(&[S::MODERN]),
    lisp("DROP", "list n", "What is left of the list after n elements.",
        "(lambda (list n) (%drop 'drop list (%count 'drop n) n))").on(&[S::MODERN]),
    lisp("LIST-HEAD", "list n", "A new list of the first n elements.",
        "(lambda (list n) (%take 'list-head list (%count 'list-head n) n))").stores(0).on(&[S::MODERN]),
    lisp("TAKE", "list n", "A new list of the first n elements.",
        "(lambda (list n) (%take 'take list (%count 'take n) n))").stores(0).on(&[S::MODERN]),

    lisp("%LAST-PAIR", "who list", "",
        r#"(lambda (who list)
             (let walk ((pair list) (mark '()) (step 1) (lap 1))
               (cond ((atom pair) (%wrong-type who "a pair" pair))
                     ((eq? pair mark) (%wrong-type who "a list that ends" list))
                     ((atom (cdr pair)) pair)
                     ((= step lap) (walk (cdr pair) pair 1 (+ lap lap)))
                     (else (walk (cdr pair) mark (+ step 1) lap)))))"#),
    lisp("LAST-PAIR", "list", "The last pair of the list.", "(lambda (list) (%last-pair 'last-pair list))")
        .on(&[S::MODERN]),
    lisp("LAST", "list", "The last element of the list.", "(lambda (list) (car (%last-pair 'last list)))")
        .on(&[S::MODERN]),
    lisp("LAST", "list", "The last pair of the list, or NIL if it has none.",
        "(lambda (list) (and list (%last-pair 'last list)))").on(&[S::MACLISP]),

    lisp("%SPLICE-ALL", "who lists", "",
        "(lambda (who lists)
           (cond ((null? lists) '())
                 ((null? (cdr lists)) (car lists))
                 ((null? (car lists)) (%splice-all who (cdr lists)))
                 (else (let ((end (%last-pair who (car lists))))
                         (set-cdr! end (%splice-all who (cdr lists)))
                         (car lists)))))").effectful(),
    lisp("NCONC", "list ...", "Joins the lists by changing the last cdr of each.",
        "(lambda lists (%splice-all 'nconc lists))").stores(1).on(&[S::MACLISP]).effectful(),
    lisp("APPEND!", "list ...", "Joins the lists by changing the last cdr of each.",
        "(lambda lists (%splice-all 'append! lists))").stores(1).on(&[S::MODERN]).effectful(),

    lisp("NREVERSE", "list", "Reverses the list by changing its cdrs.",
        "(lambda (list)
           (let turn ((rest list) (left (length list)) (result '()))
             (if (= left 0)
                 result
                 (let ((next (cdr rest))) (turn next (- left 1) (rplacd rest result))))))").on(&[S::MACLISP]).effectful(),

    lisp("LIST?", "x", "Whether x is a chain of pairs that ends in the empty list.",
        "(lambda (x)
           (let race ((slow x) (fast x))
             (cond ((atom fast) (null? fast))
                   ((atom (cdr fast)) (null? (cdr fast)))
                   ((eq? (cddr fast) (cdr slow)) #f)
                   (else (race (cdr slow) (cddr fast))))))").quick(Quick::IsList).on(&[S::MODERN]),
    lisp("LIST-COPY", "list", "A new list of the same elements.",
        "(lambda (list) (reverse (%reverse-onto 'list-copy list '())))").quick(Quick::ListCopy).stores(0).on(&[S::MODERN]),
    lisp("CONS*", "x ... tail", "The xs in front of the tail.",
        "(lambda parts
           (let build ((parts parts))
             (if (null? (cdr parts)) (car parts) (cons (car parts) (build (cdr parts))))))").stores(0).on(&[S::MODERN]),
    lisp("MAKE-LIST", "n [x]", "A list of n elements, each of them x.",
        "(lambda (n . fill)
           (let build ((n (%count 'make-list n)) (result '()))
             (if (= n 0) result (build (- n 1) (cons (and (pair? fill) (car fill)) result)))))").stores(1).on(&[S::MODERN]),
    lisp("IOTA", "n [start] [step]", "A list of n numbers, from start (or 0) in steps of step (or 1).",
        r#"(lambda (n . options)
             (define (checked x) (if (number? x) x (%wrong-type 'iota "a number" x)))
             (let ((start (if (pair? options) (checked (car options)) 0))
                   (step (if (= (length options) 2) (checked (cadr options)) 1)))
               (let build ((n (%count 'iota n)) (result '()))
                 (if (= n 0) result (build (- n 1) (cons (+ start (* (- n 1) step)) result))))))"#).on(&[S::MODERN]),

    lisp("DELETE", "x list", "A new list without the elements that are EQUAL to x.",
        "(lambda (x list) (%keep 'delete (lambda (y) (not (equal? x y))) list))").on(&[S::MODERN]),
    lisp("DELQ", "x list", "A new list without the elements that are EQ to x.",
        "(lambda (x list) (%keep 'delq (lambda (y) (not (eq? x y))) list))").on(&[S::MODERN]),
    lisp("SUBST", "new old tree", "A copy of the tree, with new for each part that is EQUAL to old.",
        "(lambda (new old tree)
           (cond ((equal? old tree) new)
                 ((atom tree) tree)
                 (else (cons (subst new old (car tree)) (subst new old (cdr tree))))))").on(&[S::MACLISP]),
];
