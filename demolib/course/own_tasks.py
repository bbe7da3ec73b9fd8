"""Tasks that a lecturer adds from within her own sheet."""

import base64
import zlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from demolib.course.task import Task
from demolib.course.tasks import TASKS, WRITTEN

_BUNDLED = frozenset([*TASKS, *WRITTEN])


def add_task(
    task: str,
    right: Any,
    *,
    tolerance: float,
    mistakes: Mapping[str, Any] | None = None,
    cases: Sequence[tuple[Any, ...]] | None = None,
) -> None:
    """Teach `check` a task of your own. Call it in a hidden test, just before `check`.

    Parameters
    ----------
    task
        A name that no bundled task has, such as "A.1".
    right
        The right number or numbers; with `cases`, a function that gives them.
    tolerance
        The largest difference that still counts as right.
    mistakes
        What to tell the student, and the wrong answer that deserves it, in the form of `right`.
    cases
        The arguments on which to try the student's function, one tuple for each trial.

    Examples
    --------
    >>> from demolib.course import check
    >>> add_task("A.1", 95.0, tolerance=0.05, mistakes={"That is women per 100 men.": 105.3})
    >>> verdict = check("A.1", 105.26)
    Task A.1, not yet. That is women per 100 men.
    """
    if not isinstance(task, str) or task in _BUNDLED:
        raise ValueError(f"Give the task a name of its own, such as 'A.1', not {task!r}.")
    mistakes = mistakes or {}
    if any(callable(answer) != (cases is not None) for answer in (right, *mistakes.values())):
        raise ValueError("With cases, right and mistakes are functions. Without, they are numbers.")
    for message, answer in mistakes.items():
        if np.size(answer) != np.size(right):
            raise ValueError(
                f"right holds {np.size(right)} numbers, but the mistake {message!r} holds "
                f"{np.size(answer)}. check tells a student of a wrong length by itself."
            )

    def solution(answer: Any) -> Callable[..., Any]:
        return answer if cases is not None else lambda: answer

    OWN_TASKS[task] = Task(
        right=solution(right),
        mistakes={message: solution(answer) for message, answer in mistakes.items()},
        cases=None if cases is None else lambda: cases,
        tolerance=tolerance,
        hints=["This task has no hints."],
        meaning="",
        otherwise="This is not the right result.",
    )


def seal(test: str) -> str:
    """A test in a form that cannot be read at a glance. This is no encryption."""
    return base64.b64encode(zlib.compress(test.encode())).decode()


def unseal(sealed: str) -> str:
    """The test again."""
    return zlib.decompress(base64.b64decode(sealed)).decode()


OWN_TASKS: dict[str, Task] = {}
