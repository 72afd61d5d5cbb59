"""Photographs a notebook in real JupyterLab: python -m tools.lab NOTEBOOK FOLDER [--unrun] [--dark]

A .lisp file may stand for a notebook, with a line of two dashes between cells, and a .scm file for one on
the kernel `lithp-scheme`. The original is never changed. Chromium is found on the path, or named by the
environment variable CHROMIUM.
"""

import argparse
import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

import nbformat
from playwright.sync_api import Page, sync_playwright

from tools import notebooks
from tools.kernel import registered

PATIENCE = 180
SECONDS_TO_EXIT = 15
WIDTH = 1200
SHEET_HEIGHT = 1500
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
# The tests' tools for authors bring these along, and a student would not have them.
PAGE_EXTENSIONS = ["@jupyter/nbgrader", "@jupyter-notebook/lab-extension", "jupyterlab-jupytext"]
NBGRADER_PARTS = ["assignment_list", "course_list", "formgrader", "validate_assignment"]
SERVER_EXTENSIONS = [
    "jupyterlab_jupytext",
    *(f"nbgrader.server_extensions.{part}" for part in NBGRADER_PARTS),
]
PANEL = "window.jupyterapp.shell.currentWidget"
# Unlike a wait for a promise, a wait for this flag can time out. The command ends at the first error,
# even if the cells behind it go on, so a last request is queued behind them all.
RUN_ALL = f"""() => {{
    window.ranAll = false;
    window.jupyterapp.commands.execute('notebook:run-all-cells')
        .then(() => {PANEL}.sessionContext.session.kernel.requestCommInfo({{}}))
        .finally(() => window.ranAll = true);
}}"""


def chromium() -> str | None:
    names = [os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


class Lab:
    """A notebook that is open in the browser. `page` is Playwright's, for anything else."""

    def __init__(self, page: Page) -> None:
        self.page = page

    def command(self, name: str) -> None:
        """Performs one of JupyterLab's commands, and waits for its end."""
        self.page.evaluate("async name => { await window.jupyterapp.commands.execute(name) }", name)

    def select(self, index: int) -> None:
        self.page.evaluate(f"index => {{ {PANEL}.content.activeCellIndex = index }}", index)

    def run_cell(self, index: int) -> None:
        self.select(index)
        self.command("notebook:run-cell")

    def start_cell(self, index: int) -> None:
        """Does not wait for its end."""
        self.select(index)
        self.page.evaluate("() => { window.jupyterapp.commands.execute('notebook:run-cell') }")

    def start_debugger(self) -> None:
        self.page.locator(".jp-DebuggerBugButton").click()
        self.page.locator(".cm-breakpoint-gutter").first.wait_for()

    def click_gutter(self, *, cell: int, line: int) -> None:
        """Sets a breakpoint, and waits until it is drawn."""
        editor = self.page.locator(".jp-CodeCell").nth(cell)
        gutter = editor.locator(".cm-breakpoint-gutter").first.bounding_box()
        text = editor.locator(".cm-line").nth(line - 1).bounding_box()
        assert gutter is not None
        assert text is not None
        self.page.mouse.click(gutter["x"] + gutter["width"] / 2, text["y"] + text["height"] / 2)
        self.page.locator(".jp-DebuggerBreakpoint").first.wait_for()

    def run_all(self) -> None:
        self.command("notebook:clear-all-cell-outputs")
        self.page.evaluate(RUN_ALL)
        self.page.wait_for_function("window.ranAll")

    def outputs(self) -> list[str]:
        """The text that each code cell shows as its output."""
        return self.page.locator(".jp-CodeCell .jp-Cell-outputArea").all_inner_texts()

    def settle(self) -> None:
        """Waits until Lithp's editor shows the kernel's answer to the last change."""
        self.page.wait_for_function(f"{PANEL}.toolbar.node.querySelector('.lithp-dialect[aria-busy=false]')")

    def marks(self) -> list[list[str]]:
        """What the editor's marks and tags say of each code cell of the notebook in front."""
        self.settle()
        texts = "[...cell.querySelectorAll('.lithp-body, .lithp-tag')].map(mark => mark.innerText)"
        cells = self.page.locator(".jp-Notebook:visible .jp-CodeCell")
        marks: list[list[str]] = cells.evaluate_all(f"cells => cells.map(cell => {texts})")
        return marks

    def counts(self) -> list[int | None]:
        """The number that each code cell has been run under."""
        cells = self.page.evaluate(f"{PANEL}.model.toJSON().cells")
        return [cell["execution_count"] for cell in cells if cell["cell_type"] == "code"]

    def photograph(self, folder: Path, stem: str) -> list[Path]:
        """Saves the whole notebook from top to bottom, as numbered sheets."""
        folder.mkdir(parents=True, exist_ok=True)
        for stale in folder.glob(f"{stem}-[0-9][0-9].png"):
            stale.unlink()
        self.page.set_viewport_size({"width": WIDTH, "height": SHEET_HEIGHT})
        self.page.wait_for_function("[...document.images].every(image => image.complete)")
        scroller = self.page.locator(".jp-NotebookPanel .jp-WindowedPanel-outer")
        sheets: list[Path] = []
        top = 0
        while not sheets or top < scroller.evaluate("e => e.scrollHeight - 100"):
            scroller.evaluate("(e, top) => e.scrollTo(0, top)", top)
            self.page.wait_for_timeout(300)
            sheets.append(folder / f"{stem}-{len(sheets) + 1:02}.png")
            self.page.screenshot(path=sheets[-1])
            top += scroller.evaluate("e => e.clientHeight - 60")
        return sheets


@contextmanager
def opened(path: Path, *, dark: bool = False, editor: bool = True, windowed: bool = False) -> Iterator[Lab]:
    """Opens a copy of a notebook, unrun and untrusted, on a server of its own."""
    executable = chromium()
    if executable is None:
        raise FileNotFoundError("Chromium is not on the path, and CHROMIUM does not name it.")
    with registered(), TemporaryDirectory(prefix="lithp-lab-") as folder:
        home = Path(folder)
        name = copy_notebook(path, home / "work")
        write_settings(home / "settings", dark=dark, windowed=windowed)
        with server(home, editor=editor) as (address, token), sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=executable, args=CHROMIUM_FLAGS)
            page = browser.new_page(viewport={"width": WIDTH, "height": SHEET_HEIGHT})
            page.set_default_timeout(PATIENCE * 1000)
            page.goto(f"{address}doc/tree/{quote(name)}?token={token}")
            page.wait_for_function(
                f"window.jupyterapp && {PANEL}?.sessionContext?.kernelDisplayStatus == 'idle'"
            )
            page.locator("#jupyterlab-splash").wait_for(state="detached")
            page.evaluate("window.jupyterapp.shell.collapseLeft()")
            if editor:
                Lab(page).settle()
            yield Lab(page)
            browser.close()


