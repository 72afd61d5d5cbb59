"""The command lithp-site: what it publishes, what it refuses, and its wheel."""

import json
import os
import subprocess
import sys
import zipfile

import nbformat
import pytest
from teacher import lesson, write

from tools import lab, lite, notebooks, site, wheels
from web.lithp_site import lessons, output

pytestmark = pytest.mark.timeout(1800)
SECRET = "(define secret 'forty-two)"
SOLVED = f"; BEGIN SOLUTION\n{SECRET}\n; END SOLUTION"


def graded(source, **roles):
    notebook = notebooks.from_cells(source)
    notebook.cells[0].metadata.nbgrader = {"solution": True, **roles}
    return nbformat.writes(notebook)


PUBLIC = {
    "lesson10.ipynb": lesson(),
    "lesson2.ipynb": lesson('(load "lib/tools.scm")', '(open-input-file "data/towns.csv") ; as in the notes'),
    "README.md": "Read [the slides](week%201/slides.pdf), and ./map.dat.",
    "week 1/slides.pdf": "",
    "map.dat": "",
    "lib/tools.scm": '(open-input-file "words") (open-input-file "grades.csv") (begin solution)',
    "words": "",
    "data/towns.csv": "",
    "Figure.PNG": b"\x89PNG",
    "release/week1/lesson.ipynb": graded("; YOUR CODE HERE", checksum="0"),
    "mark-and-sweep.ipynb": "\ufeff" + lesson().replace("\n", "\r\n"),
    "benchmarks.scm": "",
    "resolution.lisp": "",
}
PRIVATE = {
    "source/week1/lesson.ipynb": ("source/", "nbgrader's private folders"),
    "submitted/ada/week1/lesson.ipynb": ("submitted/", "nbgrader's private folders"),
    "last year/Autograded/ada/a.ipynb": ("last year/Autograded/", "nbgrader's private folders"),
    "handed-in/ada/a.scm": ("handed-in/", "nbgrader_config.py"),
    "gradebook.db": ("gradebook.db", "holds grades"),
    "grades.csv": ("grades.csv", "holds grades"),
    "hw1_Solutions.ipynb": ("hw1_Solutions.ipynb", "holds solutions"),
    "hw2soln.scm": ("hw2soln.scm", "holds solutions"),
    "ANSWERKEY.md": ("ANSWERKEY.md", "holds answers"),
    "finalMarks/plot.png": ("finalMarks/", "holds marks"),
    "roster.xlsx": ("roster.xlsx", "no lesson names it"),
    "notes": ("notes", "no lesson names it"),
    "towns.csv": ("towns.csv", "no lesson names it"),
    "week 1/map.dat": ("week 1/map.dat", "no lesson names it"),
    ".git/config": (".git/", "hidden"),
}
MARKED = {
    "exam.ipynb": lesson(SOLVED),
    "exam.scm": f";;; begin hidden tests\n{SECRET}",
    "wide.lisp": SOLVED.encode("utf-16"),
    "whole-cell.ipynb": graded(SECRET),
}


@pytest.fixture
def course(tmp_path):
    config = {"nbgrader_config.py": 'c.CourseDirectory.submitted_directory = "handed-in"'}
    folder = write(tmp_path / "my course", PUBLIC | dict.fromkeys(PRIVATE, lesson(SECRET)) | MARKED | config)
    (folder / "linked.scm").symlink_to("handed-in/ada/a.scm")
    (folder / "innocent").symlink_to("submitted/ada")
    (folder / "lib/loop").symlink_to("..")
    (folder / "dangling.scm").symlink_to("absent")
    os.mkfifo(folder / "pipe.scm")
    return folder


def published(folder, *includes):
    return set(map(str, lessons.choose(folder, includes).published))


def test_only_lessons_are_published_and_each_other_file_has_its_reason(course):
    assert published(course) == set(PUBLIC)
    left_out = lessons.choose(course, []).left_out
    for subject, reason in PRIVATE.values():
        assert reason in left_out[subject]
    assert "BEGIN SOLUTION" in left_out["exam.ipynb"]
    assert {*MARKED, "linked.scm", "innocent/", "lib/loop/", "dangling.scm"} <= set(left_out)


