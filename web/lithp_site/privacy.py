"""The signs that a file is for the teacher's eyes only."""

import json
import re
from contextlib import suppress
from pathlib import Path

NBGRADER_FOLDERS = {"source", "source_with_tests", "submitted", "autograded", "feedback", "solution"}
NBGRADER_FOLDERS |= {"downloaded", "inbound"}
RENAMED_FOLDER = re.compile(
    r"""^[^#\n]*CourseDirectory\.(\w+)_directory\s*=\s*r?["'](.+?)["']""", re.MULTILINE
)

# Matched against a name's words. "mark-and-sweep", "benchmarks" and "resolution" are lessons.
PRIVATE_NAMES = {
    "solutions": r"(?<!\bre)solution|\b(solns?|sols?|solved)\b",
    "answers": r"answer",
    "grades": r"(?<!\bup)(?<!\bde)grade[sd]\b|\bgrade\b|grade ?book",
    "marks": r"(?<!bench)(?<!book)(?<!\bre)marks\b|\bmarked\b|mark(ing)? ?(scheme|sheet|book)",
    "students' work": r"submissions?\b",
}

# nbgrader's markers. In lower case one counts only in a comment, since (begin solution) is Lisp.
MARKER = re.compile(
    rb"BEGIN\s+(?:SOLUTION|HIDDEN\s+TEST|MARK\s+SCHEME)|(?i:[;#]\s*begin\s+(?:solution|hidden\s+test))"
)


def renamed_folders(course: Path) -> set[Path]:
    """The private folders to which a course's nbgrader_config.py gives names of its own."""
    config = course / "nbgrader_config.py"
    text = config.read_text(encoding="utf-8", errors="replace") if config.is_file() else ""
    names = [name for role, name in RENAMED_FOLDER.findall(text) if role in NBGRADER_FOLDERS]
    return {(course / name).resolve() for name in names}


def of_link(link: Path, top: Path) -> str | None:
    """Why a link under `top` is private, if it is: it is as private as the place to which it leads."""
    if not link.is_symlink():
        return None
    target = link.resolve()
    steps = [step for step in [target, *target.parents] if not top.resolve().is_relative_to(step)]
    is_private = any(step.name.startswith(".") or of_place(step) for step in steps)
    return f"it is a link to {target}, which looks private" if is_private else None


def of_place(path: Path) -> str | None:
    """Why a file or folder is private by its own name, if it is."""
    name = path.name
    if path.is_dir() and name.lower() in NBGRADER_FOLDERS:
        return "it is one of nbgrader's private folders"
    if path.is_dir() and any(path.resolve() in renamed_folders(above) for above in path.resolve().parents):
        return "nbgrader_config.py makes it one of nbgrader's private folders"
    words = " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)).lower()
    for holding, pattern in PRIVATE_NAMES.items():
        if re.search(pattern, words):
            return f"its name says that it holds {holding}"
    return None


def of_contents(file: Path) -> str | None:
    """Why what this file holds is private, if it is."""
    contents = file.read_bytes()
    # Without its zero bytes, a marker in UTF-16 reads as it does in any other encoding.
    if marker := MARKER.search(contents.replace(b"\0", b"")):
        return f"it has the marker {marker[0].decode().lstrip(';# ')}"
    if file.suffix.lower() == ".ipynb" and has_unreleased_solution(contents):
        return "it has an nbgrader solution cell that has not been cleared"
    return None


def has_unreleased_solution(notebook: bytes) -> bool:
    """A solution cell needs no marker. Once nbgrader has cleared it, it has a checksum."""
    # A damaged notebook is reported later.
    with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
        roles = [cell.get("metadata", {}).get("nbgrader", {}) for cell in json.loads(notebook)["cells"]]
        return any(role.get("solution") and "checksum" not in role for role in roles)
    return False
