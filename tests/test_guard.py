"""Bytes from someone who has no key, on plain TCP connections to a kernel of the test's own."""

import socket
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from tools.kernel import PATIENCE

PORTS = {"shell": b"DEALER", "control": b"DEALER", "stdin": b"DEALER", "hb": b"REQ", "iopub": b"SUB"}
GREETING = b"\xff\0\0\0\0\0\0\0\0\x7f\x03\x01NULL".ljust(64, b"\0")
MORE, LONG, COMMAND = 1, 2, 4
LARGEST = 64 << 20
needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def claim(size, flags=0):
    return bytes([flags | LONG]) + size.to_bytes(8)


def frame(body, flags=0):
    return bytes([flags, len(body)]) + body


def ready(kind):
    return frame(b"\x05READY\x0bSocket-Type" + len(kind).to_bytes(4) + kind, COMMAND)


@pytest.fixture
def dial(kernel):
    """Connects to a port and sends bytes, of which the kernel may refuse the last."""
    with ExitStack() as connections:

        def dial(port, *pieces):
            address = ("127.0.0.1", getattr(kernel.manager, f"{port}_port"))
            connection = connections.enter_context(socket.create_connection(address, timeout=PATIENCE))
            with suppress(ConnectionError):
                for piece in pieces:
                    connection.sendall(piece)
            return connection

        yield dial


def await_closing(connection):
    # Sooner than the kernel gives up on a slow handshake.
    connection.settimeout(20)
    with suppress(ConnectionError):
        while connection.recv(1 << 16):
            pass


def await_bytes(connection, ending):
    heard = b""
    while not heard.endswith(ending):
        chunk = connection.recv(1 << 20)
        assert chunk, "the connection was closed"
        heard = heard[-len(ending) :] + chunk


@pytest.mark.parametrize("port", PORTS)
def test_a_connection_that_breaks_the_rules_is_closed_and_the_kernel_goes_on(kernel, dial, port):
    kernel.run("(define kept 42)")
    introduction = GREETING + ready(PORTS[port])
    for offence in [
        GREETING + claim(2**60),
        GREETING + claim(2**60, COMMAND),
        introduction + claim(2**60),
        introduction + claim(2**64 - 1),
        introduction + claim(2**40, COMMAND),
        introduction + claim(LARGEST),
        introduction + frame(b"", MORE) + claim(LARGEST - 10),
        introduction + frame(b"", MORE) * 10_001,
        introduction + frame(b"", COMMAND),
        GREETING + frame(b"early"),
        GREETING + ready(b"STREAM"),
        GREETING + ready(b"PUSH"),
        GREETING + frame(b"\x05READY\x0bSocket-Type\xff\xff\xff\xff", COMMAND),
        GREETING.replace(b"NULL\0", b"CURVE"),
        b"GET / HTTP/1.1\r\n\r\n",
    ]:
        await_closing(dial(port, offence))
    assert kernel.run("kept").value == "42"


def test_a_subscriber_cannot_subscribe_without_end(kernel, dial):
    await_closing(dial("iopub", GREETING, ready(b"SUB"), frame(b"\x01" + b"topic" * 50) * 100))
    assert kernel.run("1").value == "1"


def test_the_largest_message_is_taken(dial):
    body = bytes(LARGEST - 2 - 9 - 3) + b"end"
    await_bytes(dial("hb", GREETING, ready(b"REQ"), frame(b"", MORE), claim(len(body)), body), b"end")


def test_a_ping_is_answered_even_in_the_middle_of_a_message(dial):
    ping = frame(b"\x04PING\0\0hello", COMMAND)
    heartbeat = dial("hb", GREETING, ready(b"REQ"), frame(b"", MORE), ping, frame(b"\x03ODD", COMMAND))
    await_bytes(heartbeat, frame(b"\x04PONGhello", COMMAND))
    heartbeat.sendall(frame(b"beat"))
    await_bytes(heartbeat, frame(b"", MORE) + frame(b"beat"))


def test_a_heartbeat_of_nothing_but_its_envelope_does_no_harm(dial):
    odd = frame(b"", MORE) + frame(b"") + frame(b"a", MORE) + frame(b"") + frame(b"")
    await_bytes(dial("hb", GREETING, ready(b"DEALER"), odd, frame(b"", MORE), frame(b"beat")), b"beat")


@needs_proc
def test_a_claim_costs_nothing_until_its_bytes_come(kernel, dial):
    for _ in range(100):
        await_bytes(dial("shell", GREETING, ready(b"DEALER"), claim(LARGEST - 9)), b"Identity\0\0\0\0")
    assert kernel.run("1").value == "1"
    assert kernel.megabytes("VmHWM") < 50


@needs_proc
@pytest.mark.parametrize("missing", [0, 1], ids=["finished", "unfinished"])
def test_many_large_messages_share_one_allowance(kernel, dial, missing):
    body = bytes(30 << 20)
    for _ in range(20):
        dial("shell", GREETING, ready(b"DEALER"), claim(len(body) + missing), body)
    assert kernel.run("1").value == "1"
    assert kernel.megabytes("VmHWM") < 450


@needs_proc
def test_the_kernel_listens_at_its_five_ports_and_nowhere_else(kernel):
    kernel.run("1")
    process = Path(f"/proc/{kernel.manager.provisioner.pid}")
    own = {str(file.readlink()) for file in (process / "fd").iterdir()}

    def rows(table, inode):
        lines = (process / "net" / table).read_text().splitlines()
        return [row for row in map(str.split, lines) if f"socket:[{row[inode]}]" in own]

    ports = {int(row[1].split(":")[1], 16) for row in rows("tcp", 9) if row[3] == "0A"}
    assert ports == {getattr(kernel.manager, f"{port}_port") for port in PORTS}
    assert [row for row in rows("unix", 6) if row[3] == "00010000"] == []
