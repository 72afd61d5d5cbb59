"""A Rust that can build for another platform.

A build uses what is installed, or asks rustup for the target. `python -m tools.toolchain TARGET`, which is
for CI, has a last resort: it unpacks Debian's compiler in target/toolchain, without installing it. That
compiler builds the standard library from its source.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tools import ROOT

WASM = "wasm32-unknown-unknown"
UNPACKED = ROOT / "target/toolchain"
PACKAGES = ["rustc-web", "cargo-web", "rust-web-src"]

Environment = dict[str, str]


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def find(target: str) -> Environment | None:
    """The environment in which Cargo can build for the target, if nothing needs installing."""
    if shutil.which("rustc"):
        libraries = output_of("rustc", "--print=target-libdir", "--target", target).strip()
        if Path(libraries).is_dir():
            return dict(os.environ)
    return debian_environment() if UNPACKED.is_dir() else None


def add(target: str) -> Environment | None:
    """Asks rustup for the target, if there is a rustup."""
    is_added = shutil.which("rustup") and subprocess.run(["rustup", "target", "add", target]).returncode == 0
    return dict(os.environ) if is_added else None


def require(target: str) -> Environment:
    if environment := find(target) or add(target):
        return environment
    sys.exit(
        f"This needs Rust for the target {target}, and rustup is missing or could not add it.\n"
        f"Install rustup (https://rustup.rs), and run: rustup target add {target}"
    )


def unpack_debian() -> None:
    needs = output_of("apt-cache", "depends", "--important", "--recurse", "rustc-web")
    own = {*re.findall(r"^libstd-rust-web\S+", needs, flags=re.MULTILINE), *PACKAGES}
    own |= {f"lld-{version}" for version in re.findall(r"^libllvm(\d+)", needs, flags=re.MULTILINE)}
    plan = output_of("apt-get", "install", "--simulate", "--no-install-recommends", *own)
    missing = re.findall(r"^Inst (\S+)", plan, flags=re.MULTILINE)
    UNPACKED.parent.mkdir(exist_ok=True)
    with TemporaryDirectory(dir=UNPACKED.parent) as folder:
        subprocess.run(["apt-get", "download", *own.union(missing)], cwd=folder, check=True)
        for package in Path(folder).glob("*.deb"):
            subprocess.run(["dpkg", "--extract", package, "root"], cwd=folder, check=True)
        Path(folder, "root/usr").rename(UNPACKED)


def debian_environment() -> Environment:
    libraries = [UNPACKED / "lib", *UNPACKED.glob("lib/*-linux-*")]
    return os.environ | {
        "PATH": f"{UNPACKED / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "LD_LIBRARY_PATH": os.pathsep.join(map(str, libraries)),
        "RUSTC": str(UNPACKED / "bin/rustc"),
        "RUSTC_BOOTSTRAP": "1",
        "CARGO_UNSTABLE_BUILD_STD": "std,panic_abort,panic_unwind",
        "CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER": str(next(UNPACKED.glob("bin/wasm-ld-*"))),
    }


if __name__ == "__main__":
    if not (find(sys.argv[1]) or add(sys.argv[1])):
        unpack_debian()
