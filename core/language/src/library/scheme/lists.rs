//! More procedures on lists and streams: those of R7RS, and those of MIT Scheme that SICP's readers lean on.

use super::{SCHEME, lisp, rust};
use crate::heap::Value;
use crate::library::Quick;
use crate::library::declare::{Primitive, constant};
use crate::library::{Call, Outcome};

#[rustfmt::skip]
pub static PRIMITIVES: &[Primitive] = &[
    constant("NIL", "The empty list.", |_| Value::NIL).on(SCHEME),
    constant("EMPTY-STREAM", "The stream with no elements.", |_| Value::NIL).on(SCHEME),
    rust("BOOLEAN=?", "a b c ...", "Whether the booleans are all the same.", |call| all_same(call, "a boolean", Value::is_boolean)),
    rust("SYMBOL=?", "a b c ...", "Whether the symbols are all the same.", |call| all_same(call, "a symbol", |x| x.as_symbol().is_some())),
    lisp("FALSE?", "x", "Whether x is #f.", "(lambda (x) (not x))"),

    lisp("MEMBER", "x list [same?]", "The tail of the list that starts with something the same as x, or false.",
        "(lambda (x list . same?) (%find-member 'member (%optional same? equal?) x list))").quick(Quick::Member),
    lisp("ASSOC", "key alist [same?]", "The first pair in the list whose car is the same as the key, or false.",
        "(lambda (key alist . same?) (%find-entry 'assoc (%optional same? equal?) key alist))").quick(Quick::Assoc),
    lisp("%OPTIONAL", "rest default", "", "(lambda (rest default) (if (null? rest) default (car rest)))"),

    lisp("LIST-COPY", "x", "A new list of the same elements, with the same end. Anything else is itself.",
        "(lambda (x) (if (pair? x) (let ((end (%last-pair 'list-copy x))) (%copy-to x (cdr end))) x))").quick(Quick::ListCopy).stores(0),
    lisp("%COPY-TO", "list end", "", "(lambda (list end) (if (pair? list) (%with-cdr list (%copy-to (cdr list) end)) end))"),
    lisp("LIST-SET!", "list index x", "Makes x the element at that index.",
        "(lambda (list index x)
           (let ((rest (%drop 'list-set! list (%count 'list-set! index) index)))
             (if (pair? rest) (set-car! rest x) (%ran-out 'list-set! rest index))))").stores(2).quiet(),
    lisp("SUBLIST", "list start end", "The elements from start up to, but not including, end.",
        "(lambda (list start end) (%drop 'sublist (%take 'sublist list (%count 'sublist end) end) (%count 'sublist start) start))").stores(0),
    lisp("EXCEPT-LAST-PAIR", "list", "A new list of all the elements but the last.",
        "(lambda (list) (%last-pair 'except-last-pair list) (list-head list (- (length list) 1)))"),
    lisp("FIFTH", "list", "The fifth element of the list.", "(lambda (list) (%element list 4 4))"),
    lisp("SIXTH", "list", "The sixth element of the list.", "(lambda (list) (%element list 5 5))"),
    lisp("SEVENTH", "list", "The seventh element of the list.", "(lambda (list) (%element list 6 6))"),
    lisp("EIGHTH", "list", "The eighth element of the list.", "(lambda (list) (%element list 7 7))"),
    lisp("REVERSE!", "list", "The elements, last first.", "(lambda (list) (reverse list))"),
    lisp("APPEND-REVERSE", "list tail", "The elements, last first, in front of the tail.",
        "(lambda (list tail) (%reverse-onto 'append-reverse list tail))").stores(0),
    lisp("CONCATENATE", "lists", "The elements of all the lists in one.", "(lambda (lists) (fold-right append '() lists))"),
    lisp("LIST-TABULATE MAKE-INITIALIZED-LIST", "n f", "The list of what f gives for each index below n.", "(lambda (n f) (map f (iota n)))"),
    lisp("LIST-INDEX", "test list more ...", "The first index at which the elements pass the test, or false.",
        "(lambda (test . lists)
           (let try ((lists lists) (index 0))
             (and (%all-pairs? 'list-index lists) (if (apply test (%cars lists)) index (try (%cdrs lists) (+ index 1))))))"),
    lisp("FIND-TAIL", "test list", "The first tail whose car passes the test, or false.",
        "(lambda (test list) (%find-member 'find-tail (lambda (x y) (test y)) #f list))"),
    lisp("LIST-SEARCH-POSITIVE", "list test", "The first element that passes the test, or false.", "(lambda (list test) (find test list))"),
    lisp("FILTER-MAP", "f list more ...", "What f gives along the lists, but for false.", "(lambda (f . lists) (filter identity (apply map f lists)))"),
    lisp("PARTITION", "test list", "Two values: the elements that pass the test, and those that fail.",
        "(lambda (test list)
           (let ((marked (map (lambda (x) (cons (test x) x)) list)))
             (values (map cdr (filter car marked)) (map cdr (remove car marked)))))").effectful(),
    lisp("DELETE-DUPLICATES", "list [same?]", "The elements, each only where it first stands.",
        "(lambda (list . same?)
           (let ((same? (%optional same? equal?)))
             (reverse (fold (lambda (x kept) (if (any (lambda (y) (same? y x)) kept) kept (cons x kept))) '() list))))"),
    lisp("DELETE!", "x list", "The list without the elements that are equal to x.", "(lambda (x list) (delete x list))"),

    lisp("FOLD", "f initial list more ...", "Combines the elements from the left, as (f b (f a initial)).",
        "(lambda (f initial list . more)
           (if (null? more)
               (fold f initial list)
               (fold (lambda (row result) (apply f (append row (cons result '())))) initial (%rows 'fold (cons list more)))))"),
    lisp("FOLD-LEFT", "f initial list more ...", "Combines the elements from the left, as (f (f initial a) b).",
        "(lambda (f initial list . more)
           (if (null? more)
               (fold-left f initial list)
               (fold-left (lambda (result row) (apply f result row)) initial (%rows 'fold-left (cons list more)))))"),
    lisp("FOLD-RIGHT", "f initial list more ...", "Combines the elements from the right, as (f a (f b initial)).",
        "(lambda (f initial list . more)
           (if (null? more)
               (fold-right f initial list)
               (fold-right (lambda (row result) (apply f (append row (cons result '())))) initial (%rows 'fold-right (cons list more)))))"),
    lisp("%ROWS", "who lists", "", "(lambda (who lists) (%map-across who list %cars lists))"),
    lisp("REDUCE-LEFT", "f default list", "Combines the elements as (f (f a b) c), or gives the default for an empty list.",
        "(lambda (f default list) (reduce (lambda (x result) (f result x)) default list))"),
    lisp("REDUCE-RIGHT", "f default list", "Combines the elements as (f a (f b c)), or gives the default for an empty list.",
        "(lambda (f default list) (reduce f default (reverse list)))"),
    lisp("SORT! MERGE-SORT", "sequence less?", "The list or vector in order. A vector is changed.",
        "(lambda (sequence less?)
           (let ((sorted (sort sequence less?)))
             (cond ((vector? sequence) (vector-copy! sequence 0 sorted) sequence) (else sorted))))").effectful(),
    lisp("LIST-SORT", "less? list", "A new list in order.", "(lambda (less? list) (sort list less?))"),

    lisp("%WITHOUT-KEY", "who same? key alist", "", "(lambda (who same? key alist) (%keep who (lambda (entry) (not (same? key (car entry)))) alist))"),
    lisp("DEL-ASSQ DEL-ASSQ!", "key alist", "The list without the pairs whose car is eq? to the key.",
        "(lambda (key alist) (%without-key 'del-assq eq? key alist))"),
    lisp("DEL-ASSV DEL-ASSV!", "key alist", "The list without the pairs whose car is eqv? to the key.",
        "(lambda (key alist) (%without-key 'del-assv eqv? key alist))"),
    lisp("DEL-ASSOC DEL-ASSOC! ALIST-DELETE", "key alist", "The list without the pairs whose car is equal? to the key.",
        "(lambda (key alist) (%without-key 'del-assoc equal? key alist))"),
    lisp("ASSOCIATION-PROCEDURE", "same? key-of", "A procedure like assoc, which takes each element's key by key-of.",
        "(lambda (same? key-of) (lambda (key list) (find (lambda (x) (same? key (key-of x))) list)))"),
    lisp("ALIST-COPY", "alist", "A new list of new pairs.", "(lambda (alist) (map (lambda (x) (if (pair? x) (cons (car x) (cdr x)) x)) alist))"),
    lisp("TREE-COPY", "tree", "A copy in which every pair is new.", "(lambda (tree) (%forced-form tree))"),

    lisp("STREAM-HEAD", "stream n", "A list of the first n elements. A list will do wherever a stream is wanted.",
        "(lambda (stream n) (stream->list (stream-head stream n)))"),
    lisp("STREAM-APPEND", "stream ...", "The elements of each stream in turn.", "(lambda streams (reduce-right stream-append '() streams))"),
];

fn all_same(call: &Call, wanted: &str, test: fn(Value) -> bool) -> Outcome {
    (0..call.arguments.len()).try_for_each(|at| call.typed(at, wanted, |x| test(x).then_some(())))?;
    Ok(Value::truth(call.arguments.windows(2).all(|pair| pair[0] == pair[1])))
}
