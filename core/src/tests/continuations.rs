//! A drawn continuation lists the work that resuming it does.
//!
//! The test reads the listing as a student would: each line in the frame that it names, with the value of the
//! line before in its hole. That must print and give what the continuation itself does.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::Notebook;
use super::diagrams::says;
use crate::views::diagram::draw::tests::seeded;

const PRELUDE: &str = "(define saved #f) (define level 1) (define (note n) (display n) (display '/) n)";
const CAPTURE: &str = "(call/cc (lambda (k) (set! saved k) (set! level 50) 1))";

/// Each has a number for its value, and a place `X` for an expression that has one. That is evaluated once,
/// perhaps in the body of a procedure `F`. No constant is in doubt: `note` shows when its operand is evaluated.
const CONTEXTS: &[(&str, &str)] = &[
    ("", "(+ (note 1) X (note 2))"),
    ("", "(- level X)"),
    ("", "(begin (note 3) (note X) (note 4))"),
    ("", "(if (> (note 5) 0) X (note 6))"),
    ("", "(if (> X 3) (note 7) (note 8))"),
    ("", "(cond ((< (note 9) 0) 0) ((> X 3) (note 10)) (else (note 11)))"),
    ("", "(cond ((< (note 12) 0) 0) (else (note 13) (* 2 X)))"),
    ("", "(and (note 14) X (note 15))"),
    ("", "(or (< (note 16) 0) X (note 17))"),
    ("", "(when (note 18) (note X) (note 19))"),
    ("", "(case (note 2) ((1) 0) ((2) (note 20) X) (else 0))"),
    ("", "(cond ((< (note 25) 0) 0) ((+ X 1) => note) (else 0))"),
    ("", "(cond (#f 0) (7 => (begin (note X) note)) (else 0))"),
    ("", "(cond (7 => (lambda (g) (+ g X))))"),
    ("", "(cadr `(,(note 29) ,X ,(note 26)))"),
    ("", "(cadr `(a ,@(list (if (note 27) X 0)) ,(note 28)))"),
    ("", "(vector-ref `#(a ,X ,(note 31)) 1)"),
    ("", "(cadr `((,@(list (note 30)) ,level) ,X))"),
    ("", "(cdr `(a . ,X))"),
    ("", "(let ((a (note 21)) (b X)) (note (* a b)))"),
    ("", "(let* ((a (note 22)) (b (+ a X))) (note (* a b)))"),
    ("", "(let ((c (note 23))) (note c) (+ X c))"),
    ("", "((lambda (d) (note d) (* X d)) (note 3))"),
    ("", "(let loop ((i (note 2)) (sum X)) (if (= i 0) sum (loop (- i 1) (+ sum (note i)))))"),
    ("", "((begin (note 24) +) X 1)"),
    ("(define (F n) (note n) (* (note X) n))", "(+ 1 (F 3))"),
    ("(define (F n) (if (= n 0) X (+ (F (- n 1)) (note n))))", "(F 2)"),
    ("(define (F e) (note (if (= e 2) X e)))", "(begin (for-each F '(1 2 3 4)) 0)"),
    ("(define (F e f) (note (if (= e 2) X f)))", "(begin (for-each F '(1 2 3) '(7 8 9)) 0)"),
    ("(define (F e) (note (if (= e 2) X e)))", "(apply - (map F '(1 2 3 4)))"),
    ("(define (F e f) (note (if (= e 2) X f)))", "(apply - (map F '(1 2 3) '(7 8 9)))"),
    ("(define (F e f g) (note (if (= e 2) X f)))", "(apply - (map F '(1 2 3) '(7 8 9) '(4 5 6)))"),
    ("(define (F e) (list e (note (if (= e 2) X e))))", "(apply - (append-map F '(1 2 3)))"),
    ("(define (F e) (note (if (= e 2) X e)))", "(vector-ref (vector-map F (vector 1 2 3)) 1)"),
    ("(define (F e) (note (if (= e 2) X e)))", "(begin (vector-for-each F (vector 1 2 3)) 0)"),
    ("(define (F e) (odd? (note (if (= e 2) X e))))", "(apply + (filter F '(1 2 3 4)))"),
    ("(define (F e) (odd? (note (if (= e 3) X e))))", "(apply + (remove F '(1 2 3 4)))"),
    ("(define (F e) (odd? (note (if (= e 2) X e))))", "(count F '(1 2 3 4))"),
    ("(define (F e) (even? (note (if (= e 3) X e))))", "(find F '(1 3 5 6))"),
    ("(define (F e) (and (even? (note (if (= e 3) X e))) e))", "(any F '(1 3 5 6))"),
    ("(define (F e) (note (if (= e 2) X e)))", "(every F '(1 2 3))"),
    ("(define (F e) (note (if (= e 2) X e)))", "(every F '(1 2))"),
    ("(define (F sum e) (- sum (note (if (= e 2) X e))))", "(fold-left F 0 '(1 2 3 4))"),
    ("(define (F e sum) (- sum (note (if (= e 2) X e))))", "(fold-right F 0 '(1 2 3 4))"),
    ("(define (F e sum) (- sum (note (if (= e 2) X e))))", "(reduce F 0 '(1 2 3 4))"),
];

