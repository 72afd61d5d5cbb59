"""Starting, restarting and ending."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

import pytest
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.connect import write_connection_file

from tools.kernel import PATIENCE, Kernel, binary, started

SPIN = '(define (spin) (spin)) (display "begun") (spin)'


def exit_status(kernel):
    return kernel.manager.provisioner.process.wait(timeout=PATIENCE)


@pytest.mark.parametrize("restart", [False, True])
@pytest.mark.parametrize("code", ['(display "idle")', SPIN, '(display "asking") (read)'])
def test_shutdown_is_answered_whatever_is_running(kernel, code, restart):
    kernel.next_published(kernel.client.execute(code, allow_stdin=True), "stream")
    request = kernel.client.shutdown(restart=restart)
    expected = {"status": "ok", "restart": restart}
    assert kernel.client.get_control_msg(timeout=PATIENCE)["content"] == expected
    assert kernel.next_published(request, "shutdown_reply")["content"] == expected
    assert exit_status(kernel) == 0


def test_shutdown_is_also_taken_on_the_shell_socket(kernel):
    message = kernel.client.session.msg("shutdown_request", {})
    kernel.client.shell_channel.send(message)
    assert kernel.finish(message["msg_id"]).reply == {"status": "ok", "restart": False}
    assert exit_status(kernel) == 0


def test_control_answers_while_a_cell_runs(kernel):
    kernel.next_published(kernel.client.execute(SPIN), "stream")
    message = kernel.client.session.msg("kernel_info_request", {})
    kernel.client.control_channel.send(message)
    assert kernel.client.get_control_msg(timeout=PATIENCE)["content"]["implementation"] == "lithp"
    published = kernel.published_until_idle(message["msg_id"])
    assert [status["content"]["execution_state"] for status in published] == ["busy", "idle"]


def assert_restarts_afresh(kernel, *, killed):
    kernel.run("(define x 1)")
    kernel.manager.restart_kernel(now=killed)
    fresh = Kernel(kernel.manager)
    reply = fresh.run("x").reply
    fresh.client.stop_channels()
    assert (reply["ename"], reply["execution_count"]) == ("UnboundName", 1)


@pytest.mark.parametrize("killed", [False, True])
def test_a_restart_gives_a_new_top_level_on_the_same_ports(kernel, killed):
    assert_restarts_afresh(kernel, killed=killed)


def test_the_ipc_transport_replaces_stale_files_and_removes_its_own():
    # A socket's path must be short, and pytest's folders are not.
    with TemporaryDirectory() as folder, started(transport="ipc", ip=f"{folder}/k") as kernel:
        assert_restarts_afresh(kernel, killed=True)
        kernel.client.shutdown()
        assert exit_status(kernel) == 0
        assert list(Path(folder).iterdir()) == []


def test_a_killed_kernel_leaves_no_file_that_its_manager_does_not_know():
    with TemporaryDirectory() as folder:
        with started(transport="ipc", ip=f"{folder}/k") as kernel:
            assert kernel.run("1").value == "1"
        assert list(Path(folder).iterdir()) == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has abstract sockets")
def test_an_ipc_address_may_be_abstract(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with started(transport="ipc", ip=f"@lithp-test-{uuid4()}") as kernel:
        assert_restarts_afresh(kernel, killed=True)
        assert list(tmp_path.iterdir()) == []


@contextmanager
def launched(folder, *arguments, **variables):
    """Starts the kernel with no manager, and gives a client that has sent nothing yet."""
    file, _ = write_connection_file(str(folder / "kernel.json"), ip="127.0.0.1", key=b"key")
    command = [binary(), "kernel", *(argument.format(file) for argument in arguments)]
    process = subprocess.Popen(command, env=os.environ | variables)
    client = BlockingKernelClient(connection_file=file)
    client.load_connection_file()
    client.start_channels(hb=False)
    try:
        yield client
    finally:
        client.stop_channels()
        process.kill()
        process.wait()


def test_the_first_status_is_starting(tmp_path):
    with launched(tmp_path, "--connection-file={}") as client:
        assert client.get_iopub_msg(timeout=PATIENCE)["msg_type"] == "iopub_welcome"
        client.kernel_info()
        states = [client.get_iopub_msg(timeout=PATIENCE)["content"]["execution_state"] for _ in range(3)]
        assert states == ["starting", "busy", "idle"]


def test_options_meant_for_another_kernel_are_passed_over_and_its_own_are_not(tmp_path):
    arguments = "--debug --connection-file {} -x --Session.user=me --log-level 10 --limit memory=64M a.lisp"
    with launched(tmp_path, *arguments.split()) as client:
        reply = client.execute("%limit memory=1G", reply=True, timeout=PATIENCE)
        assert "memory=64M" in reply["content"]["evalue"]


def test_a_launcher_that_cannot_be_seen_is_not_taken_for_dead(tmp_path):
    with launched(tmp_path, "--connection-file={}", JPY_PARENT_PID=str(2**31 - 1)) as client:
        assert client.execute("(sleep 0.7)", reply=True, timeout=PATIENCE)["content"]["status"] == "ok"


def test_the_kernel_ends_when_its_launcher_has_gone(tmp_path):
    file, _ = write_connection_file(str(tmp_path / "kernel.json"), ip="127.0.0.1", key=b"key")
    launcher = subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE)
    environment = os.environ | {"JPY_PARENT_PID": str(launcher.pid)}
    process = subprocess.Popen([binary(), "kernel", "--connection-file", file], env=environment)
    try:
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(timeout=1)
        launcher.communicate(b"\n")
        assert process.wait(timeout=PATIENCE) == 0
    finally:
        process.kill()
        launcher.kill()


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"signature_scheme": "hmac-md5"}, "hmac-md5"),
        ({"curve_secretkey": "secret"}, "CURVE"),
        ({"shell_port": None}, "shell_port"),
        ({"transport": "pigeon"}, "pigeon"),
    ],
)
def test_a_connection_file_that_cannot_be_honoured_is_refused(lithp, tmp_path, change, complaint):
    file, fields = write_connection_file(str(tmp_path / "kernel.json"), ip="127.0.0.1", key=b"key")
    Path(file).write_text(json.dumps(fields | change))
    done = lithp("kernel", "--connection-file", file)
    assert done.returncode == 1
    assert complaint in done.stderr
    assert file in done.stderr


def test_a_port_in_use_is_named(kernel, lithp):
    done = lithp("kernel", "--connection-file", kernel.manager.connection_file)
    assert done.returncode == 1
    assert f"cannot listen on tcp://127.0.0.1:{kernel.manager.shell_port}" in done.stderr
