"""What users stored with a released main still opens whole.

Each zip in released/ was written by the commit that names it: a workbook with a begun sheet 00,
what `demolib validate` said of that sheet, and a graded course of two made-up students.
"""

import zipfile

import nbformat
import pytest
from classroom import contents, demolib, grades
from helpers import ROOT
from nbgrader.utils import compute_checksum

from demolib.course import progress

SHEET = "workbook/exercises/00/00_sheet.ipynb"


@pytest.fixture(params=sorted((ROOT / "tests/released").glob("*.zip")), ids=lambda path: path.stem)
def stored(request, tmp_path):
    with zipfile.ZipFile(request.param) as archive:
        archive.extractall(tmp_path)
    return tmp_path


def test_a_workbook_keeps_its_work_and_progress_and_gains_the_new_lessons(
    stored, monkeypatch, capsys
):
    workbook = stored / "workbook"
    hers = {path: path.read_bytes() for path in workbook.rglob("*.ipynb")}
    assert "newer versions" in demolib("start", workbook, "--copy-only")
    assert hers.items() <= contents(workbook).items()
    assert list(workbook.glob("notebooks/00b_*"))
    monkeypatch.chdir(workbook)
    progress()
    assert "00.1&nbsp;✓ &emsp; 00.2&nbsp;✓ &emsp; 00.3&nbsp;✗" in capsys.readouterr().out


def test_a_filled_in_sheet_validates_as_it_did(stored):
    assert demolib("validate", stored / SHEET, code=1) == (stored / "validate.txt").read_text()


def test_a_course_keeps_its_marks_when_all_is_graded_again(stored):
    course = stored / "course"
    before = grades(course)
    assert [row["score"] for row in before.values()] == ["19", "3"]
    demolib("assign", course)
    assert "Submissions run: 2" in demolib("grade", course, "--afresh")
    assert grades(course) == before


def test_a_question_in_older_words_is_not_taken_for_her_answer(stored):
    sheet = nbformat.read(stored / SHEET, 4)
    question = next(cell for cell in sheet.cells if cell.id == "task-00-9")
    question.source += " This sentence has since been dropped."
    nbformat.write(sheet, stored / SHEET)
    assert "editor: marked by hand" in demolib("validate", stored / SHEET, code=1)  # she typed it
    question.metadata.nbgrader.checksum = compute_checksum(question)
    nbformat.write(sheet, stored / SHEET)
    assert "editor: no answer yet" in demolib("validate", stored / SHEET, code=1)
