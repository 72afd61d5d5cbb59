"""A notebook written as Markdown: a fence marked `cell` is a code cell, and further words are its tags.

Prose is cut into cells at each heading. A first line of `<!-- kernel: lithp-scheme -->` chooses that kernel.
"""

import re

import nbformat
from nbformat import NotebookNode

FENCE = re.compile(r"^```(?P<label>[^\n]*)\n(?P<code>.*?)^```[ \t]*$", flags=re.MULTILINE | re.DOTALL)
FENCE_OR_HEADING = re.compile(rf"{FENCE.pattern}|^(?=#+ )", flags=FENCE.flags)
KERNEL = re.compile(r"\s*<!--\s*kernel:\s*(\S+)\s*-->")


def kernel_and_text(draft: str) -> tuple[str, str]:
    found = KERNEL.match(draft)
    return (found[1], draft[found.end() :]) if found else ("lithp", draft)


def cells_of(draft: str) -> list[NotebookNode]:
    cells: list[NotebookNode] = []
    start = 0
    for found in FENCE_OR_HEADING.finditer(draft):
        match (found["label"] or "").split():
            case ["cell", *tags]:
                metadata = {"tags": tags} if tags else {}
                cells += prose(draft[start : found.start()])
                cells.append(nbformat.v4.new_code_cell(found["code"].rstrip(), metadata=metadata))
                start = found.end()
            case _ if not found[0]:
                cells += prose(draft[start : found.start()])
                start = found.end()
    return cells + prose(draft[start:])


def prose(text: str) -> list[NotebookNode]:
    return [nbformat.v4.new_markdown_cell(text.strip())] if text.strip() else []
