"""One class hands in sheet 07, and each student has another accident."""

import nbformat
import openpyxl
import pytest
from helpers import ROOT
from lecturer import Work, contents, demolib, feedback, grades, new_course
from nbformat.v4 import new_markdown_cell

from demolib.course.tasks import TASKS

LOOP = "def probability_of_dying(m, n, a):\n    while True:\n        pass"


def split_a_function(work):
    top, rest = work["answer-07-4"]["source"].split("    dx = ")
    work["answer-07-4"]["source"] = top
    work.copy("answer-07-4", source="    dx = " + rest)


def copy_cells(work):
    work.copy("answer-07-2")
    work.copy("check-07-3", id="check-07-3")


def strip_and_add_a_helper(work):
    use_a_helper(work)
    split_a_function(work)
    work.strip()


def use_a_helper(work):
    work["imports"]["source"] += "\nimport numpy as np"
    work.add("stillborn = np.sum([3_000, 405])", after="task-07-1")
    work["answer-07-1"]["source"] = "perinatal = 1000 * (stillborn + 1839) / (stillborn + 765221)"


def move_out(work):
    answer, work["answer-07-1"]["source"] = work["answer-07-1"]["source"], "perinatal = ...\n# see"
    return answer


def appending(code, cell="answer-07-2"):
    return lambda work: work[cell].update(source=f"{work[cell]['source']}\n{code}")


def writing(cell, code):
    return lambda work: work[cell].update(source=code)


def wipe_the_test_of_a_wrong_answer(work):
    work["answer-07-5"]["source"], work["check-07-5"]["source"] = "risk = his_answer", "pass"


def loop_in_a_function_that_is_used_again(work):
    work["answer-07-3"]["source"] = LOOP
    work.add("probability_of_dying(0.1, 5, 2.5)", after="check-07-3")


# The automatic tasks have 1, 2, 2, 5, 2 and 4 points.
ACCIDENTS = {
    "none": (lambda work: None, 16),
    "split": (split_a_function, 16),
    "copied": (copy_cells, 16),
    "stripped": (strip_and_add_a_helper, 16),
    "helper": (use_a_helper, 16),
    "deleted_test": (lambda work: work.cells.remove(work["check-07-4"]), 16),
    "edited_test": (wipe_the_test_of_a_wrong_answer, 14),
    "warning": (appending("import numpy\nnumpy.log(0.0)\ncheck = 5"), 16),
    "endless": (loop_in_a_function_that_is_used_again, 14),
    "endless_in_c": (writing("answer-07-1", "perinatal = sum(range(10**15))"), 15),
    "dead": (writing("answer-07-1", "import os\nos._exit(1)"), 15),
    "dead_after_answer": (appending("import os\nos.abort()"), 16),
    "exit": (appending("exit()"), 16),
    "memory": (writing("answer-07-1", "hoard = bytes(10**10)\nperinatal = 6.82"), 15),
    "chatty": (appending("for i in range(5000):\n    print('x' * 500)"), 16),
    "figure": (appending("%matplotlib inline\ndl.plot.lines({'l': survivors});"), 16),
    "syntax": (writing("answer-07-5", "risk = (1 +"), 14),
    "below_the_check": (lambda work: work.add(move_out(work), after="check-07-1"), 16),
    "into_the_check": (lambda work: appending(move_out(work), "check-07-1")(work), 16),
    "own_variables": (appending("import numpy\nnumpy.seterr(all='raise')\ninput()"), 16),
    "renamed": (lambda work: None, 16),
}


@pytest.fixture(scope="module")
def course(tmp_path_factory, flags):
    others = ["blank", "pdf", "wrong", "two", "absent", "link", "prose"]
    course = new_course(tmp_path_factory.mktemp("class"), [*ACCIDENTS, *others], "07")
    for student, (accident, _) in ACCIDENTS.items():
        accident(work := Work(course, student, "07"))
        work.hand_in("my work/Übung (2).txt" if student == "renamed" else None)
    Work(course, "none", "07").hand_in(".ipynb_checkpoints/07_sheet.ipynb")
    Work(course, "none", "07").hand_in("the same again.ipynb")
    Work(course, "blank", "07", solved=False).hand_in()
    Work(course, "pdf", "07").hand_in().write_bytes(b"%PDF-1.7\n\xff")
    wrong = Work(course, "wrong", "07").hand_in()
    wrong.write_bytes((ROOT / "exercises/08/08_sheet.ipynb").read_bytes())
    Work(course, "two", "07").hand_in()
    appending("# Final.")(second := Work(course, "two", "07"))
    second.hand_in("final.ipynb")
    (course / "submitted/link").mkdir()
    (course / "submitted/link/07_sheet.ipynb").symlink_to(course / "solutions/07/07_sheet.ipynb")
    work = Work(course, "prose", "07", solved=False)
    work.add("If $a<b$, then <script>alert(1)</script>", "answer-07-8", new_markdown_cell)
    work["task-07-7"]["source"] += "\nTyped into the question."
    work.hand_in()
    Work(course, "none", "07").hand_in(by="stranger")

    before = contents(course / "submitted")
    demolib("grade", course, "--seconds", 6, *flags)
    assert contents(course / "submitted") == before
    return course


