"""Installs as a user would, outside the checkout and in a path with a space, and runs a notebook there."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager

from tools import notebooks
from tools.kernel import ROOT, started

pytestmark = [pytest.mark.packaging, pytest.mark.timeout(1800)]
SOURCES = ["core", "kernel", "web", "kernelspec"]
SOURCES += ["Cargo.*", "pyproject.toml", "LICENSE-*", "README*"]
# Every route shares one build folder. The other tests try the optimised binary, so these skip that work.
BUILD_FOLDER = ROOT / "target/packaging"
QUICK_BUILD = {
    "CARGO_TARGET_DIR": str(BUILD_FOLDER),
    "CARGO_PROFILE_RELEASE_OPT_LEVEL": "0",
    "CARGO_PROFILE_RELEASE_CODEGEN_UNITS": "16",
    "CARGO_PROFILE_RELEASE_LTO": "off",
}


def run(*command, cwd=None):
    subprocess.run(command, cwd=cwd, env=os.environ | QUICK_BUILD, check=True)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree's sources, committed to a repository of their own."""
    folder = tmp_path_factory.mktemp("source") / "lithp"
    folder.mkdir()
    for path in (path for pattern in SOURCES for path in ROOT.glob(pattern)):
        if path.is_dir():
            shutil.copytree(
                path, folder / path.name, symlinks=True, ignore=shutil.ignore_patterns("node_modules")
            )
        else:
            shutil.copy(path, folder)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    for arguments in (["init", "--quiet"], ["add", "--all"], ["commit", "--quiet", "--message=Sources"]):
        run(*git, *arguments, cwd=folder)
    return folder


@pytest.fixture(autouse=True)
def own_crates_compiled_afresh():
    """Cargo would take one route's build of our crates for another's, and never read the sources."""
    for record in BUILD_FOLDER.glob("release/.fingerprint/lithp-*"):
        shutil.rmtree(record)


@pytest.fixture
def prefix(tmp_path, monkeypatch):
    prefix = tmp_path / "a class"
    monkeypatch.setenv("JUPYTER_PATH", str(prefix / "share/jupyter"))
    return prefix


def assert_runs_a_notebook(prefix, place=None):
    """The kernelspec in `place` starts the binary in `prefix`."""
    spec = KernelSpecManager().get_kernel_spec("lithp")
    assert Path(spec.resource_dir).is_relative_to(place or prefix)
    with started() as kernel:
        if sys.platform == "linux":
            assert Path(f"/proc/{kernel.manager.provisioner.pid}/exe").resolve() == prefix / "bin/lithp"
    for logo in ROOT.glob("kernelspec/logo*"):
        assert Path(spec.resource_dir, logo.name).read_bytes() == logo.read_bytes()
    for source in ROOT.glob("web/editor/*.js*"):
        installed = prefix / "share/jupyter/labextensions/lithp-editor" / source.name
        assert installed.read_bytes() == source.read_bytes()
    notebook = notebooks.executed(notebooks.from_cells("(define (twice x) (* 2 x))", "(twice 21)"), prefix)
    assert notebook.cells[1].outputs[0].data["text/plain"] == "42"


def assert_runs_scheme(prefix):
    assert Path(KernelSpecManager().get_kernel_spec("lithp-scheme").resource_dir).is_relative_to(prefix)
    with started("lithp-scheme") as kernel:
        assert kernel.run("(null? #f)").value == "#f"


def assert_papermill_takes_parameters(prefix):
    path = prefix / "doubling.ipynb"
    nbformat.write(notebooks.from_cells("(* 2 n)"), path)
    [packages] = prefix.glob("lib/*/site-packages")
    run("env", f"PYTHONPATH={packages}", sys.executable, "-m", "papermill", path, path, "-p", "n", "21")
    assert notebooks.read(path).cells[-1].outputs[0].data["text/plain"] == "42"


def test_a_wheel_registers_the_kernel(repository, prefix, tmp_path, monkeypatch):
    run(sys.executable, "-m", "maturin", "build", "--release", "--out", tmp_path, cwd=repository)
    run(sys.executable, "-m", "venv", prefix)
    run(prefix / "bin/python", "-m", "pip", "install", "--no-index", *tmp_path.glob("*.whl"))
    assert_runs_a_notebook(prefix)
    assert_runs_scheme(prefix)
    assert_papermill_takes_parameters(prefix)
    elsewhere, spec = tmp_path / "elsewhere", prefix / "share/jupyter/kernels/lithp"
    run(sys.executable, "-m", "jupyter", "kernelspec", "install", "--prefix", elsewhere, spec)
    with monkeypatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(elsewhere / "share/jupyter"))
        assert_runs_a_notebook(prefix, elsewhere)
    run(prefix / "bin/lithp", "install", "--limit", "memory=256M")
    assert KernelSpecManager().get_kernel_spec("lithp").argv[-1] == "memory=256M"
    assert_runs_a_notebook(prefix)


def test_pip_installs_from_a_git_url(repository, prefix):
    run(sys.executable, "-m", "venv", prefix)
    run(prefix / "bin/python", "-m", "pip", "install", f"git+{repository.as_uri()}")
    assert_runs_a_notebook(prefix)
    assert_runs_scheme(prefix)


@pytest.mark.parametrize("route", ["path", "git"])
def test_cargo_install_and_then_lithp_install(repository, prefix, route, capfd):
    source = [repository / "kernel"] if route == "path" else [repository.as_uri(), "lithp-kernel"]
    run("cargo", "install", "--locked", "--root", prefix, f"--{route}", *source)
    assert "lithp-core v" in capfd.readouterr().err, "the sources were not compiled"
    run(prefix / "bin/lithp", "install", "--prefix", prefix)
    assert_runs_a_notebook(prefix)
    assert_runs_scheme(prefix)
