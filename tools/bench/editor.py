"""What Lithp's editor costs in a notebook of 300 cells. Needs Chromium."""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import nbformat

from tools import lab, notebooks
from tools.bench.report import Options, Table, WrongResultError

CELLS = 300
TYPED = "(define (square x) (* x x)) (square 12)"
RUNS_OF_A_CELL = 20
NEXT_FRAME = "new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn)))"
MEASURES = ["a key, elapsed", "a key, page's processor", "a cell, elapsed", "a cell, page's processor"]


def milliseconds(path: Path, options: Options, *, is_on: bool) -> list[float]:
    """Each of the MEASURES. Processor time includes the editor's work after the key or the cell."""
    with lab.opened(path, editor=is_on, windowed=True) as session:
        page = session.page
        page.set_viewport_size({"width": lab.WIDTH, "height": 800})
        session.run_all()
        page.wait_for_function(f"{lab.PANEL}.content.widgets.every(cell => !cell.isPlaceholder())")
        inspector = page.context.new_cdp_session(page)
        inspector.send("Performance.enable", {"timeDomain": "threadTicks"})

        def processor() -> float:
            page.wait_for_timeout(600)
            metrics = inspector.send("Performance.getMetrics")["metrics"]
            return next(float(metric["value"]) for metric in metrics if metric["name"] == "TaskDuration")

        def timed(action: Callable[[str], None], operands: list[str]) -> list[float]:
            before, times = processor(), []
            for operand in operands:
                start = time.perf_counter()
                action(operand)
                page.evaluate(NEXT_FRAME)
                times.append(time.perf_counter() - start)
                page.wait_for_timeout(100)
            return [1000 * median(times), 1000 * (processor() - before) / len(operands)]

        rounds = []
        for _ in range(options.runs):
            session.select(0)
            page.locator(".jp-CodeCell .cm-content").first.fill("")
            typing = timed(page.keyboard.type, list(TYPED))
            rounds.append(typing + timed(session.command, ["notebook:run-cell"] * RUNS_OF_A_CELL))
            if (shown := session.outputs()[0].split()[-1:]) != ["144"]:
                raise WrongResultError(f"showed {shown}")
        return [min(figures) for figures in zip(*rounds, strict=True)]


def editor(options: Options) -> Table:
    table = Table(f"Milliseconds in JupyterLab, with {CELLS} cells.", "what", "without", "with", "ratio")
    cells = [f"(define (f{n} x)\n  (if (< x 1) {n} (+ x (f{n} (- x 1)))))\n(f{n} 3)" for n in range(CELLS)]
    with TemporaryDirectory() as folder, table.checking("editor"):
        path = Path(folder, "long.ipynb")
        nbformat.write(notebooks.from_cells(*cells), path)
        without, with_editor = (milliseconds(path, options, is_on=is_on) for is_on in (False, True))
        for name, off, on in zip(MEASURES, without, with_editor, strict=True):
            table.row(name, f"{off:.1f}", f"{on:.1f}", f"{on / off:.2f}")
    return table
