"""Processor time for the programs in programs/ and library/, as whole processes, start-up included.

A program's opening comment says what it prints, and what it needs that some dialects lack.
"""

import os
import re
import resource
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from tools.bench.report import Options, Table, WrongResultError
from tools.kernel import binary

PEERS = {"petite": ["petite", "--script"], "guile": ["guile", "-s"]}
SECONDS_PER_RUN = 120


@dataclass(frozen=True)
class Program:
    path: Path
    prints: str
    needs: set[str]

    @staticmethod
    def read(path: Path) -> "Program":
        text = path.read_text()
        (prints,) = re.findall(r"Prints (\S+)\.$", text, flags=re.MULTILINE)
        needs = re.findall(r"^; Needs (.*)\.$", text, flags=re.MULTILINE)
        return Program(path, prints, {need for line in needs for need in line.split(" and ")})


@dataclass(frozen=True)
class Runner:
    name: str
    command: list[str]
    lacks: frozenset[str] = frozenset()

    def seconds(self, program: Program, cache: str) -> float:
        before = children_time()
        try:
            done = subprocess.run(
                [*self.command, program.path],
                capture_output=True,
                text=True,
                timeout=SECONDS_PER_RUN,
                env=os.environ | {"XDG_CACHE_HOME": cache},
            )
        except subprocess.TimeoutExpired:
            raise WrongResultError(f"no result in {SECONDS_PER_RUN} s") from None
        if done.returncode != 0 or done.stdout.strip() != program.prints:
            complaint = done.stderr.partition("\n")[0]
            raise WrongResultError(f"printed {done.stdout[:80]!r}, not {program.prints}. {complaint}")
        return children_time() - before


def programs(options: Options, folder: str = "programs") -> list[Program]:
    paths = sorted((Path(__file__).parent / folder).glob("*.lisp"))
    return [Program.read(path) for path in paths if options.only in path.stem]


def children_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def lithp(dialect: str, *lacks: str) -> Runner:
    return Runner(dialect, [str(binary()), "run", "--quiet", "--dialect", dialect], frozenset(lacks))


def best_times(program: Program, runners: list[Runner], runs: int, table: Table) -> dict[str, float]:
    """The runners take turns, so that a busy moment does not fall on one alone."""
    runners = [runner for runner in runners if not runner.lacks & program.needs]
    times: dict[str, list[float]] = {runner.name: [] for runner in runners}
    with TemporaryDirectory() as cache:
        for run in range(runs):
            for runner in (runner for runner in runners if len(times[runner.name]) == run):
                with table.checking(f"{program.path.stem} in {runner.name}"):
                    if runner.name == "guile" and run == 0:
                        # Guile compiles a file into its cache the first time.
                        runner.seconds(program, cache)
                    times[runner.name].append(runner.seconds(program, cache))
    return {name: min(seconds) for name, seconds in times.items() if len(seconds) == runs}


def compare(
    title: str,
    runners: list[Runner],
    ratios: list[tuple[str, str]],
    options: Options,
    folder: str = "programs",
) -> Table:
    names = [runner.name for runner in runners]
    table = Table(title, "program", *names, *(f"{over}/{under}" for over, under in ratios))
    columns: dict[tuple[str, str], list[float]] = {ratio: [] for ratio in ratios}
    for program in programs(options, folder):
        times = best_times(program, runners, options.runs, table)
        cells = [f"{times[name]:.3f}" if name in times else "-" for name in names]
        for (over, under), column in columns.items():
            if over in times and under in times:
                column.append(times[over] / times[under])
                cells.append(f"{column[-1]:.2f}")
            else:
                cells.append("-")
        table.row(program.path.stem, *cells)
    means = (f"{geometric_mean(column):.2f}" if column else "-" for column in columns.values())
    table.row("geometric mean", *[""] * len(names), *means)
    worst = (f"{max(column):.2f}" if column else "-" for column in columns.values())
    table.row("worst", *[""] * len(names), *worst)
    return table


def peers(options: Options) -> Table:
    installed = [Runner(name, command) for name, command in PEERS.items() if shutil.which(command[0])]
    title = "Processor seconds beside the Scheme systems that are installed (petite, guile)."
    return compare(title, [lithp("lithp"), *installed], [("lithp", peer.name) for peer in installed], options)


def library(options: Options) -> Table:
    installed = [Runner("petite", PEERS["petite"])] if shutil.which("petite") else []
    title = "Processor seconds for loops that do little but call one procedure of the library."
    ratios = [("scheme", peer.name) for peer in installed]
    return compare(title, [lithp("scheme"), *installed], ratios, options, "library")


def dialects(options: Options) -> Table:
    others = [
        lithp("dynamic", "closures", "assignment", "the library"),
        lithp("lexical", "assignment", "the library"),
        lithp("scheme75", "assignment", "the library"),
        lithp("maclisp", "closures", "assignment", "the library"),
        lithp("scheme"),
        lithp("lithp+need"),
    ]
    title = "Processor seconds in other dialects. A program is left out where a dialect lacks what it needs."
    return compare(title, [lithp("lithp"), *others], [(other.name, "lithp") for other in others], options)
