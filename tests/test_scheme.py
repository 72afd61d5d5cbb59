"""What `scheme` needs of the kernel and of `lithp run`: its kernelspec, being chosen, files and `exit`."""

import os

import jupytext
import pytest
from jupyter_client.connect import write_connection_file

from tools import notebooks
from tools.kernel import started

IS_NULL = "(display (null? #f))"
WRITE = """(with-output-to-file "kept.txt" (lambda () (display "something longer")))
(call-with-output-file "kept.txt" (lambda (port) (write 'é port) (write 2 port)))
(close-port (open-output-file "gone.txt"))
(display (file-exists? "gone.txt"))
(delete-file "gone.txt")"""


@pytest.fixture
def scheme(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with started("lithp-scheme") as kernel:
        yield kernel


@pytest.fixture
def run(lithp, tmp_path):
    return lambda code, *options: lithp("run", "--quiet", *options, "-", stdin=code, cwd=tmp_path)


@pytest.fixture(params=["ipynb", "scm:percent"])
def text_of(request):
    def write(*cells, **kernelspec):
        notebook = notebooks.from_cells(*cells)
        notebook.metadata.kernelspec.update(kernelspec)
        return jupytext.writes(notebook, request.param)

    return write


def test_the_kernel_starts_in_scheme_and_returns_to_it(scheme):
    printed = [scheme.run(f"{magic}\n{IS_NULL}").printed for magic in ("", "%dialect lithp", "%reset")]
    assert printed == ["#f", "t", "#f"]


def test_a_kernel_with_an_unknown_dialect_offers_the_nearest(lithp, tmp_path):
    file, _ = write_connection_file(str(tmp_path / "kernel.json"), ip="127.0.0.1", key=b"key")
    done = lithp("kernel", "--connection-file", file, "--dialect", "sceme")
    assert done.returncode == 1
    assert "scheme" in done.stderr


@pytest.mark.parametrize("opening", ["#lang sicp", "; why\n#| so |#\n(import (scheme base))"])
@pytest.mark.parametrize("marker", ["", ";; %%\n"])
def test_a_file_is_known_by_its_opening(run, marker, opening):
    assert run(f"{marker}{opening}\n{IS_NULL}\n%dialect lithp\n%reset\n{IS_NULL}").stdout.strip() == "#f#f"


def test_the_option_wins_over_the_opening(run):
    assert run("#lang sicp\n(display (cdr (cons (car 0) 1)))", "--dialect=scheme+need").stdout == "1"
    assert run("(import (scheme base))", "--dialect=lithp").returncode == 1


@pytest.mark.parametrize(
    ("name", "printed"), [("lithp-scheme", "#f"), ("mit-scheme", "#f"), ("lithp", "t"), ("my-lithp", "t")]
)
def test_a_notebook_is_known_by_its_kernel(run, text_of, name, printed):
    assert run(text_of(IS_NULL, "%reset", IS_NULL, name=name)).stdout.split() == [printed] * 2


@pytest.mark.parametrize(
    ("name", "shown", "printed"),
    [
        ("lithp-before-scheme", "Week 1", "t"),
        ("scheme-course", "Lithp", "t"),
        ("lithp-2", "Scheme (Lithp)", "#f"),
    ],
)
def test_a_copy_of_a_kernel_is_not_known_by_a_word_in_its_name(run, text_of, name, shown, printed):
    assert run(text_of(IS_NULL, name=name, display_name=shown)).stdout.split() == [printed]


def test_a_script_gets_its_arguments_and_the_environment(lithp):
    code = '#lang sicp\n(write (command-line)) (write (get-environment-variable "TEA"))'
    done = lithp("run", "-", "--quiet", "a b", "-x", "--quiet", stdin=code, env=os.environ | {"TEA": "green"})
    assert done.stdout == '("-" "a b" "-x" "--quiet")"green"'


def test_a_notebook_sees_no_environment(run, text_of, scheme):
    code = "(display (get-environment-variables))"
    assert run(text_of(code, name="lithp-scheme")).stdout == "()\n"
    assert scheme.run(code).printed == "()"


COMPLAINING = '(display 1) (display "no" (current-error-port)) (write 2 (current-error-port)) (display 3)'


def test_the_error_port_is_standard_error(run):
    done = run(f"#lang sicp\n{COMPLAINING}")
    assert (done.stdout, done.stderr) == ("13", "no2")


def test_the_error_port_is_a_notebooks_other_stream(scheme):
    messages = []
    scheme.client.execute_interactive(COMPLAINING, output_hook=messages.append)
    streams = [message["content"] for message in messages if message["msg_type"] == "stream"]
    letters = [(stream["name"], letter) for stream in streams for letter in stream["text"]]
    assert letters == [("stdout", "1"), *(("stderr", letter) for letter in "no2"), ("stdout", "3")]


@pytest.mark.parametrize(
    ("call", "status"),
    [("(exit)", 0), ("(exit 7)", 7), ("(exit #f)", 1), ("(exit 256)", 1), ("(exit 'failed)", 1)],
)
def test_exit_ends_the_run_with_its_status(run, call, status):
    done = run(f"#lang sicp\n(dynamic-wind list (lambda () {call}) (lambda () (display 1))) (display 2)")
    assert (done.returncode, done.stdout, done.stderr) == (status, "1", "")


def test_exit_ends_a_notebook_but_not_from_a_private_copy(run, text_of):
    cells = ["%%compare scheme scheme+need\n(exit 2)", "(display 1) (exit 3) (display 2)", "(display 3)"]
    done = run(text_of(*cells, name="lithp-scheme"))
    assert (done.returncode, done.stdout, done.stderr) == (3, "1\n", "")


def test_exit_ends_only_the_cell_of_a_kernel(scheme):
    ended = scheme.run("(define x 1) (exit 3) (define x 2)")
    assert (ended.reply["status"], scheme.run("x").value) == ("ok", "1")


def test_a_kernel_changes_files_but_its_private_copies_do_not(scheme, tmp_path):
    assert scheme.run(WRITE).printed == "#t"
    scheme.run('%%compare scheme scheme+dynamic\n(delete-file "kept.txt")')
    assert [(path.name, path.read_text("utf-8")) for path in tmp_path.iterdir()] == [("kept.txt", "é2")]


def test_a_run_changes_files(run, tmp_path):
    assert run(WRITE, "--dialect=scheme").stdout == "#t"
    assert [(path.name, path.read_text("utf-8")) for path in tmp_path.iterdir()] == [("kept.txt", "é2")]


def test_only_a_plain_file_is_changed(scheme, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "folder").mkdir()
    (tmp_path / "link").symlink_to("pipe")
    for name in ("pipe", "folder", "link"):
        for procedure in ("open-output-file", "delete-file"):
            assert "not a plain file" in scheme.run(f'({procedure} "{name}")').reply["evalue"]
    assert "no such folder" in scheme.run('(open-output-file "missing/file")').reply["evalue"]
    assert "no such file" in scheme.run('(delete-file "missing")').reply["evalue"]
    assert len(list(tmp_path.iterdir())) == 3
