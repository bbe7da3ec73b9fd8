"""Marks that a lecturer can defend: which file counts, which tests may be used, and the notes."""

import errno
import json
import sqlite3

import nbformat
import openpyxl
import pytest
from lecturer import (
    OWN_SHEET,
    PICTURE,
    Work,
    contents,
    demolib,
    feedback,
    grades,
    mark_in_workbook,
    new_course,
    write_own_sheet,
)
from nbgrader.api import Gradebook
from sqlalchemy.exc import OperationalError

from demolib.classroom import gradebook
from demolib.classroom.prose import as_html

pytestmark = pytest.mark.slow

ESSAY = (
    "In my country the children under five account for about a third of the whole gain, because "
    "so many of them died back then and each one who is saved lives on for many decades. Today "
    "very few die so young, which is why nothing of that size can come from them again."
)


@pytest.fixture
def course(tmp_path):
    return new_course(tmp_path, ["007;Al;Ax", "008;Bo;Ng"], "A1")


def test_content_outranks_the_name_and_an_untouched_handout_gives_way(tmp_path, flags):
    course = new_course(tmp_path, ["a"], "01,07")
    Work(course, "a", "07", solved=False).hand_in()
    Work(course, "a", "07").hand_in("07_sheet-1.ipynb")
    Work(course, "a", "01", solved=False).hand_in("01/01_sheet.ipynb")
    demolib("grade", course, *flags)
    assert grades(course)["a", "07"]["score"] == "16"
    row = grades(course)["a", "01"]
    assert (row["status"], row["score"], row["note"]) == (
        "graded",
        "0",
        "The handout is untouched.",
    )
    Work(course, "a", "01").hand_in("sheet 7.ipynb")
    demolib("grade", course, *flags)
    assert grades(course)["a", "01"]["score"] == "16"


def test_a_blank_handout_beside_a_damaged_notebook_is_no_zero(course, flags):
    Work(course, "007", "A1", solved=False).hand_in()
    Work(course, "007", "A1").hand_in("mine.ipynb").write_text('{"cells": [')
    demolib("grade", course, *flags)
    assert grades(course)["007", "A1"]["status"] == "not a notebook"


def test_whatever_else_has_lowered_a_mark_is_in_the_table(course, flags):
    work = Work(course, "007", "A1")
    work["ratio"]["source"], work["women"]["source"] = "while True: pass", "open('mine.csv')"
    work.hand_in()
    Work(course, "008", "A1").hand_in()
    demolib("grade", course, "--seconds=2", *flags)
    with Gradebook(f"sqlite:///{course}/gradebook.db", "demolib") as book:
        book.find_grade("test-1", "A1_sheet", "A1", "008").manual_score = 0.5
        book.db.commit()
    demolib("grade", course, "--seconds=2", *flags)
    notes = [row["note"] for row in grades(course).values()]
    assert "'A.1 A ratio' was stopped. It took too long." in notes[0]
    assert "FileNotFoundError" in notes[0] and "by hand, from 2 to 0.5" in notes[1]


@pytest.mark.parametrize(
    "test",
    [
        "np.isclose(ratio, 95)",
        "np.isclose([ratio], 95).sum()",
        "assert ratio is not ...\nnp.isclose(ratio, 95)\nprint('Done')",
        "assert men == 95",
        "assert (abs(ratio - 95) < 0.1, 'Wrong')",
        "ok = abs(ratio - 95) < 0.1",
        "print(abs(ratio - 95) < 0.1)",
        "if abs(ratio - 95) > 0.1:\n    print('Wrong')",
        "assert np.isclose(ratio, 95).all",
    ],
)
def test_a_test_that_cannot_fail_is_refused(course, test):
    hidden = f"### BEGIN HIDDEN TESTS\nimport numpy as np\n{test}\n### END HIDDEN TESTS"
    before = contents(course / "handouts")
    write_own_sheet(course, OWN_SHEET | {"test-1": hidden})
    for command in (("assign", course), ("validate", course / "solutions/A1/my.ipynb")):
        assert "'A.1 A ratio' cannot fail" in demolib(*command, code=1)
    assert contents(course / "handouts") == before


def test_a_test_may_give_part_of_the_points(course, flags):
    hidden = "### BEGIN HIDDEN TESTS\nfloat(ratio > 0) + float(ratio == 95)\n### END HIDDEN TESTS"
    write_own_sheet(course, OWN_SHEET | {"test-1": hidden})
    demolib("assign", course)
    work = Work(course, "007", "A1")
    work["ratio"]["source"] = "ratio = 1"
    work.hand_in()
    demolib("grade", course, *flags)
    assert grades(course)["007", "A1"]["score"] == "4"


