//! What a beginner types, and the whole report that comes back.

use super::Notebook;

/// Each mistake is a title, a dialect and some cells, of which the last must fail.
fn reports(mistakes: &[(&str, &str, &[&str])]) -> String {
    let report = |&(title, dialect, cells): &(&str, &str, &[&str])| {
        let mut notebook = Notebook::new(dialect);
        let (last, earlier) = cells.split_last().unwrap();
        earlier.iter().for_each(|cell| drop(notebook.value(cell)));
        format!(
            "== {title} ({dialect})\n{}\n--\n{}\n",
            cells.join("\n--\n"),
            notebook.failure(last).report.join("\n")
        )
    };
    mistakes.iter().map(report).collect::<Vec<_>>().join("\n")
}

#[test]
#[rustfmt::skip]
fn punctuation() {
    insta::assert_snapshot!(reports(&[
        ("a missing parenthesis", "lithp", &["(define (double x)\n  (* 2 x)\n\n(double 4)"]),
        ("a clause left open", "lithp", &["(define (sign x)\n  (cond ((< x 0) -1\n        (else 1)))"]),
        ("one parenthesis too many", "lithp", &["(define (double x)\n  (* 2 x)))"]),
        ("a string left open", "lithp", &["(display \"hello)\n(newline)"]),
        ("brackets that do not match", "lithp", &["(let ([x 1)) x)"]),
        ("commas between operands", "lithp", &["(list 1, 2, 3)"]),
        ("a string in single quotes", "lithp", &["(display 'hello world')"]),
        ("a comment from Python", "lithp", &["# add them up\n(+ 1 2)"]),
        ("a comment from C", "lithp", &["// add them up\n(+ 1 2)"]),
        ("braces for a body", "lithp", &["(define (f x) { (+ x 1) })", "(f 1)"]),
        ("a dot astray", "lithp", &["'(1 . 2 3)"]),
    ]));
}

#[test]
#[rustfmt::skip]
fn habits_of_other_languages() {
    insta::assert_snapshot!(reports(&[
        ("infix", "lithp", &["(1 + 2)"]),
        ("a cond closed before its else", "lithp", &["(define (f x) (cond ((> x 0) 1)) (else 2))", "(f 0)"]),
        ("a sign against a digit", "lithp", &["(define (next n) (+1 n))", "(next 3)"]),
        ("an operand in parentheses", "lithp", &["(define (f x) x)", "(f(3))"]),
        ("infix in a test", "lithp", &["(define (small? n) (if (n < 10) 'yes 'no))", "(small? 3)"]),
        ("no spaces", "lithp", &["(define (next n) (n+1))", "(next 3)"]),
        ("a subtraction with no spaces", "lithp", &["(define (down n) (if (= n 0) 0 (down n-1)))", "(down 3)"]),
        ("an operator glued on", "lithp", &["(define x 2)\n(*x 3)"]),
        ("the name before the parenthesis", "lithp", &["(define (square x) (* x x))", "square(5)"]),
        ("the same, inside a call", "lithp", &["(define (square x) (* x x))", "(+ 1 square(5))"]),
        ("assignment by an equals sign", "lithp", &["x = 5"]),
        ("defun", "lithp", &["(defun square (x) (* x x))"]),
        ("parameters after the name", "lithp", &["(define square (x) (* x x))"]),
        ("return", "lithp", &["(define (one) (return 1))", "(one)"]),
        ("two equals signs", "lithp", &["(== 1 1)"]),
        ("else in an if", "lithp", &["(if (> 1 2) 'big else 'small)"]),
        ("adding strings", "lithp", &["(+ \"ab\" \"cd\")"]),
        ("a list as a subscript", "lithp", &["(define xs '(a b c))", "(xs 0)"]),
    ]));
}

