//! The magics that draw nothing, and `%%compare`.

use std::path::PathBuf;

use insta::assert_snapshot;

use super::Notebook;

const FUNARG: &str = "(define (twice f n) (f (f n))) (define (add-twice n x) (twice (lambda (y) (+ y n)) x))";

/// A folder of files to load, which is removed afterwards.
struct Folder(PathBuf);

impl Folder {
    fn with(name: &str, files: &[(&str, &[u8])]) -> Folder {
        let folder = std::env::temp_dir().join(format!("lithp {name} {}", std::process::id()));
        std::fs::create_dir_all(&folder).unwrap();
        files.iter().for_each(|(file, bytes)| std::fs::write(folder.join(file), bytes).unwrap());
        Folder(folder)
    }

    fn load(&self, file: &str) -> String {
        format!("%load \"{}\"", self.0.join(file).display())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        let _ = std::fs::remove_dir_all(&self.0);
    }
}

#[test]
fn compare_marks_what_differs() {
    let mut notebook = Notebook::new("lithp");
    notebook.value(FUNARG);
    assert_snapshot!(notebook.shown("%%compare lithp lexical dynamic equations\n(print 'go) (add-twice 10 1)"), @"
             lithp  lexical  dynamic  equations
    printed  go     GO       GO       GO
    value    21     21       ≠ 3      ≠ NotInDialect: `equations` has no LAMBDA.
                                        Dialects that do: `lithp`, `dynamic`,
                                        `frozen`, `late`, `lexical`, `state` and 24
                                        others.
    `dynamic` and `equations` differ from `lithp` and `lexical`.
    ");
    assert_snapshot!(notebook.shown("%%compare lithp lexical\n(list 'a '())"), @"
           lithp   lexical
    value  (a ())  (A NIL)
    They agree.
    ");
    assert_eq!(notebook.host.printed, "");
}

#[test]
fn compare_all_groups_the_family_by_outcome() {
    let mut notebook = Notebook::new("lithp");
    notebook.value(FUNARG);
    assert_snapshot!(notebook.shown("%%compare all\n(add-twice 10 1)"));
}

#[test]
fn a_column_that_runs_away_spoils_no_other() {
    let cell = "%%compare lexical lexical+need\n(define (spin) (spin)) ((lambda (a b) a) 'done (spin))";
    assert_snapshot!(Notebook::new("lithp").shown(cell), @"
           lexical                                       lexical+need
    value  Ran away: It needs more steps or memory than  DONE
           a column is given.
    `lexical` did not finish, so what it would give is not known.
    ");

    let mut notebook = Notebook::new("lithp");
    notebook.value("%limit steps=1000");
    assert_snapshot!(notebook.shown(cell), @"
           lexical                                       lexical+need
    value  Ran away: The cell made more than 1000        DONE
           calls. `%limit steps=none` lifts that limit.
    `lexical` did not finish, so what it would give is not known.
    ");

    let mut notebook = Notebook::new("lithp");
    notebook.host.polls_left = Some(50);
    assert_eq!(notebook.failure(cell).kind, "Interrupted");
}

#[test]
fn nothing_leaks_out_of_a_comparison() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define box (list 0)) (define kept 1)");
    let cell = "%%compare lithp state\n(define new 1) (rplaca box (+ 1 (car box)))\n%forget kept\n%limit print=2\n%dialect frozen\n%need on\n(car box)";
    assert!(notebook.shown(cell).ends_with("They agree."));
    assert_eq!(notebook.value("(list box kept (/ 1 2))"), "((0) 1 1/2)");
    assert_eq!(notebook.failure("new").kind, "UnboundName");
    assert_eq!(notebook.shown("%limit"), Notebook::new("lithp").shown("%limit"));
}

#[test]
fn every_column_reads_the_same_input() {
    let mut notebook = Notebook::new("lithp");
    notebook.host.input = vec!["41", "unread"];
    assert_snapshot!(notebook.shown("%%compare late dynamic\n(+ 1 (read))"), @"
           late  dynamic
    value  42    42
    They agree.
    ");
    assert_eq!(notebook.host.input, ["unread"]);
}

#[test]
fn load_runs_a_file_and_those_beside_it() {
    let files: &[(&str, &[u8])] = &[
        ("main.lisp", b"%load helper.lisp\r\n(define (greet) (list word 'caf\xE9))\r\n"),
        ("helper.lisp", b"(define word 'hello)\n(define (broken)\n  (car word))"),
        ("edit.lisp", b"(define word 'goodbye)"),
        ("switch.lisp", b"%dialect evalquote"),
        ("loop.lisp", b"%load loop.lisp"),
    ];
    let (folder, mut notebook) = (Folder::with("load", files), Notebook::new("lithp"));
    assert_eq!(notebook.value(&format!("{}\n(greet)", folder.load("main.lisp"))), "(hello café)");
    assert!(notebook.failure("(broken)").report[1].ends_with("helper.lisp, line 3:"));
    assert!(notebook.shown(&folder.load("edit.lisp")).contains("`broken` and `greet` changed meaning"));
    assert!(notebook.failure(&folder.load("loop.lisp")).message.ends_with("Does a file load itself?"));
    assert!(notebook.failure(&folder.load("absent.lisp")).message.ends_with("there is no such file."));
    assert!(notebook.failure(&folder.load("")).message.ends_with("it is not a plain file."));
    assert_eq!(notebook.value(&format!("{}\nCAR ((A B))", folder.load("switch.lisp"))), "A");
}

#[test]
fn forget_drops_every_version_and_uncovers_a_primitive() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define x 1) (define x 2) (define (car p) 'mine) (define (head p) (car p))");
    assert_eq!(notebook.value("(head '(1))"), "mine");
    assert_eq!(notebook.value("%forget x CAR\n(head '(1))"), "1");
    assert_eq!(notebook.failure("x").kind, "UnboundName");
    assert_eq!(notebook.failure("%forget head x").kind, "BadMagic");
    assert_eq!(notebook.value("(head '(1))"), "1");
}

#[test]
fn reset_returns_to_a_new_kernel() {
    let mut notebook = Notebook::new("dynamic");
    notebook.value("(define x 1)\n%need on\n%limit print=3");
    assert_eq!(notebook.value("%reset\n(list 'a (/ 1 2))"), "(a 1/2)");
    assert_eq!(notebook.failure("x").kind, "UnboundName");
    assert_eq!(notebook.shown("%dialect\n%limit"), Notebook::new("lithp").shown("%dialect\n%limit"));
}

#[test]
fn need_lasts_across_switches_and_a_cell_magic_does_not() {
    let (mut notebook, probe) = (Notebook::new("lithp"), "((lambda (a b) a) 1 (car 'atom))");
    assert_eq!(notebook.value(&format!("; why\n\n%%need\n%%dialect late\n{probe}")), "1");
    notebook.failure(probe);
    assert_eq!(notebook.shown("%need"), "Call-by-need is on: the dialect is lithp+need.");
    assert_eq!(notebook.value(&format!("%dialect lexical\n{probe}")), "1");
    notebook.failure(&format!("%%need off\n{probe}"));
    assert_eq!(notebook.shown("%need"), "Call-by-need is off: the dialect is lexical.");
    notebook.value("%%need\n; nothing below");
    assert_eq!(notebook.value(probe), "1");
}

#[test]
fn limits_are_set_shown_and_met() {
    let mut notebook = Notebook::new("lithp");
    assert_snapshot!(notebook.shown("%limit print = 3 steps=5k output=4K\n%limit"), @"
    limit   setting  what it caps
    memory  1G       Data, calls in progress, names, code and source text together.
    output  4K       What one cell may print and draw.
    print   3        Elements shown of any one suspended list.
    steps   5000     Calls in one cell.
    ");
    assert_eq!(notebook.value("(define (from n) (cons-stream n (from (+ n 1)))) (from 1)"), "(1 2 3 ...)");
    assert_eq!(notebook.failure("(let spin () (display \"0123456789\") (spin))").kind, "StepLimit");
    assert_eq!(notebook.host.printed.len(), 4096);
    assert!(notebook.host.displays[0].text.contains("output is cut"));
    assert_eq!(
        notebook.value("%limit steps=none\n(let count ((n 0)) (if (< n 9000) (count (+ n 1)) n))"),
        "9000"
    );
}

#[test]
fn time_counts_the_work() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))");
    assert_eq!(notebook.value("%%time\n(depth 1000)"), "1000");
    let (time, counts) = notebook.host.displays[0].text.split_once('\n').unwrap();
    assert!(time.starts_with("time") && time.ends_with('s'));
    assert!(counts.contains("calls          1,001") && counts.contains("0 made, 0 forced"), "{counts}");
    assert!(notebook.shown("%%time\n%%need\n((lambda (a b) a) (depth 0) (depth 0))").contains("1 forced"));
    notebook.failure("%%time\n(car 1)");
    assert_eq!(notebook.host.displays.len(), 1);
}

