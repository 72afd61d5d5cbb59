//! `%%compare` judges values, and never says more than it has seen.

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Notebook;

/// `(pick a b)` is `a` under lexical scope, and `b` under dynamic scope.
const PRELUDE: &str = "(define s 1) (define (peek) s) (define (hold s) (peek))
    (define (pick a b) (if (= (hold 2) 1) a b))
    (define (pad n tail) (if (= n 0) tail (cons 0 (pad (- n 1) tail))))";

const UNKNOWN: &str = "No difference was seen, but it is not known";

fn notebook() -> Notebook {
    let mut notebook = Notebook::new("lithp");
    notebook.value(PRELUDE);
    notebook
}

/// The last line under the table, or just `≠` if that marks a difference and no more is said.
fn verdict(dialects: &str, body: &str) -> String {
    let shown = notebook().shown(&format!("%%compare {dialects}\n{body}"));
    let remark = shown.lines().rfind(|line| line.starts_with("They ") || line.starts_with(UNKNOWN));
    assert_eq!(shown.contains('≠'), remark.is_none_or(|line| line.starts_with("They differ")), "{shown}");
    remark.unwrap_or("≠").to_owned()
}

fn by_scope(body: &str) -> String {
    verdict("lithp lithp+dynamic", body)
}

#[test]
fn a_difference_beyond_what_is_shown_is_found_and_placed() {
    assert_snapshot!(by_scope("(for-each print (iota 2000)) (print (hold 2)) 1"),
        @"They differ at line 2,001 of what is printed: `lithp` has `1`, and `lithp+dynamic` has `2`.");
    assert_snapshot!(by_scope("(pad 3000 (list (vector 'a (hold 2))))"),
        @"They differ at element 2 of element 3,001 of the value: `lithp` has `1`, and `lithp+dynamic` has `2`.");
    assert_snapshot!(verdict("lithp+need lithp+dynamic", "(pad 100 (list (hold 2)))"),
        @"They differ at element 101 of the value: `lithp+need` has `1`, and `lithp+dynamic` has `2`.");
}

#[test]
fn spacing_case_and_type_are_differences() {
    let pairs = [
        r#""a b" "a  b""#,
        r#""()" "NIL""#,
        r"#\a #\A",
        "'|a| 'a",
        "1 1.0",
        "car cdr",
        "(lambda (x) x) (lambda (x) 0)",
        "(list 1) (cons-stream 1 '())",
        "(delay 1) (delay 2)",
    ];
    for pair in pairs {
        assert!(!by_scope(&format!("(pick {pair})")).contains("agree"), "{pair}");
    }
    for pair in [r#""a" "A""#, r#""a b" "a  b""#, r#""a" "a\n""#, r#""()" "NIL""#] {
        assert!(!verdict("lithp dynamic", &format!("(princ (pick {pair})) 1")).contains("agree"), "{pair}");
    }
    assert_eq!(by_scope("(error (pick \"one\" \"other\"))"), "≠");
    assert_eq!(by_scope("(if (= 1 (hold 2)) this that)"), "≠");
}

#[test]
fn what_a_definition_holds_is_compared() {
    assert_eq!(by_scope("(define result (list 0 (hold 2)))"), "≠");
    assert_eq!(
        verdict("lithp lexical lithp+need scheme", "(define result (list 0 (hold 2)))"),
        "They agree."
    );
    assert_eq!(by_scope("(define (f) (hold 2))"), "They agree.");
    assert_eq!(by_scope("(define result (hold 2)) 's"), "≠");
}

#[test]
fn errors_differ_by_the_number_or_string_at_fault_and_exits_by_their_status() {
    assert_eq!(by_scope("(car (hold 2))"), "≠");
    assert_eq!(by_scope("(+ 1 (pick \"a\" \"A\"))"), "≠");
    assert!(verdict("lithp lexical scheme", "(car (hold 2))").starts_with(UNKNOWN));
    assert_eq!(verdict("scheme scheme+dynamic", "(exit (hold 2))"), "≠");
    assert_eq!(verdict("scheme scheme+dynamic", "(exit 3)"), "They agree.");
}

#[test]
fn printed_text_cannot_reorder_the_table() {
    let shown =
        notebook().shown("%%compare lithp lithp+dynamic\n(display (pick \"\u{202e}a\" \"\u{202e}A\"))");
    assert!(shown.contains("They differ") && !shown.contains('\u{202e}'), "{shown}");
}

#[test]
fn a_way_of_printing_is_no_difference() {
    assert_eq!(verdict("lithp lithp+need", "(pad 31 '())"), "They agree.");
    assert_eq!(verdict("lithp lithp+need", "(map (lambda (x) x) (iota 3000))"), "They agree.");
    assert_eq!(verdict("lithp lexical", "(print (list 'a '() \"b\" t))"), "They agree.");
    assert_eq!(verdict("lithp lexical femto", "(cons (eq 'a 'a) (cons (eq 'a 'b) '(a)))"), "They agree.");
    let rings = "(define (ring l) (set-cdr! (last-pair l) l) l) (ring (pick (list 1) (list 1 1)))";
    assert_eq!(by_scope(rings), "They agree.");
}

