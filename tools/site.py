"""Runs lithp-site from the sources, into target/site: python -m tools.site FOLDER [OPTION ...]"""

import hashlib
import json
import os
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from tools import ROOT, toolchain
from web.lithp_site.command import main as lithp_site

KERNELS = {"lithp": "kernel.json", "lithp-scheme": "scheme.json"}


def module() -> Path:
    """Builds the WebAssembly module, unless the environment variable LITHP_WASM names one."""
    if named := os.environ.get("LITHP_WASM"):
        return Path(named).resolve()
    command = ["cargo", "build", "--locked", "--package=lithp-web", "--profile=web"]
    command += ["--target-dir=target/web", "--target", toolchain.WASM]
    subprocess.run(command, cwd=ROOT, env=toolchain.require(toolchain.WASM), check=True)
    return ROOT / "target/web" / toolchain.WASM / "web/lithp_web.wasm"


def write_extensions(labextensions: Path) -> list[Path]:
    """Writes each prebuilt extension that a site has, and gives their folders."""
    return [write_site_extension(labextensions / "lithp-site")]


def write_site_extension(folder: Path) -> Path:
    """Its files go in a folder named for their contents, so that no cache mixes two builds."""
    sources = ROOT / "web/extension"
    files = {
        path.relative_to(sources).as_posix(): path.read_bytes() for path in sorted(sources.rglob("*.js"))
    }
    files |= {f"editor/{path.name}": path.read_bytes() for path in sorted(ROOT.glob("web/editor/*"))}
    del files["editor/package.json"]
    specs = [
        json.loads((ROOT / "kernelspec" / file).read_text()) | {"name": name}
        for name, file in KERNELS.items()
    ]
    files["kernel/specs.json"] = json.dumps(specs).encode()
    files["kernel/logo-svg.svg"] = (ROOT / "kernelspec/logo-svg.svg").read_bytes()
    files["kernel/lithp.wasm"] = module().read_bytes()
    digest = hashlib.sha256(b"".join(files.values())).hexdigest()[:12]
    for name, contents in files.items():
        (folder / digest / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / digest / name).write_bytes(contents)
    jupyterlab = {
        "_build": {"load": f"{digest}/entry.js", "extension": "./extension"},
        "disabledExtensions": ["@jupyterlite/services-extension:default-drive"],
    }
    version = tomllib.loads((ROOT / "Cargo.toml").read_text())["workspace"]["package"]["version"]
    package = {"name": folder.name, "version": version, "jupyterlab": jupyterlab}
    (folder / "package.json").write_text(json.dumps(package, indent=2))
    return folder


def build(*arguments: str | Path) -> None:
    """Takes the arguments of lithp-site."""
    with TemporaryDirectory() as folder:
        lithp_site([str(argument) for argument in arguments], write_extensions(Path(folder)))


if __name__ == "__main__":
    build("--output", os.path.relpath(ROOT / "target/site"), *sys.argv[1:])
