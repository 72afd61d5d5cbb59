//! The forms that programs are made of.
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

pub struct Form {
    /// As a report names it. One with no name is only a way of combining others.
    pub name: &'static str,
    /// Any one of these shows that a dialect accepts it.
    pub probes: &'static [Probe],
    pub rules: &'static [(char, &'static str)],
    /// Its programs are closed expressions that mean the same in every ordinary Lisp, and so are fair to an interpreter.
    pub is_ordinary: bool,
    /// It is an older spelling of the form before it, and is used only in place of that one.
    pub is_fallback: bool,
}

/// Two dialects may differ in one of these and in something that teaches more.
pub const CURIOSITIES: [&str; 2] = [SAME_PROCEDURE, REPEATED_PARAMETER];
const SAME_PROCEDURE: &str = "(eq {@f} {@f})";
const REPEATED_PARAMETER: &str = "((lambda ({v} {v}) {N v}) {N} {N})";

impl Form {
    const fn fallback(self) -> Form {
        Form { is_fallback: true, ..self }
    }
}

/// A probe is symmetrical, so that an interpreter with a slip in a form is still seen to accept it.
#[derive(Clone, Copy)]
pub enum Probe {
    /// It gives whatever literal is put for `{#}`.
    Gives(&'static str),
    /// The two give different values. `{#}` and `{%}` are different literals.
    Tells(&'static str, &'static str),
}

const fn ordinary(
    name: &'static str,
    probes: &'static [Probe],
    rules: &'static [(char, &'static str)],
) -> Form {
    Form { name, probes, rules, is_ordinary: true, is_fallback: false }
}

