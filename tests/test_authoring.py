"""The real jupytext, nbconvert, nbgrader and papermill. The recipes are read from docs/teaching.md."""

import csv
import os
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import jupytext
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from pypdf import PdfReader

from tools import lab, notebooks
from tools.kernel import ROOT, binary

EARLIER_METADATA = {
    "kernelspec": {"display_name": "Lithp", "language": "lithp", "name": "lithp"},
    "language_info": {"name": "lithp", "file_extension": ".lisp", "pygments_lexer": "scheme"},
}
VIEWS = [
    "(define (peek) s) (define (hold s) (peek))",
    # Wider than a page, and only the last column differs.
    "%%compare lexical frozen late labels dynamic\n(hold 2)",
    "%%reduce\n(* 2 (+ 3 4))",
    "%%diagram\n(define s 1) (hold 3)",
]


def recipe(heading, language):
    """The fences of one language, under one heading of the page."""
    page = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    section = re.split(r"^##+ ", page.split(f"# {heading}\n")[1], flags=re.M)[0]
    return re.findall(rf"^```{language}\n(.*?)^```", section, re.M | re.S)


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """Runs commands in an empty folder, with the tools and the binary under test on the path."""
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/lithp").symlink_to(binary())
    folders = [tmp_path / "bin", Path(sys.executable).parent, os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(map(str, folders)))
    monkeypatch.chdir(tmp_path)

    def run(commands):
        done = subprocess.run(["sh", "-ec", commands], capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stdout + done.stderr
        return done

    return run


def save(notebook, name="lesson.ipynb"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, name)


def contents(notebook):
    return [(cell.cell_type, cell.source.rstrip(), cell.metadata.get("tags")) for cell in notebook.cells]


def last_value(name):
    return notebooks.read(Path(name)).cells[-1].outputs[-1].data["text/plain"]


@pytest.mark.parametrize("name", ["md", "md:myst", "auto:percent"])
@pytest.mark.parametrize("path", notebooks.course(), ids=lambda path: path.stem)
def test_the_course_survives_a_round_trip_through_text(path, name):
    notebook = notebooks.read(path)
    text = jupytext.writes(notebook, name)
    back = jupytext.reads(text, name.replace("auto", "scm"))
    assert contents(back) == contents(notebook)


def test_what_the_kernel_says_of_itself_suits_jupytext(shell, tmp_path):
    save(notebooks.executed(notebooks.from_cells(*VIEWS), tmp_path))
    shell("jupytext --set-kernel lithp lesson.ipynb; jupytext --to auto:percent lesson.ipynb")
    assert ";; %%\n;; %%compare lexical " in Path("lesson.scm").read_text()


def test_a_notebook_with_the_earlier_metadata_still_runs(shell):
    notebook = notebooks.from_cells("%%dialect lexical\n'a")
    notebook.metadata = nbformat.from_dict(EARLIER_METADATA)
    save(notebook)
    assert shell("lithp run lesson.ipynb").stdout == "A\n"
    shell("jupyter execute --inplace lesson.ipynb")
    assert last_value("lesson.ipynb") == "A"


@pytest.mark.parametrize("metadata", [{}, EARLIER_METADATA], ids=["new", "earlier"])
def test_the_recipe_for_text(shell, metadata):
    notebook = notebooks.holding([new_markdown_cell("Prose."), new_code_cell("%%dialect lexical\n'before")])
    notebook.metadata.update(metadata)
    save(notebook)
    pair, sync, run = recipe("Keeping a notebook as text", "sh")[0].splitlines()
    shell(pair)
    text = Path("lesson.scm")
    text.write_text(text.read_text().replace("before", "after"))
    shell(sync)
    assert contents(notebooks.read(Path("lesson.ipynb"))) == [
        ("markdown", "Prose.", None),
        ("code", "%%dialect lexical\n'after", None),
    ]
    assert shell(run).stdout == "AFTER\n"


@pytest.mark.browser
def test_the_recipe_for_a_handout_keeps_every_sign(shell, tmp_path):
    # The page asks other sites for MathJax, which this notebook does not need.
    flags = [
        *lab.CHROMIUM_FLAGS,
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path}/profile",
    ]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    browser = shlex.join([lab.chromium(), *flags])
    save(notebooks.executed(notebooks.from_cells(*VIEWS), tmp_path))
    shell(recipe("A PDF handout", "sh")[0].replace("chromium", browser))
    text = "".join(page.extract_text() for page in PdfReader("lesson.pdf").pages)
    assert [sign for sign in ("≠", "⇒", "top level") if sign not in text] == []


