"""What a notebook's user feels: elapsed time through jupyter_client, and the kernel's peak memory.

Peak memory is read from /proc, so it needs Linux.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

from tools.bench.report import Options, Table, WrongResultError
from tools.kernel import Kernel, started

SMALL_SPACE = {
    "10M tail calls, dynamic": (
        "%dialect dynamic\n(define (down n) (if (= n 0) 0 (down (- n 1))))\n(down 10000000)",
        "0",
    ),
    "5M cells of a stream": (
        """(define (from n) (cons-stream n (from (+ n 1))))
        (define (walk s n) (if (= n 0) (car s) (walk (force (cdr s)) (- n 1))))
        (walk (from 0) 5000000)""",
        "5000000",
    ),
    "5M cells of a list, by need": (
        """%need on
        (define (from n) (cons n (from (+ n 1))))
        (define (walk s) (if (= (car s) 5000000) (car s) (walk (cdr s))))
        (walk (from 0))""",
        "5000000",
    ),
    "10M dropped cycles": (
        """(define (ring n) (let ((cell (list n))) (rplacd cell cell)))
        (define (churn n) (if (= n 0) 0 (begin (ring n) (churn (- n 1)))))
        (churn 10000000)""",
        "0",
    ),
}


@dataclass(frozen=True)
class Workload:
    """A cell that does work in proportion to n, and has the value n."""

    size: int
    code: Callable[[int], str]


def many_definitions(n: int) -> str:
    return "".join(f"(define (f{i} x) (+ x {i}))\n" for i in range(1, n + 1)) + f"(f{n} 0)"


def many_values(n: int) -> str:
    """Each is computed from the one before, so all of them have reads to be kept."""
    return "(define v0 0)\n" + "".join(f"(define v{i} (+ v{i - 1} 1))\n" for i in range(1, n + 1)) + f"v{n}"


BUILD = "(define (build n items) (if (= n 0) items (build (- n 1) (cons n items))))"
GROWING = {
    "recursion depth": Workload(
        500_000, lambda n: f"(define (deep n) (if (= n 0) 0 (+ 1 (deep (- n 1))))) (deep {n})"
    ),
    "live heap": Workload(1_000_000, lambda n: f"{BUILD} (length (build {n} '()))"),
    "source length": Workload(50_000, lambda n: "(length '(" + "(item 1)\n" * n + "))"),
    "forms in a cell": Workload(10_000, lambda n: "(define n 0)\n" + "(set! n (+ n 1))\n" * n + "n"),
    "definitions": Workload(5_000, many_definitions),
    "values": Workload(1_000, many_values),
    "values made stale": Workload(1_000, lambda n: f"{many_values(n)}\n(define v0 1) v{n}"),
    "values defined again": Workload(
        1_000, lambda n: f"%dialect lithp+reactive\n{many_values(n)}\n(define v0 1) (- v{n} 1)"
    ),
    "output": Workload(
        20_000, lambda n: f"(define (say i) (print i) (if (= i {n}) i (say (+ i 1)))) (say 1)"
    ),
    "continuations kept": Workload(
        100_000,
        lambda n: (
            f"""(define (keep n ks) (if (= n 0) ks (keep (- n 1) (cons (call/cc (lambda (k) k)) ks))))
        (length (keep {n} '()))"""
        ),
    ),
    "continuations, nested": Workload(
        20_000,
        lambda n: f"(define (nest n) (if (= n 0) 0 (+ 1 (call/cc (lambda (k) (nest (- n 1))))))) (nest {n})",
    ),
}


def milliseconds(kernel: Kernel, code: str, expected: str) -> float:
    start = time.perf_counter()
    exchange = kernel.run(code)
    elapsed = time.perf_counter() - start
    if exchange.value != expected:
        raise WrongResultError(f"gave {exchange.reply.get('evalue', exchange.value)}, not {expected}")
    return elapsed * 1000


def peak_megabytes(kernel: Kernel) -> float:
    return kernel.megabytes("VmHWM")


def memory(options: Options) -> Table:
    table = Table("Peak memory of a kernel that should need little.", "workload", "MB", "ms")
    for name, (code, expected) in SMALL_SPACE.items():
        if options.only in name:
            with table.checking(name), started() as kernel:
                elapsed = milliseconds(kernel, code, expected)
                table.row(name, f"{peak_megabytes(kernel):.1f}", f"{elapsed:.0f}")
    return table


