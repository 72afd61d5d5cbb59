//! Definitions whose cells are gone.

use insta::assert_snapshot;

use super::Notebook;

fn with_helper() -> Notebook {
    let mut notebook = Notebook::new("lithp");
    notebook.at("a").value("(define (helper) 1) (define other 2)");
    notebook.at("b").value("(define (user flag) (if flag (helper) 0))");
    notebook
}

#[test]
fn the_first_cell_to_read_a_ghost_is_told() {
    let mut notebook = with_helper();
    notebook.at("c").value("(user #t)");
    notebook.delete("a");
    assert_eq!(notebook.at("c").shown("(user #f)"), "");
    assert_snapshot!(notebook.at("c").shown("(user #t)"), @"
    `helper` is a ghost: the cell that defined it, In [1], has been deleted.
    This cell relies on it, and the next reader of the notebook will not have it.
    ");
    assert_eq!(notebook.at("c").shown("(user #t)"), "");
    assert_eq!(notebook.marked("ghost"), ["helper", "other"]);
    assert!(notebook.at("d").shown("%%compare late frozen\nother").contains("`other` is a ghost"));
    notebook.at("e").value("(define (helper) 1)");
    assert_eq!(notebook.marked("ghost"), ["other"]);
}

#[test]
fn a_cell_can_read_the_ghost_of_what_it_held() {
    let note = with_helper().at("a").shown("(define (renamed) 1) (define other 2) (+ other (helper))");
    assert!(
        note.starts_with("`helper` is a ghost: the cell that defined it, In [1], no longer holds it.\nThis")
    );
}

#[test]
fn a_cell_that_fails_still_holds_what_it_did_not_reach() {
    let mut notebook = with_helper();
    notebook.at("a").failure("(car 1) (define (helper) 1) ; (define other 2)");
    assert_eq!(notebook.marked("ghost"), ["other"]);
}

#[test]
fn a_definition_belongs_to_the_last_cell_that_made_it() {
    let mut notebook = with_helper();
    notebook.at("c").value("(define other 3)");
    notebook.value("(define (helper) 2)");
    notebook.delete("a");
    assert!(notebook.marked("ghost").is_empty());

    notebook.at("d").value("%dialect lithp+reactive\n(define twice (* 2 other))");
    notebook.at("c").value("(define other 4)");
    notebook.delete("c");
    assert_eq!(notebook.marked("ghost"), ["other"]);
}

#[test]
fn without_ids_there_are_no_ghosts() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define x 1)");
    notebook.delete("a");
    assert_eq!(notebook.shown("x"), "");
    assert!(notebook.marked("ghost").is_empty());
}
