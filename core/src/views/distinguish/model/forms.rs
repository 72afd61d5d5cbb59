//! The forms that programs are made of: for each, the probes that test it and the rules that make random uses of it.
//!
//! A probe is a program, with one top-level form to a line. In it `$` is the spelling under test, and a word in capitals
//! is the key of an earlier form. It is run only if both dialects accept each earlier form that it uses. `(1)` marks
//! what must not be evaluated, and `(k)` what must. No probe ends in a procedure or in an unspecified value.
//!
//! A dialect accepts a form if any probe of it runs without an error. So a use that a simple interpreter may lack is a
//! form of its own, and each of its probes must fail in an interpreter that does lack it.
//!
//! A rule is a sort and a template. The sorts are N for a number, B for a truth, L for a list that is not empty, F for a
//! procedure from N to N, and P for a program. In a template:
//!
//! | piece | stands for |
//! |---|---|
//! | `{#}` | a literal |
//! | `{v}` | a name that is being bound: `v` and `w` for numbers, `f` and `g` for an F, `h` for a procedure of no operands, `l` for a list, `k` for a continuation |
//! | `{@v}` | a name that is in scope |
//! | `{N vw}` | a part of that sort, with these names also in scope |
//!
//! A name always has the same sort, so a program goes wrong under no scope rule for want of the right kind of value.

use super::Kind;

pub type Rule = (char, &'static str);
type Probes = &'static [&'static str];

pub struct Form {
    /// How a report names it, with `$` for the spelling. A report leaves out a form with no name.
    pub name: &'static str,
    /// The words that are each put for `$`, with commas between. A law has none.
    pub spellings: &'static str,
    /// The word by which later forms ask for the first spelling that both dialects accept. Without one, they use a spelling.
    pub key: &'static str,
    /// It is not probed if both dialects accept the form with this key.
    pub unless: &'static str,
    pub probes: Probes,
    pub rules: &'static [Rule],
    /// A difference in this form ranks no higher than this.
    pub rank: Kind,
    /// Lisps leave its meaning open, so an interpreter is not judged by it.
    pub is_unspecified: bool,
}

const fn form(spellings: &'static str, probes: Probes) -> Form {
    Form {
        name: "`$`",
        spellings,
        key: "",
        unless: "",
        probes,
        rules: &[],
        rank: Kind::TwoValues,
        is_unspecified: false,
    }
}

/// A way in which earlier forms work together. No dialect can lack it, so to fail on every probe is a difference.
const fn law(name: &'static str, probes: Probes) -> Form {
    Form { name, ..form("", probes) }
}

/// A further use of an earlier form, which a simple interpreter may not provide for.
const fn extra(name: &'static str, spellings: &'static str, probes: Probes) -> Form {
    Form { name, rank: Kind::Extra, ..form(spellings, probes) }
}

/// A form or a primitive that says little about how a language works.
const fn minor(spellings: &'static str, probes: Probes) -> Form {
    Form { rank: Kind::Curiosity, ..form(spellings, probes) }
}

/// Programs that ought to fail.
const fn mistake(name: &'static str, probes: Probes) -> Form {
    Form { rank: Kind::Leniency, ..law(name, probes) }
}

const fn unspecified(name: &'static str, probes: Probes) -> Form {
    Form { rank: Kind::Curiosity, is_unspecified: true, ..law(name, probes) }
}

impl Form {
    const fn named(self, name: &'static str) -> Form {
        Form { name, ..self }
    }

    const fn key(self, key: &'static str) -> Form {
        Form { key, ..self }
    }

    const fn unless(self, unless: &'static str) -> Form {
        Form { unless, ..self }
    }

    const fn rules(self, rules: &'static [Rule]) -> Form {
        Form { rules, ..self }
    }

    pub fn name_for(&self, spelling: &str) -> Option<String> {
        (!self.name.is_empty()).then(|| self.name.replace('$', spelling))
    }

    /// Whether later probes use its spellings as they stand, and so need it to be accepted.
    pub fn introduces_words(&self) -> bool {
        !self.is_law() && self.key.is_empty() && self.rank != Kind::Extra
    }

    pub fn is_law(&self) -> bool {
        self.spellings.is_empty()
    }
}

/// A key that counts as accepted if an interpreter gives a value for a name that is not bound.
pub const LAX_LOOKUP: &str = "LAX";