def copy_notebook(path: Path, folder: Path) -> str:
    """Brings along the files beside it that it might load. Returns the copy's name."""
    folder.mkdir()
    for neighbour in (file for ending in ("lisp", "scm", "sld") for file in path.parent.glob(f"*.{ending}")):
        shutil.copy(neighbour, folder)
    if path.suffix == ".ipynb":
        notebook = notebooks.read(path)
    else:
        cells = re.split(r"^--\n", path.read_text(encoding="utf-8"), flags=re.MULTILINE)
        kernel = "lithp-scheme" if path.suffix == ".scm" else "lithp"
        notebook = notebooks.from_cells(*(cell.strip() for cell in cells), kernel=kernel)
    name = f"{path.stem}.ipynb"
    nbformat.write(notebook, folder / name)
    return name


def write_settings(folder: Path, *, dark: bool, windowed: bool = False) -> None:
    settings = {
        "apputils-extension/themes": {"theme": "JupyterLab Dark" if dark else "JupyterLab Light"},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        # By default, cells out of sight are not rendered.
        "notebook-extension/tracker": {} if windowed else {"windowingMode": "none", "scrollPastEnd": False},
    }
    for plugin, values in settings.items():
        path = folder / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))


def disable_extensions(folder: Path, *, editor: bool) -> None:
    page = {"disabledExtensions": dict.fromkeys(PAGE_EXTENSIONS, True) | {"lithp-editor": not editor}}
    server = {"ServerApp": {"jpserver_extensions": dict.fromkeys(SERVER_EXTENSIONS, False)}}
    (folder / "labconfig").mkdir(parents=True)
    (folder / "labconfig/page_config.json").write_text(json.dumps(page))
    (folder / "jupyter_server_config.json").write_text(json.dumps(server))


@contextmanager
def server(home: Path, *, editor: bool = True) -> Iterator[tuple[str, str]]:
    """Runs JupyterLab on a free loopback port, with all its state in `home`. Gives its URL and token."""
    token = secrets.token_hex()
    folders = {
        "JUPYTER_CONFIG_DIR": "config",
        "JUPYTER_DATA_DIR": "data",
        "JUPYTER_RUNTIME_DIR": "runtime",
        "JUPYTERLAB_SETTINGS_DIR": "settings",
        "JUPYTERLAB_WORKSPACES_DIR": "workspaces",
    }
    environment = os.environ | {name: str(home / part) for name, part in folders.items()}
    disable_extensions(home / "config", editor=editor)
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--ip=127.0.0.1", "--port=0"]
    command += ["--expose-app-in-browser", "--LabApp.extension_manager=readonly"]
    command += ["--JupyterNotebookApp.expose_app_in_browser=True"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    with (home / "log").open("w") as log:
        process = subprocess.Popen(
            command, cwd=home / "work", env=environment | {"JUPYTER_TOKEN": token}, stdout=log, stderr=log
        )
    try:
        yield await_address(process, home), token
    finally:
        process.terminate()
        # The server has been seen to hang on its way out, after its kernel has gone.
        with suppress(subprocess.TimeoutExpired):
            process.wait(SECONDS_TO_EXIT)
        process.kill()
        process.wait()


def await_address(process: subprocess.Popen[bytes], home: Path) -> str:
    deadline = time.monotonic() + PATIENCE
    while process.poll() is None and time.monotonic() < deadline:
        if "is running at" in (home / "log").read_text():
            record = home / "runtime" / f"jpserver-{process.pid}.json"
            # The record is written a moment after that line, and the port is opened later still.
            with suppress(FileNotFoundError, json.JSONDecodeError, ConnectionRefusedError):
                running = json.loads(record.read_text())
                socket.create_connection(("127.0.0.1", running["port"])).close()
                return str(running["url"])
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{(home / 'log').read_text()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebook", type=Path)
    parser.add_argument("folder", type=Path, help="where the pictures go")
    parser.add_argument("--unrun", action="store_true", help="show the saved outputs, untrusted")
    parser.add_argument("--dark", action="store_true", help="use the dark theme")
    options = parser.parse_args()
    stem = options.notebook.stem + "-unrun" * options.unrun + "-dark" * options.dark
    with opened(options.notebook, dark=options.dark) as lab:
        if not options.unrun:
            lab.run_all()
        for sheet in lab.photograph(options.folder, stem):
            print(sheet)


if __name__ == "__main__":
    main()