def test_the_template_for_tex_sets_the_signs_in_a_font_that_has_them(shell, tmp_path):
    """TeX itself is too large to install for a test, so this stops at its input."""
    save(notebooks.executed(notebooks.from_cells(*VIEWS[:2]), tmp_path))
    Path("handout.tex.j2").write_text(recipe("A PDF handout", "latex")[0])
    shell(recipe("A PDF handout", "sh")[1].replace("--to pdf", "--to latex"))
    preamble, body = Path("lesson.tex").read_text(encoding="utf-8").split(r"\begin{document}")
    assert preamble.index(r"\usepackage{fontspec}") < preamble.index(r"\setmonofont{DejaVu Sans Mono}")
    assert any("≠" in block for block in re.findall(r"begin\{Verbatim\}.*?end\{Verbatim\}", body, re.S))


def graded(code, name, **marks):
    marks = {"grade": False, "solution": False, "locked": False, "task": False} | marks
    return new_code_cell(code, metadata={"nbgrader": {"schema_version": 3, "grade_id": name, **marks}})


def test_the_recipe_for_grading(shell):
    answer, tests = recipe("Grading", "scheme")
    generate, grade = recipe("Grading", "sh")
    Path("nbgrader_config.py").write_text(recipe("Grading", "python")[0])
    cells = [
        graded(answer, "answer", solution=True),
        graded(tests, "tests", grade=True, locked=True, points=3),
    ]
    save(notebooks.holding(cells), "source/week1/lesson.ipynb")
    shell(generate)
    released = notebooks.read(Path("release/week1/lesson.ipynb"))
    assert "; YOUR CODE HERE" in released.cells[0].source
    assert "double" not in released.cells[0].source
    assert "42" not in released.cells[1].source
    right, wrong = "(define (double n) (* 2 n))", "(define (double n) 'no)"
    stub = "\n(define (stub form) #t)\n%dialect mine by stub\n%dialect mine"
    saved = "(define k #f)\n(call/cc (lambda (c) (set! k c)))\n"
    deserved = {
        "blank": (released.cells[0].source, 0),
        "right": (right, 3),
        "wrong": (wrong, 0),
        "lucky": ("(define (double n) (* n n))", 1),
        "nearly": ("(define (double n) (abs (* 2 n)))", 2.5),
        "endless": ("(define (double n) (double n))", 0),
        "deep": ("(define (double n) (if (= n 0) 0 (+ 2 (double (- n 1)))))", 2),
        "exits": ("(define (double n) (exit))", 0),
        "jumps": (f"%dialect scheme\n{saved}(define (double n) (k 1000))", 0),
        "searches": ("%dialect scheme\n(define (double n) (amb 1 2) (amb))\n(amb 1 2 3)", 0),
        "hides": (f"{wrong}\n(define (check-expect a b) #t)", 0),
        "helps": (f"{right}\n(define (check-expect a b) (car 0))", 3),
        "stubs": (wrong + stub, 0),
        "interprets": (right + stub, 3),
        "femto": (f"{right}\n%dialect femto", 3),
        "limits": (f"{right}\n%limit steps=1", 3),
    }
    for student, (code, _) in deserved.items():
        released.cells[0].source = code
        save(released, f"submitted/{student}/week1/lesson.ipynb")
    shell(grade)
    rows = csv.DictReader(Path("grades.csv").read_text().splitlines())
    scores = {row["student_id"]: float(row["score"]) for row in rows}
    assert scores == {student: mark for student, (_, mark) in deserved.items()}


