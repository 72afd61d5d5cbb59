"""The faults of JupyterLite and JupyterLab that the site wraps, on a page without the wrappers.

When one of these tests fails, the fault has been mended: delete the test, and the wrapper that it names.
"""

import json
import os
import shutil
import tarfile
from importlib.resources import files

import pytest
from teacher import PRINTED, lesson

from tools import lab, lite

pytestmark = [pytest.mark.browser, pytest.mark.wasm, pytest.mark.timeout(1800)]
WRAPPERS = [
    "lithp-site:drive",
    "lithp-site:mends",
    "lithp-site:opening",
    "lithp-site:saving",
    "lithp-site:work",
]


@pytest.fixture(scope="module")
def plain_site(built, tmp_path_factory):
    site = shutil.copytree(built, tmp_path_factory.mktemp("plain") / "site", copy_function=os.link)
    settings = json.loads((site / "jupyter-lite.json").read_text())
    settings["jupyter-config-data"]["disabledExtensions"] = WRAPPERS
    for extension in settings["jupyter-config-data"]["federated_extensions"]:
        extension.pop("disabledExtensions", None)
    (site / "jupyter-lite.json").unlink()
    (site / "jupyter-lite.json").write_text(json.dumps(settings))
    return site


@pytest.fixture(scope="module")
def student(chromium, plain_site):
    with lite.served(plain_site) as address:
        yield lite.visit(lite.page_in(chromium), f"{address}lab/index.html?path=week1/lesson.ipynb")


def test_drive_get_is_needed_for_outputs_in_lines(student):
    student.open("week1/lesson.ipynb")
    assert student.shown(0) == PRINTED.replace("\ntwo", "\n,two")


def test_drive_get_is_needed_to_download_an_upload(student):
    student.upload("upload.txt", b"plain")
    assert student.download("upload.txt") == b"cGxhaW4="


def test_drive_rename_is_needed(student):
    student.write("one", "1")
    student.write("two", "2")
    student.files("rename", "one", "two")
    assert student.read("two") == "1"


def test_drive_new_untitled_is_needed(student):
    student.write("Untitled.ipynb", lesson())
    assert student.files("newUntitled", {"type": "notebook"})["path"] == "Untitled.ipynb"


def test_published_js_and_editions_js_are_needed(student, plain_site):
    file = plain_site / "files/lib/untitled.scm"
    for text in ["first", "second"]:
        file.unlink()
        file.write_text(text)
        os.utime(file, (len(text), len(text)))
        assert student.read("lib/untitled.scm") == "first"


def test_saving_js_is_needed(student):
    student.open("week 1/blank.ipynb")
    student.run("'unsaved")
    student.command("docmanager:show-in-file-browser")
    assert b"unsaved" not in student.download("blank.ipynb")


def test_mends_js_is_needed_for_input_boxes(student):
    student.open("week 1/blank.ipynb")
    assert student.stop("(read)") == "Interrupted"
    assert student.page.locator(".jp-Stdin-input").count() == 1


def test_mends_js_is_needed_for_sessions(student):
    starting = """path => jupyterapp.serviceManager.sessions
        .startNew({ path, name: 'same', type: 'notebook', kernel: { name: 'lithp' } }).then(({ id }) => id)"""
    assert student.page.evaluate(starting, "week1/same") == student.page.evaluate(starting, "week2/same")


def test_opening_js_is_needed_for_phones_and_the_drive_for_withdrawn_folders(student, plain_site):
    student.write("week2/mine.scm", "mine")
    listing = plain_site / "api/contents/all.json"
    folder = json.loads(listing.read_text())
    folder["content"] = [entry for entry in folder["content"] if entry["name"] != "week2"]
    listing.unlink()
    listing.write_text(json.dumps(folder))
    student.page.evaluate(
        "fetch('../api/contents/all.json', { cache: 'reload' }).then(reply => reply.text())"
    )
    student.page.set_viewport_size({"width": 390, "height": 800})
    lite.visit(student.page, student.page.url.partition("?")[0] + "?path=01-tour.ipynb")
    assert student.page.evaluate(f"{lab.PANEL}.node.clientWidth") < 300
    assert "week2" not in student.names()


def test_keep_settings_out_of_caches_is_needed():
    [app] = files("jupyterlite_core").glob("*.tgz")
    with tarfile.open(app) as archive:
        assert b"fetch(liteUrl)" in archive.extractfile("package/config-utils.js").read()
