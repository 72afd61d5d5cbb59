"""Builds a site that runs a folder's notebooks in each student's browser."""

import argparse
import shlex
import sys
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from . import SiteError, lessons, output
from .build import built


def main(arguments: Sequence[str] | None = None, extensions: Sequence[Path] | None = None) -> None:
    """The site gets the prebuilt extensions in the given folders, or else those that the wheel installed."""
    parser = argparse.ArgumentParser(prog="lithp-site", description=__doc__)
    parser.add_argument("folder", metavar="FOLDER", type=path, help="the lessons")
    parser.add_argument("--output", metavar="DIR", type=path, default="_site", help="by default, _site")
    parser.add_argument(
        "--include",
        metavar="PATTERN",
        action="append",
        default=[],
        help="publish files that would be left out, such as data/ or '*.pdf'; it may be repeated",
    )
    parser.add_argument("--first", metavar="FILE", help="the opening page; by default, the first notebook")
    options = parser.parse_args(arguments)
    try:
        publish(options, extensions or installed_extensions())
    except (SiteError, OSError) as error:
        sys.exit(f"lithp-site: {error}\nNo site was built.")


def path(text: str) -> Path:
    return Path(text).expanduser()


def installed_extensions() -> list[Path]:
    files = metadata.files("lithp-site") or []
    return [Path(file.locate()).parent.resolve() for file in files if file.name == "package.json"]


def publish(options: argparse.Namespace, extensions: Sequence[Path]) -> None:
    folder, site = options.folder, options.output
    if not folder.is_dir():
        raise SiteError(f"{folder} is not a folder.")
    output.check(site)
    choice = lessons.choose(folder, options.include)
    report(choice)
    first = lessons.first_page(folder, choice.published, options.first)
    with built(folder, choice.published, first, extensions) as new_site:
        output.replace(site, new_site)
    count = len(choice.published)
    print(f"The site is in {site}. It has {count} file{'s' * (count != 1)}, and opens on {first}.")
    print(f"To try it: python3 -m http.server --bind 127.0.0.1 -d {shlex.quote(str(site))}")


def report(choice: lessons.Choice) -> None:
    sections = {
        "Left out (--include PATTERN publishes a file that is not hidden):": choice.left_out,
        "Published because of --include, though they look private:": choice.overruled,
    }
    for heading, reasons in sections.items():
        if reasons:
            print(heading, *(f"  {name}: {reason}" for name, reason in reasons.items()), sep="\n")
    for file in choice.published:
        if set("#%:?") & set(str(file)):
            print(f"JupyterLite may not open {file}. Give it a name without #, %, : or ?.")