#[test]
fn false_and_the_empty_list_differ_where_both_columns_tell_them_apart() {
    assert_eq!(
        verdict("scheme lithp", "(write (list (= 1 2) (= 1 1))) (list (= 1 2) (= 1 1) '())"),
        "They agree."
    );
    assert_eq!(verdict("scheme scheme+dynamic", "(pick #f '())"), "≠");
    assert!(!verdict("scheme scheme+dynamic", "(display (pick 'FOO 'foo))").contains("agree"));
    assert_eq!(verdict("lithp+dynamic scheme scheme+dynamic", "(pick #f '())"), "≠");
}

#[test]
fn records_bytes_and_complex_numbers_are_looked_into() {
    let point = "(define-record-type point (make-point x) point? (x point-x))";
    for make in ["make-point", "bytevector", "(lambda (n) (make-rectangular 1 n))"] {
        let of = |n| verdict("scheme scheme+dynamic", &format!("{point} ({make} {n})"));
        assert_eq!(of("1"), "They agree.", "{make}");
        assert!(!of("(hold 2)").contains("agree"), "{make}");
    }
    assert!(
        !verdict("scheme scheme+dynamic", "(open-input-string (pick \"a\" \"b\"))").starts_with("They agree")
    );
}

#[test]
fn what_was_not_seen_is_not_vouched_for() {
    let cells = [
        "(define (ones) (cons-stream 1 (ones))) (ones)",
        "(let ((n (hold 2))) (lambda () n))",
        "(car (list (call/cc (lambda (k) k))))",
        "(do ((i 0 (+ i 1))) ((= i 1000) (print (hold 2)) 1) (display (make-string 10000 #\\a)))",
        "(define add (let ((n (hold 2))) (lambda () n)))",
    ];
    for cell in cells {
        assert!(verdict("lithp lithp+dynamic", cell).starts_with(UNKNOWN), "{cell}");
    }
    assert!(verdict("lithp lithp+need", "(print (pad 40 '())) 1").starts_with(UNKNOWN));
}

#[test]
fn a_written_modifier_wins_over_need() {
    let (mut notebook, twice) = (notebook(), "((lambda (x) (+ x x)) (print 1))");
    notebook.value("%need on");
    assert_snapshot!(notebook.shown(&format!("%%compare lexical+value lexical+name lexical\n{twice}")), @"
             lexical  lexical+name  lexical+need
    printed  1        ≠ 1           1
                        1
    value    2        2             2
    `lexical+name` differs from `lexical` and `lexical+need`.
    ");
    notebook.value(&format!("%%dialect lexical+name\n{twice}"));
    assert_eq!(notebook.host.printed, "1\n1\n");
}

#[test]
fn a_switch_inside_the_cell_is_in_the_headings() {
    assert_snapshot!(notebook().shown("%%compare lexical dynamic\n%dialect frozen\n(hold 2)"), @"
           lexical → frozen  dynamic → frozen
    value  1                 1
    A magic in the cell overrides the columns' dialects, and switches to `frozen`.
    They agree.
    ");
}

/// Data that are easily confused once they are printed, folded or cut short.
fn any_datum() -> impl Strategy<Value = String> {
    let atoms = vec![
        "1",
        "1.0",
        "'a",
        "'|a|",
        "'()",
        r#""a""#,
        r#""A""#,
        r#""a b""#,
        r#""a  b""#,
        r#""()""#,
        r#""NIL""#,
    ];
    select(atoms).prop_map(String::from).prop_recursive(2, 4, 2, |part| {
        prop_oneof![
            (part.clone(), part.clone()).prop_map(|(a, b)| format!("(cons {a} {b})")),
            part.prop_map(|a| format!("(vector {a})")),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(453), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn columns_agree_just_when_the_values_are_equal(
        (a, b) in prop_oneof![(any_datum(), any_datum()), any_datum().prop_map(|a| (a.clone(), a))],
        padding in select(vec![0, 31, 31, 1100]),
        first in select(vec!["lithp", "lithp+need"]),
        is_printed: bool,
    ) {
        let chosen = format!("(pick {a} {b})");
        let body = match is_printed {
            true => format!("(for-each print (iota {padding})) (write {chosen}) 1"),
            false => format!("(pad {padding} (list {chosen}))"),
        };
        let are_equal = notebook().value(&format!("(equal? {a} {b})")) == "t";
        let verdict = verdict(&format!("{first} lithp+dynamic"), &body);
        prop_assert_eq!(verdict == "They agree.", are_equal, "{}", verdict);
        prop_assert!(!verdict.contains("as far as"), "{}", verdict);
    }
}
