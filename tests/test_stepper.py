"""The player, in Chromium: in JupyterLab, untrusted, and as an exported page."""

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
BANK = """(define (make-account balance)
  (define (withdraw amount)
    (if (> amount balance)
        'insufficient
        (begin (set! balance (- balance amount))
               balance)))
  (define (deposit amount)
    (set! balance (+ balance amount))
    balance)
  (lambda (message)
    (if (eq? message 'withdraw) withdraw deposit)))
(define peter (make-account 100))
(define paul (make-account 50))
(display ((peter 'withdraw) 30))
(+ ((paul 'deposit) 5) ((peter 'deposit) 1))"""
SCOPE = """%%compare lexical dynamic
%%step
(DEFINE (TWICE F N) (F (F N)))
(DEFINE (SCALE N)
  (TWICE (LAMBDA (X) (* X N)) 1))
(SCALE 3)"""
PRINTING = f"%%compare lithp lithp+need\n%%step\n(print 1) (print 2) (print 3) (print 4)\n{BANK}"
COLLECTION = "%%collect incremental\n(define kept (list 1 2 3))\n(list 4 5)\n0"
EXPANSION = """%%dialect scheme
%%expand
(define-syntax either (syntax-rules () ((_ a b) (let ((v a)) (if v v b)))))
(let ((v "<b>")) (either #f v))"""
# For each selector, whether each element is wholly in the window and in every box that scrolls around it.
IN_VIEW = """(player, selectors) => {
    const holds = (box, own) => own.left >= box.left - 1 && own.right <= box.right + 1
        && own.top >= box.top - 1 && own.bottom <= box.bottom + 1;
    const isInView = element => {
        const own = element.getBoundingClientRect();
        const boxes = [new DOMRect(0, 0, innerWidth, innerHeight)];
        for (let box = element.closest('div'); box; box = box.parentElement)
            if (getComputedStyle(box).overflow !== 'visible' && box.clientHeight)
                boxes.push(box.getBoundingClientRect());
        return own.height > 0 && boxes.every(box => holds(box, own));
    };
    return selectors.map(selector => [...player.querySelectorAll(selector)].map(isInView));
}"""
# Whether the drawings are at full size, and no other type is under 12 pixels.
IS_LEGIBLE = """player => [...player.querySelectorAll('svg')].every(svg => svg.getScreenCTM().a > 0.99)
    && [...player.querySelectorAll('div, span, button')]
        .every(element => parseFloat(getComputedStyle(element).fontSize) >= 12)"""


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


def every_step(page, player):
    """Goes through a player as a clicker would, from the top of the notebook's window."""
    player.evaluate("player => player.scrollIntoView()")
    player.focus()
    page.keyboard.press("Home")
    for step in range(int(player.get_by_label("Step", exact=True).get_attribute("max")) + 1):
        assert f" {step + 1} of" in player.locator(".lithp-counter").inner_text()
        yield step + 1
        page.keyboard.press("PageDown")


def keeps_all_in_view(page, player):
    running, lit = 0, 0
    for step in every_step(page, player):
        controls, marks, frames, found = player.evaluate(
            IN_VIEW, [".lithp-controls", "mark", ".running", ".found"]
        )
        assert controls == [True], step
        assert marks, step
        assert all(marks + frames), step
        assert player.evaluate(IS_LEGIBLE), step
        running, lit = running + len(frames), lit + len(found)
    assert running > 20
    assert lit > 5


def leaps(page, player):
    def reads(event, subject):
        expect(player.locator(".lithp-event")).to_have_text(event)
        expect(player.locator(".lithp-subject")).to_have_text(subject)

    player.press("Home")
    player.get_by_label("Next assignment").click()
    reads("assign", "balance = 70")
    page.keyboard.press("Home")
    page.keyboard.press("a")
    page.keyboard.press("PageUp")
    reads("evaluate", "(- balance amount) ⇒ 70")
    player.get_by_label("Step out").click()
    reads("evaluate", "(display ((peter 'withdraw) 30))")
    player.locator(".lithp-line", has_text="(define paul").click()
    reads("start", "(define paul (make-account 50))")
    page.keyboard.press("ArrowDown")
    reads("call", "(make-account 50)")
    player.get_by_label("Step over").click()
    expect(player.locator(".lithp-subject")).to_contain_text("paul = ")
    player.locator(".lithp-line", has_text="(set! balance (+").click()
    reads("look up", "balance ⇒ 50")


