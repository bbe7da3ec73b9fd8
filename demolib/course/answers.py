"""Reading a student's answer: numbers in any container, or a function of her own."""

import dis
import sys
import warnings
from collections.abc import Mapping
from copy import deepcopy
from decimal import Decimal
from numbers import Real
from types import FrameType
from typing import Any

import numpy as np
import pandas as pd

from demolib.core.ages import Array
from demolib.course.slips.explain import advise
from demolib.course.slips.place import locate
from demolib.course.slips.syntax import COMMAS
from demolib.course.slips.words import in_words, levels, listed, pick_a_part


class NotYet(Exception):
    """The answer cannot be right, and the message says why."""


def is_blank(answer: Any) -> bool:
    """Whether the answer is still as the sheet gave it: three dots, or an empty function."""
    if isinstance(answer, list | tuple):
        return all(part is ... for part in answer)
    if hasattr(answer, "__code__"):
        idle = {"RESUME", "NOP", "LOAD_CONST", "RETURN_CONST", "RETURN_VALUE"}
        steps = list(dis.get_instructions(answer))
        return all(step.opname in idle and step.argval in (None, ..., 0) for step in steps)
    return answer is ... or answer is None


def as_numbers(answer: Any, expected: Any) -> Array:
    """The answer as a flat array in the order of `expected`."""
    size = np.size(expected)
    wanted = "one number" if size == 1 else f"{size} numbers"
    if isinstance(answer, dict):
        if any(np.size(part) > 1 for part in answer.values()):
            raise NotYet(
                "This is a dictionary of columns. Give the column, without curly brackets."
            )
        answer = pd.Series(answer)
    if isinstance(answer, pd.DataFrame):
        if min(answer.shape) > 1:
            raise NotYet(
                f"This is a whole table, with {len(answer)} rows by {levels(answer)} and the "
                f"columns {listed(answer.columns)}. The task asks for {wanted}: pick out one "
                f"{'row' if size == answer.shape[1] else 'part'}."
            )
        answer = answer.iloc[0] if len(answer) == 1 else answer.iloc[:, 0]
    labelled = isinstance(answer, pd.Series) and isinstance(expected, pd.Series)
    if labelled and answer.index.is_unique and set(expected.index) <= set(answer.index):
        answer = answer[expected.index]
    if isinstance(answer, str):
        raise NotYet("This is text. Leave out the quotes, and write a decimal point, not a comma.")
    if callable(answer):
        raise NotYet(
            "This is a function, not its result. Did you forget the brackets, as in .sum()?"
        )
    if isinstance(answer, tuple) and len(answer) > 1 and len(answer) != size:  # noqa: SIM102
        if len(answer) > size or any(np.ndim(part) for part in answer):
            raise NotYet(
                f"The task asks for {wanted}, and commas make {len(answer)} things of this. "
                f"Python reads a comma in a number as the start of another. {COMMAS}"
            )

    if isinstance(answer, list) and len(answer) == size:
        for position, part in enumerate(answer, 1):
            if isinstance(part, pd.Series | pd.DataFrame) and part.size > 1:
                labels = set(part.axes[-1])
                what = "a number for each sex" if labels == {"female", "male"} else in_words(part)
                if 0.5 in labels:
                    raise NotYet(
                        f"Item {position} of your list holds all quantiles. The median is [0.5]."
                    )
                raise NotYet(
                    f"Item {position} of your list holds {what}, not one number. Pick what is "
                    "asked for, or add up with .sum(), with brackets around all that it adds."
                )
    values = np.array(answer, dtype=object).ravel()
    if any(value is ... for value in values):
        raise NotYet("Some of the three dots are still there. Each needs to be replaced.")
    values = np.array([_one_number(value) for value in values])
    if len(values) != size:
        advice = ""
        if isinstance(answer, list) and len(answer) > size:
            advice = " A comma inside a number makes two of it."
        elif isinstance(answer, pd.Series) and set(answer.index) == {"female", "male"}:
            advice = " There is one for each sex. Pick one, or add the two up."
        elif len(values) == 1:
            advice = " Does a .sum() add up too much, or a loop keep only its last result?"
        elif size == 1:
            advice = " Is a .sum() missing, or the choice of one row or one sex?"
        raise NotYet(f"The task asks for {wanted}, and this holds {len(values)}.{advice}")
    if not np.isfinite(values).all():
        raise NotYet(
            "There is a NaN or inf here, which is pandas' #N/A or #DIV/0!. It comes from an empty "
            "cell, a division by zero, .shift without fill_value, or two columns whose row labels "
            "do not match."
        )
    return values


def _one_number(value: Any) -> float:
    if isinstance(value, pd.Series | pd.DataFrame | np.ndarray) and value.size == 1:
        value = np.asarray(value).item()
    if isinstance(value, bool | np.bool_):
        raise NotYet("This is True or False, not yet a number. .sum() counts the Trues in a row.")
    if not isinstance(value, Real | Decimal):
        advice = " Does it need a .sum()?" if isinstance(value, pd.Series) else ""
        if type(value).__module__.startswith("demolib"):
            advice = f" {pick_a_part('', value)}"
        raise NotYet(f"The task asks for numbers, and this holds a {type(value).__name__}.{advice}")
    return float(value)


def call_own(function: Any, arguments: tuple[Any, ...], stumbles: Mapping[Any, str]) -> Any:
    """Run the student's function on copies of the arguments. It may not call demolib."""
    if not callable(function):
        raise NotYet("The task asks for a function. Give check its name, without brackets.")
    borrowed = []

    def watch(frame: FrameType, _event: str, _argument: Any) -> None:
        module = frame.f_globals.get("__name__", "")
        if module.startswith("demolib.") and not module.startswith("demolib.course"):
            borrowed.append(module)

    previous = sys.getprofile()
    with warnings.catch_warnings(action="ignore"):  # nbgrader gives no marks to a cell that warns
        sys.setprofile(watch)
        try:
            result = function(*deepcopy(arguments))
        except (Exception, SystemExit) as error:
            sys.setprofile(previous)
            raise NotYet(_explain_error(function, arguments, error, stumbles)) from None
        finally:
            sys.setprofile(previous)
    if borrowed:
        raise NotYet("This hands the work to demolib. Here the task is to build it yourself.")
    if result is None:
        raise NotYet("Your function gives nothing back. End it with `return`, not with `print`.")
    return result


def _explain_error(
    function: Any, arguments: tuple[Any, ...], error: BaseException, stumbles: Mapping[Any, str]
) -> str:
    """Where her function stopped, and why. `stumbles` adds what the task knows of such errors."""
    kind, place = type(error).__name__, locate(error, getattr(function, "__globals__", {}))
    if isinstance(error, TypeError) and not place.line and "argument" in str(error):
        return (
            f"Your function stopped with {kind}: check gives it {len(arguments)} argument(s). "
            "Keep the def line as the task has it."
        )
    where = f" at `{place.text(place.node)}`" if place.source else ""
    advice = advise(error, place) or f"{str(error)[:300].rstrip('.')}."
    known = stumbles.get(type(error), "")
    return f"Your function stopped with {kind}{where}. {advice} {known}".strip()
