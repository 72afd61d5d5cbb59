"""Runs notebooks from a new kernel and saves their outputs: python -m tools.notebooks [NOTEBOOK ...]

The same notebook always gives the same bytes. A cell must fail if it is tagged `raises-exception`, and
must not fail otherwise. Its predictions, checks and folded answers must hold (tools/lessons.py). A Markdown
draft (tools/drafts.py) is saved as the notebook of the same name in notebooks/.
"""

import argparse
import copy
import json
import re
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from tools import ROOT, drafts, lessons
from tools.kernel import registered

DISPLAY_NAMES = {"lithp": "Lithp", "lithp-scheme": "Scheme (Lithp)"}
SECONDS_PER_CELL = 120
DURATION = re.compile(r"\d+\.\d\d m?s\b")


def course() -> list[Path]:
    return sorted((ROOT / "notebooks").glob("*.ipynb"))


def read(path: Path) -> NotebookNode:
    notebook: NotebookNode = nbformat.read(path, as_version=4)
    return notebook


def kernel_of(notebook: NotebookNode) -> str:
    return str(notebook.metadata.get("kernelspec", {}).get("name", "lithp"))


def metadata_for(kernel: str) -> NotebookNode:
    if kernel not in DISPLAY_NAMES:
        raise ValueError(f"The kernel must be {' or '.join(DISPLAY_NAMES)}, but it is {kernel}.")
    kernelspec = {"display_name": DISPLAY_NAMES[kernel], "language": "scheme", "name": kernel}
    metadata: NotebookNode = nbformat.from_dict({"kernelspec": kernelspec})
    return metadata


def from_cells(*sources: str, kernel: str = "lithp") -> NotebookNode:
    return holding([nbformat.v4.new_code_cell(source) for source in sources], kernel)


def from_draft(draft: str) -> NotebookNode:
    kernel, text = drafts.kernel_and_text(draft)
    return holding(drafts.cells_of(text), kernel)


def holding(cells: list[NotebookNode], kernel: str = "lithp") -> NotebookNode:
    notebook: NotebookNode = nbformat.v4.new_notebook(cells=cells, metadata=metadata_for(kernel))
    return notebook


def executed(notebook: NotebookNode, folder: Path) -> NotebookNode:
    """A copy with fresh outputs, run in `folder` by the notebook's own kernel, which must be registered."""
    notebook = copy.deepcopy(notebook)
    notebook.metadata = metadata_for(kernel_of(notebook))
    notebook.nbformat_minor = 5
    NotebookClient(
        notebook,
        timeout=SECONDS_PER_CELL,
        allow_errors=True,
        record_timing=False,
        resources={"metadata": {"path": str(folder)}},
    ).execute()
    for number, cell in enumerate(notebook.cells, start=1):
        cell.id = f"cell-{number}"
        cell.metadata.pop("execution", None)
        cell.metadata.pop("trusted", None)
        if cell.cell_type == "code":
            cell.outputs = with_streams_joined(cell.outputs)
    return notebook


def with_streams_joined(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Where printed text is split into messages depends on the clock."""
    joined: list[NotebookNode] = []
    for output in outputs:
        if joined and output.output_type == joined[-1].output_type == "stream":
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined


def surprises(notebook: NotebookNode) -> list[str]:
    """A line for each cell that failed without the tag `raises-exception`, or has the tag in vain."""
    found = []
    for number, cell in enumerate(notebook.cells, start=1):
        errors = [output for output in cell.get("outputs", []) if output.output_type == "error"]
        is_meant_to_fail = "raises-exception" in cell.metadata.get("tags", [])
        if errors and not is_meant_to_fail:
            found.append(f"cell {number} failed with {errors[0].ename}: {errors[0].evalue}")
        elif is_meant_to_fail and not errors:
            found.append(f"cell {number} is tagged raises-exception, but did not fail")
    return found


def broken_promises(notebook: NotebookNode, folder: Path) -> list[str]:
    """What is wrong with a lesson's predictions, checks, answers and quotations. It must have its outputs."""
    steps = list(lessons.steps(notebook.cells))
    worked = executed(from_cells(*(step.source for step in steps), kernel=kernel_of(notebook)), folder)
    outputs = [cell.outputs for cell in worked.cells]
    return [*lessons.faults_on_page(notebook.cells), *lessons.faults_in_working(steps, outputs)]


def steady_outputs(cell: NotebookNode) -> str:
    """A cell's outputs, for comparing two runs: `%%time`'s clock is left out."""
    text = json.dumps(cell.get("outputs"), sort_keys=True, ensure_ascii=False, indent=1)
    return re.sub(" +", " ", DURATION.sub("TIME", text)) if "%%time" in cell.source else text


def refresh(path: Path) -> bool:
    """Saves fresh outputs even when a cell surprises, so that the author can look at them."""
    if path.suffix == ".md":
        source = from_draft(path.read_text(encoding="utf-8"))
        path = ROOT / "notebooks" / f"{path.stem}.ipynb"
        path.parent.mkdir(exist_ok=True)
    else:
        source = read(path)
    notebook = executed(source, path.parent)
    for before, after in zip(source.cells, notebook.cells, strict=True):
        if after.cell_type == "code" and steady_outputs(before) == steady_outputs(after):
            after.outputs = before.outputs
    nbformat.write(notebook, path)
    problems = surprises(notebook) + broken_promises(notebook, path.parent)
    for line in problems or ["saved"]:
        print(f"{path.name}: {line}")
    return not problems


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all of notebooks/")
    paths = parser.parse_args().notebooks or course()
    with registered():
        failures = [path for path in paths if not refresh(path)]
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
