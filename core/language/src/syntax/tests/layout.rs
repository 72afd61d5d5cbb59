use super::datum;
use crate::syntax::LetterCase;

/// The text is already indented as it should be.
#[track_caller]
fn assert_layout(width: usize, text: &str) {
    let text = text.trim_start();
    assert_eq!(datum(text).to_indented_text(LetterCase::Lower, width), text);
}

#[test]
fn a_body_is_indented_and_operands_line_up() {
    assert_layout(
        44,
        "
(define (flatten tree)
  (cond ((null? tree) '())
        ((pair? tree)
         (append (flatten (car tree))
                 (flatten (cdr tree))))
        (else (list tree))))",
    );
    assert_layout(
        32,
        "
(let next ((rest items)
           (total 0))
  (if (null? rest)
      total
      (next (cdr rest)
            (+ total 1))))",
    );
}

#[test]
fn atoms_fill_their_lines() {
    assert_layout(
        20,
        "
((1 2 3 4 5 6 7 8 9
  10 11 12 . 13)
 (one two three four
  five))",
    );
}

#[test]
fn wide_characters_take_two_columns() {
    assert_layout(
        12,
        "
(一二 三四
 五六 七八)",
    );
}

#[test]
fn deep_nesting_does_not_march_off_the_page() {
    let spaces_added = |depth| {
        let text = format!("{}x{}", "(f a ".repeat(depth), ")".repeat(depth));
        datum(&text).to_indented_text(LetterCase::Lower, 80).len() - text.len()
    };
    assert_eq!(spaces_added(1500), spaces_added(100));
}
