"""What the course promises a student, held by working through each lesson as one who gets everything right.

docs/course.md says how predictions, checks, answers and quotations are written.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import takewhile

from nbformat import NotebookNode

from tools import answers
from tools.drafts import FENCE

BLANK_GUESS = re.compile(r"^%%predict *$", flags=re.MULTILINE)
RIGHT_GUESS = re.compile(r"<details.*?</summary>\s*The answer is `([^`]+)`", flags=re.DOTALL)
CELL_NUMBER = re.compile(r"In \[\d+\]")
QUOTATION = re.compile(r";; From the interpreter of (\S+)\n(.*)", flags=re.DOTALL)


@dataclass
class Step:
    """Code that the student runs, and what is wrong with the outputs that it gives."""

    source: str
    faults: Callable[[list[NotebookNode]], list[str]]
    must_repeat: bool = False
    """Whether the outputs must be those of the step before."""


def is_checks(cell: NotebookNode) -> bool:
    return "checks" in cell.metadata.get("tags", [])


def is_prediction(cell: NotebookNode) -> bool:
    return cell.cell_type == "code" and bool(BLANK_GUESS.search(cell.source))


def is_heading(cell: NotebookNode) -> bool:
    return bool(cell.cell_type == "markdown" and cell.source.startswith("#"))


def text_of(outputs: list[NotebookNode]) -> str:
    texts = (
        out.get("text") or out.get("evalue") or out.get("data", {}).get("text/plain", "") for out in outputs
    )
    return answers.spaced(CELL_NUMBER.sub("In [ ]", " ".join(texts)))


def result_of(outputs: list[NotebookNode]) -> list[str]:
    """The value, or the kind of error."""
    ends = (out for out in outputs if out.output_type in ("execute_result", "error"))
    return [out.get("ename") or out.data["text/plain"] for out in ends]


def guess_for(cells: list[NotebookNode], place: int) -> str | None:
    found = RIGHT_GUESS.match(cells[place + 1].source) if place + 1 < len(cells) else None
    return found[1] if found else None


def requiring(source: str, holds: Callable[[list[NotebookNode]], bool], fault: str) -> Step:
    return Step(
        source, lambda outputs: [] if holds(outputs) else [f"{fault}, but gives `{text_of(outputs)}`"]
    )


def unchanged(cell: NotebookNode) -> Step:
    saved = result_of(cell.outputs)
    fault = "this cell should give the same whether or not the student has answered"
    return requiring(cell.source, lambda outputs: result_of(outputs) == saved, fault)


def guessed(cell: NotebookNode, guess: str) -> Step:
    source = BLANK_GUESS.sub(lambda _: f"%%predict {guess}", cell.source)
    return requiring(source, lambda outputs: "Right. It" in text_of(outputs), "this guess should be right")


def checked(cell: NotebookNode, is_solved: bool) -> list[Step]:
    """Checks are run twice. Where there is no `check-expect`, a filled-in `%%predict` stands for them."""

    def holds(outputs: list[NotebookNode]) -> bool:
        if cell.source.startswith("%%predict"):
            return ("Right. It" if is_solved else "No. It") in text_of(outputs)
        errors = [out.ename for out in outputs if out.output_type == "error"]
        return errors == ([] if is_solved else ["CheckFailed"])

    fault = "should pass on the folded answer" if is_solved else "should fail before the exercise is solved"
    return [requiring(cell.source, holds, f"these checks {fault}"), Step(cell.source, lambda _: [], True)]


def quoted(dialect: str, code: str) -> Step:
    fault = f"the interpreter of {dialect} no longer has the text that is quoted:\n{code}"
    text = answers.spaced(code)
    return Step(f"%interpreter {dialect}", lambda outputs: [] if text in text_of(outputs) else [fault])


def steps(cells: list[NotebookNode]) -> Iterator[Step]:
    """Each cell in order, with each guess filled in and each folded answer run where it stands."""
    waiting: list[NotebookNode] = []
    for place, cell in enumerate(cells):
        if is_checks(cell):
            waiting.append(cell)
            yield from checked(cell, is_solved=False)
        elif is_prediction(cell) and (guess := guess_for(cells, place)):
            yield guessed(cell, guess)
        elif cell.cell_type == "code":
            yield unchanged(cell)
        else:
            quotations = (QUOTATION.match(fence["code"]) for fence in FENCE.finditer(cell.source))
            yield from (quoted(found[1], found[2]) for found in quotations if found)
            for fold in answers.folded_in(cell.source):
                yield from (Step(answer.code, answer.faults) for answer in fold)
                while waiting:
                    yield from checked(waiting.pop(0), is_solved=True)


def faults_in_working(taken: list[Step], outputs: list[list[NotebookNode]]) -> Iterator[str]:
    for place, step in enumerate(taken):
        yield from (f"{fault}:\n{step.source}" for fault in step.faults(outputs[place]))
        if step.must_repeat and text_of(outputs[place]) != text_of(outputs[place - 1]):
            yield f"these checks give another result when they are run again:\n{step.source}"


def in_sight(cell: NotebookNode) -> str:
    return answers.FOLDED.sub("", cell.source) if cell.cell_type == "markdown" else text_of(cell.outputs)


def faults_on_page(cells: list[NotebookNode]) -> Iterator[str]:
    for place, cell in enumerate(cells):
        section = list(takewhile(lambda later: not is_heading(later), cells[place + 1 :]))
        if is_prediction(cell):
            guess = guess_for(cells, place)
            if not guess:
                yield f"no fold gives the answer to this prediction:\n{cell.source}"
            elif gives_away(" ".join(map(in_sight, section)), guess.removeprefix("prints ")):
                yield f"the page gives away the answer to this prediction:\n{cell.source}"
        elif is_checks(cell):
            if not any(answers.folded_in(later.source) for later in section):
                yield f"no folded answer follows these checks:\n{cell.source}"
        elif cell.cell_type == "markdown":
            if "**Predict" in cell.source and not (section and is_prediction(section[0])):
                yield f"no blank %%predict follows this request for a prediction:\n{cell.source}"
            if cell.source.startswith("### ") and not any(is_checks(c) or is_prediction(c) for c in section):
                yield f"this exercise has neither checks nor a prediction:\n{cell.source}"
            for fold in answers.folded_in(cell.source):
                if not any(answer.claims for answer in fold) and not is_checks(cells[place - 1]):
                    yield f"this answer has no checks, and claims nothing with `; =>`:\n{fold[0].code}"


def gives_away(text: str, guess: str) -> bool:
    """A guess such as `2` or `error` turns up by chance, so only a longer one is looked for."""
    word = rf"(?<!\w){re.escape(guess)}(?!\w)"
    return len(guess) > 2 and guess != "error" and bool(re.search(word, text, flags=re.IGNORECASE))


def minutes(cells: list[NotebookNode]) -> int:
    """How long a lesson should be said to take, to the nearest five minutes."""
    total = 0.0
    for cell in cells:
        total += len(re.findall(r"\w+", answers.FOLDED.sub("", cell.source))) / 150
        if cell.cell_type == "code":
            is_listing = "\n%interpreter" in f"\n{cell.source}"
            total += 6 if is_checks(cell) else 3 if is_listing else 2 if is_prediction(cell) else 0.5
        else:
            total += 3 * cell.source.count(";; From the interpreter")
    return 5 * round(total / 5)
