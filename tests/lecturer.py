"""What a teacher does with the editor, and the lesson that must go alike in every front end."""

import nbformat
from playwright.sync_api import expect

from tools import lab, lite, notebooks

expect.set_options(timeout=lab.PATIENCE * 1000)
SHOP = ["(define (price) 3)", "(* 10 (price))", "%%live\n(* 111 (price))", "(define (price) 4)"]
OUT_OF_DATE = "Out of date: price was defined again in [4]."
ENDED = "Ended: this kernel is not following the cell."


class Lecturer(lite.Student):
    def write_notebook(self, name, *cells, kernel="lithp"):
        content = nbformat.from_dict(notebooks.from_cells(*cells))
        content.metadata.kernelspec.name = kernel
        self.files("save", name, {"type": "notebook", "format": "json", "content": content})

    def begin(self, name, *cells):
        self.write_notebook(name, *cells)
        self.open(name)
        self.settle()

    def on_cell(self, index, command):
        """The cell is made active in the same step, since another may take the focus back."""
        doing = f"""async ([index, command]) => {{
            {lab.PANEL}.content.activeCellIndex = index;
            {lab.PANEL}.content.deselectAll();
            await window.jupyterapp.commands.execute(`notebook:${{command}}`);
        }}"""
        self.page.evaluate(doing, [index, command])

    def run_cells(self, *indices):
        for index in indices:
            self.on_cell(index, "run-cell")

    def cell(self, index):
        return self.page.locator(".jp-Notebook:visible .jp-Cell").nth(index)

    def edit(self, index, source):
        setting = f"([index, source]) => {lab.PANEL}.model.cells.get(index).sharedModel.setSource(source)"
        self.page.evaluate(setting, [index, source])

    def save(self):
        self.page.evaluate(f"{lab.PANEL}.context.save()")

    def dialect(self):
        self.settle()
        return self.page.locator(".lithp-dialect:visible").inner_text()


def give_the_lesson(teacher):
    """On a notebook of SHOP that has not been run."""
    page = teacher.page
    teacher.settle()
    teacher.run_cells(0, 1, 2, 3)
    assert teacher.marks() == [[], [OUT_OF_DATE], [], []]
    expect(teacher.cell(2).locator(".cm-line span").first).to_have_text("%%live")

    teacher.cell(1).get_by_role("button", name="Out of date").click()
    expect(teacher.cell(1).locator(".jp-OutputArea-output")).to_have_text("40")
    assert teacher.marks() == [[], [], [], []]
    page.get_by_text("As next reader").locator("visible=true").click()
    expect(page.get_by_text("The next reader gets another result in 1 cell.")).to_be_visible()
    assert teacher.marks()[1][0].split()[-6:] == ["Here", "40", "The", "next", "reader", "30"]

    teacher.on_cell(2, "cut-cell")
    teacher.run_cells(0)
    teacher.on_cell(2, "paste-cell-below")
    teacher.settle()
    assert teacher.shown(3).endswith("now  333\nwas  444")

    teacher.on_cell(0, "delete-cell")
    assert teacher.marks()[2] == ["Relies on the ghost price: no cell holds its definition."]
    assert teacher.dialect() == "lithp"
    teacher.run("%dialect dynamic\n1")
    assert (teacher.dialect(), teacher.marks()[3]) == ("dynamic", ["dynamic"])
