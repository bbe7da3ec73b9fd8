import atexit
import re
import runpy
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import pytest
from helpers import ROOT
from jupyter_client import AsyncKernelManager
from jupyter_core.utils import run_sync
from lessons import LESSONS, NOTEBOOKS, SHEETS, read, turns
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook

from demolib.course.tasks import TASKS


@cache
def kernel():
    """One for all notebooks, since starting it takes longer than most of them."""
    manager = AsyncKernelManager()
    atexit.register(run_sync(manager.shutdown_kernel), now=True)
    return manager


def execute(*cells):
    """Run the cells with warnings as errors, then move every control of their widgets."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:  # lessons write workbooks
        Path(folder, "exercises").mkdir()
        find = f"import sys; sys.path.append({str(ROOT / 'tests')!r}); import in_kernel"
        before = new_code_cell(f"{find}; in_kernel.begin({folder!r})")
        after = new_code_cell(f"{find}; in_kernel.move_every_control()")
        notebook = new_notebook(cells=[before, *cells, after])
        client = NotebookClient(
            notebook, km=kernel(), timeout=300, resources={"metadata": {"path": ROOT}}
        )
        try:
            client.execute()
        finally:
            client.kc.stop_channels()
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            assert output.get("name") != "stderr", output.text
    return notebook.cells[1:-1], int(shown(after).split()[-1])


@cache
def run_and_answered(name):
    """As a reader who runs the whole lesson with her turns blank, and then goes back to them."""
    cells = read(name).cells
    later = [new_code_cell(code) for turn in turns(name) for code in (turn.answer, turn.check)]
    done, controls = execute(*cells, *later)
    return done[: len(cells)], controls, done[len(cells) :]


def executed(name):
    return run_and_answered(name)[:2]


def verdicts(cells):
    return re.findall(r"Task ([\w.]+), ([a-z ]+)\.", " ".join(map(shown, cells)))


def shown(cell):
    outputs = cell.get("outputs", [])
    return " ".join(out.get("text") or out.get("data", {}).get("text/plain", "") for out in outputs)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_runs_without_a_warning_and_only_lessons_have_controls(name):
    _, controls = executed(name)
    assert (controls > 0) == (name in LESSONS)


@pytest.mark.parametrize(
    "code",
    [
        "from ipywidgets import interact\ninteract(lambda x: 1 / x, x=(0, 4));",
        "from ipywidgets import interact\ninteract(lambda x: 1 / (x - 2), x=(0, 4));",
        "import ipywidgets\nipywidgets.IntSlider(2).observe(lambda c: 1 / c.new, 'value')",
    ],
)
def test_a_broken_callback_would_be_caught(code):
    with pytest.raises(CellExecutionError, match="ZeroDivisionError"):
        execute(new_code_cell(code))


def test_each_cell_of_the_front_page_runs_alone():
    for cell in read("notebooks/start_here.ipynb").cells:
        if cell.cell_type == "code":
            assert shown(execute(cell)[0][0])


def test_a_warning_would_be_caught():
    with pytest.raises(CellExecutionError, match="RuntimeWarning"):
        execute(new_code_cell("import numpy; numpy.log(0.0)"))


def test_a_notebook_gets_a_progress_bar():
    code = """
import demolib as dl
from unittest.mock import patch
with patch("demolib.core.progress.SECONDS_BEFORE_SHOWING", 0):
    runs = dl.forecast(dl.country("Chad"), 2025, paths=2)
"""
    (cell,), _ = execute(new_code_cell(code))
    assert "Drawing futures" in shown(cell)


@pytest.mark.parametrize("name", LESSONS)
def test_each_bold_number_in_the_prose_is_in_an_output_above(name):
    printed, bold = set(), []
    for cell in executed(name)[0]:
        printed |= {float(number) for number in re.findall(r"\d+\.?\d*", shown(cell))}
        if cell.cell_type == "markdown":
            for number in re.findall(r"\*\*([\d.,]+)\*\*", cell.source):
                bold.append(number)
                assert float(number.replace(",", "")) in printed, f"{number} in cell {cell.id}"
    assert bold


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_every_figure_has_alternative_text(name):
    for cell in executed(name)[0]:
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if "image/png" in data:
                assert re.match('<img alt="[^"]{30}', data.get("text/html", "")), cell.id


@pytest.mark.parametrize("sheet", SHEETS)
def test_the_solution_is_right_and_the_untouched_sheet_not_attempted(sheet):
    tasks = [number for number in TASKS if number.startswith(sheet[:2])]
    assert len(tasks) >= 5
    for folder, status in (("solutions", "right"), ("exercises", "not attempted")):
        assert verdicts(executed(f"{folder}/{sheet}")[0]) == [(task, status) for task in tasks]


@pytest.mark.parametrize("name", LESSONS)
def test_blank_turns_are_not_attempted_and_the_folded_answers_right(name):
    blank, _, answered = run_and_answered(name)
    assert verdicts(blank) == [(turn.name, "not attempted") for turn in turns(name)]
    assert verdicts(answered) == [(turn.name, "right") for turn in turns(name)]


@pytest.mark.thorough
@pytest.mark.parametrize("name", LESSONS)
def test_answering_each_turn_in_its_place_changes_nothing_else(name):
    cells, answers = read(name).cells, {turn.cell: turn.answer for turn in turns(name)}
    for cell in cells:
        cell.source = answers.get(cell.id, cell.source)
    done, _ = execute(*cells)
    assert verdicts(done) == [(turn.name, "right") for turn in turns(name)]

    def results(cells):
        given = (cell for cell in cells if not cell.id.startswith(("answer-", "check-")))
        texts = (re.sub(r"(?s)\r.*\r", "", shown(cell)) for cell in given)  # progress bars
        return [text.split() for text in texts if "VBox" not in text]

    assert results(done) == results(executed(name)[0])


def test_the_exercises_are_generated_from_the_solutions():
    generated = runpy.run_path(str(ROOT / "scripts" / "make_exercises.py"))["generate"]()
    stored = [name for name in NOTEBOOKS if name.startswith("exercises/")]
    assert sorted(path.as_posix() for path in generated) == stored
    for path, text in generated.items():
        assert (ROOT / path).read_text("utf-8") == text, "run python scripts/make_exercises.py"
        assert not re.search("BEGIN SOLUTION|assert check|Model answer", text)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_stored_without_outputs_and_with_working_links(name):
    notebook = read(name)
    nbformat.validate(notebook)
    for cell in notebook.cells:
        assert not cell.get("outputs") and not cell.get("execution_count")
        for link in (
            re.findall(r"\]\(([^)]+)\)", cell.source) if cell.cell_type == "markdown" else []
        ):
            assert ((ROOT / name).parent / link).is_file()
