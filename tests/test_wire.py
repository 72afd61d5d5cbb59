"""Clients that are wrong, odd or slow, on bare sockets to a kernel of the test's own."""

import json
import re
import time
from datetime import datetime

import pytest
import zmq
from jupyter_client.session import Session

from tools.kernel import PATIENCE, started

DELIMITER = b"<IDS|MSG>"


@pytest.fixture
def connect(kernel):
    context = zmq.Context()
    sockets = []

    def connect(kind, port, **options):
        socket = context.socket(kind)
        sockets.append(socket)
        for name, value in {"rcvtimeo": PATIENCE * 1000, **options}.items():
            setattr(socket, name, value)
        socket.connect(f"tcp://127.0.0.1:{port}")
        return socket

    yield connect
    context.destroy(linger=0)


@pytest.fixture
def session(kernel):
    return Session(key=kernel.manager.session.key)


def receive(session, socket):
    return session.deserialize(session.feed_identities(socket.recv_multipart())[1])


def signed(session, *parts):
    return [DELIMITER, session.sign(list(parts)), *parts]


@pytest.mark.parametrize("key", [b"wrong", b""])
def test_a_wrongly_signed_message_is_never_run(kernel, connect, session, key):
    shell = connect(zmq.DEALER, kernel.manager.shell_port)
    Session(key=key).send(shell, "execute_request", {"code": "(define intruder 1)"})
    session.send(shell, "execute_request", {"code": "intruder"})
    assert receive(session, shell)["content"]["ename"] == "UnboundName"


@pytest.mark.parametrize("port", ["shell_port", "control_port"])
def test_messages_that_cannot_be_answered_are_ignored(kernel, connect, session, port):
    socket = connect(zmq.DEALER, getattr(kernel.manager, port))
    header = session.pack(session.msg_header("execute_request"))
    for frames in [
        [b""],
        [b"no delimiter"],
        [DELIMITER],
        [DELIMITER, b"not hex", b"{}", b"{}", b"{}", b"{}"],
        signed(session, header, b"{}"),
        signed(session, b"\xff", b"{}", b"{}", b"{}"),
        signed(session, b"{}", b"{}", b"{}", b"{}"),
    ]:
        socket.send_multipart(frames)
    session.send(socket, "tea_request", {"milk": True})
    session.send(socket, "execute_reply", {"status": "ok"})
    request = session.send(socket, "kernel_info_request", {})
    assert receive(session, socket)["parent_header"]["msg_id"] == request["msg_id"]


def ask(session, socket, kind, content, **header):
    """Sends content as it is given, and returns the reply."""
    header = json.dumps(session.msg_header(kind) | header, default=str).encode()
    socket.send_multipart(signed(session, header, b"{}", b"{}", content))
    return receive(session, socket)


@pytest.mark.parametrize(
    ("port", "kind", "content", "complaint"),
    [
        ("shell_port", "execute", b'{"code": 5}', "field `code`"),
        ("shell_port", "execute", b'{"code": "1", "silent": "no"}', "field `silent`"),
        ("shell_port", "execute", b'{"code": "1", "user_expressions": {"a": 1}}', "`user_expressions`"),
        ("shell_port", "execute", b"{}", "missing field `code`"),
        ("shell_port", "execute", b"[]", "content"),
        ("shell_port", "execute", b"[" * 1000, "content"),
        ("shell_port", "complete", b'{"code": "ca", "cursor_pos": -1}', "field `cursor_pos`"),
        ("shell_port", "inspect", b'{"code": ["car"]}', "field `code`"),
        ("shell_port", "is_complete", b'{"code": true}', "field `code`"),
        ("shell_port", "history", b'{"hist_access_type": "all"}', "field `hist_access_type`"),
        ("shell_port", "comm_info", b'{"target_name": 1}', "field `target_name`"),
        ("control_port", "shutdown", b'{"restart": "yes"}', "field `restart`"),
        ("control_port", "kernel_info", b"{", "content"),
    ],
    ids=lambda value: value[:40] if isinstance(value, bytes) else value,
)
def test_a_request_that_cannot_be_read_is_told_why(kernel, connect, session, port, kind, content, complaint):
    reply = ask(session, connect(zmq.DEALER, getattr(kernel.manager, port)), f"{kind}_request", content)
    assert reply["msg_type"] == f"{kind}_reply"
    assert (reply["content"]["status"], reply["content"]["ename"]) == ("error", "BadRequest")
    assert complaint in reply["content"]["evalue"]
    published = [
        message["msg_type"] for message in kernel.published_until_idle(reply["parent_header"]["msg_id"])
    ]
    assert published == (["status", "error", "status"] if kind == "execute" else ["status", "status"])
    assert kernel.run("1").value == "1"


