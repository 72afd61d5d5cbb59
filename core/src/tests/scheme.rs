//! What `scheme` does beyond its cases: files, interrupts, errors' places, and the views.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use insta::assert_snapshot;

use super::Notebook;
use crate::{Display, Failure, Host, Limits, Session};

/// A host whose files are in memory.
#[derive(Default)]
pub struct Disk {
    pub files: BTreeMap<PathBuf, Vec<u8>>,
    pub printed: String,
    shown: String,
    status: Option<u8>,
}

impl Host for Disk {
    fn print(&mut self, text: &str) {
        self.printed += text;
    }

    fn show(&mut self, display: Display) {
        self.shown += &display.text;
    }

    fn read_line(&mut self, _: &str) -> Option<String> {
        None
    }

    fn interrupted(&mut self) -> bool {
        false
    }

    fn exit(&mut self, status: u8) {
        self.status = Some(status);
    }

    fn has_file(&mut self, path: &Path) -> bool {
        self.files.contains_key(path)
    }

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.files.get(path).cloned().ok_or(io::ErrorKind::NotFound.into())
    }

    fn write_file(&mut self, path: &Path, bytes: &[u8], appends: bool) -> io::Result<()> {
        let file = self.files.entry(path.into()).or_default();
        file.truncate(if appends { file.len() } else { 0 });
        file.extend(bytes);
        Ok(())
    }

    fn delete_file(&mut self, path: &Path) -> io::Result<()> {
        self.files.remove(path).map(drop).ok_or(io::ErrorKind::NotFound.into())
    }
}

impl Disk {
    pub fn with(files: &[(&str, &str)]) -> Disk {
        Disk {
            files: files.iter().map(|&(path, text)| (path.into(), text.into())).collect(),
            ..Disk::default()
        }
    }

    pub fn run(&mut self, code: &str) -> Result<String, Failure> {
        let mut session = Session::new(Limits::default());
        session.start_in("scheme").unwrap();
        session.run(code, "In [1]", self).map(|value| value.unwrap_or_default().text)
    }
}

