"""Programs written for a released main still run, and what users stored with it opens whole.

Each file in released/ was written by the commit that names it. The JSON file holds its public
names. The zip holds a workbook with a begun sheet 00, what `demolib validate` said of that sheet,
a graded course of two made-up students, and a pickled forecast with two of its results.
"""

import json
import pickle
import pkgutil
import zipfile

import nbformat
import numpy as np
import pytest
from helpers import ROOT
from lecturer import contents, demolib, grades
from nbgrader.utils import compute_checksum
from public_api import breaks, describe

import demolib as dl
from demolib.course import progress

SHEET = "workbook/exercises/00/00_sheet.ipynb"


@pytest.fixture(params=sorted((ROOT / "tests/released").glob("*.zip")), ids=lambda path: path.stem)
def release(request):
    return request.param


@pytest.fixture
def stored(release, tmp_path):
    with zipfile.ZipFile(release) as archive:
        archive.extractall(tmp_path)
    return tmp_path


def test_every_public_name_argument_command_and_flag_is_still_there(release):
    assert breaks(json.loads(release.with_suffix(".json").read_text()), describe()) == []


A, B, C = ["a", "positional", "required"], ["b", "positional", "1"], ["c", "keyword", "None"]


@pytest.mark.parametrize(
    "now",
    [
        {},
        {"f": [A, B]},
        {"f": [B, A, C]},
        {"f": [A, ["b", "positional", "2"], C]},
        {"f": [A, ["b", "keyword", "1"], C]},
        {"f": [A, ["new", "positional", "0"], B, C]},
        {"f": [A, B, C, ["new", "keyword", "required"]]},
    ],
)
def test_a_break_is_noticed(now):
    assert breaks({"f": [A, B, C]}, now) == ["f"]
    assert breaks({"f": [A, B, C]}, {"f": [A, B, ["new", "keyword", "0"], C]}) == []


@pytest.mark.parametrize(
    "name",
    [
        "demolib.course.grading.sheet:CODE_STUB",
        "demolib.course.grading.sheet:TEXT_STUB",
        "demolib.course.hub:main",
        "demolib.course.task:Task",
        "demolib.course.tasks:TASKS",
        "demolib.cli:main",
        "demolib.demography:Demography",
        "demolib.stochastic.paths:Forecast",
    ],
)
def test_what_configuration_files_name_can_be_imported(name):
    assert pkgutil.resolve_name(name)


def test_a_pickled_forecast_gives_the_results_that_it_gave(stored):
    then = pickle.loads((stored / "forecast.pickle").read_bytes())
    runs, history = then["runs"], then["runs"].history
    np.testing.assert_allclose(runs.path(1).population.loc[2023], then["path"], rtol=1e-9)
    np.testing.assert_allclose(runs.variant("no_migration").trajectories("e0_male"), then["e0"])
    assert (history.name, history.last_observed, history.ages[-1]) == ("Germany", 2020, 100)
    alone = [dl.kinship(runs.path(i), "children", 2023, 40)["living"] for i in (0, 1)]
    np.testing.assert_allclose(dl.kin_forecast(runs, "children", 2023, 40)[0.5], np.mean(alone, 0))
    for method in then["methods"]:
        assert dl.forecast(dl.country("Peru"), 2023, paths=2, seed=1, method=method).paths == 2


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
    for key, row in grades(course).items():  # a note on the pasted solution is new
        assert {column: row[column] for column in before[key]} == before[key] | {
            "note": row["note"]
        }


def test_a_course_goes_on_with_a_personal_sheet_and_an_export(stored):
    course = stored / "course"
    handouts = contents(course / "handouts")
    demolib("assign", course, "--sheets", "07", "--personal")
    assert handouts.items() < contents(course / "handouts").items()
    demolib("grade", course)
    demolib("export", course, "--sheet", "00")
    lines = (course / "export/00_marks.csv").read_text("utf-8-sig").splitlines()
    assert [line.rpartition(",")[2] for line in lines] == ["Sheet 00", "19.00", "3.00"]


def test_points_that_were_right_by_the_older_data_are_kept(stored):
    course = stored / "course"
    student = min(grades(course).values(), key=lambda row: int(row["score"]))["student"]
    path = course / f".demolib/results/00/{student}.json"
    result = json.loads(path.read_text())
    assert result["findings"]["check-00-7"]["points"] == 0
    result["findings"]["check-00-7"]["points"] = 4  # as if her own country's figures had changed
    path.write_text(json.dumps(result))
    assert "Submissions run: 2" in demolib("grade", course)
    assert grades(course)[student, "00"]["score"] == "7"
    demolib("grade", course, "--afresh")
    assert grades(course)[student, "00"]["score"] == "3"


def test_a_question_in_older_words_is_not_taken_for_her_answer(stored):
    sheet = nbformat.read(stored / SHEET, 4)
    question = next(cell for cell in sheet.cells if cell.id == "task-00-9")
    question.source += " This sentence has since been dropped."
    nbformat.write(sheet, stored / SHEET)
    assert "editor: marked by hand" in demolib("validate", stored / SHEET, code=1)  # she typed it
    question.metadata.nbgrader.checksum = compute_checksum(question)
    nbformat.write(sheet, stored / SHEET)
    assert "editor: no answer yet" in demolib("validate", stored / SHEET, code=1)
