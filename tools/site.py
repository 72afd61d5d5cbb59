"""Builds a JupyterLite site that runs a folder's notebooks: python -m tools.site FOLDER"""

import argparse
import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tools import ROOT, toolchain

KERNELS = {"lithp": "kernel.json", "lithp-scheme": "scheme.json"}


def module() -> Path:
    """Builds the WebAssembly module, unless the environment variable LITHP_WASM names one."""
    if named := os.environ.get("LITHP_WASM"):
        return Path(named).resolve()
    command = [
        "cargo",
        "build",
        "--locked",
        "--package=lithp-web",
        "--profile=web",
        "--target-dir=target/web",
    ]
    command += ["--target", toolchain.WASM]
    subprocess.run(command, cwd=ROOT, env=toolchain.install(toolchain.WASM), check=True)
    return ROOT / "target/web" / toolchain.WASM / "web/lithp_web.wasm"


def write_json(path: Path, value: object) -> None:
    path.write_text(json.dumps(value, indent=2))


def write_extension(folder: Path) -> None:
    """Its files go in a folder named for their contents, so that no cache mixes two builds."""
    scripts = sorted(ROOT.glob("web/extension/*.js"))
    files = {path.name: path.read_bytes() for path in [*scripts, ROOT / "kernelspec/logo-svg.svg"]}
    files["lithp.wasm"] = module().read_bytes()
    version = hashlib.sha256(b"".join(files.values())).hexdigest()[:12]
    (folder / version).mkdir(parents=True)
    for name, contents in files.items():
        (folder / version / name).write_bytes(contents)
    build = {"load": f"{version}/entry.js", "extension": "./extension"}
    write_json(
        folder / "package.json", {"name": "lithp", "version": "0.0.0", "jupyterlab": {"_build": build}}
    )


def copy_notebooks(source: Path, folder: Path, output: Path) -> None:
    """Hidden files are left behind, since all that is copied will be public."""

    def unwanted(parent: str, names: list[str]) -> list[str]:
        return [name for name in names if name.startswith(".") or Path(parent, name).resolve() == output]

    shutil.copytree(source, folder, ignore=unwanted, ignore_dangling_symlinks=True)
    for path in folder.rglob("*[#%:?]*"):
        print(f"JupyterLite cannot open {path.relative_to(folder)}. Give it a name without #, %, : or ?.")


def page_settings(files: Path) -> dict[str, object]:
    specs = {name: json.loads((ROOT / "kernelspec" / file).read_text()) for name, file in KERNELS.items()}
    notebooks = sorted(
        (path.relative_to(files) for path in files.rglob("*.ipynb")), key=lambda path: path.parts
    )
    first = min(notebooks, key=lambda path: len(path.parts), default=None)
    return {
        "appName": "Lithp",
        "defaultKernelName": "lithp",
        "exposeAppInBrowser": True,
        "lithp": {
            "kernels": [spec | {"name": name} for name, spec in specs.items()],
            "firstNotebook": first and first.as_posix(),
        },
    }


def build(notebooks: Path, output: Path) -> None:
    """An earlier site is replaced only when the new one is whole."""
    with TemporaryDirectory(prefix="lithp-site-") as temporary:
        work = Path(temporary)
        copy_notebooks(notebooks, work / "files", output.resolve())
        write_extension(work / "lithp")
        settings = {"jupyter-lite-schema-version": 0, "jupyter-config-data": page_settings(work / "files")}
        write_json(work / "jupyter-lite.json", settings)
        options = {"federated_extensions": ["lithp"], "ignore_sys_prefix": True, "no_sourcemaps": True}
        # JupyterLite would leave out such names as lib/ and Untitled.ipynb.
        options["ignore_contents"] = ["/__pycache__/"]
        write_json(work / "jupyter_lite_config.json", {"LiteBuildConfig": options})
        command = [sys.executable, "-m", "jupyterlite_core", "build", "--output-dir=site"]
        done = subprocess.run(command, cwd=work, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        if done.returncode != 0:
            sys.exit(f"{done.stdout}\nJupyterLite could not build the site.")
        # GitHub Pages would otherwise run Jekyll over it.
        (work / "site/.nojekyll").touch()
        shutil.rmtree(output, ignore_errors=True)
        shutil.copytree(work / "site", output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", type=Path, help="all that it holds is published, but for hidden files")
    notebooks = parser.parse_args().notebooks.expanduser()
    if not notebooks.is_dir():
        parser.error(f"{notebooks} is not a folder")
    build(notebooks, ROOT / "target/site")
    print("The site is in target/site. To try it: python3 -m http.server --bind 127.0.0.1 -d target/site")


if __name__ == "__main__":
    main()