/// The rules that every random program may use.
#[rustfmt::skip]
pub const BASIC_RULES: &[Rule] = &[
    ('N', "{#}"), ('N', "{@v}"), ('N', "({@f} {N})"), ('N', "({@h})"), ('N', "({@k} {N})"), ('L', "{@l}"), ('P', "{N}"), ('P', "{L}"),
];

/// A form comes after those that its probes use.
#[rustfmt::skip]
pub static FORMS: &[Form] = &[
    law("constants", &["1", "2", "0"]),
    form("quote", &["'a", "'(a b)", "'()", "'1", "'(a (b c) d)", "'(+ 1 2)"]),
    form("lambda", &[
        "((lambda (x) x) 1)", "((lambda (x) 2) 1)", "((lambda () 1))", "((lambda (x y) x) 1 2)", "((lambda (x y) y) 1 2)",
        "((lambda (x y p) y) 1 2 3)", "((lambda (x y p) p) 1 2 3)", "((lambda (x) x) 'a)", "((lambda (x) x) '(a b))", "((lambda (x) x) '())",
        "((lambda (x) x) 0)", "((lambda (x) x) ((lambda (y) y) 1))", "((lambda (f) 1) (lambda () (1)))", "((lambda (f) (f 1)) (lambda (x) x))",
    ]).rules(&[
        ('F', "(lambda ({v}) {N v})"), ('N', "((lambda ({v}) {N v}) {N})"), ('N', "((lambda ({f}) {N f}) {F})"),
        ('N', "((lambda ({l}) {N l}) {L})"), ('F', "((lambda ({v}) {F v}) {N})"), ('N', "({F} {N})"), ('F', "{@f}"),
        ('N', "((lambda ({h}) {N h}) (lambda () {N}))"), ('N', "((lambda ({v} {w}) {N vw}) {N} {N})"), ('N', "((lambda ({f} {v}) {N fv}) {F} {N})"),
    ]),
    form("+, -, *", &["($ 7 2)", "($ 2 7)", "($ 0 3)", "($ -7 2)", "($ ($ 9 4) ($ 3 1))"])
        .rules(&[('N', "(+ {N} {N})"), ('N', "(- {N} {N})"), ('N', "(* {N} {N})")]),
    form("=, <, >, <=, >=", &["($ 1 2)", "($ 2 1)", "($ 2 2)", "($ -2 1)"]).rules(&[('B', "(= {N} {N})"), ('B', "(< {N} {N})")]),
    form("cons", &["(cons 1 '())", "(cons 1 '(2))", "(cons '(1) '(2))", "(cons 1 2)"]),
    form("car, cdr", &["($ '(1 2 3))", "($ '((1 2) 3))", "($ '(1))", "($ (cons 1 2))"]).rules(&[
        ('L', "(cons {N} {L})"), ('L', "(cdr (cons {N} {L}))"), ('N', "(car {L})"), ('N', "(cdr (cons {N} {N}))"), ('L', "(cons {N} '())"),
    ]),
    form("list", &["(list 1 2)", "(list 1)", "(list)", "(list 1 2 3 4)", "(list 1 (list 2))"]).rules(&[('L', "(list {N} {N})"), ('L', "(list {N})")]),
    form("eq?, eq, eqv?, equal?, equal", &[
        "($ 'a 'a)", "($ 'a 'b)", "($ 1 1)", "($ 1 2)", "($ (cons 1 '()) (cons 1 '()))", "((lambda (x) ($ x x)) (cons 1 '()))",
    ]).key("EQ").rules(&[('B', "(EQ 'a 'a)"), ('B', "(EQ 'a 'b)")]),
    form("#t, t, true", &["$"]).key("TRUE").unless(LAX_LOOKUP),
    form("#f, nil, false", &["$"]).key("FALSE").unless(LAX_LOOKUP),
    form("(= 1 1), (< 1 2), (eq? 'a 'a), (eq 'a 'a), 1", &["$"]).named("").key("TRUE"),
    form("(= 1 2), (< 2 1), (eq? 'a 'b), (eq 'a 'b)", &["$"]).named("").key("FALSE"),
    form("not, null?, null, pair?, atom?, atom, number?, symbol?", &["($ TRUE)", "($ FALSE)", "($ 0)", "($ 1)", "($ 'a)", "($ '())", "($ '(1))"])
        .rules(&[('B', "(not {B})")]),
    law("scope", &[
        "(((lambda (x) (lambda (y) x)) 1) 2)", "((lambda (x) ((lambda (x) x) 2)) 1)", "((lambda (x) ((lambda (y) x) 2)) 1)",
        "((lambda (x) ((lambda (f x) (f)) (lambda () x) 2)) 1)", "((lambda (x) (((lambda (x) (lambda () x)) 2))) 1)",
        "((lambda (f) ((lambda (x) (f)) 1)) (lambda () x))", "((((lambda (x) (lambda (y) (lambda (p) x))) 1) 2) 3)",
        "((lambda (x) ((lambda (x y) y) 2 x)) 1)", "((lambda (x) ((lambda (y p) p) ((lambda (x) x) 2) x)) 1)",
        "((lambda (f) ((lambda (g h) (g)) (f 1) (f 2))) (lambda (x) (lambda () x)))", "((lambda (x) x) FALSE)",
        "((lambda (x) ((lambda (x) x) FALSE)) 1)", "((lambda (x) (+ x x)) (+ 1 2))", "((lambda (f) (f 7 2)) +)", "((lambda (x) 1) (k))",
    ]),
    form("if", &[
        "(if TRUE 1 2)", "(if FALSE 1 2)", "(if (= 1 2) 1 2)", "(if TRUE 1 (1))", "(if FALSE (1) 2)", "(if TRUE FALSE 2)", "(if TRUE 'a 'b)",
        "(if FALSE 'a 'b)", "((lambda (x y) (if x y 2)) TRUE 1)", "((lambda (x y) (if x 1 y)) FALSE 2)",
    ]).rules(&[('N', "(if {B} {N} {N})")]),
    form("cond", &[
        "(cond (TRUE 1) (TRUE 2))", "(cond (FALSE 1) (TRUE 2))", "(cond (FALSE 1) (FALSE 2) (TRUE 3))", "(cond (FALSE 1) (TRUE 2) (TRUE 3))",
        "(cond ((= 1 2) 1) (TRUE 2))", "(cond (FALSE (1)) (TRUE 2))", "(cond (TRUE 1) ((1) 2))", "(cond (TRUE 1) (TRUE (1)))",
        "(cond (TRUE FALSE) (TRUE 2))", "(cond (TRUE 'a))", "((lambda (x y) (cond (x 1) (TRUE y))) FALSE 2)",
    ]).rules(&[('N', "(cond ({B} {N}) (TRUE {N}))")]),
    form("else", &["(cond (FALSE 1) (else 2))", "(cond (else 'a))", "((lambda (x) (cond (FALSE 1) (else x))) 2)"]),
    form("if", &["(if 1 1 2)", "(if 0 1 2)", "(if '() 1 2)", "(if 'a 1 2)", "(if '(1) 1 2)"]).named("`if` on any value").rules(&[('B', "{N}"), ('B', "0")]),
    form("cond", &["(cond (3 1) (TRUE 2))", "(cond (0 1) (TRUE 2))", "(cond ('() 1) (TRUE 2))"]).named("`cond` on any value"),
    form("and, or", &[
        "($ TRUE TRUE)", "($ TRUE FALSE)", "($ FALSE TRUE)", "($ FALSE FALSE)", "($ 1 2)", "($ 0 2)", "($ FALSE 2)", "($ TRUE (1))", "($ FALSE (1))",
        "((lambda (x y) ($ x y)) 1 2)", "((lambda (x y) ($ x y)) FALSE 2)",
    ]).rules(&[('B', "(and {B} {B})"), ('N', "(and {N} {N})"), ('B', "(or {B} {B})"), ('N', "(or {N} {N})")]),
    form("let, let*", &[
        "($ ((x 1)) x)", "($ ((x 1)) 2)", "($ ((x 'a)) x)", "($ ((x (+ 1 2))) x)", "($ ((x 1) (y 2)) x)", "($ ((x 1) (y 2)) y)", "($ ((x 1) (y 2) (p 3)) p)",
        "($ ((x 1)) ($ ((x 2)) x))", "($ ((x 1)) ($ ((y 2)) x))", "($ ((x 1)) ($ ((x x)) x))", "($ ((x 1)) ($ ((x 2) (y x)) y))",
        "($ ((x 1)) ($ ((y x) (x 2)) y))", "($ ((x 1)) ($ ((y ($ ((x 2)) x))) x))", "($ ((x 1)) ($ ((f (lambda () x))) ($ ((x 2)) (f))))",
        "($ ((f (lambda (x) 1))) ($ ((f (lambda (x) (if x (f FALSE) 2)))) (f TRUE)))", "($ ((x 1)) ($ ((f (lambda () x)) (x 2)) (f)))", "($ ((x (k))) 1)",
    ]).rules(&[
        ('N', "(let (({v} {N})) {N v})"), ('N', "(let (({f} {F})) {N f})"), ('N', "(let (({l} {L})) {N l})"), ('F', "(let (({v} {N})) {F v})"),
        ('N', "(let (({v} {N}) ({w} {N})) {N vw})"), ('N', "(let* (({v} {N}) ({w} {N v})) {N vw})"),
    ]),
    form("letrec", &[
        "(letrec ((f (lambda (x) x))) (f 1))", "(letrec ((f (lambda (x) (if x (f FALSE) 2)))) (f TRUE))",
        "(letrec ((f (lambda () (g))) (g (lambda () 1))) (f))", "(letrec ((f (lambda () 1)) (g (lambda () (f)))) (g))",
        "((lambda (x) (letrec ((f (lambda () x))) (f))) 1)", "((lambda (f) ((lambda (x) (f)) (letrec ((f (lambda () 2))) (f)))) (lambda () 1))",
    ]).rules(&[('N', "(letrec (({f} (lambda ({v}) (if (= {v} 0) {N v} ({f} 0))))) {N f})")]),
    form("begin, progn", &["($ 1 2)", "($ 1)", "($ 1 2 3)", "($ FALSE 2)", "($ 1 'a)", "($ (k) 2)", "($ 1 (k) 3)", "((lambda (x) ($ 1 x)) 2)"])
        .key("BEGIN").rules(&[('N', "(BEGIN {N} {N})")]),
    form("display, print, write", &["((lambda (x) 2) ($ 1))", "(car (cons 2 ($ 1)))", "(BEGIN ($ '(a b)) 2)"])
        .key("SHOW").rules(&[('N', "(BEGIN (SHOW {#}) {N})")]),
    form("set!, setq, asetq", &[
        "((lambda (x) (BEGIN ($ x 2) x)) 1)", "((lambda (x) ((lambda (y) x) ($ x 2))) 1)", "((lambda (x) (BEGIN ($ x (+ x 2)) x)) 1)",
        "((lambda (x) (BEGIN ($ x 'a) x)) 1)", "((lambda (x y) (BEGIN ($ y 3) x)) 1 2)", "((lambda (x y) (BEGIN ($ y 3) y)) 1 2)",
        "((lambda (x) (BEGIN ((lambda (y) ($ x y)) 2) x)) 1)", "((lambda (x) (BEGIN ((lambda (x) ($ x 3)) 2) x)) 1)",
        "((lambda (x) (BEGIN ((lambda (y) ($ y 2)) x) x)) 1)", "((lambda (x) ((lambda (f) (BEGIN ($ x 2) (f))) (lambda () x))) 1)",
        "((lambda (x) (BEGIN ($ x 2) ($ x 3) x)) 1)", "((lambda (x) (BEGIN ($ x 2) x)) FALSE)", "(let ((x 1)) (BEGIN (let ((y 2)) ($ x y)) x))",
        "((lambda (f) (BEGIN (f) (f))) ((lambda (x) (lambda () (BEGIN ($ x (+ x 1)) x))) 1))",
    ]).key("SET").rules(&[('N', "(BEGIN (SET {@v} {N}) {N})")]),
    form("set-car!, set-cdr!, rplaca, rplacd", &[
        "((lambda (p) (BEGIN ($ p 3) p)) (cons 1 2))", "((lambda (p) (BEGIN ((lambda (x) ($ x 3)) p) p)) (cons 1 2))",
        "((lambda (p) ((lambda (x) p) ($ (car (cons p 1)) 3))) (cons 1 2))",
    ]).rules(&[('N', "(BEGIN (set-car! {@l} {N}) {N})"), ('N', "(car (rplaca {@l} {N}))")]),
    law("the order and number of assignments", &[
        "((lambda (x) (BEGIN ((lambda (y p) 1) (SET x 2) (SET x 3)) x)) 1)", "((lambda (x) (cons (BEGIN (SET x 2) x) x)) 1)",
        "(let ((x 1)) (let ((y (SET x 2)) (p (SET x 3))) x))", "((lambda (x) ((lambda (y) (+ y y)) (BEGIN (SET x (+ x 1)) x))) 1)",
        "((lambda (x) (if (BEGIN (SET x (+ x 1)) TRUE) x 0)) 1)", "((lambda (x) (if (BEGIN (SET x (+ x 1)) FALSE) 0 x)) 1)",
        "((lambda (x) (cond ((BEGIN (SET x (+ x 1)) TRUE) x))) 1)", "((lambda (x) (or (BEGIN (SET x (+ x 1)) x) 0)) 1)",
        "((lambda (x) (and (BEGIN (SET x (+ x 1)) x) x)) 1)", "((lambda (x) (and TRUE (BEGIN (SET x (+ x 1)) x))) 1)",
        "((lambda (x) (BEGIN (BEGIN 1 (SET x (+ x 1))) x)) 1)", "((lambda (x) ((BEGIN (SET x (+ x 1)) (lambda () x)))) 1)",
    ]),
    law("the order and number of prints", &[
        "((lambda (x y) 3) (SHOW 1) (SHOW 2))", "(let ((x (SHOW 1)) (y (SHOW 2))) 3)", "(BEGIN (SHOW 1) (SHOW 2) 3)", "(if (BEGIN (SHOW 1) TRUE) 2 3)",
        "(cond ((BEGIN (SHOW 1) TRUE) 2))", "(or (BEGIN (SHOW 1) 2) 3)", "(and (BEGIN (SHOW 1) FALSE) 3)", "((BEGIN (SHOW 1) (lambda () 2)))",
    ]),
    form("define", &[
        "(define x 1)\nx", "(define x 'a)\nx", "(define x (+ 1 2))\nx", "(define x FALSE)\nx", "(define x 1)\n(define y 2)\nx", "(define x 1)\n(define x 2)\nx",
        "(define x 1)\n(define y x)\n(define x 2)\ny", "(define x 1)\n(define x (+ x 1))\nx", "(define x 1)\n((lambda (x y) x) 2 x)",
        "(define x 1)\n((lambda (x) x) 2)\nx", "(define x 1)\n(let ((x 2)) x)\nx", "(define x 1)\n(SET x 2)\nx", "(define x (BEGIN (SHOW 1) 2))\n(+ x x)",
        "(define x 1)\n(define f (lambda () x))\n(define x 2)\n(f)", "(define f (lambda () x))\n(define x 1)\n(f)",
        "(define x 1)\n(define f (lambda () x))\n((lambda (x) (f)) 2)", "(define x 1)\n((lambda () (SET x 2)))\nx",
        "(define f (lambda (x) (if (= x 0) 1 (* x (f (- x 1))))))\n(f 3)", "(define f (lambda (x) (cond (x (f FALSE)) (TRUE 1))))\n(f TRUE)",
    ]).named("`define` of a variable").key("DEFINE").rules(&[('P', "(DEFINE {v} {N})\n{P v}"), ('P', "(DEFINE {l} {L})\n{P l}")]),
    form("define", &[
        "(define (f x) x)\n(f 1)", "(define (f) 1)\n(f)", "(define (f x y) y)\n(f 1 2)", "(define (f x y) x)\n(f 1 2)", "(define (f) 1)\n(define (f) 2)\n(f)",
        "(define (f) (1))\n(define (g) 2)\n(g)", "(define (f) 1)\n(define (g) (f))\n(define (f) 2)\n(g)", "(define (g) (f))\n(define (f) 1)\n(g)",
        "(define (f) x)\n(define (g x) (f))\n(g 1)", "(DEFINE x 1)\n(define (f) x)\n(define (g x) (f))\n(g 2)",
        "(define (f x) x)\n(define (g h) (h 1))\n(g f)", "(define (f) 1)\n(define (g) 2)\n(define (h f) (f))\n(h g)",
        "(define (f) 1)\n(define (g) (f))\n(define (h f) (g))\n(h 2)", "(define (f x) (lambda () x))\n((f 1))",
        "(define (f x) (if (= x 0) 0 (+ (f (- x 1)) x)))\n(f 3)", "(define (f x) (cond (x (f FALSE)) (TRUE 1)))\n(f TRUE)",
        "(define (f x) 1)\n(f (k))", "(define (f x y) 3)\n(f (SHOW 1) (SHOW 2))", "(define (f x) (EQ x x))\n(f (cons 1 '()))",
    ]).named("`define` of a procedure").key("DEFUN").rules(&[
        ('P', "(DEFUN ({f} {v}) {N v})\n{P f}"), ('P', "(DEFUN ({h}) {N})\n{P h}"), ('P', "(DEFUN ({h}) {N})\n{N h}\n{P h}"),
    ]),

    extra("a body of several expressions", "lambda", &[
        "((lambda () 1 2))", "((lambda (x) 1 2 x) 3)", "((lambda () (k) 2))", "((lambda (x) (SET x 2) (SET x (+ x 1)) x) 1)",
    ]).key("BODY").rules(&[('F', "(BODY ({v}) {N v} {N v})"), ('N', "((BODY () (SET {@v} {N}) {N}))")]),
    extra("`$` with several expressions", "let, let*, letrec", &["($ ((x 1)) 2 x)", "($ ((x 1)) (k) x)"]),
    extra("a clause of several expressions", "cond", &["(cond (TRUE 1 2))", "(cond (TRUE (k) 2))", "(cond (FALSE 1) (else 2 3))"]),
    extra("a definition of several expressions", "define", &["(DEFUN (f) 1 2)\n(f)", "(DEFUN (f) (k) 2)\n(f)"]),
    extra("a definition in a body", "lambda", &[
        "((BODY () (define x 1) x))", "((BODY (x) (define y x) y) 1)", "((BODY (x) ((BODY () (define x 2) x)) x) 1)",
        "((BODY (x) ((BODY () (define x 2) x))) 1)", "(DEFINE x 1)\n((BODY () (define x 2) x))\nx", "(DEFINE x 1)\n(let ((y 3)) (define x 2) x)\nx",
        "((BODY () (define f (lambda () y)) (define y 1) (f)))", "((BODY () (define x (+ 1 2)) x))",
    ]).key("INNER"),
    extra("a procedure defined in a body", "lambda", &["((BODY () (define (f x y) y) (f 1 2)))", "((BODY (x) (define (f) (g)) (define (g) x) (f)) 1)"]),
    extra("a definition in a sequence", "define", &[
        "(BEGIN (define x 1) x)", "(BEGIN (define x (+ 1 2)) x)", "(BEGIN (define x 1) (define x 2) x)", "(BEGIN (DEFINE x 1) (DEFINE y 2))\nx",
        "(BEGIN (define x 1) (define f (lambda () x)) (define x 2) (f))", "(BEGIN (define f (lambda (x) (if x (f FALSE) 1))) (f TRUE))",
    ]).key("INNER"),
    // An interpreter may start each form afresh. But a definition that runs must bind its name somewhere.
    extra("", "define", &["(define x 1)\n2", "(define x 1)\nx"]).unless("INNER"),
    extra("a rest parameter", "lambda", &["((lambda x x) 1 2)", "((lambda x x) 1)"]),
    extra("a dotted parameter list", "lambda", &["((lambda (x . y) y) 1 2 3)", "((lambda (x . y) y) 1)", "((lambda (x . y) (cons y x)) 1 2)"]),
    extra("a parameter named like a primitive", "lambda", &["((lambda (+) (+ 7 2)) -)", "((lambda (car) (car 1)) (lambda (x) x))", "((lambda (car) car) 1)"]),
    extra("`if` with one branch", "if", &["((lambda (x y) y) (if FALSE (1)) (if TRUE 2))"]),
    extra("a clause with only a test", "cond", &["(cond (1))", "(cond (FALSE) (2))"]),
    extra("`=>`", "cond", &["(cond (1 => (lambda (x) (+ x 2))))"]).unless(LAX_LOOKUP),
    extra("a named `let`", "let", &["(let f ((x 1)) x)", "(let f ((x 3) (y 0)) (if (= x 0) y (f (- x 1) (+ x y))))"]),
    extra("`$` with no bindings", "let, let*", &["($ () 1)"]),
    extra("`$` with no operands", "and, or, +, *", &["($)"]),
    extra("`$` with one operand", "and, or, +, -, *", &["($ 3)"]),
    extra("`$` with three operands", "and, or", &["($ 1 2 3)", "($ FALSE FALSE 3)", "($ 1 2 FALSE)", "($ 1 FALSE (1))", "($ FALSE 2 (1))"]),
    extra("`$` with three operands", "+, -, *, =, <, >", &["($ 9 3 2)", "($ 1 3 2)", "($ 2 2 3)", "($ 3 1 2)"]),
    extra("effects in an operator", "lambda", &["((lambda (x) ((BEGIN (SET x 2) (lambda (y) y)) x)) 1)", "((BEGIN (SHOW 1) (lambda (x) 3)) (SHOW 2))"]),
    extra("`$`", "procedure?", &["($ car)", "($ 1)", "($ (lambda (x) x))"]),
    extra("`$` on a primitive", "apply, map", &["($ car '((1 2)))", "($ - '(7 2))"]),
    extra("`$` on a closure", "apply, map", &["($ (lambda (x) (cons x x)) '(1))", "($ (lambda (x) x) '(1 2))", "($ (lambda (x y) y) '(1 2))"]),

    minor("when, unless", &[
        "((lambda (x) 2) ($ TRUE (1)))", "((lambda (x) 2) ($ FALSE (1)))", "((lambda (x) (BEGIN ($ TRUE (SET x 2)) x)) 1)",
        "((lambda (x) (BEGIN ($ FALSE (SET x 2)) x)) 1)",
    ]),
    extra("the value of `$`", "when", &["(when TRUE 1)", "(when TRUE 1 2)"]),
    extra("the value of `$`", "unless", &["(unless FALSE 1)", "(unless FALSE 1 2)"]),
    minor("case", &["(case 1 ((1) 2) ((3) 4))", "(case (+ 1 2) ((1) (1)) ((2 3) 4))", "(case 5 ((1) 2) (else 3))", "(case 'a ((a) 1) ((a) 2))"]),
    minor("do", &["(do ((x 0 (+ x 1)) (y 0 (+ x y))) ((= x 3) y))"]),
    minor("quasiquote", &["`(a b)", "`(a ,(+ 1 2))", "`(a (b ,(+ 1 2)))"]),
    minor("unquote-splicing", &["(cons 1 `(a ,@(list 1 2) b))"]).named("`,@`"),
    minor("delay", &["(force (delay 1))", "((lambda (x) 2) (delay (1)))", "((lambda (p) (+ (force p) (force p))) (delay (BEGIN (SHOW 1) 2)))"]),
    minor("call/cc, call-with-current-continuation", &["($ (lambda (k) 1))", "(+ 1 ($ (lambda (k) (+ 2 (k 4)))))"]),
    minor("eval", &["(eval '(+ 1 2))"]),
    minor("\"ab\"", &["$"]).named("strings").key("STRING"),
    minor("#\\a", &["$"]).named("characters"),
    minor("0.5", &["$", "(+ $ 1)", "(= 1 1.0)"]).named("floats"),
    minor("/, quotient, remainder, modulo, expt, max, min, gcd, lcm", &["($ 7 2)", "($ 4 6)", "($ -7 2)"]),
    minor("zero?, zerop, positive?, negative?, even?, odd?, abs, add1, sub1, 1+, 1-, square", &["($ 0)", "($ 3)", "($ -2)"]),
    minor("sqrt", &["($ 9)"]),
    minor("boolean?, list?, string?, integer?, numberp", &["($ 1)", "($ FALSE)", "($ 'a)", "($ '(1))", "($ (cons 1 2))", "($ STRING)"]),
    minor("caar, cadr, cdar, cddr, caddr, cdddr, cadar, caadr, cdadr, cadddr, first, second, third, rest, last, length, reverse",
        &["($ '((1 2) (3 4) 5 6))"]),
    minor("append", &["($ '(1 2) '(3))", "($ '() '(1))"]),
    minor("list-ref, list-tail", &["($ '(a b c) 1)"]),
    minor("memq, memv, member, assq, assv, assoc", &["($ 'b '((a 1) (b 2) b))", "($ 'c '((a 1)))", "($ (list 1) '(((1) 2) (1)))"]),
    minor("string-append, string=?, string<?", &["($ \"a\" \"b\")", "($ \"a\" \"a\")"]),
    minor("string-length, string->symbol", &["($ \"ab\")"]),
    minor("number->string, vector", &["($ 2)"]),
    minor("vector-ref", &["($ (vector 1 2) 1)"]),

    minor("labels", &["(labels (((f x) x)) (f 1))", "(labels (((f x) (g x)) ((g x) x)) (f 1))"])
        .rules(&[('N', "(labels ((({f} {v}) {N v})) {N f})")]),
    minor("labels", &["(labels ((x 1)) x)"]).named("`labels` of a variable").rules(&[('N', "(labels (({v} {N}) ({w} {N v})) {N vw})")]),
    minor("catch", &["(catch k 1)", "(catch k (k 1))", "(+ 1 (catch k (+ 2 (k 4))))"]).rules(&[('N', "(catch {k} {N k})")]),
    minor("aset", &["((lambda (x) ((lambda (y) x) (aset 'x 2))) 1)"]).rules(&[('N', "(aset '{@v} {N})")]),
    minor("flambda", &["((flambda (x) (fluid x)) 1)", "((flambda (x) ((lambda (y) ((flambda (x) y) 2)) (fluid x))) 1)"])
        .rules(&[('N', "((flambda ({v}) {N}) {N})"), ('N', "(fluid {@v})")]),
    minor("dynamic", &["((lambda ((dynamic x)) (dynamic x)) 1)"]).rules(&[('N', "((lambda ((dynamic {v})) {N}) {N})"), ('N', "(dynamic {@v})")]),
    minor("setvc", &["(setvc 'x 1)\nx"]),
    minor("defun", &["(defun f (x) x)\n(f 1)", "(defun f (x y) y)\n(f 1 2)", "(defun f () 1)\n(defun g () (f))\n(defun f () 2)\n(g)"]),
    minor("defmacro", &["(defmacro (f x) x)\n(f 1)", "(defmacro (f x) 2)\n(f (1))"]),
    form("define-syntax", &[
        "(define-syntax f (syntax-rules () ((f x) 2)))\n(f (1))",
        "(define-syntax f (syntax-rules () ((f y) (let ((x 2)) y))))\n(let ((x 1)) (f x))",
        "(define x 1)\n(define-syntax f (syntax-rules () ((f) x)))\n(let ((x 2)) (f))",
    ]),
    minor("reset", &["(reset 1)", "(+ 1 (reset (* 2 (shift k (k (k 3))))))"]).named("`shift` and `reset`"),
    minor("macrolet", &["(macrolet (((f x) x)) (f 1))"]),
    minor("strcons", &["(car (strcons 1 2))"]).rules(&[('L', "(strcons {N} {L})")]),
    minor("prog", &["(prog (x) (return 1))"]),

    mistake("the wrong number of operands", &[
        "((lambda (x) x) 1 2)", "((lambda (x y) x) 1)", "((lambda () 1) 2)", "((lambda (x) 1))", "(DEFUN (f x) x)\n(f 1 2)", "(DEFUN (f x y) x)\n(f 1)",
        "(cons 1)", "(car '(1) '(2))",
    ]),
    mistake("a name with no value", &["x", "((lambda (y) 1) x)", "(BEGIN (SET x 1) 2)", "(BEGIN ((lambda (x) x) 1) x)"]),
    mistake("a value of the wrong type", &["(1 2)", "('a 1)", "(car 1)", "(cdr 1)", "(car '())", "(cdr '())", "(+ 'a 1)", "(/ 1 0)"]),

    unspecified("whether two procedures are the same", &["(DEFUN (f x) x)\n(EQ f f)", "(labels (((f x) x)) (EQ f f))", "((lambda (f) (EQ f f)) (lambda (x) x))"]),
    unspecified("a procedure as data", &["(DEFUN (f x) x)\n(car f)", "(DEFUN (f x) x)\n(atom f)", "('(lambda (x) x) 1)", "(DEFUN (f x) x)\n((car (list f)) 1)"]),
    unspecified("a repeated parameter", &["((lambda (x x) x) 1 2)", "(DEFUN (f x x) x)\n(f 1 2)"]),
    unspecified("a redefined primitive", &["(DEFUN (f) (car '(1)))\n(DEFUN (car x) 2)\n(f)", "(DEFUN (f list) (list list))\n(f 1)"]),
    unspecified("the value of an effect", &["((lambda (x) (SET x 2)) 1)", "(SHOW 1)", "(cond (FALSE 1))", "(DEFUN (f) 1)"]),
];
