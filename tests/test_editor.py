"""Lithp's editor, in real JupyterLab and Notebook 7. The tests share one page."""

import random
import re

import nbformat
import pytest
from lecturer import ENDED, OUT_OF_DATE, SHOP, Lecturer, give_the_lesson
from playwright.sync_api import expect

from tools import lab, notebooks

pytestmark = pytest.mark.browser
EARLIER = "from an earlier kernel"
KERNEL = f"{lab.PANEL}.sessionContext.session.kernel"


@pytest.fixture(scope="module")
def teacher(tmp_path_factory):
    path = tmp_path_factory.mktemp("editor") / "first.ipynb"
    nbformat.write(notebooks.from_cells(""), path)
    with lab.opened(path) as session:
        yield Lecturer(session.page)


def test_a_lesson_in_jupyterlab(teacher):
    teacher.begin("lesson.ipynb", *SHOP)
    give_the_lesson(teacher)


def test_a_lesson_in_notebook_7(teacher):
    teacher.write_notebook("seven.ipynb", *SHOP)
    with teacher.page.expect_popup() as popup:
        teacher.page.evaluate("window.open('/notebooks/seven.ipynb') && null")
    popup.value.set_default_timeout(lab.PATIENCE * 1000)
    give_the_lesson(Lecturer(popup.value).ready())
    popup.value.close()


def test_marks_and_live_cells_outlast_a_reload_and_end_with_the_kernel(teacher):
    teacher.begin("reload.ipynb", *SHOP, "%%dialect late\n1")
    teacher.run_cells(0, 1, 2, 3, 4)
    teacher.edit(3, "(define (price) 5)")
    marks = [[], [OUT_OF_DATE], [], ["Edited since it ran."], ["late"]]
    assert teacher.marks() == marks
    teacher.save()
    assert not re.search("Out of date|Edited|lithp-tag", str(teacher.files("get", "reload.ipynb")))
    teacher.reload()
    assert teacher.marks() == marks
    teacher.run_cells(3)
    teacher.settle()
    assert teacher.shown(2).endswith("now  555\nwas  444")

    teacher.page.evaluate(f"{lab.PANEL}.sessionContext.restartKernel()")
    teacher.run_cells(0)
    assert teacher.marks() == [[], [EARLIER], [ENDED], [EARLIER], [EARLIER]]
    expect(teacher.cell(2).get_by_text("● Live")).to_have_css("font-size", "0px")
    expect(teacher.cell(2).get_by_text("now", exact=True)).to_have_css("font-size", "0px")


def test_the_next_reader_is_said_to_agree_and_can_be_interrupted(teacher):
    overprinting = '%%time\n%%diagram\n(display "long") (diagram) (display "\\rx") (price)'
    teacher.begin("agree.ipynb", *SHOP, overprinting, "%dialect frozen\n(price)", SHOP[0])
    teacher.run_cells(3, 0, 1, 2, 3, 4, 5)
    teacher.edit(6, "(define (price) 5)")
    teacher.run_cells(6)
    assert teacher.marks()[5] == ["frozen"]
    teacher.command("lithp:rehearse")
    expect(teacher.page.get_by_text("The next reader gets the same results.")).to_be_visible()

    teacher.edit(6, "((lambda (f) (f f)) (lambda (f) (f f)))")
    teacher.settle()
    teacher.page.get_by_text("As next reader").locator("visible=true").click()
    teacher.page.wait_for_function(f"{KERNEL}.status == 'busy'")
    teacher.command("notebook:interrupt-kernel")
    expect(teacher.page.locator(".lithp-unsure:visible")).to_contain_text("the run was interrupted here")
    assert teacher.run("(price)").endswith("will not have it.5")


