//! Completion, inspection and completeness. In these texts `^` is the cursor.

use insta::assert_snapshot;

use super::Notebook;
use crate::Completeness;

fn notebook() -> Notebook {
    let mut notebook = Notebook::new("lithp");
    notebook
        .value("(define (squash x)\n  ; flat\n  (list x))\n(define größe (cons-stream 1 (print 'forced)))");
    notebook
}

fn split(text: &str) -> (String, usize) {
    (text.replace('^', ""), text.find('^').unwrap())
}

#[test]
fn completion_offers_what_fits_there() {
    let notebook = notebook();
    for (text, replaced, expected) in [
        ("(squas^", "squas", "squash"),
        ("(SQUAS^ 1)", "SQUAS", "SQUASH"),
        ("'(é grö^)", "grö", "größe"),
        ("(lamb^", "lamb", "lambda"),
        ("(define (f velocity) (* 2 velo^", "velo", "velocity"),
        ("(flamb^", "flamb", ""),
        ("%%dialect feval2\n(flamb^", "flamb", "flambda"),
        ("%dialect feval2 ; fluids\r(flamb^", "flamb", "flambda"),
        ("%dial^", "%dial", "%dialect %dialects"),
        ("%%co^", "%%co", "%%collect %%compare"),
        ("%dialect fro^", "fro", "frozen"),
        ("%%compare late a^", "a", "all"),
        ("%dialect late+n^", "late+n", "late+name late+need"),
        ("%dialect femto+^", "femto+", ""),
        ("%need ^", "", "off on"),
        ("%%collect co^", "co", "compact copy"),
        ("%%reduce order=n^", "order=n", "order=need order=normal"),
        ("%%trace ca^", "ca", "calls=all"),
        ("%%step s^", "s", "scale="),
        ("%limit m^", "m", "memory="),
        ("%forget s^", "s", "squash"),
        ("%help modi^", "modi", "modifiers"),
        ("%reset ^", "", ""),
    ] {
        let (code, cursor) = split(text);
        let found = notebook.session.complete(&code, cursor);
        assert_eq!((&code[found.range], found.matches.join(" ").as_str()), (replaced, expected), "{text}");
    }
}

#[test]
fn inspection_describes_a_name_or_the_call_around_it() {
    let notebook = notebook();
    let page = |text: &str| {
        let (code, cursor) = split(text);
        let page = notebook.session.inspect(&code, cursor);
        format!("== {text}\n{}\n", page.map_or("(nothing)".to_owned(), |page| page.text))
    };
    let texts = [
        "(squ^ash 1)",
        "größe^",
        "(cons (f \")\") ^",
        "(expt 2^",
        "(co^nd",
        "(getvc^",
        "%%ti^me",
        "%dialect la^te",
        "unknown^",
        "^",
    ];
    assert_snapshot!(texts.map(page).join("\n"));
    assert_eq!(notebook.host.printed, "");
}

#[test]
fn an_operand_with_no_help_of_its_own_has_its_operators() {
    let session = notebook().session;
    for text in ["(expt ba^se 2)", "(expt 1.^5 2)", "(expt \"a^\" 2)", "(expt (f) po^wer)"] {
        let (code, cursor) = split(text);
        assert_eq!(session.inspect(&code, cursor), session.inspect("expt", 0), "{text}");
    }
}

#[test]
fn a_console_waits_only_for_what_could_still_be_finished() {
    let session = notebook().session;
    for code in ["", "; note", "(+ 1 2)", "%dialects", "%%time\n(f)", "%%need\n", "'(\"(\" #\\( |(|)"] {
        assert_eq!(session.completeness(code), Completeness::Complete, "{code}");
    }
    for (code, columns) in [
        ("(define (f x)", 2),
        ("(define (f x)\n  (if x ; (why", 4),
        ("(list '|)| #| ) |# (f", 21),
        ("\"open", 0),
        ("'", 0),
        ("#| open", 0),
        ("%%time", 0),
        ("%dialect evalquote\nCAR", 0),
        ("%dialect lazy\nones = <1", 0),
    ] {
        assert_eq!(
            session.completeness(code),
            Completeness::Incomplete { indent: " ".repeat(columns) },
            "{code}"
        );
    }
    for code in [")", "(a]", "%nonsense", "(f)\n%%time"] {
        assert_eq!(session.completeness(code), Completeness::Invalid, "{code}");
    }
}