def test_half_a_surrogate_pair_is_read_as_the_replacement_character(kernel, connect, session):
    shell = connect(zmq.DEALER, kernel.manager.shell_port)
    content = json.dumps({"code": '(define text "a\ud83d😀")'}).encode()
    assert ask(session, shell, "execute_request", content)["content"]["status"] == "ok"
    assert kernel.run("(display text)").printed == "a\ufffd😀"


def test_a_header_comes_back_whole_however_odd(kernel, connect, session):
    shell = connect(zmq.DEALER, kernel.manager.shell_port)
    odd = {"subshell_id": None, "trace": {"hops": [1, 2]}, "username": 7, "date": "today"}
    parent = ask(session, shell, "execute_request", b'{"code": "1"}', **odd)["parent_header"]
    assert odd.items() <= parent.items()
    assert all(
        message["parent_header"] == parent for message in kernel.published_until_idle(parent["msg_id"])
    )


def test_a_date_has_six_decimals(kernel, connect, session):
    assert all(isinstance(message["header"]["date"], datetime) for message in kernel.run("1").published)
    shell = connect(zmq.DEALER, kernel.manager.shell_port)
    session.send(shell, "kernel_info_request", {})
    assert re.fullmatch(r"[-\d]{10}T[:\d]{8}\.\d{6}Z", json.loads(shell.recv_multipart()[2])["date"])


def test_a_client_that_sends_pings_stays_connected(kernel, connect, session):
    pings = {"heartbeat_ivl": 10, "heartbeat_timeout": 1000}
    iopub = connect(zmq.SUB, kernel.manager.iopub_port, subscribe=b"", **pings)
    shell = connect(zmq.DEALER, kernel.manager.shell_port, **pings)
    monitors = [socket.get_monitor_socket(zmq.EVENT_DISCONNECTED) for socket in (iopub, shell)]
    assert receive(session, iopub)["msg_type"] == "iopub_welcome"
    time.sleep(1.2)
    # Some of the answers to its pings fall due in the middle of these long messages.
    code = f"1 ;{'x' * 5_000_000}"
    assert ask(session, shell, "execute_request", session.pack({"code": code}))["content"]["status"] == "ok"
    assert [receive(session, iopub)["content"].get("code") for _ in range(2)] == [None, code]
    assert not any(monitor.poll(0) for monitor in monitors)


def test_two_clients_of_one_manager_each_get_their_own_replies_and_questions(kernel):
    clients = [kernel.manager.client(), kernel.manager.client()]
    try:
        for client in clients:
            client.start_channels()
            client.wait_for_ready(timeout=PATIENCE)
        for _ in range(10):
            for client, request in [(client, client.execute("1")) for client in clients]:
                assert client.get_shell_msg(timeout=PATIENCE)["parent_header"]["msg_id"] == request
        for number, client in enumerate(clients * 2):
            request = client.execute("(read)", allow_stdin=True)
            assert client.get_stdin_msg(timeout=PATIENCE)["parent_header"]["msg_id"] == request
            client.input(str(number))
            assert kernel.next_published(request, "execute_result")["content"]["data"] == {
                "text/plain": str(number)
            }
    finally:
        for client in clients:
            client.stop_channels()


def test_a_client_that_connects_again_gets_the_reply_that_it_is_owed(kernel, connect, session):
    shell = connect(zmq.DEALER, kernel.manager.shell_port, identity=b"me")
    request = session.send(shell, "execute_request", {"code": "(sleep 1)"})
    kernel.next_published(request["msg_id"])
    shell.close(linger=0)
    shell = connect(zmq.DEALER, kernel.manager.shell_port, identity=b"me")
    assert receive(session, shell)["parent_header"]["msg_id"] == request["msg_id"]