def test_the_next_reader_misses_a_drawing_and_gets_no_result_from_an_aborted_cell(teacher):
    drawing = "(define (f x) (if debug (diagram)) x) (f 1)"
    teacher.begin("lost.ipynb", "(define debug #f)", "(define debug #t)", drawing, "(car debug)", "(+ 1 2)")
    teacher.command("notebook:run-all-cells")
    teacher.settle()
    teacher.on_cell(1, "delete-cell")
    teacher.settle()
    teacher.command("lithp:rehearse")
    expect(teacher.cell(1).locator(".lithp-differs")).to_contain_text("another result")
    assert teacher.marks()[3] == []


def colours(cell):
    """The colour of each word that has one of its own."""
    spans = "spans => Object.fromEntries(spans.map(span => [span.textContent, getComputedStyle(span).color]))"
    return cell.locator(".cm-line span").evaluate_all(spans)


def test_colours_come_from_the_kernels_tables(teacher):
    words = "(DEFINE define flambda Cond other)"
    teacher.begin("colours.ipynb", f"%%compare late+need\n%%reduce normal\n{words}", "%dialect feval2")
    found = colours(teacher.cell(0))
    assert found["DEFINE"] == found["define"] == found["Cond"]
    assert len({found[word] for word in ["define", "%%compare", "late+need", "normal"]}) == 4
    assert "flambda" not in found
    teacher.run_cells(1)
    expect(teacher.cell(0).locator(".cm-line span", has_text="flambda")).to_have_css("color", found["define"])


def test_typing_indents_matches_and_completes(teacher):
    page, keyboard = teacher.page, teacher.page.keyboard
    teacher.begin("typing.ipynb", "")
    cell = teacher.cell(0)
    cell.locator(".cm-content").click()
    keyboard.type('(DEFINE (F N)\n(list #\\( ")" #| ( |#\n\'|a )| #;(b)')
    assert teacher.sources() == ['(DEFINE (F N)\n  (list #\\( ")" #| ( |#\n        \'|a )| #;(b)']
    expect(cell.locator(".lithp-unmatched")).to_have_count(2)
    keyboard.type(")")
    expect(cell.locator(".lithp-unmatched")).to_have_count(1)
    assert "".join(cell.locator(".lithp-shaded").all_inner_texts()).startswith("(list")
    expect(cell.locator(".cm-matchingBracket")).to_have_text(["(", ")"])
    keyboard.press("Escape")
    expect(cell.locator(".lithp-shaded")).to_have_count(0)
    keyboard.press("Enter")
    expect(cell.locator(".lithp-shaded").first).to_be_visible()

    teacher.edit(0, "(let ((a 1)\n(b 2))\n      (car a))")
    keyboard.press("Alt+Shift+F")
    assert teacher.sources() == ["(let ((a 1)\n      (b 2))\n  (car a))"]
    teacher.run_cells(0)
    teacher.settle()
    assert "".join(cell.locator(".lithp-failed").all_inner_texts()) == "(car a)"

    teacher.run("%dialect scheme")
    for typed, offered in [("(list->", "list->string"), ("(char<", "char<=?")]:
        teacher.edit(0, "")
        cell.locator(".cm-content").click()
        keyboard.type(typed)
        keyboard.press("Tab")
        page.locator(".jp-Completer-item:visible", has_text=offered).click()
        assert teacher.sources()[0] == f"({offered}"
    keyboard.type(" first")
    keyboard.press("Backspace")
    keyboard.press("Shift+Tab")
    expect(page.locator(".jp-Tooltip")).to_contain_text("(char<=?")
    keyboard.press("Escape")


def test_alt_click_goes_to_the_definition_that_is_meant(teacher):
    cells = [f"%dialect frozen\n{SHOP[0]}", "(define (bill) (price) (later))", SHOP[3], "(define (later) 1)"]
    teacher.begin("definitions.ipynb", *cells)
    teacher.run_cells(0, 1, 2)
    for column, expected in [(17, 0), (25, 3)]:
        teacher.settle()
        place = f"column => {lab.PANEL}.content.widgets[1].editor.editor.coordsAtPos(column)"
        point = teacher.page.evaluate(place, column)
        teacher.page.keyboard.down("Alt")
        teacher.page.mouse.click(point["left"], point["top"] + 5)
        teacher.page.keyboard.up("Alt")
        expect(teacher.cell(expected).locator(".cm-content")).to_be_focused()


