"""What Lithp's editor costs in a notebook of 300 cells. Needs Chromium."""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from urllib.parse import urljoin

import nbformat
from playwright.sync_api import Page

from tools import lab, lite, notebooks
from tools.bench.report import Options, Table, WrongResultError

CELLS = 300
TYPED = "(define (square x) (* x x)) (square 12)"
RUNS_OF_A_CELL = 20
NEXT_FRAME = "new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn)))"


class Side(lab.Lab):
    """A page whose notebook has been run, and whose processor time is counted."""

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        page.set_viewport_size({"width": lab.WIDTH, "height": 800})
        self.run_all()
        page.wait_for_function(f"{lab.PANEL}.content.widgets.every(cell => !cell.isPlaceholder())")
        self.inspector = page.context.new_cdp_session(page)
        self.inspector.send("Performance.enable", {"timeDomain": "threadTicks"})

    def processor(self) -> float:
        """It waits for the work that the editor puts off until a pause."""
        self.page.wait_for_timeout(500)
        metrics = self.inspector.send("Performance.getMetrics")["metrics"]
        return next(float(metric["value"]) for metric in metrics if metric["name"] == "TaskDuration")

    def press(self, key: str) -> None:
        self.page.keyboard.type(key)


def beside_without_editor(page: Page) -> Page:
    """Opens a copy of the page's notebook in a page that is not given the extension."""
    copy = page.evaluate("jupyterapp.serviceManager.contents.copy('long.ipynb', '').then(file => file.path)")
    assert page.context.browser is not None
    other = lite.page_in(page.context.browser)
    other.context.add_cookies(page.context.cookies())  # type: ignore[arg-type]
    other.route("**/lithp-editor/**", lambda route: route.abort())
    lite.visit(other, urljoin(page.url, f"/doc/workspaces/other/tree/{copy}"))
    other.locator("#jupyterlab-splash").wait_for(state="detached")
    # While any route is set, each of the page's requests is held up and none is cached.
    other.unroute_all()
    other.evaluate("window.jupyterapp.shell.collapseLeft()")
    return other


def in_turn(sides: list[Side], action: Callable[[Side, str], None], operands: list[str]) -> list[list[float]]:
    """Each side's elapsed and processor seconds for an action. A busy machine slows both alike."""
    before = [side.processor() for side in sides]
    times: list[list[float]] = [[] for _ in sides]
    for operand in operands:
        for side, own in zip(sides, times, strict=True):
            start = time.perf_counter()
            action(side, operand)
            side.page.evaluate(NEXT_FRAME)
            own.append(time.perf_counter() - start)
            side.page.wait_for_timeout(80)
    used = [(side.processor() - start) / len(operands) for side, start in zip(sides, before, strict=True)]
    return [[median(own) for own in times], used]


def editor(options: Options) -> Table:
    table = Table(f"Milliseconds in JupyterLab, with {CELLS} cells.", "what", "without", "with", "ratio")
    cells = [f"(define (f{n} x)\n  (if (< x 1) {n} (+ x (f{n} (- x 1)))))\n(f{n} 3)" for n in range(CELLS)]
    with TemporaryDirectory() as folder, table.checking("editor"):
        path = Path(folder, "long.ipynb")
        nbformat.write(notebooks.from_cells(*cells), path)
        with lab.opened(path, windowed=True) as session:
            sides, rounds = [Side(beside_without_editor(session.page)), Side(session.page)], []
            for _ in range(options.runs):
                for side in sides:
                    side.select(0)
                    side.page.locator(".jp-CodeCell .cm-content").first.fill("")
                typing = in_turn(sides, Side.press, list(TYPED))
                rounds.append(typing + in_turn(sides, Side.command, ["notebook:run-cell"] * RUNS_OF_A_CELL))
            shown = [
                (side.outputs()[0].split()[-1], side.page.locator(".lithp-dialect").count()) for side in sides
            ]
            if shown != [("144", 0), ("144", 1)]:
                raise WrongResultError(f"the values and the counts of editors are {shown}")
        names = ["a key, elapsed", "a key, page's processor", "a cell, elapsed", "a cell, page's processor"]
        for name, pairs in zip(names, zip(*rounds, strict=True), strict=True):
            off, on = (1000 * median(figures) for figures in zip(*pairs, strict=True))
            table.row(name, f"{off:.1f}", f"{on:.1f}", f"{on / off:.2f}")
    return table