@pytest.mark.parametrize(
    ("kind", "content"),
    [
        ("execute_request", {"code": "1"}),
        ("execute_request", {"code": "1", "silent": None, "user_expressions": None}),
        ("history_request", {"hist_access_type": "range", "stop": None}),
        ("history_request", {"hist_access_type": "search", "pattern": "*"}),
        ("inspect_request", {"code": "car", "cursor_pos": 1}),
        ("complete_request", {"code": "ca"}),
        ("comm_info_request", {}),
    ],
)
def test_optional_fields_may_be_left_out(kernel, kind, content):
    message = kernel.client.session.msg(kind, content)
    kernel.client.shell_channel.send(message)
    assert kernel.finish(message["msg_id"]).reply["status"] == "ok"


def test_an_identity_that_is_not_utf8_is_answered_and_stays_out_of_the_topic(kernel, connect, session):
    iopub = connect(zmq.SUB, kernel.manager.iopub_port, subscribe=b"")
    assert receive(session, iopub)["msg_type"] == "iopub_welcome"
    shell = connect(zmq.DEALER, kernel.manager.shell_port, identity=b"\xff\xfe\x80")
    session.send(shell, "execute_request", {"code": "1"})
    assert receive(session, shell)["content"]["status"] == "ok"
    assert iopub.recv_multipart()[:2] == [b"kernel.status", DELIMITER]


def test_a_subscriber_to_one_topic_is_welcomed(kernel, connect, session):
    iopub = connect(zmq.SUB, kernel.manager.iopub_port, subscribe=b"kernel.stream")
    assert receive(session, iopub)["content"] == {"subscription": "kernel.stream"}


def test_the_heartbeat_echoes_while_a_cell_runs(kernel, connect):
    kernel.next_published(kernel.client.execute("(define (spin) (spin)) (spin)"), "execute_input")
    heartbeat = connect(zmq.REQ, kernel.manager.hb_port)
    heartbeat.send(b"\x00any bytes\xff")
    assert heartbeat.recv() == b"\x00any bytes\xff"


def test_a_client_that_stops_reading_holds_up_no_other(kernel, connect, session):
    stalled = connect(zmq.SUB, kernel.manager.iopub_port, subscribe=b"", rcvhwm=1, rcvbuf=4096)
    assert receive(session, stalled)["msg_type"] == "iopub_welcome"
    # Each cell is echoed to every subscriber: in all, more than the kernel will keep for one.
    for number in range(60):
        assert kernel.run(f"{number} ;{'x' * 1_000_000}").value == str(number)


def test_a_client_that_leaves_before_its_reply_does_no_harm(kernel, connect, session):
    shell = connect(zmq.DEALER, kernel.manager.shell_port)
    request = session.send(shell, "execute_request", {"code": "(define x 1) (sleep 0.2)"})
    kernel.next_published(request["msg_id"])
    shell.close(linger=0)
    assert kernel.run("x").value == "1"


def test_input_fails_for_a_client_that_never_connects_to_stdin(kernel, connect, session):
    shell = connect(zmq.DEALER, kernel.manager.shell_port)
    session.send(shell, "execute_request", {"code": "(read)", "allow_stdin": True})
    assert receive(session, shell)["content"]["ename"] == "NoInput"


def test_an_interrupted_question_to_a_client_with_no_stdin_is_forgotten(kernel, connect, session):
    shell = connect(zmq.DEALER, kernel.manager.shell_port)
    request = session.send(shell, "execute_request", {"code": '(display "?") (read)', "allow_stdin": True})
    kernel.next_published(request["msg_id"], "stream")
    kernel.manager.interrupt_kernel()
    assert receive(session, shell)["content"]["ename"] == "Interrupted"
    request = kernel.client.execute("(read)", allow_stdin=True)
    kernel.client.get_stdin_msg(timeout=PATIENCE)
    # Longer than the kernel would have gone on looking for the first client.
    time.sleep(2.5)
    kernel.client.input("mine")
    assert kernel.finish(request).value == "mine"


def test_an_empty_key_turns_signing_off():
    with started(session=Session(key=b"")) as kernel:
        assert kernel.run("(+ 1 2)").value == "3"