def test_drawings_fit_the_width_of_their_output(teacher):
    fib = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))"
    teacher.begin(
        "width.ipynb",
        fib,
        "%%trace\n(fib 5)",
        "%%diagram\n(fib 4)",
        "%%collect copy\n(list 1 2 3 4 5 6 7 8 9)",
    )
    drawings = teacher.page.locator(".jp-Notebook:visible img:visible")
    sizes = "images => Promise.all(images.map(it => it.decode().then(() => [it.naturalWidth, it.width])))"
    teacher.run_cells(0, 1, 2)
    wide = drawings.evaluate_all(sizes)
    teacher.page.set_viewport_size({"width": 700, "height": lab.SHEET_HEIGHT})
    teacher.page.wait_for_function(f"{lab.PANEL}.content.node.clientWidth < 700")
    teacher.run_cells(1, 2, 3)
    collection = teacher.page.locator(".lithp-drawing:visible").evaluate(
        "box => box.scrollWidth - box.clientWidth"
    )
    narrow = drawings.evaluate_all(sizes)
    teacher.page.set_viewport_size({"width": lab.WIDTH, "height": lab.SHEET_HEIGHT})
    assert (len(narrow), collection) == (2, 0)
    assert all(laid_out == shown for laid_out, shown in narrow)
    assert max(wide)[0] > 700


def test_a_console_has_the_dialect_and_a_python_notebook_is_untouched(teacher):
    page = teacher.page
    teacher.begin("ours.ipynb", "(DEFINE X 1)")
    teacher.command("notebook:create-console")
    console = page.locator(".jp-ConsolePanel")
    expect(console.locator(".lithp-dialect")).to_have_text("lithp")
    expect(console.locator(".lithp-editor")).to_have_count(1)
    console.locator(".lithp-editor").click()
    page.keyboard.type("(define (f)\n1")
    assert console.locator(".lithp-editor .cm-line").all_inner_texts() == ["(define (f)", "  1"]
    page.keyboard.press("Home")
    page.keyboard.press("Backspace")
    page.keyboard.press("Alt+Shift+F")
    assert console.locator(".lithp-editor .cm-line").last.inner_text() == "  1"
    page.evaluate("[...jupyterapp.shell.widgets('down')].find(widget => widget.console).dispose()")

    teacher.write_notebook("python.ipynb", "x = [1", "x = 1", "x", "x = 2", kernel="python3")
    teacher.open("python.ipynb")
    page.evaluate(
        f"window.sent = []; {KERNEL}.anyMessage.connect((_, it) => sent.push(it.msg.header.msg_type))"
    )
    teacher.run_cells(1, 2, 3)
    assert not [kind for kind in page.evaluate("sent") if "lithp" in kind]
    ours = page.locator(".jp-NotebookPanel:visible [class*=lithp]:visible")
    expect(ours).to_have_count(0)
    for kernel, count in [("lithp", 4), ("python3", 0)]:
        page.evaluate(f"name => {lab.PANEL}.sessionContext.changeKernel({{ name }}).then(() => null)", kernel)
        expect(page.locator(".lithp-editor:visible")).to_have_count(count)
    expect(ours).to_have_count(0)


NAMES = ["a", "b", "c", "d"]
EDITS = ["edit", "cut-cell", "paste-cell-below", "split", "merge-cell-below", "delete-cell"]
EDITS += ["undo-cell-action", "change-cell-to-markdown", "change-cell-to-code", "run-cell", "run-cell"]
# The top level's chart, and the text of each name's definition.
TOP_LEVEL = f"""async names => {{
    const chart = {KERNEL}.requestExecute({{ code: '%toplevel', store_history: false }}), shown = [];
    chart.onIOPub = message => shown.push(message.content.data?.['text/plain'] ?? '');
    await chart.done;
    const helps = await Promise.all(names.map(code => {KERNEL}.requestInspect({{ code, cursor_pos: 0 }})));
    return [shown.join(''), helps.map(help => help.content.data?.['text/plain'] ?? '')];
}}"""
BREAK = "~~~"


