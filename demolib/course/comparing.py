"""Comparing an answer with a task's solution and its known mistakes."""

import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from demolib.core.ages import Array
from demolib.course.answers import NotYet, as_numbers, call_own
from demolib.course.slips.loose_ends import loose_ends
from demolib.course.slips.place import Cell, Code
from demolib.course.slips.repair import find_slip
from demolib.course.slips.silent import suspicions
from demolib.course.slips.words import joined, listed
from demolib.course.task import Solution, Task

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")


class Comparison(NamedTuple):
    right: bool
    message: str
    remark: str = ""
    """Shown before a task's own message, such as which of several numbers are wrong."""


class Comparer:
    """Judges answers to a task. `given` is her country and year, `cell` her answer's cell."""

    def __init__(self, task: Task, given: dict[str, Any], cell: Cell) -> None:
        self.task, self.given, self.cell = task, _checked_given(task, given), cell
        self.cases = None if task.cases is None else task.cases()
        self.expected = self._results(task.right)

    def _results(self, solution: Solution) -> list[Any]:
        if self.cases is None:
            return [solution(**self.given)]
        return [solution(*case) for case in self.cases]

    @cached_property
    def _fair(self) -> list[Array]:
        """The numbers that each fair method gives."""
        return list(map(np.hstack, [self.expected, *map(self._results, self.task.also_right)]))

    @cached_property
    def _mistakes(self) -> dict[str, Array]:
        """Each known mistake's numbers, by message. One that fails on these data is left out."""
        found = {}
        for message, mistake in {**self.task.mistakes, **self.task.tolerated}.items():
            with suppress(Exception):
                found[message] = np.hstack(self._results(mistake)).astype(float)
        size = np.hstack(self.expected).shape
        return {message: numbers for message, numbers in found.items() if numbers.shape == size}

    def _read(self, answer: Any) -> Array:
        stumbles, cases = self.task.stumbles, self.cases
        answers = [answer] if cases is None else [call_own(answer, c, stumbles) for c in cases]
        return np.hstack([as_numbers(a, e) for a, e in zip(answers, self.expected, strict=True)])

    def _near(self, found: Array, values: Array) -> bool:
        return bool(np.abs(found - values).max() <= self.task.tolerance)

    def _exact_mistake(self, found: Array) -> str:
        return next((m for m, values in self._mistakes.items() if _equal(found, values, [9])), "")

    def _accepts(self, found: Array) -> bool:
        if _equal(found, np.hstack(self.expected), [9]):
            return True
        if not any(self._near(found, values) for values in self._fair):
            return False
        # In some countries a mistake changes less than rounding may. Its last digits still tell.
        rounded = any(_equal(found, values, range(10)) for values in self._fair)
        mistake = "" if rounded else self._exact_mistake(found)
        return not mistake or (mistake in self.task.tolerated and not self.cell.source)

    def is_right(self, answer: Any) -> bool:
        with suppress(NotYet):
            return self._accepts(self._read(answer))
        return False

    def compare(self, answer: Any) -> Comparison:
        try:
            found = self._read(answer)
        except NotYet as problem:
            slip = self.suspicion(answer) or self.find_slip() or self._loose_end()
            if "comma" in slip and "comma" in str(problem):  # the slip names the very number
                return Comparison(False, slip)
            sentences = re.split(r"(?<=[a-z][.?]) (?=[A-Z`])", f"{problem} {slip}".strip())
            return Comparison(False, " ".join(dict.fromkeys(sentences)))
        if self._accepts(found):
            return Comparison(True, self.task.meaning)

        # The rest only chooses the words. Of several fair methods, hers is nearest to one.
        close = max((np.abs(found - right) <= self.task.tolerance for right in self._fair), key=sum)
        several = self.cases is None and not close.all()
        which = _which_are_wrong(close, self.expected[0]) if several else ""
        if exact := self._exact_mistake(found):
            also = self.suspicion(answer) or self._loose_end()
            return Comparison(False, exact, f"{which} {also}".strip())
        near_miss = _near_miss(found, self._fair[0], ~close, self.task.tolerance)
        slip = self.suspicion(answer) or ("" if near_miss else self.find_slip())
        for message, values in self._mistakes.items():
            if not slip and self._near(found, values):
                return Comparison(False, message, which)
        slip = slip or self._nearly_right(found) or near_miss
        message = slip or f"{self._loose_end()} {self.task.otherwise}".strip()
        if which and close.any():
            return Comparison(False, f"{which} {message}")
        return Comparison(False, message, which)

    def _nearly_right(self, found: Array) -> str:
        right, first = self._fair[0], np.size(self.expected[0])
        source = self.cell.source
        worked_out = re.search(r"\.(mean|sum)\(", source) and "round" not in source
        if found.any() and _equal(found, right, range(4)) and not worked_out:
            return "This may be right, but it is rounded too far to tell. Keep more decimals."
        if self.cases is not None and self._near(found[:first], right[:first]):
            return (
                "Your function is right for the first input that it was tried on, but not for the "
                "others. Does it use a number or a table from outside, in place of its arguments?"
            )
        return ""

    def suspicion(self, answer: Any) -> str:
        """The first silent slip in her cell. A function's arguments get the first case's values."""
        names = getattr(getattr(answer, "__code__", None), "co_varnames", ())
        arguments = dict(zip(names, self.cases[0] if self.cases else (), strict=False))
        return str(next(suspicions(Code(self.cell.source, self.cell.names | arguments)), ""))

    def _loose_end(self) -> str:
        return str(next(loose_ends(self.cell), ""))

    def find_slip(self) -> str:
        """The one place in her cell at which a small change makes the answer right, if any."""
        fair = [self.expected, *map(self._results, self.task.also_right)]

        def gaps(answer: Any, case: int = 0) -> Array:
            """The distances from the right numbers; for a function, in its first wrong case."""
            result = answer if self.cases is None else answer(*self.cases[case])
            if isinstance(result, list):  # a column in one place leaves the others to be judged
                result = [part if np.size(part) == 1 else 1e300 for part in result]
            found = as_numbers(result, self.expected[case])
            # Among hundreds of trials, one would come within the tolerance by chance.
            rounded = (found == found.round(3)) & ("round(" in self.cell.source)
            allowed = np.where(rounded, self.task.tolerance, 1e-7 * np.abs(found))
            each = (found - np.hstack([right[case]]) for right in fair)
            least = min((gap * (np.abs(gap) > allowed) for gap in each), key=np.count_nonzero)
            return least if least.any() or case + 1 == len(fair[0]) else gaps(answer, case + 1)

        return find_slip(self.cell, gaps)


def _equal(found: Array, values: Array, decimals: Iterable[int]) -> bool:
    """Whether these are the values, rounded to one of these numbers of decimals."""
    return any(np.allclose(found, np.round(values, n), rtol=0, atol=1e-9) for n in decimals)


def _checked_given(task: Task, given: dict[str, Any]) -> dict[str, Any]:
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
    return f"Of the {len(close)} numbers, these are not right: {name} {where}."


def _near_miss(found: Array, right: Array, wrong: NDArray[np.bool_], tolerance: float) -> str:
    """A message if the numbers are right but for the unit, the sign or the order."""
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
