//! Random programs, run by the machine and traced by `%%reduce`, which must agree with it or refuse.

use super::Notebook;
use super::agreement::{seeds, variants};
use crate::Failure;
use crate::dialect::{Dialect, Features, Modifier, Scope};
use crate::syntax::Notation;

/// `N` is a number, `L` a list, `X` anything and `F` a procedure of one operand. `V` and `W` are variables, which are
/// bound to numbers. Some of these are wrong in every dialect, and most in some.
const NUMBERS: &str = "(+ N N); (- N (* N N)); (abs N); (car L); (cadr (cons X L)); (length L); (F N); (shift N)
    (if X N N); (cond ((= N 1) N) ((not X) N) (t N)); (cond (X N N) (else N)); (cond (X N)); (or (and X N) N)
    (cond (N) (t 0)); (cond (X N) 7); (if t N (let)); (if t N (lambda)); (when N N N); (unless (eq N 99) N)
    (case N ((0 1) N) (2 N) (else N)); (case X ((a (a) \"s\" 1.5) N) (t N)); (progn X N); (begin N N)
    (let ((V N)) N); (let ((V N) (W N)) N); (let* ((V N) (W N)) N); (let ((V N)) N N); ((lambda (V W) N) N N)
    (((lambda (V) (lambda (W) N)) N) N); (twice F N); (repeated N N); ((lambda (V . r) (+ V (length r))) N N)
    (let again ((n 2) (V N)) (if (= n 0) V (again (- n 1) N))); (do ((n 2 (- n 1)) (V N N)) ((= n 0) N) X)
    (do ((do-loop N)) (t do-loop)); (let ((if list) (begin 1) (cond 2)) (when N (case 1 ((1) N N))))
    (labels (((f V) N) ((f W) N)) (f N)); (labels ((f (lambda (V) N)) (k N)) (f k)); (letrec ((V N) (W N)) N)
    (labels ((f (lambda () N)) (k (f))) k); (labels ((k (f)) (f (lambda () N))) k); (labels ((k (cons N k))) 1)
    ((lambda (V) (define W N) (define (add V) (+ W N)) (add N)) N); (cond (X (define V N) N) (t N))
    (letrec ((f (lambda () V))) (define V N) (f)); (let ((lambda +) (quote -)) (lambda N '1))
    (apply + (map F L)); (apply F (list N)); (apply 'car (list L)); (fold-left - N (filter odd? L))
    (reduce - N L); (fold-right (lambda (V W) N) N L); (count F L); (list-ref (list N F N) X); (second (list F N))
    (stream-ref (cons-stream N (cons-stream N (car 0))) N); (stream-car (stream-map F (cons-stream N L)))
    (car (cons N X)); (car (cons N (car 0))); (car (cdr (strcons N L))); (car (strcons N (car 0))); (wrap N N)
    ((lambda (V) 1) (car 0)); ((lambda (choose) (choose X N (car 0))) if); ('(lambda (V) (shift V)) N); (1 N N)
    (dynamic-one N); (car (cdr waiting)); (stream-ref naturals 2); (old-abs N); (fluid-x N); (/ N 2)";
const LISTS: &str = "(list N N); (cons N L); (append L L); (reverse L); (cdr (cons X L)); (map F L); (amapcar F L)
    (map + L L); (map + X nil); (amapcar '(lambda (V) (shift V)) L); (append-map (lambda (V) L) L); (remove F L)
    (take (cons N L) N); (list-tail (list F N N) 1); (stream->list (stream-head (cons-stream N L) N))
    (stream->list (stream-filter F (cons-stream N L)) N); (cdr (cons-stream N L)); (if X L L); (strcons N L)";
const ANYTHING: &str = "N; N; L; L; F; (eq X X); (eqv? X X); (equal X X); (same X); (among X); (memq X (list X X))
    (member X L); (assq X (list (list X X) (list F))); (assoc X (list (cons X X))); (delq X (list X X)); (memv X L)
    (let ((l X)) (list (eq l l) (assq l (list (list l))))); (eq shared shared); (memq shared (list shared))
    (atom X); (null X); (pair? X); (numberp X); (symbolp X); (procedure? X); (stream-pair? X); (boolean? X)
    (cons X X); (cons-stream X X); (list X); (car X); (cdr X); (any F X); (every F L); (find F L); (vector X)
    (not X); (and X X); (or X X); (unless X X); (let ((else #f)) (case 1 (else 1))); (typed-before X)
    (and); (or); (if X X); (cond (X X)); (when X); (case X ((1) X)); (length X); (eq made 'g0001); (wrap X X)
    (equal (cons X (car 0)) (cons X 1)); (length (cons (car 0) nil)); (reverse (cons X (cons X nil)))";
const PROCEDURES: &str = "(lambda (V) N); (lambda (V) N); (adder N); abs; shift; (if X F F)";

const ATOMS: [&str; 4] = [
    "0; 1; 2; -3; x; y; z; V; W",
    "'(1 2); '(3); '(0 1 2); shared; nil",
    "'a; '(a); '((a) (a)); \"s\"; 1.5; t; #t; #f; nil; '(); 1; shared; made; nowhere",
    "abs; shift; add3",
];

/// Each is tried by itself, since many dialects have only some.
const PRELUDE: &str =
    "(define x 1); (define y 2); (define z 3); (define shared '(1 2)); (define made (gensym))
    (define (twice f x) (f (f x))); (define (shift z) (+ z 10)); (define (adder y) (lambda (x) (+ x y)))
    (define add3 (adder 3)); (define (repeated y y) y); (define (wrap list t) (car (list list t)))
    (define (same x) (eq x x)); (define (among x) (memq x (list 1 x))); (define old-abs abs)
    (define (from n) (cons-stream n (from (+ n 1)))); (define naturals (from 0))
    (define waiting (cons 1 (cons (+ 1 1) nil))); (define fluid-x (flambda (x) x))
    (define (dynamic-one (dynamic x)) x)";
const REDEFINITIONS: &str = "(define (member x l) nil); (define (abs x) (* 10 (old-abs x))); (define (null? x) t)
    (define (cons a b) (list a b)); (define (list . r) 7); (define (car x) 5); (define (eqv? a b) t); (define (= a b) t)
    (define (if a b c) c); (define (cond a) 3); (define (let a b) 4); (define (begin a b) a); (define else nil)
    (define t nil); (define (shift z) (- z)); (define (not x) x); (define (append a b) b); (define y 20)";

fn pieces(text: &str) -> Vec<&str> {
    text.split([';', '\n']).map(str::trim).collect()
}

struct Writer<'n> {
    state: u64,
    notebook: &'n mut Notebook,
    dialect: Dialect,
}

impl Writer<'_> {
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % limit
    }

    fn one_of(&mut self, text: &'static str) -> &'static str {
        let pieces = pieces(text);
        pieces[self.below(pieces.len())]
    }

    fn fill(&mut self, shape: &str, depth: usize) -> String {
        let (v, w) = (self.one_of("x; y; z"), self.one_of("x; y; z"));
        let piece = |letter: char| match (letter, "NLXF".find(letter)) {
            ('V', _) => v.to_owned(),
            ('W', _) => w.to_owned(),
            (_, Some(sort)) => self.expression(sort, depth),
            _ => letter.to_string(),
        };
        shape.chars().map(piece).collect()
    }

    /// Most parts that fail by themselves are written again, or few programs would come to a value.
    fn expression(&mut self, sort: usize, depth: usize) -> String {
        loop {
            let is_atom = depth == 0 || self.below(3) == 0;
            let shape =
                self.one_of(if is_atom { ATOMS[sort] } else { [NUMBERS, LISTS, ANYTHING, PROCEDURES][sort] });
            let text = self.fill(shape, depth.saturating_sub(1));
            if self.below(12) == 0 || self.run("", &text).is_ok() {
                return text;
            }
        }
    }

    fn run(&mut self, magic: &str, expression: &str) -> Result<String, Failure> {
        self.notebook.run(&match self.dialect.notation {
            Notation::Doublets => format!("{magic}\ndefine ((main) {expression})\nmain ()"),
            _ => format!("{magic}\n{expression}"),
        })
    }

    fn define(&mut self, definition: &str) {
        let typed = match self.dialect.notation {
            Notation::Doublets => definition.replacen("(define ", "define (", 1),
            _ => definition.to_owned(),
        };
        drop(self.notebook.run(&typed));
    }
}

#[derive(Default, Debug)]
struct Tally {
    values: usize,
    errors: usize,
    others: usize,
    faults: Vec<String>,
}

fn try_programs(dialect: Dialect, seed: u64, tally: &mut Tally) {
    let mut notebook = Notebook::new(&dialect.to_string());
    notebook.value("%limit steps=20000");
    notebook.value(
        "%%dialect lithp\n(define (typed-before x) (list (if #f 1 1.) #t '(#f) (eq? x #f) (if x nil 2)))",
    );
    let mut writer = Writer { state: seed, notebook: &mut notebook, dialect };
    let mut definitions = pieces(PRELUDE);
    let changed: Vec<_> = (0..writer.below(3)).map(|_| writer.one_of(REDEFINITIONS)).collect();
    definitions.extend(&changed);
    definitions.iter().for_each(|definition| writer.define(definition));
    for _ in 0..8 {
        let (sort, depth) = (writer.below(3), writer.below(3));
        let shape = writer.one_of([NUMBERS, LISTS, ANYTHING][sort]);
        let program = writer.fill(shape, depth);
        let expected = writer.run("", &program);
        if dialect.scope == Scope::Dynamic && depends_on_scope(&mut writer, &program, &expected) {
            continue;
        }
        for order in ["applicative", "normal", "need"] {
            let got = writer.run(&format!("%%reduce {order}"), &program);
            let trace: String =
                writer.notebook.host.displays.iter().map(|display| display.text.as_str()).collect();
            match judge(&expected, &got, order, &trace) {
                Some(true) if got.is_ok() => tally.values += 1,
                Some(true) => tally.errors += 1,
                None => tally.others += 1,
                Some(false) => tally.faults.push(format!(
                    "in {dialect}, {order}, after {changed:?}:\n{program}\nmachine: {:?}\ntrace: {:?}",
                    expected.as_ref().map_err(|failure| &failure.message),
                    got.map_err(|failure| failure.message),
                )),
            }
        }
    }
}

/// Substitution gives lexical scope, and says so.
fn depends_on_scope(writer: &mut Writer, program: &str, dynamic: &Result<String, Failure>) -> bool {
    let relative = writer.dialect.modified(Modifier::Scope(Scope::Lexical));
    let relative = relative.map_or("lex".to_owned(), |dialect| dialect.to_string());
    // A value that was made at top level keeps the rules that it was made by.
    let uses_old_value = ["add3", "naturals", "waiting"].iter().any(|name| program.contains(name));
    uses_old_value
        || writer.run(&format!("%%dialect {relative}"), program).ok().as_ref() != dynamic.as_ref().ok()
}

/// Whether the trace agrees with the machine. `None` means that it refused, or differs as the manual says it may.
fn judge(
    expected: &Result<String, Failure>,
    got: &Result<String, Failure>,
    order: &str,
    trace: &str,
) -> Option<bool> {
    let last_line =
        trace.lines().rfind(|line| line.contains("=> ")).or(trace.lines().nth(3)).unwrap_or_default();
    let is_unwritten =
        ["lambda", "strcons", "cons-stream"].iter().any(|word| last_line.to_lowercase().contains(word));
    match (expected, got) {
        (_, Err(failure)) if failure.kind == "NotReducible" => None,
        (Err(failure), _) if failure.kind == "StepLimit" => None,
        _ if trace.contains("The trace is cut") => None,
        (Ok(value), Ok(got)) if value == got => Some(true),
        (Ok(value), Ok(none)) if none.is_empty() => (!value.contains("#<") && !is_unwritten).then_some(false),
        (Ok(value), got) => Some(got.as_ref().is_ok_and(|got| got == value)),
        (Err(_), Err(_)) => Some(true),
        (Err(_), Ok(_)) if order != "applicative" || trace.contains("No definition of") => None,
        // Printing forces a suspended tail, which a trace leaves as it stands.
        (Err(_), Ok(none)) => (!none.is_empty() || !is_unwritten).then_some(false),
    }
}

#[test]
fn every_order_gives_the_machines_answer_or_refuses_in_every_dialect() {
    let (mut tally, mut seed) = (Tally::default(), 0);
    for dialect in variants() {
        let is_row = Dialect::all().any(|row| row == dialect);
        let rounds = if dialect.has(Features::MODERN_FORMS) { 5 } else { 1 } * if is_row { 2 } else { 1 };
        for _ in 0..rounds * seeds(1) {
            seed += 1;
            // There are hundreds of ways to modify the rows, so a run tries a part of them.
            if is_row || seed % 5 == 0 {
                try_programs(dialect, seed, &mut tally);
            }
        }
    }
    let mut faults = std::mem::take(&mut tally.faults);
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{} differ:\n{}", faults.len(), faults[..faults.len().min(40)].join("\n\n"));
    println!("{tally:?}");
    assert!(2 * tally.values > tally.others && tally.errors > 100, "{tally:?}");
}
