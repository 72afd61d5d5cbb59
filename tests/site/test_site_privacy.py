"""The less obvious signs of a private file."""

import json
import zipfile

import pytest

from web.lithp_site import privacy

UNCLEARED = json.dumps({"cells": [{"metadata": {"nbgrader": {"solution": True}}}]})


@pytest.mark.parametrize("name", ["submitted.bak", "source_old", "feedback-2025", "teach"])
def test_a_copy_of_a_private_folder_is_private(tmp_path, name):
    (tmp_path / "nbgrader_config.py").write_text('c.CourseDirectory.submitted_directory = (\n"teach")')
    for folder in (name, "source-code"):
        (tmp_path / folder).mkdir()
    assert privacy.of_place(tmp_path / name)
    assert not privacy.of_place(tmp_path / "source-code")


@pytest.mark.parametrize("name", ["PS1SOLUTIONs.lisp", "GRADEs.md", "hwsoln.lisp", "nbgrader_config.py"])
def test_a_name_is_private_however_it_is_spelled(name):
    assert privacy.of_name(name)


@pytest.mark.parametrize(
    "text", ["; START KEY", "#| begin solution |#", "BEGIN\\tSOLUTION", "BEGIN&nbsp;SOLUTION", UNCLEARED]
)
def test_a_marker_is_found_in_any_file_and_in_an_archive(tmp_path, text):
    (tmp_path / "nbgrader_config.py").write_text('c.ClearSolutions.begin_solution_delimeter = "START KEY"')
    for contents, is_private in [(text, True), ("(begin solution)", False)]:
        (tmp_path / "a.bak").write_text(contents)
        with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("a.lisp", contents)
        assert [bool(privacy.of_contents(tmp_path / name)) for name in ("a.bak", "a.zip")] == [is_private] * 2
