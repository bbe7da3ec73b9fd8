"""Every sheet for several students, and its own-country tasks for every country."""

import numpy as np
import pytest
from lecturer import Work, demolib, grades, new_course

from demolib.classroom.own_country import drawable
from demolib.classroom.sheet import bundled, years_of
from demolib.course.tasks import TASKS

SHEETS = bundled()
OWN = {number: task for number, task in TASKS.items() if task.needs}


@pytest.mark.parametrize("number", OWN)
def test_the_sheet_offers_the_years_that_its_task_takes(number):
    assert years_of(SHEETS[number[:2]]) == OWN[number].years
    assert OWN[number].usual_year in OWN[number].years


@pytest.mark.thorough
@pytest.mark.parametrize("sheet", SHEETS)
def test_the_solution_gets_full_marks_and_a_blank_none(tmp_path, flags, sheet):
    (tmp_path / "course").mkdir()
    (tmp_path / "course" / "secret.txt").write_text(f"the same draws every time: {sheet}")
    course = new_course(tmp_path, ["a", "blank"], sheet)
    for student in ("a", "blank"):
        Work(course, student, sheet, solved=student != "blank").hand_in()
    demolib("grade", course, "--workers=1", *flags)
    *solved, blank = (grades(course)[student, sheet] for student in ("a", "blank"))
    assert (blank["status"], blank["score"]) == ("graded", "0")
    for row in solved:
        assert row["pending"] in ("4", "5"), row
        assert int(row["score"]) + int(row["pending"]) == int(row["max_score"]), row


@pytest.mark.slow
@pytest.mark.parametrize("sheet", SHEETS)
def test_personal_answers_get_full_marks_and_the_public_ones_at_most_half(tmp_path, flags, sheet):
    (tmp_path / "course").mkdir()
    (tmp_path / "course" / "secret.txt").write_text(f"the same draws every time: {sheet}")
    answers = {"a": True, "b": True, "c": "public", "d": "public", "blank": False}
    course = new_course(tmp_path, [*answers], sheet, "--personal")
    for student, solved in answers.items():
        Work(course, student, sheet, solved).hand_in()
    demolib("grade", course, "--workers=1", *flags)
    rows = {student: grades(course)[student, sheet] for student in answers}
    automatic = int(rows["a"]["max_score"]) - int(rows["a"]["pending"])
    assert [int(rows[student]["score"]) for student in ("a", "b", "blank")] == [automatic] * 2 + [0]
    assert all(int(rows[student]["score"]) <= automatic / 2 for student in "cd")


@pytest.mark.parametrize(
    "part",
    [pytest.param(i, marks=pytest.mark.every_country if i else pytest.mark.slow) for i in range(8)],
)
def test_every_country_has_a_well_defined_answer(part):
    for i, country in list(enumerate(drawable()))[part::8]:
        for number, task in OWN.items():
            year = task.years[i % len(task.years)]
            answer = np.asarray(task.right(country=country, year=year), float)
            assert answer.size and np.isfinite(answer).all(), (number, country, year)
