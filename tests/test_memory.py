"""Whatever cells make grow, the process stays near its cap, and the definitions stay."""

import random
import sys

import pytest

from tools.kernel import registered, started

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

CAP = 64 * 2**20 / 1e6
DEFINITIONS = """
(define kept '(a b))
(define (adder n) (lambda (x) (+ x n)))
(define add2 (adder 2))
(define (repeat n work) (cond ((= n 0) 'done) (#t (again n work (work n)))))
(define (again n work ignored) (repeat (- n 1) work))
(define (build n l) (cond ((= n 0) (car l)) (t (build (- n 1) (cons n l)))))
(define (deep n) (cond ((= n 0) 0) (t (+ 1 (deep (- n 1))))))
(define (doubled n x) (cond ((= n 0) x) (t (doubled (- n 1) (list 'list x x)))))
(defmacro (swap! a b) (let ((old (gensym))) `(let ((,old ,a)) (set! ,a ,b) (set! ,b ,old))))
"""
STEPS = [
    ("lex", "(getvc (gensym))"),
    ("scheme75", "(set (gensym) i)"),
    ("scheme75", "(putprop (gensym) i 'weight)"),
    ("lithp", "(eval `(define (,(gensym) x) (+ x ,i)))"),
    ("lithp", "(eval `(define ,(gensym) ,i))"),
    ("lithp", "(eval '(let ((a 1) (b 2)) (swap! a b)))"),
    ("lithp+dynamic", "(eval `(let ((,(string->symbol (number->string i)) 1)) 1))"),
    ("lithp+reactive", "(eval `(define ,(gensym) (cons ,i kept)))"),
    (
        "scheme",
        "(eval `(define-record-type ,(gensym) (,(gensym) x) #f (x ,(gensym))) (interaction-environment))",
    ),
]
"""Each leaves something behind that only the end of its cell frees."""
VIEWS = ["%%diagram", "%%step", "%%trace", "%%time", "%%live", "%%collect copy", "%%compare lithp scheme"]
ENDLESS = -1


def random_cell(chance):
    count = chance.choice([10, 1000, 10_000, ENDLESS])
    dialect, step = chance.choice(STEPS)
    name = f"name{chance.randrange(20)}"
    repeated = f"%%dialect {dialect}\n(repeat {count} (lambda (i) {step}))"
    growing = chance.choice([f"(build {count} nil)", f"(deep {count})"])
    return chance.choice(
        [
            repeated,
            repeated,
            f"%%dialect lithp\n{growing}",
            f"%%dialect lithp\n{chance.choice(VIEWS)}\n{growing}",
            f"%%dialect lithp\n(define {name} (iota {chance.randrange(10_000)}))",
            f"%%dialect lithp\n(defmacro ({name} x) (list 'quote x)) ({name} 1)",
            f"%%dialect lithp\n(length (eval (doubled {chance.randrange(25)} 1)))",
            f"%%dialect lithp\n(length '({'a ' * chance.randrange(500_000)}))",
            f"(define ({name}) 1) ;{' ' * chance.randrange(3_000_000)}",
            f"%dialect {dialect}\n%toplevel",
        ]
    )


def assert_as_before(kernel):
    """The list that is built needs half of the memory."""
    cell = "%%dialect lithp\n(list kept (add2 1) (build 1000000 nil))"
    assert kernel.run(cell).value == "((a b) 3 1)"


@pytest.mark.parametrize("seed", [1, 2])
def test_random_cells_keep_the_process_near_its_cap(seed):
    chance = random.Random(seed)
    with registered(["memory=64M"]), started() as kernel:
        kernel.run(DEFINITIONS)
        before = kernel.megabytes("VmHWM")
        kinds = set()
        for _ in range(50):
            cell = random_cell(chance)
            kinds.add(kernel.run(cell).reply.get("ename"))
            assert kernel.megabytes("VmHWM") < before + 2 * CAP, cell[:200]
        assert {None, "OutOfMemory"} <= kinds
        assert "InternalError" not in kinds
        assert_as_before(kernel)


@pytest.mark.parametrize(("dialect", "step"), STEPS)
def test_a_runaway_of_names_ends_near_the_cap(dialect, step):
    with registered(["memory=64M"]), started() as kernel:
        kernel.run(DEFINITIONS)
        before = kernel.megabytes("VmHWM")
        reply = kernel.run(f"%%dialect {dialect}\n(repeat {ENDLESS} (lambda (i) {step}))").reply
        assert reply["ename"] == "OutOfMemory"
        assert kernel.megabytes("VmHWM") < before + 1.25 * CAP
        assert_as_before(kernel)


def test_long_cells_do_not_pile_up_in_the_session_or_the_history():
    with registered(["memory=64M"]), started() as kernel:
        before = kernel.megabytes("VmHWM")
        for number in range(1, 101):
            assert kernel.run(f"{number} ;{' ' * 1_000_000}").reply["execution_count"] == number
        assert kernel.megabytes("VmHWM") < before + CAP
