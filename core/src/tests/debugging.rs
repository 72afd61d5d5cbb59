//! Breakpoints, steps and what is shown at a stop. A line that ends in `;*` has a breakpoint.

use std::collections::VecDeque;

use super::{Notebook, Transcript};
use crate::debugger::Motion::{Continue, StepIn, StepOut, StepOver};
use crate::debugger::{Cause, Debugger, Motion, Orders, Scene};

type Look = Box<dyn FnMut(Cause, &mut dyn Scene) -> String>;

pub struct Student {
    orders: Orders,
    /// When these run out it continues.
    motions: VecDeque<Motion>,
    look: Look,
    seen: Vec<String>,
    /// Every line has a breakpoint, until the motions run out.
    is_restless: bool,
}

impl Debugger for Student {
    fn orders(&mut self) -> Orders {
        Orders { edition: (self.is_restless && self.motions.is_empty()).into(), ..self.orders }
    }

    fn breakpoints(&mut self, text: &str) -> Vec<usize> {
        let is_marked = |line: &str| line.ends_with(";*") || self.is_restless && !self.motions.is_empty();
        text.lines().zip(1..).filter(|(line, _)| is_marked(line)).map(|(_, number)| number).collect()
    }

    fn stop(&mut self, cause: Cause, scene: &mut dyn Scene) -> Motion {
        self.orders.wants_pause = false;
        self.seen.push((self.look)(cause, scene));
        self.motions.pop_front().unwrap_or(Continue)
    }
}

impl Student {
    fn new(motions: &[Motion], look: impl FnMut(Cause, &mut dyn Scene) -> String + 'static) -> Student {
        let (orders, motions) =
            (Orders { stops_at_errors: true, ..Orders::default() }, motions.to_vec().into());
        Student { orders, motions, look: Box::new(look), seen: Vec::new(), is_restless: false }
    }

    pub fn restless() -> Student {
        let look = |_, scene: &mut dyn Scene| {
            assert!(!scene.calls().is_empty());
            (0..scene.calls().len().min(3)).map(|call| scopes(scene, call)).collect()
        };
        let motions = [StepIn, StepIn, Continue, StepOver, StepIn, Continue, StepOut].repeat(3);
        Student { is_restless: true, ..Student::new(&motions, look) }
    }
}

fn rows(scene: &dyn Scene, call: usize, path: &[usize]) -> String {
    let rows = scene.rows(Some(call), path).into_iter();
    rows.map(|row| format!("{}={}", row.name, row.value)).collect::<Vec<_>>().join(", ")
}

fn scopes(scene: &dyn Scene, call: usize) -> String {
    let scopes = scene.rows(Some(call), &[]).into_iter().enumerate();
    scopes
        .map(|(index, scope)| format!("{}: {}", scope.name, rows(scene, call, &[index])))
        .collect::<Vec<_>>()
        .join("\n")
}

fn place(_: Cause, scene: &mut dyn Scene) -> String {
    let call = scene.calls().remove(0);
    format!("{} {}", call.line, if call.name == "top level" { "top" } else { &call.name })
}

/// What is seen at each stop, and how the last cell ends.
fn debugged(dialect: &str, cells: &str, student: Student) -> (Vec<String>, String) {
    let mut notebook = Notebook::new(dialect);
    notebook.host.student = Some(student);
    let outcome = cells.split("\n--\n").map(|cell| notebook.run(cell)).last().unwrap();
    (notebook.host.student.unwrap().seen, outcome.unwrap_or_else(|failure| failure.kind))
}

pub fn places(dialect: &str, cells: &str, motions: &[Motion]) -> String {
    debugged(dialect, cells, Student::new(motions, place)).0.join(" | ").to_lowercase()
}

/// The name and the scopes of every call, at each of the first few stops.
pub fn everything_at_each_stop(dialect: &str, cells: &str) -> String {
    let look = |_, scene: &mut dyn Scene| {
        let calls = scene.calls().into_iter().enumerate();
        calls
            .map(|(index, call)| format!("{}, line {}\n{}\n", call.name, call.line, scopes(scene, index)))
            .collect()
    };
    debugged(dialect, cells, Student::new(&[StepOut, StepIn, StepOver], look)).0.join("\n")
}

