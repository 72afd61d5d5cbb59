"""Floods of output through a real Jupyter server, which drops what comes too fast."""

import json
from contextlib import closing
from datetime import datetime, timedelta
from urllib.request import Request, urlopen

import pytest
import websocket
from jupyter_client.jsonutil import json_default
from jupyter_client.session import Session

from tools import lab
from tools.kernel import PATIENCE, Exchange

TIMES = "(define (times n work) (when (> n 0) (work) (times (- n 1) work)))"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Runs a cell as a browser would, and gives what the server lets through."""
    home = tmp_path_factory.mktemp("server")
    (home / "work").mkdir()
    with lab.server(home) as (address, token):
        start = Request(f"{address}api/kernels?token={token}", b'{"name": "lithp"}')
        with urlopen(start, timeout=PATIENCE) as response:
            channels = f"{address}api/kernels/{json.load(response)['id']}/channels?token={token}"
        url = channels.replace("http", "ws", 1)
        with closing(websocket.create_connection(url, PATIENCE, skip_utf8_validation=True)) as browser:
            yield lambda code: exchange(browser, f"%reset\n{TIMES}\n{code}")


def exchange(browser, code):
    request = Session().msg("execute_request", {"code": code, "stop_on_error": False})
    browser.send(json.dumps(request | {"channel": "shell"}, default=json_default))
    cell = Exchange({}, [])
    while not (
        cell.reply and cell.published and cell.published[-1]["content"] == {"execution_state": "idle"}
    ):
        message = json.loads(browser.recv())
        if message["parent_header"].get("msg_id") == request["msg_id"]:
            if message["channel"] == "shell":
                cell.reply = message["content"]
            else:
                cell.published.append(message)
    return cell


def test_an_error_arrives_after_a_million_lines(run):
    cell = run("(times 1200000 (lambda () (print 1))) (car 5)")
    assert cell.printed == "1\n" * 2**20
    assert cell.kinds[-3:] == ["display_data", "error", "idle"]


def test_a_value_arrives_after_one_long_text_under_a_higher_limit(run):
    cell = run("%limit output=1G\n(display (make-string 3500000 #\\x)) 'end")
    assert (cell.printed, cell.value) == ("x" * 3_500_000, "end")


def test_a_value_arrives_after_thousands_of_messages(run):
    cell = run("%limit output=1G\n" + '(display "a")\n%limit\n' * 1600 + "'end")
    assert (cell.printed, cell.value) == ("a" * 1600, "end")
    assert cell.kinds.count("display_data") >= 1600
    # A server on a busy machine is slow enough to let anything through, so the dates must tell.
    dates = [datetime.fromisoformat(message["header"]["date"]) for message in cell.published]
    assert dates[3000] - dates[0] > timedelta(seconds=3)


def test_an_interrupt_ends_the_wait(kernel):
    request = kernel.client.execute("%limit output=1G\n(display (make-string 8000000 #\\newline))")
    kernel.next_published(request, "stream")
    kernel.manager.interrupt_kernel()
    cell = kernel.finish(request)
    assert cell.reply["ename"] == "Interrupted"
    assert len(cell.printed) < 4_000_000
