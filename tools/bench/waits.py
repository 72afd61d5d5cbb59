"""How long a class waits for a view of a short program, as a multiple of `(fib 30)` in the same kernel."""

import time
from dataclasses import dataclass

from tools.bench.notebook import milliseconds
from tools.bench.report import Options, Table, WrongResultError
from tools.kernel import Kernel, started

FIB = "(define (yardstick n) (if (< n 2) n (+ (yardstick (- n 1)) (yardstick (- n 2))))) (yardstick 30)"

MEMO = """(define (memoize f)
  (let ((table '()))
    (lambda (x)
      (let ((known (assv x table)))
        (if known
            (cdr known)
            (let ((result (f x)))
              (set! table (cons (cons x result) table))
              result))))))
(define fib (memoize (lambda (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))))
(fib 5)"""

ACCOUNTS = """(define (make-account balance)
  (define (withdraw amount) (set! balance (- balance amount)) balance)
  (define (deposit amount) (set! balance (+ balance amount)) balance)
  (lambda (message) (if (eq? message 'withdraw) withdraw deposit)))
(define mine (make-account 100))
(define yours (make-account 50))
((yours 'deposit) ((mine 'withdraw) 30))"""

SORT = """(define (insert x items)
  (cond ((null? items) (list x))
        ((< x (car items)) (cons x items))
        (else (cons (car items) (insert x (cdr items))))))
(define (sorted items) (if (null? items) '() (insert (car items) (sorted (cdr items)))))
(sorted '(3 1 4 5 2))"""

CHANGE = """(define (ways amount coins)
  (cond ((= amount 0) 1)
        ((or (< amount 0) (null? coins)) 0)
        (else (+ (ways amount (cdr coins)) (ways (- amount (car coins)) coins)))))
(ways 11 '(10 5 1))"""

MACROS = """(define-syntax either
  (syntax-rules () ((_) #f) ((_ a b ...) (let ((t a)) (if t t (either b ...))))))
(define-syntax while
  (syntax-rules () ((_ test body ...) (let loop () (when test body ... (loop))))))
(let ((t 0)) (while (either #f (< t 3) #f) (set! t (+ t 1))) t)"""

SCOPE = "(define x 1) (define (f) x) (define (g x) (f)) (g 2)"

INTERPRETER = """(define globals
  (map cons '(+ - * = < cons car cdr null? eq?) (list + - * = < cons car cdr null? eq?)))
(define (binding name env) (or (assq name env) (assq name globals) (error "Unbound:" name)))
(define (extend names vals env)
  (cond ((and (null? names) (null? vals)) env)
        ((or (null? names) (null? vals)) (error "Wrong number of operands"))
        (else (cons (cons (car names) (car vals)) (extend (cdr names) (cdr vals) env)))))
(define (each es env)
  (if (null? es) '() (let ((v (evaluate (car es) env))) (cons v (each (cdr es) env)))))
(define (sequence es env) (last (each es env)))
(define (call f vals env)
  (if (vector? f)
      (sequence (vector-ref f 1) (extend (vector-ref f 0) vals (vector-ref f 2)))
      (apply f vals)))
(define (evaluate e env)
  (cond ((symbol? e) (cdr (binding e env)))
        ((not (pair? e)) e)
        (else
         (case (car e)
           ((quote) (cadr e))
           ((if) (evaluate (if (evaluate (cadr e) env) (caddr e) (cadddr e)) env))
           ((lambda) (vector (cadr e) (cddr e) env))
           ((begin) (sequence (cdr e) env))
           ((set!) (set-cdr! (binding (cadr e) env) (evaluate (caddr e) env)))
           ((let) (sequence (cddr e)
                            (extend (map car (cadr e)) (each (map cadr (cadr e)) env) env)))
           (else (let ((f (evaluate (car e) env)))
                   (call f (each (cdr e) env) env)))))))
(define (run e) (evaluate e '()))
%dialect mine by run"""


