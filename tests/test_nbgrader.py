"""A lecturer's round with stock nbgrader: release, collect, autograde."""

import shutil
import subprocess
import sys

import nbformat
import pandas as pd
import pytest
from helpers import ROOT


def nbgrader(course, *arguments):
    command = [sys.executable, "-m", "nbgrader", *arguments]
    result = subprocess.run(command, cwd=course, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def hand_in(course, student, sheet, changes):
    """The student sheet as it is shipped, with the sources of some cells replaced."""
    notebook = nbformat.read(ROOT / "exercises" / sheet / f"{sheet}_sheet.ipynb", 4)
    for cell in notebook.cells:
        cell.source = changes.get(cell.id, cell.source)
    folder = course / "submitted" / student / sheet
    folder.mkdir(parents=True)
    nbformat.write(notebook, folder / f"{sheet}_sheet.ipynb")
    return folder / f"{sheet}_sheet.ipynb"


@pytest.mark.parametrize(
    ("sheet", "automatic", "total"),
    [
        pytest.param("07", 16, 20, marks=pytest.mark.slow),
        pytest.param("16", 18, 22, marks=pytest.mark.thorough),
    ],
)
def test_stock_nbgrader_marks_filled_in_sheets(tmp_path, sheet, automatic, total):
    shutil.copy(ROOT / "nbgrader_config.py", tmp_path)
    shutil.copytree(ROOT / "solutions", tmp_path / "solutions")
    nbgrader(tmp_path, "generate_assignment", sheet)
    source = nbformat.read(ROOT / "solutions" / sheet / f"{sheet}_sheet.ipynb", 4)
    answers = {c.id: c.source for c in source.cells if c.id.startswith("answer")}
    answers["country"] = next(c.source for c in source.cells if c.id == "country")
    answers["country"] = 'my_country = "Japan"\n' + answers["country"].split("\n", 1)[1]

    hand_in(tmp_path, "all_right", sheet, answers)
    blank = hand_in(tmp_path, "blank", sheet, {})
    # The second task is wrong, and its check has been wiped out.
    slip = {f"answer-{sheet}-2": "survivors = living_children = 3", f"check-{sheet}-2": "pass"}
    hand_in(tmp_path, "one_slip", sheet, answers | slip)
    nbgrader(tmp_path, "autograde", sheet)
    nbgrader(tmp_path, "export")

    grades = pd.read_csv(tmp_path / "grades.csv", index_col="student_id")
    lost = {"07": 2, "16": 4}[sheet]
    assert grades["score"].to_dict() == {
        "all_right": automatic,
        "blank": 0,
        "one_slip": automatic - lost,
    }
    assert (grades["max_score"] == total).all()
    if sheet == "07":
        # Six tasks and two written answers are missing.
        assert "VALIDATION FAILED ON 8 CELL(S)" in nbgrader(tmp_path, "validate", str(blank))
