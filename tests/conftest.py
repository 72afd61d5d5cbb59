import os
import subprocess

import pytest

from tools import lab, toolchain
from tools.kernel import PATIENCE, binary, registered, started


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail the run if any test is skipped")


def pytest_runtest_setup(item):
    if item.get_closest_marker("browser") and lab.chromium() is None:
        pytest.skip("the browser tests need Chromium: put it on the path, or name it in CHROMIUM")
    if item.get_closest_marker("wasm") and not (
        os.environ.get("LITHP_WASM") or toolchain.find(toolchain.WASM)
    ):
        pytest.skip("the site's tests need Rust for WebAssembly, which `make site` installs")


def pytest_sessionfinish(session):
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if session.config.getoption("--no-skips") and reporter.stats.get("skipped"):
        reporter.write_line("\nTests were skipped, which --no-skips forbids.", red=True)
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session", autouse=True)
def jupyter(tmp_path_factory):
    """A Jupyter that knows the kernel under test, and none of the user's settings or files."""
    home = tmp_path_factory.mktemp("jupyter")
    with pytest.MonkeyPatch.context() as patch, registered():
        for variable in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
            patch.setenv(variable, str(home / variable.lower()))
        yield


@pytest.fixture
def kernel():
    with started() as kernel:
        yield kernel


@pytest.fixture
def lithp():
    """Runs the command to its end."""

    def run(*arguments, stdin="", **options):
        command = [binary(), *arguments]
        return subprocess.run(
            command, input=stdin, capture_output=True, encoding="utf-8", timeout=PATIENCE, **options
        )

    return run
