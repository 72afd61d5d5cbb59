"""The debugger's messages, and the bug button in real JupyterLab."""

import itertools

import nbformat
import pytest
from playwright.sync_api import expect

from tools import lab, notebooks
from tools.kernel import PATIENCE

SUM = """(define (sum items)
  (if (null? items)
      0
      (+ (car items) (sum (cdr items)))))"""
SPIN = "(define (spin n) (spin (+ n 1)))\n(spin 0)"


class Debugger:
    def __init__(self, kernel):
        self.kernel, self.numbers = kernel, itertools.count(1)
        self.ask("initialize")
        self.ask("attach")

    def send(self, command, **arguments):
        content = {"type": "request", "seq": next(self.numbers), "command": command, "arguments": arguments}
        return self.send_content(content)

    def send_content(self, content):
        message = self.kernel.client.session.msg("debug_request", content)
        self.kernel.client.control_channel.send(message)
        return message["header"]["msg_id"]

    def reply(self, request):
        while True:
            reply = self.kernel.client.get_control_msg(timeout=PATIENCE)
            if reply["parent_header"]["msg_id"] == request:
                return reply["content"]

    def ask(self, command, **arguments):
        reply = self.reply(self.send(command, **arguments))
        assert reply["success"], reply
        return reply["body"]

    def event(self, name):
        while (content := self.kernel.client.get_iopub_msg(timeout=PATIENCE)["content"]).get("event") != name:
            pass
        return content["body"]

    def mark(self, code, *lines):
        source = {"path": self.ask("dumpCell", code=code)["sourcePath"]}
        self.ask("setBreakpoints", source=source, breakpoints=[{"line": line} for line in lines])
        return source

    def calls(self):
        return [(frame["name"], frame["line"]) for frame in self.ask("stackTrace")["stackFrames"]]

    def open(self, row):
        return self.ask("variables", variablesReference=row["variablesReference"])["variables"]


def pairs(rows):
    return [(row["name"], row["value"]) for row in rows]


@pytest.fixture
def debugger(kernel):
    return Debugger(kernel)


@pytest.fixture
def stopped(kernel, debugger):
    """The request of a cell that has stopped at the end of a recursion."""
    kernel.run(SUM)
    debugger.mark(SUM, 3)
    request = kernel.client.execute("(sum '(4 5))")
    assert debugger.event("stopped")["reason"] == "breakpoint"
    return request


def test_the_kernel_says_that_it_has_a_debugger(kernel):
    info = kernel.finish(kernel.client.kernel_info()).reply
    assert (info["debugger"], info["supported_features"]) == (True, ["debugger"])


def test_a_stopped_cell_shows_its_calls_and_variables_and_steps(kernel, debugger, stopped):
    assert debugger.calls() == [("(sum ())", 3), ("(sum (5))", 4), ("(sum (4 5))", 4)]
    source = debugger.ask("stackTrace")["stackFrames"][0]["source"]
    assert debugger.ask("source", source=source)["content"] == SUM
    scopes = debugger.ask("scopes", frameId=3)["scopes"]
    assert [scope["name"] for scope in scopes] == ["1. sum", "top level"]
    (items,) = debugger.open(scopes[0])
    assert pairs([items, *debugger.open(items)]) == [("items", "(4 5)"), ("0", "4"), ("1", "5")]
    assert debugger.ask("evaluate", frameId=2, expression="(cons 'a items)")["result"] == "(a 5)"
    assert "image/svg+xml" in debugger.ask("richInspectVariables", frameId=3, variableName="items")["data"]
    debugger.ask("stepOut")
    assert debugger.event("stopped")["reason"] == "step"
    assert debugger.calls()[0] == ("(sum (5))", 4)
    assert debugger.open(items) == []
    debugger.ask("continue")
    assert kernel.finish(stopped).value == "9"


def test_a_reloaded_page_learns_of_the_stop(debugger, stopped):
    info = debugger.ask("debugInfo")
    assert (info["isStarted"], info["stoppedThreads"]) == (True, [1])
    assert [entry["breakpoints"] for entry in info["breakpoints"]] == [[{"line": 3}]]


def test_an_interrupt_ends_a_stopped_cell(kernel, debugger, stopped):
    kernel.manager.interrupt_kernel()
    debugger.event("continued")
    assert kernel.finish(stopped).reply["ename"] == "Interrupted"
    assert debugger.ask("debugInfo")["stoppedThreads"] == []
    assert kernel.run("(+ 1 2)").value == "3"


def test_a_disconnect_releases_a_stopped_cell_and_forgets_its_breakpoints(kernel, debugger, stopped):
    debugger.send("disconnect")
    debugger.ask("attach")
    assert kernel.finish(stopped).value == "9"
    assert kernel.run("(sum '(1))").value == "1"


def test_a_stopped_kernel_restarts(kernel, debugger, stopped):
    kernel.manager.restart_kernel()
    kernel.client.wait_for_ready(timeout=PATIENCE)
    assert debugger.ask("debugInfo")["isStarted"] is False
    assert kernel.run("(+ 1 2)").value == "3"