#[test]
fn help_knows_every_topic_that_it_offers() {
    let mut notebook = Notebook::new("lithp");
    for topic in notebook.session.complete("%help ", 6).matches {
        assert!(notebook.shown(&format!("%help {topic}")).lines().count() > 1, "{topic}");
    }
    let pages = [
        "%help",
        "%help frozen",
        "%help setq",
        "%help cadr",
        "%help flambda",
        "%help need",
        "%help diagram",
        "%help collect",
        "%dialects",
    ];
    assert_snapshot!(pages.map(|cell| format!("== {cell}\n{}\n", notebook.shown(cell))).join("\n"));
}

#[test]
fn every_magic_reads_dialects_options_and_names_alike() {
    let shown = |magic: &str| {
        let mut notebook = Notebook::new("lithp");
        notebook.value("(define (f n) (if (< n 2) n (+ (f (- n 1)) (f (- n 2))))) (define x (list 1))");
        notebook.shown(magic)
    };
    #[rustfmt::skip]
    let alike: [(&str, &[&str]); 11] = [
        ("\n%dialect", &["%dialect late+need", "%dialect Late  +  NEED"]),
        ("", &["%help late+need", "%help late + need"]),
        ("\n(f 2)", &["%%compare late+need dynamic", "%%compare LATE + need,\tdynamic"]),
        ("\n(f 2)", &["%%reduce normal", "%%reduce order=normal", "%%reduce Order = 'NORMAL'"]),
        ("\n(list 1)", &["%%collect copy", "%%collect collector=copy", "%%collect collector = copy"]),
        ("\n(f 9)", &["%%trace f calls=all", "%%trace calls=all,f", "%%trace F\tCalls = \"all\""]),
        ("\n(f 2)", &["%%diagram code=none frames=live", "%%diagram code=none,frames=live", "%%diagram CODE = None, frames= live"]),
        ("\n(f 2)", &["%%step hide=values,links code=none", "%%step hide = values, links,code=none", "%%step hide=links hide=values code=none"]),
        ("", &["%diagram x hide=values", "%diagram hide = values, x"]),
        ("\n%limit", &["%limit steps=5000 print=3", "%limit steps=5,000,print=3", "%limit Steps = 5k, print = 3"]),
        ("", &["%toplevel f\n%toplevel x", "%toplevel f x", "%toplevel F, x"]),
    ];
    for (below, lines) in alike {
        let first = shown(&format!("{}{below}", lines[0]));
        assert!(!first.is_empty(), "{}", lines[0]);
        lines[1..].iter().for_each(|line| assert_eq!(shown(&format!("{line}{below}")), first, "{line}"));
    }
    let names = shown("(define scale 1) (define = 2)\n%diagram scale = x");
    assert!(names.contains("scale: 1") && names.contains("=: 2"), "{names}");
}

