"""The cases about cells and the top level, through the real kernel. See core/src/tests/cases.rs."""

import pytest

from tools.kernel import ROOT

CASES = ("\n" + (ROOT / "tests/cases/notebook.cases").read_text(encoding="utf-8")).split("\n== ")[1:]


def plain(text):
    return " ".join(text.upper().replace("()", "NIL").split())


def assert_gives(cells, expected):
    value, _, prints = map(plain, expected.partition("; prints"))
    last = cells[-1]
    if last.reply["status"] == "error":
        assert value in ("ERROR", plain(f"error {last.reply['ename']}")), last.reply["evalue"]
        return
    got = plain(last.value or "")
    if value.endswith("..."):
        assert got.startswith(value.removesuffix("..."))
        assert "..." in got
    else:
        assert got == value
    assert plain("".join(cell.printed for cell in cells)) == prints


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.partition("\n")[0])
def test_case(kernel, case):
    program, *results = case.partition("\n")[2].split("\n=> ")
    assert results
    for dialects, expected in (result.split(":", 1) for result in results):
        for dialect in dialects.split():
            assert kernel.run(f"%reset\n%dialect {dialect}").reply["status"] == "ok"
            assert_gives([kernel.run(cell, allow_stdin=False) for cell in program.split("\n--\n")], expected)
