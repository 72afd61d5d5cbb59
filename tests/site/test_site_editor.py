"""The editor, on a site."""

import pytest
from lecturer import SHOP, Lecturer, give_the_lesson

from tools import lite

pytestmark = [pytest.mark.browser, pytest.mark.wasm]


def test_a_lesson_with_the_editor(page, address):
    teacher = Lecturer(lite.visit(page, address).page)
    teacher.begin("lesson.ipynb", *SHOP)
    give_the_lesson(teacher)