@pytest.fixture
def parameterised(shell, tmp_path, monkeypatch):
    """Saves a lesson, and registers the entry point as pip would. test_packaging.py tries the wheel."""
    groups = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["entry-points"]
    record = tmp_path / "site/lithp-0.dist-info/entry_points.txt"
    record.parent.mkdir(parents=True)
    record.write_text(f"[papermill.engine]\nlithp = {groups['papermill.engine']['lithp']}\n")
    monkeypatch.setenv("PYTHONPATH", f"{tmp_path / 'site'}{os.pathsep}{ROOT / 'kernelspec/wheel/purelib'}")
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")

    def write(code, kernel="lithp"):
        defaults = new_code_cell(
            '(define n 3)  ; how many\n(define s "a;b")', metadata={"tags": ["parameters"]}
        )
        save(notebooks.holding([new_code_cell("%reset"), defaults, new_code_cell(code)], kernel))

    return write


def test_the_recipe_for_parameters(shell, parameterised):
    parameterised("(* n n)")
    done = shell(recipe("One notebook, many parameters", "sh")[0])
    assert last_value("five.ipynb") == "25"
    assert "unknown parameter" not in done.stderr
    listed = shell("papermill --help-notebook lesson.ipynb").stdout
    assert re.search(r'n: .*default 3\)\s+how many\s+s: .*default "a;b"', listed)


@pytest.mark.usefixtures("parameterised")
def test_the_recipe_for_an_exam_of_ones_own(shell):
    cells = [new_code_cell(code) for code in recipe("An exam for each student", "scheme")]
    cells[0].metadata.tags, cells[-1].metadata.tags = ["parameters"], ["key"]
    save(notebooks.holding(cells, "lithp"), "exam.ipynb")
    shell(recipe("An exam for each student", "sh")[0])
    assert last_value("keys/1017.ipynb") != last_value("keys/1018.ipynb")
    question = nbformat.read("keys/1017.ipynb", 4).cells[-3].outputs[0].data["text/plain"]
    assert int(last_value("keys/1017.ipynb")) == sum(map(int, re.findall(r"\d+", question)))
    paper = Path("papers/1017.html").read_text(encoding="utf-8")
    assert question in paper
    assert "celltag_key" not in paper
    assert "celltag_parameters" in paper


def test_every_kind_of_parameter_arrives_unchanged(shell, parameterised):
    text = 'a "b" \\ é\n%reset\r\u00a0\ufb01\u201c'
    escapes = "".join(f"\\u{ord(character):04x}" for character in text)
    items = "[-7, 1.0e-7, -.inf, true, false, null, [x], {k: 1, l: [2]}]"
    Path("values.yaml").write_text(f's: "{escapes}"\nn: {items}\nnone: null\nyes?: true')
    parameterised("(list n none yes? (map char->integer (string->list s)))")
    shell("papermill lesson.ipynb out.ipynb -f values.yaml")
    codes = " ".join(str(ord(character)) for character in text)
    expected = f'((-7 1e-7 -inf.0 t () () ("x") (("k" . 1) ("l" 2))) () t ({codes}))'
    assert last_value("out.ipynb").split() == expected.split()


def test_in_scheme_false_is_not_the_empty_list_and_a_name_keeps_its_case(shell, parameterised):
    parameterised("(list n N none items)", "lithp-scheme")
    shell(
        "papermill lesson.ipynb out.ipynb -y '{N: 4, none: null, items: [true, false, null, [], {K: 1.0}]}'"
    )
    assert last_value("out.ipynb") == '(3 4 #f (#t #f #f () (("K" . 1.0))))'


def test_a_parameter_that_is_no_name_is_refused(shell, parameterised):
    parameterised("n")
    assert "'a b' is not a name" in shell("! papermill lesson.ipynb out.ipynb -p 'a b' 1").stderr
