"""The site's kernel, in Chromium."""

import pytest
from playwright.sync_api import expect
from teacher import BLANK

from tools import ROOT, lab, lite, notebooks

pytestmark = [pytest.mark.browser, pytest.mark.wasm, pytest.mark.timeout(1800)]
# As in a browser that lacks it, which then waits by way of the service worker.
WITHOUT_SUSPENDING = "delete WebAssembly.Suspending"
WITHOUT_EITHER = f"{WITHOUT_SUSPENDING}; delete Navigator.prototype.serviceWorker"


def test_the_bare_address_opens_the_tour_which_runs_to_its_end(page, address):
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


@pytest.mark.parametrize("browser", ["", WITHOUT_SUSPENDING], ids=["suspending", "service worker"])
def test_input_the_stop_button_and_files(page, address, browser):
    page.add_init_script(browser)
    blank = lite.visit(page, address + BLANK)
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
    blank = lite.visit(page, address + BLANK)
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
    lite.visit(page, address + BLANK)
    statuses = page.evaluate(f"""Promise.all(
        [['(car 1)', false], ['1', true], ['(car 1)', true], ['1', true]].map(([code, stop_on_error]) =>
            {lab.PANEL}.sessionContext.session.kernel.requestExecute({{ code, stop_on_error }}).done
                .then(reply => reply.content.status)))""")
    assert statuses == ["error", "ok", "error", "aborted"]


def test_a_browser_with_no_way_to_wait_still_runs_cells_and_says_what_it_cannot_do(page, address):
    page.add_init_script(WITHOUT_EITHER)
    blank = lite.visit(page, address + BLANK)
    assert blank.run("(+ 1 2)") == "3"
    assert blank.run("(read)").startswith("No input can be read")
    assert blank.run("%load tools.scm") == "FileError"
    assert blank.stop("(let spin () (spin))") == "KernelRestarted"
    assert blank.run("(+ 1 2)") == "3"


def test_a_line_typed_for_a_stopped_read_reaches_no_later_cell(page, address):
    student = lite.visit(page, address + BLANK)
    student.start("(read)").locator(".jp-Stdin-input").fill("stale")
    student.command("notebook:interrupt-kernel")
    assert student.finish() == "Interrupted"
    expect(page.locator(".jp-Stdin-input")).to_have_count(0)
    student.start("(list (read))").locator(".jp-Stdin-input").fill("fresh")
    page.keyboard.press("Enter")
    assert student.finish().endswith("(fresh)")


def test_notebooks_of_one_name_in_two_folders_have_a_kernel_each(page, address):
    student = lite.visit(page, f"{address}lab/index.html?path=week1/lesson.ipynb")
    student.run("(define week 1)")
    student.open("week2/lesson.ipynb")
    assert student.run("week") == "UnboundName"
    assert student.run('(load "here.scm")') == "week2"
    student.open("week1/lesson.ipynb")
    assert student.run("week") == "1"


@pytest.mark.parametrize("missing", ["worker.js", "lithp.wasm"])
def test_a_kernel_that_cannot_be_loaded_says_so_and_recovers(page, copy_of_site, missing):
    [file] = copy_of_site.glob(f"extensions/*/*/kernel/{missing}")
    aside = file.rename(file.with_name("aside"))
    with lite.served(copy_of_site) as address:
        student = lite.visit(page, address + BLANK)
        page.get_by_role("alert").get_by_text("Lithp could not be loaded").wait_for()
        assert student.run("(+ 1 2)") == "KernelNotLoaded"
        student.ready()
        aside.rename(file)
        assert student.run("(+ 1 2)") == "3"