def test_pictures_are_shown_and_stored_output_is_no_obstacle(course, flags):
    path = course / "solutions/A1/my.ipynb"
    worked = nbformat.read(path, 4)
    question = next(cell for cell in worked.cells if cell.id == "third")
    question.source += " ![map](attachment:a%20b.png)"
    question.attachments = {"a b.png": {"image/png": PICTURE}}
    nbformat.write(worked, path)
    demolib("assign", course)
    work = Work(course, "007", "A1")
    assert PICTURE in work["third"]["source"]
    work["why"].update(source='<img src="attachment:x">', attachments={"x": {"image/png": PICTURE}})
    work["ratio"]["outputs"] = [
        {"output_type": "stream", "name": "stdout", "text": "x" * 50_000_000}
    ]
    work.hand_in()
    demolib("grade", course, *flags)
    assert (grades(course)["007", "A1"]["score"], grades(course)["007", "A1"]["pending"]) == (
        "5",
        "4",
    )
    assert f'<img src="data:image/png;base64,{PICTURE}"' in feedback(course, "007", "A1")
    assert (course / "autograded/007/A1/A1_sheet.ipynb").read_text().count(PICTURE) == 2


def test_a_comment_keeps_its_lines_and_formulas_and_stays_text():
    page = as_html("One\n$e_0$ <b> $\\text{<script>}$ $\\href{x}{y}$ $\\frac{$ [a](javascript:b)")
    assert "One<br" in page and "<msub><mi>e</mi><mn>0</mn></msub>" in page and "\\frac{" in page
    assert not any(tag in page for tag in ("<b>", "<script", 'href="x', "javascript"))
    assert "costs $5 and $6, <math" in as_html("costs $5 and $6, $e_0$")


@pytest.mark.parametrize(
    "error",
    [
        OSError(errno.ENOSPC, "No space left on device"),
        OperationalError("INSERT", {}, sqlite3.OperationalError("database or disk is full")),
    ],
)
def test_a_full_disk_is_named_and_the_run_can_be_repeated(course, flags, monkeypatch, error):
    def fail(*_):
        raise error from getattr(error, "orig", None)

    Work(course, "007", "A1").hand_in()
    with monkeypatch.context() as patch:
        patch.setattr(gradebook, "enter_scores", fail)
        assert "disk is full" in demolib("grade", course, *flags, code=1)
    demolib("grade", course, *flags)
    assert grades(course)["007", "A1"]["score"] == "5"


def test_students_can_check_a_lecturers_tasks_if_she_allows_it(course, flags):
    path = Work(course, "007", "A1").hand_in()
    path.with_name("extra.txt").write_text("7")
    assert "checked only when graded" in demolib("validate", path)
    demolib("assign", course, "--self-check")
    work = Work(course, "007", "A1")
    assert "Visible score: 5 of 5." in demolib("validate", work.hand_in())
    work["ratio"]["source"], work["women"]["source"] = "ratio = 105.26", "total = 1"
    said = demolib("validate", work.hand_in(), code=1)
    assert "That is women per 100 men." in said and "does not pass the test" in said
    assert "expected" not in said and "secret_value" not in work.text()
    Work(course, "008", "A1").hand_in()
    demolib("grade", course, *flags)
    assert [(r["score"], r["note"]) for r in grades(course).values()] == [("0", ""), ("5", "")]


def test_partners_share_a_submission_on_either_handout(course, tmp_path, flags):
    (tmp_path / "pairs.csv").write_text("id,team\n007,x\n008,x\n009,\n")
    demolib("assign", course, "--roster", tmp_path / "pairs.csv", "--sheets", "A1")
    Work(course, "008", "A1").hand_in(by="007")
    assert "Submissions run: 1." in demolib("grade", course, *flags)
    demolib("grade", course, "--marks", mark_in_workbook(course, "A1", {"007": (2, None)}), *flags)
    assert [row["score"] for row in grades(course).values()] == ["7", "7", ""]
    own = Work(course, "008", "A1")
    own["ratio"]["source"] = "ratio = 0"
    own.hand_in()
    demolib("grade", course, *flags)
    assert [row["score"] for row in grades(course).values()] == ["7", "3", ""]


def test_the_workbook_never_enters_a_wrong_mark(tmp_path, flags):
    course = new_course(tmp_path, ["007", "008", "009", "blank"], "A1")
    for student in ("007", "008", "009", "blank"):
        work = Work(course, student, "A1", solved=student != "blank")
        if student == "007":
            work["why"]["source"] = "=1+1\nmy answer"
        work.hand_in()
    demolib("grade", course, *flags)

    def enter(path, code=0):
        said = demolib("grade", course, "--marks", path, *flags, code=code)
        return said, [row["score"] for row in grades(course).values()][:3]

    for typed in ("4.5", "-1", "good", "=1+1"):
        path = mark_in_workbook(course, "A1", {"007": (1, None), "008": (typed, None)})
        said, scores = enter(path, code=1)
        assert "row 6" in said and scores == ["5", "5", "5"]
    (tab,) = openpyxl.load_workbook(path)
    assert [cell.value for cell in tab["A"][4:]] == ["007", "008", "009"]
    assert (tab["C5"].value, tab["C5"].data_type) == ("=1+1\nmy answer", "s")
    assert "zebras" in tab["B3"].value and grades(course)["007", "A1"]["country"] in tab["B5"].value

    stale = mark_in_workbook(
        course, "A1", dict.fromkeys(("007", "008", "009"), (1, None)), "s.xlsx"
    )
    assert enter(mark_in_workbook(course, "A1", {"007": (3, "a\nb")}))[1] == ["8", "5", "5"]
    work = Work(course, "008", "A1")
    work["why"]["source"] = "Second thoughts."
    work.hand_in()
    said, scores = enter(stale)
    assert scores == ["8", "5", "6"] and "marked elsewhere" in said and "has changed" in said
    assert "a<br" in feedback(course, "007", "A1")
    book = openpyxl.load_workbook(stale)
    book.active["D7"] = 2  # second thoughts, in the same workbook
    book.save(stale)
    assert enter(stale)[1] == ["8", "5", "7"]
    assert "was not written for this course" in enter(course / "grades.xlsx", code=1)[0]


