"""The site: what it takes to reach a first result, and the module's speed. Needs Chromium."""

import gzip
import time
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from urllib.parse import urlparse

from tools import ROOT, lab, lite, site
from tools.bench.report import Options, Table, WrongResultError
from tools.bench.speed import programs
from tools.kernel import started

TIMED_RUN = f"""async code => {{
    const start = performance.now(), printed = [];
    const run = {lab.PANEL}.sessionContext.session.kernel.requestExecute({{ code }});
    run.onIOPub = message => printed.push(message.content.text ?? '');
    await run.done;
    return [(performance.now() - start) / 1000, printed.join('')];
}}"""


def browser(options: Options) -> Table:
    with TemporaryDirectory() as folder:
        site.build(ROOT / "notebooks", "--output", folder)
        with lite.served(Path(folder)) as address:
            first_visit(Path(folder), address)
            return speed(address, options)


def first_visit(folder: Path, address: str) -> None:
    table = Table("A first visit over loopback, until the tour's first cell has its value.", "what", "figure")
    asked: set[str] = set()
    with lite.new_page() as page:
        page.context.on("request", lambda request: asked.add(urlparse(request.url).path))
        start = time.monotonic()
        lite.visit(page, f"{address}lab/index.html?path=01-tour.ipynb")
        page.evaluate(TIMED_RUN, "(+ 1 2)")
        table.row("seconds", f"{time.monotonic() - start:.1f}")
    files = [folder / path.removeprefix(lite.SUB_PATH) for path in asked if path.startswith(lite.SUB_PATH)]
    for name, paths in [("the module", folder.rglob("lithp.wasm")), ("all that is fetched", files)]:
        contents = [path.read_bytes() for path in paths if path.is_file()]
        table.row(f"{name}, MB", f"{sum(map(len, contents)) / 1e6:.1f}")
        table.row("  gzipped", f"{sum(len(gzip.compress(each)) for each in contents) / 1e6:.1f}")


def speed(address: str, options: Options) -> Table:
    table = Table("Seconds from a cell's request to its reply.", "program", "native", "Chromium", "ratio")
    ratios = []
    with lite.new_page() as page, started() as kernel:
        lite.visit(page, address)
        for program in programs(options):
            code, native, in_page = f"%reset\n%limit memory=1G\n{program.path.read_text()}", [], []
            with table.checking(program.path.stem):
                for _ in range(options.runs):
                    start = time.monotonic()
                    printed = kernel.run(code).printed
                    native.append(time.monotonic() - start)
                    seconds, printed_in_page = page.evaluate(TIMED_RUN, code)
                    in_page.append(seconds)
                    if {printed.strip(), printed_in_page.strip()} != {program.prints}:
                        raise WrongResultError(f"printed {printed!r} and {printed_in_page!r}")
                ratios.append(min(in_page) / min(native))
                table.row(program.path.stem, f"{min(native):.3f}", f"{min(in_page):.3f}", f"{ratios[-1]:.2f}")
    table.row("geometric mean", "", "", f"{geometric_mean(ratios):.2f}" if ratios else "-")
    return table