@pytest.mark.parametrize(
    ("pattern", "added"),
    [
        ("roster.xlsx", {"roster.xlsx"}),
        ("./source/", {"source/week1/lesson.ipynb"}),
        ("exam.*", {"exam.ipynb", "exam.scm"}),
        ("*.ipynb", {"hw1_Solutions.ipynb", "exam.ipynb", "whole-cell.ipynb"}),
        ("submitted/*.ipynb", {"submitted/ada/week1/lesson.ipynb"}),
        ("*.dat", {"week 1/map.dat"}),
        ("my course/notes", {"notes"}),
    ],
)
def test_include_publishes_what_it_matches(course, monkeypatch, pattern, added):
    monkeypatch.chdir(course.parent)
    assert published(course, pattern) - set(PUBLIC) == added


@pytest.mark.parametrize(
    ("names", "wanted", "first"),
    [
        (["lesson10.ipynb", "Lesson2.ipynb", "a/a.ipynb", "a.md"], None, "Lesson2.ipynb"),
        (["week10/a.ipynb", "week9/b.ipynb"], None, "week9/b.ipynb"),
        (["4b.ipynb", "4.ipynb"], None, "4.ipynb"),
        (["a.ipynb", "b/c.ipynb"], "./b/c.ipynb", "b/c.ipynb"),
    ],
)
def test_the_first_page(tmp_path, names, wanted, first):
    assert str(lessons.first_page(tmp_path, list(map(lessons.Name, names)), wanted)) == first


GOOD = {"a.ipynb": lesson()}


@pytest.mark.wasm
@pytest.mark.parametrize(
    ("files", "strangers", "options", "complaint"),
    [
        ({}, {}, [], "is not a folder"),
        ({"a.scm": ""}, {}, [], "has no notebook"),
        ({"source/a.ipynb": lesson()}, {}, [], "has no notebook"),
        (GOOD | {"b.ipynb": lesson()[:200]}, {}, [], "b.ipynb is damaged"),
        (GOOD | {"b.ipynb": ""}, {}, [], "b.ipynb is damaged"),
        (GOOD | {"b.ipynb": b"\xff\xfe"}, {}, [], "b.ipynb is damaged"),
        (GOOD | {"b.ipynb": "[]"}, {}, [], "b.ipynb is damaged"),
        (
            GOOD | {"b.ipynb": '{"nbformat": 4, "nbformat_minor": 5, "cells": [7]}'},
            {},
            [],
            "b.ipynb is damaged",
        ),
        (GOOD | {"b.ipynb": lesson().replace('"source"', '"sauce"')}, {}, [], "b.ipynb is damaged"),
        (GOOD, {"thesis.tex": "mine"}, [], "holds thesis.tex"),
        (GOOD, {"files/mine.ipynb": "mine"}, [], "holds files/mine.ipynb"),
        (GOOD, {}, ["--first", "b.ipynb"], "--first b.ipynb is not one of"),
        (GOOD, {}, ["--include", "*.pdf"], r"--include \*.pdf matches no file"),
    ],
)
def test_a_mistake_gets_a_clear_error_and_the_last_site_stands(
    tmp_path, copy_of_site, files, strangers, options, complaint
):
    def state():
        return {path: path.stat().st_ino for path in copy_of_site.rglob("*")}

    write(copy_of_site, strangers)
    before = state()
    with pytest.raises(SystemExit, match=complaint):
        site.build(write(tmp_path / "lessons", files), "--output", copy_of_site, *options)
    assert state() == before


@pytest.mark.wasm
def test_the_lessons_own_folder_is_no_place_for_the_site(tmp_path):
    with pytest.raises(SystemExit, match=r"holds a\.ipynb"):
        site.build(write(tmp_path, GOOD), "--output", tmp_path)


