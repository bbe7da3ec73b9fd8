"""A lecturer and her students, for the tests of assigning and grading."""

import csv
import json
import tempfile
import zipfile
from copy import deepcopy
from functools import cache
from pathlib import Path

import nbformat
import openpyxl
from click.testing import CliRunner
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.api import Gradebook

from demolib.cli import main

PICTURE = (  # one white pixel
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg=="
)
# A sheet as a lecturer would write it, without any of nbgrader's metadata.
OWN_SHEET = {
    "title": "# Sheet A1: ratios",
    "imports": "import demolib as dl",
    "first": "## A.1 A ratio (2 points)\n\nHow many men per 100 women?",
    "ratio": "men, women = 95, 100\nratio = ...\n### BEGIN SOLUTION\nratio = 100 * men / women\n"
    "### END SOLUTION",
    "test-1": "### BEGIN HIDDEN TESTS\nfrom demolib.course import add_task, check\n"
    'add_task("A.1", 95, tolerance=0.01, mistakes={"That is women per 100 men.": 105.26})\n'
    'assert check("A.1", ratio)\n### END HIDDEN TESTS',
    "second": "## A.2 Your country (3 points)\n\nHow many women? Add the number in extra.txt.",
    "country": 'my_country = "Peru"\nmy_year = 2020  # any from 1990 to 2020\n\n'
    "home = dl.country(my_country)",
    "women": "total = ...\n### BEGIN SOLUTION\n"
    'total = home.population.loc[my_year, "female"].sum() + int(open("extra.txt").read())\n'
    "### END SOLUTION",
    "test-2": 'assert total is not ..., "Answer first."\n### BEGIN HIDDEN TESTS\n'
    'secret_value = dl.country(my_country).population.loc[my_year, "female"].sum() + 7\n'
    'assert abs(total - secret_value) < 1, f"expected {secret_value}"\n### END HIDDEN TESTS',
    "third": "## A.3 Why? (4 points)\n\nExplain.",
    "why": "**Model answer.** Because of the zebras.",
}


def demolib(*arguments, code=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


def write_own_sheet(course, cells=OWN_SHEET):
    def cell(name, text):
        prose = text.startswith(("# ", "## ", "**"))
        return (new_markdown_cell if prose else new_code_cell)(text, id=name)

    folder = course / "solutions" / "A1"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "extra.txt").write_text("7")
    nbformat.write(new_notebook(cells=[cell(*each) for each in cells.items()]), folder / "my.ipynb")


@cache
def empty_gradebook():
    """Making one takes seconds."""
    with tempfile.TemporaryDirectory() as folder:
        Gradebook(f"sqlite:///{folder}/gradebook.db", "demolib").close()
        return Path(folder, "gradebook.db").read_bytes()


def begin_course(course, sheets):
    if "A1" in sheets:
        write_own_sheet(course)
        (course / "gradebook.db").write_bytes(empty_gradebook())


def new_course(folder, students, sheets, *options):
    """`students` are ids, or rows of id;first name;last name."""
    course = folder / "course"
    begin_course(course, sheets)
    roster = folder / "roster.csv"
    roster.write_text("\n".join(["id;Vorname;Nachname", *students]), "utf-8")
    demolib("assign", course, "--roster", roster, "--sheets", sheets, *options)
    return course


class Work:
    """A student's copy of her handout."""

    def __init__(self, course, student, sheet, solved=True):
        self.course, self.student, self.sheet = course, student, sheet
        path = course / "handouts" / student / sheet / f"{sheet}_sheet.ipynb"
        self.notebook = json.loads(path.read_bytes())
        self.cells = self.notebook["cells"]
        hers = course / "model_answers" / student / path.name
        (worked,) = (course / "solutions" / sheet).glob("*.ipynb")
        worked = hers if hers.exists() and solved != "public" else worked
        solutions = {cell.id: cell.source for cell in nbformat.read(worked, 4).cells}
        for cell in self.cells:
            cell["source"] = "".join(cell["source"])
            if solved and cell["metadata"].get("nbgrader", {}).get("solution"):
                mine = cell["cell_type"] == "code"
                cell["source"] = solutions[cell["id"]] if mine else "My thoughts."

    def __getitem__(self, name):
        return next(cell for cell in self.cells if cell["id"] == name)

    def add(self, source, after, kind=new_code_cell):
        self.cells.insert(self.cells.index(self[after]) + 1, dict(kind(source)))

    def copy(self, name, **changes):
        twin = deepcopy(self[name]) | {"id": "twin"} | changes
        self.cells.insert(self.cells.index(self[name]) + 1, twin)

    def strip(self):
        self.notebook.update(metadata={}, nbformat_minor=0)
        for cell in self.cells:
            cell["metadata"] = {}
            del cell["id"]

    def text(self):
        return json.dumps(self.notebook)

    def hand_in(self, name=None, by=None):
        path = self.course / "submitted" / (by or self.student)
        path /= name or f"{self.sheet}_sheet.ipynb"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(self.text())
        return path


def grades(course):
    with (course / "grades.csv").open(encoding="utf-8", newline="") as file:
        return {(row["student"], row["sheet"]): row for row in csv.DictReader(file)}


def totals(course):
    with (course / "totals.csv").open(encoding="utf-8", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}


def zipped(path, files, day=1):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            info = zipfile.ZipInfo(name, (2026, 11, day, 12, 0, 0))
            archive.writestr(info, content, zipfile.ZIP_DEFLATED)
    return path


def unzipped(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def mark_in_workbook(course, sheet, typed, name="marks.xlsx"):
    """`typed` has (points, comment) by student, for every written question."""
    path = course.parent / name
    path.unlink(missing_ok=True)
    demolib("mark", course, "--sheet", sheet, "--out", path)
    book = openpyxl.load_workbook(path)
    for tab in book:
        for row in tab.iter_rows(min_row=5):
            if row[0].value in typed:
                row[3].value, row[4].value = typed[row[0].value]
    book.save(path)
    return path


def feedback(course, student, sheet):
    return (course / "feedback" / student / f"{sheet}.html").read_text("utf-8")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
