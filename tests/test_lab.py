"""Real JupyterLab, in Chromium."""

import nbformat
import pytest

from tools import ROOT, lab, notebooks

pytestmark = pytest.mark.browser
TOUR = ROOT / "notebooks/01-tour.ipynb"
DRAWINGS = ".jp-OutputArea-output img[src^='data:image/svg+xml']"


def assert_diagrams_are_drawn(page):
    page.wait_for_function("[...document.images].every(image => image.complete)")
    widths = page.locator(DRAWINGS).evaluate_all("images => images.map(image => image.naturalWidth)")
    assert widths
    assert min(widths) > 50


def test_the_tour_shows_its_diagrams_unrun_and_its_results_when_run():
    cells = [cell for cell in notebooks.read(TOUR).cells if cell.cell_type == "code"]
    with lab.opened(TOUR) as tour:
        assert_diagrams_are_drawn(tour.page)
        tour.run_all()
        assert_diagrams_are_drawn(tour.page)
        shown = tour.outputs()
    values = [
        (output.data["text/plain"], text)
        for cell, text in zip(cells, shown, strict=True)
        for output in cell.outputs
        if output.output_type == "execute_result"
    ]
    assert values
    for value, text in values:
        assert value in text


@pytest.mark.parametrize("path", notebooks.course(), ids=lambda path: path.stem)
def test_run_all_cells_reaches_the_end(path):
    cells = [cell for cell in notebooks.read(path).cells if cell.cell_type == "code"]
    with lab.opened(path) as lesson:
        lesson.run_all()
        assert lesson.counts() == [cell.execution_count for cell in cells]


def test_run_all_cells_goes_past_a_cell_that_is_meant_to_fail(tmp_path):
    notebook = notebooks.from_cells("(car 1)", "; Your answer.", "(sleep 1) (* 6 7)")
    notebook.cells[0].metadata.tags = ["raises-exception"]
    nbformat.write(notebook, tmp_path / "lesson.ipynb")
    with lab.opened(tmp_path / "lesson.ipynb") as lesson:
        lesson.run_all()
        assert lesson.counts() == [1, 2, 3]
        assert lesson.outputs()[-1].split()[-1] == "42"


def test_input_interrupt_and_the_cells_behind_an_error(tmp_path):
    path = tmp_path / "session.ipynb"
    cells = ["(* 2 (read))", '(define (spin) (spin)) (display "spinning") (spin)', "'never-run"]
    nbformat.write(notebooks.from_cells(*cells), path)
    with lab.opened(path) as session:
        session.page.evaluate(lab.RUN_ALL)
        box = session.page.locator(".jp-Stdin-input")
        box.fill("21")
        box.press("Enter")
        session.page.locator(".jp-OutputArea-output", has_text="spinning").wait_for()
        session.command("notebook:interrupt-kernel")
        session.page.wait_for_function("window.ranAll")
        session.page.locator(".jp-OutputArea-output", has_text="Interrupted").wait_for()
        doubled, _, aborted = session.outputs()
    assert doubled.split()[-1] == "42"
    assert aborted == ""


def test_without_the_editor_a_live_output_follows_and_a_deleted_cell_leaves_a_ghost(tmp_path):
    cells = ["(define (price) 3)", "%%live\n(* 111 (price))", "(define (price) 4)", "(price)"]
    nbformat.write(notebooks.from_cells(*cells), tmp_path / "live.ipynb")
    with lab.opened(tmp_path / "live.ipynb", editor=False) as lesson:
        outputs = lesson.page.locator(".jp-CodeCell .jp-Cell-outputArea")
        lesson.run_cell(0)
        lesson.run_cell(1)
        outputs.nth(1).get_by_text("333").wait_for()
        lesson.run_cell(2)
        outputs.nth(1).get_by_text("444").wait_for()
        assert "Changed by In [3]: (define (price) 4)" in lesson.outputs()[1]
        assert "333" in lesson.outputs()[1]

        lesson.select(2)
        lesson.command("notebook:delete-cell")
        lesson.run_cell(2)
        outputs.nth(2).get_by_text(
            "may be a ghost: the cell that defined it, In [3], has been deleted"
        ).wait_for()


def test_the_lesson_on_stale_values_gets_the_marks_that_it_describes():
    path = ROOT / "notebooks/04b-stale-values.ipynb"
    cells = notebooks.read(path).cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    total, tip, tax = (
        "(define total (bill 10))",
        "(define tip (/ total 10))",
        "(define (tax amount) (/ amount 5))",
    )
    booking, price = "(define seats (- seats 1))\nseats", "(define price 4)\n\n(list (bill 10) total tip)"
    place = [cell.source for cell in cells].index
    with lab.opened(path) as lesson:

        def run(*sources):
            for source in sources:
                lesson.run_cell(place(source))

        def marked(words):
            return [source for source, marks in zip(code, lesson.marks(), strict=True) if words in str(marks)]

        run(*code[:4])
        assert marked("Out of date") == [total, tip, price]
        run(total)
        assert marked("Out of date") == [tip, price]

        lesson.run_all()
        run(booking)
        lesson.command("lithp:rehearse")
        lesson.page.get_by_text("The next reader gets another result in 1 cell.").wait_for()
        assert marked("another result") == [booking]

        lesson.select(place(tax))
        lesson.command("notebook:delete-cell")
        code.remove(tax)
        assert marked("ghost") == ["(+ 100 (tax 100))"]