def test_an_endless_expression_ends_by_itself_and_control_answers_meanwhile(kernel, debugger, stopped):
    endless = debugger.send("evaluate", frameId=1, expression="(let loop () (list 1 2) (loop))")
    info = debugger.send("debugInfo")
    first, second = (kernel.client.get_control_msg(timeout=PATIENCE) for _ in range(2))
    assert [reply["parent_header"]["msg_id"] for reply in (first, second)] == [info, endless]
    assert "was stopped" in second["content"]["body"]["result"]
    debugger.ask("continue")
    assert kernel.finish(stopped).value == "9"


def test_continue_does_not_wait_for_an_expression(kernel, debugger, stopped):
    asleep = debugger.send("evaluate", frameId=1, expression="(sleep 4)")
    debugger.send("continue")
    assert "was stopped" in debugger.reply(asleep)["body"]["result"]
    assert kernel.finish(stopped).value == "9"


def test_a_loaded_file_has_its_name_and_takes_breakpoints(kernel, debugger, tmp_path):
    (tmp_path / "sums.lisp").write_text(SUM)
    kernel.run(f"%load {tmp_path / 'sums.lisp'}")
    debugger.mark("(sum '(4))", 1)
    kernel.client.execute("(sum '(4))")
    debugger.event("stopped")
    debugger.ask("stepIn")
    debugger.event("stopped")
    source = debugger.ask("stackTrace")["stackFrames"][0]["source"]
    assert source["path"].endswith("/sums.lisp")
    debugger.ask("setBreakpoints", source=source, breakpoints=[{"line": 3}])
    debugger.ask("continue")
    debugger.event("stopped")
    assert debugger.calls()[0] == ("(sum ())", 3)


def test_a_running_cell_answers_pauses_and_takes_a_new_breakpoint(kernel, debugger):
    kernel.run("(define answer '(42))")
    request = kernel.client.execute(f"(display 'begun) {SPIN}")
    kernel.next_published(request, "stream")
    assert pairs(debugger.ask("inspectVariables")["variables"]) == [("answer", "(42)")]
    debugger.ask("pause")
    assert debugger.event("stopped")["reason"] == "pause"
    debugger.ask("continue")
    debugger.mark(f"(display 'begun) {SPIN}", 1)
    assert debugger.event("stopped")["reason"] == "breakpoint"
    assert debugger.calls()[0][0].startswith("(spin ")


def test_between_cells_the_top_level_opens_and_a_pause_is_forgotten(kernel, debugger):
    kernel.run("(define answer '(42))")
    debugger.ask("pause")
    (answer,) = debugger.ask("inspectVariables")["variables"]
    assert pairs(debugger.open(answer)) == [("0", "42")]
    assert "image/svg+xml" in debugger.ask("richInspectVariables", variableName="answer")["data"]
    assert kernel.run("(car answer)").value == "42"


def test_an_error_stops_once_that_is_asked_for(kernel, debugger):
    assert kernel.run("(car 1)").reply["ename"] == "WrongType"
    (errors,) = debugger.ask("initialize")["exceptionBreakpointFilters"]
    debugger.ask("setExceptionBreakpoints", filters=[errors["filter"]])
    request = kernel.client.execute("(car 1)")
    assert debugger.event("stopped")["reason"] == "exception"
    debugger.ask("next")
    assert kernel.finish(request).reply["ename"] == "WrongType"


@pytest.mark.parametrize(
    "content",
    [
        {},
        {"command": "levitate"},
        {"command": "dumpCell", "arguments": 7},
        {"command": "evaluate", "arguments": {"frameId": -1}},
        {"command": "source", "arguments": {"source": {"path": "nowhere"}}},
    ],
)
def test_a_bad_request_is_refused_between_two_statuses(kernel, debugger, content):
    request = debugger.send_content(content)
    assert debugger.reply(request)["success"] is False
    states = [message["content"]["execution_state"] for message in kernel.published_until_idle(request)]
    assert states == ["busy", "idle"]


@pytest.mark.browser
def test_in_jupyterlab_a_click_in_the_gutter_stops_a_cell(tmp_path):
    nbformat.write(notebooks.from_cells(SUM, "(sum '(4 5))"), tmp_path / "lesson.ipynb")
    with lab.opened(tmp_path / "lesson.ipynb") as lesson:
        page = lesson.page
        expect.set_options(timeout=PATIENCE * 1000)
        calls = page.locator(".jp-DebuggerCallstack-body")
        variables = page.locator(".jp-DebuggerVariables-body").first
        lesson.run_cell(0)
        lesson.start_debugger()
        lesson.click_gutter(cell=0, line=3)
        lesson.start_cell(1)
        expect(calls).to_contain_text("(sum ())")
        lesson.command("debugger:stepOut")
        expect(calls).not_to_contain_text("(sum ())")
        expect(variables).to_contain_text("(5)")
        lesson.command("debugger:continue")
        expect(page.locator(".jp-OutputArea-output").last).to_have_text("9")
        lesson.start_cell(1)
        expect(calls).to_contain_text("(sum ())")
        lesson.command("docmanager:save")
        page.reload()
        page.locator(".jp-DebuggerBugButton[aria-pressed=true]").wait_for()
        lesson.command("debugger:show-panel")
        expect(calls).to_contain_text("(sum ())")
        lesson.command("debugger:continue")
        expect(calls).not_to_contain_text("(sum")
