"""The folder that a site is put in. Nothing there is deleted but an earlier site."""

import json
import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from . import SiteError

MANIFEST = ".lithp-site"
"""A site's list of its own files."""


def is_the_hosts(entry: Path) -> bool:
    """Such things as .git and CNAME are kept beside the site."""
    return entry.name == "CNAME" or entry.name.startswith(".")


def files_in(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir()}


def is_site(folder: Path) -> bool:
    """Whether JupyterLite built this folder."""
    return (folder / "jupyter-lite.json").is_file() and (folder / "build").is_dir()


def own_files(site: Path) -> set[str]:
    """The files that an earlier build put here."""
    with suppress(OSError, ValueError):
        return set(json.loads((site / MANIFEST).read_text(encoding="utf-8")))
    # A site may have no manifest because it was copied without its hidden files, or because of its age.
    is_ours = is_site(site) and any(site.glob("extensions/lithp*"))
    return files_in(site) if is_ours else set()


def check(site: Path) -> None:
    if not site.exists():
        return
    if not site.is_dir():
        raise SiteError(f"{site} is not a folder.")
    own = own_files(site)
    for entry in sorted(entry for entry in site.iterdir() if not is_the_hosts(entry)):
        files = {f"{entry.name}/{name}" for name in files_in(entry)} if entry.is_dir() else {entry.name}
        if strangers := sorted(name for name in files - own if not name.endswith("/.DS_Store")):
            raise SiteError(
                f"{site} holds {strangers[0]}, which is not part of a site that was built here. "
                "Move it, or give --output an empty or new folder."
            )


def replace(site: Path, new_site: Path) -> None:
    """The earlier site is moved aside only when the whole of the new one is on the same disk."""
    (new_site / MANIFEST).write_text(json.dumps(sorted(files_in(new_site)), indent=0), encoding="utf-8")
    site.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=site, prefix=".replacing-") as temporary:
        old = Path(temporary)
        # JupyterLite's own files are dated 1985 in every version, so a server would call them unchanged.
        new = Path(shutil.copytree(new_site, old / ".new", copy_function=shutil.copy))
        for entry in [entry for entry in site.iterdir() if not is_the_hosts(entry)]:
            entry.rename(old / entry.name)
        for entry in list(new.iterdir()):
            entry.replace(site / entry.name)
