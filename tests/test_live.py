"""Live cells and ghosts, on the wire."""


def run_cell(kernel, code, metadata, **content):
    """Runs a cell with the metadata that JupyterLab would send."""
    request = kernel.client.session.msg("execute_request", {"code": code, **content}, metadata=metadata)
    kernel.client.shell_channel.send(request)
    return kernel.finish(request["header"]["msg_id"])


def test_an_update_names_the_first_output_and_comes_before_idle(kernel):
    kernel.run("(define x 1)")
    (first,) = run_cell(kernel, "%%live\n(* 111 x)", {"cellId": "live"}).contents("display_data")
    (dated,) = kernel.run("(define y 1)").contents("update_display_data")
    assert dated["data"]["text/plain"] == "Live as of In [3].\n111"

    exchange = kernel.run("(define x 2)")
    assert exchange.kinds.index("update_display_data") < exchange.kinds.index("idle")
    (update,) = exchange.contents("update_display_data")
    assert update["transient"]["display_id"] == first["transient"]["display_id"]
    assert update["data"]["text/plain"].endswith("now  222\nwas  111")

    assert "update_display_data" not in run_cell(kernel, "(define x 3)", {"deletedCells": ["live"]}).kinds


def test_what_a_silent_request_changes_is_shown_after_the_next_cell(kernel):
    kernel.run("(define x 1)")
    kernel.run("%%live\nx")
    assert kernel.run("(define x 2)", silent=True).kinds == ["busy", "idle"]
    assert "update_display_data" in kernel.run("0").kinds


def test_a_user_expression_is_no_new_run_of_its_cell(kernel):
    run_cell(kernel, "(define x 1)", {"cellId": "a"}, user_expressions={"sum": "(+ 1 2)"})
    assert run_cell(kernel, "x", {"cellId": "b"}).contents("display_data") == []
    (note,) = run_cell(kernel, "x", {"cellId": "b", "deletedCells": ["a"]}).contents("display_data")
    assert note["data"]["text/plain"].startswith("`x` may be a ghost")


def test_metadata_of_the_wrong_type_is_passed_over(kernel):
    for metadata in [{"cellId": 5, "deletedCells": "a"}, {"cellId": None, "deletedCells": [1, None]}]:
        assert run_cell(kernel, "(+ 1 2)", metadata).value == "3"
