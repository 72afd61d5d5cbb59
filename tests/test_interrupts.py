"""Which cell an interrupt stops, when it and the cells race each other."""

import signal

import pytest

from tools.kernel import PATIENCE

WAYS = {
    "message": lambda manager: manager.interrupt_kernel(),
    "signal": lambda manager: manager.signal_kernel(signal.SIGINT),
}
COUNT_DOWN = "(define (down n) (if (= n 0) 'done (down (- n 1))))"


def outcome(kernel, request):
    reply = kernel.finish(request).reply
    return reply.get("ename", reply["status"])


@pytest.mark.parametrize("how", WAYS)
def test_an_interrupt_stops_one_of_many_short_cells_and_aborts_the_rest(kernel, how):
    for _ in range(3):
        # The last would never end, so the kernel cannot finish them all before the interrupt comes.
        requests = [kernel.client.execute(code) for code in ["(+ 1 2)"] * 300 + ["(sleep 1000)"]]
        WAYS[how](kernel.manager)
        outcomes = [outcome(kernel, request) for request in requests]
        ran = outcomes.count("ok")
        assert outcomes == ["ok"] * ran + ["Interrupted"] + ["aborted"] * (300 - ran)
        assert kernel.run("'next").value == "next"


@pytest.mark.parametrize("how", WAYS)
def test_an_interrupt_just_after_a_request_stops_it(kernel, how):
    for _ in range(10):
        request = kernel.client.execute("(sleep 1000)", stop_on_error=False)
        WAYS[how](kernel.manager)
        assert outcome(kernel, request) == "Interrupted"


def test_an_interrupt_that_overtakes_its_cell_stops_it(kernel):
    client = kernel.client
    cell = client.session.msg("execute_request", {"code": "(sleep 1000)"})
    client.control_channel.send(client.session.msg("interrupt_request", {}))
    client.get_control_msg(timeout=PATIENCE)
    client.shell_channel.send(cell)
    assert outcome(kernel, cell["msg_id"]) == "Interrupted"


@pytest.mark.parametrize("how", WAYS)
def test_an_interrupt_just_before_a_request_is_not_meant_for_it(kernel, how):
    kernel.run(COUNT_DOWN)
    for _ in range(20):
        WAYS[how](kernel.manager)
        assert kernel.run("(down 10000)").value == "done"


@pytest.mark.parametrize("how", WAYS)
def test_one_interrupt_stops_one_cell(kernel, how):
    codes = ["(sleep 1000)", "(sleep 0.3)", "1"]
    requests = [kernel.client.execute(code, stop_on_error=False) for code in codes]
    kernel.next_published(requests[0], "execute_input")
    WAYS[how](kernel.manager)
    assert [outcome(kernel, request) for request in requests] == ["Interrupted", "ok", "ok"]
