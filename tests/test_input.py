"""READ, through the client's input box."""

from tools.kernel import PATIENCE


def asking(kernel, code):
    request = kernel.client.execute(code, allow_stdin=True)
    question = kernel.client.get_stdin_msg(timeout=PATIENCE)
    assert (question["msg_type"], question["parent_header"]["msg_id"]) == ("input_request", request)
    return request, question


def test_read_takes_a_form_from_the_input_box(kernel):
    request, _ = asking(kernel, "(cdr (read))")
    kernel.client.input("(a λ 日本)")
    assert kernel.finish(request).value == "(λ 日本)"


def test_an_unfinished_form_is_asked_for_again(kernel):
    request, _ = asking(kernel, "(read)")
    kernel.client.input("(a")
    kernel.client.get_stdin_msg(timeout=PATIENCE)
    kernel.client.input("b)")
    assert kernel.finish(request).value == "(a b)"


def test_a_printed_prompt_is_sent_before_the_question(kernel):
    request, question = asking(kernel, '(display "Name? ") (read)')
    prompt = kernel.next_published(request, "stream")
    assert prompt["content"]["text"] == "Name? "
    assert prompt["header"]["date"] <= question["header"]["date"]


def test_read_fails_when_the_client_has_no_input(kernel):
    assert kernel.run("(read)", allow_stdin=False).reply["ename"] == "NoInput"


def test_a_console_can_end_the_input(kernel):
    request, _ = asking(kernel, "(read)")
    kernel.client.input("\x04")
    assert kernel.finish(request).reply["ename"] == "NoInput"


def test_an_answer_that_is_not_text_ends_the_input(kernel):
    request, _ = asking(kernel, "(read)")
    kernel.client.input(5)
    assert kernel.finish(request).reply["ename"] == "NoInput"


def test_a_late_answer_to_an_interrupted_question_is_not_taken_for_the_next(kernel):
    request, first = asking(kernel, "(read)")
    kernel.manager.interrupt_kernel()
    assert kernel.finish(request).reply["ename"] == "Interrupted"
    request, second = asking(kernel, "(read)")
    for question, answer in [(first, "stale"), (second, "fresh")]:
        reply = kernel.client.session.msg("input_reply", {"value": answer}, parent=question)
        kernel.client.stdin_channel.send(reply)
    assert kernel.finish(request).value == "fresh"
