"""Nothing in a cell ends the kernel or loses a definition."""

import signal
import sys

import pytest

from tools.kernel import PATIENCE, registered, started

DEFINITIONS = """
(define kept 42)
(define (spin) (spin))
(define (ring) (let ((cell (list 1))) (set-cdr! cell cell) cell))
(define (flood) (print 'again) (flood))
(define (square-for-ever n) (* n n) (square-for-ever n))
"""
ENDLESS = {
    "loop": "(spin)",
    "flood": "(flood)",
    "sleep": "(sleep 1000)",
    "forcing": "(force (delay (spin)))",
    "printing": "(cons-stream 1 (spin))",
    "multiplication": "(square-for-ever (expt 7 300000))",
    "comparing": "(let loop () (equal? (ring) (ring)) (loop))",
    "input": "(read)",
}
INTERRUPTS = {
    "message": lambda manager: manager.interrupt_kernel(),
    "signal": lambda manager: manager.signal_kernel(signal.SIGINT),
}


@pytest.mark.parametrize("how", INTERRUPTS)
@pytest.mark.parametrize("what", ENDLESS)
def test_an_interrupt_stops_the_cell_and_keeps_the_top_level(kernel, what, how):
    kernel.run(DEFINITIONS)
    request = kernel.client.execute(f'(display "begun") {ENDLESS[what]}', allow_stdin=True)
    # This also shows that printed text does not wait for the cell's end.
    assert kernel.next_published(request, "stream")["content"]["text"].startswith("begun")
    INTERRUPTS[how](kernel.manager)
    assert kernel.finish(request).reply["ename"] == "Interrupted"
    assert kernel.run("kept").value == "42"


@pytest.mark.parametrize("how", INTERRUPTS)
@pytest.mark.parametrize(
    "magic", ["%%diagram", "%%time", "%%step", "%%collect copy", "%%compare lithp lexical"]
)
def test_an_interrupt_stops_a_view(kernel, magic, how):
    kernel.run(DEFINITIONS)
    # Some views give up on a loop by themselves, but none on a wait for input.
    request = kernel.client.execute(f"{magic}\n(list (read))", allow_stdin=True)
    kernel.client.get_stdin_msg(timeout=PATIENCE)
    INTERRUPTS[how](kernel.manager)
    assert kernel.finish(request).reply["ename"] == "Interrupted"
    assert kernel.run("kept").value == "42"


def test_an_interrupt_while_idle_is_harmless(kernel):
    kernel.manager.signal_kernel(signal.SIGINT)
    kernel.client.control_channel.send(kernel.client.session.msg("interrupt_request", {}))
    assert kernel.client.get_control_msg(timeout=PATIENCE)["content"] == {"status": "ok"}
    assert kernel.run("(define (down n) (if (= n 0) 'done (down (- n 1)))) (down 100000)").value == "done"


@pytest.mark.parametrize("body", ["(+ 1 (grow x))", "(grow (cons x x))"])
def test_the_installed_memory_cap_is_an_ordinary_error(body):
    with registered(["memory=32M"]), started() as kernel:
        assert kernel.run(f"(define (grow x) {body}) (grow 0)").reply["ename"] == "OutOfMemory"
        assert "32" in kernel.run("%limit").contents("display_data")[0]["data"]["text/plain"]
        assert kernel.run("grow").value == "#<procedure grow>"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("body", ["(+ 1 (grow x))", "(grow (cons x x))", "(+ (car (list x x)) (grow x))"])
def test_the_memory_comes_back_after_a_runaway(kernel, body):
    kernel.run("%limit memory=256M")
    before = kernel.megabytes("VmRSS")
    for _ in range(2):
        assert kernel.run(f"(define (grow x) {body}) (grow 0)").reply["ename"] == "OutOfMemory"
        # The C allocator may keep up to 64 MiB for its next customer.
        assert kernel.megabytes("VmRSS") < before + 80
    assert before + 150 < kernel.megabytes("VmHWM") < before + 310


@pytest.mark.parametrize("cap", ["64M", "1G"])
def test_a_cell_can_lower_an_installed_cap_but_never_raise_it(cap):
    with registered([f"memory={cap}"]), started() as kernel:
        for code in ["%limit memory=2G", "%reset\n%limit memory=2G", "%limit memory=16M MEMORY=2G"]:
            assert f"memory={cap}" in kernel.run(code).reply["evalue"]
        assert kernel.run(f"%limit memory=16M\n%limit memory={cap}").reply["status"] == "ok"


def test_a_cell_can_raise_the_default_cap(kernel):
    assert kernel.run("%limit memory=2G\n%limit memory=3G").reply["status"] == "ok"


def test_data_a_million_deep_is_printed_and_compared(kernel):
    kernel.run("(define (nest n x) (if (= n 0) x (nest (- n 1) (list x))))")
    assert kernel.run("(nest 1000000 'a)").value.startswith("((((((")
    assert kernel.run("(if (equal? (nest 1000000 'a) (nest 1000000 'a)) 'same 'other)").value == "same"


def test_deeply_nested_source_is_refused_by_every_request(kernel):
    code = "(" * 1_000_000
    assert kernel.run(code + ")" * 1_000_000).reply["status"] == "error"
    assert kernel.finish(kernel.client.complete(code)).reply["status"] == "ok"
    assert kernel.finish(kernel.client.inspect(code)).reply["status"] == "ok"
    assert kernel.finish(kernel.client.is_complete(code)).reply["status"] == "invalid"
