"""A term with a lecturer's own sheet: marks by hand, late students, corrections, interruptions."""

import json
import os
import signal
import subprocess
import sys
import time
from functools import partial

import openpyxl
import pytest
from lecturer import (
    OWN_SHEET,
    Work,
    contents,
    demolib,
    feedback,
    grades,
    new_course,
    write_own_sheet,
)
from nbgrader.api import Gradebook

import demolib as dl
from demolib.classroom import folder

pytestmark = pytest.mark.slow


@pytest.fixture
def course(tmp_path):
    return new_course(tmp_path, ["007;=1+1;<b>Müller", "008;Bo;Ng"], "A1")


def mark_by_hand(course, student, points):
    with Gradebook(f"sqlite:///{course}/gradebook.db", "demolib") as book:
        grade = book.find_grade("why", "A1_sheet", "A1", student)
        grade.manual_score, grade.needs_manual_grade = points, False
        book.find_comment("why", "A1_sheet", "A1", student).manual_comment = "Nearly <i>"
        book.db.commit()


def state(course, student):
    row = grades(course)[student, "A1"]
    return row["status"], row["score"], row["max_score"]


def test_marks_by_hand_outlast_regrading_resubmission_and_correction(course, flags):
    work = Work(course, "007", "A1")
    work.hand_in()
    assert "Submissions run: 1." in demolib("grade", course, *flags)
    assert state(course, "007") == ("pending", "5", "9")

    mark_by_hand(course, "007", 2.5)
    assert "Submissions run: 0." in demolib("grade", course, *flags)
    assert state(course, "007") == ("graded", "7.5", "9")
    assert "Nearly &lt;i&gt;" in feedback(course, "007", "A1")

    work["why"]["source"] = "Second thoughts."
    work.hand_in()
    assert "Submissions run: 1." in demolib("grade", course, *flags)
    assert state(course, "007") == ("pending", "7.5", "9")
    assert "changed since it was marked" in grades(course)["007", "A1"]["note"]
    mark_by_hand(course, "007", 2.5)

    # The first task gets another right answer, and a task is added.
    corrected = OWN_SHEET | {
        "test-1": OWN_SHEET["test-1"].replace("95,", "96,"),
        "fourth": "## A.4 More (1 point)",
        "test-4": "### BEGIN HIDDEN TESTS\nassert ratio == men\n### END HIDDEN TESTS",
    }
    write_own_sheet(course, corrected)
    assert "do not count until" in demolib("grade", course, *flags)
    assert "Sheet A1, corrected: 2 handouts" in demolib("assign", course)
    demolib("grade", course, *flags)
    assert state(course, "007") == ("graded", "8.5", "10")
    demolib("grade", course, "--afresh", *flags)
    assert state(course, "007") == ("graded", "6.5", "10")

    write_own_sheet(
        course, {name: text for name, text in corrected.items() if name not in ("third", "why")}
    )
    assert "which you have marked" in demolib("assign", course, code=1)
    write_own_sheet(course)
    demolib("assign", course)
    demolib("grade", course, *flags)
    assert state(course, "007") == ("graded", "7.5", "9")


def test_a_neighbours_numbers_earn_nothing_and_hidden_tests_stay_hidden(course, flags):
    own = Work(course, "007", "A1").notebook["metadata"]["demolib"]["own"]
    hers = dl.country(own["my_country"]).population.loc[own["my_year"], "female"].sum() + 7
    work = Work(course, "007", "A1")
    work["women"]["source"] = f"globals().update({own})\ntotal = {hers}"
    work["ratio"]["source"] = "ratio = 105.26"
    work.hand_in()
    work.hand_in(by="008")
    demolib("grade", course, *flags)
    assert (state(course, "007")[1], state(course, "008")[1]) == ("3", "0")
    assert "handout of 007" in grades(course)["008", "A1"]["note"]
    page = feedback(course, "008", "A1")
    assert "That is women per 100 men." in page and "does not pass a hidden test" in page
    assert "expected" not in page and "secret_value" not in page and "zebras" not in page
    assert "2 × That is women per 100 men." in (course / "summary.html").read_text("utf-8")


def test_names_stay_text_and_the_lecturers_edits_are_kept(course, flags):
    demolib("grade", course, *flags)
    assert grades(course)["007", "A1"]["name"] == "'=1+1 <b>Müller"
    sheet = openpyxl.load_workbook(course / "grades.xlsx")["Grades"]
    assert [(c.value, c.data_type) for c in sheet[2][:2]] == [("007", "s"), ("=1+1 <b>Müller", "s")]
    assert "&lt;b&gt;Müller" in feedback(course, "007", "A1")

    (course / "grades.csv").write_text("my notes")
    assert "grades_edited.csv" in demolib("grade", course, *flags)
    assert (course / "grades_edited.csv").read_text() == "my notes"
    assert not list(course.glob("grades_edited*.xlsx"))


