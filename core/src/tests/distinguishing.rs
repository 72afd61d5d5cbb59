//! `%distinguish`.

use super::Notebook;
use crate::dialect::{Dialect, Scope};

const INTERPRETER: &str = include_str!("interpreter.scm");

/// A piece of the interpreter's text, and a mistake to put in its place.
#[rustfmt::skip]
const SLIPS: [(&str, &str); 40] = [
    ("((not test) (choose", "(test (choose"),
    ("((if) (branch (evaluate (cadr e) r) (cddr e) r))", "((if) (let ((vs (each (cdr e) r))) (if (car vs) (cadr vs) (last vs))))"),
    ("((quote) (cadr e))", "((quote) (cdr e))"),
    ("(list + - *", "(list * - *"),
    ("(list + - * = < >", "(list + - * = < >="),
    ("(add! target (evaluate (car body) r) r)", "(add! target 0 r)"),
    ("(vector names body home)", "(vector names body (map (lambda (f) (cons 'frame (cdr f))) home))"),
    ("vals (vector-ref f 2))", "vals caller)"),
    ("vals (vector-ref f 2))", "vals top)"),
    ("(vector names body home)", "(vector names body (map (lambda (f) (cons 'frame (map (lambda (b) (cons (car b) (cdr b))) (cdr f)))) home))"),
    ("(cons (cons 'frame (pairs names vals)) r)", "(append r (list (cons 'frame (pairs names vals))))"),
    ("(extend (vector-ref f 0) vals", "(extend (vector-ref f 0) (reverse vals)"),
    ("(let ((v (evaluate (car es) r))) (cons v (each (cdr es) r)))", "(let ((vs (each (cdr es) r))) (cons (evaluate (car es) r) vs))"),
    ("(cons v (each", "(cons (evaluate (car es) r) (each"),
    ("(call f (each", "(call (evaluate (car e) r) (each"),
    ("(extend (map car (cadr e)) (each (map cadr (cadr e)) r) r)", "(nest (cadr e) r)"),
    ("(each (map cadr (cadr e)) r) r)", "(each (map cadr (cadr e)) r) top)"),
    ("(sequence (cddr e) (nest (cadr e) r))", "(evaluate (cons 'let (cdr e)) r)"),
    ("(evaluate (cadr b) r) r)", "(evaluate (cadr b) (cdr r)) r)"),
    ("(cddr e) (extend '() '() r))", "(cddr e) r)"),
    ("(set-cdr! (binding (cadr e) r) (evaluate (caddr e) r))", "(add! (cadr e) (evaluate (caddr e) r) r)"),
    ("(binding (cadr e) r) (evaluate (caddr e) r))", "(binding (cadr e) r) (caddr e))"),
    ("(set-cdr! (binding (cadr e) r)", "(set-cdr! (binding (cadr e) (list (car r)))"),
    ("(add! target (evaluate (car body) r) r)", "(add! target (evaluate (car body) r) top)"),
    ("(cons (cons name value) (cdar r))", "(append (cdar r) (list (cons name value)))"),
    ("(closure (cdr target) body r)", "(closure (cdr target) (list (car body)) r)"),
    ("(begin (evaluate (car es) r) (sequence (cdr es) r))", "(sequence (cdr es) r)"),
    ("(begin (evaluate (car es) r) (sequence (cdr es) r))", "(let ((v (evaluate (car es) r))) (sequence (cdr es) r) v)"),
    ("(cond (test (evaluate (car arms) r))", "(cond ((and test (not (eqv? test 0))) (evaluate (car arms) r))"),
    ("(cond (test (evaluate (car arms) r))", "(cond ((eq? test #t) (evaluate (car arms) r))"),
    ("(else (sequence (cdar clauses) r))", "(else (evaluate (cadar clauses) r))"),
    ("((null? (cdar clauses)) test)", "((null? (cdar clauses)) #t)"),
    ("((null? es) #t)", "((null? es) #f)"),
    ("((and) (all (cdr e) r))", "((and) (every identity (each (cdr e) r)))"),
    ("(or (evaluate (car es) r) (some (cdr es) r))", "(if (evaluate (car es) r) (evaluate (car es) r) (some (cdr es) r))"),
    ("((or) (some (cdr e) r))", "((or) (if (some (cdr e) r) #t #f))"),
    ("(error \"Too many operands\")", "'()"),
    ("(error \"Unbound:\" name)", "(cons name 0)"),
    ("eq? equal? not set-car! display remainder append)\n          '()", "equal? equal? not set-car! display remainder append) '()"),
    ("remainder append)\n          '()", "modulo append) '()"),
];

