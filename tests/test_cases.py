"""The cases about cells and the top level, through the real kernel. See docs/architecture.md."""

import pytest

from tools import ROOT

CASES = ("\n" + (ROOT / "tests/cases/notebook.cases").read_text(encoding="utf-8")).split("\n== ")[1:]


def exact(text):
    return " ".join(text.split())


def plain(text):
    return exact(text.upper().replace("()", "NIL"))


def assert_gives(cells, expected, spelled):
    value, _, prints = map(spelled, expected.partition("; prints"))
    last = cells[-1]
    got = spelled(last.value or "")
    if last.reply["status"] == "error":
        assert value == spelled(f"error {last.reply['ename']}"), last.reply["evalue"]
    elif value.endswith("..."):
        assert got.startswith(value.removesuffix("..."))
        assert "..." in got
    else:
        assert got == value
    if prints or last.reply["status"] == "ok":
        assert spelled("".join(cell.printed for cell in cells)) == prints


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.partition("\n")[0])
def test_case(kernel, case):
    program, *results = case.partition("\n")[2].split("\n=> ")
    assert results
    for dialects, expected in (result.split(":", 1) for result in results):
        for place, dialect in enumerate(dialects.split()):
            assert kernel.run(f"%reset\n%dialect {dialect}").reply["status"] == "ok"
            cells = [kernel.run(cell, allow_stdin=False) for cell in program.split("\n--\n")]
            assert_gives(cells, expected, plain if place else exact)
