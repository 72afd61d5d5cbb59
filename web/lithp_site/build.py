"""Runs JupyterLite's build on the chosen files."""

import json
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from . import SiteError
from .lessons import Name


@contextmanager
def built(folder: Path, files: Sequence[Name], first: Name, extensions: Sequence[Path]) -> Iterator[Path]:
    """A whole site, in a temporary folder."""
    with TemporaryDirectory(prefix="lithp-site-") as temporary:
        work = Path(temporary)
        for name in files:
            (work / "files" / name).parent.mkdir(parents=True, exist_ok=True)
            # The copy has the time of this build, which the page puts in its address to get past any cache.
            shutil.copyfile(folder / name, work / "files" / name)
        configure(work, first, extensions)
        command = [sys.executable, "-m", "jupyterlite_core", "build", "--output-dir=site"]
        done = subprocess.run(command, cwd=work, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        if done.returncode != 0:
            raise SiteError(f"JupyterLite could not build the site:\n{done.stdout.decode(errors='replace')}")
        keep_settings_out_of_caches(work / "site")
        # GitHub Pages would otherwise run Jekyll over it.
        (work / "site/.nojekyll").touch()
        yield work / "site"


def configure(work: Path, first: Name, extensions: Sequence[Path]) -> None:
    page = {
        "appName": "Lithp",
        "defaultKernelName": "lithp",
        "exposeAppInBrowser": True,
        "lithpFirstPage": str(first),
    }
    build = {
        "federated_extensions": [str(extension) for extension in extensions],
        "ignore_sys_prefix": True,
        "no_sourcemaps": True,
        # JupyterLite would leave out such names as lib/ and Untitled.ipynb.
        "ignore_contents": ["/__pycache__/"],
    }
    settings = {"jupyter-lite-schema-version": 0, "jupyter-config-data": page}
    (work / "jupyter-lite.json").write_text(json.dumps(settings))
    (work / "jupyter_lite_config.json").write_text(json.dumps({"LiteBuildConfig": build}))


def keep_settings_out_of_caches(site: Path) -> None:
    """JupyterLite would use cached settings, which name an earlier kernel and first page."""
    script = site / "config-utils.js"
    text = script.read_text(encoding="utf-8")
    script.write_text(
        text.replace("fetch(liteUrl)", "fetch(liteUrl, { cache: 'no-store' })"), encoding="utf-8"
    )
