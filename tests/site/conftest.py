"""One site for the whole run, and one browser for each file of tests."""

import os
import shutil

import nbformat
import pytest
from playwright.sync_api import expect
from teacher import lesson, write

from tools import ROOT, lab, lite, notebooks, site

expect.set_options(timeout=lab.PATIENCE * 1000)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The course, with a few files more."""
    folder = shutil.copytree(ROOT / "notebooks", tmp_path_factory.mktemp("teacher") / "lessons")
    files = {
        "week 1/blank.ipynb": nbformat.writes(notebooks.from_cells("", kernel="lithp-scheme")),
        "week 1/tools.scm": '(define greeting "café")'.encode("cp1252"),
        "lib/untitled.scm": "'shelved",
        "week1/lesson.ipynb": lesson(),
        "week2/lesson.ipynb": lesson(),
        "week2/here.scm": "'week2",
    }
    site.build(write(folder, files), "--output", folder / "site")
    return folder / "site"


@pytest.fixture
def copy_of_site(built, tmp_path):
    """Its files are links to the shared site's, so they may be replaced but not changed."""
    return shutil.copytree(built, tmp_path / "site", copy_function=os.link)


@pytest.fixture(scope="session")
def address(built):
    with lite.served(built) as address:
        yield address


@pytest.fixture(scope="module")
def chromium():
    with lite.browser() as chromium:
        yield chromium


@pytest.fixture
def page(chromium):
    page = lite.page_in(chromium)
    yield page
    page.context.close()
