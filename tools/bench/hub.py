"""A class on a real JupyterHub, on loopback: python -m tools.bench.hub ENVIRONMENT [--students N]

ENVIRONMENT is a virtual environment with Lithp's wheel, jupyterhub, jupyter_server and
configurable-http-proxy. Each student gets a server and a kernel. Memory is read from /proc.
"""

import argparse
import json
import os
import re
import secrets
import socket
import subprocess
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from jupyter_client.session import Session
from websocket import create_connection

from tools.bench.report import Table, WrongResultError

PATIENCE = 300
ROUNDS = 10
PAUSE = 0.5
"""Seconds between a student's cells."""
LESSON = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 20)"
RUNAWAY = "(define (hoard x) (hoard (cons x x))) (hoard 0)"


@dataclass(frozen=True)
class Hub:
    address: str
    token: str

    def call(self, method: str, path: str, body: object = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        headers = {"Authorization": f"token {self.token}"}
        request = Request(f"http://{self.address}/{path}", data, headers, method=method)
        with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE) as response:
            return json.loads(response.read() or "null")


class Student:
    """Talks to a kernel as a browser does: by a WebSocket, through the hub's proxy and a server."""

    def __init__(self, hub: Hub, name: str) -> None:
        hub.call("POST", f"hub/api/users/{name}")
        hub.call("POST", f"hub/api/users/{name}/server")
        wait_until(lambda: hub.call("GET", f"hub/api/users/{name}")["server"])
        self.kernel = hub.call("POST", f"user/{name}/api/kernels", {"name": "lithp"})["id"]
        self.socket = create_connection(
            f"ws://{hub.address}/user/{name}/api/kernels/{self.kernel}/channels",
            header=[f"Authorization: token {hub.token}"],
            timeout=PATIENCE,
            http_no_proxy=["127.0.0.1"],
        )

    def seconds(self, code: str, expected: str) -> float:
        """Runs a cell, which must give this value or this kind of error."""
        start = time.perf_counter()
        request = Session().msg("execute_request", {"code": code, "stop_on_error": False})
        self.socket.send(json.dumps(request | {"channel": "shell"}, default=str))
        content: dict[str, Any] = {}
        got = None
        while content.get("execution_state") != "idle":
            message = json.loads(self.socket.recv())
            if message["parent_header"].get("msg_id") == request["msg_id"]:
                content = message["content"]
                got = content.get("ename") or content.get("data", {}).get("text/plain") or got
        if got != expected:
            raise WrongResultError(f"{code} gave {got}, not {expected}")
        return time.perf_counter() - start

    def follow_lesson(self) -> list[float]:
        times = []
        for _ in range(ROUNDS):
            time.sleep(PAUSE)
            times.append(self.seconds(LESSON, "6765"))
        return times

    def run_away(self, lesson_over: threading.Event) -> list[float]:
        times = [self.seconds(RUNAWAY, "OutOfMemory")]
        while not lesson_over.is_set():
            times.append(self.seconds(RUNAWAY, "OutOfMemory"))
        return times

    def megabytes(self) -> tuple[float, float, float]:
        """The kernel's memory now and at its peak, and its server's now."""
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if self.kernel.encode() in (process / "cmdline").read_bytes():
                    server = Path("/proc", str(status(process, "PPid")))
                    sizes = status(process, "VmRSS"), status(process, "VmHWM"), status(server, "VmRSS")
                    now, peak, served = (size * 1024 / 1e6 for size in sizes)
                    return now, peak, served
        raise WrongResultError("a kernel has gone")


def status(process: Path, field: str) -> int:
    return int(re.findall(rf"^{field}:\s*(\d+)", (process / "status").read_text(), flags=re.MULTILINE)[0])


def wait_until(is_ready: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        with suppress(OSError):
            if is_ready():
                return
        time.sleep(0.3)
    raise TimeoutError(f"The hub was not ready in {PATIENCE} seconds.")


def free_address() -> str:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return f"127.0.0.1:{listener.getsockname()[1]}"


@contextmanager
def running_hub(environment: Path) -> Iterator[Hub]:
    """Nobody can log in to this hub, and its servers all run as the present user."""
    hub = Hub(free_address(), secrets.token_hex())
    with TemporaryDirectory(prefix="lithp-hub-") as home:
        settings = {
            "JupyterHub": {
                "bind_url": f"http://{hub.address}",
                "hub_bind_url": f"http://{free_address()}",
                "authenticator_class": "null",
                "spawner_class": "simple",
                "services": [{"name": "bench", "api_token": hub.token}],
                "load_roles": [
                    {
                        "name": "teacher",
                        "services": ["bench"],
                        "scopes": ["admin:users", "admin:servers", "access:servers"],
                    }
                ],
            },
            "ConfigurableHTTPProxy": {"api_url": f"http://{free_address()}"},
            "SimpleLocalProcessSpawner": {"home_dir_template": f"{home}/{{username}}"},
            "Spawner": {"args": ["--allow-root"] * (os.geteuid() == 0), "http_timeout": PATIENCE},
        }
        Path(home, "hub.json").write_text(json.dumps(settings))
        variables = os.environ | {"PATH": f"{environment / 'bin'}{os.pathsep}{os.environ['PATH']}"}
        command = [str(environment / "bin/jupyterhub"), "--config=hub.json"]
        with Path(home, "log").open("w") as log:
            process = subprocess.Popen(command, cwd=home, env=variables, stdout=log, stderr=log)
        try:
            wait_until(lambda: process.poll() is not None or hub.call("GET", "hub/api"))
            yield hub
        except Exception:
            print(Path(home, "log").read_text()[-4000:])
            raise
        finally:
            process.terminate()
            process.wait()


def measure(students: list[Student]) -> None:
    careless, *others = students
    table = Table(f"Milliseconds for a cell, with {len(students)} students.", "cell", "median", "worst")

    def report(name: str, times: list[float]) -> None:
        table.row(name, f"{median(times) * 1000:.0f}", f"{max(times) * 1000:.0f}")

    with ThreadPoolExecutor(len(students)) as pool:

        def lesson() -> list[float]:
            return [each for times in pool.map(Student.follow_lesson, others) for each in times]

        report("all at work", lesson())
        lesson_over = threading.Event()
        runaway = pool.submit(careless.run_away, lesson_over)
        try:
            report("while one runs away", lesson())
        finally:
            lesson_over.set()
        report("the runaway itself", runaway.result())
    careless.seconds(LESSON, "6765")

    table = Table("Megabytes.", "student", "kernel", "its peak", "server")
    typical = (median(sizes) for sizes in zip(*map(Student.megabytes, others), strict=True))
    table.row("median", *(f"{size:.0f}" for size in typical))
    table.row("the runaway", *(f"{size:.0f}" for size in careless.megabytes()))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.bench.hub", description=__doc__)
    parser.add_argument("environment", type=Path)
    parser.add_argument("--students", type=int, default=30)
    options = parser.parse_args()
    if options.students < 2:
        parser.error("--students must be at least 2")
    if not (options.environment / "bin/jupyterhub").exists():
        parser.error(f"{options.environment} has no bin/jupyterhub")
    with running_hub(options.environment.absolute()) as hub:
        measure([Student(hub, f"student{number}") for number in range(options.students)])


if __name__ == "__main__":
    main()
