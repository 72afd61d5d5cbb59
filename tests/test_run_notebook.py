"""`lithp run` of a notebook: as Jupyter saves it, as jupytext writes it, and as nbconvert exports it."""

import json
import re
import signal
import subprocess

import jupytext
import nbformat
import pytest
from nbconvert import ScriptExporter
from nbformat.v4 import new_code_cell, new_markdown_cell, new_raw_cell

from tools import notebooks
from tools.kernel import PATIENCE, binary


def tagged(code, *tags):
    return new_code_cell(code, metadata={"tags": list(tags)})


@pytest.fixture(params=["ipynb", "scm:percent", "scm:hydrogen", "scm:percent with JSON"])
def saved(request, tmp_path):
    """Saves cells in each format that keeps their boundaries."""
    name, _, json_metadata = request.param.partition(" with ")

    def save(*cells):
        notebook = notebooks.holding(
            [new_code_cell(cell) if isinstance(cell, str) else cell for cell in cells]
        )
        notebook.metadata.jupytext = {"cell_metadata_json": bool(json_metadata)}
        path = tmp_path / f"lesson.{name.partition(':')[0]}"
        jupytext.write(notebook, path, fmt=name)
        return path

    return save


def words(text):
    return notebooks.DURATION.sub("TIME", re.sub(r"\x1b\[[\d;]*m", "", text)).split()


def text_of(output):
    if output.output_type == "error":
        return "\n".join(output.traceback)
    return output.text if output.output_type == "stream" else output.data["text/plain"]


def outputs_as_published(kernel, notebook):
    """Every state of a live output, in order. A notebook saves only the last."""
    for cell in notebook.cells:
        for message in kernel.run(cell.source).published if cell.cell_type == "code" else []:
            kind = message["msg_type"].removeprefix("update_")
            if kind in ["stream", "display_data", "execute_result", "error"]:
                yield nbformat.from_dict({"output_type": kind, **message["content"]})


@pytest.mark.parametrize("path", notebooks.course(), ids=lambda path: path.stem)
@pytest.mark.parametrize("suffix", [".ipynb", ".scm"])
def test_the_course_prints_what_jupyter_shows(request, lithp, tmp_path, path, suffix):
    notebook = notebooks.read(path)
    copy = tmp_path / f"lesson{suffix}"
    jupytext.write(notebook, copy, fmt="scm:percent" if suffix == ".scm" else "ipynb")
    done = lithp("run", copy)
    assert (done.returncode, done.stderr) == (0, "")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    if any(cell.source.startswith("%%live") for cell in notebook.cells):
        outputs = outputs_as_published(request.getfixturevalue("kernel"), notebook)
    assert words(done.stdout) == words("\n".join(map(text_of, outputs)))


@pytest.mark.parametrize("first", ["(print 1)", "%%time\n(print 1)", "%reset", "(print 1))"])
def test_an_exported_script_says_what_to_run_instead(lithp, first):
    script, _ = ScriptExporter().from_notebook_node(notebooks.from_cells(first, "%%diagram\n(print 2)"))
    done = lithp("run", "-", stdin=script)
    assert (done.returncode, done.stdout) == (1, "")
    assert "Run the .ipynb itself" in done.stderr


def test_each_cell_shows_its_value_under_its_own_magics(lithp, saved):
    path = saved("1 (display 'so) 2", "; why\n%%dialect lexical\n'a", "'a", "(display 3)", "(display 4)")
    assert lithp("run", path).stdout == "so\n2\nA\na\n3\n4\n"
    assert lithp("run", "--quiet", path).stdout == "so\n3\n4\n"
    assert lithp("run", "--dialect=lexical", path).stdout == "SO\n2\nA\nA\n3\n4\n"
    assert lithp("run", "-", stdin=path.read_text()).stdout == "so\n2\nA\na\n3\n4\n"


def test_only_code_is_run(lithp, saved):
    prose = new_markdown_cell("%dialect lexical\n\n```mermaid\n%% a remark\n%dialect lexical\n```\n(car 1)")
    comment = ";; %dialect lexical\n;%dialect lexical\n'a"
    path = saved(prose, new_raw_cell("%dialect lexical"), "", tagged("(car 1)", "skip-execution"), comment)
    done = lithp("run", path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "a\n", "")


def test_a_string_that_looks_like_a_magic_is_kept(lithp, saved):
    assert lithp("run", saved('(display "a\n%dialect\n  ;; %b")')).stdout == "a\n%dialect\n  ;; %b\n"


