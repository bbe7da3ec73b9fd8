"""Marking a written answer in Chromium, and the task that the manual shows how to write."""

import re
import sqlite3
import subprocess
import sys
from contextlib import closing

import nbformat
import pytest
from helpers import ROOT
from lecturer import PICTURE, Work, demolib, feedback, grades, new_course
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


@pytest.fixture
def marking(tmp_path, flags, browser):
    """A graded course of two, and a page that is open at its gradebook, without the internet."""
    course = new_course(tmp_path, ["007", "008"], "A1")
    for student in ("007", "008"):
        work = Work(course, student, "A1")
        work["why"]["source"] = "$e_0$ <script>document.title = 'obeyed'</script> ![](attachment:a)"
        work["why"]["attachments"] = {"a": {"image/png": PICTURE}}
        work.add("print('long\\n' * 300)", after="imports")
        work.hand_in()
    demolib("grade", course, *flags)
    command = [sys.executable, "-m", "demolib", "mark", course, "--no-browser", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            url = next(line.strip() for line in server.stdout if "http://127.0.0.1" in line)
            page = browser.new_page()
            page.route(re.compile("^https:"), lambda request: request.abort())
            page.goto(url)
            yield course, page
        finally:
            server.terminate()


def by_hand(course):
    with closing(sqlite3.connect(course / "gradebook.db")) as book:
        points = book.execute("select manual_score from grade where manual_score is not null")
        comments = book.execute("select manual_comment from comment where manual_comment != ''")
        return sorted(p for (p,) in points), [c for (c,) in comments]


def test_marks_typed_into_the_formgrader_reach_the_grades(marking, flags):
    course, page = marking
    expect(page.get_by_role("row").last).to_have_text(re.compile(r"A1\s*None\s*2\s*5 / 9"))
    refusal = page.evaluate(
        """fetch("api/submission/A1/007/autograde", {method: "POST", headers:
        {"X-XSRFToken": document.cookie.match(/_xsrf=([^;]*)/)[1]}}).then(r => r.text())"""
    )
    assert "Use demolib assign and demolib grade" in refusal
    for link in ("A1", "A1_sheet", "Submission #1"):
        page.get_by_role("link", name=link, exact=True).click()
    page.wait_for_function("window.formgrader?.grades?.loaded && formgrader.comments.loaded")
    expect(page.get_by_text("Because of the zebras")).to_be_visible()
    expect(page.locator("math msub")).to_be_visible()
    assert page.evaluate("document.querySelector('.nbgrader_cell img').naturalWidth") == 1
    assert page.title() != "obeyed"

    points = page.locator("#why")
    points.press_sequentially("15")
    points.press("Tab")
    assert "Not saved" in points.evaluate("field => field.validationMessage")
    points.fill("")
    points.press_sequentially("1,5")
    points.press("Control+.")
    expect(page.get_by_text("Submission 2 / 2")).to_be_attached()
    expect(points).to_be_focused()
    expect(points).to_be_in_viewport()
    assert by_hand(course) == ([1.5], [])

    page.wait_for_function("window.formgrader?.grades?.loaded && formgrader.comments.loaded")
    page.get_by_role("link", name="Prev").click()
    expect(points).to_have_value("1.5")
    expect(points).to_be_in_viewport()
    page.wait_for_function("formgrader.comments.loaded")
    page.locator("#why-comment").press_sequentially("Good.")
    for _ in range(3000):  # it is saved although she does not leave the field
        if by_hand(course) == ([1.5], ["Good."]):
            break
        page.wait_for_timeout(100)
    page.close()
    demolib("grade", course, *flags)
    (marked,) = [row for row in grades(course).values() if row["status"] == "graded"]
    assert marked["score"] == "6.5" and "Good." in feedback(course, marked["student"], "A1")


def test_the_manuals_task_can_be_added_to_a_bundled_sheet(tmp_path, flags):
    course = new_course(tmp_path, ["a"], "07")
    manual = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    worked = nbformat.read(course / "solutions/07/07_sheet.ipynb", 4)
    for kind, text in re.findall(r"```(markdown|python)\n(.*?)\n```", manual, re.DOTALL):
        worked.cells.append((new_code_cell if kind == "python" else new_markdown_cell)(text))
    nbformat.write(worked, course / "solutions/07/07_sheet.ipynb")
    demolib("assign", course)
    Work(course, "a", "07").hand_in()
    demolib("grade", course, *flags)
    assert "A.1 Men per 100 women <span>2 of 2" in feedback(course, "a", "07")