fn first_sight(dialect: &str, cells: &str, look: fn(&mut dyn Scene) -> String) -> String {
    debugged(dialect, cells, Student::new(&[], move |_, scene| look(scene))).0.remove(0)
}

/// The innermost call's scopes, without the top level.
pub fn frames(dialect: &str, cells: &str) -> String {
    let all = first_sight(dialect, cells, |scene| scopes(scene, 0));
    all.split("\ntop level").next().unwrap().to_owned()
}

const FACT: &str = "(define (fact n)
  (cond ((= n 0)
         1)
        (t (* n
              (fact (- n 1))))))";

fn marked(text: &str, line: usize) -> String {
    let mark = |(text, number)| format!("{text}{}", if number == line { " ;*" } else { "" });
    text.lines().zip(1..).map(mark).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_breakpoint_stops_once_each_time_that_its_line_is_reached() {
    for dialect in ["lithp", "equations", "dynamic", "lexical", "scheme75", "maclisp"] {
        let stops = |line| places(dialect, &format!("{}\n--\n(fact 2)", marked(FACT, line)), &[]);
        assert_eq!(stops(1), "1 (fact 2) | 1 (fact 1) | 1 (fact 0)", "{dialect}");
        assert_eq!(stops(2), "2 (fact 2) | 2 (fact 1) | 2 (fact 0)", "{dialect}");
        assert_eq!(stops(3), "3 (fact 0)", "{dialect}");
        assert_eq!(stops(4), "4 (fact 2) | 4 (fact 1)", "{dialect}");
        assert_eq!(stops(5), "5 (fact 2) | 5 (fact 1)", "{dialect}");
    }
}

#[test]
fn a_breakpoint_stops_on_either_arm_and_on_a_line_of_plain_operands() {
    let arms = "(define (f x)\n (if x\n 1 2)) ;*\n(f #t) (f #f)";
    assert_eq!(places("scheme", arms, &[]), "3 (f #t) | 3 (f #f)");
    assert_eq!(places("scheme", "(define (f a b)\n (cons a\n b)) ;*\n(f 1 2)", &[]), "3 (f 1 2)");
    assert_eq!(places("scheme", "(define (f)\n '(a\n b)) ;*\n(f)", &[]), "3 (f)");
}

#[test]
fn a_breakpoint_stops_in_each_turn_of_a_loop() {
    let prog = "(defun f (n) (prog ()\n a (cond ((= n 0) (return n))) ;*\n (setq n (- n 1)) (go a)))\n(f 2)";
    assert_eq!(places("maclisp", prog, &[]).matches("2 (f").count(), 3);
    assert_eq!(
        places("scheme", "(do ((i 0 (+ i 1))) ((= i 3))\n (newline)) ;*", &[]).matches("2 do").count(),
        3
    );
}

#[test]
fn every_kind_of_form_stops_at_its_lines() {
    let forms = [
        "(let ((a 1)\n(b 2))\n(list a)\nb)",
        "(let* ((a 1)\n(b 2))\n(list a)\nb)",
        "(letrec ((a 1)\n(b 2))\n(list a)\nb)",
        "(begin\n1\n(list 2))",
        "(when\n(list)\n(list 1)\n2)",
        "(and\n(list 1)\n(list 2))",
        "(or\n(not (list 1))\n(list 2))",
        "(case\n(car '(2))\n((1) 1) ((2)\n(list 2)))",
        "(cond\n((not (list)) 1)\n((list)\n(list 2)))",
        "(list\n(list 1)\n2)",
        "(let ()\n(define a 1)\n(set! a\n2)\na)",
        "(twice\n(list 1))",
        "(let-values (((a b)\n(values 1 2)))\n(list a)\nb)",
        "(guard (e (#t 1))\n(list 1)\n2)",
    ];
    for form in forms {
        for line in 1..=form.lines().count() {
            let start = "(define-syntax twice (syntax-rules ()\n((_ x) (cons 1 x))))\n--\n(define (f) 0";
            let stops = places("scheme", &format!("{start}\n{}\n)\n(f)", marked(form, line)), &[]);
            assert!(stops.starts_with(&format!("{} ", line + 1)), "line {line} of {form}: {stops}");
        }
    }
}

#[test]
fn a_breakpoint_stops_only_when_its_own_line_is_run() {
    assert_eq!(frames("lithp", "((lambda (x y)\n (cons x y)) ;*\n 1 2)"), "1. lambda: x=1, y=2");
    let result = "(do ((i 0 (+ i 1)))\n ((= i 2)\n i) ;*\n (list i))";
    assert_eq!(places("lithp", result, &[]), "3 do with i = 2");
    let choice = "(defmacro (either c a b) `(if ,c ,a ,b))\n(define (f n)\n (either (= n 0)\n 1 ;*\n (list n)))\n(f 2)";
    assert_eq!(places("lithp", choice, &[]), "");
    assert_eq!(places("scheme", "(letrec ((c (list 1\n car)) ;*\n (d 3)) c)", &[]), "2 top");
    assert_eq!(
        places("flubum", "(define (f n) ;*\n (list n))\n(f 2) ;*", &[]),
        "3 top | 1 ((lambda (n) ...) 2)"
    );
}

#[test]
fn lines_that_start_together_each_have_their_stop() {
    let all = "(define (f n) ;*\n (cond ;*\n ((= n 0) 1))) ;*\n(f 0)";
    assert_eq!(places("lithp", all, &[]), "1 (f 0) | 2 (f 0) | 3 (f 0)");
    let first = marked(&all.replace(";*", ""), 1);
    assert_eq!(places("lithp", &first, &[StepOver; 2]), "1 (f 0) | 2 (f 0) | 3 (f 0)");
}

#[test]
fn a_step_over_goes_through_a_loop_that_is_not_last() {
    let cell = "(define (f) 0 ;*\n (do ((i 0 (+ i 1))) ((= i 1))\n (display i))\n (newline))\n(f)";
    let lines = places("scheme", cell, &[StepOver; 6]);
    assert_eq!(lines, "1 (f) | 2 (f) | 3 in f: do with i = 0 | 2 in f: do with i = 1 | 2 (f) | 4 (f)");
}

#[test]
fn what_is_shown_is_what_the_call_has_now() {
    assert_eq!(places("lithp", "(define (f x)\n (set! x 9)\n x) ;*\n(f 2)", &[]), "3 (f 9)");
    let walled = "(define k 1)\n(define (f x) (list ((car (list (lambda (y)\n y))) ;*\n 2)))\n(f 3)";
    let seen = debugged("lithp+isolated", walled, Student::new(&[], |_, scene| scopes(scene, 0))).0.remove(0);
    assert!(seen.starts_with("1. lambda: y=2\ntop level: f=") && !seen.contains("k="), "{seen}");
}

#[test]
fn a_diagram_has_the_dynamic_chain() {
    for dialect in ["dynamic", "lithp+dynamic", "maclisp"] {
        let cell = "(define (g y)\n (list x y)) ;*\n(define (f x) (list (g 2)))\n(list (f 1))";
        let told = first_sight(dialect, cell, |scene| {
            let name = scene.rows(Some(0), &[0]).remove(0).name;
            scene.diagram(Some(0), &name, &mut Transcript::default()).text
        });
        assert!(told.contains("extends its caller E1"), "{dialect}: {told}");
    }
}

#[test]
fn a_breakpoint_outlasts_collections_and_a_redefined_primitive() {
    let cells =
        "(define (f n)\n (+ n 1)) ;*\n(f 1)\n--\n(define (+ a b) (make-vector 300000 0) a)\n(f 2) (f 3)";
    assert_eq!(places("lithp", cells, &[]), "2 (f 1) | 2 (f 2) | 2 (f 3)");
}

#[test]
fn a_breakpoint_stops_under_a_view_and_in_each_column() {
    for (magic, stops) in
        [("diagram", 1), ("step", 1), ("trace", 1), ("time", 1), ("compare lithp dynamic", 2)]
    {
        let cells = format!("{}\n--\n%%{magic}\n(fact 2)", marked(FACT, 3));
        assert_eq!(places("lithp", &cells, &[]), vec!["3 (fact 0)"; stops].join(" | "), "{magic}");
    }
}

#[test]
fn a_view_is_the_same_under_a_debugger() {
    for magic in ["diagram", "step", "trace"] {
        let shown = |student| {
            let mut notebook = Notebook::new("dynamic");
            notebook.host.student = student;
            notebook.shown(&format!("%%{magic}\n{FACT}\n(fact 3)"))
        };
        assert_eq!(shown(Some(Student::restless())), shown(None), "{magic}");
    }
}

const CALLS: &str = "(define (square x)
  (* x x))