@pytest.mark.wasm
@pytest.mark.parametrize("has_manifest", [True, False])
def test_a_new_site_replaces_the_last_and_keeps_the_hosts_files(tmp_path, copy_of_site, has_manifest):
    write(copy_of_site, {"CNAME": "", ".git/HEAD": ""})
    if not has_manifest:
        (copy_of_site / output.MANIFEST).unlink()
    output.check(copy_of_site)
    output.replace(copy_of_site, write(tmp_path / "new", {"files/new.scm": ""}))
    hidden = {".git/HEAD", ".nojekyll", output.MANIFEST}
    assert output.files_in(copy_of_site) == {"CNAME", "files/new.scm", *hidden}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The programs of a new Python environment that has the wheel."""
    folder = tmp_path_factory.mktemp("wheel")
    wheel = wheels.build_site(folder)
    assert wheel.name.endswith("-py3-none-any.whl")
    assert any(name.endswith("lithp.wasm") for name in zipfile.ZipFile(wheel).namelist())
    programs = folder / "a teacher/bin"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", programs.parent], check=True)
    pip = [sys.executable, "-m", "pip", "--python", programs / "python", "install", "--quiet", "--no-compile"]
    subprocess.run([*pip, "--constraint", notebooks.ROOT / "tools/requirements/site.txt", wheel], check=True)
    return programs


def run(programs, *command, cwd):
    """With nothing on the path but the environment's programs, so there is no Rust."""
    environment = {"PATH": str(programs), "HOME": str(cwd)}
    return subprocess.run(
        command, cwd=cwd, env=environment, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


@pytest.mark.wasm
@pytest.mark.browser
@pytest.mark.packaging
def test_the_wheels_command_publishes_a_course_whose_cells_run(installed, course, page):
    said = run(installed, "lithp-site", ".", "--include", "exam.scm", cwd=course)
    assert "source/: it is one of nbgrader's private folders" in said
    assert "though they look private:\n  exam.scm: it has the marker begin hidden test" in said
    built = course / "_site"
    assert output.files_in(built / "files") == {*PUBLIC, "exam.scm"}
    leaks = [name for name in output.files_in(built) if SECRET.encode() in (built / name).read_bytes()]
    assert leaks == ["files/exam.scm"]
    assert published(course) == set(PUBLIC), "the site is not taken for lessons"
    with lite.served(built) as address:
        student = lite.visit(page, address)
        assert page.evaluate(f"{lab.PANEL}.context.path") == "lesson2.ipynb"
        assert student.run('(map file-exists? \'("words" "grades.csv"))') == "(#t #f)"
        assert page.request.get(f"{address}files/source/week1/lesson.ipynb").status == 404
        student.open("mark-and-sweep.ipynb")
        assert student.run("(* 6 7)") == "42"


@pytest.mark.wasm
@pytest.mark.browser
@pytest.mark.packaging
def test_jupyter_lite_build_includes_the_wheels_kernel(installed, tmp_path, page):
    settings = json.dumps({"jupyter-config-data": {"exposeAppInBrowser": True}})
    write(tmp_path, {"files/a.ipynb": lesson(), "jupyter-lite.json": settings})
    run(installed, "jupyter", "lite", "build", "--no-sourcemaps", cwd=tmp_path)
    with lite.served(tmp_path / "_output") as address:
        assert lite.visit(page, f"{address}lab/index.html?path=a.ipynb").run("(* 6 7)") == "42"
        lab.Lab(page).settle()


@pytest.mark.wasm
@pytest.mark.browser
def test_the_extension_leaves_an_ordinary_jupyterlab_alone(tmp_path, page):
    site.write_extensions(tmp_path / "data/labextensions")
    write(tmp_path / "work", GOOD)
    errors = []
    page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
    with lab.server(tmp_path) as (address, token):
        assert lite.visit(page, f"{address}lab/tree/a.ipynb?token={token}").run("(* 6 7)") == "42"
        assert page.evaluate("'lithp-site' in window._JUPYTERLAB")
        assert page.evaluate("jupyterapp.listPlugins().filter(id => id.startsWith('lithp-site'))") == []
        assert [error for error in errors if "TypeError" in error] == []
