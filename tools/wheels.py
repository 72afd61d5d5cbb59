"""Builds wheels that need no Rust, on one Linux machine: python -m tools.wheels [PLATFORM | site ...]"""

import argparse
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tools import ROOT, site, toolchain

OUTPUT = ROOT / "target/wheels"
PLATFORMS = {
    "linux-x86_64": "x86_64-unknown-linux-gnu",
    "linux-arm64": "aarch64-unknown-linux-gnu",
    "windows-x86_64": "x86_64-pc-windows-gnu",
    "macos-arm64": "aarch64-apple-darwin",
    "macos-x86_64": "x86_64-apple-darwin",
}


def build(target: str) -> Path:
    environment = toolchain.require(target)
    # Maturin runs Zig through the first Python on the path.
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{environment['PATH']}"
    command = [sys.executable, "-m", "maturin", "build", "--release", "--zig", "--target", target]
    command += ["--target-dir", "target/cross"]
    if "linux" in target:
        command += ["--compatibility", "manylinux2014"]
    with TemporaryDirectory() as folder:
        subprocess.run([*command, "--out", folder], cwd=ROOT, env=environment, check=True)
        [wheel] = Path(folder).glob("*.whl")
        if "windows" in target:
            refit_for_windows(wheel)
        OUTPUT.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(wheel, OUTPUT))


def build_site(output: Path = OUTPUT) -> Path:
    """Builds lithp-site, which is for any platform."""
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        shutil.copytree(ROOT / "web/lithp_site", folder / "lithp_site")
        for path in [ROOT / "web/pyproject.toml", ROOT / "Cargo.toml", *ROOT.glob("LICENSE-*")]:
            shutil.copy(path, folder)
        site.write_extensions(folder / "labextensions")
        subprocess.run([sys.executable, "-m", "hatchling", "build", "--target=wheel"], cwd=folder, check=True)
        [wheel] = folder.glob("dist/*.whl")
        output.mkdir(parents=True, exist_ok=True)
        return Path(shutil.copy(wheel, output))


def refit_for_windows(wheel: Path) -> None:
    """Windows has no shell to look for the binary, so a copy of it goes where the kernelspecs can name it."""
    with TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "wheel", "unpack", wheel, "--dest", folder], check=True)
        [data] = Path(folder).glob("*/*.data")
        kernels = data / "data/share/jupyter/kernels"
        for path in kernels.glob("*/kernel.json"):
            spec = json.loads(path.read_text())
            home = "" if path.parent.name == "lithp" else "..\\lithp\\"
            arguments = spec["argv"][spec["argv"].index("kernel") :]
            spec["argv"] = [f"{{resource_dir}}\\{home}lithp.exe", *arguments]
            spec.pop("env", None)
            path.write_text(json.dumps(spec, indent=2))
            for unused in ("launch.sh", "origin.py"):
                path.with_name(unused).unlink()
        shutil.copy(data / "scripts/lithp.exe", kernels / "lithp")
        subprocess.run([sys.executable, "-m", "wheel", "pack", data.parent, "-d", wheel.parent], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    known = [*PLATFORMS, "site"]
    parser.add_argument("wheels", nargs="*", help=f"any of {', '.join(known)}; by default all")
    names = parser.parse_args().wheels or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"there is no wheel {unknown[0]}; choose from {', '.join(known)}")
    for wheel in [build_site() if name == "site" else build(PLATFORMS[name]) for name in names]:
        print(wheel)


if __name__ == "__main__":
    main()
