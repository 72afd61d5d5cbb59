//! The note on a changed definition, and `%toplevel`.

use insta::assert_snapshot;

use super::Notebook;

const GEOMETRY: &str = "
(define (square x) (* x x))
(define (norm x y) (+ (square x) (square y)))
(define (inside? x y) (< (norm x y) 100))";
const NEW_SQUARE: &str = "(define (square x) (+ x x))";

fn with_geometry(dialect: &str) -> Notebook {
    let mut notebook = Notebook::new(dialect);
    assert_eq!(notebook.shown(GEOMETRY), "");
    notebook
}

#[test]
fn a_late_top_level_names_those_who_changed_meaning() {
    assert_snapshot!(with_geometry("lithp").shown(NEW_SQUARE), @"`square` has a new version, so `norm` changed meaning without being edited. Through it, so did `inside?`.");
}

#[test]
fn a_frozen_top_level_names_those_left_behind_until_they_catch_up() {
    let mut notebook = with_geometry("frozen");
    assert_snapshot!(notebook.shown(NEW_SQUARE), @"
    `SQUARE` has a new version, but `NORM` still uses the old one. Through it, so does `INSIDE?`.
    In `frozen`, a definition sees only those made before it. `%toplevel` shows which.
    ");
    let norm = "(define (norm x y) (+ (square x) (square y)))";
    assert_snapshot!(notebook.shown(norm), @"
    `NORM` was not edited, but it now sees version 2 of `SQUARE`, where it saw version 1.
    `NORM` has a new version, but `INSIDE?` still uses the old one.
    In `frozen`, a definition sees only those made before it. `%toplevel` shows which.
    ");
    assert_eq!(notebook.shown(norm), "");
}

#[test]
fn editing_one_definition_of_a_cell_changes_its_neighbours() {
    let edited = GEOMETRY.replace("(* x x)", "(+ x x)");
    assert_eq!(with_geometry("late").shown(&edited), with_geometry("late").shown(NEW_SQUARE));
    assert_snapshot!(with_geometry("frozen").shown(&edited), @"
    `NORM` was not edited, but it now sees version 2 of `SQUARE`, where it saw version 1.
    `INSIDE?` was not edited, but it now sees version 2 of `NORM`, where it saw version 1.
    In `frozen`, a definition sees only those made before it. `%toplevel` shows which.
    ");
}

#[test]
fn only_what_was_read_counts() {
    for dialect in ["lithp", "frozen", "dynamic"] {
        let mut notebook = with_geometry(dialect);
        notebook.value("(define unit '(1.5 \"m\" 100000000000000000000)) (define (measure) unit)");
        for same in [
            GEOMETRY,
            "(DEFINE (SQUARE X) ; times itself\n  (*  X  X))",
            "(define square (lambda (x) (* x x)))",
            "(define unit\n (quote (1.50 \"m\" 100000000000000000000)))",
        ] {
            assert_eq!(notebook.shown(same), "", "{dialect}: {same}");
        }
        assert_ne!(notebook.shown("(define unit '(1.5 \"M\" 100000000000000000000))"), "");
    }
}

#[test]
fn a_cell_that_defines_a_name_twice_speaks_once() {
    for dialect in ["late", "frozen"] {
        let (mut notebook, cell) =
            (Notebook::new(dialect), "(define rate 1) (define (cost) rate) (define rate 2)");
        assert!(notebook.shown(cell).contains("`COST`"));
        assert_eq!(notebook.shown(cell), "");
    }
}

#[test]
fn new_edited_and_unused_definitions_are_no_news() {
    let mut notebook = with_geometry("lithp");
    for cell in [
        "(define (inside? x y) #t)",
        "(define (square y) (* y y)) (define (norm x y) (square x))",
        "(define (far x) (abs (later x))) (define (abs x) x)",
        "(define (later x) (later x))",
        "(define (shadows inside?) (inside?))",
        "(define (inside? x y) #f)",
    ] {
        assert_eq!(notebook.shown(cell), "", "{cell}");
    }
}

#[test]
fn running_a_frozen_recursion_again_changes_what_it_sees() {
    let (mut notebook, cell) = (Notebook::new("frozen"), "(define (down n) (if (= n 0) 0 (down (- n 1))))");
    assert_eq!(notebook.shown(cell), "");
    assert_snapshot!(notebook.shown(cell), @"
    `DOWN` was not edited, but it now sees version 1 of itself, where it saw none.
    In `frozen`, a definition sees only those made before it. `%toplevel` shows which.
    ");
    assert_snapshot!(notebook.shown("(define (down n) (down n))"), @"
    `DOWN` has a new version, but its own body still uses the old one.
    In `frozen`, a definition sees only those made before it. `%toplevel` shows which.
    ");
}

#[test]
fn a_primitive_that_others_use_counts() {
    assert_snapshot!(with_geometry("lithp").shown("(define (* a b) 0)"), @"`*` replaces a built-in, so `square` changed meaning without being edited. Through it, so did `norm` and `inside?`.");
    assert_snapshot!(with_geometry("frozen").shown("(define (* a b) 0)"), @"
    `*` replaces a built-in, but `SQUARE` still uses the built-in one. Through it, so do `NORM` and `INSIDE?`.
    In `frozen`, a definition sees only those made before it. `%toplevel` shows which.
    ");
}

#[test]
fn closures_in_values_keep_the_rules_that_made_them() {
    let mut notebook = with_geometry("lithp");
    notebook.value("(define shapes (list 1 (let ((k 2)) (lambda (r) (lambda () (* k (square r)))))))");
    notebook.value("(define hides (let ((square car)) (lambda (x) (square x)))) (define nine (square 3))");
    notebook.value("%%dialect frozen\n(define kept (list (lambda () (norm 1 2))))");
    assert_snapshot!(notebook.shown(NEW_SQUARE), @"
    `square` has a new version, so `norm` and `shapes` changed meaning without being edited. Through them, so did `inside?`.
    `square` has a new version, but `kept` still uses the old one, through older definitions.
    `nine` is stale: it was computed from an old `square`.
    ");
}

#[test]
fn the_note_survives_whatever_else_the_cell_does() {
    let expected = with_geometry("lithp").shown(NEW_SQUARE);
    let mut notebook = with_geometry("lithp");
    notebook.session.stress(200);
    assert_eq!(notebook.shown(&format!("{} (list 1 2)", NEW_SQUARE.repeat(30))), expected);

    let mut notebook = with_geometry("lithp");
    notebook.failure(&format!("{NEW_SQUARE} (car 1)"));
    assert_eq!(notebook.host.displays[0].text, expected);

    for magic in ["%reset", "%forget square", "%forget norm"] {
        assert_eq!(with_geometry("lithp").shown(&format!("{NEW_SQUARE}\n{magic}\n(define z 1)")), "");
    }
    assert_eq!(with_geometry("lithp").shown(&format!("%reset\n{GEOMETRY}")), "");
}

#[test]
fn long_lists_are_cut_with_a_count() {
    let mut notebook = Notebook::new("lithp");
    let chain =
        |step| (1..10_000).map(|n| format!("(define (f{n}) (f{} {step}))", n - 1)).collect::<String>();
    notebook.value(&format!("(define (f0) 0) {}", chain(1)));
    assert_snapshot!(notebook.shown("(define (f0) 1)"), @"`f0` has a new version, so `f1` changed meaning without being edited. Through it, so did `f2`, `f3`, `f4`, `f5` and 9,994 others.");
    assert!(notebook.shown("%toplevel").ends_with("Left out: 9,977 versions. %toplevel NAME shows more."));
    let evens = (0..5_000).map(|n| format!("(define (f{}) 2)", 2 * n)).collect::<String>();
    assert_snapshot!(notebook.shown(&evens), @"
    `f0` has a new version, so `f1` changed meaning without being edited.
    `f2` has a new version, so `f3` changed meaning without being edited.
    `f4` has a new version, so `f5` changed meaning without being edited.
    `f6` has a new version, so `f7` changed meaning without being edited.
    The same goes for 4,996 more definitions in this cell.
    ");
}

#[test]
fn the_chart_shows_which_version_each_caller_sees() {
    let mut notebook = with_geometry("lithp");
    notebook.value("(define (count n) (if (= n 0) limit (count (- n 1)))) (define limit (* 6 7))");
    notebook.value(NEW_SQUARE);
    notebook.value(NEW_SQUARE);
    assert_snapshot!(notebook.shown("%toplevel"), @"
    The top level, oldest first. In `lithp`, a name means its newest version.
    In [1]  square v1   replaced  (define (square x) (* x x))
    In [1]  norm v1               (define (norm x y) (+ (square x) (square y)))
                                  sees square v3
    In [1]  inside? v1            (define (inside? x y) (< (norm x y) 100))
                                  sees norm v1
    In [2]  count v1              (define (count n) (if (= n 0) limit (count (- n 1))))
                                  sees limit v1, count v1
    In [2]  limit v1              (define limit (* 6 7))
                                  holds 42
    In [4]  square v3             (define (square x) (+ x x))
    ");
    assert_snapshot!(notebook.shown("%dialect frozen\n%toplevel"), @"
    The top level, oldest first. In `frozen`, a definition sees only those made before it.
    In [1]  SQUARE v1   replaced, still used  (DEFINE (SQUARE X) (* X X))
    In [1]  NORM v1                           (DEFINE (NORM X Y) (+ (SQUARE X) (SQUARE Y)))
                                              sees SQUARE v1 (old)
    In [1]  INSIDE? v1                        (DEFINE (INSIDE? X Y) (< (NORM X Y) 100))
                                              sees NORM v1
    In [2]  COUNT v1                          (DEFINE (COUNT N) (IF (= N 0) LIMIT (COUNT (- N 1))))
                                              sees no LIMIT, no COUNT
    In [2]  LIMIT v1                          (DEFINE LIMIT (* 6 7))
                                              holds 42
    In [4]  SQUARE v3                         (DEFINE (SQUARE X) (+ X X))
    ");
    assert_snapshot!("frozen_chart", notebook.host.displays[0].svg.as_ref().unwrap());
    assert_snapshot!(notebook.shown("%toplevel square"), @"
    The top level, oldest first. In `frozen`, a definition sees only those made before it.
    In [1]  SQUARE v1  replaced, still used  (DEFINE (SQUARE X) (* X X))
    In [1]  NORM v1                          (DEFINE (NORM X Y) (+ (SQUARE X) (SQUARE Y)))
                                             sees SQUARE v1 (old)
    In [3]  SQUARE v2  replaced              (DEFINE (SQUARE X) (+ X X))
    In [4]  SQUARE v3                        (DEFINE (SQUARE X) (+ X X))
    ");
    assert_eq!(notebook.shown("%reset\n%toplevel"), "Nothing has been defined yet.");
}

#[test]
fn long_versions_are_shown_where_they_differ() {
    let mut notebook = Notebook::new("lithp");
    for last in ["'many", "'plenty"] {
        notebook.value(&format!(
            "(define (tally n) (cond ((= n 0) 'none) ((= n 1) 'one) ((= n 2) 'two) (else {last})))"
        ));
    }
    assert_snapshot!(notebook.shown("%toplevel"), @"
    The top level, oldest first. In `lithp`, a name means its newest version.
    In [1]  tally v1  replaced  (define (tally n) … 'two) (else 'many)))
    In [2]  tally v2            (define (tally n) … 'two) (else 'plenty)))
    ");
}

#[test]
fn names_and_strings_stay_text() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define |<b>| \"</text><b>\") (define (user) |<b>|)");
    notebook.value("(define |<b>| \"<b>&\")\n%toplevel");
    let [chart, note] = &notebook.host.displays[..] else { panic!("a chart and a note") };
    let svg = roxmltree::Document::parse(chart.svg.as_ref().unwrap()).unwrap();
    assert!(svg.descendants().any(|node| node.text() == Some("<b>")));
    assert!(note.html.as_ref().unwrap().contains(">&lt;b&gt;</code>"));
}

#[test]
fn an_unchanged_cell_says_nothing_whatever_value_it_gives() {
    let (mut notebook, book) = (Notebook::new("lithp"), "(define seats (- seats 1))");
    let data = "(define rows (list 1.5 \"a\" (vector car (lambda () 1)) (delay 1))) (define (all) rows)";
    notebook.value("(define seats 10) (define (full?) (if (> seats 8) #f #t))");
    notebook.value(data);
    let note = notebook.shown(book);
    assert!(note.contains("`full?` changed meaning"), "{note}");
    assert_eq!(notebook.shown(book), "");
    assert_eq!(notebook.shown(data), "");
    assert!(notebook.shown("%toplevel full?").contains("#f #t"));
}
