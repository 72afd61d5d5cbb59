//! What real programs are drawn as.

use std::path::Path;

use data_encoding::BASE64;

use super::Notebook;
use crate::Display;
use crate::views::diagram::draw::tests::{inspect, slide};

/// Runs the cells, which lines of two dashes set apart. Returns the last drawing, once it is found clean.
#[track_caller]
pub fn drawing(dialect: &str, cells: &str) -> Display {
    let mut notebook = Notebook::new(dialect);
    cells.split("\n--\n").for_each(|cell| drop(notebook.run(cell)));
    let drawing = notebook.host.displays.into_iter().rfind(|display| display.svg.is_some()).expect(cells);
    let svg = drawing.svg.as_deref().unwrap();
    assert_eq!(inspect::faults(svg), Vec::<String>::new(), "{cells}");
    assert!(
        ["frames=", "code=", "scale="].iter().any(|option| cells.contains(option))
            || inspect::fits(svg, slide()),
        "{cells}"
    );
    assert!(svg.len() + drawing.html.as_ref().unwrap().len() < 500_000);
    drawing
}

#[track_caller]
pub fn says(dialect: &str, cells: &str, phrases: &[&str]) -> String {
    let text = drawing(dialect, cells).text;
    phrases.iter().for_each(|phrase| assert!(text.contains(phrase), "no {phrase:?} in\n{text}"));
    text
}

/// Each picture in the manual follows the cell that draws it. `INSTA_UPDATE=always` redraws them.
#[test]
fn the_manual_shows_what_its_cells_draw() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs");
    let manual = std::fs::read_to_string(docs.join("diagrams.md")).unwrap();
    let examples = manual.split("```scheme\n").skip(1).filter_map(|rest| rest.split_once("```\n\n!["));
    let mut count = 0;
    for (cell, after) in examples {
        let path = docs.join(after.split_once("](").unwrap().1.split_once(')').unwrap().0);
        let svg = drawing("lithp", cell).svg.unwrap();
        if std::env::var("INSTA_UPDATE").is_ok_and(|update| update == "always") {
            std::fs::write(&path, &svg).unwrap();
        }
        assert!(std::fs::read_to_string(&path).is_ok_and(|kept| kept == svg), "{path:?} is out of date");
        assert_eq!(inspect::crossings(&svg), 0, "{path:?}");
        count += 1;
    }
    assert_eq!(count, manual.matches("![").count());
}

#[test]
fn an_account_from_an_earlier_cell_is_changed_by_a_call() {
    let cells = "(define (open-account funds)
                   (define (pay sum) (set! funds (- funds sum)) funds)
                   (define (receive sum) (set! funds (+ funds sum)) funds)
                   (cons pay receive))
                 (define unrelated 1)
                 (define mine (open-account 50))\n--\n%%diagram\n((cdr mine) 40)";
    insta::assert_snapshot!(drawing("lithp", cells).text);
}

#[test]
fn one_program_is_drawn_as_each_dialect_means_it() {
    let cells = "(define (call f n) (f 1))
                 (define (add n) (call (lambda (x) (+ x n)) 100))\n--\n%%diagram\n(add 5)";
    let dialects = ["late", "lexical", "frozen", "dynamic", "flu", "flubum", "neval", "lexical+need"];
    let texts = dialects.map(|dialect| format!("== {dialect}\n{}", drawing(dialect, cells).text));
    insta::assert_snapshot!(texts.join("\n"));
}

#[test]
fn fluids_make_a_second_chain() {
    let cells = "(define (look n) (diagram))
                 (define (outer n) ((flambda (base) (list ((flambda (base) (look n)) 2))) 8))
                 (outer 1)";
    insta::assert_snapshot!(drawing("feval2", cells).text);
    let both = "(define (g y) (diagram)) (define (f (dynamic base) x) (list (g x))) (f 2 3)";
    says("lithp+dynamic", both, &["(g), running, extends its caller E1, with dynamic bindings D1"]);
}

