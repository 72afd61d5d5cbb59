//! Dialects that the user names.

use super::Notebook;

#[test]
fn a_named_row_works_wherever_a_dialect_is_named() {
    let mut notebook = Notebook::new("lithp");
    let assigning = "((lambda (x) (progn (setq x 2) x)) 1)";
    assert_eq!(
        notebook.value(&format!("%dialect Mine = lexical +setq\n%dialect mine+dynamic\n{assigning} 'a")),
        "A"
    );
    assert_eq!(notebook.value(&format!("%%dialect mine\n{assigning}")), "2");
    assert!(
        notebook
            .shown(&format!("%%compare mine mine+need lexical\n{assigning}"))
            .contains("mine  mine+need  lexical")
    );
    assert!(notebook.shown("%help mine").contains("lexical+setq"));
    assert_eq!(notebook.session.complete("%dialect min", 12).matches, ["mine"]);
    assert_eq!(
        notebook
            .value("%dialect yours = mine+catch\n%dialect mine = scheme\n%dialect yours\n(catch k (k 'a))"),
        "A"
    );
    assert_eq!(notebook.failure("%reset\n%dialect mine").kind, "BadMagic");
}

#[test]
fn what_has_no_meaning_is_refused_with_the_reason() {
    for (line, reason) in [
        ("lexical = dynamic", "built-in name"),
        ("all by f", "built-in name"),
        ("a+b = lexical", "letters, digits"),
        ("mine =", "needs a dialect"),
        ("mine by", "one procedure"),
        ("mine = scheme+flat+need", "nowhere to keep"),
        ("mine = scheme+flat+snapshot", "Choose one"),
        ("mine = equations+catch", "not values"),
        ("mine by f\n%dialect mine+need", "takes no modifiers"),
    ] {
        let failure = Notebook::new("lithp").failure(&format!("%dialect {line}"));
        assert!(
            failure.kind == "BadMagic" && failure.message.contains(reason),
            "{line}: {}",
            failure.message
        );
    }
}

#[test]
fn an_interpreter_is_handed_each_form_and_runs_in_the_dialect_of_its_line() {
    let mut notebook = Notebook::new("scheme");
    assert_eq!(
        notebook.value("%dialect mine by judge\n(define (judge form) (display form) (null? #f)) 1"),
        "1"
    );
    assert_eq!(notebook.value("%dialect lexical\n%need on\n%dialect mine\n(a b) c"), "#f");
    assert_eq!(notebook.host.printed, "(a b)c");
    notebook.value("%%dialect scheme\n(define (judge form) (length form))");
    assert!(notebook.shown("%%compare mine lexical\n(+ 5 5)").contains("3     ≠ 10"));
    assert!(notebook.shown("%%trace\n(x)").contains("(judge (x))"));
}

#[test]
fn a_definition_that_changes_an_interpreter_names_the_dialect() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (inner e) e) (define (middle e) (inner e)) (define (run e) (middle e))");
    notebook.value("(define (other e) e)\n%dialect mine by run\n%dialect yours by other");
    for definition in ["(define (inner e) 1)", "(define (run e) (middle 2))"] {
        let note = notebook.shown(definition);
        assert!(note.contains("The dialect `mine` has changed") && !note.contains("yours"), "{note}");
    }
    assert_eq!(notebook.shown("(define (run e) (middle 2)) (define (unused) 1)"), "");
}
