//! `%%reduce`.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::Notebook;

const FACT: &str = "(DEFINE FACT (LAMBDA (N) (IF (= N 0) 1 (* N (FACT (- N 1))))))";

fn trace(dialect: &str, cell: &str) -> String {
    Notebook::new(dialect).shown(cell)
}

#[test]
fn a_recursion_swells_and_shrinks() {
    insta::assert_snapshot!(trace("scheme75", &format!("%%reduce\n{FACT}\n(FACT 3)")));
}

#[test]
fn a_wide_expression_is_indented_in_html_with_its_redex_marked() {
    let mut notebook = Notebook::new("lithp");
    let (yes, no) = ("y".repeat(40), "n".repeat(40));
    notebook.value(&format!("%%reduce\n(list (if (= 1 1) '{yes} '{no}))"));
    let display = &notebook.host.displays[0];
    let html = display.html.as_ref().unwrap();
    assert!(html.contains("(if (= 1 1)</span>\n          <span"), "{html}");
    assert!(html.contains(&format!("{no})</span>)</td>")), "{html}");
    assert!(display.text.contains(&format!("'{yes} '{no}")));
}

#[test]
fn an_iteration_keeps_its_size() {
    let cell = "%%reduce
        (DEFINE (SUM N) (LABELS ((ADD (LAMBDA (M ANS) (IF (= M 0) ANS (ADD (- M 1) (+ M ANS)))))) (ADD N 0)))
        (SUM 2)";
    insta::assert_snapshot!(trace("scheme75", cell));
}

#[test]
fn normal_order_copies_operands_and_renames_captors() {
    let cell = "%%reduce normal
        (define y 5)
        (define (adder x) (lambda (y) (+ x x y)))
        ((adder (* y 2)) 1)";
    insta::assert_snapshot!(trace("lithp", cell));
}

#[test]
fn a_free_name_is_left_standing() {
    let cell = "%%reduce\n(define (twice n k) (k (* 2 n)))\n(twice 4 answer)";
    let text = trace("lithp", cell);
    assert!(
        text.ends_with("=> (answer 8)\n\nNo definition of answer is visible, so it is left standing."),
        "{text}"
    );
}

#[test]
fn definitions_are_made_and_the_cell_has_its_value() {
    let mut notebook = Notebook::new("lithp");
    assert_eq!(notebook.value(&format!("%%reduce\n{FACT}\n(list (fact 3))")), "(6)");
    assert_eq!(notebook.value("(fact 5)"), "120");
}

#[test]
fn values_made_by_the_machine_are_written_out() {
    let mut notebook = Notebook::new("lithp");
    notebook.value(
        "(define (adder n) (lambda (x) (+ x n)))
         (define steps (list (adder 3) abs))
         (define ones (cons-stream 1 ones))
         (define (from n) (cons-stream n (from (+ n 1))))
         (define naturals (from 0))
         (stream-ref ones 3) (stream-ref naturals 2)",
    );
    for order in ["applicative", "normal"] {
        let mut reduced = |form| notebook.value(&format!("%%reduce {order}\n{form}"));
        assert_eq!(reduced("(map (lambda (f) (f -5)) steps)"), "(-2 5)");
        assert_eq!(reduced("(stream-ref (stream-map + ones naturals) 4)"), "5");
    }
}

#[test]
fn a_frozen_definition_sees_the_old_version() {
    let cell = "%%reduce\n(DEFINE (A) 1) (DEFINE (B) (A)) (DEFINE (A) 2) (LIST (A) (B))";
    assert_eq!(Notebook::new("frozen").value(cell), "(2 1)");
    assert_eq!(Notebook::new("late").value(cell), "(2 2)");
}

#[test]
fn a_trace_that_does_not_end_is_cut() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (spin) (spin)) (define (grow x) (list (grow x))) (define (one x) 1)");
    assert!(
        notebook
            .shown("%%reduce\n(one (spin))")
            .ends_with("The trace is cut after 5,000 steps. It may have no end.")
    );
    assert!(notebook.shown("%%reduce\n(grow 1)").ends_with("The next expression is too large to follow."));
    assert_eq!(notebook.value("%%reduce normal\n(one (spin))"), "1");
    notebook.host.polls_left = Some(500);
    assert_eq!(notebook.failure("%%reduce\n(spin)").kind, "Interrupted");
}