#[test]
fn processes_show_what_each_has_left_to_do() {
    let cell = "(define (spin n) (block (car '(a)) (spin (+ n 1))))
                (define idle (create!process '(spin 0)))
                (define (main) (block (start!process (create!process '(spin 50))) (diagram) (list idle)))
                (main)";
    insta::assert_snapshot!(drawing("scheme75", cell).text);
}

#[test]
fn a_continuation_keeps_its_work_and_its_frames() {
    let cell = "%%diagram
                (define saved #f)
                (define (inner x) (if (> x 0) (* 2 (call/cc (lambda (k) (set! saved k) x))) 0))
                (define (outer y) (display y) (inner y) 'done)
                (list (outer 5))";
    let work = "next: (* 2 □), in E2\n  then: (begin □ 'done), in E1\n  then: (list □)";
    says(
        "lithp",
        cell,
        &[work, "E1 (outer), still needed", "E2 (inner), still needed", "E3 (lambda), finished"],
    );
}

#[test]
fn a_frame_keeps_its_name_when_a_continuation_goes_back_to_it() {
    let cell = "(define k #f)
                (define (mark) (call/cc (lambda (here) (set! k here) #f)))
                (define (visit n) (if (mark) (error (diagram)) n))
                (begin (visit 1) (let ((first k)) (visit 2) (first #t)))";
    let text = says("lithp", cell, &["E1 (visit), running"]);
    assert_eq!(text.matches("(visit)").count(), 2);
}

#[test]
fn an_environment_is_a_pointer_to_a_frame_and_the_boot_file_is_hidden() {
    let cell = "%%diagram
                (setq keep (lambda (x) (call/cc (lambda (k) (reify (lambda (e r k ss) r))))))
                (setq env (keep 'apple))";
    let text = says("femto", cell, &["env: E2", "E1 (keep), still needed", "x: apple"]);
    assert!(!text.contains("receiver"), "{text}");
}

#[test]
fn an_error_is_drawn_at_its_moment_and_then_reported() {
    let cell = "%%diagram\n(define (sum l) (+ (car l) (sum (cdr l)))) (sum '(1))";
    says("lithp", cell, &["E1 (sum), waiting", "E2 (sum), running", "the moment of the error"]);
    assert_eq!(Notebook::new("lithp").failure(cell).kind, "WrongType");
}

#[test]
fn names_choose_what_the_top_level_shows() {
    let cells = "(define rate 2) (define (cost n) (* rate n)) (define other '(a))\n--\n%diagram";
    says("lithp", cells, &["rate: 2", "cost: procedure 1", "other: (a)"]);
    assert!(!says("lithp", &format!("{cells} cost"), &["rate: 2", "cost: procedure 1"]).contains("other"));
    let many: String = (0..500).map(|n| format!("(define (f{n}) {n})")).collect();
    says("lithp", &format!("{many}\n%diagram"), &["f499: procedure", "… 470 more"]);
}

#[test]
fn the_librarys_frames_and_text_are_hidden() {
    let cell = "%%diagram\n(define s (stream-map - (stream 1 2))) (map (lambda (x) x) '(7))";
    let text = says("lithp", cell, &["delayed: (stream-map …)", "E1 (lambda), finished, extends top level"]);
    assert!(!text.contains("E2") && !text.contains('%'), "{text}");
}

#[test]
fn long_lists_are_elided_with_a_count() {
    let list = "(define (upto n l) (if (= n 0) l (upto (- n 1) (cons n l))))
                (define big (upto 100000 '()))
                (define middle (list-tail big 50000))";
    says("lithp", &format!("{list}\n--\n%diagram big"), &["(1 2 3 4 [… 99,994 more] 99999 100000)"]);
    says(
        "lithp",
        &format!("{list}\n--\n%diagram"),
        &["[… 49,996 more] . #0=(50001 [… 49,997 more]", "middle: #0#"],
    );
    let lasso = format!("{list} (set-cdr! (list-tail big 99999) middle)\n--\n%diagram big");
    says("lithp", &lasso, &["[… 49,996 more] . #0=(50001 [… 49,997 more] 99999 100000 . #0#)"]);
}

#[test]
fn deep_recursions_are_elided_with_a_count() {
    let down = |depth, bottom| {
        format!("%%diagram\n(define (down n) (if (= n 0) {bottom} (+ 1 (down (- n 1))))) (down {depth})")
    };
    // Every frame is either drawn or counted.
    let frames = |text: String| {
        let counts = text.lines().filter_map(|line| line.strip_prefix("… ")?.split_once(" more frame"));
        let counted: usize = counts.map(|(count, _)| count.replace(',', "").parse::<usize>().unwrap()).sum();
        counted + text.matches("(DOWN)").count()
    };
    for dialect in ["lexical", "dynamic"] {
        assert_eq!(frames(says(dialect, &down(10_000, "0"), &["E10001 (DOWN), finished"])), 10_001);
    }
    assert_eq!(frames(says("lexical", &down(300_000, "(car n)"), &["E300001 (DOWN), running"])), 300_001);
    says("lexical", &down(300_000, "0"), &["+ more frames", "The run made 300,001 calls"]);
}

#[test]
fn a_bushy_tree_is_cut_to_what_fits() {
    let cell = "(define (tree n) (if (= n 0) 'leaf (list (tree (- n 1)) (tree (- n 1)) (tree (- n 1)))))
                (define t9 (tree 9))\n--\n%diagram t9";
    says("lithp", cell, &["the boxes of some values"]);
}

#[test]
fn a_users_text_stays_text() {
    let svg = drawing("lithp", "%%diagram\n(define |<b>| \"</svg><script>\")").svg.unwrap();
    assert!(svg.contains("&lt;script") && !svg.contains("<script") && !svg.contains("<b>"));
}

#[test]
fn compared_drawings_are_narrow_enough_to_stand_side_by_side() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (call f n) (f 1)) (define (add n) (call (lambda (x) (+ x n)) 100))");
    notebook.value("%%compare lexical dynamic\n%%diagram\n(add 5)");
    let html = notebook.host.displays.pop().and_then(|display| display.html).unwrap();
    let width_of = |rest: &str| {
        let svg =
            String::from_utf8(BASE64.decode(rest.split('"').next().unwrap().as_bytes()).unwrap()).unwrap();
        roxmltree::Document::parse(&svg).unwrap().root_element().attribute("width").unwrap().parse().unwrap()
    };
    let widths: Vec<u32> = html.split("base64,").skip(1).map(width_of).collect();
    assert!(widths.len() == 2 && widths.iter().all(|&width| width < 700), "{widths:?}");
}

#[test]
fn false_and_the_empty_list_are_drawn_as_they_were_written() {
    let body = "(list () #f nil (lambda () #f) '())";
    says("lithp", &format!("%%diagram\n(define (f) {body})"), &[body]);
}

#[test]
fn frames_that_lead_to_different_places_are_not_given_one_link() {
    let cell = "%%diagram
                (define (down n) (if (= n 0) 0 (down (- n 1))))
                (let loop ((i 20)) (if (> i 0) (loop (- i 1))))";
    let links = |cell: &str| drawing("lithp", cell).svg.unwrap().matches("link lexical").count();
    // Those of the two closures, of the frame that holds one, and of the table of its calls.
    assert_eq!(links(cell), 4);
    let deep = "(define (down n) (if (= n 0) (diagram) (+ 1 (down (- n 1)))))";
    says("lithp", &format!("{deep} (down 50)"), &["more frames, extends top level"]);
    let both = format!("{deep} (let loop ((i 30)) (if (> i 0) (+ 1 (loop (- i 1))) (down 30)))");
    says("lithp", &both, &["more frames, extends E1", "more frames, extends top level"]);
    says("lithp", &both.replace("30", "300"), &["more frames\n"]);
}

#[test]
fn a_picture_takes_the_place_of_a_defined_name_but_not_of_a_value() {
    let mut notebook = Notebook::new("lithp");
    assert_eq!(notebook.value("(define x 1)\n%diagram x"), "");
    assert_eq!(notebook.value("(define y 'x)\n%toplevel"), "");
    assert_eq!(notebook.value("y\n%diagram"), "x");
}

#[test]
fn an_error_with_nothing_to_show_has_no_drawing() {
    let mut notebook = Notebook::new("lithp");
    notebook.failure("%%diagram\n(car 1)");
    assert!(notebook.host.displays.is_empty());
}

#[test]
fn a_binding_is_shadowed_only_if_the_last_call_could_not_see_it() {
    let cell = "%%diagram\n(define (f x) (lambda (y) (+ x y))) (define (g x) ((f 1) 2))";
    says("dynamic", &format!("{cell} (g 10)"), &["X: 10\n", "value: 12"]);
    says("dynamic", &format!("{cell} (define (h x) (f 1)) (h 10)"), &["X: 10 (shadowed)"]);
}

#[test]
fn a_flambda_in_progress_keeps_the_frame_that_it_was_made_in() {
    let cell = "(define (look) (diagram)) (define (outer n) ((flambda (base) (list (look) n)) 8)) (outer 1)";
    says("feval2", cell, &["E1 (OUTER), waiting"]);
}

#[test]
fn links_to_one_frame_join_and_do_not_cross() {
    let cell = "%%diagram
                (define (twice f n) (f (f n)))
                (define (two-rises n pay) (twice (lambda (p) (+ p n)) pay))
                (two-rises 1 100)";
    assert_eq!(inspect::crossings(&drawing("lexical", cell).svg.unwrap()), 0);
}

#[test]
fn calls_that_walk_down_a_list_all_have_arrows_to_it() {
    let cell = "%%diagram\n(define (size l) (if (null? l) 0 (+ 1 (size (cdr l))))) (size (list 1 2 3))";
    assert!(!drawing("lithp", cell).svg.unwrap().contains('→'));
}

#[test]
fn a_record_names_its_fields_and_its_procedures_are_left_out_unless_asked_for() {
    let cell = "(define-record-type point (make-point across) point? (across px)) (define p (make-point 1))
                (define first px)";
    let shown = drawing("scheme", &format!("%%diagram\n{cell}"));
    assert!(shown.svg.unwrap().contains(">across:<"));
    assert!(
        shown.text.contains("first: #<procedure px>") && shown.text.contains("frames=all"),
        "{}",
        shown.text
    );
    assert!(!shown.text.contains("make-point:"), "{}", shown.text);
    says("scheme", &format!("%%diagram frames=all\n{cell}"), &["make-point:"]);
    says("scheme", &format!("{cell}\n--\n%diagram px"), &["px: #<procedure px>"]);
}

#[test]
fn a_vector_of_two_does_not_look_like_a_pair() {
    let is_marked =
        |value| drawing("lithp", &format!("%%diagram\n(define x {value})")).svg.unwrap().contains(">#<");
    assert!(is_marked("(vector 1 2)") && !is_marked("(cons 1 2)"));
}

#[test]
fn a_hygienic_macros_variable_shadows_none_of_the_users() {
    let cell = "%%diagram\n(define-syntax twice (syntax-rules () ((_ e) (let ((n 2)) (* n e)))))
                (define (f n) (twice n)) (f 5)";
    assert!(!says("scheme", cell, &["n: 5", "n₁: 2"]).contains("shadowed"));
}

#[test]
fn a_queue_keeps_its_last_pair_in_its_list() {
    let queue = "%%diagram\n(define q (let ((l (list 'a 'b 'c))) (cons l (last-pair l))))";
    let svg = drawing("scheme", queue).svg.unwrap();
    let height =
        |word: &str| svg.split_once(&format!(">{word}</text>"))?.0.rsplit(" y=").next()?.split('"').nth(1);
    assert!(height("a").is_some());
    assert_eq!([height("b"), height("c")], [height("a"); 2]);
}
