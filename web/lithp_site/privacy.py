"""The signs that a file is for the teacher's eyes only."""

import io
import json
import re
import zipfile
from contextlib import suppress
from pathlib import Path

NBGRADER_FOLDERS = {"source", "source_with_tests", "submitted", "autograded", "feedback", "solution"}
NBGRADER_FOLDERS |= {"downloaded", "inbound"}
RENAMED_FOLDER = re.compile(
    r"""^[^#\n]*CourseDirectory\.(\w+)_directory\s*=[\s(]*r?["'](.+?)["']""", re.MULTILINE
)
OWN_MARKER = re.compile(r"""^[^#\n]*\.begin_\w+_delimeter\s*=[\s(]*r?["'](.+?)["']""", re.MULTILINE)
# What follows the name of one of nbgrader's folders in the name of a copy of it.
COPY = re.compile(r"([\W_]+(old|bak|backup|copy|orig|\d+))+\W*$")

# Matched against a name, and against its words. "mark-and-sweep", "benchmarks" and "resolution" are lessons.
PRIVATE_NAMES = {
    "solutions": r"(?<!\bre)solution|solns?\b|\b(sols?|solved)\b",
    "answers": r"answer",
    "grades": r"(?<!\bup)(?<!\bde)grade[sd]\b|\bgrade\b|grade ?book",
    "marks": r"(?<!bench)(?<!book)(?<!\bre)marks\b|\bmarked\b|mark(ing)? ?(scheme|sheet|book)",
    "students' work": r"submissions?\b|\bsubmitted\b",
    "hidden tests": r"hidden tests?\b",
    "nbgrader's settings": r"nbgrader config",
}

# nbgrader's markers. In lower case one counts only in a comment, since (begin solution) is Lisp.
MARKER = re.compile(
    rb"BEGIN\s+(?:SOLUTION|HIDDEN\s+TEST|MARK\s+SCHEME)"
    rb"|(?i:(?:[;#]\|?|<!--)\s*begin\s+(?:solution|hidden\s+test))"
)
# A space, as JSON and HTML may spell it.
SPACE = re.compile(rb"\\t|\\u00a0|&nbsp;|\xc2\xa0")


def settings(course: Path) -> str:
    """The text of a folder's nbgrader_config.py, if it has one."""
    config = course / "nbgrader_config.py"
    return config.read_text(encoding="utf-8", errors="replace") if config.is_file() else ""


def renamed_folders(course: Path) -> set[Path]:
    """The private folders to which a course's nbgrader_config.py gives names of its own."""
    names = [name for role, name in RENAMED_FOLDER.findall(settings(course)) if role in NBGRADER_FOLDERS]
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
    if path.is_dir() and COPY.sub("", name.lower()) in NBGRADER_FOLDERS:
        return "it is one of nbgrader's private folders"
    if path.is_dir() and any(path.resolve() in renamed_folders(above) for above in path.resolve().parents):
        return "nbgrader_config.py makes it one of nbgrader's private folders"
    return of_name(name)


def of_name(name: str) -> str | None:
    """What a name says that it holds, if that is private."""
    words = " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)).lower()
    for holding, pattern in PRIVATE_NAMES.items():
        if re.search(pattern, words) or re.search(pattern, name.lower()):
            return f"its name says that it holds {holding}"
    return None


def of_contents(file: Path) -> str | None:
    """Why what this file holds is private, if it is."""
    contents = file.read_bytes()
    own = [marker for above in file.resolve().parents for marker in OWN_MARKER.findall(settings(above))]
    if why := of_bytes(contents, own):
        return why
    if not zipfile.is_zipfile(file):
        return None
    try:
        with zipfile.ZipFile(io.BytesIO(contents)) as archive:
            reasons = (of_name(name) or of_bytes(archive.read(name), own) for name in archive.namelist())
            why = next(filter(None, reasons), None)
    except (zipfile.BadZipFile, RuntimeError, OSError):
        return "it is an archive that cannot be looked into"
    return why and f"of a file in it, {why}"


def of_bytes(contents: bytes, own_markers: list[str]) -> str | None:
    """Why a file's bytes are private, given the markers that the course has chosen for itself."""
    # Without its zero bytes, a marker in UTF-16 reads as it does in any other encoding.
    text = SPACE.sub(b" ", contents.replace(b"\0", b""))
    if marker := MARKER.search(text):
        return f"it has the marker {marker[0].decode().lstrip(';#|<!- ')}"
    if own := next((own for own in own_markers if own.encode() in text), None):
        return f"it has the marker {own}"
    if has_unreleased_solution(contents):
        return "it has an nbgrader solution cell that has not been cleared"
    return None


def has_unreleased_solution(notebook: bytes) -> bool:
    """A solution cell needs no marker. Once nbgrader has cleared it, it has a checksum."""
    # A damaged notebook is reported later.
    with suppress(ValueError, LookupError, TypeError, AttributeError, RecursionError):
        roles = [cell.get("metadata", {}).get("nbgrader", {}) for cell in json.loads(notebook)["cells"]]
        return any(role.get("solution") and "checksum" not in role for role in roles)
    return False
