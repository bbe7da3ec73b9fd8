from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from students import as_answer, given_away, given_for

import demolib as dl
from demolib.course import add_task, check, hint
from demolib.course.comparing import Comparer
from demolib.course.slips.place import Cell
from demolib.course.tasks import TASKS, WRITTEN
from demolib.course.turns import all_turns

EVERY = TASKS | all_turns()
OFFICIAL = dl.example("west_germany_women_1986")["lx"]


@pytest.mark.parametrize("number", EVERY)
def test_blanks_nonsense_and_each_known_mistake_get_their_own_message(number):
    """That the worked solutions pass is tested by running the sheets."""
    task, given = EVERY[number], given_for(EVERY[number])
    for blank in (..., None, [..., ...], lambda *_: ...):
        assert check(number, blank, **given).status == "not attempted"

    def nonsense(*arguments, **keywords):
        return np.full(np.size(task.right(*arguments, **keywords)), -12345.0)

    assert check(number, as_answer(task, nonsense), **given).message == task.otherwise
    assert len(task.mistakes) >= (3 if number in TASKS else 1)
    for message, mistake in task.mistakes.items():
        verdict = check(number, as_answer(task, mistake), **given)
        assert (verdict.status, verdict.message) == ("not yet", message)
    for message, mistake in task.tolerated.items():  # in her notebook, where her cell is known
        found = Comparer(task, given, Cell("pass", {})).compare(as_answer(task, mistake))
        assert (found.right, found.message) == (False, message)


@pytest.mark.parametrize("number", EVERY)
def test_hints_come_one_by_one(number, capsys):
    for _ in EVERY[number].hints:
        hint(number)
    said = capsys.readouterr().out.splitlines()
    assert len(set(said)) == len(EVERY[number].hints) >= (2 if number in TASKS else 1)


@pytest.mark.parametrize(
    ("text", "answer"),
    [
        ("It ends with 49,400 people.", 49400),
        ("About 6.8 per 1,000.", 6.8226),
        ("You should get 6.823.", 6.8226),
        ("Roughly 43%.", 43.2),
        ("That is 43.2%.", 0.4321),
        ("The third is −0.34.", [14.71, 6.71, -0.338]),
        ("Some 78.9 million.", 78_912_345),
    ],
)
def test_an_answer_in_a_message_would_be_found(text, answer):
    assert given_away(text, answer)
    assert not given_away(text, np.multiply(answer, 1.3))


@pytest.mark.parametrize("number", [number for number in EVERY if not EVERY[number].cases])
def test_no_message_or_hint_gives_the_answer_away(number):
    task = EVERY[number]
    right = np.array(as_answer(task, task.right), dtype=float)
    half_right = np.where(np.arange(right.size) % 2, right.ravel(), -1)
    partly = check(number, half_right, **given_for(task)).message
    texts = [*task.hints, *task.mistakes, *task.tolerated, task.otherwise, partly]
    assert given_away(" ".join(texts), right) == []


@pytest.mark.parametrize(
    "answer",
    [6.82, 6.8226, np.float32(6.823), Decimal("6.82"), [6.82], np.array(6.82), pd.Series([6.82])],
)
def test_a_number_in_any_form(answer):
    assert check("07.1", answer)  # Heigl prints 6.8; 5,244 / 768,626 is 0.0068226


@pytest.mark.parametrize(
    "form",
    [
        list,
        tuple,
        np.array,
        dict,
        pd.DataFrame,
        lambda s: s[::-1],
        lambda s: s.reset_index(drop=True),
    ],
)
def test_the_printed_column_in_any_form(form):
    assert check("07.2", form(OFFICIAL))


@pytest.mark.parametrize(
    ("number", "answer", "words"),
    [
        ("07.1", (6, 82), "comma"),
        ("07.1", "6,82", "text"),
        ("07.1", 0.0068226, "1,000 times too small"),
        ("07.1", 0.68226, "Check who belongs"),
        ("07.1", float("nan"), "#DIV/0!"),
        ("07.1", True, "True or False"),
        ("07.1", OFFICIAL.sum, "brackets"),
        ("07.1", [[1], [2, 3]], "holds a list"),
        ("07.1", 10**400, "could not be checked"),
        ("07.2", OFFICIAL[1:], "101 numbers, and this holds 100"),
        ("07.2", dl.example("west_germany_women_1986"), "whole table"),
        ("07.3", 0.05, "asks for a function"),
        ("07.3", lambda m, n, a: print(m), "gives nothing back"),
        ("07.3", lambda m, n, a: m / 0, "ZeroDivisionError"),
        ("07.3", lambda m: m, "TypeError"),
        ("07.3", lambda m, n, a: 0.0094, "right for the first input"),
        ("07.3", lambda m, n, a: round(n * m / (1 + (n - a) * m), 3), "rounded too far"),
        ("07.1", 6.8, "rounded too far"),
        ("07.7", "my essay", "written answer"),
        ("07.4", lambda m, n, a: dl.life_table(m, ax=a).loc[0, "ex"], "build it yourself"),
        ("07.4", lambda m, n, a: m.loc[85], "Not every table ends"),
        ("07.5", 43.0, "100 times too large"),
        ("07.6", [1, 2, 3], "country=..."),
        (7.1, 6.82, "in quotes"),
    ],
)
def test_what_cannot_be_right_is_explained_without_a_traceback(number, answer, words, capsys):
    verdict = check(number, answer)
    assert not verdict
    assert words in verdict.message
    assert capsys.readouterr().out.endswith(f"not yet. {verdict.message}\n")