@pytest.mark.parametrize("student", ACCIDENTS)
def test_an_accident_costs_at_most_its_task(course, student):
    row = grades(course)[student, "07"]
    expected = {"status": "pending", "score": str(ACCIDENTS[student][1]), "max_score": "20"}
    assert {column: row[column] for column in expected} == expected
    assert row["pending"] == "4"


@pytest.mark.parametrize(
    ("student", "status", "words"),
    [
        ("pdf", "not a notebook", "not a Jupyter notebook"),
        ("link", "not a notebook", "is a link"),
        ("wrong", "wrong sheet", "holds sheet 08"),
        ("two", "two files", "final.ipynb"),
        ("absent", "missing", "Nothing was handed in"),
    ],
)
def test_what_cannot_be_graded_has_a_status_and_no_score(course, student, status, words):
    row = grades(course)[student, "07"]
    assert (row["status"], row["score"]) == (status, "")
    assert words in row["note"] and words in feedback(course, student, "07")


def test_a_blank_sheet_is_graded_with_zero_and_a_stranger_is_listed(course):
    rows = grades(course)
    assert (rows["blank", "07"]["status"], rows["blank", "07"]["score"]) == ("graded", "0")
    assert rows["stranger", ""]["status"] == "not on roster"
    assert rows["none", "07"]["note"].startswith("Nearly word for word")  # and no repair
    assert "edited test was restored" in rows["edited_test", "07"]["note"]


@pytest.mark.parametrize(
    ("student", "words"),
    [
        ("endless", "took too long"),
        ("endless_in_c", "took too long"),
        ("dead", "made Python crash"),
        ("memory", "more than 2,000 MB"),
        ("syntax", "line 1 with SyntaxError"),
    ],
)
def test_the_feedback_names_the_accident(course, student, words):
    assert words in feedback(course, student, "07")


def test_the_feedback_names_a_mistake_as_check_does_and_gives_nothing_away(course):
    page = feedback(course, "edited_test", "07").replace("&#x27;", "'")
    (mistake,) = [message for message in TASKS["07.5"].mistakes if message in page]
    assert mistake in (course / "summary.html").read_text("utf-8").replace("&#x27;", "'")
    for text in (feedback(course, "blank", "07"), feedback(course, "syntax", "07")):
        for secret in ("assert", "HIDDEN", "Traceback", "Model answer", "http:", "https:", "src="):
            assert secret not in text


def test_the_marker_sees_text_and_figures_and_nothing_that_runs(course):
    def cells(student):
        path = course / "autograded" / student / "07" / "07_sheet.ipynb"
        assert path.stat().st_size < 300_000
        return {cell.id: cell for cell in nbformat.read(path, 4).cells}

    assert "The rest was cut" in cells("chatty")["answer-07-2"].outputs[0].text
    assert "image/png" in cells("figure")["answer-07-2"].outputs[-1].data
    assert cells("prose")["answer-07-8"].source.startswith("If $a< b$, then < script>")
    assert cells("prose")["answer-07-7"].source.strip() == "Typed into the question."
    assert "<script" not in feedback(course, "prose", "07")
    assert grades(course)["prose", "07"]["pending"] == "4"


def test_the_workbook_has_the_marks_by_task(course):
    rows = {
        row[0]: row for row in openpyxl.load_workbook(course / "grades.xlsx")["Sheet 07"].values
    }
    assert rows["student"][4] == "07.1 Deaths around birth (of 1)"
    assert rows["endless"][3:] == (14, 1, 2, 0, 5, 2, 4, "pending", "pending")