def moves_together(page, player):
    expect(player.locator(".lithp-controls")).to_have_count(1)
    expect(player.locator(".lithp-name")).to_have_text(["lexical", "dynamic"])
    for step in every_step(page, player):
        controls, marks, frames = player.evaluate(IN_VIEW, [".lithp-controls", "mark", ".running"])
        assert all(controls + marks + frames), step
        assert player.evaluate(IS_LEGIBLE), step
    player.get_by_label("Where they part").click()
    expect(player.locator(".lithp-subject")).to_have_text(["N ⇒ 3", "N ⇒ 1"])
    expect(player.locator(".found")).to_have_count(2)


def fits_the_window(page, player):
    player.press("End")
    expect(player.locator(".lithp-printed")).to_have_count(2)
    player.evaluate("player => player.scrollIntoView()")
    assert player.evaluate(IN_VIEW, [".lithp-controls", ".lithp-printed"]) == [[True], [True, True]]


def leaves_jupyterlab_its_keys(page, player):
    player.locator(".lithp-subject").first.click()
    with page.expect_request(lambda request: request.method == "PUT" and "lecture.ipynb" in request.url):
        page.keyboard.press("Control+s")
    page.keyboard.press("Escape")
    expect(page.locator(".jp-Cell.jp-mod-active")).to_be_focused()
    player.locator(".lithp-subject").first.click()
    page.keyboard.press("Shift+Enter")
    expect(page.locator(".jp-InputPrompt", has_text="[6]")).to_have_count(1)


def collects(page, player):
    phases = [player.locator(".lithp-drawing").inner_html() for _ in every_step(page, player)]
    assert len(set(phases)) == len(phases) > 3
    assert player.evaluate(IN_VIEW, [".lithp-controls", "svg", ".lithp-note"]) == [[True]] * 3
    expect(player.locator(".lithp-note")).to_have_text("3 live, 2 freed, 0 leaked")
    on_paper = player.locator("..").locator("img:visible")
    expect(on_paper).to_have_count(0)
    page.emulate_media(media="print")
    expect(on_paper).to_have_count(len(phases))
    expect(player).to_be_hidden()
    page.emulate_media(media="screen")


def lights_binders(player):
    player.evaluate("player => player.scrollIntoView()")
    assert player.evaluate(IN_VIEW, [".lithp-controls", ".lithp-remarks"]) == [[True]] * 2
    after = player.locator(".lithp-pane").last
    expect(after).to_have_text('(let ((v "<b>")) (let ((v₁ #f)) (if v₁ v₁ v)))')
    after.get_by_text("v₁").last.hover()
    expect(player.locator(".lithp-lit")).to_have_text(["v₁"] * 3)
    after.get_by_text("v", exact=True).last.hover()
    expect(player.locator(".lithp-lit")).to_have_text(["v"] * 2)
    expect(player.locator(".lithp-lit.lithp-binder")).to_have_count(1)


def test_a_lecture_in_a_window_of_1200_by_800(tmp_path):
    assert len(BANK.splitlines()) == 15
    path = tmp_path / "lecture.ipynb"
    nbformat.write(notebooks.from_cells(f"%%step\n{BANK}", SCOPE, PRINTING, COLLECTION, EXPANSION), path)
    with lab.opened(path) as session:
        page = session.page
        page.set_viewport_size({"width": 1200, "height": 800})
        session.run_all()
        expect(page.locator(".lithp-player")).to_have_count(5)
        bank, scope, printing, collection, expansion = page.locator(".lithp-player").all()
        keeps_all_in_view(page, bank)
        leaps(page, bank)
        moves_together(page, scope)
        collects(page, collection)
        lights_binders(expansion)
        fits_the_window(page, printing)
        leaves_jupyterlab_its_keys(page, scope)
        expect(page.locator(".jp-CodeCell")).to_have_count(5)
