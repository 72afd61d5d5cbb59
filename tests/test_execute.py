"""What running a cell sends, and in what order."""

import re

from jupyter_kernel_test.msgspec_v5 import validate_message

from tools.kernel import Kernel


def test_outputs_come_in_order_between_busy_and_idle(kernel):
    cell = kernel.run('(display "a") (display "b")\n%dialects\n(display "c") (+ 1 2)')
    assert cell.kinds == [
        "busy",
        "execute_input",
        "stream",
        "display_data",
        "stream",
        "execute_result",
        "idle",
    ]
    assert (cell.printed, cell.value) == ("abc", "3")
    assert cell.reply == {"status": "ok", "execution_count": 1, "payload": [], "user_expressions": {}}
    for message in cell.published:
        validate_message(message)


def test_a_cell_of_comments_succeeds_and_shows_nothing(kernel):
    cell = kernel.run("; nothing")
    assert (cell.reply["status"], cell.kinds) == ("ok", ["busy", "execute_input", "idle"])


def test_pasted_text_reads_as_it_looks(kernel):
    code = "\ufeff%%dialect lithp\r\n; pasted\r(list\u00a0\u2019größe\t\u201cnaïve\u201d)\f\r\n"
    assert kernel.run(code).value == '(größe "naïve")'


def test_an_error_follows_what_was_printed_and_earlier_forms_stand(kernel):
    cell = kernel.run('(define x 5) (display "so far") (car x)')
    assert cell.kinds == ["busy", "execute_input", "stream", "error", "idle"]
    (error,) = cell.contents("error")
    assert (cell.reply["status"], error["ename"]) == ("error", "WrongType")
    assert error.items() <= cell.reply.items()
    assert kernel.run("x").value == "5"


def test_an_error_names_the_cell_and_colours_the_place(kernel):
    kernel.run("(define (first x) (car x))")
    report = "\n".join(kernel.run("(first 1)").reply["traceback"])
    assert "In [1]" in report
    assert "(define (first x) (car x))" in report
    assert re.findall(r"\x1b\[3?1m(\w+|\^+)", report) == ["WrongType", "^" * len("(car x)")]


def test_a_diagram_comes_in_three_forms(kernel):
    (drawing,) = kernel.run("%%diagram\n(define x '(1 2))").contents("display_data")
    assert drawing["data"].keys() == {"image/svg+xml", "text/html", "text/plain"}


def test_a_silent_cell_runs_unseen_and_uncounted(kernel):
    cell = kernel.run('(define x 1) (display "unseen")\n%dialects\nx', silent=True)
    assert (cell.kinds, cell.reply["execution_count"]) == (["busy", "idle"], 0)
    assert kernel.run("(car 1)", silent=True).kinds == ["busy", "idle"]
    after = kernel.run("x")
    assert (after.value, after.reply["execution_count"]) == ("1", 1)


def test_a_cell_kept_out_of_history_is_seen_but_not_counted(kernel):
    cells = [kernel.run("1"), kernel.run("2", store_history=False), kernel.run("(car 3)"), kernel.run("4")]
    assert [cell.reply["execution_count"] for cell in cells] == [1, 1, 2, 3]
    assert cells[1].value == "2"


def test_user_expressions_are_evaluated_after_the_cell_and_fail_alone(kernel):
    cell = kernel.run("(define x 20)", user_expressions={"good": "(print (+ x 1))", "bad": "(car x)"})
    results = cell.reply["user_expressions"]
    assert results["good"] == {"status": "ok", "data": {"text/plain": "21"}, "metadata": {}}
    assert (results["bad"]["status"], results["bad"]["ename"]) == ("error", "WrongType")
    assert (cell.reply["status"], cell.printed) == ("ok", "")


def queued_behind_a_failure(kernel, **options):
    """The cell fails only when told to, by which time the other requests have been sent."""
    client = kernel.client
    requests = [client.execute("(car (read))", allow_stdin=True, **options)]
    requests += [client.execute("(define x 1)"), client.kernel_info(), client.execute("x")]
    client.get_stdin_msg()
    client.input("atom")
    return [kernel.finish(request) for request in requests]


def test_cells_queued_behind_an_error_are_aborted(kernel):
    exchanges = queued_behind_a_failure(kernel)
    assert [exchange.reply["status"] for exchange in exchanges] == ["error", "aborted", "ok", "aborted"]
    assert (exchanges[1].kinds, exchanges[1].reply) == (["busy", "idle"], {"status": "aborted"})
    assert kernel.run("x").reply["ename"] == "UnboundName"


def test_queued_cells_run_when_asked_not_to_stop(kernel):
    assert queued_behind_a_failure(kernel, stop_on_error=False)[-1].value == "1"


def test_many_lines_arrive_whole_and_in_few_messages(kernel):
    cell = kernel.run("(define (say n) (when (< n 20000) (print n) (say (+ n 1)))) (say 0)")
    assert cell.printed == "".join(f"{n}\n" for n in range(20000))
    assert len(cell.contents("stream")) < 200


def test_output_past_the_cap_is_cut_with_a_note(kernel):
    kernel.run("%limit output=10K")
    cell = kernel.run("(define (say n) (when (< n 20000) (print n) (say (+ n 1)))) (say 0)")
    assert 9000 < len(cell.printed) <= 10240
    assert "output" in cell.contents("display_data")[0]["data"]["text/plain"]


def test_two_clients_share_a_top_level_and_see_each_other(kernel):
    other = Kernel(kernel.manager)
    try:
        request = other.client.execute("(define shared 7)")
        assert other.finish(request).value == "shared"
        assert kernel.next_published(request, "execute_input")["content"]["code"] == "(define shared 7)"
        assert kernel.run("shared").value == "7"
    finally:
        other.client.stop_channels()
