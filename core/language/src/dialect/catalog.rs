//! What users are told about each dialect: its name, its source, a line about it, and an example.

use super::Choices;
use super::table::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Paper {
    Lithp,
    Memo453,
    Draft,
    Memo349,
    Queinnec,
    Wise,
    Report,
    Racket,
}

impl Paper {
    pub fn title(self) -> &'static str {
        match self {
            Paper::Lithp => "Lithp's own",
            Paper::Memo453 => "Steele and Sussman, The Art of the Interpreter (AI Memo 453, 1978)",
            Paper::Draft => "Steele and Sussman, Some Little Interpreters (the 1977 draft of AI Memo 453)",
            Paper::Memo349 => "Sussman and Steele, Scheme (AI Memo 349, 1975)",
            Paper::Queinnec => "Queinnec, Lisp, Almost a Whole Truth (1989)",
            Paper::Wise => "Wise, Interpreters for Functional Programming (1981)",
            Paper::Racket => "Flatt and PLT, The Racket Reference",
            Paper::Report => {
                "Shinn, Cowan and Gleckler, Revised⁷ Report on the Algorithmic Language Scheme (2013)"
            }
        }
    }
}

#[derive(Debug)]
pub struct Row {
    pub name: &'static str,
    pub choices: Choices,
    pub paper: Paper,
    /// Where in the paper.
    pub place: &'static str,
    pub summary: &'static str,
    pub example: &'static str,
    /// What the example gives.
    pub result: &'static str,
}

/// The dialects that a course needs. `%dialects` shows these, and reports name them first.
const COMMON: [Choices; 11] =
    [LITHP, EQUATIONS, DYNAMIC, FROZEN, LATE, LEXICAL, STATE, SCHEME75, LAZY, SCHEME, RACKET];

impl Row {
    pub fn is_common(&self) -> bool {
        COMMON.contains(&self.choices)
    }

    /// The paper in a few words, and the place in it.
    pub fn source(&self) -> String {
        let paper = match self.paper {
            Paper::Lithp => return self.place.to_owned(),
            Paper::Memo453 => "AI Memo 453",
            Paper::Draft => "the 1977 draft",
            Paper::Memo349 => "AI Memo 349",
            Paper::Queinnec => "Queinnec",
            Paper::Wise => "Wise",
            Paper::Report => "R7RS",
            Paper::Racket => "Racket",
        };
        format!("{paper}, {}", self.place)
    }
}

macro_rules! rows {
    ($($name:literal $choices:ident $paper:ident $place:literal $summary:literal $example:literal => $result:literal;)*) => {
        &[$(Row {
            name: $name,
            choices: $choices,
            paper: Paper::$paper,
            place: $place,
            summary: $summary,
            example: $example,
            result: $result,
        }),*]
    };
}

