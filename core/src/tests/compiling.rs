//! What the compiler makes of small procedures. A choice shows here as a change of a few instructions.

use super::Notebook;
use super::disassemble::disassemble;

/// The definition, and then its instructions in each dialect.
fn listings(definition: &str, dialects: &[&str]) -> String {
    let listing = |dialect: &&str| {
        let mut notebook = Notebook::new(dialect);
        let name = notebook.value(definition);
        format!("\n\n-- {dialect}\n{}", disassemble(notebook.session.machine(), &name).unwrap().trim_end())
    };
    definition.to_owned() + &dialects.iter().map(listing).collect::<String>()
}

#[test]
fn primitives_are_instructions_under_guards() {
    insta::assert_snapshot!(listings("(define (size x) (if (pair? x) (+ 1 (size (cdr x))) 0))", &["lithp"]));
}

#[test]
fn a_tail_call_keeps_no_frame() {
    insta::assert_snapshot!(listings(
        "(define (down n) (cond ((< n 1) 'done) (t (down (- n 1)))))",
        &["lexical"]
    ));
}

#[test]
fn scope_decides_where_a_frame_goes() {
    insta::assert_snapshot!(listings("(define (adder n) (lambda (x) (+ x n)))", &["late", "dynamic"]));
}

#[test]
fn passing_decides_what_is_suspended() {
    let dialects = ["late", "late+name", "late+need"];
    insta::assert_snapshot!(listings("(define (twice f x) (f (f x)))", &dialects));
}

#[test]
fn only_an_assigned_or_captured_frame_is_in_the_heap() {
    let definition = "(define (bump n) (set! n (* n n)) (let ((m (- n 1))) (cons m n)))";
    insta::assert_snapshot!(listings(definition, &["lithp"]));
}

#[test]
fn a_form_that_the_dialect_lacks_faults_only_if_it_is_reached() {
    insta::assert_snapshot!(listings("(define (pick x) (cond (x (setq x 1)) (t 2)))", &["late"]));
}
