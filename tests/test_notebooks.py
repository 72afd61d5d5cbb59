"""The course, and the command that refreshes it."""

import nbformat
import pytest

from tools import notebooks


@pytest.mark.parametrize("path", notebooks.course(), ids=lambda path: path.stem)
def test_a_new_kernel_gives_the_saved_outputs(path):
    saved = notebooks.read(path)
    fresh = notebooks.executed(saved, path.parent)
    assert notebooks.surprises(fresh) == []
    for before, after in zip(saved.cells, fresh.cells, strict=True):
        hint = f"`make notebooks` refreshes the outputs. The cell is:\n{before.source}"
        assert after.get("outputs") == before.get("outputs"), hint


def test_refreshing_gives_the_same_bytes_every_time(tmp_path):
    paths = [tmp_path / "first.ipynb", tmp_path / "second.ipynb"]
    for path in paths:
        nbformat.write(
            notebooks.from_cells("(print 1) (sleep 0.2) (print 2)", "%%diagram\n(define x '(1))"), path
        )
        assert notebooks.refresh(path)
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert notebooks.read(paths[0]).cells[0].outputs[0].text == "1\n2\n"


def test_a_cell_must_fail_exactly_when_it_is_tagged_to(tmp_path):
    notebook = notebooks.from_cells("(car 1)", "(car 2)", "3")
    for cell in notebook.cells[1:]:
        cell.metadata.tags = ["raises-exception"]
    untagged, in_vain = notebooks.surprises(notebooks.executed(notebook, tmp_path))
    assert untagged.startswith("cell 1 failed with WrongType")
    assert in_vain == "cell 3 is tagged raises-exception, but did not fail"
