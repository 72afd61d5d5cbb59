"""`lithp run` and `lithp dialects`."""

import signal
import subprocess
from pathlib import Path

import pexpect
import pytest

from tools.kernel import PATIENCE, binary

PROGRAM = '(define (twice x) (* 2 x))\n(print "hello")\n(twice 21)\n'
FLOOD = "(define (flood) (print 'again) (flood)) (flood)"


@pytest.fixture
def saved(tmp_path):
    def save(code, encoding="utf-8"):
        path = tmp_path / "my program.lisp"
        path.write_bytes(code.encode(encoding))
        return path

    return save


def begin(path, *options):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([binary(), "run", "--quiet", *options, path], **pipes)


def test_each_top_level_value_is_printed(lithp, saved):
    done = lithp("run", saved(PROGRAM))
    assert (done.returncode, done.stdout, done.stderr) == (0, 'twice\nhello\n"hello"\n42\n', "")


def test_quiet_prints_only_what_the_program_prints(lithp):
    assert lithp("run", "--quiet", "-", stdin="%dialects\n" + PROGRAM).stdout == "hello\n"


def test_displays_are_shown_as_text_on_lines_of_their_own(lithp):
    lines = lithp("run", "-", stdin='(display "before")\n%dialects\n(display "after")').stdout.splitlines()
    assert (lines[0], lines[-1]) == ("before", "after")
    assert any("scheme75" in line for line in lines)
    assert not any("<table" in line for line in lines)


def test_the_dialect_can_be_chosen(lithp):
    code = "(define (get) x) ((lambda (x) (get)) 'seen)"
    assert lithp("run", "--dialect", "dynamic", "-", stdin=code).stdout == "GET\nSEEN\n"


def test_an_unknown_dialect_offers_the_nearest(lithp):
    done = lithp("run", "--dialect", "dinamic", "-", stdin="(print 1)")
    assert (done.returncode, done.stdout) == (1, "")
    assert "dynamic" in done.stderr


def test_an_error_names_the_file_and_ends_the_run(lithp, saved):
    done = lithp("run", "--quiet", saved("(print 1)\n(car 2)\n(print 3)"))
    assert (done.returncode, done.stdout) == (1, "1\n")
    assert "my program.lisp, line 2" in done.stderr
    assert "\x1b" not in done.stderr


def test_limits_apply(lithp):
    done = lithp("run", "--limit", "steps=1000", "-", stdin="(define (spin) (spin)) (spin)")
    assert (done.returncode, done.stderr.split(":")[0]) == (1, "StepLimit")


def test_a_program_may_print_more_than_a_cell_may(lithp):
    code = f'(define (say n) (when (> n 0) (print "{"x" * 999}") (say (- n 1)))) (say 10000)'
    assert len(lithp("run", "--quiet", "-", stdin=code).stdout) == 10_000_000


@pytest.mark.parametrize("name", ["missing.lisp", "."])
def test_a_file_that_cannot_be_read_is_named(lithp, tmp_path, name):
    done = lithp("run", tmp_path / name)
    assert done.returncode == 1
    assert done.stderr.startswith(f"lithp: cannot read {tmp_path / name}: ")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_file_reads_as_it_looks(lithp, saved, encoding, ending):
    code = "; pasted\n(print\u00a0\u2019(café\t\u201cnaïve\u201d))\f\n".replace("\n", ending)
    assert lithp("run", "--quiet", saved(code, encoding)).stdout == "(café naïve)\n"


def test_read_takes_standard_input_until_it_ends(lithp, saved):
    done = lithp("run", "--quiet", saved("(print (+ (read) (read))) (read)"), stdin="1\r\n2")
    assert (done.returncode, done.stdout, done.stderr.split(":")[0]) == (1, "3\n", "NoInput")


def test_a_closed_pipe_ends_the_run_quietly(saved):
    with begin(saved(FLOOD)) as process:
        assert process.stdout.readline() == b"again\n"
        process.stdout.close()
        assert (process.wait(timeout=PATIENCE), process.stderr.read()) == (0, b"")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_an_error(saved):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([binary(), "run", saved("1")], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert "cannot write" in done.stderr


@pytest.mark.parametrize("rest", ["(define (spin) (spin)) (spin)", "(sleep 1000)", "(read)", FLOOD])
def test_text_appears_while_the_program_goes_on_and_ctrl_c_ends_it(saved, rest):
    with begin(saved(f"(print 'begun) {rest}")) as process:
        assert process.stdout.readline() == b"begun\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=PATIENCE) == 130


def test_a_terminal_sees_the_prompt_before_it_is_asked(saved):
    path = saved('(display "Number? ") (display (* 2 (read)))')
    terminal = pexpect.spawn(str(binary()), ["run", "--quiet", str(path)], timeout=PATIENCE)
    terminal.expect_exact("Number? ")
    terminal.sendline("21")
    assert terminal.read().endswith(b"42\r\n")


def test_dialects_lists_the_family(lithp):
    names = {line.split()[0] for line in lithp("dialects").stdout.splitlines() if line.strip()}
    assert {"lithp", "equations", "frozen", "scheme75", "femto", "lazy"} <= names


@pytest.mark.parametrize("gibibytes", [2, 3])
def test_a_runaway_is_an_ordinary_error_under_a_limit_on_addresses(saved, gibibytes):
    program = saved("(let l ((a '())) (l (cons 1 a)))")
    command = ["sh", "-c", f'ulimit -v {gibibytes << 20}; exec "$0" run "$1"', binary(), program]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr.split(":")[0]) == (1, "OutOfMemory")