#[test]
#[rustfmt::skip]
fn forms_and_values() {
    insta::assert_snapshot!(reports(&[
        ("a slip in a name", "lithp", &["(define (factorial n) 1)", "(factorail 5)"]),
        ("a slip in a parameter", "lithp", &["(define (area radius) (* 3 raduis radius))", "(area 2)"]),
        ("a slip in a keyword", "lithp", &["(defin (f x) x)"]),
        ("a symbol not quoted", "lithp", &["(cons apple '(pear))"]),
        ("a list not quoted", "lithp", &["(car (1 2 3))"]),
        ("a list of symbols not quoted", "lithp", &["(length (red green blue))"]),
        ("parentheses round a value", "lithp", &["(define (same x) (x))", "(same 4)"]),
        ("parentheses twice", "lithp", &["((+ 1 2))"]),
        ("two steps in parentheses", "lithp", &["(if #t ((display 1) (display 2)) 0)"]),
        ("a procedure not called", "lithp", &["(define (five) 5)", "(+ five 1)"]),
        ("a parameter that hides a primitive", "lithp", &["(define (wrap list) (list list))", "(wrap '(1 2))"]),
        ("too few arguments", "lithp", &["(define (add a b) (+ a b))", "(add 1)"]),
        ("too many arguments", "lithp", &["(cons 1 2 3)"]),
        ("off the end of a list", "lithp", &["(define (sum xs)\n  (+ (car xs) (sum (cdr xs))))", "(sum '(1 2 3))"]),
        ("a quoted variable", "lithp", &["(define x 1)\n(+ 'x 1)"]),
        ("symbols compared as numbers", "lithp", &["(= 'a 'a)"]),
        ("a let with one pair of parentheses", "lithp", &["(let (x 1) x)"]),
        ("a let that needs a star", "lithp", &["(let ((a 1) (b (+ a 1))) b)"]),
        ("an else with no parentheses", "lithp", &["(define (size n) (cond ((< n 10) 'small) else 'big))", "(size 30)"]),
        ("a definition with no body", "lithp", &["(define (f x))"]),
        ("a number as a parameter", "lithp", &["(define (fact 0) 1)"]),
        ("a parameter used outside", "lithp", &["(define (double n) (* 2 n))\n(double 4)", "(+ n 1)"]),
        ("a keyword as a value", "lithp", &["(map and '(1 2))"]),
        ("division by zero", "lithp", &["(define (mean xs) (/ (apply + xs) (length xs)))", "(mean '())"]),
    ]));
}

#[test]
#[rustfmt::skip]
fn the_dialect_is_the_cause() {
    insta::assert_snapshot!(reports(&[
        ("recursion", "frozen", &["(define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))", "(fact 3)"]),
        ("a returned procedure", "dynamic", &["(define (adder n) (lambda (x) (+ x n)))", "((adder 1) 2)"]),
        ("a caller's variable", "lexical", &["(define (show) base)\n(define (in base) (show))", "(in 8)"]),
        ("lambda", "equations", &["((lambda (x) x) 1)"]),
        ("a procedure as an argument", "equations", &["(define (twice f x) (f (f x)))", "(twice cdr '(1 2 3))"]),
        ("assignment", "lexical", &["(define x 1)\n(set! x 2)"]),
        ("two expressions in a body", "setq", &["(define (f x) (print x) x)", "(f 1)"]),
        ("no true clause", "late", &["(cond ((= 1 2) 'no))"]),
        ("a library procedure", "lexical", &["(map car '((1) (2)))"]),
        ("a quoted lambda", "lexical", &["('(lambda (x) x) 1)"]),
        ("a number", "femto", &["(cons 1 2)"]),
        ("a slip in a dialect", "lithp", &["%dialect dinamic"]),
        ("a cell magic too late", "lithp", &["(+ 1 2)\n%%time"]),
    ]));
}

#[test]
fn a_recursion_with_no_base_case_is_recognized() {
    let failure =
        Notebook::new("lithp").failure("%limit memory=8M\n(define (fact n) (* n (fact (- n 1))))\n(fact 5)");
    assert!(failure.message.contains("never reaches its base case"));
    assert!(failure.report.len() < 15 && failure.report.last().unwrap().ends_with(" more"));
}

#[test]
#[rustfmt::skip]
fn names_that_are_not_what_they_seem() {
    insta::assert_snapshot!(reports(&[
        ("nil defined", "lithp", &["(define nil 5)"]),
        ("nil as a parameter", "lithp", &["(define (f nil) nil)"]),
        ("nil in a let", "lexical", &["(let ((a 1) (NIL 2)) a)"]),
        ("nil assigned", "lithp", &["(set! nil 1)"]),
        ("truth as a parameter", "lithp", &["(lambda (x #t) x)"]),
        ("load", "lithp", &["(load \"a.scm\")"]),
        ("exit", "lithp", &["(exit)"]),
        ("quit, alone", "lithp", &["quit"]),
        ("trace", "lithp", &["(define (f) 1)", "(trace f)"]),
        ("time, inside a procedure", "lexical", &["(define (f) (time (g)))", "(f)"]),
        ("a command's name as a variable", "lithp", &["(define (f) (+ time 1))", "(f)"]),
        ("a command's name by a slip", "lithp", &["(define (steps n) n)", "(step 1)"]),
        ("defvar", "lithp", &["(defvar x 1)"]),
        ("eval of a local name", "lithp", &["(define (other x) x)", "((lambda (x) (eval 'x)) 1)"]),
        ("eval in a procedure", "lithp", &["(define (g y) (eval '(+ x 1))) (define (f x) (g x))", "(f 1)"]),
        ("a slip under eval", "lithp", &["(eval '(lenght '(1)))"]),
        ("a definition that eval calls", "lithp", &["(define (f) zork)", "(eval '(list (f)))"]),
        ("a parameter that is called", "equations", &["(define (call f) (f 1))", "(call 2)"]),
        ("infix in an if", "lithp", &["(if 1 = 2 'a 'b)"]),
        ("infix in Wise's if", "streams", &["(if p then n - 1 else 0)"]),
    ]));
}

