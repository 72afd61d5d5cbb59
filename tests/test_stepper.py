"""The stepper, in Chromium: in JupyterLab, untrusted, and as an exported page."""

import nbformat
import pytest
from nbconvert import HTMLExporter
from playwright.sync_api import expect

from tools import lab, notebooks

pytestmark = pytest.mark.browser
FACTORIAL = "%%step\n(define (fact n) (if (= n 0) 1 (* n (fact (- n 1)))))\n(fact 2)"
GREETING = '%%step\n(define (greet who) (display who) who)\n(greet "😀</script><b>")'
# Where each frame of the drawing is, and how large the whole player is.
GEOMETRY = """player => ({
    height: player.offsetHeight,
    frames: [...player.querySelectorAll('g.frame')].map(frame => frame.getBBox()).map(box => [box.x, box.y]),
})"""


def at(player, step):
    expect(player.locator(".lithp-counter")).to_contain_text(f"step {step} of")


def step_both_ways(page):
    expect(page.locator(".lithp-player")).to_have_count(2)
    first, second = page.locator(".lithp-player").all()

    first.get_by_label("Next step").click()
    at(first, 2)
    expect(first.locator("mark")).to_have_text("(fact 2)")
    first.get_by_label("Next step").click()
    expect(first.locator(".lithp-subject")).to_have_text("fact with n = 2")
    entered = first.evaluate(GEOMETRY)
    first.get_by_label("Previous step").click()
    at(first, 2)

    first.get_by_label("Step", exact=True).fill("6")
    at(first, 7)
    expect(first.locator(".lithp-pending")).to_contain_text("(* n □)")
    deeper = first.evaluate(GEOMETRY)
    assert deeper["height"] == entered["height"]
    assert len(deeper["frames"]) > len(entered["frames"])
    assert all(corner in deeper["frames"] for corner in entered["frames"])
    for key, step in [("ArrowRight", 8), ("ArrowLeft", 7), ("ArrowLeft", 6)]:
        page.keyboard.press(key)
        at(first, step)
    at(second, 1)

    second.locator(".lithp-subject").click()
    for key, step in [("ArrowLeft", 1), ("ArrowRight", 2)]:
        page.keyboard.press(key)
        at(second, step)
    expect(second.locator("mark")).to_have_text('(greet "😀</script><b>")')
    expect(second.locator(".lithp-printed")).to_be_empty()
    page.keyboard.press("End")
    expect(second.locator(".lithp-event")).to_have_text("result")
    expect(second.locator(".lithp-printed")).to_have_text("😀</script><b>")
    second.get_by_label("First step").click()
    at(second, 1)
    at(first, 6)


def test_two_steppers_untrusted_then_run_then_exported(tmp_path):
    notebook = notebooks.executed(notebooks.from_cells(FACTORIAL, GREETING), tmp_path)
    path = tmp_path / "steppers.ipynb"
    nbformat.write(notebook, path)
    exported = tmp_path / "steppers.html"
    exported.write_text(HTMLExporter().from_notebook_node(notebook)[0], encoding="utf-8")

    with lab.opened(path) as session:
        page = session.page
        still = page.locator(".lithp-still").first
        expect(still.locator("img")).to_be_visible()
        still.locator("summary").click()
        expect(still.get_by_text("enter fact with n = 1")).to_be_visible()
        expect(page.locator(".lithp-player")).to_have_count(0)

        session.run_all()
        step_both_ways(page)

        page.route("http*://**", lambda route: route.abort())
        page.goto(exported.as_uri())
        step_both_ways(page)
