"""Clients that are wrong, odd or slow, on bare sockets to a kernel of the test's own."""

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
def test_malformed_and_unknown_messages_are_ignored(kernel, connect, session, port):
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
        signed(session, header, b"{}", b"{}", b"[]"),
        signed(session, header, b"{}", b"{}", b'{"code": 5}'),
        signed(session, header, b"{}", b"{}", b"[" * 100_000),
    ]:
        socket.send_multipart(frames)
    session.send(socket, "tea_request", {"milk": True})
    session.send(socket, "execute_reply", {"status": "ok"})
    request = session.send(socket, "kernel_info_request", {})
    assert receive(session, socket)["parent_header"]["msg_id"] == request["msg_id"]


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


def test_an_empty_key_turns_signing_off():
    with started(session=Session(key=b"")) as kernel:
        assert kernel.run("(+ 1 2)").value == "3"