#[test]
fn an_integer_with_a_dot_gets_a_note_once() {
    let mut notebook = Notebook::new("lithp");
    assert_eq!(notebook.shown("(list 1.0 1.5 \"2.\" '(1 . 2))"), "");
    assert_eq!(notebook.shown("%%dialect lexical\n(+ 1. 3)"), "");
    assert_eq!(notebook.value("(/ 1. 3.)"), "1/3");
    let notes: Vec<_> = notebook.host.displays.iter().map(|note| &note.text).collect();
    assert_eq!(notes, ["`1.` is an integer here, as it is in the papers. For a float, write `1.0`."]);
    assert_eq!(notebook.shown("(/ 2. 3)"), "");
    assert!(notebook.shown("%reset\n(define (half x) (/ x -2.))").starts_with("`-2.` is an integer"));
}

#[test]
fn a_procedure_that_is_named_like_a_special_form_gets_a_note() {
    let note = |dialect, cell| Notebook::new(dialect).shown(cell);
    let (eager, ignored) = ("its operands are evaluated first", "will not call this definition");
    assert!(note("lithp", "(define (cons-stream a b) (cons a (delay b)))").contains(eager));
    assert!(note("lithp", "(define delay (lambda (x) (lambda () x)))").contains(eager));
    assert!(note("lexical", "(define or list)").contains(eager));
    assert!(note("lexical", "(define (cond x) x)").contains(ignored));
    assert!(note("lithp", "(defmacro (quote x) x)").contains(ignored));
    assert_eq!(note("lithp", "(defmacro (cons-stream a b) `(cons ,a (delay ,b))) (define case 1)"), "");
    assert_eq!(note("lithp+need", "(define (cons-stream a b) (cons a b))"), "");
    assert_eq!(note("lexical", "(define (delay x) x)"), "");
}

#[test]
fn an_operator_whose_value_is_dropped_gets_a_note() {
    let note = |cell| Notebook::new("lithp").shown(cell);
    for cell in
        ["1 + 2 + 3", "+ 1 2", "(define (next x) x + 1)", "(define (f x) (cond (x + 1 'a)))", "(when 1 + 2)"]
    {
        let right =
            "The `+` on line 1 is not called. An operator comes first, inside parentheses, as in (+ 1 2).";
        assert_eq!(note(cell), right, "{cell}");
    }
    for cell in ["+ ; the sum", "(define add +)", "'(begin 1 + 2)", "(list 1 + 2)", "(cond (1 +) (else -))"] {
        assert_eq!(note(cell), "", "{cell}");
    }
}

#[test]
fn a_name_that_is_bound_twice_gets_a_note() {
    let note = |dialect, cell| Notebook::new(dialect).shown(cell);
    assert_eq!(
        note("lithp", "(define (share n N) (/ n N))"),
        "`n` and `N` on line 1 are one name here, so one of their values cannot be reached."
    );
    for cell in ["(lambda (x y x) x)", "(let ((x 1) (x 2)) x)", "(let next ((x 1) (x 2)) x)"] {
        assert!(note("lithp", cell).starts_with("`x` is bound twice on line 1"), "{cell}");
    }
    let harmless =
        "(define (share n N) n) (define (x x) x) (let* ((x 1) (x 2)) x) (lambda (_ _) 1) '(lambda (x x) x)
        (define-syntax both (syntax-rules () ((_ (a ...) (b ...)) (lambda (a ... b ...) 1))))";
    assert_eq!(note("scheme", harmless), "");
}

#[test]
fn a_cell_costs_the_same_when_its_code_is_new() {
    let macros = "(defmacro (twice e) `(begin ,@(map (lambda (_) e) '(1 2))))
                  (defmacro (four-times e) (twice e) `(twice (twice ,e)))
                  (define (g) 1) (define (f) (four-times (g)))";
    for (dialect, cell) in
        [("lithp", "(f)"), ("lithp+need", "(f)"), ("lithp", "(map - (iota 3))"), ("femto", "'a")]
    {
        let mut notebook = Notebook::new("lithp");
        notebook.value(&format!("{macros}\n%dialect {dialect}"));
        let [first, second] = [(); 2].map(|()| {
            let table = notebook.shown(&format!("%%time\n{cell}"));
            table.split_once("calls").unwrap().1.to_owned()
        });
        assert_eq!(first, second, "{dialect}: {cell}");
        if (dialect, cell) == ("lithp", "(f)") {
            assert_eq!(first.split_whitespace().next(), Some("5"));
        }
    }
}

#[test]
fn a_primitive_that_is_given_no_procedure_is_not_said_to_be_hidden() {
    for cell in ["(apply 5 '())", "(map 5 '(1))", "(call/cc 5)", "((lambda (f) (f 5 '())) apply)"] {
        let message = Notebook::new("lithp").failure(cell).message;
        assert_eq!(message, "5 is not a procedure, but was given to a primitive that needs one.", "{cell}");
    }
}
