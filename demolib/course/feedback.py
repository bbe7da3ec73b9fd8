"""`check` and `hint`."""

import html
import os
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from IPython.display import display

from demolib.ages import Array
from demolib.course.answers import NotYet, as_numbers, call_own, is_blank
from demolib.course.own_tasks import OWN_TASKS
from demolib.course.task import Solution, Task
from demolib.course.tasks import TASKS, WRITTEN
from demolib.course.turns import all_turns

RIGHT, NOT_YET, NOT_ATTEMPTED = "right", "not yet", "not attempted"
_COLOURS = {RIGHT: "#009E73", NOT_YET: "#D55E00"}
_hints_given: Counter[str] = Counter()


@dataclass(frozen=True, repr=False)
class Verdict:
    """What `check` found. It is true if the answer is right."""

    task: str
    status: str
    message: str

    def __bool__(self) -> bool:
        return self.status == RIGHT

    def __repr__(self) -> str:
        return f"<Task {self.task}: {self.status}>"

    def _ipython_display_(self) -> None:
        """Show nothing as a cell's result: `check` has spoken already."""


def check(task: str, answer: Any = ..., *, show: bool = True, **given: Any) -> Verdict:
    """Say whether an answer is right, not yet right, or not attempted.

    Parameters
    ----------
    task
        The task's number, such as "07.2".
    answer
        A number, several numbers, or a function.
    show
        False says nothing and only returns the verdict, as a hidden test needs.
    **given
        What the answer depends on, such as `country="Kenya"` and `year=2015`.

    Examples
    --------
    >>> verdict = check("07.1", ...)
    Task 07.1, not attempted. Write your answer in the cell above, run it, then run this one.
    """
    try:
        verdict = Verdict(task, *_judge(_find(task), answer, given))
    except NotYet as problem:
        verdict = Verdict(task, NOT_YET, str(problem))
    except Exception as error:  # whatever the answer is, the student gets words and no traceback
        verdict = Verdict(task, NOT_YET, f"This could not be checked: {error}")
    if show:
        _say(f"Task {task}, {verdict.status}.", verdict.message, _COLOURS.get(verdict.status))
    if not verdict and os.environ.get("NBGRADER_EXECUTION") == "validate":
        raise AssertionError(verdict.message)  # the only way to tell `nbgrader validate`
    return verdict


def hint(task: str) -> None:
    """Show the next hint for a task. After the last one, they start again.

    Examples
    --------
    >>> hint("07.1")  # doctest: +ELLIPSIS
    Task 07.1, hint ... of 2. ...
    """
    try:
        hints = WRITTEN[task] if str(task) in WRITTEN else _find(task).hints
    except NotYet as problem:
        _say("No hint.", str(problem))
        return
    number = _hints_given[task] % len(hints)
    _hints_given[task] += 1
    _say(f"Task {task}, hint {number + 1} of {len(hints)}.", hints[number])


def _find(task: str) -> Task:
    if str(task) in WRITTEN:
        raise NotYet("A written answer cannot be checked here. The solution has a model answer.")
    found = isinstance(task, str) and ((TASKS | OWN_TASKS).get(task) or all_turns().get(task))
    if not found:
        raise NotYet(f'There is no task {task!r}. Write its number in quotes, like "07.2".')
    return found


def _judge(task: Task, answer: Any, given: dict[str, Any]) -> tuple[str, str]:
    if is_blank(answer):
        return NOT_ATTEMPTED, "Write your answer in the cell above, run it, then run this one."
    needs = [*task.needs, "year"] if task.years else task.needs
    if task.years:
        given = {"year": task.usual_year} | given
    if set(given) != set(needs):
        wanted = "".join(f", {name}=..." for name in needs)
        raise NotYet(f"The line that checks this task should read check(number, answer{wanted}).")
    if task.years and not (isinstance(given["year"], Integral) and given["year"] in task.years):
        raise NotYet(f"my_year must be a whole year from {task.years[0]} to {task.years[-1]}.")

    cases = None if task.cases is None else task.cases()

    def results(solution: Solution) -> list[Any]:
        return [solution(**given)] if cases is None else [solution(*case) for case in cases]

    expected = results(task.right)
    answers = [answer] if cases is None else [call_own(answer, c, task.stumbles) for c in cases]
    found = np.concatenate([as_numbers(a, e) for a, e in zip(answers, expected, strict=True)])

    def matches(values: list[Any], numbers: Array = found) -> bool:
        return bool(np.abs(numbers - np.hstack(values)).max() <= task.tolerance)

    def equals(values: list[Any], decimals: Iterable[int]) -> bool:
        rounded = (np.round(np.hstack(values), n) for n in decimals)
        return any(np.allclose(found, numbers, rtol=0, atol=1e-9) for numbers in rounded)

    def mistakes() -> Iterator[tuple[str, list[Any]]]:
        """One that cannot be worked out for these data is left out: it must not cost marks."""
        for message, mistake in task.mistakes.items():
            try:
                numbers = np.hstack(results(mistake)).astype(float)
            except Exception:
                continue
            if numbers.shape == found.shape:
                yield message, [numbers]

    if equals(expected, [9]):
        return RIGHT, task.meaning
    fair = [expected, *map(results, task.also_right)]
    if any(map(matches, fair)):
        # In some countries a mistake changes less than rounding may. Its last digits still tell.
        if not any(equals(values, range(10)) for values in fair):
            for message, values in mistakes():
                if equals(values, [9]):
                    return NOT_YET, message
        return RIGHT, task.meaning
    for message, values in mistakes():
        if matches(values):
            return NOT_YET, message
    if found.any() and equals(expected, range(4)):
        return NOT_YET, "This may be right, but it is rounded too far to tell. Keep more decimals."
    if cases is not None and matches(expected[:1], as_numbers(answers[0], expected[0])):
        return NOT_YET, (
            "Your function is right for the first input that it was tried on, but not for the "
            "others. Does it use a number or a table from outside, in place of its arguments?"
        )
    for factor in (100, 1000):
        for scale, size in ((1 / factor, "large"), (factor, "small")):
            if matches(expected, found * scale) and found.any():
                return NOT_YET, f"This is {factor:,} times too {size}. See which unit is asked for."
    return NOT_YET, task.otherwise


def _say(heading: str, message: str, colour: str | None = None) -> None:
    if get_ipython() is None:
        print(heading, message)
        return
    box = (
        f'<div style="border-left: 5px solid {colour or "#999999"}; padding: 0.4em 0.8em">'
        f"<b>{html.escape(heading)}</b> {html.escape(message)}</div>"
    )
    display({"text/plain": f"{heading} {message}", "text/html": box}, raw=True)
