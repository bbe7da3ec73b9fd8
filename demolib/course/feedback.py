"""`check` and `hint`."""

import html
import os
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import display
from IPython.utils.capture import capture_output

from demolib.course.answers import NotYet, is_blank
from demolib.course.comparing import Comparer
from demolib.course.own_tasks import OWN_TASKS, unseal
from demolib.course.slips.place import Cell
from demolib.course.slips.watch import watching
from demolib.course.task import Task
from demolib.course.tasks import TASKS, WRITTEN
from demolib.course.turns import all_turns

RIGHT, NOT_YET, NOT_ATTEMPTED = "right", "not yet", "not attempted"
_COLOURS = {RIGHT: "#009E73", NOT_YET: "#D55E00"}
_hints_given: Counter[str] = Counter()
_verdicts: list["Verdict"] = []  # the latest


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
        """Show nothing as a cell's result, since `check` has already shown its message."""


def check(
    task: str, answer: Any = ..., *, show: bool = True, sealed: str = "", **given: Any
) -> Verdict:
    """Say whether an answer is right, not yet right, or not attempted.

    Parameters
    ----------
    task
        The task's number, such as "07.2", or the name of a turn in a lesson, such as "07.a".
    answer
        A number, several numbers, or a function.
    show
        False says nothing and only returns the verdict, as a hidden test needs.
    sealed
        A test of your lecturer's, which `demolib assign --self-check` has written into the sheet.
    **given
        What the answer depends on, such as `country="Kenya"` and `year=2015`, and the values of
        a personal question. Leave them as your sheet has them.

    Examples
    --------
    >>> verdict = check("07.1", ...)
    Task 07.1, not attempted. Write your answer in the cell above, run it, then run this one.
    """
    marking, remark = not show or "NBGRADER_EXECUTION" in os.environ, ""
    try:
        found = _run_sealed(sealed) if sealed else _judge(task, answer, given, marking)
        status, message, remark = found
        verdict = Verdict(task, status, message)
    except NotYet as problem:
        verdict = Verdict(task, NOT_YET, str(problem))
    except Exception as error:  # whatever the answer is, the student gets words and no traceback
        verdict = Verdict(task, NOT_YET, f"This could not be checked: {error}")
    _verdicts[:] = [verdict]
    if show:
        words = f"{remark} {verdict.message}".strip()
        _say(f"Task {task}, {verdict.status}.", words, _COLOURS.get(verdict.status))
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
        hints = WRITTEN[task] if str(task) in WRITTEN else _find_task(task).hints
    except NotYet as problem:
        _say("No hint.", str(problem))
        return
    number = _hints_given[task] % len(hints)
    _hints_given[task] += 1
    _say(f"Task {task}, hint {number + 1} of {len(hints)}.", hints[number])


def _find_task(task: str) -> Task:
    if str(task) in WRITTEN:
        raise NotYet("A written answer cannot be checked here. The solution has a model answer.")
    found = isinstance(task, str) and ((TASKS | OWN_TASKS).get(task) or all_turns().get(task))
    if not found:
        raise NotYet(
            f'There is no task {task!r} in demolib. Write its number in quotes, like "07.2". If '
            "your lecturer has added the task, it is checked when you hand it in."
        )
    return found


def own_version(task: str, given: dict[str, Any]) -> tuple[Task, dict[str, Any]]:
    """The task with the values of her own question, and what is left of `given`."""
    found = _find_task(task)
    rest = {name: value for name, value in given.items() if name not in found.choices}
    return found.with_values(given), rest


def _judge(task: str, answer: Any, given: dict[str, Any], marking: bool) -> tuple[str, str, str]:
    """The status, the message, and a remark to show before it."""
    found, given = own_version(task, given)
    missing = [value.name for value in (answer, *given.values()) if isinstance(value, NameError)]
    blank, cell, run = is_blank(answer), Cell("", {}), None
    # A mark goes by the value alone, whatever has happened in the notebook since it was set.
    if (watch := watching()) and not marking:
        name = watch.answers.pop(task, "")
        run = watch.last_run_of(name)
        if watch.last and (missing or (blank and watch.last.error)):
            run = watch.last  # the cell that failed may have lost the name, too
        cell = watch.cell(run, name) if run else cell
    if run and run.error:
        slip = ""
        with suppress(Exception):  # her country or her year may be what failed
            comparer = Comparer(found, given, cell)
            if cell.answer in run.replaced and comparer.is_right(answer):
                return RIGHT, found.meaning, ""
            slip = comparer.suspicion(answer) or comparer.find_slip()
        message = (
            f"Your answer cell stopped with an error ({type(run.error).__name__}), so there is no "
            "new answer to check. Mend what the message under that cell names, and run both cells "
            f"again. {slip}"
        )
        return NOT_YET, message.strip(), ""
    if missing:
        return NOT_ATTEMPTED, _missing_message(missing[0]), ""
    if blank:
        return NOT_ATTEMPTED, _blank_message(cell.answer, cell.source), ""
    right, message, remark = Comparer(found, given, cell).compare(answer)
    return RIGHT if right else NOT_YET, message, remark


def _run_sealed(sealed: str) -> tuple[str, str, str]:
    """Run the test on a copy of her names, and show nothing of it but its verdict."""
    shell, failed = get_ipython(), False
    names = {"check": check} | (shell.user_ns if shell else {})
    _verdicts.clear()
    with capture_output():
        try:
            exec(unseal(sealed), names)
        except NameError as error:
            return NOT_ATTEMPTED, _missing_message(error.name), ""
        except Exception:
            failed = True
    if _verdicts and not _verdicts[0]:
        return _verdicts[0].status, _verdicts[0].message, ""
    return (NOT_YET, "Your answer does not pass the test.", "") if failed else (RIGHT, "", "")


def _missing_message(name: str | None) -> str:
    return (
        f"There is no {name} yet. Run the cell above that makes it, and keep that name as it is, "
        "on the left of = or after def."
    )


def _blank_message(name: str, source: str) -> str:
    lines = [line for line in source.splitlines() if line.strip()[:1] not in "#"]
    if f"{name} = ..." in lines and len(lines) > 1:
        return (
            f"{name} still holds the three dots. Your result must get that name: end the cell with "
            f"{name} = and your calculation, in place of the line with the dots."
        )
    return "Write your answer in the cell above, run it, then run this one."


def _say(heading: str, message: str, colour: str | None = None) -> None:
    if get_ipython() is None:
        print(heading, message)
        return
    box = (
        f'<div style="border-left: 5px solid {colour or "#999999"}; padding: 0.4em 0.8em">'
        f"<b>{html.escape(heading)}</b> {html.escape(message)}</div>"
    )
    display({"text/plain": f"{heading} {message}", "text/html": box}, raw=True)
