"""Which of a folder's files are published, and which opens first."""

import json
import os
import posixpath
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote

import nbformat

from . import SiteError, output, privacy

Name = PurePosixPath
"""A file's path from the folder of lessons."""

NOTEBOOK = ".ipynb"
LISP = {".lisp", ".lsp", ".cl", ".scm", ".sld", ".sls", ".sps", ".ss", ".rkt"}
MARKDOWN = {".md", ".markdown"}
PICTURES = {".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp", ".avif", ".bmp"}
LESSON_KINDS = {NOTEBOOK, *LISP, *MARKDOWN, *PICTURES}


@dataclass
class Choice:
    """`left_out` and `overruled` give reasons, by name. What is overruled is private, but was included."""

    published: list[Name] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    overruled: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Objection:
    """Why a file is left out. The subject is the file, or a folder that it is in."""

    subject: str
    reason: str
    is_final: bool = False


def choose(folder: Path, includes: Sequence[str]) -> Choice:
    found = dict(walk(folder, Name(), None))
    included = {name for pattern in includes for name in matching(folder, pattern, found)}
    choice = Choice()
    unnamed = []

    def consider(name: Name) -> None:
        objection = found[name]
        if not objection and (reason := privacy.of_contents(folder / name)):
            objection = Objection(str(name), reason)
        if objection and name not in included:
            choice.left_out[objection.subject] = objection.reason
            return
        choice.published.append(name)
        if objection:
            choice.overruled[objection.subject] = objection.reason

    for name, objection in found.items():
        if objection or name in included or kind(name) in LESSON_KINDS:
            consider(name)
        else:
            unnamed.append(name)
    texts = writings(folder, choice.published)
    for name in unnamed:
        if any(names(text, place, name) for place, text in texts):
            consider(name)
        else:
            choice.left_out[str(name)] = "it is not a lesson, and no lesson names it"
    choice.left_out = dict(sorted(choice.left_out.items()))
    return choice


def kind(name: Name) -> str:
    return name.suffix.lower()


def walk(top: Path, inside: Name, inherited: Objection | None) -> Iterator[tuple[Name, Objection | None]]:
    """Each file, with any objection to its name or place. An unpublishable folder is not entered."""
    for path in sorted((top / inside).iterdir()):
        name = inside / path.name
        subject = f"{name}/" if path.is_dir() else str(name)
        if reason := obstacle(path):
            yield name, replace(inherited or Objection(subject, reason), is_final=True)
            continue
        reason = privacy.of_place(path) or privacy.of_link(path, top)
        objection = inherited or (Objection(subject, reason) if reason else None)
        if path.is_dir():
            yield from walk(top, name, objection)
        else:
            yield name, objection


def obstacle(path: Path) -> str | None:
    """Why not even --include can publish this."""
    if path.name.startswith(".") or path.name == "__pycache__":
        return "it is hidden"
    if not path.is_dir():
        return None if path.is_file() else "it is a broken link, or not a plain file"
    if output.is_site(path):
        return "it is a built site"
    if path.is_symlink() and any(above.resolve().is_relative_to(path.resolve()) for above in path.parents):
        return "it is a link to a folder that it is in"
    return None


def as_name(folder: Path, text: str) -> Name:
    """A path that was typed, which may start from the current folder or from the folder of lessons."""
    whole, top = Path(os.path.abspath(text)), Path(os.path.abspath(folder))  # noqa: PTH100
    is_from_here = whole.is_relative_to(top) and (Path(text).is_absolute() or not (folder / text).exists())
    return Name((whole.relative_to(top) if is_from_here and whole.exists() else Path(text)).as_posix())


def matching(folder: Path, pattern: str, found: dict[Name, Objection | None]) -> list[Name]:
    """The files that match by their path, their name, or the path of a folder that they are in."""
    plain = str(as_name(folder, pattern))

    def fits(spelling: object) -> bool:
        return str(spelling) == plain or fnmatchcase(str(spelling), plain)

    def matches(name: Name, objection: Objection | None) -> bool:
        if objection and objection.is_final:
            return False
        if any(map(fits, name.parents[:-1])):
            return True
        # A pattern such as *.pdf must not reach into submitted/.
        if objection and objection.subject.endswith("/") and not plain.startswith(objection.subject):
            return False
        return fits(name) or fits(name.name)

    files = [name for name, objection in found.items() if matches(name, objection)]
    if not files:
        raise SiteError(f"--include {pattern} matches no file in {folder} that can be published.")
    return files


def writings(folder: Path, published: Sequence[Name]) -> list[tuple[Name, str]]:
    """The text of each lesson, with each folder from which it might name a file."""
    notebook_folders = {name.parent for name in published if kind(name) == NOTEBOOK}
    texts = []
    for name in published:
        if kind(name) == NOTEBOOK:
            sources = ("".join(cell["source"]) for cell in read_notebook(folder / name)["cells"])
            texts.append((name.parent, "\n".join(sources)))
        elif kind(name) in {*LISP, *MARKDOWN, ".svg"}:
            text = (folder / name).read_text(encoding="utf-8", errors="replace").replace("\0", "")
            # A program opens files from the folder of the notebook that loaded it.
            places = {name.parent, *(notebook_folders if kind(name) in LISP else ())}
            texts += [(place, text) for place in places]
    return [(place, f"{text}\n{unquote(text)}") for place, text in texts]


def names(text: str, place: Name, file: Name) -> bool:
    """Whether a text in the folder `place` gives the file's path."""
    path = posixpath.relpath(f"/{file}", f"/{place}")
    if path not in text:
        return False
    # A bare name such as `notes` could be a word of the prose, so it must be quoted, linked or loaded.
    before = r"(?<![\w./-])" if "." in path or "/" in path else r'(?:["`]|\]\(|%load +)'
    after = r"(?![\w/-]|\.\w)" if "." in path or "/" in path else r'(?:["`)]| *$)'
    return bool(re.search(rf"{before}(?:\./)?{re.escape(path)}{after}", text, re.MULTILINE))


def read_notebook(path: Path) -> Any:
    try:
        notebook = json.loads(path.read_text(encoding="utf-8-sig"))
        if not isinstance(notebook, dict) or notebook.get("nbformat") != 4:
            raise ValueError("it is not in version 4 of the notebook format")
        with warnings.catch_warnings(action="ignore"):
            nbformat.validate(notebook, relax_add_props=True)
    except (
        ValueError,
        LookupError,
        TypeError,
        AssertionError,
        RecursionError,
        nbformat.ValidationError,
    ) as error:
        problem = str(error).partition("\n")[0][:200]
        raise SiteError(f"{path} is damaged: {problem}. Repair it, or move it out of the folder.") from error
    return notebook


def first_page(folder: Path, published: Sequence[Name], wanted: str | None) -> Name:
    """Unless one is wanted, it is the first in natural order of the notebooks that are nearest the top."""
    notebooks = [name for name in published if kind(name) == NOTEBOOK]
    if not notebooks:
        raise SiteError(f"{folder} has no notebook to publish.")
    if wanted is None:
        return min(notebooks, key=lambda name: (len(name.parts), [natural(part) for part in name.parts]))
    if (name := as_name(folder, wanted)) not in published:
        raise SiteError(f"--first {wanted} is not one of the files that are published from {folder}.")
    return name


def natural(name: str) -> list[str | int]:
    """A key by which lesson2 comes before lesson10, and 04-a before 04b."""
    parts = re.split(r"(\d+)", name.removesuffix(NOTEBOOK).casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]
