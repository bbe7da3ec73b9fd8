"""The real install and the main commands on Python for Windows, under Wine.

DEMOLIB_WINE_PYTHON is a command that starts that Python, and takes Python's arguments.
"""

import json
import os
import shlex
import shutil
import subprocess

import nbformat
import openpyxl
import pandas as pd
import pytest
from helpers import ROOT
from lecturer import Work, demolib, grades, write_own_sheet, zipped
from lessons import read, turns
from nbformat.v4 import new_code_cell, new_notebook

pytestmark = pytest.mark.wine
CLONE = "OneDrive - Universität zu Köln & Łódź/Formale Demographie/demolib-main (1)/demolib-main"
KIN = ["kin", "Germany", "--until=2030", "--paths=5"]


def windows(home, *command, code=0, python_on_path=True, open_in_excel=(), close_output=False):
    """Run a program as the user whose home this is, and return all that it printed."""
    job = {"command": command, "python_on_path": python_on_path}
    job |= {"open_in_excel": open_in_excel, "close_output": close_output}
    (home / "job.json").write_text(json.dumps(job))
    python = shlex.split(os.environ["DEMOLIB_WINE_PYTHON"])
    settings = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    settings |= {"PIP_NO_CACHE_DIR": "1", "OPENBLAS_NUM_THREADS": "1"}  # both save time
    result = subprocess.run(
        [*python, ROOT / "tests/on_windows.py", home / "job.json"],
        env=settings,
        capture_output=True,
    )
    said = (result.stdout + result.stderr).decode(errors="replace")
    assert result.returncode == code, said
    return said


def start(home, *arguments, **options):
    return windows(home, "python", f"{CLONE}/start.py", *arguments, **options)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A user who has unpacked the zip file, and has started the course once."""
    if not os.environ.get("DEMOLIB_WINE_PYTHON"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("DEMOLIB_WINE_PYTHON is not set")
    home = tmp_path_factory.mktemp("w") / "Jörg Ł"
    shutil.copytree(ROOT, home / CLONE, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    (home / "Temp").mkdir()
    said = windows(home, f"{CLONE}/start-windows.bat", "--copy-only")
    assert "Fetching the packages" in said and r"Jörg Ł\demolib-workbook" in said
    yield home
    shutil.rmtree(home / ".venv-demolib")


def test_every_installed_file_is_outside_onedrive_and_within_windows_limit(home):
    """Wine has no such limit, so the paths are counted."""
    paths = [len(str(path.relative_to(home))) for path in (home / ".venv-demolib").rglob("*")]
    assert len(paths) > 5000 and len(r"C:\Users\a.rather.long.name.UNIVERSITY") + max(paths) < 259
    assert not (home / CLONE / ".venv-demolib").exists()


def test_without_python_the_starter_says_where_to_get_it(home):
    said = windows(home, f"{CLONE}/start-windows.bat", python_on_path=False, code=1)
    assert "python.org/downloads" in said


def test_the_kin_forecast_has_the_numbers_of_this_system(home, tmp_path):
    assert "Installing" not in start(home, *KIN)
    demolib(*KIN, "--out", tmp_path)
    theirs, ours = (pd.read_csv(folder / "kin-germany-2030.csv") for folder in (home, tmp_path))
    pd.testing.assert_frame_equal(theirs, ours, atol=1e-4)


def test_a_closed_pipe_ends_a_command_in_silence(home):
    assert start(home, *KIN, close_output=True, code=1) == ""


def test_a_lesson_runs_in_a_kernel_outside_the_clone_and_sees_an_edit(home):
    with (home / CLONE / "demolib/__init__.py").open("a") as source:
        source.write("edited = 'after the install'\n")
    (name,) = (f"notebooks/{path.name}" for path in ROOT.glob("notebooks/07_*.ipynb"))
    answers = [code for turn in turns(name) for code in (turn.answer, turn.check)]
    cells = [*read(name).cells, *map(new_code_cell, [*answers, "dl.edited"])]
    nbformat.write(new_notebook(cells=cells), home / "demolib-workbook/notebooks/mine.ipynb")
    (python,) = home.glob(".venv-demolib/*/Scripts/python.exe")
    run = ["-m", "nbconvert", "--execute", "--inplace", "demolib-workbook/notebooks/mine.ipynb"]
    windows(home, str(python.relative_to(home)), *run)
    done = nbformat.read(home / "demolib-workbook/notebooks/mine.ipynb", 4).cells
    shown = json.dumps([cell.get("outputs") for cell in done])
    assert "image/png" in shown and "after the install" in shown
    assert [t.name for t in turns(name) if f"Task {t.name}, right." not in shown] == []


def test_assign_and_grade_with_a_turkish_name_and_a_table_open_in_excel(home):
    course = home / "Übung"
    write_own_sheet(course)
    (home / "roster.csv").write_text("id;Vorname;Nachname\na;Ayşe;Işık", "utf-8")
    start(home, "assign", "Übung", "--roster", "roster.csv", "--sheets", "A1")
    demolib("grade", course, "--no-sandbox")
    before = {path: path.read_bytes() for path in course.glob("grades.*")}
    assert len(before) == 2

    handed_in = {"Ayşe Işık_1_assignsubmission_file/ş.ipynb": Work(course, "a", "A1").text()}
    zipped(home / "moodle.zip", handed_in | {"Barış_2_assignsubmission_file/ş.txt": "?"})
    grade = ["grade", "Übung", "--no-sandbox", "--zip", "moodle.zip"]
    said = start(home, *grade, open_in_excel=["Übung/grades.csv"], code=1)  # not the first written
    assert "grades.csv" in said and "open in Excel" in said and "Traceback" not in said
    assert {path: path.read_bytes() for path in before} == before
    assert "Barış" in start(home, *grade)
    row = grades(course)["a", "A1"]
    assert (row["name"], float(row["score"])) == ("Ayşe Işık", 5)
    assert openpyxl.load_workbook(course / "grades.xlsx")["Grades"]["E2"].value == 5
