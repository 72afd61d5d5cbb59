"""A built site in Chromium, served as any plain web host would."""

from collections.abc import Iterator
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from typing import Any

from playwright.sync_api import Browser, FilePayload, Locator, Page, sync_playwright

from tools import lab

SUB_PATH = "/courses/lisp/"


@contextmanager
def served(site: Path) -> Iterator[str]:
    """Serves the site under a sub-path of a free loopback port, with no special headers."""

    class Handler(SimpleHTTPRequestHandler):
        def translate_path(self, path: str) -> str:
            self.directory = str(site if path.startswith(SUB_PATH) else site / "nothing")
            return super().translate_path(path.removeprefix(SUB_PATH))

        def log_message(self, format: str, *arguments: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{SUB_PATH}"
        finally:
            server.shutdown()


@contextmanager
def browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=lab.chromium(), args=lab.CHROMIUM_FLAGS)
        yield chromium
        chromium.close()


def page_in(chromium: Browser) -> Page:
    """A page with storage and a cache of its own, both empty."""
    page = chromium.new_context(viewport={"width": lab.WIDTH, "height": lab.SHEET_HEIGHT}).new_page()
    page.context.set_default_timeout(lab.PATIENCE * 1000)
    return page


@contextmanager
def new_page() -> Iterator[Page]:
    """A page in a browser that has never seen the site."""
    with browser() as chromium:
        yield page_in(chromium)


def visit(page: Page, address: str) -> "Student":
    """Waits until the notebook that the address opens has a kernel."""
    page.goto(address)
    return Student(page).ready()


class Student(lab.Lab):
    """What a student does on a site. Cells are added to the notebook that is in front."""

    index = 0
    """The place of the cell that was last added."""

    def ready(self) -> "Student":
        status = f"{lab.PANEL}?.sessionContext?.kernelDisplayStatus"
        self.page.wait_for_function(f"window.jupyterapp && {status} == 'idle'")
        return self

    def reload(self) -> None:
        self.page.reload()
        self.ready()

    def open(self, path: str) -> None:
        opening = """async path => {
            const widget = await window.jupyterapp.commands.execute('docmanager:open', { path });
            await widget.context.ready;
        }"""
        self.page.evaluate(opening, path)
        self.page.wait_for_function(f"path => {lab.PANEL}?.context?.path == path", arg=path)
        self.ready()

    def add(self, source: str) -> None:
        adding = f"""source => {{
            const {{ content, model }} = {lab.PANEL};
            model.sharedModel.addCell({{ cell_type: 'code', source }});
            return content.activeCellIndex = model.cells.length - 1;
        }}"""
        self.index = self.page.evaluate(adding, source)

    def start(self, source: str) -> Locator:
        """Adds a cell and starts it. Gives its output area."""
        self.add(source)
        # The last cell may take the focus back meanwhile, so this one is made active as it is run.
        running = f"""index => {{
            {lab.PANEL}.content.activeCellIndex = index;
            {lab.PANEL}.content.deselectAll();
            window.hasRun = false;
            window.jupyterapp.commands.execute('notebook:run-cell').finally(() => window.hasRun = true);
        }}"""
        self.page.evaluate(running, self.index)
        cell = f'.jp-Notebook:visible .jp-Cell[data-windowed-list-index="{self.index}"]'
        return self.page.locator(f"{cell} .jp-Cell-outputArea")

    def finish(self) -> str:
        self.page.wait_for_function("window.hasRun")
        return self.shown(self.index)

    def run(self, source: str) -> str:
        self.start(source)
        return self.finish()

    def stop(self, source: str) -> str:
        self.start(f'(display "begun") {source}').get_by_text("begun").wait_for()
        self.command("notebook:interrupt-kernel")
        return self.finish()

    def cells(self) -> Any:
        return self.page.evaluate(f"{lab.PANEL}.model.toJSON().cells")

    def sources(self) -> list[str]:
        return [cell["source"] for cell in self.cells()]

    def shown(self, index: int) -> str:
        """A cell's kind of error, or else its text."""
        outputs = self.cells()[index]["outputs"]
        errors = [output["ename"] for output in outputs if "ename" in output]
        return "".join(errors or (output.get("text") or output["data"]["text/plain"] for output in outputs))

    def files(self, method: str, *arguments: object) -> Any:
        """Calls a method of JupyterLab's manager of contents."""
        calling = "([method, values]) => window.jupyterapp.serviceManager.contents[method](...values)"
        return self.page.evaluate(calling, [method, list(arguments)])

    def write(self, path: str, text: str) -> None:
        self.files("save", path, {"type": "file", "format": "text", "content": text})

    def read(self, path: str) -> str:
        return str(self.files("get", path, {"content": True, "format": "text"})["content"])

    def names(self, folder: str = "") -> set[str]:
        return {entry["name"] for entry in self.files("get", folder, {"content": True})["content"]}

    def listed(self, name: str) -> Locator:
        """A file's line in the file browser."""
        return self.page.locator(".jp-DirListing-item").filter(has=self.page.get_by_text(name, exact=True))

    def upload(self, name: str, contents: bytes) -> None:
        upload = FilePayload(name=name, mimeType="", buffer=contents)
        with self.page.expect_file_chooser() as chooser:
            self.page.locator('.jp-FileBrowser [data-jp-item-name="uploader"]').click()
        chooser.value.set_files(upload)

    def download(self, name: str) -> bytes:
        """Takes a file from the file browser's menu."""
        self.listed(name).click(button="right")
        with self.page.expect_download() as download:
            self.page.locator('.lm-Menu-item[data-command="filebrowser:download"]').click()
        return download.value.path().read_bytes()
