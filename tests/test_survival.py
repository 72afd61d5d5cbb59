"""Nothing in a cell ends the kernel or loses a definition."""

import signal

import pytest

from tools.kernel import PATIENCE, registered, started

DEFINITIONS = """
(define kept 42)
(define (spin) (spin))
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


@pytest.mark.parametrize("magic", ["%%diagram", "%%time", "%%collect copy"])
def test_an_interrupt_stops_a_view(kernel, magic):
    kernel.run(DEFINITIONS)
    request = kernel.client.execute(f'{magic}\n(display "begun") (spin)')
    kernel.next_published(request, "stream")
    kernel.manager.interrupt_kernel()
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


def test_deeply_nested_source_is_refused_by_every_request(kernel):
    code = "(" * 1_000_000
    assert kernel.run(code + ")" * 1_000_000).reply["status"] == "error"
    assert kernel.finish(kernel.client.complete(code)).reply["status"] == "ok"
    assert kernel.finish(kernel.client.inspect(code)).reply["status"] == "ok"
    assert kernel.finish(kernel.client.is_complete(code)).reply["status"] == "invalid"
