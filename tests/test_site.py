"""The site that `make site` builds, in Chromium."""

import shutil

import nbformat
import pytest

from tools import ROOT, lab, lite, notebooks, site

pytestmark = [pytest.mark.browser, pytest.mark.wasm, pytest.mark.timeout(1800)]
# As in a browser that lacks it, which then waits by way of the service worker.
WITHOUT_SUSPENDING = "delete WebAssembly.Suspending"
WITHOUT_EITHER = f"{WITHOUT_SUSPENDING}; delete Navigator.prototype.serviceWorker"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("teacher")
    (folder / "week 1").mkdir()
    shutil.copy(ROOT / "notebooks/01-tour.ipynb", folder)
    (folder / "lib").mkdir()
    (folder / "lib/untitled.scm").write_text("'shelved")
    (folder / ".marks").write_text("secret")
    (folder / "week 1/tools.scm").write_bytes('(define greeting "café")'.encode("cp1252"))
    nbformat.write(notebooks.from_cells("", kernel="lithp-scheme"), folder / "week 1/blank.ipynb")
    site.build(folder, folder / "site")
    return folder / "site"


@pytest.fixture(scope="module")
def address(built):
    with lite.served(built) as address:
        yield address


@pytest.fixture
def page():
    with lite.new_page() as page:
        yield page


class Blank:
    """An empty notebook on the Scheme kernel, to which cells are added."""

    def __init__(self, page, address):
        self.page, self.lab = page, lite.visit(page, f"{address}lab/index.html?path=week%201/blank.ipynb")

    def start(self, source):
        """Gives the cell's output area."""
        add = f"""source => {{
            const {{ content, model }} = {lab.PANEL};
            model.sharedModel.addCell({{ cell_type: 'code', source }});
            content.activeCellIndex = model.cells.length - 1;
            window.hasRun = false;
            window.jupyterapp.commands.execute('notebook:run-cell').finally(() => window.hasRun = true);
            return content.activeCellIndex;
        }}"""
        self.index = self.page.evaluate(add, source)
        return self.page.locator(f'.jp-Cell[data-windowed-list-index="{self.index}"] .jp-Cell-outputArea')

    def finish(self):
        """The kind of error, or else the text."""
        self.page.wait_for_function("window.hasRun")
        return self.shown(self.index)

    def shown(self, index):
        outputs = self.page.evaluate(f"{lab.PANEL}.model.toJSON().cells[{index}].outputs")
        errors = [output["ename"] for output in outputs if "ename" in output]
        return "".join(errors or (output.get("text") or output["data"]["text/plain"] for output in outputs))

    def run(self, source):
        self.start(source)
        return self.finish()

    def stop(self, source):
        self.start(f'(display "begun") {source}').get_by_text("begun").wait_for()
        self.lab.command("notebook:interrupt-kernel")
        return self.finish()


def test_the_bare_address_opens_the_tour_which_runs_to_its_end(page, address, built):
    asked = []
    page.context.on("request", lambda request: asked.append(request.url))
    tour = lite.visit(page, address)
    assert not page.evaluate("crossOriginIsolated")
    tour.run_all()
    saved = [cell for cell in notebooks.read(ROOT / "notebooks/01-tour.ipynb").cells if "outputs" in cell]
    assert tour.counts() == [cell.execution_count for cell in saved]
    page.wait_for_function(
        "[...document.querySelectorAll('.jp-OutputArea img')].some(image => image.naturalWidth)"
    )
    host = address.removesuffix(lite.SUB_PATH)
    assert any(url.endswith("lithp.wasm") for url in asked)
    assert [url for url in asked if not url.startswith((host, "data:", "blob:"))] == []
    assert not list(built.rglob(".marks"))


