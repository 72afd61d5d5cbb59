//! `%%expand`, and how the other views show what macros make.

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::sample::select;

use super::Notebook;
use super::diagrams::says;
use super::random::filled;
use crate::views::diagram::draw::tests::seeded;

const OR: &str = "(define-syntax my-or
  (syntax-rules () ((_) #f) ((_ e) e) ((_ e rest ...) (let ((t e)) (if t t (my-or rest ...))))))";
const SWAP: &str =
    "(define-syntax swap! (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp)))))";

/// The names `t`, `u`, `list` and `if` are bound and used by macros and by their callers alike. `X` is a name to bind.
#[rustfmt::skip]
const SHAPES: &[&str] = &[
    "(list @ @)", "(if @ @ @)", "(let ((t @)) (list @ t))", "(let ((u @) (t 7)) @)", "((lambda (X . rest) @) @)",
    "(let ((list vector)) @)", "(let ((if list)) @)", "(let () (define (f t) @) (f @))", "(let* ((X @) (u @)) @)",
    "(or #f @ @)", "(cond (@ => (lambda (u) @)) (else @))", "(guard (t (#t @)) (raise @))", "(my-or #f @ @)",
    "(M X @ @)", "(M t @ @)", "(M u @ @)",
];

fn any_expression(leaves: &'static str) -> impl Strategy<Value = String> {
    let leaf = select(Vec::from_iter(leaves.split(' '))).prop_map(String::from);
    leaf.prop_recursive(3, 6, 2, |part| (select(SHAPES), [part.clone(), part.clone(), part]).prop_map(filled))
}

/// The last step as a program of its own. A marked name that it does not bind is given its top-level meaning.
fn last_step(text: &str) -> Option<String> {
    let lines = text
        .rsplit_once("Nothing is left to expand.\n")?
        .1
        .lines()
        .take_while(|line| line.starts_with("      "));
    let subscript = |c: char| ('₀'..='₉').contains(&c).then(|| format!("_{}", c as u32 - '₀' as u32));
    let form: String =
        Vec::from_iter(lines).join("\n").chars().map(|c| subscript(c).unwrap_or(c.into())).collect();
    let meaning = |word: &str| match word.split_once('_')?.0 {
        "if" => Some(format!("(define-syntax {word} (syntax-rules () ((_ . rest) (if . rest))))")),
        plain @ ("t" | "u" | "list") => Some(format!("(define {word} {plain})")),
        _ => None,
    };
    Some(form.split(['(', ')', ' ', '\n']).filter_map(meaning).collect::<String>() + &form)
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_last_step_gives_what_the_cell_gives(
        templates in [any_expression("a b x t u 't"), any_expression("a b x t u 1")],
        operands in [any_expression("t u 2 'u"), any_expression("t u 3")],
        (dialect, forms) in (select(&["scheme", "scheme", "scheme+unhygienic"][..]), select(&["", "let or cond let* one two my-or"][..])),
        call in select(&["(two t @ @)", "(two list @ @)", "(let ((t 4) (u 5) (list vector)) (two u @ @))"][..]),
    ) {
        let defined = |name: &str, inner: &str, template: &str| {
            let template = template.replace('X', "x").replace('M', inner);
            format!("(define-syntax {name} (syntax-rules () ((_ x a b) (let ((x 6)) {template}))))")
        };
        let macros = [OR, &defined("one", "list", &templates[0]), &defined("two", "one", &templates[1])].concat();
        let [first, second] = operands.map(|operand| operand.replace('X', "u").replace('M', "one"));
        let cell = filled((call, [first, second, String::new()]));
        let [mut notebook, mut plain] = [dialect, "scheme"].map(Notebook::new);
        notebook.value(&format!("(define t 8) (define u 9) {macros}"));
        plain.value("(define t 8) (define u 9)");
        let outcome = |notebook: &mut Notebook, cell: &str| notebook.run(cell).map_err(|failure| failure.kind);

        let (steps, wanted) = (notebook.shown(&format!("%%expand {forms}\n{cell}")), outcome(&mut notebook, &cell));
        prop_assume!(!steps.contains("is cut after"));
        let program = last_step(&steps).unwrap_or_else(|| panic!("{steps}"));
        prop_assert_eq!(&outcome(&mut plain, &program), &wanted, "{}\n{}\n{}", macros, cell, program);
        let as_data = format!("(eval (macroexpand '{cell}))");
        prop_assert_eq!(&outcome(&mut notebook, &as_data), &wanted, "{}\n{}", macros, cell);
    }
}

#[test]
fn each_step_tells_its_rule_and_why_no_name_is_captured() {
    let cell = format!(
        "%%expand\n{OR} (let ((t 5)) (my-or #f t))
         (define-syntax define-scaler
           (syntax-rules () ((_ name factor) (define-syntax name (syntax-rules () ((_ x) (let ((n x)) (* n factor))))))))
         (define-scaler times-n n)
         (let ((n 3)) (times-n n))
         (define-syntax for (syntax-rules (in) ((_ (x y) in l) 1) ((_ x) 2) ((_ x in l) 3)))
         (for a of b)"
    );
    assert_snapshot!(Notebook::new("scheme").shown(&cell));
}

#[test]
fn capture_is_pointed_out_and_a_comparison_sees_it() {
    let (mut notebook, call) = (Notebook::new("scheme"), "(let ((tmp 1) (y 2)) (swap! tmp y))");
    let capture = "Capture: your `tmp` now refers to the macro's `tmp`.";
    let both = notebook.shown(&format!("%%compare scheme scheme+unhygienic\n%%expand\n{SWAP} {call}"));
    let (hygienic, other) = both.split_once("In scheme+unhygienic:").unwrap();
    assert!(
        hygienic.contains("differs from") && !hygienic.contains(capture) && other.contains(capture),
        "{both}"
    );
    let harmless =
        notebook.shown(&format!("%%compare scheme scheme+unhygienic\n%%expand\n{SWAP} (swap! x y)"));
    assert!(!harmless.contains("differs"), "{harmless}");

    let by_procedure = "%%expand\n(defmacro (swap! a b) `(let ((tmp ,a)) (setq ,a ,b) (setq ,b tmp)))";
    assert!(Notebook::new("lithp").shown(&format!("{by_procedure} {call}")).contains(capture));
}

#[test]
fn it_serves_every_kind_of_macro() {
    for (dialect, cell, result) in [
        (
            "scheme",
            "(define-syntax m (er-macro-transformer (lambda (f r c) `(,(r 'let) ((,(r 'v) 1)) ,(cadr f))))) (m v)",
            "(let ((v₁ 1)) v)",
        ),
        (
            "scheme",
            "(let ((x 1)) (let-syntax ((m (syntax-rules () ((_) x)))) (lambda (x) (m))))",
            "(lambda (x) x₁)",
        ),
        (
            "scheme",
            "(define-syntax d (syntax-rules () ((_ x) (define x 1)))) (define (f) (d y) y)",
            "(define (f) (define y 1) y)",
        ),
        (
            "scheme",
            "(define-syntax m (syntax-rules () ((_ x) (syntax-error \"no use for\" x)))) (m 1)",
            "\n   no use for 1",
        ),
        ("seval", "(defmacro (twice e) `(list ,e ,e)) (twice (twice 1))", "(LIST (LIST 1 1) (LIST 1 1))"),
        ("bseval", "(macrolet (((m e) `(car ,e))) (m x))", "(CAR X))"),
        ("bseval", "(lambda (n) (macrolet (((m) n)) (m)))", "has no value until the program runs"),
        (
            "maclisp",
            "(defun m macro (f) (cadr f)) (defun q fexpr (l) l) (defun g () (list (q (m 1)) (m 2)))",
            "(LIST (Q (M 1)) 2)",
        ),
        ("femto", "(car 1)", "`femto` has no macros"),
    ] {
        let text = Notebook::new(dialect).shown(&format!("%%expand\n{cell}"));
        assert!(text.contains(result), "{text}");
    }
}

#[test]
fn built_in_forms_and_a_librarys_macros_are_opened_only_on_request() {
    let mut notebook = Notebook::new("scheme");
    notebook.value(&format!(
        "(define-library (own) (export swap!) (import (scheme base)) (begin {SWAP})) (import (own))"
    ));
    let mut shown = |options| notebook.shown(&format!("%%expand {options}\n(when a (swap! a tmp))"));
    assert!(shown("").starts_with("This cell uses none of your macros."));
    assert!(shown("swap!").contains("(when a (let ((tmp₁ a)) (set! a tmp) (set! tmp tmp₁)))"));
    assert!(shown("forms=all").contains("(if a (begin ((lambda (tmp₁) (set! a tmp) (set! tmp tmp₁)) a)))"));
    let by_racket =
        Notebook::new("racket").shown("%%expand match\n(struct point (x)) (match p [(list a) a])");
    assert!(by_racket.contains("(pair? v₁)") && !by_racket.contains("point"), "{by_racket}");
    assert_eq!(shown("swop!"), "No use of a macro `swop!` was seen.");
}

#[test]
fn only_definitions_are_run() {
    let mut notebook = Notebook::new("scheme");
    let text = notebook.shown(&format!(
        "%%expand\n{OR} (define-syntax def (syntax-rules () ((_ name . more) (begin (define name (my-or 1)) . more))))
         (def x) (display 1) (set! x 2) (def y (display 2))"
    ));
    assert!(text.contains("its definitions have not been made") && notebook.host.printed.is_empty());
    assert_eq!((&*notebook.value("x"), &*notebook.failure("y").kind), ("1", "UnboundName"));
}

#[test]
fn an_endless_expansion_is_cut_with_a_note() {
    let mut notebook = Notebook::new("scheme");
    for template in ["(loop x)", "(loop (x x))", "(list (loop x))", "(begin (define a 1) (loop x))"] {
        notebook.value(&format!("(define-syntax loop (syntax-rules () ((_ x) {template})))"));
        assert!(notebook.shown("%%expand\n(loop 1)").contains("is cut after"), "{template}");
    }
    assert!(
        notebook.shown("%%expand\n(defmacro (again) '(again)) (again)").contains("is cut after 100 steps")
    );
    assert_eq!(notebook.value("(+ 1 2)"), "3");
}

#[test]
fn every_view_gives_a_name_the_same_subscript() {
    let mut notebook = Notebook::new("racket");
    notebook.value(OR);
    let cell = "(define (f t) (my-or #f 0) (my-or #f (list (my-or 7 t)) t)) (f 1)";
    for (view, parts) in [
        ("expand", ["(let ((t₃ (list (let ((t₄ 7))", "(let ((t₂ #f))"]),
        ("diagram", ["t₃: #0=(7)", "t₄: 7"]),
        ("step", ["enter let with t₃ = (7)", "look up t₄ ⇒ 7"]),
        ("trace", ["| expand (my-or #f 0) ⇒ (let ((t₁ #f))", "| expand (my-or 7 t) ⇒ (let ((t₄ 7))"]),
    ] {
        let text = notebook.shown(&format!("%%{view}\n{cell}"));
        let words = Vec::from_iter(text.split_whitespace()).join(" ");
        assert!(parts.iter().all(|part| words.contains(part)), "{text}");
    }
}

#[test]
fn a_continuation_keeps_its_work_inside_a_template() {
    let prelude = "(define k #f) (define (c) (call/cc (lambda (x) (set! k x) 1))) (define (id x) x)";
    for (template, operand, work) in [
        ("(let ((v (id 3))) (id 0) (+ v (id 4) e (id 'v)))", "(c)", "(list (+ v₁ 4 □ (id 'v))), in E1"),
        ("(begin e e (id 1))", "(if k 0 (id (c)))", "(list (begin (id □) (if k 0 (id (c))) (id 1)))"),
        ("(begin e e (id 1))", "(id (c))", "(list (begin (id □) (id 1)))"),
        ("(cond ((id #f) 0) ((c) e) (else 2))", "7", "(list (cond (□ 7) (else 2)))"),
        (
            "(let loop ((n 1)) (when (> n 0) (c) e (loop (- n 1))))",
            "7",
            "(begin □ 7 (loop₁ (- n₁ 1))), in E2",
        ),
    ] {
        let cell = format!(
            "{prelude} (define-syntax m (syntax-rules () ((_ e) {template}))) (list (m {operand}))\n--\n%diagram k"
        );
        says("scheme", &cell, &[&format!("next: {work}")]);
    }
}

#[test]
fn definitions_that_a_macro_makes_in_a_body_are_shown_and_a_librarys_loop_is_not() {
    let program = "(define k #f) (define (c) (call/cc (lambda (x) (set! k x) 1)))
        (define-library (own) (export twice) (import (scheme base))
          (begin (define-syntax twice (syntax-rules () ((_ e) (let loop ((n 2)) (when (> n 0) e (loop (- n 1)))))))))
        (import (own))
        (define-syntax def (syntax-rules () ((_ x e) (begin (define y 2) (define x (+ y (* 2 e))) (set! y 0)))))
        (define (f) (def a (twice-c)) (def b (c)) (list a b))
        (define (twice-c) (twice (c)) 1)
        (f)";
    says(
        "scheme",
        &format!("{program}\n--\n%diagram k"),
        &["next: (begin (begin (define b (+ 2 (* 2 □))) (set! y₂ 0)) (list a b))"],
    );
    for view in ["trace", "diagram code=none"] {
        let text = Notebook::new("scheme").shown(&format!("%%{view}\n{program}"));
        assert!(text.contains("y₂") && !text.contains("loop"), "{text}");
    }
}

#[test]
fn a_name_that_is_both_bound_and_free_is_explained_place_by_place() {
    let text = Notebook::new("scheme").shown(
        "%%expand\n(define-syntax lt (syntax-rules () ((_ e) (let ((y y)) (+ y e))))) (let ((y 2)) (lt y))",
    );
    assert!(text.contains("Where the macro binds it, `y₁` is the macro's own name"), "{text}");
    assert!(text.contains("Outside the macro's binding of it, `y₁` means what `y` meant"), "{text}");
}

#[test]
fn a_subscript_that_the_user_typed_is_not_given_out() {
    let text = Notebook::new("scheme").shown(&format!("%%expand\n{OR} (let ((t₁ 5)) (my-or #f t₁))"));
    assert!(text.contains("(let ((t₂ #f)) (if t₂ t₂ t₁))"), "{text}");
}
