"""A teacher's folders."""

import nbformat

from tools import notebooks

BLANK = "lab/index.html?path=week%201/blank.ipynb"
PRINTED = "one\ntwo, three\n"


def lesson(*sources):
    """A notebook on the Scheme kernel, whose first cell has a saved output of two lines."""
    notebook = notebooks.from_cells('(display "one\\ntwo, three\\n")', *sources, kernel="lithp-scheme")
    notebook.cells[0].outputs = [nbformat.v4.new_output("stream", text=PRINTED)]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return nbformat.writes(notebook)


def write(folder, files):
    for name, contents in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return folder
