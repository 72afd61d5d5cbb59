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
    `helper` may be a ghost: the cell that defined it, In [1], has been deleted.
    This cell relies on it. Unless another cell holds it now, the next reader of the notebook will not have it.
    ");
    assert_eq!(notebook.at("c").shown("(user #t)"), "");
    assert_eq!(notebook.marked("ghost"), ["helper", "other"]);
    assert!(notebook.at("d").shown("%%compare late frozen\nother").contains("`other` may be a ghost"));
    notebook.at("e").value("(define (helper) 1)");
    assert_eq!(notebook.marked("ghost"), ["other"]);
}

#[test]
fn a_cell_can_read_the_ghost_of_what_it_held() {
    let note = with_helper().at("a").shown("(define (renamed) 1) (define other 2) (+ other (helper))");
    assert!(
        note.starts_with(
            "`helper` may be a ghost: the cell that defined it, In [1], no longer holds it.\nThis"
        )
    );
}

#[test]
fn a_cell_that_fails_still_holds_what_it_did_not_reach() {
    let mut notebook = with_helper();
    notebook.at("a").failure("(car 1) (define (helper) 1) ; (define other 2)");
    assert_eq!(notebook.marked("ghost"), ["other"]);
}

#[test]
fn a_value_carries_the_ghost_that_it_was_computed_from() {
    let mut notebook = with_helper();
    notebook.at("c").value("(define once (user #t)) (define twice (* 2 once))");
    notebook.delete("a");
    assert!(notebook.at("d").shown("twice").starts_with("`helper` may be a ghost"));
}

#[test]
fn a_definition_that_has_moved_inside_another_is_a_ghost() {
    let mut notebook = with_helper();
    notebook.at("a").failure("(car 1) (define (other) (define (helper) 1) (helper))");
    assert_eq!(notebook.marked("ghost"), ["helper"]);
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
fn a_hygienic_macro_can_be_a_ghost() {
    for reader in ["(two)", "(let () (two))", "(user)", "(define x (two))"] {
        let mut notebook = Notebook::new("scheme");
        notebook.at("a").value("(define-syntax two (syntax-rules () ((_) 2)))");
        notebook.at("b").value("(define (user) (two)) (user)");
        notebook.delete("a");
        assert!(notebook.at("c").shown(reader).starts_with("`two` may be a ghost"), "{reader}");
    }
}

#[test]
fn a_library_haunts_only_by_the_names_that_were_imported() {
    let mut notebook = Notebook::new("scheme");
    notebook
        .at("a")
        .value("(define-library (shop) (export price) (import (scheme base)) (begin (define (price) 3)))");
    notebook.at("b").value("(import (shop))");
    notebook.at("b").value("(import (shop)) ; edited");
    assert_eq!(notebook.at("c").shown("(price)"), "");
    notebook.delete("b");
    assert!(
        notebook
            .at("c")
            .shown("(price)")
            .starts_with("`price` may be a ghost: the cell that defined it, In [3]")
    );
}

#[test]
fn a_name_does_not_inherit_the_cell_of_one_that_was_freed() {
    let mut notebook = Notebook::new("lithp");
    notebook.session.stress(1000);
    notebook.at("a").value("(do ((i 0 (+ i 1))) ((= i 20)) (eval `(define ,(gensym) 1)))");
    notebook.delete("a");
    assert_eq!(notebook.at("b").shown("(setq x 1) (setq y 2) (setq z 3) (list x y z)"), "");
    assert!(notebook.marked("ghost").is_empty());
}

#[test]
fn without_ids_there_are_no_ghosts() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define x 1)");
    notebook.delete("a");
    assert_eq!(notebook.shown("x"), "");
    assert!(notebook.marked("ghost").is_empty());
}
