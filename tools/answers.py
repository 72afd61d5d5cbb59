"""The answers to exercises: fenced Lisp inside `<details>`, with comments that say what it gives.

    (fact 5)    ; => 120
    (fact 'a)   ; => error WrongType
    (count 3)   ; => prints 1 2 3
    %toplevel   ; => shows 2 versions

Code runs as one cell as far as each claim, and claims on the following lines are about the same cell.
Spacing is ignored. `shows` looks in the text of tables, notes and diagrams, and a value that ends in
`...` need only start so.
"""

import re
from dataclasses import dataclass, field

from nbformat import NotebookNode

from tools.drafts import FENCE

FOLDED = re.compile(r"<details.*?</details>", flags=re.DOTALL)
CLAIM = re.compile(r";+ ?=> ")


@dataclass
class Answer:
    code: str
    claims: list[str] = field(default_factory=list)

    def faults(self, outputs: list[NotebookNode]) -> list[str]:
        def texts(kind: str) -> str:
            return spaced(" ".join(out.data["text/plain"] for out in outputs if out.output_type == kind))

        errors = [out for out in outputs if out.output_type == "error"]
        if errors and not any(claim.startswith("error ") for claim in self.claims):
            return [f"this answer fails with {errors[0].ename}: {errors[0].evalue}"]
        faults = []
        for claim in self.claims:
            match claim.partition(" "):
                case "error", _, kind:
                    got = errors[0].ename if errors else "no error"
                    holds = got == kind
                case "prints", _, text:
                    got = spaced("".join(out.text for out in outputs if out.output_type == "stream"))
                    holds = got == text
                case "shows", _, text:
                    got = texts("display_data")
                    holds = text in got
                case _:
                    got = texts("execute_result")
                    holds = got.startswith(claim[:-3]) if claim.endswith("...") else got == claim
            if not holds:
                faults.append(f"this answer claims `{claim}`, but gives `{got}`")
        return faults


def spaced(text: str) -> str:
    return " ".join(text.split())


def folded_in(prose: str) -> list[list[Answer]]:
    """The cells of each folded answer that has code."""
    folds = (
        [
            cell
            for fence in FENCE.finditer(fold)
            if fence["label"] == "scheme"
            for cell in split(fence["code"])
        ]
        for fold in FOLDED.findall(prose)
    )
    return [cells for cells in folds if cells]


def split(code: str) -> list[Answer]:
    cells = [Answer("")]
    for line in code.splitlines():
        text, *claims = CLAIM.split(line, maxsplit=1)
        if text.strip() and cells[-1].claims:
            cells.append(Answer(""))
        cells[-1].code += text.rstrip() + "\n"
        cells[-1].claims += map(spaced, claims)
    return cells
