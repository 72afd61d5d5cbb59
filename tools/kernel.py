"""The kernel as a user gets it: registered by its own command, and started by jupyter_client."""

import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal
from unittest.mock import patch

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import KernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner

from tools import ROOT

PATIENCE = 60
"""Seconds to wait for a message before calling the kernel hung."""

Message = dict[str, Any]


def binary() -> Path:
    """The binary named by the environment variable LITHP, or else the release build."""
    path = Path(os.environ.get("LITHP") or ROOT / "target/release/lithp").resolve()
    if not path.is_file():
        raise FileNotFoundError(f"There is no {path}. Run `make build`, or set LITHP to the binary.")
    return path


@contextmanager
def registered(limits: Sequence[str] = ()) -> Iterator[None]:
    """Lets this process and its children find the kernel, and leaves the user's Jupyter alone."""
    with TemporaryDirectory(prefix="lithp-") as prefix:
        options = [f"--limit={limit}" for limit in limits]
        subprocess.run(
            [binary(), "install", "--prefix", prefix, *options], check=True, stdout=subprocess.PIPE
        )
        with patch.dict(os.environ, JUPYTER_PATH=f"{prefix}/share/jupyter"):
            yield


@dataclass
class Exchange:
    """The content of a request's reply, and all that was published on the request's behalf."""

    reply: Message
    published: list[Message]

    @property
    def kinds(self) -> list[str]:
        """The published messages' types, with a status given as `busy` or `idle`."""
        return [message["content"].get("execution_state", message["msg_type"]) for message in self.published]

    def contents(self, kind: str) -> list[Message]:
        return [message["content"] for message in self.published if message["msg_type"] == kind]

    @property
    def printed(self) -> str:
        return "".join(stream["text"] for stream in self.contents("stream"))

    @property
    def value(self) -> str | None:
        return next((result["data"]["text/plain"] for result in self.contents("execute_result")), None)


class Kernel:
    """One client's conversation with a running kernel."""

    def __init__(self, manager: KernelManager) -> None:
        self.manager = manager
        # A client's identity is its session's, and not every kernel tells two with one identity apart.
        self.client = BlockingKernelClient()
        self.client.load_connection_info(manager.get_connection_info())
        self.client.start_channels()
        self.client.wait_for_ready(timeout=PATIENCE)

    def megabytes(self, measure: Literal["VmRSS", "VmHWM"]) -> float:
        """The process's memory now, or at its peak. Needs Linux."""
        assert isinstance(self.manager.provisioner, LocalProvisioner)
        status = Path(f"/proc/{self.manager.provisioner.pid}/status").read_text()
        return int(re.findall(rf"{measure}:\s*(\d+) kB", status)[0]) * 1024 / 1e6

    def run(self, code: str, **options: Any) -> Exchange:
        return self.finish(self.client.execute(code, **options))

    def finish(self, request: str) -> Exchange:
        """Waits for the end of the request with this id. Messages about earlier ones are dropped."""
        published = self.published_until_idle(request)
        while (reply := self.client.get_shell_msg(timeout=PATIENCE))["parent_header"]["msg_id"] != request:
            pass
        return Exchange(reply["content"], published)

    def published_until_idle(self, request: str) -> list[Message]:
        published = [self.next_published(request)]
        while published[-1]["content"].get("execution_state") != "idle":
            published.append(self.next_published(request))
        return published

    def next_published(self, request: str, kind: str | None = None) -> Message:
        while True:
            message = self.client.get_iopub_msg(timeout=PATIENCE)
            if message["parent_header"].get("msg_id") == request and kind in (None, message["msg_type"]):
                return message


@contextmanager
def started(name: str = "lithp", **settings: Any) -> Iterator[Kernel]:
    """Starts a registered kernel. The settings are those of a KernelManager."""
    manager = KernelManager(kernel_name=name, **settings)
    manager.start_kernel()
    try:
        kernel = Kernel(manager)
        try:
            yield kernel
        finally:
            kernel.client.stop_channels()
    finally:
        manager.shutdown_kernel(now=True)