#[test]
fn what_substitution_cannot_model_is_refused_with_the_reason() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define n 0) (define (bump) (set! n (+ n 1))) (defmacro (same x) x)");
    for (form, reason) in [
        ("(+ 1 (bump))", "set! is a side effect"),
        ("(display 1)", "display has a side effect"),
        ("(call/cc abs)", "the rest of the computation"),
        ("(same 1)", "same is a macro"),
        ("((lambda (x) (eq? x x)) '(1))", "makes copies"),
    ] {
        let failure = notebook.failure(&format!("%%reduce\n{form}"));
        assert!(failure.kind == "NotReducible" && failure.message.contains(reason), "{failure:?}");
    }
    assert_eq!((notebook.value("n").as_str(), notebook.host.printed.as_str()), ("0", ""));
    assert_eq!(Notebook::new("equations").failure("%%reduce\n((LAMBDA (X) X) 1)").kind, "NotInDialect");
}

/// The value of a cell's last form under each order, or the kind of its error.
fn in_every_order(dialect: &str, cell: &str) -> [String; 3] {
    ["applicative", "normal", "need"].map(|order| {
        Notebook::new(dialect)
            .run(&format!("%%reduce {order}\n{cell}"))
            .unwrap_or_else(|failure| failure.kind.to_string())
    })
}

#[test]
fn the_dialects_own_rules_decide_the_answer() {
    for (dialect, cell, answer) in [
        ("lithp", "(define (member x l) #f) (case 1 ((1) 'one) (else 'other))", "one"),
        ("lithp", "(case (list 1) (((1)) 'same) (else 'other))", "other"),
        ("lithp", "(let ((if list)) (when 1 2))", "2"),
        ("lithp", "((lambda (y y) y) 1 2)", "1"),
        ("scheme75", "((lambda (y y) y) 1 2)", "2"),
        ("equations", "(define (wrap list) (list list)) (wrap 'gift)", "(GIFT)"),
        ("equations", "(define (f x) x) (f car)", "UnboundName"),
        ("lexical", "(let again ((n 1)) n)", "NotInDialect"),
        ("lexical", "((lambda () 1 2))", "NotInDialect"),
        ("lexical", "(if t 1 (let again ((n 1)) n))", "1"),
        ("suscons", "(car (cons 1 (car 0)))", "1"),
        ("lithp", "(stream-pair? (cons-stream 1 2))", "t"),
        ("lithp", "(cdr (cons-stream 1 2))", "NotReducible"),
        ("scheme75", "(assq nil (list nil car))", "NotReducible"),
        ("scheme75", "(apply 'print '(1))", "NotReducible"),
        ("feval2", "(define x 1) (define f (flambda (x) x)) (f 2)", "NotReducible"),
        ("lithp", "(define g (gensym)) (eq? g 'g0001)", "NotReducible"),
    ] {
        assert_eq!(in_every_order(dialect, cell), [answer; 3], "in {dialect}: {cell}");
    }
    assert_eq!(in_every_order("lithp+need", "((lambda (x) 1) (car 0))"), ["NotReducible", "1", "1"]);
    assert_eq!(in_every_order("lithp", "(letrec ((a (f)) (f (lambda () 1))) a)"), ["Unassigned", "1", "1"]);
}

#[test]
fn scheme_has_its_own_truth_and_its_other_forms_are_refused() {
    for (cell, answer) in [
        ("(list (if '() 1 2) (and) (or) (not '()) (eq? 'a 'A) (/ 3. 2))", "(1 #t #f #f #f 1.5)"),
        ("(list (any odd? '(2)) (every odd? '()) (assq 'a (list (cons 'b car))))", "(#f #t #f)"),
        ("(if (when #f 1) 'true 'false)", "true"),
        ("%dialect lithp\n(define (f) (if #f 1 '(#f #t)))\n%dialect scheme\n(f)", "(#f #t)"),
        ("(let ((lambda +)) (lambda 1 2))", "3"),
        ("(define-syntax one (syntax-rules () ((_ . x) 1))) (one . 2)", "NotReducible"),
        ("(define-record-type point (make x) point? (x x-of)) (x-of (make 1))", "NotReducible"),
        ("(let-values (((a) 1)) a)", "NotReducible"),
        ("(guard (e (#t 1)) (car 0))", "NotReducible"),
        ("(length '#0=(a . #0#))", "NotReducible"),
    ] {
        assert_eq!(in_every_order("scheme", cell), [answer; 3], "{cell}");
    }
}