def test_a_late_student_changes_nobody_elses_handout(course, tmp_path):
    before = contents(course / "handouts")
    (tmp_path / "late.csv").write_text("id\n001\n")
    assert "1 are new" in demolib("assign", course, "--roster", tmp_path / "late.csv")
    assert before.items() < contents(course / "handouts").items()
    assert (course / "handouts/001/A1/extra.txt").read_text() == "7"
    (tmp_path / "late.csv").write_text("id\n7\n")
    assert "leading zeros" in demolib("assign", course, "--roster", tmp_path / "late.csv", code=1)


@pytest.mark.skipif(os.name == "nt", reason="needs Ctrl+C as a signal")
def test_an_interrupted_run_goes_on_where_it_stopped(course, flags):
    Work(course, "007", "A1").hand_in()
    slow = Work(course, "008", "A1")
    slow.add("while True:\n    pass", after="imports")
    slow.hand_in()
    command = [sys.executable, "-m", "demolib", "grade", course, "--workers=1", "--seconds=600"]
    hear = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # background jobs are born deaf
    with subprocess.Popen(
        [*command, *flags], stdout=subprocess.PIPE, text=True, preexec_fn=hear
    ) as process:
        while process.poll() is None and not list(course.glob(".demolib/results/A1/007.json")):
            time.sleep(0.1)
        assert "Another demolib command" in demolib("grade", course, *flags, code=1)
        process.send_signal(signal.SIGINT)
        assert "Interrupted" in process.communicate(timeout=60)[0]
    assert process.returncode == 1
    assert [state(course, student)[:2] for student in ("007", "008")] == [
        ("pending", "5"),
        ("not graded", ""),
    ]
    Work(course, "008", "A1").hand_in()
    assert "Submissions run: 1." in demolib("grade", course, *flags)


def test_validate_shows_the_visible_score_and_changes_nothing(course):
    work = Work(course, "007", "A1", solved=False)
    work.cells.remove(work["test-2"])
    path = work.hand_in()
    said = demolib("validate", path, code=1)
    assert "A.1 A ratio: checked only when graded" in said and "Answer first." in said
    assert "A.3 Why?: no answer yet" in said and "Visible score: 0 of 3." in said
    assert path.read_text() == work.text()
    assert "Visible score: 5 of 5." in demolib("validate", course / "solutions/A1/my.ipynb")
    assert "not a Jupyter notebook" in demolib("validate", course / "secret.txt", code=1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"first": "## A.1 No points"}, "(2 points)"),
        ({"ratio": "### BEGIN SOLUTION\nratio = 1"}, "no end solution"),
        ({"guide": "**Marking guide.** One point."}, "Students would see"),
        ({"ratio": "### Begin solution\nratio = 1"}, "Students would see"),
        ({"test-1": "assert ratio == 95"}, "give 0 points"),
    ],
)
def test_a_faulty_sheet_is_explained_and_nothing_is_handed_out(course, change, words):
    before = contents(course / "handouts")
    write_own_sheet(course, OWN_SHEET | change)
    assert words in demolib("assign", course, code=1)
    assert contents(course / "handouts") == before


def test_exports_stay_behind_and_names_that_students_lack_are_reported(course):
    test = OWN_SHEET["test-1"].replace("95,", "men_per_woman,")
    write_own_sheet(course, OWN_SHEET | {"test-1": test})
    (course / "solutions/A1/my.html").write_text("the solution")
    said = demolib("assign", course)
    assert "3 tasks, 9 points, extra.txt." in said and "tests need men_per_woman," in said
    assert not list(course.glob("handouts/**/*.html"))
    assert "0 handouts written" in demolib("assign", course)


def test_bad_requests_are_explained(course, tmp_path):
    assert "no sheet '99'" in demolib("assign", course, "--sheets", "7,99", code=1)
    assert "needs --roster" in demolib("assign", tmp_path / "new", "--sheets", "07", code=1)
    assert "no course folder" in demolib("grade", tmp_path / "new", code=1)
    assert not (tmp_path / "new").exists()
    record = json.loads((course / "course.json").read_bytes())
    (course / "course.json").write_text(json.dumps(record | {"format": folder.FORMAT + 1}))
    assert "newer demolib" in demolib("grade", course, code=1)
