"""A site is published again, and its students come back, in Chromium."""

import json
import os
from pathlib import Path

import pytest
from playwright.sync_api import expect
from teacher import PRINTED, lesson, write

from tools import lite, site

pytestmark = [pytest.mark.browser, pytest.mark.wasm, pytest.mark.timeout(1800)]

# All that a browser held after a visit to a site of release fb8479d. It is never recorded again.
# Each lesson was lesson("'first"). The student ran ran.ipynb, and added the cell 'mine to the others, saving
# worn.ipynb so often that no checkpoint of the lesson is left.
RELEASED = json.loads(Path(__file__).with_name("released-storage.json").read_text(encoding="utf-8"))
RESTORE = """async databases => {
    for (const [name, { version, stores }] of Object.entries(databases)) {
        const opening = indexedDB.open(name, version);
        opening.onupgradeneeded = () => {
            for (const [store, items] of Object.entries(stores)) {
                const made = opening.result.createObjectStore(store);
                for (const [key, value] of Object.entries(items)) made.put(value, key);
            }
        };
        await new Promise(resolve => opening.onsuccess = resolve);
        opening.result.close();
    }
}"""
NAMES = ["ran.ipynb", "edited.ipynb", "steady.ipynb", "worn.ipynb", "read.ipynb"]
FIRST = dict.fromkeys([*NAMES, "withdrawn/task.ipynb"], lesson("'first")) | {"tools.scm": "'first"}
SECOND = dict.fromkeys([*NAMES, "added.ipynb"], lesson("'second")) | {"tools.scm": "'second"}
SECOND["steady.ipynb"] = FIRST["steady.ipynb"]


def publish(folder, files, output, first):
    site.build(write(folder, files), "--output", output, "--first", first)


@pytest.fixture(scope="module")
def second_edition(tmp_path_factory):
    folder = tmp_path_factory.mktemp("second")
    publish(folder / "lessons", SECOND, folder / "site", "added.ipynb")
    return folder / "site"


def opened(student, path):
    """The cells after the one that every lesson starts with."""
    student.open(path)
    return student.sources()[1:]


def notices(page, text):
    return page.get_by_role("alert").filter(has_text=text)


def test_a_second_edition_reaches_a_warm_cache_and_an_edited_copy_is_kept(page, tmp_path, second_edition):
    publish(tmp_path / "first", FIRST, tmp_path / "site", "read.ipynb")
    # A browser keeps an old file in its cache for longer than a new one.
    for path in (tmp_path / "site").rglob("*"):
        os.utime(path, (1e9, 1e9))
    host = tmp_path / "host"
    host.symlink_to(tmp_path / "site")
    with lite.served(host) as address:
        student = lite.visit(page, address)
        student.open("ran.ipynb")
        student.select(1)
        student.command("notebook:run-cell-and-select-next")
        student.command("docmanager:save")
        for path in ["withdrawn/task.ipynb", "steady.ipynb", "edited.ipynb"]:
            student.open(path)
            assert student.run('(load "../tools.scm")' if "/" in path else '(load "tools.scm")') == "first"
            page.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
        mine = ["'first", '(load "tools.scm")']

        host.unlink()
        host.symlink_to(second_edition)
        page.goto("about:blank")
        page.goto(f"{address}lab/index.html?reset")
        student.ready()
        assert page.evaluate("jupyterapp.shell.currentWidget.context.path") == "added.ipynb"
        assert student.run('(load "tools.scm")') == "second"
        assert opened(student, "read.ipynb") == opened(student, "ran.ipynb") == ["'second"]
        assert opened(student, "steady.ipynb") == opened(student, "edited.ipynb") == mine
        assert opened(student, "withdrawn/task.ipynb") == ["'first", '(load "../tools.scm")']
        assert student.run("'saved") == "saved"
        assert student.names() == {*SECOND, "withdrawn", "edited (newer version).ipynb"}
        notices(page, "a newer version of edited.ipynb").get_by_role("button", name="Open It").click()
        page.wait_for_function(
            "jupyterapp.shell.currentWidget.context.path == 'edited (newer version).ipynb'"
        )
        assert student.ready().sources()[1:] == ["'second"]

        student.reload()
        assert opened(student, "edited.ipynb") == mine
        assert student.names() == {*SECOND, "withdrawn", "edited (newer version).ipynb"}
        assert notices(page, "newer version").count() == 0

        # A third edition takes the place of an offer that is neither edited nor open.
        host.unlink()
        host.symlink_to(tmp_path / "site")
        lite.visit(page, f"{address}lab/index.html?reset")
        assert opened(student, "edited.ipynb") == mine
        assert opened(student, "edited (newer version).ipynb") == ["'first"]
        student.run("'annotated")
        student.command("docmanager:save")

        host.unlink()
        host.symlink_to(second_edition)
        student.reload()
        assert opened(student, "edited.ipynb") == mine
        assert opened(student, "edited (newer version).ipynb") == ["'first", "'annotated"]
        assert opened(student, "edited (newer version 2).ipynb") == ["'second"]

        page.context.set_offline(True)
        assert "(load" in student.read("steady.ipynb")


def test_work_saved_by_the_last_release_opens(page, second_edition):
    with lite.served(second_edition) as address:
        page.goto(f"{address}jupyter-lite.json")
        page.evaluate(RESTORE, RELEASED)
        student = lite.visit(page, address)
        for path in ["edited.ipynb", "worn.ipynb", "source/week1/task.ipynb"]:
            assert opened(student, path) == ["'first", "'mine"]
            assert student.shown(2) == "mine"
        assert opened(student, "steady.ipynb")[:2] == ["'first", "'mine"]
        assert student.shown(0) == PRINTED, "the release's commas are taken out"
        assert student.run('(read-line (open-input-file "made.txt"))') == '"λ made"'
        assert opened(student, "ran.ipynb") == ["'second"]
        assert opened(student, "uploaded.ipynb") == ["'uploaded"]
        assert student.read("Untitled Folder/notes.scm") == "; café"
        offers = {"edited (newer version).ipynb", "worn (site's version).ipynb"}
        assert student.names() == {
            *SECOND,
            *offers,
            "source",
            "made.txt",
            "uploaded.ipynb",
            "Untitled Folder",
        }
        expect(notices(page, "The site's worn.ipynb is not the same as yours")).to_be_visible()
        assert opened(student, "worn (site's version).ipynb") == ["'second"]