@pytest.mark.parametrize("browser", ["", WITHOUT_SUSPENDING], ids=["suspending", "service worker"])
def test_input_the_stop_button_and_files(page, address, browser):
    page.add_init_script(browser)
    blank = Blank(page, address)
    assert blank.run("(define kept 7) (null? #f)") == "#f"

    blank.start("(cdr (read))")
    page.locator(".jp-Stdin-input").fill("(1 λ)")
    page.keyboard.press("Enter")
    assert blank.finish().endswith("(λ)")

    for endless in ["(let spin () (spin))", "(sleep 1000)", "(read)"]:
        assert blank.stop(endless) == "Interrupted"
    assert blank.run("(sleep 0.1) kept") == "7"

    assert blank.run("%load tools.scm\ngreeting") == '"café"'
    assert blank.run('(with-output-to-file "../made.scm" (lambda () (write \'(define made "λ"))))') == ""
    assert blank.run('(load "../made.scm") made') == '"λ"'
    assert blank.run('(delete-file "../made.scm") (file-exists? "../made.scm")') == "#f"
    assert blank.run('(load "../lib/untitled.scm")') == "shelved"
    counting = "(do ((i 0 (+ i 1))) ((= i 9999)) (display i) (newline))"
    assert blank.run(f'(with-output-to-file "many" (lambda () {counting}))') == ""
    assert blank.run('(load "many")') == "9998"
    for mistake in ['(load "absent.scm")', '(load ".")', '(open-output-file "no/folder")']:
        assert blank.run(mistake) == "FileError"
    assert "kept" in blank.run('%diagram kept save=kept.svg\n(read-string 9999 (open-input-file "kept.svg"))')


def test_live_cells_help_a_runaway_and_a_trap(page, address):
    blank = Blank(page, address)
    blank.run("(define (price) 3)")
    assert "30" in blank.run("%%live\n(* 10 (price))")
    live = blank.index
    blank.run("(define (price) 4)")
    assert "40" in blank.shown(live)

    kernel = f"{lab.PANEL}.sessionContext.session.kernel"
    ask = "{ code: '(pric', cursor_pos: 5, detail_level: 0 }"
    assert page.evaluate(f"{kernel}.requestComplete({ask})")["content"]["matches"] == ["price"]
    assert page.evaluate(f"{kernel}.requestInspect({ask.replace('pric', 'cons')})")["content"]["found"]

    assert blank.run("(let grow ((l '())) (grow (cons 1 l)))") == "OutOfMemory"
    deepest = "(define (nest n x) (if (= n 0) x (nest (- n 1) (list 'let '((x 1)) x)))) (eval (nest 5000 1))"
    assert blank.run(deepest) == "TooLarge"
    assert blank.run("(price)") == "4"

    [worker] = [worker for worker in page.workers if worker.url.endswith("/worker.js")]
    worker.evaluate("() => { Date.now = () => { throw new WebAssembly.RuntimeError('unreachable') } }")
    assert blank.run("(current-second)") == "KernelRestarted"
    assert blank.run("(price)") == "UnboundName"
    assert blank.run("(null? #f)") == "#f"


def test_only_an_unexpected_error_stops_the_cells_behind_it(page, address):
    Blank(page, address)
    statuses = page.evaluate(f"""Promise.all(
        [['(car 1)', false], ['1', true], ['(car 1)', true], ['1', true]].map(([code, stop_on_error]) =>
            {lab.PANEL}.sessionContext.session.kernel.requestExecute({{ code, stop_on_error }}).done
                .then(reply => reply.content.status)))""")
    assert statuses == ["error", "ok", "error", "aborted"]


def test_a_browser_with_no_way_to_wait_still_runs_cells_and_says_what_it_cannot_do(page, address):
    page.add_init_script(WITHOUT_EITHER)
    blank = Blank(page, address)
    assert blank.run("(+ 1 2)") == "3"
    assert blank.run("(read)").startswith("No input can be read")
    assert blank.run("%load tools.scm") == "FileError"
    assert blank.stop("(let spin () (spin))") == "KernelRestarted"
    assert blank.run("(+ 1 2)") == "3"
