"""How soon a cell that has run away is stopped, by an interrupt or by the memory cap."""

import signal
import time
from collections.abc import Callable

from jupyter_client.manager import KernelManager

from tools.bench.report import Options, Table, WrongResultError
from tools.kernel import Kernel, started

DEFINITIONS = """
(define (spin) (spin))
(define (flood) (print 'again) (flood))
(define (square n) (square (* n n)))
(define (again work) (work) (again work))
(define (count n) (count (+ n 1)))
(define (deep n) (+ 1 (deep n)))
(define (hoard x) (hoard (cons x x)))
"""
LARGE = """
(define (pairs n so-far) (if (= n 0) so-far (pairs (- n 1) (cons n so-far))))
(define large (pairs 18750000 '()))
"""
BUSY = {
    "a loop": "(spin)",
    "a flood of output": "(flood)",
    "a sleep": "(sleep 1000)",
    "a forcing": "(force (delay (spin)))",
    "printing a stream": "(cons-stream 1 (spin))",
    "ever larger products": "(square 7)",
    "printing a huge number": "(again (lambda () (number->string (expt 7 1000000))))",
    "a growing stack": "(deep 0)",
    "a growing heap": "(hoard 0)",
    "a loop, with 300 MB defined": "(spin)",
    "consing, with 300 MB defined": "(again (lambda () (make-vector 100 0)))",
    "a wait for input": "(read)",
    "%%diagram": "%%diagram\n(count 0)",
    "%%diagram, deep": "%%diagram\n(deep 0)",
    "%%step": "%%step\n(count 0)",
    "%%reduce": "%%reduce\n(count 0)",
    "%%collect": "%%collect copy\n(hoard 0)",
    "%%compare": "%%compare all\n(spin)",
}
INTERRUPTS: dict[str, Callable[[KernelManager], None]] = {
    "message": lambda manager: manager.interrupt_kernel(),
    "signal": lambda manager: manager.signal_kernel(signal.SIGINT),
}
HEAD_STARTS = (0.005, 0.2, 1.0)
"""Seconds that a cell runs before it is interrupted."""


def delay(kernel: Kernel, code: str, head_start: float, how: str) -> float | None:
    """Milliseconds from the interrupt to the reply, or None if the cell had ended by itself."""
    request = kernel.client.execute(code, allow_stdin=True, stop_on_error=False)
    kernel.next_published(request, "execute_input")
    time.sleep(head_start)
    if kernel.client.shell_channel.msg_ready():
        kernel.finish(request)
        return None
    start = time.perf_counter()
    INTERRUPTS[how](kernel.manager)
    kernel.finish(request)
    return (time.perf_counter() - start) * 1000


def interrupts(options: Options) -> Table:
    table = Table("Milliseconds from an interrupt to the cell's end (worst).", "during", *INTERRUPTS)
    for name, code in BUSY.items():
        if options.only in name:
            with started() as kernel:
                kernel.run(DEFINITIONS + LARGE * name.endswith("defined"))
                worst = []
                for how in INTERRUPTS:
                    delays = (delay(kernel, code, wait, how) for wait in HEAD_STARTS * options.runs)
                    worst.append(max(filter(None, delays), default=None))
                table.row(name, *("-" if delay is None else f"{delay:.0f}" for delay in worst))
    return table


def runaways(options: Options) -> Table:
    table = Table("Meeting the default memory cap.", "workload", "seconds", "peak MB", "MB after")
    for name in ("a growing stack", "a growing heap"):
        if options.only in name:
            with table.checking(name), started() as kernel:
                kernel.run(DEFINITIONS)
                start = time.perf_counter()
                kind = kernel.run(BUSY[name]).reply.get("ename")
                seconds = time.perf_counter() - start
                if kind != "OutOfMemory":
                    raise WrongResultError(f"gave {kind}, not OutOfMemory")
                sizes = (kernel.megabytes("VmHWM"), kernel.megabytes("VmRSS"))
                table.row(name, f"{seconds:.1f}", *(f"{size:.0f}" for size in sizes))
    return table
