"""The browser edition in Chromium, from a loopback server, with every other request refused."""

import json
import os
import re
from pathlib import Path

import nbformat
import pytest
from in_lite import reader, run, run_notebook, served, wait_for_kernel
from lecturer import Work, demolib, grades, new_course
from lessons import LESSONS, NOTEBOOKS, read, turns
from playwright.sync_api import expect

from demolib.course.tasks import TASKS
from demolib.publish import build, pyodide

LESSON = "notebooks/07_life_table.ipynb"


@pytest.fixture(scope="module")
def python():
    if not (folder := os.environ.get("DEMOLIB_PYODIDE")):
        pytest.skip("DEMOLIB_PYODIDE does not name a folder with Pyodide")
    return Path(folder).resolve()


@pytest.fixture(scope="module")
def book(tmp_path_factory, python):
    book = tmp_path_factory.mktemp("www").resolve() / "teaching" / "my book"
    assert build.build_book(book, only=[LESSON], interactive=True, pyodide_from=str(python)) == []
    return book


@pytest.fixture(scope="module")
def site(book):
    with served(book.parents[1]) as (address, sent):
        yield f"{address}/teaching/my%20book", sent


@pytest.mark.slow
def test_pyodide_comes_from_a_server_and_a_wrong_file_is_refused(python, tmp_path):
    for path in python.iterdir():
        (tmp_path / path.name).symlink_to(path)
    with served(tmp_path) as (address, _):
        files = pyodide.gather(address)
        assert files == pyodide.gather(str(python))
        assert not any(name.startswith("scipy") for name in files)
        (wheel := next(tmp_path.glob("numpy-*"))).unlink()
        with pytest.raises(ValueError, match="Cannot get numpy.*404"):
            pyodide.gather(address)
        wheel.write_bytes(files[wheel.name][:-1])
        with pytest.raises(ValueError, match="not the file that Pyodide has published"):
            pyodide.gather(address)


@pytest.mark.parametrize(
    ("lock", "words"),
    [("[]", "not Pyodide's list"), ('{"info": {"version": "9"}, "packages": {}}', "has Pyodide 9")],
)
def test_another_pyodide_is_refused_before_any_work(tmp_path, lock, words):
    (tmp_path / pyodide.LOCK).write_text(lock)
    said = demolib("book", tmp_path / "book", "--interactive", "--pyodide", tmp_path, code=1)
    assert words in said and not (tmp_path / "book").exists()


def menu(page, title, entry):
    page.get_by_role("menuitem", name=title, exact=True).click()
    page.locator(".lm-Menu").get_by_text(entry, exact=True).click()


def upload(page, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload Files").click()
    chooser.value.set_files(path)


def run_all(page):
    """Through the menu. Returns the texts of all outputs, once the last cell has run."""
    wait_for_kernel(page)
    menu(page, "Run", "Run All Cells")
    cells = "[...jupyterapp.shell.currentWidget.model.cells].filter(c => c.type === 'code')"
    page.wait_for_function(f"{cells}.every(c => c.executionCount)")
    return page.evaluate(f"{cells}.flatMap(c => c.outputs.toJSON())")


def show(page, cell):
    """Scroll to a cell of the open notebook, and return it."""
    page.evaluate(
        """async id => {
        const book = jupyterapp.shell.currentWidget.content;
        book.activeCellIndex = book.widgets.findIndex(cell => cell.model.id === id);
        await book.scrollToItem(book.activeCellIndex, "center");
        }""",
        cell,
    )
    return page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) .jp-Cell.jp-mod-active")