def test_an_error_ends_the_run_and_names_its_cell(lithp, saved):
    path = saved(new_markdown_cell("Prose."), "(print 1)", "2\n(car 2)", "(print 3)")
    done = lithp("run", "--quiet", path)
    assert (done.returncode, done.stdout) == (1, "1\n")
    assert "In [2], line 2" in done.stderr
    [place] = re.findall(rf"stopped at In \[2\], which is (.*) of {re.escape(str(path))}", done.stderr)
    if path.suffix == ".ipynb":
        assert place == "cell 3"
    else:
        assert path.read_text().splitlines()[int(place.removeprefix("the cell at line "))] == "2"


def test_a_tagged_cell_may_fail_even_to_be_read(lithp, saved):
    path = saved(tagged("(car 1)", "a]", "raises-exception"), tagged('(f "', "raises-exception"), "(print 3)")
    done = lithp("run", path)
    assert (done.returncode, re.findall(r"^\w+(?=:)", done.stdout, re.M)) == (0, ["WrongType", "ReadError"])
    assert lithp("run", "--quiet", path).stdout == "3\n"


def test_ctrl_c_ends_the_run_even_in_a_cell_that_may_fail(saved):
    path = saved(tagged("(print 'begun) (define (spin) (spin)) (spin)", "raises-exception"))
    with subprocess.Popen([binary(), "run", path], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"begun\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=PATIENCE) == 130


def test_load_looks_beside_the_notebook(lithp, saved, tmp_path):
    (tmp_path / "helper.scm").write_text("(define answer 42)")
    assert lithp("run", saved("%load helper.scm", "answer"), cwd="/").stdout == "42\n"


@pytest.mark.parametrize("metadata", [{"tags": ["active-ipynb"]}, {"active": "ipynb"}])
def test_a_cell_kept_for_the_notebook_alone_is_not_run_from_the_text(lithp, metadata):
    cells = [new_code_cell("%dialect lexical", metadata=metadata), new_code_cell("'a")]
    text = jupytext.writes(notebooks.holding(cells), "scm:percent")
    assert lithp("run", "-", stdin=text).stdout == "a\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_file_of_cells_can_be_written_by_hand(lithp, tmp_path, ending):
    text = "(define x 'a)\n;;%% A title\n;; %%dialect lexical\nx\n;; %%% Within it\nx\n"
    (tmp_path / "cells.lisp").write_bytes(text.replace("\n", ending).encode("utf-16"))
    assert lithp("run", tmp_path / "cells.lisp").stdout == "x\nA\na\n"


@pytest.mark.parametrize("start", ["", ";; %%%%%% A banner", "(begin\n;; %%\n)", '"\n;; %%\n"'])
def test_in_any_other_file_a_commented_magic_is_a_comment(lithp, start):
    done = lithp("run", "--quiet", "-", stdin=f"{start}\n;; %dialect lexical\n(print 'a)")
    assert (done.returncode, done.stdout) == (0, "a\n")


@pytest.mark.parametrize("name", ["scm:light", "scm:nomarker", "md", "md:myst"])
def test_the_other_formats_of_jupytext_are_refused(lithp, name):
    text = jupytext.writes(notebooks.from_cells("%dialect lexical", "(print 'a)"), name)
    done = lithp("run", "-", stdin=text)
    assert (done.returncode, done.stdout) == (1, "")
    assert "jupytext --to scm:percent" in done.stderr


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "not a notebook's JSON"),
        ('{"cells": [', "not a notebook's JSON"),
        ("[" * 100_000, "not a notebook's JSON"),
        ("[]", "no list of cells"),
        (nbformat.v3.writes_json(nbformat.v3.new_notebook()), "no list of cells"),
        ('{"cells": [7]}', "cell 1 has no type"),
        ('{"cells": [{"cell_type": "code", "source": [1]}]}', "source of cell 1"),
        (json.dumps({"cells": [], "metadata": {"kernelspec": {"language": "python"}}}), '"python"'),
    ],
    ids=lambda value: value[:20],
)
def test_a_notebook_that_cannot_be_run_says_why(lithp, tmp_path, text, reason):
    (tmp_path / "bad.ipynb").write_text(text)
    done = lithp("run", "bad.ipynb", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stderr.startswith("lithp: cannot run bad.ipynb: ")
    assert reason in done.stderr
