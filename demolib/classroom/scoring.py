"""From the outcomes of the cells to points, words for the student, and a sheet for the marker."""

import re
from copy import deepcopy
from typing import TypedDict

from nbformat import NotebookNode
from nbformat.v4 import new_output
from nbgrader.utils import determine_grade, is_grade, is_solution, is_task

from demolib.classroom.rebuild import AGAIN
from demolib.classroom.running.execute import Outcome
from demolib.classroom.sheet import HIDDEN, grade_id, is_test
from demolib.course.feedback import NOT_ATTEMPTED, NOT_YET, RIGHT

WRITTEN = "written"
KEPT = "You keep the points that you had before the sheet or demolib changed."


class Finding(TypedDict):
    """What was found for one task. It holds nothing that the student may not see."""

    points: float | None  # None is for a person to mark
    status: str
    message: str
    errors: list[str]  # of the cells that lead up to it
    work: str
    answers: list[str]  # the cells on which the marker can comment


def judge(
    rebuilt: NotebookNode, outcomes: dict[str, Outcome]
) -> tuple[NotebookNode, dict[str, Finding]]:
    """The executed sheet, and a finding for each cell with points, as nbgrader scores them."""
    executed, findings = deepcopy(rebuilt), {}
    outcomes = _keep_better_run(executed, outcomes)
    secrets = _hidden_lines(rebuilt)
    errors, work, answers = list[str](), list[str](), list[str]()

    def safe(message: str) -> str:
        leaks = any(line in message for line in secrets)
        return "(This message quotes a hidden test, and is not shown.)" if leaks else message

    for cell in executed.cells:
        outcome = outcomes.get(cell.id, Outcome())
        status, message = _verdict(cell, outcome) if is_test(cell) else (WRITTEN, "")
        if cell.cell_type == "code":
            cell.outputs = _outputs(outcome, "" if status in (RIGHT, WRITTEN) else message)
        hers = is_solution(cell) or cell.id.startswith("added-")
        if hers:
            work.append(cell.source)
        if is_solution(cell) or is_task(cell):
            answers.append(cell.id)
        # A given cell that merely tries her answer out adds nothing to what the check has said.
        given = not is_test(cell) and not cell.id.startswith("use-")
        if (hers or given) and (outcome.error or outcome.stopped):
            errors.append(safe(_error_message(outcome)))
        if is_grade(cell) or is_task(cell):
            points = _points(cell)
            if points == 0 and status == WRITTEN:
                status, message, work = NOT_ATTEMPTED, "There is no answer.", []
            elif status == RIGHT and points != cell.metadata.nbgrader.points:
                status, message = NOT_YET, "The test gave part of the points."
            elif status == NOT_ATTEMPTED and errors:
                status, message = NOT_YET, "Your code did not get as far as the answer."
            findings[cell.id] = Finding(
                points=points,
                status=status,
                message=safe(message),
                errors=errors,
                work="\n\n".join(work),
                answers=answers,
            )
            errors, work, answers = [], [], []
        if hers and cell.cell_type != "code":
            # The Formgrader would obey HTML. With a space it is text, and formulas still work.
            cell.source = re.sub(r"<(?=[A-Za-z/!?])", "< ", cell.source)
            cell.cell_type = "markdown"
    return executed, findings


def _keep_better_run(notebook: NotebookNode, outcomes: dict[str, Outcome]) -> dict[str, Outcome]:
    """Of a test that ran before and after the cells below it, keep the run that went better."""
    outcomes, cells = {**outcomes}, {cell.id: cell for cell in notebook.cells}
    for again in [cell for cell in notebook.cells if cell.id.startswith(AGAIN)]:
        test = cells[grade_id(again)]
        first, second = (_verdict(cell, outcomes[cell.id])[0] for cell in (test, again))
        later = first != RIGHT and (second == RIGHT or first == NOT_ATTEMPTED)
        notebook.cells.remove(test if later else again)
        if later:
            outcomes[test.id], again.id = outcomes[again.id], test.id
    return outcomes


def _points(cell: NotebookNode) -> float | None:
    try:
        return None if is_task(cell) else determine_grade(cell)[0]
    except (ValueError, KeyError):  # the test ends in a number that cannot be meant as points
        return float(cell.metadata.nbgrader.points)


def _verdict(test: NotebookNode, outcome: Outcome) -> tuple[str, str]:
    if outcome.stopped:
        return NOT_YET, f"The check of your answer was stopped. {outcome.stopped}"
    if outcome.verdict and outcome.verdict[0] != RIGHT:
        status, message = outcome.verdict
        return NOT_ATTEMPTED if status == NOT_ATTEMPTED else NOT_YET, message
    if outcome.value in ("False", "np.False_"):  # nbgrader would give full marks for any value
        return NOT_YET, "Your answer does not pass the test."
    if not outcome.error:
        return RIGHT, "Right."
    kind, message, line = outcome.error
    hidden = [
        range(test.source.count("\n", 0, f.start()), test.source.count("\n", 0, f.end()) + 2)
        for f in HIDDEN.finditer(test.source)
    ]
    if kind != "NameError" and (not line or any(line in lines for lines in hidden)):
        return NOT_YET, "Your answer does not pass a hidden test."
    return NOT_YET, f"The check stopped with {kind}: {message}".rstrip(": ")


def _error_message(outcome: Outcome) -> str:
    if not outcome.error:
        return f"A cell was stopped. {outcome.stopped}"
    kind, message, line = outcome.error
    return f"A cell stopped in line {line} with {kind}: {message}".rstrip(": ")


def _outputs(outcome: Outcome, failure: str) -> list[NotebookNode]:
    """Text and pictures only. A warning is ordinary text here, or nbgrader would give 0."""
    outputs = [new_output("stream", text=outcome.text)] if outcome.text else []
    outputs += [new_output("display_data", {"image/png": image}) for image in outcome.images]
    if failure or outcome.error or outcome.stopped:
        words = re.sub(r"[\x00-\x08\x1b]", "", failure or _error_message(outcome))
        outputs.append(new_output("error", ename="Failed", evalue=words, traceback=[words]))
    elif outcome.value:
        value = re.sub(r"^np\.(?:int|float)\d+\((.*)\)$", r"\1", outcome.value)  # may be points
        outputs.append(new_output("execute_result", {"text/plain": value}))
    return outputs


def _hidden_lines(notebook: NotebookNode) -> set[str]:
    regions = (found for c in filter(is_test, notebook.cells) for found in HIDDEN.findall(c.source))
    lines = {line.strip() for region in regions for line in region.splitlines()}
    return {line for line in lines if len(line) > 12}
