"""Measures Lithp beside its peers, and checks every result. The exit status is 1 if one is wrong."""

import argparse
import sys

from tools.bench import browser, debugger, editor, notebook, speed, survival, waits
from tools.bench.report import Options, Table
from tools.kernel import registered

SECTIONS = {
    "peers": speed.peers,
    "library": speed.library,
    "dialects": speed.dialects,
    "memory": notebook.memory,
    "round-trip": notebook.round_trip,
    "definitions": notebook.definitions,
    "live": notebook.live,
    "waits": waits.waits,
    "debugger": debugger.debugger,
    "scaling": notebook.scaling,
    "interrupts": survival.interrupts,
    "runaways": survival.runaways,
    "editor": editor.editor,
    "browser": browser.browser,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.bench", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)}; by default all")
    parser.add_argument("--runs", type=int, default=3, help="a program's time is the best of this many")
    parser.add_argument(
        "--only", default="", metavar="TEXT", help="keep the workloads with this in their name"
    )
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]}; choose from {', '.join(SECTIONS)}")
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")

    options = Options(arguments.runs, arguments.only)
    with registered():
        tables: list[Table] = [SECTIONS[name](options) for name in arguments.sections or SECTIONS]
    return 1 if any(table.failures for table in tables) else 0


if __name__ == "__main__":
    sys.exit(main())