#[test]
fn a_primitive_is_refused_just_when_identity_would_change_its_answer() {
    for (cell, answer) in [
        ("(define (mem x) (memq x (list 1 x))) (mem '(a))", "NotReducible"),
        ("(let ((s \"s\")) (assv s (list (cons s 1))))", "NotReducible"),
        ("(let ((x 1.5)) (eq? x x))", "NotReducible"),
        ("(let ((x 1.5)) (eqv? x x))", "t"),
        ("(memq 'b '((a) b (a)))", "(b (a))"),
        ("(member '(a) '(1 (a)))", "((a))"),
        ("(eq? '(a) '(b))", "()"),
    ] {
        assert_eq!(in_every_order("lithp", cell), [answer; 3], "{cell}");
    }
}

#[test]
fn two_meanings_never_have_one_spelling() {
    let cell = "%%reduce\n(define old-abs abs) (define (abs x) (* 10 (old-abs x))) (abs -2)";
    assert!(trace("lithp", cell).contains("=> (* 10 (#<primitive abs> -2))"));
    assert_eq!(Notebook::new("lithp").value(cell), "20");
    let text = trace("frozen", "%%reduce\n(DEFINE (A) 1) (DEFINE (A) (+ (A) 1)) (A)");
    assert!(text.contains("where A_1 is (LAMBDA () 1)") && text.contains("=> (+ (A_1) 1)"), "{text}");
    let text =
        trace("lithp", "%%reduce need\n(define y 5) (define (g) y) ((lambda (y) (+ (g) y y)) (+ 1 2))");
    assert!(text.contains("call g, renaming y to y_1") && text.contains("=> (+ y y_1 y_1)"), "{text}");
}

#[test]
fn an_undefined_name_that_is_dropped_is_noted() {
    assert!(trace("lithp", "%%reduce\n((lambda (x) 1) typo)").contains("No definition of typo is visible"));
    assert!(!trace("lithp", "%%reduce\n(if #t 1 typo)").contains("No definition"));
}

#[test]
fn nesting_goes_as_deep_as_the_manual_says() {
    let nested = |depth| format!("{}0{}", "(+ 1 ".repeat(depth), ")".repeat(depth));
    assert_eq!(in_every_order("lithp", &nested(250)), ["250"; 3]);
    assert_eq!(in_every_order("lithp", &nested(251)), ["TooLarge"; 3]);
    assert_eq!(Notebook::new("lithp").value(&format!("%%reduce\n(define (f) {}) (f)", nested(249))), "249");
}

#[test]
fn a_let_star_of_many_names_is_traced_to_its_end() {
    let bindings: String = (0..600).map(|n| format!("(a{n} {})", n % 10)).collect();
    assert_eq!(Notebook::new("lithp").value(&format!("%%reduce\n(let* ({bindings}) (+ a1 a599))")), "10");
}

#[test]
fn need_shares_an_operand_and_reduces_it_once() {
    let cell = "%%reduce need
        (define (square x) (* x x))
        (define (pick a b unused) (square (square (+ a b))))
        (pick 1 2 (car 0))";
    insta::assert_snapshot!(trace("lithp", cell));
}

#[test]
fn need_shares_the_parts_of_a_pair_and_the_values_of_a_letrec() {
    let additions = |cell: &str| {
        trace("lithp", &format!("%%reduce need\n{cell}")).matches("primitive, for every").count()
    };
    assert_eq!(additions("(let ((p (cons (+ 1 2) (car 0)))) (* (car p) (car p)))"), 1);
    assert_eq!(additions("(letrec ((a (+ 1 2)) (f (lambda () a))) (* (f) (f)))"), 1);
    let value = |cell: &str| in_every_order("lithp", cell)[2].clone();
    assert_eq!(value("(letrec ((ones (cons 1 ones))) (list-ref ones 3))"), "1");
    assert_eq!(value("(letrec ((a (+ b 1)) (b (+ a 1))) a)"), "CircularSuspension");
    let doubled = format!("(define (double x) (+ x x)) {}1{}", "(double ".repeat(30), ")".repeat(30));
    assert_eq!(in_every_order("lithp", &doubled), ["1073741824", "", "1073741824"]);
}

const NUMERALS: &str = "(define two (lambda (f) (lambda (x) (f (f x)))))
    (define (succ n) (lambda (f) (lambda (x) (f ((n f) x)))))
    (define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))";

