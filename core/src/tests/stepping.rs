//! `%%step`. The player itself is tested in a browser.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::Notebook;
use super::reducing::{PRELUDE, programs};

const RACE: &str = "(DEFINE N 0)
(DEFINE DONE NIL)
(DEFINE (ID X) X)
(DEFINE (COUNT K) (IF (= K 0) N (BLOCK (ASET 'N (ID (+ N 1))) (COUNT (- K 1)))))
(DEFINE (WAIT) (IF DONE N (WAIT)))
(BLOCK (START!PROCESS (CREATE!PROCESS '(BLOCK (COUNT 8) (ASET 'DONE T)))) (COUNT 8) (WAIT))";

fn stepped(dialect: &str, code: &str) -> String {
    Notebook::new(dialect).shown(&format!("%%step\n{code}"))
}

/// Only the numbered steps, since the drawings have tests of their own.
fn steps(text: &str) -> &str {
    text.split("\n\n").nth(1).unwrap()
}

#[test]
fn a_recursion_piles_up_pending_work() {
    let code = "(define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))\n(fact 2)";
    insta::assert_snapshot!(stepped("lithp", code));
}

#[test]
fn closures_and_assignments() {
    let code = "(define (counter start) (let ((n start)) (lambda () (set! n (+ n 1)) n)))
                (define tick (counter 5))
                (display (tick))";
    insta::assert_snapshot!(steps(&stepped("lithp", code)));
}

#[test]
fn the_library_is_never_entered() {
    let code = "(define (short? x) (or (null? x) (atom (cdr x))))
                (length (filter short? '(() (1 2))))
                (stream-cdr (cons-stream 1 (case 2 ((1 2) 'small) (else 'large))))
                (+ 1 (catch k (k 2)))";
    insta::assert_snapshot!(steps(&stepped("lithp", code)));
}

#[test]
fn frames_and_calls_that_the_compiler_rewrites_keep_their_names() {
    let code = "(defmacro (either a b c) `(cond (,a ,b) (else ,c)))
                (either (odd? 1) (+ 1 2) 0)
                (eval '(* 2 3))
                ((lambda (x) (let* ((y x) (z y)) (let loop ((i z)) i))) 1)
                (do ((i 0 (+ i 1))) ((= i 1) i))
                (define (radix (dynamic base)) (dynamic base))
                (radix 2)";
    insta::assert_snapshot!(steps(&stepped("lithp", code)));
}

#[test]
fn a_jump_says_what_it_drops() {
    let text = stepped("lithp", "(+ 100 (catch k (+ 10 (k 1))))");
    assert!(text.contains("jump to (+ 100 □) with 1, dropping (+ 10 □)\n"), "{text}");
    let text = stepped("scheme75", "(+ 100 (CATCH K (+ 10 (K 1))))");
    assert!(text.contains("pending work\n  (+ 10 □)\n  (+ 100 □)\n"), "{text}");
}

#[test]
fn a_continuation_that_is_entered_again_brings_back_its_work() {
    let code = "(define again #f) (define (keep k) (set! again k) 1)
                (* 2 (+ (car '(5)) (call/cc keep)))
                (list (again 10))";
    insta::assert_snapshot!(steps(&stepped("lithp", code)));
}

#[test]
fn an_escape_from_a_recursion() {
    let code = "(define (total l k) (if (number? (car l)) (+ (car l) (total (cdr l) k)) (k 'bad)))
                (catch k (total '(1 2 oops) k))";
    insta::assert_snapshot!(stepped("lithp", code));
}

#[test]
fn pending_work_shows_the_operands_that_have_values_and_no_others() {
    for (expression, work) in [
        ("(list (car '(a)) (cdr '(1 2)) (id 3) (- 5 1))", "(list 'a '(2) □ (- 5 1))"),
        ("(+ (* 2 3) (- (* 4 5) (id 1)))", "(+ 6 (- 20 □))"),
        ("(+ 1 (if (= 1 0) (* 2 3) (id 1)))", "(+ 1 □)"),
        ("(map (lambda (x) x) (id '()))", "(map (lambda (x) x) □)"),
    ] {
        let mut notebook = Notebook::new("lithp");
        notebook.value(&format!("%%step\n(define (id x) x) {expression}"));
        assert!(notebook.host.displays[0].html.as_ref().unwrap().contains(work), "{work}");
    }
}

#[test]
fn an_operand_by_need_is_forced_once_and_by_name_twice() {
    let code = "(define (double x) (+ x x)) (double (* 2 3))";
    let by_need = stepped("lithp+need", code);
    insta::assert_snapshot!(steps(&by_need));
    assert_eq!(stepped("lithp+name", code).matches("force (* 2 3)").count(), 2);
    let mut notebook = Notebook::new("lithp+name");
    notebook.value(&format!("%%step\n{code}"));
    assert!(notebook.host.displays[0].html.as_ref().unwrap().contains("(+ 6 □)"));
}

#[test]
fn a_free_variable_is_looked_up_by_the_dialects_rule() {
    let code = "(DEFINE X 1) (DEFINE (SHOW) X) (DEFINE (CALL X) (SHOW)) (CALL 2)";
    assert!(stepped("lexical", code).contains("look up X ⇒ 1"));
    assert!(stepped("dynamic", code).contains("look up X ⇒ 2"));
}

#[test]
fn a_race_is_shown_and_comes_out_the_same() {
    let mut notebook = Notebook::new("scheme75");
    assert_eq!(notebook.value(&format!("%%step\n{RACE}")), Notebook::new("scheme75").value(RACE));
    let text = &notebook.host.displays[0].text;
    assert!(text.contains("[0] ") && text.contains("[1] "), "{text}");
    assert!(!notebook.shown("%%step\n(+ 1 2)").contains("process"));
    notebook.value("(START!PROCESS (CREATE!PROCESS '(WAIT)))");
    assert!(!notebook.shown("%%dialect lithp\n%%step\n(+ 1 2)").contains("process"));
}

#[test]
fn an_error_is_the_last_step_and_is_then_reported() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (second-of x) (+ 1 (car (cdr x))))");
    let failure = notebook.failure("%%step\n(list (second-of '(1)))");
    assert_eq!(failure.kind, "WrongType");
    let display = &notebook.host.displays[0];
    assert!(steps(&display.text).ends_with(&format!("error {}", failure.message)), "{}", display.text);
    assert!(display.html.as_ref().unwrap().contains(r#""origin":"In [1]""#));
}

#[test]
fn a_long_run_is_cut_and_goes_on() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (build n) (if (= n 0) '() (cons n (build (- n 1))))) (define (spin) (spin))");
    for code in ["(length (build 300000))", "(length (iota 300000))"] {
        assert_eq!(notebook.value(&format!("%%step\n{code}")), "300000");
        let display = &notebook.host.displays[0];
        assert!(display.text.contains("The recording is cut"));
        assert!(display.text.len() + display.html.as_ref().unwrap().len() < 3_000_000);
    }
    notebook.host.polls_left = Some(100_000);
    assert_eq!(notebook.failure("%%step\n(spin)").kind, "Interrupted");
    assert!(notebook.host.displays[0].text.starts_with("400 steps"));
}

#[test]
fn markup_stays_text() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("%%step\n((lambda (|<b>x|) (display |<b>x|)) \"</script><!--<i>\")");
    let html = notebook.host.displays[0].html.as_ref().unwrap();
    assert_eq!(html.matches("</script>").count(), 2);
    assert!(!html.contains("<b>x") && !html.contains("<!--"));
}

#[test]
fn a_character_that_reorders_a_line_never_reaches_the_page() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("%%step\n(define (say s) ; \u{202e}\n (display s) s) (list (say \"a\u{202e}b\"))");
    let display = &notebook.host.displays[0];
    for form in [&display.text, display.html.as_ref().unwrap()] {
        assert!(form.contains("a\u{fffd}b") && !form.contains('\u{202e}'));
    }
}

/// What the player's script is given.
fn played(notebook: &Notebook) -> serde_json::Value {
    let html = notebook.host.displays[0].html.as_ref().unwrap();
    let data = html.split(r#"<script type="application/json">"#).nth(1).unwrap();
    serde_json::from_str(data.split("</script>").next().unwrap()).unwrap()
}

/// Each step's caption, its drawing, and the captions of where its buttons lead.
pub fn slides(dialect: &str, cell: &str) -> Vec<(String, String, Vec<String>)> {
    let mut notebook = Notebook::new(dialect);
    let _ = notebook.run(cell);
    let run = &played(&notebook)["runs"][0];
    let index = |number: &serde_json::Value| number.as_u64().map(|number| number as usize);
    let caption = |step: &serde_json::Value| {
        format!("{} {}", step["event"].as_str().unwrap(), step["subject"].as_str().unwrap())
    };
    let slide = |step: &serde_json::Value| {
        let parts = step["drawing"].as_array().unwrap().iter();
        let leaps = step["leaps"].as_array().unwrap().iter();
        (
            caption(step),
            parts.map(|part| run["strings"][index(part).unwrap()].as_str().unwrap()).collect(),
            leaps.map(|leap| index(leap).map(|at| caption(&run["steps"][at])).unwrap_or_default()).collect(),
        )
    };
    run["steps"].as_array().unwrap().iter().map(slide).collect()
}

#[test]
fn a_look_up_lights_as_many_links_as_it_follows() {
    let lit = |dialect, code: &str, caption: &str| {
        let slides = slides(dialect, &format!("%%step\n{code}"));
        let (_, drawing, _) = slides.iter().find(|(own, ..)| own.starts_with(caption)).expect(caption);
        let path = drawing.split(r#"class="look-up""#).nth(1).expect(caption);
        (path.matches("<polyline").count(), path.contains(r#"class="found""#))
    };
    let scope = "(DEFINE X 1) (DEFINE (SHOW Y) X) (DEFINE (CALL X) (LIST (SHOW 0))) (DEFINE (TOP Z) (LIST (CALL 2))) (TOP 0)";
    assert_eq!(lit("lexical", scope, "look up X ⇒ 1"), (1, true));
    assert_eq!(lit("dynamic", scope, "look up X ⇒ 2"), (1, true));
    assert_eq!(lit("dynamic", &scope.replace("CALL X", "CALL W"), "look up X ⇒ 1"), (3, true));
    // The frame that opens with the next instruction is not searched.
    assert_eq!(lit("lithp", "(define x 1) (define (f y) (let ((x x)) x)) (f 0)", "look up x"), (1, true));
    assert_eq!(lit("lithp", "(define (f y) z) (f 0)", "error"), (1, false));
}

#[test]
fn a_caption_calls_a_call_what_its_frame_does() {
    let slides =
        slides("lithp", "%%step\n(define (f n) (lambda (x) (let ((y x)) y))) (define g (f 1)) (g 2)");
    let (_, drawing, _) = slides.iter().find(|(caption, ..)| caption == "enter g with x = 2").unwrap();
    assert!(drawing.contains(r#"class="running""#), "the player follows this class");
    assert!(slides.iter().any(|(caption, ..)| caption == "return 2 from g"));
}

#[test]
fn the_buttons_go_over_a_call_out_of_it_and_to_the_next_assignment() {
    let code =
        "(define p (list 0)) (define (add a) (set-car! p a) (* a a)) (define (last n) (set! n 0) (add 5))
                (list (map add '(2 3)) (- (last 4)))";
    let slides = slides("lithp", &format!("%%step\n{code}"));
    let leaps = |caption: &str| slides.iter().find(|(own, ..)| own == caption).expect(caption).2.clone();
    let (over, out, assignment) = (0, 1, 2);
    assert_eq!(leaps("call (map add '(2 3))")[over], "evaluate (map add '(2 3)) ⇒ (4 9)");
    assert_eq!(leaps("enter add with a = 2")[out], "enter add with a = 3");
    assert_eq!(leaps("call (last 4)")[over], "evaluate (- (last 4)) ⇒ -25");
    assert_eq!(leaps("call (add 5)")[over], "evaluate (- (last 4)) ⇒ -25");
    assert!(leaps("enter add with a = 2")[assignment].starts_with("evaluate (set-car! p a)"));
    assert_eq!(leaps("call (last 4)")[assignment], "assign n = 0");
    assert_eq!(slides.last().unwrap().2, ["", "", ""]);
    let slides = self::slides("lithp", "%%step\n(define v (vector 0)) (vector-set! v 0 1) v");
    assert!(slides[0].2[assignment].starts_with("evaluate (vector-set! v 0 1)"));
}

#[test]
fn compared_runs_share_a_player_and_part_where_their_meanings_do() {
    let parting = |dialects: &str, code: &str| {
        let mut notebook = Notebook::new("lithp");
        let text = notebook.shown(&format!("%%compare {dialects}\n%%step\n{code}"));
        assert_eq!(notebook.host.displays[0].html.as_ref().unwrap().matches("<script>").count(), 1);
        assert_eq!(played(&notebook)["runs"].as_array().unwrap().len(), 2);
        let account = text.rsplit("\n\n").next().unwrap();
        account
            .lines()
            .map(|line| line.split_once(": ").map_or(line, |(_, step)| step).to_owned())
            .collect::<Vec<_>>()
    };
    let scale = "(DEFINE (TWICE F N) (F (F N))) (DEFINE (SCALE N) (TWICE (LAMBDA (X) (* X N)) 1)) (SCALE 3)";
    assert_eq!(parting("lexical dynamic", scale), ["The runs part here:", "look up N ⇒ 3", "look up N ⇒ 1"]);
    assert!(parting("lexical lithp", scale)[0].contains("the same steps"));
    let operator = "(DEFINE (G) 1) (DEFINE (CALL) (G)) (DEFINE (WITH G) (CALL)) (WITH (LAMBDA () 2))";
    assert_eq!(parting("lexical dynamic", operator)[1..], ["enter G", "enter LAMBDA"]);
    let unused = "(define (first a b) a) (first 1 (car '(2)))";
    assert_eq!(
        parting("lithp lithp+need", unused)[1..],
        ["evaluate (car '(2)) ⇒ 2", "call (first 1 (car '(2)))"]
    );
}

#[test]
fn the_options_of_a_drawing_apply() {
    let code = "(define (f n) (+ (* n n) (id n))) (define (id x) x) (f (+ 30 7))";
    let blanks = slides("lithp", &format!("%%step hide=values\n{code}"));
    assert!(blanks.iter().any(|(caption, ..)| caption == "enter f with n = ___"));
    let mut notebook = Notebook::new("lithp");
    let text = notebook.shown(&format!("%%step hide=values\n{code}"));
    assert!(text.contains("(+ (* n n) □)  with n = ___") && !steps(&text).contains("37"), "{text}");
    let [plain, doubled] = ["", "scale=2"].map(|option| {
        notebook.value(&format!("%%step {option}\n{code}"));
        played(&notebook)["runs"][0]["width"].as_u64().unwrap()
    });
    assert_eq!(doubled, 2 * plain);
    assert_eq!(notebook.failure("%%step save=a.svg\n1").kind, "BadMagic");
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn stepping_changes_no_result_and_shows_no_internals(
        program in programs(),
        dialect in prop::sample::select(vec!["lithp", "lithp+need", "lithp+name", "lithp+dynamic"]),
    ) {
        let mut notebook = Notebook::new(dialect);
        notebook.value(PRELUDE);
        let expected = notebook.run(&program).map_err(|failure| failure.message);
        prop_assert_eq!(notebook.run(&format!("%%step\n{program}")).map_err(|failure| failure.message), expected);
        prop_assert!(!notebook.host.displays[0].text.contains('%'));
    }
}

#[test]
fn a_record_type_is_defined_in_one_step() {
    let text =
        stepped("scheme", "(define-record-type point (make-point x) point? (x px))\n(px (make-point 1))");
    let lines: Vec<_> = steps(&text).lines().map(str::trim).collect();
    assert_eq!(lines[..2], ["1  define point = #<record-type point>", "2  start (px (make-point 1))"]);
}