const fn peculiar(probes: &'static [Probe], rules: &'static [(char, &'static str)]) -> Form {
    Form { name: "", probes, rules, is_ordinary: false, is_fallback: false }
}

/// The first is in every program's grammar.
#[rustfmt::skip]
pub static FORMS: &[Form] = {
    use Probe::{Gives, Tells};
    &[
        ordinary("", &[Gives("{#}")],
            &[('N', "{#}"), ('N', "{@v}"), ('N', "({@f} {N})"), ('N', "({@h})"), ('N', "({@k} {N})"), ('L', "{@l}"), ('P', "{N}"), ('P', "{L}")]),
        ordinary("lambda", &[Gives("((lambda (x) x) {#})")], &[
            ('F', "(lambda ({v}) {N v})"), ('N', "((lambda ({v}) {N v}) {N})"), ('N', "((lambda ({f}) {N f}) {F})"),
            ('N', "((lambda ({l}) {N l}) {L})"), ('F', "((lambda ({v}) {F v}) {N})"), ('N', "({F} {N})"), ('F', "{@f}"),
        ]),
        ordinary("lambda with no parameter", &[Gives("((lambda () {#}))")], &[('N', "((lambda ({h}) {N h}) (lambda () {N}))")]),
        ordinary("lambda with two parameters", &[Gives("((lambda (x y) x) {#} {#})")],
            &[('N', "((lambda ({v} {w}) {N vw}) {N} {N})"), ('N', "((lambda ({f} {v}) {N fv}) {F} {N})")]),
        ordinary("a body of several expressions", &[Gives("((lambda (x) {%} x) {#})")], &[('F', "(lambda ({v}) {N v} {N v})")]),
        ordinary("let", &[Gives("(let ((x {#})) x)")], &[
            ('N', "(let (({v} {N})) {N v})"), ('N', "(let (({f} {F})) {N f})"), ('N', "(let (({l} {L})) {N l})"), ('F', "(let (({v} {N})) {F v})"),
        ]),
        ordinary("let with two bindings", &[Gives("(let ((x {#}) (y {#})) y)")], &[('N', "(let (({v} {N}) ({w} {N})) {N vw})")]),
        ordinary("let*", &[Gives("(let* ((x {#}) (y {#})) y)")], &[('N', "(let* (({v} {N}) ({w} {N v})) {N vw})")]),
        ordinary("letrec", &[Gives("(letrec ((f (lambda (x) (if (= 1 1) x x)))) (f {#}))")], &[
            ('N', "(letrec (({f} (lambda ({v}) (if (= {v} 0) {N v} ({f} 0))))) {N f})"),
        ]),
        ordinary("if", &[Gives("(if {#} {#} {#})"), Gives("(if (= 1 1) {#} {#})"), Gives("(if (eq? 'a 'a) {#} {#})")], &[('N', "(if {B} {N} {N})")]),
        ordinary("", &[Gives("(if {#} {#} {#})")], &[('B', "{N}")]),
        ordinary("", &[Gives("(if 0 {#} {#})")], &[('B', "0")]),
        ordinary("cond", &[Gives("(cond ((= 1 1) {#}) ((= 1 1) {#}))")], &[('N', "(cond ({B} {N}) ((= 1 1) {N}))")]),
        ordinary("", &[Gives("(cond ((eq 'a 'b) {#}) (t {#}))")], &[('N', "(cond ({B} {N}) (t {N}))")]),
        ordinary("and", &[Tells("(and (= 1 1) (= 1 1))", "(and (= 1 2) (= 1 2))")], 
            &[('B', "(and {B} {B})"), ('N', "(and {N} {N})"), ('B', "(and (= 1 2) ({#}))")]),
        ordinary("or", &[Tells("(or (= 1 1) (= 1 1))", "(or (= 1 2) (= 1 2))")], 
            &[('B', "(or {B} {B})"), ('N', "(or {N} {N})"), ('B', "(or (= 1 1) ({#}))")]),
        ordinary("not", &[Tells("(not (= 1 1))", "(not (= 1 2))")], &[('B', "(not {B})")]),
        ordinary("+", &[Gives("(+ 0 {#})")], &[('N', "(+ {N} {N})")]),
        ordinary("-", &[Gives("(- {#} 0)"), Gives("(- 0 {#})")], &[('N', "(- {N} {N})")]),
        ordinary("*", &[Tells("(* 1 1)", "(* 2 2)")], &[('N', "(* {N} {N})")]),
        ordinary("=", &[Tells("(= 1 1)", "(= 1 2)")], &[('B', "(= {N} {N})")]),
        ordinary("<", &[Tells("(< 1 2)", "(< 2 1)")], &[('B', "(< {N} {N})")]),
        ordinary("", &[Tells("(eq? 'a 'a)", "(eq? 'a 'b)")], &[('B', "(eq? 'a 'a)"), ('B', "(eq? 'a 'b)")]),
        ordinary("", &[Tells("(eq 'a 'a)", "(eq 'a 'b)")], &[('B', "(eq 'a 'a)"), ('B', "(eq 'a 'b)")]).fallback(),
        ordinary("cons, car and cdr", &[Gives("(car (cdr (cons (cons {#} {#}) (cons {#} {#}))))")], &[
            ('L', "(cons {N} {L})"), ('L', "(cdr (cons {N} {L}))"), ('N', "(car {L})"), ('N', "(cdr (cons {N} {N}))"), ('P', "(cons {N} {N})"),
        ]),
        ordinary("quote", &[Gives("(car (cons {#} '()))"), Gives("(car (cons '() {#}))")], &[('L', "(cons {N} '())"), ('N', "(car '())")]),
        ordinary("list", &[Gives("(car (list {#} {#}))")], &[('L', "(list {N} {N})"), ('L', "(list {N})")]),
        ordinary("begin", &[Gives("(begin {#} {#})")], &[('N', "(begin {N} {N})")]),
        ordinary("set!", &[Gives("((lambda (x) (begin (set! x {#}) {#})) {#})")], &[('N', "(begin (set! {@v} {N}) {N})")]),
        ordinary("setq", &[Gives("((lambda (x) (progn (setq x {#}) {#})) {#})")], &[('N', "(progn (setq {@v} {N}) {N})")]).fallback(),
        ordinary("", &[Gives("((lambda () ((lambda (x) (set! x {%}) {#}) {#})))")], &[('N', "((lambda () (set! {@v} {N}) {N}))")]),
        ordinary("", &[Gives("((lambda (x) (or (begin (set! x (+ x 0)) x) x)) {#})")],
            &[('N', "(or (begin (set! {@v} (+ {@v} 1)) {@v}) {N})")]),
        ordinary("set-car!", &[Gives("(begin (set-car! (list 1) 1) {#})")], &[
            ('N', "(begin (set-car! {@l} {N}) {N})"), ('L', "(begin (set-car! (car (list {@l})) {N}) {@l})"),
            ('P', "((lambda ({l}) (begin (set-car! (car (list {l})) {N}) {l})) (list {N}))"),
        ]),
        peculiar(&[Gives("(car (rplaca (list 1) {#}))")], &[
            ('N', "(car (rplaca {@l} {N}))"), ('L', "(cdr (cons (rplaca (car (list {@l})) {N}) {@l}))"),
        ]).fallback(),

        peculiar(&[Gives("(define (f x) x)\n(f {#})")], &[
            ('P', "(define ({f} {v}) {N v})\n{P f}"), ('P', "(define ({h}) {N})\n{P h}"), ('P', "{N}\n{P}"), ('P', "{B}"),
        ]),
        peculiar(&[Gives("(define x {#})\nx")], &[('P', "(define {v} {N})\n{P v}"), ('P', "(define {l} {L})\n{P l}")]),
        peculiar(&[Gives("(define (f x) x)\n(define (g f) (f {#}))\n(g f)")], &[('B', SAME_PROCEDURE), ('F', "{@f}")]),
        peculiar(&[Gives("(cond ((eq 'a 'a) {#}))")], &[('P', "(cond ({B} {N}))")]),
        peculiar(&[Gives("(if {#} {#} '())")], &[('N', "(if '() {N} {N})")]),
        peculiar(&[Gives("(print {#})")], &[('N', "(print {N})")]),
        peculiar(&[Gives("(begin (display 1) {#})")], &[('N', "(begin (display {#}) {N})")]),
        peculiar(&[Gives("(/ {#} 1)")], &[('P', "(/ {#} {#})")]),
        peculiar(&[Gives("((lambda (x x) x) {#} {#})")], &[('N', REPEATED_PARAMETER)]),
        peculiar(&[Gives("('(lambda (x) x) {#})")], &[('F', "'(lambda ({v}) {N v})")]),
        peculiar(&[Gives("(labels (((f x) x)) (f {#}))")], &[('N', "(labels ((({f} {v}) {N v})) {N f})"), ('P', "(labels ((({f} {v}) {N v})) {B f})")]),
        peculiar(&[Gives("(labels ((x {#})) x)")], &[('N', "(labels (({v} {N}) ({w} {N v})) {N vw})")]),
        peculiar(&[Gives("(catch k (k {#}))")], &[('N', "(catch {k} {N k})")]),
        peculiar(&[Gives("((lambda (x) (asetq x {#})) 1)")], &[('N', "(asetq {@v} {N})")]),
        peculiar(&[Gives("((lambda (x) (aset 'x {#})) 1)")], &[('N', "(aset '{@v} {N})")]),
        peculiar(&[Gives("((flambda (x) (fluid x)) {#})")], &[('N', "((flambda ({v}) {N}) {N})"), ('N', "(fluid {@v})")]),
        peculiar(&[Gives("((lambda ((dynamic x)) (dynamic x)) {#})")], &[('N', "((lambda ((dynamic {v})) {N}) {N})"), ('N', "(dynamic {@v})")]),
        peculiar(&[Gives("(setvc 'x {#})")], &[('N', "(setvc '{@v} {N})")]),
        peculiar(&[Gives("(defmacro (f x) x)\n(f {#})")], &[('P', "(defmacro ({f} {v}) {v})\n{N f}")]),
        peculiar(&[Gives("(macrolet (((f x) x)) (f {#}))")], &[]),
        peculiar(&[Gives("(car (strcons {#} 1))")], &[('L', "(strcons {N} {L})")]),
        peculiar(&[Gives("(define (f x) x)\n((car (list f)) {#})")], &[]),
        peculiar(&[Gives("(prog (x) (return {#}))")], &[]),
    ]
};