/// The first row is the default.
pub static ROWS: &[Row] = rows! {
    "lithp" LITHP Lithp "the default"
        "What the papers arrive at, with the comforts of a modern Scheme."
        "(map (lambda (n) (/ n 4)) '(1 2 4))" => "(1/4 1/2 1)";

    "equations" EQUATIONS Memo453 "Figures 1-3"
        "Recursion equations: procedures have a table of their own and are not values."
        "(define (wrap list) (list list)) (wrap 'gift)" => "(GIFT)";
    "evalquote" EVALQUOTE Memo453 "Figure N2"
        "Recursion equations typed as doublets: a procedure, then its arguments."
        "CONS (TEA (FOR TWO))" => "(TEA FOR TWO)";
    "procedures" PROCEDURES Memo453 "Figures 4-5"
        "One table for procedures and variables, so scope is dynamic by accident."
        "(define (peek) n) (define (hold n) (peek)) (hold 7)" => "7";
    "dynamic" DYNAMIC Memo453 "Figure 6"
        "LAMBDA with no environment: a free variable is whatever the callers bound."
        "(let ((n 1)) (let ((peek (lambda () n))) (let ((n 2)) (peek))))" => "2";
    "frozen" FROZEN Memo453 "Figures 7-8"
        "Closures, over a top level where a definition sees only earlier ones."
        "(define (fee) 1) (define (bill) (fee)) (define (fee) 9) (bill)" => "1";
    "late" LATE Memo453 "Figure 9"
        "Lexical scope inside; a top-level name is looked up when it is used."
        "(define (fee) 1) (define (bill) (fee)) (define (fee) 9) (bill)" => "9";
    "lexical" LEXICAL Memo453 "Figure 10"
        "Lexical scope; each lookup of a defined procedure makes a new closure."
        "(define (f x) x) (eq f f)" => "NIL";
    "labels" LABELS Memo453 "Figure N5"
        "Lexical scope with LABELS for local recursive procedures."
        "(labels (((down n) (if (= n 0) 'landed (down (- n 1))))) (down 3))" => "LANDED";
    "setq" SETQ Memo453 "Figures 11-12"
        "Lexical scope with SETQ and PROGN."
        "(let ((n 1)) (progn (setq n (+ n 1)) n))" => "2";
    "state" STATE Memo453 "Figures 11, N1, N6, N8"
        "The top level and LABELS are made by side effect; bodies are sequences."
        "(define (f x) (setq x (* x x)) x) (list (f 3) (eq f f))" => "(9 T)";
    "open-closed" OPEN_CLOSED Memo453 "Figure 14"
        "Closures, and quoted LAMBDA lists that run in their caller's environment."
        "(define (run job n) (job)) (run '(lambda () n) 5)" => "5";
    "two-envs" TWO_ENVS Memo453 "Figure 15"
        "Lexical variables, and (DYNAMIC X) variables in an environment of their own."
        "(define (peek) (dynamic n)) ((lambda ((dynamic n)) (peek)) 8)" => "8";

    "req" REQ Draft "REQ"
        "Recursion equations in one table: procedures can be passed, but not made."
        "(define (both f x) (f x x)) (both * 6)" => "36";
    "reqvc" REQVC Draft "REQVC"
        "Recursion equations over value cells, open to GETVC and SETVC."
        "(setvc 'front car) (front '(a b))" => "A";
    "lex-bug" LEX_BUG Draft "LEX with Bug"
        "Closures over a frozen top level, so no definition can call itself."
        "(define (f) 'old) (define (f) (list (f))) (f)" => "(OLD)";
    "lex" LEX Draft "LEX"
        "Closures over value cells."
        "(define (adder n) (lambda (x) (+ x n))) ((adder 2) 3)" => "5";
    "flu" FLU Draft "FLU"
        "Dynamic scope; a procedure carries an environment that is never used."
        "(define (keep n) (lambda () n)) (let ((n 'caller)) ((keep 'maker)))" => "CALLER";
    "flubum" FLUBUM Draft "FLUBUM"
        "Dynamic scope, and a procedure is just its LAMBDA list."
        "(define (f x) (* x x)) (caddr f)" => "(* X X)";
    "feval2" FEVAL2 Draft "FEVAL2"
        "Lexical variables, with FLAMBDA to bind fluids and (FLUID X) to read them."
        "(define (peek) (fluid n)) ((flambda (n) (peek)) 4)" => "4";
    "neval" NEVAL Draft "NEVAL"
        "Lexical scope, called by name."
        "((lambda (used unused) used) 'safe (car 0))" => "SAFE";
    "nfeval" NFEVAL Draft "NFEVAL"
        "Fluids, called by name: an operand sees the fluids where it is used."
        "(define (at-2 x) ((flambda (n) x) 2)) (at-2 (* (fluid n) 10))" => "20";
    "cpseval" CPSEVAL Draft "CPSEVAL"
        "Recursion equations with CATCH."
        "(+ 1 (catch out (* 100 (out 2))))" => "3";
    "feval2-catch" FEVAL2_CATCH Draft "FEVAL2 with CATCH"
        "Fluids and CATCH: a jump restores the fluids of its CATCH."
        "((flambda (n) (list (catch k ((flambda (n) (k 0)) 2)) (fluid n))) 1)" => "(0 1)";
    "fooeval" FOOEVAL Draft "FOOEVAL"
        "Fluids with ASETQ, FLUIDSETQ, and LABELS over any expressions."
        "(labels ((n 1) (bump (lambda () (asetq n (+ n 1))))) (list (bump) (bump)))" => "(2 3)";
    "seval" SEVAL Draft "SEVAL, in Lithp's syntax"
        "Lexical scope with DEFMACRO and quasiquote."
        "(defmacro (swapped f a b) `(,f ,b ,a)) (swapped - 1 10)" => "9";
    "bseval" BSEVAL Draft "BSEVAL, in Lithp's syntax"
        "Macros, and MACROLET to bind one as a variable is bound."
        "(macrolet (((named e) `(list ',e ,e))) (named (+ 1 2)))" => "((+ 1 2) 3)";
    "scheval" SCHEVAL Draft "SCHEVAL, in Lithp's syntax"
        "Lexical variables, fluids, assignment, macros and CATCH together."
        "(defmacro (exiting e) `(catch exit ,e)) (exiting (list 1 (exit 2)))" => "2";

    "scheme75" SCHEME75 Memo349 "Section 1"
        "The first Scheme: ASET, EVALUATE, CATCH and pre-emptive processes."
        "((lambda (n name) (block (aset name 9) n)) 1 'n)" => "9";
    "maclisp" MACLISP Memo349 "the language of Section 5"
        "The memos' host: dynamic scope, a function cell apart from the value cell, property lists and PROG."
        "(defun pair (list) (list list list)) (pair 'sock)" => "(SOCK SOCK)";

    "femto" FEMTO Queinnec "the whole paper"
        "Five forms, no numbers, and reflection; it reads and prints in itself."
        "((lambda (x) (reify (lambda (e r k ss) (r 'x)))) 'seen)" => "seen";

    "streams" STREAMS Wise "Sections 1, 2 and 3.1"
        "By value, with streams whose tails are evaluated anew at each use."
        "(<sum*> <1 2 3> <10*>)" => "(11 12 13)";
    "suscons" SUSCONS Wise "Section 3.2"
        "CONS suspends both fields, and each is evaluated at most once."
        "(cdr (cons (car 0) <SAFE>))" => "(safe)";
    "lazy" LAZY Wise "Section 3.3"
        "Everything by need, so IF is an ordinary function."
        "((lambda (choose) (choose nil (car 0) SAFE)) if)" => "safe";

    "scheme" SCHEME Report "the small language"
        "Today's Scheme, with what SICP's readers use: #f is not the empty list, case is kept, and macros are hygienic."
        "(list (if '() 'true 'false) (eq? 'a 'A))" => "(true #f)";
    "racket" RACKET Racket "the part that courses use"
        "Scheme with match, structures and modules, and the languages of EOPL and PLAI."
        "(match '{tea 2} [(list drink n) (make-list n drink)])" => "'(tea tea)";
};
