//! What a drawing leaves out to fit, and the options that choose otherwise.

use super::Notebook;
use super::diagrams::{drawing, says};
use super::gallery::programs;
use crate::views::diagram::draw::tests::inspect;

const FIB: &str = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))";
const METER: &str = "(define (make-meter total) (lambda (step) (set! total (+ total step)) (list total)))
                     (define trip (make-meter (* 1111 4)))
                     (trip (* 3 37))";

fn svg(options: &str, program: &str) -> String {
    drawing("lithp", &format!("%%diagram {options}\n{program}")).svg.unwrap()
}

#[test]
fn what_is_left_out_is_told_with_the_option_that_brings_it_back() {
    let text =
        says("lithp", &format!("%%diagram\n{FIB} (fib 6)"), &["stacked", "13 other frames", "frames=all"]);
    assert_eq!(text.matches("(fib), finished").count(), 12);
    let text = drawing("lithp", &format!("%%diagram frames=all\n{FIB} (fib 6)")).text;
    assert!(text.matches("(fib), finished").count() == 25 && !text.contains("frames=all"), "{text}");

    let long = format!("(define (f) {} 'finale)", "(display 1)".repeat(30));
    says("lithp", &format!("%%diagram\n{long}"), &["code=full"]);
    assert!(!svg("", &long).contains("finale") && svg("code=full", &long).contains("finale"));
}

#[test]
fn live_frames_are_the_last_to_go() {
    let cell =
        format!("{FIB} (define (down n) (if (= n 0) (diagram) (list (fib 3) (down (- n 1))))) (down 14)");
    let text = drawing("lithp", &cell).text;
    assert_eq!(text.matches("(down), ").count(), 15, "{text}");
}

#[test]
fn a_film_of_two_objects_keeps_their_frames_and_closures() {
    let (_, accounts) = programs().into_iter().find(|(name, _)| name == "accounts").unwrap();
    let text = Notebook::new("lithp").shown(&accounts.replace("%%diagram", "%%step"));
    assert!(
        text.matches("(make-purse), still needed").count() == 2 && text.contains("ann: procedure"),
        "{text}"
    );
}

#[test]
fn frames_live_draws_only_what_is_still_needed() {
    let text = says("lithp", &format!("%%diagram frames=live\n{METER}"), &["(make-meter), still needed"]);
    assert!(!text.contains("finished"), "{text}");
}

#[test]
fn code_is_full_short_or_absent() {
    let [full, short, none] = ["code=full", "code=short", "code=none"].map(|option| svg(option, METER));
    assert!(full.contains("(list total)") && !short.contains("(list total)"));
    assert!(short.contains("(set! total") && !none.contains("(set! total"));
    assert!(!drawing("lithp", &format!("%%diagram code=none\n{METER}")).text.contains("set!"));
}

#[test]
fn hidden_values_are_in_no_form_of_the_output() {
    let mut notebook = Notebook::new("lithp");
    assert_eq!(notebook.value(&format!("%%diagram hide=values\n{METER}")), "");
    let shown = notebook.host.displays.pop().unwrap();
    let alternative = shown.html.unwrap().split_once(" alt=").unwrap().1.to_owned();
    for form in [shown.text, shown.svg.unwrap(), alternative] {
        assert!(
            form.contains("total")
                && !form.contains("4555")
                && !form.contains(">111<")
                && !form.contains(": 111")
        );
    }
    assert!(svg("", METER).contains("4555"));
}

#[test]
fn a_question_has_the_layout_of_its_answer() {
    let boxes = |svg: &str| {
        svg.split('<').filter(|tag| tag.starts_with("rect") && !tag.contains("shadowed")).collect::<String>()
    };
    for (name, program) in
        programs().into_iter().filter(|(_, program)| program.contains("%%diagram")).step_by(3)
    {
        let question = drawing("lithp", &program.replace("%%diagram", "%%diagram hide=values,links"));
        let (text, question) = (question.text, question.svg.unwrap());
        assert_eq!(boxes(&question), boxes(&drawing("lithp", &program).svg.unwrap()), "{name}");
        assert!(
            !question.contains("class=\"link") && !question.contains("→P") && !question.contains("extends E"),
            "{name}"
        );
        assert!(
            ["extends", "closed over", "called by", ": procedure"].iter().all(|link| !text.contains(link)),
            "{text}"
        );
    }
}

#[test]
fn scale_changes_the_size_and_nothing_else() {
    let [plain, doubled] = ["", "scale=2"].map(|option| {
        let mut notebook = Notebook::new("lithp");
        notebook.value(&format!("%%diagram {option}\n{METER}"));
        notebook.host.displays.pop().and_then(|display| display.svg).unwrap()
    });
    assert_eq!(inspect::size(&doubled), inspect::size(&plain) + inspect::size(&plain));
    assert_eq!(doubled.split_once("viewBox").unwrap().1, plain.split_once("viewBox").unwrap().1);
}

#[test]
fn save_writes_the_drawing_or_says_why_not() {
    let mut notebook = Notebook::new("lithp");
    let failure = notebook.failure(&format!("%%diagram save=nowhere/Meter.svg\n{METER}"));
    assert!(failure.message.contains("no such folder") && notebook.host.displays.len() == 1);

    let option = r#"save="figures/My Meter.svg""#;
    notebook.value(&format!("%diagram trip {option}"));
    assert_eq!(notebook.host.figures.values().next(), notebook.host.displays[0].svg.as_ref());
    notebook.value(&format!("%%compare late dynamic\n%%diagram {option}\n1"));
    let names: Vec<_> = notebook.host.figures.keys().filter_map(|path| path.file_name()).collect();
    assert_eq!(names, ["My Meter-dynamic.svg", "My Meter-late.svg", "My Meter.svg"]);
}

#[test]
fn any_other_word_with_an_equals_sign_is_a_name() {
    let cell = "(define (same=? a b) #t) (define x=y 1) (define other 2)\n%diagram same=? code=none, x=y";
    assert!(!says("lithp", cell, &["same=?: procedure 1", "x=y: 1"]).contains("other"));
}

#[test]
fn a_bad_option_says_what_would_do() {
    for (options, advice) in [
        ("frames=some", "`live` or `all`"),
        ("code=", "`full`, `short` or `none`"),
        ("hide=values,names", "`values,links`"),
        ("scale=0", "a number from 0.1 to 10"),
        ("scale=NaN", "a number from 0.1 to 10"),
        ("save=figure.png", "ends in `.svg`"),
        ("frame=all", "Did you mean `frames`?"),
        ("live", "Did you mean `frames=live`?"),
    ] {
        let message = Notebook::new("lithp").failure(&format!("%%diagram {options}\n1")).message;
        assert!(message.contains(advice), "{message}");
    }
}