@pytest.mark.parametrize(
    ("number", "answer", "words"),
    [
        # 1,380 net and 7,320 gross moves in 48,800 person-years: 28.28 and 150.
        ("00.4", [28.28, 99], "The first number is right, but not the second."),
        ("00.4", [28.28, 0.15], "not the second. What is wrong is 1,000 times too small."),
        ("00.4", [-28.28, 150], "but not the first. The size is right, but the sign is not."),
        ("00.4", [1, 2], "Neither number is right yet."),
        ("00.4", [28.28, 213.5], "not the second. Moves inside the town"),
        ("00.1", (48, 200 + 410 - 590 + 4, 350 - 2, 970), "comma in a number"),
        ("07.2", (100, 0 * OFFICIAL), "comma in a number"),
        ("07.2", OFFICIAL.where(OFFICIAL.index < 99, 5000), "these are not right: age 99, 100."),
        ("07.2", list(OFFICIAL)[::-1], "wrong order"),
    ],
)
def test_of_several_numbers_she_learns_which_are_wrong(number, answer, words, capsys):
    assert not check(number, answer)
    assert words in capsys.readouterr().out


def test_a_row_with_more_quantiles_and_a_difference_of_rounded_numbers_pass():
    runs = dl.forecast(dl.country("Niger"), 2070, paths=300, seed=1)
    table = dl.kin_forecast(runs, "grandchildren", 2070, 70, [0.05, 0.25, 0.5, 0.75, 0.95])
    assert check("16.5", table.loc["grandchildren", "female"], country="Niger")
    mother = dl.kin_sensitivity(runs, "mother", 2070, 60)[0.5].round(2).loc[:, "mother", "male"]
    assert check("16.6", mother["forecast"] - mother["constant_mortality"], country="Niger")


@pytest.mark.parametrize("number", WRITTEN)
def test_written_tasks_have_hints_too(number, capsys):
    hint(number)
    assert f"Task {number}, hint 1 of 2." in capsys.readouterr().out


def test_the_answer_must_belong_to_the_country():
    kenya = TASKS["07.6"].right("Kenya", 1950)
    assert check("07.6", np.round(kenya, 1), country="KEN")
    assert not check("07.6", kenya, country="Uganda")
    assert "Did you mean 'Kenya'" in check("07.6", kenya, country="Kenja").message


def test_a_mistake_is_named_even_where_it_changes_less_than_the_tolerance():
    task, given = TASKS["13.6"], {"country": "Monaco", "year": 2040}
    message = "You have used the membership rates of 1991. The task asks for those of 1999."
    right, wrong = (np.array(way(**given)) for way in (task.right, task.mistakes[message]))
    assert np.abs(right - wrong).max() < task.tolerance
    assert check("13.6", wrong, **given).message == message
    assert check("13.6", right.round(1), **given) and check("13.6", right + 0.01, **given)


def test_another_fair_method_passes_even_if_it_changes_its_input():
    def by_loop(m, n, a):
        alive, years = 1, 0
        for age in m.index[:-1]:
            lived = alive * n[age] / (1 + (n[age] - a[age]) * m[age])
            years, alive = years + lived, alive - lived * m[age]
        last = m.iloc[-1]
        m[:] = 0
        return years + alive / last

    assert check("07.4", by_loop)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("07.1", {}, "a name of its own"),
        ("A.9", {"cases": [(1,)]}, "are functions"),
        ("A.9", {"mistakes": {"Too many.": [1, 2, 3]}}, "2 numbers, but the mistake 'Too many.'"),
    ],
)
def test_a_lecturers_task_that_could_not_be_checked_is_refused(name, options, words):
    with pytest.raises(ValueError, match=words):
        add_task(name, [1, 2], tolerance=0.1, **options)


@pytest.mark.parametrize("broken", [lambda x: 1 / 0, lambda x: [x, x], lambda x: None])
def test_a_mistake_that_cannot_be_worked_out_hides_no_other_verdict(broken):
    mistakes = {"Broken.": broken, "Doubled.": lambda x: 2 * x}
    add_task("A.8", lambda x: x / 3, tolerance=0.01, mistakes=mistakes, cases=[(1,), (2,)])
    assert check("A.8", lambda x: x / 3 + 0.001)
    assert check("A.8", lambda x: 2 * x).message == "Doubled."
    assert check("A.8", lambda x: 7 * x).message == "This is not the right result."


def test_a_students_text_stays_text(monkeypatch):
    from demolib.course import feedback

    def raises(m, n, a):
        raise ValueError("<b>bold</b>")

    shown = []
    monkeypatch.setattr(feedback, "get_ipython", object)
    monkeypatch.setattr(feedback, "display", lambda bundle, raw: shown.append(bundle))
    check("07.3", raises)
    assert "&lt;b&gt;bold" in shown[0]["text/html"]