@pytest.mark.slow
def test_a_student_gets_from_a_link_to_her_marks(book, site, browser, tmp_path):
    address, sent = site
    page, outside = reader(browser, address)
    page.goto(f"{address}/notebooks/07_life_table.html")
    page.get_by_role("link", name="Open this page as a live notebook").click()
    expect(page.get_by_text("Your work is saved in this browser only.")).to_be_visible()
    outputs = run_all(page)
    assert [
        out for out in outputs if out["output_type"] == "error" or out.get("name") == "stderr"
    ] == []
    assert sum(sent.values()) <= 60e6

    widget = show(page, next(c.id for c in read(LESSON).cells if "dl.explore." in c.source))
    picture = page.locator("img.widget-image")
    before = picture.get_attribute("title")
    widget.locator(".noUi-base").last.click(position={"x": 3, "y": 1})
    expect(picture).not_to_have_attribute("title", before)

    # She uploads her personal handout, and solves it.
    course = new_course(tmp_path, ["browser", "linux"], "07", "--personal")
    Work(course, "linux", "07").hand_in()
    solved = Work(course, "browser", "07")
    upload(page, course / "handouts/browser/07/07_sheet.ipynb")
    page.locator(".jp-DirListing-item", has_text="07_sheet.ipynb").dblclick()
    page.wait_for_function("jupyterapp.shell.currentWidget.context.path.endsWith('07_sheet.ipynb')")
    wait_for_kernel(page)
    for cell in solved.cells:
        if cell["id"].startswith("answer-") and cell["cell_type"] == "code":
            show(page, cell["id"]).locator(".cm-content").fill(cell["source"])
    verdicts = re.findall(r"Task (07\.\d), ([a-z ]+)\.", json.dumps(run_all(page)))
    assert {*verdicts} == {(task, "right") for task in TASKS if task.startswith("07")}
    hinted, slip = run(page, "hint('07.1')", "x y")
    assert "hint 1 of" in hinted["text"] and "Cause:" in slip["errors"]
    # It is saved by itself. JupyterLab takes a change during a save for saved, and stores it only
    # with the next one. So she makes a last change while no save is under way.
    page.wait_for_function("!jupyterapp.shell.currentWidget.model.dirty")
    assert page.evaluate(
        """() => {
        const {model} = jupyterapp.shell.currentWidget;
        model.sharedModel.cells.find(cell => cell.id === "answer-07-1").updateSource(0, 0, "\\n");
        return model.dirty;
    }"""
    )
    page.wait_for_function("!jupyterapp.shell.currentWidget.model.dirty")
    path = page.evaluate("jupyterapp.shell.currentWidget.context.path")

    # A newer edition is published, and she comes back.
    (book / "live/files/notebooks/07_life_table.ipynb").write_text("{}")
    page.goto(f"{address}/live/lab/index.html?path={path}")
    wait_for_kernel(page)
    expect(show(page, "check-07-1")).to_contain_text("Task 07.1, right.")
    (progress,) = run(page, "from demolib.course import progress\nprogress()")
    assert "You have solved 6 of" in progress["text"]
    with page.expect_download() as download:
        menu(page, "File", "Download")
    download.value.save_as(course / "submitted/browser/07_sheet.ipynb")
    icon = address.partition("/teaching")[0] + "/favicon.ico"  # Chromium's own wish, of this host
    assert set(outside) <= {icon}

    nbformat.validate(nbformat.read(course / "submitted/browser/07_sheet.ipynb", 4))
    demolib("grade", course, "--no-sandbox")
    assert [row["score"] for row in grades(course).values()] == ["16", "16"]

    (tmp_path / "mine.csv").write_text("age;Frauen\n0;1,5\n1;2,5\n")
    upload(page, tmp_path / "mine.csv")
    expect(page.locator(".jp-DirListing-item", has_text="mine.csv")).to_be_visible()
    (total,) = run(page, "import demolib as dl\nprint(dl.read_table('mine.csv').to_numpy().sum())")
    assert total["text"].strip() == "4.0"


@pytest.fixture(scope="module")
def page(site, browser):
    page, _ = reader(browser, site[0])
    page.goto(f"{site[0]}/live/lab/index.html?path=notebooks/start_here.ipynb")
    wait_for_kernel(page)
    return page


@pytest.mark.every_notebook
@pytest.mark.parametrize("name", [name for name in NOTEBOOKS if not name.startswith("exercises")])
def test_every_lesson_and_solution_runs_and_gives_the_numbers_of_its_text(page, name):
    cells = run_notebook(page, name)
    assert {cell: found["errors"] for cell, found in cells.items() if found["errors"]} == {}
    text = " ".join(found["text"] for found in cells.values())
    if name.startswith("solutions"):
        right = re.findall(r"Task ([\d.]+), right", text)
        assert right == [task for task in TASKS if task.startswith(name.split("/")[1])]
    elif name in LESSONS:
        prose = " ".join(cell.source for cell in read(name).cells if cell.cell_type == "markdown")
        bold = {float(n.replace(",", "")) for n in re.findall(r"\*\*([\d.,]+)\*\*", prose)}
        assert bold - set(map(float, re.findall(r"\d+\.?\d*", text))) == set()
        answered = run(page, *(code for turn in turns(name) for code in (turn.answer, turn.check)))
        assert all(", right." in cell["text"] for cell in answered[1::2])
