"""Completion, inspection, history and comms."""

import pytest


def test_completion_counts_positions_in_code_points(kernel):
    kernel.run("(define größe-𝛌 1)")
    before = '(list "😀😀" '
    reply = kernel.finish(kernel.client.complete(before + "grö 2)", len(before) + 3)).reply
    assert reply["matches"] == ["größe-𝛌"]
    assert (reply["cursor_start"], reply["cursor_end"]) == (len(before), len(before) + 3)


def test_a_cursor_past_the_end_means_the_end(kernel):
    reply = kernel.finish(kernel.client.complete("(remaind", 99)).reply
    assert (reply["matches"], reply["cursor_end"]) == (["remainder"], 8)


def test_inspection_shows_a_definition(kernel):
    kernel.run("(define (twice x) (* 2 x))")
    reply = kernel.finish(kernel.client.inspect('"😀😀😀" twice 1', 8)).reply
    assert "(* 2 x)" in reply["data"]["text/plain"]


def test_inspection_of_an_unknown_name_finds_nothing(kernel):
    reply = kernel.finish(kernel.client.inspect("no-such-name")).reply
    assert (reply["status"], reply["found"], reply["data"]) == ("ok", False, {})


def test_an_unfinished_form_comes_with_an_indent(kernel):
    reply = kernel.finish(kernel.client.is_complete("(define (f x)")).reply
    assert reply == {"status": "incomplete", "indent": "  "}


@pytest.mark.parametrize(
    ("query", "numbers"),
    [
        ({"hist_access_type": "tail", "n": 2}, [3, 4]),
        ({"hist_access_type": "tail", "n": 99}, [1, 2, 3, 4]),
        ({"hist_access_type": "tail", "n": -1}, []),
        ({"hist_access_type": "range", "start": 2, "stop": 4}, [2, 3]),
        ({"hist_access_type": "range", "start": 3}, [3, 4]),
        ({"hist_access_type": "range", "session": -1}, []),
        ({"hist_access_type": "search", "pattern": "(+ ? 1)"}, [1, 3, 4]),
        ({"hist_access_type": "search", "pattern": "(+*", "unique": True}, [3, 4]),
        ({"hist_access_type": "search", "pattern": "*", "n": 1}, [4]),
    ],
)
def test_history(kernel, query, numbers):
    cells = ["(+ 1 1)", "'b", "(+ 2 1)", "(+ 1 1)"]
    for cell in cells:
        kernel.run(cell)
    kernel.run("'unrecorded", store_history=False)
    history = kernel.finish(kernel.client.history(**query)).reply["history"]
    assert history == [[1, number, cells[number - 1]] for number in numbers]


def test_history_can_include_values(kernel):
    kernel.run("(* 6 7)")
    reply = kernel.finish(kernel.client.history(hist_access_type="tail", n=1, output=True)).reply
    assert reply["history"] == [[1, 1, ["(* 6 7)", "42"]]]


def test_a_comm_for_an_unknown_target_is_closed(kernel):
    message = kernel.client.session.msg("comm_open", {"comm_id": "c1", "target_name": "jupyter.widget"})
    kernel.client.shell_channel.send(message)
    assert kernel.next_published(message["msg_id"], "comm_close")["content"] == {"comm_id": "c1", "data": {}}
    assert kernel.finish(kernel.client.comm_info()).reply == {"status": "ok", "comms": {}}


def test_history_forgets_the_oldest_cells_and_the_very_long(kernel):
    for number, size in enumerate([3_000_000, 3_000_000, 3_000_000, 0, 5_000_000], 1):
        kernel.run(f"{number} ;{'x' * size}")
    assert kernel.run("6").reply["execution_count"] == 6
    entries = kernel.finish(kernel.client.history(hist_access_type="tail", n=9, output=True)).reply["history"]
    assert [(number, value) for _, number, (_, value) in entries] == [(2, "2"), (3, "3"), (4, "4"), (6, "6")]
