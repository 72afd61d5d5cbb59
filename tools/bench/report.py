"""Markdown tables, printed a row at a time as the measurements come in."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    runs: int
    only: str


class WrongResultError(Exception):
    """A workload failed, or gave a result other than the expected one."""


class Table:
    def __init__(self, title: str, *headings: str) -> None:
        self.widths = [28] + [max(9, len(heading)) for heading in headings[1:]]
        self.failures: list[str] = []
        print(f"\n{title}\n")
        self.row(*headings)
        self.row("-" * self.widths[0], *("-" * (width - 1) + ":" for width in self.widths[1:]))

    def row(self, name: str, *cells: str) -> None:
        padded = (cell.rjust(width) for cell, width in zip(cells, self.widths[1:], strict=True))
        print("|", " | ".join([name.ljust(self.widths[0]), *padded]), "|", flush=True)

    @contextmanager
    def checking(self, name: str) -> Iterator[None]:
        """Reports a wrong result, and lets the other workloads go on."""
        try:
            yield
        except WrongResultError as error:
            self.failures.append(name)
            print(f"FAILED {name}: {error}", flush=True)