(define (f a)
  (display a) ;*
  (let ((b (square a)))
    (display b)
    (square b)))
(display (f 2))
(newline)";

#[test]
fn steps_go_in_over_and_out() {
    let over = "4 (f 2) | 5 (f 2) | 6 (f 2) | 7 (f 2) | 8 top | 9 top";
    assert_eq!(places("scheme", CALLS, &[StepOver; 9]), over);
    let into = "4 (f 2) | 5 (f 2) | 2 (square 2) | 6 (f 2) | 7 (f 2) | 2 (square 4) | 8 top | 9 top";
    assert_eq!(places("scheme", CALLS, &[StepIn; 9]), into);
    let out = "4 (f 2) | 5 (f 2) | 2 (square 2) | 6 (f 2) | 8 top | 9 top";
    assert_eq!(places("scheme", CALLS, &[StepIn, StepIn, StepOut, StepOut, StepOut]), out);
}

#[test]
fn a_step_over_follows_a_loop_and_passes_any_other_call() {
    let cell = "(define (down n)\n (if (> n 0)\n (down (- n 1))))\n(down 1) ;*\n(down 0)";
    assert_eq!(places("scheme", cell, &[StepOver; 3]), "4 top | 5 top");
    let turns = "4 top | 2 (down 1) | 3 (down 1) | 2 (down 0)";
    assert_eq!(places("scheme", cell, &[StepIn, StepOver, StepOver]), turns);
}

