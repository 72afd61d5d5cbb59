"""The editor's requests are input like any other."""

HELD = [{"id": "a", "code": "(define x 1)", "count": 1}, {"id": "b", "code": "x", "count": 2}]


def ask(kernel, name, content):
    request = kernel.client.session.msg(f"lithp_{name}_request", content)
    kernel.client.shell_channel.send(request)
    return kernel.finish(request["header"]["msg_id"]).reply


def run(kernel, cell):
    request = kernel.client.session.msg("execute_request", cell, metadata={"cellId": cell["id"]})
    kernel.client.shell_channel.send(request)
    return kernel.finish(request["header"]["msg_id"])


def test_a_malformed_or_huge_request_is_refused_and_changes_nothing(kernel):
    ask(kernel, "survey", {"cells": HELD})
    run(kernel, HELD[0])
    for name, content, kind in [
        ("survey", {"cells": "all"}, "BadRequest"),
        ("survey", {"cells": [5]}, "BadRequest"),
        ("survey", {"cells": [{"id": "a", "code": ["x"]}]}, "BadRequest"),
        ("survey", {"changed": [[2, HELD[0]]]}, "BadRequest"),
        ("survey", {"changed": [[1, HELD[0]]]}, "BadRequest"),
        ("survey", {"changed": [[0, {"id": "a", "code": " " * (5 << 20)}]]}, "TooLarge"),
        ("survey", {"cells": [], "width": -1}, "BadRequest"),
        ("survey", {"cells": [{"id": "c", "code": ""}] * 10_001}, "TooLarge"),
        ("survey", {"cells": [{"id": "c", "code": " " * (5 << 20)}]}, "TooLarge"),
        ("rehearse", {}, "BadRequest"),
        ("rehearse", {"cells": [{"id": "c" * (5 << 20), "code": ""}]}, "TooLarge"),
        ("vocabulary", {"dialect": "klingon"}, "BadRequest"),
        ("definition", {"cell": HELD[1], "cursor": "here"}, "BadRequest"),
    ]:
        assert ask(kernel, name, content)["ename"] == kind, str(content)[:80]
    exchange = run(kernel, HELD[1])
    assert (exchange.value, exchange.contents("display_data")) == ("1", [])


def test_a_reply_says_whether_its_run_changed_a_mark(kernel):
    cells = [*HELD, {"id": "c", "code": "(define x 2)"}]
    ask(kernel, "survey", {"cells": [{**cell, "count": None} for cell in cells]})
    replies = [run(kernel, cell).reply["lithp"] for cell in [*cells, cells[0]]]
    assert [it["place"] for it in replies] == [0, 1, 2, 0]
    assert [it["hasSameMarks"] for it in replies] == [True, True, False, True]
    assert "lithp" not in kernel.run("x").reply


def test_any_text_can_be_a_cell(kernel):
    run(kernel, HELD[0])
    for code in ["(" * 200_000, "'" * 200_000 + "x", "%%", "#| a:\n" * 50_000, "é😀"]:
        cells = [{"id": "a", "code": code, "count": 1}] * 2
        assert ask(kernel, "survey", {"cells": cells, "width": 2**63})["cells"][0]["isEdited"]
        assert ask(kernel, "definition", {"cell": cells[0], "cursor": 2**63})["status"] == "ok"
        assert len(ask(kernel, "rehearse", {"cells": cells})["results"]) == 2
    assert kernel.run("%%diagram\nx").value == "1"


def test_a_rehearsal_writes_no_file(kernel, tmp_path):
    kept = tmp_path / "kept.txt"
    kept.write_text("kept")
    code = f"""%dialect scheme
        (delete-file "{kept}") (call-with-output-file "{tmp_path}/new.txt" newline) (file-exists? "{kept}")"""
    (result,) = ask(kernel, "rehearse", {"cells": [{"id": "a", "code": code}]})["results"]
    assert result["value"] == "#f"
    assert list(tmp_path.iterdir()) == [kept]