def round_trip(options: Options) -> Table:
    table = Table("A trivial cell, from request to reply and idle (median).", "kernel", "ms", "MB")
    with table.checking("round trip"), started() as lithp, started("python3") as python:
        pairs = [
            (milliseconds(lithp, "(+ 1 2)", "3"), milliseconds(python, "1 + 2", "3"))
            for _ in range(100 * options.runs)
        ]
        times = [median(column) for column in zip(*pairs, strict=True)]
        sizes = [peak_megabytes(lithp), peak_megabytes(python)]
        for name, elapsed, size in zip(["lithp", "ipykernel"], times, sizes, strict=True):
            table.row(name, f"{elapsed:.2f}", f"{size:.1f}")
        table.row("ratio", f"{times[0] / times[1]:.2f}", f"{sizes[0] / sizes[1]:.2f}")
    return table


def definitions(options: Options) -> Table:
    table = Table("Milliseconds for a cell (median).", "cell", "1 definition", "10,000 definitions")
    cells: dict[str, Callable[[int], str]] = {
        "a call": lambda _: "(f1 0)",
        "a new definition": lambda i: f"(define (g{i}) (f1 0)) (g{i})",
        "a changed definition": lambda i: f"(define (f1 x) (+ x 1 (* 0 {i}))) (f1 0)",
        "a switch and a call": lambda i: f"%dialect {['dynamic', 'frozen', 'lexical'][i % 3]}\n(f1 0)",
    }
    with table.checking("definitions"), started() as small, started() as large:
        milliseconds(small, many_definitions(1), "1")
        milliseconds(large, many_definitions(10_000), "10000")
        for name, cell in cells.items():
            runs = range(10 * options.runs)
            times = (median(milliseconds(kernel, cell(i), "1") for i in runs) for kernel in (small, large))
            table.row(name, *(f"{elapsed:.2f}" for elapsed in times))
    return table


def live(options: Options) -> Table:
    """With nothing live, a cell should cost what the round trip does, however many values there are."""
    setups = {
        "nothing live": [],
        "nothing live, 10,000 values": [many_values(10_000)],
        "one live cell": ["%%live\n(* 2 x)"],
        "one live cell, ended": ["%%live\n(* 2 x)", "%live off"],
        "a live %%compare of three": ["%%live\n%%compare frozen late late+reactive\n(* 2 x)"],
    }
    table = Table("Milliseconds for a cell, by what is live (median).", "session", "a sum", "a changed value")
    for name, cells in setups.items():
        with table.checking(name), started() as kernel:
            for cell in ["(define x 0)", *cells]:
                if kernel.run(cell).reply["status"] != "ok":
                    raise WrongResultError(f"could not run {cell[:40]}")
            runs = range(1, 100 * options.runs)
            sums = median(milliseconds(kernel, "(+ 1 2)", "3") for _ in runs)
            changes = median(milliseconds(kernel, f"(define x {i})", "x") for i in runs)
            table.row(name, f"{sums:.2f}", f"{changes:.2f}")
    return table


def cost(code: str, expected: str) -> tuple[float, float]:
    """The milliseconds that a cell takes in a new kernel, and the megabytes that it adds to the peak."""
    with started() as kernel:
        milliseconds(kernel, "1", "1")
        before = peak_megabytes(kernel)
        return milliseconds(kernel, code, expected), peak_megabytes(kernel) - before


def scaling(options: Options) -> Table:
    headings = ["workload", "n", "ms at n", "ms at 10n", "ratio", "MB at n", "MB at 10n"]
    table = Table("Ten times the work.", *headings)
    for name, workload in GROWING.items():
        if options.only in name:
            with table.checking(name):
                (time_1, size_1), (time_10, size_10) = (
                    min(cost(workload.code(n), str(n)) for _ in range(options.runs))
                    for n in (workload.size, 10 * workload.size)
                )
                figures = (time_1, time_10, time_10 / time_1, size_1, size_10)
                table.row(name, f"{workload.size:,}", *(f"{figure:.1f}" for figure in figures))
    return table
