"""Jupyter's other front ends."""

import os
import subprocess
import sys

import nbformat
import pexpect

from tools import notebooks
from tools.kernel import PATIENCE


def jupyter_command(*arguments):
    command = [sys.executable, "-m", "jupyter", *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, timeout=PATIENCE).stdout


def test_the_console_continues_a_form_asks_for_input_and_interrupts():
    arguments = ["-m", "jupyter_console", "--kernel=lithp"]
    environment = os.environ | {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    console = pexpect.spawn(sys.executable, arguments, env=environment, timeout=PATIENCE, encoding="utf-8")

    def enter(line, *expected):
        console.send(line + "\r")
        for text in expected:
            console.expect_exact(text)

    # The console turns on bracketed paste whenever it is ready for a new cell.
    ready = "\x1b[?2004h"
    try:
        console.expect_exact(ready)
        enter("(* 1111", "...:")
        enter("1111)", "1234321", ready)
        enter("(display (* 11 11)) (* 2 (read))", "121")
        enter("4321", "8642", ready)
        enter("(define (spin) (spin)) (display (* 111 111)) (spin)", "12321")
        console.sendintr()
        console.expect_exact("Interrupted")
        console.expect_exact(ready)
        enter("(* 101 101)", "10201")
    finally:
        console.close(force=True)


def test_nbconvert_runs_a_notebook_and_exports_it_highlighted(tmp_path):
    path = tmp_path / "lesson.ipynb"
    nbformat.write(notebooks.from_cells("%%diagram\n(define x (list 1 2))", "(* 1111 1111)"), path)
    # The exporter picks its lexer from the saved notebook, which names one only once it has been run.
    jupyter_command("nbconvert", "--execute", "--inplace", path)
    page = jupyter_command("nbconvert", "--to=html", "--stdout", path)
    assert "1234321" in page
    assert "data:image/svg+xml" in page
    assert '<span class="k">define</span>' in page


def test_nbclient_runs_past_a_cell_that_is_meant_to_fail(tmp_path):
    notebook = notebooks.from_cells("(car 1)", "(* 6 7)")
    notebook.cells[0].metadata.tags = ["raises-exception"]
    nbformat.write(notebook, tmp_path / "lesson.ipynb")
    jupyter_command("execute", "--inplace", tmp_path / "lesson.ipynb")
    failure, value = (cell.outputs[0] for cell in notebooks.read(tmp_path / "lesson.ipynb").cells)
    assert (failure.ename, value.data["text/plain"]) == ("WrongType", "42")


def test_jupyter_run_runs_a_file(tmp_path):
    path = tmp_path / "program.lisp"
    path.write_text("(* 6 7)")
    assert jupyter_command("run", "--kernel=lithp", path) == "42"
