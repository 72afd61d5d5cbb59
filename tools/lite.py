"""A built site in Chromium, served as any plain web host would."""

from collections.abc import Iterator
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

from playwright.sync_api import Page, sync_playwright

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
def new_page() -> Iterator[Page]:
    """A page in a browser that has never seen the site."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=lab.chromium(), args=lab.CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": lab.WIDTH, "height": lab.SHEET_HEIGHT})
        page.set_default_timeout(lab.PATIENCE * 1000)
        yield page
        browser.close()


def visit(page: Page, address: str) -> lab.Lab:
    """Waits until the notebook that the address opens has a kernel."""
    page.goto(address)
    page.wait_for_function(f"window.jupyterapp && {lab.PANEL}?.sessionContext?.kernelDisplayStatus == 'idle'")
    return lab.Lab(page)
