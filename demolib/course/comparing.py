"""Comparing an answer with a task's solution and its known mistakes."""

from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from demolib.ages import Array
from demolib.course.answers import NotYet, as_numbers, call_own
from demolib.course.slips.place import Code
from demolib.course.slips.silent import suspicions
from demolib.course.slips.words import joined, listed
from demolib.course.task import Solution, Task

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


class Comparison(NamedTuple):
    right: bool
    message: str
    which: str = ""
    """Which of several numbers are wrong, if the message does not say so."""


def compare(task: Task, answer: Any, given: dict[str, Any], code: Code) -> Comparison:
    """`given` is her country and year, and `code` the cell that the answer came from, if known."""
    given = _completed(task, given)
    cases = None if task.cases is None else task.cases()

    def results(solution: Solution) -> list[Any]:
        return [solution(**given)] if cases is None else [solution(*case) for case in cases]

    def suspicion() -> str:
        if cases and hasattr(answer, "__code__"):
            code.names = code.names | dict(zip(answer.__code__.co_varnames, cases[0], strict=False))
        return str(next(suspicions(code), ""))

    expected = results(task.right)
    answers = [answer] if cases is None else [call_own(answer, c, task.stumbles) for c in cases]
    try:
        found = np.concatenate([as_numbers(a, e) for a, e in zip(answers, expected, strict=True)])
    except NotYet as problem:
        slip = suspicion()
        said_twice = "comma" in slip and "comma" in str(problem)
        raise NotYet(slip if said_twice else f"{problem} {slip}".strip()) from None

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
        return Comparison(True, task.meaning)
    fair = [expected, *map(results, task.also_right)]
    if any(map(matches, fair)):
        # In some countries a mistake changes less than rounding may. Its last digits still tell.
        if not any(equals(values, range(10)) for values in fair):
            for message, values in mistakes():
                if equals(values, [9]):
                    return Comparison(False, message)
        return Comparison(True, task.meaning)

    # The rest only chooses the words. Of several fair methods, hers is nearest to one.
    close = max((np.abs(found - np.hstack(values)) <= task.tolerance for values in fair), key=sum)
    which = "" if cases is not None else _which_are_wrong(close, expected[0])
    for message, values in mistakes():
        if matches(values):
            return Comparison(False, message, which)
    if found.any() and equals(expected, range(4)):
        message = "This may be right, but it is rounded too far to tell. Keep more decimals."
    elif cases is not None and matches(expected[:1], as_numbers(answers[0], expected[0])):
        message = (
            "Your function is right for the first input that it was tried on, but not for the "
            "others. Does it use a number or a table from outside, in place of its arguments?"
        )
    else:
        message = _near_miss(found, np.hstack(expected), ~close, task.tolerance) or suspicion()
    message = message or task.otherwise
    if which and close.any():
        return Comparison(False, f"{which} {message}")
    return Comparison(False, message, which)


def _completed(task: Task, given: dict[str, Any]) -> dict[str, Any]:
    needs = [*task.needs, "year"] if task.years else task.needs
    if task.years:
        given = {"year": task.usual_year} | given
    if set(given) != set(needs):
        wanted = "".join(f", {name}=..." for name in needs)
        raise NotYet(f"The line that checks this task should read check(number, answer{wanted}).")
    if task.years and not (isinstance(given["year"], Integral) and given["year"] in task.years):
        raise NotYet(f"my_year must be a whole year from {task.years[0]} to {task.years[-1]}.")
    return given


def _which_are_wrong(close: NDArray[np.bool_], expected: Any) -> str:
    if len(close) == 1:
        return ""
    if not close.any():
        return f"{'Neither number' if len(close) == 2 else 'None of the numbers'} is right yet."
    wrong = np.flatnonzero(~close)
    if len(close) <= len(_ORDINALS):
        right = [_ORDINALS[i] for i in np.flatnonzero(close)]
        return (
            f"The {joined(right)} number{'s are' if len(right) > 1 else ' is'} right, but not the "
            f"{joined([_ORDINALS[i] for i in wrong])}."
        )
    labelled = isinstance(expected, pd.Series)
    name = (expected.index.name or "label") if labelled else "position"
    where = listed(expected.index[wrong] if labelled else wrong + 1)
    return f"The numbers are right except at {name} {where}."


def _near_miss(found: Array, right: Array, wrong: NDArray[np.bool_], tolerance: float) -> str:
    """Right but for the unit, the sign or the order."""
    if not found[wrong].any():
        return ""

    def fits(numbers: Array) -> bool:
        return bool(np.abs(numbers - right)[wrong].max() <= tolerance)

    subject = "This is" if wrong.all() else "What is wrong is"
    for factor in (100, 1000, 1_000_000):
        for scale, size in ((1 / factor, "large"), (factor, "small")):
            if fits(found * scale):
                return f"{subject} {factor:,} times too {size}. See which unit is asked for."
    if fits(-found):
        return "The size is right, but the sign is not. See what is subtracted from what."
    if np.abs(np.sort(found) - np.sort(right)).max() <= tolerance:
        return "These are the right numbers in the wrong order."
    return ""