@dataclass(frozen=True)
class Wait:
    """A cell, some words that its output must have, and a cell to run before it."""

    cell: str
    words: str
    setup: str = ""


DIFFER = "differ on this cell"
WAITS = {
    "step: memoized fib": Wait(f"%%step\n{MEMO}", "result 5"),
    "step: the same, two in step": Wait(f"%%compare scheme scheme+need\n%%step\n{MEMO}", "The runs part"),
    "step: accounts": Wait(f"%%step\n{ACCOUNTS}", "result 120"),
    "step: insertion sort": Wait(f"%%step\n{SORT}", "result (1 2 3 4 5)"),
    "step: counting change": Wait(f"%%step\n{CHANGE}", "result 4"),
    "distinguish: scope": Wait("%distinguish lexical dynamic", DIFFER),
    "distinguish: passing": Wait("%distinguish scheme scheme+need", DIFFER),
    "distinguish: name and need": Wait("%distinguish scheme+name scheme+need", DIFFER),
    "distinguish: top levels": Wait("%distinguish frozen late", DIFFER),
    "distinguish: only an error": Wait("%distinguish scheme scheme+isolated", DIFFER),
    "distinguish: nothing found": Wait("%distinguish scheme scheme", "No difference between"),
    "distinguish: interpreter": Wait("%distinguish scheme mine", "No difference between", INTERPRETER),
    "distinguish: a wrong one": Wait(
        "%distinguish scheme mine", "scheme+dynamic", INTERPRETER.replace("(vector-ref f 2)", "env")
    ),
    "diagram: memoized fib": Wait(f"%%diagram\n{MEMO}", "value: 5"),
    "diagram: insertion sort": Wait(f"%%diagram\n{SORT}", "returned (1 2 3 4 5)"),
    "diagram: counting change": Wait(f"%%diagram\n{CHANGE}", "value: 4"),
    "trace": Wait(f"%%trace\n{CHANGE}", "(ways 11 (10 5 1))"),
    "reduce": Wait(f"%%reduce\n{SORT}", "(1 2 3 4 5)"),
    "expand": Wait(f"%%expand\n{MACROS}", "either"),
    "collect": Wait(f"%%collect copy\n{SORT}", "pairs"),
    "predict: a rule explains it": Wait(f"%%predict 2\n{SCOPE}", "dynamic"),
    "predict: none does": Wait(f"%%predict 8\n{MEMO}", "No single change"),
    "interpreter": Wait("%interpreter late", "make-procedure"),
    "interpreter: difference": Wait("%interpreter dynamic late", "evlambda"),
}


def waited(kernel: Kernel, wait: Wait) -> float:
    start = time.perf_counter()
    exchange = kernel.run(wait.cell)
    elapsed = time.perf_counter() - start
    if exchange.reply["status"] != "ok":
        raise WrongResultError(f"failed: {exchange.reply.get('evalue')}")
    if not any(wait.words in shown["data"]["text/plain"] for shown in exchange.contents("display_data")):
        raise WrongResultError(f"did not show {wait.words}")
    return elapsed * 1000


def timed(wait: Wait) -> tuple[float, float]:
    """The milliseconds of a wait and of `(fib 30)`. The kernel is new, since a class sees each cell once."""
    with started("lithp-scheme") as kernel:
        yardstick = min(milliseconds(kernel, FIB, "832040") for _ in range(3))
        if kernel.run(wait.setup).reply["status"] != "ok":
            raise WrongResultError("could not be set up")
        return waited(kernel, wait), yardstick


def waits(options: Options) -> Table:
    table = Table("Waits for the views, from request to reply and idle.", "view", "ms", "(fib 30)", "ratio")
    for name, wait in WAITS.items():
        if options.only in name:
            with table.checking(name):
                elapsed, yardstick = map(min, zip(*(timed(wait) for _ in range(options.runs)), strict=True))
                table.row(name, f"{elapsed:.0f}", f"{yardstick:.1f}", f"{elapsed / yardstick:.1f}")
    return table
