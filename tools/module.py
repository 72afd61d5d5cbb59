"""The WebAssembly module under Node, for the tests and the benchmark."""

import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from tools import ROOT, site


@dataclass
class Run:
    """What a cell published, how long it took, and the module's memory after it."""

    published: list[dict[str, Any]]
    seconds: float
    bytes: int

    def contents(self, kind: str) -> list[dict[str, Any]]:
        return [message["content"] for message in self.published if message["kind"] == kind]

    @property
    def outcome(self) -> str | None:
        """The value's text, or the kind of error."""
        values = [result["data"]["text/plain"] for result in self.contents("execute_result")]
        return next(iter([error["ename"] for error in self.contents("error")] + values), None)


@cache
def built() -> Path:
    return site.module()


def run(cells: Sequence[str], dialect: str = "") -> list[Run]:
    """Runs cells on a new kernel. A trap is an exception."""
    command = ["node", str(ROOT / "tools/module.mjs"), str(built())]
    request = json.dumps([dialect, *cells])
    done = subprocess.run(command, input=request, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return [Run(**fields) for fields in json.loads(done.stdout)]