/// A notebook in which the dialect `mine` is the interpreter with these pieces replaced.
#[track_caller]
fn with_interpreter(host: &str, edits: &[(&str, &str)]) -> Notebook {
    let text = edits.iter().fold(INTERPRETER.to_owned(), |text, (old, new)| {
        assert_eq!(text.matches(old).count(), 1, "{old}");
        text.replace(old, new)
    });
    let mut notebook = Notebook::new(host);
    notebook.value(&format!("{text}%dialect mine by run"));
    notebook
}

/// The cell in a report, after checking that it shows a difference when it is pasted.
#[track_caller]
fn pasted(notebook: &mut Notebook, report: &str) -> String {
    let start = report.find("%%compare").filter(|_| !report.starts_with("It is not known"));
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
fn each_slip_is_shown_by_a_cell_that_the_right_interpreter_passes() {
    for (index, slip) in SLIPS.into_iter().enumerate() {
        let host = ["lithp", "scheme"][index % 2];
        let mut notebook = with_interpreter(host, &[slip]);
        let report = notebook.shown(&format!("%distinguish {host} mine"));
        assert!(report.contains("%%compare"), "{slip:?}: {report}");
        let cell = pasted(&mut notebook, &report);
        let program = cell.split_once('\n').unwrap().1;
        let [expected, got] = [host, "mine"]
            .map(|dialect| with_interpreter(host, &[]).run(&format!("%%dialect {dialect}\n{program}")).ok());
        assert_eq!(expected, got, "{slip:?}: {report}");
    }
}

#[test]
fn the_right_interpreter_is_blamed_for_nothing_and_what_was_not_tried_is_listed() {
    for host in ["lithp", "scheme"] {
        let mut notebook = with_interpreter(host, &[]);
        // What the user has defined in the interpreter is not taken for a leak.
        notebook.value("%%dialect mine\n(define x 5) (define (f) 1)");
        let report = notebook.shown(&format!("%distinguish {host} mine"));
        assert!(report.starts_with("No difference between") && !report.contains("agreed"), "{report}");
        let refused = report.lines().find(|line| line.contains("`mine` failed on every use")).unwrap();
        for name in ["`>=`", "a named `let`", "`case`", "`call/cc`"] {
            assert!(refused.contains(name), "{name}: {report}");
        }
        assert!(!refused.replace("define-syntax", "").contains("define"), "{report}");
        assert!(report.contains("Never tried"), "{report}");
    }
}

#[test]
fn an_interpreter_may_start_each_form_afresh_but_a_definition_must_bind() {
    let afresh = ("(evaluate e top)", "(evaluate e (extend '() '() top))");
    let report = with_interpreter("lithp", &[afresh]).shown("%distinguish lithp mine");
    assert!(
        report.starts_with("No difference between") && report.contains("`define` of a variable"),
        "{report}"
    );
    let forgetful = ("((define) (definition (cadr e) (cddr e) r))", "((define) (cadr e))");
    for edits in [&[forgetful][..], &[afresh, SLIPS[5]]] {
        let report = with_interpreter("lithp", edits).shown("%distinguish lithp mine");
        assert!(report.contains("differ on this cell:") && report.contains("(define x "), "{report}");
    }
}

#[test]
fn other_spellings_are_tried() {
    let older = [("((set!)", "((setq)"), ("((begin)", "((progn)")];
    let report = with_interpreter("lithp", &[older[0], older[1], SLIPS[20]]).shown("%distinguish setq mine");
    assert!(report.contains("differ on this cell:") && report.contains("(setq "), "{report}");
}

#[test]
fn a_slip_is_shown_before_a_missing_check_or_a_missing_extra() {
    let report = with_interpreter("lithp", &[SLIPS[36], SLIPS[37], SLIPS[30], SLIPS[1]])
        .shown("%distinguish lithp mine");
    assert!(report.contains("(if "), "{report}");
}

#[test]
fn a_few_nearest_dialects_are_named() {
    for (slip, nearest) in [(SLIPS[7], "lithp+dynamic"), (SLIPS[12], "lithp+right-to-left")] {
        let report = with_interpreter("lithp", &[slip]).shown("%distinguish lithp mine");
        let twins = report.split_once("agreed with ").unwrap_or_else(|| panic!("{report}")).1;
        assert!(twins.starts_with(&format!("`{nearest}`")) && twins.matches('`').count() <= 6, "{report}");
    }
}

#[test]
fn an_interpreter_that_cannot_run_is_reported_at_once() {
    for (definition, reason) in [
        ("", "run"),
        ("(define (run e r) e)", "2 arguments"),
        ("(define (run e) (run e))", "does not finish"),
    ] {
        let report = Notebook::new("lithp")
            .shown(&format!("{definition}\n%dialect mine by run\n%distinguish lithp mine"));
        assert!(report.starts_with("It is not known") && report.contains("Nothing was searched"), "{report}");
        assert!(report.contains(reason), "{report}");
    }
}

#[test]
fn a_run_that_does_not_finish_is_never_agreement() {
    let slip = ("(error \"Too few operands\")", "(pairs names vals)");
    // A runaway beside an error, and then two runaways.
    for pair in ["lithp mine", "mine mine"] {
        let report = with_interpreter("lithp", &[slip]).shown(&format!("%distinguish {pair}"));
        assert!(report.starts_with("It is not known") && report.contains("does not finish"), "{report}");
    }
}

#[test]
fn a_search_that_runs_out_of_steps_does_not_know() {
    let slow = ("(run e) (evaluate", "(run e) (do ((i 0 (+ i 1))) ((= i 1000000))) (evaluate");
    let report = with_interpreter("lithp", &[slow]).shown("%distinguish mine mine");
    assert!(report.starts_with("It is not known") && report.contains("is cut after"), "{report}");
}

#[test]
fn dialects_without_lambda_are_told_apart_by_meaning() {
    let mut notebook = Notebook::new("lithp");
    for pair in ["equations procedures", "equations lexical", "req flu", "equations equations+need"] {
        let report = notebook.shown(&format!("%distinguish {pair}"));
        assert!(report.contains("differ on this cell:"), "{report}");
        pasted(&mut notebook, &report);
    }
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

#[test]
fn a_primitive_that_changes_its_operand_or_overlooks_a_dotted_pair_is_shown() {
    for (slip, word) in [
        (("remainder append)\n          '()", "remainder append!) '()"), "(append "),
        (
            (
                "(list + - * = < > <= cons car cdr list null? pair?",
                "(list + - * = < > <= cons car cdr list null? (lambda (x) (and (pair? x) (list? x)))",
            ),
            "(pair? ",
        ),
    ] {
        let mut notebook = with_interpreter("scheme", &[slip]);
        let report = notebook.shown("%distinguish scheme mine");
        assert!(pasted(&mut notebook, &report).contains(word), "{report}");
    }
}

#[test]
fn the_users_definitions_hide_no_probe() {
    let (mut plain, mut notebook) = (Notebook::new("scheme"), Notebook::new("scheme"));
    notebook.value("(define (let x) x) (define (car x) 1) (define (define-syntax x) x)");
    assert_eq!(notebook.shown("%distinguish scheme scheme"), plain.shown("%distinguish scheme scheme"));
    // A witness that can be pasted is preferred. If there is none, the report says so.
    let report = notebook.shown("%distinguish scheme scheme+right-to-left");
    assert!(!pasted(&mut notebook, &report).contains("(let") && !report.contains("its own"), "{report}");
    let report = notebook.shown("%distinguish scheme scheme+unhygienic");
    assert!(report.contains("has its own `define-syntax` and `let`"), "{report}");
    pasted(&mut plain, &report);
}

#[test]
fn an_interpreter_keeps_the_definitions_that_its_judge_is_spared() {
    let mut notebook = with_interpreter("scheme", &[]);
    notebook.value("(define (remainder a b) (modulo a b)) (set-cdr! (binding 'remainder top) remainder)");
    let report = notebook.shown("%distinguish scheme mine");
    assert!(report.contains("(remainder -7 2)") && report.contains("its own `remainder`"), "{report}");
}

#[test]
fn a_probe_whose_variables_are_renamed_keeps_its_meaning() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("(define (f) 1) (define x 2)");
    let report = notebook.shown("%distinguish scheme scheme+unhygienic");
    assert!(pasted(&mut notebook, &report).contains("(syntax-rules ()"), "{report}");
}
