//! What a drawing leaves out to fit, and the options that choose otherwise.

use super::Notebook;
use super::diagrams::{drawing, says};
use super::gallery::programs;
use super::stepping::slides;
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
        says("lithp", &format!("%%diagram\n{FIB} (fib 6)"), &["stacked", "17 other frames", "frames=all"]);
    assert_eq!(text.matches("(fib), finished").count(), 8);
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
fn the_frame_that_is_assigned_or_looked_up_in_is_drawn_however_deep_the_run_is() {
    let (_, memo) = programs().into_iter().find(|(name, _)| name == "memo").unwrap();
    let memo = memo.replace("%%diagram", "%%step").replace("(fib 3)", "(fib 5)");
    let nested = "%%step
        (define (outer known) (let* ((a 1) (b 2) (c 3) (d 4) (e 5) (f 6) (g 7) (h 8)) (set! known (+ known h)) h))
        (outer 0)";
    let dynamic = "%%step
        (define (down n) (if (= n 0) (begin (set! known (+ known 1)) n) (+ 1 (down (- n 1)))))
        (define (middle known) (list (down 6))) (define (wrap n) (if (= n 0) (middle 0) (list (wrap (- n 1)))))
        (wrap 6)";
    for (dialect, cell) in
        [("lithp", &*memo), ("scheme", &memo), ("lithp", nested), ("lithp+dynamic", dynamic)]
    {
        let mut steps = slides(dialect, cell);
        steps.retain(|(caption, ..)| {
            caption.starts_with("assign known") || caption.starts_with("look up known")
        });
        assert!(steps.iter().any(|(caption, ..)| caption.starts_with("assign")), "{cell}");
        for (caption, drawing, _) in steps {
            assert!(
                drawing.contains(">known:<") && drawing.contains(r#"class="running""#),
                "{caption}\n{cell}"
            );
        }
    }
    let (_, drawing, _) =
        slides("lithp", &memo).into_iter().rfind(|step| step.0.starts_with("assign")).unwrap();
    assert!([">n:<", ">entry:<", ">answer:<"].iter().all(|name| drawing.contains(name)), "the way is kept");
}

#[test]
fn what_would_fit_after_all_is_not_left_out() {
    let cell = "(define (down n) (if (= n 0) (diagram) (list (down (- n 1))))) (down 50)";
    let text = says("lithp+dynamic", cell, &["other frames", "called by E50", "down: procedure 1"]);
    assert!(!text.contains("code=full"), "{text}");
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
fn a_question_does_not_depend_on_its_answers() {
    let question = |number: &str| {
        let program =
            "(define k #f) (define (id x) x) (define (keep x) (list x (call/cc (lambda (c) (set! k c) x))))
             (define all (map id seed)) (define pair (keep (car seed)))";
        let seed = format!("(define seed (make-list 12 {number}))");
        let shown = drawing("lithp", &format!("{seed}\n--\n%%diagram hide=values\n{program}"));
        (shown.text, shown.svg.unwrap())
    };
    let (text, svg) = question("1");
    assert_eq!((text, svg.clone()), question("123456789012345"));
    let document = roxmltree::Document::parse(&svg).unwrap();
    let blanks = document.descendants().filter(|node| node.attribute("class") == Some("blank"));
    let end = |blank: roxmltree::Node, name| blank.attribute(name).unwrap().parse::<i32>().unwrap();
    let widths: Vec<i32> = blanks.map(|blank| end(blank, "x2") - end(blank, "x1")).collect();
    assert!(widths.len() > 10 && widths.iter().all(|&width| width == 64), "{widths:?}");
}

#[test]
fn nothing_under_a_question_gives_its_answer_away() {
    let shown_by = |cell: &str| {
        let mut notebook = Notebook::new("lithp");
        notebook.value("(define rate 21) (define cost (* 2 rate))");
        let value = notebook.value(cell);
        (value, notebook.host.displays)
    };
    let program = format!("(define rate (* 5 7)) {FIB} (fib 7)");
    let (value, displays) = shown_by(&format!("%%diagram\n{program}"));
    assert!(value == "13" && displays.len() == 2 && displays[0].text.contains("other frames"));
    for cell in [
        format!("%%diagram hide=values\n{program}"),
        format!("%%step hide=values\n{program}"),
        format!("{program}\n%diagram hide=values"),
    ] {
        let (value, displays) = shown_by(&cell);
        assert!(value.is_empty() && displays.len() == 1 && !displays[0].text.contains("Left out"), "{cell}");
    }
}

#[test]
fn hidden_links_are_in_no_form_of_the_output() {
    for (name, program) in
        programs().into_iter().filter(|(_, program)| program.contains("%%diagram")).step_by(3)
    {
        let question = drawing("lithp", &program.replace("%%diagram", "%%diagram hide=values,links"));
        let (text, question) = (question.text, question.svg.unwrap());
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
