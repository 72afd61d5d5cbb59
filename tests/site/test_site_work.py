"""No work is lost on the site, in Chromium."""

import json
import zipfile

import nbformat
import pytest
from playwright.sync_api import expect
from teacher import BLANK, PRINTED, lesson

from tools import lite

pytestmark = [pytest.mark.browser, pytest.mark.wasm, pytest.mark.timeout(1800)]
WARNING = "This browser may delete your work"


@pytest.fixture(scope="module")
def shared_student(chromium, address):
    return lite.visit(lite.page_in(chromium), address + BLANK)


@pytest.fixture
def student(shared_student, request):
    """A student with a new notebook, in a new folder that the file browser shows. The page is shared."""
    student, folder = shared_student, request.node.name[:40]
    student.page.keyboard.press("Escape")
    student.files("save", folder, {"type": "directory"})
    student.write(f"{folder}/work.ipynb", lesson())
    student.open(f"{folder}/work.ipynb")
    student.page.evaluate("path => jupyterapp.commands.execute('filebrowser:go-to-path', { path })", folder)
    student.folder = folder
    return student


def rename(student, old, new):
    student.listed(old).click(button="right")
    student.page.locator('.lm-Menu-item[data-command="filebrowser:rename"]').click()
    student.page.locator(".jp-DirListing-editor").fill(new)
    student.page.keyboard.press("Enter")


def answer(student, question, button):
    dialog = student.page.locator(".jp-Dialog")
    expect(dialog).to_contain_text(question)
    dialog.locator("button", has_text=button).click()


def wait_until_saved(student, path, text):
    holds = """([path, text]) => {
        jupyterapp.serviceManager.contents.get(path, { content: true, format: 'text' })
            .then(file => window.isSaved = file.content.includes(text));
        return window.isSaved;
    }"""
    student.page.evaluate("window.isSaved = false")
    student.page.wait_for_function(holds, arg=[path, text], polling=50)


def test_renaming_to_a_taken_name_asks_first(student):
    one, two = f"{student.folder}/one.scm", f"{student.folder}/two.scm"
    student.write(one, "1")
    student.write(two, "2")
    rename(student, "one.scm", "two.scm")
    answer(student, "already exists", "Cancel")
    assert [student.read(one), student.read(two)] == ["1", "2"]
    rename(student, "one.scm", "two.scm")
    answer(student, "already exists", "Overwrite")
    wait_until_saved(student, two, "1")
    assert student.names(student.folder) == {"two.scm", "work.ipynb"}


def test_other_renames_that_would_lose_a_file_are_refused(student):
    mine = f"{student.folder}/mine.scm"
    student.write(mine, "mine")
    for name, refusal in [
        ("lib/untitled.scm", "site's own"),
        ("week1", "site's own"),
        ("100%.scm", "cannot have %"),
    ]:
        with pytest.raises(Exception, match=refusal):
            student.files("rename", mine, name)
    student.files("rename", mine, mine)
    assert [student.read(mine), student.read("lib/untitled.scm")] == ["mine", "'shelved"]
    student.files("rename", student.folder, "moved")
    assert student.read("moved/mine.scm") == "mine"


def test_a_new_file_takes_no_name_that_is_in_use(student):
    uploads = {
        "Untitled.ipynb": lesson("'uploaded"),
        "Untitled1.ipynb": lesson("'too"),
        "untitled.txt": "café",
    }
    for name, text in uploads.items():
        student.upload(name, text.encode())
        student.listed(name).wait_for()
    made = [
        student.files("newUntitled", {"path": student.folder, **options})["name"]
        for options in [{"type": "notebook"}, {"type": "file", "ext": "txt"}]
    ]
    assert made == ["Untitled2.ipynb", "untitled1.txt"]
    assert nbformat.reads(student.download("Untitled.ipynb"), 4).cells[-1].source == "'uploaded"
    assert student.download("untitled.txt").decode() == "café"
    student.open(f"{student.folder}/Untitled.ipynb")
    assert student.shown(0) == PRINTED


