"""`lithp install` and `lithp uninstall`."""

import json
import os
import py_compile
import shutil
import subprocess

import pytest

from tools.kernel import ROOT, binary

SPEC = "share/jupyter/kernels/lithp"
EDITOR = "share/jupyter/labextensions/lithp-editor"
WHEEL = ROOT / "kernelspec/wheel/data"


def argv(folder):
    return json.loads((folder / "kernel.json").read_text())["argv"]


@pytest.mark.parametrize(
    ("spec", "shown", "options"),
    [(SPEC, "Lithp", []), (f"{SPEC}-scheme", "Scheme (Lithp)", ["--dialect", "scheme"])],
)
def test_install_writes_the_kernelspec_and_uninstall_removes_it(lithp, tmp_path, spec, shown, options):
    prefix = tmp_path / "a prefix"
    assert f"{prefix / spec}\n" in lithp("install", "--prefix", prefix, "--limit", "memory=256M").stdout
    logos = {path.name for path in ROOT.glob("kernelspec/logo*")}
    assert {path.name for path in (prefix / spec).iterdir()} == {"kernel.json", *logos}
    assert json.loads((prefix / spec / "kernel.json").read_text())["display_name"] == shown
    command = ["kernel", "--connection-file", "{connection_file}", *options]
    assert argv(prefix / spec) == [str(binary()), *command, "--limit", "memory=256M"]
    assert argv(WHEEL / spec)[3:] == command
    assert lithp("uninstall", "--prefix", prefix).stdout.startswith("Removed")
    assert list((prefix / SPEC).parent.iterdir()) == []
    assert lithp("uninstall", "--prefix", prefix).stdout.startswith("There is no kernel")


def test_install_and_the_wheel_have_the_whole_editor(lithp, tmp_path):
    def files(folder):
        return {path.name: path.read_bytes() for path in folder.iterdir() if path.suffix != ".ts"}

    lithp("install", "--prefix", tmp_path, check=True)
    assert files(tmp_path / EDITOR) == files(WHEEL / EDITOR) == files(ROOT / "web/editor")
    version = json.loads((tmp_path / EDITOR / "package.json").read_text())["version"]
    assert lithp("--version").stdout.split() == ["lithp", version]
    lithp("uninstall", "--prefix", tmp_path, check=True)
    assert not (tmp_path / EDITOR).exists()


def test_install_does_not_write_through_hard_links(lithp, tmp_path):
    (tmp_path / SPEC).mkdir(parents=True)
    names = ["kernel.json", "logo-svg.svg"]
    for name in names:
        (tmp_path / name).write_text("in the installer's cache")
        (tmp_path / SPEC / name).hardlink_to(tmp_path / name)
    lithp("install", "--prefix", tmp_path, check=True)
    assert {(tmp_path / name).read_text() for name in names} == {"in the installer's cache"}
    assert argv(tmp_path / SPEC)[0] == str(binary())


def test_the_users_folder_is_the_one_that_jupyter_reads(lithp, tmp_path):
    lithp("install", "--user", env=os.environ | {"JUPYTER_DATA_DIR": str(tmp_path)}, check=True)
    assert argv(tmp_path / "kernels/lithp")[0] == str(binary())


@pytest.fixture
def copy_in_prefix(tmp_path):
    """Runs a copy of the binary that stands where pip or cargo would put it."""
    (tmp_path / "bin").mkdir()
    copy = shutil.copy(binary(), tmp_path / "bin")
    places = {"JUPYTER_DATA_DIR": str(tmp_path / "user"), "VIRTUAL_ENV": str(tmp_path / "active")}
    return lambda *arguments: subprocess.run([copy, *arguments], env=os.environ | places, check=True)


def test_the_default_place_is_the_users(copy_in_prefix, tmp_path):
    copy_in_prefix("install")
    assert argv(tmp_path / "user/kernels/lithp")[0] == str(tmp_path / "bin/lithp")


def test_the_default_place_is_the_wheels_when_there_is_one(copy_in_prefix, tmp_path):
    (tmp_path / SPEC).mkdir(parents=True)
    copy_in_prefix("install", "--limit", "memory=64M")
    assert argv(tmp_path / SPEC)[-1] == "memory=64M"
    assert not (tmp_path / "user").exists()


def test_sys_prefix_is_the_binarys_environment_or_else_the_active_one(copy_in_prefix, tmp_path):
    copy_in_prefix("install", "--sys-prefix")
    assert (tmp_path / "active" / SPEC).is_dir()
    (tmp_path / "pyvenv.cfg").touch()
    copy_in_prefix("install", "--sys-prefix")
    assert (tmp_path / SPEC).is_dir()


@pytest.mark.parametrize(
    ("options", "complaint"),
    [(["--limit", "memry=1G"], "memory"), (["--limit", "memory=lots"], "lots"), (["--user"], "--prefix")],
)
def test_a_bad_option_installs_nothing(lithp, tmp_path, options, complaint):
    done = lithp("install", "--prefix", tmp_path, *options)
    assert done.returncode != 0
    assert complaint in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_place_that_cannot_be_written_is_named(lithp, tmp_path):
    (tmp_path / "share").touch()
    done = lithp("install", "--prefix", tmp_path)
    assert done.returncode == 1
    assert f"cannot create {tmp_path / SPEC}" in done.stderr


@pytest.mark.parametrize("place", ["beside", "origin", "jupyter", "path", "nowhere"])
@pytest.mark.parametrize("spec", [SPEC, f"{SPEC}-scheme"])
def test_the_wheels_launcher_finds_the_binary_or_says_what_to_do(tmp_path, spec, place):
    installed = shutil.copytree(WHEEL / spec, tmp_path / "origin é" / spec)
    py_compile.compile(installed / "origin.py")
    copy = shutil.copytree(installed, tmp_path / "beside é" / spec)
    tools = tmp_path / "path é/bin"
    for folder in {tools, tmp_path / f"{place} é/bin"}:
        folder.mkdir(parents=True)
    (tools / "grep").symlink_to(shutil.which("grep"))
    (tmp_path / f"{place} é/bin/lithp").symlink_to(binary())
    launcher = [word.format(resource_dir=copy, prefix=tmp_path / "jupyter é") for word in argv(copy)[:3]]
    done = subprocess.run([*launcher, "--version"], env={"PATH": tools}, capture_output=True, text=True)
    if place == "nowhere":
        assert done.returncode == 127
        assert "Run `lithp install`" in done.stderr
    else:
        assert (done.stdout.split()[0], done.stderr) == ("lithp", "")