#[test]
fn normal_order_goes_on_under_a_lambda() {
    insta::assert_snapshot!(trace("lithp", &format!("%%reduce normal\n{NUMERALS} (succ two)")));
}

#[test]
fn under_a_lambda_nothing_is_captured_recursion_is_left_and_so_are_errors() {
    for (form, normal_form) in [
        ("(two two)", "(lambda (x) (lambda (x_1) (x (x (x (x x_1))))))"),
        ("(lambda (y) ((lambda (x) (lambda (y) (x y))) y))", "(lambda (y) (lambda (y_1) (y y_1)))"),
        ("(lambda (n) (+ (fact n) (fact (+ 1 2))))", "(lambda (n) (+ (fact n) (fact 3)))"),
        ("(lambda (x) (if x (car 0) (+ 1 2)))", "(lambda (x) (if x (car 0) 3))"),
        ("(list (lambda (f) (map f (cdr '(1 2)))))", "(list (lambda (f) (map f '(2))))"),
    ] {
        let text = trace("lithp", &format!("%%reduce normal\n{NUMERALS} {form}"));
        assert!(text.ends_with(&format!("=> {normal_form}")), "{text}");
    }
    for order in ["applicative", "need"] {
        assert!(trace("lithp", &format!("%%reduce {order}\n(lambda () (+ 1 2))")).contains(" 0 steps"));
    }
}

#[test]
fn an_error_comes_after_the_steps_that_led_to_it() {
    let mut notebook = Notebook::new("lithp");
    assert_eq!(notebook.failure("%%reduce\n(car (+ 1 2))").kind, "WrongType");
    assert!(notebook.host.displays[0].text.ends_with("=> (car 3)"));
}

#[test]
fn markup_stays_text() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("%%reduce\n(car '(\"<script>\" |<b>|))");
    let html = notebook.host.displays[0].html.as_ref().unwrap();
    assert!(html.contains("&lt;script&gt;") && !html.contains("<script"));
}

/// Expressions with integer values, whose few names are often shadowed and captured.
pub fn programs() -> impl Strategy<Value = String> {
    let name = || prop::sample::select(vec!["x", "y", "z"]);
    let leaf = prop_oneof![(-3..9_i32).prop_map(|n| n.to_string()), name().prop_map(str::to_owned)];
    let shapes = vec![
        "(+ A B)",
        "(- A (* B C))",
        "(if (< A B) C V)",
        "(cond ((= A 1) B) ((not (> V 2)) C) (else V))",
        "(or (and (odd? A) B) C)",
        "(let ((V A)) B)",
        "(let* ((V A) (W B)) C)",
        "(((lambda (V) (lambda (W) A)) B) C)",
        "(twice (lambda (V) A) B)",
        "(shift A)",
        "(cadr (cons A (list B C)))",
        "(apply + (map (lambda (V) A) (list B C)))",
        "(fold-left - A (filter odd? (list B C)))",
        "(reduce - A (reverse (append (list B) (list C V))))",
        "((lambda (V . rest) (+ V (length rest))) A B)",
        "(let again ((n 2) (V A)) (if (= n 0) V (again (- n 1) B)))",
        "((lambda () (define k A) (define (add V) (+ k B)) (add C)))",
        "(stream-ref (cons-stream A (cons-stream B (spin))) 1)",
    ];
    leaf.prop_recursive(3, 12, 3, move |inner| {
        (prop::sample::select(shapes.clone()), [inner.clone(), inner.clone(), inner], name(), name())
            .prop_map(|(shape, [a, b, c], v, w)| {
                shape.replace('V', v).replace('W', w).replace('A', &a).replace('B', &b).replace('C', &c)
            })
    })
}

pub const PRELUDE: &str = "(define x 1) (define y 2) (define z 3) (define (spin) (spin))
    (define (twice f x) (f (f x))) (define shift (let ((y 10)) (lambda (z) (+ x y z))))";

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(349), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_order_ends_in_the_machines_value(program in programs()) {
        let mut notebook = Notebook::new("lithp");
        notebook.value(PRELUDE);
        let expected = notebook.value(&program);
        prop_assert_eq!(&notebook.value(&format!("%%reduce\n{program}")), &expected);
        prop_assert_eq!(&notebook.value(&format!("%%reduce need\n{program}")), &expected);
        let normal = notebook.value(&format!("%%reduce normal\n{program}"));
        prop_assume!(!notebook.host.displays[0].text.contains("The trace is cut"));
        prop_assert_eq!(normal, expected);
    }
}