#[test]
fn files_are_written_and_read_through_the_host() {
    let mut disk = Disk::default();
    let code = r#"(with-output-to-file "a" (lambda () (write '(1 "λ")) (newline)))
                  (call-with-port (open-binary-output-file "b") (lambda (port) (write-u8 200 port)))
                  (define data (list (call-with-input-file "a" read) (read-u8 (open-binary-input-file "b"))))
                  (delete-file "b")
                  (list data (file-exists? "a") (file-exists? "b"))"#;
    assert_eq!(disk.run(code).unwrap(), r#"(((1 "λ") 200) #t #f)"#);
    assert_eq!(disk.files, BTreeMap::from([("a".into(), "(1 \"λ\")\n".into())]));
}

#[test]
fn all_that_was_written_is_in_its_file_however_the_form_ends() {
    let start = r#"(define a (open-output-file "a")) (define b (open-output-file "b"))
                   (define (write-both) (write 1 a) (write 2 a) (write 3 b) (write 4 a) (write 5 a))"#;
    for end in ["0", "(car 0)", "(exit)", "(let loop () (loop))"] {
        let mut disk = Disk::default();
        _ = disk.run(&format!("%limit steps=1000\n{start} (begin (write-both) {end})"));
        assert_eq!(disk.files, Disk::with(&[("a", "1245"), ("b", "3")]).files, "{end}");
    }
    let read_back = format!(r#"{start} (begin (write-both) (call-with-input-file "a" read))"#);
    assert_eq!(Disk::default().run(&read_back).unwrap(), "1245");
}

#[test]
fn characters_are_read_whole_whatever_their_size() {
    let code = r#"(define (all port) (let* ((seen (peek-char port)) (c (read-char port)))
                    (if (eof-object? c) (list seen) (cons (string seen c) (all port)))))
                  (define long (make-string 700 #\λ))
                  (define lines (open-input-string (string-append "a" long "\r\n\nb")))
                  (list (all (open-input-string "aλ😀b")) (string-length (read-line lines)) (read-line lines) (read-line lines))"#;
    assert_eq!(Disk::default().run(code).unwrap(), r#"(("aa" "λλ" "😀😀" "bb" #<eof>) 701 "" "b")"#);
}

#[test]
fn a_port_is_utf8_with_no_guessing() {
    let mut disk = Disk::with(&[("marked", "\u{FEFF}tea"), ("large", &"a\n".repeat(4_500_000))]);
    disk.files.insert("latin".into(), b"caf\xE9".into());
    let code = r#"(define text "a\x0;b\x0;c\x0;")
                  (call-with-output-file "nulls" (lambda (port) (write-string text port)))
                  (cons (equal? text (call-with-input-file "nulls" read-line))
                        (map (lambda (name) (call-with-input-file name read)) '("marked" "large")))"#;
    assert_eq!(disk.run(code).unwrap(), "(#t tea a)");
    assert_eq!(disk.run(r#"(open-input-file "latin")"#).unwrap_err().kind, "FileError");
}

#[test]
fn a_value_too_large_to_write_is_an_error_and_is_not_cut() {
    for value in ["(make-list 100000 0)", "(make-bytevector 1100000)", "(make-list 2000 (make-string 1000))"]
    {
        let mut disk = Disk::default();
        let code = format!("%limit memory=8M\n(write {value} (open-output-file \"a\"))");
        let failure = disk.run(&code).unwrap_err();
        assert!(failure.message.contains("has written nothing"), "{value}: {failure:?}");
        assert_eq!(disk.files[Path::new("a")], b"");
    }
}

#[test]
fn an_import_sees_an_edit_to_a_file_and_otherwise_runs_nothing_again() {
    let mut disk = Disk::with(&[
        (
            "top.sld",
            "(define-library (top) (export next) (import (base)) (begin (define n 0) (define (next) (set! n (+ n step)) n)))",
        ),
        ("base.sld", r#"(define-library (base) (export step) (include "step.scm"))"#),
        ("step.scm", "(define step 1)"),
    ]);
    let mut session = Session::new(Limits::default());
    session.start_in("scheme").unwrap();
    let mut next =
        |disk: &mut Disk| session.run("(import (top)) (next)", "In [1]", disk).unwrap().unwrap().text;
    assert_eq!([next(&mut disk), next(&mut disk)], ["1", "2"]);
    disk.files.insert("step.scm".into(), "(define step 10)".into());
    assert_eq!([next(&mut disk), next(&mut disk)], ["10", "20"]);
    disk.files.clear();
    assert_eq!(next(&mut disk), "30");
}

#[test]
fn a_long_integer_is_spelled_rightly_in_halves() {
    let code = "(let ((n (- (expt 10 400000))))
                  (list (equal? (number->string (+ n 1)) (string-append \"-\" (make-string 400000 #\\9)))
                        (equal? (number->string (- n 1)) (string-append \"-1\" (make-string 399999 #\\0) \"1\"))))";
    assert_eq!(Notebook::new("scheme").value(code), "(#t #t)");
}

#[test]
fn a_table_by_address_that_nearly_fills_the_memory_does_not_collect_at_each_use() {
    // Every collection looks for an interrupt, so a fill that collected at each step would use up these looks.
    for keys in (50_000..=90_000).step_by(10_000) {
        let mut notebook = Notebook::new("scheme");
        notebook.host.polls_left = Some(50 * keys);
        let outcome = notebook.run(&format!(
            "%limit memory=12M\n(define h (make-strong-eqv-hash-table))
             (do ((i 0 (+ i 1))) ((= i {keys})) (hash-table-set! h (list i) i))"
        ));
        assert!(
            outcome.as_ref().err().is_none_or(|failure| failure.kind == "OutOfMemory"),
            "{keys}: {outcome:?}"
        );
    }
}

#[test]
fn keys_that_differ_only_far_in_are_spread_over_a_table() {
    for key in [
        "(append (make-list 300 0) (list i))",
        "(cons long i)",
        "(* i (expt 2 64))",
        "(/ 1 (* (+ i 1) (expt 2 64)))",
    ] {
        let mut notebook = Notebook::new("scheme");
        let count = notebook.value(&format!(
            "(define h (make-equal-hash-table)) (define long (iota 300))
             %limit steps=2M
             (do ((i 0 (+ i 1))) ((= i 3000) (hash-table-count h)) (hash-table-set! h {key} i))"
        ));
        assert_eq!(count, "3000", "{key}");
    }
}

#[test]
fn a_private_copy_reads_files_but_cannot_change_one() {
    let mut disk = Disk::with(&[("a", "kept")]);
    disk.run("%%compare scheme scheme+need\n(display (with-input-from-file \"a\" read)) (display 1)")
        .unwrap();
    assert!(disk.shown.contains("kept"), "{}", disk.shown);
    assert_eq!(
        disk.run("%%compare scheme scheme+need\n(open-output-file \"a\")").unwrap_err().kind,
        "FileError"
    );
    assert_eq!(disk.files[Path::new("a")], b"kept");
}

#[test]
fn load_include_and_import_look_beside_the_file_that_asks() {
    let mut disk = Disk::with(&[
        (
            "course/main.scm",
            r#"(load "helper") (import (my half)) (define (f) (include-ci "body.scm") (inner))"#,
        ),
        ("course/helper.scm", "(define one 1)"),
        ("course/body.scm", "(DEFINE (Inner) (half (+ one 7)))"),
        (
            "course/my/half.sld",
            r#"(define-library (my half) (include-library-declarations "exports") (include "half.scm"))"#,
        ),
        ("course/my/exports", "(export half)"),
        ("course/my/half.scm", "(define (half n) (/ n 2))"),
    ]);
    assert_eq!(disk.run(r#"(load "course/main") (f)"#).unwrap(), "4");
}

#[test]
fn an_error_in_a_file_has_its_place_there_and_a_file_cannot_load_itself() {
    let mut disk = Disk::with(&[
        ("bad.scm", "(define x 1)\n(car x)"),
        ("open.scm", "\n\n(define"),
        ("load.scm", r#"(load "load")"#),
        ("include.scm", r#"(include "include.scm")"#),
    ]);
    assert!(disk.run(r#"(load "bad")"#).unwrap_err().report.contains(&"bad.scm, line 2:".to_owned()));
    assert!(disk.run(r#"(load "open")"#).unwrap_err().message.starts_with("In open.scm, line 3"));
    for code in [r#"(load "load")"#, r#"(load "include")"#] {
        assert!(disk.run(code).unwrap_err().message.ends_with("itself?"), "{code}");
    }
}

#[test]
fn a_file_knows_its_name_and_can_choose_the_folder_that_others_are_named_from() {
    let mut disk = Disk::with(&[
        ("kit/start.scm", "(define home (directory-namestring (current-load-pathname)))"),
        ("kit/part.scm", "(define part 2)"),
    ]);
    let code = r#"(load "kit/start")
                  (define (work) (load "part") (close-port (open-output-file "log")) (pwd))
                  (list (with-working-directory-pathname home work) part (pwd) (current-load-pathname))"#;
    assert_eq!(disk.run(code).unwrap(), r#"("kit/" 2 "./" #f)"#);
    assert!(disk.has_file(Path::new("kit/log")));
}

#[test]
fn views_keep_case_and_show_nothing_of_an_expansion_but_its_effects() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("(define (Area R) 'Big) (define-syntax zero! (syntax-rules () ((_ x) (set! x 0))))");
    assert!(notebook.shown("%toplevel Area").contains("(define (Area R) 'Big)"));
    assert!(notebook.shown("%%step\n(let ((n 1)) (zero! n) n)").contains("assign n = 0"));
    let collected = notebook.shown("%%collect copy\n(define l (receive all (values 1 2) all))");
    assert!(!collected.contains("(_ "), "{collected}");
}

#[test]
fn exit_tells_the_host_its_status() {
    for (code, status) in [
        ("(exit)", 0),
        ("(exit 0)", 0),
        ("(exit #f)", 1),
        ("(exit 7)", 7),
        ("(exit -1)", 255),
        ("(exit 256)", 1),
        ("(exit 'failed)", 1),
    ] {
        let mut disk = Disk::default();
        assert_eq!((disk.run(code).unwrap().as_str(), disk.status), ("", Some(status)));
    }
}

#[test]
fn reset_returns_to_the_first_dialect() {
    assert_eq!(Disk::default().run("%dialect lexical\n%reset\n(= 1 2)").unwrap(), "#f");
}

#[test]
fn no_handler_or_wind_can_swallow_an_interrupt() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("(define (spin) (spin))");
    for code in [
        "(let retry () (guard (e (#t (retry))) (spin)))",
        "(dynamic-wind list spin spin)",
        "(with-exception-handler (lambda (e) (spin)) (lambda () (parallel-execute spin spin)))",
    ] {
        notebook.host.polls_left = Some(200);
        assert_eq!(notebook.failure(code).kind, "Interrupted", "{code}");
        notebook.host.polls_left = None;
        assert_eq!(notebook.value("(list (procedure? spin) (values 1))"), "(#t 1)");
    }
}

#[test]
fn errors_show_what_the_user_wrote() {
    let report = |code: &str| Notebook::new("scheme").failure(code).report.join("\n");
    let programs = [
        "(define-syntax first-of (syntax-rules () ((_ x) (let ((tmp x)) (car tmp)))))\n(define (f y) (+ 1 (first-of y)))\n(f 5)",
        "(define-syntax twice (syntax-rules () ((_ e) (begin e e))))\n(twice (vector-ref #(1) 2))",
        "(define-syntax twice (syntax-rules () ((_ e) (begin e e))))\n(map twice '(1))",
        "(define-record-type point (make-point x) point? (x point-x))\n(point-x (make-point))",
        "(let-values ((a)) a)",
        "(define (check n) (error \"Too large:\" n \"units\"))\n(guard (e ((string? e) e)) (check 9))",
        "(raise 'oops)",
        "(cond ((null? 1) 1) (t 2))",
        "(define Total 1) total",
        "(paint rogers)",
        "try-again",
    ];
    assert_snapshot!(programs.map(report).join("\n\n"));
}

#[test]
fn views_show_the_names_that_the_user_wrote() {
    let mut notebook = Notebook::new("scheme");
    notebook.value(
        "(define-syntax keeping (syntax-rules () ((_ e) (let ((tmp e)) (lambda () tmp)))))
         (define-record-type <point> (Point x y) point? (x point-x) (y point-y))
         (define (hold tmp) (keeping (Point tmp '(#f))))",
    );
    let cells = [
        "%%diagram\n(define kept (hold 1))",
        "%%trace\n((hold 2))",
        "%%step\n((keeping (not #t)))",
        "%toplevel hold",
    ];
    assert_snapshot!(cells.map(|cell| notebook.shown(cell)).join("\n\n"));
}

#[test]
fn compare_takes_false_for_nil_and_looks_into_records() {
    let mut notebook = Notebook::new("scheme");
    notebook.value("(define-record-type box (box x) box? (x unbox)) (define n 1) (define (peek) n) (define (hold n) (peek))");
    let mut agree = |cell| notebook.shown(cell).ends_with("They agree.");
    assert!(agree("%%compare scheme lithp\n(list (= 1 2) (= 1 1) '())"));
    assert!(agree("%%compare scheme scheme+dynamic\n(list (box (peek)) #u8(1) +i)"));
    assert!(!agree("%%compare scheme scheme+dynamic\n(box (hold 2))"));
}

#[test]
fn a_painter_is_shown_as_a_picture() {
    let mut notebook = Notebook::new("scheme");
    assert_eq!(notebook.shown("(paint (beside wave (flip-vert wave)))"), "A picture of 42 lines.");
    assert_eq!(notebook.shown("(draw-line (make-vect 0 0) '(1 1/2))"), "A picture of 1 line.");
    assert!(notebook.host.displays[0].svg.as_ref().unwrap().contains(r#"d="M10.0 410.0L410.0 210.0""#));
}

#[test]
fn a_reduction_gives_no_value_to_a_procedure_that_it_would_misread() {
    let mut notebook = Notebook::new("scheme");
    assert!(notebook.failure("%%reduce\n((lambda (a #!optional b) b) 1 2 3)").message.contains("#!optional"));
    assert_eq!(notebook.failure("%%reduce\n((lambda (a a) a) 1 2)").kind, "BadForm");
}