def test_a_download_has_what_is_on_the_screen(student):
    student.add("'unsaved")
    notebook = nbformat.reads(student.download("work.ipynb"), 4)
    nbformat.validate(notebook)
    assert notebook.cells[-1].source == "'unsaved"
    assert notebook.cells[0].outputs[0].text == PRINTED


def test_one_command_downloads_all_of_a_students_work(student):
    student.run('(with-output-to-file "λ.txt" (lambda () (display "café")))')
    student.upload("bytes.bin", bytes(range(256)))
    student.listed("bytes.bin").wait_for()
    student.add("'unsaved")
    student.page.get_by_role("menuitem", name="File", exact=True).click()
    with student.page.expect_download() as download:
        student.page.get_by_role("menuitem", name="Download All My Work").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        assert archive.testzip() is None
        folder = zipfile.Path(archive, f"{student.folder}/")
        assert (folder / "λ.txt").read_bytes().decode() == "café"
        assert (folder / "bytes.bin").read_bytes() == bytes(range(256))
        assert json.loads((folder / "work.ipynb").read_bytes())["cells"][-1]["source"] == "'unsaved"


def test_two_files_written_in_turn_are_not_saved_at_each_write(student):
    student.page.evaluate("""() => {
        window.saves = [];
        const { fileChanged } = jupyterapp.serviceManager.contents;
        fileChanged.connect((_, { newValue }) => saves.push(newValue?.name));
    }""")
    writing = """(define a (open-output-file "a")) (define b (open-output-file "b"))
        (do ((i 0 (+ i 1))) ((= i 2000)) (display "a" a) (display "b" b))
        (string-length (read-line (open-input-file "./a")))"""
    assert student.run(writing) == "2000"
    assert student.run('(display "!" (open-output-file "b" #t))') == ""
    assert student.read(f"{student.folder}/b") == "b" * 2000 + "!"
    assert student.page.evaluate("saves").count("a") < 10


def test_a_reload_keeps_a_running_cell_a_closed_file_and_the_old_text_of_an_open_one(student):
    for name in ["closed", "opened"]:
        student.write(f"{student.folder}/{name}", "old")
    looping = """(define opened (open-output-file "opened")) (display "half" opened) (sleep 1)
        (with-output-to-file "closed" (lambda () (display "new ") (display "text")))
        (display "begun")
        (let spin () (spin))"""
    student.start(looping).get_by_text("begun").wait_for()
    student.reload()
    student.open(f"{student.folder}/work.ipynb")
    assert student.sources()[-1] == looping
    assert [student.read(f"{student.folder}/{name}") for name in ["closed", "opened"]] == ["new text", "old"]


def test_saves_that_overlap_are_no_conflict(student):
    student.page.wait_for_timeout(600)
    student.page.evaluate("""async () => {
        const { context } = jupyterapp.shell.currentWidget, saves = [];
        for (let i = 0; i < 40; i++) saves.push(context.save()), await new Promise(go => setTimeout(go));
        await Promise.all(saves);
    }""")
    assert student.page.locator(".jp-Dialog").count() == 0


@pytest.mark.parametrize("is_granted", [False, True])
def test_the_page_asks_for_persistent_storage_and_says_if_it_is_refused(page, address, is_granted):
    page.add_init_script(
        f"navigator.storage.persist = async () => (window.asked = true, {json.dumps(is_granted)})"
    )
    student = lite.visit(page, address + BLANK)
    page.wait_for_function("window.asked")
    student.run("'mine")
    expect(page.get_by_role("alert").get_by_text(WARNING)).to_have_count(0 if is_granted else 1)
    if not is_granted:
        with page.expect_download() as download:
            page.get_by_role("button", name="Download All My Work").click()
        assert zipfile.ZipFile(download.value.path()).namelist() == ["week 1/blank.ipynb"]