@pytest.fixture(scope="module")
def personal(tmp_path_factory, flags):
    students = ["own", "paster", "one", "other", "short", "brief"]
    course = new_course(tmp_path_factory.mktemp("personal"), students, "07", "--personal")
    worked = {
        c.id: c.source for c in nbformat.read(course / "solutions/07/07_sheet.ipynb", 4).cells
    }
    essays = {
        "own": "Few children died there even then, so saving them explains only a small part of "
        "the gain, and most of it came from older adults, among whom any future gain must arise.",
        "paster": worked["answer-07-7"].partition("\n")[0].replace("50.9", "41.2")[40:],
        "one": ESSAY,
        "other": ESSAY.replace("a third", "half").replace("very few", "few"),
    }
    for student in students:
        work = Work(course, student, "07", {"own": True, "paster": "public"}.get(student, False))
        work["answer-07-7"]["source"] = essays.get(student, "About a third. No, it cannot.")
        if student in ("short", "brief"):
            work["answer-07-3"]["source"] = (
                "def probability_of_dying(m, n, a):\n    return n * m / (1 + (n - a) * m)"
            )
        if student == "own":
            work.strip()
        work.hand_in()
    demolib("grade", course, *flags)
    return course


def test_pasting_earns_at_most_half_and_her_values_are_shown(personal):
    rows = grades(personal)
    assert (rows["own", "07"]["score"], rows["paster", "07"]["score"]) == ("16", "7")
    hers = json.loads((personal / ".demolib/questions/07.json").read_text())["own"]["values"]
    start = hers["check-07-5"]["start"]
    assert f"on her {start}th birthday" in Work(personal, "own", "07")["task-07-5"]["source"]
    assert f"start = {start}" in feedback(personal, "own", "07")
    marked = nbformat.read(personal / "autograded/own/07/07_sheet.ipynb", 4).cells
    printed = next(cell for cell in marked if "print(expectancies)" in cell.source).outputs[0].text
    first = (
        f"{json.loads(printed.replace('np.float64', '').replace('(', '').replace(')', ''))[0]:.6g}"
    )
    guide = next(cell.source for cell in marked if cell.id.startswith("guide-"))
    assert f"start = {start}" in guide and f"right is {first}," in guide
    assert first not in feedback(personal, "own", "07")


def test_copies_get_a_note_for_the_lecturer_alone(personal):
    notes = {student: row["note"] for (student, _), row in grades(personal).items()}
    assert "as in the worked solution" in notes["paster"] and "07.7" in notes["paster"]
    assert notes["one"] == "07.7 is nearly word for word as that of other."
    assert "07.7" not in notes["own"] and notes["short"] == notes["brief"] == ""
    assert "word for word" not in feedback(personal, "one", "07") + feedback(
        personal, "paster", "07"
    )
    assert grades(personal)["short", "07"]["score"] == "2"


def test_handouts_from_before_the_sheet_became_personal_stay_valid(tmp_path, flags):
    course = new_course(tmp_path, ["early", "late"], "07")
    Work(course, "early", "07").hand_in()
    assert "earlier handouts" in demolib("assign", course, "--personal")
    Work(course, "late", "07").hand_in()
    demolib("grade", course, *flags)
    assert [row["score"] for row in grades(course).values()] == ["16", "16"]
    assert "without personal questions" in grades(course)["early", "07"]["note"]

    path = course / "solutions/07/07_sheet.ipynb"
    path.write_text(path.read_text("utf-8").replace("60th birthday", "sixtieth"), "utf-8")
    assert "no longer has 'on her 60th birthday" in demolib("assign", course, code=1)


def test_a_task_in_the_lecturers_own_words_is_the_same_for_all(tmp_path):
    path = new_course(tmp_path, ["a"], "07") / "solutions/07/07_sheet.ipynb"
    path.write_text(path.read_text("utf-8").replace("60th birthday", "sixtieth"), "utf-8")
    assert "same for everyone in 07.5," in demolib("assign", tmp_path / "course", "--personal")
    assert Work(tmp_path / "course", "a", "07")["check-07-5"]["source"] == 'check("07.5", risk)'