#[test]
fn a_step_ends_with_its_cell() {
    assert_eq!(places("lithp", "(+ 1 2) ;*\n--\n(+ 3 4)", &[StepIn]), "1 top");
}

#[test]
fn a_pause_stops_a_loop() {
    let mut student = Student::new(&[], |cause, _| format!("{cause:?}"));
    student.orders.wants_pause = true;
    assert_eq!(debugged("lithp", "(+ 1 2)", student), (vec!["Pause".into()], "3".into()));
}

#[test]
fn an_error_stops_only_if_it_ends_the_cell() {
    let cells = "(define (f x)\n (car x))\n(guard (e (#t 0)) (f 1))\n--\n(+ 1 (f 2))";
    let (seen, outcome) = debugged("scheme", cells, Student::new(&[], |_, scene| rows(scene, 0, &[0])));
    assert_eq!(seen, ["the error=WrongType: car needs a pair, but got 2., x=2"]);
    assert_eq!(outcome, "WrongType");
}

#[test]
fn an_error_stops_in_a_check_that_does_not_expect_it() {
    let cell =
        "(define (f x)\n (car x))\n(check-error (f 1)) (check-expect (f 2) 0) (check-expect (f '(3)) 3)";
    let (seen, outcome) = debugged("scheme", cell, Student::new(&[], |_, scene| rows(scene, 0, &[0, 0])));
    assert_eq!(
        (&seen[..], &*outcome),
        (&["1=WrongType: car needs a, 2=pair, but got 2.".to_owned()][..], "CheckFailed")
    );
}

#[test]
fn a_line_that_ends_a_lambda_stops_only_inside_it() {
    let cell = "(define (f l)\n (map (lambda (x)\n (* x x)) l)) ;*\n(f '(1 2))";
    assert_eq!(places("scheme", cell, &[]), "3 ((lambda (x) ...) 1) | 3 ((lambda (x) ...) 2)");
}

#[test]
fn no_two_variables_have_one_label() {
    let cell = "(define (f x) (let ((x 2)) (let ((x 3))\n x))) ;*\n(f 1)";
    assert_eq!(frames("scheme", cell), "1. let: x=3\n2. let: x (shadowed)=2\n3. f: x (shadowed) #2=1");
}

