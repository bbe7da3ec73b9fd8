"""Personal questions: each draw is a fair task, and the public solution does not answer it."""

import itertools
import math
import random
import re

import numpy as np
import pytest
from lessons import read
from students import as_answer, given_away, given_for

from demolib.classroom import own_questions
from demolib.classroom.sheet import bundled, parts
from demolib.course import check
from demolib.course.tasks import TASKS

VARIED = {number: task for number, task in TASKS.items() if task.choices}
SHEETS = sorted({number[:2] for number in TASKS})


def draws(task, most):
    """Each choice at least once, and up to `most` of all combinations."""
    longest = max(map(len, task.choices.values()))
    each = [tuple(c[i % len(c)] for c in task.choices.values()) for i in range(longest)]
    every = list(itertools.product(*task.choices.values()))
    chosen = [*each, *random.Random(1).sample(every, min(most, len(every)))]
    return [dict(zip(task.choices, values, strict=True)) for values in dict.fromkeys(chosen)]


@pytest.mark.parametrize("sheet", SHEETS)
def test_half_of_the_automatic_points_vary_and_the_sheet_has_every_phrase(sheet):
    tasks, fixed = own_questions.variable_tasks(read(f"solutions/{sheet}/{sheet}_sheet.ipynb"))
    assert not fixed, [
        own_questions._lacking(TASKS[number].wording, sources(sheet)) for number in fixed
    ]
    points = {part.cell: part.points for part in parts(bundled()[sheet]) if not part.by_hand}
    varied = sum(points[own_questions.check_cell(number)] for number in tasks)
    assert varied >= sum(points.values()) / 2
    checks = [name for name, source in sources(sheet).items() if re.search(r"(?m)^check\(", source)]
    assert [name for name in checks if not name.startswith("check-")] in ([], ["use-04-2"])
    choices = {}
    for task in tasks.values():  # a name is drawn once for the sheet
        for name, own in task.choices.items():
            assert choices.setdefault(name, own) == own, name
        assert not {"country", "year", "show", "task", "answer"} & task.choices.keys()
    assert math.prod(map(len, choices.values())) >= 1000


def sources(sheet):
    return {cell.id: cell.source for cell in read(f"solutions/{sheet}/{sheet}_sheet.ipynb").cells}


def test_a_phrase_is_not_found_inside_a_longer_number():
    notebook = read("solutions/07/07_sheet.ipynb")
    notebook.cells[0].source = "60, 1960, 60.5, 1,60, x60 and 70; aged 60."
    questions = {"values": {}, "edits": {"title": {"60": "70", "70": "80"}}}
    found = own_questions.reworded(notebook, questions).cells[0].source
    assert found == "70, 1960, 60.5, 1,60, x60 and 80; aged 70."


def try_draws(number, chosen):
    task = VARIED[number]
    given = given_for(task)
    for values in chosen:
        hers = task.with_values(values)
        assert hers.hints == task.hints, "hint() does not know her values"
        assert check(number, as_answer(hers, hers.right), **given, **values), values
        assert not check(number, as_answer(task, task.right), **given, **values), values
        for message, mistake in hers.mistakes.items():
            verdict = check(number, as_answer(hers, mistake), **given, **values)
            assert (verdict.status, verdict.message) == ("not yet", message), values
        assert len(hers.mistakes) >= 3
        if not hers.cases:
            right = np.array(as_answer(hers, hers.right), dtype=float)
            texts = " ".join([*hers.hints, *hers.mistakes, *hers.tolerated, hers.otherwise])
            assert np.isfinite(right).all() and given_away(texts, right) == [], values


@pytest.mark.parametrize("number", VARIED)
def test_her_values_are_checked_and_her_mistakes_named(number):
    try_draws(number, draws(VARIED[number], 0)[-1:])


@pytest.mark.thorough
@pytest.mark.parametrize("number", VARIED)
def test_so_they_are_with_each_choice(number):
    try_draws(number, draws(VARIED[number], 0)[:-1])


@pytest.mark.every_country
@pytest.mark.parametrize("number", VARIED)
def test_so_they_are_in_many_more_draws(number):
    try_draws(number, draws(VARIED[number], 300))


@pytest.mark.parametrize("number", VARIED)
def test_each_value_is_stated_in_her_question(number):
    task = VARIED[number]
    first = {name: choices[0] for name, choices in task.choices.items()}
    sheet = read(f"solutions/{number[:2]}/{number[:2]}_sheet.ipynb")
    tasks, _ = own_questions.variable_tasks(sheet)

    def questions(values):
        drawn = own_questions.draw(sheet, tasks, lambda name, choices: values.get(name, choices[0]))
        cells = own_questions.reworded(sheet, drawn).cells
        return [cell.source for cell in cells if re.match("task-", cell.id)]

    for name, choices in task.choices.items():
        assert len(choices) >= 2
        assert questions(first) != questions(first | {name: choices[1]}), name
