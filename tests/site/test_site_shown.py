"""What the site shows before any cell is run, in Chromium."""

import nbformat
import pytest
from playwright.sync_api import expect

from tools import lab, lite, notebooks

pytestmark = [pytest.mark.browser, pytest.mark.wasm, pytest.mark.timeout(1800)]
# What each output's renderer is given, which can differ from what the notebook would save.
RENDERED = f"""[...{lab.PANEL}.model.cells].filter(cell => cell.outputs).map(({{ outputs }}) =>
    Array.from({{ length: outputs.length }}, (_, at) => outputs.get(at).toJSON()))"""


def test_every_lessons_saved_outputs_are_the_notebooks(page, address):
    errors = []
    page.on("pageerror", lambda error: errors.append(error.message))
    student = lite.visit(page, address)
    for path in notebooks.course():
        student.open(path.name)
        saved = [cell.outputs for cell in notebooks.read(path).cells if cell.cell_type == "code"]
        assert page.evaluate(RENDERED) == saved, path.name
        assert [cell["outputs"] for cell in student.cells() if "outputs" in cell] == saved, path.name
        page.evaluate(f"{lab.PANEL}.dispose()")

    student.open("10-macros.ipynb")
    handed_in = nbformat.reads(student.download("10-macros.ipynb"), 4)
    saved = notebooks.read(notebooks.ROOT / "notebooks/10-macros.ipynb")
    assert [cell.get("outputs") for cell in handed_in.cells] == [cell.get("outputs") for cell in saved.cells]

    student.open("09-control.ipynb")
    stepper = next(at for at, source in enumerate(student.sources()) if source.startswith("%%step"))
    page.evaluate(f"{lab.PANEL}.model.cells.get({stepper}).trusted = true")
    page.evaluate(f"{lab.PANEL}.content.scrollToItem({stepper})")
    output = page.locator(
        f'.jp-Notebook:visible .jp-Cell[data-windowed-list-index="{stepper}"] .jp-OutputArea'
    )
    before = output.inner_text()
    output.get_by_role("button", name="Next").first.click()
    expect(output).not_to_have_text(before, use_inner_text=True)
    assert errors == []


@pytest.mark.parametrize("link", ["", "lab/index.html?path=03-scope.ipynb"])
def test_a_phone_shows_the_lesson(page, address, link):
    page.set_viewport_size({"width": 390, "height": 800})
    lite.visit(page, address + link)
    expect(page.locator("#filebrowser")).to_be_hidden()
    heading = page.locator(".jp-Notebook h1").first
    expect(heading).to_be_in_viewport(ratio=1)
    assert page.locator(".jp-Notebook").bounding_box()["width"] > 300
    if link:
        page.locator('.jp-SideBar [data-id="filebrowser"]').click()
        page.get_by_text("02-recursion").dblclick()
        expect(page.locator("#filebrowser")).to_be_hidden()
