"""The course, and the command that refreshes it."""

import nbformat
import pytest

from tools import drafts, lessons, notebooks


@pytest.mark.parametrize("path", notebooks.course(), ids=lambda path: path.stem)
def test_a_new_kernel_gives_the_saved_outputs(path):
    saved = notebooks.read(path)
    fresh = notebooks.executed(saved, path.parent)
    assert notebooks.surprises(fresh) == []
    for before, after in zip(saved.cells, fresh.cells, strict=True):
        hint = f"`make notebooks` refreshes the outputs. The cell is:\n{before.source}"
        assert notebooks.steady_outputs(after) == notebooks.steady_outputs(before), hint


@pytest.mark.parametrize("path", notebooks.course(), ids=lambda path: path.stem)
def test_predictions_checks_answers_and_quotations_hold(path):
    assert notebooks.broken_promises(notebooks.read(path), path.parent) == []


@pytest.mark.parametrize("path", notebooks.course(), ids=lambda path: path.stem)
def test_a_lesson_opens_with_its_aims_and_its_time(path):
    cells = notebooks.read(path).cells
    assert "you will be able to" in cells[0].source
    assert f"about {lessons.minutes(cells)} minutes" in cells[0].source


def faults_of(draft, folder):
    found = notebooks.broken_promises(notebooks.executed(notebooks.from_draft(draft), folder), folder)
    return [fault.partition(":\n")[0] for fault in found]


def folded(text):
    return f"<details><summary>Answer</summary>\n\n{text}\n</details>\n"


def exercise(check, answer):
    fold = folded(f"```scheme\n{answer}\n```") if answer else ""
    return f"```cell\n(define n 0)\n```\n```cell raises-exception checks\n{check}\n```\n{fold}"


def prediction(guess, code="(* 6 70)"):
    return f"```cell\n%%predict\n{code}\n```\n" + (folded(f"The answer is `{guess}`.") if guess else "")


def quotation(code):
    return f"```scheme\n;; From the interpreter of late\n{code}\n```"


@pytest.mark.parametrize(
    ("draft", "fault"),
    [
        (
            exercise("(check-expect (f) 1)", "(define (f) 1)")
            + prediction("420")
            + quotation("(define (run"),
            None,
        ),
        (exercise("(check-expect (f) 1)", "(define (f) 2)"), "these checks should pass on the folded answer"),
        (exercise("(check-expect 1 1)", "(define (f) 1)"), "these checks should fail before"),
        (exercise("(check-expect (f) 1)", None), "no folded answer follows"),
        (exercise("(set! n (+ n 1)) (check-expect (f) 3)", "(define (f) n)"), "these checks give another"),
        (prediction("421"), "this guess should be right"),
        (prediction(None), "no fold gives the answer"),
        (prediction("420") + "So it is 420.", "the page gives away"),
        (prediction("420") + "```cell\n(+ 400 20)\n```", "the page gives away"),
        (prediction("x", "(define x 1)") + "```cell\nx\n```", "this cell should give the same"),
        ("**Predict** it.\n```cell\n1\n```", "no blank %%predict follows"),
        ("### 1. Think\n```cell\n1\n```", "this exercise has neither"),
        (quotation("(define (walk"), "the interpreter of late no longer has"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_a_broken_promise_is_found(draft, fault, tmp_path):
    found = faults_of(draft, tmp_path)
    assert [line[: len(fault or "")] for line in found] == ([fault] if fault else [])


def test_refreshing_gives_the_same_bytes_every_time(tmp_path):
    paths = [tmp_path / "first.ipynb", tmp_path / "second.ipynb"]
    for path in paths:
        nbformat.write(
            notebooks.from_cells("(print 1) (sleep 0.2) (print 2)", "%%diagram\n(define x '(1))"), path
        )
        assert notebooks.refresh(path)
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert notebooks.read(paths[0]).cells[0].outputs[0].text == "1\n2\n"


def test_a_cell_must_fail_exactly_when_it_is_tagged_to(tmp_path):
    notebook = notebooks.from_cells("(car 1)", "(car 2)", "3")
    for cell in notebook.cells[1:]:
        cell.metadata.tags = ["raises-exception"]
    untagged, in_vain = notebooks.surprises(notebooks.executed(notebook, tmp_path))
    assert untagged.startswith("cell 1 failed with WrongType")
    assert in_vain == "cell 3 is tagged raises-exception, but did not fail"


def test_a_timed_cell_is_saved_again_only_when_more_than_its_time_changes(tmp_path):
    path = tmp_path / "timed.ipynb"
    nbformat.write(notebooks.from_cells("(define (f) 1)", "%%time\n(sleep 0.01) (f)"), path)
    assert notebooks.refresh(path)
    first = path.read_bytes()
    assert notebooks.refresh(path)
    assert path.read_bytes() == first
    path.write_bytes(first.replace(b"(f) 1", b"(f) 77"))
    assert notebooks.refresh(path)
    assert notebooks.read(path).cells[1].outputs[-1].data["text/plain"] == "77"


def test_a_draft_is_cut_at_its_cells_and_headings():
    draft = "# A\nText.\n## B\n```text\n# kept\n```\n```cell raises-exception\n(car 1)\n```\nEnd.\n"
    assert [(cell.cell_type, cell.source, cell.metadata) for cell in drafts.cells_of(draft)] == [
        ("markdown", "# A\nText.", {}),
        ("markdown", "## B\n```text\n# kept\n```", {}),
        ("code", "(car 1)", {"tags": ["raises-exception"]}),
        ("markdown", "End.", {}),
    ]


def test_a_draft_may_choose_its_kernel_which_runs_its_cells_and_its_answers(tmp_path):
    text = "# A\n```cell\n(null? #f)\n```\n<details>\n\n```scheme\n'Aa ; => Aa\n```\n</details>"
    notebook = notebooks.executed(notebooks.from_draft(f"<!-- kernel: lithp-scheme -->\n{text}"), tmp_path)
    assert notebook.metadata.kernelspec.name == "lithp-scheme"
    assert (notebook.cells[0].source, notebook.cells[1].outputs[0].data["text/plain"]) == ("# A", "#f")
    assert notebooks.broken_promises(notebook, tmp_path) == []
    assert len(faults_of(text, tmp_path)) == 1


def faults_of_answer(code, folder):
    return faults_of("```cell\n(define x 2)\n```\n" + folded(f"```scheme\n{code}\n```"), folder)


def test_true_claims_pass(tmp_path):
    code = """(print (* x 3)) ; => 6
    ; => prints 6
    (car x) ; => error WrongType
    %dialects ; => shows scheme75
    %%need
    (define (from n) (cons n (from (+ n 1))))
    (from x) ; => (2 3 4 ..."""
    assert faults_of_answer(code, tmp_path) == []


def test_false_claims_are_found(tmp_path):
    code = "x ; => 3\n; => prints 2\n; => shows 2\n; => error WrongType\n; => (1 ...\n(car x)"
    *claims, failure = faults_of_answer(code, tmp_path)
    assert len(claims) == 5
    assert claims[0] == "this answer claims `3`, but gives `2`"
    assert failure.startswith("this answer fails with WrongType")
    assert faults_of_answer("x", tmp_path) == ["this answer has no checks, and claims nothing with `; =>`"]