#[test]
fn no_line_of_options_panics() {
    let parts = ["hide", "HİDE", "order", "calls", "=", ",", " ", "\u{3000}", "values", "'", "é", "+", "1"];
    let notebook = Notebook::new("lithp");
    for magic in
        ["%diagram ", "%%step ", "%%trace ", "%%reduce ", "%%compare ", "%limit ", "%diagram hide=values"]
    {
        for number in 0..parts.len().pow(3) {
            let rest: String =
                (0..3).map(|place| parts[number / parts.len().pow(place) % parts.len()]).collect();
            notebook.session.completeness(&format!("{magic}{rest}"));
        }
    }
}

#[test]
fn the_overview_lists_every_magic() {
    let overview = Notebook::new("lithp").shown("%help");
    for magic in crate::session::MAGICS {
        assert!(overview.lines().any(|line| line.starts_with(&magic.heading())), "{}", magic.name);
    }
}

#[test]
fn a_bad_magic_says_why_and_runs_nothing() {
    let refusal = |magic: &str| {
        let mut notebook = Notebook::new("lithp");
        notebook.value("(define (square x) (* x x))");
        let failure = notebook.failure(&format!("{magic}\n(print 'ran)"));
        assert_eq!((failure.kind.as_str(), notebook.host.printed.as_str()), ("BadMagic", ""), "{magic}");
        format!("{}\n    {}", magic.replace('\n', " / "), failure.message)
    };
    #[rustfmt::skip]
    let magics = [
        "%dialcet late", "%compare late", "%%reset", "%matplotlib inline", "%", "%dialect lexicl", "%dialect late+nede",
        "%dialect +need", "%dialect late+name+need", "%dialect femto+need", "%dialect late frozen", "%need of",
        "%%reduce nromal", "%%collect", "%%collect marksweep", "%%compare", "%%compare all late", "%%compare lexical dynamc",
        "%%compare al", "%%time (+ 1 2)", "%%timeit", "%%step\n%%diagram", "%%dialect late\n%%dialect frozen",
        "%%dialect femto\n%%need", "%load", "%forget", "%forget sqaure", "%toplevel sqaure", "%toplevel car", "%limit memroy=1G",
        "%limit memory=lots", "%limit memory=1K", "%limit steps=-1", "%limit steps 100", "%help lamda", "%reset -f",
        "%%reduce order=nromal", "%%reduce ordr=need", "%%collect collector=", "%%trace calls=some", "%%diagram frames = some", "%%step sav=a.svg",
    ];
    assert_snapshot!(magics.map(refusal).join("\n"));
}

#[test]
fn a_misspelled_option_among_names_gets_an_offer() {
    let mut notebook = Notebook::new("lithp");
    assert!(notebook.failure("%diagram frame=live").message.ends_with("Did you mean `frames=`?"));
    assert!(notebook.shown("%%trace call=all\n1").contains("Did you mean `calls=`?"));
}
