"""What the debugger costs a cell that does not stop."""

import time
from typing import Any

from tools.bench.report import Options, Table, WrongResultError
from tools.bench.speed import Program, programs
from tools.kernel import PATIENCE, Kernel, started

PROGRAMS = ("fib", "routes")
UNREACHED = "(define (unreached x)\n  (if x 1\n    2))\n(unreached 1)"


def ask(kernel: Kernel, command: str, **arguments: Any) -> Any:
    content = {"type": "request", "seq": 1, "command": command, "arguments": arguments}
    kernel.client.control_channel.send(kernel.client.session.msg("debug_request", content))
    return kernel.client.get_control_msg(timeout=PATIENCE)["content"]["body"]


def seconds(program: Program, *, is_on: bool, is_marked: bool) -> float:
    with started() as kernel:
        if is_on:
            ask(kernel, "attach")
        if is_marked:
            path = ask(kernel, "dumpCell", code=UNREACHED)["sourcePath"]
            ask(kernel, "setBreakpoints", source={"path": path}, breakpoints=[{"line": 3}])
        kernel.run(UNREACHED)
        start = time.perf_counter()
        if (printed := kernel.run(program.path.read_text()).printed) != program.prints:
            raise WrongResultError(f"printed {printed[:80]!r}, not {program.prints}")
        return time.perf_counter() - start


def debugger(options: Options) -> Table:
    table = Table("Seconds for a cell, under the debugger.", "program", "off", "on", "a breakpoint elsewhere")
    for program in (program for program in programs(options) if program.path.stem in PROGRAMS):
        with table.checking(program.path.stem):
            states = [(False, False), (True, False), (True, True)]
            runs = [
                [seconds(program, is_on=on, is_marked=marked) for on, marked in states]
                for _ in range(options.runs)
            ]
            table.row(program.path.stem, *(f"{min(times):.3f}" for times in zip(*runs, strict=True)))
    return table