def random_cell(chance, names):
    """Each procedure calls only an earlier one, so every program ends."""
    lines = []
    for name in names:
        operand = chance.choice(["0", *(f"({other})" for other in NAMES[: NAMES.index(name)])])
        lines.append(f"(define ({name}) (+ {operand} {chance.randrange(1000)}))")
    return "\n".join([*lines, f"({chance.choice(NAMES)})"])


def check_ghosts(teacher, code, holders):
    """A definition that no cell has is a ghost, unless it is being edited in the cell that had it last."""
    chart, helps = teacher.page.evaluate(TOP_LEVEL, NAMES)
    ghosts = {line.split()[2] for line in chart.splitlines() if "ghost" in line.split("(")[0]}
    for name, form in zip(NAMES, (re.search(r"\(define .*", text) for text in helps), strict=True):
        if holding := [cell.id for cell in code if form and form[0] in cell.source]:
            holders[name] = holding
        sources = [next((cell.source for cell in code if cell.id == id), "") for id in holders.get(name, [])]
        may_be = {bool(form) and f"(define ({name})" not in source for source in sources} or {False}
        assert (name in ghosts) in may_be, (name, form, chart)
    return len(ghosts)


def check_next_reader(teacher, code, lithp, path):
    def gist(text):
        return (re.findall(r"UnboundName: [^.]*", text) or text.split() or [""])[-1]

    apart = notebooks.from_cells(*(source for cell in code for source in (cell.source, f"'{BREAK}")))
    for cell in apart.cells:
        cell.metadata.tags = ["raises-exception"]
    nbformat.write(apart, path)
    theirs = [gist(part) for part in lithp("run", path, check=True).stdout.split(BREAK)[:-1]]
    teacher.command("lithp:rehearse")
    for cell, result, marks in zip(code, theirs, teacher.marks(), strict=True):
        last = cell.outputs[-1] if cell.outputs and cell.source.strip() else None
        ours = last and gist(f"{last.ename}: {last.evalue}" if "ename" in last else last.data["text/plain"])
        marked = [gist(mark.split("The next reader\n")[-1]) for mark in marks if "another result" in mark]
        assert marked == ([result] if last and ours != result else []), cell.source
    return teacher.page.locator(".lithp-differs:visible").count()


def test_random_edits_keep_ghosts_and_the_next_reader_true(teacher, lithp, tmp_path):
    chance, holders, seen = random.Random(2), {}, set()
    teacher.begin("random.ipynb", *(random_cell(chance, name) for name in [*NAMES, "ac", ""]))
    teacher.run_cells(*range(6))
    for edit in ["nothing", *chance.sample([*EDITS, *EDITS, "reload"], k=2 * len(EDITS) + 1)]:
        index = chance.randrange(len(teacher.cells()))
        if edit == "edit":
            teacher.edit(index, random_cell(chance, chance.sample(NAMES, k=chance.randrange(3))))
        elif edit == "split":
            end = {"line": 0, "column": len(teacher.sources()[index].split("\n")[0])}
            moving = f"([index, end]) => {lab.PANEL}.content.widgets[index].editor.setCursorPosition(end)"
            teacher.page.evaluate(moving, [index, end])
            teacher.on_cell(index, "split-cell-at-cursor")
        elif edit == "reload":
            teacher.reload()
        elif edit != "nothing":
            teacher.on_cell(index, edit)
        teacher.settle()
        teacher.save()
        saved = nbformat.from_dict(teacher.files("get", "random.ipynb")["content"])
        code = [cell for cell in saved.cells if cell.cell_type == "code"]
        seen.add(("ghosts", check_ghosts(teacher, code, holders) > 0))
        seen.add(("differences", check_next_reader(teacher, code, lithp, tmp_path / "saved.ipynb") > 0))
    assert {("ghosts", True), ("ghosts", False), ("differences", True)} <= seen
