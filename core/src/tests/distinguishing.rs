//! `%distinguish`.

use super::Notebook;
use crate::dialect::{Dialect, Scope};

/// Lexical scope, with `set!`. Each slip below replaces one piece of its text.
const INTERPRETER: &str = "
(define (evaluate e r)
  (cond ((symbol? e) (cdr (assq e r)))
        ((not (pair? e)) e)
        (else
         (case (car e)
           ((quote) (cadr e))
           ((if) (if (evaluate (cadr e) r) (evaluate (caddr e) r) (evaluate (cadddr e) r)))
           ((lambda) (list (cadr e) (caddr e) r))
           ((let) (evaluate (caddr e) (extend (map car (cadr e)) (each (map cadr (cadr e)) r) r)))
           ((and) (and (evaluate (cadr e) r) (evaluate (caddr e) r)))
           ((or) (or (evaluate (cadr e) r) (evaluate (caddr e) r)))
           ((begin) (last (each (cdr e) r)))
           ((set!) (set-cdr! (assq (cadr e) r) (evaluate (caddr e) r)))
           (else (let ((f (evaluate (car e) r))) (call f (each (cdr e) r) r)))))))
(define (each es r) (map (lambda (e) (evaluate e r)) es))
(define (extend names values r) (append (map cons names values) r))
(define (call f values r) (if (pair? f) (evaluate (cadr f) (extend (car f) values (caddr f))) (apply f values)))
(define (run e) (evaluate e (extend '(+ - = cons car cdr) (list + - = cons car cdr) '())))
%dialect mine by run";

#[rustfmt::skip]
const SLIPS: [(&str, &str, Option<&str>); 10] = [
    ("(and (evaluate (cadr e) r) (evaluate (caddr e) r))", "(every identity (each (cdr e) r))", None),
    ("(or (evaluate (cadr e) r) (evaluate (caddr e) r))", "(if (or (evaluate (cadr e) r) (evaluate (caddr e) r)) #t #f)", None),
    ("(or (evaluate (cadr e) r) (evaluate (caddr e) r))", "(evaluate (list 'if (cadr e) (cadr e) (caddr e)) r)", None),
    ("values (caddr f))", "values r)", Some("lithp+dynamic")),
    ("(caddr e) r))\n           ((let)", "(caddr e) (map (lambda (b) (cons (car b) (cdr b))) r)))\n ((let)", None),
    ("(append (map cons names values) r)", "(append r (map cons names values))", None),
    ("(if (evaluate (cadr e) r) (evaluate (caddr e) r) (evaluate (cadddr e) r))", "(apply (lambda (a b c) (if a b c)) (each (cdr e) r))", None),
    ("(extend (map car (cadr e)) (each (map cadr (cadr e)) r) r)", "(fold-left (lambda (r b) (extend (list (car b)) (each (cdr b) r) r)) r (cadr e))", None),
    ("(call f (each (cdr e) r) r)", "(call f (reverse (each (cdr e) r)) r)", None),
    ("(if (evaluate (cadr e) r) (ev", "(if (not (memv (evaluate (cadr e) r) '(0 ()))) (ev", None),
];

/// The cell in a report, after checking that it shows a difference when it is pasted.
#[track_caller]
fn pasted(notebook: &mut Notebook, report: &str) -> String {
    let start = report.find("%%compare").filter(|_| !report.starts_with("No difference between"));
    let cell = report[start.unwrap_or_else(|| panic!("{report}"))..].split("\n\n").next().unwrap();
    assert!(notebook.shown(cell).contains('≠'), "{report}");
    assert!(cell.lines().count() <= 8 && cell.len() < 220, "{report}");
    cell.to_owned()
}

#[test]
fn the_report_on_two_scope_rules_is_the_same_each_time() {
    let mut notebook = Notebook::new("lithp");
    let report = notebook.shown("%distinguish lexical dynamic");
    assert_eq!(notebook.shown("%distinguish lexical dynamic"), report);
    insta::assert_snapshot!(report);
}

#[test]
fn each_classic_slip_is_found() {
    for (right, wrong, twin) in SLIPS {
        assert_eq!(INTERPRETER.matches(right).count(), 1, "{right}");
        let mut notebook = Notebook::new("lithp");
        notebook.value(&INTERPRETER.replace(right, wrong));
        let report = notebook.shown("%distinguish lithp mine");
        pasted(&mut notebook, &report);
        assert!(twin.is_none_or(|twin| report.contains(&format!("`{twin}`"))), "{report}");
    }
}

#[test]
fn nothing_is_found_in_a_correct_interpreter() {
    let mut notebook = Notebook::new("lithp");
    notebook.value(INTERPRETER);
    let report = notebook.shown("%distinguish lithp mine");
    assert!(
        report.starts_with("No difference between") && report.contains("agreed with `lithp`"),
        "{report}"
    );
}

#[test]
fn each_rule_is_told_from_its_absence() {
    let scheme = Dialect::parse("scheme").unwrap();
    for (_, _, neighbour) in scheme.neighbours().filter(|(_, modifier, _)| modifier.is_a_rule()) {
        let mut notebook = Notebook::new("lithp");
        let report = notebook.shown(&format!("%distinguish scheme {neighbour}"));
        pasted(&mut notebook, &report);
        // To hide variables is all that one rule does.
        assert!(!report.contains("fails") || neighbour.scope == Scope::Isolated, "{report}");
    }
}

/// `LITHP_ALL_PAIRS=1` tries every pair that shares a notation, and not only those that are next to each other.
#[test]
fn built_in_dialects_are_told_apart() {
    let reach = if std::env::var_os("LITHP_ALL_PAIRS").is_some() { usize::MAX } else { 1 };
    for (index, first) in Dialect::all().enumerate() {
        for second in Dialect::all().skip(index + 1).filter(|it| it.notation == first.notation).take(reach) {
            let mut notebook = Notebook::new("lithp");
            let report = notebook.shown(&format!("%distinguish {first} {second}"));
            pasted(&mut notebook, &report);
        }
    }
}

#[test]
fn a_search_leaves_the_top_level_alone_and_can_be_interrupted() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define x 'mine) (define y 'mine) (define (h) 'mine)");
    let report = notebook.shown("%distinguish frozen late");
    let cell = pasted(&mut notebook, &report);
    notebook.value(cell.split_once('\n').unwrap().1);
    assert_eq!(notebook.value("(list x y (h))"), "(mine mine mine)");
    notebook.host.polls_left = Some(2000);
    assert_eq!(notebook.failure("%distinguish lithp lithp").kind, "Interrupted");
}