#[test]
fn a_deep_stack_is_cut_and_says_so() {
    let cell = "(define (f n) (if (= n 0) (car n) (+ 1 (f (- n 1)))))\n(f 5000)";
    let last = first_sight("lithp", cell, |scene| scene.calls().pop().unwrap().name);
    assert_eq!(last, "(f 199), and 4,801 outer calls");
}

#[test]
fn the_scopes_are_the_dialects_chain() {
    let cell = "(define (apply-to f x) (f 10))
(define (scale x) (apply-to (lambda (y)
  (* x y)) ;*
  2))
(scale 3)";
    assert_eq!(frames("lithp", cell), "1. lambda: y=10\n2. scale: x=3");
    let dynamic = "1. lambda: y=10\n2. apply-to: f=#<procedure>, x=2\n3. scale: x (shadowed)=3";
    assert_eq!(frames("lithp+dynamic", cell), dynamic);
    let fluid = "(define (f a)\n a) ;*\n(let (((dynamic radix) 8)) (f 1))";
    assert_eq!(frames("lithp", fluid), "1. f: a=1\n2. fluids of let: radix (fluid)=8");
}

#[test]
fn a_frozen_top_level_is_shown_as_the_code_sees_it() {
    let cell = "(define k 1)\n(define (f)\n k) ;*\n(define k 2)\n(define later 3)\n(f)";
    let top = first_sight("lithp+frozen", cell, |scene| scopes(scene, 0));
    assert!(top.ends_with("top level: k=1"), "{top}");
}

#[test]
fn looking_and_evaluating_force_nothing_and_change_nothing() {
    let cell = "(define total 0)\n(define (f x)\n (list total)) ;*\n(f (begin (set! total 5) (list 1 2)))";
    let look = |_, scene: &mut dyn Scene| {
        let answers = ["(list (car x) total)", "(set! total 9)", "(car 1)", "1 2"];
        let answers = answers.map(|code| scene.evaluate(Some(0), code, &mut Transcript::default()));
        assert!(scene.diagram(Some(0), "x", &mut Transcript::default()).svg.is_some());
        format!("{}\n{}", answers.join("\n"), rows(scene, 0, &[0]))
    };
    let (seen, value) = debugged("lithp+need", cell, Student::new(&[], look));
    let expected = "(1 5)\n9\nIt ran on a copy, so nothing has been changed.
WrongType: car needs a pair, but got 1.\nReadError: Give one expression.
x=#<suspended (begin (set! total 5) (list 1 2))>";
    assert_eq!((&*seen[0], &*value), (expected, "(0)"));
}

#[test]
fn an_expression_is_evaluated_in_the_chosen_call() {
    let cell =
        "(define (f a) (let ((b 0)) (set! b (* a 2)) (+ 1 (g (+ a 1)))))\n(define (g a)\n a) ;*\n(f 3)";
    for dialect in ["lithp", "lithp+dynamic"] {
        let seen = first_sight(dialect, cell, |scene| {
            let asked = [(0, "a"), (1, "(list a b)")];
            asked.map(|(call, code)| scene.evaluate(Some(call), code, &mut Transcript::default())).join(" ")
        });
        assert_eq!(seen, "4 (3 6)", "{dialect}");
    }
}

#[test]
fn lists_vectors_records_and_closures_open() {
    let cell = "(define-record-type point (point x y) point? (x x-of) (y y-of))
(define (f a b c d e)
  a) ;*
(define ring (list 1))
(set-cdr! ring ring)
(f '(1 (2) . 3) (make-vector 101 7) (point 4 5) (let ((n 6)) (lambda () n)) ring)";
    let seen = first_sight("scheme", cell, |scene| {
        let paths: [&[usize]; 5] = [&[0, 0], &[0, 0, 1], &[0, 1, 100], &[0, 2], &[0, 3]];
        assert!(rows(scene, 0, &[0, 4, 100]).ends_with("199=1, rest=..."));
        paths.map(|path| rows(scene, 0, path)).join("\n")
    });
    assert_eq!(seen, "0=1, 1=(2), rest=3\n0=2\n100=7\nx=4, y=5\nn=6");
}