/// The capture within each context in turn.
fn program(contexts: &[(&str, &str)]) -> String {
    let (mut definitions, mut expression) = (PRELUDE.to_owned(), CAPTURE.to_owned());
    for (index, context) in contexts.iter().enumerate() {
        let fill = |text: &str| text.replace('F', &format!("step{index}")).replace('X', &expression);
        definitions += &fill(context.0);
        expression = fill(context.1);
    }
    format!("{definitions} (list {expression})")
}

/// An expression within the bindings of a drawn frame, and of those that it extends.
fn within(text: &str, frame: &str, expression: String) -> String {
    let mut lines = text.lines().skip_while(|line| !line.starts_with(&format!("{frame} (")));
    let heading = lines.next().unwrap();
    let rows = lines.map_while(|line| line.strip_prefix("  ")?.split_once(": "));
    let bindings: String = rows.map(|(name, value)| format!("({name} '{value})")).collect();
    let expression = format!("(let ({bindings}) {expression})");
    match heading.split(", ").find_map(|part| part.strip_prefix("extends ")).unwrap() {
        "top level" => expression,
        parent => within(text, parent, expression),
    }
}

/// The work that a drawing lists, as one expression.
fn listed(text: &str, value: i32) -> String {
    let lines =
        text.lines().filter_map(|line| line.strip_prefix("  next: ").or(line.strip_prefix("  then: ")));
    lines.fold(value.to_string(), |before, line| {
        assert_eq!(line.matches('□').count(), 1, "{text}");
        let work = match line.rsplit_once(", in ") {
            Some((work, frame)) => within(text, frame, work.to_owned()),
            None => line.to_owned(),
        };
        format!("(let ((□ {before})) {work})")
    })
}

fn check(contexts: &[(&str, &str)], value: i32) {
    let (program, mut notebook) = (program(contexts), Notebook::new("lithp"));
    notebook.value(&program);
    let text = notebook.shown("%diagram saved frames=live code=none");
    let [resumed, read] = [format!("(saved {value})"), listed(&text, value)].map(|cell| {
        notebook.host.printed.clear();
        (notebook.value(&cell), notebook.host.printed.clone())
    });
    assert_eq!(resumed, read, "{program}\n{text}");
}

#[test]
fn each_kind_of_waiting_work_is_listed_truly() {
    CONTEXTS.iter().for_each(|&context| check(&[context], 6));
}

#[test]
fn a_receiver_in_a_case_is_still_to_be_called() {
    let cell = format!("%%diagram\n{PRELUDE} (case 7 ((7) => (begin {CAPTURE} note)))");
    says("scheme", &cell, &["next: (case 7 ((7) => (begin □ note)))"]);
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn resuming_a_drawn_continuation_does_the_work_that_it_lists(
        contexts in vec(select(CONTEXTS), 2..5),
        value in 0..8,
    ) {
        check(&contexts, value);
    }
}

#[test]
fn a_map_that_ran_unwatched_is_listed_as_any_other() {
    for call in
        ["map F '(1 2 3)", "map F '(1 2 3) '(4 5 6)", "for-each F '(1 2 3) '(4 5 6)", "vector-map F #(1 2 3)"]
    {
        // A call takes the shorter way from its second time on.
        let [first, second] = ["(run)", "(run) (run)"].map(|runs| {
            let mut notebook = Notebook::new("lithp");
            notebook.value(&format!(
                "(define k #f) (define (F e . more) (if (= e 2) (call/cc (lambda (c) (set! k c) 0)) e))
                 (define (run) (list ({call}))) {runs}"
            ));
            let text = notebook.shown("%diagram k");
            text.lines().filter(|line| line.contains("□")).collect::<Vec<_>>().join("\n")
        });
        assert!(first.contains("(3)") && first == second, "{first}\n{second}");
    }
}

#[test]
fn a_primitive_with_no_pattern_is_named_with_its_lists() {
    let cell =
        "%%diagram\n(define k #f) (sort '(3 1 2) (lambda (a b) (call/cc (lambda (c) (set! k c))) (< a b)))";
    says("lithp", cell, &["then: the rest of sort, with (3) (2) (1)"]);
}

#[test]
fn the_way_out_of_a_dynamic_extent_is_told_in_words() {
    let cell = "(define k #f) (define p (make-parameter 1)) (define (bye) 0)
        (define (keep) (call/cc (lambda (c) (set! k c) 1)))
        (define (f) (dynamic-wind bye (lambda () (parameterize ((p 2)) (guard (e (#t 0)) (keep)))) bye))
        (call-with-values f list)\n--\n%diagram k";
    let work = "next: put back the outer handlers
  then: put back the outer parameters
  then: on the way out, call bye
  then: give the values to list\n";
    says("scheme", cell, &[work]);
    says("scheme", &cell.replace("(call-with-values f list)", "(f) (call-with-values f list)"), &[work]);
}

#[test]
fn a_process_has_no_conditional_left_to_do_once_its_branch_is_over() {
    let cell = "(DEFINE (F X) (BLOCK (IF X (DIAGRAM) (F T)) (LIST X)))
                (BLOCK (START!PROCESS (CREATE!PROCESS 0)) (F T))";
    says("scheme75", cell, &["next: (LIST X), in E1"]);
}
